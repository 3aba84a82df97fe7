//! Building terms and taking them apart, and the variables in them.

use std::ops::ControlFlow;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::io::settings;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Atom, Attributes, Cell, Compound, Functor, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("functor", 3, functor, "The name and arity of a term; makes the term from them, with fresh arguments."),
    ("functor", 4, typed_functor, "As functor/3, with the type `atom`, `atomic`, `callable` or `compound`."),
    ("arg", 3, arg, "The argument of a compound at a position from 1; enumerates the positions."),
    ("=..", 2, univ, "A term, and the list of its name and arguments."),
    ("compound_name_arity", 3, compound_name_arity, "As functor/3, for compounds only, which may have no arguments."),
    ("compound_name_arguments", 3, compound_name_arguments, "A compound, its name and the list of its arguments."),
    ("term_variables", 2, term_variables, "The distinct variables of a term, from left to right."),
    ("term_variables", 3, term_variables, "As term_variables/2, as a list with the given tail."),
    ("term_singletons", 2, term_singletons, "The variables that occur once in a term."),
    ("nonground", 2, nonground, "The first variable of a term."),
    ("is_most_general_term", 1, is_most_general_term, "The term is an atom, or a compound or list of distinct plain variables."),
    ("numbervars", 3, numbervars, "Binds the variables of a term to `'$VAR'(N)` from a first N on, and gives the next N."),
    ("numbervars", 4, numbervars, "As numbervars/3, with `functor_name(Name)`, `singletons(Bool)` and `attvar(bind|skip|error)`."),
    ("var_number", 2, var_number, "The number in a term `'$VAR'(N)`."),
    ("copy_term", 4, |m, args| copy_some(m, args, Attributes::Keep), "Copies a list of variables and a term, in which the other variables stay."),
    ("copy_term_nat", 4, |m, args| copy_some(m, args, Attributes::Drop), "As copy_term/4, without attributes."),
];

fn checked_functor(m: &Machine, name: Cell, arity: usize) -> Result<Functor> {
    let name = m.heap.expect_atom(name)?;
    m.reserve(arity.saturating_mul(size_of::<Cell>()))?;
    match arity {
        ..=Functor::MAX_ARITY => Ok(Functor::new(name, arity)),
        _ => Err(Error::representation(atom!("max_arity"))),
    }
}

fn expect_atomic(term: Cell) -> Result<Cell> {
    match term.is_var() || term.is_compound() {
        true => Err(Error::expected(atom!("atomic"), term)),
        false => Ok(term),
    }
}

/// For `functor/3` and `=../2`, which could not tell `f()` from `f`.
fn refuse_empty_compound(heap: &Heap, term: Cell) -> Result<()> {
    match heap.as_compound(term).map(Compound::arity) {
        Some(0) => Err(Error::domain(atom!("compound_non_zero_arity"), term)),
        _ => Ok(()),
    }
}

/// Unifies the second and third arguments with the name and arity of the first.
fn unify_name_and_arity(m: &mut Machine, args: &[Cell]) -> bool {
    let (name, arity) = match m.heap.as_compound(args[0]) {
        Some(compound) => (compound.name().into(), compound.arity()),
        None => (args[0], 0),
    };
    m.unify(args[1], name) && m.unify(args[2], Cell::count(arity))
}

fn functor(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var() {
        refuse_empty_compound(&m.heap, args[0])?;
        return Ok(unify_name_and_arity(m, args));
    }
    let name = expect_atomic(args[1])?;
    match m.heap.expect_count(args[2])? {
        0 => Ok(m.unify(args[0], name)),
        _ => compound_name_arity(m, args),
    }
}

fn typed_functor(m: &mut Machine, args: &[Cell]) -> Outcome {
    let wanted = args[3].as_atom();
    if !args[3].is_var() {
        let types = [
            atom!("atom"),
            atom!("atomic"),
            atom!("callable"),
            atom!("compound"),
        ];
        if !types.contains(&m.heap.expect_atom(args[3])?) {
            return Err(Error::domain(atom!("functor_type"), args[3]));
        }
    }
    let related = match wanted {
        _ if !args[0].is_var() => unify_name_and_arity(m, args),
        Some(atom!("compound")) => compound_name_arity(m, args)?,
        None if args[2] == Cell::small(0) && args[1].as_atom().is_some() => {
            return Err(Error::instantiation());
        }
        _ => functor(m, args)?,
    };
    let actual = match m.heap.deref(args[0]) {
        term if term.is_callable() && wanted == Some(atom!("callable")) => atom!("callable"),
        term if term.is_compound() => atom!("compound"),
        term if term.is_callable() => atom!("atom"),
        _ => atom!("atomic"),
    };
    Ok(related && m.unify(args[3], actual.into()))
}

fn compound_name_arity(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var() {
        m.heap.expect_compound(args[0])?;
        return Ok(unify_name_and_arity(m, args));
    }
    let functor = checked_functor(m, args[1], m.heap.expect_count(args[2])?)?;
    let term = m.heap.skeleton(functor);
    Ok(m.unify(args[0], term))
}

fn arg(m: &mut Machine, args: &[Cell]) -> Outcome {
    let term = m.heap.expect_compound(args[1])?;
    if args[0].is_var() {
        return each_argument(m, &[args[0], args[1], args[2], Cell::count(0)]);
    }
    let position = m.heap.expect_count(args[0])?.wrapping_sub(1);
    Ok(position < term.arity() && m.unify(args[2], m.heap.get(term.first + position)))
}

/// The answers of `arg/3` after as many as its fourth argument says.
fn each_argument(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (term, done) = (m.heap.compound_at(args[1]), args[3].small_value() as usize);
    let position = Cell::count(done + 1);
    if done + 1 < term.arity() {
        m.retry(each_argument, &[args[0], args[1], args[2], position]);
    }
    Ok(done < term.arity()
        && m.unify(args[2], m.heap.arg(term, done))
        && m.unify(args[0], position))
}

fn argument_list(heap: &mut Heap, term: Compound) -> Cell {
    let positions = (0..term.arity()).rev();
    positions.fold(Cell::NIL, |rest, at| heap.cons(heap.arg(term, at), rest))
}

fn unify_compound(m: &mut Machine, term: Cell, name: Cell, arguments: &[Cell]) -> Outcome {
    let name = checked_functor(m, name, arguments.len())?.name();
    let built = m.heap.compound(name, arguments);
    Ok(m.unify(term, built))
}

fn univ(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_var() {
        return match m.heap.expect_list(args[1])?[..] {
            [] => Err(Error::domain(atom!("non_empty_list"), Cell::NIL)),
            [name] => Ok(m.unify(args[0], expect_atomic(name)?)),
            [name, ref arguments @ ..] => unify_compound(m, args[0], name, arguments),
        };
    }
    refuse_empty_compound(&m.heap, args[0])?;
    m.heap.expect_partial_list(args[1])?;
    let (name, arguments) = match m.heap.as_compound(args[0]) {
        Some(term) => (term.name().into(), argument_list(&mut m.heap, term)),
        None => (args[0], Cell::NIL),
    };
    let list = m.heap.cons(name, arguments);
    Ok(m.unify(args[1], list))
}

fn compound_name_arguments(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_var() {
        return unify_compound(m, args[0], args[1], &m.heap.expect_list(args[2])?);
    }
    let term = m.heap.expect_compound(args[0])?;
    let arguments = argument_list(&mut m.heap, term);
    Ok(m.unify(args[1], term.name().into()) && m.unify(args[2], arguments))
}

fn term_variables(m: &mut Machine, args: &[Cell]) -> Outcome {
    let tail = args.get(2).copied().unwrap_or(Cell::NIL);
    let list = m.heap.list_with_tail(m.heap.variables(args[0]), tail);
    Ok(m.unify(args[1], list))
}

/// The variables of a term from left to right, and whether each occurs more than once.
fn repetitions(heap: &Heap, term: Cell) -> IndexMap<Cell, bool, FxBuildHasher> {
    let mut found: IndexMap<Cell, bool, FxBuildHasher> = IndexMap::default();
    let _ = heap.visit_variables(term, false, |var| {
        found
            .entry(var)
            .and_modify(|again| *again = true)
            .or_default();
        ControlFlow::Continue(())
    });
    found
}

fn term_singletons(m: &mut Machine, args: &[Cell]) -> Outcome {
    let vars = repetitions(&m.heap, args[0]).into_iter();
    let singletons = vars.filter_map(|(var, repeated)| (!repeated).then_some(var));
    let list = m.heap.list_with_tail(singletons, Cell::NIL);
    Ok(m.unify(args[1], list))
}

fn nonground(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut first = None;
    let _ = m.heap.visit_variables(args[0], false, |var| {
        first = Some(var);
        ControlFlow::Break(())
    });
    Ok(first.is_some_and(|var| m.unify(args[1], var)))
}

fn is_most_general_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let heap = &m.heap;
    let arguments = || Some(heap.args(heap.as_callable(args[0])?).collect());
    Ok(heap
        .list_items(args[0])
        .or_else(arguments)
        .is_some_and(|parts| {
            parts
                .iter()
                .all(|&part| part.is_var() && !heap.is_attributed(part))
                && heap.variables(args[0]).len() == parts.len()
        }))
}

struct Numbering {
    name: Atom,
    singletons: bool,
    attributed: Atom,
}

fn numbering(m: &Machine, options: Cell) -> Result<Numbering> {
    let mut numbering = Numbering {
        name: atom!("$VAR"),
        singletons: false,
        attributed: atom!("error"),
    };
    for option in settings(m, options)? {
        match option.name {
            atom!("functor_name") => numbering.name = m.heap.expect_atom(option.value)?,
            atom!("singletons") => numbering.singletons = m.heap.expect_bool(option.value)?,
            atom!("attvar") => numbering.attributed = m.heap.expect_atom(option.value)?,
            _ => {}
        }
    }
    match numbering.attributed {
        atom!("bind") | atom!("skip") | atom!("error") => Ok(numbering),
        _ => Err(Error::domain(atom!("numbervar_option"), options)),
    }
}

fn numbervars(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut next = m.heap.expect_i64(args[1])?;
    let numbering = numbering(m, args.get(3).copied().unwrap_or(Cell::NIL))?;
    for (var, repeated) in repetitions(&m.heap, args[0]) {
        match numbering.attributed {
            _ if !m.heap.is_attributed(var) => {}
            atom!("skip") => continue,
            atom!("error") => return Err(Error::type_error(atom!("free_of_attvar"), args[0])),
            _ => {}
        }
        let mut label = atom!("_").into();
        if repeated || !numbering.singletons {
            label = m.heap.int(next);
            let following = next.checked_add(1);
            next = following.ok_or_else(|| Error::representation(atom!("int64_t")))?;
        }
        let numbered = m.heap.compound(numbering.name, &[label]);
        m.bind_quietly(var, numbered);
    }
    let end = m.heap.int(next);
    Ok(m.unify(args[2], end))
}

fn var_number(m: &mut Machine, args: &[Cell]) -> Outcome {
    let numbered = m.heap.unpack(args[0], atom!("$VAR"));
    Ok(numbered.is_some_and(|[number]| m.unify(args[1], number)))
}

/// Copies everything, then binds the copies of the variables that were to stay to the originals.
fn copy_some(m: &mut Machine, args: &[Cell], attributes: Attributes) -> Outcome {
    let renamed = repetitions(&m.heap, args[0]);
    let mut kept = m.heap.variables(args[1]);
    kept.retain(|var| !renamed.contains_key(var));
    let originals = m.heap.list(&[&args[..2], &kept].concat());
    let copies = m.heap.copy(originals, attributes);
    let copies = m.heap.list_prefix(copies).0;
    for (&copy, original) in copies[2..].iter().zip(kept) {
        m.bind_quietly(copy, original);
    }
    Ok(m.unify(args[2], copies[0]) && m.unify(args[3], copies[1]))
}
