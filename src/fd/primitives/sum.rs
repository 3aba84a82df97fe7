//! Linear equations and inequalities whose every partial sum fits a machine word.
//!
//! The sum keeps its *slack*: how far its least value may still rise, and for an equation how far
//! its greatest may still fall. A change of bounds updates the slack in constant time. Nothing can
//! be pruned while the slack covers the widest term, so only then is the sum scheduled; and as its
//! terms are sorted by their first width, a run stops at the first one that the slack covers.

use super::linear::is_unit;
use super::{Linear, Primitive, Rank, Relation};
use crate::fd::number::Number;
use crate::fd::watch::event;
use crate::fd::{Cost, Fail, Int, LIMIT, Pruned, Shape, Store, Var, Word};

#[derive(Clone, Copy)]
pub(in crate::fd) struct Term {
    coefficient: i64,
    /// The difference between its greatest and least value on the first run.
    width: i64,
    var: Var,
    /// Its place as posted.
    place: u32,
}

// The words of a sum's state.
const RISE: usize = 0;
const FALL: usize = 1;
/// At least the current width of every term.
const WIDEST: usize = 2;
/// The terms before this one are fixed.
const FIRST: usize = 3;
/// How many variables are not fixed; kept only if holes matter.
const OPEN: usize = 4;
const CONSTANT: usize = 5;
const STATE_WORDS: usize = 6;

/// A longer sum has one more word for each term: if the term is fixed, how many after it are known
/// to be fixed too. Otherwise each run would pass over them all again, behind a term that stays open.
const LONG_SUM: usize = 128;

/// What an equation does when two variables are left.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holes {
    /// Nothing more: an inequality, or no two of its variables could pass on a hole.
    Ignored,
    /// Domain consistency, if both coefficients are 1 or -1.
    UnitPairs,
    AllPairs,
}

#[derive(Clone, Copy)]
pub(in crate::fd) struct Sum {
    state: Word,
    /// Its terms in `Store::terms`.
    start: u32,
    end: u32,
    is_equation: bool,
    holes: Holes,
}

impl Store {
    /// Posts a simplified equation or inequality, unless it could overflow.
    pub(super) fn post_word_sum(&mut self, linear: &Linear) -> bool {
        let Some((id, _)) = self.add_word_sum(linear) else {
            return false;
        };
        // The slack is first measured when no changes are pending, lest one be counted twice.
        self.slots[id as usize].asleep = true;
        self.schedule(id, Cost::Constant);
        true
    }

    /// Puts back a sum that was stable, unless it could overflow.
    pub(super) fn reinstate_word_sum(&mut self, linear: &Linear) -> bool {
        let Some((_, sum)) = self.add_word_sum(linear) else {
            return false;
        };
        // Should it be infeasible after all, its next change shows that.
        let _ = sum.measure(self);
        self.set_int(sum.state.at(WIDEST), i64::MAX);
        true
    }

    fn add_word_sum(&mut self, linear: &Linear) -> Option<(u32, Sum)> {
        let constant = linear.constant.to_i64()?;
        let total =
            linear
                .terms
                .iter()
                .try_fold(constant.unsigned_abs(), |total, (coefficient, x)| {
                    total.checked_add(
                        coefficient
                            .to_i64()?
                            .unsigned_abs()
                            .checked_mul(self.magnitude(*x) as u64)?,
                    )
                });
        if total.is_none_or(|total| total > 2 * LIMIT as u64) {
            return None;
        }
        let start = self.terms.len() as u32;
        let coefficients = linear
            .terms
            .iter()
            .filter_map(|(coefficient, x)| Some((coefficient.to_i64()?, *x)));
        self.terms.extend(
            coefficients
                .zip(0..)
                .map(|((coefficient, var), place)| Term {
                    coefficient,
                    width: 0,
                    var,
                    place,
                }),
        );
        let is_equation = linear.relation == Relation::Equal;
        let may_have_holes = |(coefficient, x): &&(Int, Var)| {
            self.max(*x) - self.min(*x) > 1 && (linear.carries_gaps || is_unit(coefficient))
        };
        let holes = match linear.terms.iter().filter(may_have_holes).count() {
            _ if !is_equation => Holes::Ignored,
            1.. if linear.carries_gaps => Holes::AllPairs,
            2.. => Holes::UnitPairs,
            _ => Holes::Ignored,
        };
        let state = self.new_words(
            STATE_WORDS
                + if linear.terms.len() > LONG_SUM {
                    linear.terms.len()
                } else {
                    0
                },
            0,
        );
        self.set_int(state.at(CONSTANT), constant);
        let sum = Sum {
            state,
            start,
            end: self.terms.len() as u32,
            is_equation,
            holes,
        };
        Some((self.add_primitive(sum), sum))
    }
}

impl Sum {
    fn terms(self, store: &Store) -> &[Term] {
        &store.terms[self.start as usize..self.end as usize]
    }

    /// Whether it is an equation with two open variables, each with a coefficient of 1 or -1.
    pub fn is_down_to_unit_pair(self, store: &Store) -> bool {
        let terms = &self.terms(store)[store.word(self.state.at(FIRST)) as usize..];
        let open = terms.iter().filter(|term| !store.is_fixed(term.var));
        let scales = open.map(|term| term.coefficient.abs());
        self.is_equation && scales.take(3).eq([1, 1])
    }

    /// Takes note that the bounds of a variable came inwards by `moved`.
    #[inline(always)]
    pub fn advise(
        self,
        store: &mut Store,
        id: u32,
        coefficient: i64,
        moved: [i64; 2],
        events: u8,
    ) -> Pruned {
        let [rose, fell] = if coefficient > 0 {
            moved
        } else {
            [moved[1], moved[0]]
        };
        let first = self.state.0 as usize;
        let Some(state) = store.words[first..].first_chunk_mut::<STATE_WORDS>() else {
            unreachable!("a sum has its words")
        };
        let is_logged = self.state.0 < store.level.words;
        let widest = state[WIDEST] as i64;
        let mut lower = |word: usize, by: i64| {
            let old = state[word];
            if by != 0 {
                if is_logged {
                    store.word_log.push(((first + word) as u32, old));
                }
                state[word] = (old as i64 - by) as u64;
            }
            old as i64 - by
        };
        let mut slack = i64::MAX;
        if rose != 0 {
            slack = lower(RISE, coefficient.abs() * rose);
        }
        if fell != 0 && self.is_equation {
            slack = slack.min(lower(FALL, coefficient.abs() * fell));
        }
        if slack < 0 {
            return Err(Fail);
        }
        let must_run = (slack < widest)
            | (self.holes != Holes::Ignored
                && lower(OPEN, (events & event::FIXED != 0).into()) == 2);
        if must_run {
            store.schedule(id, Cost::Constant);
        }
        Ok(())
    }

    #[inline(never)]
    pub fn run_scheduled(self, store: &mut Store, id: u32) -> Pruned {
        store.hear_own_changes();
        if store.slots[id as usize].asleep {
            store.slots[id as usize].asleep = false;
            self.measure(store)?;
        }
        self.run(store)
    }

    /// Sets up the state from the current domains.
    #[cold]
    fn measure(self, store: &mut Store) -> Pruned {
        let constant = store.int(self.state.at(CONSTANT));
        let (mut least, mut greatest, mut open) = (0, 0, 0);
        let terms = &mut store.terms[self.start as usize..self.end as usize];
        for term in terms.iter_mut() {
            let extent = &store.extents[term.var.index()];
            let (low, high) = (term.coefficient * extent.min, term.coefficient * extent.max);
            term.width = (high - low).abs();
            least += low.min(high);
            greatest += low.max(high);
            open += i64::from(low != high);
        }
        terms.sort_by_key(|term| -term.width);
        let fall = if self.is_equation {
            greatest - constant
        } else {
            i64::MAX
        };
        for (word, value) in [(RISE, constant - least), (FALL, fall), (OPEN, open)] {
            store.set_int(self.state.at(word), value);
        }
        if least > constant || fall < 0 {
            Err(Fail)
        } else {
            Ok(())
        }
    }

    /// The first open term after the fixed one at `from`, in a long sum.
    #[inline(never)]
    fn skip_fixed(self, store: &mut Store, from: usize) -> usize {
        let skip = |at: usize| self.state.at(STATE_WORDS + at - self.start as usize);
        let (mut at, mut hops) = (from, 0);
        while at < self.end as usize && store.is_fixed(store.terms[at].var) {
            at += 1 + store.word(skip(at)) as usize;
            hops += 1;
        }
        if hops > 4 {
            store.set_word(skip(from), (at - from - 1) as u64);
        }
        at
    }

    /// Passes holes between the last two variables.
    #[inline(never)]
    fn link_last_two(self, store: &mut Store) -> Pruned {
        let terms = &self.terms(store)[store.word(self.state.at(FIRST)) as usize..];
        let mut open = terms.iter().filter(|term| !store.is_fixed(term.var));
        let (Some(&first), Some(&second)) = (open.next(), open.next()) else {
            return Ok(());
        };
        let (a, x, b, y) = (first.coefficient, first.var, second.coefficient, second.var);
        let least = |coefficient: i64, z: Var| {
            coefficient
                * if coefficient > 0 {
                    store.min(z)
                } else {
                    store.max(z)
                }
        };
        let c = store.int(self.state.at(RISE)) + least(a, x) + least(b, y);
        if a.abs() == 1 && b.abs() == 1 {
            store.link(x, a == b, b * c, y)
        } else if self.holes == Holes::AllPairs {
            store.carry_gaps(&a.into(), x, &b.into(), y, &c.into())?;
            store.carry_gaps(&b.into(), y, &a.into(), x, &c.into())
        } else {
            Ok(())
        }
    }
}

impl Primitive for Sum {
    const RANK: Rank = Rank::WaitsForBound;

    fn attach(self, store: &mut Store) {
        for at in self.start..self.end {
            let Term {
                coefficient, var, ..
            } = store.terms[at as usize];
            let events = match coefficient.signum() {
                _ if self.is_equation => event::BOUNDS,
                1 => event::MIN,
                _ => event::MAX,
            };
            store.watch_with(var, events, coefficient);
        }
    }

    fn detach(self, store: &mut Store) {
        store.terms.truncate(self.start as usize);
    }

    /// One pass. Its own changes come back through `advise`, which schedules another if need be.
    #[inline(always)]
    fn run(self, store: &mut Store) -> Pruned {
        if self.holes != Holes::Ignored && store.int(self.state.at(OPEN)) == 2 {
            self.link_last_two(store)?;
            if store.queue.next_changed().is_some() {
                // The slack is behind the domains, so the pass must wait for it.
                store.schedule(store.queue.running, Cost::Constant);
                return Ok(());
            }
        }
        let (rise, fall) = (
            store.int(self.state.at(RISE)),
            store.int(self.state.at(FALL)),
        );
        let slack = rise.min(fall);
        let old_first = self.start as usize + store.word(self.state.at(FIRST)) as usize;
        let (mut first, mut widest) = (old_first, 0);
        let is_long = (self.end - self.start) as usize > LONG_SUM;
        let mut next = old_first;
        while next < self.end as usize {
            let at = next;
            next += 1;
            let Term {
                coefficient,
                width,
                var,
                ..
            } = store.terms[at];
            let (min, max) = store.bounds(var);
            if min == max {
                if is_long {
                    next = self.skip_fixed(store, at);
                }
                first = if first == at { next } else { first };
                continue;
            }
            if width <= slack {
                widest = widest.max(width);
                break;
            }
            let (scale, mut span) = (coefficient.abs(), max - min);
            if scale * span > slack {
                let steps = |slack: i64| match slack {
                    _ if slack < scale => 0,
                    _ if slack >= scale * span => span,
                    _ if scale == 1 => slack,
                    _ => slack.floor_div(&scale),
                };
                let (up, down) = if coefficient > 0 {
                    (steps(rise), steps(fall))
                } else {
                    (steps(fall), steps(rise))
                };
                store.set_bounds(var, max - down, min + up)?;
                span = up + down - span;
            }
            widest = widest.max(scale * span);
        }
        if first != old_first {
            store.set_word(self.state.at(FIRST), (first - self.start as usize) as u64);
        }
        if widest != store.int(self.state.at(WIDEST)) {
            store.set_int(self.state.at(WIDEST), widest);
        }
        Ok(())
    }

    /// The loop calls `advise` instead.
    fn wake(self, _: &mut Store, _: Var, _: u8) -> Pruned {
        Ok(())
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        goals.extend(
            self.as_linear(store)
                .and_then(|linear| linear.describe(store)),
        );
    }

    fn as_linear(self, store: &Store) -> Option<Linear> {
        let mut terms = self.terms(store).to_vec();
        terms.sort_unstable_by_key(|term| term.place);
        Some(Linear {
            terms: terms
                .iter()
                .map(|term| (term.coefficient.into(), term.var))
                .collect(),
            relation: if self.is_equation {
                Relation::Equal
            } else {
                Relation::AtMost
            },
            constant: store.int(self.state.at(CONSTANT)).into(),
            carries_gaps: self.holes == Holes::AllPairs,
        })
    }
}
