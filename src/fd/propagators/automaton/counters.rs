//! An automaton with counters, unrolled (Beldiceanu, Carlsson and Petit 2004).
//!
//! Each step is a table over the two states, the letter and a choice of update, and each counter's
//! next value is the element at that choice. An update without a value bars only the transitions
//! that have it. If a word can have several runs, they are followed one by one once it is known,
//! since fixing the user's variables would not then fix the hidden ones.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Automaton;
use super::totals::Totals;
use crate::fd::propagators::Table;
use crate::fd::{
    Connective, Cost, Domain, Event, Fail, Halt, Int, Linear, Operand, Operator, Propagator,
    Pruned, Relation, Shape, Status, Store, Subscriptions, Var,
};

/// More different runs than this over one word would eat the memory.
const MOST_RUNS: usize = 1 << 21;

/// The new value of a counter. Its depth is bounded by whoever builds it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Formula {
    Constant(Int),
    /// One of the inputs of a step: the counters, and then the step's fields.
    Input(usize),
    Sum(Box<[Formula; 2]>),
    Difference(Box<[Formula; 2]>),
    /// A unary function ignores its second operand.
    Apply(Operator, Box<[Formula; 2]>),
}

pub struct Counters {
    pub initials: Vec<Var>,
    pub finals: Vec<Var>,
    /// For each letter of the word, the values of the template's variables.
    pub fields: Vec<Vec<Var>>,
}

/// The different lists of updates among the transitions.
type Updates<'a> = IndexSet<&'a [Formula], FxBuildHasher>;

impl Formula {
    pub(super) fn shape(&self) -> Shape {
        match self {
            Formula::Constant(value) => value.clone().into(),
            Formula::Input(at) => Shape::Blank(*at),
            Formula::Sum(parts) => Shape::binary(parts[0].shape(), "+", parts[1].shape()),
            Formula::Difference(parts) => Shape::binary(parts[0].shape(), "-", parts[1].shape()),
            Formula::Apply(operator, parts) if operator.is_unary() => {
                Shape::term(operator.name(), [parts[0].shape()])
            }
            Formula::Apply(operator, parts) => {
                Shape::binary(parts[0].shape(), operator.name(), parts[1].shape())
            }
        }
    }

    fn evaluate(&self, inputs: &[Int]) -> Result<Int, Halt> {
        Ok(match self {
            Formula::Constant(value) => value.clone(),
            Formula::Input(at) => inputs[*at].clone(),
            Formula::Sum(parts) => parts[0].evaluate(inputs)? + parts[1].evaluate(inputs)?,
            Formula::Difference(parts) => parts[0].evaluate(inputs)? - parts[1].evaluate(inputs)?,
            Formula::Apply(operator, parts) => {
                let x = parts[0].evaluate(inputs)?;
                let y = if operator.is_unary() {
                    x.clone()
                } else {
                    parts[1].evaluate(inputs)?
                };
                operator.evaluate(&x, &y)?
            }
        })
    }

    /// Its value. Adds to `conditions` the flags that must be 1 for it to have one.
    fn post(
        &self,
        store: &mut Store,
        inputs: &[Var],
        conditions: &mut Vec<Var>,
    ) -> Result<Operand, Fail> {
        let mut post = |formula: &Formula| formula.post(store, inputs, conditions);
        let terms = match self {
            Formula::Constant(value) => return Ok(Operand::Int(value.clone())),
            Formula::Input(at) => {
                return Ok(store
                    .exact_value(inputs[*at])
                    .map_or(Operand::Var(inputs[*at]), Operand::Int));
            }
            Formula::Sum(parts) => vec![(Int::ONE, post(&parts[0])?), (Int::ONE, post(&parts[1])?)],
            Formula::Difference(parts) => vec![
                (Int::ONE, post(&parts[0])?),
                (Int::Small(-1), post(&parts[1])?),
            ],
            Formula::Apply(operator, parts) => {
                let x = post(&parts[0])?;
                let y = if operator.is_unary() {
                    x.clone()
                } else {
                    post(&parts[1])?
                };
                match (operator, x, y) {
                    (Operator::Times, Operand::Int(factor), other)
                    | (Operator::Times, other, Operand::Int(factor)) => vec![(factor, other)],
                    (_, x, y) => {
                        let (x, y, result) =
                            (store.operand_var(x), store.operand_var(y), store.new_var());
                        conditions.extend(store.post_partial_function(*operator, x, y, result)?);
                        return Ok(Operand::Var(result));
                    }
                }
            }
        };
        let result = store.new_var();
        let mut linear = Linear::new([(Int::Small(-1), result)], Relation::Equal, Int::ZERO);
        linear.carries_gaps = true;
        terms
            .into_iter()
            .for_each(|(factor, operand)| linear.add(factor, operand));
        store.post_linear(linear).map(|()| Operand::Var(result))
    }
}

impl Store {
    /// Posts that an automaton accepts `word`, which is not empty, and takes its counters from their
    /// initial to their final values.
    pub fn post_counting_automaton(
        &mut self,
        word: Vec<Var>,
        automaton: Automaton,
        counters: Counters,
    ) -> Pruned {
        self.implied(|store| store.post_steps(&word, &automaton, &counters))?;
        let Counters {
            initials,
            finals,
            fields,
        } = &counters;
        for (counter, (&initial, &last)) in initials.iter().zip(finals).enumerate() {
            if let Some(totals) = Totals::new(&word, &automaton, counter, [initial, last]) {
                self.post(totals);
            }
        }
        let blanks = |range: std::ops::Range<usize>| Shape::list(range.map(Shape::Blank));
        let [nodes, arcs] = automaton.shapes();
        let arguments = [
            Shape::list(fields.iter().map(Shape::list)),
            blanks(initials.len()..initials.len() + fields[0].len()),
            Shape::list(&word),
            nodes,
            arcs,
            blanks(0..initials.len()),
            Shape::list(initials),
            Shape::list(finals),
        ];
        let inputs: Vec<Var> = word
            .iter()
            .chain(initials)
            .chain(fields.iter().flatten())
            .copied()
            .collect();
        let scope = [&inputs[..], finals].concat();
        let moves: FxHashSet<_> = automaton
            .transitions
            .iter()
            .map(|arc| (arc.from, arc.symbol.clone()))
            .collect();
        if automaton.sources.len() > 1 || moves.len() < automaton.transitions.len() {
            self.post(Runs {
                inputs,
                word,
                automaton,
                counters,
            });
        }
        self.post_statement(Shape::term("automaton", arguments), scope);
        Ok(())
    }

    fn post_steps(&mut self, word: &[Var], automaton: &Automaton, counters: &Counters) -> Pruned {
        let unchanged: Vec<Formula> = (0..counters.initials.len()).map(Formula::Input).collect();
        let mut updates = Updates::default();
        let number = |n: usize| Int::Small(n as i64);
        let mut cells = Vec::new();
        for arc in &automaton.transitions {
            let (choice, _) = updates.insert_full(arc.updates.as_ref().unwrap_or(&unchanged));
            cells.extend([
                number(arc.from),
                arc.symbol.clone(),
                number(arc.to),
                number(choice + 1),
            ]);
        }
        let table = Table::new(4, cells);
        let states = |states: &[usize]| Domain::from_values(states.iter().copied().map(number));
        let mut state = self.new_var_in(&states(&automaton.sources))?;
        let mut values = counters.initials.clone();
        for (at, (&letter, fields)) in word.iter().zip(&counters.fields).enumerate() {
            let (next_state, choice) = (self.new_var(), self.new_var());
            self.post_table(vec![state, letter, next_state, choice], &table)?;
            let inputs = [&values[..], fields].concat();
            if at + 1 == word.len() {
                values.clone_from(&counters.finals);
            } else {
                values.fill_with(|| self.new_var());
            }
            self.post_update(choice, &updates, &inputs, &values)?;
            state = next_state;
        }
        self.intersect(state, &states(&automaton.sinks))
    }

    /// Posts that `outputs` are what the update at `choice` makes of `inputs`.
    fn post_update(
        &mut self,
        choice: Var,
        updates: &Updates,
        inputs: &[Var],
        outputs: &[Var],
    ) -> Pruned {
        for (counter, &output) in outputs.iter().enumerate() {
            let mut options = Vec::with_capacity(updates.len());
            for (number, update) in (1i64..).zip(updates) {
                let mut conditions = Vec::new();
                options.push(update[counter].post(self, inputs, &mut conditions)?);
                for condition in conditions {
                    let chosen = self.new_bool();
                    self.post_reified(Some(choice), Relation::Equal, None, number.into(), chosen)?;
                    self.post_connective_is(Connective::Implies, chosen, condition, true)?;
                }
            }
            self.post_element(choice, options, output)?;
        }
        Ok(())
    }
}

/// Confines the final values to those of the runs, once all else is fixed.
struct Runs {
    /// The word, the initial values and the fields.
    inputs: Vec<Var>,
    word: Vec<Var>,
    automaton: Automaton,
    counters: Counters,
}

impl Runs {
    /// Each state that the word leads to, with each list of counter values that it can have there.
    fn follow(&self, store: &mut Store) -> Result<FxHashSet<(usize, Vec<Int>)>, Fail> {
        let values = |store: &Store, vars: &[Var]| {
            vars.iter()
                .map(|&x| store.exact_min(x))
                .collect::<Vec<Int>>()
        };
        let initials = values(store, &self.counters.initials);
        let mut now: FxHashSet<_> = self
            .automaton
            .sources
            .iter()
            .map(|&state| (state, initials.clone()))
            .collect();
        for (&letter, fields) in self.word.iter().zip(&self.counters.fields) {
            let (symbol, fields) = (store.exact_min(letter), values(store, fields));
            let mut next = FxHashSet::default();
            for (state, counters) in now {
                store.poll()?;
                let inputs = [&counters[..], &fields].concat();
                for arc in self
                    .automaton
                    .transitions
                    .iter()
                    .filter(|arc| arc.from == state && arc.symbol == symbol)
                {
                    let updated = match &arc.updates {
                        _ if next.len() > MOST_RUNS => Err(Halt::TooLarge),
                        Some(updates) => updates
                            .iter()
                            .map(|update| update.evaluate(&inputs))
                            .collect(),
                        None => Ok(counters.clone()),
                    };
                    match updated {
                        Ok(counters) => next.extend([(arc.to, counters)]),
                        Err(Halt::Failed) => {}
                        Err(halt) => return Err(store.halt(halt)),
                    }
                }
            }
            now = next;
        }
        Ok(now)
    }
}

impl Propagator for Runs {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch_all(&self.inputs, Event::Fixed);
        on.watch_all(&self.counters.finals, Event::Domain);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        if !self.inputs.iter().all(|&x| store.is_fixed(x)) {
            return Ok(Status::Stable);
        }
        let finals = &self.counters.finals;
        let mut ends = self.follow(store)?;
        ends.retain(|(state, values)| {
            self.automaton.sinks.contains(state)
                && finals
                    .iter()
                    .zip(values)
                    .all(|(&x, value)| store.exact_contains(x, value))
        });
        for (at, &x) in finals.iter().enumerate() {
            store.intersect(
                x,
                &Domain::from_values(ends.iter().map(|end| end.1[at].clone())),
            )?;
        }
        Ok(Status::Unstable)
    }

    fn cost(&self) -> Cost {
        Cost::Cubic
    }
}
