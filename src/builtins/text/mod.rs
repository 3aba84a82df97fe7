//! Text: atoms, strings, and lists of codes or characters.
//!
//! This file reads any of these as a `str`, and makes them from one. Lengths and positions count
//! Unicode characters. An output argument that is bound is compared as text, whatever its form.

mod classes;
mod convert;
mod join;
mod positions;

use std::borrow::Cow;

use super::lists::reserve_list;
use crate::engine::{Error, Machine, Outcome, Result};
use crate::syntax::format_number;
use crate::term::{Atom, Cell, Heap, Tag, Term};

pub fn install(m: &mut Machine) {
    m.register(classes::BUILTINS);
    m.register(convert::BUILTINS);
    m.register(join::BUILTINS);
    m.register(positions::BUILTINS);
}

/// The text of an atom, a string, a number, or a list of codes or of characters.
pub fn text_of(heap: &Heap, cell: Cell) -> Result<Cow<'_, str>> {
    any_text(heap, heap.deref(cell), atom!("text"))
}

/// As [`text_of`], for a dereferenced cell, naming the type `expected` in an error.
fn any_text(heap: &Heap, cell: Cell, expected: Atom) -> Result<Cow<'_, str>> {
    match cell.tag() == Tag::List || cell == Cell::NIL {
        true => list_text(heap, cell).map(Cow::Owned),
        false => atomic_text(heap, cell, expected),
    }
}

/// The text of an atom, a string or a number.
fn atomic_text(heap: &Heap, cell: Cell, expected: Atom) -> Result<Cow<'_, str>> {
    match heap.view(cell) {
        Term::Atom(name) if name != atom!("[]") => Ok(heap.atoms.name(name).into()),
        Term::String(text) => Ok(text.into()),
        Term::Number(number) => Ok(format_number(&number).into()),
        _ => Err(Error::expected(expected, cell)),
    }
}

/// As [`text_of`], without numbers.
fn proper_text(heap: &Heap, cell: Cell) -> Result<Cow<'_, str>> {
    match heap.is_number(cell) {
        true => Err(Error::type_error(atom!("text"), cell)),
        false => text_of(heap, cell),
    }
}

fn char_of_code(cell: Cell) -> Option<char> {
    char::from_u32(cell.as_small()?.try_into().ok()?)
}

fn char_of_atom(heap: &Heap, cell: Cell) -> Option<char> {
    heap.atoms.name(cell.as_atom()?).parse().ok()
}

/// The first element decides whether all must be codes or characters.
fn list_text(heap: &Heap, list: Cell) -> Result<String> {
    let items = heap.expect_list(list)?;
    let of_chars = items
        .first()
        .is_some_and(|&first| char_of_atom(heap, first).is_some());
    let mut text = String::with_capacity(items.len());
    for item in items {
        let (letter, kind) = match of_chars {
            true => (char_of_atom(heap, item), atom!("character")),
            false => (char_of_code(item), atom!("character_code")),
        };
        text.push(letter.ok_or_else(|| Error::expected(kind, item))?);
    }
    Ok(text)
}

/// A way to hold text in a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Atom,
    String,
    Codes,
    Chars,
}

impl Form {
    /// One character as an element of a list of this form.
    fn element(self, heap: &mut Heap, letter: char) -> Cell {
        match self {
            Form::Codes => Cell::count(letter as usize),
            _ => heap.atoms.letter(letter).into(),
        }
    }

    /// The text as a term; a list ends in `tail`.
    pub fn build(self, m: &mut Machine, text: &str, tail: Cell) -> Result<Cell> {
        m.reserve(text.len())?;
        if text.len() > 1 << 12 {
            m.poll_soon();
        }
        Ok(match self {
            Form::Atom => m.heap.atom(text),
            Form::String => m.heap.string(text),
            Form::Codes | Form::Chars => {
                reserve_list(m, text.len())?;
                let letters = text.chars().rev();
                letters.fold(tail, |rest, letter| {
                    let element = self.element(&mut m.heap, letter);
                    m.heap.cons(element, rest)
                })
            }
        })
    }

    /// Unifies with the text in this form.
    fn unify(self, m: &mut Machine, target: Cell, text: &str) -> Outcome {
        let term = self.build(m, text, Cell::NIL)?;
        Ok(m.unify(target, term))
    }

    /// As [`Form::unify`], except that a target which is text already may have any form.
    fn answer(self, m: &mut Machine, target: Cell, text: &str) -> Outcome {
        let target = m.heap.deref(target);
        if !target.is_var()
            && let Ok(given) = text_of(&m.heap, target)
        {
            return Ok(given == text);
        }
        self.unify(m, target, text)
    }
}
