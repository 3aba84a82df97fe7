//! Taking the rest of a computation off the frame stack, to run it later, any number of times.
//!
//! A suspension holds no choice points. When it runs again, a cut in it reaches back only to
//! where it was resumed, and a `catch/3` that was running in it no longer catches.

use super::choice::Alternative;
use super::code::{ClauseRef, Op};
use super::frames::Continuation;
use super::{Error, Machine, PredId, Result, SavedTerm};
use crate::term::Cell;

pub struct Suspension {
    /// Innermost first.
    frames: Vec<Frame>,
    /// The luggage and the live slots of each frame, as the arguments of one term.
    terms: SavedTerm,
}

struct Frame {
    pred: PredId,
    order: i64,
    pc: usize,
    /// How many of the terms are its own.
    live: usize,
}

impl Machine {
    /// What is to follow the running built-in, up to the end of the nearest running clause of
    /// `delimiter`, with `luggage`. `None` if this query is running no such clause.
    pub fn suspend(&mut self, delimiter: PredId, luggage: Cell) -> Result<Option<Suspension>> {
        let (mut frames, mut terms) = (Vec::new(), vec![luggage]);
        for at in self.stack.chain(self.next) {
            let clause = self.stack.clause(at.frame());
            let known = terms.len();
            terms.extend(
                clause
                    .live_slots(at.pc())
                    .map(|slot| self.stack.slot(at.frame(), slot)),
            );
            frames.push(Frame {
                pred: clause.pred,
                order: clause.order,
                pc: at.pc(),
                live: terms.len() - known,
            });
            if clause.pred == delimiter {
                break;
            }
        }
        if frames.last().is_none_or(|frame| frame.pred != delimiter) {
            return Ok(None);
        }
        let terms = self.heap.compound(atom!("slots"), &terms);
        let terms = self.save(terms)?;
        Ok(Some(Suspension { frames, terms }))
    }
}

impl Suspension {
    pub fn cells(&self) -> &[Cell] {
        self.terms.cells()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Suspension>() + size_of_val(&*self.frames) + size_of_val(self.cells())
    }

    /// A copy of its terms on the heap, for [`Suspension::resume`].
    pub fn load(&self, m: &mut Machine) -> Cell {
        m.restore(&self.terms)
    }

    /// Makes the running built-in go on with the suspended computation once it succeeds, and
    /// returns the luggage. Any choice point of the built-in must be pushed first.
    pub fn resume(&self, m: &mut Machine, terms: Cell) -> Result<Cell> {
        let terms = m.heap.compound_at(terms);
        let mut end = terms.arity();
        for saved in self.frames.iter().rev() {
            let Some(clause) = m.db[saved.pred]
                .clauses
                .find(saved.order)
                .map(ClauseRef::new)
            else {
                let indicator = m.indicator_of(saved.pred);
                return Err(Error::existence(atom!("clause"), indicator)
                    .because("it was erased while it waited for the answers of a table"));
            };
            let barrier = m.choice_count();
            // A condition that is under way cuts back to its own choice point, so it needs one.
            let marks = clause.ops[..saved.pc].iter().filter_map(|op| match *op {
                Op::Try { mark, .. } => mark,
                _ => None,
            });
            for _ in marks.clone() {
                m.push_choice(m.choice_here(m.active.frame, 0, Alternative::Disabled));
            }
            let frame = m.stack.end(m.next.frame()).max(m.choices.protected);
            m.stack.open(frame, clause.slots as usize, m.next);
            m.stack.commit(frame, clause, barrier);
            end -= saved.live;
            for (slot, at) in clause.live_slots(saved.pc).zip(end..) {
                m.stack.set_slot(frame, slot, m.heap.arg(terms, at));
            }
            for (slot, height) in marks.map(|mark| mark as usize).zip(barrier..) {
                m.stack.set_slot(frame, slot, Cell::count(height));
            }
            m.next = Continuation::new(frame, saved.pc);
        }
        Ok(m.heap.arg(terms, 0))
    }
}
