//! Copying terms off the heap and back.
//!
//! While a copy is made, each variable, structure and large box already copied holds a forwarding cell, so
//! sharing and cycles survive; all are restored before it returns. A list cell has no room for
//! one, so a copy that meets suspiciously many starts again and remembers them in a table.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Cell, Heap, Tag};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attributes {
    Keep,
    Drop,
}

/// Terms kept off the heap. Its pointers count from its own start.
#[derive(Clone, Default, PartialEq, Eq, Hash, Debug)]
pub struct TermBuffer {
    cells: Vec<Cell>,
}

impl TermBuffer {
    /// A buffer with one term, in cell 0. Terms that are variants and share no subterms give
    /// equal buffers.
    pub fn of(heap: &mut Heap, term: Cell, attributes: Attributes) -> TermBuffer {
        let mut buffer = TermBuffer::default();
        let root = buffer.reserve(1);
        buffer.copy_into(root, heap, term, attributes);
        buffer
    }

    /// Adds `len` cells, each `[]`, and returns the index of the first.
    pub fn reserve(&mut self, len: usize) -> usize {
        let at = self.cells.len();
        self.cells.resize(at + len, Cell::NIL);
        at
    }

    pub fn set(&mut self, index: usize, cell: Cell) {
        self.cells[index] = cell;
    }

    pub fn truncate(&mut self, len: usize) {
        self.cells.truncate(len);
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// Copies `term` into the reserved cell `root`. Solver ids are never copied; the result says
    /// whether the term has a variable with one.
    pub fn copy_into(
        &mut self,
        root: usize,
        heap: &mut Heap,
        term: Cell,
        attributes: Attributes,
    ) -> bool {
        let term = heap.deref(term);
        if term.is_immediate() {
            self.cells[root] = term;
            return false;
        }
        let start = self.cells.len();
        let mut copier = Copier {
            lists_left: heap.top().min(1 << 21),
            heap,
            out: &mut self.cells,
            attributes,
            forwarded: SmallVec::new(),
            lists: None,
            constrained: false,
        };
        while !copier.copy(root, term) {
            copier.out.truncate(start);
            copier.lists = Some(FxHashMap::default());
        }
        copier.constrained
    }

    /// Puts a fresh copy of all the cells on the heap and returns the term in cell 0.
    pub fn load(&self, heap: &mut Heap) -> Cell {
        if let [only] = self.cells[..]
            && only.is_immediate()
        {
            return only;
        }
        let base = self.load_cells(heap);
        heap.deref(heap.get(base))
    }

    /// As [`TermBuffer::load`], but returns the heap index of cell 0.
    pub fn load_cells(&self, heap: &mut Heap) -> usize {
        let base = heap.allocate(self.cells.len());
        let copy = heap.slice_mut(base, self.cells.len());
        copy.copy_from_slice(&self.cells);
        let mut at = 0;
        while let Some(cell) = copy.get_mut(at) {
            if cell.is_pointer() {
                *cell = cell.shifted(base);
            } else if cell.is_box_header() {
                at += cell.box_words();
            }
            at += 1;
        }
        base
    }
}

impl Heap {
    /// A copy with fresh variables and without constraints.
    pub fn copy(&mut self, term: Cell, attributes: Attributes) -> Cell {
        TermBuffer::of(self, term, attributes).load(self)
    }
}

struct Copier<'a> {
    heap: &'a mut Heap,
    out: &'a mut Vec<Cell>,
    attributes: Attributes,
    /// Heap cells that hold a forwarding cell, with what they held before.
    forwarded: SmallVec<[(usize, Cell); 16]>,
    lists_left: usize,
    lists: Option<FxHashMap<Cell, Cell>>,
    constrained: bool,
}

/// Heap cells still to copy: where they go, where they are, and how many.
type Runs = SmallVec<[(usize, usize, usize); 16]>;

impl Copier<'_> {
    /// False if the copy must start again with a table of list cells.
    fn copy(&mut self, root: usize, term: Cell) -> bool {
        let mut runs = Runs::new();
        self.out[root] = self.copy_cell(root, term, &mut runs);
        while let Some((to, from, left)) = runs.last_mut() {
            let (at, cell) = (*to, self.heap.get(*from));
            (*to, *from, *left) = (*to + 1, *from + 1, *left - 1);
            if *left == 0 {
                runs.pop();
            }
            self.out[at] = self.copy_cell(at, cell, &mut runs);
            if self.lists_left == 0 && self.lists.is_none() {
                break;
            }
        }
        for (index, cell) in self.forwarded.drain(..) {
            self.heap.set(index, cell);
        }
        runs.is_empty()
    }

    #[inline(always)]
    fn copy_cell(&mut self, at: usize, cell: Cell, runs: &mut Runs) -> Cell {
        let cell = self.heap.deref(cell);
        let (from, to) = (cell.index(), self.out.len());
        match cell.tag() {
            Tag::Int | Tag::Atom => cell,
            // A variable that was copied before; a plain reference serves for either kind.
            Tag::Header => Cell::new(Tag::Ref, from),
            Tag::Ref | Tag::AttVar => {
                self.constrained |= self.heap.solver_id(cell).is_some();
                let mut copy = Cell::new(Tag::Ref, at);
                if self.attributes == Attributes::Keep && self.heap.attributes(cell) != Cell::NIL {
                    copy = Cell::new(Tag::AttVar, to);
                    self.out.extend([copy, Cell::NIL, Cell::NIL]);
                    runs.push((to + Heap::ATTRIBUTES, from + Heap::ATTRIBUTES, 1));
                }
                self.forward(from, Cell::new(Tag::Header, copy.index()));
                copy
            }
            Tag::Boxed => {
                if self.heap.get(from).tag() == Tag::Boxed {
                    return self.heap.get(from);
                }
                self.out.extend_from_slice(self.heap.box_cells(cell));
                if self.out.len() - to > 8 {
                    self.forward(from, Cell::new(Tag::Boxed, to));
                }
                Cell::new(Tag::Boxed, to)
            }
            Tag::List => {
                let copy = Cell::new(Tag::List, to);
                if let Some(lists) = &mut self.lists {
                    let known = *lists.entry(cell).or_insert(copy);
                    if known != copy {
                        return known;
                    }
                }
                self.lists_left = self.lists_left.saturating_sub(1);
                self.out.extend([Cell::NIL; 2]);
                runs.push((to, from, 2));
                copy
            }
            Tag::Struct => {
                let header = self.heap.get(from);
                if header.tag() == Tag::Struct {
                    return header;
                }
                let arity = header.functor_value().arity();
                self.out.resize(to + 1 + arity, header);
                if arity > 0 {
                    runs.push((to + 1, from + 1, arity));
                }
                self.forward(from, Cell::new(Tag::Struct, to));
                Cell::new(Tag::Struct, to)
            }
        }
    }

    fn forward(&mut self, index: usize, to: Cell) {
        self.forwarded.push((index, self.heap.get(index)));
        self.heap.set(index, to);
    }
}
