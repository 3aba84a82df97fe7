//! Reading text by the line or by the string, and waiting for more input.

use std::io::ErrorKind;

use super::input::EofAction;
use super::table::{StreamId, Streams, flush, input_stream, io_error, split_stream, write};
use crate::builtins::text::text_of;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::FileError;
use crate::term::Cell;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("read_line_to_string", 2, read_line_to_string, "The next line without its end, or end_of_file."),
    ("read_line_to_codes", 2, read_line_to_codes, "The codes of the next line without its end, or end_of_file."),
    ("read_string", 3, read_string, "Reads a given number of characters, or all that are left."),
    ("read_string", 5, read_field, "Reads up to one of the separators, and strips the padding."),
    ("peek_string", 3, peek_string, "The next characters of a stream, which stay unread."),
    ("at_end_of_stream", 0, at_end_of_stream, "True if the current input has nothing left."),
    ("at_end_of_stream", 1, at_end_of_stream, "True if a stream has nothing left."),
    ("prompt", 2, prompt, "Gets and sets the prompt for input from a terminal."),
    ("prompt1", 1, prompt1, "Sets the prompt for the next line from a terminal."),
];

/// Has a guessed encoding reported, once the running built-in has returned.
pub(super) fn warn_of_encoding(m: &mut Machine, id: StreamId) {
    let streams = m.states.get::<Streams>();
    if let Some(warning) = streams.input(id).warning.take() {
        let file = streams.open[&id].file_name.as_deref();
        let text = format!("{} {warning}", file.unwrap_or("Standard input"));
        let (template, text) = (m.heap.string("~w"), m.heap.string(&text));
        let parts = [template, m.heap.list(&[text])];
        let message = m.heap.compound(atom!("format"), &parts);
        let parts = [atom!("warning").into(), message];
        let goal = m.heap.compound(atom!("print_message"), &parts);
        m.schedule(goal);
    }
}

/// Waits for more input; false at the end.
pub(super) fn fill(m: &mut Machine, id: StreamId) -> Result<bool> {
    let input = m.state::<Streams>().input(id);
    if input.is_whole() {
        return Ok(false);
    }
    let is_terminal = input.is_terminal();
    if is_terminal {
        show_prompt(m)?;
    }
    // Whoever is at the other end may be waiting for an answer.
    if id == StreamId::STDIN {
        flush(m, StreamId::STDOUT)?;
    }
    loop {
        m.poll()?;
        let streams = m.state::<Streams>();
        match streams.input(id).fill() {
            Ok(more) => {
                if more && is_terminal {
                    streams.note_echoed_newline();
                }
                warn_of_encoding(m, id);
                return Ok(more);
            }
            Err(FileError::Io(error)) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(io_error(m, atom!("read"), id, error.to_string())),
        }
    }
}

fn show_prompt(m: &mut Machine) -> Result<()> {
    let at_margin = super::column(m, StreamId::STDOUT) == 0;
    let (usual, once) = &mut m.state::<Streams>().prompts;
    match once.take().or_else(|| at_margin.then(|| usual.clone())) {
        Some(prompt) => write(m, StreamId::STDOUT, &prompt),
        None => Ok(()),
    }
}

/// Waits until `find` gives a length within the pending text, or else until the end, which gives
/// the whole length. `find` is also told how much of the text it has seen before.
pub(super) fn await_text(
    m: &mut Machine,
    id: StreamId,
    mut find: impl FnMut(&str, usize) -> Option<usize>,
) -> Result<usize> {
    let mut seen = 0;
    loop {
        let pending = m.state::<Streams>().input(id).pending();
        if let Some(len) = find(pending, seen) {
            return Ok(len);
        }
        seen = pending.len();
        if !fill(m, id)? {
            return Ok(seen);
        }
    }
}

/// Notes that the end has been read, which may be an error the second time.
pub(super) fn pass_end(m: &mut Machine, id: StreamId) -> Result<()> {
    let input = m.state::<Streams>().input(id);
    if input.past_end && input.eof_action == EofAction::Error {
        let stream = id.handle(&mut m.heap);
        let kind = atom!("past_end_of_stream");
        return Err(Error::permission(atom!("input"), kind, stream));
    }
    input.past_end = input.eof_action != EofAction::Reset;
    Ok(())
}

/// Reads through the first character that `is_last` accepts, or to the end.
pub(super) fn read_through(
    m: &mut Machine,
    id: StreamId,
    is_last: impl Fn(char) -> bool,
) -> Result<String> {
    let len = await_text(m, id, |text, seen| {
        let (at, c) = text[seen..].char_indices().find(|&(_, c)| is_last(c))?;
        Some(seen + at + c.len_utf8())
    })?;
    Ok(m.state::<Streams>().input(id).consume(len).into())
}

/// The next line of an input stream without its end; `None` at the end of the stream.
pub fn read_line(m: &mut Machine, id: StreamId) -> Result<Option<String>> {
    let mut line = read_through(m, id, |c| c == '\n')?;
    if line.is_empty() {
        return pass_end(m, id).map(|()| None);
    }
    line.truncate(line.trim_end_matches(['\n', '\r']).len());
    Ok(Some(line))
}

fn read_line_to_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = input_stream(m, Some(args[0]))?;
    let line = read_line(m, id)?.map(|line| m.heap.string(&line));
    Ok(m.unify(args[1], line.unwrap_or(atom!("end_of_file").into())))
}

fn read_line_to_codes(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = input_stream(m, Some(args[0]))?;
    let Some(line) = read_line(m, id)? else {
        return Ok(m.unify(args[1], atom!("end_of_file").into()));
    };
    m.reserve(16 * line.len())?;
    let codes = line.chars().map(|c| Cell::count(c as usize));
    let codes = m.heap.list_with_tail(codes, Cell::NIL);
    Ok(m.unify(args[1], codes))
}

/// The length in bytes of the next `count` characters, or of all that are left.
fn await_characters(m: &mut Machine, id: StreamId, count: usize) -> Result<usize> {
    let mut missing = count;
    await_text(m, id, |text, seen| {
        let mut len = seen;
        for c in text[seen..].chars().take(missing) {
            len += c.len_utf8();
            missing -= 1;
        }
        (missing == 0).then_some(len)
    })
}

fn read_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = input_stream(m, Some(args[0]))?;
    let len = match args[1].is_var() {
        true => await_text(m, id, |_, _| None)?,
        false => await_characters(m, id, m.heap.expect_count(args[1])?)?,
    };
    m.reserve(len)?;
    let text = m.states.get::<Streams>().input(id).consume(len);
    let (count, string) = (Cell::count(text.chars().count()), m.heap.string(text));
    Ok((!args[1].is_var() || m.unify(args[1], count)) && m.unify(args[2], string))
}

fn peek_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = input_stream(m, Some(args[0]))?;
    let len = await_characters(m, id, m.heap.expect_count(args[1])?)?;
    let pending = m.states.get::<Streams>().input(id).pending();
    let string = m.heap.string(&pending[..len]);
    Ok(m.unify(args[2], string))
}

fn read_field(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = input_stream(m, Some(args[0]))?;
    let separators: Vec<char> = text_of(&m.heap, args[1])?.chars().collect();
    let padding: Vec<char> = text_of(&m.heap, args[2])?.chars().collect();
    let skipped = await_text(m, id, |text, _| text.find(|c| !padding.contains(&c)))?;
    m.state::<Streams>().input(id).consume(skipped);
    let mut field = read_through(m, id, |c| separators.contains(&c))?;
    let separator = field.ends_with(&*separators).then(|| field.pop()).flatten();
    let code = Cell::small(separator.map_or(-1, |c| c as i64));
    let field = m.heap.string(field.trim_end_matches(&*padding));
    Ok(m.unify(args[3], code) && m.unify(args[4], field))
}

/// The next character, which stays unread.
#[inline]
pub(super) fn peek(m: &mut Machine, id: StreamId) -> Result<Option<char>> {
    loop {
        let next = m.state::<Streams>().input(id).pending().chars().next();
        if next.is_some() || !fill(m, id)? {
            return Ok(next);
        }
    }
}

fn at_end_of_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = input_stream(m, split_stream(args, 0).0)?;
    Ok(peek(m, id)?.is_none())
}

fn prompt(m: &mut Machine, args: &[Cell]) -> Outcome {
    let old = m.heap.atom(&m.states.get::<Streams>().prompts.0);
    let unified = m.unify(args[0], old);
    if unified {
        m.state::<Streams>().prompts.0 = text_of(&m.heap, m.heap.deref(args[1]))?.into();
    }
    Ok(unified)
}

fn prompt1(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.state::<Streams>().prompts.1 = Some(text_of(&m.heap, args[0])?.into());
    Ok(true)
}
