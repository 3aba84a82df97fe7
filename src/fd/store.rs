//! The store: variables, constraints, trailed words, and the logs that undo changes to them.
//!
//! `mark` opens a level and `undo` returns to one. Marks are plain values, undone in stack order;
//! one that is no longer needed is simply forgotten. Whatever was made after a mark (variables,
//! words, constraints) is dropped by undoing to it, so changes to it are not logged.
//!
//! A search step is: `let mark = store.mark()`, prune, `store.propagate()`, and later
//! `store.undo(mark)`, which may be repeated. Marks are taken only when propagation has finished.
//! After a `Fail` the store is in no useful state until the next `undo`.

use super::ceiling::Ceiling;
use super::extent::{Extent, Saved};
use super::primitives::Term;
use super::queue::Queue;
use super::watch::{Boxed, Links, Membership, Slot};
use super::{Domain, Fail, Int, NEG_INF, POS_INF, Pruned};

/// A finite-domain variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(super) u32);

impl Var {
    /// Variables are numbered from 0 in order of creation.
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn from_index(index: usize) -> Var {
        Var(index as u32)
    }
}

/// A 64-bit cell of a propagator's state that backtracking restores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word(pub(super) u32);

impl Word {
    /// The cell `offset` places further on in the same `Store::new_words` block.
    #[inline(always)]
    pub fn at(self, offset: usize) -> Word {
        Word(self.0 + offset as u32)
    }
}

/// A state of the store to return to: the length of everything that grows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    pub(super) extent_log: u32,
    pub(super) word_log: u32,
    pub(super) retired: u32,
    pub(super) fixed: u32,
    pub(super) reported: u32,
    pub(super) words: u32,
    pub(super) vars: u32,
    pub(super) constraints: u32,
    pub(super) range_lists: u32,
}

/// Counts of work done. Backtracking leaves them alone; search keeps `nodes` and `failures`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub nodes: u64,
    pub failures: u64,
    pub propagations: u64,
}

/// Asked now and then, with the store's size in bytes, whether long work must stop.
pub type StopCheck = Box<dyn FnMut(usize) -> bool + Send>;

/// All variables and constraints. Holds nothing of Prolog, and is `Send`.
#[derive(Default)]
pub struct Store {
    pub(super) extents: Vec<Extent>,
    pub(super) links: Vec<Links>,
    pub(super) words: Vec<u64>,
    pub(super) range_lists: Vec<Domain>,
    pub(super) slots: Vec<Slot>,
    pub(super) boxed: Vec<Boxed>,
    pub(super) memberships: Vec<Membership>,
    /// The terms of all sums and the variables of all `all_different`s, in order of posting.
    pub(super) terms: Vec<Term>,
    pub(super) scopes: Vec<Var>,

    /// The newest mark taken or returned to.
    pub(super) level: Mark,
    pub(super) extent_log: Vec<Saved>,
    pub(super) word_log: Vec<(u32, u64)>,
    /// The constraints found entailed, in order.
    pub(super) retired: Vec<u32>,
    /// The variables that pruning has fixed, in order, and how many `take_fixed` has handed out.
    pub(super) fixed: Vec<Var>,
    pub(super) reported: u32,

    pub(super) ceilings: Vec<Ceiling>,
    pub(super) queue: Queue,
    pub(super) stop_check: Option<StopCheck>,
    /// Memory held outside the store's own vectors, by propagators and range lists.
    pub(super) outside_bytes: usize,
    pub statistics: Statistics,
}

impl Store {
    /// A variable that may be any integer.
    pub fn new_var(&mut self) -> Var {
        self.push_var(Extent::interval(NEG_INF, POS_INF))
    }

    /// A variable with the given domain; fails if that is empty.
    pub fn new_var_in(&mut self, domain: &Domain) -> Result<Var, Fail> {
        if domain.is_empty() {
            return Err(Fail);
        }
        let extent = self.extent_for(domain.clone(), None);
        Ok(self.push_var(extent))
    }

    pub fn new_bool(&mut self) -> Var {
        self.push_var(Extent::interval(0, 1))
    }

    /// A new fixed variable, to stand for an integer among a constraint's arguments.
    pub fn constant(&mut self, value: impl Into<Int>) -> Var {
        let extent = self.extent_for(Domain::single(value), None);
        self.push_var(extent)
    }

    pub(super) fn push_var(&mut self, extent: Extent) -> Var {
        self.extents.push(extent);
        self.links.push(Links::default());
        Var::from_index(self.extents.len() - 1)
    }

    pub fn var_count(&self) -> usize {
        self.extents.len()
    }

    /// A block of `count` trailed words, all `initial`; returns the first. A propagator makes its
    /// words before it is posted, never while it runs.
    pub fn new_words(&mut self, count: usize, initial: u64) -> Word {
        let first = Word(self.words.len() as u32);
        self.words.resize(self.words.len() + count, initial);
        first
    }

    /// One trailed signed integer.
    pub fn new_int(&mut self, initial: i64) -> Word {
        self.new_words(1, initial as u64)
    }

    #[inline(always)]
    pub fn word(&self, word: Word) -> u64 {
        self.words[word.0 as usize]
    }

    /// `count` words of one block, from `first` on.
    #[inline(always)]
    pub fn words(&self, first: Word, count: usize) -> &[u64] {
        &self.words[first.0 as usize..][..count]
    }

    /// Every call is logged, so skip those that would change nothing.
    #[inline(always)]
    pub fn set_word(&mut self, word: Word, value: u64) {
        self.write_word(word.0 as usize, value);
    }

    #[inline(always)]
    pub fn int(&self, word: Word) -> i64 {
        self.word(word) as i64
    }

    #[inline(always)]
    pub fn set_int(&mut self, word: Word, value: i64) {
        self.set_word(word, value as u64);
    }

    #[inline(always)]
    pub(super) fn write_word(&mut self, index: usize, value: u64) {
        let old = std::mem::replace(&mut self.words[index], value);
        if index < self.level.words as usize {
            self.word_log.push((index as u32, old));
        }
    }

    /// Stores a range list, in place of `reusable` if given, and returns its index.
    pub(super) fn keep_range_list(&mut self, domain: Domain, reusable: Option<usize>) -> usize {
        self.outside_bytes += range_list_bytes(&domain);
        let Some(index) = reusable else {
            self.range_lists.push(domain);
            return self.range_lists.len() - 1;
        };
        self.outside_bytes -=
            range_list_bytes(&std::mem::replace(&mut self.range_lists[index], domain));
        index
    }

    /// Opens a level.
    #[inline]
    pub fn mark(&mut self) -> Mark {
        self.level = Mark {
            extent_log: self.extent_log.len() as u32,
            word_log: self.word_log.len() as u32,
            retired: self.retired.len() as u32,
            fixed: self.fixed.len() as u32,
            reported: self.reported,
            words: self.words.len() as u32,
            vars: self.extents.len() as u32,
            constraints: self.slots.len() as u32,
            range_lists: self.range_lists.len() as u32,
        };
        self.level
    }

    /// Returns to the state at `mark`, which stays usable; newer marks do not.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        self.clear_queue();
        for saved in self.extent_log[mark.extent_log as usize..].iter().rev() {
            self.extents[saved.var.index()] = saved.extent;
        }
        self.extent_log.truncate(mark.extent_log as usize);
        for &(index, word) in self.word_log[mark.word_log as usize..].iter().rev() {
            self.words[index as usize] = word;
        }
        self.word_log.truncate(mark.word_log as usize);
        for &constraint in &self.retired[mark.retired as usize..] {
            self.slots[constraint as usize].asleep = false;
        }
        self.retired.truncate(mark.retired as usize);
        self.fixed.truncate(mark.fixed as usize);
        self.reported = mark.reported;
        self.words.truncate(mark.words as usize);
        let made = self.slots.len() + self.extents.len() + self.range_lists.len();
        if made != mark.constraints as usize + mark.vars as usize + mark.range_lists as usize {
            self.drop_newer(mark);
        }
        self.level = mark;
    }

    /// Drops the constraints, variables and range lists made after `mark`.
    pub(super) fn drop_newer(&mut self, mark: Mark) {
        self.drop_constraints(mark.constraints as usize);
        self.extents.truncate(mark.vars as usize);
        self.links.truncate(mark.vars as usize);
        self.drop_ceilings();
        for domain in self.range_lists.drain(mark.range_lists as usize..) {
            self.outside_bytes -= range_list_bytes(&domain);
        }
    }

    /// The fixed variables that `take_fixed` has yet to hand out.
    #[inline]
    pub fn unreported_fixed(&self) -> &[Var] {
        &self.fixed[self.reported as usize..]
    }

    /// The next fixed variable that the host has not been told of. Undoing takes the telling back.
    #[inline]
    pub fn take_fixed(&mut self) -> Option<Var> {
        let x = *self.fixed.get(self.reported as usize)?;
        self.reported += 1;
        Some(x)
    }

    pub fn set_stop_check(&mut self, check: StopCheck) {
        self.stop_check = Some(check);
    }

    /// Asks the host whether to stop. `propagate` does so as it goes; a propagator whose single run
    /// can be long calls `store.poll()?`, and `propagate` reports `Halt::Stopped`, not a failure.
    pub fn poll(&mut self) -> Pruned {
        if self.must_stop() {
            Err(self.halt(super::Halt::Stopped))
        } else {
            Ok(())
        }
    }

    /// Whether the host wants long work to stop: an interrupt, a time limit or the memory limit.
    pub fn must_stop(&mut self) -> bool {
        let bytes = self.memory();
        self.stop_check.as_mut().is_some_and(|check| check(bytes))
    }

    /// About how many bytes are in use.
    pub fn memory(&self) -> usize {
        size_of_val(&self.extents[..])
            + size_of_val(&self.links[..])
            + size_of_val(&self.words[..])
            + size_of_val(&self.slots[..])
            + size_of_val(&self.boxed[..])
            // A membership stands for a watch of the same size as well.
            + 2 * size_of_val(&self.memberships[..])
            + size_of_val(&self.terms[..])
            + size_of_val(&self.scopes[..])
            + size_of_val(&self.extent_log[..])
            + size_of_val(&self.word_log[..])
            + size_of_val(&self.retired[..])
            + size_of_val(&self.fixed[..])
            + self.outside_bytes
    }
}

fn range_list_bytes(domain: &Domain) -> usize {
    size_of::<Domain>()
        + size_of_val(domain.ranges())
        + ((domain.min().bits() + domain.max().bits()) / 8) as usize
}
