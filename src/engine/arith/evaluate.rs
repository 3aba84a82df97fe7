//! Evaluating a term, with an explicit stack. As in SWI-Prolog, the last argument goes first, so
//! that of two faults the same one is reported.

use smallvec::{SmallVec, smallvec};

use super::{POWM, binary, constant, power, unary};
use crate::engine::expression::SmallBinary;
use crate::engine::{Error, Machine, Result};
use crate::term::{Cell, Functor, Number, Tag, Term};

/// Steps between two polls.
const BATCH: usize = 1 << 14;

/// Terms this deep are first tried by recursion, on machine integers.
const SHALLOW: u32 = 10;

type Values = SmallVec<[Number; 8]>;

impl Machine {
    #[inline]
    pub fn evaluate(&mut self, term: Cell) -> Result<Number> {
        let term = self.heap.deref(term);
        match self.machine_number(term) {
            Some(number) => Ok(number),
            None => self.evaluate_term(term),
        }
    }

    /// The value of a dereferenced small integer or float.
    #[inline(always)]
    fn machine_number(&self, term: Cell) -> Option<Number> {
        match term.as_small() {
            Some(value) => Some(Number::Int(value)),
            None => self.heap.as_float(term).map(Number::Float),
        }
    }

    /// The value of a dereferenced term of at most `depth` levels, if machine integers suffice.
    fn shallow_value(&self, term: Cell, depth: u32) -> Option<i64> {
        let call = self
            .heap
            .as_compound(term)
            .filter(|call| call.arity() == 2)?;
        let operation = SmallBinary::named(call.name())?;
        let operand = |position| {
            let arg = self.heap.arg(call, position);
            arg.as_small()
                .or_else(|| self.shallow_value(arg, depth.checked_sub(1)?))
        };
        operation.apply(operand(0)?, operand(1)?)
    }

    fn evaluate_term(&mut self, term: Cell) -> Result<Number> {
        if let Some(value) = self.shallow_value(term, SHALLOW) {
            return Ok(Number::Int(value));
        }
        // Terms to evaluate, each function's header lying under its arguments.
        let mut work: SmallVec<[Cell; 24]> = smallvec![term];
        let mut values = Values::new();
        let mut steps = 0;
        while let Some(next) = work.pop() {
            steps += 1;
            if steps % BATCH == 0 {
                if steps == BATCH && self.heap.is_cyclic(term) {
                    return Err(Error::type_error(atom!("expression"), term).because("cyclic term"));
                }
                self.poll()?;
            }
            let value = match next.tag() {
                Tag::Int => Number::Int(next.small_value()),
                Tag::Header => self.apply_function(next.functor_value(), &mut values)?,
                Tag::Struct if self.heap.compound_at(next).arity() > 0 => {
                    let call = self.heap.compound_at(next);
                    work.push(call.functor.header());
                    self.heap.args(call).for_each(|arg| work.push(arg));
                    continue;
                }
                _ => self.evaluate_leaf(next)?,
            };
            values.push(value);
        }
        Ok(values.pop().expect("a term leaves one value"))
    }

    /// Takes the arguments off `values`, where the first is on top.
    fn apply_function(&mut self, functor: Functor, values: &mut Values) -> Result<Number> {
        let mut operand = || values.pop().expect("each argument left a value");
        let unknown = || Error::type_error(atom!("evaluable"), functor);
        match functor.parts() {
            (name, 1) => unary(name).ok_or_else(unknown)?(self, operand()),
            (name, 2) => binary(name).ok_or_else(unknown)?(self, operand(), operand()),
            _ if functor == POWM => power::modular(self, [operand(), operand(), operand()]),
            _ => Err(unknown()),
        }
    }

    fn evaluate_leaf(&mut self, leaf: Cell) -> Result<Number> {
        let too_long =
            || Error::type_error(atom!("[]"), leaf).because("\"x\" must hold one character");
        let name = match self.heap.view(leaf) {
            Term::Var(var) if self.heap.solver_id(var).is_some() => {
                return Err(Error::instantiation().advising(
                    "The variable has constraints but no value yet: use #= in place of is/2 and \
                     =:=, #< in place of <, and so on.",
                ));
            }
            Term::Var(_) => return Err(Error::instantiation()),
            Term::Number(number) => return Ok(number),
            Term::Atom(atom!("[]")) => return Err(Error::type_error(atom!("evaluable"), leaf)),
            Term::Atom(name) => name,
            Term::String(text) => return only_code(text).ok_or_else(too_long),
            Term::Compound(list) if list.functor == Functor::CONS => {
                if self.heap.arg(list, 1) != Cell::NIL {
                    return Err(too_long());
                }
                let head = self.heap.arg(list, 0);
                let code = match self.heap.view(head) {
                    Term::Number(code @ Number::Int(0..=0x10ffff)) => Some(code),
                    Term::Atom(name) => only_code(self.heap.atoms.name(name)),
                    _ => None,
                };
                return code.ok_or_else(|| Error::expected(atom!("character"), head));
            }
            Term::Compound(call) => call.name(),
        };
        let unknown = || Error::type_error(atom!("evaluable"), Functor::new(name, 0));
        Ok(constant(name).ok_or_else(unknown)?(self))
    }
}

fn only_code(text: &str) -> Option<Number> {
    let only: char = text.parse().ok()?;
    Some(Number::Int(only as i64))
}
