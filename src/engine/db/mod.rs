//! The database: predicates by module, name and arity, with their clauses.
//!
//! There is an entry for every predicate that a module *mentions*, so compiled calls can point at
//! it before anything defines it. An entry is never removed. An undefined one is linked on its
//! first call to the definition it imports, inherits or autoloads.

mod candidate;
mod clauses;
mod index;
mod key;
mod modules;
mod update;

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use clauses::{Cursor, End, may_match};
pub use key::{Key, key_of_term};
pub use modules::ModuleClass;

use super::code::{Clause, ClauseRef};
use super::{Comparison, Native};
use crate::term::{Atom, AtomMarks, Cell, Functor};
use clauses::ClauseSet;
use modules::Module;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct PredId(u32);

impl PredId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a call does.
#[derive(Clone, Copy)]
pub enum Definition {
    Clauses,
    Native(Native),
    /// Runs the clauses of another module's predicate.
    Link(PredId),
    CallN,
    /// Clauses with meta-arguments, a wrapper or `=>`.
    Special,
    /// A control construct, called as a term.
    Control,
    /// `'$call_clauses'/1`.
    Unwrapped,
    Unknown,
}

/// Whose definition an entry stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Own,
    Imported(PredId),
    /// From `user`, from `system` or by autoloading.
    Inherited(PredId),
}

pub struct Predicate {
    pub definition: Definition,
    pub functor: Functor,
    pub module: Atom,
    pub clauses: ClauseSet,
    pub(super) origin: Origin,
    /// A bit for each argument that is qualified with the caller's module.
    pub(super) meta_positions: u64,
    /// The arguments of its `meta_predicate/1` declaration.
    pub meta_spec: Option<Box<[Cell]>>,
    pub(super) wrapper: Option<PredId>,
    pub single_sided: bool,
    pub dynamic: bool,
    pub multifile: bool,
    pub discontiguous: bool,
    /// For a built-in, what it does.
    pub doc: &'static str,
}

impl Predicate {
    /// Whether the entry itself is a definition, by clauses, a declaration or Rust.
    pub fn is_defined_here(&self) -> bool {
        self.origin == Origin::Own && !matches!(self.definition, Definition::Unknown)
    }

    pub fn is_builtin(&self) -> bool {
        use Definition::{CallN, Control, Native, Unwrapped};
        matches!(self.definition, Native(_) | CallN | Control | Unwrapped)
    }

    pub fn imported_from(&self) -> Option<PredId> {
        match self.origin {
            Origin::Imported(source) => Some(source),
            _ => None,
        }
    }

    pub fn wrapper(&self) -> Option<PredId> {
        self.wrapper
    }

    /// Makes the definition agree with the declarations, for a predicate with clauses.
    fn settle(&mut self) {
        let special = self.meta_positions != 0 || self.wrapper.is_some() || self.single_sided;
        self.definition = if special {
            Definition::Special
        } else {
            Definition::Clauses
        };
    }
}

const RECENT: usize = 256;

pub struct Database {
    preds: Vec<Predicate>,
    by_name: FxHashMap<(Atom, Functor), PredId>,
    /// A direct-mapped cache of `by_name`, which makes `call/N` nearly as quick as a compiled call.
    recent: Box<[(Atom, Functor, PredId); RECENT]>,
    modules: indexmap::IndexMap<Atom, Module, rustc_hash::FxBuildHasher>,
    generation: u64,
    /// Erased rules that a frame may still be running.
    graveyard: Vec<Rc<Clause>>,
    graveyard_bytes: usize,
    bytes: usize,
    stop_clause: Box<Clause>,
    pub(super) constraints: Vec<(Atom, Comparison)>,
}

impl Default for Database {
    fn default() -> Database {
        let (system, toplevel) = (atom!("system"), Functor::new(atom!("$toplevel"), 0));
        let mut db = Database {
            preds: Vec::with_capacity(1536),
            by_name: FxHashMap::with_capacity_and_hasher(1536, Default::default()),
            recent: Box::new([(system, toplevel, PredId(0)); RECENT]),
            modules: Default::default(),
            generation: 0,
            graveyard: Vec::new(),
            graveyard_bytes: 0,
            bytes: 0,
            stop_clause: Box::new(super::compile::stop_clause()),
            constraints: Vec::new(),
        };
        db.find_or_add(system, toplevel);
        db.declare_module(system, ModuleClass::System);
        db.declare_module(atom!("user"), ModuleClass::User);
        db.define_control();
        db
    }
}

impl Database {
    fn define_control(&mut self) {
        let mut define = |name, arity, definition, doc| {
            self.define_builtin(atom!("system"), Functor::new(name, arity), definition, doc);
        };
        for arity in 1..=12 {
            let doc = "Calls a goal, with any further arguments added to it.";
            define(atom!("call"), arity, Definition::CallN, doc);
        }
        for (name, doc) in [
            (atom!(","), "Both goals hold."),
            (
                atom!(";"),
                "Either goal holds; with `->` or `*->` on the left, if-then-else.",
            ),
            (atom!("|"), "The same as `;`."),
            (
                atom!("->"),
                "Runs the second goal after the first solution of the first.",
            ),
            (
                atom!("*->"),
                "Runs the second goal after each solution of the first.",
            ),
        ] {
            define(name, 2, Definition::Control, doc);
        }
        define(atom!("$call_clauses"), 1, Definition::Unwrapped, "");
    }

    pub(super) fn define_builtin(
        &mut self,
        module: Atom,
        functor: Functor,
        definition: Definition,
        doc: &'static str,
    ) {
        let id = self.find_or_add(module, functor);
        debug_assert!(!self[id].is_defined_here(), "registered twice: {doc}");
        (self[id].definition, self[id].doc) = (definition, doc);
    }

    /// The entry of `module` for `functor`, made if there is none.
    #[inline(always)]
    pub fn entry(&mut self, module: Atom, functor: Functor) -> PredId {
        let place = (functor.name().0 as usize * 5 + functor.arity() + module.0 as usize) % RECENT;
        match self.recent[place] {
            (m, f, id) if m == module && f == functor => id,
            _ => {
                let id = self.find_or_add(module, functor);
                self.recent[place] = (module, functor, id);
                id
            }
        }
    }

    #[inline(never)]
    fn find_or_add(&mut self, module: Atom, functor: Functor) -> PredId {
        *self.by_name.entry((module, functor)).or_insert_with(|| {
            self.bytes += size_of::<Predicate>() + 32;
            self.preds.push(Predicate {
                definition: Definition::Unknown,
                functor,
                module,
                clauses: ClauseSet::default(),
                origin: Origin::Own,
                meta_positions: 0,
                meta_spec: None,
                wrapper: None,
                single_sided: false,
                dynamic: false,
                multifile: false,
                discontiguous: false,
                doc: "",
            });
            PredId(self.preds.len() as u32 - 1)
        })
    }

    pub fn find(&self, module: Atom, functor: Functor) -> Option<PredId> {
        self.by_name.get(&(module, functor)).copied()
    }

    pub fn pred_at(&self, index: usize) -> Option<PredId> {
        (index < self.preds.len()).then_some(PredId(index as u32))
    }

    /// Every entry, defined or not, oldest first.
    pub fn entries(&self) -> impl Iterator<Item = (PredId, &Predicate)> {
        (0..).map(PredId).zip(&self.preds)
    }

    #[inline(always)]
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Memory taken by clauses.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn stop_clause(&self) -> ClauseRef {
        ClauseRef::new(&self.stop_clause)
    }

    pub(super) fn graveyard_bytes(&self) -> usize {
        self.graveyard_bytes
    }

    /// Frees the erased rules that no clause list holds and whose address is not in `running`.
    pub(super) fn empty_graveyard(&mut self, running: &FxHashSet<usize>) {
        self.graveyard.retain(|rule| {
            Rc::strong_count(rule) > 1 || running.contains(&ClauseRef::new(rule).address())
        });
        self.graveyard_bytes = self.graveyard.iter().map(|rule| rule.bytes()).sum();
    }

    pub(super) fn mark_atoms(&self, marks: &mut AtomMarks) {
        let listed = self.preds.iter().flat_map(|pred| pred.clauses.all());
        for clause in listed.chain(&self.graveyard) {
            marks.mark(&clause.cells);
            marks.mark(clause.rule.as_ref().map_or(&[], |rule| rule.term.cells()));
        }
        for pred in &self.preds {
            marks.mark(&[pred.functor.header(), pred.module.into()]);
            marks.mark(pred.meta_spec.as_deref().unwrap_or_default());
        }
        for (&name, module) in &self.modules {
            marks.mark(&[name.into()]);
            module
                .exports
                .iter()
                .for_each(|f| marks.mark(&[f.header()]));
        }
    }
}

impl Index<PredId> for Database {
    type Output = Predicate;

    #[inline(always)]
    fn index(&self, id: PredId) -> &Predicate {
        &self.preds[id.index()]
    }
}

impl IndexMut<PredId> for Database {
    #[inline(always)]
    fn index_mut(&mut self, id: PredId) -> &mut Predicate {
        &mut self.preds[id.index()]
    }
}
