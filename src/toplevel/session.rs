//! One run of the program: loading, the goals of the command line, the toplevel, and the exit status.

use std::env;
use std::io::IsTerminal;
use std::process::ExitCode;

use super::command_line::{self, Settings};
use super::editor::Editor;
use super::queries::{self, Ending, Printer};
use super::{interactive, interrupts};
use crate::builtins::flags;
use crate::builtins::io::{self, StreamId};
use crate::builtins::load::{self, Deferred};
use crate::builtins::messages::{self, Kind, Messages};
use crate::engine::{Error, Machine, Result};
use crate::syntax::{clause_end, is_blank};
use crate::term::{Atom, Cell};

/// Runs fidelog as the `fidelog` command does, with the arguments of the process.
pub fn main() -> ExitCode {
    let settings = command_line::parse(env::args_os());
    let mut m = super::new_machine();
    let status = run(&mut m, &settings).unwrap_or_else(|error| status_of(&mut m, &error));
    let status = finish(&mut m, status);
    // Freeing a large program clause by clause would only delay the exit.
    std::mem::forget(m);
    ExitCode::from(status as u8)
}

fn status_of(m: &mut Machine, error: &Error) -> i32 {
    if let Some(status) = error.halt_status() {
        return status;
    }
    // There is nowhere left to report a failure to report.
    let _ = messages::report_error(m, None, error);
    if error.is_abort() { 1 } else { 2 }
}

/// Runs the `at_halt/1` goals and writes out what is buffered.
fn finish(m: &mut Machine, status: i32) -> i32 {
    while let Some(hook) = load::take_halt_goal(m) {
        let _ = run_deferred(m, &hook);
    }
    match io::flush_all(m) {
        Err(error) => status_of(m, &error),
        Ok(()) => status,
    }
}

pub(super) fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

fn set_words(m: &mut Machine, flag: Atom, words: &[String]) -> Result<()> {
    let atoms: Vec<Cell> = words.iter().map(|word| m.heap.atom(word)).collect();
    let list = m.heap.list(&atoms);
    flags::set(m, flag, list)
}

fn configure(m: &mut Machine, settings: &Settings) -> Result<()> {
    m.options.collect_always = env::var_os("FIDELOG_COLLECT_ALWAYS").is_some_and(|v| v == "1");
    m.state::<Messages>().coloured = wants_colour(&std::io::stderr());
    if let Some(bytes) = settings.stack_limit {
        m.set_memory_limit(bytes);
    }
    if settings.quiet {
        flags::set(m, atom!("verbose"), atom!("silent").into())?;
    }
    let words: Vec<String> = env::args_os().map(|w| w.to_string_lossy().into()).collect();
    set_words(m, atom!("os_argv"), &words)?;
    set_words(m, atom!("argv"), &settings.arguments)
}

fn run(m: &mut Machine, settings: &Settings) -> Result<i32> {
    configure(m, settings)?;
    let may_prompt = settings.query.is_none() && settings.toplevel.is_none();
    // Otherwise Ctrl-C ends the process, as it does any other.
    let is_interactive = may_prompt && std::io::stdin().is_terminal();
    if is_interactive {
        interrupts::catch(m);
    }
    match prepare(m, settings) {
        Ok(0) => {}
        Err(error) if error.is_abort() && is_interactive => {
            queries::report_abort(m)?;
        }
        other => return other,
    }
    converse(m, settings)
}

/// Loads the files and runs the `-g` goals. A status other than 0 ends the run.
fn prepare(m: &mut Machine, settings: &Settings) -> Result<i32> {
    for file in &settings.files {
        match load::consult_file(m, file) {
            Err(error) if error.halt_status().is_none() && !error.is_abort() => {
                messages::report_uncaught(m, None, "", &error)?;
                return Ok(if settings.query.is_some() { 2 } else { 1 });
            }
            other => other?,
        }
    }
    for goal in &settings.goals {
        if let status @ 1.. = run_text(m, "-g", goal)? {
            return Ok(status);
        }
    }
    Ok(0)
}

/// Does what the run is for: a query, a main goal or the toplevel.
fn converse(m: &mut Machine, settings: &Settings) -> Result<i32> {
    let mut printer = Printer {
        limit: settings.answers,
        json: settings.json,
    };
    if let Some(query) = &settings.query {
        return Ok(match queries::answer(m, query, &mut printer)? {
            Ending::Answered => 0,
            Ending::Failed => 1,
            Ending::Raised => 2,
        });
    }
    if let Some(main) = load::take_main_goal(m) {
        return run_deferred(m, &main);
    }
    match settings.toplevel.as_deref() {
        None | Some("prolog") => {}
        Some(goal) => return run_text(m, "-t", goal),
    }
    let editor = std::io::stdin()
        .is_terminal()
        .then(|| Editor::new(wants_colour(&std::io::stdout())));
    match editor {
        Some(Ok(editor)) => interactive::run(m, editor)?,
        _ => answer_piped(m, &mut printer)?,
    }
    Ok(0)
}

fn run_deferred(m: &mut Machine, deferred: &Deferred) -> Result<i32> {
    let goal = deferred.goal.load(&mut m.heap);
    let place = deferred.place.map(|at| messages::place_text(m, at) + ": ");
    let lead = format!(
        "{}{}: ",
        place.unwrap_or_default(),
        messages::quoted(m, goal)
    );
    run_goal(m, &lead, goal)
}

fn run_text(m: &mut Machine, option: &str, text: &str) -> Result<i32> {
    match queries::parse(m, text)? {
        Some(read) => run_goal(m, &format!("{option} {text}: "), read.term),
        None => Ok(2),
    }
}

/// The exit status that a goal earns; `lead` introduces its error or failure.
fn run_goal(m: &mut Machine, lead: &str, goal: Cell) -> Result<i32> {
    match m.solve_once(atom!("user"), goal) {
        Ok(Some(_)) => Ok(0),
        Ok(None) => {
            messages::report_text(m, Kind::Error, None, &format!("{lead}false")).map(|()| 1)
        }
        Err(error) if error.halt_status().is_some() || error.is_abort() => Err(error),
        Err(error) => messages::report_uncaught(m, None, lead, &error).map(|()| 2),
    }
}

fn answer_piped(m: &mut Machine, printer: &mut Printer) -> Result<()> {
    let mut text = String::new();
    while let Some(line) = io::read_line(m, StreamId::STDIN)? {
        text = text + &line + "\n";
        while let Some(end) = line.contains('.').then(|| clause_end(&text)).flatten() {
            let query: String = text.drain(..end).collect();
            queries::answer(m, &query, printer)?;
            queries::say(m, "\n")?;
        }
    }
    if !is_blank(&text) {
        queries::answer(m, &text, printer)?;
    }
    // As swipl ends the line of its last prompt.
    queries::say(m, "\n")
}
