//! `nvalue`: some variables take exactly `count` different values.
//!
//! The least count is the size of a greedy set of disjoint domains (Beldiceanu 2001), which is exact
//! on intervals. The greatest counts the variables that can still take a new value, and those values.

use crate::fd::{
    Cost, Domain, Event, Fail, Int, Propagator, Shape, Status, Store, Subscriptions, Var,
};

impl Store {
    pub fn post_nvalue(&mut self, count: Var, vars: Vec<Var>) {
        self.post(ValueCount { count, vars });
    }
}

struct ValueCount {
    count: Var,
    vars: Vec<Var>,
}

impl Propagator for ValueCount {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch(self.count, Event::Bounds);
        on.watch_all(&self.vars, Event::Domain);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        let taken = Domain::from_values(self.vars.iter().filter_map(|&x| store.exact_value(x)));
        let untaken = taken.complement();
        let mut open: Vec<Var> = self
            .vars
            .iter()
            .filter(|&&x| !store.is_fixed(x))
            .map(|&x| store.representative(x))
            .collect();
        open.sort_unstable_by_key(|&x| (store.max(x), x));
        open.dedup();

        let (mut least, mut covered) = (taken.size(), taken.clone());
        let (mut fresh, mut fresh_ranges) = (Vec::new(), Vec::new());
        for (at, &x) in open.iter().enumerate() {
            if at % 256 == 255 {
                store.poll()?;
            }
            let domain = store.domain(x);
            let new = domain.intersection(&untaken);
            if new.is_empty() {
                continue;
            }
            fresh.push(x);
            fresh_ranges.extend_from_slice(new.ranges());
            if domain.intersection(&covered).is_empty() {
                (least, covered) = (least + Int::ONE, covered.union(&domain));
            }
        }
        let all_fresh = taken.size() + Int::Small(fresh.len() as i64);
        let greatest =
            (taken.size() + Domain::from_ranges(fresh_ranges).size()).min(all_fresh.clone());
        store.set_exact_bounds(self.count, &least, &greatest)?;
        if fresh.is_empty() {
            return Ok(Status::Entailed);
        }
        if store.exact_max(self.count) == least {
            open.iter()
                .try_for_each(|&x| store.intersect(x, &covered))?;
        }
        if store.exact_min(self.count) == all_fresh {
            fresh
                .iter()
                .try_for_each(|&x| store.intersect(x, &untaken))?;
        }
        Ok(Status::Unstable)
    }

    fn describe(&self, _: &Store) -> Option<Shape> {
        Some(Shape::term(
            "nvalue",
            [self.count.into(), Shape::list(&self.vars)],
        ))
    }

    fn cost(&self) -> Cost {
        Cost::Cubic
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.vars[..])
    }
}
