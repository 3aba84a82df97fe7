//! `fd_statistics/2`: the solver's counts of work done.

use crate::clpfd::session::with_session;
use crate::engine::{Error, Machine, Outcome};
use crate::term::Cell;

pub fn fd_statistics(m: &mut Machine, args: &[Cell]) -> Outcome {
    let done = with_session(m, |s| s.store.statistics);
    let counts = [
        (atom!("nodes"), done.nodes),
        (atom!("failures"), done.failures),
        (atom!("propagations"), done.propagations),
    ];
    if !args[0].is_var() && counts.iter().all(|&(key, _)| args[0] != key.into()) {
        let error = Error::domain(atom!("fd_statistics_key"), args[0]);
        return Err(error.because("the keys are nodes, failures and propagations"));
    }
    let pairs = counts.map(|(key, count)| {
        let pair = [key.into(), Cell::count(count as usize)];
        m.heap.compound(atom!("-"), &pair)
    });
    let (wanted, answers) = (m.heap.compound(atom!("-"), args), m.heap.list(&pairs));
    m.unify_each(wanted, answers)
}
