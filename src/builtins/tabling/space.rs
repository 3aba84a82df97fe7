//! The tables, and the order in which incomplete ones get their work done.
//!
//! Incomplete tables form a stack, cut into *components* of tables that wait for each other. A call
//! of an incomplete table is suspended as a *consumer*, which merges all components from that
//! table's up. The oldest table of a component, its leader, resumes consumers until none has an
//! unseen answer, and then completes the whole component. This is SLG resolution with local
//! scheduling (Chen and Warren, 1996; Desouter, van Dooren and Schrijvers, 2015).

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pool::Pool;
use crate::engine::Suspension;
use crate::term::{Atom, AtomMarks, Cell, Tag};

/// Takes the place of an answer that a better one has replaced, until its table is complete.
const REPLACED: Cell = Cell::new(Tag::AttVar, 0);

/// Up to this many answers are searched one by one.
const FEW: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    /// At this position of the stack.
    Incomplete(u32),
    Complete,
    /// Its evaluation was cut short.
    Abandoned,
}

struct Table {
    status: Status,
    answers: SmallVec<[Cell; 2]>,
}

struct Incomplete {
    table: usize,
    call: (Atom, Cell),
    /// Made when first needed, as most tables of a memoised function never do.
    details: Option<Box<Details>>,
}

#[derive(Default)]
struct Details {
    /// The position of each answer, by itself or, with modes, by its indexed arguments.
    positions: FxHashMap<Cell, usize>,
    /// The consumers that have seen every answer.
    idle: Vec<Consumer>,
}

pub struct Consumer {
    pub suspension: Rc<Suspension>,
    pub table: usize,
    /// How many of the table's answers it has had.
    pub seen: usize,
}

struct Component {
    leader: usize,
    /// The consumers that have answers to see.
    queue: VecDeque<Consumer>,
}

#[derive(Default)]
pub struct Space {
    pub pool: Pool,
    tables: Vec<Table>,
    by_call: FxHashMap<(Atom, Cell), usize>,
    stack: Vec<Incomplete>,
    components: Vec<Component>,
    /// The positions of the tables being evaluated, with the height of the choice stack at the call.
    running: Vec<(usize, usize)>,
    answer_count: usize,
    /// What the consumers hold, roughly; it is forgotten when the stack is empty.
    consumer_bytes: usize,
}

impl Space {
    pub fn bytes(&self) -> usize {
        self.pool.bytes()
            + size_of_val(&*self.tables)
            + size_of::<((Atom, Cell), usize)>() * self.by_call.capacity()
            + size_of_val(&*self.stack)
            + size_of_val(&*self.components)
            + 2 * size_of::<Cell>() * self.answer_count
            + self.consumer_bytes
    }

    pub fn mark_atoms(&self, marks: &mut AtomMarks) {
        marks.mark(&self.pool.cells);
        self.tables
            .iter()
            .for_each(|table| marks.mark(&table.answers));
        let details = self.stack.iter().filter_map(|entry| entry.details.as_ref());
        let queued = self
            .components
            .iter()
            .flat_map(|component| &component.queue);
        for consumer in details.clone().flat_map(|d| &d.idle).chain(queued) {
            marks.mark(consumer.suspension.cells());
        }
    }

    /// The table of a call, and whether it is new and must be evaluated now.
    pub fn find(&mut self, call: (Atom, Cell), choices: usize) -> (usize, bool) {
        let (new, position) = (self.tables.len(), self.stack.len());
        let table = *self.by_call.entry(call).or_insert(new);
        if table == new {
            self.tables.push(Table {
                status: Status::Incomplete(position as u32),
                answers: SmallVec::new(),
            });
            self.stack.push(Incomplete {
                table,
                call,
                details: None,
            });
            self.components.push(Component {
                leader: position,
                queue: VecDeque::new(),
            });
            self.running.push((position, choices));
        }
        (table, table == new)
    }

    pub fn has(&self, table: usize) -> bool {
        table < self.tables.len()
    }

    /// The position of an incomplete table.
    pub fn position(&self, table: usize) -> Option<usize> {
        match self.tables[table].status {
            Status::Incomplete(position) => Some(position as usize),
            _ => None,
        }
    }

    /// The height of the choice stack when the innermost evaluation began.
    pub fn evaluation_height(&self) -> usize {
        self.running.last().map_or(0, |&(_, choices)| choices)
    }

    pub fn answers(&self, table: usize) -> &[Cell] {
        &self.tables[table].answers
    }

    /// The consumer's next answer.
    pub fn advance(&self, consumer: &mut Consumer) -> Option<Cell> {
        let unseen = self.answers(consumer.table).get(consumer.seen..)?;
        let skipped = unseen.iter().position(|&answer| answer != REPLACED)?;
        consumer.seen += skipped + 1;
        Some(unseen[skipped])
    }

    /// Adds an answer to an incomplete table, unless it has it.
    pub fn add_answer(&mut self, table: usize, answer: Cell) {
        let Some(position) = self.position(table) else {
            return;
        };
        let answers = &self.tables[table].answers;
        let is_new = if answers.len() < FEW {
            !answers.contains(&answer)
        } else {
            let positions = &mut self.stack[position]
                .details
                .get_or_insert_default()
                .positions;
            if positions.is_empty() {
                positions.extend(answers.iter().copied().zip(0..));
            }
            *positions.entry(answer).or_insert(answers.len()) == answers.len()
        };
        if is_new {
            self.append(position, answer);
        }
    }

    /// The answer that an incomplete table with modes has for some indexed arguments.
    pub fn answer_for(&self, table: usize, index: Cell) -> Option<Cell> {
        let details = self.stack[self.position(table)?].details.as_ref()?;
        Some(self.answers(table)[*details.positions.get(&index)?])
    }

    /// Makes `answer` the one for some indexed arguments.
    pub fn replace_answer(&mut self, table: usize, index: Cell, answer: Cell) {
        let Some(position) = self.position(table) else {
            return;
        };
        if self.answer_for(table, index) == Some(answer) {
            return;
        }
        let answers = &mut self.tables[table].answers;
        let details = self.stack[position].details.get_or_insert_default();
        if let Some(old) = details.positions.insert(index, answers.len()) {
            answers[old] = REPLACED;
        }
        self.append(position, answer);
    }

    fn append(&mut self, position: usize, answer: Cell) {
        let entry = &mut self.stack[position];
        self.tables[entry.table].answers.push(answer);
        self.answer_count += 1;
        if let Some(details) = entry.details.as_mut().filter(|d| !d.idle.is_empty()) {
            let above = self.components.partition_point(|c| c.leader <= position);
            self.components[above - 1]
                .queue
                .extend(details.idle.drain(..));
        }
    }

    /// Makes a new consumer wait for the answers of the incomplete table at `position`.
    pub fn suspend(&mut self, position: usize, suspension: Suspension) {
        while let Some(mut upper) = self.components.pop_if(|c| c.leader > position) {
            let lower = &mut self
                .components
                .last_mut()
                .expect("one holds the table")
                .queue;
            if lower.len() < upper.queue.len() {
                std::mem::swap(lower, &mut upper.queue);
            }
            lower.append(&mut upper.queue);
        }
        self.consumer_bytes += suspension.bytes() + size_of::<Consumer>();
        self.put_back(Consumer {
            suspension: Rc::new(suspension),
            table: self.stack[position].table,
            seen: 0,
        });
    }

    /// Queues a consumer, or lets it idle if it has seen all answers.
    pub fn put_back(&mut self, consumer: Consumer) {
        let Some(position) = self.position(consumer.table) else {
            return;
        };
        match self.components.last_mut() {
            Some(top) if consumer.seen < self.tables[consumer.table].answers.len() => {
                top.queue.push_back(consumer);
            }
            _ => self.stack[position]
                .details
                .get_or_insert_default()
                .idle
                .push(consumer),
        }
    }

    /// A consumer with work to do, if `table` leads the newest component.
    pub fn next_consumer(&mut self, table: usize) -> Option<Consumer> {
        let position = self.position(table)?;
        let component = self
            .components
            .last_mut()
            .filter(|c| c.leader == position)?;
        component.queue.pop_front()
    }

    /// Ends the innermost evaluation, completing its component if it is still the leader.
    pub fn finish(&mut self) {
        let Some((position, _)) = self.running.pop() else {
            return;
        };
        if self.components.pop_if(|c| c.leader == position).is_some() {
            for entry in self.stack.drain(position..) {
                let table = &mut self.tables[entry.table];
                table.status = Status::Complete;
                if table.answers.len() > 1 {
                    table.answers.retain(|answer| *answer != REPLACED);
                    table.answers.shrink_to_fit();
                }
            }
            if self.stack.is_empty() {
                self.consumer_bytes = 0;
            }
        }
    }

    /// Forgets the tables whose evaluation began with `choices` choice points or more, and the
    /// newer incomplete ones.
    pub fn abandon(&mut self, choices: usize) {
        let kept = self
            .running
            .partition_point(|&(_, height)| height < choices);
        let Some((position, _)) = self.running.drain(kept..).next() else {
            return;
        };
        self.components
            .retain(|component| component.leader < position);
        for entry in self.stack.drain(position..) {
            self.by_call.remove(&entry.call);
            let table = &mut self.tables[entry.table];
            self.answer_count -= std::mem::take(&mut table.answers).len();
            table.status = Status::Abandoned;
        }
        if self.stack.is_empty() {
            self.consumer_bytes = 0;
        }
    }

    /// Makes later calls compute afresh the complete tables that `chosen` picks by their call.
    pub fn unlink(&mut self, mut chosen: impl FnMut(&mut Pool, (Atom, Cell)) -> bool) {
        self.by_call.retain(|&call, &mut table| {
            self.tables[table].status != Status::Complete || !chosen(&mut self.pool, call)
        });
    }

    pub fn is_evaluating(&self) -> bool {
        !self.stack.is_empty()
    }

    /// Whether no call leads to a table any more.
    pub fn is_unused(&self) -> bool {
        self.by_call.is_empty()
    }
}
