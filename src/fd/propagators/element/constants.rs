//! `element` over a list of integers.
//!
//! The value is confined to the items at posting. From then on, an index goes when its item does,
//! and an item when the last of its indices does.

use super::goal;
use crate::fd::propagators::bits::{self, ones};
use crate::fd::{
    Cost, Domain, Event, Fail, Int, LIMIT, Propagator, Pruned, Shape, Status, Store, Subscriptions,
    Var, Word,
};

/// Items are gathered in a bitset if that takes at most this many bits for each.
const BITS_PER_ITEM: i64 = 128;

impl Store {
    pub fn post_lookup(&mut self, index: Var, items: Vec<Int>, value: Var) -> Pruned {
        self.set_bounds(index, 1, items.len() as i64)?;
        if let Some(at) = self.value(index) {
            return self.fix_exact(value, &items[at as usize - 1]);
        }
        if index == value {
            let own_index = (1..)
                .zip(&items)
                .filter(|&(at, item)| *item == Int::Small(at));
            return self.intersect(index, &Domain::from_values(own_index.map(|(at, _)| at)));
        }
        let small = |item: &Int| {
            item.to_i64()
                .filter(|n| (-LIMIT / 2..LIMIT / 2).contains(n))
        };
        let words: Option<Vec<i64>> = items.iter().map(small).collect();
        match words {
            Some(words) if words.len() <= 64 => {
                let mut lookup = Lookup::new(index, words, value);
                lookup.propagate(self, &[INDEX, VALUE])?;
                let short = ShortLookup::new(self, index, &lookup.items, value);
                self.post(short)
            }
            Some(words) => self.post(Lookup::new(index, words, value)),
            None => self.post(Lookup::new(index, items, value)),
        };
        Ok(())
    }
}

const INDEX: u32 = 0;
const VALUE: u32 = 1;

/// An item of a list: a machine word, or an integer of any size.
trait Item: Clone + Into<Int> + Send + 'static {
    fn is_in(&self, store: &Store, x: Var) -> bool;

    /// The list as machine words, if that is what it holds.
    fn as_words(_items: &[Self]) -> Option<&[i64]> {
        None
    }

    /// Confines `x` to the items at the values of `index`. `set` is scratch space.
    fn confine(
        store: &mut Store,
        x: Var,
        items: &[Self],
        index: Var,
        _set: &mut Vec<u64>,
    ) -> Pruned {
        confine_exactly(store, x, items, index)
    }
}

fn confine_exactly<T: Item>(store: &mut Store, x: Var, items: &[T], index: Var) -> Pruned {
    let reachable = store.values(index).map(|at| items[at as usize - 1].clone());
    store.intersect(x, &Domain::from_values(reachable))
}

impl Item for Int {
    fn is_in(&self, store: &Store, x: Var) -> bool {
        store.exact_contains(x, self)
    }
}

impl Item for i64 {
    fn as_words(items: &[i64]) -> Option<&[i64]> {
        Some(items)
    }

    #[inline]
    fn is_in(&self, store: &Store, x: Var) -> bool {
        store.contains(x, *self)
    }

    fn confine(store: &mut Store, x: Var, items: &[i64], index: Var, set: &mut Vec<u64>) -> Pruned {
        let reachable = || store.values(index).map(|at| items[at as usize - 1]);
        let (low, high) = reachable().fold((LIMIT, -LIMIT), |(low, high), item| {
            (low.min(item), high.max(item))
        });
        if high - low > BITS_PER_ITEM * store.size(index) as i64 {
            return confine_exactly(store, x, items, index);
        }
        bits::reset(set, (high - low) as usize / 64 + 1);
        reachable().for_each(|item| bits::insert(set, (item - low) as usize));
        store.set_bounds(x, low, high)?;
        store.keep_words(x, low, set)
    }
}

/// For a list of any length; each run walks the domain of the index.
struct Lookup<T> {
    index: Var,
    items: Vec<T>,
    value: Var,
    /// Scratch space: the indices to keep, the domain of the value, and the part of it to keep.
    set: Vec<u64>,
    allowed: Vec<u64>,
    reached: Vec<u64>,
}

impl<T: Item> Lookup<T> {
    fn new(index: Var, items: Vec<T>, value: Var) -> Lookup<T> {
        Lookup {
            index,
            items,
            value,
            set: Vec::new(),
            allowed: Vec::new(),
            reached: Vec::new(),
        }
    }

    /// Prunes both variables in one pass over bitsets. Returns false if the value is too wide for it.
    #[inline]
    fn prune_wordwise(&mut self, store: &mut Store) -> Result<bool, Fail> {
        let Lookup { index, value, .. } = *self;
        let ((first, last), (low, high)) = (store.bounds(index), store.bounds(value));
        let fits = -LIMIT / 2 < low
            && high < LIMIT / 2
            && high - low <= BITS_PER_ITEM * store.size(index) as i64;
        let Some(items) = T::as_words(&self.items).filter(|_| fits) else {
            return Ok(false);
        };
        self.allowed.clear();
        self.allowed.extend(
            (low..=high)
                .step_by(64)
                .map(|start| store.bits_from(value, start)),
        );
        // Items out of range are sent to a last, empty word.
        let outside = self.allowed.len();
        self.allowed.push(0);
        bits::reset(&mut self.reached, outside + 1);
        self.set.clear();
        let mut lost = 0;
        for start in (first..=last).step_by(64) {
            let (indices, items) = (store.bits_from(index, start), &items[start as usize - 1..]);
            let mut kept = 0;
            for bit in ones(indices) {
                let offset = (items[bit] - low) as u64;
                let at = (offset / 64).min(outside as u64) as usize;
                let found = self.allowed[at] & 1 << (offset % 64);
                self.reached[at] |= found;
                kept |= u64::from(found != 0) << bit;
            }
            lost |= indices ^ kept;
            self.set.push(kept);
        }
        if lost != 0 {
            store.keep_words(index, first, &self.set)?;
        }
        match self.reached[..outside] {
            [word] => store.keep_bits(value, low, word)?,
            _ if self.reached == self.allowed => {}
            _ => store.keep_words(value, low, &self.reached)?,
        }
        Ok(true)
    }

    fn prune_by_items(&mut self, store: &mut Store, changed: &[u32]) -> Pruned {
        let Lookup { index, value, .. } = *self;
        if changed.contains(&VALUE) {
            let first = store.min(index);
            bits::reset(&mut self.set, (store.max(index) - first) as usize / 64 + 1);
            for at in store.values(index) {
                if self.items[at as usize - 1].is_in(store, value) {
                    bits::insert(&mut self.set, (at - first) as usize);
                }
            }
            store.keep_words(index, first, &self.set)?;
        }
        if changed.contains(&INDEX) {
            T::confine(store, value, &self.items, index, &mut self.set)?;
        }
        Ok(())
    }
}

impl<T: Item> Propagator for Lookup<T> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.advise_all(&[self.index, self.value], Event::Domain);
    }

    fn propagate(&mut self, store: &mut Store, changed: &[u32]) -> Result<Status, Fail> {
        let Lookup { index, value, .. } = *self;
        if let Some(at) = store.value(index) {
            store.fix_exact(value, &self.items[at as usize - 1].clone().into())?;
        } else if !self.prune_wordwise(store)? {
            self.prune_by_items(store, changed)?;
        }
        Ok(if store.is_fixed(value) {
            Status::Entailed
        } else {
            Status::Stable
        })
    }

    fn describe(&self, _: &Store) -> Option<Shape> {
        let items = self.items.iter().map(|item| item.clone().into());
        goal(self.index, Shape::list::<Int>(items), self.value)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.items[..])
    }
}

/// For a list of at most 64 items, where a set of indices is one word.
struct ShortLookup {
    index: Var,
    /// Each item, and the indices that hold it.
    items: Box<[(i64, u64)]>,
    value: Var,
    /// The indices whose items may still be in the domain of `value`.
    known: Word,
}

impl ShortLookup {
    fn new(store: &mut Store, index: Var, items: &[i64], value: Var) -> ShortLookup {
        let holders = |item: i64| {
            (items.iter().rev()).fold(0, |set, &other| set << 1 | u64::from(other == item))
        };
        ShortLookup {
            index,
            items: items.iter().map(|&item| (item, holders(item))).collect(),
            value,
            known: store.new_words(1, store.narrow_bits_from(index, 1)),
        }
    }
}

impl Propagator for ShortLookup {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch(self.index, Event::Domain);
        on.advise(self.value, Event::Domain, VALUE as usize);
    }

    fn propagate(&mut self, store: &mut Store, changed: &[u32]) -> Result<Status, Fail> {
        let ShortLookup { index, value, .. } = *self;
        let before = store.narrow_bits_from(index, 1);
        let mut indices = before;
        if !changed.is_empty() {
            for at in ones(before) {
                indices ^= u64::from(!store.contains(value, self.items[at].0)) << at;
            }
            store.keep_bits(index, 1, indices)?;
        }
        let (item, holders) = self.items[indices.trailing_zeros() as usize];
        if indices & !holders == 0 {
            return store.fix(value, item).map(|()| Status::Entailed);
        }
        let known = store.word(self.known);
        for at in ones(known & !before) {
            let (item, holders) = self.items[at];
            if holders & indices == 0 {
                store.remove(value, item)?;
            }
        }
        if known != indices {
            store.set_word(self.known, indices);
        }
        Ok(Status::Stable)
    }

    fn describe(&self, _: &Store) -> Option<Shape> {
        goal(
            self.index,
            Shape::list(self.items.iter().map(|item| item.0)),
            self.value,
        )
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.items[..])
    }
}
