//! The native half of the symmetry group libraries.
//!
//! A group lives in Prolog, as `group(Key, Generators)`. Its stabiliser chain is only cached here,
//! under the key, so nothing has to be freed when the search that used it is over.

use crate::clpfd::session::{post, with_session};
use crate::engine::{Error, Machine, Outcome, Result, State};
use crate::fd::search::{Grid, Symmetry};
use crate::term::{Cell, Heap};

const CACHED_GROUPS: usize = 4;

/// The groups used last, with their keys; the latest at the end.
#[derive(Default)]
struct Groups(Vec<(i64, Symmetry)>);

impl State for Groups {}

fn points(heap: &Heap, list: Cell, count: usize) -> Result<Vec<u32>> {
    let point = |cell| match heap.expect_count(cell)? {
        point if point < count => Ok(point as u32),
        _ => Err(Error::domain(atom!("point"), cell)),
    };
    heap.expect_list(list)?.into_iter().map(point).collect()
}

fn malformed(term: Cell) -> Error {
    Error::domain(atom!("symmetry_group"), term)
}

/// `'$exclude_symmetric'(+Group, +grid(Cells, Lowest, Values), +Decisions, +Point)`: no image of
/// `Point` holds together with that of the `Decisions`, which are listed newest first.
pub fn exclude(m: &mut Machine, args: &[Cell]) -> Outcome {
    let group = m.heap.unpack(args[0], atom!("group"));
    let [key, generators] = group.ok_or_else(|| malformed(args[0]))?;
    let grid = m.heap.unpack(args[1], atom!("grid"));
    let [cells, lowest, values] = grid.ok_or_else(|| malformed(args[1]))?;
    let grid = Grid {
        cells: with_session(m, |s| s.vars(cells))?,
        lowest: m.heap.expect_i64(lowest)?,
        values: m.heap.expect_count(values)? as u32,
    };
    let count = grid.cells.len() * grid.values as usize;
    let path = m.heap.cons(args[3], args[2]);
    let mut decisions = points(&m.heap, path, count)?;
    let refuted = decisions.remove(0);
    decisions.reverse();

    let key = m.heap.expect_i64(key)?;
    let Groups(cache) = m.state();
    let cached = cache.iter().position(|(other, _)| *other == key);
    let cached = cached.map(|at| cache.remove(at).1);
    let mut permutations = Vec::new();
    if cached.is_none() {
        for generator in m.heap.expect_list(generators)? {
            permutations.push(points(&m.heap, generator, count)?.into());
        }
    }
    let mut used = 0;
    let meter = &mut |bytes| {
        used += bytes;
        m.poll().and_then(|()| m.reserve(used))
    };
    let mut symmetry = cached.map_or_else(|| Symmetry::new(count, &permutations, meter), Ok)?;
    let nogood = symmetry.nogood(grid, &decisions, refuted, meter)?;
    let Groups(cache) = m.state();
    cache.drain(..(cache.len() + 1).saturating_sub(CACHED_GROUPS));
    cache.push((key, symmetry));
    post(m, |s| {
        s.store.post(nogood);
        Ok(())
    })
}
