//! Linear constraints over numbers of any size, recomputed on each run: equations and inequalities
//! that might overflow a word or have unbounded variables, and all long disequalities.

use super::linear::is_unit;
use super::{Linear, Relation};
use crate::fd::{Event, Fail, Int, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var};

/// Looks for two terms whose variables pass a test, starting from those that passed last time, so
/// that a long sum is not read whole at every change.
struct Witnesses([usize; 2]);

impl Witnesses {
    fn find(&mut self, terms: &[(Int, Var)], test: impl Fn(Var) -> bool) -> bool {
        for which in 0..2 {
            let (from, other) = (self.0[which], self.0[1 - which]);
            match (from..terms.len())
                .chain(0..from)
                .find(|&at| at != other && test(terms[at].1))
            {
                Some(at) => self.0[which] = at,
                None => return false,
            }
        }
        true
    }
}

/// An equation or inequality. It hands over to a word-sized sum as soon as its bounds allow.
pub(super) struct ExactSum {
    linear: Linear,
    unconstrained: Witnesses,
}

impl ExactSum {
    pub fn new(linear: Linear) -> ExactSum {
        ExactSum {
            linear,
            unconstrained: Witnesses([0, 1]),
        }
    }
}

/// Prunes for `terms <= constant`.
fn prune_upper_side(linear: &Linear, store: &mut Store) -> Pruned {
    let least: Vec<Int> = linear.term_bounds(store).map(|(low, _)| low).collect();
    let unbounded = least.iter().filter(|low| !low.is_finite()).count();
    let slack = least
        .iter()
        .filter(|low| low.is_finite())
        .fold(linear.constant.clone(), |slack, low| &slack - low);
    for ((coefficient, x), low) in linear.terms.iter().zip(&least) {
        let most = match unbounded {
            0 => &slack + low,
            1 if !low.is_finite() => slack.clone(),
            _ => continue,
        };
        if coefficient.signum() > 0 {
            store.set_exact_max(*x, &most.div_floor(coefficient))?;
        } else {
            store.set_exact_min(*x, &most.div_ceil(coefficient))?;
        }
    }
    Ok(())
}

impl Propagator for ExactSum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.linear
            .terms
            .iter()
            .for_each(|term| on.watch(term.1, Event::Bounds));
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        let is_free = |x: Var| {
            store.exact_min(x) == Int::NegInf
                && store.exact_max(x) == Int::PosInf
                && !store.has_holes(x)
        };
        let is_free_pair = self.unconstrained.find(&self.linear.terms, is_free);
        if is_free_pair && self.linear.terms.len() > 8 {
            return Ok(Status::Stable);
        }
        let mut rest = self.linear.clone();
        rest.simplify(store);
        if rest.terms.len() < 2 {
            store.post_linear(rest)?;
            return Ok(Status::Entailed);
        }
        if store.post_word_sum(&rest) {
            return Ok(Status::Entailed);
        }
        prune_upper_side(&rest, store)?;
        if rest.relation == Relation::Equal {
            match (&rest.terms[..], &rest.constant) {
                ([(a, x), (b, y)], &Int::ZERO) if *a == -b && is_unit(a) => {
                    store.make_equal(*x, *y)?
                }
                ([(a, x), (b, y)], c) if rest.carries_gaps || (is_unit(a) && is_unit(b)) => {
                    store.carry_gaps(a, *x, b, *y, c)?;
                    store.carry_gaps(b, *y, a, *x, c)?;
                }
                _ => {}
            }
            prune_upper_side(&rest.negated(), store)?;
        }
        Ok(Status::Unstable)
    }

    fn describe(&self, store: &Store) -> Option<Shape> {
        self.linear.clone().describe(store)
    }

    fn as_linear(&self) -> Option<&Linear> {
        Some(&self.linear)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.linear.terms[..])
    }
}

/// A disequality. It waits until one variable is left.
pub(super) struct SumNotEqual {
    linear: Linear,
    open: Witnesses,
}

impl SumNotEqual {
    pub fn new(linear: Linear) -> SumNotEqual {
        SumNotEqual {
            linear,
            open: Witnesses([0, 1]),
        }
    }
}

impl Propagator for SumNotEqual {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.linear
            .terms
            .iter()
            .for_each(|term| on.watch(term.1, Event::Fixed));
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        if self.open.find(&self.linear.terms, |x| !store.is_fixed(x)) {
            return Ok(Status::Stable);
        }
        let (mut rest, mut last) = (self.linear.constant.clone(), None);
        for (coefficient, x) in &self.linear.terms {
            match store.exact_value(*x) {
                Some(value) => rest = rest - coefficient * &value,
                None => last = Some((coefficient, *x)),
            }
        }
        match last {
            None if rest == Int::ZERO => return Err(Fail),
            Some((sign, x)) if is_unit(sign) => store.remove_exact(x, &(sign * &rest))?,
            Some((coefficient, x)) if rest.mod_floor(coefficient) == Int::ZERO => {
                store.remove_exact(x, &rest.div_floor(coefficient))?
            }
            _ => {}
        }
        Ok(Status::Entailed)
    }

    fn describe(&self, store: &Store) -> Option<Shape> {
        self.linear.clone().describe(store)
    }

    fn cost(&self) -> crate::fd::Cost {
        crate::fd::Cost::Constant
    }

    fn as_linear(&self) -> Option<&Linear> {
        Some(&self.linear)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.linear.terms[..])
    }
}
