//! Calls that need a step before clauses can be tried: `call/N`, predicates of other
//! modules, meta-arguments and unknown procedures.

use super::frames::Activation;
use super::solve::Next;
use super::{Definition, Error, Machine, PredId, Result};
use crate::term::{Atom, Cell, Functor};

impl Machine {
    /// Calls `goal`, to go on at `self.next`.
    pub(super) fn call_goal(&mut self, module: Atom, goal: Cell) -> Next {
        let frame = self.stack.end(self.next.frame());
        let frame = frame.max(self.choices.protected);
        self.stack.open(frame, 1, self.next);
        self.stack.set_slot(frame, 0, goal);
        self.call_closure(module, frame, 0)
    }

    #[inline(never)]
    pub(super) fn enter_indirect(&mut self, id: PredId, frame: usize) -> Next {
        let pred = &self.db[id];
        let module = pred.module;
        match pred.definition {
            Definition::CallN => self.call_closure(module, frame, pred.functor.arity() - 1),
            Definition::Link(target) => self.enter_special(target, module, frame),
            _ => self.enter_special(id, module, frame),
        }
    }

    /// Enters `id` for a caller in `module`.
    #[inline(never)]
    fn enter_special(&mut self, id: PredId, module: Atom, frame: usize) -> Next {
        let call = self.activation(id, frame);
        self.qualify_arguments(call, module);
        let entered = match self.db[id].definition {
            Definition::Unknown => self.enter_unknown(call),
            Definition::Control => self.enter_control(call),
            Definition::Unwrapped => self.enter_unwrapped(call),
            Definition::Special => Ok(match self.db[id].wrapper {
                Some(wrapper) => self.enter_wrapper(call, wrapper),
                None => self.enter_own_clauses(call),
            }),
            _ => Ok(self.call_in(frame, id)),
        };
        entered.unwrap_or_else(|error| self.throw_from(frame, error))
    }

    fn qualify_arguments(&mut self, call: Activation, module: Atom) {
        let mut positions = self.db[call.pred].meta_positions;
        while positions != 0 {
            let slot = positions.trailing_zeros() as usize;
            positions &= positions - 1;
            let arg = self.stack.slot(call.frame, slot);
            if self.heap.unpack::<2>(arg, atom!(":")).is_none() {
                let qualified = self.heap.qualified(module, arg);
                self.stack.set_slot(call.frame, slot, qualified);
            }
        }
    }

    fn enter_own_clauses(&mut self, call: Activation) -> Next {
        let args = self.stack.slots(call.frame, call.arity);
        let cursor = self.db.open_cursor(call.pred, &self.heap, args);
        match self.db[call.pred].single_sided {
            true => self.try_rules(cursor, call.frame),
            false => self.retry_clauses(cursor, call.frame),
        }
    }

    /// The call in a frame, as a term.
    pub(super) fn goal_of(&mut self, call: Activation) -> Cell {
        let name = self.db[call.pred].functor.name();
        self.heap
            .callable(name, self.stack.slots(call.frame, call.arity))
    }

    fn enter_wrapper(&mut self, call: Activation, wrapper: PredId) -> Next {
        let goal = self.goal_of(call);
        let goal = self.heap.qualified(self.db[call.pred].module, goal);
        self.stack.make_room(call.frame, 1);
        self.stack.set_slot(call.frame, 0, goal);
        self.call_in(call.frame, wrapper)
    }

    /// `'$call_clauses'(Goal)`: runs the clauses of a predicate, past its wrapper.
    fn enter_unwrapped(&mut self, call: Activation) -> Result<Next> {
        let id = self.unpack_goal(self.db[call.pred].module, call.frame, 0)?;
        Ok(match self.db[id].definition {
            Definition::Special => self.enter_own_clauses(self.activation(id, call.frame)),
            _ => self.call_in(call.frame, id),
        })
    }

    fn enter_unknown(&mut self, call: Activation) -> Result<Next> {
        self.active = call;
        self.next = self.stack.continuation(call.frame);
        if self.resolve_entry(call.pred)? {
            return Ok(self.call_in(call.frame, call.pred));
        }
        if self.options.unknown_fails {
            return Ok(Next::Backtrack);
        }
        let indicator = self.indicator_of(call.pred);
        Err(Error::existence(atom!("procedure"), indicator))
    }

    /// `Name/Arity`, qualified unless the module is `user` or `system`.
    pub fn indicator_of(&mut self, id: PredId) -> Cell {
        let indicator = self.heap.indicator(self.db[id].functor);
        match self.db[id].module {
            atom!("user") | atom!("system") => indicator,
            module => self.heap.qualified(module, indicator),
        }
    }

    /// Calls the closure in slot 0 with the `extra` arguments after it.
    #[inline(always)]
    fn call_closure(&mut self, module: Atom, frame: usize, extra: usize) -> Next {
        match self.unpack_goal(module, frame, extra) {
            Ok(pred) => self.call_in(frame, pred),
            Err(error) => self.throw_from(frame, error),
        }
    }

    /// Replaces the closure in slot 0 by its arguments, and finds the predicate.
    #[inline(always)]
    fn unpack_goal(&mut self, module: Atom, frame: usize, extra: usize) -> Result<PredId> {
        let (module, goal) = self.heap.strip_module(self.stack.slot(frame, 0), module);
        let goal = self.heap.expect_callable(goal)?;
        let arity = goal.arity();
        if let (atom!(":"), 2) = goal.functor.parts() {
            return Err(Error::expected(atom!("module"), self.heap.arg(goal, 0)));
        }
        if arity + extra > Functor::MAX_ARITY {
            return Err(Error::representation(atom!("max_procedure_arity")));
        }
        self.stack.make_room(frame, arity + extra + 1);
        let slots = self.stack.slots_mut(frame, arity + extra + 1);
        match arity {
            0 => (0..extra).for_each(|at| slots[at] = slots[at + 1]),
            1 => {}
            _ => (0..extra)
                .rev()
                .for_each(|at| slots[arity + at] = slots[1 + at]),
        }
        for (slot, at) in slots[..arity].iter_mut().zip(goal.first..) {
            *slot = self.heap.get(at);
        }
        let functor = Functor::new(goal.name(), arity + extra);
        Ok(self.db.entry(module, functor))
    }
}
