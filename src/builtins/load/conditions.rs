//! Conditional compilation: `:- if(Goal)`, `:- elif(Goal)`, `:- else` and `:- endif`.

use super::load;
use super::source::source_module;
use crate::builtins::messages::{self, Kind};
use crate::engine::{Error, Machine, Result, Source};
use crate::term::Cell;

/// An open `:- if`.
pub(super) struct Branch {
    state: Progress,
    opened: Source,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// No condition has held yet.
    Looking,
    Loading,
    /// A branch has been loaded, or the whole lies in a branch that is skipped.
    Done,
}

pub(super) fn is_skipping(m: &mut Machine) -> bool {
    let innermost = load(m).conditions.last();
    innermost.is_some_and(|branch| branch.state != Progress::Loading)
}

/// Whether `term` was one of the four directives.
pub(super) fn handle(m: &mut Machine, term: Cell) -> Result<bool> {
    let directive = m.heap.unpack(term, atom!(":-"));
    let Some(directive) = directive.and_then(|[goal]| m.heap.as_callable(goal)) else {
        return Ok(false);
    };
    let condition = match directive.functor.parts() {
        (atom!("if") | atom!("elif"), 1) => m.heap.arg(directive, 0),
        (atom!("else") | atom!("endif"), 0) => Cell::boolean(true),
        _ => return Ok(false),
    };
    if directive.name() == atom!("if") {
        let state = match is_skipping(m) {
            true => Progress::Done,
            false => Progress::Looking,
        };
        let opened = load(m).place;
        load(m).conditions.push(Branch { state, opened });
    }
    let Some(state) = load(m).conditions.last().map(|branch| branch.state) else {
        let parts = vec![atom!("no_if").into(), directive.name().into()];
        return Err(Error::iso(atom!("conditional_compilation_error"), parts));
    };
    if directive.name() == atom!("endif") {
        load(m).conditions.pop();
        return Ok(true);
    }
    let module = source_module(m);
    let next = match state {
        Progress::Looking if m.solve_once(module, condition)?.is_some() => Progress::Loading,
        Progress::Looking => Progress::Looking,
        _ => Progress::Done,
    };
    if let Some(branch) = load(m).conditions.last_mut() {
        branch.state = next;
    }
    Ok(true)
}

pub(super) fn check_closed(m: &mut Machine) -> Result<()> {
    match load(m).conditions.pop() {
        Some(open) => {
            messages::report_text(m, Kind::Error, Some(open.opened), ":- if without :- endif")
        }
        None => Ok(()),
    }
}
