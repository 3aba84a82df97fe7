//! Global variables. Each is one heap cell below the floor, so it outlives backtracking.

use super::Machine;
use crate::term::{Atom, Cell, Tag};

const UNSET: Cell = Cell::atom(atom!("$unset"));

/// While this global is a list, every new attributed variable is added to it.
const RESIDUE: Atom = atom!("$residue");

impl Machine {
    pub fn global(&self, name: Atom) -> Option<Cell> {
        let value = self
            .heap
            .deref(self.heap.get(self.globals.get(&name)?.index()));
        (value != UNSET).then_some(value)
    }

    /// What the query or the term being expanded calls a dereferenced variable.
    pub fn variable_name(&self, var: Cell) -> Option<&str> {
        let (bindings, _) = self
            .heap
            .list_prefix(self.global(atom!("$variable_names"))?);
        let mut pairs = bindings
            .into_iter()
            .filter_map(|pair| self.heap.unpack(pair, atom!("=")));
        let [name, _] = pairs.find(|&[_, value]| value == var)?;
        Some(self.heap.atoms.name(name.as_atom()?))
    }

    pub fn global_names(&self) -> Vec<Atom> {
        self.globals.keys().copied().collect()
    }

    /// The heap index of a global's value, for `assign` or `assign_permanently`.
    pub fn global_index(&mut self, name: Atom) -> usize {
        if let Some(holder) = self.globals.get(&name) {
            return holder.index();
        }
        let index = self.heap.allocate(1);
        self.heap.set(index, UNSET);
        self.freeze_heap();
        let name = self.heap.atoms.pin(name);
        self.globals.insert(name, Cell::new(Tag::Ref, index));
        index
    }

    pub fn delete_global(&mut self, name: Atom) {
        self.globals.remove(&name);
    }

    #[inline]
    fn residue(&self) -> Option<Cell> {
        self.global(RESIDUE)
            .filter(|list| *list == Cell::NIL || list.tag() == Tag::List)
    }

    pub(super) fn note_attributed(&mut self, attvar: Cell) {
        if let Some(known) = self.residue() {
            let (list, index) = (self.heap.cons(attvar, known), self.global_index(RESIDUE));
            self.assign(index, list);
        }
    }

    /// Notes the attributed variables of a term that was copied to the heap.
    pub fn note_attributed_in(&mut self, term: Cell) {
        if self.residue().is_some() {
            for attvar in self.heap.attributed_variables(term) {
                self.note_attributed(attvar);
            }
        }
    }
}
