//! `automaton`: a finite automaton, perhaps not deterministic, accepts a list of variables.
//!
//! `layers` makes that domain-consistent, and `counters` and `totals` add the arithmetic of
//! `automaton/8`.

mod counters;
mod layers;
mod totals;

use crate::fd::{Int, Pruned, Shape, Store, Var};
pub use counters::{Counters, Formula};

/// States are numbered from 0.
pub struct Automaton {
    /// What each state is called in the residual goal.
    pub names: Vec<Shape>,
    pub sources: Vec<usize>,
    pub sinks: Vec<usize>,
    pub transitions: Vec<Transition>,
}

pub struct Transition {
    pub from: usize,
    pub symbol: Int,
    pub to: usize,
    /// The new value of each counter, unless they stay as they are.
    pub updates: Option<Vec<Formula>>,
}

impl Automaton {
    /// Its nodes and its arcs, as `automaton/3` takes them.
    fn shapes(&self) -> [Shape; 2] {
        let name = |state: usize| self.names[state].clone();
        let sources = self
            .sources
            .iter()
            .map(|&state| Shape::term("source", [name(state)]));
        let sinks = self
            .sinks
            .iter()
            .map(|&state| Shape::term("sink", [name(state)]));
        let arcs = self.transitions.iter().map(
            |Transition {
                 from,
                 symbol,
                 to,
                 updates,
             }| {
                let updates = updates
                    .iter()
                    .map(|updates| Shape::list(updates.iter().map(Formula::shape)));
                Shape::term(
                    "arc",
                    [name(*from), symbol.clone().into(), name(*to)]
                        .into_iter()
                        .chain(updates),
                )
            },
        );
        [Shape::list(sources.chain(sinks)), Shape::list(arcs)]
    }
}

impl Store {
    /// Posts that an automaton without counters accepts `word`.
    pub fn post_automaton(&mut self, word: Vec<Var>, automaton: &Automaton) -> Pruned {
        layers::post(self, &word, automaton)?;
        let [nodes, arcs] = automaton.shapes();
        self.post_statement(
            Shape::term("automaton", [Shape::list(&word), nodes, arcs]),
            word,
        );
        Ok(())
    }
}
