//! The matching filter for domains of any width: scattered, unbounded or of big integers.
//!
//! Only variables with few values can be part of a Hall set, a set of variables with just as many
//! values between them. Those *tight* variables are matched, over a bit matrix; the others merely
//! lose the values of the Hall sets.

use super::Member;
use crate::fd::propagators::bits;
use crate::fd::propagators::components::Components;
use crate::fd::{Domain, Fail, Int, LIMIT, Pruned, Store, Var};

/// Values are numbered by offset unless that takes this many columns for each value in a domain.
const COLUMNS_PER_VALUE: u64 = 64;
/// A matrix of this many words is worth a look at the stop check.
const WORDS_PER_POLL: usize = 1 << 14;
const NOBODY: u32 = u32::MAX;

/// Scratch space.
#[derive(Default)]
pub struct Wide {
    size_counts: Vec<u32>,
    /// Places among the members.
    tight: Vec<usize>,
    columns: Columns,
    width: usize,
    /// The domain of each tight variable, `width` words each.
    rows: Vec<u64>,
    /// The column that each row is matched to, and the row that each column is.
    mates: Vec<u32>,
    owners: Vec<u32>,
    matched: Vec<u64>,
    unmatched: Vec<u64>,
    seen: Vec<u64>,
    /// The rows that a search for a free column has met, each with its parent's place in this list.
    frontier: Vec<(u32, u32)>,
    hall: Vec<u64>,
    components: Components,
}

/// What the columns of the matrix stand for.
enum Columns {
    From(i64),
    Listed(Vec<Int>),
}

impl Default for Columns {
    fn default() -> Columns {
        Columns::From(0)
    }
}

impl Columns {
    fn read(&self, store: &Store, x: Var, row: &mut [u64]) {
        match self {
            Columns::From(base) => {
                let (min, max) = store.bounds(x);
                for at in (min - base) / 64..=(max - base) / 64 {
                    row[at as usize] = store.bits_from(x, base + 64 * at);
                }
            }
            Columns::Listed(values) => {
                for value in store.domain(x).values() {
                    bits::insert(row, values.partition_point(|other| *other < value));
                }
            }
        }
    }

    /// What `Member::mate` counts from.
    fn origin(&self) -> i64 {
        match self {
            Columns::From(base) => *base,
            Columns::Listed(_) => 0,
        }
    }

    fn domain(&self, set: &[u64]) -> Domain {
        Domain::from_values(bits::members(set).map(|column| match self {
            Columns::From(base) => Int::Small(base + column as i64),
            Columns::Listed(values) => values[column].clone(),
        }))
    }

    fn keep(&self, store: &mut Store, x: Var, set: &[u64]) -> Pruned {
        match self {
            Columns::From(base) => store.keep_words(x, *base, set),
            Columns::Listed(_) => store.intersect(x, &self.domain(set)),
        }
    }

    fn remove(&self, store: &mut Store, x: Var, set: &[u64]) -> Pruned {
        match self {
            Columns::From(base) if store.is_small(x) => (set.iter().zip((*base..).step_by(64)))
                .try_for_each(|(&word, start)| {
                    store.remove_bits(x, start, word & store.bits_from(x, start))
                }),
            _ => store.intersect(x, &self.domain(set).complement()),
        }
    }
}

impl Wide {
    pub fn filter(&mut self, store: &mut Store, members: &mut [Member]) -> Pruned {
        let largest = self.largest_hall_set(store, members);
        self.tight.clear();
        self.tight
            .extend((0..members.len()).filter(|&at| store.size(members[at].var) <= largest));
        if self.tight.is_empty() || !self.read_domains(store, members)? {
            return Ok(());
        }
        self.match_rows(store, members)?;

        let Wide {
            width,
            rows,
            owners,
            tight,
            columns,
            hall,
            ..
        } = self;
        let row_of = |column: usize| &rows[owners[column] as usize * *width..][..*width];
        bits::reset(hall, *width);
        let mut result = Ok(());
        self.components
            .split(&self.matched, &self.unmatched, row_of, |component| {
                bits::add_all(hall, component);
                for column in bits::members(component) {
                    if row_of(column)
                        .iter()
                        .zip(component)
                        .any(|(row, keep)| row & !keep != 0)
                    {
                        let x = members[tight[owners[column] as usize]].var;
                        result = result.and_then(|()| columns.keep(store, x, component));
                    }
                }
            });
        result?;
        if hall.iter().all(|&word| word == 0) {
            return Ok(());
        }
        let mut rows = tight.iter().zip(&self.mates).peekable();
        for (at, member) in members.iter().enumerate() {
            let row = rows.next_if(|&(&place, _)| place == at);
            if row.is_none_or(|(_, &mate)| !bits::has(hall, mate as usize)) {
                columns.remove(store, member.var, hall)?;
            }
        }
        Ok(())
    }

    /// The greatest `k`, short of all, such that `k` of the variables have at most `k` values each.
    fn largest_hall_set(&mut self, store: &Store, members: &[Member]) -> u64 {
        self.size_counts.clear();
        self.size_counts.resize(members.len(), 0);
        for member in members {
            if let Some(count) = self.size_counts.get_mut(store.size(member.var) as usize) {
                *count += 1;
            }
        }
        let (mut so_far, mut largest) = (0, 0);
        for (size, &count) in (0..).zip(&self.size_counts) {
            so_far += u64::from(count);
            if so_far >= size {
                largest = size;
            }
        }
        largest
    }

    /// Fills the matrix, unless it would be too large.
    fn read_domains(&mut self, store: &mut Store, members: &[Member]) -> Result<bool, Fail> {
        let vars = || self.tight.iter().map(|&at| members[at].var);
        let (low, high, values) = vars().fold((LIMIT, -LIMIT, 0), |(low, high, values), x| {
            (
                low.min(store.min(x)),
                high.max(store.max(x)),
                values + store.size(x),
            )
        });
        let span = (high - low + 1) as u64;
        let by_offset = -LIMIT / 2 < low
            && high < LIMIT / 2
            && span
                <= values
                    .min(COLUMNS_PER_VALUE * self.tight.len() as u64)
                    .max(1024);
        if by_offset {
            (self.columns, self.width) = (Columns::From(low), span.div_ceil(64) as usize);
        } else {
            let ranges = vars().flat_map(|x| store.domain(x).ranges().to_vec());
            // Once there are too many for the matrix, the rest need not be listed.
            let most = 64 * (bits::MOST_MATRIX_WORDS / self.tight.len() + 1);
            let values: Vec<Int> = Domain::from_ranges(ranges).values().take(most).collect();
            (self.width, self.columns) = (values.len().div_ceil(64), Columns::Listed(values));
        }
        if self.width * self.tight.len() > bits::MOST_MATRIX_WORDS {
            return Ok(false);
        } else if self.width * self.tight.len() > WORDS_PER_POLL {
            store.poll()?;
        }
        bits::reset(&mut self.rows, self.width * self.tight.len());
        for (x, row) in vars().zip(self.rows.chunks_exact_mut(self.width)) {
            self.columns.read(store, x, row);
        }
        Ok(true)
    }

    fn match_rows(&mut self, store: &mut Store, members: &mut [Member]) -> Pruned {
        let origin = self.columns.origin();
        bits::reset(&mut self.matched, self.width);
        self.owners.resize(self.width * 64, NOBODY);
        self.mates.clear();
        for (row, (&at, domain)) in self
            .tight
            .iter()
            .zip(self.rows.chunks_exact(self.width))
            .enumerate()
        {
            let hint = members[at].mate.wrapping_sub(origin) as usize;
            if hint < self.width * 64 && bits::has(domain, hint) && !bits::has(&self.matched, hint)
            {
                bits::insert(&mut self.matched, hint);
                self.owners[hint] = row as u32;
                self.mates.push(hint as u32);
            } else {
                self.mates.push(NOBODY);
            }
        }
        for row in 0..self.mates.len() {
            if self.mates[row] == NOBODY {
                self.augment(row as u32)?;
                if self.frontier.len() * self.width > WORDS_PER_POLL {
                    store.poll()?;
                }
            }
        }
        for (&at, &mate) in self.tight.iter().zip(&self.mates) {
            members[at].mate = origin + i64::from(mate);
        }
        self.unmatched.clear();
        self.unmatched.extend(self.matched.iter().map(|word| !word));
        Ok(())
    }

    /// Matches `start` along a shortest alternating path.
    fn augment(&mut self, start: u32) -> Pruned {
        bits::reset(&mut self.seen, self.width);
        self.frontier.clear();
        self.frontier.push((start, NOBODY));
        let mut next = 0;
        let mut column = loop {
            let &(row, _) = self.frontier.get(next as usize).ok_or(Fail)?;
            let domain = &self.rows[row as usize * self.width..][..self.width];
            if let Some(free) = bits::first(self.width, |at| domain[at] & !self.matched[at]) {
                break free as u32;
            }
            for (at, (word, seen)) in domain.iter().zip(&mut self.seen).enumerate() {
                let met = bits::ones(word & !*seen).map(|bit| (self.owners[at * 64 + bit], next));
                self.frontier.extend(met);
                *seen |= word;
            }
            next += 1;
        };
        bits::insert(&mut self.matched, column as usize);
        while let Some(&(row, parent)) = self.frontier.get(next as usize) {
            self.owners[column as usize] = row;
            column = std::mem::replace(&mut self.mates[row as usize], column);
            next = parent;
        }
        Ok(())
    }
}
