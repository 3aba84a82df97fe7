//! Search: one depth-first loop with its own stack, and the strategies that steer it.
//!
//! `tree` is the loop. `labeling` and `entries` are the strategies behind `labeling/2` and
//! `search/6`; they share `select` (which variable) and `branch` (which values). `symmetry` breaks
//! the symmetries of a permutation `group`.

mod branch;
mod descent;
mod entries;
mod group;
mod index;
mod labeling;
mod neighbourhood;
mod select;
mod symmetry;
mod tree;

pub use branch::Choice;
pub use descent::{Objective, Restart};
pub use entries::{Entries, Extra, Method};
pub use labeling::{Branching, Labeling, Order, Plan};
pub use select::Criterion;
pub use symmetry::{Grid, Symmetry};
pub use tree::{Event, Host, Obstacle, Search, Strategy};
