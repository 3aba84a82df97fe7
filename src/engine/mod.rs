//! The Prolog engine: clause store, solve loop, unification, wake-ups and collector.
//!
//! `docs/architecture.md` describes how the parts fit; `crate::builtins` shows how to add to it.

mod alarms;
mod arguments;
pub mod arith;
mod body;
mod call;
mod choice;
mod code;
mod collector;
mod compile;
mod control;
mod db;
mod error;
mod exceptions;
mod expression;
mod frames;
mod globals;
mod inline;
mod inspect;
mod limits;
mod liveness;
mod machine;
mod pattern;
mod query;
mod saved;
mod scope;
mod select;
mod solve;
mod solver;
mod state;
pub mod status;
mod suspension;
mod trail;
mod unify;
mod wake;

pub use alarms::Alarm;
pub use code::{Comparison, Source, TypeTest};
pub use db::{Definition, End, ModuleClass, PredId};
pub use error::{Error, Outcome, Result};
pub use exceptions::Caller;
pub use inspect::Scan;
pub use machine::{Builtin, Machine, Native};
pub use query::Query;
pub use saved::SavedTerm;
pub use solver::Solver;
pub use state::State;
pub use suspension::Suspension;
