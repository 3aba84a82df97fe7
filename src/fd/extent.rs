//! How the store holds a variable's domain, and every way to read it.
//!
//! A variable is *small* when its whole domain lies within `-LIMIT..=LIMIT`. Domains only shrink,
//! so a variable that is small when a constraint is posted is small whenever it runs. For a small
//! variable the `i64` readers are exact. For any other, `min` and `max` are outer bounds, with
//! `NEG_INF` and `POS_INF` for "none that fits", and the readers named `exact_*` tell the truth.
//!
//! A domain that spans at most 64 values is always one word. Wider ones are an interval, a bitset
//! among the store's trailed words, or a list of ranges. The form never changes an answer.

use std::hint::select_unpredictable;

use super::{Domain, Int, Store, Var};

/// The largest magnitude of a small variable's values. Seven of them add up without overflow.
pub const LIMIT: i64 = 1 << 60;
/// What `Store::max` gives for a variable that may exceed `LIMIT`.
pub const POS_INF: i64 = 3 * LIMIT + 1;
/// What `Store::min` gives for a variable that may go below `-LIMIT`.
pub const NEG_INF: i64 = -POS_INF;

/// The record of one domain, saved whole on the trail.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub min: i64,
    pub max: i64,
    /// For a narrow domain, bit `i` stands for `min + i`. Otherwise an encoded `Layout`.
    pub bits: u64,
    /// The number of values, or `u32::MAX` for that many and more.
    pub size: u32,
    /// The length of the trail just after this record was last saved.
    pub saved_at: u32,
}

/// An entry of the trail. The record comes first, to be copied in aligned halves.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Saved {
    pub extent: Extent,
    pub var: Var,
}

/// Where the holes of a domain that is not narrow are kept.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    /// No holes; `NEG_INF` and `POS_INF` are true infinities.
    Interval,
    /// Value `v` is bit `v & 63` of word `(v >> 6) + offset`. Bits outside the bounds are stale.
    Bitset { offset: i64 },
    /// An index into `Store::range_lists`.
    Ranges(usize),
}

impl Layout {
    pub fn encode(self) -> u64 {
        match self {
            Layout::Interval => 0,
            Layout::Bitset { offset } => (offset << 1 | 1) as u64,
            Layout::Ranges(index) => (index as u64 + 1) << 1,
        }
    }
}

/// The word with bits `0..=top` set, for `top` in `0..64`.
#[inline(always)]
pub(super) fn bits_through(top: i64) -> u64 {
    u64::MAX >> (63 - top)
}

/// `bits` moved up by `by` places, or down if that is negative; what leaves the word is lost.
#[inline(always)]
pub(super) fn shift_bits(bits: u64, by: i64) -> u64 {
    let moved = select_unpredictable(by >= 0, bits << (by & 63), bits >> (-by & 63));
    select_unpredictable(by.unsigned_abs() < 64, moved, 0)
}

impl Extent {
    /// All of `min..=max`, each end small or infinite.
    #[inline(always)]
    pub fn interval(min: i64, max: i64) -> Extent {
        let span = max - min;
        let bits = if span < 64 { bits_through(span) } else { 0 };
        Extent {
            min,
            max,
            bits,
            size: (span + 1).min(u32::MAX.into()) as u32,
            saved_at: 0,
        }
    }

    /// The values `start + i` for each bit `i` of a word that is not zero.
    #[inline(always)]
    pub fn word(start: i64, bits: u64) -> Extent {
        let skip = bits.trailing_zeros();
        let (min, max) = (
            start + i64::from(skip),
            start + i64::from(63 - bits.leading_zeros()),
        );
        Extent {
            min,
            max,
            bits: bits >> skip,
            size: bits.count_ones(),
            saved_at: 0,
        }
    }

    #[inline(always)]
    pub fn is_narrow(&self) -> bool {
        self.max - self.min < 64
    }

    #[inline(always)]
    pub fn is_small(&self) -> bool {
        self.max - self.min <= 2 * LIMIT
    }

    /// Only for a domain that is not narrow.
    #[inline(always)]
    pub fn layout(&self) -> Layout {
        match self.bits {
            0 => Layout::Interval,
            bits if bits & 1 == 1 => Layout::Bitset {
                offset: bits as i64 >> 1,
            },
            bits => Layout::Ranges((bits >> 1) as usize - 1),
        }
    }

    /// The index of the range list, if that is the domain's form.
    #[inline]
    pub fn range_list(&self) -> Option<usize> {
        match self.layout() {
            Layout::Ranges(index) if !self.is_narrow() => Some(index),
            _ => None,
        }
    }
}

impl Store {
    #[inline(always)]
    pub(super) fn extent(&self, x: Var) -> &Extent {
        &self.extents[x.index()]
    }

    #[inline(always)]
    pub fn min(&self, x: Var) -> i64 {
        self.extent(x).min
    }

    #[inline(always)]
    pub fn max(&self, x: Var) -> i64 {
        self.extent(x).max
    }

    #[inline(always)]
    pub fn bounds(&self, x: Var) -> (i64, i64) {
        let extent = self.extent(x);
        (extent.min, extent.max)
    }

    /// Whether the `i64` readers are exact for `x`.
    #[inline(always)]
    pub fn is_small(&self, x: Var) -> bool {
        self.extent(x).is_small()
    }

    /// Whether the domain is finite, however large its values.
    #[inline]
    pub fn is_bounded(&self, x: Var) -> bool {
        self.is_small(x) || (self.exact_min(x).is_finite() && self.exact_max(x).is_finite())
    }

    /// Whether one value is left. It may be a big one: see `value` and `exact_value`.
    #[inline(always)]
    pub fn is_fixed(&self, x: Var) -> bool {
        self.extent(x).size == 1
    }

    /// The value of a variable that is fixed and small.
    #[inline(always)]
    pub fn value(&self, x: Var) -> Option<i64> {
        let extent = self.extent(x);
        (extent.min == extent.max).then_some(extent.min)
    }

    /// The number of values, or `u64::MAX` if it does not fit an `i64`.
    #[inline(always)]
    pub fn size(&self, x: Var) -> u64 {
        match self.extent(x).size {
            u32::MAX => self.large_size(x),
            size => size.into(),
        }
    }

    #[cold]
    fn large_size(&self, x: Var) -> u64 {
        self.domain(x)
            .size()
            .to_i64()
            .map_or(u64::MAX, |size| size as u64)
    }

    /// Whether some value between the bounds is missing.
    #[inline(always)]
    pub fn has_holes(&self, x: Var) -> bool {
        let extent = self.extent(x);
        if extent.is_narrow() {
            extent.bits & extent.bits.wrapping_add(1) != 0
        } else {
            extent.bits != 0 && self.has_wide_holes(extent)
        }
    }

    fn has_wide_holes(&self, extent: &Extent) -> bool {
        match extent.range_list() {
            Some(index) => self.range_lists[index].ranges().len() > 1,
            None => i64::from(extent.size) <= extent.max - extent.min,
        }
    }

    /// Exact for every variable and every `i64`.
    #[inline(always)]
    pub fn contains(&self, x: Var, value: i64) -> bool {
        let extent = self.extent(x);
        if extent.is_narrow() {
            let at = value.wrapping_sub(extent.min) as u64;
            return at < 64 && extent.bits >> at & 1 == 1;
        }
        self.wide_contains(extent, value)
    }

    #[inline]
    fn wide_contains(&self, extent: &Extent, value: i64) -> bool {
        let above = extent.min <= value || extent.min == NEG_INF;
        let below = value <= extent.max || extent.max == POS_INF;
        match extent.layout() {
            Layout::Interval => above && below,
            Layout::Bitset { offset } => {
                above
                    && below
                    && self.words[((value >> 6) + offset) as usize] >> (value & 63) & 1 == 1
            }
            Layout::Ranges(index) => self.range_lists[index].contains(&value.into()),
        }
    }

    /// Sixty-four values at once: bit `i` says whether `start + i` is in the domain.
    /// `start` is at most `2 * LIMIT` in magnitude.
    #[inline(always)]
    pub fn bits_from(&self, x: Var, start: i64) -> u64 {
        let extent = self.extent(x);
        if extent.is_narrow() {
            shift_bits(extent.bits, extent.min - start)
        } else {
            self.wide_bits_from(extent, start)
        }
    }

    /// `bits_from` for a variable whose whole domain lies in `start..start + 64`.
    #[inline(always)]
    pub fn narrow_bits_from(&self, x: Var, start: i64) -> u64 {
        let extent = self.extent(x);
        debug_assert!(start <= extent.min && extent.max - start < 64);
        extent.bits << (extent.min - start)
    }

    #[inline]
    pub(super) fn wide_bits_from(&self, extent: &Extent, start: i64) -> u64 {
        let window = |low: i64, high: i64| {
            let (low, high) = (low.max(start) - start, high.min(start + 63) - start);
            if low > high {
                0
            } else {
                bits_through(high) & u64::MAX << low
            }
        };
        let within = window(extent.min, extent.max);
        match extent.layout() {
            _ if within == 0 => 0,
            Layout::Interval => within,
            Layout::Bitset { offset } => {
                // A neighbour outside the bitset is masked off, whatever it holds.
                let word = |index: i64| self.words.get(index as usize).copied().unwrap_or(0);
                let first = (start >> 6) + offset;
                let pair = u128::from(word(first + 1)) << 64 | u128::from(word(first));
                (pair >> (start & 63)) as u64 & within
            }
            Layout::Ranges(index) => {
                let ranges = self.range_lists[index].ranges();
                let from = ranges.partition_point(|range| range.1 < start.into());
                let clamp = |n: &Int| {
                    n.to_i64()
                        .unwrap_or(n.signum() * POS_INF)
                        .clamp(NEG_INF, POS_INF)
                };
                let near = ranges[from..]
                    .iter()
                    .take_while(|range| range.0 < (start + 64).into());
                near.fold(0, |bits, range| {
                    bits | window(clamp(&range.0), clamp(&range.1))
                })
            }
        }
    }

    /// The least value of a small variable that is at least `from`.
    #[inline]
    pub fn at_or_after(&self, x: Var, from: i64) -> Option<i64> {
        let extent = self.extent(x);
        if from > extent.max {
            return None;
        }
        let from = from.max(extent.min);
        if extent.is_narrow() {
            return Some(from + i64::from((extent.bits >> (from - extent.min)).trailing_zeros()));
        }
        match extent.layout() {
            Layout::Interval => Some(from),
            Layout::Bitset { offset } => Some(self.bitset_next(offset, from)),
            Layout::Ranges(index) => self.range_lists[index].at_or_after(&from.into())?.to_i64(),
        }
    }

    /// The greatest value of a small variable that is at most `from`.
    #[inline]
    pub fn at_or_before(&self, x: Var, from: i64) -> Option<i64> {
        let extent = self.extent(x);
        if from < extent.min {
            return None;
        }
        let from = from.min(extent.max);
        if extent.is_narrow() {
            return Some(
                from - i64::from((extent.bits << (63 - (from - extent.min))).leading_zeros()),
            );
        }
        match extent.layout() {
            Layout::Interval => Some(from),
            Layout::Bitset { offset } => Some(self.bitset_previous(offset, from)),
            Layout::Ranges(index) => self.range_lists[index].at_or_before(&from.into())?.to_i64(),
        }
    }

    /// The last value of the run of consecutive ones that a small variable has from `value` on.
    pub(super) fn end_of_run(&self, x: Var, mut value: i64) -> i64 {
        let extent = self.extent(x);
        if let Some(index) = extent.range_list() {
            let ranges = self.range_lists[index].ranges();
            let run = &ranges[ranges.partition_point(|range| range.1 < value.into())];
            return run.1.to_i64().unwrap_or(extent.max);
        }
        if extent.bits == 0 {
            return extent.max;
        }
        loop {
            let run = self.bits_from(x, value).trailing_ones();
            value += i64::from(run);
            if run < 64 {
                return value - 1;
            }
        }
    }

    /// The first set bit from `from` upwards. There must be one.
    #[inline]
    pub(super) fn bitset_next(&self, offset: i64, from: i64) -> i64 {
        let mut at = from >> 6;
        let mut word = self.words[(at + offset) as usize] & u64::MAX << (from & 63);
        while word == 0 {
            at += 1;
            word = self.words[(at + offset) as usize];
        }
        at * 64 + i64::from(word.trailing_zeros())
    }

    /// The first set bit from `from` downwards. There must be one.
    #[inline]
    pub(super) fn bitset_previous(&self, offset: i64, from: i64) -> i64 {
        let mut at = from >> 6;
        let mut word = self.words[(at + offset) as usize] & bits_through(from & 63);
        while word == 0 {
            at -= 1;
            word = self.words[(at + offset) as usize];
        }
        at * 64 + 63 - i64::from(word.leading_zeros())
    }

    /// The values of a small variable, ascending. To prune while walking, use `at_or_after`.
    #[inline]
    pub fn values(&self, x: Var) -> impl Iterator<Item = i64> + '_ {
        let mut start = self.min(x);
        let mut bits = self.bits_from(x, start);
        std::iter::from_fn(move || {
            if bits == 0 {
                start = self.at_or_after(x, start + 64)?;
                bits = self.bits_from(x, start);
            }
            let value = start + i64::from(bits.trailing_zeros());
            bits &= bits - 1;
            Some(value)
        })
    }

    #[inline]
    pub fn exact_min(&self, x: Var) -> Int {
        let extent = self.extent(x);
        match extent.range_list() {
            Some(index) => self.range_lists[index].min(),
            None if extent.min == NEG_INF => Int::NegInf,
            None => extent.min.into(),
        }
    }

    #[inline]
    pub fn exact_max(&self, x: Var) -> Int {
        let extent = self.extent(x);
        match extent.range_list() {
            Some(index) => self.range_lists[index].max(),
            None if extent.max == POS_INF => Int::PosInf,
            None => extent.max.into(),
        }
    }

    /// The value of a fixed variable of any size.
    #[inline]
    pub fn exact_value(&self, x: Var) -> Option<Int> {
        self.is_fixed(x).then(|| self.exact_min(x))
    }

    pub fn exact_contains(&self, x: Var, value: &Int) -> bool {
        match value {
            Int::Small(value) => self.contains(x, *value),
            _ => !self.is_small(x) && self.domain(x).contains(value),
        }
    }

    /// A copy of the domain of any variable.
    pub fn domain(&self, x: Var) -> Domain {
        let extent = self.extent(x);
        if let Some(index) = extent.range_list() {
            return self.range_lists[index].clone();
        }
        if !self.has_holes(x) {
            return Domain::range(self.exact_min(x), self.exact_max(x));
        }
        let mut next = Some(extent.min);
        Domain::from_ranges(std::iter::from_fn(|| {
            let low = next?;
            let high = self.end_of_run(x, low);
            next = self.at_or_after(x, high + 1);
            Some((low.into(), high.into()))
        }))
    }
}
