//! Declarations of predicates: `dynamic/1`, `discontiguous/1`, `multifile/1` and their kin.

use super::library;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Atom, Cell};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("dynamic", 1, |m, args| call(m, atom!("dynamic"), args), "Lets assert/1 and retract/1 change the predicates, which start with no clauses."),
    ("thread_local", 1, |m, args| call(m, atom!("dynamic"), args), "The same as dynamic/1, since there is one thread."),
    ("discontiguous", 1, |m, args| call(m, atom!("discontiguous"), args), "Lets other clauses stand between those of the predicates."),
    ("multifile", 1, |m, args| call(m, atom!("multifile"), args), "Lets several files give clauses to the predicates."),
    ("meta_predicate", 1, |m, args| call(m, atom!("meta_predicate"), args), "Says which arguments are goals, to be run in the caller's module."),
    ("export", 1, |m, args| call(m, atom!("export"), args), "Adds predicates to the exports of the module."),
    ("module_transparent", 1, accepted, "Accepted and ignored; use meta_predicate/1."),
    ("public", 1, accepted, "Accepted and ignored."),
    ("volatile", 1, accepted, "Accepted and ignored."),
    ("non_terminal", 1, accepted, "Accepted and ignored."),
];

fn accepted(_: &mut Machine, _: &[Cell]) -> Outcome {
    Ok(true)
}

fn call(m: &mut Machine, kind: Atom, args: &[Cell]) -> Outcome {
    declare(m, kind, m.context_module(), args[0]).map(|()| true)
}

pub(super) fn is_declaration(name: Atom) -> bool {
    matches!(
        name,
        atom!("dynamic") | atom!("discontiguous") | atom!("multifile") | atom!("meta_predicate")
    )
}

/// The items of a list or a conjunction, each with its module.
fn items(m: &Machine, module: Atom, specs: Cell) -> Result<Vec<(Atom, Cell)>> {
    m.check_storable(specs)?;
    let (mut items, mut pending) = (Vec::new(), vec![(module, specs)]);
    while let Some((module, spec)) = pending.pop() {
        let (module, spec) = m.heap.strip_module(spec, module);
        let pair = m
            .heap
            .unpack(spec, atom!(","))
            .or(m.heap.unpack(spec, atom!("[|]")));
        if let Some([first, rest]) = pair {
            pending.extend([(module, rest), (module, first)]);
        } else if let Some([inner, _options]) = m.heap.unpack(spec, atom!("as")) {
            pending.push((module, inner));
        } else if spec != Cell::NIL {
            items.push((module, spec));
        }
    }
    Ok(items)
}

pub(super) fn declare(m: &mut Machine, kind: Atom, module: Atom, specs: Cell) -> Result<()> {
    let mut named = Vec::new();
    for (module, spec) in items(m, module, specs)? {
        if kind == atom!("meta_predicate") {
            declare_meta(m, module, spec)?;
        } else {
            let (module, functor) = m.heap.expect_indicator(spec, module)?;
            named.push(m.db.entry(module, functor));
        }
    }
    for entry in named {
        let (module, functor) = (m.db[entry].module, m.db[entry].functor);
        if kind == atom!("export") {
            m.db.export(module, functor);
            continue;
        }
        library::load_module(m, module)?;
        let source = m.db.source_of(entry);
        let pred = match m.db[source].dynamic || m.db[source].multifile {
            true => source,
            false => m.define(module, functor)?,
        };
        match kind {
            atom!("dynamic") => m.db[pred].dynamic = true,
            atom!("multifile") => m.db[pred].multifile = true,
            _ => m.db[pred].discontiguous = true,
        }
    }
    Ok(())
}

fn declare_meta(m: &mut Machine, module: Atom, head: Cell) -> Result<()> {
    let head = m.heap.expect_callable(head)?;
    let spec: Vec<Cell> = m.heap.args(head).collect();
    for &argument in &spec {
        let name = argument.as_atom().map(|name| m.heap.atoms.name(name));
        let is_mode = matches!(
            name,
            Some(":" | "^" | "//" | "+" | "-" | "?" | "*" | "@" | "++" | "--")
        );
        if argument.is_var() {
            return Err(Error::instantiation());
        } else if !is_mode && !matches!(argument.as_small(), Some(0..=9)) {
            return Err(Error::domain(atom!("meta_argument_specifier"), argument));
        }
    }
    let pred = m.db.entry(module, head.functor);
    if m.db[pred].is_defined_here() && m.db[pred].is_builtin() {
        return Err(m.static_procedure_error(pred));
    }
    m.db.declare_meta(pred, &spec);
    Ok(())
}
