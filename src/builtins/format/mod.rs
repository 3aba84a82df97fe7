//! `format/1,2,3`: the directives, and where their text goes.
//!
//! The arguments stay a list on the heap, since `~p` and `~@` run goals that may collect garbage.

mod columns;
mod numeric;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use self::columns::Columns;
use super::io::{self, Sink};
use super::text::text_of;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::syntax::{WriteOptions, format_number, push_integer};
use crate::term::{Cell, Number, Term};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("format", 1, |m, args| to_stream(m, None, args[0], Cell::NIL), "Writes a template that has no arguments."),
    ("format", 2, |m, args| to_stream(m, None, args[0], args[1]), "Writes a template, filling its ~ directives from a list of arguments."),
    ("format", 3, format, "As format/2, to a stream or to a sink such as atom(A) or string(S)."),
];

fn format(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_compound() {
        return to_stream(m, Some(args[0]), args[1], args[2]);
    }
    Sink::parse(&m.heap, args[0])?;
    let mut out = Columns::starting_at(0);
    Ok(run(m, &mut out, args[1], args[2])?
        && Sink::parse(&m.heap, m.argument(0))?.deliver(m, &out.text)?)
}

fn to_stream(m: &mut Machine, stream: Option<Cell>, template: Cell, arguments: Cell) -> Outcome {
    let id = io::output_stream(m, stream)?;
    let mut out = Columns::starting_at(io::column(m, id));
    let outcome = run(m, &mut out, template, arguments);
    match outcome {
        Ok(true) => io::write(m, id, &out.text)?,
        _ => io::write(m, id, out.settled())?,
    }
    outcome
}

fn run(m: &mut Machine, out: &mut Columns, template: Cell, arguments: Cell) -> Outcome {
    if m.heap.is_number(template) {
        return Err(Error::type_error(atom!("text"), template));
    }
    let template = text_of(&m.heap, template)?.into_owned();
    let arguments = match m.heap.skip_list(arguments) {
        (_, Cell::NIL) => arguments,
        _ => m.heap.list(&[arguments]),
    };
    Formatter { m, out, arguments }.template(&template)
}

struct Formatter<'a> {
    m: &'a mut Machine,
    out: &'a mut Columns,
    /// Those not yet used, as a proper list.
    arguments: Cell,
}

impl Formatter<'_> {
    fn template(&mut self, mut rest: &str) -> Outcome {
        while let Some(tilde) = rest.bytes().position(|byte| byte == b'~') {
            self.out.literal(&rest[..tilde]);
            let (count, after) = self.count(&rest[tilde + 1..])?;
            let mut chars = after.chars();
            // A colon asks for the locale's conventions, which are the plain ones.
            let directive = chars
                .next()
                .and_then(|c| if c == ':' { chars.next() } else { Some(c) });
            if !self.directive(directive.unwrap_or('\0'), count)? {
                return Ok(false);
            }
            rest = chars.as_str();
        }
        self.out.literal(rest);
        match self.m.heap.uncons(self.arguments) {
            Some(_) => Err(self.error("too many arguments")),
            None => Ok(true),
        }
    }

    fn error(&mut self, reason: &str) -> Error {
        Error::iso(atom!("format"), vec![self.m.heap.atom(reason).into()])
    }

    fn wrong_type(&mut self, directive: char, culprit: Cell) -> Error {
        let directive = self.m.heap.atom(&directive.to_string());
        let parts = vec![directive.into(), culprit.into()];
        Error::iso(atom!("format_argument_type"), parts)
    }

    fn next(&mut self) -> Result<Cell> {
        let next = self.m.heap.uncons(self.arguments);
        let (argument, rest) = next.ok_or_else(|| self.error("not enough arguments"))?;
        self.arguments = rest;
        Ok(argument)
    }

    /// The numeric argument that `text` starts with, and what follows it.
    fn count<'t>(&mut self, text: &'t str) -> Result<(Option<usize>, &'t str)> {
        let mut chars = text.chars();
        let (count, rest) = match chars.next() {
            Some('`') => (chars.next().map_or(0, |c| c as usize), chars.as_str()),
            Some('*') => match self.next()?.as_small() {
                Some(count @ 0..) => (count as usize, chars.as_str()),
                _ => return Err(self.error("no or negative integer for `*' argument")),
            },
            Some('0'..='9') => {
                let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
                let digits = &text[..text.len() - rest.len()];
                (digits.parse().unwrap_or(usize::MAX), rest)
            }
            _ => return Ok((None, text)),
        };
        // Most directives write about `count` characters, of up to four bytes.
        self.m
            .reserve(count.saturating_mul(4).saturating_add(self.out.text.len()))?;
        Ok((Some(count), rest))
    }

    fn directive(&mut self, directive: char, count: Option<usize>) -> Outcome {
        match directive {
            'w' | 'q' | 'p' | 'k' | 'W' => self.term(directive)?,
            'a' | 's' => self.text(directive, count)?,
            'd' | 'D' | 'I' | 'r' | 'R' => self.integer(directive, count)?,
            'e' | 'f' | 'g' => self.float(directive, count.unwrap_or(6))?,
            'c' => match self.next()? {
                code if code.as_small() >= Some(0) => {
                    let c = character(code.small_value() as usize)?;
                    self.out.repeat(c, count.unwrap_or(1));
                }
                other => return Err(self.wrong_type(directive, other)),
            },
            'i' => _ = self.next()?,
            '~' => self.out.text.push('~'),
            'n' => self.out.repeat('\n', count.unwrap_or(1)),
            'N' if self.out.column() > 0 => self.out.text.push('\n'),
            'N' => {}
            't' => self.out.fill_point(count.map_or(Ok(' '), character)?),
            '|' => {
                let target = count.unwrap_or_else(|| self.out.column());
                self.out.stop(target);
            }
            '+' => self.out.stop(self.out.last_stop + count.unwrap_or(8)),
            '@' => {
                let goal = self.next()?;
                let (text, arguments) = io::capture(self.m, goal, self.arguments)?;
                self.arguments = arguments;
                self.out.text.push_str(text.as_deref().unwrap_or_default());
                return Ok(text.is_some());
            }
            _ => {
                let unknown = self.m.heap.atom(&directive.to_string());
                return Err(Error::existence(atom!("format_character"), unknown));
            }
        }
        Ok(true)
    }

    fn term(&mut self, directive: char) -> Result<()> {
        let mut term = self.next()?;
        let options = match (directive, term.as_atom()) {
            ('w', Some(name)) => {
                self.out.text.push_str(self.m.heap.atoms.name(name));
                return Ok(());
            }
            ('w', _) => WriteOptions::write(),
            ('q', _) => WriteOptions::writeq(),
            ('k', _) => io::canonical_options(&self.m.heap, term),
            ('W', _) => {
                let list = self.next()?;
                io::write_options(self.m, WriteOptions::plain(), list)?
            }
            _ => {
                let portrayed = io::portray_hook(self.m, term, self.arguments)?;
                (term, self.arguments) = (portrayed.term, portrayed.luggage);
                WriteOptions {
                    names: portrayed.texts,
                    ..WriteOptions::print()
                }
            }
        };
        io::append_term(self.m, &options, term, &mut self.out.text)
    }

    fn text(&mut self, directive: char, count: Option<usize>) -> Result<()> {
        let argument = self.next()?;
        let heap = &self.m.heap;
        let (fits, most) = match directive {
            'a' => (!argument.is_compound() && argument != Cell::NIL, None),
            _ => (!heap.is_number(argument), count),
        };
        match text_of(heap, argument) {
            Ok(text) if fits => {
                let cut = most.and_then(|most| text.char_indices().nth(most));
                let len = cut.map_or(text.len(), |(at, _)| at);
                self.out.text.push_str(&text[..len]);
                Ok(())
            }
            _ => Err(self.wrong_type(directive, argument)),
        }
    }

    fn number(&mut self) -> Result<Number> {
        let argument = self.next()?;
        match self.m.heap.view(argument) {
            Term::Number(number) => Ok(number),
            _ => self.m.evaluate(argument),
        }
    }

    fn integer(&mut self, directive: char, count: Option<usize>) -> Result<()> {
        let number = self.number()?;
        let text = match (directive, count, number) {
            (_, _, float @ Number::Float(_)) => {
                let float = self.m.heap.number(&float);
                return Err(self.wrong_type(directive.to_ascii_lowercase(), float));
            }
            ('d', None, Number::Int(value)) => {
                push_integer(&mut self.out.text, value);
                return Ok(());
            }
            ('r' | 'R', _, Number::Int(value)) => in_radix(&value.into(), directive, count)?,
            ('r' | 'R', _, Number::Big(value)) => in_radix(&value, directive, count)?,
            ('I', _, number) => {
                numeric::fixed_point(&format_number(&number), 0, Some((count.unwrap_or(3), '_')))
            }
            (_, _, number) => {
                let group = (directive == 'D').then_some((3, ','));
                numeric::fixed_point(&format_number(&number), count.unwrap_or(0), group)
            }
        };
        self.out.text.push_str(&text);
        Ok(())
    }

    fn float(&mut self, style: char, precision: usize) -> Result<()> {
        let text = match self.number()? {
            Number::Float(value) => numeric::float(style, value, precision),
            whole if style == 'f' => numeric::integer_as_float(format_number(&whole), precision),
            Number::Int(value) => numeric::float(style, value as f64, precision),
            Number::Big(value) => match value.to_f64().filter(|value| value.is_finite()) {
                Some(value) => numeric::float(style, value, precision),
                None => return Err(Error::evaluation(atom!("float_overflow"))),
            },
        };
        self.out.text.push_str(&text);
        Ok(())
    }
}

fn character(code: usize) -> Result<char> {
    let c = u32::try_from(code).ok().and_then(char::from_u32);
    c.ok_or_else(|| Error::representation(atom!("code_point")))
}

fn in_radix(value: &BigInt, directive: char, radix: Option<usize>) -> Result<String> {
    match radix.unwrap_or(8) {
        radix @ 2..=36 if directive == 'R' => Ok(value.to_str_radix(radix as u32).to_uppercase()),
        radix @ 2..=36 => Ok(value.to_str_radix(radix as u32)),
        radix => Err(Error::domain(atom!("radix"), Cell::count(radix))),
    }
}
