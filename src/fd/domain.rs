//! Sets of integers as plain values: exact at any size, possibly unbounded or empty.
//!
//! The ranges are sorted, not empty, and neither overlap nor touch, so equal sets are equal values.
//! The store keeps most domains in faster forms and converts on request.

use smallvec::{SmallVec, smallvec};

use super::Int;

/// A set of integers, as inclusive ranges.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Domain {
    ranges: SmallVec<[(Int, Int); 1]>,
}

fn holds_an_integer(low: &Int, high: &Int) -> bool {
    low <= high && *low != Int::PosInf && *high != Int::NegInf
}

impl Domain {
    pub fn empty() -> Domain {
        Domain::default()
    }

    /// Every integer.
    pub fn all() -> Domain {
        Domain::range(Int::NegInf, Int::PosInf)
    }

    /// `low..=high`; empty if they are crossed.
    pub fn range(low: impl Into<Int>, high: impl Into<Int>) -> Domain {
        let (low, high) = (low.into(), high.into());
        if holds_an_integer(&low, &high) {
            Domain {
                ranges: smallvec![(low, high)],
            }
        } else {
            Domain::empty()
        }
    }

    pub fn single(value: impl Into<Int>) -> Domain {
        let value = value.into();
        Domain::range(value.clone(), value)
    }

    /// The union of ranges in any order; crossed ones count as empty.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (Int, Int)>) -> Domain {
        let mut ranges: SmallVec<[(Int, Int); 1]> = ranges
            .into_iter()
            .filter(|(low, high)| holds_an_integer(low, high))
            .collect();
        if !ranges.is_sorted_by(|a, b| a.0 <= b.0) {
            ranges.sort_by(|a, b| a.0.cmp(&b.0));
        }
        ranges.dedup_by(|next, kept| {
            let joins = next.0 <= &kept.1 + &Int::ONE;
            if joins && next.1 > kept.1 {
                kept.1 = next.1.clone();
            }
            joins
        });
        Domain { ranges }
    }

    /// The set of some values, in any order and with any repeats.
    pub fn from_values<V: Into<Int>>(values: impl IntoIterator<Item = V>) -> Domain {
        Domain::from_ranges(
            values
                .into_iter()
                .map(Into::into)
                .map(|value| (value.clone(), value)),
        )
    }

    pub fn ranges(&self) -> &[(Int, Int)] {
        &self.ranges
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The least element, or `PosInf` if there is none.
    pub fn min(&self) -> Int {
        self.ranges
            .first()
            .map_or(Int::PosInf, |range| range.0.clone())
    }

    /// The greatest element, or `NegInf` if there is none.
    pub fn max(&self) -> Int {
        self.ranges
            .last()
            .map_or(Int::NegInf, |range| range.1.clone())
    }

    /// The number of elements; `PosInf` if unbounded.
    pub fn size(&self) -> Int {
        self.ranges.iter().fold(Int::ZERO, |size, (low, high)| {
            size + (high - low) + Int::ONE
        })
    }

    pub fn contains(&self, value: &Int) -> bool {
        self.at_or_after(value).is_some_and(|next| next == value)
    }

    /// The least element that is at least `value`.
    pub fn at_or_after<'a>(&'a self, value: &'a Int) -> Option<&'a Int> {
        let at = self.ranges.partition_point(|range| range.1 < *value);
        self.ranges.get(at).map(|range| value.max(&range.0))
    }

    /// The greatest element that is at most `value`.
    pub fn at_or_before<'a>(&'a self, value: &'a Int) -> Option<&'a Int> {
        let after = self.ranges.partition_point(|range| range.0 <= *value);
        self.ranges[..after].last().map(|range| value.min(&range.1))
    }

    /// The elements in ascending order. The set must have a least one, or none.
    pub fn values(&self) -> impl Iterator<Item = Int> + '_ {
        self.ranges.iter().flat_map(|(low, high)| {
            std::iter::successors(Some(low.clone()), move |value| {
                (value < high).then(|| value + &Int::ONE)
            })
        })
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let mut ranges = SmallVec::new();
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (self.ranges.get(i), other.ranges.get(j)) {
            let (low, high) = ((&a.0).max(&b.0), (&a.1).min(&b.1));
            if low <= high {
                ranges.push((low.clone(), high.clone()));
            }
            if a.1 < b.1 { i += 1 } else { j += 1 }
        }
        Domain { ranges }
    }

    pub fn union(&self, other: &Domain) -> Domain {
        Domain::from_ranges(self.ranges.iter().chain(&other.ranges).cloned())
    }

    pub fn complement(&self) -> Domain {
        let lows = std::iter::once(Int::NegInf)
            .chain(self.ranges.iter().map(|range| &range.1 + &Int::ONE));
        let highs = self
            .ranges
            .iter()
            .map(|range| &range.0 - &Int::ONE)
            .chain([Int::PosInf]);
        Domain {
            ranges: lows
                .zip(highs)
                .filter(|(low, high)| holds_an_integer(low, high))
                .collect(),
        }
    }

    pub fn difference(&self, other: &Domain) -> Domain {
        self.intersection(&other.complement())
    }

    pub fn is_subset(&self, other: &Domain) -> bool {
        self.intersection(other) == *self
    }

    /// Every element plus a finite `offset`.
    pub fn shifted(&self, offset: &Int) -> Domain {
        Domain {
            ranges: self
                .ranges
                .iter()
                .map(|(low, high)| (low + offset, high + offset))
                .collect(),
        }
    }

    /// Every element negated.
    pub fn negated(&self) -> Domain {
        Domain {
            ranges: self
                .ranges
                .iter()
                .rev()
                .map(|(low, high)| (-high, -low))
                .collect(),
        }
    }
}
