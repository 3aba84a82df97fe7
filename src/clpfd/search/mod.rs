//! The search predicates, on the native loop of `crate::fd::search`.

mod ceiling;
mod entries;
mod labeling;
mod progress;
mod run;
mod statistics;
mod symmetry;

use super::session::post;
use crate::engine::Builtin;
use crate::fd::search::{Entries, Labeling};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("indomain", 1, labeling::indomain, "Gives a variable each value of its finite domain, ascending."),
    ("label", 1, labeling::label, "Gives values to a list of variables, left to right."),
    ("labeling", 2, labeling::labeling, "Gives values to a list of variables, in the order that the options set."),
    ("fd_statistics", 2, statistics::fd_statistics, "How many `nodes`, `failures` or `propagations` there have been."),
    ("$label_resume", 2, run::resume::<Labeling>, ""),
    ("$label_best", 2, labeling::best_so_far, ""),
    ("$label_close", 1, run::close::<Labeling>, ""),
    ("$search", 6, entries::search, ""),
    ("$search_hosted", 3, entries::search_hosted, ""),
    ("$search_resume", 2, run::resume::<Entries>, ""),
    ("$search_leaf", 2, entries::leaf, ""),
    ("$search_select", 3, entries::select, ""),
    ("$search_value", 4, entries::first_value, ""),
    ("$exclude_symmetric", 4, symmetry::exclude, ""),
    ("$ceiling", 2, ceiling::add, ""),
    ("$lower_ceiling", 2, ceiling::lower, ""),
    ("$eliminate", 0, |m, _| post(m, |s| Ok(s.store.eliminate_all()?)), ""),
];
