//! The machine: all the state of one Prolog system.

use rustc_hash::FxHashMap;

use super::alarms::Alarms;
use super::choice::Choices;
use super::control::Shapes;
use super::db::{Database, Definition};
use super::exceptions::Backtrace;
use super::frames::{Activation, Continuation, Stack};
use super::limits::Limits;
use super::solver::Solver;
use super::state::States;
use super::trail::Trail;
use super::{Comparison, Error, Outcome, Result, SavedTerm};
use crate::term::{Atom, Cell, Functor, Heap};

/// A predicate written in Rust. Its arguments come dereferenced.
pub type Native = fn(&mut Machine, &[Cell]) -> Outcome;

/// A row of a registration table: name, arity, function and a line of documentation.
pub type Builtin = (&'static str, usize, Native, &'static str);

/// Loads the library that exports a predicate, if there is one, and gives its module.
pub type Autoloader = fn(&mut Machine, Functor) -> Result<Option<Atom>>;

/// The flags that the engine itself obeys.
pub struct Options {
    /// A call of an unknown procedure fails instead of raising an error.
    pub unknown_fails: bool,
    /// Clauses compile constraints to plain arithmetic, for the case of integer inputs.
    pub inline_constraints: bool,
    /// A variable in a constraint must be written `#(X)` unless it is known to be an integer.
    pub monotonic_constraints: bool,
    /// Collect garbage at every chance, to test the collector.
    pub collect_always: bool,
}

impl Options {
    /// Whether a clause compiled now tries its constraints as plain arithmetic first.
    pub(super) fn inlines_constraints(&self) -> bool {
        self.inline_constraints && !self.monotonic_constraints
    }
}

pub struct Machine {
    pub heap: Heap,
    pub db: Database,
    pub states: States,
    pub options: Options,
    pub autoloader: Autoloader,
    /// Whether any variable has ever had an attribute besides its constraints.
    pub attributes_used: bool,
    pub(super) stack: Stack,
    pub(super) choices: Choices,
    pub(super) trail: Trail,
    pub(super) limits: Limits,
    pub(super) alarms: Alarms,
    /// Where execution goes on.
    pub(super) next: Continuation,
    /// The frame of the call that is about to be entered.
    pub(super) callee: usize,
    /// The error that is about to be thrown.
    pub(super) raised: Option<Error>,
    /// The built-in that is running, or the query that has stopped.
    pub(super) active: Activation,
    /// Attributed variables that were bound and goals that were scheduled, oldest first.
    pub(super) pending: Vec<Cell>,
    /// What was pending when the queries that are open now began.
    pub(super) suspended: Vec<Cell>,
    /// Exceptions on their way up, while cleanup goals run.
    pub(super) balls: Vec<SavedTerm>,
    pub(super) backtrace: Backtrace,
    pub(super) globals: FxHashMap<Atom, Cell>,
    /// Absent before it is installed, and while it is at work.
    pub(super) solver: Option<Box<dyn Solver>>,
    pub(super) shapes: Shapes,
    pub(super) query_depth: usize,
}

impl Default for Machine {
    /// A machine that knows the control constructs only.
    fn default() -> Machine {
        Machine {
            heap: Heap::default(),
            db: Database::default(),
            states: States::default(),
            options: Options {
                unknown_fails: false,
                inline_constraints: true,
                monotonic_constraints: false,
                collect_always: false,
            },
            autoloader: |_, _| Ok(None),
            attributes_used: false,
            stack: Stack::default(),
            choices: Choices::default(),
            trail: Trail::default(),
            limits: Limits::default(),
            alarms: Alarms::default(),
            next: Continuation::NONE,
            callee: 0,
            raised: None,
            active: Activation::default(),
            pending: Vec::new(),
            suspended: Vec::new(),
            balls: Vec::new(),
            backtrace: Backtrace::default(),
            globals: FxHashMap::default(),
            solver: None,
            shapes: Shapes::default(),
            query_depth: 0,
        }
    }
}

impl Machine {
    /// Defines the predicates of a table in module `system`, which every module sees.
    pub fn register(&mut self, table: &[Builtin]) {
        self.register_in(atom!("system"), table);
    }

    /// Defines the predicates of a table as the private ones of `module`.
    pub fn register_in(&mut self, module: Atom, table: &[Builtin]) {
        for &(name, arity, native, doc) in table {
            assert!(arity <= Activation::MAX_ARITY);
            let functor = Functor::new(self.heap.atoms.intern(name), arity);
            self.db
                .define_builtin(module, functor, Definition::Native(native), doc);
        }
    }

    /// Tells the compiler that the registered `name/2` means `comparison` on integers, and that as
    /// an equation it binds a plain variable to the value of the other side.
    pub fn declare_constraint(&mut self, name: Atom, comparison: Comparison) {
        self.db.constraints.push((name, comparison));
    }

    /// The module that the running built-in was called from.
    pub fn context_module(&self) -> Atom {
        self.db[self.active.pred].module
    }

    /// An argument of the running built-in, valid even after the built-in has run a goal.
    pub fn argument(&self, position: usize) -> Cell {
        debug_assert!(position < self.active.arity);
        self.heap
            .deref(self.stack.slot(self.active.frame, position))
    }
}
