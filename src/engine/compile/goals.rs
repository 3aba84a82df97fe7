//! Reading a clause body into a tree of goals, with control constructs made explicit.
//!
//! Conjunctions and chains of alternatives are read by loops; other nesting recurses, to a limit.

use super::patterns::Patterns;
use crate::engine::control::{has_cut, is_control};
use crate::engine::frames::MAX_CALL_ARITY;
use crate::engine::{Comparison, Error, Machine, PredId, Result, TypeTest};
use crate::term::{Atom, Cell, Functor};

const MAX_NESTING: u32 = 200;

pub enum Goal {
    Call(PredId, Vec<Cell>),
    /// A call that is a comparison if its arguments are integer expressions.
    Constraint(PredId, Comparison, [Cell; 2]),
    /// A call of `compare/3`.
    Comparing(PredId, [Cell; 3]),
    Unify([Cell; 2]),
    Is([Cell; 2]),
    Compare(Comparison, [Cell; 2]),
    Order(Comparison, [Cell; 2]),
    Type(TypeTest, Cell),
    Cut,
    Fail,
    /// Alternatives, and the number of the last goal inside them.
    Branches(Vec<Branch>, usize),
}

pub struct Branch {
    /// What must hold for the later branches to be dropped.
    pub condition: Option<Condition>,
    pub body: Vec<Goal>,
}

pub struct Condition {
    pub goals: Vec<Goal>,
    /// `*->`: the condition keeps its own alternatives.
    pub soft: bool,
}

fn when(goals: Vec<Goal>, body: Vec<Goal>) -> Branch {
    let condition = Some(Condition { goals, soft: false });
    Branch { condition, body }
}

fn otherwise(body: Vec<Goal>) -> Branch {
    let condition = None;
    Branch { condition, body }
}

pub struct Reader<'m> {
    m: &'m mut Machine,
    patterns: Patterns,
    whole: Cell,
    goals_read: usize,
    nesting: u32,
}

impl Reader<'_> {
    /// The goals of a body, and the count of the clause's variables.
    pub fn read(
        m: &mut Machine,
        module: Atom,
        head: Cell,
        body: Cell,
    ) -> Result<(Vec<Goal>, Patterns)> {
        let mut reader = Reader {
            m,
            patterns: Patterns::default(),
            whole: body,
            goals_read: 0,
            nesting: 0,
        };
        reader.patterns.count(&reader.m.heap, head, 0);
        Ok((reader.conjunction(module, body)?, reader.patterns))
    }

    fn conjunction(&mut self, module: Atom, body: Cell) -> Result<Vec<Goal>> {
        if self.nesting == MAX_NESTING {
            // Without a cut, the rest can be compiled when it is called.
            return match has_cut(&self.m.shape_of(body, usize::MAX)?) {
                true => Err(Error::resource(atom!("control_nesting"))),
                false => Ok(vec![self.leaf(module, atom!("call"), &[body])]),
            };
        }
        self.nesting += 1;
        let (mut goals, mut stack) = (Vec::new(), vec![(module, body)]);
        while let Some((module, goal)) = stack.pop() {
            let (module, goal) = self.m.heap.strip_module(goal, module);
            match self.m.heap.unpack(goal, atom!(",")) {
                Some([first, second]) => stack.extend([(module, second), (module, first)]),
                None => self.goal(module, goal, &mut goals)?,
            }
        }
        self.nesting -= 1;
        Ok(goals)
    }

    fn goal(&mut self, module: Atom, goal: Cell, goals: &mut Vec<Goal>) -> Result<()> {
        let functor = match self.m.heap.as_callable(goal) {
            Some(callable) => callable.functor,
            None if goal.is_var() => Functor::new(atom!(":"), 2),
            None => return Err(Error::type_error(atom!("callable"), self.whole)),
        };
        if functor.parts() == (atom!(":"), 2) || functor.arity() > MAX_CALL_ARITY {
            // Known only at run time, or too wide to pass directly.
            goals.push(self.leaf(module, atom!("call"), &[goal]));
        } else if is_control(functor) {
            let branches = self.branches(module, goal)?;
            goals.push(self.alternatives(branches));
        } else if functor.parts() != (atom!("true"), 0) {
            let callable = self.m.heap.expect_callable(goal)?;
            let args: Vec<Cell> = self.m.heap.args(callable).collect();
            if !self.inline_meta_call(module, functor, &args, goals)? {
                goals.push(self.leaf(module, functor.name(), &args));
            }
        }
        Ok(())
    }

    fn alternatives(&self, branches: Vec<Branch>) -> Goal {
        Goal::Branches(branches, self.goals_read)
    }

    fn negation(&self, goals: Vec<Goal>) -> Goal {
        self.alternatives(vec![when(goals, vec![Goal::Fail]), otherwise(vec![])])
    }

    fn branches(&mut self, module: Atom, mut goal: Cell) -> Result<Vec<Branch>> {
        let mut branches = Vec::new();
        loop {
            let heap = &self.m.heap;
            let split = heap
                .unpack(goal, atom!(";"))
                .or(heap.unpack(goal, atom!("|")));
            let first = split.map_or(goal, |[first, _]| first);
            let soft = heap.unpack(first, atom!("*->"));
            branches.push(match soft.or(heap.unpack(first, atom!("->"))) {
                Some([condition, body]) => Branch {
                    condition: Some(Condition {
                        goals: self.conjunction(module, condition)?,
                        soft: soft.is_some(),
                    }),
                    body: self.conjunction(module, body)?,
                },
                None => otherwise(self.conjunction(module, first)?),
            });
            let Some([_, rest]) = split else { break };
            goal = rest;
        }
        if branches.last().is_some_and(|last| last.condition.is_some()) {
            branches.push(otherwise(vec![Goal::Fail]));
        }
        Ok(branches)
    }

    /// Spells out the built-ins that only run their goal arguments; false for any other goal.
    fn inline_meta_call(
        &mut self,
        module: Atom,
        functor: Functor,
        args: &[Cell],
        goals: &mut Vec<Goal>,
    ) -> Result<bool> {
        let called = match functor.parts() {
            (atom!("\\="), 2) => &[],
            (atom!("\\+") | atom!("once") | atom!("ignore"), 1) | (atom!("forall"), 2) => args,
            (atom!("findall"), 3) => &args[1..2],
            _ => return Ok(false),
        };
        let db = &self.m.db;
        let redefined = db
            .visible(module, functor)
            .is_some_and(|id| db.class(db[id].module) == crate::engine::ModuleClass::User);
        // A goal that is not callable is an error only when it is called.
        let callable = |m: &Machine, goal| m.shape_of(goal, usize::MAX).is_ok();
        if redefined || !called.iter().all(|&goal| callable(self.m, goal)) {
            return Ok(false);
        }
        if functor.name() == atom!("findall") {
            goals.push(self.leaf(atom!("system"), atom!("$findall_open"), &[]));
        }
        let mut inner = match called.first() {
            Some(&goal) => self.conjunction(module, goal)?,
            None => vec![self.leaf(module, atom!("="), args)],
        };
        match functor.name() {
            atom!("once") | atom!("ignore") => {
                let failure = (functor.name() == atom!("once")).then_some(Goal::Fail);
                let branches = vec![when(inner, vec![]), otherwise(Vec::from_iter(failure))];
                goals.push(self.alternatives(branches));
                return Ok(true);
            }
            atom!("forall") => {
                let action = self.conjunction(module, args[1])?;
                inner.push(self.negation(action));
            }
            atom!("findall") => {
                inner.push(self.leaf(atom!("system"), atom!("$findall_add"), &args[..1]));
            }
            _ => {}
        }
        goals.push(self.negation(inner));
        if functor.name() == atom!("findall") {
            goals.push(self.leaf(
                atom!("system"),
                atom!("$findall_close"),
                &[args[2], Cell::NIL],
            ));
        }
        Ok(true)
    }

    fn leaf(&mut self, module: Atom, name: Atom, args: &[Cell]) -> Goal {
        self.goals_read += 1;
        for &arg in args {
            self.patterns.count(&self.m.heap, arg, self.goals_read);
        }
        let named = |table: &[(Atom, Comparison)]| {
            let row = table.iter().find(|(other, _)| *other == name);
            row.map(|&(_, comparison)| comparison)
        };
        let inline = match (name, args) {
            (atom!("!") | atom!("$"), []) => Some(Goal::Cut),
            (atom!("fail") | atom!("false"), []) => Some(Goal::Fail),
            (_, &[operand]) => TypeTest::named(name).map(|test| Goal::Type(test, operand)),
            (atom!("="), &[a, b]) => Some(Goal::Unify([a, b])),
            (atom!("is"), &[a, b]) => Some(Goal::Is([a, b])),
            (_, &[a, b]) => named(&Comparison::ARITHMETIC)
                .map(|by| Goal::Compare(by, [a, b]))
                .or_else(|| named(&Comparison::STANDARD_ORDER).map(|by| Goal::Order(by, [a, b]))),
            _ => None,
        };
        inline.unwrap_or_else(|| {
            let functor = Functor::new(name, args.len());
            let (db, options) = (&mut self.m.db, &self.m.options);
            let wanted = options.inlines_constraints();
            let pred = db.entry(module, functor);
            let is_builtin = || {
                db.visible(module, functor)
                    .is_some_and(|id| db[id].is_builtin())
            };
            match (named(&db.constraints), args) {
                (Some(by), &[a, b]) if wanted && is_builtin() => Goal::Constraint(pred, by, [a, b]),
                (_, &[order, a, b]) if name == atom!("compare") => {
                    Goal::Comparing(pred, [order, a, b])
                }
                _ => Goal::Call(pred, args.to_vec()),
            }
        })
    }
}
