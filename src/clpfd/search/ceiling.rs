//! The bound that `bb_min/3` lowers from inside its goal's search.

use crate::clpfd::bridge::Bridge;
use crate::clpfd::session::with_session;
use crate::clpfd::terms;
use crate::engine::{Machine, Outcome};
use crate::term::Cell;

/// `'$ceiling'(+Cost, -Number)`: lasts until backtracking, and must not be cut before.
pub fn add(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.with_solver(|m, bridge: &mut Bridge| {
        let mut s = bridge.session(m);
        let cost = s.var(args[0])?;
        let number = s.store.add_ceiling(cost);
        // The collector leaves all that is older than a choice point's mark as it is.
        m.retry(|_, _| Ok(false), &[]);
        m.mark_solver(bridge);
        Ok(m.unify(args[1], Cell::count(number)))
    })
}

/// `'$lower_ceiling'(+Number, +Bound)`.
pub fn lower(m: &mut Machine, args: &[Cell]) -> Outcome {
    let number = m.heap.expect_count(args[0])?;
    let bound = terms::integer(&m.heap, args[1])?;
    Ok(with_session(m, |s| s.store.lower_ceiling(number, bound)))
}
