//! Reading terms from text, one clause at a time. The cursor moves on after an error as well, so
//! a caller that keeps reading always comes to the end. Lines are counted by `\n`, which is how
//! [`decode`](super::decode()) leaves them.

use lalrpop_util::ParseError;

use super::diagnose::explain;
use super::error::{Fault, Problem, SyntaxError};
use super::grammar::ClauseParser;
use super::operators::Operators;
use super::precedence::Builder;
use super::tokens::{Token, Tokenizer};
use crate::term::{Atom, Cell, Heap};

/// What quoted text is read as.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quotes {
    Codes,
    Chars,
    Atom,
    String,
}

impl Quotes {
    /// From a value of the flag `double_quotes`.
    pub fn from_atom(name: Atom) -> Option<Quotes> {
        match name {
            atom!("codes") => Some(Quotes::Codes),
            atom!("chars") => Some(Quotes::Chars),
            atom!("atom") => Some(Quotes::Atom),
            atom!("string") => Some(Quotes::String),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ReadOptions {
    /// Whose operators apply.
    pub module: Atom,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    /// Reads `name{F, G}` as `with(name, [F, G])` and `A[I, J]` as `subscript(A, [I, J])`.
    pub eclipse_syntax: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        ReadOptions {
            module: atom!("user"),
            double_quotes: Quotes::String,
            back_quotes: Quotes::Codes,
            eclipse_syntax: false,
        }
    }
}

/// A place in a text.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    /// In bytes.
    pub offset: usize,
    /// Counted from 1.
    pub line: usize,
}

impl Cursor {
    pub const START: Cursor = Cursor { offset: 0, line: 1 };

    /// The start of a source file, after its `#!` line if it has one.
    pub fn start_of_file(text: &str) -> Cursor {
        let offset = match text.starts_with("#!") {
            true => text.find(['\n', '\r']).unwrap_or(text.len()),
            false => 0,
        };
        Cursor { offset, line: 1 }
    }

    pub(super) fn advance(&mut self, text: &str, offset: usize) {
        let passed = &text[self.offset..offset];
        // Most clauses have one line, and searching is much faster than counting.
        if passed.contains('\n') {
            self.line += passed.bytes().filter(|&byte| byte == b'\n').count();
        }
        self.offset = offset;
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub cell: Cell,
    pub occurrences: usize,
}

#[derive(Debug)]
pub struct ReadTerm {
    pub term: Cell,
    /// The named variables, in order of first occurrence.
    pub variables: Vec<Variable>,
    /// Where the first token stands.
    pub start: Cursor,
}

impl ReadTerm {
    /// The variables that deserve a warning: they occur once and do not start with `_`.
    pub fn singletons(&self) -> impl Iterator<Item = &Variable> {
        let lonely = |v: &&Variable| v.occurrences == 1 && !v.name.starts_with('_');
        self.variables.iter().filter(lonely)
    }

    /// The list of `Name = Variable`.
    pub fn bindings(&self, heap: &mut Heap) -> Cell {
        Variable::bindings(&self.variables, heap)
    }
}

impl Variable {
    /// The list of `Name = Variable`.
    pub fn bindings<'v>(variables: impl IntoIterator<Item = &'v Self>, heap: &mut Heap) -> Cell {
        let binding = |variable: &Variable| {
            let name = heap.atom(&variable.name);
            heap.compound(atom!("="), &[name, variable.cell])
        };
        let bindings: Vec<Cell> = variables.into_iter().map(binding).collect();
        heap.list(&bindings)
    }
}

/// Reads the clause at `cursor` and moves past it; `None` at the end of the text.
pub fn read_term(
    heap: &mut Heap,
    operators: &Operators,
    options: &ReadOptions,
    text: &str,
    cursor: &mut Cursor,
) -> Result<Option<ReadTerm>, SyntaxError> {
    read(heap, operators, options, text, cursor, false)
}

/// Reads the first term of `text`, whose full stop may be left out; `None` if the text is blank.
pub fn parse_term(
    heap: &mut Heap,
    operators: &Operators,
    options: &ReadOptions,
    text: &str,
) -> Result<Option<ReadTerm>, SyntaxError> {
    read(heap, operators, options, text, &mut { Cursor::START }, true)
}

fn read(
    heap: &mut Heap,
    operators: &Operators,
    options: &ReadOptions,
    text: &str,
    cursor: &mut Cursor,
    open_ended: bool,
) -> Result<Option<ReadTerm>, SyntaxError> {
    let clause = Tokenizer::new(heap, operators, options, text, cursor.offset).clause(open_ended);
    let parsed = match (clause.fault, clause.tokens.first()) {
        (Some(fault), _) => Err(fault),
        (None, Some(&(start, _))) => parse(heap, text, &clause.tokens).map(|term| (start, term)),
        (None, None) => {
            cursor.advance(text, clause.end);
            return Ok(None);
        }
    };
    match parsed {
        Ok((offset, term)) => {
            cursor.advance(text, offset);
            let start = *cursor;
            cursor.advance(text, clause.end);
            Ok(Some(ReadTerm {
                term,
                variables: clause.variables,
                start,
            }))
        }
        Err(fault) => {
            let (error, resume) = explain(text, *cursor, clause.end, fault);
            cursor.advance(text, resume);
            Err(error)
        }
    }
}

fn parse(heap: &mut Heap, text: &str, tokens: &[(usize, Token)]) -> Result<Cell, Fault> {
    // A token is taken to reach to the next one, so that a run ends where its closer starts.
    let ends = tokens.iter().skip(1).map(|&(start, _)| start);
    let spans = tokens.iter().zip(ends.chain([text.len()]));
    let spans = spans.map(|(&(start, token), end)| Ok((start, token, end)));
    let parsed = ClauseParser::new().parse(&mut Builder::new(heap), spans);
    parsed.map_err(|error| match error {
        ParseError::User { error } if error.problem == Problem::OperandMissing => {
            dangling(text, tokens, error.offset).unwrap_or(error)
        }
        ParseError::User { error } => error,
        ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token } => {
            dangling(text, tokens, token.0).unwrap_or(unexpected(tokens, token.0).at(token.0))
        }
        ParseError::InvalidToken { location } | ParseError::UnrecognizedEof { location, .. } => {
            Problem::EndOfFile.at(location)
        }
    })
}

/// A comma or semicolon just before the token at `offset`, which ends a clause or a group.
fn dangling(text: &str, tokens: &[(usize, Token)], offset: usize) -> Option<Fault> {
    let at = tokens.partition_point(|&(start, _)| start < offset);
    let previous = tokens[at.checked_sub(1)?].0;
    let mark = text[previous..]
        .chars()
        .next()
        .filter(|c| ",;".contains(*c))?;
    let mut depth = 0;
    let opener = tokens[..at].iter().rev().find(|(_, token)| {
        depth += match token {
            Token::Close | Token::CloseList | Token::CloseBrace => 1,
            Token::Item(_) | Token::Comma(_) | Token::Bar(_) => 0,
            _ => -1,
        };
        depth < 0
    });
    let closer = match (opener, tokens.get(at)?.1) {
        (_, Token::End) => '.',
        (Some((_, Token::Open)), Token::Close) => ')',
        (Some((_, Token::OpenBrace)), Token::CloseBrace) => '}',
        _ => return None,
    };
    Some(Problem::DanglingPunctuation(mark, closer).at(previous))
}

/// Names the problem of the token at `offset`, which the grammar has refused.
fn unexpected(tokens: &[(usize, Token)], offset: usize) -> Problem {
    let at = tokens.partition_point(|&(start, _)| start < offset);
    let previous = at.checked_sub(1).map(|before| tokens[before].1);
    let after_operand = matches!(
        previous,
        Some(Token::Item(_) | Token::Close | Token::CloseList | Token::CloseBrace)
    );
    match (previous, tokens[at].1) {
        (_, Token::Comma(_) | Token::Bar(_)) if after_operand => Problem::ListRest,
        (_, Token::Comma(_) | Token::Bar(_)) => Problem::QuotedPunctuation,
        (_, Token::End) if after_operand => Problem::OperatorExpected,
        (_, Token::End) => Problem::EndOfClause,
        _ => Problem::CannotStartTerm,
    }
}
