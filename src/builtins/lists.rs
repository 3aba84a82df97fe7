//! The list predicates that are too much used to leave to `lib/lists.pl`.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::arithmetic::{expect_whole, unify_number};
use super::sorting::first_occurrences;
use crate::engine::{Builtin, Error, Machine, Outcome, Result, arith};
use crate::term::{Cell, Heap, Number, Tag};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("length", 2, length, "The number of elements of a list; makes or enumerates lists of fresh variables."),
    ("memberchk", 2, memberchk, "Unifies with the first element of a list that fits."),
    ("numlist", 3, numlist, "The list of the integers from a lower to an upper bound."),
    ("sum_list", 2, sum_list, "The sum of a list of numbers."),
    ("sumlist", 2, sum_list, "The same as sum_list/2."),
    ("list_to_set", 2, list_to_set, "A list without the elements that are identical to earlier ones."),
    ("$ord_member", 2, ord_member, ""),
    ("$skip_list", 3, skip_list, ""),
    ("$seek_list", 4, seek_list, ""),
];

pub fn reserve_list(m: &Machine, len: usize) -> Result<()> {
    m.reserve(len.saturating_mul(2 * size_of::<Cell>()))
}

fn fresh_list(m: &mut Machine, len: usize) -> Result<Cell> {
    reserve_list(m, len)?;
    let heads = (m.heap.top()..).step_by(2).take(len);
    let vars = heads.map(|index| Cell::new(Tag::Ref, index));
    Ok(m.heap.list_with_tail(vars, Cell::NIL))
}

fn length(m: &mut Machine, args: &[Cell]) -> Outcome {
    let wanted = match args[1].is_var() {
        true => None,
        false => Some(m.heap.expect_count(args[1])?),
    };
    match (m.heap.skip_list(args[0]), wanted) {
        ((len, Cell::NIL), _) => Ok(m.unify(args[1], Cell::count(len))),
        ((_, tail), _) if !tail.is_var() => Err(Error::type_error(atom!("list"), args[0])),
        ((len, tail), Some(wanted)) if wanted >= len => {
            let rest = fresh_list(m, wanted - len)?;
            Ok(m.unify(tail, rest))
        }
        ((len, tail), None) if tail != args[1] => {
            lengthen(m, &[tail, args[1], Cell::count(len), Cell::count(0)])
        }
        _ => Ok(false),
    }
}

/// The answers of `length/2`, given the open tail, the length, and how many elements come before
/// the tail and how many are to be in it.
fn lengthen(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (before, added) = (args[2].small_value(), args[3].small_value());
    m.retry(
        lengthen,
        &[args[0], args[1], args[2], Cell::small(added + 1)],
    );
    if added > 1 << 10 {
        m.poll_soon();
    }
    let rest = fresh_list(m, added as usize)?;
    Ok(m.unify(args[0], rest) && m.unify(args[1], Cell::small(before + added)))
}

/// False for two dereferenced terms that differ at the top or in their first arguments.
#[inline(always)]
fn may_unify(heap: &Heap, a: Cell, b: Cell) -> bool {
    let compatible = |a: Cell, b: Cell| {
        a == b || a.is_var() || b.is_var() || (a.tag() == b.tag() && !a.is_immediate())
    };
    if !(a.is_compound() && b.is_compound()) {
        return compatible(a, b);
    }
    let (x, y) = (heap.compound_at(a), heap.compound_at(b));
    x.functor == y.functor
        && (0..x.arity().min(2)).all(|at| compatible(heap.arg(x, at), heap.arg(y, at)))
}

/// `'$ord_member'(Element, OrderedSet)`.
fn ord_member(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut rest = args[1];
    // A list with more cells than the heap is cyclic.
    for _ in 0..=m.heap.top() {
        match m.heap.uncons(rest) {
            Some((element, tail)) => match m.heap.compare(args[0], element) {
                Ordering::Greater => rest = tail,
                order => return Ok(order.is_eq()),
            },
            None if rest == Cell::NIL => return Ok(false),
            None => break,
        }
    }
    Err(Error::expected(atom!("list"), rest))
}

fn memberchk(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (wanted, mut rest) = (args[0], args[1]);
    // A list with more cells than the heap is cyclic.
    for _ in 0..m.heap.top() {
        let Some((element, tail)) = m.heap.uncons(rest) else {
            break;
        };
        if element == wanted {
            return Ok(true);
        }
        rest = tail;
        if !may_unify(&m.heap, wanted, element) {
            continue;
        }
        let wakes = m.tentatively(|m, height| {
            let unifies = m.unify(wanted, element);
            unifies.then(|| {
                m.bound_since(height)
                    .any(|(var, _)| var.tag() == Tag::AttVar)
            })
        });
        match wakes {
            None => {}
            Some(false) => return Ok(m.unify(wanted, element)),
            Some(true) => return try_with_wake_ups(m, wanted, element, rest),
        }
    }
    if rest.is_var() {
        let open = m.heap.var();
        let extended = m.heap.cons(wanted, open);
        return Ok(m.unify(rest, extended));
    }
    match rest {
        Cell::NIL => Ok(false),
        _ => Err(Error::type_error(atom!("list"), rest)),
    }
}

/// Only Prolog can tell whether an element fits an attributed variable.
fn try_with_wake_ups(m: &mut Machine, wanted: Cell, element: Cell, rest: Cell) -> Outcome {
    let fits = m.heap.compound(atom!("="), &[wanted, element]);
    let here = m.heap.compound(atom!("->"), &[fits, Cell::boolean(true)]);
    let later = m.heap.compound(atom!("memberchk"), &[wanted, rest]);
    let either = m.heap.compound(atom!(";"), &[here, later]);
    let goal = m.heap.qualified(atom!("system"), either);
    m.schedule(goal);
    Ok(true)
}

fn numlist(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (low, high) = (expect_whole(m, args[0])?, expect_whole(m, args[1])?);
    if m.heap.compare(args[0], args[1]).is_gt() {
        return Ok(false);
    }
    let Number::Int(span) = arith::subtract(m, high, low.clone())? else {
        return Err(m.out_of_memory());
    };
    reserve_list(m, span as usize)?;
    let mut list = Cell::NIL;
    if let (Some(low), Some(high)) = (args[0].as_small(), args[1].as_small()) {
        list = m
            .heap
            .list_with_tail((low..high + 1).map(Cell::small), list);
    } else {
        for offset in (0..=span).rev() {
            if offset % 1024 == 0 {
                m.poll()?;
            }
            let element = arith::add(m, low.clone(), Number::Int(offset))?;
            let element = m.heap.number(&element);
            list = m.heap.cons(element, list);
        }
    }
    Ok(m.unify(args[2], list))
}

fn sum_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut sum = Number::Int(0);
    for element in m.heap.expect_list(args[0])? {
        let value = m.evaluate(element)?;
        sum = arith::add(m, sum, value)?;
    }
    unify_number(m, args[1], &sum)
}

fn list_to_set(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut items = m.heap.expect_list(args[0])?;
    if items
        .iter()
        .all(|item| item.is_immediate() || item.is_var())
    {
        let mut seen = FxHashSet::default();
        items.retain(|&item| seen.insert(item));
    } else {
        items = first_occurrences(m, &items)?;
    }
    let set = m.heap.list(&items);
    Ok(m.unify(args[1], set))
}

/// `'$skip_list'(-Length, +List, -Tail)`.
fn skip_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (len, tail) = m.heap.skip_list(args[1]);
    Ok(m.unify(args[0], Cell::count(len)) && m.unify(args[2], tail))
}

/// `'$seek_list'(+Index, +List, -IndexLeft, -Rest)` skips `Index` cells, or as many as there are.
fn seek_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (index, mut rest, mut skipped) = (m.heap.expect_count(args[0])?, args[1], 0);
    while skipped < index && rest.tag() == Tag::List {
        rest = m.heap.deref(m.heap.get(rest.index() + 1));
        skipped += 1;
        if skipped % (1 << 20) == 0 {
            m.poll()?;
        }
    }
    let left = arith::subtract(m, expect_whole(m, args[0])?, Number::Int(skipped as i64))?;
    Ok(unify_number(m, args[2], &left)? && m.unify(args[3], rest))
}
