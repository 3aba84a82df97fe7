//! Laying terms out as patterns, and giving their variables slots.
//!
//! Whether an occurrence of a variable is its first depends on the path through the clause, so
//! the set of variables seen can be rolled back to the start of a branch.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::engine::arith;
use crate::engine::code::{Slot, Span};
use crate::engine::expression::{Expression, SmallBinary, SmallUnary};
use crate::engine::pattern::{self, VOID};
use crate::term::{Cell, Compound, Heap, Number, Tag, Term};

/// Deeper parts of an expression are built as terms and evaluated from the heap.
const MAX_EXPRESSION_DEPTH: u32 = 32;

#[derive(Default)]
struct Variable {
    occurrences: u32,
    /// The number of the last goal that mentions it.
    last_goal: usize,
    slot: Option<Slot>,
    seen: bool,
}

#[derive(Default)]
pub struct Patterns {
    pub cells: Vec<Cell>,
    pub slots: u32,
    variables: FxHashMap<Cell, Variable>,
    /// The variables seen on this path, in order.
    seen: Vec<Cell>,
}

impl Patterns {
    /// Notes the variables of a term that is part of goal number `goal`.
    pub fn count(&mut self, heap: &Heap, term: Cell, goal: usize) {
        let mut stack: SmallVec<[Cell; 16]> = smallvec![heap.deref(term)];
        while let Some(cell) = stack.pop() {
            if cell.is_var() {
                let variable = self.variables.entry(cell).or_default();
                variable.occurrences += 1;
                variable.last_goal = goal;
            } else if let Some(compound) = heap.as_compound(cell) {
                stack.extend(heap.args(compound).filter(|arg| !arg.is_immediate()));
            }
        }
    }

    pub fn new_slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    /// The slot of a dereferenced term, if it is a variable that has been seen.
    pub fn slot_of(&self, term: Cell) -> Option<Slot> {
        self.variables.get(&term).filter(|v| v.seen)?.slot
    }

    pub fn seen_count(&self) -> usize {
        self.seen.len()
    }

    /// Forgets the variables seen after the first `count`, and returns those of them that are
    /// mentioned after goal number `goal`.
    pub fn roll_back(&mut self, count: usize, goal: usize) -> Vec<Cell> {
        let mut forgotten = self.seen.split_off(count);
        forgotten.retain(|var| {
            let variable = self.variables.get_mut(var).expect("counted");
            variable.seen = false;
            variable.last_goal > goal
        });
        forgotten
    }

    pub fn variable(&mut self, var: Cell) -> Cell {
        let variable = self.variables.get_mut(&var).expect("counted");
        if variable.occurrences == 1 {
            return VOID;
        }
        let slot = *variable.slot.get_or_insert_with(|| {
            self.slots += 1;
            self.slots - 1
        });
        if std::mem::replace(&mut variable.seen, true) {
            return pattern::later(slot);
        }
        self.seen.push(var);
        pattern::first(slot)
    }

    /// Lays out the head's arguments, first of all. A variable that is an argument lives in that
    /// argument's slot, and needs no matching there.
    pub fn head(&mut self, heap: &Heap, head: Compound) {
        self.slots = head.arity() as u32;
        self.cells.resize(head.arity(), VOID);
        for (slot, arg) in (0..).zip(heap.args(head)) {
            if let Some(variable) = self.variables.get_mut(&arg) {
                variable.slot.get_or_insert(slot);
                variable.seen = true;
            }
        }
        for (slot, arg) in heap.args(head).enumerate() {
            if self.slot_of(arg) != Some(slot as Slot) {
                self.cells[slot] = self.term(heap, arg);
            }
        }
    }

    pub fn arguments(&mut self, heap: &Heap, args: &[Cell]) -> Span {
        let start = self.cells.len();
        self.cells.resize(start + args.len(), VOID);
        for (at, &arg) in (start..).zip(args) {
            self.cells[at] = self.term(heap, arg);
        }
        Span {
            start: start as u32,
            len: args.len() as u32,
        }
    }

    pub fn term(&mut self, heap: &Heap, term: Cell) -> Cell {
        // Arguments still to lay out: where they go, and the terms.
        let mut stack: SmallVec<[(usize, Cell); 16]> = SmallVec::new();
        let root = self.node(heap, heap.deref(term), &mut stack);
        while let Some((at, term)) = stack.pop() {
            self.cells[at] = self.node(heap, term, &mut stack);
        }
        root
    }

    fn node(&mut self, heap: &Heap, term: Cell, stack: &mut SmallVec<[(usize, Cell); 16]>) -> Cell {
        let at = self.cells.len();
        match term.tag() {
            Tag::Ref | Tag::AttVar => return self.variable(term),
            Tag::Boxed => self.cells.extend_from_slice(heap.box_cells(term)),
            Tag::List | Tag::Struct => {
                let compound = heap.compound_at(term);
                if term.tag() == Tag::Struct {
                    self.cells.push(compound.functor.header());
                }
                let places = self.cells.len()..self.cells.len() + compound.arity();
                self.cells.resize(places.end, VOID);
                stack.extend(places.zip(heap.args(compound)).rev());
            }
            _ => return term,
        }
        Cell::new(term.tag(), at)
    }

    pub fn expression(&mut self, heap: &Heap, term: Cell) -> Expression {
        self.tree(heap, term, 0, &mut |patterns, leaf| {
            Expression::Term(patterns.term(heap, leaf))
        })
    }

    /// An expression over integers and variables seen before, if `term` is one.
    pub fn integer_expression(&mut self, heap: &Heap, term: Cell) -> Option<Expression> {
        let tree = self.tree(heap, term, 0, &mut |patterns, leaf| {
            let wrapped = heap
                .unpack(leaf, atom!("#"))
                .or(heap.unpack(leaf, atom!("?")));
            let slot = wrapped.and_then(|[var]| patterns.slot_of(var));
            slot.map_or(Expression::Term(VOID), Expression::Slot)
        });
        tree.may_be_small().then_some(tree)
    }

    fn tree(
        &mut self,
        heap: &Heap,
        term: Cell,
        depth: u32,
        other: &mut dyn FnMut(&mut Patterns, Cell) -> Expression,
    ) -> Expression {
        let term = heap.deref(term);
        if let Some(slot) = self.slot_of(term) {
            return Expression::Slot(slot);
        }
        match heap.view(term) {
            Term::Number(Number::Int(value)) => return Expression::Int(value),
            Term::Number(Number::Float(value)) => return Expression::Float(value),
            Term::Compound(node) if depth < MAX_EXPRESSION_DEPTH => {
                let name = node.name();
                let mut operand = |at| self.tree(heap, heap.arg(node, at), depth + 1, other);
                if let (1, Some(function)) = (node.arity(), arith::unary(name)) {
                    let node = (SmallUnary::named(name), function, operand(0));
                    return Expression::Unary(Box::new(node));
                }
                if let (2, Some(function)) = (node.arity(), arith::binary(name)) {
                    let node = (SmallBinary::named(name), function, [operand(0), operand(1)]);
                    return Expression::Binary(Box::new(node));
                }
            }
            _ => {}
        }
        other(self, term)
    }
}
