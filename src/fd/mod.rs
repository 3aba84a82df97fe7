//! The finite-domain solver. It knows nothing of Prolog: variables are ids, and constraints
//! describe themselves as plain trees.
//!
//! Start with `store` (levels, trailed words), `extent` (reading domains), `prune` (shrinking them)
//! and `propagator` (the trait).

mod agenda;
mod alias;
mod ceiling;
mod compact;
mod convergence;
mod domain;
mod extent;
mod int;
mod number;
mod primitives;
mod propagator;
pub mod propagators;
mod prune;
mod prune_exact;
#[cfg(test)]
mod prune_tests;
mod queue;
pub mod search;
mod shape;
mod store;
mod watch;

pub use domain::Domain;
pub use extent::{LIMIT, NEG_INF, POS_INF};
pub use int::Int;
pub use primitives::{Connective, Linear, Operand, Operator, Relation};
pub use propagator::{Cost, Event, Fail, Halt, Propagator, Pruned, Status, Subscriptions};
pub use shape::Shape;
pub use store::{Mark, Store, Var, Word};
pub use watch::ConstraintId;
