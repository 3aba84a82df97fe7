//! Choosing the variable to branch on. Ties always go to the earliest.

use super::branch::{exact_size, value_above};
use super::index::{Index, Seen};
use super::tree::Host;
use crate::fd::number::Number;
use crate::fd::primitives::Form;
use crate::fd::{Int, Store, Var};

/// With fewer variables, scanning them all beats keeping an index.
const INDEXED_FROM: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    InputOrder,
    FirstFail,
    AntiFirstFail,
    /// The least lower bound.
    Smallest,
    /// The greatest upper bound.
    Largest,
    /// The most pending constraints.
    Occurrence,
    /// `FirstFail`, then `Occurrence`.
    MostConstrained,
    /// `FirstFail`, then the most constraints ever posted: `ffc`.
    HighestDegree,
    /// The widest gap between the two least values.
    MaxRegret,
    /// The least size per failure caused (Boussemart, Hemery, Lecoutre and Sais, 2004).
    WeightedDegree,
    Random,
}

/// A number type in which the keys of some variables are exact.
pub(super) trait Measure: Number {
    fn size(store: &Store, x: Var) -> Self;
    /// Of a variable that is not fixed.
    fn regret(store: &Store, x: Var) -> Self;
}

impl Measure for i64 {
    #[inline(always)]
    fn size(store: &Store, x: Var) -> i64 {
        store.size(x) as i64
    }

    fn regret(store: &Store, x: Var) -> i64 {
        let min = store.min(x);
        store.at_or_after(x, min + 1).map_or(0, |next| next - min)
    }
}

impl Measure for Int {
    fn size(store: &Store, x: Var) -> Int {
        exact_size(store, x)
    }

    fn regret(store: &Store, x: Var) -> Int {
        let min = store.exact_min(x);
        let next = min.is_finite().then(|| value_above(store, x, &min));
        next.flatten().map_or(Int::ONE, |next| next - min)
    }
}

impl Criterion {
    /// The variable with the least key is selected.
    #[inline(always)]
    pub(super) fn key<N: Measure>(self, store: &Store, x: Var) -> (N, i64) {
        match self {
            Criterion::InputOrder | Criterion::Random => (0.into(), 0),
            Criterion::FirstFail => (N::size(store, x), 0),
            Criterion::AntiFirstFail => (-N::size(store, x), 0),
            Criterion::Smallest => (N::bounds(store, x).0, 0),
            Criterion::Largest => (-N::bounds(store, x).1, 0),
            Criterion::Occurrence | Criterion::MostConstrained | Criterion::MaxRegret
                if store.is_fixed(x) =>
            {
                (-N::INFINITY, 0)
            }
            Criterion::Occurrence => (0.into(), -pending_degree(store, x)),
            Criterion::MostConstrained => (N::size(store, x), -pending_degree(store, x)),
            Criterion::HighestDegree => (N::size(store, x), -(store.current_degree(x) as i64)),
            Criterion::MaxRegret => (-N::regret(store, x), 0),
            Criterion::WeightedDegree => {
                // The bits of positive floats are in the order of their values.
                let ratio = store.size(x) as f64 / (store.weighted_degree(x) + 1) as f64;
                (0.into(), ratio.to_bits() as i64)
            }
        }
    }

    /// The position of the best of `candidates`, fixed or not, whatever the size of their values.
    pub fn best_of(
        self,
        store: &Store,
        mut candidates: impl Iterator<Item = (usize, Var)> + Clone,
    ) -> Option<usize> {
        if self == Criterion::InputOrder {
            candidates.next().map(|(position, _)| position)
        } else if candidates.clone().all(|(_, x)| store.is_small(x)) {
            self.least::<i64>(store, candidates)
        } else {
            self.least::<Int>(store, candidates)
        }
    }

    #[inline(always)]
    fn least<N: Measure>(
        self,
        store: &Store,
        mut candidates: impl Iterator<Item = (usize, Var)>,
    ) -> Option<usize> {
        let (mut best, first) = candidates.next()?;
        let mut least = self.key::<N>(store, first);
        for (position, x) in candidates {
            let key = self.key::<N>(store, x);
            if key < least {
                (best, least) = (position, key);
            }
        }
        Some(best)
    }
}

/// How many constraints still tie `x` to another unknown.
fn pending_degree(store: &Store, x: Var) -> i64 {
    let root = store.representative(x);
    let ties = |constraint: u32| {
        let mut scope = store.scope(constraint);
        scope.any(|y| !store.is_fixed(y) && store.representative(y) != root)
    };
    let (mut count, mut previous) = (0, None);
    for constraint in store.constraints_on(root) {
        if matches!(store.slots[constraint as usize].form, Form::Same(_)) {
            let of_class = store.constraints_of_class(root);
            return of_class.into_iter().filter(|&c| ties(c)).count() as i64;
        }
        count += i64::from(previous != Some(constraint) && ties(constraint));
        previous = Some(constraint);
    }
    count
}

/// What a selector knew at a node. It holds for all nodes below.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// The variables before this position are fixed.
    pub first_open: u32,
    /// How many variables have left the random draw.
    dropped: u32,
    seen: Seen,
}

/// Selects among the variables of a list that are not fixed.
pub struct Selector {
    pub vars: Vec<Var>,
    pub criterion: Criterion,
    all_small: bool,
    index: Option<Box<Index>>,
    /// The positions that have left the random draw, in order.
    dropped: Vec<u32>,
}

impl Selector {
    pub fn new(store: &Store, vars: Vec<Var>, criterion: Criterion) -> Selector {
        use Criterion::*;
        let all_small = vars.iter().all(|&x| store.is_small(x));
        let follows_domains = matches!(
            criterion,
            FirstFail | AntiFirstFail | Smallest | Largest | MaxRegret
        );
        let indexed = all_small && follows_domains && vars.len() >= INDEXED_FROM;
        Selector {
            index: indexed.then(|| Box::new(Index::new(store, &vars))),
            vars,
            criterion,
            all_small,
            dropped: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn reads_log(&self) -> bool {
        self.index.is_some()
    }

    /// The position of the next variable, unless all are fixed. A mark must follow before any pruning.
    #[inline(always)]
    pub fn select(
        &mut self,
        store: &Store,
        cursor: &mut Cursor,
        host: &mut dyn Host,
    ) -> Option<usize> {
        let skipped = cursor.first_open as usize;
        let is_open = |&x: &Var| !store.is_fixed(x);
        let first = skipped + self.vars[skipped..].iter().position(is_open)?;
        cursor.first_open = first as u32;
        match (self.criterion, &mut self.index) {
            (Criterion::InputOrder, _) => Some(first),
            (criterion, Some(index)) => index.best(store, &self.vars, criterion, &mut cursor.seen),
            (Criterion::FirstFail, _) if self.all_small => {
                Some(first + smallest_domain(store, &self.vars[first..]))
            }
            (Criterion::Random, _) => Some(self.draw(store, cursor, host)),
            (Criterion::HighestDegree, _) if self.all_small => self.busiest_smallest(store, first),
            _ => self.scan(store, first),
        }
    }

    /// `ffc`, which works out degrees only for the variables that tie on size.
    fn busiest_smallest(&self, store: &Store, first: usize) -> Option<usize> {
        let smallest = first + smallest_domain(store, &self.vars[first..]);
        let size = store.size(self.vars[smallest]);
        let ties = (smallest..self.vars.len()).filter(|&at| store.size(self.vars[at]) == size);
        ties.min_by_key(|&at| std::cmp::Reverse(store.current_degree(self.vars[at])))
    }

    fn scan(&self, store: &Store, first: usize) -> Option<usize> {
        let positions = (first..).zip(self.vars[first..].iter().copied());
        let open = positions.filter(|&(_, x)| !store.is_fixed(x));
        match self.all_small {
            true => self.criterion.least::<i64>(store, open),
            false => self.criterion.least::<Int>(store, open),
        }
    }

    /// So that a seed gives the order that it gives in SWI-Prolog, fixed variables take part until
    /// one of them is drawn or a later variable is assigned.
    fn draw(&mut self, store: &Store, cursor: &mut Cursor, host: &mut dyn Host) -> usize {
        self.dropped.truncate(cursor.dropped as usize);
        let mut is_left = vec![true; self.vars.len()];
        for &position in &self.dropped {
            is_left[position as usize] = false;
        }
        let positions = cursor.first_open..self.vars.len() as u32;
        let mut left: Vec<u32> = positions.filter(|&at| is_left[at as usize]).collect();
        let is_fixed = |at: &u32| store.is_fixed(self.vars[*at as usize]);
        let mut drawn = host.random_index(left.len());
        if is_fixed(&left[drawn]) {
            self.dropped.extend(left.extract_if(.., |at| is_fixed(at)));
            cursor.dropped = self.dropped.len() as u32;
            drawn = host.random_index(left.len());
        }
        let passed = left[..drawn].iter().copied().filter(is_fixed);
        self.dropped.extend(passed.chain([left[drawn]]));
        left[drawn] as usize
    }

    /// The cursor for the branches that assign the variable just selected.
    #[inline(always)]
    pub fn assigning(&self, cursor: Cursor) -> Cursor {
        let dropped = self.dropped.len() as u32;
        Cursor { dropped, ..cursor }
    }
}

/// The position of the first small variable with the fewest values above one.
#[inline(always)]
fn smallest_domain(store: &Store, vars: &[Var]) -> usize {
    let (mut best, mut least) = (0, u64::MAX);
    for (position, &x) in vars.iter().enumerate() {
        // A fixed variable wraps round to the greatest key.
        let spare = store.size(x).wrapping_sub(2);
        if spare < least {
            (best, least) = (position, spare);
            if spare == 0 {
                break;
            }
        }
    }
    best
}
