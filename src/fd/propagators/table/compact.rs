//! Compact-Table (Demeulenaere et al. 2016): the valid rows are a trailed sparse bitset.
//!
//! Two additions keep long tables with many values per column cheap. The rows of a rare value are
//! listed by word, so the index is no larger than the table. And domains are pruned from whichever
//! is fewest: the rows just lost, the rows left, or the values left.

use std::sync::Arc;

use super::{Column, Filter, Table, status_with_open};
use crate::fd::propagators::bits::{self, ones};
use crate::fd::{Cost, Fail, Pruned, Status, Store, Word};

/// The rows of one column by code.
pub struct Supports {
    /// The words of code `c` are `words[starts[c]..starts[c + 1]]`: either all of its bitset, or
    /// just those that are not zero, with their indices in `places`.
    starts: Vec<u32>,
    words: Vec<u64>,
    places: Vec<u32>,
    width: usize,
}

impl Supports {
    fn new(table: &Table, column: usize) -> Supports {
        let width = table.row_count().div_ceil(64);
        let codes = || {
            table.codes[column..]
                .iter()
                .step_by(table.arity)
                .map(|&code| code as usize)
                .enumerate()
        };
        // For each code, how many words hold it, and the last that did.
        let mut counts = vec![(0, usize::MAX); table.alphabets[column].codes()];
        for (row, code) in codes() {
            counts[code] = (
                counts[code].0 + usize::from(counts[code].1 != row / 64),
                row / 64,
            );
        }
        let mut starts = vec![0];
        let mut places = Vec::new();
        for &(count, _) in &counts {
            let length = if count * 4 > width { width } else { count };
            places.extend(0..length as u32);
            starts.push(places.len() as u32);
        }
        let mut words = vec![0u64; places.len()];
        let mut cursors = starts.clone();
        for (row, code) in codes() {
            let mut at = starts[code] as usize + row / 64;
            if (starts[code + 1] - starts[code]) as usize != width {
                at = cursors[code] as usize;
                at += usize::from(words[at] != 0 && places[at] as usize != row / 64);
                (cursors[code], places[at]) = (at as u32, (row / 64) as u32);
            }
            words[at] |= 1 << (row % 64);
        }
        Supports {
            starts,
            words,
            places,
            width,
        }
    }

    /// The words of a code, and their indices unless they are the whole bitset.
    #[inline]
    fn of(&self, code: usize) -> (&[u64], Option<&[u32]>) {
        let range = self.starts[code] as usize..self.starts[code + 1] as usize;
        (
            &self.words[range.clone()],
            (range.len() != self.width).then(|| &self.places[range]),
        )
    }
}

/// A trailed set of rows. The words that are not zero are the first `count` of `order`; the others
/// may hold anything.
struct Rows {
    words: Word,
    count: Word,
    order: Vec<u32>,
    /// The place of each word in `order`.
    ranks: Vec<u32>,
}

impl Rows {
    #[inline]
    fn live(&self, store: &Store) -> &[u32] {
        &self.order[..store.word(self.count) as usize]
    }

    #[inline]
    fn word(&self, store: &Store, at: u32) -> u64 {
        let live = u64::from(self.ranks[at as usize]) < store.word(self.count);
        if live {
            store.word(self.words.at(at as usize))
        } else {
            0
        }
    }

    #[inline]
    fn move_to(&mut self, at: u32, rank: usize) {
        let (old, other) = (self.ranks[at as usize], self.order[rank]);
        (self.order[old as usize], self.ranks[other as usize]) = (other, old);
        (self.order[rank], self.ranks[at as usize]) = (at, rank as u32);
    }
}

/// What a column's domain was when the rows were last brought up to date.
struct Snapshot {
    codes: Word,
    size: Word,
    /// The least code. Bits below it are stale.
    least: Word,
    /// For each code, where among its words a valid row was last found.
    residues: Vec<u32>,
}

pub struct Compact {
    table: Arc<Table>,
    supports: Arc<[Supports]>,
    rows: Rows,
    snapshots: Vec<Snapshot>,
    /// A set of rows, empty between uses, and the words of it that are not zero.
    mask: Vec<u64>,
    touched: Vec<u32>,
    /// The rows that this run removed, by word; `None` if they were not all noted.
    lost: Option<Vec<(u32, u64)>>,
    codes: Vec<usize>,
    kept: Vec<u64>,
}

impl Compact {
    /// The filter for those `rows` of `table`. Prunes `columns` to them.
    pub fn new(
        store: &mut Store,
        table: &Arc<Table>,
        columns: &[Column],
        rows: &[u64],
    ) -> Result<Compact, Fail> {
        let index = || {
            (0..table.arity)
                .map(|column| Supports::new(table, column))
                .collect()
        };
        let snapshot = |column: &Column| {
            let codes = table.alphabets[column.place].codes();
            Snapshot {
                codes: store.new_words(codes.div_ceil(64), 0),
                size: store.new_int(0),
                least: store.new_int(0),
                residues: vec![0; codes],
            }
        };
        let mut compact = Compact {
            snapshots: columns.iter().map(snapshot).collect(),
            table: Arc::clone(table),
            supports: Arc::clone(table.supports.get_or_init(index)),
            rows: Rows {
                words: store.new_words(rows.len(), u64::MAX),
                count: store.new_int(rows.len() as i64),
                order: (0..rows.len() as u32).collect(),
                ranks: (0..rows.len() as u32).collect(),
            },
            mask: rows.to_vec(),
            touched: (0..rows.len() as u32).collect(),
            lost: None,
            codes: Vec::new(),
            kept: Vec::new(),
        };
        compact.keep_masked(store)?;
        for (position, column) in columns.iter().enumerate() {
            compact.keep_domain(store, position, column)?;
        }
        for (position, column) in columns.iter().enumerate() {
            compact.prune_by_values(store, position, column)?;
        }
        Ok(compact)
    }

    /// Adds the valid rows of a code to the mask.
    #[inline]
    fn mask_code(&mut self, store: &Store, column: &Column, code: usize) {
        match self.supports[column.place].of(code) {
            (words, None) => {
                let live = self.rows.live(store);
                for &at in live {
                    self.mask[at as usize] |= words[at as usize];
                }
                if self.touched.len() < live.len() {
                    live.clone_into(&mut self.touched);
                }
            }
            (words, Some(places)) => {
                let all_touched = self.touched.len() == self.rows.live(store).len();
                for (&word, &at) in words.iter().zip(places) {
                    if self.rows.word(store, at) != 0 {
                        if self.mask[at as usize] == 0 && !all_touched {
                            self.touched.push(at);
                        }
                        self.mask[at as usize] |= word;
                    }
                }
            }
        }
    }

    /// Keeps only the rows in the mask, and empties it.
    fn keep_masked(&mut self, store: &mut Store) -> Pruned {
        let mut count = 0;
        for at in self.touched.drain(..) {
            let word = self.rows.words.at(at as usize);
            let kept = store.word(word) & std::mem::take(&mut self.mask[at as usize]);
            if kept != 0 {
                if kept != store.word(word) {
                    store.set_word(word, kept);
                }
                self.rows.move_to(at, count);
                count += 1;
            }
        }
        self.set_count(store, count)
    }

    /// Removes the rows in the mask, and empties it.
    fn remove_masked(&mut self, store: &mut Store) -> Pruned {
        let mut count = self.rows.live(store).len();
        for at in self.touched.drain(..) {
            let word = self.rows.words.at(at as usize);
            let gone = store.word(word) & std::mem::take(&mut self.mask[at as usize]);
            if gone == store.word(word) {
                count -= 1;
                self.rows.move_to(at, count);
            } else if gone != 0 {
                store.set_word(word, store.word(word) & !gone);
            }
            if gone != 0
                && let Some(lost) = &mut self.lost
            {
                lost.push((at, gone));
            }
        }
        self.set_count(store, count)
    }

    fn set_count(&self, store: &mut Store, count: usize) -> Pruned {
        if count != self.rows.live(store).len() {
            store.set_word(self.rows.count, count as u64);
        }
        if count == 0 { Err(Fail) } else { Ok(()) }
    }

    /// Keeps the rows that a column's domain allows.
    fn keep_domain(&mut self, store: &mut Store, position: usize, column: &Column) -> Pruned {
        for value in store.values(column.var) {
            self.mask_code(store, column, (value - column.base) as usize);
        }
        self.lost = None;
        self.take_snapshot(store, position, column);
        self.keep_masked(store)
    }

    fn take_snapshot(&self, store: &mut Store, position: usize, column: &Column) {
        let snapshot = &self.snapshots[position];
        if store.word(snapshot.size) == store.size(column.var) {
            return;
        }
        store.set_word(snapshot.size, store.size(column.var));
        if !store.is_fixed(column.var) {
            // Stale bits above the domain are never reached: a scan stops once the sizes agree.
            let (min, max) = store.bounds(column.var);
            store.set_int(snapshot.least, min - column.base);
            for at in (min - column.base) / 64..=(max - column.base) / 64 {
                let (word, now) = (
                    snapshot.codes.at(at as usize),
                    store.bits_from(column.var, column.base + 64 * at),
                );
                if store.word(word) != now {
                    store.set_word(word, now);
                }
            }
        }
    }

    /// Lists in `codes` the `count` that a column has lost since its snapshot, and renews that.
    fn list_lost_codes(
        &mut self,
        store: &mut Store,
        position: usize,
        column: &Column,
        count: usize,
    ) {
        let snapshot = &self.snapshots[position];
        self.codes.clear();
        let mut at = store.word(snapshot.least) as usize / 64;
        while self.codes.len() < count {
            let (word, now) = (
                snapshot.codes.at(at),
                store.bits_from(column.var, column.base + 64 * at as i64),
            );
            if store.word(word) != now {
                self.codes
                    .extend(ones(store.word(word) & !now).map(|bit| at * 64 + bit));
                store.set_word(word, now);
            }
            at += 1;
        }
        store.set_word(snapshot.size, store.size(column.var));
        store.set_int(snapshot.least, store.min(column.var) - column.base);
    }

    /// Brings the rows up to date with a column. Returns whether it had changed.
    fn update(
        &mut self,
        store: &mut Store,
        position: usize,
        column: &Column,
    ) -> Result<bool, Fail> {
        let size = store.size(column.var);
        let lost = store.word(self.snapshots[position].size) - size;
        if lost >= size {
            self.keep_domain(store, position, column)?;
        } else if lost > 0 {
            self.list_lost_codes(store, position, column, lost as usize);
            for at in 0..self.codes.len() {
                self.mask_code(store, column, self.codes[at]);
            }
            self.remove_masked(store)?;
        }
        Ok(lost > 0)
    }

    #[inline]
    fn is_supported(
        &mut self,
        store: &Store,
        position: usize,
        column: &Column,
        code: usize,
    ) -> bool {
        let (words, places) = self.supports[column.place].of(code);
        let residue = &mut self.snapshots[position].residues[code];
        let meets = |&at: &u32| {
            let place = places.map_or(at, |places| places[at as usize]);
            words[at as usize] & self.rows.word(store, place) != 0
        };
        if meets(residue) {
            return true;
        }
        let found = match places {
            None => self.rows.live(store).iter().copied().find(meets),
            Some(_) => (0..words.len() as u32).find(meets),
        };
        found.map(|at| *residue = at).is_some()
    }

    fn prune_by_values(&mut self, store: &mut Store, position: usize, column: &Column) -> Pruned {
        let (min, max) = store.bounds(column.var);
        bits::reset(&mut self.kept, (max - min) as usize / 64 + 1);
        let mut complete = true;
        for value in store.values(column.var) {
            if self.is_supported(store, position, column, (value - column.base) as usize) {
                bits::insert(&mut self.kept, (value - min) as usize);
            } else {
                complete = false;
            }
        }
        if !complete {
            store.keep_words(column.var, min, &self.kept)?;
        }
        self.take_snapshot(store, position, column);
        Ok(())
    }

    /// Lists in `codes` what a column holds in the given rows.
    fn list_codes(
        table: &Table,
        codes: &mut Vec<usize>,
        column: &Column,
        rows: impl Iterator<Item = (u32, u64)>,
    ) {
        codes.clear();
        for (at, word) in rows {
            let cell = |bit| (at as usize * 64 + bit) * table.arity + column.place;
            codes.extend(ones(word).map(|bit| table.codes[cell(bit)] as usize));
        }
    }

    fn prune_by_rows_left(
        &mut self,
        store: &mut Store,
        position: usize,
        column: &Column,
    ) -> Pruned {
        let rows = self
            .rows
            .live(store)
            .iter()
            .map(|&at| (at, self.rows.word(store, at)));
        Compact::list_codes(&self.table, &mut self.codes, column, rows);
        let (least, greatest) = (self.codes.iter())
            .fold((usize::MAX, 0), |(least, greatest), &code| {
                (least.min(code), greatest.max(code))
            });
        bits::reset(&mut self.kept, (greatest - least) / 64 + 1);
        for &code in &self.codes {
            bits::insert(&mut self.kept, code - least);
        }
        let start = column.base + least as i64;
        if least == greatest {
            store.fix(column.var, start)?;
        } else {
            store.keep_words(column.var, start, &self.kept)?;
        }
        self.take_snapshot(store, position, column);
        Ok(())
    }

    fn prune_by_rows_lost(
        &mut self,
        store: &mut Store,
        position: usize,
        column: &Column,
    ) -> Pruned {
        Compact::list_codes(
            &self.table,
            &mut self.codes,
            column,
            self.lost.iter().flatten().copied(),
        );
        for at in 0..self.codes.len() {
            let code = self.codes[at];
            let value = column.base + code as i64;
            if store.contains(column.var, value)
                && !self.is_supported(store, position, column, code)
            {
                store.remove(column.var, value)?;
                let snapshot = &self.snapshots[position];
                let word = snapshot.codes.at(code / 64);
                store.set_word(word, store.word(word) & !(1 << (code % 64)));
                store.set_word(snapshot.size, store.size(column.var));
            }
        }
        Ok(())
    }
}

/// How many rows some words hold, if that is fewer than `limit`.
fn fewer_than(limit: u64, mut words: impl Iterator<Item = u64>) -> bool {
    words
        .try_fold(0, |count, word| {
            Some(count + u64::from(word.count_ones())).filter(|&count| count < limit)
        })
        .is_some()
}

impl Filter for Compact {
    const COST: Cost = Cost::Quadratic;
    const ADVISED: bool = true;

    fn filter(
        &mut self,
        store: &mut Store,
        columns: &[Column],
        changed: &[u32],
    ) -> Result<Status, Fail> {
        self.lost.get_or_insert_default().clear();
        let (mut updates, mut last) = (0, 0);
        for &position in changed {
            if self.update(store, position as usize, &columns[position as usize])? {
                (updates, last) = (updates + 1, position as usize);
            }
        }
        let mut open = 0;
        for (position, column) in columns.iter().enumerate() {
            let size = store.size(column.var);
            // The values of the only column that changed all keep their rows.
            if size > 1 && (updates > 1 || (updates == 1 && position != last)) {
                let left = self
                    .rows
                    .live(store)
                    .iter()
                    .map(|&at| self.rows.word(store, at));
                if self
                    .lost
                    .as_ref()
                    .is_some_and(|lost| fewer_than(size, lost.iter().map(|rows| rows.1)))
                {
                    self.prune_by_rows_lost(store, position, column)?;
                } else if fewer_than(size, left) {
                    self.prune_by_rows_left(store, position, column)?;
                } else {
                    self.prune_by_values(store, position, column)?;
                }
            }
            open += usize::from(!store.is_fixed(column.var));
        }
        Ok(status_with_open(open))
    }
}
