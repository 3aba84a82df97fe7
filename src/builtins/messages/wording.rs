//! The words for the standard errors, which are SWI-Prolog's so that searching for them helps.

use crate::builtins::io;
use crate::engine::Machine;
use crate::syntax::WriteOptions;
use crate::term::{Cell, Number, Term};

/// A culprit with more subterms than this is shown to the depth of an answer only.
const SMALL: usize = 64;

/// The formal term's name and arity, the atoms that its arguments must start with, and the words.
/// `{0}` is the first argument quoted, `{w0}` the same unquoted, and `{t0}` what type of term it is.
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
    ("permission_error", 3, "modify static_procedure", "No permission to modify static procedure `{2}'"),
    ("permission_error", 3, "input stream", "No permission to read from output stream `{2}'"),
    ("permission_error", 3, "output stream", "No permission to write to input stream `{2}'"),
    ("permission_error", 3, "input text_stream", "No permission to read bytes from TEXT stream `{2}'"),
    ("permission_error", 3, "output text_stream", "No permission to write bytes to TEXT stream `{2}'"),
    ("permission_error", 3, "input binary_stream", "No permission to read characters from binary stream `{2}'"),
    ("permission_error", 3, "output binary_stream", "No permission to write characters to binary stream `{2}'"),
    ("permission_error", 3, "", "No permission to {w0} {w1} `{2}'"),
    ("representation_error", 1, "", "Cannot represent due to `{w0}'"),
    ("evaluation_error", 1, "", "Arithmetic: evaluation error: `{w0}'"),
    ("resource_error", 1, "", "Not enough resources: {w0}"),
    ("syntax_error", 1, "cannot_start_term", "Syntax error: Illegal start of term"),
    ("syntax_error", 1, "end_of_clause", "Syntax error: Unexpected end of clause"),
    ("syntax_error", 1, "end_of_file", "Syntax error: Unexpected end of file"),
    ("syntax_error", 1, "illegal_number", "Syntax error: Illegal number"),
    ("syntax_error", 1, "operator_balance", "Syntax error: Unbalanced operator"),
    ("syntax_error", 1, "operator_clash", "Syntax error: Operator priority clash"),
    ("syntax_error", 1, "operator_expected", "Syntax error: Operator expected"),
    ("syntax_error", 1, "", "Syntax error: {w0}"),
    ("io_error", 2, "", "I/O error in {w0} on stream {1}"),
    ("format", 1, "", "Format error: {w0}"),
    ("format", 2, "", "Format error: {w0} {1}"),
    ("format_argument_type", 2, "", "Illegal argument to format sequence ~{w0}: {1}"),
    ("occurs_check", 2, "", "Cannot unify {0} with {1}: would create an infinite tree"),
    ("assertion_error", 2, "", "Assertion failed: {1}"),
    ("assertion_failed", 1, "", "Assertion failed: {0}"),
    ("determinism_error", 4, "", "{0} was declared {w1}, and its outcome is {w2}"),
    ("conditional_compilation_error", 2, "", ":- {w1} without :- if"),
];

fn written(m: &mut Machine, term: Cell, mut options: WriteOptions) -> String {
    if !m.heap.is_smaller_than(term, SMALL) {
        options.max_depth = WriteOptions::answer().max_depth;
    }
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
        Term::Compound(_) if m.heap.skip_list(term).1 == Cell::NIL => "a list",
        Term::Compound(_) => "a compound",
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
    let atoms = &m.heap.atoms;
    let fits = |words: &str| {
        let mut pairs = words.split_whitespace().zip(&arguments);
        pairs.all(|(word, argument)| {
            argument
                .as_atom()
                .is_some_and(|name| atoms.name(name) == word)
        })
    };
    let key = (atoms.name(term.name()), term.arity());
    match ERRORS
        .iter()
        .find(|row| (row.0, row.1) == key && fits(row.2))
    {
        Some(&(.., template)) => fill(m, template, &arguments),
        None => format!("Unknown error term: {}", quoted(m, formal)),
    }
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
    let (module, culprit) = m.heap.strip_module(culprit, atom!("system"));
    let template = match module {
        atom!("system") | atom!("user") => "{w1}/{w2}: ",
        _ => "{w0}:{w1}/{w2}: ",
    };
    let lead = match m.heap.unpack(culprit, atom!("/")) {
        Some([name, arity]) if !plain(m, name).starts_with('$') => {
            fill(m, template, &[module.into(), name, arity])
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
