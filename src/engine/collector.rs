//! The garbage collector: mark and slide, for the heap, the trail, erased rules and atoms.
//!
//! Sliding keeps the order of cells, and so the age of variables and the heap tops of choice
//! points. A cell's new index is the count of marked cells below it. It runs only at a call, when
//! nothing is pending and every root is in a frame, the trail, a global or the solver.

use rustc_hash::FxHashSet;

use super::Machine;
use super::frames::{Continuation, HEADER};
use super::liveness::ones;
use super::trail::Entry;
use crate::term::{Cell, Heap, Tag};

struct Bits(Vec<u64>);

impl Bits {
    fn new(len: usize) -> Bits {
        Bits(vec![0; len / 64 + 1])
    }

    #[inline(always)]
    fn contains(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    /// True if the bit was not set before.
    #[inline(always)]
    fn insert(&mut self, index: usize) -> bool {
        let new = !self.contains(index);
        self.0[index / 64] |= 1 << (index % 64);
        new
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().enumerate();
        words.flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
    }
}

struct Marker {
    marked: Bits,
    stack: Vec<Cell>,
    solver_ids: Vec<usize>,
}

impl Marker {
    #[inline(always)]
    fn mark_index(&mut self, heap: &Heap, index: usize) {
        if self.marked.insert(index) && heap.get(index).is_pointer() {
            self.stack.push(heap.get(index));
        }
    }

    /// Marks all three cells of an attributed variable, even if it is bound.
    fn mark_attvar(&mut self, heap: &Heap, var: Cell) {
        if !self.marked.contains(var.index() + Heap::SOLVER_ID) {
            self.solver_ids.extend(heap.solver_id(var));
            (0..3).for_each(|offset| self.mark_index(heap, var.index() + offset));
        }
    }

    fn mark(&mut self, heap: &Heap, root: Cell) {
        self.stack.push(root);
        while let Some(cell) = self.stack.pop() {
            let at = cell.index();
            match cell.tag() {
                Tag::AttVar if heap.get(at) == cell => self.mark_attvar(heap, cell),
                Tag::Ref | Tag::AttVar => self.mark_index(heap, at),
                Tag::List => {
                    self.mark_index(heap, at + 1);
                    self.mark_index(heap, at);
                }
                Tag::Struct if self.marked.insert(at) => {
                    for arg in (1..=heap.get(at).functor_value().arity()).rev() {
                        self.mark_index(heap, at + arg);
                    }
                }
                Tag::Boxed if self.marked.insert(at) => {
                    for word in 1..=heap.get(at).box_words() {
                        self.marked.insert(at + word);
                    }
                }
                _ => {}
            }
        }
    }

    /// For a variable whose binding may be undone, or is yet to wake its attributes.
    fn mark_whole(&mut self, heap: &Heap, cell: Cell) {
        if cell.tag() == Tag::AttVar {
            self.mark_attvar(heap, cell);
        }
        self.mark(heap, cell);
    }
}

/// Maps old heap indexes to new ones.
struct Relocation {
    marked: Bits,
    /// The number of marked cells before each word of `marked`.
    before: Vec<usize>,
    /// Nothing below this index moves.
    settled: usize,
}

impl Relocation {
    fn new(marked: Bits) -> Relocation {
        let mut count = 0;
        let counts = marked.0.iter().map(|word| {
            count += word.count_ones() as usize;
            count - word.count_ones() as usize
        });
        Relocation {
            before: counts.collect(),
            settled: 64
                * marked
                    .0
                    .iter()
                    .take_while(|&&word| word == u64::MAX)
                    .count(),
            marked,
        }
    }

    #[inline(always)]
    fn index(&self, old: usize) -> usize {
        if old < self.settled {
            return old;
        }
        let lower = self.marked.0[old / 64] & ((1 << (old % 64)) - 1);
        self.before[old / 64] + lower.count_ones() as usize
    }

    #[inline(always)]
    fn cell(&self, cell: Cell) -> Cell {
        match cell.is_pointer() {
            true => Cell::new(cell.tag(), self.index(cell.index())),
            false => cell,
        }
    }

    fn slide(&self, heap: &mut Heap) {
        let (mut to, mut raw_words) = (0, 0);
        self.marked.iter().for_each(|from| {
            let mut cell = heap.get(from);
            if raw_words > 0 {
                raw_words -= 1;
            } else if cell.is_box_header() {
                raw_words = cell.box_words();
            } else {
                cell = self.cell(cell);
            }
            heap.set(to, cell);
            to += 1;
        });
        heap.truncate(to);
    }
}

/// What the frames hold that execution or backtracking can come back to.
struct FrameRoots {
    /// Slots, numbered as if all belonged to frame 0.
    slots: Bits,
    /// Addresses of erased rules.
    running: FxHashSet<usize>,
}

impl Machine {
    /// Collects with `self.active` as the call under way.
    pub(super) fn collect_garbage(&mut self) {
        debug_assert!(self.pending.is_empty());
        self.limits.collections += 1;
        // The solver renumbers only what is newer than its newest mark, so the variables that a
        // choice point's closure holds must be older than one.
        if self.solver.is_some() {
            self.lend_solver(|_, _| ());
        }
        self.tidy_trail();
        let frames = self.frame_roots();
        self.db.empty_graveyard(&frames.running);
        let relocation = Relocation::new(self.mark(&frames.slots));
        self.retain_trail(|entry, _| {
            entry.index == Entry::SOLVER || relocation.marked.contains(entry.index)
        });
        self.relocate_roots(&frames.slots, &relocation);
        relocation.slide(&mut self.heap);
        self.collect_atoms(&frames.slots);
        self.plan_next_collection();
    }

    fn frame_roots(&self) -> FrameRoots {
        let top = self.choices.protected.max(self.active.end());
        let (mut slots, mut running) = (Bits::new(top + HEADER), FxHashSet::default());
        let mut visited = Bits::new(top);
        let mut visit = |frame: usize, arity: usize, then: Continuation| {
            (frame..frame + arity).for_each(|slot| _ = slots.insert(slot));
            for at in self.stack.chain(then) {
                let clause = self.stack.clause(at.frame());
                for slot in clause.live_slots(at.pc()) {
                    slots.insert(at.frame() + slot);
                }
                if !clause.is_alive() {
                    running.insert(clause.address());
                }
                if !visited.insert(at.frame()) {
                    break;
                }
            }
        };
        let call = self.active;
        visit(call.frame, call.arity, self.stack.continuation(call.frame));
        for choice in &self.choices.stack {
            let then = choice.continuation(self);
            visit(choice.frame as usize, choice.arity as usize, then);
        }
        FrameRoots { slots, running }
    }

    fn mark(&mut self, slots: &Bits) -> Bits {
        let mut marker = Marker {
            marked: Bits::new(self.heap.top()),
            stack: Vec::new(),
            solver_ids: Vec::new(),
        };
        let heap = &mut self.heap;
        for slot in slots.iter() {
            marker.mark(heap, self.stack.slot(0, slot));
        }
        for &cell in self.globals.values().chain(&self.suspended) {
            marker.mark_whole(heap, cell);
        }
        for entry in &self.trail.entries {
            // A plain variable that nothing reaches need not be reset, so it is no root.
            if entry.index != Entry::SOLVER && entry.old != Cell::new(Tag::Ref, entry.index) {
                marker.mark(heap, Cell::new(Tag::Ref, entry.index));
                match entry.old.index() == entry.index {
                    true => marker.mark_whole(heap, entry.old),
                    false => marker.mark(heap, entry.old),
                }
            }
        }
        if let Some(solver) = &mut self.solver {
            let entries = self.trail.entries.iter_mut();
            let mut entries: Vec<_> = entries.filter(|e| e.index == Entry::SOLVER).collect();
            let mut marks: Vec<u64> = entries.iter().map(|entry| entry.old.bits()).collect();
            solver.collect(heap, &marker.solver_ids, &mut marks);
            for (entry, mark) in entries.iter_mut().zip(marks) {
                entry.old = Cell::from_bits(mark);
            }
            solver.roots(&mut |cell| marker.mark(heap, *cell));
        }
        marker.marked
    }

    /// Drops the entries that cuts have made needless: those for cells that backtracking discards
    /// anyway, and all but the first for one cell, or for the solver, between two choice points.
    fn tidy_trail(&mut self) {
        let mut seen = FxHashSet::default();
        let floor = self.trail.floor;
        self.retain_trail(|entry, (segment, heap_top)| {
            let is_binding = entry.old.is_var() && entry.old.index() == entry.index;
            (entry.index == Entry::SOLVER || entry.index < heap_top.max(floor))
                && (is_binding || seen.insert((segment, entry.index)))
        });
    }

    /// `keep` is told how many choice points are older than the entry, and the newest one's heap top.
    fn retain_trail(&mut self, mut keep: impl FnMut(&Entry, (usize, usize)) -> bool) {
        let (entries, choices) = (&mut self.trail.entries, &mut self.choices.stack);
        let (mut from, mut to) = (0, 0);
        for older in 0..=choices.len() {
            let end = choices.get(older).map_or(entries.len(), |c| c.trail_top);
            for at in from..end {
                if older > 0 && keep(&entries[at], (older, choices[older - 1].heap_top)) {
                    entries[to] = entries[at];
                    to += 1;
                }
            }
            from = end;
            if let Some(choice) = choices.get_mut(older) {
                choice.trail_top = to;
            }
        }
        entries.truncate(to);
        self.trail.solver_marked = 0;
    }

    fn relocate_roots(&mut self, slots: &Bits, relocation: &Relocation) {
        for slot in slots.iter() {
            let cell = relocation.cell(self.stack.slot(0, slot));
            self.stack.set_slot(0, slot, cell);
        }
        let mut relocate = |cell: &mut Cell| *cell = relocation.cell(*cell);
        let held = self.globals.values_mut().chain(&mut self.suspended);
        held.for_each(&mut relocate);
        for entry in &mut self.trail.entries {
            if entry.index != Entry::SOLVER {
                entry.index = relocation.index(entry.index);
                relocate(&mut entry.old);
            }
        }
        if let Some(solver) = &mut self.solver {
            solver.roots(&mut relocate);
        }
        for choice in &mut self.choices.stack {
            choice.heap_top = relocation.index(choice.heap_top);
        }
        self.trail.floor = relocation.index(self.trail.floor);
        self.trail.boundary = relocation.index(self.trail.boundary);
    }

    /// Frees unused atoms, once enough are new to pay for a pass over every clause, or room is short.
    fn collect_atoms(&mut self, slots: &Bits) {
        let bytes = self.heap.atoms.bytes();
        let is_tight =
            self.memory_used() > self.memory_limit() / 2 && bytes > self.memory_limit() / 16;
        if bytes < self.limits.atom_threshold && !is_tight && !self.options.collect_always {
            return;
        }
        let mut marks = self.heap.atoms.start_marking();
        marks.mark(self.heap.slice(0, self.heap.top()));
        slots
            .iter()
            .for_each(|slot| marks.mark(&[self.stack.slot(0, slot)]));
        marks.mark(&self.suspended);
        for entry in self
            .trail
            .entries
            .iter()
            .filter(|e| e.index != Entry::SOLVER)
        {
            marks.mark(&[entry.old]);
        }
        self.balls.iter().for_each(|ball| marks.mark(ball.cells()));
        self.states
            .iter_mut()
            .for_each(|s| s.mark_atoms(&mut marks));
        if let Some(solver) = &mut self.solver {
            solver.roots(&mut |cell| marks.mark(&[*cell]));
        }
        self.db.mark_atoms(&mut marks);
        self.heap.atoms.sweep(&marks);
        let live = self.heap.atoms.bytes();
        self.limits.atom_threshold = 2 * live + self.db.bytes() / 2 + (1 << 22);
    }
}
