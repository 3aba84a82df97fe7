//! Comparisons and domains with their truth in a 0/1 variable, the *flag*.
//!
//! Each side is at most a variable plus a constant; longer sides get a variable of their own first.

use super::compare::AtMost;
use super::different::NotEqual;
use super::value_flag::HasValue;
use super::{Linear, Operand, Primitive, Relation, renames, short};
use crate::fd::number::Number;
use crate::fd::watch::event;
use crate::fd::{
    Cost, Domain, Event, Fail, Int, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var,
};

impl Store {
    /// Posts that the 0/1 variable `flag` is 1 exactly when `x` stands in `relation` to `y + c`.
    /// A missing variable counts as zero.
    pub fn post_reified(
        &mut self,
        x: Option<Var>,
        relation: Relation,
        y: Option<Var>,
        c: Int,
        flag: Var,
    ) -> Pruned {
        let truth = relation != Relation::NotEqual;
        if x == y {
            return self.fix(flag, relation.holds(&Int::ZERO, &c).into());
        }
        let Some(c) = short(&c) else {
            let shifted = match y {
                Some(y) => {
                    let shifted = self.new_var();
                    self.post_plus(Operand::Var(y), Operand::Int(c), Operand::Var(shifted))?;
                    shifted
                }
                None => self.constant(c),
            };
            return self.post_reified(x, relation, Some(shifted), Int::ZERO, flag);
        };
        match (x, y, relation) {
            (Some(x), Some(y), Relation::AtMost) => self.post_primitive(IsAtMost {
                test: AtMost { x, y, c },
                flag,
            }),
            (Some(x), Some(y), _) => self.post_primitive(IsEqual {
                x,
                y,
                c,
                flag,
                truth,
            }),
            (Some(x), None, Relation::AtMost) => self.post_primitive(IsBelow {
                x,
                limit: c + 1,
                flag,
                truth: true,
            }),
            (None, Some(x), Relation::AtMost) => self.post_primitive(IsBelow {
                x,
                limit: -c,
                flag,
                truth: false,
            }),
            (Some(x), None, _) => self.post_primitive(HasValue {
                x,
                value: c,
                flag,
                truth,
            }),
            (None, Some(x), _) => self.post_primitive(HasValue {
                x,
                value: -c,
                flag,
                truth,
            }),
            (None, None, _) => unreachable!("equal sides were dealt with"),
        }
    }

    /// Posts that the 0/1 variable `flag` is 1 exactly when `x` is in `domain`.
    pub fn post_reified_in(&mut self, x: Var, domain: Domain, flag: Var) {
        self.post(IsIn {
            x,
            outside: domain.complement(),
            inside: domain,
            flag,
        });
    }
}

/// `flag` is `truth` exactly when `x < limit`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct IsBelow {
    x: Var,
    limit: i32,
    flag: Var,
    truth: bool,
}

impl Primitive for IsBelow {
    renames!(x, flag);

    fn attach(self, store: &mut Store) {
        store.watch(self.x, event::BOUNDS);
        store.watch(self.flag, event::FIXED);
    }

    #[inline(never)]
    fn run(self, store: &mut Store) -> Pruned {
        let limit = i64::from(self.limit);
        match store.value(self.flag) {
            Some(flag) if (flag == 1) == self.truth => store.set_max(self.x, limit - 1)?,
            Some(_) => store.set_min(self.x, limit)?,
            None if store.max(self.x) < limit => store.decide(self.flag, self.truth)?,
            None if store.min(self.x) >= limit => store.decide(self.flag, !self.truth)?,
            None => return Ok(()),
        }
        store.entailed()
    }

    fn describe(self, _: &Store, goals: &mut Vec<Shape>) {
        let limit = i64::from(self.limit);
        let test = if self.truth {
            Shape::binary(limit - 1, "#>=", self.x)
        } else {
            Shape::binary(self.x, "#>=", limit)
        };
        goals.push(Shape::binary(test, "#<==>", self.flag));
    }
}

/// `flag <==> x =< y + c`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct IsAtMost {
    test: AtMost,
    flag: Var,
}

impl IsAtMost {
    #[inline(always)]
    fn prune<N: Number>(self, store: &mut Store) -> Pruned {
        let ((x_min, x_max), (y_min, y_max)) =
            (N::bounds(store, self.test.x), N::bounds(store, self.test.y));
        let c = i64::from(self.test.c);
        let holds = x_max <= y_min.plus(c);
        if holds || x_min > y_max.plus(c) {
            store.decide(self.flag, holds)?;
            return store.entailed();
        }
        self.decided(store)
            .map_or(Ok(()), |test| test.prune::<N>(store))
    }

    #[cold]
    fn prune_exactly(self, store: &mut Store) -> Pruned {
        self.prune::<Int>(store)
    }

    /// The inequality that the flag has chosen.
    #[inline(always)]
    fn decided(self, store: &Store) -> Option<AtMost> {
        store.value(self.flag).map(|flag| {
            if flag == 1 {
                self.test
            } else {
                self.test.negated()
            }
        })
    }
}

impl Primitive for IsAtMost {
    fn attach(self, store: &mut Store) {
        store.watch(self.test.x, event::BOUNDS);
        store.watch(self.test.y, event::BOUNDS);
        store.watch(self.flag, event::FIXED);
    }

    #[inline(never)]
    fn run(self, store: &mut Store) -> Pruned {
        if store.is_small(self.test.x) && store.is_small(self.test.y) {
            self.prune::<i64>(store)
        } else {
            self.prune_exactly(store)
        }
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        let AtMost { x, y, c } = self.test;
        match self.decided(store) {
            Some(test) => test.describe(store, goals),
            None if c > 0 => goals.push(Shape::binary(
                Shape::binary(offset(y, c), "#>=", x),
                "#<==>",
                self.flag,
            )),
            None => goals.push(Shape::binary(
                Shape::binary(y, "#>=", offset(x, -c)),
                "#<==>",
                self.flag,
            )),
        }
    }

    fn as_linear(self, store: &Store) -> Option<Linear> {
        self.decided(store).map(AtMost::linear)
    }

    fn rename(&mut self, to: &mut super::Renaming) {
        self.test.rename(to);
        self.flag = to(self.flag);
    }

    fn post_again(self, store: &mut Store) -> Pruned {
        let AtMost { x, y, c } = self.test;
        store.post_reified(
            Some(x),
            Relation::AtMost,
            Some(y),
            i64::from(c).into(),
            self.flag,
        )
    }
}

/// `x + c`, written as plainly as it can be.
fn offset(x: Var, c: i32) -> Shape {
    match c {
        0 => x.into(),
        1.. => Shape::binary(x, "+", i64::from(c)),
        _ => Shape::binary(x, "-", i64::from(-c)),
    }
}

/// `flag` is `truth` exactly when `x = y + c`.
#[derive(Clone, Copy)]
pub(in crate::fd) struct IsEqual {
    x: Var,
    y: Var,
    c: i32,
    flag: Var,
    truth: bool,
}

impl IsEqual {
    /// Whether the sides are equal, if their bounds or a fixed side show it.
    #[inline(always)]
    fn verdict<N: Number>(self, store: &Store, contains: impl Fn(Var, N) -> bool) -> Option<bool> {
        let c = i64::from(self.c);
        let ((x_min, x_max), (y_min, y_max)) = (N::bounds(store, self.x), N::bounds(store, self.y));
        match (x_min == x_max, y_min == y_max) {
            (true, true) => Some(x_min == y_min.plus(c)),
            (true, false) => (!contains(self.y, x_min.plus(-c))).then_some(false),
            (false, true) => (!contains(self.x, y_min.plus(c))).then_some(false),
            (false, false) => (x_max < y_min.plus(c) || x_min > y_max.plus(c)).then_some(false),
        }
    }

    #[inline(always)]
    fn must_be_equal(self, store: &Store) -> Option<bool> {
        store.value(self.flag).map(|flag| (flag == 1) == self.truth)
    }

    fn unequal(self) -> NotEqual {
        NotEqual {
            x: self.x,
            y: self.y,
            c: self.c,
            both_ways: false,
        }
    }
}

impl Primitive for IsEqual {
    renames!(x, y, flag);

    fn attach(self, store: &mut Store) {
        store.watch(self.x, event::DOMAIN);
        store.watch(self.y, event::DOMAIN);
        store.watch(self.flag, event::FIXED);
    }

    #[inline(never)]
    fn run(self, store: &mut Store) -> Pruned {
        let IsEqual {
            x,
            y,
            c,
            flag,
            truth,
        } = self;
        if flag == x || flag == y {
            store.hear_own_changes();
        }
        match self.must_be_equal(store) {
            Some(true) => return store.link(y, false, c.into(), x),
            Some(false) if store.is_fixed(x) || store.is_fixed(y) => self.unequal().run(store)?,
            Some(false) => return Ok(()),
            None => {
                let verdict = if store.is_small(x) && store.is_small(y) {
                    self.verdict::<i64>(store, |z, value| store.contains(z, value))
                } else {
                    self.verdict::<Int>(store, |z, value| store.exact_contains(z, &value))
                };
                let Some(equal) = verdict else { return Ok(()) };
                store.decide(flag, equal == truth)?;
            }
        }
        store.entailed()
    }

    fn describe(self, store: &Store, goals: &mut Vec<Shape>) {
        let IsEqual {
            x,
            y,
            c,
            flag,
            truth,
        } = self;
        match self.must_be_equal(store) {
            Some(true) if c < 0 => goals.push(Shape::binary(offset(x, -c), "#=", y)),
            Some(true) => goals.push(Shape::binary(offset(y, c), "#=", x)),
            Some(false) => self.unequal().describe(store, goals),
            None => goals.push(Shape::binary(
                Shape::binary(x, if truth { "#=" } else { "#\\=" }, offset(y, c)),
                "#<==>",
                flag,
            )),
        }
    }

    fn as_linear(self, store: &Store) -> Option<Linear> {
        (self.must_be_equal(store) == Some(true))
            .then(|| Linear::difference(self.x, self.y, Relation::Equal, self.c))
    }

    fn post_again(self, store: &mut Store) -> Pruned {
        let relation = if self.truth {
            Relation::Equal
        } else {
            Relation::NotEqual
        };
        store.post_reified(
            Some(self.x),
            relation,
            Some(self.y),
            i64::from(self.c).into(),
            self.flag,
        )
    }
}

/// `flag <==> x in inside`.
struct IsIn {
    x: Var,
    inside: Domain,
    outside: Domain,
    flag: Var,
}

/// Whether `x` has a value in `domain`.
fn meets(store: &Store, x: Var, domain: &Domain) -> bool {
    if !store.is_small(x) {
        return !store.domain(x).intersection(domain).is_empty();
    }
    let (min, max) = (Int::Small(store.min(x)), Int::Small(store.max(x)));
    let ranges = domain.ranges();
    let mut near = ranges[ranges.partition_point(|range| range.1 < min)..]
        .iter()
        .take_while(|range| range.0 <= max);
    near.any(|(low, high)| {
        low.max(&min)
            .to_i64()
            .and_then(|low| store.at_or_after(x, low))
            .is_some_and(|value| Int::Small(value) <= *high)
    })
}

impl Propagator for IsIn {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch(self.x, Event::Domain);
        on.watch(self.flag, Event::Fixed);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        match store.value(self.flag) {
            Some(flag) => store.intersect(
                self.x,
                if flag == 1 {
                    &self.inside
                } else {
                    &self.outside
                },
            )?,
            None if !meets(store, self.x, &self.inside) => store.fix(self.flag, 0)?,
            None if !meets(store, self.x, &self.outside) => store.fix(self.flag, 1)?,
            None => return Ok(Status::Stable),
        }
        Ok(Status::Entailed)
    }

    fn describe(&self, _: &Store) -> Option<Shape> {
        Some(Shape::binary(
            Shape::binary(self.x, "in", Shape::Domain(self.inside.clone())),
            "#<==>",
            self.flag,
        ))
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn heap_bytes(&self) -> usize {
        2 * size_of_val(self.inside.ranges())
    }
}
