//! The program that people run: the command line, the toplevel and the printing of answers.

mod answer;
mod command_line;
mod editor;
mod interactive;
mod interrupts;
mod json;
mod queries;
mod session;

pub use answer::{Answer, Detail};
pub use queries::open as open_query;
pub use session::main;

use crate::engine::Machine;
use crate::{builtins, clpfd};

/// A machine with every built-in and the solver.
pub fn new_machine() -> Machine {
    let mut m = Machine::default();
    builtins::install(&mut m);
    let before = m.db.entries().count();
    clpfd::install(&mut m);
    // Importing library(clpfd) must give a module these, even if `user` has its own `sum/3`.
    let added = m.db.entries().skip(before).map(|(_, pred)| pred);
    let public = added.filter(|pred| pred.module == atom!("system") && !pred.doc.is_empty());
    for functor in public.map(|pred| pred.functor).collect::<Vec<_>>() {
        m.db.export(atom!("clpfd"), functor);
    }
    m
}
