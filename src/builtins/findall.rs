//! The bags that `findall/3` fills. The compiler and `lib/system/control.pl` supply the loop.
//!
//! Open bags form a stack. Each holds its answers as one list, off the heap, ready to be moved back.

use crate::engine::{Builtin, Error, Machine, Outcome, State};
use crate::term::{AtomMarks, Attributes, Cell, Tag, TermBuffer};

pub const BUILTINS: &[Builtin] = &[
    ("$findall_open", 0, open, ""),
    ("$findall_add", 1, add, ""),
    ("$findall_close", 2, close, ""),
];

struct Bag {
    answers: TermBuffer,
    /// The cell that ends the list so far.
    tail: usize,
    /// The cells of the answers that are stored with their constraints, as `Answer-Goals`.
    constrained: Vec<usize>,
    /// The height of the choice stack when the bag was opened.
    choices: usize,
}

#[derive(Default)]
struct Bags {
    open: Vec<Bag>,
    cells: usize,
}

impl Bags {
    fn pop(&mut self) -> Option<Bag> {
        let bag = self.open.pop()?;
        self.cells -= bag.answers.cells().len();
        Some(bag)
    }
}

impl State for Bags {
    fn mark_atoms(&self, marks: &mut AtomMarks) {
        self.open
            .iter()
            .for_each(|bag| marks.mark(bag.answers.cells()));
    }

    fn bytes(&self) -> usize {
        8 * self.cells + size_of_val(&*self.open)
    }

    fn recover(&mut self, choices: usize) {
        // The goal of a bag that is still being filled runs above a choice point of its own.
        while self.open.last().is_some_and(|bag| bag.choices >= choices) {
            self.pop();
        }
    }
}

/// Whether a bag that is being filled was opened with more than `choices` choice points.
pub fn has_bag_above(m: &mut Machine, choices: usize) -> bool {
    let newest = m.state::<Bags>().open.last();
    newest.is_some_and(|bag| bag.choices > choices)
}

fn no_bag() -> Error {
    Error::existence(atom!("findall_bag"), Cell::NIL)
}

fn open(m: &mut Machine, _: &[Cell]) -> Outcome {
    let mut answers = TermBuffer::default();
    let bag = Bag {
        tail: answers.reserve(1),
        answers,
        constrained: Vec::new(),
        choices: m.choice_count(),
    };
    let bags = m.state::<Bags>();
    bags.cells += 1;
    bags.open.push(bag);
    Ok(true)
}

/// Stores an answer and fails, to get the next.
fn add(m: &mut Machine, args: &[Cell]) -> Outcome {
    if append(m, args[0], false)? {
        let pair = m.with_constraint_goals(args[0])?;
        append(m, pair, true)?;
    }
    Ok(false)
}

/// True, and nothing is stored, if the answer has constraints that it does not come with.
fn append(m: &mut Machine, answer: Cell, with_goals: bool) -> Outcome {
    let bags = m.states.get::<Bags>();
    let bag = bags.open.last_mut().ok_or_else(no_bag)?;
    let at = bag.answers.reserve(2);
    if bag
        .answers
        .copy_into(at, &mut m.heap, answer, Attributes::Keep)
        && !with_goals
    {
        bag.answers.truncate(at);
        return Ok(true);
    }
    bag.answers.set(bag.tail, Cell::new(Tag::List, at));
    bag.tail = at + 1;
    bag.constrained.extend(with_goals.then_some(at));
    let added = bag.answers.cells().len() - at;
    bags.cells += added;
    if added > 1 << 10 {
        m.poll_soon();
    }
    Ok(false)
}

/// `'$findall_close'(List, Tail)`.
fn close(m: &mut Machine, args: &[Cell]) -> Outcome {
    let bag = m.state::<Bags>().pop().ok_or_else(no_bag)?;
    let base = bag.answers.load_cells(&mut m.heap);
    m.heap.set(base + bag.tail, args[1]);
    m.note_attributed_in(m.heap.get(base));
    for at in bag.constrained {
        let answer = m.post_constraint_goals(m.heap.get(base + at));
        m.heap.set(base + at, answer);
    }
    Ok(m.unify(args[0], m.heap.get(base)))
}
