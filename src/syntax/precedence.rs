//! The grammar's actions: ranking the operators of a flat run, and building terms on the heap.
//!
//! Ranking is operator-precedence parsing with one stack of operands and one of waiting operators.
//! As in SWI-Prolog, an operator that lacks its operand is read as an atom, and an argument may
//! have any priority.

use smallvec::SmallVec;

use super::error::{Fault, Problem};
use super::operators::{Fixity, Operator, Roles, Specifier};
use crate::term::{Atom, Cell, Heap};

/// A finished operand, or a name that may turn out to be an operator.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub cell: Cell,
    roles: Roles,
    offset: usize,
    /// An unquoted comma or bar, which is never an operand.
    is_punctuation: bool,
}

impl Item {
    pub fn operand(cell: Cell, offset: usize) -> Item {
        Item {
            cell,
            roles: Roles::default(),
            offset,
            is_punctuation: false,
        }
    }

    pub fn name(name: Atom, roles: Roles, offset: usize) -> Item {
        Item {
            roles,
            ..Item::operand(name.into(), offset)
        }
    }

    pub fn punctuation(name: Atom, roles: Roles, offset: usize) -> Item {
        Item {
            is_punctuation: true,
            ..Item::name(name, roles, offset)
        }
    }

    /// No program can redefine the comma, so it needs no lookup.
    pub fn comma(offset: usize) -> Item {
        let infix = Some(Operator {
            priority: 1000,
            specifier: Specifier::Xfy,
        });
        let roles = Roles {
            infix,
            ..Roles::default()
        };
        Item::punctuation(atom!(","), roles, offset)
    }
}

/// Whether `next` takes the operator before it as an operand, as `=` does in `- = X`.
pub(super) fn demotes(next: Operator, waiting: Operator) -> bool {
    next.left() > waiting.priority
}

pub struct Builder<'h> {
    pub heap: &'h mut Heap,
    /// The runs being collected, innermost last.
    items: Vec<Item>,
    /// The finished arguments and list elements of the open brackets.
    arguments: Vec<Cell>,
}

impl<'h> Builder<'h> {
    pub fn new(heap: &'h mut Heap) -> Self {
        Builder {
            heap,
            items: Vec::new(),
            arguments: Vec::with_capacity(16),
        }
    }

    #[inline]
    pub fn push(&mut self, item: Item) -> usize {
        self.items.push(item);
        self.items.len() - 1
    }

    #[inline]
    pub fn extend(&mut self, run: usize, joint: Option<Item>, item: Item) -> usize {
        if let Some(joint) = joint {
            self.items.push(joint);
        }
        self.items.push(item);
        run
    }

    /// Takes the run that starts at `run` off the stack; its text ends at `end`.
    pub fn resolve(&mut self, run: usize, end: usize) -> Result<Cell, Fault> {
        let cell = Ranking::new(self.heap).rank(&self.items[run..], end)?;
        self.items.truncate(run);
        Ok(cell)
    }

    #[inline]
    pub fn argument(&mut self, cell: Cell) -> usize {
        self.arguments.push(cell);
        self.arguments.len() - 1
    }

    pub fn compound(&mut self, name: Atom, first: usize) -> Cell {
        let cell = self.heap.compound(name, &self.arguments[first..]);
        self.arguments.truncate(first);
        cell
    }

    pub fn list(&mut self, first: usize, tail: Cell) -> Cell {
        let elements = self.arguments[first..].iter().copied();
        let cell = self.heap.list_with_tail(elements, tail);
        self.arguments.truncate(first);
        cell
    }

    /// `name(Tag, [Elements...])`
    pub fn tagged(&mut self, name: Atom, tag: Cell, first: usize) -> Cell {
        let list = self.list(first, Cell::NIL);
        self.heap.compound(name, &[tag, list])
    }
}

#[derive(Clone, Copy)]
struct Operand {
    cell: Cell,
    priority: u16,
    /// Where its principal operator stands.
    offset: usize,
}

struct Ranking<'a> {
    heap: &'a mut Heap,
    operands: SmallVec<[Operand; 16]>,
    waiting: SmallVec<[(&'a Item, Operator); 16]>,
    has_operand: bool,
}

impl<'a> Ranking<'a> {
    fn new(heap: &'a mut Heap) -> Self {
        Ranking {
            heap,
            operands: SmallVec::new(),
            waiting: SmallVec::new(),
            has_operand: false,
        }
    }

    fn rank(mut self, items: &'a [Item], end: usize) -> Result<Cell, Fault> {
        for item in items {
            self.shift(item)?;
        }
        if !self.has_operand && !self.demote() {
            return Err(Problem::OperandMissing.at(end));
        }
        self.reduce(u16::MAX)?;
        Ok(self.operands[0].cell)
    }

    fn shift(&mut self, item: &'a Item) -> Result<(), Fault> {
        if let (false, Some(prefix)) = (self.has_operand, item.roles.prefix) {
            self.waiting.push((item, prefix));
            return Ok(());
        }
        for operator in [item.roles.infix, item.roles.postfix].into_iter().flatten() {
            let takes_last = |&(_, last): &(_, Operator)| demotes(operator, last);
            if self.has_operand || self.waiting.last().is_some_and(takes_last) && self.demote() {
                self.reduce(operator.left())?;
                self.waiting.push((item, operator));
                self.has_operand = operator.specifier.fixity() == Fixity::Postfix;
                return Ok(());
            }
        }
        if self.has_operand {
            return Err(Problem::OperatorExpected.at(item.offset));
        }
        if item.is_punctuation {
            return Err(Problem::QuotedPunctuation.at(item.offset));
        }
        self.push_operand(item);
        Ok(())
    }

    fn push_operand(&mut self, item: &Item) {
        self.operands.push(Operand {
            cell: item.cell,
            priority: 0,
            offset: item.offset,
        });
        self.has_operand = true;
    }

    /// Rereads the last operator so that it needs no right operand, if that can be done.
    fn demote(&mut self) -> bool {
        let Some((item, operator)) = self.waiting.last_mut() else {
            return false;
        };
        let item = *item;
        if operator.specifier.fixity() == Fixity::Prefix {
            self.waiting.pop();
            self.push_operand(item);
        } else if let Some(postfix) = item.roles.postfix {
            *operator = postfix;
            self.has_operand = true;
        }
        self.has_operand
    }

    /// Applies the waiting operators of priority `limit` or less.
    fn reduce(&mut self, limit: u16) -> Result<(), Fault> {
        while let Some(&(item, operator)) = self.waiting.last()
            && operator.priority <= limit
        {
            self.waiting.pop();
            let name = item.cell.atom_value();
            let mut take = |highest: u16| {
                let operand = self.operands.pop().expect("each operator has its operands");
                match operand.priority <= highest {
                    true => Ok(operand.cell),
                    false => Err(Problem::OperatorClash.at(operand.offset.max(item.offset))),
                }
            };
            let cell = match operator.specifier.fixity() {
                Fixity::Prefix => self.heap.compound(name, &[take(operator.right())?]),
                Fixity::Postfix => self.heap.compound(name, &[take(operator.left())?]),
                Fixity::Infix => {
                    let right = take(operator.right())?;
                    self.heap.compound(name, &[take(operator.left())?, right])
                }
            };
            self.operands.push(Operand {
                cell,
                priority: operator.priority,
                offset: item.offset,
            });
        }
        Ok(())
    }
}
