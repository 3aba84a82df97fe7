//! The syntax in force, and the built-ins that change and inspect its operators.

use crate::engine::{Builtin, Error, Machine, Outcome, Result, State};
use crate::syntax::{Fixity, Operators, ReadOptions, Specifier};
use crate::term::{Atom, Cell};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("op", 3, op, "Declares a name, or a list of names, as an operator; priority 0 removes one."),
    ("current_op", 3, current_op, "Enumerates the operators with their priorities and types."),
];

#[derive(Default)]
pub struct Syntax {
    pub operators: Operators,
    /// How text is read now. The loader sets these for each file; the module is also the one that
    /// `op/3` declares in.
    pub options: ReadOptions,
}

impl State for Syntax {}

fn expect_priority(m: &Machine, cell: Cell) -> Result<u16> {
    let priority = u16::try_from(m.heap.expect_integer(cell)?).ok();
    let priority = priority.filter(|&priority| priority <= 1200);
    priority.ok_or_else(|| Error::domain(atom!("operator_priority"), cell))
}

fn expect_specifier(m: &Machine, cell: Cell) -> Result<Specifier> {
    let specifier = Specifier::from_atom(m.heap.expect_atom(cell)?);
    specifier.ok_or_else(|| Error::domain(atom!("operator_specifier"), cell))
}

/// The module and the rest of a possibly qualified argument.
fn in_source_module(m: &mut Machine, cell: Cell) -> (Atom, Cell) {
    let module = m.state::<Syntax>().options.module;
    m.heap.strip_module(cell, module)
}

fn op(m: &mut Machine, args: &[Cell]) -> Outcome {
    let specifier = expect_specifier(m, args[1])?;
    let priority = expect_priority(m, args[0])?;
    let (module, names) = in_source_module(m, args[2]);
    let names = match names.as_atom() {
        Some(_) if names != Cell::NIL => vec![names],
        _ => m.heap.expect_list(names)?,
    };
    let bar_may = specifier.fixity() == Fixity::Infix && (priority == 0 || priority > 1000);
    for name in names {
        let refused = |action| Err(Error::permission(action, atom!("operator"), name));
        let (module, name) = m.heap.strip_module(name, module);
        let name = match m.heap.expect_atom(name)? {
            atom!(",") => return refused(atom!("modify")),
            atom!("|") if !bar_may => return refused(atom!("create")),
            _ if module == atom!("system") => return refused(atom!("redefine")),
            name => m.heap.atoms.pin(name),
        };
        let module = m.heap.atoms.pin(module);
        let operators = &mut m.state::<Syntax>().operators;
        operators.define(module, name, priority, specifier);
    }
    Ok(true)
}

fn current_op(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, name) = in_source_module(m, args[2]);
    if !args[0].is_var() {
        expect_priority(m, args[0])?;
    }
    if !args[1].is_var() {
        expect_specifier(m, args[1])?;
    }
    if !name.is_var() {
        m.heap.expect_atom(name)?;
    }
    let visible = m.states.get::<Syntax>().operators.visible(module);
    let mut answers = Vec::new();
    for (found, op) in visible.filter(|&(found, _)| name.is_var() || name == found.into()) {
        let priority = Cell::count(op.priority.into());
        let fields = [priority, op.specifier.atom().into(), found.into()];
        answers.push(m.heap.list(&fields));
    }
    let (wanted, answers) = (
        m.heap.list(&[args[0], args[1], name]),
        m.heap.list(&answers),
    );
    m.unify_each(wanted, answers)
}
