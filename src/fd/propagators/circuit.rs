//! `circuit`: the successors are distinct, no path closes early, and the graph stays connected.
//!
//! Nodes are numbered from 0 here and from 1 in the variables.

use super::bits;
use super::distinct::Matching;
use crate::fd::{
    Cost, Event, Fail, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var, Word,
};

impl Store {
    pub fn post_circuit(&mut self, next: Vec<Var>) -> Pruned {
        let count = next.len();
        for (node, &x) in (1..).zip(&next) {
            self.set_bounds(x, 1, count as i64)?;
            if count > 1 {
                self.remove(x, node)?;
            }
        }
        if count > 1 {
            let paths = Paths::new(self, next.clone());
            self.post(paths);
            let matching = Matching::new(self, &next)?;
            self.post(Circuit {
                all: bits::full(count),
                unreached: Vec::new(),
                frontier: Vec::new(),
                next,
                matching,
            });
        }
        Ok(())
    }
}

/// Forbids the arc that would close a path of fixed arcs short of the whole circuit (Caseau and
/// Laburthe 1997). SWI-Prolog only fails on that arc, and so does this while `ff` is watching.
struct Paths {
    next: Vec<Var>,
    /// For each node that ends a path, the node that starts it; `JOINED` once its arc is in one.
    starts: Word,
    /// For each node that starts a path, the node that ends it; `JOINED` once an arc leads to it.
    ends: Word,
    /// How many paths there are, counting single nodes.
    count: Word,
}

const JOINED: u64 = u64::MAX;

impl Paths {
    fn new(store: &mut Store, next: Vec<Var>) -> Paths {
        let [starts, ends] = [(); 2].map(|()| {
            let first = store.new_words(next.len(), 0);
            (0..next.len()).for_each(|node| store.set_word(first.at(node), node as u64));
            first
        });
        let count = store.new_int(next.len() as i64);
        Paths {
            next,
            starts,
            ends,
            count,
        }
    }
}

impl Propagator for Paths {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.advise_all(&self.next, Event::Fixed);
    }

    fn propagate(&mut self, store: &mut Store, changed: &[u32]) -> Result<Status, Fail> {
        for &from in changed {
            let from = from as usize;
            let start = store.word(self.starts.at(from));
            let Some(successor) = store.value(self.next[from]).filter(|_| start != JOINED) else {
                continue;
            };
            let to = successor as usize - 1;
            let end = store.word(self.ends.at(to));
            if end == JOINED || to == start as usize {
                return Err(Fail);
            }
            let (closing, first) = (self.next[end as usize], start as i64 + 1);
            let count = store.word(self.count) - 1;
            if count == 1 {
                return store.fix(closing, first).map(|()| Status::Entailed);
            }
            if !store.queue.prunes_sparingly {
                store.remove(closing, first)?;
            }
            store.set_word(self.count, count);
            store.set_word(self.starts.at(from), JOINED);
            store.set_word(self.ends.at(to), JOINED);
            store.set_word(self.starts.at(end as usize), start);
            store.set_word(self.ends.at(start as usize), end);
        }
        Ok(Status::Unstable)
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }
}

struct Circuit {
    next: Vec<Var>,
    matching: Matching,
    all: Vec<u64>,
    unreached: Vec<u64>,
    frontier: Vec<usize>,
}

impl Circuit {
    /// Whether the first node has a path to every other. After the matching filter each arc lies
    /// on a cycle, so the graph is then strongly connected.
    fn is_connected(&mut self, store: &Store) -> bool {
        if let [all] = self.all[..] {
            let (mut reached, mut expanded) = (1u64, 0);
            while reached != all && reached != expanded {
                let node = (reached & !expanded).trailing_zeros() as usize;
                expanded |= 1 << node;
                reached |= store.narrow_bits_from(self.next[node], 1);
            }
            return reached == all;
        }
        self.unreached.clone_from(&self.all);
        bits::remove(&mut self.unreached, 0);
        self.frontier.clear();
        self.frontier.push(0);
        for expanded in 0..self.next.len() {
            let Some(&node) = self.frontier.get(expanded) else {
                return false;
            };
            let x = self.next[node];
            for at in (store.min(x) as usize - 1) / 64..=(store.max(x) as usize - 1) / 64 {
                if self.unreached[at] != 0 {
                    let met = self.unreached[at] & store.bits_from(x, 1 + 64 * at as i64);
                    self.unreached[at] &= !met;
                    self.frontier
                        .extend(bits::ones(met).map(|bit| at * 64 + bit));
                }
            }
            if self.frontier.len() == self.next.len() {
                break;
            }
        }
        true
    }
}

impl Propagator for Circuit {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch_all(&self.next, Event::Domain);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        self.matching.filter(store)?;
        self.is_connected(store)
            .then_some(Status::Stable)
            .ok_or(Fail)
    }

    fn describe(&self, _: &Store) -> Option<Shape> {
        Some(Shape::term("circuit", [Shape::list(&self.next)]))
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn heap_bytes(&self) -> usize {
        2 * size_of_val(&self.next[..]) + self.matching.heap_bytes()
    }
}
