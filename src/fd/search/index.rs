//! Selection among many variables in time that follows what changed, not how many there are.
//!
//! The variables are grouped in blocks, and a tournament tree holds the best of each. The store's
//! undo log says which variables changed on the way down, since a mark follows every selection. A
//! log of our own says which blocks were looked at below a node, and so are stale on coming back.

use super::select::Criterion;
use crate::fd::{Store, Var};

const BLOCK: usize = 16;
const ABSENT: u32 = u32::MAX;

/// A key and a position; the least wins.
type Entry = ((i64, i64), u32);
const ALL_FIXED: Entry = ((i64::MAX, i64::MAX), ABSENT);

/// The lengths of the two logs at a node. Zero stands for the start of the search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Seen {
    changes: u32,
    refreshes: u32,
}

pub struct Index {
    /// The block in which each variable from `first_var` on first occurs.
    block_of: Vec<u32>,
    first_var: usize,
    /// Node `i` is the better of nodes `2i` and `2i + 1`; the second half are the blocks.
    tree: Vec<Entry>,
    /// The length of the store's log when the search began.
    first_change: u32,
    refreshed: Vec<u32>,
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

impl Index {
    pub fn new(store: &Store, vars: &[Var]) -> Index {
        let numbers = || vars.iter().map(|x| x.index());
        let first_var = numbers().min().unwrap_or(0);
        let mut block_of = vec![ABSENT; numbers().max().unwrap_or(0) + 1 - first_var];
        for (position, number) in numbers().enumerate().rev() {
            block_of[number - first_var] = (position / BLOCK) as u32;
        }
        let blocks = vars.len().div_ceil(BLOCK);
        Index {
            block_of,
            first_var,
            tree: vec![ALL_FIXED; 2 * blocks],
            first_change: store.extent_log.len() as u32,
            refreshed: Vec::new(),
            stale: Vec::new(),
            is_stale: vec![false; blocks],
        }
    }

    /// The position of the best variable that is not fixed.
    pub fn best(
        &mut self,
        store: &Store,
        vars: &[Var],
        criterion: Criterion,
        seen: &mut Seen,
    ) -> Option<usize> {
        let kept = seen.refreshes as usize;
        if kept == 0 {
            self.refreshed.clear();
            (0..self.is_stale.len()).for_each(|block| self.spoil(block as u32));
        }
        for saved in &store.extent_log[seen.changes.max(self.first_change) as usize..] {
            self.spoil(self.block(saved.var));
        }
        let changed = self.stale.len();
        for at in kept..self.refreshed.len() {
            self.spoil(self.refreshed[at]);
        }
        self.refreshed.truncate(kept);
        self.refreshed.extend(&self.stale[..changed]);
        while let Some(block) = self.stale.pop() {
            self.refresh(store, vars, criterion, block as usize);
        }
        *seen = Seen {
            changes: store.extent_log.len() as u32,
            refreshes: self.refreshed.len() as u32,
        };
        let (_, position) = self.tree[1];
        (position != ABSENT).then_some(position as usize)
    }

    #[inline]
    fn block(&self, x: Var) -> u32 {
        let slot = self.block_of.get(x.index().wrapping_sub(self.first_var));
        slot.copied().unwrap_or(ABSENT)
    }

    #[inline]
    fn spoil(&mut self, block: u32) {
        if let Some(is_stale @ false) = self.is_stale.get_mut(block as usize) {
            *is_stale = true;
            self.stale.push(block);
        }
    }

    fn refresh(&mut self, store: &Store, vars: &[Var], criterion: Criterion, block: usize) {
        self.is_stale[block] = false;
        let mut best = (block * BLOCK..vars.len().min((block + 1) * BLOCK))
            .map(|position| (vars[position], position as u32))
            .filter(|&(x, _)| !store.is_fixed(x) && self.block(x) == block as u32)
            .map(|(x, position)| (criterion.key::<i64>(store, x), position))
            .fold(ALL_FIXED, Entry::min);
        let mut node = self.is_stale.len() + block;
        while node > 0 && self.tree[node] != best {
            self.tree[node] = best;
            best = best.min(self.tree[node ^ 1]);
            node /= 2;
        }
    }
}
