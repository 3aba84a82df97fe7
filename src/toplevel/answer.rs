//! One answer: the bindings and residual goals of a solution, and their text.
//!
//! Variables keep the names that the query gave them. Others are `_` if they occur once, and else
//! `_A`, `_B` and so on. No particular solver is known here.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtins::flags;
use crate::builtins::io::{self, Syntax};
use crate::engine::{Error, Machine, ModuleClass, Result};
use crate::syntax::{WriteOptions, variable_letters};
use crate::term::{Cell, Heap};

/// How much of a value is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// To the depth in the flag `answer_write_options`, and through `portray/1`.
    Short,
    Whole,
}

pub struct Answer {
    pub bindings: Vec<(String, Cell)>,
    pub goals: Vec<Cell>,
    /// The names of the variables, and of the subterms at which cycles close.
    pub names: FxHashMap<Cell, String>,
    /// What `portray/1` wrote, by the variable that stands in for the subterm.
    portraits: FxHashMap<Cell, String>,
    /// The subterms that close cycles and are no variable's value, by the binding that has them.
    cycles: Vec<(usize, Cell)>,
}

impl Answer {
    /// Lends `show` the answer for a list of `Name = Value`, and leaves no trace of making it.
    pub fn with<T>(
        m: &mut Machine,
        bindings: Cell,
        show: impl FnOnce(&mut Machine, &Answer) -> Result<T>,
    ) -> Result<T> {
        m.scoped(Cell::NIL, |m, _| {
            let answer = Answer::new(m, bindings, Detail::Whole)?;
            show(m, &answer)
        })
    }

    /// The answer for a list of `Name = Value`, without its full stop.
    pub fn text_of(m: &mut Machine, bindings: Cell, detail: Detail) -> Result<String> {
        m.scoped(Cell::NIL, |m, _| {
            Answer::new(m, bindings, detail)?.text(m, detail)
        })
    }

    fn new(m: &mut Machine, bindings: Cell, detail: Detail) -> Result<Answer> {
        let (bindings, goals) = residual_goals(m, bindings)?;
        let pairs = m.heap.list_prefix(bindings).0.into_iter();
        let pairs = pairs.filter_map(|pair| m.heap.unpack(pair, atom!("=")));
        let name = |cell: Cell| m.heap.atoms.name(cell.atom_value()).to_string();
        let (keys, mut terms): (Vec<String>, Vec<Cell>) =
            pairs.map(|[key, value]| (name(key), value)).unzip();
        terms.extend(goals.into_iter().map(|goal| unqualified(m, goal)));
        let mut portraits = FxHashMap::default();
        if detail == Detail::Short {
            (terms, portraits) = portrayed(m, &terms)?;
        }
        let mut answer = Answer {
            goals: terms.split_off(keys.len()),
            bindings: keys.into_iter().zip(terms).collect(),
            names: FxHashMap::default(),
            portraits,
            cycles: Vec::new(),
        };
        answer.name_variables(&m.heap);
        answer.name_cycles(&m.heap);
        Ok(answer)
    }

    fn name_variables(&mut self, heap: &Heap) {
        let aliases = self.bindings.iter().filter(|(_, value)| value.is_var());
        self.names = aliases.map(|(name, var)| (*var, name.clone())).collect();
        self.names.extend(self.portraits.clone());
        let mut occurrences =
            indexmap::IndexMap::<Cell, usize, rustc_hash::FxBuildHasher>::default();
        for &term in self
            .bindings
            .iter()
            .map(|(_, value)| value)
            .chain(&self.goals)
        {
            let _ = heap.visit_variables(term, false, |var| {
                *occurrences.entry(var).or_default() += 1;
                ControlFlow::<()>::Continue(())
            });
        }
        let taken: FxHashSet<&str> = self.bindings.iter().map(|(name, _)| &**name).collect();
        let fresh = (0..).map(|number| format!("_{}", variable_letters(number)));
        let mut fresh = fresh.filter(|name| !taken.contains(&**name));
        for (var, count) in occurrences {
            let shared = || {
                (count > 1)
                    .then(|| fresh.next())
                    .flatten()
                    .unwrap_or("_".into())
            };
            self.names.entry(var).or_insert_with(shared);
        }
    }

    fn name_cycles(&mut self, heap: &Heap) {
        for (position, (name, value)) in self.bindings.iter().enumerate() {
            for entry in heap.cycle_entries(*value) {
                self.names
                    .entry(entry)
                    .or_insert_with(|| match entry == *value {
                        true => name.clone(),
                        false => {
                            self.cycles.push((position, entry));
                            format!("_S{}", self.cycles.len())
                        }
                    });
            }
        }
    }

    /// How values are written.
    pub fn write_options(&self, m: &mut Machine, detail: Detail) -> Result<WriteOptions> {
        let mut options = WriteOptions::answer();
        if let Some(list) = flags::get(m, atom!("answer_write_options")) {
            options.max_depth = 0;
            options.spaced_arguments = false;
            options = io::write_options(m, options, list)?;
        }
        options.module = m.state::<Syntax>().options.module;
        options.names = self.names.clone();
        if detail == Detail::Whole {
            options.max_depth = 0;
        }
        Ok(options)
    }

    pub fn goal_texts(&self, m: &mut Machine, mut options: WriteOptions) -> Result<Vec<String>> {
        (options.priority, options.as_operand) = (999, false);
        let text = |&goal: &Cell| io::term_text(m, &options, goal);
        self.goals.iter().map(text).collect()
    }

    fn text(&self, m: &mut Machine, detail: Detail) -> Result<String> {
        let options = self.write_options(m, detail)?;
        let mut lines = Vec::new();
        for (position, (name, value)) in self.bindings.iter().enumerate() {
            if value.is_var() && !self.portraits.contains_key(value) {
                lines.extend(self.alias_chain(position));
                continue;
            }
            let mut line = format!("{name} = {}", io::term_text(m, &options, *value)?);
            let cycles = self.cycles.iter().filter(|cycle| cycle.0 == position);
            for (count, (_, entry)) in cycles.enumerate() {
                let lead = if count == 0 { ", % where" } else { "," };
                let text = io::term_text(m, &options, *entry)?;
                line += &format!("{lead}\n    {} = {text}", self.names[entry]);
            }
            lines.push(line);
        }
        lines.extend(self.goal_texts(m, options)?);
        Ok(if lines.is_empty() {
            "true".into()
        } else {
            lines.join(",\n")
        })
    }

    /// `X = Y, Y = Z`, if the binding at `position` is the first of several for one variable.
    fn alias_chain(&self, position: usize) -> Option<String> {
        let var = self.bindings[position].1;
        if self.bindings[..position].iter().any(|b| b.1 == var) {
            return None;
        }
        let aliases: Vec<_> = self.bindings.iter().filter(|b| b.1 == var).collect();
        let links = aliases
            .windows(2)
            .map(|pair| format!("{} = {}", pair[0].0, pair[1].0));
        (aliases.len() > 1).then(|| links.collect::<Vec<_>>().join(", "))
    }
}

/// `term`, wherever it is afterwards, and the goals that state its attributes and constraints.
fn residual_goals(m: &mut Machine, term: Cell) -> Result<(Cell, Vec<Cell>)> {
    let goals = m.constraint_goals(term)?;
    let reached = m.heap.list_with_tail(goals.iter().copied(), term);
    let attributed = m.heap.attributed_variables(reached);
    // The solver's goals need no Prolog, which keeps a short run from loading any.
    if attributed
        .iter()
        .all(|&var| m.heap.attributes(var) == Cell::NIL)
    {
        return Ok((term, goals));
    }
    let (name, goals) = (atom!("$residual_goals"), m.heap.var());
    let goal = m.heap.compound(name, &[term, goals]);
    let solved = m.solve_once(atom!("system"), goal)?;
    let parts = solved.and_then(|goal| m.heap.unpack(goal, name));
    let [term, goals] = parts.ok_or_else(|| Error::representation(atom!("residual_goals")))?;
    Ok((term, m.heap.list_prefix(goals).0))
}

/// The terms with a variable in place of each subterm that `portray/1` writes, and those texts.
fn portrayed(m: &mut Machine, terms: &[Cell]) -> Result<(Vec<Cell>, FxHashMap<Cell, String>)> {
    let all = m.heap.compound(atom!("$answer"), terms);
    let portrayed = io::portray_hook(m, all, all)?;
    // A hook that takes any term at all has taken the wrapper, and is ignored.
    let all = m
        .heap
        .as_compound(portrayed.term)
        .unwrap_or(m.heap.compound_at(portrayed.luggage));
    Ok((m.heap.args(all).collect(), portrayed.texts))
}

/// A goal without the module qualifiers that the toplevel does not need.
fn unqualified(m: &mut Machine, goal: Cell) -> Cell {
    let here = m.state::<Syntax>().options.module;
    let (module, plain) = m.heap.strip_module(goal, here);
    let Some(call) = m.heap.as_callable(plain) else {
        return goal;
    };
    let local = |argument: Cell| match m.heap.strip_module(argument, here) {
        (module, plain) if module == here => plain,
        _ => argument,
    };
    let (mine, its) = (
        m.db.visible(here, call.functor),
        m.db.visible(module, call.functor),
    );
    let is_meta = its.is_none_or(|pred| m.db[pred].meta_spec.is_some());
    let arguments: Vec<Cell> = m
        .heap
        .args(call)
        .map(|a| if is_meta { local(a) } else { a })
        .collect();
    let plain = m.heap.callable(call.name(), &arguments);
    let is_autoloaded = mine.is_none()
        && m.db.class(module) != ModuleClass::User
        && crate::builtins::load::library::exporter(m, call.functor).is_some();
    match module == here || (mine.is_some() && mine == its) || is_autoloaded {
        true => plain,
        false => m.heap.qualified(module, plain),
    }
}
