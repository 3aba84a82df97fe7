//! Modules: what each exports, and which definition a name means in it.
//!
//! A user's module sees its own and its imported predicates, then those of `user`, of `system` and
//! of the libraries. A library looks in `user` last, so that a program's own `append/3` wins in
//! the program and leaves the library working.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Database, Definition, Origin, PredId};
use crate::engine::{Machine, Result};
use crate::term::{Atom, Cell, Functor};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ModuleClass {
    User,
    Library,
    /// `system`, and the libraries whose exports count as built-ins.
    System,
}

pub struct Module {
    class: ModuleClass,
    /// An older module to look in before `user`.
    base: Option<Atom>,
    pub exports: IndexSet<Functor, FxBuildHasher>,
}

impl Database {
    /// Creates a module, or changes its class.
    pub fn declare_module(&mut self, name: Atom, class: ModuleClass) {
        let exports = IndexSet::default();
        let module = self.modules.entry(name).or_insert(Module {
            class,
            base: None,
            exports,
        });
        module.class = class;
    }

    pub fn modules(&self) -> impl Iterator<Item = Atom> {
        self.modules.keys().copied()
    }

    pub fn class(&self, module: Atom) -> ModuleClass {
        self.modules
            .get(&module)
            .map_or(ModuleClass::User, |m| m.class)
    }

    pub(super) fn ensure_module(&mut self, module: Atom) {
        self.declare_module(module, self.class(module));
    }

    /// Makes `module` see what `base` sees, unless that would close a cycle.
    pub fn set_base(&mut self, module: Atom, base: Atom) {
        self.ensure_module(base);
        self.ensure_module(module);
        if self.lineage(base).all(|ancestor| ancestor != module) {
            self.modules[&module].base = Some(base);
        }
    }

    /// `module`, its base, the base of that, and so on.
    pub fn lineage(&self, module: Atom) -> impl Iterator<Item = Atom> {
        std::iter::successors(Some(module), |name| self.modules.get(name)?.base)
    }

    pub fn export(&mut self, module: Atom, functor: Functor) {
        self.ensure_module(module);
        self.modules[&module].exports.insert(functor);
    }

    pub fn clear_exports(&mut self, module: Atom) {
        self.ensure_module(module);
        self.modules[&module].exports.clear();
    }

    pub fn exports(&self, module: Atom) -> Vec<Functor> {
        let module = self.modules.get(&module);
        module.map_or(Vec::new(), |m| m.exports.iter().copied().collect())
    }

    /// Makes `functor` in `module` stand for the entry `source`, which need not be defined yet.
    /// False if `module` has its own definition, which stays.
    pub fn import(&mut self, module: Atom, functor: Functor, source: PredId) -> bool {
        let id = self.entry(module, functor);
        if self[id].is_defined_here() || self.source_of(source) == id {
            return self.source_of(source) == id;
        }
        self.ensure_module(module);
        self[id].origin = Origin::Imported(source);
        self.forget_links(id);
        true
    }

    /// The entry at the end of a chain of imports.
    pub fn source_of(&self, mut id: PredId) -> PredId {
        while let Origin::Imported(source) = self[id].origin {
            id = source;
        }
        id
    }

    /// Makes every entry that may have stood for `id` look its definition up again.
    pub(super) fn forget_links(&mut self, id: PredId) {
        let functor = self[id].functor;
        for position in 0..self.modules.len() {
            let module = *self.modules.get_index(position).expect("in range").0;
            if let Some(other) = self.find(module, functor)
                && self[other].origin != Origin::Own
            {
                self[other].definition = Definition::Unknown;
                if let Origin::Inherited(_) = self[other].origin {
                    self[other].origin = Origin::Own;
                }
            }
        }
    }

    /// The definition that `module` has or imports.
    fn local(&self, module: Atom, functor: Functor) -> Option<PredId> {
        let id = self.source_of(self.find(module, functor)?);
        self[id].is_defined_here().then_some(id)
    }

    /// The definition that `functor` means in `module`, without loading anything.
    pub fn visible(&self, module: Atom, functor: Functor) -> Option<PredId> {
        let id = self.find(module, functor);
        if let Some(Origin::Inherited(source)) = id.map(|id| self[id].origin) {
            return Some(source);
        }
        let from_user = || match self.class(module) {
            ModuleClass::User => self.local(atom!("user"), functor),
            _ => None,
        };
        self.lineage(module)
            .find_map(|module| self.local(module, functor))
            .or_else(from_user)
            .or_else(|| self.local(atom!("system"), functor))
    }

    fn link(&mut self, id: PredId, source: PredId) {
        if id == source {
            return;
        }
        self.ensure_module(self[id].module);
        // A built-in runs as the entry itself, which tells it the caller's module.
        self[id].definition = match self[source].is_builtin() {
            true => self[source].definition,
            false => Definition::Link(source),
        };
        if self[id].origin == Origin::Own {
            self[id].origin = Origin::Inherited(source);
        }
    }

    /// Records a `meta_predicate/1` declaration, whose arguments must be atoms or small integers.
    pub fn declare_meta(&mut self, id: PredId, spec: &[Cell]) {
        let is_meta = |arg: Cell| {
            let named = matches!(arg.as_atom(), Some(atom!(":") | atom!("^") | atom!("//")));
            named || arg.as_small().is_some()
        };
        let positions = spec
            .iter()
            .take(64)
            .enumerate()
            .filter(|(_, a)| is_meta(**a));
        self[id].meta_positions = positions.map(|(at, _)| 1 << at).sum();
        self[id].meta_spec = Some(spec.iter().copied().filter(|a| a.is_immediate()).collect());
        if matches!(
            self[id].definition,
            Definition::Clauses | Definition::Special
        ) {
            self[id].settle();
        }
    }

    /// Makes calls of a predicate with clauses run `wrapper(Module:Goal)` instead, which can reach
    /// the clauses through `'$call_clauses'/1`. For tabling and spy points.
    pub fn wrap(&mut self, id: PredId, wrapper: Option<PredId>) {
        if matches!(
            self[id].definition,
            Definition::Clauses | Definition::Special
        ) {
            self[id].wrapper = wrapper;
            self[id].settle();
        }
    }
}

impl Machine {
    /// The definition that `functor` means in `module`, autoloaded if need be.
    /// Loading runs goals: see `query` for what that does to cells.
    pub fn resolve(&mut self, module: Atom, functor: Functor) -> Result<Option<PredId>> {
        if let Some(id) = self.db.visible(module, functor) {
            return Ok(Some(id));
        }
        let library = (self.autoloader)(self, functor)?;
        let loaded = library.and_then(|library| self.db.visible(library, functor));
        Ok(loaded.or_else(|| self.db.local(atom!("user"), functor)))
    }

    /// Links an undefined entry to its definition; false if there is none.
    pub(in crate::engine) fn resolve_entry(&mut self, id: PredId) -> Result<bool> {
        // A library may export a name that it inherits itself.
        let exporter = &self.db[self.db.source_of(id)];
        let source = self.resolve(exporter.module, exporter.functor)?;
        source
            .into_iter()
            .for_each(|source| self.db.link(id, source));
        Ok(source.is_some())
    }
}
