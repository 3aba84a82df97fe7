//! The words for the standard errors, which are SWI-Prolog's so that searching for them helps.

use crate::builtins::io;
use crate::engine::Machine;
use crate::syntax::WriteOptions;
use crate::term::{Cell, Number, Term};

/// How deep a culprit is shown.
const DEPTH: usize = 10;

/// The formal term's name and arity, the first argument if it matters, and the words. `{0}` is the
/// first argument quoted, `{w0}` the same as it reads, and `{t0}` what type of term it is.
#[rustfmt::skip]
const ERRORS: &[(&str, usize, &str, &str)] = &[
    ("instantiation_error", 0, "", "Arguments are not sufficiently instantiated"),
    ("uninstantiation_error", 1, "", "Uninstantiated argument expected, found {0}"),
    ("type_error", 2, "evaluable", "Arithmetic: `{1}' is not a function"),
    ("type_error", 2, "free_of_attvar", "Type error: `{1}' contains attributed variables"),
    ("type_error", 2, "", "Type error: `{w0}' expected, found `{1}' ({t1})"),
    ("domain_error", 2, "", "Domain error: `{w0}' expected, found `{1}'"),
    ("existence_error", 2, "procedure", "Unknown procedure: {1}"),
    ("existence_error", 2, "matching_rule", "No rule matches {1}"),
    ("existence_error", 2, "format_character", "Format error: no directive ~{w1}"),
    ("existence_error", 2, "", "{w0} `{1}' does not exist"),
    ("existence_error", 3, "", "{w0} `{1}' does not exist in {2}"),
    ("permission_error", 3, "", "No permission to {w0} {s1} `{2}'"),
    ("representation_error", 1, "", "Cannot represent due to `{w0}'"),
    ("evaluation_error", 1, "", "Arithmetic: evaluation error: `{w0}'"),
    ("resource_error", 1, "", "Not enough resources: {w0}"),
    ("syntax_error", 1, "", "Syntax error: {s0}"),
    ("io_error", 2, "", "I/O error in {w0} on stream {1}"),
    ("format", 1, "", "Format error: {w0}"),
    ("format", 2, "", "Format error: {w0} {1}"),
    ("format_argument_type", 2, "", "Illegal argument to format sequence ~{w0}: {1}"),
    ("occurs_check", 2, "", "Cannot unify {0} with {1}: would create an infinite tree"),
    ("assertion_error", 2, "", "Assertion failed: {1}"),
    ("assertion_failed", 1, "", "Assertion failed: {0}"),
    ("determinism_error", 4, "", "Deterministic procedure {0} was {w2}"),
    ("conditional_compilation_error", 2, "", ":- {w1} without :- if"),
];

fn written(m: &mut Machine, term: Cell, options: WriteOptions) -> String {
    let mut options = WriteOptions {
        max_depth: DEPTH,
        ..options
    };
    if m.heap.is_smaller_than(term, 1 << 12) {
        let variables = m.heap.variables(term).into_iter().enumerate();
        let name = |number| format!("_{}", crate::syntax::variable_letters(number));
        options.names = variables.map(|(at, var)| (var, name(at))).collect();
    }
    io::term_text(m, &options, term).unwrap_or_else(|_| "...".into())
}

/// A term as a message shows it.
pub fn quoted(m: &mut Machine, term: Cell) -> String {
    written(m, term, WriteOptions::print())
}

fn plain(m: &mut Machine, term: Cell) -> String {
    written(m, term, WriteOptions::write())
}

fn type_name(m: &Machine, term: Cell) -> &'static str {
    match m.heap.view(term) {
        Term::Var(_) => "a var",
        Term::Atom(atom!("[]")) => "an empty_list",
        Term::Atom(_) => "an atom",
        Term::Number(Number::Float(_)) => "a float",
        Term::Number(_) => "an integer",
        Term::String(_) => "a string",
        Term::Compound(_) => match m.heap.skip_list(term) {
            (0, _) => "a compound",
            (_, Cell::NIL) => "a list",
            (_, tail) if tail.is_var() => "a partial_list",
            _ => "an invalid_list",
        },
    }
}

fn fill(m: &mut Machine, template: &str, arguments: &[Cell]) -> String {
    let mut pieces = template.split('{');
    let mut text = String::from(pieces.next().unwrap_or_default());
    for (slot, rest) in pieces.filter_map(|piece| piece.split_once('}')) {
        let (style, position) = slot.split_at(slot.len() - 1);
        let argument = arguments[position.parse::<usize>().expect("a digit")];
        text += &match style {
            "w" => plain(m, argument),
            "s" => plain(m, argument).replace('_', " "),
            "t" => type_name(m, argument).into(),
            _ => quoted(m, argument),
        };
        text += rest;
    }
    text
}

fn describe_formal(m: &mut Machine, formal: Cell) -> String {
    let Some(term) = m.heap.as_callable(formal) else {
        return format!("Unknown error term: {}", quoted(m, formal));
    };
    let arguments: Vec<Cell> = m.heap.args(term).collect();
    let first = arguments.first().and_then(|first| first.as_atom());
    let (name, first) = (
        m.heap.atoms.name(term.name()),
        first.map(|a| m.heap.atoms.name(a)),
    );
    let row = ERRORS.iter().find(|row| {
        (row.0, row.1) == (name, term.arity()) && (row.2.is_empty() || Some(row.2) == first)
    });
    let Some(&(name, _, _, template)) = row else {
        return format!("Unknown error term: {}", quoted(m, formal));
    };
    let mut text = fill(m, template, &arguments);
    if let Some(first) = text
        .get_mut("Syntax error: ".len()..)
        .and_then(|rest| rest.get_mut(..1))
        && name == "syntax_error"
    {
        first.make_ascii_uppercase();
    }
    text
}

fn describe_error(m: &mut Machine, formal: Cell, context: Cell) -> String {
    let text = describe_formal(m, formal);
    if let Some([file, line, column, _]) = m.heap.unpack(context, atom!("file")) {
        return fill(m, "{w0}:{w1}:{w2}: ", &[file, line, column]) + &text;
    }
    if let Some([source, _]) = m.heap.unpack(context, atom!("string")) {
        return format!("{text} in {}", quoted(m, source));
    }
    let Some([culprit, explanation]) = m.heap.unpack(context, atom!("context")) else {
        return text;
    };
    let (_, culprit) = m.heap.strip_module(culprit, atom!("system"));
    let lead = match m.heap.unpack(culprit, atom!("/")) {
        Some([name, arity]) if !plain(m, name).starts_with('$') => {
            fill(m, "{w0}/{w1}: ", &[name, arity])
        }
        _ => String::new(),
    };
    match explanation.is_var() || explanation == atom!("").into() {
        true => lead + &text,
        false => format!("{lead}{text} ({})", plain(m, explanation)),
    }
}

fn describe_known(m: &mut Machine, term: Cell) -> Option<String> {
    if let Some([formal, context]) = m.heap.unpack(term, atom!("error")) {
        return Some(describe_error(m, formal, context));
    }
    let text = match m.heap.deref(term).as_atom()? {
        atom!("time_limit_exceeded") => "Time limit exceeded",
        atom!("inference_limit_exceeded") => "Inference limit exceeded",
        atom!("$aborted") => "Execution aborted",
        _ => return None,
    };
    Some(text.into())
}

/// The words for a message term.
pub fn describe(m: &mut Machine, term: Cell) -> String {
    describe_known(m, term).unwrap_or_else(|| format!("Unknown message: {}", quoted(m, term)))
}

pub(super) fn describe_uncaught(m: &mut Machine, ball: Cell) -> String {
    describe_known(m, ball).unwrap_or_else(|| format!("Unhandled exception: {}", describe(m, ball)))
}
