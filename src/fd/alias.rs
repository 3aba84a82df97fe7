//! Unified variables, and the constraints of a variable as goals.
//!
//! Unifying two variables joins them in a class, held equal by hidden constraints, so no propagator
//! has its variables changed under it. A class is a tree, joined by size to stay shallow, and its
//! root stands for it in new constraints. A primitive with variables on both sides of a join is
//! posted again in terms of the root, which is how `X #\= Y, X = Y` fails at once.

use super::primitives::{Form, Same};
use super::watch::{NONE, event};
use super::{ConstraintId, Pruned, Shape, Store, Var};

impl Store {
    /// The variable that stands for the class of `x`.
    #[inline]
    pub fn representative(&self, mut x: Var) -> Var {
        while self.links[x.index()].merged_into != NONE {
            x = Var(self.links[x.index()].merged_into);
        }
        x
    }

    /// The live constraints of the class with the given root, newest first, each once.
    pub(super) fn constraints_of_class(&self, root: Var) -> Vec<u32> {
        let (mut members, mut constraints) = (vec![root], Vec::new());
        while let Some(x) = members.pop() {
            for constraint in self.constraints_on(x) {
                match self.slots[constraint as usize].form {
                    Form::Same(same) if same.root == x => members.push(same.merged),
                    Form::Same(_) => {}
                    _ => constraints.push(constraint),
                }
            }
        }
        constraints.sort_unstable_by(|a, b| b.cmp(a));
        constraints.dedup();
        constraints
    }

    /// Makes `x` and `y` one variable.
    pub fn unify(&mut self, x: Var, y: Var) -> Pruned {
        let (x, y) = (self.representative(x), self.representative(y));
        let weight = |z: Var| self.degree(z) + self.links[z.index()].watches.len();
        if weight(x) >= weight(y) {
            self.merge(x, y)
        } else {
            self.merge(y, x)
        }
    }

    /// Joins the classes of two representatives, under the first.
    pub fn merge(&mut self, root: Var, merged: Var) -> Pruned {
        if root == merged {
            return Ok(());
        }
        if self.is_fixed(root) || self.is_fixed(merged) {
            return self.make_equal(root, merged);
        }
        let in_class = |constraint: u32, class: Var| {
            self.scope(constraint)
                .find(|&z| self.representative(z) == class)
        };
        let shared: Vec<(u32, Var, Var)> = self
            .constraints_of_class(merged)
            .into_iter()
            .rev()
            .filter_map(|constraint| {
                Some((
                    constraint,
                    in_class(constraint, root)?,
                    in_class(constraint, merged)?,
                ))
            })
            .collect();
        let sizes = [root, merged].map(|x| (x, self.size(x)));
        self.queue.restating = true;
        let result = self
            .post_primitive(Same::new(self, root, merged))
            .and_then(|()| {
                shared
                    .into_iter()
                    .try_for_each(|(constraint, x, y)| self.restate(constraint, x, y))
            });
        self.queue.restating = false;
        // Even a hole wakes the constraints that wait for a bound, as it does in SWI-Prolog.
        for (x, size) in sizes {
            if size != self.size(x) {
                self.note_change(x, event::BOUNDS, self.min(x), self.max(x));
            }
        }
        result
    }

    /// Lets a constraint make the most of `x` and `y` having been unified.
    fn restate(&mut self, constraint: u32, x: Var, y: Var) -> Pruned {
        let form = self.slots[constraint as usize].form;
        if let Some(mut portable) = form.portable(self) {
            portable.rename(&mut |z| self.representative(z));
            self.retire(constraint);
            if self.slots[constraint as usize].implied {
                return self.implied(|store| portable.post(store));
            }
            return portable.post(self);
        }
        let Form::Boxed(index) = form else {
            return Ok(());
        };
        let Some(propagator) = self.boxed[index as usize].propagator.take() else {
            return Ok(());
        };
        let result = propagator.unified(self, x, y);
        self.boxed[index as usize].propagator = Some(propagator);
        result
    }

    /// Starts to note the pairs of variables that some constraint comes to hold equal.
    #[inline]
    pub fn start_noting_equalities(&mut self) {
        self.queue.equalities = Some(Vec::new());
    }

    /// Those noted since the last call, for the host to unify.
    #[inline]
    pub fn take_equalities(&mut self) -> Vec<[Var; 2]> {
        self.queue
            .equalities
            .as_mut()
            .map(std::mem::take)
            .unwrap_or_default()
    }

    #[inline]
    pub fn stop_noting_equalities(&mut self) {
        self.queue.equalities = None;
    }

    /// The pending constraints of `x` and of all unified with it, in the order that SWI-Prolog
    /// shows them: those that wait for a value, then for a bound, then the rest; newest first.
    pub fn pending_constraints(&self, x: Var) -> Vec<ConstraintId> {
        let mut constraints = self.constraints_of_class(self.representative(x));
        constraints
            .sort_by_key(|&constraint| self.slots[constraint as usize].form.display_rank(self));
        constraints.into_iter().map(ConstraintId).collect()
    }

    /// Appends the goals that say what a constraint still demands; none if the domains say it all.
    pub fn describe(&self, constraint: ConstraintId, goals: &mut Vec<Shape>) {
        let slot = &self.slots[constraint.0 as usize];
        if !slot.implied {
            slot.form.describe(self, goals);
        }
    }
}
