//! `x + y = z`: on bounds while all three are open, and on whole domains once one is fixed.
//!
//! As in SWI-Prolog it wakes only when a bound moves, so a hole made in between waits until then.
//! Passing it on at once would change what `ff` picks, and with that a program's first solution.

use super::{Linear, Operand, Primitive, Rank, Relation, renames, short};
use crate::fd::number::Number;
use crate::fd::watch::{NONE, event};
use crate::fd::{Int, Pruned, Shape, Store, Var};

impl Store {
    /// Posts `a + b = c`, to be shown with its operands in this order.
    pub fn post_plus(&mut self, a: Operand, b: Operand, c: Operand) -> Pruned {
        use Operand::{Int as Constant, Var as Variable};
        let (x, y, constant, spelling) = match (&a, &b, &c) {
            (&Variable(x), &Variable(y), &Variable(z)) if x != y && y != z && x != z => {
                return self.post_primitive(Plus { x, y, z });
            }
            (&Variable(x), Constant(n), &Variable(y)) if x != y => (x, y, n, Spelling::Second),
            (Constant(n), &Variable(x), &Variable(y)) if x != y => (x, y, n, Spelling::First),
            (&Variable(x), &Variable(y), Constant(n)) if x != y => (x, y, n, Spelling::Total),
            _ => {
                let mut linear = Linear::new([], Relation::Equal, Int::ZERO);
                for (sign, operand) in [(1, a), (1, b), (-1, c)] {
                    linear.add(Int::Small(sign), operand);
                }
                return self.post_linear(linear);
            }
        };
        if let Some(c) = short(constant) {
            return self.post_primitive(Offset { x, y, c, spelling });
        }
        let [x, y, z] = [a, b, c].map(|operand| self.operand_var(operand));
        self.post_primitive(Plus { x, y, z })
    }
}

/// `x + y = z`, for three different variables.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Plus {
    x: Var,
    y: Var,
    z: Var,
}

impl Plus {
    /// One pass over the bounds. Returns whether another could prune more.
    #[inline(always)]
    fn prune_bounds<N: Number>(self, store: &mut Store) -> Result<bool, crate::fd::Fail> {
        let Plus { x, y, z } = self;
        let ((x_min, x_max), (y_min, y_max), (z_min, z_max)) = (
            N::bounds(store, x),
            N::bounds(store, y),
            N::bounds(store, z),
        );
        let mut again = false;
        for (var, (min, max), low, high) in [
            (
                z,
                (&z_min, &z_max),
                x_min.clone() + y_min.clone(),
                x_max.clone() + y_max.clone(),
            ),
            (
                x,
                (&x_min, &x_max),
                z_min.clone() - y_max.clone(),
                z_max.clone() - y_min.clone(),
            ),
            (
                y,
                (&y_min, &y_max),
                z_min.clone() - x_max.clone(),
                z_max.clone() - x_min.clone(),
            ),
        ] {
            if low > *min || high < *max {
                let wanted = (low.max(min.clone()), high.min(max.clone()));
                N::clip(store, var, wanted.0.clone(), wanted.1.clone())?;
                // One pass is enough unless a bound fell into a hole and went further.
                again |= N::bounds(store, var) != wanted || store.is_fixed(var);
            }
        }
        Ok(again)
    }

    #[cold]
    fn run_exactly(self, store: &mut Store) -> Pruned {
        let Plus { x, y, z } = self;
        store.hear_own_changes();
        for (fixed, from, mirrored, to) in [(x, y, false, z), (y, x, false, z), (z, x, true, y)] {
            match store.exact_value(fixed) {
                Some(Int::ZERO) => return store.link(from, mirrored, 0, to),
                Some(value) => return store.link_exactly(from, mirrored, &value, to),
                None => {}
            }
        }
        self.prune_bounds::<Int>(store).map(drop)
    }

    fn linear(self) -> Linear {
        Linear::new(
            [
                (Int::ONE, self.x),
                (Int::ONE, self.y),
                (Int::Small(-1), self.z),
            ],
            Relation::Equal,
            Int::ZERO,
        )
    }
}

impl Primitive for Plus {
    const RANK: Rank = Rank::WaitsForBound;
    renames!(x, y, z);

    fn attach(self, store: &mut Store) {
        for var in [self.x, self.y, self.z] {
            store.watch(var, event::BOUNDS);
        }
    }

    #[inline(never)]
    fn run(self, store: &mut Store) -> Pruned {
        let Plus { x, y, z } = self;
        store.look_again_at_holes();
        if !(store.is_small(x) && store.is_small(y) && store.is_small(z)) {
            return self.run_exactly(store);
        }
        loop {
            let (value, from, mirrored, to) = match (store.value(x), store.value(y), store.value(z))
            {
                (Some(value), ..) => (value, y, false, z),
                (_, Some(value), _) => (value, x, false, z),
                (.., Some(value)) => (value, x, true, y),
                _ if self.prune_bounds::<i64>(store)? => continue,
                _ => return Ok(()),
            };
            store.link(from, mirrored, value, to)?;
            return if store.is_fixed(to) {
                store.entailed()
            } else {
                Ok(())
            };
        }
    }

    fn describe(self, _: &Store, goals: &mut Vec<Shape>) {
        goals.push(Shape::binary(
            Shape::binary(self.x, "+", self.y),
            "#=",
            self.z,
        ));
    }

    fn as_linear(self, _: &Store) -> Option<Linear> {
        Some(self.linear())
    }

    fn post_again(self, store: &mut Store) -> Pruned {
        store.post_plus(
            Operand::Var(self.x),
            Operand::Var(self.y),
            Operand::Var(self.z),
        )
    }
}

/// Where the constant of an `Offset` stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    /// `c + x = y`
    First,
    /// `x + c = y`
    Second,
    /// `x + y = c`
    Total,
}

/// A sum of which one operand was always the constant `c`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Offset {
    x: Var,
    y: Var,
    c: i32,
    spelling: Spelling,
}

impl Offset {
    fn operands(self) -> [Operand; 3] {
        let (x, y, c) = (
            Operand::Var(self.x),
            Operand::Var(self.y),
            Operand::Int(i64::from(self.c).into()),
        );
        match self.spelling {
            Spelling::First => [c, x, y],
            Spelling::Second => [x, c, y],
            Spelling::Total => [x, y, c],
        }
    }
}

impl Primitive for Offset {
    const RANK: Rank = Rank::WaitsForBound;
    renames!(x, y);

    fn attach(self, store: &mut Store) {
        store.watch(self.x, event::BOUNDS);
        store.watch(self.y, event::BOUNDS);
    }

    #[inline(always)]
    fn run(self, store: &mut Store) -> Pruned {
        store.look_again_at_holes();
        store.link(
            self.x,
            self.spelling == Spelling::Total,
            self.c.into(),
            self.y,
        )
    }

    fn describe(self, _: &Store, goals: &mut Vec<Shape>) {
        let [a, b, total] = self.operands();
        goals.push(Shape::binary(Shape::binary(a, "+", b), "#=", total));
    }

    fn as_linear(self, _: &Store) -> Option<Linear> {
        let x_sign = if self.spelling == Spelling::Total {
            1
        } else {
            -1
        };
        Some(Linear::new(
            [(Int::Small(x_sign), self.x), (Int::ONE, self.y)],
            Relation::Equal,
            i64::from(self.c).into(),
        ))
    }

    fn post_again(self, store: &mut Store) -> Pruned {
        let [a, b, total] = self.operands();
        store.post_plus(a, b, total)
    }
}

impl From<Operand> for Shape {
    fn from(operand: Operand) -> Shape {
        match operand {
            Operand::Var(x) => Shape::Var(x),
            Operand::Int(n) => Shape::Int(n),
        }
    }
}

/// The hidden equality that joins a class of unified variables to another.
#[derive(Clone, Copy)]
pub(in crate::fd) struct Same {
    pub root: Var,
    pub merged: Var,
    /// The degree that `merged` brought to `root`.
    degree: u32,
}

impl Same {
    pub fn new(store: &Store, root: Var, merged: Var) -> Same {
        Same {
            root,
            merged,
            degree: store.degree(merged) as u32,
        }
    }
}

impl Primitive for Same {
    renames!(root, merged);

    fn attach(self, store: &mut Store) {
        store.watch(self.root, event::DOMAIN);
        store.watch(self.merged, event::DOMAIN);
        store.links[self.merged.index()].merged_into = self.root.0;
        store.links[self.root.index()].degree += self.degree;
    }

    fn detach(self, store: &mut Store) {
        store.links[self.merged.index()].merged_into = NONE;
        store.links[self.root.index()].degree -= self.degree;
    }

    #[inline(always)]
    fn run(self, store: &mut Store) -> Pruned {
        store.link_quietly(self.root, false, 0, self.merged)
    }

    fn describe(self, _: &Store, _: &mut Vec<Shape>) {}

    fn as_linear(self, _: &Store) -> Option<Linear> {
        Some(Linear::difference(
            self.root,
            self.merged,
            Relation::Equal,
            0,
        ))
    }
}
