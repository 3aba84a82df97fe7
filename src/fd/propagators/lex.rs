//! `lex_chain`: each list is lexicographically at most the next. Domain-consistent for each pair
//! (Frisch et al. 2002).

use super::smallness::Smallness;
use crate::fd::number::Number;
use crate::fd::{
    Cost, Event, Fail, Int, Propagator, Shape, Status, Store, Subscriptions, Var, Word,
};

impl Store {
    pub fn post_lex_chain(&mut self, lists: &[Vec<Var>]) {
        for pair in lists.windows(2) {
            let length = pair[0].len().min(pair[1].len());
            let order = LexOrder {
                pairs: (0..length)
                    .flat_map(|at| [pair[0][at], pair[1][at]])
                    .collect(),
                strict: pair[0].len() != pair[1].len(),
                equal: self.new_int(0),
                smallness: Smallness::new(self),
            };
            self.post(order);
        }
        if lists.len() > 1 {
            let goal = Shape::term("lex_chain", [Shape::list(lists.iter().map(Shape::list))]);
            self.post_statement(goal, lists.concat());
        }
    }
}

struct LexOrder {
    /// An item of the first list, then the same item of the second, and so on.
    pairs: Vec<Var>,
    /// Whether the items may not all be equal. Lists of different lengths must differ in the part
    /// that both have, as in SWI-Prolog.
    strict: bool,
    /// How many leading pairs are known to be equal.
    equal: Word,
    smallness: Smallness,
}

impl LexOrder {
    /// Whether the lists can be in order from the pairs `rest` alone.
    #[inline]
    fn may_hold<N: Number>(&self, store: &Store, rest: &[[Var; 2]]) -> bool {
        let orders = rest.iter().filter(|[x, y]| x != y);
        orders
            .map(|&[x, y]| N::bounds(store, x).0.cmp(&N::bounds(store, y).1))
            .find(|order| order.is_ne())
            .map_or(!self.strict, |order| order.is_lt())
    }

    #[inline]
    fn prune<N: Number>(&self, store: &mut Store) -> Result<Status, Fail> {
        let pairs = self.pairs.as_chunks::<2>().0;
        let known = store.word(self.equal) as usize;
        for (at, &[x, y]) in pairs.iter().enumerate().skip(known) {
            if x == y {
                continue;
            }
            let ((x_min, x_max), (y_min, y_max)) = (N::bounds(store, x), N::bounds(store, y));
            if x_max < y_min {
                return Ok(Status::Entailed);
            }
            let settled = x_min == y_max && x_max == y_min;
            if !settled {
                let gap = i64::from(!self.may_hold::<N>(store, &pairs[at + 1..]));
                N::clip(store, x, -N::INFINITY, y_max.plus(-gap))?;
                N::clip(store, y, x_min.plus(gap), N::INFINITY)?;
                if at != known {
                    store.set_word(self.equal, at as u64);
                }
                return Ok(Status::Unstable);
            }
        }
        if self.strict {
            Err(Fail)
        } else {
            Ok(Status::Entailed)
        }
    }
}

impl Propagator for LexOrder {
    fn subscribe(&self, on: &mut Subscriptions) {
        for &[x, y] in self.pairs.as_chunks::<2>().0 {
            on.watch(x, Event::Min);
            on.watch(y, Event::Max);
        }
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        if self.smallness.holds(store, &self.pairs) {
            self.prune::<i64>(store)
        } else {
            self.prune::<Int>(store)
        }
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.pairs[..])
    }
}
