//! The global constraints, one constraint or family to a file or folder. Each adds a `post_*`
//! method to the store.
//!
//! A global constraint may post helpers, inside `Store::implied`; only the constraint itself shows
//! as a residual goal.

mod alphabet;
mod automaton;
mod backoff;
mod bits;
mod cardinality;
mod circuit;
mod components;
mod cumulative;
mod disjoint;
mod distinct;
mod element;
mod lex;
mod nvalue;
mod precedence;
mod smallness;
mod statement;
mod table;
mod unary;

pub use automaton::{Automaton, Counters, Formula, Transition};
pub use cardinality::{Cardinality, Costs};
pub use cumulative::Task;
pub use disjoint::Rectangle;
pub use table::Table;

use super::{Status, Store, Var};

/// How a run ends that would be stable were all of `vars` different variables.
fn status_of_scope(store: &Store, vars: impl IntoIterator<Item = Var>) -> Status {
    let mut open: Vec<Var> = vars.into_iter().filter(|&x| !store.is_fixed(x)).collect();
    open.sort_unstable();
    if open.windows(2).any(|pair| pair[0] == pair[1]) {
        Status::Unstable
    } else {
        Status::Stable
    }
}
