//! A query as an iterator over answers.

use std::ops::Index;

use indexmap::IndexMap;

use super::{Error, Interrupter, Value};
use crate::builtins::io;
use crate::engine::{self, Machine};
use crate::term::Cell;
use crate::toplevel;

/// The answers to a query, found one at a time. An error ends them. Dropping the query discards
/// the rest and frees what it built.
///
/// ```
/// use fidelog::{Error, Machine, Value};
///
/// let mut machine = Machine::new();
/// let answer = machine.query("X #> Least").bind("Least", 3).next().unwrap()?;
/// assert_eq!(answer["X"], Value::Var("X".into()));
/// assert_eq!(answer.residuals(), ["X in 4..sup"]);
///
/// let outcome = machine.query("X is 1 // 0").next().unwrap();
/// assert!(matches!(outcome, Err(Error::Exception { message, .. }) if message.contains("zero_divisor")));
/// # Ok::<(), Error>(())
/// ```
#[must_use = "a query runs only when it is iterated"]
pub struct Query<'m> {
    machine: &'m mut Machine,
    text: String,
    inputs: Vec<(String, Value)>,
    /// The engine's queries: one that holds the term that was read, then the one that runs it.
    open: Vec<engine::Query>,
    finished: bool,
}

/// One solution: the value of each named variable, and the constraints that remain.
#[derive(Clone, PartialEq, Debug)]
pub struct Answer {
    bindings: IndexMap<String, Value>,
    residuals: Vec<String>,
}

impl Answer {
    /// The value of a variable of the query.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.bindings.get(name)
    }

    /// Every named variable with its value, in the order of the query.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.bindings.iter().map(|(name, value)| (&**name, value))
    }

    /// The residual goals as Prolog text, with the names that [`Value::Var`] has.
    pub fn residuals(&self) -> &[String] {
        &self.residuals
    }
}

impl Index<&str> for Answer {
    type Output = Value;

    /// Panics if the query has no such variable.
    fn index(&self, name: &str) -> &Value {
        &self.bindings[name]
    }
}

impl<'m> Query<'m> {
    pub(super) fn new(machine: &'m mut Machine, text: &str) -> Query<'m> {
        Query {
            machine,
            text: text.into(),
            inputs: Vec::new(),
            open: Vec::new(),
            finished: false,
        }
    }

    /// Gives a variable of the query its value, before the first answer is asked for.
    pub fn bind(mut self, name: &str, value: impl Into<Value>) -> Query<'m> {
        self.inputs.push((name.into(), value.into()));
        self
    }

    /// The same as [`crate::Machine::interrupter`].
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.machine.interrupt_flag())
    }

    /// False if the inputs contradict each other.
    fn start(&mut self) -> Result<bool, Error> {
        let m = &mut *self.machine;
        let scope = m.open_query(atom!("user"), Cell::NIL, Cell::NIL);
        self.open
            .push(scope.map_err(|e| Error::from_engine(m, &e))?);
        let read = io::parse_text(m, &self.text).map_err(|e| Error::Syntax(e.to_string()))?;
        let read = read.ok_or_else(|| Error::Syntax("the query is empty".into()))?;
        let mut variables = read
            .variables
            .iter()
            .map(|v| (v.name.clone(), v.cell))
            .collect();
        for (name, value) in &self.inputs {
            let variable = read.variables.iter().find(|v| v.name == *name);
            let variable = variable.ok_or_else(|| Error::UnknownVariable(name.clone()))?;
            let term = value.build(&mut m.heap, &mut variables, 0)?;
            if !m.unify(variable.cell, term) {
                return Ok(false);
            }
        }
        let query = toplevel::open_query(m, &read).map_err(|e| Error::from_engine(m, &e))?;
        self.open.push(query);
        Ok(true)
    }

    fn advance(&mut self) -> Result<Option<Answer>, Error> {
        if self.open.is_empty() && !self.start()? {
            return Ok(None);
        }
        let m = &mut *self.machine;
        let query = self.open.last_mut().expect("started");
        let found = m.next_solution(query).and_then(|solved| {
            io::flush_all(m)?;
            let bindings = m.query_luggage(query);
            solved
                .then(|| toplevel::Answer::with(m, bindings, typed))
                .transpose()
        });
        found.map_err(|e| Error::from_engine(m, &e))?.transpose()
    }
}

fn typed(m: &mut Machine, answer: &toplevel::Answer) -> engine::Result<Result<Answer, Error>> {
    let mut residuals = Vec::new();
    if !answer.goals.is_empty() {
        let options = answer.write_options(m, toplevel::Detail::Whole)?;
        residuals = answer.goal_texts(m, options)?;
    }
    let binding =
        |(name, cell): &(String, Cell)| Ok((name.clone(), Value::read(m, *cell, &answer.names)?));
    let bindings: Result<_, _> = answer.bindings.iter().map(binding).collect();
    Ok(bindings.map(|bindings| Answer {
        bindings,
        residuals,
    }))
}

impl Iterator for Query<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let next = self.advance().transpose();
        self.finished = !matches!(next, Some(Ok(_)));
        next
    }
}

impl Drop for Query<'_> {
    fn drop(&mut self) {
        while let Some(query) = self.open.pop() {
            // The error of a cleanup goal has nobody left to go to.
            let _ = self.machine.undo_query(query);
        }
    }
}
