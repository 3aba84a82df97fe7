//! FD sets: domains as terms that a program can keep and compute with.
//!
//! The terms are SWI-Prolog's, so a printed set reads the same: `empty`, `from_to(Low, High)` with
//! bounds `n(I)`, `inf` or `sup`, and a balanced tree of `split(Hole, Below, Above)`.

use super::session::{post, with_session};
use super::terms::{self, STEPS_BEFORE_CYCLE_CHECK};
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::fd::{Domain, Int};
use crate::term::{Cell, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("in_set", 2, in_set, "The variable is an element of the FD set."),
    ("fd_set", 2, fd_set, "The domain of a variable as an FD set."),
    ("is_fdset", 1, |m, args| Ok(read(&m.heap, args[0]).is_ok()), "The term is an FD set."),
    ("empty_fdset", 1, |m, args| give(m, args[0], &Domain::empty()), "The empty FD set."),
    ("empty_interval", 2, |m, args| Ok(interval(&m.heap, args[0], args[1])?.is_empty()), "No integer lies between the two bounds."),
    ("fdset_parts", 4, fdset_parts, "`fdset_parts(Set, Min, Max, Rest)`: Set is its first interval Min..Max and the FD set Rest above it."),
    ("fdset_interval", 3, fdset_interval, "`fdset_interval(Set, Min, Max)`: Set is the interval Min..Max, which is not empty."),
    ("fdset_singleton", 2, |m, args| fdset_interval(m, &[args[0], args[1], args[1]]), "The FD set has this one element."),
    ("fdset_min", 2, |m, args| extreme(m, args, Domain::min), "The least element of an FD set, or `inf`."),
    ("fdset_max", 2, |m, args| extreme(m, args, Domain::max), "The greatest element of an FD set, or `sup`."),
    ("fdset_size", 2, |m, args| give_number(m, args[1], &read(&m.heap, args[0])?.size()), "The number of elements of an FD set, or `sup`."),
    ("list_to_fdset", 2, list_to_fdset, "The FD set of the integers in a list."),
    ("fdset_to_list", 2, fdset_to_list, "The elements of a finite FD set, ascending."),
    ("range_to_fdset", 2, |m, args| give(m, args[1], &terms::domain(&m.heap, args[0])?), "The FD set of a domain as in/2 takes it."),
    ("fdset_to_range", 2, fdset_to_range, "An FD set as a domain that in/2 takes."),
    ("fdset_add_element", 3, |m, args| with_element(m, args, Domain::union), "An FD set with one more integer."),
    ("fdset_del_element", 3, |m, args| with_element(m, args, Domain::difference), "An FD set without an integer."),
    ("fdset_member", 2, fdset_member, "The integer is in the FD set; enumerates a set that has a least element."),
    ("fdset_eq", 2, |m, args| test(m, args, |a, b| a == b), "Two FD sets have the same elements."),
    ("fdset_subset", 2, |m, args| test(m, args, Domain::is_subset), "The first FD set is a subset of the second."),
    ("fdset_disjoint", 2, |m, args| test(m, args, |a, b| a.intersection(b).is_empty()), "Two FD sets have no element in common."),
    ("fdset_intersect", 2, |m, args| test(m, args, |a, b| !a.intersection(b).is_empty()), "Two FD sets have an element in common."),
    ("fdset_intersection", 3, |m, args| combine(m, args, Domain::intersection), "The intersection of two FD sets."),
    ("fdset_subtract", 3, |m, args| combine(m, args, Domain::difference), "The first FD set without the elements of the second."),
    ("fdset_union", 3, |m, args| combine(m, args, Domain::union), "The union of two FD sets."),
    ("fdset_union", 2, union_of_list, "The union of a list of FD sets."),
    ("fdset_complement", 2, |m, args| give(m, args[1], &read(&m.heap, args[0])?.complement()), "The integers that are not in an FD set."),
];

/// An integer, `inf` or `sup`.
fn bound(heap: &Heap, cell: Cell) -> Result<Int> {
    match cell.as_atom() {
        Some(atom!("inf")) => Ok(Int::NegInf),
        Some(atom!("sup")) => Ok(Int::PosInf),
        _ => terms::integer(heap, cell),
    }
}

fn interval(heap: &Heap, low: Cell, high: Cell) -> Result<Domain> {
    Ok(Domain::range(bound(heap, low)?, bound(heap, high)?))
}

pub(super) fn read(heap: &Heap, set: Cell) -> Result<Domain> {
    let wrapped = |cell: Cell| match heap.unpack(cell, atom!("n")) {
        Some([value]) => terms::as_integer(heap, value),
        None => bound(heap, cell).ok().filter(|bound| !bound.is_finite()),
    };
    let (mut ranges, mut parts, mut steps) = (Vec::new(), vec![heap.deref(set)], 0);
    while let Some(part) = parts.pop() {
        steps += 1;
        if steps == STEPS_BEFORE_CYCLE_CHECK {
            terms::reject_cycles(heap, set, atom!("fdset"))?;
        }
        if let Some([_, below, above]) = heap.unpack(part, atom!("split")) {
            parts.extend([above, below]);
        } else if let Some(range) = heap
            .unpack(part, atom!("from_to"))
            .and_then(|[low, high]| wrapped(low).zip(wrapped(high)))
        {
            ranges.push(range);
        } else if part != atom!("empty").into() {
            return Err(Error::expected(
                atom!("fdset"),
                if part.is_var() { part } else { set },
            ));
        }
    }
    Ok(Domain::from_ranges(ranges))
}

fn write(heap: &mut Heap, ranges: &[(Int, Int)]) -> Cell {
    match ranges {
        [] => atom!("empty").into(),
        [(low, high)] => {
            let bounds = [low, high].map(|bound| match terms::integer_term(heap, bound) {
                value if bound.is_finite() => heap.compound(atom!("n"), &[value]),
                infinity => infinity,
            });
            heap.compound(atom!("from_to"), &bounds)
        }
        _ => {
            let (below, above) = ranges.split_at(ranges.len() / 2);
            let hole = terms::integer_term(heap, &(&above[0].0 - &Int::ONE));
            let parts = [hole, write(heap, below), write(heap, above)];
            heap.compound(atom!("split"), &parts)
        }
    }
}

/// Unifies `result` with a set, or compares the two if it is one already: a set has many shapes.
fn give(m: &mut Machine, result: Cell, set: &Domain) -> Outcome {
    if let Ok(given) = read(&m.heap, result) {
        return Ok(given == *set);
    }
    let set = write(&mut m.heap, set.ranges());
    Ok(m.unify(result, set))
}

fn give_number(m: &mut Machine, result: Cell, number: &Int) -> Outcome {
    let number = terms::integer_term(&mut m.heap, number);
    Ok(m.unify(result, number))
}

fn test(m: &mut Machine, args: &[Cell], holds: fn(&Domain, &Domain) -> bool) -> Outcome {
    Ok(holds(&read(&m.heap, args[0])?, &read(&m.heap, args[1])?))
}

fn combine(m: &mut Machine, args: &[Cell], operation: fn(&Domain, &Domain) -> Domain) -> Outcome {
    give(
        m,
        args[2],
        &operation(&read(&m.heap, args[0])?, &read(&m.heap, args[1])?),
    )
}

fn with_element(
    m: &mut Machine,
    args: &[Cell],
    operation: fn(&Domain, &Domain) -> Domain,
) -> Outcome {
    give(
        m,
        args[2],
        &operation(
            &read(&m.heap, args[0])?,
            &Domain::single(terms::integer(&m.heap, args[1])?),
        ),
    )
}

fn extreme(m: &mut Machine, args: &[Cell], which: fn(&Domain) -> Int) -> Outcome {
    let set = read(&m.heap, args[0])?;
    Ok(!set.is_empty() && give_number(m, args[1], &which(&set))?)
}

fn in_set(m: &mut Machine, args: &[Cell]) -> Outcome {
    let set = read(&m.heap, args[1])?;
    post(m, |s| s.restrict(args[0], &set))
}

fn fd_set(m: &mut Machine, args: &[Cell]) -> Outcome {
    let domain = with_session(m, |s| s.domain(args[0]))?;
    give(m, args[1], &domain)
}

fn fdset_parts(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_var() {
        let (first, rest) = (
            interval(&m.heap, args[1], args[2])?,
            read(&m.heap, args[3])?,
        );
        let apart = rest.is_empty() || first.max() + Int::ONE < rest.min();
        return Ok(!first.is_empty() && apart && give(m, args[0], &first.union(&rest))?);
    }
    let set = read(&m.heap, args[0])?;
    let Some(((low, high), rest)) = set.ranges().split_first() else {
        return Ok(false);
    };
    Ok(give_number(m, args[1], low)?
        && give_number(m, args[2], high)?
        && give(m, args[3], &Domain::from_ranges(rest.iter().cloned()))?)
}

fn fdset_interval(m: &mut Machine, args: &[Cell]) -> Outcome {
    fdset_parts(m, &[args[0], args[1], args[2], atom!("empty").into()])
}

fn list_to_fdset(m: &mut Machine, args: &[Cell]) -> Outcome {
    let values = m
        .heap
        .expect_list(args[0])?
        .into_iter()
        .map(|value| terms::integer(&m.heap, value));
    let set = Domain::from_values(values.collect::<Result<Vec<Int>>>()?);
    give(m, args[1], &set)
}

fn union_of_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let sets = m
        .heap
        .expect_list(args[0])?
        .into_iter()
        .map(|set| read(&m.heap, set))
        .collect::<Result<Vec<Domain>>>()?;
    give(
        m,
        args[1],
        &Domain::from_ranges(sets.iter().flat_map(Domain::ranges).cloned()),
    )
}

fn fdset_to_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let set = read(&m.heap, args[0])?;
    if !set.size().is_finite() {
        return Ok(false);
    }
    let item_bytes = 24 + (set.min().bits().max(set.max().bits()) / 64 * 8) as usize;
    m.reserve(set.size().to_i64().map_or(usize::MAX, |size| {
        (size as usize).saturating_mul(item_bytes)
    }))?;
    let values: Vec<Cell> = set
        .values()
        .map(|value| terms::integer_term(&mut m.heap, &value))
        .collect();
    let values = m.heap.list(&values);
    Ok(m.unify(args[1], values))
}

fn fdset_to_range(m: &mut Machine, args: &[Cell]) -> Outcome {
    let set = read(&m.heap, args[0])?;
    let range = terms::domain_term(&mut m.heap, &set);
    Ok(m.unify(args[1], range))
}

fn fdset_member(m: &mut Machine, args: &[Cell]) -> Outcome {
    let set = read(&m.heap, args[1])?;
    if !args[0].is_var() {
        return Ok(terms::as_integer(&m.heap, args[0]).is_some_and(|value| set.contains(&value)));
    }
    if set.min() == Int::NegInf {
        return Err(Error::instantiation().because("the set has no least element to start from"));
    }
    let least = set.min();
    Ok(!set.is_empty() && members_from(m, args[0], set, least)?)
}

fn members_from(m: &mut Machine, element: Cell, set: Domain, value: Int) -> Outcome {
    if let Some(next) = set.at_or_after(&(&value + &Int::ONE)).cloned() {
        m.retry_with(&[element], move |m, args| {
            members_from(m, args[0], set, next)
        });
    }
    give_number(m, element, &value)
}
