//! `all_distinct`: domain consistency by matching (Régin 1994).
//!
//! An implied `all_different` removes the value of each fixed variable before this runs, so only
//! the open variables are looked at. The matching is kept between runs as a hint: what is still
//! valid of it is reused, and backtracking need not restore it.

mod narrow;
mod wide;

use crate::fd::{
    Cost, Event, Fail, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var, Word,
};
use wide::Wide;

impl Store {
    pub fn post_all_distinct(&mut self, vars: Vec<Var>) -> Pruned {
        let matching = Matching::new(self, &vars)?;
        self.post(AllDistinct { vars, matching });
        Ok(())
    }
}

/// An open variable, and the value it was last matched to.
#[derive(Clone, Copy)]
struct Member {
    var: Var,
    mate: i64,
}

/// The filter, which `circuit` uses too.
pub struct Matching {
    /// A sparse set: the first `open` members were not fixed at the last run.
    members: Vec<Member>,
    open: Word,
    wide: Option<Box<Wide>>,
}

impl Matching {
    pub fn new(store: &mut Store, vars: &[Var]) -> Result<Matching, Fail> {
        store.implied(|store| store.post_all_different(vars))?;
        let members: Vec<Member> = vars.iter().map(|&var| Member { var, mate: 0 }).collect();
        Ok(Matching {
            open: store.new_int(members.len() as i64),
            members,
            wide: None,
        })
    }

    /// Removes each value that is in no matching.
    #[inline]
    pub fn filter(&mut self, store: &mut Store) -> Pruned {
        let before = store.word(self.open) as usize;
        let (mut open, mut at) = (before, 0);
        let (mut low, mut high, mut smallest) = (i64::MAX, i64::MIN, u64::MAX);
        while at < open {
            let x = self.members[at].var;
            if store.is_fixed(x) {
                open -= 1;
                self.members.swap(at, open);
            } else {
                (low, high) = (low.min(store.min(x)), high.max(store.max(x)));
                smallest = smallest.min(store.size(x));
                at += 1;
            }
        }
        if open != before {
            store.set_word(self.open, open as u64);
        }
        // Pruning takes some variables, but not all, with no more values than they are many.
        if smallest >= open as u64 {
            return Ok(());
        }
        let members = &mut self.members[..open];
        if high - low < 64 {
            narrow::filter(store, members, low)
        } else {
            self.wide.get_or_insert_default().filter(store, members)
        }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.members[..])
    }
}

struct AllDistinct {
    vars: Vec<Var>,
    matching: Matching,
}

impl Propagator for AllDistinct {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch_all(&self.vars, Event::Domain);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        self.matching.filter(store).map(|()| Status::Stable)
    }

    fn describe(&self, _: &Store) -> Option<Shape> {
        Some(Shape::term("all_distinct", [Shape::list(&self.vars)]))
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.vars[..]) + self.matching.heap_bytes()
    }
}
