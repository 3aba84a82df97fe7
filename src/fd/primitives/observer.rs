//! Tells the host when a variable changes, for propagators written in Prolog.

use super::{Primitive, renames};
use crate::fd::watch::event;
use crate::fd::{Pruned, Shape, Store, Var};

#[derive(Clone, Copy)]
pub(in crate::fd) struct Observer {
    x: Var,
}

impl Store {
    /// From now on, each change to `x` puts it among `take_woken`.
    pub fn observe(&mut self, x: Var) {
        self.add_primitive(Observer { x });
    }
}

impl Primitive for Observer {
    renames!(x);

    fn attach(self, store: &mut Store) {
        store.watch(self.x, event::DOMAIN);
    }

    fn run(self, _: &mut Store) -> Pruned {
        Ok(())
    }

    fn wake(self, store: &mut Store, x: Var, _: u8) -> Pruned {
        if store.queue.woken.last() != Some(&x) {
            store.queue.woken.push(x);
        }
        Ok(())
    }

    fn describe(self, _: &Store, _: &mut Vec<Shape>) {}
}
