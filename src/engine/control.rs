//! Calling a control construct that was built at run time.
//!
//! Its *shape* is the construct with the arguments of its goals left out. Each shape is compiled
//! once, as the clause `'$call'(Shape) :- Shape`, whose head then picks the arguments up.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::code::ClauseRef;
use super::frames::Activation;
use super::solve::Next;
use super::{End, Error, Machine, Result};
use crate::term::{Atom, Cell, Functor, Tag};

/// The functors of a body's constructs and goals, or their atoms, in prefix order.
type Shape = SmallVec<[Cell; 16]>;

/// Stands in a shape for a goal that is a variable.
const VARIABLE: Cell = Cell::small(0);

/// A longer body without a cut is compiled piece by piece, as it runs.
const LONG: usize = 1024;

/// When the shapes compiled so far add up to this length, they are all forgotten.
const MAX_TOTAL_LEN: usize = 1 << 18;

/// The clauses of `system:'$call'/1`, by shape.
#[derive(Default)]
pub struct Shapes {
    clauses: FxHashMap<Shape, ClauseRef>,
    total_len: usize,
}

/// Whether the arguments of a goal with this functor are goals that a cut is transparent to.
pub fn is_control(functor: Functor) -> bool {
    functor.arity() == 2
        && matches!(
            functor.name(),
            atom!(",") | atom!(";") | atom!("|") | atom!("->") | atom!("*->")
        )
}

/// Whether a shape goes on into the arguments. The module of `Module:Goal` passes for a goal.
fn has_goals(functor: Functor) -> bool {
    is_control(functor) || functor.parts() == (atom!(":"), 2)
}

pub fn has_cut(shape: &[Cell]) -> bool {
    shape.contains(&atom!("!").into())
}

impl Machine {
    pub(super) fn enter_control(&mut self, call: Activation) -> Result<Next> {
        let (body, module) = (self.goal_of(call), self.db[call.pred].module);
        let mut shape = self.shape_of(body, usize::MAX)?;
        if shape.len() > LONG && !has_cut(&shape) {
            shape = self.shape_of(body, LONG)?;
        }
        let inlines = self.options.inlines_constraints();
        shape.extend([module.into(), Cell::boolean(inlines)]);
        let clause = match self.shapes.clauses.get(&shape) {
            Some(&clause) => clause,
            None => self.compile_shape(module, shape)?,
        };
        self.stack.set_slot(call.frame, 0, body);
        Ok(self.run_clause(clause, call.frame))
    }

    /// Raises a type error unless every goal is callable or a variable. After `detail` entries,
    /// conjunctions and disjunctions are left to be called on their own.
    pub(super) fn shape_of(&self, body: Cell, detail: usize) -> Result<Shape> {
        let (mut shape, mut stack): (Shape, Shape) = (Shape::new(), smallvec![body]);
        while let Some(goal) = stack.pop() {
            let goal = self.heap.deref(goal);
            match self.heap.as_compound(goal) {
                Some(goal) => {
                    let is_opaque = match goal.functor.parts() {
                        (atom!(",") | atom!(";"), 2) => shape.len() >= detail,
                        (atom!(":"), 2) => self.heap.arg(goal, 0).tag() != Tag::Atom,
                        _ => false,
                    };
                    shape.push(if is_opaque {
                        VARIABLE
                    } else {
                        goal.functor.header()
                    });
                    if !is_opaque && has_goals(goal.functor) {
                        stack.extend([self.heap.arg(goal, 1), self.heap.arg(goal, 0)]);
                    }
                }
                None if goal.is_var() => shape.push(VARIABLE),
                None if goal.is_callable() => shape.push(goal),
                None => return Err(Error::type_error(atom!("callable"), body)),
            }
            if shape.len() == 1 << 16 && self.heap.is_cyclic(body) {
                return Err(Error::representation(atom!("acyclic_term")));
            }
            if shape.len() % (1 << 20) == 0 {
                self.reserve(256 * shape.len())?;
            }
        }
        Ok(shape)
    }

    #[cold]
    fn compile_shape(&mut self, module: Atom, shape: Shape) -> Result<ClauseRef> {
        let pred = self.define(atom!("system"), Functor::new(atom!("$call"), 1))?;
        if self.shapes.total_len > MAX_TOTAL_LEN {
            self.shapes = Shapes::default();
            self.erase_where(pred, |_| true);
        }
        let root = self.heap.allocate(1);
        let mut holes = vec![root];
        for &part in &shape {
            let Some(hole) = holes.pop() else { break };
            let functor = part.functor_value();
            let goal = match part.tag() {
                Tag::Header => self.heap.skeleton(functor),
                _ if part == VARIABLE => self.heap.var(),
                _ => part,
            };
            if part.tag() == Tag::Header && has_goals(functor) {
                holes.extend([goal.index() + 2, goal.index() + 1]);
            }
            self.heap.set(hole, goal);
        }
        let body = self.heap.get(root);
        let head = self.heap.compound(atom!("$call"), &[body]);
        let head = self.heap.qualified(atom!("system"), head);
        let rule = self.heap.compound(atom!(":-"), &[head, body]);
        let order = self.add_clause(pred, (module, rule), End::Back, None)?;
        let clause = ClauseRef::new(self.db[pred].clauses.find(order).expect("just added"));
        self.shapes.total_len += shape.len();
        self.shapes.clauses.insert(shape, clause);
        Ok(clause)
    }
}
