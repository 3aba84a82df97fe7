//! The clauses of one predicate, and cursors over them that keep the logical update view.
//!
//! A cursor holds no pointer: it names a chain, and a clause by its order, and finds both again
//! after any change. An erased clause stays in its chains while a cursor may still see it.

use std::rc::Rc;

use super::candidate::Candidate;
use super::index::{Chain, Entry, Index};
use super::key::{Key, Shape, key_of_pattern, key_of_term};
use super::{Database, PredId};
use crate::engine::choice::Choice;
use crate::engine::code::{Clause, ClauseRef};
use crate::engine::liveness::ones;
use crate::term::{Cell, Heap};

/// Up to this many clauses, a scan beats hashing.
const SHORT: usize = 8;
const MAX_INDEXES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

#[derive(Clone, Copy)]
pub struct Cursor {
    pub pred: PredId,
    /// Where the clause was last seen in its chain.
    position: u32,
    /// The order of the next clause to try, or less.
    order: i64,
    pub generation: u64,
    hash: u64,
    index: Option<u8>,
}

impl Cursor {
    /// At `position` among all the clauses.
    #[inline(always)]
    pub fn at(pred: PredId, position: usize, order: i64, generation: u64) -> Cursor {
        Cursor {
            pred,
            position: position as u32,
            order,
            generation,
            hash: 0,
            index: None,
        }
    }

    pub fn step_past(&mut self, clause: &Clause) {
        self.order = clause.order + 1;
    }

    /// Moves to the first clause from `start` on that it can see and that may match `args`.
    #[inline(always)]
    fn seek(
        &mut self,
        entries: &[Entry],
        start: usize,
        key: Key,
        may_match: impl Fn(&Clause) -> bool,
    ) -> Option<ClauseRef> {
        for (position, entry) in entries.iter().enumerate().skip(start) {
            let clause = &*entry.clause;
            if entry.key.admits(key) && clause.is_visible(self.generation) && may_match(clause) {
                (self.position, self.order) = (position as u32, clause.order);
                return Some(ClauseRef::new(clause));
            }
        }
        None
    }
}

/// Compares the keys of the arguments after the first.
#[inline(always)]
pub fn may_match(clause: &Clause, heap: &Heap, arg: impl Fn(usize) -> Cell) -> bool {
    for at in ones(clause.selective.into()) {
        let key = key_of_term(heap, heap.deref(arg(at)));
        if key != Key::ANY && key != key_of_pattern(&clause.cells, clause.cells[at]) {
            return false;
        }
    }
    true
}

/// The generations of the oldest and newest cursors that may be open on a predicate.
pub type Readers = Option<(u64, u64)>;

#[derive(Default)]
pub struct ClauseSet {
    all: Chain,
    /// A copy of `all` while that is short and has no erased clause; else empty.
    short: Vec<Candidate>,
    indexes: Vec<Index>,
    live: usize,
    /// Erased clauses that some chain still holds.
    erased: usize,
    /// How many of those the last compaction had to keep, and for which oldest reader.
    kept: (usize, u64),
    /// The position of the oldest choice point with a cursor, if that is still what stands there.
    oldest_choice: usize,
    newest_reader: u64,
}

impl ClauseSet {
    pub fn live(&self) -> usize {
        self.live
    }

    /// The live clauses, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Clause> {
        self.all().map(|clause| &**clause).filter(|c| c.is_alive())
    }

    pub(super) fn all(&self) -> impl DoubleEndedIterator<Item = &Rc<Clause>> {
        self.all.entries().iter().map(|entry| &entry.clause)
    }

    /// All the clauses, if a scan of their first keys is the best way to choose among them.
    #[inline(always)]
    pub(in crate::engine) fn short_list(&self) -> &[Candidate] {
        &self.short
    }

    /// Where the cursor's clause is in the short list, if it is still where it was.
    #[inline(always)]
    pub(in crate::engine) fn short_position(&self, cursor: &Cursor) -> Option<usize> {
        let position = cursor.position as usize;
        (self.short.get(position)?.clause.order == cursor.order).then_some(position)
    }

    fn position_of(entries: &[Entry], order: i64) -> usize {
        match entries.first() {
            Some(first) if first.clause.order >= order => 0,
            _ => entries.partition_point(|entry| entry.clause.order < order),
        }
    }

    fn find_shared(&self, order: i64) -> Option<&Rc<Clause>> {
        let entries = self.all.entries();
        let clause = &entries.get(ClauseSet::position_of(entries, order))?.clause;
        (clause.order == order && clause.is_alive()).then_some(clause)
    }

    pub fn find(&self, order: i64) -> Option<&Clause> {
        self.find_shared(order).map(|clause| &**clause)
    }

    fn refresh_short_list(&mut self) {
        self.short.clear();
        if self.live <= SHORT && self.all.entries().len() == self.live {
            Candidate::list(self.all.entries(), &mut self.short);
        }
    }

    pub(super) fn add(&mut self, clause: Rc<Clause>, arity: usize, end: End) {
        let key = match arity {
            0 => Key::ANY,
            _ => key_of_pattern(&clause.cells, clause.cells[0]),
        };
        let entry = Entry { key, clause };
        self.indexes
            .iter_mut()
            .for_each(|index| index.add(&entry, end));
        self.all.add(entry, end);
        self.live += 1;
        self.refresh_short_list();
    }

    pub(super) fn readers(&self, id: PredId, choices: &[Choice]) -> Readers {
        let oldest = choices.get(self.oldest_choice)?.cursor()?;
        (oldest.pred == id).then_some((oldest.generation, self.newest_reader))
    }

    pub(super) fn erase(&mut self, order: i64, now: u64, readers: Readers) -> Option<Rc<Clause>> {
        let clause = self.find_shared(order)?.clone();
        clause.died.set(now);
        self.live -= 1;
        self.erased += 1;
        let is_garbage = |clause: &Clause| {
            let unseen = |(oldest, newest)| clause.died.get() <= oldest || clause.born > newest;
            !clause.is_alive() && readers.is_none_or(unseen)
        };
        let oldest = readers.map_or(0, |(oldest, _)| oldest);
        let pinned = if self.kept.1 == oldest {
            self.kept.0
        } else {
            0
        };
        if self.erased > self.live + SHORT + 2 * pinned {
            self.all.compact(is_garbage);
            for index in &mut self.indexes {
                *index = Index::new(index.shape, &self.all);
            }
            self.erased = self.all.entries().len() - self.live;
            self.kept = (self.erased, oldest);
        } else {
            self.all.trim(is_garbage);
            self.indexes
                .iter_mut()
                .for_each(|index| index.trim(&clause, is_garbage));
        }
        self.refresh_short_list();
        Some(clause)
    }

    #[inline(always)]
    fn chain(&self, cursor: &Cursor) -> &[Entry] {
        let indexed = cursor
            .index
            .and_then(|at| self.indexes[usize::from(at)].chain(cursor.hash));
        indexed.unwrap_or(&self.all).entries()
    }

    /// Points the cursor at the index of `shape` if its chain is shorter than `best`.
    fn consider(&mut self, shape: Shape, hash: Option<u64>, cursor: &mut Cursor, best: &mut usize) {
        let known = self.indexes.iter().position(|index| index.shape == shape);
        let (Some(hash), at @ ..MAX_INDEXES) = (hash, known.unwrap_or(self.indexes.len())) else {
            return;
        };
        if known.is_none() {
            self.indexes.push(Index::new(shape, &self.all));
        }
        if let Some(chain) = self.indexes[at].chain(hash)
            && chain.entries().len() < *best
        {
            (cursor.index, cursor.hash, *best) = (Some(at as u8), hash, chain.entries().len());
        }
    }

    /// Tries the first bound argument, then all of them together, then each with what is bound
    /// inside it, until one leaves few enough clauses.
    fn choose_index(&mut self, cursor: &mut Cursor, heap: &Heap, args: &[Cell]) {
        let mut best = self.all.entries().len();
        let mut enough = |used: u32, deep: u32, inner: u32| {
            let shape = Shape {
                args: used,
                deep,
                inner,
            };
            if used != 0 {
                self.consider(shape, shape.hash(heap, args), cursor, &mut best);
            }
            best <= SHORT
        };
        let bound = bound_among(heap, args);
        if enough(bound & bound.wrapping_neg(), 0, 0) {
            return;
        }
        let compounds =
            || ones(bound.into()).filter_map(|at| Some((1 << at, heap.as_compound(args[at])?)));
        let is_ground = |&bit: &u32| {
            Shape {
                args: bit,
                deep: bit,
                inner: 0,
            }
            .hash(heap, args)
            .is_some()
        };
        let deep: u32 = compounds().map(|(bit, _)| bit).filter(is_ground).sum();
        let _ = enough(bound, deep, 0)
            || enough(bound, 0, 0)
            || ones(bound.into()).any(|at| enough(1 << at, deep & 1 << at, 0))
            || compounds().any(|(bit, arg)| {
                enough(
                    bit,
                    0,
                    bound_among(heap, heap.slice(arg.first, arg.arity())),
                )
            });
    }
}

/// A bit for each of the first 32 terms that is not a variable.
fn bound_among(heap: &Heap, terms: &[Cell]) -> u32 {
    let terms = terms.iter().take(32).enumerate();
    terms
        .map(|(at, &term)| u32::from(!heap.deref(term).is_var()) << at)
        .sum()
}

impl Database {
    /// A cursor before the first clause for a call with these arguments.
    #[inline]
    pub(in crate::engine) fn open_cursor(
        &mut self,
        id: PredId,
        heap: &Heap,
        args: &[Cell],
    ) -> Cursor {
        let mut cursor = Cursor::at(id, 0, i64::MIN, self.generation);
        let clauses = &mut self[id].clauses;
        if clauses.all.entries().len() > SHORT {
            clauses.choose_index(&mut cursor, heap, args);
        }
        cursor
    }

    /// The first candidate at or after the cursor, whatever has changed since it was made.
    #[inline(always)]
    pub(in crate::engine) fn resume(
        &self,
        cursor: &mut Cursor,
        key: Key,
        heap: &Heap,
        args: &[Cell],
    ) -> Option<ClauseRef> {
        let entries = self[cursor.pred].clauses.chain(cursor);
        match entries.get(cursor.position as usize) {
            Some(entry) if entry.clause.order == cursor.order => {
                Some(ClauseRef::new(&entry.clause))
            }
            _ => {
                let start = ClauseSet::position_of(entries, cursor.order);
                cursor.seek(entries, start, key, |clause| {
                    may_match(clause, heap, |at| args[at])
                })
            }
        }
    }

    /// The candidate after the one that the cursor has just found.
    #[inline(always)]
    pub(in crate::engine) fn advance(
        &self,
        cursor: &mut Cursor,
        key: Key,
        heap: &Heap,
        args: &[Cell],
    ) -> Option<ClauseRef> {
        let entries = self[cursor.pred].clauses.chain(cursor);
        let start = cursor.position as usize + 1;
        cursor.seek(entries, start, key, |clause| {
            may_match(clause, heap, |at| args[at])
        })
    }

    /// Records that a choice point with this cursor is about to go on top of `choices`.
    pub(in crate::engine) fn note_cursor(&mut self, cursor: &Cursor, choices: &[Choice]) {
        let clauses = &mut self[cursor.pred].clauses;
        if clauses.readers(cursor.pred, choices).is_none() {
            (clauses.oldest_choice, clauses.newest_reader) = (choices.len(), 0);
        }
        clauses.newest_reader = clauses.newest_reader.max(cursor.generation);
    }
}
