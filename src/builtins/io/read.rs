//! Reading terms from streams and from text.

use super::lines::{await_text, pass_end};
use super::operators::Syntax;
use super::position::Position;
use super::properties::position_term;
use super::table::{StreamId, Streams, input_stream, split_stream};
use super::write::{term_text, write_options};
use super::{Setting, choose, settings};
use crate::builtins::text::text_of;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::{
    Cursor, Quotes, ReadOptions, ReadTerm, SyntaxError, Variable, WriteOptions, clause_end,
    parse_term, read_term,
};
use crate::term::{Cell, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("read", 1, read, "Reads a term that ends in a full stop, or end_of_file."),
    ("read", 2, read, "Reads a term from a stream."),
    ("read_term", 2, read_with_options, "As read/1, with options such as variable_names(Bindings)."),
    ("read_term", 3, read_with_options, "As read/2, with options such as variable_names(Bindings)."),
    ("read_clause", 3, read_with_options, "As read_term/3."),
    ("term_to_atom", 2, |m, args| convert(m, args, Heap::atom), "Parses an atom as a term, or writes a term as an atom."),
    ("term_string", 2, |m, args| convert(m, args, Heap::string), "Parses a string as a term, or writes a term as a string."),
    ("term_string", 3, |m, args| convert(m, args, Heap::string), "As term_string/2, with options for reading or writing."),
    ("read_term_from_atom", 3, |m, args| parse(m, args[0], args[1], args[2]), "Parses text as a term, with the options of read_term/2."),
    ("atom_to_term", 3, atom_to_term, "Parses text as a term, and gives its Name = Variable bindings."),
    ("$name_lines", 3, lines_of_name, ""),
];

#[derive(Clone, Copy, PartialEq)]
enum OnError {
    Throw,
    Fail,
    /// Reports the error, and fails.
    Warn,
    /// Reports the error, and reads the next term.
    Skip,
}

/// The options of `read_term/2`.
struct Request {
    options: ReadOptions,
    on_error: OnError,
    settings: Vec<Setting>,
}

impl Request {
    fn new(m: &mut Machine, list: Cell) -> Result<Request> {
        let mut options = m.state::<Syntax>().options;
        let mut on_error = OnError::Throw;
        let settings = settings(m, list)?;
        for &Setting { name, value, .. } in &settings {
            let quotes = || {
                let quotes = Quotes::from_atom(m.heap.expect_atom(value)?);
                quotes.ok_or_else(|| Error::domain(name, value))
            };
            match name {
                atom!("module") => options.module = m.heap.expect_atom(value)?,
                atom!("double_quotes") => options.double_quotes = quotes()?,
                atom!("back_quotes") => options.back_quotes = quotes()?,
                atom!("syntax_errors") => {
                    let choices = [
                        (atom!("error"), OnError::Throw),
                        (atom!("quiet"), OnError::Fail),
                        (atom!("fail"), OnError::Warn),
                        (atom!("dec10"), OnError::Skip),
                    ];
                    on_error = choose(m, value, name, &choices)?;
                }
                _ => {}
            }
        }
        Ok(Request {
            options,
            on_error,
            settings,
        })
    }

    /// Unifies the term that was read, and what the options ask about it.
    fn answer(&self, m: &mut Machine, target: Cell, read: Option<ReadTerm>, at: Position) -> bool {
        let (term, variables) = match read {
            Some(read) => (read.term, read.variables),
            None => (atom!("end_of_file").into(), Vec::new()),
        };
        let lonely = || variables.iter().filter(|v| v.occurrences == 1);
        let mut pairs = Vec::new();
        for setting in &self.settings {
            let value = match setting.name {
                atom!("variable_names") => Variable::bindings(&variables, &mut m.heap),
                atom!("singletons") => Variable::bindings(lonely(), &mut m.heap),
                atom!("variables") => m.heap.list(&m.heap.variables(term)),
                atom!("term_position") => position_term(&mut m.heap, at),
                _ => continue,
            };
            pairs.push((setting.value, value));
        }
        m.unify(target, term) && pairs.into_iter().all(|(a, b)| m.unify(a, b))
    }

    /// Raises or reports a syntax error, as the options ask.
    fn refuse(&self, m: &mut Machine, error: &SyntaxError, place: Cell) -> Result<()> {
        let parts = [error.problem.to_term(&mut m.heap), place];
        let ball = m.heap.compound(atom!("error"), &parts);
        match self.on_error {
            OnError::Throw => Err(Error::thrown(ball)),
            OnError::Fail => Ok(()),
            OnError::Warn | OnError::Skip => {
                let parts = [atom!("error").into(), ball];
                let goal = m.heap.compound(atom!("print_message"), &parts);
                m.solve_once(atom!("user"), goal).map(drop)
            }
        }
    }
}

/// Reads the next term; the position is that of its first token, or of the error.
fn next_term(
    m: &mut Machine,
    id: StreamId,
    options: &ReadOptions,
) -> Result<(std::result::Result<Option<ReadTerm>, SyntaxError>, Position)> {
    if !m.state::<Streams>().input(id).is_whole() {
        let complete = |text: &str, seen| text[seen..].contains('.').then(|| clause_end(text))?;
        await_text(m, id, complete)?;
    }
    let (streams, syntax) = m.states.both::<Streams, Syntax>();
    let input = streams.input(id);
    let (text, mut cursor) = (input.pending(), Cursor::START);
    let read = read_term(&mut m.heap, &syntax.operators, options, text, &mut cursor);
    let place = match &read {
        Ok(Some(read)) => read.start.offset,
        Ok(None) => cursor.offset,
        Err(error) => error.offset,
    };
    input.consume(place);
    let position = input.position;
    input.consume(cursor.offset - place);
    if let Ok(None) = read {
        pass_end(m, id)?;
    }
    Ok((read, position))
}

fn read_from(m: &mut Machine, stream: Option<Cell>, target: Cell, options: Cell) -> Outcome {
    let id = input_stream(m, stream)?;
    let request = Request::new(m, options)?;
    let (error, at) = match next_term(m, id, &request.options)? {
        (Ok(read), at) => return Ok(request.answer(m, target, read, at)),
        (Err(error), at) => (error, at),
    };
    let (name, source) = match &m.states.get::<Streams>().open[&id].file_name {
        Some(file) => (atom!("file"), m.heap.atom(file)),
        None => (atom!("stream"), id.handle(&mut m.heap)),
    };
    let [line, column, chars] = [at.line, at.column, at.chars].map(Cell::count);
    let place = m.heap.compound(name, &[source, line, column, chars]);
    if request.on_error == OnError::Skip {
        let again = [id.handle(&mut m.heap), target, options];
        let again = m.heap.compound(atom!("read_term"), &again);
        m.schedule(again);
    }
    request.refuse(m, &error, place)?;
    Ok(request.on_error == OnError::Skip)
}

fn read(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 1);
    read_from(m, stream, rest[0], Cell::NIL)
}

fn read_with_options(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, rest) = split_stream(args, 2);
    read_from(m, stream, rest[0], rest[1])
}

/// Reads the first term of `text` in the syntax in force; the full stop may be left out.
pub fn parse_text(
    m: &mut Machine,
    text: &str,
) -> std::result::Result<Option<ReadTerm>, SyntaxError> {
    let syntax = m.states.get::<Syntax>();
    parse_term(&mut m.heap, &syntax.operators, &syntax.options, text)
}

fn parse(m: &mut Machine, text: Cell, target: Cell, options: Cell) -> Outcome {
    let text = text_of(&m.heap, text)?.into_owned();
    let request = Request::new(m, options)?;
    let operators = &m.states.get::<Syntax>().operators;
    match parse_term(&mut m.heap, operators, &request.options, &text) {
        Ok(read) => Ok(request.answer(m, target, read, Position::START)),
        Err(error) => {
            let offset = Cell::count(text[..error.offset].chars().count());
            let parts = [m.heap.string(&format!("{text} . ")), offset];
            let place = m.heap.compound(atom!("string"), &parts);
            request.refuse(m, &error, place).map(|()| false)
        }
    }
}

fn convert(m: &mut Machine, args: &[Cell], make: fn(&mut Heap, &str) -> Cell) -> Outcome {
    let options = args.get(2).copied().unwrap_or(Cell::NIL);
    if !args[1].is_var() {
        return parse(m, args[1], args[0], options);
    }
    let quoted = WriteOptions {
        numbervars: false,
        ..WriteOptions::writeq()
    };
    let options = write_options(m, quoted, options)?;
    let text = term_text(m, &options, args[0])?;
    let text = make(&mut m.heap, &text);
    Ok(m.unify(args[1], text))
}

fn atom_to_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let names = m.heap.compound(atom!("variable_names"), &[args[2]]);
    let options = m.heap.list(&[names]);
    parse(m, args[0], args[1], options)
}

/// `'$name_lines'(+String, +Name, -Lines)`: where a name occurs in source text, from line 0.
fn lines_of_name(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.heap.atoms.name(m.heap.expect_atom(args[1])?);
    let text = m.heap.as_string(args[0]);
    let text = text.ok_or_else(|| Error::expected(atom!("string"), args[0]))?;
    let lines = crate::syntax::name_lines(text, name).into_iter();
    let lines = m.heap.list_with_tail(lines.map(Cell::count), Cell::NIL);
    Ok(m.unify(args[2], lines))
}
