//! Streams and the built-ins that read and write them.
//!
//! Rust code writes with [`write`], which tracks the column and keeps standard output and standard
//! error in order, and reads standard input with [`read_line`], so that nothing is buffered twice.

mod characters;
mod input;
mod lines;
mod open;
mod operators;
mod output;
mod position;
mod properties;
mod read;
mod sinks;
mod table;
mod write;

pub use characters::expect_character;
pub use lines::read_line;
pub use open::file_error;
pub use operators::Syntax;
pub use position::next_column;
pub use read::parse_text;
pub use sinks::{Sink, capture, write_to_sink_or_stream};
pub use table::{
    StreamId, Streams, column, flush, flush_all, output_stream, system_message, write,
};
pub use write::{append_term, canonical_options, portray_hook, term_text, write_options};

use crate::engine::{Error, Machine, Result};
use crate::term::{Atom, Cell};

pub fn install(m: &mut Machine) {
    m.register(characters::BUILTINS);
    m.register(lines::BUILTINS);
    m.register(open::BUILTINS);
    m.register(operators::BUILTINS);
    m.register(properties::BUILTINS);
    m.register(read::BUILTINS);
    m.register(sinks::BUILTINS);
    m.register(write::BUILTINS);
}

/// An element of an option list.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub name: Atom,
    pub value: Cell,
    whole: Cell,
}

/// The options `name(Value)`, `name = Value` and `name`, which stands for `name(true)`.
pub(super) fn settings(m: &Machine, list: Cell) -> Result<Vec<Setting>> {
    let heap = &m.heap;
    let setting = |whole: Cell| {
        let (name, value) = match (heap.as_callable(whole), heap.unpack(whole, atom!("="))) {
            (_, Some([name, value])) => (heap.expect_atom(name)?, value),
            (Some(option), _) if option.arity() == 0 => (option.name(), Cell::boolean(true)),
            (Some(option), _) if option.arity() == 1 => (option.name(), heap.arg(option, 0)),
            _ => return Err(Error::expected(atom!("option"), whole)),
        };
        Ok(Setting { name, value, whole })
    };
    heap.expect_list(list)?.into_iter().map(setting).collect()
}

/// The meaning that `choices` gives the atom `value`.
fn choose<T: Copy>(m: &Machine, value: Cell, domain: Atom, choices: &[(Atom, T)]) -> Result<T> {
    let name = m.heap.expect_atom(value)?;
    let found = choices.iter().find(|(choice, _)| *choice == name);
    found
        .map(|&(_, meaning)| meaning)
        .ok_or_else(|| Error::domain(domain, value))
}
