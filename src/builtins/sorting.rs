//! Sorting in the standard order, always stable.
//!
//! Comparing terms is slow, so each key first gets a *rank*: an integer taken from its leading
//! number or text, such that a smaller rank means a smaller key. Only runs of equal rank are then
//! sorted by comparing terms, with a merge sort that polls and survives the inconsistent order of
//! cyclic terms.

use std::cmp::Ordering;

use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Cell, Heap, Tag};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("sort", 2, |m, args| sort(m, args, Order::SET, |_, item| Ok(item)), "Sorts a list in the standard order and removes duplicates."),
    ("msort", 2, |m, args| sort(m, args, Order::BAG, |_, item| Ok(item)), "Sorts a list in the standard order, keeping duplicates."),
    ("keysort", 2, |m, args| sort(m, args, Order::BAG, key_of_pair), "Sorts `Key-Value` pairs by key, keeping the order of equal keys."),
    ("sort", 4, sort_on, "Sorts on an argument (0 for all of the element) by `@<`, `@=<`, `@>` or `@>=`; the strict orders remove duplicates."),
];

/// Runs up to this long are sorted by insertion.
const SHORT: usize = 8;

/// How many subterms of the keys are looked at for ranks.
const MAX_PARTS: usize = 12;

#[derive(Clone, Copy)]
struct Order {
    descending: bool,
    distinct: bool,
}

impl Order {
    const SET: Order = Order {
        descending: false,
        distinct: true,
    };
    const BAG: Order = Order {
        descending: false,
        distinct: false,
    };
}

#[derive(Clone, Copy)]
struct Entry {
    rank: i64,
    key: Cell,
    item: Cell,
}

impl Entry {
    fn new(key: Cell, item: Cell) -> Entry {
        Entry { rank: 0, key, item }
    }
}

fn key_of_pair(heap: &Heap, item: Cell) -> Result<Cell> {
    let [key, _] = heap
        .unpack(item, atom!("-"))
        .ok_or_else(|| Error::expected(atom!("pair"), item))?;
    Ok(key)
}

fn sort_on(m: &mut Machine, args: &[Cell]) -> Outcome {
    let steps = match args[0].tag() {
        Tag::List => m.heap.expect_list(args[0])?,
        _ if args[0] == Cell::small(0) => vec![],
        _ => vec![args[0]],
    };
    let position = |step| match m.heap.expect_i64(step)? {
        position @ 1.. => Ok((step, position as usize)),
        _ => Err(Error::domain(atom!("not_less_than_one"), step)),
    };
    let path: Vec<_> = steps.into_iter().map(position).collect::<Result<_>>()?;
    let (descending, distinct) = match m.heap.expect_atom(args[1])? {
        atom!("@<") | atom!("<") => (false, true),
        atom!("@=<") | atom!("=<") => (false, false),
        atom!("@>") | atom!(">") => (true, true),
        atom!("@>=") | atom!(">=") => (true, false),
        _ => return Err(Error::domain(atom!("order"), args[1])),
    };
    let key = |heap: &Heap, item| {
        path.iter().try_fold(item, |term, &(step, position)| {
            let compound = heap.expect_compound(term)?;
            if position > compound.arity() {
                let parts = vec![atom!("argument").into(), step.into(), term.into()];
                return Err(Error::iso(atom!("existence_error"), parts));
            }
            Ok(heap.arg(compound, position - 1))
        })
    };
    sort(
        m,
        &args[2..],
        Order {
            descending,
            distinct,
        },
        key,
    )
}

fn sort(
    m: &mut Machine,
    args: &[Cell],
    order: Order,
    key: impl Fn(&Heap, Cell) -> Result<Cell>,
) -> Outcome {
    let mut items = m.heap.expect_list(args[0])?;
    let is_own_key = |&item: &Cell| item.tag() == Tag::Int && key(&m.heap, item).is_ok();
    if items.iter().all(is_own_key) {
        items.sort_unstable_by_key(|item| item.bits() as i64);
        if order.distinct {
            items.dedup();
        }
        if order.descending {
            items.reverse();
        }
    } else {
        let mut entries = Vec::with_capacity(items.len());
        for item in items.drain(..) {
            entries.push(Entry::new(key(&m.heap, item)?, item));
        }
        sort_entries(m, &mut entries, order)?;
        items.extend(entries.iter().map(|entry| entry.item));
    }
    let sorted = m.heap.list(&items);
    Ok(m.unify(args[1], sorted))
}

/// The items that are not identical to an earlier one, in their order.
pub fn first_occurrences(m: &mut Machine, items: &[Cell]) -> Result<Vec<Cell>> {
    let numbered = items.iter().zip(0..);
    let mut entries = numbered
        .map(|(&item, at)| Entry::new(item, Cell::count(at)))
        .collect();
    sort_entries(m, &mut entries, Order::SET)?;
    entries.sort_unstable_by_key(|entry| entry.item.small_value());
    Ok(entries.iter().map(|entry| entry.key).collect())
}

fn sort_entries(m: &mut Machine, entries: &mut Vec<Entry>, order: Order) -> Result<()> {
    // Reversing before and after an ascending sort keeps equal keys in their order.
    if order.descending {
        entries.reverse();
    }
    sort_by_part(m, entries, &mut Vec::new(), MAX_PARTS)?;
    if order.descending {
        entries.reverse();
    }
    if order.distinct {
        entries.dedup_by(|later, first| m.heap.identical(later.key, first.key));
    }
    Ok(())
}

/// Sorts entries whose keys are the same before the subterm that `path` leads to.
fn sort_by_part(
    m: &mut Machine,
    entries: &mut [Entry],
    path: &mut Vec<usize>,
    parts_left: usize,
) -> Result<()> {
    if entries.len() <= SHORT || parts_left == 0 {
        return merge_sort(m, entries);
    }
    let heap = &m.heap;
    let part = |entry: &Entry| {
        let descend = |term, &at| heap.arg(heap.compound_at(term), at);
        path.iter().fold(entry.key, descend)
    };
    let first = part(&entries[0]);
    let functor = |term| heap.as_compound(term).map(|compound| compound.functor);
    if let Some(shared) = functor(first).filter(|shared| shared.arity() > 0)
        && entries.iter().all(|e| functor(part(e)) == Some(shared))
    {
        path.push(0);
        return sort_by_part(m, entries, path, parts_left - 1);
    }
    let kind = |term: Cell| (term.tag(), heap.box_kind(term));
    for at in 0..entries.len() {
        let term = part(&entries[at]);
        match rank(heap, term).filter(|_| kind(term) == kind(first)) {
            Some(rank) => entries[at].rank = rank,
            None => return merge_sort(m, entries),
        }
    }
    entries.sort_by_key(|entry| entry.rank);
    // Equal ranks of integers mean equal parts, so the next argument decides.
    let next = (first.tag() == Tag::Int).then(|| following(heap, entries[0].key, path));
    for run in entries.chunk_by_mut(|a, b| a.rank == b.rank) {
        match &next {
            Some(None) => {}
            Some(Some(path)) if run.len() > SHORT => {
                sort_by_part(m, run, &mut path.clone(), parts_left - 1)?;
            }
            _ => merge_sort(m, run)?,
        }
    }
    Ok(())
}

/// The path to the subterm of `key` that the standard order looks at after the one at `path`.
fn following(heap: &Heap, key: Cell, path: &[usize]) -> Option<Vec<usize>> {
    let (mut term, mut next) = (key, None);
    for (depth, &at) in path.iter().enumerate() {
        let compound = heap.compound_at(term);
        if at + 1 < compound.arity() {
            next = Some([&path[..depth], &[at + 1]].concat());
        }
        term = heap.arg(compound, at);
    }
    next
}

/// An integer that does not decrease along the standard order of the terms of one kind.
#[inline]
fn rank(heap: &Heap, term: Cell) -> Option<i64> {
    if let Some(value) = term.as_small() {
        return Some(value);
    }
    if let Some(value) = heap.as_float(term) {
        let bits = value.to_bits() as i64;
        return (!value.is_nan()).then_some(if bits < 0 { bits ^ i64::MAX } else { bits });
    }
    let text = match term.as_atom() {
        Some(atom!("[]")) => "",
        Some(name) => heap.atoms.name(name),
        None if term.tag() == Tag::Boxed => heap.as_string(term)?,
        None => return None,
    };
    let mut start = [0; 8];
    start
        .iter_mut()
        .zip(text.bytes())
        .for_each(|(to, byte)| *to = byte);
    Some(i64::from_be_bytes(start) ^ i64::MIN)
}

fn merge_sort(m: &mut Machine, entries: &mut [Entry]) -> Result<()> {
    let after =
        |m: &Machine, a: &Entry, b: &Entry| m.heap.compare(a.key, b.key) == Ordering::Greater;
    for run in entries.chunks_mut(SHORT) {
        for end in 1..run.len() {
            let mut at = end;
            while at > 0 && after(m, &run[at - 1], &run[at]) {
                run.swap(at - 1, at);
                at -= 1;
            }
        }
    }
    let (mut width, mut left) = (SHORT, Vec::new());
    while width < entries.len() {
        m.poll()?;
        for run in entries.chunks_mut(2 * width) {
            if run.len() <= width || !after(m, &run[width - 1], &run[width]) {
                continue;
            }
            left.clear();
            left.extend_from_slice(&run[..width]);
            let mut right = width;
            for (taken, entry) in left.iter().enumerate() {
                while right < run.len() && after(m, entry, &run[right]) {
                    run[taken + right - width] = run[right];
                    right += 1;
                }
                run[taken + right - width] = *entry;
            }
        }
        width *= 2;
    }
    Ok(())
}
