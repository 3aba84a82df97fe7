//! The classes of characters, on which the reader and the writer must agree.

use unicode_ident::{is_xid_continue, is_xid_start};

/// Whether `c` may go on a name or a variable.
#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    match c.is_ascii() {
        true => c.is_ascii_alphanumeric() || c == '_',
        false => c != '·' && is_xid_continue(c),
    }
}

/// Whether `c` may be part of an atom such as `=..`.
#[inline]
pub fn is_symbol(c: char) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<' | '=' | '>' | '?' | '@' => true,
        '\\' | '^' | '~' => true,
        _ => !c.is_ascii() && !is_alphanumeric(c) && !c.is_numeric() && is_printable(c),
    }
}

/// Whether `c` is an atom by itself and joins no neighbour, like `!` and `²`.
pub fn is_solo(c: char) -> bool {
    c == '!' || c == ';' || c.is_numeric() && !is_alphanumeric(c)
}

#[inline]
pub fn starts_name(c: char) -> bool {
    is_xid_start(c) && !c.is_uppercase()
}

#[inline]
pub fn starts_variable(c: char) -> bool {
    c == '_' || is_xid_start(c) && c.is_uppercase()
}

/// White space, with no-break and zero-width spaces and the byte-order mark of a joined file.
pub fn is_layout(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// Whether `c` can stand for itself between quotes.
pub fn is_printable(c: char) -> bool {
    match c.is_ascii() {
        true => !c.is_ascii_control(),
        // The standard library escapes the unprintable, and also combining marks.
        false => c.escape_debug().len() == 1 || c.is_alphabetic() || is_combining(c),
    }
}

fn is_combining(c: char) -> bool {
    is_xid_continue(c) && !matches!(c, '\u{200c}' | '\u{200d}')
}

/// The length in bytes of the run of `wanted` characters that `text` starts with.
#[inline]
pub fn run_length(text: &str, wanted: impl Fn(char) -> bool) -> usize {
    text.find(|c| !wanted(c)).unwrap_or(text.len())
}

/// Whether `name` would read as a variable.
pub fn is_variable_name(name: &str) -> bool {
    name.starts_with(starts_variable) && name.chars().all(is_alphanumeric)
}
