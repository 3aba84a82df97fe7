//! The heap: making terms and taking them apart.
//!
//! A [`Cell`] held in Rust stays valid until backtracking or a collection. Neither happens while
//! a built-in runs, unless it runs a goal itself. Methods that inspect a term dereference it
//! first, and those that hand out a subterm hand it out dereferenced.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::cell::ASCII_BIT;
use super::{Atom, AtomTable, BoxKind, Cell, Functor, Number, Tag};

/// The heap grows by touching this many cells at a time, so resident memory follows use.
const GROWTH: usize = 1 << 12;

/// Invariant: an index comes from a valid cell or from `allocate`, so it is below the highest top
/// since the last collection, and `cells` is at least that long. Single cells are read and written
/// unchecked on that ground; `docs/architecture.md` has the gain.
#[derive(Default)]
pub struct Heap {
    cells: Vec<Cell>,
    top: usize,
    pub atoms: AtomTable,
}

/// A dereferenced term, ready to be matched on.
#[derive(Clone, Debug)]
pub enum Term<'h> {
    Var(Cell),
    Atom(Atom),
    Number(Number),
    String(&'h str),
    Compound(Compound),
}

/// A structure or a list cell.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Compound {
    pub functor: Functor,
    /// The heap index of the first argument.
    pub first: usize,
}

impl Compound {
    #[inline(always)]
    pub fn name(self) -> Atom {
        self.functor.name()
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        self.functor.arity()
    }
}

/// Raw access.
impl Heap {
    #[inline(always)]
    pub fn top(&self) -> usize {
        self.top
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Cell {
        debug_assert!(index < self.cells.len());
        // SAFETY: see the type's invariant.
        unsafe { *self.cells.get_unchecked(index) }
    }

    /// Writes a cell without trailing it.
    #[inline(always)]
    pub fn set(&mut self, index: usize, cell: Cell) {
        debug_assert!(index < self.cells.len());
        // SAFETY: see the type's invariant.
        unsafe { *self.cells.get_unchecked_mut(index) = cell }
    }

    #[inline(always)]
    pub fn slice(&self, start: usize, len: usize) -> &[Cell] {
        &self.cells[start..start + len]
    }

    #[inline(always)]
    pub fn slice_mut(&mut self, start: usize, len: usize) -> &mut [Cell] {
        &mut self.cells[start..start + len]
    }

    /// Reserves `len` cells, which the caller must fill, and returns the index of the first.
    #[inline(always)]
    pub fn allocate(&mut self, len: usize) -> usize {
        let start = self.top;
        self.top += len;
        if self.top > self.cells.len() {
            self.grow();
        }
        start
    }

    #[cold]
    fn grow(&mut self) {
        let len = self.top + GROWTH;
        if len > self.cells.capacity() {
            self.cells.reserve_exact(len + len / 2 - self.cells.len());
        }
        self.cells.resize(len, Cell::NIL);
    }

    /// Discards everything from `top` up.
    #[inline(always)]
    pub fn truncate(&mut self, top: usize) {
        debug_assert!(top <= self.top);
        self.top = top;
    }

    /// Gives memory beyond `cells` back to the system, if there is much of it.
    pub fn release_beyond(&mut self, cells: usize) {
        let keep = cells.max(self.top);
        if self.cells.len() > 2 * keep {
            self.cells.truncate(keep);
            self.cells.shrink_to_fit();
        }
    }

    #[inline(always)]
    pub fn deref(&self, mut cell: Cell) -> Cell {
        while cell.is_var() {
            let next = self.get(cell.index());
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }
}

/// Making terms.
impl Heap {
    #[inline(always)]
    pub fn var(&mut self) -> Cell {
        let at = self.allocate(1);
        self.var_at(at)
    }

    /// Makes the allocated cell at `index` an unbound variable.
    #[inline(always)]
    pub fn var_at(&mut self, index: usize) -> Cell {
        let var = Cell::new(Tag::Ref, index);
        self.set(index, var);
        var
    }

    /// The atom with this name, collected once no term mentions it.
    pub fn atom(&mut self, name: &str) -> Cell {
        Cell::atom(self.atoms.intern_transient(name))
    }

    #[inline]
    pub fn int(&mut self, value: i64) -> Cell {
        Cell::try_small(value).unwrap_or_else(|| self.big(&value.into()))
    }

    pub fn big(&mut self, value: &BigInt) -> Cell {
        if let Some(small) = value.to_i64().and_then(Cell::try_small) {
            return small;
        }
        let kind = match value.sign() {
            Sign::Minus => BoxKind::NegativeBig,
            _ => BoxKind::PositiveBig,
        };
        let digits = value.iter_u64_digits();
        let (cell, words) = self.new_box(kind, digits.len() * 8);
        for (word, digit) in words.iter_mut().zip(digits) {
            *word = Cell::from_bits(digit);
        }
        cell
    }

    pub fn float(&mut self, value: f64) -> Cell {
        let (cell, words) = self.new_box(BoxKind::Float, 8);
        words[0] = Cell::from_bits(value.to_bits());
        cell
    }

    #[inline]
    pub fn number(&mut self, value: &Number) -> Cell {
        match value {
            Number::Int(value) => self.int(*value),
            Number::Big(value) => self.big(value),
            Number::Float(value) => self.float(*value),
        }
    }

    pub fn string(&mut self, text: &str) -> Cell {
        let (cell, words) = self.new_box(BoxKind::String, text.len());
        // Boxes are compared word by word, so the padding must be the same.
        if let Some(last) = words.last_mut() {
            *last = Cell::from_bits(0);
        }
        bytemuck::cast_slice_mut(words)[..text.len()].copy_from_slice(text.as_bytes());
        if text.is_ascii() {
            let header = self.get(cell.index()).bits() | ASCII_BIT;
            self.set(cell.index(), Cell::from_bits(header));
        }
        cell
    }

    fn new_box(&mut self, kind: BoxKind, bytes: usize) -> (Cell, &mut [Cell]) {
        let header = Cell::box_header(kind, bytes);
        let at = self.allocate(1 + header.box_words());
        self.set(at, header);
        let words = self.slice_mut(at + 1, header.box_words());
        (Cell::new(Tag::Boxed, at), words)
    }

    /// A compound term whose arguments, from the returned index on, the caller must fill.
    #[inline]
    pub fn allocate_compound(&mut self, functor: Functor) -> (Cell, usize) {
        if functor == Functor::CONS {
            let at = self.allocate(2);
            return (Cell::new(Tag::List, at), at);
        }
        let at = self.allocate(1 + functor.arity());
        self.set(at, functor.header());
        (Cell::new(Tag::Struct, at), at + 1)
    }

    /// `name(args...)`, which is `name()` without arguments.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        let (cell, first) = self.allocate_compound(Functor::new(name, args.len()));
        self.slice_mut(first, args.len()).copy_from_slice(args);
        cell
    }

    /// `name(args...)`, which is the atom `name` without arguments.
    pub fn callable(&mut self, name: Atom, args: &[Cell]) -> Cell {
        match args {
            [] => name.into(),
            _ => self.compound(name, args),
        }
    }

    /// A compound term with fresh variables as arguments.
    pub fn skeleton(&mut self, functor: Functor) -> Cell {
        let (cell, first) = self.allocate_compound(functor);
        for at in first..first + functor.arity() {
            self.var_at(at);
        }
        cell
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Cell {
        let args = [functor.name().into(), Cell::count(functor.arity())];
        self.compound(atom!("/"), &args)
    }

    /// `Module:Term`.
    pub fn qualified(&mut self, module: Atom, term: Cell) -> Cell {
        self.compound(atom!(":"), &[module.into(), term])
    }
}

/// Taking terms apart.
impl Heap {
    #[inline]
    pub fn view(&self, cell: Cell) -> Term<'_> {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Ref | Tag::AttVar => Term::Var(cell),
            Tag::Atom => Term::Atom(cell.atom_value()),
            Tag::Int => Term::Number(Number::Int(cell.small_value())),
            Tag::Struct | Tag::List => Term::Compound(self.compound_at(cell)),
            Tag::Boxed => self.unbox(cell),
            Tag::Header => unreachable!("a header is not a term"),
        }
    }

    fn unbox(&self, cell: Cell) -> Term<'_> {
        let (header, words) = self.box_cells(cell).split_first().expect("has a header");
        let bytes = &bytemuck::cast_slice(words)[..header.box_bytes()];
        let sign = match header.box_kind() {
            BoxKind::Float => return Term::Number(Number::Float(f64::from_bits(words[0].bits()))),
            BoxKind::String => {
                return Term::String(str::from_utf8(bytes).expect("made from a str"));
            }
            BoxKind::PositiveBig => Sign::Plus,
            BoxKind::NegativeBig => Sign::Minus,
        };
        // Halves of a word in little-endian order, as on every supported machine.
        let magnitude = BigUint::from_slice(bytemuck::cast_slice(words));
        Term::Number(BigInt::from_biguint(sign, magnitude).into())
    }

    /// The header and the raw words that a `Boxed` cell points at.
    #[inline]
    pub fn box_cells(&self, cell: Cell) -> &[Cell] {
        self.slice(cell.index(), 1 + self.get(cell.index()).box_words())
    }

    #[inline]
    pub fn box_kind(&self, cell: Cell) -> Option<BoxKind> {
        let cell = self.deref(cell);
        (cell.tag() == Tag::Boxed).then(|| self.get(cell.index()).box_kind())
    }

    #[inline]
    pub fn is_integer(&self, cell: Cell) -> bool {
        self.deref(cell).tag() == Tag::Int
            || matches!(
                self.box_kind(cell),
                Some(BoxKind::PositiveBig | BoxKind::NegativeBig)
            )
    }

    #[inline]
    pub fn is_number(&self, cell: Cell) -> bool {
        self.is_integer(cell) || self.box_kind(cell) == Some(BoxKind::Float)
    }

    #[inline]
    pub fn as_number(&self, cell: Cell) -> Option<Number> {
        match self.view(cell) {
            Term::Number(number) => Some(number),
            _ => None,
        }
    }

    #[inline]
    pub fn as_float(&self, cell: Cell) -> Option<f64> {
        let cell = self.deref(cell);
        let is_float = self.box_kind(cell) == Some(BoxKind::Float);
        is_float.then(|| f64::from_bits(self.get(cell.index() + 1).bits()))
    }

    /// The bytes of a dereferenced atom or string that is all ASCII, in constant time.
    #[inline]
    pub fn ascii_text(&self, cell: Cell) -> Option<&[u8]> {
        if cell.tag() != Tag::Boxed {
            return self
                .atoms
                .ascii_name(cell.as_atom().filter(|_| cell != Cell::NIL)?);
        }
        let (header, words) = self.box_cells(cell).split_first()?;
        (header.bits() & ASCII_BIT != 0).then(|| &bytemuck::cast_slice(words)[..header.box_bytes()])
    }

    pub fn as_string(&self, cell: Cell) -> Option<&str> {
        match self.view(cell) {
            Term::String(text) => Some(text),
            _ => None,
        }
    }

    /// For a dereferenced cell that is known to be compound.
    #[inline(always)]
    pub fn compound_at(&self, cell: Cell) -> Compound {
        debug_assert!(cell.is_compound());
        let at = cell.index();
        let (functor, first) = match cell.tag() {
            Tag::List => (Functor::CONS, at),
            _ => (self.get(at).functor_value(), at + 1),
        };
        Compound { functor, first }
    }

    #[inline(always)]
    pub fn as_compound(&self, cell: Cell) -> Option<Compound> {
        let cell = self.deref(cell);
        cell.is_compound().then(|| self.compound_at(cell))
    }

    /// A compound term, or an atom seen as one without arguments.
    #[inline(always)]
    pub fn as_callable(&self, cell: Cell) -> Option<Compound> {
        let cell = self.deref(cell);
        match cell.as_atom() {
            Some(name) => Some(Compound {
                functor: Functor::new(name, 0),
                first: 0,
            }),
            None => self.as_compound(cell),
        }
    }

    /// Argument number `position`, counted from 0.
    #[inline(always)]
    pub fn arg(&self, compound: Compound, position: usize) -> Cell {
        debug_assert!(position < compound.arity());
        self.deref(self.get(compound.first + position))
    }

    pub fn args(
        &self,
        compound: Compound,
    ) -> impl DoubleEndedIterator<Item = Cell> + ExactSizeIterator {
        (0..compound.arity()).map(move |position| self.arg(compound, position))
    }

    /// The arguments of `cell` if it is `name/N`, as in `let Some([k, v]) = heap.unpack(c, minus)`.
    #[inline]
    pub fn unpack<const N: usize>(&self, cell: Cell, name: Atom) -> Option<[Cell; N]> {
        let compound = self.as_compound(cell)?;
        (compound.functor == Functor::new(name, N))
            .then(|| std::array::from_fn(|position| self.arg(compound, position)))
    }

    /// Peels `Module:` prefixes off a term; `module` applies if there are none.
    #[inline]
    pub fn strip_module(&self, cell: Cell, mut module: Atom) -> (Atom, Cell) {
        let mut cell = self.deref(cell);
        // A chain longer than the heap is a cycle.
        for _ in 0..self.top {
            match self.unpack(cell, atom!(":")) {
                Some([name, inner]) if name.tag() == Tag::Atom => {
                    (module, cell) = (name.atom_value(), inner);
                }
                _ => break,
            }
        }
        (module, cell)
    }
}

/// Attributed variables: three cells, the variable, its attributes and its solver id.
impl Heap {
    /// Offset of `att(Module, Value, Rest)`, or `[]`.
    pub const ATTRIBUTES: usize = 1;
    /// Offset of an integer, or `[]`.
    pub const SOLVER_ID: usize = 2;

    pub fn attvar(&mut self) -> Cell {
        let at = self.allocate(3);
        let var = Cell::new(Tag::AttVar, at);
        self.slice_mut(at, 3)
            .copy_from_slice(&[var, Cell::NIL, Cell::NIL]);
        var
    }

    /// The attributes of a dereferenced variable, `[]` if it has none.
    #[inline]
    pub fn attributes(&self, var: Cell) -> Cell {
        match var.tag() {
            Tag::AttVar => self.deref(self.get(var.index() + Heap::ATTRIBUTES)),
            _ => Cell::NIL,
        }
    }

    /// The solver's id for a dereferenced cell that is a constrained variable.
    #[inline]
    pub fn solver_id(&self, var: Cell) -> Option<usize> {
        if var.tag() != Tag::AttVar {
            return None;
        }
        let id = self.get(var.index() + Heap::SOLVER_ID).as_small()?;
        Some(id as usize)
    }

    /// Whether a dereferenced cell is a variable with attributes or constraints.
    pub fn is_attributed(&self, var: Cell) -> bool {
        self.attributes(var) != Cell::NIL || self.solver_id(var).is_some()
    }
}
