//! `flag/3` and its relatives: a number or an atom under a key, kept across backtracking.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::engine::{Builtin, Error, Machine, Outcome, Result, State};
use crate::term::{AtomMarks, Attributes, Cell, Tag, TermBuffer};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("flag", 3, flag, "Unifies with the value under a key, 0 at first, and sets it to an atom or an expression's value."),
    ("get_flag", 2, get_flag, "The value under a key of flag/3."),
    ("set_flag", 2, set_flag, "Sets the value under a key of flag/3 to an atom or a number."),
    ("current_flag", 1, current_flag, "Enumerates the keys of flag/3."),
];

/// By an atom, a small integer or the header of a functor.
#[derive(Default)]
struct Counters(IndexMap<Cell, TermBuffer, FxBuildHasher>);

impl State for Counters {
    fn mark_atoms(&self, marks: &mut AtomMarks) {
        for (&key, value) in &self.0 {
            marks.mark(&[key]);
            marks.mark(value.cells());
        }
    }
}

fn key(m: &Machine, term: Cell) -> Result<Cell> {
    match m.heap.as_compound(term) {
        Some(compound) => Ok(compound.functor.header()),
        None if term.is_immediate() => Ok(term),
        None => Err(Error::expected(atom!("key"), term)),
    }
}

fn get_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let key = key(m, args[0])?;
    let stored = m.states.get::<Counters>().0.get(&key);
    let value = stored.map_or(Cell::small(0), |value| value.load(&mut m.heap));
    Ok(m.unify(args[1], value))
}

fn set_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let key = key(m, args[0])?;
    if !args[1].is_immediate() && !m.heap.is_number(args[1]) {
        return Err(Error::expected(atom!("flag_value"), args[1]));
    }
    let value = TermBuffer::of(&mut m.heap, args[1], Attributes::Drop);
    m.state::<Counters>().0.insert(key, value);
    Ok(true)
}

fn flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !get_flag(m, args)? {
        return Ok(false);
    }
    let mut value = m.heap.deref(args[2]);
    if !value.is_immediate() {
        let number = m.evaluate(value)?;
        value = m.heap.number(&number);
    }
    set_flag(m, &[args[0], value])
}

fn current_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let term = |&key: &Cell| match key.tag() {
        Tag::Header => m.heap.skeleton(key.functor_value()),
        _ => key,
    };
    let keys: Vec<Cell> = m.states.get::<Counters>().0.keys().map(term).collect();
    let keys = m.heap.list(&keys);
    m.unify_each(args[0], keys)
}
