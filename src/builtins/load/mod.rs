//! Loading programs: files, libraries, modules, directives and grammar rules.
//!
//! The loader is Rust, and runs Prolog only for directives and for expansion hooks that have
//! clauses. Running Prolog may move the heap, so whatever must outlast a goal is kept as a
//! [`TermBuffer`] or a pinned atom.

mod clauses;
mod conditions;
mod context;
mod dcg;
mod declarations;
mod files;
mod lambdas;
pub mod library;
mod modules;
mod source;

pub use context::{location, take_halt_goal, take_main_goal};
pub use files::{consult_file, consult_text};
pub use source::has_hook;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::time::SystemTime;

use crate::engine::{Machine, ModuleClass, PredId, Source, State};
use crate::syntax::Operator;
use crate::term::{Atom, AtomMarks, Attributes, Cell, Functor, TermBuffer};

pub fn install(m: &mut Machine) {
    m.register(context::BUILTINS);
    m.register(dcg::BUILTINS);
    m.register(declarations::BUILTINS);
    m.register(files::BUILTINS);
    m.register(modules::BUILTINS);
    for &(module, name, arity) in HOOKS {
        let hook = m.define(module, Functor::new(name, arity));
        let hook = &mut m.db[hook.expect("no hook is a built-in")];
        (hook.dynamic, hook.multifile) = (true, true);
    }
    library::install(m);
}

/// The predicates that a program may add clauses to from any file.
const HOOKS: &[(Atom, Atom, usize)] = &[
    (atom!("user"), atom!("term_expansion"), 2),
    (atom!("user"), atom!("goal_expansion"), 2),
    (atom!("system"), atom!("term_expansion"), 2),
    (atom!("system"), atom!("goal_expansion"), 2),
    (atom!("user"), atom!("file_search_path"), 2),
    (atom!("user"), atom!("library_directory"), 1),
    (atom!("user"), atom!("message_hook"), 3),
    (atom!("prolog"), atom!("message"), 3),
    (atom!("prolog"), atom!("error_message"), 3),
];

/// What has been loaded, and what is being loaded.
#[derive(Default)]
pub struct Loader {
    /// The loads under way, outermost first.
    loads: Vec<Load>,
    files: IndexMap<Atom, FileRecord, FxBuildHasher>,
    /// Where each predicate got its first clause.
    origins: FxHashMap<PredId, Source>,
    exported_operators: FxHashMap<Atom, Vec<(Atom, Operator)>>,
    style: Style,
    lambdas: lambdas::Lambdas,
    main_goal: Option<Deferred>,
    halt_goals: Vec<Deferred>,
}

impl Loader {
    /// The file that declares `module`.
    pub fn file_of(&self, module: Atom) -> Option<Atom> {
        let mut files = self.files.iter();
        files.find_map(|(&name, file)| (file.module == Some(module)).then_some(name))
    }

    pub fn files_on_disk(&self) -> impl Iterator<Item = Atom> {
        let on_disk = self.files.iter().filter(|(_, file)| !file.parts.is_empty());
        on_disk.map(|(&name, _)| name)
    }

    fn record(&mut self, file: Atom) -> &mut FileRecord {
        self.files.entry(file).or_default()
    }
}

impl State for Loader {
    fn mark_atoms(&self, marks: &mut AtomMarks) {
        let initializations = self.loads.iter().flat_map(|load| &load.initializations);
        let deferred = initializations.chain(&self.main_goal);
        for waiting in deferred.chain(&self.halt_goals) {
            marks.mark(waiting.goal.cells());
        }
    }
}

#[derive(Default)]
struct FileRecord {
    /// The module that the file declares.
    module: Option<Atom>,
    /// The module that it was last loaded from.
    loaded_from: Option<Atom>,
    /// The file on disk and those it includes, with the times at which they had last changed.
    parts: Vec<(Atom, Option<SystemTime>)>,
    /// The predicates that it gives clauses to.
    predicates: IndexSet<PredId, FxBuildHasher>,
}

/// One file being loaded.
struct Load {
    source: Atom,
    class: ModuleClass,
    /// The clause being handled, which may be in an included file.
    place: Source,
    /// The included files being read, outermost first.
    includes: Vec<Atom>,
    conditions: Vec<conditions::Branch>,
    /// The predicate of the previous clause, and the module and functor that named it.
    previous: Option<(Atom, Functor, PredId)>,
    initializations: Vec<Deferred>,
}

/// A qualified goal to run later.
pub struct Deferred {
    pub goal: TermBuffer,
    pub place: Option<Source>,
}

impl Deferred {
    fn new(m: &mut Machine, goal: Cell) -> Deferred {
        let (module, goal) = m.heap.strip_module(goal, m.context_module());
        let goal = m.heap.qualified(module, goal);
        Deferred {
            goal: TermBuffer::of(&mut m.heap, goal, Attributes::Drop),
            place: location(m),
        }
    }
}

/// The warnings that `style_check/1` has switched off.
#[derive(Clone, Copy, Default)]
struct Style {
    allows_singletons: bool,
    allows_discontiguous: bool,
}

/// The innermost load.
fn current(m: &mut Machine) -> Option<&mut Load> {
    m.state::<Loader>().loads.last_mut()
}

/// As [`current`], for code that runs only during a load.
fn load(m: &mut Machine) -> &mut Load {
    current(m).expect("a file is being loaded")
}
