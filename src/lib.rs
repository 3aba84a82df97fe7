//! A Prolog interpreter with a native CLP(FD) solver.

#[macro_use]
mod term;

mod builtins;
mod clpfd;
mod engine;
mod fd;
mod syntax;
mod toplevel;

pub use toplevel::main as run_command_line;
