//! A prepared clause: head patterns and a body of resolved goals.
//!
//! A *pattern* is a cell that stands for a term in terms of the frame's slots; see `pattern`.
//! Control flow runs forwards only: a `Skip` counts operations from the one that follows.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::ops::{Deref, Range};

use super::PredId;
use super::db::Key;
use super::expression::Expression;
use super::liveness::Liveness;
use crate::term::{Atom, BoxKind, Cell, Heap, Tag, TermBuffer};

pub type Slot = u32;
pub type Skip = u32;

/// The `Skip` that means backtracking.
pub const FAIL: Skip = Skip::MAX;

/// Where a clause was read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Source {
    /// A pinned atom.
    pub file: Atom,
    pub line: u32,
}

pub struct Clause {
    /// The patterns of the head's arguments, then what all patterns point at.
    pub cells: Box<[Cell]>,
    /// Empty for a fact.
    pub ops: Box<[Op]>,
    pub rule: Option<Box<Rule>>,
    /// How many of the head's arguments need matching; the rest are plain variables.
    pub matched: u32,
    pub slots: u32,
    /// How many operations at the start of the body are tests without effects.
    pub guards: u32,
    /// A cut follows the guards.
    pub commits: bool,
    /// A bit for each argument from the second on that is not a variable.
    pub selective: u32,
    pub pred: PredId,
    pub source: Option<Source>,
    /// Sorts the clauses of a predicate.
    pub order: i64,
    /// The clause is visible to calls made in the generations `born..died`.
    pub born: u64,
    pub died: std::cell::Cell<u64>,
}

pub struct Rule {
    /// The whole clause as it was given, for `clause/2`.
    pub term: TermBuffer,
    pub liveness: OnceCell<Liveness>,
}

impl Clause {
    pub const ALIVE: u64 = u64::MAX;

    #[inline(always)]
    pub fn is_visible(&self, generation: u64) -> bool {
        self.born <= generation && generation < self.died.get()
    }

    /// The slots that a frame of this rule will still read from `pc` on.
    pub fn live_slots(&self, pc: usize) -> impl Iterator<Item = usize> {
        let rule = self.rule.as_ref().expect("only rules have frames");
        rule.liveness.get_or_init(|| Liveness::of(self)).live_at(pc)
    }

    pub fn is_alive(&self) -> bool {
        self.died.get() == Clause::ALIVE
    }

    pub fn bytes(&self) -> usize {
        let term = self.rule.as_ref().map_or(0, |rule| rule.term.cells().len());
        size_of::<Clause>() + 64 + 8 * (self.cells.len() + term) + size_of_val(&*self.ops)
    }
}

/// A reference to a clause that does not borrow the database, for frames and the solve loop.
///
/// Invariant: the clause outlives the reference. A fact is referred to only while its head is
/// matched, when nothing can erase it. An erased rule goes to the database's graveyard, which only
/// the collector empties, and only of rules that no frame runs; the solve loop holds no other
/// reference across a collection.
#[derive(Clone, Copy)]
pub struct ClauseRef(*const Clause);

impl ClauseRef {
    #[inline(always)]
    pub fn new(clause: &Clause) -> ClauseRef {
        ClauseRef(clause)
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.expose_provenance()
    }

    /// The inverse of [`ClauseRef::address`], for `Stack` alone.
    #[inline(always)]
    pub(super) fn at(address: usize) -> ClauseRef {
        ClauseRef(std::ptr::with_exposed_provenance(address))
    }
}

impl Deref for ClauseRef {
    type Target = Clause;

    #[inline(always)]
    fn deref(&self) -> &Clause {
        debug_assert!(!self.0.is_null() && self.0.is_aligned());
        // SAFETY: by the invariant of the type, the clause is still allocated. Clauses are shared
        // through `Rc` and never borrowed mutably.
        let clause = unsafe { &*self.0 };
        debug_assert!(clause.born <= clause.died.get() && clause.matched <= clause.slots);
        clause
    }
}

/// A run of patterns in a clause's cells.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub start: u32,
    pub len: u32,
}

impl Span {
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

#[repr(u8)]
pub enum Op {
    Call {
        pred: PredId,
        args: Span,
    },
    /// A call that may take over the frame. `in_place`: no argument needs a slot that an earlier
    /// one overwrites.
    LastCall {
        in_place: bool,
        pred: PredId,
        args: Span,
    },
    Exit,
    Fail,
    /// Hands a solution to whoever runs the query. Slot 0 holds the goal.
    Stop,
    /// Builds `left` and matches `right` against it.
    Unify {
        left: Cell,
        right: Cell,
    },
    /// `is/2`.
    Evaluate {
        target: Cell,
        value: Expression,
    },
    /// `compare/3`, with a new variable for the order.
    Order {
        target: Cell,
        sides: [Cell; 2],
    },
    Compare {
        comparison: Comparison,
        otherwise: Skip,
        sides: [Expression; 2],
    },
    Check {
        otherwise: Skip,
        check: Check,
    },
    /// Decides a goal if that is easy; goes on to the general code for it if not.
    Shortcut {
        success: Skip,
        otherwise: Skip,
        shortcut: Shortcut,
    },
    /// Pushes a choice point for `otherwise`, noting in `mark` the height of the stack below it.
    Try {
        mark: Option<Slot>,
        otherwise: Skip,
    },
    Jump(Skip),
    Cut,
    /// Cuts back to a `Try`, keeping its own choice point or not.
    CutTo {
        keep: bool,
        mark: Slot,
    },
    /// Disables the choice point of a `Try` and keeps the newer ones.
    SoftCut {
        mark: Slot,
    },
}

pub enum Check {
    Type(TypeTest, Cell),
    /// In the standard order of terms.
    Order(Comparison, Cell, Cell),
}

pub enum Shortcut {
    /// A constraint whose sides may be integers.
    Compare(Comparison, [Expression; 2]),
    /// An equation between a variable, which may be unbound, and an expression.
    Solve(Cell, Expression),
    /// `=/2` between a slot and another term, or `\=/2` if unifying is not `wanted`.
    Unifies {
        wanted: bool,
        slot: Slot,
        /// A variable or an immediate, or else `VOID`.
        other: Cell,
        key: Key,
    },
}

/// The outcomes of a comparison for which it holds, a bit each.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Comparison {
    Less = 1,
    Equal = 2,
    LessOrEqual = 3,
    Greater = 4,
    NotEqual = 5,
    GreaterOrEqual = 6,
}

impl Comparison {
    pub const ARITHMETIC: [(Atom, Comparison); 6] = [
        (atom!("<"), Comparison::Less),
        (atom!("=:="), Comparison::Equal),
        (atom!("=<"), Comparison::LessOrEqual),
        (atom!(">"), Comparison::Greater),
        (atom!("=\\="), Comparison::NotEqual),
        (atom!(">="), Comparison::GreaterOrEqual),
    ];

    pub const STANDARD_ORDER: [(Atom, Comparison); 6] = [
        (atom!("@<"), Comparison::Less),
        (atom!("=="), Comparison::Equal),
        (atom!("@=<"), Comparison::LessOrEqual),
        (atom!("@>"), Comparison::Greater),
        (atom!("\\=="), Comparison::NotEqual),
        (atom!("@>="), Comparison::GreaterOrEqual),
    ];

    #[inline(always)]
    pub fn holds(self, order: Ordering) -> bool {
        self as u8 >> (order as i8 + 1) & 1 == 1
    }

    /// For numbers, where a NaN is unequal to everything and nothing else.
    pub fn holds_partially(self, order: Option<Ordering>) -> bool {
        order.map_or(self == Comparison::NotEqual, |order| self.holds(order))
    }

    /// The predicate that makes this comparison of numbers.
    pub fn arithmetic_name(self) -> Atom {
        Comparison::ARITHMETIC[self as usize - 1].0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TypeTest {
    Var,
    Nonvar,
    Atom,
    Number,
    Integer,
    Float,
    Atomic,
    Compound,
    Callable,
}

impl TypeTest {
    pub fn named(name: Atom) -> Option<TypeTest> {
        Some(match name {
            atom!("var") => TypeTest::Var,
            atom!("nonvar") => TypeTest::Nonvar,
            atom!("atom") => TypeTest::Atom,
            atom!("number") => TypeTest::Number,
            atom!("integer") => TypeTest::Integer,
            atom!("float") => TypeTest::Float,
            atom!("atomic") => TypeTest::Atomic,
            atom!("compound") => TypeTest::Compound,
            atom!("callable") => TypeTest::Callable,
            _ => return None,
        })
    }

    /// For a dereferenced cell. As in SWI-Prolog, `[]` is atomic but neither an atom nor callable.
    #[inline(always)]
    pub fn holds(self, heap: &Heap, cell: Cell) -> bool {
        match self {
            TypeTest::Var => cell.is_var(),
            TypeTest::Nonvar => !cell.is_var(),
            TypeTest::Atom => cell.tag() == Tag::Atom && cell != Cell::NIL,
            TypeTest::Number => heap.is_number(cell),
            TypeTest::Integer => heap.is_integer(cell),
            TypeTest::Float => heap.box_kind(cell) == Some(BoxKind::Float),
            TypeTest::Atomic => !cell.is_var() && !cell.is_compound(),
            TypeTest::Compound => cell.is_compound(),
            TypeTest::Callable => cell.is_callable() && cell != Cell::NIL,
        }
    }
}
