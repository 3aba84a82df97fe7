//! The tagged 64-bit word that every term is made of.
//!
//! The low three bits are the [`Tag`]. An integer that fits in 61 bits is always an `Int` cell and
//! a `'[|]'/2` term is always a `List` cell, so equal values have equal representations.

use super::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Tag {
    /// Refers to another heap cell; an unbound variable refers to itself.
    Ref,
    /// As `Ref`, for a variable followed by its attribute list and its solver id.
    AttVar,
    Int,
    Atom,
    /// Points at a functor header and the arguments after it.
    Struct,
    /// Points at a head and a tail.
    List,
    /// Points at a box header and the raw words of a float, big integer or string.
    Boxed,
    /// The first cell of a structure or box; never a term itself.
    Header,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum BoxKind {
    Float,
    String,
    PositiveBig,
    NegativeBig,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Cell(u64);

const BOX_BIT: u64 = 8;

/// Set in the header of a string that is all ASCII.
pub(super) const ASCII_BIT: u64 = 64;

impl Cell {
    pub const NIL: Cell = Cell::atom(atom!("[]"));
    pub const MAX_SMALL: i64 = (1 << 60) - 1;
    pub const MIN_SMALL: i64 = -(1 << 60);

    #[inline(always)]
    pub const fn new(tag: Tag, index: usize) -> Cell {
        Cell((index as u64) << 3 | tag as u64)
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Cell {
        Cell::new(Tag::Atom, atom.0 as usize)
    }

    /// An integer known to fit in 61 bits; `Heap::int` takes any.
    #[inline(always)]
    pub const fn small(value: i64) -> Cell {
        debug_assert!(Cell::MIN_SMALL <= value && value <= Cell::MAX_SMALL);
        Cell((value << 3) as u64 | Tag::Int as u64)
    }

    #[inline(always)]
    pub fn try_small(value: i64) -> Option<Cell> {
        ((value << 3) >> 3 == value).then(|| Cell::small(value))
    }

    /// A count or an index as an integer.
    #[inline(always)]
    pub const fn count(value: usize) -> Cell {
        Cell::small(value as i64)
    }

    pub const fn boolean(value: bool) -> Cell {
        Cell::atom(if value { atom!("true") } else { atom!("false") })
    }

    pub const fn box_header(kind: BoxKind, bytes: usize) -> Cell {
        Cell((bytes as u64) << 8 | (kind as u64) << 4 | BOX_BIT | Tag::Header as u64)
    }

    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Cell {
        Cell(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Ref,
            1 => Tag::AttVar,
            2 => Tag::Int,
            3 => Tag::Atom,
            4 => Tag::Struct,
            5 => Tag::List,
            6 => Tag::Boxed,
            _ => Tag::Header,
        }
    }

    /// The heap index of a variable or pointer.
    #[inline(always)]
    pub const fn index(self) -> usize {
        (self.0 >> 3) as usize
    }

    /// Whether a dereferenced cell is an unbound variable, with or without attributes.
    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.0 & 6 == 0
    }

    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        self.0 & 6 == 4
    }

    /// Whether the cell is a whole term: a small integer or an atom.
    #[inline(always)]
    pub const fn is_immediate(self) -> bool {
        self.0 & 6 == 2
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        !self.is_immediate() && self.0 & 7 != Tag::Header as u64
    }

    pub const fn is_callable(self) -> bool {
        self.is_compound() || matches!(self.tag(), Tag::Atom)
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        (self.tag() == Tag::Int).then_some(self.small_value())
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        (self.tag() == Tag::Atom).then_some(self.atom_value())
    }

    #[inline(always)]
    pub const fn small_value(self) -> i64 {
        self.0 as i64 >> 3
    }

    #[inline(always)]
    pub const fn atom_value(self) -> Atom {
        Atom((self.0 >> 3) as u32)
    }

    #[inline(always)]
    pub const fn functor_value(self) -> Functor {
        Functor(self.0)
    }

    #[inline(always)]
    pub const fn is_box_header(self) -> bool {
        self.0 & 15 == BOX_BIT | Tag::Header as u64
    }

    pub const fn box_kind(self) -> BoxKind {
        match self.0 >> 4 & 3 {
            0 => BoxKind::Float,
            1 => BoxKind::String,
            2 => BoxKind::PositiveBig,
            _ => BoxKind::NegativeBig,
        }
    }

    pub const fn box_bytes(self) -> usize {
        (self.0 >> 8) as usize
    }

    /// How many raw words follow this box header.
    pub const fn box_words(self) -> usize {
        self.box_bytes().div_ceil(8)
    }

    /// The same pointer after its target has moved up by `distance` cells.
    #[inline(always)]
    pub const fn shifted(self, distance: usize) -> Cell {
        Cell(self.0 + ((distance as u64) << 3))
    }
}

impl From<Atom> for Cell {
    #[inline(always)]
    fn from(atom: Atom) -> Cell {
        Cell::atom(atom)
    }
}

/// A name and an arity, in the form of a structure's header cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Functor(u64);

impl Functor {
    pub const MAX_ARITY: usize = (1 << 28) - 1;
    pub const CONS: Functor = Functor::new(atom!("[|]"), 2);

    #[inline(always)]
    pub const fn new(name: Atom, arity: usize) -> Functor {
        debug_assert!(arity <= Functor::MAX_ARITY);
        Functor((name.0 as u64) << 32 | (arity as u64) << 4 | Tag::Header as u64)
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0 as u32 >> 4) as usize
    }

    /// Name and arity, to match against patterns such as `(atom!(","), 2)`.
    #[inline(always)]
    pub const fn parts(self) -> (Atom, usize) {
        (self.name(), self.arity())
    }

    #[inline(always)]
    pub const fn header(self) -> Cell {
        Cell(self.0)
    }
}
