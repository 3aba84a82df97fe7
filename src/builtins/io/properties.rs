//! Asking about streams: their properties and positions.

use std::io::SeekFrom;

use super::choose;
use super::open::{BUFFERINGS, ENCODINGS, EOF_ACTIONS};
use super::position::Position;
use super::table::{Channel, Stream, StreamId, Streams, any_stream};
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::Encoding;
use crate::term::{Atom, Cell, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("stream_property", 2, stream_property, "Relates an open stream to each of its properties."),
    ("set_stream_position", 2, set_stream_position, "Returns an input stream to a position that it has had."),
    ("seek", 4, seek, "Moves an input stream by some bytes from bof, current or eof."),
    ("line_count", 2, |m, args| count(m, args, |p| p.line), "The line that a stream is on, from 1."),
    ("line_position", 2, |m, args| count(m, args, |p| p.column), "The column that a stream is at, from 0."),
    ("character_count", 2, |m, args| count(m, args, |p| p.chars), "How many characters a stream has read or written."),
    ("byte_count", 2, |m, args| count(m, args, |p| p.bytes), "How many bytes of UTF-8 a stream has read or written."),
];

fn position_of(stream: &Stream) -> Position {
    match &stream.channel {
        Channel::In(input) => input.position,
        Channel::Out(output) => output.position,
    }
}

pub(super) fn position_term(heap: &mut Heap, position: Position) -> Cell {
    let fields = [
        position.chars,
        position.line,
        position.column,
        position.bytes,
    ];
    heap.compound(atom!("$stream_position"), &fields.map(Cell::count))
}

fn count(m: &mut Machine, args: &[Cell], field: fn(Position) -> usize) -> Outcome {
    let id = any_stream(m, args[0])?;
    let position = position_of(&m.state::<Streams>().open[&id]);
    Ok(m.unify(args[1], Cell::count(field(position))))
}

fn name_in<T: PartialEq>(table: &[(Atom, T)], wanted: T) -> Cell {
    let row = table.iter().find(|(_, meaning)| *meaning == wanted);
    row.expect("every value has a name").0.into()
}

fn properties(heap: &mut Heap, streams: &Streams, id: StreamId) -> Vec<Cell> {
    let stream = &streams.open[&id];
    let mut found = Vec::new();
    if let Some(name) = &stream.file_name {
        found.push((atom!("file_name"), heap.atom(name)));
    }
    found.push((atom!("mode"), stream.mode.into()));
    let aliases = streams.aliases.iter().filter(|(_, named)| **named == id);
    found.extend(aliases.map(|(&alias, _)| (atom!("alias"), alias.into())));
    found.push((atom!("position"), position_term(heap, position_of(stream))));
    let kind = if stream.binary {
        atom!("binary")
    } else {
        atom!("text")
    };
    found.push((atom!("type"), kind.into()));
    found.extend(id.descriptor().map(|n| (atom!("file_no"), Cell::count(n))));
    let (direction, encoding, is_terminal) = match &stream.channel {
        Channel::In(input) => {
            let end = match input.is_whole() && input.pending().is_empty() {
                _ if input.past_end => atom!("past"),
                true => atom!("at"),
                false => atom!("not"),
            };
            found.extend([
                (atom!("end_of_stream"), end.into()),
                (atom!("eof_action"), name_in(EOF_ACTIONS, input.eof_action)),
                (atom!("reposition"), Cell::boolean(input.is_whole())),
                (atom!("bom"), Cell::boolean(input.had_mark)),
            ]);
            let encoding = input.encoding.unwrap_or(Encoding::Utf8);
            (atom!("input"), encoding, input.is_terminal())
        }
        Channel::Out(output) => {
            found.extend([
                (atom!("eof_action"), atom!("eof_code").into()),
                (atom!("reposition"), Cell::boolean(false)),
                (atom!("buffer"), name_in(BUFFERINGS, output.buffering)),
            ]);
            (atom!("output"), output.encoding, output.is_terminal)
        }
    };
    found.push(match stream.binary {
        true => (atom!("encoding"), atom!("octet").into()),
        false => (atom!("encoding"), name_in(ENCODINGS, encoding)),
    });
    found.extend(is_terminal.then_some((atom!("tty"), Cell::boolean(true))));
    let terms = found.iter().map(|&(name, v)| heap.compound(name, &[v]));
    terms.chain([direction.into()]).collect()
}

fn stream_property(m: &mut Machine, args: &[Cell]) -> Outcome {
    let ids = match args[0].is_var() {
        true => m.state::<Streams>().open.keys().copied().collect(),
        false => vec![any_stream(m, args[0])?],
    };
    let (heap, streams) = (&mut m.heap, m.states.get::<Streams>());
    let mut answers = Vec::new();
    for id in ids {
        let stream = if args[0].is_var() {
            id.handle(heap)
        } else {
            args[0]
        };
        for property in properties(heap, streams, id) {
            answers.push(heap.cons(stream, property));
        }
    }
    let (wanted, answers) = (heap.cons(args[0], args[1]), heap.list(&answers));
    m.unify_each(wanted, answers)
}

fn parse_position(heap: &Heap, cell: Cell) -> Result<Position> {
    // The bound leaves room to count on from any position.
    let field = |cell: Cell| {
        cell.as_small()
            .filter(|n| (0..1 << 50).contains(n))
            .map(|n| n as usize)
    };
    let fields = heap.unpack(cell, atom!("$stream_position"));
    match fields.map(|fields| fields.map(field)) {
        Some([Some(chars), Some(line), Some(column), Some(bytes)]) => Ok(Position {
            chars,
            line,
            column,
            bytes,
        }),
        _ if cell.is_var() => Err(Error::instantiation()),
        _ => Err(Error::domain(atom!("stream_position"), cell)),
    }
}

fn set_stream_position(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = any_stream(m, args[0])?;
    let position = parse_position(&m.heap, args[1])?;
    let moved = match &mut m.state::<Streams>().open[&id].channel {
        Channel::In(input) => input.seek(position),
        Channel::Out(_) => false,
    };
    moved.then_some(true).ok_or_else(|| immovable(args[0]))
}

fn seek(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = any_stream(m, args[0])?;
    let distance = m.heap.expect_i64(args[1])?;
    let origins = [
        (atom!("bof"), SeekFrom::Start(distance as u64)),
        (atom!("current"), SeekFrom::Current(distance)),
        (atom!("eof"), SeekFrom::End(distance)),
    ];
    let target = choose(m, args[2], atom!("seek_method"), &origins)?;
    let reached = match &mut m.state::<Streams>().open[&id].channel {
        Channel::In(input) if input.is_whole() => input.seek_byte(target),
        _ => return Err(immovable(args[0])),
    };
    let reached = reached.ok_or_else(|| Error::domain(atom!("position"), args[1]))?;
    Ok(m.unify(args[3], Cell::count(reached)))
}

fn immovable(stream: Cell) -> Error {
    Error::permission(atom!("reposition"), atom!("stream"), stream)
}
