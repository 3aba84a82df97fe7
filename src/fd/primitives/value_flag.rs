//! `flag <==> x = c`. A variable keeps its flags sorted by value, so a change to its domain visits
//! only the flags of the values that went.

use super::{Primitive, renames};

use crate::fd::watch::event;
use crate::fd::{Fail, Pruned, Shape, Store, Var};

/// `flag` is `truth` exactly when `x` is `value`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct HasValue {
    pub x: Var,
    pub value: i32,
    pub flag: Var,
    pub truth: bool,
}

/// A `HasValue` as its variable `x` keeps it.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Literal {
    value: i32,
    flag: Var,
    constraint: u32,
    truth: bool,
}

impl Primitive for HasValue {
    renames!(x, flag);

    fn attach(self, store: &mut Store) {
        let HasValue {
            x,
            value,
            flag,
            truth,
        } = self;
        let literal = Literal {
            value,
            flag,
            constraint: store.newest_constraint(),
            truth,
        };
        let literals = store
            .enrol(x, event::BOUNDS | event::SCATTER)
            .literals
            .get_or_insert_default();
        let at = if literals.last().is_none_or(|last| last.value <= value) {
            literals.len()
        } else {
            literals.partition_point(|l| l.value <= value)
        };
        literals.insert(at, literal);
        store.watch(flag, event::FIXED);
    }

    fn detach(self, store: &mut Store) {
        let slot = &mut store.links[self.x.index()].literals;
        if let Some(literals) = slot {
            literals.remove(literals.partition_point(|literal| literal.value <= self.value) - 1);
            if literals.is_empty() {
                *slot = None;
            }
        }
    }

    #[inline(always)]
    fn run(self, store: &mut Store) -> Pruned {
        let value = i64::from(self.value);
        match store.value(self.flag) {
            Some(flag) if (flag == 1) == self.truth => store.fix(self.x, value),
            Some(_) => store.remove(self.x, value),
            None if !store.contains(self.x, value) => store.fix(self.flag, (!self.truth).into()),
            None if store.is_fixed(self.x) => store.fix(self.flag, self.truth.into()),
            None => Ok(()),
        }
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        if !store.is_fixed(self.flag) {
            let test = Shape::binary(
                self.x,
                if self.truth { "#=" } else { "#\\=" },
                i64::from(self.value),
            );
            goals.push(Shape::binary(test, "#<==>", self.flag));
        }
    }
}

impl Store {
    /// Sets the flags of the values that `x` has lost from within its old bounds, and of the one it
    /// has left if that is all.
    #[inline(never)]
    pub(in crate::fd) fn update_literals(
        &mut self,
        x: Var,
        old_min: i64,
        old_max: i64,
        events: u8,
    ) -> Pruned {
        let (min, max) = self.bounds(x);
        self.settle_literals(x, old_min, min - 1, |_, _| Some(false))?;
        self.settle_literals(x, max + 1, old_max, |_, _| Some(false))?;
        if min == max {
            self.settle_literals(x, min, max, |_, _| Some(true))
        } else if events & event::SCATTER != 0 && self.has_holes(x) {
            self.settle_literals(x, min, max, |store, value| {
                (!store.contains(x, value)).then_some(false)
            })
        } else {
            Ok(())
        }
    }

    /// Sets the flags of a value that `x` has lost.
    #[inline(never)]
    pub(in crate::fd) fn deny_value(&mut self, x: Var, value: i64) -> Pruned {
        self.settle_literals(x, value, value, |_, _| Some(false))
    }

    /// Sets the flags of those values in `low..=high` of which `is_taken` knows whether `x` takes them.
    #[inline(always)]
    fn settle_literals(
        &mut self,
        x: Var,
        low: i64,
        high: i64,
        is_taken: impl Fn(&Store, i64) -> Option<bool>,
    ) -> Pruned {
        if low > high {
            return Ok(());
        }
        let Some(literals) = self.links[x.index()].literals.take() else {
            return Ok(());
        };
        let first = literals.partition_point(|literal| i64::from(literal.value) < low);
        let mut result = Ok(());
        for literal in literals[first..]
            .iter()
            .take_while(|literal| i64::from(literal.value) <= high)
        {
            let Some(taken) = is_taken(self, literal.value.into()) else {
                continue;
            };
            self.queue.cause = literal.constraint;
            if self.decide(literal.flag, taken == literal.truth).is_err() {
                (self.queue.running, result) = (literal.constraint, Err(Fail));
                break;
            }
        }
        self.statistics.propagations += 1;
        self.links[x.index()].literals = Some(literals);
        result
    }
}
