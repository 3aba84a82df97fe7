//! The connectives, and the truth of a constraint as a 0/1 variable.
//!
//! A comparison is false where one of its expressions has no value. What is known when a formula is
//! posted is folded away, so the parts that are ground cost the store nothing.

use smallvec::{SmallVec, smallvec};

use super::comparison::{comparison_named, normal_form};
use super::expression::{Definedness, Leaf, Sum};
use super::session::{Posted, Session, post, require};
use super::sets;
use super::terms::{self, STEPS_BEFORE_CYCLE_CHECK};
use crate::engine::{Builtin, Comparison, Error, Machine, Outcome};
use crate::fd::{Connective, Domain, Halt, Int, Relation, Var};
use crate::term::{Atom, Cell};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("#\\", 1, |m, args| formula(m, atom!("#\\"), args), "The constraint does not hold."),
    ("#/\\", 2, |m, args| formula(m, atom!("#/\\"), args), "Both constraints hold."),
    ("#\\/", 2, |m, args| formula(m, atom!("#\\/"), args), "At least one of the two constraints holds."),
    ("#\\", 2, |m, args| formula(m, atom!("#\\"), args), "Exactly one of the two constraints holds."),
    ("#==>", 2, |m, args| formula(m, atom!("#==>"), args), "If the first constraint holds, so does the second."),
    ("#<==", 2, |m, args| formula(m, atom!("#<=="), args), "If the second constraint holds, so does the first."),
    ("#<==>", 2, |m, args| formula(m, atom!("#<==>"), args), "Both constraints hold or neither does; either may be a 0/1 variable."),
];

fn formula(m: &mut Machine, name: Atom, args: &[Cell]) -> Outcome {
    let term = m.heap.compound(name, args);
    post(m, |s| s.impose(term))
}

/// The truth of a formula that has been read.
enum Truth {
    Known(bool),
    Flag(Leaf),
    /// That a Prolog variable has one of these values. Not posted yet, as `#\/` may add more.
    OneOf(Cell, SmallVec<[Int; 2]>),
}

/// What is to become of a formula's truth.
#[derive(Clone, Copy)]
enum Use {
    /// It goes on the stack, for a connective.
    Operand,
    Is(bool),
    Equals(Leaf),
}

enum Task {
    Read(Cell, Use),
    /// Takes the truth of the operands from the stack.
    Combine(Connective, Use),
    /// Takes a truth from the stack, and reads a formula that must have the same.
    Match(Cell),
}

type Tasks = SmallVec<[Task; 8]>;

impl Session<'_> {
    /// Posts that a reifiable formula holds.
    fn impose(&mut self, root: Cell) -> Posted {
        let mut tasks: Tasks = smallvec![Task::Read(root, Use::Is(true))];
        let mut truths: SmallVec<[Truth; 4]> = SmallVec::new();
        let mut steps = 0;
        while let Some(task) = tasks.pop() {
            steps += 1;
            if steps % STEPS_BEFORE_CYCLE_CHECK == 0 {
                if steps == STEPS_BEFORE_CYCLE_CHECK {
                    terms::reject_cycles(&self.m.heap, root, atom!("clpfd_reifiable_expression"))?;
                }
                self.raise(Halt::Stopped)?;
            }
            let mut operand = || truths.pop().expect("its operands were read first");
            let (truth, usage) = match task {
                Task::Read(term, usage) => (self.read(term, usage, &mut tasks)?, usage),
                Task::Combine(Connective::Not, usage) => (self.negate(operand(), usage)?, usage),
                Task::Combine(connective, usage) => {
                    let (q, p) = (operand(), operand());
                    (self.combine(connective, p, q, usage)?, usage)
                }
                Task::Match(term) => {
                    let usage = match operand() {
                        Truth::Known(value) => Use::Is(value),
                        truth => Use::Equals(self.leaf_of(truth)?),
                    };
                    tasks.push(Task::Read(term, usage));
                    continue;
                }
            };
            match (truth, usage) {
                (Some(truth), Use::Operand) => truths.push(truth),
                (Some(truth), usage) => self.deliver(truth, usage)?,
                (None, _) => {}
            }
        }
        Ok(())
    }

    /// Reads the top of a formula. Like the methods below, it returns a truth that has yet to be put
    /// to its use, or `None` if that is done or left to new tasks.
    fn read(&mut self, term: Cell, usage: Use, tasks: &mut Tasks) -> Posted<Option<Truth>> {
        let not_reifiable = || Error::domain(atom!("clpfd_reifiable_expression"), term);
        if let Some(cell) = self.atomic_operand(term)? {
            return match cell.as_small() {
                Some(value @ (0 | 1)) => Ok(Some(Truth::Known(value == 1))),
                _ if cell.is_var() => Ok(Some(Truth::Flag(Leaf::Prolog(cell)))),
                _ => Err(not_reifiable().into()),
            };
        }
        let heap = &self.m.heap;
        let compound = heap
            .as_compound(term)
            .filter(|compound| matches!(compound.arity(), 1 | 2))
            .ok_or_else(not_reifiable)?;
        let (p, q) = (
            heap.arg(compound, 0),
            heap.arg(compound, compound.arity() - 1),
        );
        let (connective, p, q) = match compound.functor.parts() {
            (atom!("#\\"), 1) => (Connective::Not, p, q),
            (atom!("#/\\"), 2) => (Connective::And, p, q),
            (atom!("#\\/"), 2) => (Connective::Or, p, q),
            (atom!("#\\"), 2) => (Connective::Xor, p, q),
            (atom!("#==>"), 2) => (Connective::Implies, p, q),
            (atom!("#<=="), 2) => (Connective::Implies, q, p),
            (atom!("#<==>"), 2) => (Connective::Equivalent, p, q),
            (atom!("in"), 2) => return self.membership(p, terms::domain(heap, q)?, usage),
            (atom!("in_set"), 2) => return self.membership(p, sets::read(heap, q)?, usage),
            (atom!("tuples_in"), 2) => {
                return self.with_flag(usage, |s, flag| s.reify_tuples(p, q, flag));
            }
            (name, 2) => {
                return self.comparison(
                    p,
                    comparison_named(name).ok_or_else(not_reifiable)?,
                    q,
                    usage,
                );
            }
            _ => return Err(not_reifiable().into()),
        };
        match (connective, usage) {
            (Connective::Not, Use::Is(value)) => tasks.push(Task::Read(p, Use::Is(!value))),
            (Connective::Not, _) => tasks.extend([
                Task::Combine(connective, usage),
                Task::Read(p, Use::Operand),
            ]),
            (Connective::And, Use::Is(true)) | (Connective::Or, Use::Is(false)) => {
                tasks.extend([Task::Read(q, usage), Task::Read(p, usage)])
            }
            (Connective::Equivalent, Use::Is(true)) => {
                let (first, second) = if self.atomic_operand(q)?.is_some() {
                    (q, p)
                } else {
                    (p, q)
                };
                tasks.extend([Task::Match(second), Task::Read(first, Use::Operand)]);
            }
            _ => tasks.extend([
                Task::Combine(connective, usage),
                Task::Read(q, Use::Operand),
                Task::Read(p, Use::Operand),
            ]),
        }
        Ok(None)
    }

    /// Makes a variable a flag, of 0 or 1.
    fn flag_of(&mut self, leaf: Leaf) -> Posted<Var> {
        match leaf {
            Leaf::Prolog(cell)
                if self.m.heap.deref(cell).is_var()
                    && self.known_var(self.m.heap.deref(cell)).is_none() =>
            {
                let flag = self.store.new_bool();
                self.adopt(self.m.heap.deref(cell), flag);
                Ok(flag)
            }
            _ => {
                let flag = self.leaf_var(leaf)?;
                self.store.set_bounds(flag, 0, 1)?;
                Ok(flag)
            }
        }
    }

    /// Calls `define` with the flag that a use calls for.
    fn with_flag(
        &mut self,
        usage: Use,
        define: impl FnOnce(&mut Self, Var) -> Posted,
    ) -> Posted<Option<Truth>> {
        let flag = match usage {
            Use::Operand => self.store.new_bool(),
            Use::Is(value) => self.store.constant(i64::from(value)),
            Use::Equals(leaf) => self.flag_of(leaf)?,
        };
        define(self, flag)?;
        Ok(match (usage, self.store.value(flag)) {
            (Use::Operand, Some(value)) => Some(Truth::Known(value == 1)),
            (Use::Operand, None) => Some(Truth::Flag(Leaf::Solver(flag))),
            _ => None,
        })
    }

    fn leaf_of(&mut self, truth: Truth) -> Posted<Leaf> {
        if let Truth::Flag(leaf) = truth {
            return Ok(leaf);
        }
        let leaf = Leaf::Solver(self.store.new_bool());
        self.deliver(truth, Use::Equals(leaf))?;
        Ok(leaf)
    }

    fn var_of(&mut self, truth: Truth) -> Posted<Var> {
        let leaf = self.leaf_of(truth)?;
        self.flag_of(leaf)
    }

    /// Puts a truth to a use other than `Operand`.
    fn deliver(&mut self, truth: Truth, usage: Use) -> Posted {
        match (truth, usage) {
            (Truth::Known(value), Use::Is(wanted)) => require(value == wanted),
            (Truth::Known(value), Use::Equals(leaf)) | (Truth::Flag(leaf), Use::Is(value)) => {
                match leaf {
                    Leaf::Prolog(cell) => self.restrict(cell, &Domain::single(i64::from(value))),
                    Leaf::Solver(flag) => Ok(self.store.fix(flag, value.into())?),
                }
            }
            (Truth::Flag(leaf), Use::Equals(other)) => {
                let (p, q) = (self.flag_of(other)?, self.flag_of(leaf)?);
                match (leaf, other) {
                    (Leaf::Prolog(x), Leaf::Prolog(y)) => self.equate(x, y),
                    _ => Ok(self
                        .store
                        .post_connective_is(Connective::Equivalent, p, q, true)?),
                }
            }
            (Truth::OneOf(cell, values), Use::Equals(leaf)) if values.len() == 1 => {
                let (flag, x) = (self.flag_of(leaf)?, self.var(cell)?);
                Ok(self.store.post_reified(
                    Some(x),
                    Relation::Equal,
                    None,
                    values[0].clone(),
                    flag,
                )?)
            }
            (Truth::OneOf(cell, values), usage) => self
                .membership(cell, Domain::from_values(values), usage)?
                .map_or(Ok(()), |truth| self.deliver(truth, usage)),
            (_, Use::Operand) => unreachable!("an operand goes on the stack"),
        }
    }

    /// Drops the truth of a part that turned out not to matter. Its variables are integers all the same.
    fn discard(&mut self, truth: Truth) -> Posted {
        match truth {
            Truth::Known(_) => Ok(()),
            Truth::Flag(leaf) => self.flag_of(leaf).map(drop),
            Truth::OneOf(cell, _) => Ok(self.operand(cell).map(drop)?),
        }
    }

    fn negate(&mut self, truth: Truth, usage: Use) -> Posted<Option<Truth>> {
        match (truth, usage) {
            (Truth::Known(value), _) => Ok(Some(Truth::Known(!value))),
            (truth, Use::Is(value)) => self.deliver(truth, Use::Is(!value)).map(|()| None),
            (truth, _) => self.with_flag(usage, |s, flag| {
                let p = s.var_of(truth)?;
                Ok(s.store.post_connective(Connective::Not, p, p, flag)?)
            }),
        }
    }

    fn combine(
        &mut self,
        connective: Connective,
        p: Truth,
        q: Truth,
        usage: Use,
    ) -> Posted<Option<Truth>> {
        let (if_false, if_true, other) = match (p, q) {
            (Truth::Known(p), q) => (connective.apply(p, false), connective.apply(p, true), q),
            (p, Truth::Known(q)) => (connective.apply(false, q), connective.apply(true, q), p),
            (Truth::OneOf(x, mut values), Truth::OneOf(y, mut more))
                if connective == Connective::Or && self.m.heap.deref(x) == self.m.heap.deref(y) =>
            {
                if more.len() > values.len() {
                    std::mem::swap(&mut values, &mut more);
                }
                values.extend(more);
                return Ok(Some(Truth::OneOf(x, values)));
            }
            (p, q) => {
                if let Use::Is(value) = usage {
                    let (p, q) = (self.var_of(p)?, self.var_of(q)?);
                    self.store.post_connective_is(connective, p, q, value)?;
                    return Ok(None);
                }
                return self.with_flag(usage, |s, flag| {
                    let (p, q) = (s.var_of(p)?, s.var_of(q)?);
                    Ok(s.store.post_connective(connective, p, q, flag)?)
                });
            }
        };
        match (if_false, if_true) {
            (false, true) => Ok(Some(other)),
            (true, false) => self.negate(other, usage),
            (value, _) => self.discard(other).map(|()| Some(Truth::Known(value))),
        }
    }

    fn membership(&mut self, cell: Cell, domain: Domain, usage: Use) -> Posted<Option<Truth>> {
        let cell = self.m.heap.deref(cell);
        if !cell.is_var() {
            return Ok(Some(Truth::Known(
                domain.contains(&terms::integer(&self.m.heap, cell)?),
            )));
        }
        if let Use::Is(value) = usage {
            return self
                .restrict(cell, &if value { domain } else { domain.complement() })
                .map(|()| None);
        }
        self.with_flag(usage, |s, flag| {
            let x = s.var(cell)?;
            s.store.post_reified_in(x, domain, flag);
            Ok(())
        })
    }

    fn comparison(
        &mut self,
        left: Cell,
        comparison: Comparison,
        right: Cell,
        usage: Use,
    ) -> Posted<Option<Truth>> {
        if let Use::Is(true) = usage {
            return self.compare(left, comparison, right).map(|()| None);
        }
        self.scratch.definedness = Some(Definedness::default());
        let sides = self
            .sum_of(left)
            .and_then(|left| Ok((left, self.sum_of(right)?)));
        let Definedness { flags, never } = self.scratch.definedness.take().unwrap_or_default();
        let (sign, margin, relation) = normal_form(comparison);
        let (left, right) = if sign > 0 {
            sides?
        } else {
            sides.map(|(left, right)| (right, left))?
        };
        if never {
            left.terms
                .iter()
                .chain(&right.terms)
                .try_for_each(|term| self.leaf_operand(term.1).map(drop))?;
            return Ok(Some(Truth::Known(false)));
        }
        if flags.is_empty() {
            return self.relate(left, margin, relation, right, usage);
        }
        let mut truth = self.relate(left, margin, relation, right, Use::Operand)?;
        for (at, &flag) in flags.iter().enumerate() {
            let usage = if at + 1 == flags.len() {
                usage
            } else {
                Use::Operand
            };
            truth = self.combine(
                Connective::And,
                Truth::Flag(Leaf::Solver(flag)),
                truth.expect("an operand has a truth"),
                usage,
            )?;
        }
        Ok(truth)
    }

    /// The truth of `left + margin` in `relation` to `right`.
    fn relate(
        &mut self,
        mut left: Sum,
        margin: i64,
        relation: Relation,
        mut right: Sum,
        usage: Use,
    ) -> Posted<Option<Truth>> {
        let c = std::mem::replace(&mut right.constant, Int::ZERO)
            - std::mem::replace(&mut left.constant, Int::ZERO)
            - margin.into();
        match (&left.terms[..], &right.terms[..], relation) {
            ([], [], _) => return Ok(Some(Truth::Known(relation.holds(&Int::ZERO, &c)))),
            (&[(Int::ONE, Leaf::Prolog(x))], [], Relation::Equal) => {
                return Ok(Some(Truth::OneOf(x, smallvec![c])));
            }
            ([], &[(Int::ONE, Leaf::Prolog(x))], Relation::Equal) => {
                return Ok(Some(Truth::OneOf(x, smallvec![-c])));
            }
            _ => {}
        }
        self.with_flag(usage, |s, flag| {
            let mut side = |sum: Sum| {
                if sum.terms.is_empty() {
                    Ok(None)
                } else {
                    s.sum_var(sum).map(Some)
                }
            };
            let (x, y) = (side(left)?, side(right)?);
            Ok(s.store.post_reified(x, relation, y, c, flag)?)
        })
    }
}
