//! Collecting output as text: the sinks of `with_output_to/2` and `format/3`.

use super::output::Device;
use super::table::{Channel, Stream, StreamId, Streams, any_stream, output_stream};
use crate::builtins::text::Form;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Cell, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("$begin_capture", 3, begin_capture, "Checks a sink, and sends the current output to memory."),
    ("$captured", 2, captured, "Gives what a memory stream has collected to a sink."),
    ("$end_capture", 2, end_capture, "Frees a memory stream, and restores the current output."),
];

/// A term such as `atom(A)` or `codes(Codes, Tail)`.
pub struct Sink {
    form: Form,
    target: Cell,
    tail: Cell,
}

impl Sink {
    pub fn parse(heap: &Heap, cell: Cell) -> Result<Sink> {
        let invalid = || Error::expected(atom!("output"), cell);
        let sink = heap.as_compound(cell).ok_or_else(invalid)?;
        let form = match sink.functor.parts() {
            (atom!("atom"), 1) => Form::Atom,
            (atom!("string"), 1) => Form::String,
            (atom!("codes"), 1 | 2) => Form::Codes,
            (atom!("chars"), 1 | 2) => Form::Chars,
            _ => return Err(invalid()),
        };
        Ok(Sink {
            form,
            target: heap.arg(sink, 0),
            tail: heap.args(sink).nth(1).unwrap_or(Cell::NIL),
        })
    }

    pub fn deliver(&self, m: &mut Machine, text: &str) -> Outcome {
        let value = self.form.build(m, text, self.tail)?;
        Ok(m.unify(self.target, value))
    }
}

pub fn write_to_sink_or_stream(m: &mut Machine, target: Cell, text: &str) -> Outcome {
    if target.is_compound() {
        return Sink::parse(&m.heap, target)?.deliver(m, text);
    }
    let stream = output_stream(m, Some(target))?;
    super::write(m, stream, text).map(|()| true)
}

impl Streams {
    /// The memory stream that is now the current output, and the one that was.
    fn begin_capture(&mut self) -> (StreamId, StreamId) {
        let memory = self.add(Stream::writing(Device::Memory));
        (memory, std::mem::replace(&mut self.current_output, memory))
    }

    fn end_capture(&mut self, memory: StreamId, previous: Option<StreamId>) -> String {
        let removed = self.remove(memory).map(|stream| stream.channel);
        if let Some(previous) = previous.filter(|id| self.open.contains_key(id)) {
            self.current_output = previous;
        }
        match removed {
            Some(Channel::Out(mut output)) => output.take_text(),
            _ => String::new(),
        }
    }
}

/// What the first solution of `goal` writes, if it has one, and `luggage` as it is after the call.
pub fn capture(m: &mut Machine, goal: Cell, luggage: Cell) -> Result<(Option<String>, Cell)> {
    let mut query = m.open_query(m.context_module(), goal, luggage)?;
    let (memory, previous) = m.state::<Streams>().begin_capture();
    let solved = m.next_solution(&mut query);
    let text = m.state::<Streams>().end_capture(memory, Some(previous));
    let [_, luggage] = m.commit_query(query)?;
    Ok((solved?.then_some(text), luggage))
}

fn begin_capture(m: &mut Machine, args: &[Cell]) -> Outcome {
    Sink::parse(&m.heap, args[0])?;
    let (memory, previous) = m.state::<Streams>().begin_capture();
    let handles = [memory.handle(&mut m.heap), previous.handle(&mut m.heap)];
    Ok(m.unify(args[1], handles[0]) && m.unify(args[2], handles[1]))
}

fn captured(m: &mut Machine, args: &[Cell]) -> Outcome {
    let memory = output_stream(m, Some(args[0]))?;
    let output = m.state::<Streams>().output(memory);
    let text = output.map(|output| output.take_text()).unwrap_or_default();
    Sink::parse(&m.heap, args[1])?.deliver(m, &text)
}

/// The goal may have closed either stream.
fn end_capture(m: &mut Machine, args: &[Cell]) -> Outcome {
    let previous = output_stream(m, Some(args[1])).ok();
    let memory = any_stream(m, args[0]).ok();
    let streams = m.state::<Streams>();
    match memory.filter(|id| id.descriptor().is_none()) {
        Some(memory) => _ = streams.end_capture(memory, previous),
        None => streams.current_output = previous.unwrap_or(streams.current_output),
    }
    Ok(true)
}
