//! What a program can ask and arrange about its own loading, its start and its end.

use super::files::loading_folder;
use super::source::{self, source_module};
use super::{Deferred, Loader, current};
use crate::engine::{Builtin, Error, Machine, Outcome, Source};
use crate::term::Cell;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("initialization", 1, initialization, "Runs a goal once the file has been loaded."),
    ("initialization", 2, initialization, "Runs a goal `now`, `after_load`, or as the script's `main` goal, which then halts."),
    ("halt", 0, |_, _| Err(Error::halt(0)), "Ends the process with status 0."),
    ("halt", 1, halt, "Ends the process with a status."),
    ("at_halt", 1, at_halt, "Runs a goal when the process ends."),
    ("prolog_load_context", 2, load_context, "The `module`, `source`, `file`, `directory` and `variable_names` of the term being loaded."),
    ("source_location", 2, source_location, "The file and line of the term being loaded."),
    ("source_file", 1, source_file, "A file that has been loaded."),
    ("source_file", 2, |m, args| source_of_predicate(m, args[0], args[1]), "The file that defines a predicate, given by its head."),
    ("style_check", 1, style_check, "Switches the `singleton` and `discontiguous` warnings on with `+` or off with `-`."),
    ("compile_aux_clauses", 1, compile_aux_clauses, "Adds clauses to the file being loaded, from an expansion hook."),
];

/// The place of the term being loaded.
pub fn location(m: &mut Machine) -> Option<Source> {
    current(m).map(|load| load.place)
}

/// The goal of `initialization(Goal, main)`.
pub fn take_main_goal(m: &mut Machine) -> Option<Deferred> {
    m.state::<Loader>().main_goal.take()
}

/// The next goal of `at_halt/1`.
pub fn take_halt_goal(m: &mut Machine) -> Option<Deferred> {
    m.state::<Loader>().halt_goals.pop()
}

fn initialization(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.heap.expect_callable(args[0])?;
    let when = args.get(1).map(|&when| m.heap.expect_atom(when));
    let deferred = Deferred::new(m, args[0]);
    match (when.transpose()?.unwrap_or(atom!("after_load")), current(m)) {
        (atom!("main"), _) => m.state::<Loader>().main_goal = Some(deferred),
        (atom!("after_load") | atom!("program"), Some(load)) => load.initializations.push(deferred),
        (atom!("after_load") | atom!("program") | atom!("now"), _) => {
            source::run_goal(
                m,
                m.context_module(),
                args[0],
                source::Role::Initialization,
                deferred.place,
            )?;
        }
        (atom!("restore") | atom!("restore_state") | atom!("prepare_state"), _) => {}
        (other, _) => return Err(Error::domain(atom!("initialization_type"), other)),
    }
    Ok(true)
}

fn halt(m: &mut Machine, args: &[Cell]) -> Outcome {
    let status = i32::try_from(m.heap.expect_i64(args[0])?);
    Err(status.map_or_else(|_| Error::representation(atom!("int")), Error::halt))
}

fn at_halt(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.heap.expect_callable(args[0])?;
    let deferred = Deferred::new(m, args[0]);
    let goals = &mut m.state::<Loader>().halt_goals;
    // Directives run in the order of the file, and calls the newest first.
    let position = if deferred.place.is_some() {
        0
    } else {
        goals.len()
    };
    goals.insert(position, deferred);
    Ok(true)
}

fn load_context(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut facts: Vec<(_, Cell)> = vec![
        (atom!("module"), source_module(m).into()),
        (atom!("dialect"), atom!("swi").into()),
    ];
    if let Some(load) = current(m) {
        facts.push((atom!("source"), load.source.into()));
        facts.push((atom!("file"), load.place.file.into()));
        let names = m.global(atom!("$variable_names"));
        facts.extend(names.map(|names| (atom!("variable_names"), names)));
    }
    if let Some(folder) = loading_folder(m) {
        facts.push((atom!("directory"), m.heap.atom(&folder.to_string_lossy())));
    }
    let pair = |(key, value): (crate::term::Atom, Cell)| m.heap.cons(key.into(), value);
    let answers: Vec<Cell> = facts.into_iter().map(pair).collect();
    let (wanted, answers) = (m.heap.cons(args[0], args[1]), m.heap.list(&answers));
    m.unify_each(wanted, answers)
}

fn source_location(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(location(m).is_some_and(|place| {
        m.unify(args[0], place.file.into()) && m.unify(args[1], Cell::small(place.line.into()))
    }))
}

fn source_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let files = m.states.get::<Loader>().files_on_disk();
    let names = m.heap.list_with_tail(files.map(Cell::from), Cell::NIL);
    m.unify_each(args[0], names)
}

fn source_of_predicate(m: &mut Machine, head: Cell, file: Cell) -> Outcome {
    let property = m.heap.compound(atom!("file"), &[file]);
    let goal = m
        .heap
        .compound(atom!("predicate_property"), &[head, property]);
    let goal = m.heap.qualified(m.context_module(), goal);
    m.schedule(goal);
    Ok(true)
}

fn style_check(m: &mut Machine, args: &[Cell]) -> Outcome {
    for change in m.heap.list_items(args[0]).unwrap_or(vec![args[0]]) {
        let sign = m.heap.expect_compound(change)?;
        let bad_change = || Error::domain(atom!("style_name"), change);
        if sign.arity() != 1 {
            return Err(bad_change());
        }
        let name = m.heap.expect_atom(m.heap.arg(sign, 0))?;
        let style = &mut m.state::<Loader>().style;
        let allowed = match name {
            atom!("singleton") => &mut style.allows_singletons,
            atom!("discontiguous") => &mut style.allows_discontiguous,
            atom!("no_effect") | atom!("var_branches") | atom!("charset") | atom!("atom") => {
                continue;
            }
            _ => return Err(bad_change()),
        };
        match sign.name() {
            atom!("+") => *allowed = false,
            atom!("-") => *allowed = true,
            atom!("?") => return Ok(!*allowed),
            _ => return Err(bad_change()),
        }
    }
    Ok(true)
}

fn compile_aux_clauses(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(previous) = current(m).map(|load| load.previous) else {
        let error = Error::permission(atom!("compile"), atom!("clauses"), args[0]);
        return Err(error.because("no file is being loaded"));
    };
    let clauses = match m.heap.list_items(args[0]) {
        Some(_) => args[0],
        None => m.heap.list(&args[..1]),
    };
    source::handle_each(m, clauses)?;
    // The clauses around these are still together.
    super::load(m).previous = previous;
    Ok(true)
}
