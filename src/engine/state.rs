//! Per-machine state that belongs to the layers above the engine, found by its type.

use std::any::Any;

use super::Machine;
use crate::term::AtomMarks;

/// Streams, flags, tables and the like. Made on first use; backtracking does not undo it.
/// It must not hold heap cells, and must pin or mark the atoms that it holds.
pub trait State: Any {
    fn mark_atoms(&self, _marks: &mut AtomMarks) {}

    /// Memory that counts against the stack limit. Asked often, so it must be cheap.
    fn bytes(&self) -> usize {
        0
    }

    /// An exception has cut the choice stack back to `choices` entries.
    fn recover(&mut self, _choices: usize) {}
}

#[derive(Default)]
pub struct States(Vec<(std::any::TypeId, Box<dyn State>)>);

impl States {
    #[inline]
    fn position<T: State + Default>(&mut self) -> usize {
        let id = std::any::TypeId::of::<T>();
        let known = self.0.iter().position(|(other, _)| *other == id);
        known.unwrap_or_else(|| {
            self.0.push((id, Box::new(T::default())));
            self.0.len() - 1
        })
    }

    #[inline]
    pub fn get<T: State + Default>(&mut self) -> &mut T {
        let at = self.position::<T>();
        downcast(&mut *self.0[at].1)
    }

    /// Two different states at once.
    pub fn both<A: State + Default, B: State + Default>(&mut self) -> (&mut A, &mut B) {
        let positions = [self.position::<A>(), self.position::<B>()];
        let [a, b] = self.0.get_disjoint_mut(positions).expect("two types");
        (downcast(&mut *a.1), downcast(&mut *b.1))
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Box<dyn State>> {
        self.0.iter_mut().map(|(_, state)| state)
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.iter().map(|(_, state)| state.bytes()).sum()
    }
}

#[inline]
fn downcast<T: State>(state: &mut dyn State) -> &mut T {
    let any: &mut dyn Any = state;
    any.downcast_mut().expect("stored under its own type")
}

impl Machine {
    #[inline]
    pub fn state<T: State + Default>(&mut self) -> &mut T {
        self.states.get()
    }
}
