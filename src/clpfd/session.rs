//! One visit to the store on behalf of a built-in: terms in, propagation, bindings out.
//!
//! Between visits the store is at a fixpoint and every fixed variable that has a Prolog variable is
//! bound. A built-in that posts a constraint is `post(m, |s| { let x = s.var(args[0])?; ... })`.

use super::bridge::Bridge;
use super::expression::Scratch;
use super::{custom, terms};
use crate::engine::{Error, Machine, Outcome, Result};
use crate::fd::{Domain, Fail, Halt, Operand, Store, Var};
use crate::term::Cell;

/// About what a constrained variable costs, to check a long list against the memory limit.
pub(super) const VARIABLE_BYTES: usize = 160;

/// Why posting did not go through. Both a `Fail` and an `Error` become one by `?`.
pub enum Refusal {
    Failed,
    Error(Error),
}

pub type Posted<T = ()> = std::result::Result<T, Refusal>;

impl From<Fail> for Refusal {
    fn from(_: Fail) -> Refusal {
        Refusal::Failed
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Error(error)
    }
}

/// The machine and the store together.
pub struct Session<'a> {
    pub m: &'a mut Machine,
    pub store: &'a mut Store,
    pub(super) cells: &'a mut Vec<Cell>,
    pub(super) scratch: &'a mut Scratch,
}

/// Runs `work`, then propagates and binds the variables that became fixed.
#[inline]
pub fn post(m: &mut Machine, work: impl FnOnce(&mut Session) -> Posted) -> Outcome {
    m.with_solver(|m, bridge: &mut Bridge| bridge.session(m).post(work))
}

/// Lends out a session and does nothing after it: for reading domains, and for search.
#[inline]
pub fn with_session<T>(m: &mut Machine, work: impl FnOnce(&mut Session) -> T) -> T {
    m.with_solver(|m, bridge: &mut Bridge| work(&mut bridge.session(m)))
}

/// The error for a value that cannot be computed.
pub(super) fn too_large() -> Error {
    Error::resource(atom!("memory")).because("the value of an expression is too large to compute")
}

impl Session<'_> {
    /// Runs `work`, then propagates and binds the variables that became fixed.
    #[inline]
    pub fn post(&mut self, work: impl FnOnce(&mut Session) -> Posted) -> Outcome {
        self.store.start_noting_equalities();
        let posted = work(self);
        self.settle(posted)
    }

    fn settle(&mut self, posted: Posted) -> Outcome {
        let outcome = match posted.and_then(|()| self.propagate_and_merge()) {
            Ok(()) => Ok(true),
            Err(Refusal::Failed) => match self.store.reason(Fail) {
                Halt::TooLarge => Err(too_large()),
                _ => Ok(false),
            },
            Err(Refusal::Error(error)) => Err(error),
        };
        self.store.stop_noting_equalities();
        outcome
    }

    /// Propagates, and unifies the variables that constraints have come to hold equal, as in
    /// `X #= Y * 1`. A class of variables that has a Prolog variable keeps one at its root.
    fn propagate_and_merge(&mut self) -> Posted {
        loop {
            require(self.propagate()?)?;
            self.bind_fixed();
            let equalities = self.store.take_equalities();
            if equalities.is_empty() {
                return Ok(());
            }
            for pair in equalities {
                let [x, y] = pair.map(|x| self.store.representative(x));
                match (self.cell(x), self.cell(y)) {
                    (Some(a), Some(b)) => require(self.m.unify(a, b))?,
                    (Some(_), None) => self.store.merge(x, y)?,
                    (None, Some(_)) => self.store.merge(y, x)?,
                    (None, None) => self.store.unify(x, y)?,
                }
            }
        }
    }

    /// Propagates to a fixpoint, raising what a limit or an interrupt calls for. False on failure.
    pub fn propagate(&mut self) -> Outcome {
        loop {
            match self.store.propagate() {
                Ok(()) => return Ok(true),
                Err(Halt::Failed) => return Ok(false),
                Err(halt) => self.raise(halt)?,
            }
        }
    }

    /// The error behind a halt that is not a failure. `Ok` if there is none and work may go on.
    #[cold]
    pub fn raise(&mut self, halt: Halt) -> Result<()> {
        if halt == Halt::TooLarge {
            return Err(too_large());
        }
        self.m.poll()?;
        if self.store.memory() > self.m.watch().solver_bytes {
            Err(self.m.out_of_memory())
        } else {
            Ok(())
        }
    }

    /// Binds the Prolog variables of those that became fixed, and schedules the frozen goals, hooks
    /// and custom propagators that are due. They run when the built-in returns.
    pub fn bind_fixed(&mut self) {
        while let Some(x) = self.store.take_fixed() {
            let Some(&cell) = self.cells.get(x.index()) else {
                continue;
            };
            let var = self.m.heap.deref(cell);
            if var.is_var() {
                let value = match self.store.value(x).and_then(Cell::try_small) {
                    Some(small) => small,
                    None => terms::integer_term(&mut self.m.heap, &self.store.exact_min(x)),
                };
                if var == cell || self.known_var(var) == Some(self.store.representative(x)) {
                    self.m.bind_solved(var, value);
                } else {
                    // This visit unified it with a variable that the store has yet to hear of.
                    self.m.bind(var, value);
                }
            }
        }
        if self.store.has_woken_host() {
            for x in self.store.take_woken() {
                if let Some(var) = self.cell(x) {
                    custom::wake(self.m, var);
                }
            }
        }
    }

    /// What the Prolog variable of `x` is now; `None` for a variable that the solver made itself.
    #[inline]
    pub fn cell(&self, x: Var) -> Option<Cell> {
        self.cells
            .get(x.index())
            .filter(|&&cell| cell != Cell::NIL)
            .map(|&cell| self.m.heap.deref(cell))
    }

    /// The solver's variable for a dereferenced term, if it is a constrained variable.
    #[inline]
    pub fn known_var(&self, cell: Cell) -> Option<Var> {
        self.m
            .heap
            .solver_id(cell)
            .map(|id| self.store.representative(Var::from_index(id)))
    }

    /// The solver's variable for a Prolog variable or an integer. Anything else is a type error.
    pub fn var(&mut self, cell: Cell) -> Result<Var> {
        let operand = self.operand(cell)?;
        Ok(self.store.operand_var(operand))
    }

    /// `var` of each element of a proper list.
    pub fn vars(&mut self, list: Cell) -> Result<Vec<Var>> {
        let items = self.m.heap.expect_list(list)?;
        self.m.reserve(items.len() * VARIABLE_BYTES)?;
        items.into_iter().map(|cell| self.var(cell)).collect()
    }

    /// As `var`, but an integer stays one.
    #[inline]
    pub fn operand(&mut self, cell: Cell) -> Result<Operand> {
        let cell = self.m.heap.deref(cell);
        if cell.is_var() {
            Ok(Operand::Var(self.variable(cell)))
        } else {
            terms::integer(&self.m.heap, cell).map(Operand::Int)
        }
    }

    /// The solver's variable for a dereferenced Prolog variable, which thereby becomes an integer.
    #[inline]
    pub(super) fn variable(&mut self, var: Cell) -> Var {
        self.known_var(var).unwrap_or_else(|| {
            let x = self.store.new_var();
            self.adopt(var, x);
            x
        })
    }

    /// Makes the new `x` the solver's variable for a dereferenced Prolog variable that has none.
    pub(super) fn adopt(&mut self, var: Cell, x: Var) {
        let var = self.m.set_solver_id(var, x.index());
        self.cells.resize(x.index(), Cell::NIL);
        self.cells.push(var);
        if custom::has_propagators(&self.m.heap, var) {
            self.store.observe(x);
            custom::wake(self.m, var);
        }
    }

    /// Keeps a variable or an integer within a domain.
    pub fn restrict(&mut self, cell: Cell, domain: &Domain) -> Posted {
        let cell = self.m.heap.deref(cell);
        if let Some(x) = self.known_var(cell) {
            self.store.intersect(x, domain)?;
        } else if !cell.is_var() {
            require(domain.contains(&terms::integer(&self.m.heap, cell)?))?;
        } else if domain.min() == domain.max() {
            let value = terms::integer_term(&mut self.m.heap, &domain.min());
            self.m.bind(cell, value);
        } else {
            let x = self.store.new_var_in(domain)?;
            self.adopt(cell, x);
        }
        Ok(())
    }

    /// The domain of a variable or an integer.
    pub fn domain(&self, cell: Cell) -> Result<Domain> {
        let cell = self.m.heap.deref(cell);
        match self.known_var(cell) {
            Some(x) => Ok(self.store.domain(x)),
            None if cell.is_var() => Ok(Domain::all()),
            None => terms::integer(&self.m.heap, cell).map(Domain::single),
        }
    }
}

/// Fails unless `holds`.
pub fn require(holds: bool) -> Posted {
    if holds { Ok(()) } else { Err(Refusal::Failed) }
}
