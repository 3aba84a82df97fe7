//! Syntax errors: what is wrong, where, and SWI-Prolog's term for it.

use std::fmt;

use crate::term::{Cell, Heap};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Problem {
    OperatorExpected,
    OperatorClash,
    OperandMissing,
    /// A comma or semicolon with nothing after it but the given closing character.
    DanglingPunctuation(char, char),
    CannotStartTerm,
    QuotedPunctuation,
    ListRest,
    EndOfFile,
    EndOfClause,
    UnclosedQuote(char),
    UnclosedComment,
    IllegalNumber,
    FloatOverflow,
    IllegalCharacter(char),
    UndefinedEscape(char),
    UnicodeEscape,
    CharacterCode,
    Dict,
}

/// A problem and its byte offset.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub problem: Problem,
    pub offset: usize,
}

impl Problem {
    pub(super) fn at(self, offset: usize) -> Fault {
        Fault {
            problem: self,
            offset,
        }
    }

    /// The term `syntax_error(What)`.
    pub fn to_term(self, heap: &mut Heap) -> Cell {
        let (name, chars) = match self {
            Problem::OperatorExpected => ("operator_expected", vec![]),
            Problem::OperatorClash => ("operator_clash", vec![]),
            Problem::OperandMissing => ("operator_balance", vec![]),
            Problem::DanglingPunctuation(mark, close) => ("punct", vec![mark, close]),
            Problem::CannotStartTerm => ("cannot_start_term", vec![]),
            Problem::QuotedPunctuation => ("quoted_punctuation", vec![]),
            Problem::ListRest => ("list_rest", vec![]),
            Problem::EndOfFile => ("end_of_file", vec![]),
            Problem::EndOfClause => ("end_of_clause", vec![]),
            Problem::UnclosedQuote(quote) => ("end_of_file_in_quoted", vec![quote]),
            Problem::UnclosedComment => ("end_of_file_in_block_comment", vec![]),
            Problem::IllegalNumber => ("illegal_number", vec![]),
            Problem::FloatOverflow => ("float_overflow", vec![]),
            Problem::IllegalCharacter(_) => ("illegal_character", vec![]),
            Problem::UndefinedEscape(c) => ("undefined_char_escape", vec![c]),
            Problem::UnicodeEscape => ("Illegal \\u or \\U sequence", vec![]),
            Problem::CharacterCode => ("Illegal character code", vec![]),
            Problem::Dict => ("dicts_not_supported", vec![]),
        };
        let args: Vec<Cell> = chars.iter().map(|c| heap.atom(&c.to_string())).collect();
        let name = heap.atoms.intern(name);
        let what = heap.callable(name, &args);
        heap.compound(atom!("syntax_error"), &[what])
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Problem::OperatorExpected => "Operator expected",
            Problem::OperatorClash => "Operator priority clash",
            Problem::OperandMissing => "Unbalanced operator",
            Problem::DanglingPunctuation(mark, close) => {
                return write!(f, "Unexpected `{mark}` before `{close}`");
            }
            Problem::CannotStartTerm => "Illegal start of term",
            Problem::QuotedPunctuation => "Operand expected, unquoted punctuation found",
            Problem::ListRest => "Unexpected comma or bar in rest of list",
            Problem::EndOfFile => "Unexpected end of file",
            Problem::EndOfClause => "Unexpected end of clause",
            Problem::UnclosedQuote(_) => "Unclosed quote",
            Problem::UnclosedComment => "Unclosed comment",
            Problem::IllegalNumber => "Illegal number",
            Problem::FloatOverflow => "Number too large for a float",
            Problem::IllegalCharacter(c) => {
                return write!(f, "Illegal character U+{:04X}", *c as u32);
            }
            Problem::UndefinedEscape(c) => return write!(f, "Unknown escape sequence \\{c}"),
            Problem::UnicodeEscape => "Illegal \\u or \\U sequence",
            Problem::CharacterCode => "Illegal character code",
            Problem::Dict => "Dicts are not supported",
        })
    }
}

/// Displays as one line: the problem, and the advice if there is any.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub problem: Problem,
    /// The likely cause and its remedy.
    pub advice: Option<String>,
    /// In bytes from the start of the text.
    pub offset: usize,
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
    /// The source line (of a long one, the part near the fault), a newline, and a caret under the
    /// place.
    pub excerpt: String,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.advice {
            Some(advice) => write!(f, "{}: {advice}", self.problem),
            None => self.problem.fmt(f),
        }
    }
}
