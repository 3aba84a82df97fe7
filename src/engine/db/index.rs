//! Chains of clauses, and the hash indexes that split a predicate into short ones.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::End;
use super::key::{Key, Shape};
use crate::engine::code::Clause;

#[derive(Clone)]
pub struct Entry {
    /// The key of the first argument.
    pub key: Key,
    pub clause: Rc<Clause>,
}

/// Clauses sorted by `order`, erased ones included until nothing can see them.
#[derive(Clone, Default)]
pub struct Chain {
    entries: SmallVec<[Entry; 1]>,
    /// What lies before this position is room to grow at the front.
    start: usize,
}

impl Chain {
    #[inline(always)]
    pub fn entries(&self) -> &[Entry] {
        &self.entries[self.start..]
    }

    pub fn add(&mut self, entry: Entry, end: End) {
        if end == End::Back || self.entries.is_empty() {
            return self.entries.push(entry);
        }
        if self.start == 0 {
            self.start = self.entries.len();
            let room = std::iter::repeat_n(entry.clone(), self.start);
            self.entries.insert_many(0, room);
        }
        self.start -= 1;
        self.entries[self.start] = entry;
    }

    /// Drops garbage from both ends, which is where stacks and queues leave it.
    pub fn trim(&mut self, is_garbage: impl Fn(&Clause) -> bool) {
        while self.entries().last().is_some_and(|e| is_garbage(&e.clause)) {
            self.entries.pop();
        }
        while self
            .entries()
            .first()
            .is_some_and(|e| is_garbage(&e.clause))
        {
            self.start += 1;
        }
    }

    pub fn compact(&mut self, is_garbage: impl Fn(&Clause) -> bool) {
        self.entries.drain(..std::mem::take(&mut self.start));
        self.entries.retain(|entry| !is_garbage(&entry.clause));
        if self.entries.capacity() > 4 * self.entries.len() + 32 {
            self.entries.shrink_to_fit();
        }
    }
}

/// A clause with a variable where the index looks goes into every chain. An index is given up when
/// there are more than a few of those, and their copies would also number more than `MAX_COPIES`.
const FEW_UNKEYED: usize = 12;
const MAX_COPIES: usize = 1 << 21;

pub struct Index {
    pub shape: Shape,
    /// `None` once there were too many unkeyed clauses.
    chains: Option<FxHashMap<u64, Chain>>,
    unkeyed: Chain,
}

impl Index {
    pub fn new(shape: Shape, all: &Chain) -> Index {
        let mut index = Index {
            shape,
            chains: Some(FxHashMap::default()),
            unkeyed: Chain::default(),
        };
        all.entries()
            .iter()
            .for_each(|entry| index.add(entry, End::Back));
        index
    }

    fn hash(&self, clause: &Clause) -> Option<u64> {
        self.shape.hash(&clause.cells[..], &clause.cells)
    }

    #[inline]
    pub fn chain(&self, hash: u64) -> Option<&Chain> {
        Some(self.chains.as_ref()?.get(&hash).unwrap_or(&self.unkeyed))
    }

    pub fn add(&mut self, entry: &Entry, end: End) {
        let hash = self.hash(&entry.clause);
        let Some(chains) = &mut self.chains else {
            return;
        };
        let unkeyed = self.unkeyed.entries().len();
        if unkeyed > FEW_UNKEYED && unkeyed * chains.len() > MAX_COPIES {
            (self.chains, self.unkeyed) = (None, Chain::default());
        } else if let Some(hash) = hash {
            let chain = chains.entry(hash).or_insert_with(|| self.unkeyed.clone());
            chain.add(entry.clone(), end);
        } else {
            let all = chains.values_mut().chain([&mut self.unkeyed]);
            all.for_each(|chain| chain.add(entry.clone(), end));
        }
    }

    pub fn trim(&mut self, erased: &Clause, is_garbage: impl Fn(&Clause) -> bool) {
        let hash = self.hash(erased);
        if let Some(chain) = hash.and_then(|hash| self.chains.as_mut()?.get_mut(&hash)) {
            chain.trim(is_garbage);
        }
    }
}
