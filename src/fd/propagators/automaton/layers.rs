//! The layered graph of an automaton (Pesant 2004): for each position in the word, the trailed set
//! of states that lie on some accepting run.
//!
//! A change to a letter revises its step, and spreads left and right only as far as states are lost.

use super::Automaton;
use crate::fd::propagators::alphabet::Alphabet;
use crate::fd::propagators::bits::{self, ones};
use crate::fd::propagators::status_of_scope;
use crate::fd::{Event, Fail, Propagator, Pruned, Status, Store, Subscriptions, Var, Word};

pub fn post(store: &mut Store, word: &[Var], automaton: &Automaton) -> Pruned {
    let Automaton {
        sources,
        sinks,
        transitions,
        ..
    } = automaton;
    if word.is_empty() {
        return sources
            .iter()
            .any(|state| sinks.contains(state))
            .then_some(())
            .ok_or(Fail);
    }
    let alphabet = Alphabet::new(transitions.iter().map(|arc| &arc.symbol), 4);
    let letters = alphabet.encode_all(store, word)?;
    let (count, codes) = (automaton.names.len(), alphabet.codes());
    let width = count.div_ceil(64);
    let states = store.new_words((word.len() + 1) * width, 0);
    let all = bits::full(count);
    for layer in 1..word.len() {
        write_set(store, states.at(layer * width), &all);
    }
    for (layer, ends) in [(0, sources), (word.len(), sinks)] {
        let mut set = vec![0; width];
        ends.iter().for_each(|&state| bits::insert(&mut set, state));
        write_set(store, states.at(layer * width), &set);
    }
    let arcs = transitions
        .iter()
        .map(|arc| (arc.from, alphabet.code(&arc.symbol), arc.to));
    let base = alphabet.base();
    if count <= 64 && codes <= 64 {
        let mut targets = vec![0; count * codes];
        arcs.for_each(|(from, code, to)| targets[code * count + from] |= 1 << to);
        Layers::post(
            store,
            letters,
            states,
            NarrowSteps {
                base,
                targets,
                count,
            },
        );
    } else {
        let mut leaving = vec![Vec::new(); count];
        arcs.for_each(|(from, code, to)| leaving[from].push((code as u32, to as u32)));
        Layers::post(
            store,
            letters,
            states,
            WideSteps {
                base,
                leaving,
                codes,
                sets: Default::default(),
            },
        );
    }
    Ok(())
}

/// Writes a trailed set, and returns whether it changed.
#[inline(always)]
fn write_set(store: &mut Store, first: Word, set: &[u64]) -> bool {
    let mut changed = false;
    for (at, &word) in set.iter().enumerate() {
        if store.word(first.at(at)) != word {
            store.set_word(first.at(at), word);
            changed = true;
        }
    }
    changed
}

/// The transitions, in some form.
trait Steps: Send + 'static {
    /// The number of words in a set of states.
    fn width(&self) -> usize;

    /// Keeps what takes part in a transition, of the states at `before`, the codes of `letter` and
    /// the states that follow those at `before`. Returns whether each set of states changed.
    fn revise(&mut self, store: &mut Store, before: Word, letter: Var) -> Result<[bool; 2], Fail>;
}

/// For at most 64 states and 64 codes.
struct NarrowSteps {
    /// The value of a letter that stands for code 0.
    base: i64,
    /// For each code, the states that each of the `count` states leads to.
    targets: Vec<u64>,
    count: usize,
}

impl Steps for NarrowSteps {
    fn width(&self) -> usize {
        1
    }

    #[inline(always)]
    fn revise(&mut self, store: &mut Store, before: Word, letter: Var) -> Result<[bool; 2], Fail> {
        let (froms, tos) = (store.word(before), store.word(before.at(1)));
        let codes = store.narrow_bits_from(letter, self.base);
        let (mut kept_froms, mut kept_codes, mut kept_tos) = (0, 0, 0);
        for code in ones(codes) {
            let (targets, mut reached) = (&self.targets[code * self.count..][..self.count], 0);
            for from in ones(froms) {
                let to = targets[from] & tos;
                kept_froms |= u64::from(to != 0) << from;
                reached |= to;
            }
            kept_codes |= u64::from(reached != 0) << code;
            kept_tos |= reached;
        }
        if kept_codes != codes {
            store.keep_bits(letter, self.base, kept_codes)?;
        }
        Ok([
            write_set(store, before, &[kept_froms]),
            write_set(store, before.at(1), &[kept_tos]),
        ])
    }
}

struct WideSteps {
    base: i64,
    /// The code and target of the transitions from each state.
    leaving: Vec<Vec<(u32, u32)>>,
    codes: usize,
    /// Scratch space for the three sets that are kept.
    sets: [Vec<u64>; 3],
}

impl Steps for WideSteps {
    fn width(&self) -> usize {
        self.leaving.len().div_ceil(64)
    }

    fn revise(&mut self, store: &mut Store, before: Word, letter: Var) -> Result<[bool; 2], Fail> {
        let width = self.width();
        let [kept_froms, kept_codes, kept_tos] = &mut self.sets;
        bits::reset(kept_froms, width);
        bits::reset(kept_tos, width);
        bits::reset(kept_codes, self.codes.div_ceil(64));
        let (froms, tos) = store.words(before, 2 * width).split_at(width);
        for from in bits::members(froms) {
            for &(code, to) in &self.leaving[from] {
                if bits::has(tos, to as usize)
                    && store.contains(letter, self.base + i64::from(code))
                {
                    bits::insert(kept_froms, from);
                    bits::insert(kept_codes, code as usize);
                    bits::insert(kept_tos, to as usize);
                }
            }
        }
        store.keep_words(letter, self.base, kept_codes)?;
        Ok([
            write_set(store, before, kept_froms),
            write_set(store, before.at(width), kept_tos),
        ])
    }
}

struct Layers<S> {
    letters: Vec<Var>,
    /// The states before each letter and after the last.
    states: Word,
    steps: S,
    /// The letters that changed and that this run has yet to revise.
    stale: Vec<bool>,
    status: Status,
}

impl<S: Steps> Layers<S> {
    fn post(store: &mut Store, letters: Vec<Var>, states: Word, steps: S) {
        let (status, stale) = (
            status_of_scope(store, letters.iter().copied()),
            vec![false; letters.len()],
        );
        store.post(Layers {
            letters,
            states,
            steps,
            stale,
            status,
        });
    }

    #[inline(always)]
    fn revise(&mut self, store: &mut Store, at: usize) -> Result<[bool; 2], Fail> {
        self.stale[at] = false;
        self.steps.revise(
            store,
            self.states.at(at * self.steps.width()),
            self.letters[at],
        )
    }

    /// Revises the step at `first` and those after it while they lose states; then goes back.
    #[inline]
    fn spread(&mut self, store: &mut Store, first: usize) -> Pruned {
        // The first and last step that lost states before it.
        let (mut leftmost, mut rightmost) = (usize::MAX, 0);
        for at in first..self.letters.len() {
            let [lost_before, lost_after] = self.revise(store, at)?;
            if lost_before {
                (leftmost, rightmost) = (leftmost.min(at), at);
            }
            if !lost_after {
                break;
            }
        }
        for at in (0..rightmost).rev() {
            if !self.revise(store, at)?[0] && at < leftmost {
                break;
            }
        }
        Ok(())
    }
}

impl<S: Steps> Propagator for Layers<S> {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.advise_all(&self.letters, Event::Domain);
    }

    fn propagate(&mut self, store: &mut Store, changed: &[u32]) -> Result<Status, Fail> {
        let (mut first, mut last) = (usize::MAX, 0);
        for at in changed.iter().map(|&at| at as usize) {
            self.stale[at] = true;
            (first, last) = (first.min(at), last.max(at));
        }
        // From left to right, so that going back meets no stale letter.
        for at in first..=last {
            if self.stale[at] {
                self.spread(store, at)?;
            }
        }
        Ok(self.status)
    }

    fn heap_bytes(&self) -> usize {
        size_of_val(&self.letters[..]) + self.steps.width() * 1024
    }
}
