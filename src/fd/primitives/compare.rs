//! Inequalities between two variables: `x =< y + c` and `abs(x - y) >= c`.

use super::{Linear, Primitive, Rank, Relation, renames, short};
use crate::fd::number::Number;
use crate::fd::watch::event;
use crate::fd::{Domain, Fail, Int, Pruned, Shape, Store, Var};

/// `x =< y + c`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct AtMost {
    pub x: Var,
    pub y: Var,
    pub c: i32,
}

impl AtMost {
    #[inline(always)]
    pub fn prune<N: Number>(self, store: &mut Store) -> Pruned {
        let (x_min, y_max) = (N::bounds(store, self.x).0, N::bounds(store, self.y).1);
        N::clip(store, self.x, -N::INFINITY, y_max.plus(self.c.into()))?;
        N::clip(store, self.y, x_min.plus((-self.c).into()), N::INFINITY)
    }

    #[inline(never)]
    fn prune_exactly(self, store: &mut Store) -> Pruned {
        self.prune::<Int>(store)
    }

    /// Whether it holds for all remaining values.
    fn is_entailed(self, store: &Store) -> bool {
        store.exact_max(self.x) <= store.exact_min(self.y).plus(self.c.into())
    }

    /// `x > y + c`.
    #[inline(always)]
    pub fn negated(self) -> AtMost {
        AtMost {
            x: self.y,
            y: self.x,
            c: -self.c - 1,
        }
    }

    pub fn linear(self) -> Linear {
        Linear::difference(self.x, self.y, Relation::AtMost, self.c)
    }
}

impl Primitive for AtMost {
    const RANK: Rank = Rank::WaitsForBound;
    renames!(x, y);

    fn attach(self, store: &mut Store) {
        store.watch(self.x, event::MIN);
        store.watch(self.y, event::MAX);
    }

    #[inline(always)]
    fn run(self, store: &mut Store) -> Pruned {
        if store.is_small(self.x) && store.is_small(self.y) {
            self.prune::<i64>(store)
        } else {
            self.prune_exactly(store)
        }
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        let AtMost { x, y, c } = self;
        if !self.is_entailed(store) {
            goals.push(if c == 0 {
                Shape::binary(y, "#>=", x)
            } else {
                Shape::binary(x, "#=<", Shape::binary(y, "+", i64::from(c)))
            });
        }
    }

    fn as_linear(self, _: &Store) -> Option<Linear> {
        Some(self.linear())
    }

    fn post_again(self, store: &mut Store) -> Pruned {
        store.post_linear(self.linear())
    }
}

/// `abs(x - y) >= c`, for a positive `c`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Apart {
    x: Var,
    y: Var,
    c: i32,
}

impl Store {
    /// Posts `abs(x - y) >= distance`, or returns `None` if the distance is not one this form takes.
    pub fn post_apart(&mut self, x: Var, y: Var, distance: &Int) -> Option<Pruned> {
        short(distance)
            .filter(|&c| c > 0)
            .map(|c| Apart { x, y, c }.post_again(self))
    }
}

impl Primitive for Apart {
    renames!(x, y);

    fn attach(self, store: &mut Store) {
        store.watch(self.x, event::FIXED);
        store.watch(self.y, event::FIXED);
    }

    fn run(self, store: &mut Store) -> Pruned {
        let (fixed, other) = if store.is_fixed(self.x) {
            (self.x, self.y)
        } else {
            (self.y, self.x)
        };
        let reach = i64::from(self.c) - 1;
        if let Some(value) = store.value(fixed) {
            store.remove_range(other, value - reach, value + reach)
        } else if let Some(value) = store.exact_value(fixed) {
            store.intersect(
                other,
                &Domain::range(value.plus(-reach), value.plus(reach)).complement(),
            )
        } else {
            Ok(())
        }
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        if !store.is_fixed(self.x) && !store.is_fixed(self.y) {
            goals.push(Shape::binary(
                Shape::term("abs", [Shape::binary(self.x, "-", self.y)]),
                "#>=",
                i64::from(self.c),
            ));
        }
    }

    fn post_again(self, store: &mut Store) -> Pruned {
        if self.x == self.y {
            Err(Fail)
        } else {
            store.post_primitive(self)
        }
    }
}
