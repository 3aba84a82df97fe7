//! Reading and writing one character, code or byte at a time.

use super::lines::{pass_end, peek, read_through};
use super::table::{StreamId, Streams, input_stream, output_stream, split_stream, write};
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::Encoding;
use crate::term::{Cell, Heap, Number, Term};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("get_char", 1, get_char::<true>, "Reads a character, or end_of_file."),
    ("get_char", 2, get_char::<true>, "Reads a character from a stream, or end_of_file."),
    ("peek_char", 1, get_char::<false>, "The next character, which stays unread."),
    ("peek_char", 2, get_char::<false>, "The next character of a stream, which stays unread."),
    ("get_code", 1, get_code::<true>, "Reads a character code, or -1."),
    ("get_code", 2, get_code::<true>, "Reads a character code from a stream, or -1."),
    ("get0", 1, get_code::<true>, "As get_code/1."),
    ("get0", 2, get_code::<true>, "As get_code/2."),
    ("peek_code", 1, get_code::<false>, "The next character code, which stays unread."),
    ("peek_code", 2, get_code::<false>, "The next character code of a stream, which stays unread."),
    ("get_byte", 1, get_byte::<true>, "Reads a byte, or -1."),
    ("get_byte", 2, get_byte::<true>, "Reads a byte from a binary stream, or -1."),
    ("peek_byte", 1, get_byte::<false>, "The next byte, which stays unread."),
    ("peek_byte", 2, get_byte::<false>, "The next byte of a binary stream, which stays unread."),
    ("get", 1, get_visible, "Reads the next code that is not white space."),
    ("get", 2, get_visible, "Reads the next code that is not white space from a stream."),
    ("skip", 1, skip, "Reads up to and including the given character."),
    ("skip", 2, skip, "Reads a stream up to and including the given character."),
    ("put_char", 1, put_char, "Writes a character."),
    ("put_char", 2, put_char, "Writes a character to a stream."),
    ("put_code", 1, put_char, "Writes the character with a code."),
    ("put_code", 2, put_char, "Writes the character with a code to a stream."),
    ("put", 1, put_char, "As put_code/1."),
    ("put", 2, put_char, "As put_code/2."),
    ("put_byte", 1, put_byte, "Writes a byte."),
    ("put_byte", 2, put_byte, "Writes a byte to a binary stream."),
    ("nl", 0, nl, "Ends the line."),
    ("nl", 1, nl, "Ends the line on a stream."),
    ("tab", 1, tab, "Writes as many spaces as an expression says."),
    ("tab", 2, tab, "Writes as many spaces as an expression says to a stream."),
];

/// A character given as an atom, a string or a code.
pub fn expect_character(heap: &Heap, cell: Cell) -> Result<char> {
    let only = |text: &str| text.parse().ok();
    let c = match heap.view(cell) {
        Term::Atom(name) => only(heap.atoms.name(name)),
        Term::String(text) => only(text),
        Term::Number(Number::Int(code)) => code.try_into().ok().and_then(char::from_u32),
        _ => None,
    };
    c.ok_or_else(|| Error::expected(atom!("character"), cell))
}

#[inline]
fn next<const TAKE: bool>(m: &mut Machine, id: StreamId) -> Result<Option<char>> {
    loop {
        let input = m.state::<Streams>().input(id);
        if let Some(c) = input.pending().chars().next() {
            input.consume(if TAKE { c.len_utf8() } else { 0 });
            return Ok(Some(c));
        }
        if peek(m, id)?.is_none() {
            return if TAKE {
                pass_end(m, id).map(|()| None)
            } else {
                Ok(None)
            };
        }
    }
}

fn code_cell(c: Option<char>) -> Cell {
    Cell::small(c.map_or(-1, |c| c as i64))
}

fn get_char<const TAKE: bool>(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let id = input_stream(m, stream)?;
    let end = atom!("end_of_file").into();
    if !rest[0].is_var() && rest[0] != end {
        expect_character(&m.heap, rest[0])?;
    }
    let c = next::<TAKE>(m, id)?.map(|c| Cell::atom(m.heap.atoms.letter(c)));
    Ok(m.unify(rest[0], c.unwrap_or(end)))
}

fn get_code<const TAKE: bool>(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let id = input_stream(m, stream)?;
    if !rest[0].is_var() && rest[0] != code_cell(None) {
        expect_character(&m.heap, rest[0])?;
    }
    let code = code_cell(next::<TAKE>(m, id)?);
    Ok(m.unify(rest[0], code))
}

fn get_byte<const TAKE: bool>(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let id = input_stream(m, stream)?;
    let streams = m.state::<Streams>();
    let is_file = streams.open[&id].file_name.is_some();
    let input = streams.input(id);
    // The text of a string or of standard input serves as bytes for as long as it is ASCII.
    let is_bytes = input.raw || input.encoding == Some(Encoding::Latin1);
    if !is_bytes && (is_file || peek(m, id)?.is_some_and(|c| !c.is_ascii())) {
        let stream = stream.unwrap_or(atom!("current_input").into());
        return Err(Error::permission(
            atom!("input"),
            atom!("text_stream"),
            stream,
        ));
    }
    if !rest[0].is_var() && !matches!(rest[0].as_small(), Some(-1..=255)) {
        return Err(Error::type_error(atom!("in_byte"), rest[0]));
    }
    let byte = code_cell(next::<TAKE>(m, id)?);
    Ok(m.unify(rest[0], byte))
}

fn get_visible(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let id = input_stream(m, stream)?;
    let is_visible = |c: char| !c.is_whitespace();
    let last = read_through(m, id, is_visible)?.pop();
    Ok(m.unify(rest[0], code_cell(last.filter(|&c| is_visible(c)))))
}

fn skip(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let id = input_stream(m, stream)?;
    let wanted = expect_character(&m.heap, rest[0])?;
    read_through(m, id, |c| c == wanted).map(|_| true)
}

fn put_char(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let c = expect_character(&m.heap, rest[0])?;
    let id = output_stream(m, stream)?;
    write(m, id, c.encode_utf8(&mut [0; 4])).map(|()| true)
}

fn put_byte(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    let byte = rest[0].as_small().and_then(|n| u8::try_from(n).ok());
    let byte = byte.ok_or_else(|| Error::expected(atom!("byte"), rest[0]))?;
    let id = output_stream(m, stream)?;
    let output = m.state::<Streams>().output(id);
    if output.is_some_and(|output| output.encoding != Encoding::Latin1) {
        let stream = stream.unwrap_or(atom!("current_output").into());
        return Err(Error::permission(
            atom!("output"),
            atom!("text_stream"),
            stream,
        ));
    }
    write(m, id, char::from(byte).encode_utf8(&mut [0; 4])).map(|()| true)
}

fn nl(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = output_stream(m, split_stream(args, 0).0)?;
    write(m, id, "\n").map(|()| true)
}

fn tab(m: &mut Machine, args: &[Cell]) -> Outcome {
    const PIECE: i64 = 4096;
    let (stream, rest) = split_stream(args, 1);
    let id = output_stream(m, stream)?;
    let Number::Int(mut count) = m.evaluate(rest[0])? else {
        return Err(Error::type_error(atom!("integer_expression"), rest[0]));
    };
    let spaces = " ".repeat(count.clamp(0, PIECE) as usize);
    while count > PIECE {
        write(m, id, &spaces)?;
        m.poll()?;
        count -= PIECE;
    }
    write(m, id, &spaces[..count.max(0) as usize]).map(|()| true)
}
