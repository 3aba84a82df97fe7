//! The text of numbers, in both directions. A float is written with the fewest digits that read
//! back as the same float.

use std::fmt::Write as _;

use num_bigint::BigInt;

use super::chars::{is_alphanumeric, is_layout, run_length};
use super::error::Problem;
use super::quoted::unescape;
use crate::term::Number;

/// The number that is the whole of `text`, with an optional sign and no layout around it.
pub fn parse_number(text: &str) -> Result<Number, Problem> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        return Err(Problem::IllegalNumber);
    }
    match scan_number(unsigned) {
        (number, len) if len == unsigned.len() && text.starts_with('-') => number.map(negate),
        (number, len) if len == unsigned.len() => number,
        _ => Err(Problem::IllegalNumber),
    }
}

pub(super) fn negate(number: Number) -> Number {
    match number {
        Number::Int(i64::MIN) => Number::from(-BigInt::from(i64::MIN)),
        Number::Int(value) => Number::Int(-value),
        Number::Big(value) => Number::from(-value),
        Number::Float(value) => Number::Float(-value),
    }
}

/// The number at the start of `text`, which starts with a digit, and its length.
pub(super) fn scan_number(text: &str) -> (Result<Number, Problem>, usize) {
    let radix = match text.as_bytes() {
        [b'0', b'\'', ..] => {
            let (code, len) = character_code(&text[2..]);
            return (code.map(|c| Number::Int(c as i64)), 2 + len);
        }
        [b'0', b'x', ..] => 16,
        [b'0', b'o', ..] => 8,
        [b'0', b'b', ..] => 2,
        _ => return decimal(text),
    };
    match digits_length(&text[2..], radix) {
        0 => (Err(Problem::IllegalNumber), 2),
        len => (Ok(integer(&text[2..2 + len], radix)), 2 + len),
    }
}

/// What follows `0'`.
fn character_code(text: &str) -> (Result<char, Problem>, usize) {
    match text.chars().next() {
        None => (Err(Problem::EndOfFile), 0),
        Some('\\') => match unescape(&text[1..]) {
            (Ok(Some(c)), len) => (Ok(c), 1 + len),
            (_, len) => (Err(Problem::IllegalNumber), 1 + len),
        },
        Some('\'') if text.starts_with("''") => (Ok('\''), 2),
        Some(c) => (Ok(c), c.len_utf8()),
    }
}

fn decimal(text: &str) -> (Result<Number, Problem>, usize) {
    let len = digits_length(text, 10);
    let (digits, rest) = text.split_at(len);
    let ungrouped = || digits.bytes().all(|b| b.is_ascii_digit());
    if rest.starts_with(['.', 'e', 'E'])
        && ungrouped()
        && let Some(float) = float(text, len)
    {
        return float;
    }
    let value = integer(digits, 10);
    if let (Some(rest), Number::Int(radix @ 2..=36)) = (rest.strip_prefix('\''), &value)
        && ungrouped()
        && let more @ 1.. = digits_length(rest, *radix as u32)
    {
        return (Ok(integer(&rest[..more], *radix as u32)), len + 1 + more);
    }
    (Ok(value), len)
}

/// A float, if a fraction or an exponent follows the first `whole` digits.
fn float(text: &str, whole: usize) -> Option<(Result<Number, Problem>, usize)> {
    let digits = |text: &str| run_length(text, |c| c.is_ascii_digit());
    let mut len = whole;
    if let Some(fraction @ 1..) = text[len..].strip_prefix('.').map(digits) {
        len += 1 + fraction;
        match &text[len..len + run_length(&text[len..], is_alphanumeric)] {
            "Inf" => return Some((Ok(Number::Float(f64::INFINITY)), len + 3)),
            "NaN" => return Some((Ok(Number::Float(f64::NAN)), len + 3)),
            _ => {}
        }
    }
    if let Some(signed) = text[len..].strip_prefix(['e', 'E']) {
        let sign = usize::from(signed.starts_with(['+', '-']));
        if let exponent @ 1.. = digits(&signed[sign..]) {
            len += 1 + sign + exponent;
        }
    }
    let value: f64 = text[..len].parse().ok().filter(|_| len > whole)?;
    match value.is_finite() {
        true => Some((Ok(Number::Float(value)), len)),
        false => Some((Err(Problem::FloatOverflow), len)),
    }
}

/// The length of a run of digits, in groups as in `1_000_000` and `1 000 000`.
fn digits_length(text: &str, radix: u32) -> usize {
    let is_digit = |byte: &u8| char::from(*byte).is_digit(radix);
    let bytes = text.as_bytes();
    let mut len = 0;
    loop {
        len += bytes[len..].iter().take_while(|b| is_digit(b)).count();
        let gap = match bytes.get(len) {
            Some(b'_') => 1 + run_length(&text[len + 1..], is_layout),
            Some(b' ') if radix <= 10 => 1,
            _ => return len,
        };
        if len == 0 || !bytes.get(len + gap).is_some_and(is_digit) {
            return len;
        }
        len += gap;
    }
}

fn integer(text: &str, radix: u32) -> Number {
    let digits = || text.bytes().filter_map(|b| char::from(b).to_digit(radix));
    let small = digits().try_fold(0i64, |value, digit| {
        value.checked_mul(radix.into())?.checked_add(digit.into())
    });
    small.map(Number::Int).unwrap_or_else(|| {
        let digits: Vec<u8> = digits().map(|digit| digit as u8).collect();
        Number::Big(big_integer(&digits, radix))
    })
}

/// Splits long numbers in halves, since digit-by-digit conversion is quadratic.
fn big_integer(digits: &[u8], radix: u32) -> BigInt {
    if digits.len() <= 4096 {
        let value = BigInt::from_radix_be(num_bigint::Sign::Plus, digits, radix);
        return value.expect("the digits are below the radix");
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    big_integer(high, radix) * BigInt::from(radix).pow(low.len() as u32) + big_integer(low, radix)
}

/// Appends the decimal digits of `value` without the machinery of `write!`.
pub fn push_integer(out: &mut String, value: i64) {
    let mut digits = [0; 20];
    let (mut rest, mut start) = (value.unsigned_abs(), digits.len());
    while rest > 0 || start == digits.len() {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if value < 0 {
        out.push('-');
    }
    out.extend(digits[start..].iter().map(|&digit| char::from(digit)));
}

pub fn format_number(number: &Number) -> String {
    match number {
        Number::Int(value) => value.to_string(),
        Number::Big(value) => value.to_string(),
        Number::Float(value) => format_float(*value),
    }
}

fn format_float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    }
    if value.is_infinite() {
        return if value < 0.0 { "-1.0Inf" } else { "1.0Inf" }.into();
    }
    let point = |digits: &str| if digits.contains('.') { "" } else { ".0" };
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        let digits = value.to_string();
        let point = point(&digits);
        return digits + point;
    }
    let scientific = format!("{value:e}");
    let (digits, exponent) = scientific.split_once('e').expect("has an exponent");
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    let mut text = String::from(digits);
    let _ = write!(text, "{}e{sign}{exponent}", point(digits));
    text
}
