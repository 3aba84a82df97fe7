//! Compact-Table for long tables with at most 64 codes a column.
//!
//! The valid rows are a list of the words that are not zero. An update writes a new list after the
//! old one, so backtracking restores only where the list lies. Most values then find support in a
//! sample of the rows, each of which is kept as a bitset of its codes, `WORDS` words long.

use std::sync::Arc;

use super::{Column, Filter, Table, status_with_open};
use crate::fd::propagators::bits::{self, ones};
use crate::fd::{Cost, Fail, Status, Store, Word};

/// About how many words of valid rows are sampled, two rows from each.
const SAMPLE: usize = 16;

/// What all tuples of a table share.
pub struct Index {
    /// For each column, the rows that hold each code, as sets of equal length one after another.
    supports: Vec<Box<[u64]>>,
    /// Where the codes of each column start in a row's bitset. No column straddles two words.
    offsets: Vec<usize>,
    /// The bitset of each row.
    rows: Vec<u64>,
}

/// Where the codes of each column would start in a row's bitset, and the bits that it would take.
pub fn layout(table: &Table) -> (Vec<usize>, usize) {
    let mut end = 0usize;
    let place = |codes: usize| {
        let start = if end % 64 + codes > 64 {
            end.next_multiple_of(64)
        } else {
            end
        };
        end = start + codes;
        start
    };
    let offsets = table
        .alphabets
        .iter()
        .map(|alphabet| alphabet.codes())
        .map(place)
        .collect();
    (offsets, end)
}

/// A word of the set of valid rows.
#[derive(Clone, Copy, Default)]
struct Block {
    at: usize,
    rows: u64,
}

pub struct Stacked<const WORDS: usize> {
    index: Arc<Index>,
    /// The number of words in a set of rows.
    width: usize,
    blocks: Vec<Block>,
    /// Where the current list starts in `blocks`, and in the next word where it ends.
    span: Word,
    /// The codes of each column at the last run; none before the first.
    known: Word,
}

impl<const WORDS: usize> Stacked<WORDS> {
    /// The filter for those `rows` of `table`.
    pub fn new(store: &mut Store, table: &Table, rows: &[u64]) -> Stacked<WORDS> {
        let index = table.stacked.get_or_init(|| {
            let (offsets, _) = layout(table);
            let mut sets = vec![0; table.row_count() * WORDS];
            for (set, codes) in sets
                .chunks_exact_mut(WORDS)
                .zip(table.codes.chunks_exact(table.arity))
            {
                for (offset, &code) in offsets.iter().zip(codes) {
                    bits::insert(set, offset + code as usize);
                }
            }
            Arc::new(Index {
                supports: table.dense_supports(rows.len()),
                offsets,
                rows: sets,
            })
        });
        let span = store.new_words(2, 0);
        store.set_word(span.at(1), rows.len() as u64);
        Stacked {
            index: Arc::clone(index),
            width: rows.len(),
            blocks: rows
                .iter()
                .enumerate()
                .map(|(at, &rows)| Block { at, rows })
                .collect(),
            span,
            known: store.new_words(table.arity, 0),
        }
    }

    /// The codes of some valid rows.
    #[inline]
    fn sample(&self, valid: &[Block]) -> [u64; WORDS] {
        let (rows, mut seen) = (self.index.rows.as_chunks::<WORDS>().0, [0; WORDS]);
        for block in valid.iter().step_by(valid.len() / SAMPLE + 1) {
            for bit in [block.rows.trailing_zeros(), 63 - block.rows.leading_zeros()] {
                bits::add_all(&mut seen, &rows[block.at * 64 + bit as usize]);
            }
        }
        seen
    }
}

/// Copies `from` to the start of `to`, keeping the rows in `mask`. Returns how many blocks are left.
#[inline(always)]
fn keep(from: &[Block], to: &mut [Block], mask: impl Fn(usize) -> u64) -> usize {
    from.iter().fold(0, |count, &Block { at, rows }| {
        to[count] = Block {
            at,
            rows: rows & mask(at),
        };
        count + usize::from(to[count].rows != 0)
    })
}

impl<const WORDS: usize> Filter for Stacked<WORDS> {
    const COST: Cost = Cost::Linear;

    fn filter(&mut self, store: &mut Store, columns: &[Column], _: &[u32]) -> Result<Status, Fail> {
        let width = self.width;
        let (mut start, mut end) = (
            store.word(self.span) as usize,
            store.word(self.span.at(1)) as usize,
        );
        // The values of the only column that changed all keep their rows.
        let (mut updates, mut spared) = (0, None);
        for column in columns {
            let (known, codes) = (
                store.word(self.known.at(column.place)),
                store.narrow_bits_from(column.var, column.base),
            );
            if known == codes {
                continue;
            }
            store.set_word(self.known.at(column.place), codes);
            updates += 1;
            spared = (updates == 1 && known != 0).then_some(column.place);
            if self.blocks.len() < 2 * end - start {
                self.blocks.resize(2 * end - start, Block::default());
            }
            let (old, new) = self.blocks.split_at_mut(end);
            let lost = known & !codes;
            let by_loss = known != 0 && u64::from(lost.count_ones()) < store.size(column.var);
            let (listed, flip) = if by_loss {
                (lost, u64::MAX)
            } else {
                (codes, 0)
            };
            let supports = &self.index.supports[column.place];
            let count = if listed.is_power_of_two() {
                let rows = &supports[listed.trailing_zeros() as usize * width..][..width];
                keep(&old[start..], new, |at| rows[at] ^ flip)
            } else {
                keep(&old[start..], new, |at| {
                    ones(listed).fold(0, |rows, code| rows | supports[code * width + at]) ^ flip
                })
            };
            if count == 0 {
                return Err(Fail);
            }
            (start, end) = (end, end + count);
        }
        store.set_word(self.span, start as u64);
        store.set_word(self.span.at(1), end as u64);

        let valid = &self.blocks[start..end];
        let (seen, mut open) = (self.sample(valid), 0);
        for column in columns {
            let (codes, offset) = (
                store.word(self.known.at(column.place)),
                self.index.offsets[column.place],
            );
            let doubtful = if spared == Some(column.place) {
                0
            } else {
                codes & !(seen[offset / 64] >> (offset % 64))
            };
            let mut kept = codes;
            for code in ones(doubtful) {
                let rows = &self.index.supports[column.place][code * width..][..width];
                kept ^=
                    u64::from(valid.iter().all(|block| block.rows & rows[block.at] == 0)) << code;
            }
            if kept != codes {
                store.keep_bits(column.var, column.base, kept)?;
                store.set_word(self.known.at(column.place), kept);
            }
            open += usize::from(!kept.is_power_of_two());
        }
        Ok(status_with_open(open))
    }
}
