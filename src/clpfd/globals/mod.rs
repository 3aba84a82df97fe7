//! The global constraints as predicates: argument checks, with SWI-Prolog's error terms, and the
//! translation of their terms for `fd::propagators`.

pub mod automata;
pub mod counting;
pub mod relations;
pub mod scheduling;

use super::terms;
use crate::engine::Result;
use crate::fd::{Int, Shape};
use crate::term::{Cell, Heap};

/// A term with more parts than this is not kept as a name in a residual goal.
const NAME_PARTS: usize = 32;

/// The elements of a proper list of integers.
fn integers(heap: &Heap, list: Cell) -> Result<Vec<Int>> {
    let items = heap.expect_list(list)?;
    items
        .into_iter()
        .map(|item| terms::integer(heap, item))
        .collect()
}

/// The rows of a proper list of lists of integers.
fn integer_rows(heap: &mut Heap, rows: Cell) -> Result<Vec<Vec<Int>>> {
    let rows = heap.expect_list(rows)?;
    let read = |row: Cell| {
        terms::check_list_of(heap, row, &[atom!("integer")])?;
        integers(heap, row)
    };
    rows.into_iter().map(read).collect()
}

/// A term that only names something, such as a task, if it is small and made of atoms and integers.
fn name_of(heap: &Heap, term: Cell) -> Option<Shape> {
    fn convert(heap: &Heap, term: Cell, budget: &mut usize) -> Option<Shape> {
        *budget = budget.checked_sub(1)?;
        if let Some(value) = terms::as_integer(heap, term) {
            return Some(value.into());
        }
        let mut all = |parts: Vec<Cell>| {
            parts
                .into_iter()
                .map(|part| convert(heap, part, budget))
                .collect::<Option<_>>()
        };
        if let Some(items) = heap.list_items(term) {
            return all(items).map(Shape::List);
        }
        let compound = heap
            .as_callable(term)
            .filter(|_| heap.uncons(term).is_none())?;
        Some(Shape::Named(
            heap.atoms.name(compound.name()).into(),
            all(heap.args(compound).collect())?,
        ))
    }
    convert(heap, term, &mut { NAME_PARTS })
}
