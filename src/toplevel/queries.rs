//! Answering one query: finding its solutions in turn, and asking a [`Listener`] whether to go on.

use super::answer::{Answer, Detail};
use super::json;
use crate::builtins::io::{self, Streams, Syntax};
use crate::builtins::load;
use crate::builtins::messages::{self, Kind};
use crate::engine::{Machine, Query, Result};
use crate::syntax::{ReadTerm, is_symbol};
use crate::term::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Answered,
    Failed,
    Raised,
}

/// Whoever is shown the answers.
pub trait Listener {
    /// Shows answer `number`, counted from 1, and says whether to look for another.
    fn solution(&mut self, m: &mut Machine, query: &Query, number: u64) -> Result<bool>;

    /// Shows that there are no more answers.
    fn failure(&mut self, m: &mut Machine) -> Result<()>;
}

/// Prints answers as if `;` were pressed up to a limit.
pub struct Printer {
    pub limit: Option<u64>,
    pub json: bool,
}

impl Listener for Printer {
    fn solution(&mut self, m: &mut Machine, query: &Query, number: u64) -> Result<bool> {
        let is_open = m.has_alternatives(query);
        let goes_on = is_open && self.limit != Some(number);
        let bindings = m.query_luggage(query);
        let text = match self.json {
            true => Answer::with(m, bindings, json::object)?,
            false => Answer::text_of(m, bindings, Detail::Short)?,
        };
        let end = match (is_open, goes_on) {
            _ if self.json => "",
            (_, true) => " ;",
            (true, false) => " .",
            (false, _) => full_stop(&text),
        };
        say_at_margin(m, &format!("{text}{end}\n")).map(|()| goes_on)
    }

    fn failure(&mut self, m: &mut Machine) -> Result<()> {
        say_at_margin(m, if self.json { "" } else { "false.\n" })
    }
}

/// A full stop that does not join the end of `text`.
pub fn full_stop(text: &str) -> &'static str {
    if text.ends_with(is_symbol) { " ." } else { "." }
}

pub fn say(m: &mut Machine, text: &str) -> Result<()> {
    let stream = m.state::<Streams>().user_output();
    io::write(m, stream, text)
}

/// As [`say`], after ending any line that the program has begun.
pub fn say_at_margin(m: &mut Machine, text: &str) -> Result<()> {
    let stream = m.state::<Streams>().user_output();
    if io::column(m, stream) > 0 {
        say(m, "\n")?;
    }
    say(m, text)
}

/// `None` after reporting what is wrong with the text.
pub fn parse(m: &mut Machine, text: &str) -> Result<Option<ReadTerm>> {
    match io::parse_text(m, text) {
        Ok(Some(read)) => return Ok(Some(read)),
        Ok(None) => messages::report_text(m, Kind::Error, None, "The goal is empty")?,
        Err(error) => messages::report_syntax_error(m, None, &error)?,
    }
    Ok(None)
}

/// Whether the tracer is on, or the conjunction `goal` is about to switch it on.
fn wants_tracer(m: &mut Machine, mut goal: Cell) -> bool {
    while let Some([first, rest]) = m.heap.unpack(goal, atom!(",")) {
        if first == atom!("trace").into() {
            return true;
        }
        goal = rest;
    }
    m.global(atom!("$trace_mode"))
        .is_some_and(|mode| mode != atom!("off").into())
}

/// Opens a query whose luggage is its list of `Name = Variable`.
pub fn open(m: &mut Machine, read: &ReadTerm) -> Result<Query> {
    let module = m.state::<Syntax>().options.module;
    // People paste queries with their prompt.
    let prompted = m.heap.unpack(read.term, atom!("?-"));
    let mut goal = prompted.map_or(read.term, |[goal]| goal);
    if wants_tracer(m, goal) {
        goal = m.heap.compound(atom!("$debug_query"), &[goal]);
    } else if load::has_hook(m, module, atom!("goal_expansion")) {
        goal = m.heap.compound(atom!("$expand_and_call"), &[goal]);
    }
    let bindings = read.bindings(&mut m.heap);
    let names = m.global_index(atom!("$variable_names"));
    m.assign(names, bindings);
    m.open_query(module, goal, bindings)
}

/// Answers a query and reports its errors; only `halt/1` and a failure to report get through.
pub fn answer(m: &mut Machine, text: &str, listener: &mut dyn Listener) -> Result<Ending> {
    m.scoped(Cell::NIL, |m, _| answer_in_scope(m, text, listener))
}

fn answer_in_scope(m: &mut Machine, text: &str, listener: &mut dyn Listener) -> Result<Ending> {
    let Some(read) = parse(m, text)? else {
        return Ok(Ending::Raised);
    };
    let mut query = open(m, &read)?;
    let ending = solutions(m, &mut query, listener);
    let closed = m.commit_query(query);
    match closed.and(ending) {
        Err(error) if error.is_abort() => report_abort(m).map(|()| Ending::Raised),
        Err(error) if error.halt_status().is_none() => {
            // The error may be that standard output is lost.
            let _ = say_at_margin(m, "");
            messages::report_uncaught(m, None, "", &error).map(|()| Ending::Raised)
        }
        other => other,
    }
}

pub fn report_abort(m: &mut Machine) -> Result<()> {
    // The terminal has echoed `^C` behind the streams' back.
    let margin = if super::interrupts::take_keypress() {
        "\n"
    } else {
        ""
    };
    say_at_margin(m, margin)?;
    messages::emit(m, Kind::Warning, None, "Execution aborted")
}

fn solutions(m: &mut Machine, query: &mut Query, listener: &mut dyn Listener) -> Result<Ending> {
    let mut count = 0;
    while m.next_solution(query)? {
        count += 1;
        if !listener.solution(m, query, count)? {
            return Ok(Ending::Answered);
        }
    }
    listener.failure(m)?;
    Ok(if count > 0 {
        Ending::Answered
    } else {
        Ending::Failed
    })
}
