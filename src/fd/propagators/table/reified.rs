//! A flag that says whether a tuple is in a table, by tabular reduction (Ullmann 2007): the rows
//! that the domains still allow are a trailed sparse set. Domain-consistent either way.

use std::sync::Arc;

use super::{Table, repeats};
use crate::fd::propagators::bits;
use crate::fd::{
    Cost, Domain, Event, Fail, Int, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var,
    Word,
};

impl Store {
    /// Posts that the 0/1 variable `flag` is 1 exactly when `tuple` is a row of `table`.
    pub fn post_reified_table(&mut self, tuple: Vec<Var>, table: &Arc<Table>, flag: Var) -> Pruned {
        if self.value(flag) == Some(1) {
            return self.post_table(tuple, table);
        }
        let mut rows: Vec<usize> = bits::members(&table.rows_fitting(&tuple)).collect();
        rows.sort_by_key(|&row| table.row(row));
        rows.dedup_by_key(|row| table.row(*row));
        let repeated = repeats(&tuple);
        let is_first = |place: &usize| repeated.iter().all(|(_, second)| second != place);
        let count = self.new_int(rows.len() as i64);
        self.post(IsInTable {
            places: (0..tuple.len()).filter(is_first).collect(),
            tuple,
            table: Arc::clone(table),
            flag,
            rows,
            count,
        });
        Ok(())
    }
}

struct IsInTable {
    tuple: Vec<Var>,
    /// Where each different variable first stands.
    places: Vec<usize>,
    table: Arc<Table>,
    flag: Var,
    /// Different rows, of which the first `count` are still allowed.
    rows: Vec<usize>,
    count: Word,
}

impl IsInTable {
    fn allowed(&self, store: &Store) -> &[usize] {
        &self.rows[..store.word(self.count) as usize]
    }

    fn drop_forbidden_rows(&mut self, store: &mut Store) {
        let mut count = self.allowed(store).len();
        for at in (0..count).rev() {
            if !self.table.allows(store, &self.tuple, self.rows[at]) {
                count -= 1;
                self.rows.swap(at, count);
            }
        }
        if count != self.allowed(store).len() {
            store.set_word(self.count, count as u64);
        }
    }

    /// In how many ways the variables can be fixed, but for the one at `except`.
    fn combinations(&self, store: &Store, except: Option<usize>) -> u64 {
        let others = self.places.iter().filter(|&&place| Some(place) != except);
        others.fold(1, |product: u64, &place| {
            product.saturating_mul(store.size(self.tuple[place]))
        })
    }

    fn cells(&self, store: &Store, place: usize) -> Vec<Int> {
        self.allowed(store)
            .iter()
            .map(|&row| self.table.row(row)[place].clone())
            .collect()
    }

    /// Removes from one variable the values that make a row however the others are fixed.
    fn avoid_rows(&self, store: &mut Store) -> Pruned {
        for &place in &self.places {
            let (x, others) = (self.tuple[place], self.combinations(store, Some(place)));
            if others <= self.allowed(store).len() as u64 {
                let mut cells = self.cells(store, place);
                cells.sort_unstable();
                let runs = cells
                    .chunk_by(|a, b| a == b)
                    .filter(|run| run.len() as u64 == others);
                let doomed = Domain::from_values(runs.map(|run| run[0].clone()));
                if !doomed.is_empty() {
                    // The rows are out of date now; the change brings another run.
                    return store.intersect(x, &doomed.complement());
                }
            }
        }
        Ok(())
    }
}

impl Propagator for IsInTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch_all(&self.tuple, Event::Domain);
        on.watch(self.flag, Event::Fixed);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        self.drop_forbidden_rows(store);
        let count = self.allowed(store).len() as u64;
        if count == 0 || count == self.combinations(store, None) {
            return store
                .fix(self.flag, (count != 0).into())
                .map(|()| Status::Entailed);
        }
        match store.value(self.flag) {
            Some(1) => self.places.iter().try_for_each(|&place| {
                store.intersect(
                    self.tuple[place],
                    &Domain::from_values(self.cells(store, place)),
                )
            })?,
            Some(_) => self.avoid_rows(store)?,
            None => {}
        }
        Ok(Status::Unstable)
    }

    fn describe(&self, store: &Store) -> Option<Shape> {
        let mut rows = self.allowed(store).to_vec();
        rows.sort_unstable();
        let goal = self.table.goal(&self.tuple, rows.into_iter());
        Some(match store.value(self.flag) {
            Some(1) => goal,
            _ => Shape::binary(goal, "#<==>", self.flag),
        })
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + self.table.shared_bytes()
    }
}
