//! The primitives under `lib/system/tracer.pl`: which predicates are routed through the tracer.
//!
//! Only a wrapped predicate reaches the tracer, so with none wrapped it costs nothing.

use crate::engine::{Builtin, Machine, ModuleClass, Outcome, PredId};
use crate::term::{Cell, Functor};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("$trace_predicates", 1, trace_predicates, ""),
    ("$trace_predicate", 1, trace_predicate, ""),
    ("$interpretable", 2, interpretable, ""),
];

fn wrapper(m: &mut Machine) -> PredId {
    m.db.entry(atom!("$tracer"), Functor::new(atom!("traced"), 1))
}

/// `'$trace_predicates'(+Bool)` wraps all the program's predicates, or unwraps every predicate.
/// Those with another wrapper, such as tabled ones, keep it.
fn trace_predicates(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (on, tracer) = (m.heap.expect_bool(args[0])?, Some(wrapper(m)));
    let changed = m.db.entries().filter(|(_, pred)| match on {
        true => {
            pred.wrapper().is_none()
                && m.db.class(pred.module) == ModuleClass::User
                && !is_hook(pred.functor)
        }
        false => pred.wrapper() == tracer,
    });
    for pred in changed.map(|(id, _)| id).collect::<Vec<_>>() {
        m.db.wrap(pred, tracer.filter(|_| on));
    }
    Ok(true)
}

/// Whether the system calls this while it loads or prints, which is not the user's computation.
fn is_hook(functor: Functor) -> bool {
    matches!(
        functor.parts(),
        (
            atom!("term_expansion") | atom!("goal_expansion") | atom!("file_search_path"),
            2
        ) | (atom!("portray") | atom!("library_directory"), 1)
            | (
                atom!("message_hook")
                    | atom!("message")
                    | atom!("error_message")
                    | atom!("attribute_goals"),
                3
            )
    )
}

/// `'$trace_predicate'(+Module:Name/Arity)` wraps one predicate.
fn trace_predicate(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, functor) = m.heap.expect_indicator(args[0], m.context_module())?;
    let tracer = wrapper(m);
    let pred = m.db.visible(module, functor);
    if let Some(pred) = pred.filter(|&pred| m.db[pred].wrapper().is_none()) {
        m.db.wrap(pred, Some(tracer));
    }
    Ok(true)
}

/// `'$interpretable'(+Module:Goal, -Home)`: the goal is of a predicate that the tracer has wrapped.
fn interpretable(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, goal) = m.heap.strip_module(args[0], m.context_module());
    let tracer = Some(wrapper(m));
    let pred = m
        .heap
        .as_callable(goal)
        .and_then(|goal| m.db.visible(module, goal.functor));
    let pred = pred.filter(|&pred| m.db[pred].wrapper() == tracer);
    Ok(pred.is_some_and(|pred| m.unify(args[1], m.db[pred].module.into())))
}
