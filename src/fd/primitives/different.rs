//! Constraints that act only when a variable is fixed: `x \= y + c`, `abs(x - y) \= c` and
//! `all_different`.
//!
//! The disequalities between one pair of variables are folded into one mask of forbidden offsets,
//! so fixing a queen prunes each other queen with a single word operation.

use std::mem::take;

use super::hall::{self, Pacing};
use super::{Primitive, Rank, renames, short};
use crate::fd::number::Number;
use crate::fd::watch::{NONE, event, push_sparingly};
use crate::fd::{Cost, Fail, Int, Pruned, Shape, Store, Var, Word};

/// How many of a variable's newest exclusions are searched for one to fold into.
const FOLD_REACH: usize = 64;

/// When the owner is fixed to `v`, `other` loses `v + offset + i` for each bit `i` of `mask`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Exclusion {
    other: Var,
    offset: i32,
    mask: u64,
}

/// `x \= y + c`, and if `both_ways` also `x \= y - c`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct NotEqual {
    pub x: Var,
    pub y: Var,
    pub c: i32,
    pub both_ways: bool,
}

impl NotEqual {
    /// Each `(owner, other, offset)` such that `other \= owner + offset`.
    fn exclusions(self) -> impl DoubleEndedIterator<Item = (Var, Var, i32)> {
        let NotEqual { x, y, c, both_ways } = self;
        [(y, x, c), (x, y, -c), (y, x, -c), (x, y, c)]
            .into_iter()
            .take(if both_ways { 4 } else { 2 })
    }
}

impl Primitive for NotEqual {
    const RANK: Rank = Rank::WaitsForValue;
    renames!(x, y);

    fn attach(self, store: &mut Store) {
        store.enrol(self.x, event::FIXED);
        store.enrol(self.y, event::FIXED);
        for (owner, other, offset) in self.exclusions() {
            let list = &mut store.links[owner.index()].exclusions;
            let newest = list
                .iter_mut()
                .rev()
                .take(FOLD_REACH)
                .find(|exclusion| exclusion.other == other);
            match newest.map(|exclusion| {
                (
                    1u64.checked_shl(offset.wrapping_sub(exclusion.offset) as u32),
                    exclusion,
                )
            }) {
                Some((Some(bit), exclusion)) if exclusion.mask & bit == 0 => exclusion.mask |= bit,
                _ => push_sparingly(
                    list,
                    Exclusion {
                        other,
                        offset: offset - 32,
                        mask: 1 << 32,
                    },
                ),
            }
        }
    }

    fn detach(self, store: &mut Store) {
        for (owner, other, offset) in self.exclusions().rev() {
            let list = &mut store.links[owner.index()].exclusions;
            if let Some(exclusion) = list.iter_mut().rfind(|exclusion| exclusion.other == other) {
                exclusion.mask &= !(1 << (offset - exclusion.offset));
                if exclusion.mask == 0 {
                    list.pop();
                }
            }
        }
    }

    #[inline]
    fn run(self, store: &mut Store) -> Pruned {
        for (owner, other, offset) in self.exclusions() {
            if let Some(value) = store.value(owner) {
                store.remove(other, value + i64::from(offset))?;
            } else if store.is_fixed(owner) {
                store.remove_exact(other, &store.exact_min(owner).plus(offset.into()))?;
            }
        }
        Ok(())
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        let NotEqual { x, y, c, both_ways } = self;
        let may_clash = |(owner, other, offset): (Var, Var, i32)| {
            !store
                .domain(owner)
                .shifted(&i64::from(offset).into())
                .intersection(&store.domain(other))
                .is_empty()
        };
        if self.exclusions().any(may_clash) {
            let c = i64::from(c);
            goals.push(match c {
                _ if both_ways => {
                    Shape::binary(Shape::term("abs", [Shape::binary(x, "-", y)]), "#\\=", c)
                }
                0 => Shape::binary(x, "#\\=", y),
                1.. => Shape::binary(x, "#\\=", Shape::binary(y, "+", c)),
                _ => Shape::binary(y, "#\\=", Shape::binary(x, "+", -c)),
            });
        }
    }

    fn post_again(self, store: &mut Store) -> Pruned {
        match self {
            NotEqual { x, y, c: 0, .. } if x == y => Err(Fail),
            NotEqual { x, y, .. } if x == y => Ok(()),
            NotEqual { x, y, .. } if store.is_fixed(x) || store.is_fixed(y) => self.run(store),
            _ => store.post_primitive(self),
        }
    }
}

impl Store {
    /// Posts `abs(x - y) \= distance`, or returns `None` if the distance is not one this form takes.
    pub fn post_distance_not(&mut self, x: Var, y: Var, distance: &Int) -> Option<Pruned> {
        short(distance).filter(|&c| c >= 0).map(|c| {
            NotEqual {
                x,
                y,
                c,
                both_ways: c != 0,
            }
            .post_again(self)
        })
    }

    /// Applies the disequalities of a variable that has just been fixed.
    #[inline(never)]
    pub(in crate::fd) fn apply_exclusions(&mut self, x: Var) -> Pruned {
        self.queue.cause = NONE;
        self.statistics.propagations += 1;
        let exclusions = take(&mut self.links[x.index()].exclusions);
        let clash = match self.value(x) {
            Some(value) => exclusions
                .chunks(64)
                .find_map(|chunk| self.exclude(value, chunk)),
            None => exclusions
                .iter()
                .find(|exclusion| self.exclude_big(x, exclusion).is_err())
                .map(|exclusion| exclusion.other),
        };
        std::mem::forget(std::mem::replace(
            &mut self.links[x.index()].exclusions,
            exclusions,
        ));
        let Some(other) = clash else { return Ok(()) };
        self.queue.clash = Some([x, other]);
        Err(Fail)
    }

    /// Applies up to 64 exclusions for `value`, and returns a variable that has nothing left.
    /// Which of them bite is unpredictable, so that is found first, without branching.
    #[inline(always)]
    fn exclude(&mut self, value: i64, exclusions: &[Exclusion]) -> Option<Var> {
        let (mut biting, extents) = (0u64, &self.extents[..]);
        for exclusion in exclusions.iter().rev() {
            let extent = &extents[exclusion.other.index()];
            // Rotating may show a bite where there is none, which the second pass sees through.
            let mask = exclusion
                .mask
                .rotate_left((value + i64::from(exclusion.offset) - extent.min) as u32);
            biting = 2 * biting + u64::from((mask & extent.bits != 0) | !extent.is_narrow());
        }
        while biting != 0 {
            let Exclusion {
                other,
                offset,
                mask,
            } = exclusions[biting.trailing_zeros() as usize];
            if self
                .remove_bits(other, value + i64::from(offset), mask)
                .is_err()
            {
                return Some(other);
            }
            biting &= biting - 1;
        }
        None
    }

    #[cold]
    fn exclude_big(&mut self, x: Var, exclusion: &Exclusion) -> Pruned {
        let start = self.exact_min(x).plus(exclusion.offset.into());
        (0..64)
            .filter(|bit| exclusion.mask >> bit & 1 == 1)
            .try_for_each(|bit| self.remove_exact(exclusion.other, &start.plus(bit)))
    }

    /// Posts that `vars` are pairwise different, removing each value as it is taken.
    pub fn post_all_different(&mut self, vars: &[Var]) -> Pruned {
        let all = AllDifferent::new(self, vars);
        self.post_primitive(all)
    }
}

/// `Store::scopes` holds from `start` its `len` variables as given, and then a sparse set of those
/// whose value has yet to be removed from the others. The word `open` is that set's size.
#[derive(Clone, Copy)]
pub(in crate::fd) struct AllDifferent {
    start: u32,
    len: u32,
    open: Word,
}

impl AllDifferent {
    pub(super) fn new(store: &mut Store, vars: &[Var]) -> AllDifferent {
        let start = store.scopes.len();
        store.scopes.extend_from_slice(vars);
        store
            .scopes
            .extend(vars.iter().filter(|x| store.extents[x.index()].size != 1));
        let open = &mut store.scopes[start + vars.len()..];
        open.sort_unstable();
        let count = open.len() as u64;
        let all = AllDifferent {
            start: start as u32,
            len: vars.len() as u32,
            open: store.new_words(1 + Pacing::WORDS, 0),
        };
        store.set_word(all.open, count);
        all.pacing().start(store);
        all
    }

    fn pacing(self) -> Pacing {
        Pacing(self.open.at(1))
    }

    /// Looks for Hall intervals, once everything cheaper is stable.
    #[inline(never)]
    pub fn run_scheduled(self, store: &mut Store) -> Pruned {
        store.hear_own_changes();
        let open = self.open_range(store);
        let scopes = take(&mut store.scopes);
        let result = hall::prune(store, &scopes[open]);
        store.scopes = scopes;
        self.pacing().record(store, result.is_err());

        result
    }

    pub fn vars(self, store: &Store) -> &[Var] {
        &store.scopes[self.start as usize..][..self.len as usize]
    }

    #[inline(always)]
    fn open_range(self, store: &Store) -> std::ops::Range<usize> {
        let first = (self.start + self.len) as usize;
        first..first + store.word(self.open) as usize
    }

    /// Removes the value of the fixed `x` from the open variables, among which it is not.
    #[inline(always)]
    fn spread(self, store: &mut Store, x: Var) -> Pruned {
        let open = self.open_range(store);
        let scopes = take(&mut store.scopes);
        let result = match store.value(x) {
            Some(value) => scopes[open]
                .chunks(64)
                .try_for_each(|vars| store.remove_from_each(vars, value)),
            None => scopes[open]
                .iter()
                .try_for_each(|&y| store.remove_exact(y, &store.exact_min(x))),
        };
        std::mem::forget(std::mem::replace(&mut store.scopes, scopes));
        result
    }
}

impl Primitive for AllDifferent {
    const RANK: Rank = Rank::WaitsForValue;

    fn attach(self, store: &mut Store) {
        for at in self.open_range(store) {
            store.watch(store.scopes[at], event::FIXED);
        }
    }

    fn detach(self, store: &mut Store) {
        store.scopes.truncate(self.start as usize);
    }

    /// Deals with the variables that were fixed from the start.
    fn run(self, store: &mut Store) -> Pruned {
        store.hear_own_changes();
        let mut fixed: smallvec::SmallVec<[Var; 16]> = self
            .vars(store)
            .iter()
            .copied()
            .filter(|&x| store.is_fixed(x))
            .collect();
        fixed.sort_unstable_by_key(|&x| store.exact_min(x));
        let repeats = store.scopes[self.open_range(store)]
            .windows(2)
            .any(|pair| pair[0] == pair[1]);
        if repeats
            || fixed
                .windows(2)
                .any(|pair| store.exact_min(pair[0]) == store.exact_min(pair[1]))
        {
            return Err(Fail);
        }
        fixed.into_iter().try_for_each(|x| self.spread(store, x))
    }

    #[inline(never)]
    fn wake(self, store: &mut Store, x: Var, _: u8) -> Pruned {
        store.hear_own_changes();
        let range = self.open_range(store);
        let open = &mut store.scopes[range];
        let Some(at) = open.iter().position(|&y| y == x) else {
            return Ok(());
        };
        let last = open.len() - 1;
        open.swap(at, last);
        store.set_word(self.open, last as u64);
        let constraint = store.queue.running;
        if store.queue.prunes_freely
            && last > 2
            && !store.slots[constraint as usize].queued
            && self.pacing().is_due(store)
        {
            store.schedule(constraint, Cost::Linear);
        }
        self.spread(store, x)
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        goals.push(Shape::term(
            "all_different",
            [Shape::list(self.vars(store))],
        ));
    }
}
