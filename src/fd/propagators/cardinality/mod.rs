//! `global_cardinality`: each key occurs among the variables as often as its count says.
//!
//! The counts are pruned by counting and by their sum. The variables are made domain-consistent with
//! the bounds of the counts by a flow (Régin 1996), unless the weaker form is asked for.
//!
//! The flow gives each open variable a key, and is kept between runs as a hint. Its residual graph
//! has a node for each key and one, the sink, after them. An arc from one key to another means that a
//! variable can move that way; keys with room lead to the sink, and the sink leads to the keys that
//! can spare a variable. A variable can take just the keys in the component of its own.

mod narrow;
mod wide;

use super::alphabet::Alphabet;
use super::{bits, status_of_scope};
use crate::fd::{
    Cost, Event, Fail, Int, Linear, Propagator, Pruned, Relation, Shape, Status, Store,
    Subscriptions, Var, Word,
};
use narrow::Narrow;
use wide::Wide;

pub struct Cardinality {
    pub vars: Vec<Var>,
    /// Different keys, each with its count.
    pub counts: Vec<(Int, Var)>,
    /// Whether to do without the flow.
    pub by_value: bool,
    pub costs: Option<Costs>,
}

/// `total` is the sum of what each variable's row holds at the place of its key.
pub struct Costs {
    pub total: Var,
    pub rows: Vec<Vec<Int>>,
}

impl Cardinality {
    fn goal(&self) -> Shape {
        let pairs = self
            .counts
            .iter()
            .map(|(key, count)| Shape::binary(key.clone(), "-", count));
        let mut arguments = vec![Shape::list(&self.vars), Shape::list(pairs)];
        let mut options = Vec::new();
        if self.by_value {
            options.push(Shape::term("consistency", [Shape::atom("value")]));
        }
        if let Some(Costs { total, rows }) = &self.costs {
            let rows = rows.iter().map(|row| Shape::list(row.iter().cloned()));
            options.push(Shape::term("cost", [total.into(), Shape::list(rows)]));
        }
        if !options.is_empty() {
            arguments.push(Shape::List(options));
        }
        Shape::Term("global_cardinality", arguments)
    }
}

impl Store {
    pub fn post_cardinality(&mut self, constraint: &Cardinality) -> Pruned {
        let Cardinality {
            vars,
            counts,
            by_value,
            costs,
        } = constraint;
        let alphabet = Alphabet::new(counts.iter().map(|(key, _)| key), 2);
        let mut by_code = vec![self.constant(Int::ZERO); alphabet.codes()];
        for (key, count) in counts {
            self.set_bounds(*count, 0, vars.len() as i64)?;
            by_code[alphabet.code(key)] = *count;
        }
        let coded = alphabet.encode_all(self, vars)?;
        match by_code.len() {
            ..64 => Counting::post(
                self,
                &coded,
                alphabet.base(),
                by_code,
                *by_value,
                Narrow::default(),
            ),
            keys => Counting::post(
                self,
                &coded,
                alphabet.base(),
                by_code,
                *by_value,
                Wide::new(keys),
            ),
        }
        let mut scope: Vec<Var> = vars
            .iter()
            .copied()
            .chain(counts.iter().map(|pair| pair.1))
            .collect();
        if let Some(costs) = costs {
            self.implied(|store| store.post_costs(constraint, costs))?;
            scope.push(costs.total);
        }
        self.post_statement(constraint.goal(), scope);
        Ok(())
    }

    fn post_costs(&mut self, constraint: &Cardinality, costs: &Costs) -> Pruned {
        let keys: Vec<Int> = constraint
            .counts
            .iter()
            .map(|(key, _)| key.clone())
            .collect();
        let mut terms = vec![(Int::Small(-1), costs.total)];
        for (&x, row) in constraint.vars.iter().zip(&costs.rows) {
            let (place, cost) = (self.new_var(), self.new_var());
            self.post_lookup(place, keys.clone(), x)?;
            self.post_lookup(place, row.clone(), cost)?;
            terms.push((Int::ONE, cost));
        }
        self.post_linear(Linear::new(terms, Relation::Equal, Int::ZERO))
    }
}

/// A variable, and the code of the key that the last flow gave it.
#[derive(Clone, Copy)]
struct Member {
    var: Var,
    key: u32,
}

/// The filter of the variables.
trait Flow: Send + 'static {
    /// Takes the least and the greatest number of open variables for each key.
    fn set_needs(&mut self, needs: impl Iterator<Item = (i64, i64)>) -> Pruned;

    /// Prunes the open `members`, whose values are codes plus `base`.
    fn filter(&mut self, store: &mut Store, members: &mut [Member], base: i64) -> Pruned;
}

struct Counting<F> {
    /// A sparse set: the first `open` members are not yet counted in `taken`.
    members: Vec<Member>,
    open: Word,
    /// The value that stands for code 0.
    base: i64,
    /// By code: the count, and how many fixed variables have the key.
    counts: Vec<Var>,
    taken: Word,
    by_value: bool,
    /// How a run with fixed counts ends.
    status: Status,
    /// By code: how many open variables may have the key.
    possible: Vec<i64>,
    flow: F,
}

impl<F: Flow> Counting<F> {
    fn post(store: &mut Store, vars: &[Var], base: i64, counts: Vec<Var>, by_value: bool, flow: F) {
        let words = (vars.len() + counts.len()) * (counts.len() / 64 + 1);
        let by_value = by_value || words > bits::MOST_MATRIX_WORDS;
        let counting = Counting {
            status: status_of_scope(store, vars.iter().chain(&counts).copied()),
            members: vars.iter().map(|&var| Member { var, key: 0 }).collect(),
            open: store.new_int(vars.len() as i64),
            taken: store.new_words(counts.len(), 0),
            possible: Vec::new(),
            base,
            counts,
            by_value,
            flow,
        };
        store.post(counting);
    }

    /// Counts the variables that became fixed, and returns how many are left.
    #[inline]
    fn count_fixed(&mut self, store: &mut Store) -> usize {
        let before = store.word(self.open) as usize;
        let mut open = before;
        for at in (0..before).rev() {
            if let Some(value) = store.value(self.members[at].var) {
                let taken = self.taken.at((value - self.base) as usize);
                store.set_word(taken, store.word(taken) + 1);
                open -= 1;
                self.members.swap(at, open);
            }
        }
        if open != before {
            store.set_word(self.open, open as u64);
        }
        open
    }

    fn prune_counts(&mut self, store: &mut Store, open: usize) -> Pruned {
        self.possible.clear();
        self.possible.resize(self.counts.len(), 0);
        for member in &self.members[..open] {
            for value in store.values(member.var) {
                self.possible[(value - self.base) as usize] += 1;
            }
        }
        let (mut least, mut greatest) = (0, 0);
        for (code, &count) in self.counts.iter().enumerate() {
            let taken = store.int(self.taken.at(code));
            store.set_bounds(count, taken, taken + self.possible[code])?;
            (least, greatest) = (least + store.min(count), greatest + store.max(count));
        }
        let total = self.members.len() as i64;
        if !(least..=greatest).contains(&total) {
            return Err(Fail);
        }
        // Bounds read later than the sums are no wider, which only weakens the step.
        self.counts.iter().try_for_each(|&count| {
            let (min, max) = store.bounds(count);
            store.set_bounds(count, max - (greatest - total), min + (total - least))
        })
    }

    /// Removes the keys that are used up, and gives out those that need every variable they can get.
    fn prune_by_value(&self, store: &mut Store, open: usize) -> Pruned {
        for (code, &count) in self.counts.iter().enumerate() {
            let (taken, possible) = (store.int(self.taken.at(code)), self.possible[code]);
            let (full, needy) = (
                store.max(count) == taken,
                store.min(count) == taken + possible,
            );
            if possible == 0 || !(full || needy) {
                continue;
            }
            let value = self.base + code as i64;
            for member in &self.members[..open] {
                if full {
                    store.remove(member.var, value)?;
                } else if store.contains(member.var, value) {
                    store.fix(member.var, value)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn prune_by_flow(&mut self, store: &mut Store, open: usize) -> Pruned {
        let needs = self
            .counts
            .iter()
            .zip(store.words(self.taken, self.counts.len()));
        self.flow.set_needs(needs.map(|(&count, &taken)| {
            (
                store.min(count) - taken as i64,
                store.max(count) - taken as i64,
            )
        }))?;
        self.flow
            .filter(store, &mut self.members[..open], self.base)
    }
}

impl<F: Flow> Propagator for Counting<F> {
    fn subscribe(&self, on: &mut Subscriptions) {
        for member in &self.members {
            on.watch(member.var, Event::Domain);
        }
        on.watch_all(&self.counts, Event::Bounds);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        let open = self.count_fixed(store);
        if !self.by_value && self.counts.iter().all(|&count| store.is_fixed(count)) {
            self.prune_by_flow(store, open)?;
            return Ok(if open <= 1 {
                Status::Entailed
            } else {
                self.status
            });
        }
        self.prune_counts(store, open)?;
        if self.by_value {
            self.prune_by_value(store, open)?;
        } else {
            self.prune_by_flow(store, open)?;
        }
        Ok(Status::Unstable)
    }

    fn cost(&self) -> Cost {
        if self.by_value {
            Cost::Linear
        } else {
            Cost::Quadratic
        }
    }

    fn heap_bytes(&self) -> usize {
        let row = if self.by_value {
            0
        } else {
            self.counts.len() / 8
        };
        (self.members.len() + self.counts.len()) * (row + 24)
    }
}
