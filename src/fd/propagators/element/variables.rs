//! `element` over a list of variables.
//!
//! An index stays while its item shares a value with `value`, and `value` keeps what those items
//! hold between them. Once the index is fixed, the item and `value` are held equal.

use super::goal;
use crate::fd::propagators::bits;
use crate::fd::{
    Domain, Event, Fail, LIMIT, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var,
};

/// The widest domain of `value` that is compared word by word.
const WORDWISE_SPAN: i64 = 1 << 12;

impl Store {
    pub(super) fn post_selection(&mut self, index: Var, items: Vec<Var>, value: Var) -> Pruned {
        self.set_bounds(index, 1, items.len() as i64)?;
        let aliased = index == value || items.iter().any(|&x| x == index || x == value);
        self.post(Selection {
            index,
            items,
            value,
            status: if aliased {
                Status::Unstable
            } else {
                Status::Stable
            },
            covered: Vec::new(),
        });
        Ok(())
    }
}

struct Selection {
    index: Var,
    items: Vec<Var>,
    value: Var,
    /// How a run ends that leaves the index open.
    status: Status,
    covered: Vec<u64>,
}

/// Whether two variables share a value.
#[inline]
fn meet(store: &Store, x: Var, y: Var) -> bool {
    let (low, high) = (
        store.min(x).max(store.min(y)),
        store.max(x).min(store.max(y)),
    );
    if low > high {
        return false;
    }
    if low > -LIMIT && high < LIMIT && high - low <= WORDWISE_SPAN {
        let mut starts = (low..=high).step_by(64);
        return starts.any(|start| store.bits_from(x, start) & store.bits_from(y, start) != 0);
    }
    !store.domain(x).intersection(&store.domain(y)).is_empty()
}

impl Selection {
    #[inline]
    fn item(&self, at: i64) -> Var {
        self.items[at as usize - 1]
    }

    /// Checks the indices that `changed` puts in doubt. Returns whether any is or was in use.
    fn prune_index(&self, store: &mut Store, changed: &[u32]) -> Result<bool, Fail> {
        let Selection { index, value, .. } = *self;
        if changed.contains(&(self.items.len() as u32 + 1)) {
            let mut next = Some(store.min(index));
            while let Some(start) = next {
                let gone = bits::ones(store.bits_from(index, start))
                    .filter(|&bit| !meet(store, self.item(start + bit as i64), value))
                    .fold(0, |gone, bit| gone | 1 << bit);
                store.remove_bits(index, start, gone)?;
                next = store.at_or_after(index, start + 64);
            }
            // Values of `value` that went took no support away from those that stay.
            return Ok(changed.iter().any(|&at| at as usize <= self.items.len()));
        }
        let mut matters = false;
        for at in changed.iter().map(|&at| i64::from(at)) {
            if at == 0 {
                matters = true;
            } else if store.contains(index, at) {
                matters = true;
                if !meet(store, self.item(at), value) {
                    store.remove(index, at)?;
                }
            }
        }
        Ok(matters)
    }

    fn prune_value(&mut self, store: &mut Store) -> Pruned {
        let Selection { index, value, .. } = *self;
        let (min, max) = store.bounds(value);
        if min <= -LIMIT / 2 || max >= LIMIT / 2 || max - min > WORDWISE_SPAN {
            let domains: Vec<Domain> = store
                .values(index)
                .map(|at| store.domain(self.item(at)))
                .collect();
            let ranges = domains
                .iter()
                .flat_map(|domain| domain.ranges().iter().cloned());
            return store.intersect(value, &Domain::from_ranges(ranges));
        }
        self.covered.clear();
        let mut complete = true;
        for start in (min..=max).step_by(64) {
            let mut missing = store.bits_from(value, start);
            let mut candidates = store.values(index);
            while missing != 0
                && let Some(at) = candidates.next()
            {
                missing &= !store.bits_from(self.item(at), start);
            }
            complete &= missing == 0;
            self.covered.push(!missing);
        }
        if complete {
            Ok(())
        } else {
            store.keep_words(value, min, &self.covered)
        }
    }
}

impl Propagator for Selection {
    /// Position 0 is the index, then come the items under their own indices, then the value.
    fn subscribe(&self, on: &mut Subscriptions) {
        let vars = [&[self.index][..], &self.items, &[self.value]];
        for (position, &x) in vars.into_iter().flatten().enumerate() {
            on.advise(x, Event::Domain, position);
        }
    }

    fn propagate(&mut self, store: &mut Store, changed: &[u32]) -> Result<Status, Fail> {
        let matters = !store.is_fixed(self.index) && self.prune_index(store, changed)?;
        if let Some(at) = store.value(self.index) {
            let item = self.item(at);
            if store.representative(item) == store.representative(self.value) {
                return Ok(Status::Entailed);
            }
            store.make_equal(item, self.value)?;
            return Ok(if store.is_fixed(item) {
                Status::Entailed
            } else {
                Status::Stable
            });
        }
        if matters && !store.is_fixed(self.value) {
            self.prune_value(store)?;
        }
        Ok(self.status)
    }

    fn describe(&self, store: &Store) -> Option<Shape> {
        let value = store.representative(self.value);
        let is_value = |at: i64| {
            let item = self.item(at);
            store.representative(item) == value || (store.is_fixed(item) && store.is_fixed(value))
        };
        if store.values(self.index).all(is_value) {
            return None;
        }
        goal(self.index, Shape::list(&self.items), self.value)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.items[..])
    }
}
