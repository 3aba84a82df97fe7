//! The filter for tables so narrow that, for each value of the first column, all the ways to go on
//! fit one word: a set of second values, or an 8 by 8 grid of second and third ones.

use std::sync::Arc;

use super::{Column, Filter, Table, status_with_open};
use crate::fd::propagators::bits::ones;
use crate::fd::{Cost, Fail, Status, Store};

pub struct Grid {
    /// By code of the first column.
    words: Arc<[u64]>,
}

/// For three columns of at most eight codes, where a run is two look-ups and has no loop.
pub struct Cube {
    /// For each set of first codes, the grid of the second and third that go with one of them; and
    /// for each set of second codes, the grid of the first and third.
    faces: Arc<Faces>,
}

pub type Faces = [[u64; 256]; 2];

/// The lowest bit of every byte.
const LOW_BITS: u64 = 0x0101_0101_0101_0101;

/// For each set of eight, the word with the lowest bit of byte `i` set for each member `i`.
static SPREAD: [u64; 256] = {
    let (mut table, mut set) = ([0; 256], 1);
    while set < 256 {
        table[set] = table[set / 2] << 8 | (set as u64 & 1);
        set += 1;
    }
    table
};

/// The set of the bytes that are not zero.
#[inline(always)]
fn occupied_bytes(word: u64) -> u64 {
    let high_bits = (((word & (LOW_BITS * 0x7f)) + LOW_BITS * 0x7f) | word) >> 7 & LOW_BITS;
    high_bits.wrapping_mul(0x0102_0408_1020_4080) >> 56
}

#[inline(always)]
fn union_of_bytes(mut word: u64) -> u64 {
    word |= word >> 32;
    word |= word >> 16;
    (word | word >> 8) & 0xff
}

impl Grid {
    pub fn new(table: &Table) -> Option<Grid> {
        let limits: &[usize] = match table.arity {
            2 => &[64, 64],
            3 => &[64, 8, 8],
            _ => return None,
        };
        if table
            .alphabets
            .iter()
            .zip(limits)
            .any(|(alphabet, &limit)| alphabet.codes() > limit)
        {
            return None;
        }
        let words = table.grid.get_or_init(|| {
            let mut words = vec![0; table.alphabets[0].codes()];
            for row in table.codes.chunks_exact(table.arity) {
                words[row[0] as usize] |= 1 << row[1..].iter().fold(0, |bit, code| bit * 8 + code);
            }
            words.into()
        });
        Some(Grid {
            words: Arc::clone(words),
        })
    }

    /// Those of `firsts` that go on in one of the ways `allowed`, and the ways that they do.
    #[inline(always)]
    fn supported(&self, firsts: u64, allowed: u64) -> (u64, u64) {
        ones(firsts).fold((0, 0), |(kept, ways), first| {
            let word = self.words[first] & allowed;
            (kept | u64::from(word != 0) << first, ways | word)
        })
    }
}

/// Shrinks `columns` from the sets `old` to the sets `new`.
#[inline(always)]
fn narrow<const N: usize>(
    store: &mut Store,
    columns: [Column; N],
    old: [u64; N],
    new: [u64; N],
) -> Result<Status, Fail> {
    if new[0] == 0 {
        return Err(Fail);
    }
    let changed = (0..N).fold(0, |set, at| set | u64::from(new[at] != old[at]) << at);
    for at in ones(changed) {
        store.keep_bits(columns[at].var, columns[at].base, new[at])?;
    }
    Ok(status_with_open(
        new.iter().filter(|&&set| set & (set - 1) != 0).count(),
    ))
}

impl Filter for Grid {
    const COST: Cost = Cost::Constant;

    #[inline]
    fn filter(&mut self, store: &mut Store, columns: &[Column], _: &[u32]) -> Result<Status, Fail> {
        let read = |column: Column| store.narrow_bits_from(column.var, column.base);
        match *columns {
            [x, y] => {
                let old = [read(x), read(y)];
                narrow(store, [x, y], old, self.supported(old[0], old[1]).into())
            }
            [x, y, z] => {
                let old = [read(x), read(y), read(z)];
                let (kept, ways) = self.supported(old[0], SPREAD[old[1] as usize & 255] * old[2]);
                narrow(
                    store,
                    [x, y, z],
                    old,
                    [kept, occupied_bytes(ways), union_of_bytes(ways)],
                )
            }
            _ => unreachable!("a grid has two or three columns"),
        }
    }
}

impl Cube {
    pub fn new(table: &Table) -> Option<Cube> {
        // With few rows the loop of a `Grid` is short, and this index would cost more than it saves.
        let fits = table.arity == 3
            && table.row_count() >= 16
            && table.alphabets.iter().all(|alphabet| alphabet.codes() <= 8);
        let index = || {
            let mut faces = [[0; 256]; 2];
            for &[first, second, third] in table.codes.as_chunks::<3>().0 {
                faces[0][1 << first] |= 1 << (second * 8 + third);
                faces[1][1 << second] |= 1 << (first * 8 + third);
            }
            for face in &mut faces {
                (1..256usize).for_each(|set| {
                    face[set] = face[set & (set - 1)] | face[1 << set.trailing_zeros()]
                });
            }
            Arc::new(faces)
        };
        fits.then(|| Cube {
            faces: Arc::clone(table.faces.get_or_init(index)),
        })
    }
}

impl Filter for Cube {
    const COST: Cost = Cost::Constant;

    #[inline]
    fn filter(&mut self, store: &mut Store, columns: &[Column], _: &[u32]) -> Result<Status, Fail> {
        let columns = [columns[0], columns[1], columns[2]];
        let old = columns.map(|column| store.narrow_bits_from(column.var, column.base));
        let (firsts, seconds) = (old[0] as usize & 255, old[1] as usize & 255);
        let by_second = self.faces[0][firsts] & (SPREAD[seconds] * old[2]);
        let by_first = self.faces[1][seconds] & (SPREAD[firsts] * old[2]);
        narrow(
            store,
            columns,
            old,
            [
                occupied_bytes(by_first),
                occupied_bytes(by_second),
                union_of_bytes(by_first),
            ],
        )
    }
}
