//! Per-machine state that belongs to the layers above the engine, found by its type.

use std::any::{Any, TypeId};
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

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

pub struct States {
    all: Vec<(TypeId, Box<dyn State>)>,
    /// By a hash of the type, where it was last found.
    hints: [u8; 256],
}

impl Default for States {
    fn default() -> States {
        States {
            all: Vec::new(),
            hints: [0; 256],
        }
    }
}

impl States {
    #[inline]
    fn position<T: State + Default>(&mut self) -> usize {
        let id = TypeId::of::<T>();
        let hint = &mut self.hints[FxBuildHasher.hash_one(id) as usize % 256];
        if self
            .all
            .get(usize::from(*hint))
            .is_some_and(|(other, _)| *other == id)
        {
            return usize::from(*hint);
        }
        let known = self.all.iter().position(|(other, _)| *other == id);
        let at = known.unwrap_or_else(|| {
            self.all.push((id, Box::new(T::default())));
            self.all.len() - 1
        });
        *hint = at as u8;
        at
    }

    #[inline]
    pub fn get<T: State + Default>(&mut self) -> &mut T {
        let at = self.position::<T>();
        downcast(&mut *self.all[at].1)
    }

    /// Two different states at once.
    pub fn both<A: State + Default, B: State + Default>(&mut self) -> (&mut A, &mut B) {
        let positions = [self.position::<A>(), self.position::<B>()];
        let [a, b] = self.all.get_disjoint_mut(positions).expect("two types");
        (downcast(&mut *a.1), downcast(&mut *b.1))
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Box<dyn State>> {
        self.all.iter_mut().map(|(_, state)| state)
    }

    pub(super) fn bytes(&self) -> usize {
        self.all.iter().map(|(_, state)| state.bytes()).sum()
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
