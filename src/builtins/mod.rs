//! The built-in predicates, one file per topic.
//!
//! A built-in is a function and a row in its file's `BUILTINS` table:
//!
//! ```text
//! pub const BUILTINS: &[Builtin] = &[("succ_or_zero", 2, succ_or_zero, "One line for help/1.")];
//!
//! fn succ_or_zero(m: &mut Machine, args: &[Cell]) -> Outcome {
//!     let number = m.heap.expect_i64(args[0])?;
//!     let result = m.heap.int(number.saturating_sub(1).max(0));
//!     Ok(m.unify(args[1], result))
//! }
//! ```
//!
//! The arguments come dereferenced, and the engine adds the predicate's name to any error. For
//! more answers see `Machine::retry` and `Machine::unify_each`; to run a goal afterwards,
//! `Machine::schedule`; for state that outlasts the call, `engine::State`. A name that starts with
//! `$` is private to `lib/`, and needs no documentation line.

mod arithmetic;
mod attributes;
mod comparison;
mod control;
mod counters;
mod database;
mod environment;
mod files;
mod findall;
pub mod flags;
mod format;
mod globals;
mod hashing;
mod help;
pub mod io;
pub mod keyboard;
mod lists;
pub mod load;
pub mod messages;
mod reflection;
mod sorting;
mod tabling;
mod terms;
pub mod text;
mod tracer;
mod trees;
mod unsupported;

use crate::engine::{Builtin, Machine};

const TABLES: &[&[Builtin]] = &[
    arithmetic::BUILTINS,
    attributes::BUILTINS,
    comparison::BUILTINS,
    control::BUILTINS,
    counters::BUILTINS,
    database::BUILTINS,
    files::BUILTINS,
    findall::BUILTINS,
    flags::BUILTINS,
    format::BUILTINS,
    globals::BUILTINS,
    hashing::BUILTINS,
    help::BUILTINS,
    keyboard::BUILTINS,
    lists::BUILTINS,
    messages::BUILTINS,
    reflection::BUILTINS,
    sorting::BUILTINS,
    tabling::BUILTINS,
    terms::BUILTINS,
    tracer::BUILTINS,
    trees::BUILTINS,
];

pub fn install(m: &mut Machine) {
    for table in TABLES {
        m.register(table);
    }
    environment::install(m);
    io::install(m);
    load::install(m);
    text::install(m);
}
