//! Keys: summaries of arguments, such that terms with different keys cannot unify.

use std::hash::Hasher;

use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};

use crate::engine::liveness::ones;
use crate::engine::pattern;
use crate::term::{Cell, Heap, Tag};

/// The principal functor of a term, or the term itself if it is atomic.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Key(u64);

impl Key {
    /// The key of a variable.
    pub const ANY: Key = Key(0);
    const LIST: Key = Key(Tag::List as u64);

    #[inline(always)]
    pub fn admits(self, other: Key) -> bool {
        self == other || self == Key::ANY || other == Key::ANY
    }

    fn bound(self) -> Option<u64> {
        (self != Key::ANY).then_some(self.0)
    }

    /// `Header` for a structure, and `Ref` for any variable.
    #[inline(always)]
    pub fn tag(self) -> Tag {
        Cell::from_bits(self.0).tag()
    }

    #[inline(never)]
    fn of_box(cells: &[Cell]) -> Key {
        let mut hasher = FxHasher::default();
        cells.iter().for_each(|cell| hasher.write_u64(cell.bits()));
        Key(hasher.finish() << 3 | Tag::Boxed as u64)
    }
}

/// For a dereferenced term.
#[inline(always)]
pub fn key_of_term(heap: &Heap, term: Cell) -> Key {
    if term.is_compound() {
        if term.tag() == Tag::List {
            Key::LIST
        } else {
            Key(heap.get(term.index()).bits())
        }
    } else if term.is_immediate() {
        Key(term.bits())
    } else if term.is_var() {
        Key::ANY
    } else {
        Key::of_box(heap.box_cells(term))
    }
}

#[inline(always)]
pub fn key_of_pattern(cells: &[Cell], pattern: Cell) -> Key {
    match pattern.tag() {
        Tag::Int | Tag::Atom => Key(pattern.bits()),
        Tag::List => Key::LIST,
        Tag::Struct => Key(cells[pattern.index()].bits()),
        Tag::Boxed => Key::of_box(pattern::box_cells(cells, pattern)),
        Tag::Ref | Tag::AttVar | Tag::Header => Key::ANY,
    }
}

/// Terms on the heap and patterns in a clause, which hash alike.
pub trait Terms: Copy {
    /// The key of a subterm, and its arguments.
    fn open(&self, cell: Cell) -> (Key, &[Cell]);
}

impl Terms for &Heap {
    #[inline]
    fn open(&self, cell: Cell) -> (Key, &[Cell]) {
        let cell = self.deref(cell);
        let args = self
            .as_compound(cell)
            .map(|c| self.slice(c.first, c.arity()));
        (key_of_term(self, cell), args.unwrap_or_default())
    }
}

impl Terms for &[Cell] {
    #[inline]
    fn open(&self, cell: Cell) -> (Key, &[Cell]) {
        let args = cell.is_compound().then(|| pattern::parts(self, cell).1);
        (key_of_pattern(self, cell), args.unwrap_or_default())
    }
}

/// Which arguments an index hashes, a bit each, and which of those it looks inside.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub args: u32,
    pub deep: u32,
    /// Of the one argument in `args`, the arguments to hash as well.
    pub inner: u32,
}

/// How many subterms of an argument a deep hash covers.
const DEEP_SUBTERMS: usize = 64;

impl Shape {
    /// `None` if the hashed part holds a variable.
    pub fn hash(self, terms: impl Terms, args: &[Cell]) -> Option<u64> {
        let mut hasher = FxHasher::default();
        for at in ones(self.args.into()) {
            let mut stack: SmallVec<[Cell; 16]> = smallvec![args[at]];
            let parts = terms.open(args[at]).1;
            for &part in ones(self.inner.into()).map_while(|at| parts.get(at)) {
                hasher.write_u64(terms.open(part).0.bound()?);
            }
            let budget = if self.deep >> at & 1 == 1 {
                DEEP_SUBTERMS
            } else {
                1
            };
            for left in (0..budget).rev() {
                let Some(cell) = stack.pop() else { break };
                let (key, inner) = terms.open(cell);
                hasher.write_u64(key.bound()?);
                stack.extend(inner.iter().take(left).rev().copied());
            }
        }
        Some(hasher.finish())
    }
}
