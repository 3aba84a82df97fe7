//! Shrinking a domain by machine words; `prune_exact` does it for numbers of any size. All pruning
//! passes through `commit`, which saves the old record once per level and notes the change for the
//! queue.
//!
//! Each method does nothing if there is nothing to remove, and returns `Err(Fail)` if nothing would
//! be left. All of them work on any variable, small or not.

use super::extent::{Extent, Layout, Saved, bits_through, shift_bits};
use super::prune_exact::BITSET_SPAN;
use super::watch::event;
use super::{Domain, Fail, Int, LIMIT, NEG_INF, POS_INF, Pruned, Store, Var};

impl Store {
    /// Replaces the record of `x` by that of a proper subset. `holes` are the events to raise
    /// beyond those that the bounds show.
    #[inline(always)]
    pub(super) fn commit(&mut self, x: Var, mut new: Extent, holes: u8) {
        let slot = &mut self.extents[x.index()];
        let (old_min, old_max) = (slot.min, slot.max);
        new.saved_at = slot.saved_at;
        if slot.saved_at <= self.level.extent_log && x.0 < self.level.vars {
            self.extent_log.push(Saved {
                extent: *slot,
                var: x,
            });
            new.saved_at = self.extent_log.len() as u32;
        }
        *slot = new;
        let mut events = holes
            | (u8::from(new.min != old_min) * event::MIN)
            | (u8::from(new.max != old_max) * event::MAX);
        if new.size == 1 {
            events |= event::FIXED;
            self.fixed.push(x);
        }
        self.note_change(x, events, old_min, old_max);
    }

    /// Removes the values below `bound`. A bound below `-LIMIT` counts as none, so one computed from
    /// `NEG_INF` and a small number is harmless.
    #[inline(always)]
    pub fn set_min(&mut self, x: Var, bound: i64) -> Pruned {
        if bound <= self.min(x) {
            Ok(())
        } else {
            self.raise_min(x, bound)
        }
    }

    /// Removes the values above `bound`. A bound above `LIMIT` counts as none.
    #[inline(always)]
    pub fn set_max(&mut self, x: Var, bound: i64) -> Pruned {
        if bound >= self.max(x) {
            Ok(())
        } else {
            self.lower_max(x, bound)
        }
    }

    #[inline(always)]
    pub fn set_bounds(&mut self, x: Var, min: i64, max: i64) -> Pruned {
        let extent = self.extent(x);
        if min <= extent.min && max >= extent.max {
            Ok(())
        } else {
            self.clip(x, min, max)
        }
    }

    fn raise_min(&mut self, x: Var, bound: i64) -> Pruned {
        self.clip_inline(x, bound, POS_INF)
    }

    fn lower_max(&mut self, x: Var, bound: i64) -> Pruned {
        self.clip_inline(x, NEG_INF, bound)
    }

    fn clip(&mut self, x: Var, min: i64, max: i64) -> Pruned {
        self.clip_inline(x, min, max)
    }

    /// Keeps `min..=max`, which does not cover the bounds of `x`.
    #[inline(always)]
    fn clip_inline(&mut self, x: Var, min: i64, max: i64) -> Pruned {
        let old = self.extent(x);
        let (low, high) = (min.max(old.min), max.min(old.max));
        let new = if old.is_narrow() {
            if low > high {
                return Err(Fail);
            }
            let bits = old.bits >> (low - old.min) & bits_through(high - low);
            if bits == bits_through(high - low) {
                Extent {
                    min: low,
                    max: high,
                    bits,
                    size: (high - low + 1) as u32,
                    saved_at: 0,
                }
            } else if bits != 0 {
                Extent::word(low, bits)
            } else {
                return Err(Fail);
            }
        } else if old.bits == 0 && -LIMIT <= low && low <= high && high <= LIMIT {
            Extent::interval(low, high)
        } else {
            return self.clip_wide(x, min, max);
        };
        self.commit(x, new, 0);
        Ok(())
    }

    #[inline(never)]
    fn clip_wide(&mut self, x: Var, min: i64, max: i64) -> Pruned {
        let old = *self.extent(x);
        let (low, high) = (min.max(old.min), max.min(old.max));
        if low > high && old.is_small() {
            return Err(Fail);
        }
        if old.bits == 0 && low <= LIMIT && high >= -LIMIT {
            let new = (
                if low < -LIMIT { NEG_INF } else { low },
                if high > LIMIT { POS_INF } else { high },
            );
            if low > high {
                return Err(Fail);
            } else if new != (old.min, old.max) {
                self.commit(x, Extent::interval(new.0, new.1), 0);
            }
            return Ok(());
        }
        if let Layout::Bitset { offset } = old.layout() {
            let low = self.bitset_next(offset, low);
            if low > high {
                return Err(Fail);
            }
            let high = self.bitset_previous(offset, high);
            let new = if high - low < 64 {
                Extent::word(
                    low,
                    self.wide_bits_from(&old, low) & bits_through(high - low),
                )
            } else {
                let lost = self.bitset_count(offset, old.min, low - 1)
                    + self.bitset_count(offset, high + 1, old.max);
                Extent {
                    min: low,
                    max: high,
                    size: old.size - lost,
                    ..old
                }
            };
            self.commit(x, new, 0);
            return Ok(());
        }
        let min = if min < -LIMIT {
            Int::NegInf
        } else {
            min.into()
        };
        let max = if max > LIMIT { Int::PosInf } else { max.into() };
        self.replace_domain(x, &Domain::range(min, max), 0)
    }

    /// How many bits of a bitset are set in `low..=high`.
    #[inline]
    fn bitset_count(&self, offset: i64, low: i64, high: i64) -> u32 {
        if low > high {
            return 0;
        }
        let words = &self.words[((low >> 6) + offset) as usize..=((high >> 6) + offset) as usize];
        let (mut word, mut count) = (words[0] & u64::MAX << (low & 63), 0);
        for &next in &words[1..] {
            count += word.count_ones();
            word = next;
        }
        count + (word & bits_through(high & 63)).count_ones()
    }

    /// Leaves only `truth` to a variable that is within `0..=1`.
    #[inline(always)]
    pub(super) fn decide(&mut self, flag: Var, truth: bool) -> Pruned {
        let (value, (min, max)) = (i64::from(truth), self.bounds(flag));
        if min != max {
            self.commit(
                flag,
                Extent {
                    min: value,
                    max: value,
                    bits: 1,
                    size: 1,
                    saved_at: 0,
                },
                0,
            );
        } else if min != value {
            return Err(Fail);
        }
        Ok(())
    }

    /// Leaves only `value`.
    #[inline]
    pub fn fix(&mut self, x: Var, value: i64) -> Pruned {
        if !self.contains(x, value) {
            return Err(Fail);
        }
        if !self.is_fixed(x) {
            if !(-LIMIT..=LIMIT).contains(&value) {
                return self.intersect(x, &Domain::single(value));
            }
            self.commit(
                x,
                Extent {
                    min: value,
                    max: value,
                    bits: 1,
                    size: 1,
                    saved_at: 0,
                },
                0,
            );
        }
        Ok(())
    }

    #[inline(always)]
    pub fn remove(&mut self, x: Var, value: i64) -> Pruned {
        if self.contains(x, value) {
            self.remove_present(x, value)
        } else {
            Ok(())
        }
    }

    /// Removes `value` from each of up to 64 variables. Which of them have it is unpredictable, so
    /// that is found first, without branching.
    #[inline(always)]
    pub(super) fn remove_from_each(&mut self, vars: &[Var], value: i64) -> Pruned {
        let (mut suspects, extents) = (0u64, &self.extents[..]);
        for x in vars.iter().rev() {
            let extent = &extents[x.index()];
            let is_within = (value - extent.min) as u64 <= (extent.max - extent.min) as u64;
            let is_marked = extent.bits.wrapping_shr((value - extent.min) as u32) & 1 == 1;
            suspects = 2 * suspects + u64::from(is_within & (is_marked | !extent.is_narrow()));
        }
        while suspects != 0 {
            let x = vars[suspects.trailing_zeros() as usize];
            if self.extent(x).is_narrow() {
                self.remove_narrow(x, value)?
            } else {
                self.remove(x, value)?
            }
            suspects &= suspects - 1;
        }
        Ok(())
    }

    /// Removes a value that a narrow domain has.
    #[inline(always)]
    fn remove_narrow(&mut self, x: Var, value: i64) -> Pruned {
        let old = self.extent(x);
        let bits = old.bits & !(1 << (value - old.min));
        if bits == 0 {
            return Err(Fail);
        }
        let new = Extent {
            size: old.size - 1,
            ..Extent::word(old.min, bits)
        };
        self.commit(x, new, event::HOLE | event::SCATTER);
        Ok(())
    }

    fn remove_present(&mut self, x: Var, value: i64) -> Pruned {
        if self.extent(x).is_narrow() {
            self.remove_narrow(x, value)
        } else {
            self.remove_wide(x, value)
        }
    }

    #[inline(never)]
    fn remove_wide(&mut self, x: Var, value: i64) -> Pruned {
        let old = *self.extent(x);
        if !old.is_small() {
            return self.intersect(x, &Domain::single(value).complement());
        }
        if value == old.min {
            return self.raise_min(x, value + 1);
        }
        if value == old.max {
            return self.lower_max(x, value - 1);
        }
        let Some(offset) = self.as_bitset(&old) else {
            return self.intersect(x, &Domain::single(value).complement());
        };
        let index = ((value >> 6) + offset) as usize;
        self.write_word(index, self.words[index] & !(1 << (value & 63)));
        self.commit(
            x,
            Extent {
                bits: Layout::Bitset { offset }.encode(),
                size: old.size - 1,
                ..old
            },
            event::HOLE,
        );
        self.note_hole(x, value);
        Ok(())
    }

    /// The bitset of a wide domain; an interval that is short enough gets a new, full one.
    #[inline]
    fn as_bitset(&mut self, extent: &Extent) -> Option<i64> {
        match extent.layout() {
            Layout::Bitset { offset } => Some(offset),
            Layout::Interval if extent.max - extent.min <= BITSET_SPAN => {
                Some(self.new_bitset(extent.min, extent.max, u64::MAX))
            }
            _ => None,
        }
    }

    pub(super) fn new_bitset(&mut self, min: i64, max: i64, fill: u64) -> i64 {
        let start = self.words.len();
        self.words
            .resize(start + ((max >> 6) - (min >> 6) + 1) as usize, fill);
        start as i64 - (min >> 6)
    }

    /// Removes `low..=high`.
    pub fn remove_range(&mut self, x: Var, low: i64, high: i64) -> Pruned {
        let (min, max) = self.bounds(x);
        if !self.is_small(x) {
            self.intersect(x, &Domain::range(low, high).complement())
        } else if low > high || high < min || low > max {
            Ok(())
        } else if low <= min {
            self.set_min(x, high.min(max) + 1)
        } else if high >= max {
            self.set_max(x, low - 1)
        } else if self.at_or_after(x, low).is_none_or(|next| next > high) {
            Ok(())
        } else if low == high {
            self.remove(x, low)
        } else if max - min <= BITSET_SPAN {
            self.retain_words(x, |_, start| {
                shift_bits(u64::MAX, (high + 1 - start).max(0))
                    | !shift_bits(u64::MAX, (low - start).max(0))
            })
        } else {
            self.intersect(x, &Domain::range(low, high).complement())
        }
    }

    /// Removes `start + i` for each bit `i` of `mask`. `start` is at most `2 * LIMIT` in magnitude.
    #[inline(always)]
    pub fn remove_bits(&mut self, x: Var, start: i64, mask: u64) -> Pruned {
        let old = self.extent(x);
        if old.is_narrow() {
            return self.keep_narrow(x, !shift_bits(mask, start - old.min));
        }
        self.remove_wide_bits(x, start, mask)
    }

    fn remove_wide_bits(&mut self, x: Var, start: i64, mut mask: u64) -> Pruned {
        while mask != 0 {
            self.remove(x, start + i64::from(mask.trailing_zeros()))?;
            mask &= mask - 1;
        }
        Ok(())
    }

    /// Keeps `min + i` for each bit `i` of `mask`, in a narrow domain.
    #[inline(always)]
    pub(super) fn keep_narrow(&mut self, x: Var, mask: u64) -> Pruned {
        let old = self.extent(x);
        let bits = old.bits & mask;
        if bits != old.bits {
            if bits == 0 {
                return Err(Fail);
            }
            self.commit(x, Extent::word(old.min, bits), event::HOLE | event::SCATTER);
        }
        Ok(())
    }

    /// Keeps only `start + i` for each bit `i` of `mask`. `start..start + 64` lies within `LIMIT`.
    #[inline]
    pub fn keep_bits(&mut self, x: Var, start: i64, mask: u64) -> Pruned {
        let old = self.extent(x);
        if old.is_narrow() {
            return self.keep_narrow(x, shift_bits(mask, start - old.min));
        }
        self.keep_words(x, start, &[mask])
    }

    /// Keeps only `start + 64 * w + i` for each bit `i` of `masks[w]`; all of them lie within `LIMIT`.
    pub fn keep_words(&mut self, x: Var, start: i64, masks: &[u64]) -> Pruned {
        self.set_bounds(x, start, start + 64 * masks.len() as i64 - 1)?;
        let mask = |index: i64| masks.get(index as usize).copied().unwrap_or(0);
        self.retain_words(x, |_, from| {
            let at = from - start;
            ((u128::from(mask((at >> 6) + 1)) << 64 | u128::from(mask(at >> 6))) >> (at & 63))
                as u64
        })
    }

    /// Filters a small variable 64 values at a time: `keep(store, start)` gives a word whose bit `i`
    /// says whether `start + i` may stay. Takes time in proportion to the span of the domain.
    #[inline]
    pub fn retain_words(&mut self, x: Var, keep: impl Fn(&Store, i64) -> u64) -> Pruned {
        let old = *self.extent(x);
        if old.is_narrow() {
            return self.keep_narrow(x, keep(self, old.min));
        }
        let (mut lost, mut bitset) = (0, None);
        for at in old.min >> 6..=old.max >> 6 {
            let gone = self.wide_bits_from(&old, at * 64) & !keep(self, at * 64);
            if gone != 0 {
                let Some(offset) = bitset.or_else(|| self.as_bitset(&old)) else {
                    return self.retain_sparse_words(x, &keep);
                };
                bitset = Some(offset);
                let index = (at + offset) as usize;
                self.write_word(index, self.words[index] & !gone);
                lost += gone.count_ones();
            }
        }
        let Some(offset) = bitset else { return Ok(()) };
        if lost == old.size {
            return Err(Fail);
        }
        let (min, max) = (
            self.bitset_next(offset, old.min),
            self.bitset_previous(offset, old.max),
        );
        let mut new = Extent {
            min,
            max,
            bits: Layout::Bitset { offset }.encode(),
            size: old.size - lost,
            saved_at: 0,
        };
        if new.is_narrow() {
            new.bits = self.wide_bits_from(&new, min);
        }
        self.commit(x, new, event::HOLE | event::SCATTER);
        Ok(())
    }

    #[cold]
    fn retain_sparse_words(&mut self, x: Var, keep: &dyn Fn(&Store, i64) -> u64) -> Pruned {
        let kept = Domain::from_values(self.values(x).filter(|&value| keep(self, value) & 1 == 1));
        self.intersect(x, &kept)
    }
}
