//! The frame stack.
//!
//! A frame is a header and a row of slots: the arguments of the call, then the clause's other
//! variables. Variables live on the heap, so nothing points into a frame. A slot is written once
//! on each path through a clause and is never trailed; it may hold a stale cell wherever the code
//! will not read it, which is why the collector asks `liveness` first.

use super::PredId;
use super::code::ClauseRef;
use crate::term::Cell;

const CONTINUATION: usize = 0;
const CLAUSE: usize = 1;
const CUT_BARRIER: usize = 2;
pub const HEADER: usize = 3;

/// The most arguments that a compiled call passes; a goal with more is built and given to `call/1`.
pub const MAX_CALL_ARITY: usize = 64;

/// Room kept above every frame, so that a call need not check for it.
pub const SLACK: usize = HEADER + MAX_CALL_ARITY;

/// A frame and the position of the next operation of its clause.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Continuation(u64);

impl Continuation {
    /// Ends the chain of a query's frames. Frame 0 never runs a clause.
    pub const NONE: Continuation = Continuation(0);

    #[inline(always)]
    pub fn new(frame: usize, pc: usize) -> Continuation {
        Continuation((frame as u64) << 32 | pc as u64)
    }

    #[inline(always)]
    pub fn frame(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn pc(self) -> usize {
        self.0 as u32 as usize
    }
}

impl From<Continuation> for Cell {
    #[inline(always)]
    fn from(continuation: Continuation) -> Cell {
        Cell::from_bits(continuation.0)
    }
}

/// A frame that holds arguments and a continuation, but runs no clause.
#[derive(Clone, Copy, Default, Debug)]
pub struct Activation {
    pub frame: usize,
    pub arity: usize,
    pub pred: PredId,
}

impl Activation {
    /// The most arguments that a built-in may have, or leave for its retry.
    pub const MAX_ARITY: usize = 10;

    pub fn end(self) -> usize {
        self.frame + HEADER + self.arity
    }
}

pub struct Stack(Vec<Cell>);

impl Default for Stack {
    fn default() -> Stack {
        Stack(vec![Cell::from_bits(0); 1024])
    }
}

impl Stack {
    /// Makes room for a frame of `slots` slots.
    #[inline(always)]
    pub fn make_room(&mut self, frame: usize, slots: usize) {
        if frame + HEADER + slots + SLACK > self.0.len() {
            self.grow(frame + HEADER + slots + SLACK);
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn as_mut_ptr(&mut self) -> *mut Cell {
        self.0.as_mut_ptr()
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        let len = len + 4096;
        if len > self.0.capacity() {
            self.0.reserve_exact(len + len / 2 - self.0.len());
        }
        self.0.resize(len, Cell::NIL);
    }

    /// Gives memory far above `top` back to the system.
    pub fn release_beyond(&mut self, top: usize) {
        let keep = top + (1 << 18);
        if self.0.len() > 2 * keep {
            self.0.truncate(keep);
            self.0.shrink_to_fit();
        }
    }

    #[inline(always)]
    pub fn slot(&self, frame: usize, slot: usize) -> Cell {
        self.0[frame + HEADER + slot]
    }

    #[inline(always)]
    pub fn set_slot(&mut self, frame: usize, slot: usize, cell: Cell) {
        self.0[frame + HEADER + slot] = cell;
    }

    #[inline(always)]
    pub fn slots(&self, frame: usize, len: usize) -> &[Cell] {
        &self.0[frame + HEADER..frame + HEADER + len]
    }

    #[inline(always)]
    pub fn slots_mut(&mut self, frame: usize, len: usize) -> &mut [Cell] {
        &mut self.0[frame + HEADER..frame + HEADER + len]
    }

    /// Starts a frame with room for `arity` arguments.
    #[inline(always)]
    pub fn open(&mut self, frame: usize, arity: usize, then: Continuation) {
        self.make_room(frame, arity);
        self.0[frame + CONTINUATION] = then.into();
    }

    /// Gives a frame its clause, and the height that a cut takes the choice stack back to.
    #[inline(always)]
    pub fn commit(&mut self, frame: usize, clause: ClauseRef, cut_barrier: usize) {
        let header = &mut self.0[frame..frame + HEADER];
        header[CUT_BARRIER] = Cell::from_bits(cut_barrier as u64);
        header[CLAUSE] = Cell::from_bits(clause.address() as u64);
    }

    #[inline(always)]
    pub fn continuation(&self, frame: usize) -> Continuation {
        Continuation(self.0[frame + CONTINUATION].bits())
    }

    /// The clause of a frame that was committed.
    #[inline(always)]
    pub fn clause(&self, frame: usize) -> ClauseRef {
        ClauseRef::at(self.0[frame + CLAUSE].bits() as usize)
    }

    #[inline(always)]
    pub fn cut_barrier(&self, frame: usize) -> usize {
        self.0[frame + CUT_BARRIER].bits() as usize
    }

    /// Just past the slots of a frame that was committed.
    #[inline(always)]
    pub fn end(&self, frame: usize) -> usize {
        frame + HEADER + self.clause(frame).slots as usize
    }

    /// The continuation `from`, and each one that follows it.
    pub fn chain(&self, from: Continuation) -> impl Iterator<Item = Continuation> {
        std::iter::successors(Some(from), |at| Some(self.continuation(at.frame())))
            .take_while(|at| *at != Continuation::NONE)
    }
}
