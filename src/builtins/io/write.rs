//! Writing terms to streams, and the options of `write_term/2`.

use rustc_hash::FxHashMap;

use super::operators::Syntax;
use super::table::{StreamId, Streams, output_stream, split_stream, write};
use super::{Setting, choose, settings};
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::{
    AttributeStyle, Escapes, WriteOptions, Writer, is_symbol, is_variable_name, push_integer,
    variable_letters,
};
use crate::term::{Atom, Cell, Functor, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("write", 1, |m, args| write_in_style(m, args, WriteOptions::write(), ""), "Writes a term with operators and without quotes."),
    ("write", 2, |m, args| write_in_style(m, args, WriteOptions::write(), ""), "As write/1, to a stream."),
    ("writeln", 1, |m, args| write_in_style(m, args, WriteOptions::write(), "\n"), "As write/1, then ends the line."),
    ("writeln", 2, |m, args| write_in_style(m, args, WriteOptions::write(), "\n"), "As writeln/1, to a stream."),
    ("writeq", 1, |m, args| write_in_style(m, args, WriteOptions::writeq(), ""), "Writes a term with the quotes that reading it back needs."),
    ("writeq", 2, |m, args| write_in_style(m, args, WriteOptions::writeq(), ""), "As writeq/1, to a stream."),
    ("print", 1, print, "As writeq/1, but lets portray/1 write any subterm."),
    ("print", 2, print, "As print/1, to a stream."),
    ("write_canonical", 1, write_canonical, "Writes a term quoted and without operators."),
    ("write_canonical", 2, write_canonical, "As write_canonical/1, to a stream."),
    ("write_term", 2, write_term, "Writes a term under options such as quoted(true) and max_depth(N)."),
    ("write_term", 3, write_term, "As write_term/2, to a stream."),
    ("write_length", 3, write_length, "The characters that write_term/2 would write; fails beyond max_length(N)."),
];

/// Adds the text of a term to `text` in pieces, and calls `between` after each until it says no.
fn in_pieces(
    m: &mut Machine,
    mut writer: Writer,
    text: &mut String,
    mut between: impl FnMut(&mut Machine, &mut String) -> Result<bool>,
) -> Result<()> {
    loop {
        let done = writer.write_some(&m.heap, &m.states.get::<Syntax>().operators, text);
        if !between(m, text)? || done {
            return Ok(());
        }
        m.poll()?;
    }
}

/// Shared subterms can make the text of a term vast, so this obeys interrupts and limits.
pub fn append_term(
    m: &mut Machine,
    options: &WriteOptions,
    term: Cell,
    text: &mut String,
) -> Result<()> {
    in_pieces(m, Writer::new(&m.heap, options, term), text, |m, text| {
        m.reserve(2 * text.len()).map(|()| true)
    })
}

pub fn term_text(m: &mut Machine, options: &WriteOptions, term: Cell) -> Result<String> {
    let mut text = String::new();
    append_term(m, options, term, &mut text).map(|()| text)
}

fn send(m: &mut Machine, id: StreamId, writer: Writer) -> Result<()> {
    in_pieces(m, writer, &mut String::with_capacity(80), |m, piece| {
        write(m, id, piece)?;
        piece.clear();
        Ok(true)
    })
}

fn write_in_style(m: &mut Machine, args: &[Cell], options: WriteOptions, end: &str) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let id = output_stream(m, stream)?;
    match rest[0].as_atom() {
        Some(name) if !options.quoted => write(m, id, &m.heap.atoms.shared_name(name))?,
        None if rest[0].is_immediate() => {
            let mut digits = String::with_capacity(20);
            push_integer(&mut digits, rest[0].small_value());
            write(m, id, &digits)?;
        }
        _ => send(m, id, Writer::new(&m.heap, &options, rest[0]))?,
    }
    if !end.is_empty() {
        write(m, id, end)?;
    }
    Ok(true)
}

/// A term in which variables stand for the subterms that `portray/1` has written.
pub struct Portrayed {
    pub term: Cell,
    /// What was written, by variable.
    pub texts: FxHashMap<Cell, String>,
    /// The hook may collect garbage; this is the caller's other term, still valid.
    pub luggage: Cell,
}

/// Offers the subterms of `term` to the program's `portray/1`, if it has one.
pub fn portray_hook(m: &mut Machine, term: Cell, luggage: Cell) -> Result<Portrayed> {
    let mut portrayed = Portrayed {
        term,
        texts: FxHashMap::default(),
        luggage,
    };
    if !has_portray(m) || m.heap.is_cyclic(term) {
        return Ok(portrayed);
    }
    let parts = [term, m.heap.var(), m.heap.var()];
    let goal = m.heap.compound(atom!("$portray_subterms"), &parts);
    let mut query = m.open_query(atom!("user"), goal, luggage)?;
    let solved = m.next_solution(&mut query);
    let [goal, luggage] = m.commit_query(query)?;
    solved?;
    let parts = m.heap.unpack(goal, atom!("$portray_subterms"));
    let [_, term, texts] = parts.expect("the goal that was called");
    (portrayed.term, portrayed.luggage) = (term, luggage);
    for pair in m.heap.expect_list(texts)? {
        if let Some([var, text]) = m.heap.unpack(pair, atom!("-")) {
            let text = m.heap.as_string(text).unwrap_or_default();
            portrayed.texts.insert(var, text.into());
        }
    }
    Ok(portrayed)
}

fn has_portray(m: &Machine) -> bool {
    let hook = m.db.find(atom!("user"), Functor::new(atom!("portray"), 1));
    hook.is_some_and(|hook| m.db[hook].is_defined_here())
}

fn print(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let id = output_stream(m, stream)?;
    let portrayed = portray_hook(m, rest[0], Cell::NIL)?;
    let options = WriteOptions {
        names: portrayed.texts,
        ..WriteOptions::print()
    };
    send(m, id, Writer::new(&m.heap, &options, portrayed.term)).map(|()| true)
}

/// The options of `write_canonical/1`, which name the variables of `term` `A`, `B` and `_`.
pub fn canonical_options(heap: &Heap, term: Cell) -> WriteOptions {
    let mut options = WriteOptions {
        ignore_ops: true,
        numbervars: false,
        braces: false,
        quote_non_ascii: true,
        ..WriteOptions::writeq()
    };
    let mut occurrences: FxHashMap<Cell, usize> = FxHashMap::default();
    let _ = heap.visit_variables(term, false, |var| {
        *occurrences.entry(var).or_default() += 1;
        std::ops::ControlFlow::Continue(())
    });
    let mut letters = (0..).map(variable_letters);
    for var in heap.variables(term) {
        let name = (occurrences[&var] > 1).then(|| letters.next()).flatten();
        if !heap.is_attributed(var) {
            options.names.insert(var, name.unwrap_or("_".into()));
        }
    }
    options
}

fn write_canonical(m: &mut Machine, args: &[Cell]) -> Outcome {
    let options = canonical_options(&m.heap, args[args.len() - 1]);
    write_in_style(m, args, options, "")
}

/// `options`, changed by the list that `write_term/2` takes.
pub fn write_options(m: &Machine, mut options: WriteOptions, list: Cell) -> Result<WriteOptions> {
    let (mut brace_terms, mut escapes) = (false, true);
    for Setting { name, value, .. } in settings(m, list)? {
        let flag = || m.heap.expect_bool(value);
        match name {
            atom!("quoted") => options.quoted = flag()?,
            atom!("ignore_ops") => options.ignore_ops = flag()?,
            atom!("numbervars") => options.numbervars = flag()?,
            atom!("quote_non_ascii") => options.quote_non_ascii = flag()?,
            atom!("brace_terms") => brace_terms = flag()?,
            atom!("character_escapes") => escapes = flag()?,
            atom!("character_escapes_unicode") if !flag()? => {
                options.escapes = Escapes::Hexadecimal
            }
            atom!("dotlists") if flag()? => options.list_functor = Some("."),
            atom!("no_lists") if flag()? => options.list_functor = Some("[|]"),
            atom!("back_quotes") if value == atom!("string").into() => options.string_quote = '`',
            atom!("module") => options.module = m.heap.expect_atom(value)?,
            atom!("max_depth") => options.max_depth = m.heap.expect_i64(value)?.max(0) as usize,
            atom!("priority") => match m.heap.expect_i64(value)? {
                priority @ 0..=1200 => options.priority = priority as u16,
                _ => return Err(Error::domain(atom!("operator_priority"), value)),
            },
            atom!("spacing") => {
                let choices = [(atom!("standard"), false), (atom!("next_argument"), true)];
                options.spaced_arguments = choose(m, value, name, &choices)?;
            }
            atom!("attributes") => {
                let choices = [
                    (atom!("ignore"), AttributeStyle::Ignore),
                    (atom!("dots"), AttributeStyle::Dots),
                    (atom!("write"), AttributeStyle::Write),
                    (atom!("portray"), AttributeStyle::Dots),
                ];
                options.attributes = choose(m, value, name, &choices)?;
            }
            atom!("variable_names") => name_variables(&m.heap, value, &mut options)?,
            _ => {}
        }
    }
    options.braces |= brace_terms;
    if !escapes {
        options.escapes = Escapes::None;
    }
    Ok(options)
}

fn name_variables(heap: &Heap, bindings: Cell, options: &mut WriteOptions) -> Result<()> {
    for binding in heap.expect_list(bindings)? {
        let parts = heap.unpack(binding, atom!("="));
        let [name, var] =
            parts.ok_or_else(|| Error::expected(atom!("variable_assignment"), binding))?;
        let text = heap.atoms.name(heap.expect_atom(name)?);
        if !is_variable_name(text) {
            return Err(Error::domain(atom!("variable_name"), name));
        }
        if var.is_var() {
            options.names.entry(var).or_insert_with(|| text.into());
        }
    }
    Ok(())
}

/// The value of a Boolean option, if the list has it.
fn flag(m: &Machine, list: Cell, name: Atom) -> Result<Option<bool>> {
    let found = settings(m, list)?.into_iter().rfind(|s| s.name == name);
    found.map(|s| m.heap.expect_bool(s.value)).transpose()
}

fn write_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 2);
    let id = output_stream(m, stream)?;
    let (mut term, mut list, mut defaults) = (rest[0], rest[1], WriteOptions::plain());
    if flag(m, list, atom!("portray"))? == Some(true) {
        let portrayed = portray_hook(m, term, list)?;
        (term, list) = (portrayed.term, portrayed.luggage);
        (defaults.names, defaults.numbervars) = (portrayed.texts, true);
    }
    let options = write_options(m, defaults, list)?;
    let [partial, cycles, full_stop, newline] = [
        atom!("partial"),
        atom!("cycles"),
        atom!("fullstop"),
        atom!("nl"),
    ]
    .map(|name| flag(m, list, name));
    let (full_stop, newline) = (full_stop? == Some(true), newline? == Some(true));
    if cycles? == Some(false) && options.max_depth == 0 && m.heap.is_cyclic(term) {
        return Err(Error::domain(atom!("cyclic_term"), term));
    }
    let last = |m: &mut Machine| m.state::<Streams>().output(id).map_or(' ', |out| out.last);
    let mut writer = Writer::new(&m.heap, &options, term);
    if partial? == Some(true) {
        writer.continue_after(last(m));
    }
    send(m, id, writer)?;
    if full_stop {
        let stop = if is_symbol(last(m)) { " ." } else { "." };
        write(m, id, stop)?;
    }
    if full_stop || newline {
        write(m, id, if newline { "\n" } else { " " })?;
    }
    Ok(true)
}

fn write_length(m: &mut Machine, args: &[Cell]) -> Outcome {
    let options = write_options(m, WriteOptions::plain(), args[2])?;
    let mut settings = settings(m, args[2])?.into_iter();
    let most = match settings.find(|setting| setting.name == atom!("max_length")) {
        Some(setting) => m.heap.expect_count(setting.value)?,
        None => usize::MAX,
    };
    let mut length = 0;
    let writer = Writer::new(&m.heap, &options, args[0]);
    in_pieces(m, writer, &mut String::new(), |_, piece| {
        length += piece.drain(..).count();
        Ok(length <= most)
    })?;
    Ok(length <= most && m.unify(args[1], Cell::count(length)))
}
