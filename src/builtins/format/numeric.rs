//! The digits of `format/2`'s numeric directives. Floats are rounded exactly, as C's `printf` does.

/// The most digits that Rust's formatter is asked for; a float has no nonzero digit beyond them.
const EXACT_DIGITS: usize = 1100;

/// An integer's decimal `text` as a fixed-point number with `decimals` digits after the point, its
/// whole part in groups of `group.0` digits joined by `group.1`.
pub fn fixed_point(text: &str, decimals: usize, group: Option<(usize, char)>) -> String {
    let digits = text.trim_start_matches('-');
    let mut out = String::from(&text[..text.len() - digits.len()]);
    let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    for (at, digit) in whole.char_indices() {
        if let Some((size @ 1.., separator)) = group
            && at > 0
            && (whole.len() - at) % size == 0
        {
            out.push(separator);
        }
        out.push(digit);
    }
    with_fraction(out, fraction)
}

fn with_fraction(mut whole: String, fraction: &str) -> String {
    if !fraction.is_empty() {
        whole.push('.');
        whole.push_str(fraction);
    }
    whole
}

/// `~Nf` of an integer, given as its decimal text.
pub fn integer_as_float(text: String, decimals: usize) -> String {
    with_fraction(text, &"0".repeat(decimals))
}

/// `~Nf`, `~Ne` or `~Ng`, by `style`.
pub fn float(style: char, value: f64, precision: usize) -> String {
    match style {
        _ if value.is_nan() => "nan".into(),
        _ if value.is_infinite() => value.to_string(),
        'f' => plain(value, precision),
        'e' => {
            let (digits, exponent) = scientific(value, precision);
            with_exponent(&digits, exponent)
        }
        _ => general(value, precision.clamp(1, EXACT_DIGITS)),
    }
}

fn plain(value: f64, decimals: usize) -> String {
    let exact = decimals.min(EXACT_DIGITS);
    format!("{value:.exact$}") + &"0".repeat(decimals - exact)
}

fn scientific(value: f64, decimals: usize) -> (String, isize) {
    let exact = decimals.min(EXACT_DIGITS);
    let text = format!("{value:.exact$e}");
    let (digits, exponent) = text.split_once('e').expect("has an exponent");
    let exponent = exponent.parse().expect("the exponent is an integer");
    (digits.to_owned() + &"0".repeat(decimals - exact), exponent)
}

fn with_exponent(digits: &str, exponent: isize) -> String {
    format!("{digits}e{exponent:+03}")
}

fn general(value: f64, significant: usize) -> String {
    let trimmed = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').into(),
        false => String::from(digits),
    };
    let (digits, exponent) = scientific(value, significant - 1);
    match (significant - 1).checked_add_signed(-exponent) {
        Some(decimals) if exponent >= -4 => trimmed(&plain(value, decimals)),
        _ => with_exponent(&trimmed(&digits), exponent),
    }
}
