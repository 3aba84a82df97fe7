//! Cutting text into lexemes. Needs neither the heap nor the operator table.
//!
//! The `logos` automaton knows ASCII only: Unicode's classes would multiply its size, so a word or
//! symbol that goes on beyond ASCII is extended afterwards. A bad lexeme is an item like any other,
//! which lets the reader find the end of a faulty clause.

use std::borrow::Cow;

use logos::Logos;

use super::chars::{
    is_alphanumeric, is_layout, is_solo, is_symbol, run_length, starts_name, starts_variable,
};
use super::error::{Fault, Problem};
use super::numbers::scan_number;
use super::quoted::scan_quoted;
use crate::term::Number;

#[derive(Logos, Clone, Copy, PartialEq, Debug)]
#[logos(source = [u8])]
#[logos(skip br"[ \t\r\n\x0b\x0c]+")]
#[logos(skip br"%[^\r\n]*")]
enum Pattern {
    #[regex(br"[a-z][a-zA-Z0-9_]*")]
    Word,
    #[regex(br"[A-Z_][a-zA-Z0-9_]*")]
    Variable,
    #[regex(br"[-+*/\\^<>=~:.?@#&$]+")]
    Symbol,
    #[regex(br"[!;]")]
    Solo,
    #[regex(br"[0-9]")]
    Digit,
    #[regex(br#"['"`]"#)]
    Quote,
    #[regex(br"[()\[\]{},|]")]
    Punctuation,
}

#[derive(Debug)]
pub(super) enum Kind<'t> {
    Name,
    Variable,
    Number(Number),
    /// The quote and what it encloses.
    Quoted(char, Cow<'t, str>),
    Punctuation(u8),
    /// The full stop.
    End,
    Bad(Fault),
}

#[derive(Debug)]
pub(super) struct Lexeme<'t> {
    pub kind: Kind<'t>,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone)]
pub(super) struct Lexer<'t> {
    text: &'t str,
    /// Where the last lexeme ended.
    pub offset: usize,
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, offset: usize) -> Self {
        Lexer { text, offset }
    }

    /// Takes in the `wanted` characters beyond ASCII, and any that follow them.
    #[inline]
    fn extend(&mut self, wanted: impl Fn(char) -> bool) {
        if self.text.as_bytes().get(self.offset) > Some(&0x7f) {
            self.offset += run_length(&self.text[self.offset..], wanted);
        }
    }

    /// What starts at `start`, or `None` for layout.
    #[inline]
    fn complete(&mut self, pattern: Pattern, start: usize) -> Option<Kind<'t>> {
        let rest = &self.text[start..];
        Some(match pattern {
            Pattern::Word => {
                self.extend(is_alphanumeric);
                Kind::Name
            }
            Pattern::Variable => {
                self.extend(is_alphanumeric);
                Kind::Variable
            }
            Pattern::Symbol if rest.starts_with("/*") => return self.block_comment(start),
            Pattern::Symbol if starts_with_full_stop(rest) => Kind::End,
            Pattern::Symbol => {
                self.extend(is_symbol);
                Kind::Name
            }
            Pattern::Solo => Kind::Name,
            Pattern::Punctuation => Kind::Punctuation(rest.as_bytes()[0]),
            Pattern::Digit => {
                let (number, len) = scan_number(rest);
                self.offset = start + len;
                number.map_or_else(|problem| Kind::Bad(problem.at(start)), Kind::Number)
            }
            Pattern::Quote => {
                let (contents, len) = scan_quoted(rest);
                self.offset = start + len;
                match contents {
                    Ok(contents) => Kind::Quoted(rest.as_bytes()[0].into(), contents),
                    Err(fault) => Kind::Bad(fault.problem.at(start + fault.offset)),
                }
            }
        })
    }

    fn block_comment(&mut self, start: usize) -> Option<Kind<'t>> {
        let inside = &self.text[start + 2..];
        let close = matching_close(inside).or_else(|| inside.find("*/"));
        self.offset = close.map_or(self.text.len(), |at| start + at + 4);
        let unclosed = || Kind::Bad(Problem::UnclosedComment.at(start));
        close.is_none().then(unclosed)
    }

    /// What starts with a character that the automaton does not know.
    #[cold]
    fn beyond_ascii(&mut self, start: usize) -> Option<Kind<'t>> {
        let rest = &self.text[start..];
        let c = rest.chars().next()?;
        let (kind, len) = match c {
            _ if is_layout(c) => (None, c.len_utf8()),
            _ if starts_variable(c) => (Some(Kind::Variable), run_length(rest, is_alphanumeric)),
            _ if starts_name(c) => (Some(Kind::Name), run_length(rest, is_alphanumeric)),
            _ if is_symbol(c) => (Some(Kind::Name), run_length(rest, is_symbol)),
            _ if is_solo(c) => (Some(Kind::Name), c.len_utf8()),
            _ => {
                let fault = Problem::IllegalCharacter(c).at(start);
                (Some(Kind::Bad(fault)), c.len_utf8())
            }
        };
        self.offset = start + len;
        kind
    }
}

impl<'t> Iterator for Lexer<'t> {
    type Item = Lexeme<'t>;

    #[inline]
    fn next(&mut self) -> Option<Lexeme<'t>> {
        loop {
            let mut automaton = Pattern::lexer(&self.text.as_bytes()[self.offset..]);
            let pattern = automaton.next()?;
            let start = self.offset + automaton.span().start;
            self.offset += automaton.span().end;
            let kind = match pattern {
                Ok(pattern) => self.complete(pattern, start),
                Err(()) => self.beyond_ascii(start),
            };
            if let Some(kind) = kind {
                let end = self.offset;
                return Some(Lexeme { kind, start, end });
            }
        }
    }
}

/// Comments nest, as in SWI-Prolog; where they do not balance, the first `*/` serves, as in ISO.
fn matching_close(comment: &str) -> Option<usize> {
    let mut depth = 1;
    comment.as_bytes().windows(2).position(|pair| {
        depth += i64::from(pair == b"/*") - i64::from(pair == b"*/");
        depth == 0
    })
}

fn starts_with_full_stop(text: &str) -> bool {
    let after = text.strip_prefix('.').map(|rest| rest.chars().next());
    after.is_some_and(|next| next.is_none_or(|c| c == '%' || is_layout(c)))
}

/// The offset just past the full stop of the first clause or query, if that is complete.
pub fn clause_end(text: &str) -> Option<usize> {
    let full_stop = Lexer::new(text, 0).find(|lexeme| matches!(lexeme.kind, Kind::End));
    full_stop.map(|lexeme| lexeme.end)
}

/// For each unquoted occurrence of a name in `text`, how many lines are before its own.
pub fn name_lines(text: &str, name: &str) -> Vec<usize> {
    let is_it = |l: &Lexeme| matches!(l.kind, Kind::Name) && text[l.start..l.end] == *name;
    let (mut line, mut counted) = (0, 0);
    let lines = Lexer::new(text, 0).filter(is_it).map(|lexeme| {
        line += text[counted..lexeme.start].matches('\n').count();
        counted = lexeme.start;
        line
    });
    lines.collect()
}

/// Whether `text` holds only layout and complete comments.
pub fn is_blank(text: &str) -> bool {
    Lexer::new(text, 0).next().is_none()
}
