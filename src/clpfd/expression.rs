//! Reading arithmetic expressions. One becomes a linear sum whose terms are Prolog variables and the
//! results of the functions inside it, each of which is posted on the way.
//!
//! The walk carries coefficients downwards, so it takes linear time whichever way a sum is nested,
//! and a ground expression is evaluated without touching the store.

use smallvec::SmallVec;

use super::session::{Posted, Refusal, Session, too_large};
use super::terms::{self, STEPS_BEFORE_CYCLE_CHECK};
use crate::engine::Error;
use crate::fd::{Halt, Int, Linear, Operand, Operator, Relation, Var};
use crate::term::{Cell, Compound, Heap};

/// A variable of a sum. A Prolog variable gets one of the solver's only when it is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leaf {
    Prolog(Cell),
    Solver(Var),
}

/// A linear expression.
pub(super) struct Sum {
    pub terms: SmallVec<[(Int, Leaf); 3]>,
    pub constant: Int,
}

impl Sum {
    pub fn zero() -> Sum {
        Sum {
            terms: SmallVec::new(),
            constant: Int::ZERO,
        }
    }

    pub fn as_constant(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    /// The variable, if this is just one plus the constant.
    pub fn as_offset(&self) -> Option<Leaf> {
        match self.terms[..] {
            [(Int::ONE, leaf)] => Some(leaf),
            _ => None,
        }
    }

    fn add_scaled(&mut self, other: Sum, scale: &Int) {
        self.constant = &self.constant + &(scale * &other.constant);
        self.terms.extend(
            other
                .terms
                .into_iter()
                .map(|(coefficient, leaf)| (scale * &coefficient, leaf)),
        );
    }
}

enum Task {
    /// Add this multiple of an expression to the newest sum.
    Add(Cell, Int),
    /// Start a sum for an operand.
    Open,
    /// Take the operands' sums, and add this multiple of the function's value to the one before.
    Apply(Operator, Int),
    /// The same for `A^B mod C`, which on integers must not build the power.
    PowerModulo(Int),
}

/// Where the expressions of a reified comparison have a value.
#[derive(Default)]
pub(super) struct Definedness {
    /// Flags that must all be 1.
    pub flags: SmallVec<[Var; 2]>,
    pub never: bool,
}

/// The stacks of the walk, kept between calls to save allocating them.
#[derive(Default)]
pub(super) struct Scratch {
    tasks: Vec<Task>,
    sums: Vec<Sum>,
    /// Present while reading under reification, where a function without a value must not fail.
    pub definedness: Option<Definedness>,
    pub recent_tables: super::globals::relations::RecentTables,
}

/// The function that a compound term applies, unless it is linear or no expression at all.
pub(super) fn function_of(heap: &Heap, compound: Compound) -> Option<Operator> {
    Some(match compound.functor.parts() {
        (atom!("*"), 2) if !heap.args(compound).any(|factor| heap.is_integer(factor)) => {
            Operator::Times
        }
        (atom!("//"), 2) => Operator::Quotient,
        (atom!("div"), 2) => Operator::Div,
        (atom!("rdiv"), 2) => Operator::ExactQuotient,
        (atom!("mod"), 2) => Operator::Mod,
        (atom!("rem"), 2) => Operator::Rem,
        (atom!("^"), 2) => Operator::Power,
        (atom!("min"), 2) => Operator::Min,
        (atom!("max"), 2) => Operator::Max,
        (atom!("abs"), 1) => Operator::Abs,
        (atom!("/\\"), 2) => Operator::And,
        (atom!("\\/"), 2) => Operator::Or,
        (atom!("xor"), 2) => Operator::Xor,
        (atom!("\\"), 1) => Operator::Complement,
        (atom!("<<"), 2) => Operator::ShiftLeft,
        (atom!(">>"), 2) => Operator::ShiftRight,
        (atom!("msb"), 1) => Operator::Msb,
        (atom!("lsb"), 1) => Operator::Lsb,
        (atom!("popcount"), 1) => Operator::Popcount,
        _ => return None,
    })
}

pub(super) fn not_an_expression(heap: &Heap, term: Cell) -> Error {
    let error = Error::domain(atom!("clpfd_expression"), term);
    match heap
        .as_compound(term)
        .map(|compound| compound.functor.parts())
    {
        Some((atom!("/"), 2)) => {
            error.advising("constraints are over integers: divide with // or div")
        }
        Some((atom!("**"), 2)) => error.advising("the power in a constraint is ^"),
        _ => error,
    }
}

impl Session<'_> {
    /// A variable equal to an arithmetic expression. Call `propagate` before reading its domain.
    pub fn expression(&mut self, term: Cell) -> Posted<Var> {
        let sum = self.sum_of(term)?;
        self.sum_var(sum)
    }

    /// The variable or integer that a term is, seen through `?(X)` and `#(X)`.
    #[inline]
    pub(super) fn atomic_operand(&self, term: Cell) -> Posted<Option<Cell>> {
        let heap = &self.m.heap;
        let term = heap.deref(term);
        if term.is_var() {
            if self.m.options.monotonic_constraints && heap.solver_id(term).is_none() {
                return Err(Error::instantiation()
                    .because("with clpfd_monotonic, write a variable as #(X)")
                    .into());
            }
            return Ok(Some(term));
        }
        let Some(compound) = heap.as_compound(term) else {
            return Ok(heap.is_integer(term).then_some(term));
        };
        if !matches!(compound.functor.parts(), (atom!("?") | atom!("#"), 1)) {
            return Ok(None);
        }
        let inner = heap.arg(compound, 0);
        if inner.is_var() || heap.is_integer(inner) {
            Ok(Some(inner))
        } else {
            Err(Error::type_error(atom!("integer"), inner).into())
        }
    }

    /// Adds a multiple of a dereferenced variable or integer to a sum.
    #[inline]
    pub(super) fn add_atomic(&self, sum: &mut Sum, cell: Cell, scale: Int) {
        match terms::as_integer(&self.m.heap, cell) {
            Some(value) => sum.constant = &sum.constant + &(scale * value),
            None => sum.terms.push((scale, Leaf::Prolog(cell))),
        }
    }

    #[inline]
    pub(super) fn sum_of(&mut self, term: Cell) -> Posted<Sum> {
        let mut sum = Sum::zero();
        self.add_expression(&mut sum, term, Int::ONE)?;
        Ok(sum)
    }

    /// Adds a multiple of an expression to a sum.
    #[inline]
    pub(super) fn add_expression(&mut self, sum: &mut Sum, term: Cell, scale: Int) -> Posted {
        match self.atomic_operand(term)? {
            Some(cell) => self.add_atomic(sum, cell, scale),
            None => self.walk(sum, term, scale)?,
        }
        Ok(())
    }

    /// `sum` is always the newest sum; those it interrupted wait in `scratch.sums`.
    fn walk(&mut self, sum: &mut Sum, root: Cell, scale: Int) -> Posted {
        self.scratch.tasks.clear();
        self.scratch.sums.clear();
        self.expand(sum, root, scale)?;
        let mut steps = 0;
        while let Some(task) = self.scratch.tasks.pop() {
            steps += 1;
            if steps % STEPS_BEFORE_CYCLE_CHECK == 0 {
                if steps == STEPS_BEFORE_CYCLE_CHECK {
                    terms::reject_cycles(&self.m.heap, root, atom!("clpfd_expression"))?;
                }
                // An expression with shared parts can be exponentially larger than its term.
                self.m.reserve(2 * size_of_val(&sum.terms[..]))?;
                self.raise(Halt::Stopped)?;
            }
            let (value, scale) = match task {
                Task::Add(term, scale) => {
                    self.expand(sum, term, scale)?;
                    continue;
                }
                Task::Open => {
                    self.scratch.sums.push(std::mem::replace(sum, Sum::zero()));
                    continue;
                }
                Task::Apply(operator, scale) => {
                    let last = self.close(sum);
                    let (x, y) = if operator.is_unary() {
                        (last, None)
                    } else {
                        (self.close(sum), Some(last))
                    };
                    (self.apply(operator, x, y)?, scale)
                }
                Task::PowerModulo(scale) => {
                    let (modulus, exponent, base) =
                        (self.close(sum), self.close(sum), self.close(sum));
                    (self.power_modulo(base, exponent, modulus)?, scale)
                }
            };
            sum.add_scaled(value, &scale);
        }
        Ok(())
    }

    /// Ends the newest sum, and goes back to the one before.
    fn close(&mut self, sum: &mut Sum) -> Sum {
        std::mem::replace(sum, self.scratch.sums.pop().unwrap_or_else(Sum::zero))
    }

    /// Deals with the top of a term, leaving tasks for its parts.
    fn expand(&mut self, sum: &mut Sum, mut term: Cell, mut scale: Int) -> Posted {
        if let Some(cell) = self.atomic_operand(term)? {
            self.add_atomic(sum, cell, scale);
            return Ok(());
        }
        let (heap, tasks) = (&self.m.heap, &mut self.scratch.tasks);
        let compound = heap
            .as_compound(term)
            .ok_or_else(|| not_an_expression(heap, term))?;
        let argument = |position| heap.arg(compound, position);
        match (compound.functor.parts(), function_of(heap, compound)) {
            (_, Some(operator)) => {
                let power = heap
                    .unpack(argument(0), atom!("^"))
                    .filter(|_| operator == Operator::Mod);
                let mut operands: SmallVec<[Cell; 3]> = heap.args(compound).collect();
                if let Some([base, exponent]) = power {
                    operands = [base, exponent, argument(1)].into();
                }
                tasks.push(if power.is_some() {
                    Task::PowerModulo(scale)
                } else {
                    Task::Apply(operator, scale)
                });
                tasks.extend(
                    operands
                        .into_iter()
                        .rev()
                        .flat_map(|operand| [Task::Add(operand, Int::ONE), Task::Open]),
                );
                return Ok(());
            }
            ((atom!("+"), 2), _) => tasks.push(Task::Add(argument(1), scale.clone())),
            ((atom!("-"), 2), _) => tasks.push(Task::Add(argument(1), -&scale)),
            ((atom!("-"), 1), _) => scale = -scale,
            ((atom!("*"), 2), _) => {
                let factor = usize::from(!heap.is_integer(argument(0)));
                scale = scale * terms::integer(heap, argument(factor))?;
                tasks.push(Task::Add(argument(1 - factor), scale));
                return Ok(());
            }
            _ => return Err(not_an_expression(heap, term).into()),
        }
        term = argument(0);
        tasks.push(Task::Add(term, scale));
        Ok(())
    }

    fn power_modulo(&mut self, base: Sum, exponent: Sum, modulus: Sum) -> Posted<Sum> {
        if let (Some(base), Some(exponent), Some(modulus)) = (
            base.as_constant(),
            exponent.as_constant(),
            modulus.as_constant(),
        ) && exponent.signum() >= 0
            && modulus.signum() != 0
        {
            let constant = base
                .to_big()
                .modpow(&exponent.to_big(), &modulus.to_big())
                .into();
            return Ok(Sum {
                constant,
                ..Sum::zero()
            });
        }
        let power = self.apply(Operator::Power, base, Some(exponent))?;
        self.apply(Operator::Mod, power, Some(modulus))
    }

    /// The value of a function: a number or a sum if it comes to that, and otherwise a new variable.
    fn apply(&mut self, operator: Operator, x: Sum, y: Option<Sum>) -> Posted<Sum> {
        let (x, y) = match self.fold(operator, x, y)? {
            Ok(value) => return Ok(value),
            Err(operands) => operands,
        };
        let z = self.store.new_var();
        match &mut self.scratch.definedness {
            Some(definedness) => definedness
                .flags
                .extend(self.store.post_partial_function(operator, x, y, z)?),
            None => self.store.post_function(operator, x, y, z)?,
        }
        let mut value = Sum::zero();
        value.terms.push((Int::ONE, Leaf::Solver(z)));
        Ok(value)
    }

    /// The value of a function if it is constant or linear, and otherwise its operands as variables.
    pub(super) fn fold(
        &mut self,
        operator: Operator,
        x: Sum,
        y: Option<Sum>,
    ) -> Posted<Result<Sum, (Var, Var)>> {
        let mut value = Sum::zero();
        match (
            x.as_constant().cloned(),
            y.as_ref().unwrap_or(&x).as_constant().cloned(),
            y,
        ) {
            (Some(a), Some(b), _) => {
                match (operator.evaluate(&a, &b), &mut self.scratch.definedness) {
                    (Ok(constant), _) => value.constant = constant,
                    (Err(Halt::Failed), Some(definedness)) => definedness.never = true,
                    (Err(Halt::Failed), None) => return Err(Refusal::Failed),
                    (Err(_), _) => return Err(too_large().into()),
                }
            }
            (Some(scale), _, Some(y)) if operator == Operator::Times => value.add_scaled(y, &scale),
            (_, Some(scale), _) if operator == Operator::Times => value.add_scaled(x, &scale),
            (.., y) => {
                let x = self.sum_var(x)?;
                return Ok(Err((x, y.map_or(Ok(x), |y| self.sum_var(y))?)));
            }
        }
        Ok(Ok(value))
    }

    #[inline]
    pub(super) fn leaf_operand(&mut self, leaf: Leaf) -> Posted<Operand> {
        match leaf {
            Leaf::Prolog(cell) => Ok(self.operand(cell)?),
            Leaf::Solver(x) => Ok(Operand::Var(x)),
        }
    }

    #[inline]
    pub(super) fn leaf_var(&mut self, leaf: Leaf) -> Posted<Var> {
        let operand = self.leaf_operand(leaf)?;
        Ok(self.store.operand_var(operand))
    }

    /// `sum` in `relation` to zero, with the solver's variables.
    pub(super) fn linear(&mut self, sum: Sum, relation: Relation) -> Posted<Linear> {
        let mut linear = Linear::new([], relation, -sum.constant);
        linear.terms.reserve(sum.terms.len());
        for (coefficient, leaf) in sum.terms {
            linear.add(coefficient, self.leaf_operand(leaf)?);
        }
        Ok(linear)
    }

    /// A variable equal to a sum: a new one, unless it is a lone variable.
    pub(super) fn sum_var(&mut self, sum: Sum) -> Posted<Var> {
        if let Some(constant) = sum.as_constant() {
            return Ok(self.store.constant(constant.clone()));
        }
        if let (Some(leaf), &Int::ZERO) = (sum.as_offset(), &sum.constant) {
            return self.leaf_var(leaf);
        }
        let mut linear = self.linear(sum, Relation::Equal)?;
        let total = self.store.new_var();
        linear.terms.insert(0, (Int::Small(-1), total));
        linear.carries_gaps = true;
        self.store.post_linear(linear)?;
        Ok(total)
    }
}
