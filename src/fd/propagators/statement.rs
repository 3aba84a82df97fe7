//! The residual goal of a constraint whose pruning is all done by implied helpers.

use crate::fd::{Cost, Event, Fail, Propagator, Shape, Status, Store, Subscriptions, Var};

struct Statement {
    goal: Shape,
    vars: Vec<Var>,
}

impl Store {
    /// Shows `goal` among the constraints of `vars`, for as long as one of them is not fixed.
    pub(super) fn post_statement(&mut self, goal: Shape, vars: Vec<Var>) {
        self.post(Statement { goal, vars });
    }
}

impl Propagator for Statement {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch_all(&self.vars, Event::Never);
    }

    fn propagate(&mut self, _: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        Ok(Status::Stable)
    }

    fn describe(&self, _: &Store) -> Option<Shape> {
        Some(self.goal.clone())
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn heap_bytes(&self) -> usize {
        self.vars.len() * (size_of::<Var>() + size_of::<Shape>())
    }
}
