//! Extra pruning for a counter that the transitions only add constants to (Demassey, Pesant and
//! Rousseau 2006): its bounds are worked out for each state at each step, where the unrolled
//! automaton has one pair of bounds a step.
//!
//! It runs only during a search whose order of solutions it cannot change.

use super::{Automaton, Formula};
use crate::fd::{
    Cost, Event, Fail, Int, NEG_INF, POS_INF, Propagator, Pruned, Status, Store, Subscriptions, Var,
};

/// A transition, and what it adds to the counter.
struct Arc {
    from: usize,
    symbol: i64,
    to: usize,
    gain: i64,
}

/// The least and greatest value that the counter can have in some state.
type Range = (i64, i64);
const EMPTY: Range = (POS_INF, NEG_INF);

#[inline(always)]
fn widen(range: &mut Range, (low, high): Range) {
    *range = (range.0.min(low), range.1.max(high));
}

#[inline(always)]
fn overlap(a: Range, b: Range) -> Option<Range> {
    Some((a.0.max(b.0), a.1.min(b.1))).filter(|(low, high)| low <= high)
}

pub struct Totals {
    word: Vec<Var>,
    initial: Var,
    last: Var,
    sources: Vec<usize>,
    sinks: Vec<usize>,
    /// In order of symbol.
    arcs: Vec<Arc>,
    states: usize,
    /// Scratch space: for each step and state, what can be reached from the start; and for two
    /// steps, the part of that which can go on to the end.
    reached: Vec<Range>,
    viable: [Vec<Range>; 2],
}

/// What an update adds to the counter that is its input at `counter`, if that is a short constant.
fn gain(update: &Formula, counter: usize) -> Option<i64> {
    let short = |n: &Int| i32::try_from(n.to_i64()?).ok().map(i64::from);
    let (sign, parts) = match update {
        Formula::Input(at) if *at == counter => return Some(0),
        Formula::Sum(parts) => (1, parts),
        Formula::Difference(parts) => (-1, parts),
        _ => return None,
    };
    match &**parts {
        [Formula::Input(at), Formula::Constant(n)] if *at == counter => Some(sign * short(n)?),
        [Formula::Constant(n), Formula::Input(at)] if *at == counter && sign > 0 => short(n),
        _ => None,
    }
}

impl Totals {
    /// The propagator for one counter, which goes from `initial` to `last`, if it has the form for it.
    pub fn new(
        word: &[Var],
        automaton: &Automaton,
        counter: usize,
        [initial, last]: [Var; 2],
    ) -> Option<Totals> {
        let arcs = automaton.transitions.iter().map(|arc| {
            let gain = arc
                .updates
                .as_ref()
                .map_or(Some(0), |updates| gain(&updates[counter], counter))?;
            Some(Arc {
                from: arc.from,
                symbol: arc.symbol.to_i64()?,
                to: arc.to,
                gain,
            })
        });
        let mut arcs: Vec<Arc> = arcs.collect::<Option<_>>()?;
        arcs.sort_by_key(|arc| arc.symbol);
        Some(Totals {
            word: word.to_vec(),
            initial,
            last,
            sources: automaton.sources.clone(),
            sinks: automaton.sinks.clone(),
            arcs,
            states: automaton.names.len(),
            reached: Vec::new(),
            viable: Default::default(),
        })
    }

    fn go_forward(&mut self, store: &Store) {
        self.reached.clear();
        self.reached
            .resize((self.word.len() + 1) * self.states, EMPTY);
        for &state in &self.sources {
            self.reached[state] = store.bounds(self.initial);
        }
        for (step, &letter) in self.word.iter().enumerate() {
            let (before, after) = self.reached[step * self.states..].split_at_mut(self.states);
            for arc in self
                .arcs
                .iter()
                .filter(|arc| store.contains(letter, arc.symbol))
            {
                let (low, high) = before[arc.from];
                if low <= high {
                    widen(&mut after[arc.to], (low + arc.gain, high + arc.gain));
                }
            }
        }
    }

    fn go_back(&mut self, store: &mut Store) -> Pruned {
        let [before, after] = &mut self.viable;
        let mut layers = self.reached.chunks_exact(self.states).rev();
        let (ends, mut total) = (layers.next().ok_or(Fail)?, EMPTY);
        after.clear();
        after.resize(self.states, EMPTY);
        for &state in &self.sinks {
            after[state] = overlap(ends[state], store.bounds(self.last)).unwrap_or(EMPTY);
            widen(&mut total, after[state]);
        }
        if total == EMPTY {
            return Err(Fail);
        }
        store.set_bounds(self.last, total.0, total.1)?;
        for (&letter, reached) in self.word.iter().rev().zip(layers) {
            before.clear();
            before.resize(self.states, EMPTY);
            for arcs in self.arcs.chunk_by(|a, b| a.symbol == b.symbol) {
                if !store.contains(letter, arcs[0].symbol) {
                    continue;
                }
                let mut supported = false;
                for arc in arcs {
                    let (low, high) = after[arc.to];
                    if let Some(range) =
                        overlap(reached[arc.from], (low - arc.gain, high - arc.gain))
                    {
                        widen(&mut before[arc.from], range);
                        supported = true;
                    }
                }
                if !supported {
                    store.remove(letter, arcs[0].symbol)?;
                }
            }
            std::mem::swap(before, after);
        }
        Ok(())
    }
}

impl Propagator for Totals {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch_all(&self.word, Event::Domain);
        on.watch_all(&[self.initial, self.last], Event::Bounds);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        if store.queue.prunes_freely && store.is_small(self.initial) && store.is_small(self.last) {
            self.go_forward(store);
            self.go_back(store)?;
        }
        Ok(Status::Unstable)
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn heap_bytes(&self) -> usize {
        self.word.len() * self.states * size_of::<Range>()
    }
}
