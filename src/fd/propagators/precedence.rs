//! Disjunctions of "this ends before that starts", on bounds: the pairwise rule of `disjoint2` and
//! `serialized`.

use crate::fd::number::Number;
use crate::fd::{Fail, Pruned, Store, Var};

/// `start + length <= next`.
#[derive(Clone, Copy)]
pub struct Precedence {
    pub start: Var,
    pub length: Var,
    pub next: Var,
}

impl Precedence {
    #[inline(always)]
    fn is_possible<N: Number>(self, store: &Store) -> bool {
        let length = N::bounds(store, self.length).0;
        if self.start == self.next {
            return length <= 0.into();
        }
        N::bounds(store, self.start).0 + length <= N::bounds(store, self.next).1
    }

    fn enforce<N: Number>(self, store: &mut Store) -> Pruned {
        if self.start == self.next {
            return N::clip(store, self.length, -N::INFINITY, 0.into());
        }
        let start = N::bounds(store, self.start).0;
        let length = N::bounds(store, self.length).0;
        let next = N::bounds(store, self.next).1;
        N::clip(
            store,
            self.next,
            start.clone() + length.clone(),
            N::INFINITY,
        )?;
        N::clip(store, self.start, -N::INFINITY, next.clone() - length)?;
        N::clip(store, self.length, -N::INFINITY, next - start)
    }
}

/// Enforces the only one of `options` that is possible, if it has come to that.
#[inline(always)]
pub fn require_one<N: Number>(store: &mut Store, options: &[Precedence]) -> Pruned {
    let mut possible = options
        .iter()
        .filter(|option| option.is_possible::<N>(store));
    match (possible.next(), possible.next()) {
        (None, _) => Err(Fail),
        (Some(only), None) => only.enforce::<N>(store),
        _ => Ok(()),
    }
}
