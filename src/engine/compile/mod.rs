//! Preparing a clause: from a term to head patterns and a body of operations.
//!
//! `goals` reads the body into a tree, `patterns` gives variables their slots and lays terms out,
//! and `body` turns the tree into operations.

mod body;
mod goals;
mod patterns;

use std::cell::OnceCell;

use super::code::{Clause, FAIL, Op, Rule};
use super::control::is_control;
use super::pattern::VOID;
use super::{Machine, PredId, Result};
use crate::term::{Atom, Attributes, Cell, Compound, Heap, TermBuffer};
use goals::Reader;
use patterns::Patterns;

/// A clause, taken apart.
pub struct Parts {
    pub head_module: Atom,
    pub head: Compound,
    pub single_sided: bool,
    head_term: Cell,
    guard: Option<Cell>,
    body_module: Atom,
    body: Cell,
}

const TRUE: Cell = Cell::boolean(true);

impl Parts {
    pub fn of(heap: &Heap, module: Atom, clause: Cell) -> Result<Parts> {
        let (body_module, clause) = heap.strip_module(clause, module);
        let rule = heap.unpack(clause, atom!("=>"));
        let [mut head, body] = rule
            .or_else(|| heap.unpack(clause, atom!(":-")))
            .unwrap_or([clause, TRUE]);
        let mut guard = None;
        if let Some([bare, test]) = rule.and_then(|_| heap.unpack(head, atom!(","))) {
            (head, guard) = (bare, Some(test));
        }
        let (head_module, head_term) = heap.strip_module(head, body_module);
        Ok(Parts {
            head_module,
            head: heap.expect_callable(head_term)?,
            single_sided: rule.is_some(),
            head_term,
            guard,
            body_module,
            body,
        })
    }

    /// The clause as `clause/2` and `listing/1` give it back.
    fn term(&self, heap: &mut Heap) -> Cell {
        let mut body = with_variables_called(heap, self.body);
        if self.body_module != self.head_module {
            body = heap.qualified(self.body_module, body);
        }
        let head = match self.guard {
            Some(guard) => heap.compound(atom!(","), &[self.head_term, guard]),
            None => self.head_term,
        };
        let neck = if self.single_sided {
            atom!("=>")
        } else {
            atom!(":-")
        };
        heap.compound(neck, &[head, body])
    }
}

/// A body in which each goal that is a variable stands inside `call/1`, as ISO has it.
fn with_variables_called(heap: &mut Heap, body: Cell) -> Cell {
    let root = heap.allocate(1);
    let mut holes = vec![(root, body)];
    while let Some((hole, goal)) = holes.pop() {
        let converted = match heap.as_compound(goal) {
            Some(control) if is_control(control.functor) => {
                let (copy, first) = heap.allocate_compound(control.functor);
                holes.extend((first..).zip(heap.args(control)));
                copy
            }
            _ if goal.is_var() => heap.compound(atom!("call"), &[goal]),
            _ => goal,
        };
        heap.set(hole, converted);
    }
    heap.get(root)
}

fn clause(
    cells: Vec<Cell>,
    arity: usize,
    slots: u32,
    ops: Vec<Op>,
    term: Option<TermBuffer>,
) -> Clause {
    let head = &cells[..arity];
    let is_guard = |op: &&Op| match op {
        Op::Compare { otherwise, .. } | Op::Check { otherwise, .. } => *otherwise == FAIL,
        _ => false,
    };
    let keyed = head.iter().take(32).enumerate().skip(1);
    let keyed = keyed.filter(|(_, arg)| !arg.is_var() && **arg != VOID);
    let guards = ops.iter().take_while(is_guard).count();
    Clause {
        matched: head
            .iter()
            .rposition(|&arg| arg != VOID)
            .map_or(0, |at| at as u32 + 1),
        selective: keyed.map(|(at, _)| 1 << at).sum(),
        guards: guards as u32,
        commits: matches!(ops.get(guards), Some(Op::Cut)),
        cells: cells.into(),
        ops: ops.into(),
        rule: term.map(|term| {
            let liveness = OnceCell::new();
            Box::new(Rule { term, liveness })
        }),
        slots,
        pred: PredId::default(),
        source: None,
        order: 0,
        born: 0,
        died: Clause::ALIVE.into(),
    }
}

/// What the frame of a query runs.
pub fn stop_clause() -> Clause {
    clause(
        Vec::new(),
        0,
        2,
        vec![Op::Stop],
        Some(TermBuffer::default()),
    )
}

impl Machine {
    pub(super) fn compile(&mut self, parts: &Parts) -> Result<Clause> {
        let arity = parts.head.arity();
        if parts.body == TRUE && !parts.single_sided {
            let mut patterns = Patterns::default();
            patterns.count(&self.heap, parts.head_term, 0);
            patterns.head(&self.heap, parts.head);
            return Ok(clause(
                patterns.cells,
                arity,
                patterns.slots,
                Vec::new(),
                None,
            ));
        }
        let term = parts.term(&mut self.heap);
        let term = TermBuffer::of(&mut self.heap, term, Attributes::Drop);
        let (ops, patterns) = self.tentatively(|m, _| -> Result<_> {
            let body = m.body_to_run(parts);
            let (goals, mut patterns) = Reader::read(m, parts.body_module, parts.head_term, body)?;
            patterns.head(&m.heap, parts.head);
            Ok((body::emit(&m.heap, &mut patterns, &goals), patterns))
        })?;
        Ok(clause(
            patterns.cells,
            arity,
            patterns.slots,
            ops,
            Some(term),
        ))
    }

    /// For a `=>` rule: its guard, a cut and its body. An `Argument = Term` that the guard starts
    /// with must not bind the goal either, so it is moved into the head, by binding the argument.
    fn body_to_run(&mut self, parts: &Parts) -> Cell {
        if !parts.single_sided {
            return parts.body;
        }
        let mut guard = parts.guard.unwrap_or(TRUE);
        loop {
            let [first, rest] = self.heap.unpack(guard, atom!(",")).unwrap_or([guard, TRUE]);
            match self.heap.unpack(first, atom!("=")) {
                Some([var, term])
                    if var.is_var()
                        && !term.is_var()
                        && self.heap.args(parts.head).any(|arg| arg == var)
                        && !self.heap.occurs(var, term) =>
                {
                    self.bind(var, term);
                    guard = rest;
                }
                _ => break,
            }
        }
        let body = self
            .heap
            .compound(atom!(","), &[atom!("!").into(), parts.body]);
        self.heap.compound(atom!(","), &[guard, body])
    }
}
