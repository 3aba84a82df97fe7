//! Quoted text, in both directions: what [`push_quoted`] writes, [`scan_quoted`] reads back.

use std::borrow::Cow;
use std::fmt::Write as _;

use super::chars::{
    is_alphanumeric, is_layout, is_printable, is_solo, is_symbol, run_length, starts_name,
};
use super::error::{Fault, Problem};

/// The contents of the quoted item that `text` starts with, and its length. After a bad escape
/// the length still reaches the closing quote, so that reading can go on from there.
pub(super) fn scan_quoted(text: &str) -> (Result<Cow<'_, str>, Fault>, usize) {
    let bytes = text.as_bytes();
    let quote = bytes[0];
    let mut contents = String::new();
    let mut fault = None;
    let mut at = 1;
    while let Some(plain) = bytes[at..].iter().position(|&b| b == quote || b == b'\\') {
        let stop = at + plain;
        let closes = bytes[stop] == quote && bytes.get(stop + 1) != Some(&quote);
        if closes && at == 1 {
            return (Ok(text[1..stop].into()), stop + 1);
        }
        contents.push_str(&text[at..stop]);
        if closes {
            return (fault.map_or(Ok(contents.into()), Err), stop + 1);
        }
        let (escaped, len) = match bytes[stop] {
            b'\\' => unescape(&text[stop + 1..]),
            _ => (Ok(Some(quote.into())), 1),
        };
        match escaped {
            Ok(c) => contents.extend(c),
            Err(problem) => fault = fault.or(Some(problem.at(stop))),
        }
        at = stop + 1 + len;
    }
    (Err(Problem::UnclosedQuote(quote.into()).at(0)), text.len())
}

/// What the text after a backslash stands for, which may be nothing, and its length.
pub(super) fn unescape(text: &str) -> (Result<Option<char>, Problem>, usize) {
    let Some(first) = text.chars().next() else {
        return (Err(Problem::EndOfFile), 0);
    };
    let rest = &text[first.len_utf8()..];
    let c = match first {
        'a' => '\x07',
        'b' => '\x08',
        'e' => '\x1b',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        's' => ' ',
        't' => '\t',
        'v' => '\x0b',
        '\\' | '\'' | '"' | '`' => first,
        'c' => return (Ok(None), 1 + run_length(rest, is_layout)),
        '\n' | '\r' => {
            let feed = usize::from(text.starts_with("\r\n"));
            let indent = run_length(&rest[feed..], |c| c == ' ' || c == '\t');
            return (Ok(None), 1 + feed + indent);
        }
        '0'..='7' => return numeric_escape(text, 0, 8),
        'x' if rest.starts_with(|c: char| c.is_ascii_hexdigit()) => {
            return numeric_escape(text, 1, 16);
        }
        'u' | 'U' => {
            let len = if first == 'u' { 4 } else { 8 };
            return match rest.get(..len) {
                Some(hex) if hex.bytes().all(|b| b.is_ascii_hexdigit()) => (code(hex, 16), 1 + len),
                _ => (Err(Problem::UnicodeEscape), 1),
            };
        }
        _ => return (Err(Problem::UndefinedEscape(first)), first.len_utf8()),
    };
    (Ok(Some(c)), 1)
}

/// Digits from `start` on, and an optional closing backslash.
fn numeric_escape(text: &str, start: usize, radix: u32) -> (Result<Option<char>, Problem>, usize) {
    let end = start + run_length(&text[start..], |c| c.is_digit(radix));
    let closing = usize::from(text[end..].starts_with('\\'));
    (code(&text[start..end], radix), end + closing)
}

fn code(digits: &str, radix: u32) -> Result<Option<char>, Problem> {
    let c = u32::from_str_radix(digits, radix)
        .ok()
        .and_then(char::from_u32);
    c.map(Some).ok_or(Problem::CharacterCode)
}

/// Whether the atom `name` would read as something else without quotes.
pub(super) fn needs_quotes(name: &str) -> bool {
    let mut rest = name.chars();
    match rest.next() {
        Some(first) if starts_name(first) => !rest.all(is_alphanumeric),
        Some(first) if is_symbol(first) => {
            !rest.all(is_symbol) || name == "." || name.starts_with("/*")
        }
        Some(first) if is_solo(first) => rest.next().is_some(),
        _ => name != "{}",
    }
}

/// How an unprintable character is written between quotes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Escapes {
    /// `\x1B\`
    Hexadecimal,
    /// `\u001B`
    Unicode,
    /// As itself.
    None,
}

pub(super) fn push_quoted(out: &mut String, text: &str, quote: char, escapes: Escapes) {
    out.push(quote);
    for c in text.chars() {
        let code = c as u32;
        match c {
            '\\' => out.push_str("\\\\"),
            _ if c == quote && escapes == Escapes::None => out.extend([c, c]),
            _ if c == quote => out.extend(['\\', c]),
            _ if escapes == Escapes::None || is_printable(c) => out.push(c),
            '\x07'..='\r' => out.extend(['\\', b"abtnvfr"[code as usize - 7].into()]),
            _ if escapes == Escapes::Hexadecimal => _ = write!(out, "\\x{code:X}\\"),
            '\0'..='\u{ffff}' => _ = write!(out, "\\u{code:04X}"),
            _ => _ = write!(out, "\\U{code:08X}"),
        }
    }
    out.push(quote);
}
