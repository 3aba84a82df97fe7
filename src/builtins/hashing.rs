//! Hashes of terms. They depend on text and values only, so they are the same in every run.

use std::hash::Hasher;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHasher};
use smallvec::{SmallVec, smallvec};

use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Cell, Tag};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("term_hash", 2, term_hash, "A 24-bit hash of a ground term; binds nothing for another."),
    ("term_hash", 4, bounded_hash, "A hash of a term down to a depth, below a given number."),
    ("variant_hash", 2, variant_hash, "A 24-bit hash that is the same for variants."),
    ("variant_sha1", 2, variant_sha1, "A SHA-1 digest, as an atom, that is the same for variants."),
];

const RANGE: u64 = 1 << 24;

/// How deep the hash of a cyclic term looks.
const CYCLIC_DEPTH: usize = 4;

/// Spells a term out, down to `depth`, so that only variants are spelt alike. True if that part
/// is ground.
fn spell(m: &mut Machine, term: Cell, depth: usize, mut write: impl FnMut(&[u8])) -> Result<bool> {
    let mut vars: IndexSet<Cell, FxBuildHasher> = IndexSet::default();
    let mut stack: SmallVec<[(Cell, usize); 16]> = smallvec![(term, depth)];
    let mut steps = 0usize;
    while let Some((cell, depth)) = stack.pop() {
        steps += 1;
        if steps.is_multiple_of(1 << 14) {
            m.poll()?;
        }
        let heap = &m.heap;
        match heap.as_callable(cell) {
            _ if depth == 0 => {}
            Some(term) => {
                let name = heap.atoms.name(term.name());
                write(&Cell::new(cell.tag(), term.arity()).bits().to_le_bytes());
                write(name.as_bytes());
                // Neither byte occurs in UTF-8.
                write(&[0xfe + u8::from(term.name() == atom!("[]"))]);
                stack.extend(heap.args(term).rev().map(|arg| (arg, depth - 1)));
            }
            None if cell.is_var() => {
                write(
                    &Cell::new(Tag::Ref, vars.insert_full(cell).0)
                        .bits()
                        .to_le_bytes(),
                );
            }
            None if cell.tag() == Tag::Boxed => write(bytemuck::cast_slice(heap.box_cells(cell))),
            None => write(&cell.bits().to_le_bytes()),
        }
    }
    Ok(vars.is_empty())
}

/// The hash, and whether the hashed part is ground.
fn hash(m: &mut Machine, term: Cell, mut depth: usize, range: u64) -> Result<(Cell, bool)> {
    if depth > CYCLIC_DEPTH && m.heap.is_cyclic(term) {
        depth = CYCLIC_DEPTH;
    }
    let mut hasher = FxHasher::default();
    let ground = spell(m, term, depth, |bytes| hasher.write(bytes))?;
    Ok((m.heap.int((hasher.finish() % range) as i64), ground))
}

fn term_hash(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(!m.heap.is_ground(args[0]) || variant_hash(m, args)?)
}

fn variant_hash(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (hash, _) = hash(m, args[0], usize::MAX, RANGE)?;
    Ok(m.unify(args[1], hash))
}

fn bounded_hash(m: &mut Machine, args: &[Cell]) -> Outcome {
    let depth = m.heap.expect_count(args[1])?;
    let range @ 1.. = m.heap.expect_i64(args[2])? else {
        return Err(Error::domain(atom!("not_less_than_one"), args[2]));
    };
    let (hash, ground) = hash(m, args[0], depth, range as u64)?;
    Ok(!ground || m.unify(args[3], hash))
}

fn variant_sha1(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.heap.is_cyclic(args[0]) {
        return Err(Error::type_error(atom!("acyclic_term"), args[0]));
    }
    let mut hasher = sha1_smol::Sha1::new();
    spell(m, args[0], usize::MAX, |bytes| hasher.update(bytes))?;
    let digest = m.heap.atom(&hasher.digest().to_string());
    Ok(m.unify(args[1], digest))
}
