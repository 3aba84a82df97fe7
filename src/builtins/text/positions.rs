//! Lengths, characters and substrings by position. ASCII text is indexed in constant time.

use std::borrow::Cow;
use std::ops::Range;

use super::convert::lower_case;
use super::{Form, atomic_text, proper_text, text_of};
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Atom, Cell, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("atom_length", 2, length, "The number of characters in a text."),
    ("string_length", 2, length, "The number of characters in a text."),
    ("string_code", 3, string_code, "The code at a position, from 1, of a text; enumerates the positions."),
    ("get_string_code", 3, get_string_code, "As string_code/3, but a position outside the text is an error."),
    ("sub_atom", 5, |m, args| sub_text(m, args, Form::Atom, atom!("atom")), "A part of an atom, with the counts of characters before, in and after it."),
    ("sub_string", 5, |m, args| sub_text(m, args, Form::String, atom!("string")), "As sub_atom/5, giving a string."),
    ("sub_atom_icasechk", 3, sub_atom_icasechk, "Where an atom first has a part, whatever the case."),
];

/// The characters of a text. Those of an ASCII atom or string are read from its cell, which each
/// method is given again because the collector may have moved it.
struct Letters(Option<Vec<char>>);

impl Letters {
    fn of<T: AsRef<str>>(
        heap: &Heap,
        cell: Cell,
        text: impl FnOnce() -> Result<T>,
    ) -> Result<Self> {
        Ok(Letters(match heap.ascii_text(cell) {
            Some(_) => None,
            None => Some(text()?.as_ref().chars().collect()),
        }))
    }

    fn len(&self, heap: &Heap, cell: Cell) -> usize {
        self.0
            .as_ref()
            .map_or_else(|| ascii(heap, cell).len(), |wide| wide.len())
    }

    fn slice<'h>(&self, heap: &'h Heap, cell: Cell, range: Range<usize>) -> Cow<'h, str> {
        match &self.0 {
            Some(wide) => wide[range].iter().copied().collect(),
            None => str::from_utf8(&ascii(heap, cell)[range])
                .unwrap_or_default()
                .into(),
        }
    }

    fn has_at(&self, heap: &Heap, cell: Cell, range: Range<usize>, part: &str) -> bool {
        match &self.0 {
            Some(wide) => wide[range].iter().copied().eq(part.chars()),
            None => ascii(heap, cell)[range].iter().eq(part.as_bytes()),
        }
    }
}

fn ascii(heap: &Heap, cell: Cell) -> &[u8] {
    heap.ascii_text(cell).unwrap_or_default()
}

fn length(m: &mut Machine, args: &[Cell]) -> Outcome {
    let len = match m.heap.ascii_text(args[0]) {
        Some(ascii) => ascii.len(),
        None => text_of(&m.heap, args[0])?.chars().count(),
    };
    if !args[1].is_var() {
        m.heap.expect_integer(args[1])?;
    }
    Ok(m.unify(args[1], Cell::count(len)))
}

fn string_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_var() {
        let text = proper_text(&m.heap, args[1])?.into_owned();
        m.reserve(text.len() * 5 * size_of::<Cell>())?;
        let pair = |(letter, at)| {
            m.heap
                .compound(atom!("-"), &[at, letter as usize].map(Cell::count))
        };
        let pairs: Vec<Cell> = text.chars().zip(1..).map(pair).collect();
        let (wanted, pairs) = (
            m.heap.compound(atom!("-"), &[args[0], args[2]]),
            m.heap.list(&pairs),
        );
        return m.unify_each(wanted, pairs);
    }
    let code = code_at(&m.heap, args[1], m.heap.expect_count(args[0])?)?;
    Ok(code.is_some_and(|code| m.unify(args[2], code)))
}

fn code_at(heap: &Heap, text: Cell, position: usize) -> Result<Option<Cell>> {
    let at = position.wrapping_sub(1);
    let letter = match heap.ascii_text(text) {
        Some(ascii) => ascii.get(at).map(|&byte| byte as char),
        None => proper_text(heap, text)?.chars().nth(at),
    };
    Ok(letter.map(|letter| Cell::count(letter as usize)))
}

fn get_string_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(code) = code_at(&m.heap, args[1], m.heap.expect_count(args[0])?)? {
        return Ok(m.unify(args[2], code));
    }
    let len = proper_text(&m.heap, args[1])?.chars().count();
    let range = m.heap.compound(atom!("range"), &[1, len].map(Cell::count));
    Err(Error::iso(
        atom!("domain_error"),
        vec![range.into(), args[0].into()],
    ))
}

/// The state of `sub_atom/5` between two answers.
struct Parts {
    letters: Letters,
    form: Form,
    total: usize,
    /// The text of the part, if it is given.
    wanted: Option<String>,
    length: Option<usize>,
    after: Option<usize>,
    /// The last start to try.
    last_start: usize,
    scratch: String,
}

impl Parts {
    /// The first part that fits and starts at `start` with an end from `end` on, or starts later.
    fn find(&self, heap: &Heap, text: Cell, start: usize, end: usize) -> Option<Range<usize>> {
        (start..=self.last_start).find_map(|at| {
            let earliest = if at == start { end } else { at };
            let end = match (self.length, self.after) {
                (Some(length), _) => at + length,
                (None, Some(after)) => self.total - after,
                (None, None) => earliest,
            };
            let is_wanted = |part: &String| self.letters.has_at(heap, text, at..end, part);
            ((earliest..=self.total).contains(&end) && self.wanted.as_ref().is_none_or(is_wanted))
                .then_some(at..end)
        })
    }

    fn answer(mut self, m: &mut Machine, args: &[Cell], part: Range<usize>) -> Outcome {
        let counts = [part.start, part.len(), self.total - part.end].map(Cell::count);
        let mut value = args[4];
        if self.wanted.is_none() {
            self.scratch.clear();
            self.scratch += &self.letters.slice(&m.heap, args[0], part.clone());
            value = match self.scratch.parse() {
                Ok(letter) if self.form == Form::Atom => m.heap.atoms.letter(letter).into(),
                _ => self.form.build(m, &self.scratch, Cell::NIL)?,
            };
        }
        if let Some(next) = self.find(&m.heap, args[0], part.start, part.end + 1) {
            m.retry_with(args, |m, args| self.answer(m, args, next));
        }
        Ok((0..3).all(|at| m.unify(args[at + 1], counts[at])) && m.unify(args[4], value))
    }
}

fn sub_text(m: &mut Machine, args: &[Cell], form: Form, kind: Atom) -> Outcome {
    let heap = &m.heap;
    let letters = Letters::of(heap, args[0], || atomic_text(heap, args[0], kind))?;
    let total = letters.len(heap, args[0]);
    let count = |arg: Cell| (!arg.is_var()).then(|| heap.expect_count(arg)).transpose();
    let (before, mut length, after) = (count(args[1])?, count(args[2])?, count(args[3])?);
    let wanted = (!args[4].is_var()).then(|| atomic_text(heap, args[4], kind).map(String::from));
    let wanted = wanted.transpose()?;
    if let Some(part) = &wanted {
        length = Some(part.chars().count());
    }
    let used = length.unwrap_or(0).saturating_add(after.unwrap_or(0));
    let Some(room) = total.checked_sub(used) else {
        return Ok(false);
    };
    let start = before.or(length.and(after).map(|_| room));
    let parts = Parts {
        letters,
        form,
        total,
        wanted,
        length,
        after,
        last_start: start.unwrap_or(room).min(room),
        scratch: String::new(),
    };
    let start = start.unwrap_or(0);
    match parts.find(heap, args[0], start, start) {
        Some(part) => parts.answer(m, args, part),
        None => Ok(false),
    }
}

fn sub_atom_icasechk(m: &mut Machine, args: &[Cell]) -> Outcome {
    let folded =
        |cell| Result::<String>::Ok(text_of(&m.heap, cell)?.chars().map(lower_case).collect());
    let (whole, part) = (folded(args[0])?, folded(args[2])?);
    let from = match args[1].is_var() {
        true => 0,
        false => m.heap.expect_count(args[1])?,
    };
    let rest: String = whole.chars().skip(from).collect();
    let found = rest.find(&part).filter(|_| from <= whole.chars().count());
    Ok(found.is_some_and(|at| m.unify(args[1], Cell::count(from + rest[..at].chars().count()))))
}
