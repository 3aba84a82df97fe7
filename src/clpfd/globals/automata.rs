//! `automaton/3,8`: nodes, arcs, counters and templates as an `Automaton`.

use rustc_hash::FxHashMap;

use super::name_of;
use crate::clpfd::expression::{function_of, not_an_expression};
use crate::clpfd::session::{Posted, Refusal, Session, post, require};
use crate::clpfd::terms;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::fd::propagators::{Automaton, Counters, Formula, Transition};
use crate::fd::{Int, Operator, Shape, Var};
use crate::term::{Cell, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("automaton", 3, plain_automaton, "The automaton with these source and sink nodes and these arcs accepts the list."),
    ("automaton", 8, automaton, "As automaton/3, with counters that the arcs update from a sequence of terms."),
];

/// The most parts in one counter's update, or in a template. It bounds the recursion over them.
const MOST_PARTS: usize = 1000;

fn too_many_parts() -> Error {
    Error::representation(atom!("automaton_expression_size")).because(format!(
        "an update or a template may have at most {MOST_PARTS} parts"
    ))
}

fn plain_automaton(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (word, none) = (args[0], Cell::NIL);
    automaton(m, &[word, none, word, args[1], args[2], none, none, none])
}

fn automaton(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (sequence, template, signature, finals) = (args[0], args[1], args[2], args[7]);
    let length = m.heap.expect_list(signature)?.len();
    let (nodes, arcs) = (m.heap.expect_list(args[3])?, m.heap.expect_list(args[4])?);
    let (counters, initials) = (m.heap.expect_list(args[5])?, m.heap.expect_list(args[6])?);
    if sequence.is_var() && !m.unify(sequence, signature) {
        return Ok(false);
    }
    let sequence = m.heap.expect_list(sequence)?;
    let last_values: Vec<Cell> = match length {
        0 => initials.clone(),
        _ => counters.iter().map(|_| m.heap.var()).collect(),
    };
    let last_values = m.heap.list(&last_values);
    if initials.len() != counters.len() || sequence.len() != length || !m.unify(last_values, finals)
    {
        return Ok(false);
    }
    post(m, |s| {
        let mut reader = Reader {
            heap: &s.m.heap,
            counters: counters.len(),
            inputs: counters,
            template,
            paths: Vec::new(),
        };
        let automaton = reader.automaton(&nodes, &arcs)?;
        let paths = reader.paths;
        let (word, initials) = (s.vars(signature)?, s.vars(args[6])?);
        if initials.is_empty() || word.is_empty() {
            return Ok(s.store.post_automaton(word, &without_updates(automaton))?);
        }
        let fields_of = |&item: &Cell| paths.iter().map(|path| field(s, item, path)).collect();
        let fields = sequence.iter().map(fields_of).collect::<Posted<_>>()?;
        let counters = Counters {
            initials,
            finals: s.vars(last_values)?,
            fields,
        };
        Ok(s.store.post_counting_automaton(word, automaton, counters)?)
    })
}

fn without_updates(mut automaton: Automaton) -> Automaton {
    automaton
        .transitions
        .iter_mut()
        .for_each(|arc| arc.updates = None);
    automaton
}

/// The part of an item of the sequence that a path of argument positions leads to.
fn field(s: &mut Session, mut item: Cell, path: &[usize]) -> Posted<Var> {
    for &position in path {
        let compound = s.m.heap.expect_compound(item)?;
        require(position < compound.arity())?;
        item = s.m.heap.arg(compound, position);
    }
    Ok(s.var(item)?)
}

struct Reader<'h> {
    heap: &'h Heap,
    /// The counters, and then the variables of the template that have been met.
    inputs: Vec<Cell>,
    counters: usize,
    template: Cell,
    /// Where in the template each of those variables is.
    paths: Vec<Vec<usize>>,
}

/// Numbers the nodes, which are the same if their terms are identical.
#[derive(Default)]
struct States {
    terms: Vec<Cell>,
    named: FxHashMap<Shape, usize>,
    /// Those that `name_of` has no name for.
    unnamed: Vec<usize>,
}

impl States {
    fn number(&mut self, heap: &Heap, term: Cell) -> usize {
        let next = self.terms.len();
        let state = match name_of(heap, term) {
            Some(name) => *self.named.entry(name).or_insert(next),
            None => match self
                .unnamed
                .binary_search_by(|&state| heap.compare(self.terms[state], term))
            {
                Ok(at) => self.unnamed[at],
                Err(at) => {
                    self.unnamed.insert(at, next);
                    next
                }
            },
        };
        if state == next {
            self.terms.push(term);
        }
        state
    }

    fn names(self) -> Vec<Shape> {
        let mut names: Vec<Shape> = (0..self.terms.len() as i64).map(Shape::from).collect();
        if self.unnamed.is_empty() {
            self.named
                .into_iter()
                .for_each(|(name, state)| names[state] = name);
        }
        names
    }
}

impl Reader<'_> {
    fn automaton(&mut self, nodes: &[Cell], arcs: &[Cell]) -> Posted<Automaton> {
        let (heap, mut states) = (self.heap, States::default());
        if nodes.iter().chain(arcs).any(|term| term.is_var()) {
            return Err(Error::instantiation().into());
        }
        let mut transitions = Vec::with_capacity(arcs.len());
        for &arc in arcs {
            let ([from, symbol, to], updates) = match heap.unpack(arc, atom!("arc")) {
                Some([from, symbol, to, updates]) => {
                    ([from, symbol, to], Some(self.updates(updates)?))
                }
                None => (heap.unpack(arc, atom!("arc")).ok_or(Refusal::Failed)?, None),
            };
            transitions.push(Transition {
                from: states.number(heap, from),
                symbol: terms::integer(heap, symbol)?,
                to: states.number(heap, to),
                updates,
            });
        }
        let [sources, sinks] = [atom!("source"), atom!("sink")].map(|kind| {
            let marked = nodes.iter().filter_map(|&node| heap.unpack(node, kind));
            marked.map(|[node]| states.number(heap, node)).collect()
        });
        Ok(Automaton {
            names: states.names(),
            sources,
            sinks,
            transitions,
        })
    }

    fn updates(&mut self, list: Cell) -> Posted<Vec<Formula>> {
        let terms = self.heap.expect_list(list)?;
        require(terms.len() == self.counters)?;
        Ok(terms
            .into_iter()
            .map(|term| self.formula(term, &mut { MOST_PARTS }))
            .collect::<Result<_>>()?)
    }

    fn formula(&mut self, term: Cell, budget: &mut usize) -> Result<Formula> {
        *budget = budget.checked_sub(1).ok_or_else(too_many_parts)?;
        let heap = self.heap;
        if term.is_var() {
            return self.input(term).map(Formula::Input);
        }
        if let Some(value) = terms::as_integer(heap, term) {
            return Ok(Formula::Constant(value));
        }
        let compound = heap
            .as_compound(term)
            .ok_or_else(|| not_an_expression(heap, term))?;
        let mut operand = |position: usize| self.formula(heap.arg(compound, position), budget);
        let operator = match compound.functor.parts() {
            (atom!("?") | atom!("#"), 1) => return operand(0),
            (atom!("+"), 2) => return Ok(Formula::Sum(Box::new([operand(0)?, operand(1)?]))),
            (atom!("-"), 2) => {
                return Ok(Formula::Difference(Box::new([operand(0)?, operand(1)?])));
            }
            (atom!("-"), 1) => {
                return Ok(Formula::Difference(Box::new([
                    Formula::Constant(Int::ZERO),
                    operand(0)?,
                ])));
            }
            (atom!("*"), 2) => Operator::Times,
            _ => function_of(heap, compound).ok_or_else(|| not_an_expression(heap, term))?,
        };
        let first = operand(0)?;
        let second = if operator.is_unary() {
            Formula::Constant(Int::ZERO)
        } else {
            operand(1)?
        };
        Ok(Formula::Apply(operator, Box::new([first, second])))
    }

    /// The place of a variable among the inputs of a step.
    fn input(&mut self, var: Cell) -> Result<usize> {
        if let Some(at) = self
            .inputs
            .iter()
            .position(|&input| self.heap.deref(input) == var)
        {
            return Ok(at);
        }
        let mut waiting = vec![(self.heap.deref(self.template), Vec::new())];
        for _ in 0..MOST_PARTS {
            let (term, path) = waiting
                .pop()
                .ok_or_else(|| Error::domain(atom!("variable_from_template_or_counters"), var))?;
            if term == var {
                self.inputs.push(var);
                self.paths.push(path);
                return Ok(self.inputs.len() - 1);
            }
            let parts = self
                .heap
                .as_compound(term)
                .into_iter()
                .flat_map(|compound| self.heap.args(compound).enumerate());
            waiting.extend(parts.map(|(position, part)| (part, [&path[..], &[position]].concat())));
        }
        Err(too_many_parts())
    }
}
