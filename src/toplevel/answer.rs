//! One answer: the bindings and residual goals of a solution, and their text.
//!
//! Variables keep the names that the query gave them. Others are `_` if they occur once, and else
//! `_A`, `_B` and so on. No particular solver is known here.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtins::flags;
use crate::builtins::io::{self, Syntax};
use crate::engine::{Machine, ModuleClass, Result};
use crate::syntax::{WriteOptions, variable_letters};
use crate::term::{Cell, Heap};

pub struct Answer {
    pub bindings: Vec<(String, Cell)>,
    pub goals: Vec<Cell>,
    /// The names of the variables, and of the subterms at which cycles close.
    pub names: FxHashMap<Cell, String>,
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
        let goals = m.heap.var();
        let goal = m
            .heap
            .compound(atom!("$residual_goals"), &[bindings, goals]);
        let mut query = m.open_query(atom!("system"), goal, Cell::NIL)?;
        let shown = (|| {
            let attributed = m.heap.attributed_variables(bindings);
            let mut goals = m.constraint_goals(bindings)?;
            let reached = m.heap.list(&goals);
            let reached = m.heap.attributed_variables(reached);
            // Only attributes need Prolog to turn them into goals.
            let needs_prolog = attributed
                .iter()
                .chain(&reached)
                .any(|&v| m.heap.attributes(v) != Cell::NIL);
            if needs_prolog {
                m.next_solution(&mut query)?;
            }
            let call = m.heap.compound_at(m.query_goal(&query));
            if needs_prolog {
                goals = m.heap.list_prefix(m.heap.arg(call, 1)).0;
            }
            let answer = Answer::new(m, m.heap.arg(call, 0), goals);
            show(m, &answer)
        })();
        match shown {
            Ok(_) => m.undo_query(query)?,
            Err(_) => drop(m.commit_query(query)),
        }
        shown
    }

    fn new(m: &mut Machine, bindings: Cell, goals: Vec<Cell>) -> Answer {
        let pairs = m.heap.list_prefix(bindings).0.into_iter();
        let pairs = pairs.filter_map(|pair| m.heap.unpack(pair, atom!("=")));
        let name = |cell: Cell| m.heap.atoms.name(cell.atom_value()).to_string();
        let mut answer = Answer {
            bindings: pairs.map(|[key, value]| (name(key), value)).collect(),
            goals: goals.into_iter().map(|goal| unqualified(m, goal)).collect(),
            names: FxHashMap::default(),
            cycles: Vec::new(),
        };
        answer.name_variables(&m.heap);
        answer.name_cycles(&m.heap);
        answer
    }

    fn name_variables(&mut self, heap: &Heap) {
        let aliases = self.bindings.iter().filter(|(_, value)| value.is_var());
        self.names = aliases.map(|(name, var)| (*var, name.clone())).collect();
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

    /// How values are written; `whole` lifts the limit on depth.
    pub fn write_options(&self, m: &mut Machine, whole: bool) -> Result<WriteOptions> {
        let mut options = WriteOptions::answer();
        if let Some(list) = flags::get(m, atom!("answer_write_options")) {
            options.max_depth = 0;
            options.spaced_arguments = false;
            options = io::write_options(m, options, list)?;
        }
        options.module = m.state::<Syntax>().options.module;
        options.names = self.names.clone();
        if whole {
            options.max_depth = 0;
        }
        Ok(options)
    }

    pub fn goal_texts(&self, m: &mut Machine, mut options: WriteOptions) -> Result<Vec<String>> {
        (options.priority, options.as_operand) = (999, false);
        let text = |&goal: &Cell| io::term_text(m, &options, goal);
        self.goals.iter().map(text).collect()
    }

    /// The answer without its full stop.
    pub fn text(&self, m: &mut Machine, whole: bool) -> Result<String> {
        let options = self.write_options(m, whole)?;
        let mut lines = Vec::new();
        for (position, (name, value)) in self.bindings.iter().enumerate() {
            if value.is_var() {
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
