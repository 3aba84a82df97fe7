//! Shrinking a domain by exact bounds and sets, and choosing the form in which the result is kept.
//! What fits a word goes on to `prune`; the rest is done on range lists.

use super::extent::{Extent, Layout, bits_through};
use super::watch::event;
use super::{Domain, Fail, Int, LIMIT, NEG_INF, POS_INF, Pruned, Store, Var};

/// A domain with holes is a bitset if it spans at most this many values...
pub(super) const BITSET_SPAN: i64 = 4096;
/// ...or this many for each of its ranges, which bounds the length of a range list.
const BITSET_SPAN_PER_RANGE: i64 = 1024;

impl Store {
    /// Keeps only the values in `allowed`.
    pub fn intersect(&mut self, x: Var, allowed: &Domain) -> Pruned {
        match allowed.ranges() {
            [(low, high)] => self.set_exact_bounds(x, low, high),
            _ => self.replace_domain(x, allowed, event::HOLE | event::SCATTER),
        }
    }

    /// Keeps `min..=max`, for bounds of any size.
    #[inline]
    pub fn set_exact_bounds(&mut self, x: Var, min: &Int, max: &Int) -> Pruned {
        match (inline_bound(min), inline_bound(max)) {
            (Some(min), Some(max)) if min != POS_INF && max != NEG_INF => {
                self.set_bounds(x, min, max)
            }
            _ => self.replace_domain(x, &Domain::range(min.clone(), max.clone()), 0),
        }
    }

    pub fn set_exact_min(&mut self, x: Var, bound: &Int) -> Pruned {
        self.set_exact_bounds(x, bound, &Int::PosInf)
    }

    pub fn set_exact_max(&mut self, x: Var, bound: &Int) -> Pruned {
        self.set_exact_bounds(x, &Int::NegInf, bound)
    }

    pub fn fix_exact(&mut self, x: Var, value: &Int) -> Pruned {
        match value {
            Int::Small(value) => self.fix(x, *value),
            _ => self.set_exact_bounds(x, value, value),
        }
    }

    pub fn remove_exact(&mut self, x: Var, value: &Int) -> Pruned {
        match value {
            Int::Small(value) => self.remove(x, *value),
            _ => self.intersect(x, &Domain::single(value.clone()).complement()),
        }
    }

    /// The general case: intersects as range lists, and picks a form for the result.
    pub(super) fn replace_domain(&mut self, x: Var, allowed: &Domain, holes: u8) -> Pruned {
        let old = self.domain(x);
        let new = old.intersection(allowed);
        if new.is_empty() {
            return Err(Fail);
        }
        if new != old {
            // The record's bounds do not show a move among big values.
            let moved = (u8::from(new.min() != old.min()) * event::MIN)
                | (u8::from(new.max() != old.max()) * event::MAX);
            let reusable = self
                .extent(x)
                .range_list()
                .filter(|&index| index >= self.level.range_lists as usize);
            let extent = self.extent_for(new, reusable);
            self.commit(x, extent, holes | moved);
        }
        Ok(())
    }

    /// The record for a domain that is not empty. It may take over the range list `reusable`.
    pub(super) fn extent_for(&mut self, domain: Domain, reusable: Option<usize>) -> Extent {
        let (low, high) = (domain.min(), domain.max());
        let count = domain.ranges().len();
        if let (1, Some(min), Some(max)) = (count, inline_bound(&low), inline_bound(&high)) {
            return Extent::interval(min, max);
        }
        let min = inline_bound(&low).unwrap_or(if low.signum() < 0 { NEG_INF } else { LIMIT });
        let max = inline_bound(&high).unwrap_or(if high.signum() < 0 { -LIMIT } else { POS_INF });
        let size = domain
            .size()
            .to_i64()
            .and_then(|size| u32::try_from(size).ok())
            .unwrap_or(u32::MAX);
        let small_ranges = || {
            domain
                .ranges()
                .iter()
                .filter_map(|(low, high)| low.to_i64().zip(high.to_i64()))
        };
        let bits = if max - min < 64 {
            small_ranges().fold(0, |bits, (low, high)| {
                bits | bits_through(high - low) << (low - min)
            })
        } else if max - min <= BITSET_SPAN.max(BITSET_SPAN_PER_RANGE * count as i64)
            && size != u32::MAX
        {
            let offset = self.new_bitset(min, max, 0);
            for (low, high) in small_ranges() {
                for at in low >> 6..=high >> 6 {
                    let (from, to) = ((low - at * 64).max(0), (high - at * 64).min(63));
                    self.words[(at + offset) as usize] |= bits_through(to) & u64::MAX << from;
                }
            }
            Layout::Bitset { offset }.encode()
        } else {
            Layout::Ranges(self.keep_range_list(domain, reusable)).encode()
        };
        Extent {
            min,
            max,
            bits,
            size,
            saved_at: 0,
        }
    }
}

/// A bound as a record holds it, unless it is finite and not small.
#[inline]
fn inline_bound(bound: &Int) -> Option<i64> {
    match bound {
        Int::NegInf => Some(NEG_INF),
        Int::Small(n) if (-LIMIT..=LIMIT).contains(n) => Some(*n),
        Int::PosInf => Some(POS_INF),
        _ => None,
    }
}
