//! Messages: from a term or an error to lines on standard error.
//!
//! The wording is Rust, so that an error costs no library. Prolog runs only when the program has
//! `message_hook/3` or `prolog:message//1` clauses, or for a `format/2` message; so reporting may
//! move the heap, and takes no cell that is needed afterwards.

mod hints;
mod wording;

pub use wording::{describe, quoted};

use super::flags;
use super::io::{self, Streams};
use super::load;
use crate::engine::{Builtin, Error, Machine, Outcome, Result, Source, State};
use crate::syntax::SyntaxError;
use crate::term::{Atom, Cell, Functor};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("print_message", 2, print_message, "Prints a term as an `error`, `warning` or `informational` message."),
    ("$message_text", 2, message_text, ""),
];

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Error,
    Warning,
    Informational,
    Help,
    Silent,
}

const KINDS: [(Atom, Kind); 7] = [
    (atom!("error"), Kind::Error),
    (atom!("warning"), Kind::Warning),
    (atom!("informational"), Kind::Informational),
    (atom!("help"), Kind::Help),
    (atom!("silent"), Kind::Silent),
    (atom!("information"), Kind::Informational),
    (atom!("banner"), Kind::Informational),
];

impl Kind {
    fn of(m: &Machine, term: Cell) -> Result<Kind> {
        let name = m.heap.expect_callable(term)?.name();
        let known = KINDS.iter().find(|row| row.0 == name);
        Ok(known.map_or(Kind::Informational, |row| row.1))
    }

    fn term(self) -> Cell {
        let row = KINDS.iter().find(|row| row.1 == self);
        row.expect("every kind is listed").0.into()
    }
}

/// Where messages go, and how they look.
#[derive(Default)]
pub struct Messages {
    pub coloured: bool,
    /// While set, messages are kept here and not printed.
    pub kept: Option<Vec<(Kind, String)>>,
    /// A message about a hook must not go to the hook.
    in_hook: bool,
}

impl State for Messages {}

pub fn place_text(m: &Machine, place: Source) -> String {
    format!("{}:{}", m.heap.atoms.name(place.file), place.line)
}

/// Prints a message, past the hooks.
pub fn emit(m: &mut Machine, kind: Kind, place: Option<Source>, text: &str) -> Result<()> {
    let text = match place {
        Some(place) => format!(
            "{}:\n   {}",
            place_text(m, place),
            text.replace('\n', "\n   ")
        ),
        None => text.into(),
    };
    let is_quiet = flags::get(m, atom!("verbose")) == Some(atom!("silent").into());
    let (prefix, colour) = match kind {
        Kind::Error => ("ERROR: ", "1;31"),
        Kind::Warning => ("Warning: ", "33"),
        Kind::Informational if !is_quiet => ("% ", "32"),
        Kind::Help => ("", "0"),
        _ => return Ok(()),
    };
    let messages = m.state::<Messages>();
    if let Some(kept) = &mut messages.kept {
        kept.push((kind, text));
        return Ok(());
    }
    let line = |line| match messages.coloured {
        true => format!("\x1b[{colour}m{prefix}{line}\x1b[0m\n"),
        false => format!("{prefix}{line}\n"),
    };
    let lines: String = text.split('\n').map(line).collect();
    let stream = m.state::<Streams>().user_error();
    let margin = if io::column(m, stream) > 0 { "\n" } else { "" };
    io::write(m, stream, &format!("{margin}{lines}"))
}

fn has_hooks(m: &mut Machine) -> bool {
    let hooks = [
        (atom!("user"), atom!("message_hook")),
        (atom!("prolog"), atom!("message")),
        (atom!("prolog"), atom!("error_message")),
    ];
    let has_clauses = |&(module, name): &(Atom, Atom)| {
        let hook = m.db.find(module, Functor::new(name, 3));
        hook.is_some_and(|hook| m.db[hook].clauses.live() > 0)
    };
    hooks.iter().any(has_clauses) && !m.state::<Messages>().in_hook
}

/// The text to print for a message that reads `text` unless the program words it otherwise;
/// `None` if a hook has dealt with it.
fn offer(m: &mut Machine, kind: Kind, term: Cell, text: String) -> Result<Option<String>> {
    if !has_hooks(m) && m.heap.unpack::<2>(term, atom!("format")).is_none() {
        return Ok(Some(text));
    }
    let arguments = [term, kind.term(), m.heap.string(&text), m.heap.var()];
    let goal = m.heap.compound(atom!("$offer_message"), &arguments);
    let was_in_hook = std::mem::replace(&mut m.state::<Messages>().in_hook, true);
    let solved = m.solve_once(atom!("system"), goal);
    m.state::<Messages>().in_hook = was_in_hook;
    let answer = solved?.and_then(|goal| m.heap.unpack::<4>(goal, atom!("$offer_message")));
    Ok(answer.and_then(|[.., text]| m.heap.as_string(text).map(String::from)))
}

fn report_term(
    m: &mut Machine,
    kind: Kind,
    place: Option<Source>,
    term: Cell,
    text: String,
) -> Result<()> {
    offer(m, kind, term, text)?.map_or(Ok(()), |text| emit(m, kind, place, &text))
}

pub fn report_text(m: &mut Machine, kind: Kind, place: Option<Source>, text: &str) -> Result<()> {
    let string = m.heap.string(text);
    let term = m.heap.compound(atom!("text"), &[string]);
    report_term(m, kind, place, term, text.into())
}

/// Reports an error that Rust code has raised.
pub fn report_error(m: &mut Machine, place: Option<Source>, error: &Error) -> Result<()> {
    let ball = error.ball(&mut m.heap);
    let text = describe(m, ball);
    report_term(m, Kind::Error, place, ball, text)
}

/// The whole story of an error that a goal has just raised: its words, advice and the callers.
pub fn explain(m: &mut Machine, ball: Cell) -> String {
    let mut lines = vec![wording::describe_uncaught(m, ball)];
    lines.extend(hints::lines(m, ball));
    lines.join("\n")
}

/// Reports an error that a goal has just raised, after the words `lead`.
pub fn report_uncaught(
    m: &mut Machine,
    place: Option<Source>,
    lead: &str,
    error: &Error,
) -> Result<()> {
    let ball = error.ball(&mut m.heap);
    let text = explain(m, ball);
    match offer(m, Kind::Error, ball, text)? {
        Some(text) => emit(m, Kind::Error, place, &format!("{lead}{text}")),
        None => Ok(()),
    }
}

pub fn report_syntax_error(m: &mut Machine, file: Option<Atom>, error: &SyntaxError) -> Result<()> {
    let place = file.map_or(String::new(), |file| {
        format!(
            "{}:{}:{}: ",
            m.heap.atoms.name(file),
            error.line,
            error.column
        )
    });
    let excerpt = error.excerpt.replace('\n', "\n    ");
    let text = format!("{place}Syntax error: {error}\n    {excerpt}");
    let [line, column, offset] = [error.line, error.column, error.offset].map(Cell::count);
    let file = file.unwrap_or(atom!("user")).into();
    let parts = [
        error.problem.to_term(&mut m.heap),
        m.heap
            .compound(atom!("file"), &[file, line, column, offset]),
    ];
    let term = m.heap.compound(atom!("error"), &parts);
    report_term(m, Kind::Error, None, term, text)
}

/// Errors and warnings say which term was being loaded.
fn place_for(m: &mut Machine, kind: Kind) -> Option<Source> {
    load::location(m).filter(|_| matches!(kind, Kind::Error | Kind::Warning))
}

fn print_message(m: &mut Machine, args: &[Cell]) -> Outcome {
    let kind = Kind::of(m, args[0])?;
    let (text, place) = (describe(m, args[1]), place_for(m, kind));
    report_term(m, kind, place, args[1], text).map(|()| true)
}

fn message_text(m: &mut Machine, args: &[Cell]) -> Outcome {
    let text = describe(m, args[0]);
    let text = m.heap.string(&text);
    Ok(m.unify(args[1], text))
}
