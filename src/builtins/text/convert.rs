//! Converting between the forms of text, and between text and numbers.

use super::text_of;
use super::{Form, any_text, atomic_text, char_of_atom, char_of_code, list_text, proper_text};
use crate::builtins::arithmetic::unify_number;
use crate::builtins::io::write_to_sink_or_stream;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::{format_number, parse_number};
use crate::term::{Cell, Heap, Term};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("atom_codes", 2, |m, args| spell(m, args, Form::Atom, Form::Codes), "An atom and the list of its character codes."),
    ("atom_chars", 2, |m, args| spell(m, args, Form::Atom, Form::Chars), "An atom and the list of its characters."),
    ("string_codes", 2, |m, args| spell(m, args, Form::String, Form::Codes), "A string and the list of its character codes."),
    ("string_chars", 2, |m, args| spell(m, args, Form::String, Form::Chars), "A string and the list of its characters."),
    ("number_codes", 2, |m, args| spell_number(m, args, Form::Codes), "A number and the codes that spell it; other text is a syntax error."),
    ("number_chars", 2, |m, args| spell_number(m, args, Form::Chars), "A number and the characters that spell it; other text is a syntax error."),
    ("number_string", 2, number_string, "A number and the string that spells it; fails on other text."),
    ("atom_number", 2, atom_number, "An atom and the number that it spells; fails on other atoms."),
    ("name", 2, name, "An atom or a number and its codes; gives a number if the codes spell one."),
    ("atom_string", 2, atom_string, "An atom and the string with the same text."),
    ("text_to_string", 2, text_to_string, "The string with the text of an atom, a string or a list."),
    ("char_code", 2, char_code, "A character and its code."),
    ("upcase_atom", 2, |m, args| recase(m, args, Form::Atom, upper_case), "The text in capitals, as an atom."),
    ("downcase_atom", 2, |m, args| recase(m, args, Form::Atom, lower_case), "The text in small letters, as an atom."),
    ("string_upper", 2, |m, args| recase(m, args, Form::String, upper_case), "The text in capitals, as a string."),
    ("string_lower", 2, |m, args| recase(m, args, Form::String, lower_case), "The text in small letters, as a string."),
    ("normalize_space", 2, normalize_space, "Writes text to a stream, `atom(A)` or the like, trimmed and with single spaces."),
    ("current_atom", 1, current_atom, "Enumerates the atoms."),
];

/// The text of the second argument of `atom_codes/2` and the like.
fn spelling(heap: &Heap, cell: Cell) -> Result<String> {
    match heap.as_string(cell) {
        Some(text) => Ok(text.into()),
        None => list_text(heap, cell),
    }
}

fn spell(m: &mut Machine, args: &[Cell], whole: Form, list: Form) -> Outcome {
    if args[0].is_var() {
        let text = spelling(&m.heap, args[1])?;
        return whole.unify(m, args[0], &text);
    }
    let text = match whole {
        Form::Atom => atomic_text(&m.heap, args[0], atom!("atom"))?,
        _ => text_of(&m.heap, args[0])?,
    };
    let text = text.into_owned();
    if !args[1].is_var() && m.heap.as_string(args[1]).is_none() {
        m.heap.expect_partial_list(args[1])?;
    }
    list.answer(m, args[1], &text)
}

fn unify_spelling(m: &mut Machine, number: Cell, target: Cell, form: Form) -> Outcome {
    let text = format_number(&m.heap.expect_number(number)?);
    form.unify(m, target, &text)
}

fn spell_number(m: &mut Machine, args: &[Cell], list: Form) -> Outcome {
    if !args[0].is_var() && !m.heap.is_ground(args[1]) {
        return unify_spelling(m, args[0], args[1], list);
    }
    match parse_number(spelling(&m.heap, args[1])?.trim_start()) {
        Ok(number) => unify_number(m, args[0], &number),
        Err(problem) => {
            let formal = problem.to_term(&mut m.heap);
            let what = m.heap.arg(m.heap.compound_at(formal), 0);
            Err(Error::iso(atom!("syntax_error"), vec![what.into()]))
        }
    }
}

fn number_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[1].is_var() {
        return unify_spelling(m, args[0], args[1], Form::String);
    }
    let number = parse_number(&spelling(&m.heap, args[1])?);
    number.map_or(Ok(false), |number| unify_number(m, args[0], &number))
}

fn atom_number(m: &mut Machine, args: &[Cell]) -> Outcome {
    let number = match m.heap.view(args[0]) {
        Term::Var(_) => return unify_spelling(m, args[1], args[0], Form::Atom),
        Term::Atom(name) => parse_number(m.heap.atoms.name(name)),
        Term::String(text) => parse_number(text),
        _ => return Err(Error::type_error(atom!("atom"), args[0])),
    };
    number.map_or(Ok(false), |number| unify_number(m, args[1], &number))
}

fn name(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var() {
        let text = atomic_text(&m.heap, args[0], atom!("atomic"))?.into_owned();
        return Form::Codes.answer(m, args[1], &text);
    }
    let text = spelling(&m.heap, args[1])?;
    match parse_number(&text) {
        Ok(number) => unify_number(m, args[0], &number),
        Err(_) => Form::Atom.unify(m, args[0], &text),
    }
}

fn atom_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (given, kind, wanted, form) = match args[0].is_var() {
        true => (args[1], atom!("string"), args[0], Form::Atom),
        false => (args[0], atom!("atom"), args[1], Form::String),
    };
    let text = any_text(&m.heap, given, kind)?.into_owned();
    form.answer(m, wanted, &text)
}

fn text_to_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let text = proper_text(&m.heap, args[0])?.into_owned();
    Form::String.unify(m, args[1], &text)
}

fn char_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[1].is_var() || args[0].is_var() {
        m.heap.expect_i64(args[1])?;
    }
    let (wanted, value) = if args[0].is_var() {
        let letter = char_of_code(args[1]);
        let letter = letter.ok_or_else(|| Error::type_error(atom!("character_code"), args[1]))?;
        (args[0], Form::Chars.element(&mut m.heap, letter))
    } else {
        let letter = char_of_atom(&m.heap, args[0]);
        let letter = letter.ok_or_else(|| Error::type_error(atom!("character"), args[0]))?;
        (args[1], Cell::count(letter as usize))
    };
    Ok(m.unify(wanted, value))
}

/// A letter whose other case is several letters, such as `ß`, stays as it is.
fn single(letter: char, mut changed: impl ExactSizeIterator<Item = char>) -> char {
    let is_single = changed.len() == 1;
    changed.next().filter(|_| is_single).unwrap_or(letter)
}

pub fn upper_case(letter: char) -> char {
    single(letter, letter.to_uppercase())
}

pub fn lower_case(letter: char) -> char {
    single(letter, letter.to_lowercase())
}

fn recase(m: &mut Machine, args: &[Cell], form: Form, change: fn(char) -> char) -> Outcome {
    let text = atomic_text(&m.heap, args[0], atom!("atomic"))?;
    let changed: String = text.chars().map(change).collect();
    form.answer(m, args[1], &changed)
}

fn normalize_space(m: &mut Machine, args: &[Cell]) -> Outcome {
    let text = text_of(&m.heap, args[1])?;
    let normal = text.split_whitespace().collect::<Vec<_>>().join(" ");
    write_to_sink_or_stream(m, args[0], &normal)
}

fn current_atom(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var() {
        return Ok(args[0].as_atom().is_some() && args[0] != Cell::NIL);
    }
    let atoms: Vec<Cell> = m.heap.atoms.all().map(Cell::atom).collect();
    let atoms = m.heap.list(&atoms);
    m.unify_each(args[0], atoms)
}
