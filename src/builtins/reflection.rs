//! Questions about predicates, clauses and modules.

use super::load::{Loader, library};
use crate::engine::{Builtin, Error, Machine, ModuleClass, Outcome, PredId, Result};
use crate::term::{Atom, Cell, Functor, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("current_predicate", 1, current_predicate, "`Name/Arity` is a predicate of the program."),
    ("current_predicate", 2, current_head, "The name and most general head of a predicate of the program."),
    ("predicate_property", 2, predicate_property, "A property of a predicate, such as `dynamic`, `built_in` or `number_of_clauses(N)`."),
    ("nth_clause", 3, nth_clause, "The reference of a predicate's clause by its number, from 1."),
    ("clause_property", 2, clause_property, "The `file`, `line_count` and `predicate` of a clause, and whether it is a `fact` or `erased`."),
    ("current_module", 1, current_module, "Enumerates the modules."),
    ("module_property", 2, module_property, "The `class`, `exports` and `file` of a module."),
    ("strip_module", 3, strip_module, "The module that a term is qualified with, or else the caller's, and the plain term."),
    ("context_module", 1, |m, args| Ok(m.unify(args[0], m.context_module().into())), "The module of the calling clause."),
];

/// A module (unless it is a variable), the term that names it, and the rest of `Module:Term`.
fn split_module(m: &Machine, term: Cell) -> (Option<Atom>, Cell, Cell) {
    let (module, rest) = m.heap.strip_module(term, m.context_module());
    match m.heap.unpack(rest, atom!(":")) {
        Some([variable, rest]) if variable.is_var() => (None, variable, rest),
        _ => (Some(module), module.into(), rest),
    }
}

/// The entries that stand for a definition; built-ins only if all three parts are given.
fn defined(
    m: &Machine,
    module: Option<Atom>,
    name: Option<Atom>,
    arity: Option<usize>,
) -> Vec<PredId> {
    let counts = |id: PredId| {
        let pred = &m.db[m.db.source_of(id)];
        let is_empty_hook = pred.multifile && pred.dynamic && pred.clauses.live() == 0;
        pred.is_defined_here() && !pred.is_builtin() && !is_empty_hook
    };
    if let (Some(module), Some(name), Some(arity)) = (module, name, arity) {
        let functor = Functor::new(name, arity);
        let found = m.db.visible(module, functor);
        return Vec::from_iter(found.filter(|&id| counts(id) || m.db[id].is_builtin()));
    }
    let fitting = m.db.entries().filter(|(id, pred)| {
        module.map_or(m.db.class(pred.module) != ModuleClass::System, |at| {
            at == pred.module
        }) && name.is_none_or(|name| name == pred.functor.name())
            && arity.is_none_or(|arity| arity == pred.functor.arity())
            && counts(*id)
    });
    fitting.map(|(id, _)| id).collect()
}

/// Unifies `wanted` with each row in turn.
fn unify_rows<const N: usize>(m: &mut Machine, wanted: [Cell; N], rows: Vec<[Cell; N]>) -> Outcome {
    let rows: Vec<Cell> = rows.iter().map(|row| m.heap.list(row)).collect();
    let (wanted, rows) = (m.heap.list(&wanted), m.heap.list(&rows));
    m.unify_each(wanted, rows)
}

fn is_system(m: &Machine, pred: PredId) -> bool {
    m.db[pred].is_builtin() || m.db.class(m.db[pred].module) == ModuleClass::System
}

/// Whether the name is built in or imported, though its library may not have been read yet.
fn is_promised(m: &Machine, module: Atom, functor: Functor) -> bool {
    let is_imported = |id: PredId| m.db[id].imported_from().is_some();
    library::exporter(m, functor).is_some_and(|file| {
        file.class() == ModuleClass::System || m.db.find(module, functor).is_some_and(is_imported)
    })
}

fn current_predicate(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, module_term, mut indicator) = split_module(m, args[0]);
    if indicator.is_var() {
        let general = m.heap.skeleton(Functor::new(atom!("/"), 2));
        m.unify(indicator, general);
        indicator = general;
    }
    let bad_indicator = || Error::type_error(atom!("predicate_indicator"), args[0]);
    let plain = m.heap.unpack(indicator, atom!("/")).map(|parts| (parts, 0));
    let grammar = m
        .heap
        .unpack(indicator, atom!("//"))
        .map(|parts| (parts, 2));
    let ([mut name, arity], extra) = plain.or(grammar).ok_or_else(bad_indicator)?;
    let (mut module, mut module_term) = (module, module_term);
    if m.heap.unpack::<2>(name, atom!(":")).is_some() {
        (module, module_term, name) = split_module(m, name);
    }
    let known_name = (!name.is_var()).then(|| name.as_atom().ok_or_else(bad_indicator));
    let known_arity =
        (!arity.is_var()).then(|| m.heap.expect_count(arity).map_err(|_| bad_indicator()));
    let known_arity = known_arity.transpose()?;
    let full_arity = known_arity.map(|n| n.saturating_add(extra).min(Functor::MAX_ARITY));
    let known_name = known_name.transpose()?;
    if let (Some(module), Some(name), Some(arity)) = (module, known_name, full_arity)
        && is_promised(m, module, Functor::new(name, arity))
    {
        return Ok(true);
    }
    let mut rows = Vec::new();
    for id in defined(m, module, known_name, full_arity) {
        let (home, functor) = (module.unwrap_or(m.db[id].module), m.db[id].functor);
        if let Some(arity) = functor.arity().checked_sub(extra) {
            rows.push([home.into(), functor.name().into(), Cell::count(arity)]);
        }
    }
    unify_rows(m, [module_term, name, arity], rows)
}

fn general_head(heap: &mut Heap, functor: Functor) -> Cell {
    match functor.arity() {
        0 => functor.name().into(),
        _ => heap.skeleton(functor),
    }
}

fn current_head(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, module_term, head) = split_module(m, args[1]);
    let known = (!head.is_var())
        .then(|| m.heap.expect_callable(head))
        .transpose()?;
    let name = known.map(|head| head.name()).or(args[0].as_atom());
    let mut rows = Vec::new();
    for id in defined(m, module, name, known.map(|head| head.arity())) {
        let (home, functor) = (module.unwrap_or(m.db[id].module), m.db[id].functor);
        rows.push([
            functor.name().into(),
            home.into(),
            general_head(&mut m.heap, functor),
        ]);
    }
    unify_rows(m, [args[0], module_term, head], rows)
}

/// The predicates that the first argument may name, autoloaded if need be, each with the module
/// that it is seen from.
fn named_predicates(m: &mut Machine) -> Result<Vec<(Atom, PredId)>> {
    let (module, _, head) = split_module(m, m.argument(0));
    let known = m.heap.as_callable(head).map(|head| head.functor);
    if let (Some(module), Some(functor)) = (module, known) {
        return Ok(Vec::from_iter(
            m.resolve(module, functor)?.map(|id| (module, id)),
        ));
    }
    let found = defined(
        m,
        module,
        known.map(Functor::name),
        known.map(Functor::arity),
    );
    let seen_from = |id: PredId| (m.db[id].module, m.db.source_of(id));
    Ok(found.into_iter().map(seen_from).collect())
}

/// Unifies the first argument, and the others, with the rows that `rows_of` gives each predicate.
fn for_named_predicates(
    m: &mut Machine,
    others: usize,
    rows_of: impl Fn(&mut Machine, Atom, PredId) -> Vec<Cell>,
) -> Outcome {
    let mut rows = Vec::new();
    for (module, pred) in named_predicates(m)? {
        let head = general_head(&mut m.heap, m.db[pred].functor);
        let values = rows_of(m, module, pred);
        rows.extend(values.into_iter().map(|value| [module.into(), head, value]));
    }
    let (_, module, head) = split_module(m, m.argument(0));
    let value = match others {
        1 => m.argument(1),
        _ => m.heap.cons(m.argument(1), m.argument(2)),
    };
    unify_rows(m, [module, head, value], rows)
}

fn predicate_property(m: &mut Machine, _: &[Cell]) -> Outcome {
    for_named_predicates(m, 1, properties)
}

fn properties(m: &mut Machine, module: Atom, id: PredId) -> Vec<Cell> {
    let (is_system, library) = (is_system(m, id), library::exporter(m, m.db[id].functor));
    let (pred, heap) = (&m.db[id], &mut m.heap);
    let is_tabled = pred
        .wrapper()
        .is_some_and(|wrapper| m.db[wrapper].module == atom!("$tabling"));
    let flags = [
        (atom!("defined"), true),
        (atom!("visible"), true),
        (atom!("dynamic"), pred.dynamic),
        (atom!("static"), !pred.dynamic),
        (atom!("built_in"), is_system),
        (atom!("system"), is_system),
        (atom!("foreign"), pred.is_builtin()),
        (atom!("interpreted"), !pred.is_builtin()),
        (atom!("multifile"), pred.multifile),
        (atom!("discontiguous"), pred.discontiguous),
        (atom!("tabled"), is_tabled),
        (atom!("ssu"), pred.single_sided),
        (atom!("transparent"), pred.meta_spec.is_some()),
        (
            atom!("exported"),
            m.db.exports(pred.module).contains(&pred.functor),
        ),
    ];
    let mut all: Vec<Cell> = flags.iter().filter(|f| f.1).map(|f| f.0.into()).collect();
    let home: Cell = if is_system {
        atom!("system")
    } else {
        pred.module
    }
    .into();
    let mut valued = vec![(atom!("implementation_module"), home)];
    if home != module.into() {
        valued.push((atom!("imported_from"), home));
    }
    if !pred.is_builtin() {
        valued.push((atom!("number_of_clauses"), Cell::count(pred.clauses.live())));
    }
    if let Some(source) = pred.clauses.iter().next().and_then(|clause| clause.source) {
        valued.push((atom!("file"), source.file.into()));
        valued.push((atom!("line_count"), Cell::small(source.line.into())));
    }
    if let Some(spec) = &pred.meta_spec {
        valued.push((
            atom!("meta_predicate"),
            heap.callable(pred.functor.name(), spec),
        ));
    }
    if let Some(file) =
        library.filter(|file| !is_system && file.module == heap.atoms.name(pred.module))
    {
        valued.push((atom!("autoload"), heap.atom(file.name)));
    }
    all.extend(
        valued
            .into_iter()
            .map(|(name, value)| heap.compound(name, &[value])),
    );
    all
}

fn nth_clause(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(clause) = m.referenced_clause(args[2]) {
        let (pred, order) = (&m.db[clause.pred], clause.order);
        let number = 1 + pred.clauses.iter().take_while(|c| c.order < order).count();
        let head = general_head(&mut m.heap, pred.functor);
        let (_, _, wanted) = split_module(m, args[0]);
        return Ok(m.unify(wanted, head) && m.unify(args[1], Cell::count(number)));
    }
    let wanted = args[1].as_small();
    for_named_predicates(m, 2, |m, _, pred| {
        let numbered = (1..).zip(m.db[pred].clauses.iter().map(|clause| clause.order));
        let chosen: Vec<_> = numbered
            .filter(|row| wanted.is_none_or(|n| n == row.0))
            .collect();
        let row = |(number, order)| {
            let reference = m.clause_reference(pred, order);
            m.heap.cons(Cell::small(number), reference)
        };
        chosen.into_iter().map(row).collect()
    })
}

fn clause_property(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.heap.unpack::<2>(args[0], atom!("$clause")).is_none() {
        return Err(Error::expected(atom!("db_reference"), args[0]));
    }
    let Some(clause) = m.referenced_clause(args[0]) else {
        return Ok(m.unify(args[1], atom!("erased").into()));
    };
    let (pred, source, is_fact) = (&m.db[clause.pred], clause.source, clause.rule.is_none());
    let indicator = m.heap.indicator(pred.functor);
    let mut valued = vec![
        (atom!("predicate"), m.heap.qualified(pred.module, indicator)),
        (atom!("module"), pred.module.into()),
    ];
    if let Some(source) = source {
        valued.push((atom!("file"), source.file.into()));
        valued.push((atom!("source"), source.file.into()));
        valued.push((atom!("line_count"), Cell::small(source.line.into())));
    }
    let mut rows = Vec::from_iter(is_fact.then_some([atom!("fact").into()]));
    rows.extend(
        valued
            .into_iter()
            .map(|(name, value)| [m.heap.compound(name, &[value])]),
    );
    unify_rows(m, [args[1]], rows)
}

/// The modules, without the libraries that have not been asked for.
fn modules(m: &mut Machine) -> Vec<Atom> {
    let loader = m.states.get::<Loader>();
    let exists = |&module: &Atom| {
        m.db.class(module) == ModuleClass::User
            || module == atom!("system")
            || loader.file_of(module).is_some()
            || !m.db.exports(module).is_empty()
    };
    m.db.modules().filter(exists).collect()
}

fn current_module(m: &mut Machine, args: &[Cell]) -> Outcome {
    let rows = modules(m).into_iter().map(|name| [name.into()]).collect();
    unify_rows(m, [args[0]], rows)
}

fn module_property(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut rows = Vec::new();
    for module in modules(m) {
        if !args[0].is_var() && args[0] != module.into() {
            continue;
        }
        let class = match m.db.class(module) {
            ModuleClass::User => atom!("user"),
            ModuleClass::Library => atom!("library"),
            ModuleClass::System => atom!("system"),
        };
        let exports = m.db.exports(module).into_iter();
        let exports: Vec<Cell> = exports.map(|export| m.heap.indicator(export)).collect();
        let mut valued = vec![
            (atom!("class"), class.into()),
            (atom!("exports"), m.heap.list(&exports)),
        ];
        let file = m.state::<Loader>().file_of(module);
        valued.extend(file.map(|file| (atom!("file"), file.into())));
        for (name, value) in valued {
            rows.push([module.into(), m.heap.compound(name, &[value])]);
        }
    }
    unify_rows(m, [args[0], args[1]], rows)
}

fn strip_module(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, plain) = m.heap.strip_module(args[0], m.context_module());
    Ok(m.unify(args[1], module.into()) && m.unify(args[2], plain))
}
