//! The open streams, their handles and aliases, and the current input and output.
//!
//! A handle is an atom such as `<stream>(0x5)`. Its number is never used again, so a closed stream
//! stays closed and handles need no pinning. The three standard aliases always name open streams.

use std::io;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::input::Input;
use super::output::{Device, Output};
use crate::engine::{Error, Machine, Result, State};
use crate::syntax::STREAM_PREFIX;
use crate::term::{Atom, Cell, Heap};

/// The exit status of a process that a closed pipe has ended: 128 + SIGPIPE.
const CLOSED_PIPE_STATUS: i32 = 141;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct StreamId(usize);

impl StreamId {
    pub const STDIN: StreamId = StreamId(0);
    pub const STDOUT: StreamId = StreamId(1);
    pub const STDERR: StreamId = StreamId(2);

    pub fn handle(self, heap: &mut Heap) -> Cell {
        heap.atom(&format!("{STREAM_PREFIX}{:x})", self.0))
    }

    fn from_handle(name: &str) -> Option<StreamId> {
        let digits = name.strip_prefix(STREAM_PREFIX)?.strip_suffix(')')?;
        usize::from_str_radix(digits, 16).ok().map(StreamId)
    }

    /// The file descriptor of a standard stream.
    pub(super) fn descriptor(self) -> Option<usize> {
        (self.0 <= 2).then_some(self.0)
    }
}

const STANDARD_ALIASES: [(Atom, StreamId); 3] = [
    (atom!("user_input"), StreamId::STDIN),
    (atom!("user_output"), StreamId::STDOUT),
    (atom!("user_error"), StreamId::STDERR),
];

pub(super) enum Channel {
    In(Input),
    Out(Output),
}

pub(super) struct Stream {
    pub channel: Channel,
    /// `read`, `write`, `append` or `update`.
    pub mode: Atom,
    pub binary: bool,
    pub file_name: Option<String>,
}

impl Stream {
    pub fn reading(input: Input) -> Stream {
        Stream::new(Channel::In(input), atom!("read"))
    }

    pub fn writing(device: Device) -> Stream {
        Stream::new(Channel::Out(Output::new(device)), atom!("write"))
    }

    fn new(channel: Channel, mode: Atom) -> Stream {
        Stream {
            channel,
            mode,
            binary: false,
            file_name: None,
        }
    }
}

pub struct Streams {
    pub(super) open: IndexMap<StreamId, Stream, FxBuildHasher>,
    /// The atoms are pinned.
    pub(super) aliases: IndexMap<Atom, StreamId, FxBuildHasher>,
    pub current_input: StreamId,
    pub current_output: StreamId,
    /// Shown when a line is needed from a terminal; the second once, in place of the first.
    pub(super) prompts: (String, Option<String>),
    opened: usize,
}

impl Default for Streams {
    fn default() -> Streams {
        let mut streams = Streams {
            open: IndexMap::default(),
            aliases: STANDARD_ALIASES.into_iter().collect(),
            current_input: StreamId::STDIN,
            current_output: StreamId::STDOUT,
            prompts: ("|: ".into(), None),
            opened: 0,
        };
        streams.add(Stream::reading(Input::stdin()));
        streams.add(Stream::writing(Device::Stdout));
        streams.add(Stream::writing(Device::Stderr));
        streams
    }
}

impl State for Streams {
    fn bytes(&self) -> usize {
        let held = |stream: &Stream| match &stream.channel {
            Channel::In(input) => input.buffered_bytes(),
            Channel::Out(output) => output.buffered_bytes(),
        };
        // The newest are the ones that grow, and a fixed number keeps this cheap.
        let newest = self.open.values().rev().take(8).map(held);
        newest.sum::<usize>() + self.open.len() * size_of::<Stream>()
    }
}

impl Drop for Streams {
    /// A last resort: [`flush_all`] can report a failure, and this cannot.
    fn drop(&mut self) {
        for stream in self.open.values_mut() {
            if let Channel::Out(output) = &mut stream.channel {
                let _ = output.flush();
            }
        }
    }
}

impl Streams {
    pub(super) fn add(&mut self, stream: Stream) -> StreamId {
        let id = StreamId(self.opened);
        self.opened += 1;
        self.open.insert(id, stream);
        id
    }

    /// Forgets a stream that is not a standard one, and whatever named it.
    pub(super) fn remove(&mut self, id: StreamId) -> Option<Stream> {
        self.aliases.retain(|_, named| *named != id);
        for (alias, standard) in STANDARD_ALIASES {
            self.aliases.entry(alias).or_insert(standard);
        }
        if self.current_input == id {
            self.current_input = self.aliases[&atom!("user_input")];
        }
        if self.current_output == id {
            self.current_output = self.user_output();
        }
        self.open.shift_remove(&id)
    }

    /// Where answers go.
    pub fn user_output(&self) -> StreamId {
        self.aliases[&atom!("user_output")]
    }

    /// Where warnings and errors go.
    pub fn user_error(&self) -> StreamId {
        self.aliases[&atom!("user_error")]
    }

    #[inline]
    pub(super) fn output(&mut self, id: StreamId) -> Option<&mut Output> {
        match &mut self.open.get_mut(&id)?.channel {
            Channel::Out(output) => Some(output),
            Channel::In(_) => None,
        }
    }

    /// For an id that [`input_stream`] has just given.
    #[inline]
    pub(super) fn input(&mut self, id: StreamId) -> &mut Input {
        match &mut self.open[&id].channel {
            Channel::In(input) => input,
            Channel::Out(_) => unreachable!("checked to be an input stream"),
        }
    }

    /// Notes that the terminal has echoed a line end, so that standard output is at the margin.
    pub fn note_echoed_newline(&mut self) {
        if let Some(stdout) = self.output(StreamId::STDOUT) {
            (stdout.position.column, stdout.last) = (0, '\n');
        }
    }
}

/// The open stream that a handle or an alias names.
pub(super) fn any_stream(m: &mut Machine, cell: Cell) -> Result<StreamId> {
    lookup(m, cell).map(|(id, _)| id)
}

/// The stream that `cell` names, and whether it is for output.
#[inline]
fn lookup(m: &mut Machine, cell: Cell) -> Result<(StreamId, bool)> {
    let Some(name) = cell.as_atom() else {
        return Err(match cell.is_var() {
            true => Error::instantiation(),
            false => Error::domain(atom!("stream_or_alias"), cell),
        });
    };
    let streams = m.states.get::<Streams>();
    let id = match name {
        atom!("current_input") => Some(streams.current_input),
        atom!("current_output") => Some(streams.current_output),
        _ => StreamId::from_handle(m.heap.atoms.name(name))
            .or_else(|| streams.aliases.get(&name).copied()),
    };
    let id = id.ok_or_else(|| Error::existence(atom!("stream"), cell))?;
    match streams.open.get(&id) {
        Some(stream) => Ok((id, matches!(stream.channel, Channel::Out(_)))),
        None => Err(Error::existence(atom!("stream"), cell).because("already closed")),
    }
}

/// The input stream that `cell` names, or without one the current input.
pub(super) fn input_stream(m: &mut Machine, cell: Option<Cell>) -> Result<StreamId> {
    let named = match cell {
        None => return Ok(m.state::<Streams>().current_input),
        Some(cell) if cell == atom!("user").into() => atom!("user_input").into(),
        Some(cell) => cell,
    };
    match lookup(m, named)? {
        (id, false) => Ok(id),
        _ => Err(Error::permission(atom!("input"), atom!("stream"), named)),
    }
}

/// The output stream that `cell` names, or without one the current output.
#[inline]
pub fn output_stream(m: &mut Machine, cell: Option<Cell>) -> Result<StreamId> {
    let named = match cell {
        None => return Ok(m.state::<Streams>().current_output),
        Some(cell) if cell == atom!("user").into() => atom!("user_output").into(),
        Some(cell) => cell,
    };
    match lookup(m, named)? {
        (id, true) => Ok(id),
        _ => Err(Error::permission(atom!("output"), atom!("stream"), named)),
    }
}

/// Splits off the leading stream argument of a built-in that has `others` arguments without it.
pub(super) fn split_stream(args: &[Cell], others: usize) -> (Option<Cell>, &[Cell]) {
    let (stream, rest) = args.split_at(args.len() - others);
    (stream.first().copied(), rest)
}

fn with_output(
    m: &mut Machine,
    id: StreamId,
    action: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<()> {
    match m.state::<Streams>().output(id).map(action) {
        Some(Ok(())) => Ok(()),
        Some(Err(error)) => Err(write_error(m, id, &error)),
        None => Err(Error::existence(atom!("stream"), id.handle(&mut m.heap))),
    }
}

#[inline]
pub fn write(m: &mut Machine, id: StreamId, text: &str) -> Result<()> {
    if id == StreamId::STDERR {
        // A failure waits for the next flush, since this may be the message about an earlier one.
        with_output(m, StreamId::STDOUT, |stdout| {
            stdout.unreported = stdout.flush().err();
            Ok(())
        })?;
    }
    with_output(m, id, |output| output.write(text))
}

pub fn flush(m: &mut Machine, id: StreamId) -> Result<()> {
    with_output(m, id, Output::flush)
}

/// Flushes every output stream, and gives the first failure. Call it before the process ends.
pub fn flush_all(m: &mut Machine) -> Result<()> {
    let streams = m.state::<Streams>();
    let mut ids: Vec<StreamId> = streams.open.keys().copied().collect();
    ids.retain(|&id| streams.output(id).is_some());
    let results: Vec<Result<()>> = ids.into_iter().map(|id| flush(m, id)).collect();
    results.into_iter().collect()
}

/// The column that an output stream stands at, counted from 0.
pub fn column(m: &mut Machine, id: StreamId) -> usize {
    let output = m.state::<Streams>().output(id);
    output.map_or(0, |output| output.position.column)
}

/// When the reader of a standard stream has gone, nobody wants the rest of the run.
#[cold]
fn write_error(m: &mut Machine, id: StreamId, error: &io::Error) -> Error {
    match error.kind() == io::ErrorKind::BrokenPipe && id.descriptor().is_some() {
        true => Error::halt(CLOSED_PIPE_STATUS),
        false => io_error(m, atom!("write"), id, system_message(error)),
    }
}

pub(super) fn io_error(m: &mut Machine, action: Atom, id: StreamId, reason: String) -> Error {
    let stream = match STANDARD_ALIASES.iter().find(|(_, named)| *named == id) {
        Some((alias, _)) => Cell::atom(*alias),
        None => id.handle(&mut m.heap),
    };
    Error::iso(atom!("io_error"), vec![action.into(), stream.into()]).because(reason)
}

/// The operating system's words, without Rust's error number.
pub fn system_message(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).into()
}
