//! The atom table.
//!
//! An atom made by [`AtomTable::intern`] lives as long as the table. One made by
//! [`AtomTable::intern_transient`] is freed when no term mentions it, so Rust code that keeps an
//! atom taken from a term (in an operator table, say) must [`AtomTable::pin`] it.

use std::cmp::Ordering;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Cell, Tag};

include!(concat!(env!("OUT_DIR"), "/atoms.rs"));

/// An index into the atom table. The derived order is not the standard order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Atom(pub u32);

/// Bytes that an atom costs beside its text.
const ENTRY_BYTES: usize = 96;

struct Entry {
    name: Option<Rc<str>>,
    pinned: bool,
    ascii: bool,
}

pub struct AtomTable {
    entries: Vec<Entry>,
    /// The first eight bytes of each name as a number, which settles most comparisons.
    prefixes: Vec<u64>,
    by_name: FxHashMap<Rc<str>, Atom>,
    free: Vec<Atom>,
    /// The atoms of the ASCII characters that have been asked for.
    letters: [Option<Atom>; 128],
    bytes: usize,
}

impl Default for AtomTable {
    fn default() -> Self {
        let mut table = AtomTable {
            entries: Vec::with_capacity(4096),
            prefixes: Vec::with_capacity(4096),
            by_name: FxHashMap::with_capacity_and_hasher(3000, Default::default()),
            free: Vec::new(),
            letters: [None; 128],
            bytes: 0,
        };
        for name in STATIC_NAMES {
            table.intern(name);
        }
        table.by_name.remove("[]");
        table
    }
}

impl AtomTable {
    /// The atom with this name, kept for good.
    pub fn intern(&mut self, name: &str) -> Atom {
        let atom = self.intern_transient(name);
        self.pin(atom)
    }

    /// The atom with this name, kept while a term mentions it.
    pub fn intern_transient(&mut self, name: &str) -> Atom {
        if let Some(&atom) = self.by_name.get(name) {
            return atom;
        }
        self.bytes += ENTRY_BYTES + name.len();
        let name: Rc<str> = name.into();
        let entry = Entry {
            name: Some(name.clone()),
            pinned: false,
            ascii: name.is_ascii(),
        };
        let atom = self.free.pop().unwrap_or(Atom(self.entries.len() as u32));
        match self.entries.get_mut(atom.0 as usize) {
            Some(reused) => *reused = entry,
            None => self.entries.push(entry),
        }
        let mut prefix = [0; 8];
        prefix
            .iter_mut()
            .zip(name.bytes())
            .for_each(|(to, byte)| *to = byte);
        self.prefixes.resize(self.entries.len(), 0);
        self.prefixes[atom.0 as usize] = u64::from_be_bytes(prefix);
        self.by_name.insert(name, atom);
        atom
    }

    /// The atom whose name is one character.
    #[inline]
    pub fn letter(&mut self, letter: char) -> Atom {
        if let Some(&Some(atom)) = self.letters.get(letter as usize) {
            return atom;
        }
        let atom = self.intern_transient(letter.encode_utf8(&mut [0; 4]));
        if letter.is_ascii() {
            self.letters[letter as usize] = Some(self.pin(atom));
        }
        atom
    }

    pub fn pin(&mut self, atom: Atom) -> Atom {
        self.entries[atom.0 as usize].pinned = true;
        atom
    }

    /// Pins the atoms in a run of cells that holds whole boxes only.
    pub fn pin_all(&mut self, cells: &[Cell]) {
        atoms_in(cells).for_each(|atom| _ = self.pin(atom));
    }

    #[inline]
    pub fn name(&self, atom: Atom) -> &str {
        self.entry_name(atom)
    }

    /// The name, if it is all ASCII.
    #[inline]
    pub fn ascii_name(&self, atom: Atom) -> Option<&[u8]> {
        let is_ascii = self.entries[atom.0 as usize].ascii;
        is_ascii.then(|| self.name(atom).as_bytes())
    }

    /// The standard order.
    #[inline]
    pub fn compare(&self, a: Atom, b: Atom) -> Ordering {
        if a == atom!("[]") || b == atom!("[]") {
            // As in SWI-Prolog, the empty list comes first.
            return a.cmp(&b);
        }
        let by_prefix = self.prefixes[a.0 as usize].cmp(&self.prefixes[b.0 as usize]);
        by_prefix.then_with(|| self.name(a).cmp(self.name(b)))
    }

    /// The name without a borrow of the table.
    pub fn shared_name(&self, atom: Atom) -> Rc<str> {
        self.entry_name(atom).clone()
    }

    #[inline]
    fn entry_name(&self, atom: Atom) -> &Rc<str> {
        let name = self.entries[atom.0 as usize].name.as_ref();
        name.expect("an atom in use is never freed")
    }

    pub fn all(&self) -> impl Iterator<Item = Atom> {
        self.by_name.values().copied()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn start_marking(&self) -> AtomMarks {
        AtomMarks(self.entries.iter().map(|entry| entry.pinned).collect())
    }

    /// Frees every atom that is neither pinned nor marked.
    pub fn sweep(&mut self, marks: &AtomMarks) {
        for (index, entry) in self.entries.iter_mut().enumerate() {
            if let Some(name) = entry.name.take_if(|_| !marks.0[index]) {
                self.bytes -= ENTRY_BYTES + name.len();
                self.by_name.remove(&name);
                self.free.push(Atom(index as u32));
            }
        }
    }
}

/// The atoms found in use during a collection.
pub struct AtomMarks(Vec<bool>);

impl AtomMarks {
    /// Marks the atoms in a run of cells that holds whole boxes only.
    pub fn mark(&mut self, cells: &[Cell]) {
        atoms_in(cells).for_each(|atom| self.0[atom.0 as usize] = true);
    }
}

/// The atoms and the names of functors in a run of cells that holds whole boxes only.
fn atoms_in(mut cells: &[Cell]) -> impl Iterator<Item = Atom> {
    std::iter::from_fn(move || {
        loop {
            let cell = *cells.split_off_first()?;
            match cell.tag() {
                Tag::Atom => return Some(cell.atom_value()),
                Tag::Header if cell.is_box_header() => cells = &cells[cell.box_words()..],
                Tag::Header => return Some(cell.functor_value().name()),
                _ => {}
            }
        }
    })
}
