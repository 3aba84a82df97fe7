//! The solver's numbers and domains as Prolog terms, and back.

use crate::engine::{Error, Result};
use crate::fd::{Domain, Int};
use crate::term::{Atom, Cell, Heap, Number};

/// The value of a term that is an integer.
#[inline]
pub fn as_integer(heap: &Heap, cell: Cell) -> Option<Int> {
    let cell = heap.deref(cell);
    if let Some(small) = cell.as_small() {
        return Some(Int::Small(small));
    }
    if cell.is_var() || cell.is_compound() {
        return None;
    }
    match heap.as_number(cell)? {
        Number::Int(value) => Some(value.into()),
        Number::Big(value) => Some(value.into()),
        Number::Float(_) => None,
    }
}

/// The value of a term that must be an integer.
#[inline]
pub fn integer(heap: &Heap, cell: Cell) -> Result<Int> {
    as_integer(heap, cell).ok_or_else(|| Error::expected(atom!("integer"), heap.deref(cell)))
}

/// An integer, `inf` or `sup`.
#[inline]
pub fn integer_term(heap: &mut Heap, value: &Int) -> Cell {
    match value {
        Int::Small(value) => heap.int(*value),
        Int::Big(value) => heap.big(value),
        Int::NegInf => atom!("inf").into(),
        Int::PosInf => atom!("sup").into(),
    }
}

/// Refuses a cyclic term, for a walk that has gone on for suspiciously long.
pub fn reject_cycles(heap: &Heap, term: Cell, kind: Atom) -> Result<()> {
    if heap.is_cyclic(term) {
        Err(Error::domain(kind, term))
    } else {
        Ok(())
    }
}

/// Steps of a walk over a term before it is checked for cycles.
pub const STEPS_BEFORE_CYCLE_CHECK: usize = 1 << 16;

/// Reads a domain as `in/2` takes it.
pub fn domain(heap: &Heap, term: Cell) -> Result<Domain> {
    let bound = |cell: Cell, infinity: Atom, value: Int| {
        if cell == infinity.into() {
            Some(value)
        } else {
            as_integer(heap, cell)
        }
    };
    let mut ranges = smallvec::SmallVec::<[(Int, Int); 4]>::new();
    let mut parts = smallvec::SmallVec::<[Cell; 8]>::from_slice(&[term]);
    let mut steps = 0;
    while let Some(part) = parts.pop() {
        steps += 1;
        if steps == STEPS_BEFORE_CYCLE_CHECK {
            reject_cycles(heap, term, atom!("clpfd_domain"))?;
        }
        let range = if let Some([low, high]) = heap.unpack(part, atom!("..")) {
            bound(low, atom!("inf"), Int::NegInf).zip(bound(high, atom!("sup"), Int::PosInf))
        } else if let Some([left, right]) = heap.unpack(part, atom!("\\/")) {
            parts.extend([right, left]);
            continue;
        } else {
            as_integer(heap, part).map(|value| (value.clone(), value))
        };
        match range {
            Some(range) => ranges.push(range),
            None if !heap.is_ground(part) => return Err(Error::instantiation()),
            None => return Err(Error::domain(atom!("clpfd_domain"), term)),
        }
    }
    Ok(Domain::from_ranges(ranges))
}

/// Writes a domain as `in/2` takes it. A lone value is `V..V`, and the empty domain `1..0`.
pub fn domain_term(heap: &mut Heap, domain: &Domain) -> Cell {
    let mut union = None;
    for (low, high) in domain.ranges() {
        let mut part = integer_term(heap, low);
        if low != high || domain.ranges().len() == 1 {
            let high = integer_term(heap, high);
            part = heap.compound(atom!(".."), &[part, high]);
        }
        union = Some(union.map_or(part, |earlier| {
            heap.compound(atom!("\\/"), &[earlier, part])
        }));
    }
    union.unwrap_or_else(|| heap.compound(atom!(".."), &[Cell::small(1), Cell::small(0)]))
}

/// Checks that `list` is a list or a partial one. As in SWI-Prolog, the error names the type of the
/// elements too: `[list, integer]` makes it `list(list(integer))`.
pub fn check_list_of(heap: &mut Heap, list: Cell, element: &[Atom]) -> Result<()> {
    heap.expect_partial_list(list).map_err(|_| {
        let inside_out = element.iter().rev().chain([&atom!("list")]);
        let expected = inside_out.fold(None, |inner: Option<Cell>, &name| {
            Some(heap.callable(name, inner.as_slice()))
        });
        Error::iso(
            atom!("type_error"),
            expected.into_iter().chain([list]).map(Into::into).collect(),
        )
    })
}
