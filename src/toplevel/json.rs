//! An answer as one line of JSON.
//!
//! Numbers, atoms and proper lists map to their JSON kin. The rest is tagged: `{"string": Text}`,
//! `{"var": Name}` and `{"functor": Name, "args": [...]}`. An integer that a double cannot hold is
//! `{"integer": Digits}`, so that no parser rounds it.

use std::fmt::Write as _;

use super::answer::{Answer, Detail};
use crate::engine::{Machine, Result};
use crate::syntax::format_number;
use crate::term::{Cell, Number, Term};

const LARGEST_EXACT: u64 = (1 << 53) - 1;

pub fn object(m: &mut Machine, answer: &Answer) -> Result<String> {
    let mut bindings = Vec::new();
    for (name, value) in &answer.bindings {
        m.check_storable(*value)?;
        bindings.push(format!("{}:{}", string(name), term(m, answer, *value)));
    }
    let options = answer.write_options(m, Detail::Whole)?;
    let goals: Vec<String> = answer
        .goal_texts(m, options)?
        .iter()
        .map(|g| string(g))
        .collect();
    let (bindings, goals) = (bindings.join(","), goals.join(","));
    Ok(format!(
        r#"{{"bindings":{{{bindings}}},"residuals":[{goals}]}}"#
    ))
}

fn string(text: &str) -> String {
    let mut json = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => json.extend(['\\', c]),
            '\n' => json += "\\n",
            '\t' => json += "\\t",
            ..' ' | '\u{2028}' | '\u{2029}' => drop(write!(json, "\\u{:04x}", c as u32)),
            _ => json.push(c),
        }
    }
    json + "\""
}

fn number(value: &Number) -> String {
    let text = format_number(value);
    match value {
        Number::Int(small) if small.unsigned_abs() <= LARGEST_EXACT => text,
        Number::Float(float) if float.is_finite() => text,
        Number::Float(float) => format!(r#"{{"float":"{}"}}"#, float.to_string().to_lowercase()),
        _ => format!(r#"{{"integer":"{text}"}}"#),
    }
}

enum Piece {
    Term(Cell),
    Text(&'static str),
}

fn term(m: &Machine, answer: &Answer, term: Cell) -> String {
    let (mut json, mut pending) = (String::new(), vec![Piece::Term(term)]);
    // The cells known to start no proper list, so that a long partial one is walked once.
    let mut improper_tail = None;
    while let Some(piece) = pending.pop() {
        let cell = match piece {
            Piece::Term(cell) => cell,
            Piece::Text(text) => {
                json += text;
                continue;
            }
        };
        let list = (improper_tail != Some(cell))
            .then(|| m.heap.list_items(cell))
            .flatten();
        let (items, close) = match (list, m.heap.view(cell)) {
            (Some(items), _) => (items, "]"),
            (_, Term::Compound(compound)) => {
                improper_tail = m.heap.uncons(cell).map(|(_, tail)| tail);
                let name = string(m.heap.atoms.name(compound.name()));
                json += &format!(r#"{{"functor":{name},"args":"#);
                (m.heap.args(compound).collect(), "]}")
            }
            (_, leaf) => {
                json += &match leaf {
                    Term::Atom(name) => string(m.heap.atoms.name(name)),
                    Term::Number(value) => number(&value),
                    Term::String(text) => format!(r#"{{"string":{}}}"#, string(text)),
                    _ => format!(r#"{{"var":{}}}"#, string(&answer.names[&cell])),
                };
                continue;
            }
        };
        json.push('[');
        pending.push(Piece::Text(close));
        for (position, &item) in items.iter().enumerate().rev() {
            pending.push(Piece::Term(item));
            pending.extend((position > 0).then_some(Piece::Text(",")));
        }
    }
    json
}
