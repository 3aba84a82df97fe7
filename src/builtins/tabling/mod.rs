//! The primitives under `lib/system/tabling.pl`, which holds the control of tabled evaluation.
//!
//! Prolog names a table by its number in the current [`Space`]. Abolishing all tables swaps that
//! for an empty one, which happens only between evaluations; a call that is still enumerating
//! answers keeps the old one alive.

mod pool;
mod space;

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use crate::engine::{Builtin, Error, Machine, Outcome, Result, State};
use crate::term::{Atom, AtomMarks, Cell, Functor};
use space::{Consumer, Space};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("abolish_all_tables", 0, abolish_all, "Forgets the answers of all tabled predicates."),
    ("abolish_table_subgoals", 1, abolish_subgoals, "Forgets the answers of the tabled calls that unify with a goal."),
    ("$wrap_predicate", 3, wrap_predicate, ""),
    ("$table_find", 4, find, ""),
    ("$table_add", 2, add, ""),
    ("$table_lookup", 3, lookup, ""),
    ("$table_replace", 3, replace, ""),
    ("$table_resume", 1, resume, ""),
    ("$table_finish", 0, finish, ""),
    ("$table_answer", 2, answer, ""),
];

/// The clause of `lib/system/tabling.pl` that runs a tabled predicate and stores its answers.
const PRODUCER: (Atom, Functor) = (atom!("$tabling"), Functor::new(atom!("produce"), 4));

type Shared = Rc<RefCell<Space>>;

#[derive(Default)]
struct Tables {
    current: Shared,
    abolished: Vec<Weak<RefCell<Space>>>,
    /// The size of `current` when it was last free to be asked.
    bytes: std::cell::Cell<usize>,
}

impl Tables {
    fn clear(&mut self) {
        self.abolished.retain(|space| space.strong_count() > 0);
        self.abolished
            .push(Rc::downgrade(&std::mem::take(&mut self.current)));
    }

    fn clear_if_unused(&mut self) {
        if self.current.borrow().is_unused() {
            self.clear();
        }
    }
}

impl State for Tables {
    fn mark_atoms(&self, marks: &mut AtomMarks) {
        let abolished = self.abolished.iter().filter_map(Weak::upgrade);
        for space in abolished.chain([self.current.clone()]) {
            space.borrow().mark_atoms(marks);
        }
    }

    fn bytes(&self) -> usize {
        if let Ok(space) = self.current.try_borrow() {
            self.bytes.set(space.bytes());
        }
        self.bytes.get()
    }

    fn recover(&mut self, choices: usize) {
        let was_evaluating = self.current.borrow().is_evaluating();
        self.current.borrow_mut().abandon(choices);
        if was_evaluating {
            self.clear_if_unused();
        }
    }
}

pub fn bytes(m: &mut Machine) -> usize {
    m.state::<Tables>().bytes()
}

fn space(m: &mut Machine) -> Shared {
    m.state::<Tables>().current.clone()
}

fn table(m: &mut Machine, number: Cell) -> Result<(Shared, usize)> {
    let (space, table) = (space(m), m.heap.expect_count(number)?);
    let exists = space.borrow().has(table);
    let found = exists.then_some((space, table));
    found.ok_or_else(|| Error::existence(atom!("table"), number))
}

fn abolish_all(m: &mut Machine, _: &[Cell]) -> Outcome {
    let tables = m.state::<Tables>();
    let is_evaluating = tables.current.borrow().is_evaluating();
    match is_evaluating {
        true => tables.current.borrow_mut().unlink(|_, _| true),
        false => tables.clear(),
    }
    Ok(true)
}

fn abolish_subgoals(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, goal) = m.heap.strip_module(args[0], m.context_module());
    let functor = m.heap.expect_callable(goal)?.functor;
    let owner = m.db.visible(module, functor).map(|pred| m.db[pred].module);
    space(m).borrow_mut().unlink(|pool, (module, call)| {
        Some(module) == owner && pool.functor(call) == functor && {
            let top = m.heap.top();
            let call = pool.load(&mut m.heap, call);
            let unifies = m.can_unify(call, goal);
            m.heap.truncate(top);
            unifies
        }
    });
    m.state::<Tables>().clear_if_unused();
    Ok(true)
}

/// `'$wrap_predicate'(+Module:Name/Arity, +Module:Wrapper, +Replace)`: calls of the predicate go to
/// `Wrapper/1`, unless it has a wrapper already and `Replace` is false.
fn wrap_predicate(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, functor) = m.heap.expect_indicator(args[0], m.context_module())?;
    let (home, name) = m.heap.strip_module(args[1], m.context_module());
    let wrapper = m.db.entry(home, Functor::new(m.heap.expect_atom(name)?, 1));
    let pred = m.define(module, functor)?;
    if m.heap.expect_bool(args[2])? || m.db[pred].wrapper().is_none() {
        m.db.wrap(pred, Some(wrapper));
    }
    Ok(true)
}

/// `'$table_find'(+Module:Goal, -Table, -Answer, -IsNew)`. `Answer` holds the goal's variables: it
/// is `[]` if there are none, and the variable itself if there is one.
fn find(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, goal) = m.heap.strip_module(args[0], m.context_module());
    m.heap.expect_callable(goal)?;
    let space = space(m);
    let space = &mut *space.borrow_mut();
    let call = space.pool.add(m, goal)?;
    let (table, is_new) = space.find((module, call), m.choice_count());
    let vars = &space.pool.variables;
    let answer = match vars.len() {
        0 => Cell::NIL,
        1 => vars[0],
        count => {
            let (answer, first) = m.heap.allocate_compound(Functor::new(atom!("ret"), count));
            (first..)
                .zip(vars)
                .for_each(|(at, &var)| m.heap.set(at, var));
            answer
        }
    };
    Ok(m.unify(args[1], Cell::count(table))
        && m.unify(args[2], answer)
        && m.unify(args[3], Cell::boolean(is_new)))
}

/// `'$table_add'(+Table, +Answer)`.
fn add(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (space, table) = table(m, args[0])?;
    let space = &mut *space.borrow_mut();
    let answer = space.pool.add(m, args[1])?;
    space.add_answer(table, answer);
    Ok(true)
}

/// `'$table_lookup'(+Table, +Index, -Answer)`, for a table with modes.
fn lookup(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (space, table) = table(m, args[0])?;
    let space = &mut *space.borrow_mut();
    let index = space.pool.add(m, args[1])?;
    let answer = space.answer_for(table, index);
    Ok(answer.is_some_and(|answer| unify_answer(m, space, args[2], answer)))
}

/// `'$table_replace'(+Table, +Index, +Answer)`, for a table with modes.
fn replace(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (space, table) = table(m, args[0])?;
    let space = &mut *space.borrow_mut();
    let (index, answer) = (space.pool.add(m, args[1])?, space.pool.add(m, args[2])?);
    space.replace_answer(table, index, answer);
    Ok(true)
}

fn unify_answer(m: &mut Machine, space: &mut Space, target: Cell, answer: Cell) -> bool {
    let answer = space.pool.load(&mut m.heap, answer);
    m.unify(target, answer)
}

/// `'$table_resume'(+Table)` runs each consumer on each answer that it has not seen, as long as
/// the table is a leader. It never returns, because consumers end in failure.
fn resume(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (space, table) = table(m, args[0])?;
    let next = space.borrow_mut().next_consumer(table);
    match next {
        Some(consumer) => {
            // The consumer is off its queue, where the collector would have found its atoms.
            let terms = consumer.suspension.load(m);
            feed(m, &[args[0], terms], consumer)
        }
        None => Ok(false),
    }
}

/// Given the leader and the consumer's terms on the heap, runs it on its next answer.
fn feed(m: &mut Machine, args: &[Cell], mut consumer: Consumer) -> Outcome {
    let space = space(m);
    let space = &mut *space.borrow_mut();
    let Some(answer) = space.advance(&mut consumer) else {
        consumer.seen = space.answers(consumer.table).len();
        space.put_back(consumer);
        m.retry(resume, &args[..1]);
        return Ok(false);
    };
    let suspension = consumer.suspension.clone();
    if m.has_pending() {
        // Its constraints are yet to be posted, so backtracking to here would lose them.
        space.put_back(consumer);
        m.retry(resume, &args[..1]);
    } else {
        m.retry_with(args, |m, args| feed(m, args, consumer));
    }
    let target = suspension.resume(m, args[1])?;
    Ok(unify_answer(m, space, target, answer))
}

fn finish(m: &mut Machine, _: &[Cell]) -> Outcome {
    space(m).borrow_mut().finish();
    Ok(true)
}

/// `'$table_answer'(+Table, ?Answer)` enumerates a complete table. On an incomplete one it fails,
/// and what was to follow runs later, for each answer.
fn answer(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (space, table) = table(m, args[0])?;
    let position = space.borrow().position(table);
    let Some(position) = position else {
        return each_answer(m, args[1], space, table, 0);
    };
    let producer = m.db.entry(PRODUCER.0, PRODUCER.1);
    let height = space.borrow().evaluation_height();
    let suspension = match super::findall::has_bag_above(m, height) {
        true => None,
        false => m.suspend(producer, args[1])?,
    };
    let suspension = suspension.ok_or_else(|| {
        Error::permission(atom!("collect"), atom!("incomplete_table"), args[0])
            .because("a tabled call depends on itself through findall/3, tnot/1 or the like")
    })?;
    space.borrow_mut().suspend(position, suspension);
    Ok(false)
}

fn each_answer(m: &mut Machine, target: Cell, space: Shared, table: usize, at: usize) -> Outcome {
    let borrowed = &mut *space.borrow_mut();
    let [answer, ref more @ ..] = borrowed.answers(table)[at..] else {
        return Ok(false);
    };
    if !more.is_empty() {
        let space = space.clone();
        m.retry_with(&[target], move |m, args| {
            each_answer(m, args[0], space, table, at + 1)
        });
    }
    Ok(unify_answer(m, borrowed, target, answer))
}
