//! The terms of tabled calls and answers, each distinct subterm stored once (hash-consing).
//!
//! Variables are numbered in the order in which they occur, so two terms are variants exactly when
//! they give the same cell, and a large argument that many calls share takes its space once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::engine::{Error, Machine, Result};
use crate::term::{Cell, Functor, Heap, Tag};

/// Subterms between two polls.
const BATCH: usize = 1 << 16;

/// A pooled term is an immediate cell, a `Ref` with a variable's number, or a `Struct` or `Boxed`
/// cell with the index of a node: a header and its arguments or raw words.
#[derive(Default)]
pub struct Pool {
    pub cells: Vec<Cell>,
    nodes: HashTable<u32>,
    /// The variables of the term that was added last.
    pub variables: IndexSet<Cell, FxBuildHasher>,
    /// Scratch space: what is still to visit, and finished arguments.
    work: Vec<Cell>,
    done: Vec<Cell>,
    places: Vec<(usize, Cell)>,
}

fn node(cells: &[Cell], at: usize) -> &[Cell] {
    let len = match cells[at] {
        header if header.is_box_header() => header.box_words(),
        header => header.functor_value().arity(),
    };
    &cells[at..=at + len]
}

impl Pool {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + 5 * self.nodes.capacity()
    }

    /// The index of the node that the cells from `start` on make; they are dropped if it is known.
    fn share(&mut self, start: usize) -> usize {
        let (cells, new) = (&self.cells, &self.cells[start..]);
        let hash = FxBuildHasher.hash_one(new);
        let is_same = |&at: &u32| cells[at as usize..].starts_with(new);
        let rehash = |&at: &u32| FxBuildHasher.hash_one(node(cells, at as usize));
        let at = *self
            .nodes
            .entry(hash, is_same, rehash)
            .or_insert(start as u32)
            .get() as usize;
        if at != start {
            self.cells.truncate(start);
        }
        at
    }

    /// The pooled form of a term, which must be finite and have plain variables only.
    pub fn add(&mut self, m: &mut Machine, term: Cell) -> Result<Cell> {
        self.variables.clear();
        let term = m.heap.deref(term);
        if term.is_immediate() {
            return Ok(term);
        }
        self.work.clear();
        self.done.clear();
        self.work.push(term);
        let mut steps = 0;
        while let Some(cell) = self.work.pop() {
            let start = self.cells.len();
            let pooled = match cell.tag() {
                Tag::Int | Tag::Atom => cell,
                Tag::AttVar if m.heap.is_attributed(cell) => {
                    return Err(Error::type_error(atom!("free_of_attvar"), term).because(
                        "a tabled call or answer cannot hold a constrained variable; label it first",
                    ));
                }
                Tag::Ref | Tag::AttVar => Cell::new(Tag::Ref, self.variables.insert_full(cell).0),
                Tag::Boxed => {
                    self.cells.extend_from_slice(m.heap.box_cells(cell));
                    Cell::new(Tag::Boxed, self.share(start))
                }
                Tag::Header => {
                    let first = self.done.len() - cell.functor_value().arity();
                    self.cells.push(cell);
                    self.cells.extend(self.done.drain(first..));
                    Cell::new(Tag::Struct, self.share(start))
                }
                Tag::Struct | Tag::List => {
                    steps += 1;
                    if steps == BATCH && m.heap.is_cyclic(term) {
                        return Err(Error::type_error(atom!("acyclic_term"), term));
                    } else if steps % BATCH == 0 {
                        m.poll()?;
                    }
                    let compound = m.heap.compound_at(cell);
                    self.work.push(compound.functor.header());
                    self.work.extend(m.heap.args(compound).rev());
                    continue;
                }
            };
            self.done.push(pooled);
        }
        if steps > 1 << 10 {
            m.poll_soon();
        }
        Ok(self.done[0])
    }

    /// The functor of a pooled atom or compound.
    pub fn functor(&self, pooled: Cell) -> Functor {
        match pooled.as_atom() {
            Some(name) => Functor::new(name, 0),
            None => self.cells[pooled.index()].functor_value(),
        }
    }

    /// A pooled term on the heap, with fresh variables.
    pub fn load(&mut self, heap: &mut Heap, pooled: Cell) -> Cell {
        if pooled.is_immediate() {
            return pooled;
        }
        let root = heap.allocate(1);
        let variables = &mut self.done;
        variables.clear();
        self.places.push((root, pooled));
        while let Some((place, pooled)) = self.places.pop() {
            let cell = match pooled.tag() {
                Tag::Ref => {
                    if pooled.index() == variables.len() {
                        variables.push(Cell::new(Tag::Ref, place));
                    }
                    variables[pooled.index()]
                }
                Tag::Boxed => {
                    let cells = node(&self.cells, pooled.index());
                    let at = heap.allocate(cells.len());
                    heap.slice_mut(at, cells.len()).copy_from_slice(cells);
                    Cell::new(Tag::Boxed, at)
                }
                Tag::Struct => {
                    let cells = node(&self.cells, pooled.index());
                    let (term, first) = heap.allocate_compound(cells[0].functor_value());
                    let arguments = cells[1..].iter().enumerate().rev();
                    self.places
                        .extend(arguments.map(|(at, &arg)| (first + at, arg)));
                    term
                }
                _ => pooled,
            };
            heap.set(place, cell);
        }
        heap.get(root)
    }
}
