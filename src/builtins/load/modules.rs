//! Module headers, and importing predicates and operators.
//!
//! A module's own definition wins over an import, and an import from the program over one from a
//! library, both in silence.

use super::files::{When, load_all};
use super::{Loader, load};
use crate::builtins::io::Syntax;
use crate::builtins::messages::{self, Kind};
use crate::engine::{Builtin, End, Error, Machine, ModuleClass, Outcome, Result};
use crate::syntax::{Operator, ReadOptions, Specifier};
use crate::term::{Atom, Cell, Functor};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("use_module", 2, |m, args| use_module(m, args, false), "Loads a module and imports a list of its predicates, or all `except(List)`."),
    ("autoload", 2, |m, args| use_module(m, args, false), "The same as use_module/2."),
    ("reexport", 1, |m, args| use_module(m, args, true), "As use_module/1, and exports what it imports."),
    ("reexport", 2, |m, args| use_module(m, args, true), "As use_module/2, and exports what it imports."),
    ("import", 1, import_one, "Imports `Module:Name/Arity`."),
    ("module", 1, |m, args| set_source_module(m, args[0]), "Makes the toplevel read and run queries in a module."),
    ("set_module", 1, set_module, "With `Module:base(Base)`, makes a module see what another sees."),
    ("$set_source_module", 2, swap_source_module, ""),
];

/// Which exports to import.
#[derive(Default)]
pub(super) struct Imports {
    /// Whether `listed` is what to take, rather than what to leave or rename.
    only: bool,
    /// Each with its new name, if it has one.
    listed: Vec<(Functor, Option<Atom>)>,
    /// Whether the list has an `op/3` term.
    lists_operators: bool,
    reexport: bool,
}

impl Imports {
    pub(super) fn parse(m: &mut Machine, list: Cell) -> Result<Imports> {
        let mut imports = Imports::default();
        if list == atom!("all").into() {
            return Ok(imports);
        }
        let except = m.heap.unpack(list, atom!("except"));
        imports.only = except.is_none();
        for item in m.heap.expect_list(except.map_or(list, |[list]| list))? {
            if m.heap.unpack::<3>(item, atom!("op")).is_some() {
                imports.lists_operators = true;
                continue;
            }
            let (item, alias) = match m.heap.unpack(item, atom!("as")) {
                Some([item, alias]) => (item, Some(m.heap.expect_atom(alias)?)),
                None => (item, None),
            };
            let (_, functor) = m.heap.expect_indicator(item, atom!("user"))?;
            m.heap.atoms.pin(functor.name());
            let alias = alias.map(|alias| m.heap.atoms.pin(alias));
            imports.listed.push((functor, alias));
        }
        Ok(imports)
    }

    fn chosen(&self, exports: &[Functor]) -> Vec<(Functor, Option<Atom>)> {
        if self.only {
            return self.listed.clone();
        }
        let choose = |&export: &Functor| match self.listed.iter().find(|item| item.0 == export) {
            Some(&(_, alias)) => alias.map(|alias| (export, Some(alias))),
            None => Some((export, None)),
        };
        exports.iter().filter_map(choose).collect()
    }
}

fn use_module(m: &mut Machine, args: &[Cell], reexport: bool) -> Outcome {
    let listed = args.get(1).map(|&list| Imports::parse(m, list));
    let imports = Imports {
        reexport,
        ..listed.transpose()?.unwrap_or_default()
    };
    load_all(m, m.context_module(), args[0], When::NotLoaded, &imports).map(|()| true)
}

fn import_one(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (from, functor) = m.heap.expect_indicator(args[0], m.context_module())?;
    import_predicate(m, from, m.context_module(), functor).map(|()| true)
}

/// `:- module(Name, Exports)`.
pub(super) fn declare(m: &mut Machine, name: Cell, exports: Cell) -> Result<()> {
    let (file, class) = (load(m).source, load(m).class);
    let mut module = m.heap.atoms.pin(m.heap.expect_atom(name)?);
    let taken = m.state::<Loader>().file_of(module).filter(|&by| by != file);
    if class != ModuleClass::User && m.db.class(module) == ModuleClass::User {
        // The program has a module of this name, so the library takes that of its file.
        module = file;
    } else if taken.is_some() || module == atom!("system") {
        let error = Error::permission(atom!("redefine"), atom!("module"), module);
        let owner = taken.map_or("the system", |file| m.heap.atoms.name(file));
        return Err(error.because(format!("it belongs to {owner}")));
    }
    m.db.declare_module(module, class);
    if class == ModuleClass::User {
        m.db.clear_exports(module);
    }
    m.state::<Loader>().record(file).module = Some(module);
    m.state::<Loader>().exported_operators.remove(&module);
    let syntax = m.state::<Syntax>();
    syntax.options = ReadOptions {
        module,
        ..ReadOptions::default()
    };
    if class != ModuleClass::User {
        syntax.operators.isolate(module);
    }
    for export in m.heap.expect_list(exports)? {
        match m.heap.unpack(export, atom!("op")) {
            Some(parts) => export_operators(m, module, parts)?,
            None => {
                let (_, functor) = m.heap.expect_indicator(export, module)?;
                m.db.export(module, functor);
            }
        }
    }
    Ok(())
}

fn export_operators(
    m: &mut Machine,
    module: Atom,
    [priority, kind, names]: [Cell; 3],
) -> Result<()> {
    let operator = Operator {
        priority: match m.heap.expect_i64(priority)? {
            valid @ 0..=1200 => valid as u16,
            _ => return Err(Error::domain(atom!("operator_priority"), priority)),
        },
        specifier: Specifier::from_atom(m.heap.expect_atom(kind)?)
            .ok_or_else(|| Error::domain(atom!("operator_specifier"), kind))?,
    };
    for name in m.heap.list_items(names).unwrap_or(vec![names]) {
        let name = m.heap.atoms.pin(m.heap.expect_atom(name)?);
        define_operator(m, module, (name, operator), true);
    }
    Ok(())
}

fn define_operator(m: &mut Machine, module: Atom, (name, op): (Atom, Operator), exported: bool) {
    let operators = &mut m.state::<Syntax>().operators;
    operators.define(module, name, op.priority, op.specifier);
    if exported {
        let exports = &mut m.state::<Loader>().exported_operators;
        exports.entry(module).or_default().push((name, op));
    }
}

pub(super) fn check_exports(m: &mut Machine, module: Atom) -> Result<()> {
    for functor in m.db.exports(module) {
        let entry = m.db.entry(module, functor);
        if m.db[entry].imported_from().is_none() && m.resolve(module, functor)?.is_none() {
            let indicator = m.indicator_of(entry);
            let text = format!(
                "Exported procedure {} is not defined",
                messages::quoted(m, indicator)
            );
            messages::report_text(m, Kind::Error, None, &text)?;
        }
    }
    Ok(())
}

pub(super) fn import(m: &mut Machine, from: Atom, into: Atom, imports: &Imports) -> Result<()> {
    if from == into {
        return Ok(());
    }
    if !imports.only || imports.lists_operators {
        let operators = m.state::<Loader>().exported_operators.get(&from).cloned();
        for operator in operators.unwrap_or_default() {
            define_operator(m, into, operator, imports.reexport);
        }
    }
    for (functor, alias) in imports.chosen(&m.db.exports(from)) {
        match alias {
            Some(alias) => import_as(m, from, into, functor, alias)?,
            None => import_predicate(m, from, into, functor)?,
        }
        if imports.reexport {
            let name = alias.unwrap_or(functor.name());
            m.db.export(into, Functor::new(name, functor.arity()));
        }
    }
    Ok(())
}

fn import_predicate(m: &mut Machine, from: Atom, into: Atom, functor: Functor) -> Result<()> {
    let (source, entry) = (m.db.entry(from, functor), m.db.entry(into, functor));
    let (new, old) = (m.db.source_of(source), m.db.source_of(entry));
    let is_programs = |pred| m.db.class(m.db[pred].module) == ModuleClass::User;
    if old == entry || old == new || !is_programs(old) {
        m.db.import(into, functor, source);
    } else if is_programs(new) {
        let [new, old] = [new, old].map(|pred| {
            let indicator = m.indicator_of(pred);
            messages::quoted(m, indicator)
        });
        let into = m.heap.atoms.name(into);
        let text = format!("No permission to import {new} into {into}: it has imported {old}");
        let place = super::location(m);
        messages::report_text(m, Kind::Error, place, &text)?;
    }
    Ok(())
}

/// Defines `alias` by a clause that calls the export.
fn import_as(m: &mut Machine, from: Atom, into: Atom, functor: Functor, alias: Atom) -> Result<()> {
    let arguments: Vec<Cell> = (0..functor.arity()).map(|_| m.heap.var()).collect();
    let [head, goal] = [alias, functor.name()].map(|name| m.heap.callable(name, &arguments));
    let body = m.heap.qualified(from, goal);
    let clause = m.heap.compound(atom!(":-"), &[head, body]);
    let pred = m.define(into, Functor::new(alias, functor.arity()))?;
    m.erase_where(pred, |_| true);
    m.add_clause(pred, (into, clause), End::Back, None)?;
    let original = m.resolve(from, functor)?;
    if let Some(spec) = original.and_then(|original| m.db[original].meta_spec.clone()) {
        m.db.declare_meta(pred, &spec);
    }
    Ok(())
}

fn set_source_module(m: &mut Machine, name: Cell) -> Outcome {
    let module = m.heap.atoms.pin(m.heap.expect_atom(name)?);
    m.db.declare_module(module, m.db.class(module));
    m.state::<Syntax>().options.module = module;
    Ok(true)
}

fn swap_source_module(m: &mut Machine, args: &[Cell]) -> Outcome {
    let old = m.state::<Syntax>().options.module;
    Ok(m.unify(args[0], old.into()) && set_source_module(m, args[1])?)
}

fn set_module(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, property) = m.heap.strip_module(args[0], m.context_module());
    m.heap.expect_compound(property)?;
    if let Some([base]) = m.heap.unpack(property, atom!("base")) {
        let (module, base) = (m.heap.atoms.pin(module), m.heap.expect_atom(base)?);
        m.db.set_base(module, base);
        if !matches!(base, atom!("user") | atom!("system")) {
            let inherited: Vec<_> = m.state::<Syntax>().operators.visible(base).collect();
            for operator in inherited {
                define_operator(m, module, operator, false);
            }
        }
    }
    Ok(true)
}
