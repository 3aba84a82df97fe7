//! `flag <==> x = c`. A variable keeps its flags sorted by value, so a change to its domain visits
//! only the flags of the values that went.

use super::{Primitive, renames};
use crate::fd::queue::Change;
use crate::fd::watch::event;
use crate::fd::{Pruned, Shape, Store, Var};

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
    /// Sets the flags of the values that `change` removed, and of the one it left if that is all.
    #[inline(never)]
    pub(in crate::fd) fn update_literals(&mut self, change: Change, events: u8) -> Pruned {
        let x = change.var;
        let (min, max) = self.bounds(x);
        if events & (event::SCATTER | event::FIXED) != 0 {
            return self.settle_literals(x, change.old_min, change.old_max);
        }
        self.settle_literals(x, change.old_min, min - 1)?;
        self.settle_literals(x, max + 1, change.old_max)
    }

    /// Sets the flags of a value that `x` has lost.
    pub(in crate::fd) fn deny_value(&mut self, x: Var, value: i64) -> Pruned {
        self.settle_literals(x, value, value)
    }

    /// Sets those flags of the values `low..=high` that the domain of `x` decides.
    fn settle_literals(&mut self, x: Var, low: i64, high: i64) -> Pruned {
        if low > high {
            return Ok(());
        }
        let Some(literals) = self.links[x.index()].literals.take() else {
            return Ok(());
        };
        let first = literals.partition_point(|literal| i64::from(literal.value) < low);
        let mut within = literals[first..]
            .iter()
            .take_while(|literal| i64::from(literal.value) <= high);
        let result = within.try_for_each(|literal| {
            let present = self.contains(x, literal.value.into());
            if present && !self.is_fixed(x) {
                return Ok(());
            }
            (self.queue.running, self.queue.cause) = (literal.constraint, literal.constraint);
            self.fix(literal.flag, (present == literal.truth).into())
        });
        self.statistics.propagations += 1;
        self.links[x.index()].literals = Some(literals);
        result
    }
}
