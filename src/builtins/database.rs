//! Adding, reading and removing clauses.

use crate::engine::{Builtin, End, Error, Machine, Outcome, PredId, Result, Scan};
use crate::term::{Atom, Cell, Functor};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("assert", 1, |m, args| assert(m, args, End::Back), "The same as assertz/1."),
    ("assertz", 1, |m, args| assert(m, args, End::Back), "Adds a clause at the end of its predicate."),
    ("asserta", 1, |m, args| assert(m, args, End::Front), "Adds a clause at the start of its predicate."),
    ("assert", 2, |m, args| assert(m, args, End::Back), "The same as assertz/2."),
    ("assertz", 2, |m, args| assert(m, args, End::Back), "As assertz/1, giving a reference to the clause."),
    ("asserta", 2, |m, args| assert(m, args, End::Front), "As asserta/1, giving a reference to the clause."),
    ("retract", 1, retract, "Erases a clause that unifies with the term, and another on backtracking."),
    ("retractall", 1, retractall, "Erases every clause whose head unifies with the term."),
    ("abolish", 1, abolish, "Removes a predicate of the user's altogether."),
    ("clause", 2, clause, "The head and body of a clause."),
    ("clause", 3, clause_with_reference, "The head and body of a clause, and a reference to it."),
    ("erase", 1, erase, "Erases the clause or record that a reference names."),
    ("$clause_term", 2, clause_term, ""),
    ("$clause_source", 3, clause_source, ""),
];

fn assert(m: &mut Machine, args: &[Cell], end: End) -> Outcome {
    if let Some(&reference) = args.get(1).filter(|reference| !reference.is_var()) {
        return Err(Error::uninstantiation(reference));
    }
    let (module, functor) = m.clause_owner(m.context_module(), args[0])?;
    let pred = m.dynamic_target(module, functor)?;
    let order = m.add_clause(pred, (m.context_module(), args[0]), end, None)?;
    Ok(args.get(1).is_none_or(|&wanted| {
        let reference = m.clause_reference(pred, order);
        m.unify(wanted, reference)
    }))
}

/// The module, functor and unqualified term of a head.
fn head_parts(m: &Machine, module: Atom, head: Cell) -> Result<(Atom, Functor, Cell)> {
    let (module, head) = m.heap.strip_module(head, module);
    Ok((module, m.heap.expect_callable(head)?.functor, head))
}

/// The predicate whose clauses may be erased, if the name means any.
fn erasable(m: &mut Machine, module: Atom, functor: Functor) -> Result<Option<PredId>> {
    let entry = m.db.entry(module, functor);
    if m.db[entry].dynamic {
        return Ok(Some(entry));
    }
    match m.db.visible(module, functor) {
        Some(pred) if m.db[pred].dynamic => Ok(Some(pred)),
        Some(pred) if m.db[pred].clauses.live() > 0 || m.db[pred].is_builtin() => {
            Err(m.static_procedure_error(pred))
        }
        _ => Ok(None),
    }
}

fn retract(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, clause) = m.heap.strip_module(args[0], m.context_module());
    let parts = m.heap.unpack(clause, atom!(":-"));
    let [head, body] = parts.unwrap_or([clause, Cell::boolean(true)]);
    let (module, functor, head) = head_parts(m, module, head)?;
    let pred = erasable(m, module, functor)?;
    Ok(pred.is_some_and(|pred| m.scan(pred, [head, body, Cell::NIL], Scan::Erase)))
}

fn retractall(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, functor, head) = head_parts(m, m.context_module(), args[0])?;
    let pred = match m
        .db
        .visible(module, functor)
        .filter(|&pred| m.db[pred].dynamic)
    {
        Some(pred) => pred,
        None => m.dynamic_target(module, functor)?,
    };
    m.erase_matching(pred, head);
    Ok(true)
}

fn abolish(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, functor) = m.heap.expect_indicator(args[0], m.context_module())?;
    let pred = m.db.entry(module, functor);
    if m.is_core(functor) {
        return Err(m.static_procedure_error(pred));
    }
    m.undefine(pred);
    Ok(true)
}

fn clause(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, functor, head) = head_parts(m, m.context_module(), args[0])?;
    if !args[1].is_var() {
        m.heap.expect_callable(args[1])?;
    }
    let pred = m.db.visible(module, functor);
    if pred.map_or_else(|| m.is_core(functor), |pred| m.db[pred].is_builtin()) {
        return Err(Error::permission(
            atom!("access"),
            atom!("private_procedure"),
            functor,
        ));
    }
    let reference = args.get(2).copied().unwrap_or(Cell::NIL);
    Ok(pred.is_some_and(|pred| m.scan(pred, [head, args[1], reference], Scan::Read)))
}

/// The predicate and order of the live clause that a reference names.
fn referenced(m: &Machine, reference: Cell) -> Result<Option<(PredId, i64)>> {
    if m.heap.unpack::<2>(reference, atom!("$clause")).is_none() {
        return Err(Error::expected(atom!("db_reference"), reference));
    }
    Ok(m.referenced_clause(reference).map(|c| (c.pred, c.order)))
}

fn clause_with_reference(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[2].is_var() {
        return clause(m, args);
    }
    let Some(term) = referenced(m, args[2])?.and_then(|(pred, order)| m.clause_term(pred, order))
    else {
        return Ok(false);
    };
    let parts = m.heap.unpack(term, atom!(":-"));
    let [head, body] = parts.unwrap_or([term, Cell::boolean(true)]);
    let (_, wanted) = m.heap.strip_module(args[0], m.context_module());
    Ok(m.unify(wanted, head) && m.unify(args[1], body))
}

fn erase(m: &mut Machine, args: &[Cell]) -> Outcome {
    let clause = referenced(m, args[0])?;
    let (pred, order) = clause.ok_or_else(|| Error::existence(atom!("db_reference"), args[0]))?;
    m.erase(pred, order);
    Ok(true)
}

/// `'$clause_term'(+Reference, -Clause)` gives a clause as it was written, `=>` included.
fn clause_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let term = referenced(m, args[0])?.and_then(|(pred, order)| m.clause_term(pred, order));
    Ok(term.is_some_and(|term| m.unify(args[1], term)))
}

/// `'$clause_source'(+Reference, -File, -Line)`.
fn clause_source(m: &mut Machine, args: &[Cell]) -> Outcome {
    let source = m
        .referenced_clause(args[0])
        .and_then(|clause| clause.source);
    Ok(source.is_some_and(|source| {
        m.unify(args[1], source.file.into()) && m.unify(args[2], Cell::small(source.line.into()))
    }))
}
