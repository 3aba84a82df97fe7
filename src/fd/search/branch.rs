//! Decisions, and the ways of splitting a variable's values into a first part and the rest.
//!
//! All of it is exact for domains of any size.

use super::tree::Host;
use crate::fd::{Int, Pruned, Store, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Equal,
    NotEqual,
    AtMost,
    Above,
    AtLeast,
    Below,
}

/// One branch of the tree: `x` stands in `test` to `value`.
#[derive(Clone, Debug)]
pub struct Decision {
    pub x: Var,
    pub test: Test,
    pub value: Int,
}

impl Decision {
    #[inline(always)]
    pub fn new(x: Var, test: Test, value: Int) -> Decision {
        Decision { x, test, value }
    }

    #[inline(always)]
    pub fn negated(&self) -> Decision {
        let test = match self.test {
            Test::Equal => Test::NotEqual,
            Test::NotEqual => Test::Equal,
            Test::AtMost => Test::Above,
            Test::Above => Test::AtMost,
            Test::AtLeast => Test::Below,
            Test::Below => Test::AtLeast,
        };
        Decision::new(self.x, test, self.value.clone())
    }

    #[inline(always)]
    pub fn apply(&self, store: &mut Store) -> Pruned {
        let Decision { x, value, .. } = self;
        match self.test {
            Test::Equal => store.fix_exact(*x, value),
            Test::NotEqual => store.remove_exact(*x, value),
            Test::AtMost => store.set_exact_max(*x, value),
            Test::Above => store.set_exact_min(*x, &(value + &Int::ONE)),
            Test::AtLeast => store.set_exact_min(*x, value),
            Test::Below => store.set_exact_max(*x, &(value - &Int::ONE)),
        }
    }
}

/// A decision left for backtracking, as plain data. A big value waits beside its frame.
#[derive(Clone, Copy, Debug)]
pub struct Deferred {
    pub x: Var,
    pub test: Test,
    pub is_big: bool,
    pub value: i64,
}

impl Deferred {
    #[inline(always)]
    pub fn small(x: Var, test: Test, value: i64) -> Deferred {
        let is_big = false;
        Deferred {
            x,
            test,
            is_big,
            value,
        }
    }
}

/// The choice methods of `search/6` and `indomain/2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    /// Ascending, without excluding the values tried.
    Enumerate,
    Min,
    Max,
    ReverseMin,
    ReverseMax,
    Middle,
    Median,
    /// By distance from a value, the higher first.
    From(Int),
    Split,
    ReverseSplit,
    Interval,
    Random,
}

impl Choice {
    /// Whether the domain of `x` is bounded enough to have a first value in this order.
    #[inline]
    pub(super) fn can_start(&self, store: &Store, x: Var) -> bool {
        store.is_bounded(x)
            || match self {
                Choice::Enumerate | Choice::Min => store.exact_min(x).is_finite(),
                Choice::Max => store.exact_max(x).is_finite(),
                Choice::From(_) => true,
                _ => false,
            }
    }

    /// The choice with its starting value settled, for the domain as it is when `x` is selected.
    #[inline]
    pub(super) fn anchored(&self, store: &Store, x: Var) -> Choice {
        match self {
            Choice::Middle => Choice::From(midpoint_towards_zero(store, x)),
            Choice::Median => Choice::From(nth_value(store, x, half(&exact_size(store, x)))),
            other => other.clone(),
        }
    }

    /// The value that an assigning choice tries first, and the choice to go on with; `None` if
    /// the domain has no first value.
    pub fn first_value(&self, store: &Store, x: Var, host: &mut dyn Host) -> Option<(Int, Choice)> {
        let anchored = self.can_start(store, x).then(|| self.anchored(store, x))?;
        Some((anchored.decide(store, x, host).value, anchored))
    }

    /// The first branch for a variable that is not fixed; the second is its negation.
    #[inline(always)]
    pub(super) fn decide(&self, store: &Store, x: Var, host: &mut dyn Host) -> Decision {
        let (test, value) = match self {
            Choice::Enumerate | Choice::Min => (Test::Equal, store.exact_min(x)),
            Choice::Max => (Test::Equal, store.exact_max(x)),
            Choice::ReverseMin => (Test::NotEqual, store.exact_min(x)),
            Choice::ReverseMax => (Test::NotEqual, store.exact_max(x)),
            Choice::Middle | Choice::Median => unreachable!("anchored when selected"),
            Choice::From(start) => (Test::Equal, nearest(store, x, start)),
            Choice::Interval if store.has_holes(x) => {
                (Test::AtMost, store.domain(x).ranges()[0].1.clone())
            }
            Choice::Split | Choice::Interval => (Test::AtMost, half(&sum_of_bounds(store, x))),
            Choice::ReverseSplit => (Test::Above, half(&sum_of_bounds(store, x))),
            Choice::Random => (
                Test::Equal,
                nth_value(store, x, host.random_below(&exact_size(store, x))),
            ),
        };
        Decision::new(x, test, value)
    }
}

/// Rounded down.
pub(super) fn half(n: &Int) -> Int {
    n.div_floor(&Int::Small(2))
}

fn sum_of_bounds(store: &Store, x: Var) -> Int {
    store.exact_min(x) + store.exact_max(x)
}

pub(super) fn midpoint_towards_zero(store: &Store, x: Var) -> Int {
    sum_of_bounds(store, x).div_trunc(&Int::Small(2))
}

pub(super) fn exact_size(store: &Store, x: Var) -> Int {
    match i64::try_from(store.size(x)) {
        Ok(size) => size.into(),
        Err(_) => store.domain(x).size(),
    }
}

/// The least value of `x` that is greater than `value`.
#[inline]
pub(super) fn value_above(store: &Store, x: Var, value: &Int) -> Option<Int> {
    let from = value + &Int::ONE;
    match from {
        Int::Small(from) if store.is_small(x) => store.at_or_after(x, from).map(Int::from),
        _ => store.domain(x).at_or_after(&from).cloned(),
    }
}

/// The greatest value of `x` that is less than `value`.
#[inline]
pub(super) fn value_below(store: &Store, x: Var, value: &Int) -> Option<Int> {
    let from = value - &Int::ONE;
    match from {
        Int::Small(from) if store.is_small(x) => store.at_or_before(x, from).map(Int::from),
        _ => store.domain(x).at_or_before(&from).cloned(),
    }
}

fn nearest(store: &Store, x: Var, start: &Int) -> Int {
    if store.exact_contains(x, start) {
        return start.clone();
    }
    match (value_below(store, x, start), value_above(store, x, start)) {
        (Some(low), Some(high)) if start - &low < &high - start => low,
        (low, high) => high.or(low).expect("a domain is not empty"),
    }
}

/// The value of a bounded variable that has `rank` others below it.
fn nth_value(store: &Store, x: Var, mut rank: Int) -> Int {
    if !store.has_holes(x) {
        return store.exact_min(x) + rank;
    }
    for (low, high) in store.domain(x).ranges() {
        let value = low + &rank;
        if value <= *high {
            return value;
        }
        rank = &value - high - Int::ONE;
    }
    unreachable!("the rank is less than the size")
}

/// Draws a run of consecutive values and then a value in it, so that a seed gives the values that
/// it gives in SWI-Prolog.
pub(super) fn random_value(store: &Store, x: Var, host: &mut dyn Host) -> Int {
    let domain = store.domain(x);
    let (low, high) = &domain.ranges()[host.random_index(domain.ranges().len())];
    low + &host.random_below(&(high - low + Int::ONE))
}
