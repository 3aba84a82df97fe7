//! Opening and closing streams, and choosing the current ones.

use std::fs::{File, OpenOptions};
use std::io;

use super::input::{EofAction, Input};
use super::lines::warn_of_encoding;
use super::output::{Buffering, Device};
use super::table::{
    Channel, Stream, StreamId, Streams, any_stream, flush, input_stream, output_stream,
    split_stream, system_message,
};
use super::{Setting, choose, settings};
use crate::builtins::files::path_text;
use crate::builtins::text::text_of;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::{Encoding, FileError};
use crate::term::{Atom, Cell};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("open", 3, open, "Opens a file as a stream, in the mode read, write, append or update."),
    ("open", 4, open, "As open/3, with the options alias, type, encoding, bom, eof_action and buffer."),
    ("open_string", 2, open_string, "Opens a text for reading."),
    ("open_null_stream", 1, open_null_stream, "Opens an output stream that discards what it is given."),
    ("close", 1, close, "Flushes and closes a stream."),
    ("close", 2, close, "As close/1; with force(true), a failure to flush is ignored."),
    ("set_stream", 2, set_stream, "Changes a property of a stream."),
    ("current_input", 1, current_input, "The stream that read/1 and get_char/1 use."),
    ("current_output", 1, current_output, "The stream that write/1 and nl/0 use."),
    ("set_input", 1, set_input, "Makes a stream the current input."),
    ("set_output", 1, set_output, "Makes a stream the current output."),
    ("flush_output", 0, flush_output, "Sends what the current output has buffered."),
    ("flush_output", 1, flush_output, "Sends what a stream has buffered."),
    ("ttyflush", 0, ttyflush, "Sends what standard output has buffered."),
    ("is_stream", 1, |m, args| Ok(any_stream(m, args[0]).is_ok()), "True for the handle or alias of an open stream."),
];

/// The error for a file that cannot be opened or read. `culprit` is the name as it was given.
pub fn file_error(error: &FileError, culprit: Cell) -> Error {
    let refused = || Error::permission(atom!("open"), atom!("source_sink"), culprit);
    match error {
        FileError::Missing => no_file(culprit, "No such file or directory"),
        FileError::Io(error) => refused().because(system_message(error)),
        _ => refused().because(format!("It {error}")),
    }
}

fn no_file(culprit: Cell, reason: &str) -> Error {
    Error::existence(atom!("source_sink"), culprit).because(reason)
}

/// The encodings by their Prolog names; `octet` is Latin-1 with line ends left alone.
pub(super) const ENCODINGS: &[(Atom, Encoding)] = &[
    (atom!("utf8"), Encoding::Utf8),
    (atom!("iso_latin_1"), Encoding::Latin1),
    (atom!("utf16le"), Encoding::Utf16Le),
    (atom!("utf16be"), Encoding::Utf16Be),
    (atom!("windows_1252"), Encoding::Windows1252),
    (atom!("octet"), Encoding::Latin1),
    (atom!("unicode_le"), Encoding::Utf16Le),
    (atom!("unicode_be"), Encoding::Utf16Be),
    (atom!("ascii"), Encoding::Utf8),
    (atom!("text"), Encoding::Utf8),
    (atom!("default"), Encoding::Utf8),
    (atom!("UTF-8"), Encoding::Utf8),
    (atom!("utf-8"), Encoding::Utf8),
];

pub(super) const EOF_ACTIONS: &[(Atom, EofAction)] = &[
    (atom!("eof_code"), EofAction::Code),
    (atom!("error"), EofAction::Error),
    (atom!("reset"), EofAction::Reset),
];

pub(super) const BUFFERINGS: &[(Atom, Buffering)] = &[
    (atom!("full"), Buffering::Full),
    (atom!("line"), Buffering::Line),
    (atom!("false"), Buffering::None),
];

/// What `open/4` and `set_stream/2` can ask for. All of it is checked before a file is touched.
#[derive(Default)]
struct Changes {
    aliases: Vec<Atom>,
    binary: Option<bool>,
    encoding: Option<Encoding>,
    octets: bool,
    eof_action: Option<EofAction>,
    buffering: Option<Buffering>,
    column: Option<usize>,
    mark: bool,
}

impl Changes {
    fn add(&mut self, m: &mut Machine, Setting { name, value, whole }: Setting) -> Result<()> {
        match name {
            atom!("alias") => {
                let alias = m.heap.expect_atom(value)?;
                self.aliases.push(m.heap.atoms.pin(alias));
            }
            atom!("type") => match m.heap.expect_atom(value)? {
                atom!("text") => self.binary = Some(false),
                atom!("binary") => self.binary = Some(true),
                _ => return Err(Error::domain(atom!("stream_option"), whole)),
            },
            atom!("encoding") => {
                self.encoding = Some(choose(m, value, name, ENCODINGS)?);
                self.octets = value == atom!("octet").into();
            }
            atom!("eof_action") => self.eof_action = Some(choose(m, value, name, EOF_ACTIONS)?),
            atom!("buffer") => self.buffering = Some(choose(m, value, name, BUFFERINGS)?),
            atom!("line_position") => self.column = Some(m.heap.expect_count(value)?.min(1 << 40)),
            atom!("bom") => self.mark = m.heap.expect_bool(value)?,
            _ => {}
        }
        Ok(())
    }

    fn is_raw(&self) -> bool {
        self.octets || self.binary == Some(true)
    }

    fn encoding(&self) -> Option<Encoding> {
        self.is_raw().then_some(Encoding::Latin1).or(self.encoding)
    }

    fn apply(&self, streams: &mut Streams, id: StreamId) {
        let aliases = self.aliases.iter().map(|&alias| (alias, id));
        streams.aliases.extend(aliases);
        let stream = &mut streams.open[&id];
        stream.binary = self.binary.unwrap_or(stream.binary);
        match &mut stream.channel {
            Channel::In(input) => {
                if self.encoding().is_some() && !input.is_whole() {
                    (input.encoding, input.raw) = (self.encoding(), self.is_raw());
                }
                input.eof_action = self.eof_action.unwrap_or(input.eof_action);
                input.position.column = self.column.unwrap_or(input.position.column);
            }
            Channel::Out(output) => {
                output.encoding = self.encoding().unwrap_or(output.encoding);
                output.buffering = self.buffering.unwrap_or(output.buffering);
                output.position.column = self.column.unwrap_or(output.position.column);
            }
        }
    }
}

fn open(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (file, handle) = (args[0], args[2]);
    let name = path_text(m, file)?;
    let mode = m.heap.expect_atom(args[1])?;
    let mut options = OpenOptions::new();
    match mode {
        atom!("read") => options.read(true),
        atom!("write") => options.write(true).create(true).truncate(true),
        atom!("append") => options.append(true).create(true),
        atom!("update") => options.write(true).create(true),
        _ => return Err(Error::domain(atom!("io_mode"), mode)),
    };
    expect_unbound(handle)?;
    let mut changes = Changes::default();
    for setting in settings(m, args.get(3).copied().unwrap_or(Cell::NIL))? {
        changes.add(m, setting)?;
    }
    let taken = &m.states.get::<Streams>().aliases;
    if let Some(&alias) = changes.aliases.iter().find(|a| taken.contains_key(*a)) {
        let alias = m.heap.compound(atom!("alias"), &[alias.into()]);
        return Err(Error::permission(
            atom!("open"),
            atom!("source_sink"),
            alias,
        ));
    }
    let stream = connect(options.open(&name), mode, &changes).map_err(|error| match error {
        FileError::Folder if mode != atom!("read") => no_file(file, "Is a directory"),
        _ => file_error(&error, file),
    })?;
    let streams = m.state::<Streams>();
    let id = streams.add(Stream {
        mode,
        file_name: Some(name),
        ..stream
    });
    changes.apply(streams, id);
    if mode == atom!("read") {
        warn_of_encoding(m, id);
    } else if changes.mark && mode == atom!("write") && !changes.is_raw() {
        super::write(m, id, "\u{feff}")?;
    }
    unify_handle(m, handle, id)
}

fn connect(
    file: io::Result<File>,
    mode: Atom,
    changes: &Changes,
) -> std::result::Result<Stream, FileError> {
    Ok(match mode {
        atom!("read") => {
            let input = Input::from_file(file?, changes.encoding(), changes.is_raw())?;
            Stream::reading(input)
        }
        _ => Stream::writing(Device::File(file?)),
    })
}

fn expect_unbound(handle: Cell) -> Result<()> {
    match handle.is_var() {
        true => Ok(()),
        false => Err(Error::uninstantiation(handle).because("stream-argument")),
    }
}

fn unify_handle(m: &mut Machine, cell: Cell, id: StreamId) -> Outcome {
    let handle = id.handle(&mut m.heap);
    Ok(m.unify(cell, handle))
}

fn open_as(m: &mut Machine, handle: Cell, stream: Stream) -> Outcome {
    expect_unbound(handle)?;
    let id = m.state::<Streams>().add(stream);
    unify_handle(m, handle, id)
}

fn open_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let text = text_of(&m.heap, args[0])?.into();
    open_as(m, args[1], Stream::reading(Input::from_text(text)))
}

fn open_null_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    open_as(m, args[0], Stream::writing(Device::Null))
}

fn close(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut force = false;
    for setting in settings(m, args.get(1).copied().unwrap_or(Cell::NIL))? {
        if setting.name == atom!("force") {
            force = m.heap.expect_bool(setting.value)?;
        }
    }
    let id = any_stream(m, args[0])?;
    let flushed = match m.state::<Streams>().output(id) {
        Some(_) => flush(m, id),
        None => Ok(()),
    };
    if id.descriptor().is_none() {
        m.state::<Streams>().remove(id);
    }
    if force {
        Ok(true)
    } else {
        flushed.map(|()| true)
    }
}

fn set_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = any_stream(m, args[0])?;
    let mut changes = Changes::default();
    let list = m.heap.list(&args[1..]);
    for setting in settings(m, list)? {
        changes.add(m, setting)?;
    }
    // A standard alias keeps its direction, and buffered text its encoding.
    match changes.aliases.first() {
        Some(&atom!("user_input")) => _ = input_stream(m, Some(args[0]))?,
        Some(&(atom!("user_output") | atom!("user_error"))) => {
            _ = output_stream(m, Some(args[0]))?;
        }
        _ if m.state::<Streams>().output(id).is_some() => flush(m, id)?,
        _ => {}
    }
    changes.apply(m.state(), id);
    Ok(true)
}

fn is_current(m: &mut Machine, cell: Cell, current: StreamId) -> Outcome {
    match cell.is_var() {
        true => unify_handle(m, cell, current),
        false => Ok(any_stream(m, cell)? == current),
    }
}

fn current_input(m: &mut Machine, args: &[Cell]) -> Outcome {
    let current = input_stream(m, None)?;
    is_current(m, args[0], current)
}

fn current_output(m: &mut Machine, args: &[Cell]) -> Outcome {
    let current = output_stream(m, None)?;
    is_current(m, args[0], current)
}

fn set_input(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.state::<Streams>().current_input = input_stream(m, Some(args[0]))?;
    Ok(true)
}

fn set_output(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.state::<Streams>().current_output = output_stream(m, Some(args[0]))?;
    Ok(true)
}

fn flush_output(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = output_stream(m, split_stream(args, 0).0)?;
    flush(m, id).map(|()| true)
}

fn ttyflush(m: &mut Machine, _: &[Cell]) -> Outcome {
    flush_output(m, &[atom!("user_output").into()])
}
