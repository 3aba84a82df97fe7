//! Finding the likely cause of a syntax error, which often lies before the place where reading
//! stopped. Runs only after a fault, so it is free to lex the clause again.

use super::chars::starts_variable;
use super::error::{Fault, Problem, SyntaxError};
use super::lexer::{Kind, Lexeme, Lexer};
use super::reader::Cursor;

/// Characters shown on each side of the caret.
const EXCERPT_REACH: usize = 70;

struct Diagnosis {
    fault: Fault,
    advice: Option<String>,
}

fn diagnosis(problem: Problem, offset: usize, advice: impl Into<String>) -> Option<Diagnosis> {
    Some(Diagnosis {
        fault: problem.at(offset),
        advice: Some(advice.into()),
    })
}

struct Clause<'t> {
    text: &'t str,
    lexemes: Vec<Lexeme<'t>>,
    fault: Fault,
}

/// The error to report for the clause from `start` to `end`, and the offset to go on from.
pub(super) fn explain(text: &str, start: Cursor, end: usize, fault: Fault) -> (SyntaxError, usize) {
    let lexemes = Lexer::new(&text[..end], start.offset).collect();
    let clause = Clause {
        text,
        lexemes,
        fault,
    };
    let Diagnosis { fault, advice } = (clause.pasted_character())
        .or_else(|| clause.unclosed_quote())
        .or_else(|| clause.missing_separator())
        .or_else(|| clause.unbalanced_bracket())
        .or_else(|| clause.local_slip())
        .unwrap_or(Diagnosis {
            fault,
            advice: None,
        });
    let resume = match fault.problem {
        Problem::UnclosedQuote(_) => after_line_with_full_stop(text, fault.offset),
        _ => end,
    };
    let mut place = start;
    place.advance(text, fault.offset);
    let (before, after) = text.split_at(fault.offset);
    let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let after = after.split(['\n', '\r']).next().unwrap_or_default();
    let error = SyntaxError {
        problem: fault.problem,
        advice,
        offset: fault.offset,
        line: place.line,
        column: before.chars().count() + 1,
        excerpt: excerpt(before, after),
    };
    (error, resume)
}

fn excerpt(before: &str, after: &str) -> String {
    let before = match before.char_indices().nth_back(EXCERPT_REACH) {
        Some((cut, _)) => format!("...{}", &before[cut..]),
        None => before.into(),
    };
    let after = match after.char_indices().nth(EXCERPT_REACH) {
        Some((cut, _)) => format!("{}...", &after[..cut]),
        None => after.into(),
    };
    let blank = |c| if c == '\t' { c } else { ' ' };
    let indent: String = before.chars().map(blank).collect();
    format!("{before}{after}\n{indent}^")
}

/// An open quote swallows the clauses after it, so the next one is sought by lines instead.
fn after_line_with_full_stop(text: &str, mut offset: usize) -> usize {
    for line in text[offset..].split_inclusive(['\n', '\r']) {
        offset += line.len();
        if line.trim_end().ends_with('.') {
            break;
        }
    }
    offset
}

impl<'t> Clause<'t> {
    fn source(&self, lexeme: &Lexeme) -> &'t str {
        &self.text[lexeme.start..lexeme.end]
    }

    /// The lexeme at the fault, and the one before it.
    fn around(&self) -> Option<(&Lexeme<'t>, &Lexeme<'t>)> {
        let at = self
            .lexemes
            .partition_point(|l| l.start < self.fault.offset);
        Some((self.lexemes.get(at.checked_sub(1)?)?, self.lexemes.get(at)?))
    }

    fn advise(&self, offset: usize, advice: impl Into<String>) -> Option<Diagnosis> {
        diagnosis(self.fault.problem, offset, advice)
    }

    /// Typography from slides and word processors.
    fn pasted_character(&self) -> Option<Diagnosis> {
        let names = self.lexemes.iter().filter(|l| matches!(l.kind, Kind::Name));
        let mut chars = names.flat_map(|name| {
            let chars = self.source(name).char_indices();
            chars.map(|(at, c)| (name.start + at, c))
        });
        chars.find_map(|(offset, c)| {
            let (what, plain) = match c {
                '‘' | '’' | '‚' | '´' | '′' => ("a curly quote", "'"),
                '“' | '”' | '„' | '«' | '»' | '″' => ("a curly quote", "\""),
                '−' => ("a Unicode minus", "-"),
                '‐' | '‑' | '‒' | '–' | '—' => ("a dash, not a minus", "-"),
                '≤' => ("a Unicode symbol", "=<"),
                '≥' => ("a Unicode symbol", ">="),
                '≠' => ("a Unicode symbol", "\\="),
                '×' | '∗' => ("a Unicode symbol", "*"),
                '…' => ("an ellipsis", ".."),
                _ => return None,
            };
            let advice = format!("{c} (U+{:04X}) is {what}; type {plain} instead", c as u32);
            self.advise(offset, advice)
        })
    }

    /// Quoted text may span lines, so a lone quote pairs up with the next one in the file.
    fn unclosed_quote(&self) -> Option<Diagnosis> {
        let unclosed = matches!(self.fault.problem, Problem::UnclosedQuote(_));
        self.lexemes.iter().enumerate().find_map(|(at, lexeme)| {
            let source = self.source(lexeme);
            let quote = source.chars().next().filter(|c| "'\"`".contains(*c))?;
            let touches_next = self.lexemes.get(at + 1).is_some_and(|next| {
                next.start == lexeme.end && !matches!(next.kind, Kind::Punctuation(_) | Kind::End)
            });
            let spans_lines = source.contains(['\n', '\r']) && !source.contains("\\\n");
            let runs_on = spans_lines && (unclosed || touches_next);
            if !(runs_on || unclosed && lexeme.start == self.fault.offset) {
                return None;
            }
            let advice = format!(
                "this {quote} is never closed; a {quote} inside quotes is written \\{quote}"
            );
            diagnosis(Problem::UnclosedQuote(quote), lexeme.start, advice)
        })
    }

    /// A full stop or a comma left out at the end of a line.
    fn missing_separator(&self) -> Option<Diagnosis> {
        if self.fault.problem == Problem::EndOfFile {
            let end = self.lexemes.last()?.end;
            return self.advise(end, "a full stop is missing at the end of the clause");
        }
        let (previous, current) = self.around()?;
        let gap = &self.text[previous.end..current.start];
        let at_margin = gap.ends_with(['\n', '\r']);
        let advice = match (self.fault.problem, self.source(current)) {
            (Problem::OperatorExpected | Problem::OperatorClash, _) if at_margin => {
                "a full stop is missing at the end of the clause"
            }
            (Problem::OperatorExpected, _) if gap.contains(['\n', '\r']) => {
                "a comma or a full stop is missing at the end of the line"
            }
            (Problem::OperatorClash, ":-" | "-->") => {
                let advice = "a new clause starts here, but the last one has no full stop";
                return self.advise(current.start, advice);
            }
            _ => return None,
        };
        let open = self.open_brackets(current.start).pop();
        match open {
            Some(open) if at_margin => self.never_closed(open),
            Some(_) => self.advise(previous.end, "a comma is missing at the end of the line"),
            None => self.advise(previous.end, advice),
        }
    }

    /// The offsets of the brackets that are open at `offset`.
    fn open_brackets(&self, offset: usize) -> Vec<usize> {
        let mut open = Vec::new();
        for lexeme in self.lexemes.iter().take_while(|l| l.start < offset) {
            match lexeme.kind {
                Kind::Punctuation(b'(' | b'[' | b'{') => open.push(lexeme.start),
                Kind::Punctuation(b')' | b']' | b'}') => _ = open.pop(),
                _ => {}
            }
        }
        open
    }

    fn never_closed(&self, open: usize) -> Option<Diagnosis> {
        let bracket = &self.text[open..=open];
        self.advise(open, format!("this {bracket} is never closed"))
    }

    fn unbalanced_bracket(&self) -> Option<Diagnosis> {
        let offset = self.fault.offset;
        let open = self.open_brackets(offset).pop();
        let Some((_, current)) = self.around() else {
            return self.never_closed(open.filter(|_| offset == self.text.len())?);
        };
        match (open.map(|at| &self.text[at..=at]), self.source(current)) {
            (Some(_), _) if matches!(current.kind, Kind::End) => self.never_closed(open?),
            (Some("("), ")") | (Some("["), "]") | (Some("{"), "}") => None,
            (Some(opener), closer @ (")" | "]" | "}")) => self.advise(
                offset,
                format!("this {closer} does not match the open {opener}"),
            ),
            (None, closer @ (")" | "]" | "}")) => {
                self.advise(offset, format!("this {closer} closes nothing"))
            }
            _ => None,
        }
    }

    /// Mistakes that the two lexemes at the fault give away.
    fn local_slip(&self) -> Option<Diagnosis> {
        let offset = self.fault.offset;
        match self.fault.problem {
            Problem::UnclosedComment => return self.advise(offset, "this /* has no matching */"),
            Problem::UndefinedEscape(_) | Problem::UnicodeEscape => {
                return self.advise(offset, "a backslash inside quotes is written \\\\");
            }
            Problem::OperatorClash => {
                return self.advise(offset, "add parentheses to show what belongs together");
            }
            _ => {}
        }
        let (previous, current) = self.around()?;
        let touching = previous.end == current.start;
        let (previous_text, current_text) = (self.source(previous), self.source(current));
        let advice = match (self.fault.problem, previous_text, current_text) {
            (Problem::Dict, _, ".") => "if this is a full stop, put a space after it".into(),
            (Problem::Dict, _, "{") => "if these are plain braces, put a space before {".into(),
            (Problem::OperatorExpected, _, "<=") => "less or equal is written =<".into(),
            (Problem::OperatorExpected, _, "#<=") => "less or equal is written #=<".into(),
            (Problem::OperatorExpected, _, "#=>") => {
                "greater or equal is written #>=, and implication #==>".into()
            }
            (Problem::OperatorExpected, _, "#<=>") => "equivalence is written #<==>".into(),
            (Problem::OperatorExpected, _, "!") if self.text[current.end..].starts_with('=') => {
                "not equal is written \\=, =\\= or #\\=".into()
            }
            (Problem::OperatorExpected, name, "(") if name.starts_with(starts_variable) => {
                format!("{name} is a variable; a name starts with a small letter, or use call/N")
            }
            (Problem::OperatorExpected, name, "(") if matches!(previous.kind, Kind::Name) => {
                format!("remove the space between {name} and (")
            }
            (Problem::OperatorExpected, number, rest) if touching && is_rational(number, rest) => {
                "rational numbers are not supported".into()
            }
            (Problem::OperatorExpected, _, "[") if touching => {
                "subscripts need :- lib(ic); otherwise use nth1/3 or element/3".into()
            }
            (Problem::OperatorExpected, _, name) if !name.contains(char::is_alphanumeric) => {
                match current.kind {
                    Kind::Name => format!("{name} is not an infix operator"),
                    _ => return None,
                }
            }
            _ => return None,
        };
        self.advise(offset, advice)
    }
}

/// Whether the two texts together are SWI-Prolog's notation for a fraction, such as `1r3`.
fn is_rational(numerator: &str, rest: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    is_digits(numerator) && rest.strip_prefix('r').is_some_and(is_digits)
}
