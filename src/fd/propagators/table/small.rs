//! Compact-Table for at most `64 * WORDS` rows and 64 codes a column. The set of valid rows is so
//! short that working it out afresh costs less than trailing it.

use std::sync::Arc;

use super::{Column, Filter, Table, status_with_open};
use crate::fd::propagators::bits::{self, ones};
use crate::fd::{Cost, Fail, Status, Store};

pub struct Small<const WORDS: usize> {
    rows: [u64; WORDS],
    supports: Arc<[Box<[u64]>]>,
}

impl<const WORDS: usize> Small<WORDS> {
    /// The filter for those `rows` of `table`.
    pub fn new(table: &Table, rows: &[u64]) -> Small<WORDS> {
        Small {
            rows: std::array::from_fn(|at| rows.get(at).copied().unwrap_or(0)),
            supports: Arc::clone(
                table
                    .small
                    .get_or_init(|| table.dense_supports(WORDS).into()),
            ),
        }
    }
}

impl<const WORDS: usize> Filter for Small<WORDS> {
    const COST: Cost = Cost::Linear;

    fn filter(&mut self, store: &mut Store, columns: &[Column], _: &[u32]) -> Result<Status, Fail> {
        let supports = |column: &Column| self.supports[column.place].as_chunks::<WORDS>().0;
        let mut valid = self.rows;
        for column in columns {
            let (supports, mut allowed) = (supports(column), [0; WORDS]);
            for code in ones(store.narrow_bits_from(column.var, column.base)) {
                bits::add_all(&mut allowed, &supports[code]);
            }
            valid = std::array::from_fn(|at| valid[at] & allowed[at]);
        }
        if valid == [0; WORDS] {
            return Err(Fail);
        }
        let mut open = 0;
        for column in columns {
            if !store.is_fixed(column.var) {
                let (supports, mut kept) = (supports(column), 0);
                for code in ones(store.narrow_bits_from(column.var, column.base)) {
                    let common = (0..WORDS).fold(0, |any, at| any | supports[code][at] & valid[at]);
                    kept |= u64::from(common != 0) << code;
                }
                store.keep_bits(column.var, column.base, kept)?;
                open += usize::from(kept & (kept - 1) != 0);
            }
        }
        Ok(status_with_open(open))
    }
}
