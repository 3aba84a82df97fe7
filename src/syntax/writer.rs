//! Writing terms, spaced as SWI-Prolog spaces them.
//!
//! The writer keeps what is left to do on a stack of its own, so depth costs no Rust stack and the
//! caller can take the text in pieces. A space goes between two tokens only where they would
//! otherwise read as one, or as a compound term or a negative number.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chars::{is_alphanumeric, is_symbol, is_variable_name};
use super::numbers::{format_number, push_integer};
use super::operators::{Operator, Operators};
use super::quoted::{needs_quotes, push_quoted};
use super::write_options::{AttributeStyle, MAX_PRIORITY, WriteOptions};
use crate::term::{Atom, Cell, Compound, Heap, Number, Tag, Term};

/// An atom that starts so is a stream's handle, which is never quoted.
pub const STREAM_PREFIX: &str = "<stream>(0x";

const ARGUMENT_PRIORITY: u16 = 999;
/// Bytes after which [`Writer::write_some`] hands control back.
const PIECE: usize = 1 << 16;
/// Bytes after which a term is checked for cycles.
const TRIAL: usize = 1 << 10;

/// `A` to `Z`, then `A1` and so on.
pub fn variable_letters(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    match number / 26 {
        0 => letter.into(),
        round => format!("{letter}{round}"),
    }
}

#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    depth: usize,
    is_operand: bool,
}

impl Place {
    fn argument(depth: usize) -> Place {
        Place {
            priority: ARGUMENT_PRIORITY,
            depth,
            is_operand: false,
        }
    }

    fn operand(self, priority: u16) -> Place {
        Place {
            priority,
            depth: self.depth + 1,
            is_operand: true,
        }
    }
}

#[derive(Clone, Copy)]
enum Step {
    Term(Cell, Place),
    /// A compound term itself, even if it has a name.
    Expansion(Cell, Place),
    /// The arguments from this position on, at this depth.
    Arguments(Compound, usize, usize),
    /// What follows a list element that was written at this depth.
    Tail(Cell, usize),
    Infix(Atom),
    Postfix(Atom),
    Comma,
    Close(&'static str),
}

/// What the last token asks of the next.
#[derive(Clone, Copy, PartialEq)]
enum After {
    Token,
    /// A bracket would make it a compound term or a dict.
    PrefixOperator,
    /// And a digit would make it a negative number.
    PrefixMinus,
}

pub struct Writer<'o> {
    options: &'o WriteOptions,
    steps: SmallVec<[Step; 12]>,
    /// The names given to the subterms at which cycles close.
    cycles: FxHashMap<Cell, String>,
    /// A compound term that may yet turn out to be cyclic.
    unchecked: Option<Cell>,
    last: char,
    after: After,
}

impl<'o> Writer<'o> {
    /// A cyclic term is written as `@(Skeleton, Substitutions)`.
    pub fn new(heap: &Heap, options: &'o WriteOptions, term: Cell) -> Self {
        let mut writer = Writer {
            options,
            steps: SmallVec::new(),
            cycles: FxHashMap::default(),
            unchecked: None,
            last: ' ',
            after: After::Token,
        };
        let term = heap.deref(term);
        let place = Place {
            priority: options.priority,
            depth: 1,
            is_operand: options.as_operand,
        };
        if !term.is_compound() {
            writer.steps.push(Step::Term(term, place));
        } else {
            writer.unchecked = (options.max_depth == 0).then_some(term);
            writer.steps.push(Step::Expansion(term, place));
        }
        writer
    }

    /// Keeps the first token apart from `last`, which the output already ends in.
    pub fn continue_after(&mut self, last: char) {
        self.last = last;
    }

    fn plan_cycles(&mut self, heap: &Heap, term: Cell) -> bool {
        if !heap.is_cyclic(term) {
            return false;
        }
        let mut entries = heap.cycle_entries(term);
        entries.retain(|entry| !self.options.names.contains_key(entry));
        if entries.is_empty() {
            return false;
        }
        let argument = Place::argument(1);
        let mut steps = vec![Step::Close("@("), Step::Term(term, argument)];
        for (index, &entry) in entries.iter().enumerate() {
            let name = match self.options.numbervars {
                true => format!("S_{}", index + 1),
                false => format!("_{}", entry.index()),
            };
            self.cycles.insert(entry, name);
            steps.extend([Step::Comma, Step::Close(if index == 0 { "[" } else { "" })]);
            steps.extend([Step::Term(entry, argument), Step::Infix(atom!("="))]);
            steps.push(Step::Expansion(entry, argument.operand(699)));
        }
        steps.push(Step::Close("])"));
        self.steps = steps.into_iter().rev().collect();
        true
    }

    /// Appends the next piece of text to `out`; true once the whole term is written.
    pub fn write_some(&mut self, heap: &Heap, operators: &Operators, out: &mut String) -> bool {
        // Most terms end within a short trial, which spares them the search for cycles.
        if let Some(term) = self.unchecked.take() {
            let (start, last) = (out.len(), self.last);
            if !self.write_up_to(heap, operators, out, start + TRIAL)
                && self.plan_cycles(heap, term)
            {
                out.truncate(start);
                (self.last, self.after) = (last, After::Token);
            }
        }
        self.steps.is_empty() || self.write_up_to(heap, operators, out, out.len() + PIECE)
    }

    /// Steps count towards `limit` too, since a cycle through left operands writes nothing.
    fn write_up_to(
        &mut self,
        heap: &Heap,
        operators: &Operators,
        out: &mut String,
        limit: usize,
    ) -> bool {
        let mut fuel = limit - out.len();
        let mut pass = Pass {
            options: self.options,
            writer: self,
            heap,
            operators,
            out,
        };
        while pass.out.len() < limit
            && fuel > 0
            && let Some(step) = pass.writer.steps.pop()
        {
            pass.take(step);
            fuel -= 1;
        }
        self.steps.is_empty()
    }
}

/// A writer, with all that it borrows while it runs.
struct Pass<'a, 'o> {
    writer: &'a mut Writer<'o>,
    options: &'o WriteOptions,
    heap: &'a Heap,
    operators: &'a Operators,
    out: &'a mut String,
}

/// Tokens.
impl Pass<'_, '_> {
    /// Prepares for a token that starts with `first`; true if that took a space.
    #[inline]
    fn separate(&mut self, first: char) -> bool {
        let (last, after) = (self.writer.last, self.writer.after);
        let needed = match first {
            '(' | '{' => after != After::Token,
            '\'' => last == first || last.is_ascii_digit(),
            '"' | '`' => last == first,
            '0'..='9' if after == After::PrefixMinus => true,
            _ if is_alphanumeric(first) => is_alphanumeric(last),
            _ => is_symbol(first) && is_symbol(last),
        };
        if needed {
            self.out.push(' ');
        }
        self.writer.after = After::Token;
        needed
    }

    /// Text that cannot run into what came before.
    #[inline]
    fn raw(&mut self, text: &str) {
        self.out.push_str(text);
        self.writer.after = After::Token;
        self.writer.last = text.chars().next_back().unwrap_or(self.writer.last);
    }

    #[inline]
    fn token(&mut self, text: &str) -> bool {
        let spaced = text.chars().next().is_some_and(|c| self.separate(c));
        self.raw(text);
        spaced
    }

    fn quoted(&mut self, text: &str, quote: char) -> bool {
        let spaced = self.separate(quote);
        push_quoted(self.out, text, quote, self.options.escapes);
        self.writer.last = quote;
        spaced
    }

    fn name(&mut self, name: &str) -> bool {
        let exotic = || self.options.quote_non_ascii && name.chars().any(|c| c > '\u{ff}');
        match self.options.quoted
            && (needs_quotes(name) && !name.starts_with(STREAM_PREFIX) || exotic())
        {
            true => self.quoted(name, '\''),
            false => self.token(name),
        }
    }

    fn atom(&mut self, atom: Atom) -> bool {
        match atom {
            atom!("[]") => self.token("[]"),
            _ => self.name(self.heap.atoms.name(atom)),
        }
    }

    fn separator(&mut self, mark: &str) {
        self.raw(mark);
        if self.options.spaced_arguments {
            self.raw(" ");
        }
    }

    fn integer(&mut self, value: i64) {
        self.separate(if value < 0 { '-' } else { '0' });
        push_integer(self.out, value);
        self.writer.last = '0';
    }
}

/// Terms.
impl Pass<'_, '_> {
    fn push(&mut self, step: Step) {
        self.writer.steps.push(step);
    }

    fn take(&mut self, step: Step) {
        match step {
            Step::Term(cell, place) => self.term(cell, place),
            Step::Expansion(cell, place) => self.compound(self.heap.compound_at(cell), place),
            Step::Arguments(compound, position, _) if position == compound.arity() => self.raw(")"),
            Step::Arguments(compound, position, depth) => {
                if position > 0 {
                    self.separator(",");
                }
                self.push(Step::Arguments(compound, position + 1, depth));
                let argument = self.heap.arg(compound, position);
                self.push(Step::Term(argument, Place::argument(depth)));
            }
            Step::Tail(tail, depth) => self.tail(tail, depth),
            Step::Comma | Step::Infix(atom!(",")) => self.separator(","),
            Step::Infix(atom!("|")) => self.separator("|"),
            Step::Infix(name) => {
                // A space before the operator is mirrored after it, within Latin-1.
                if self.atom(name) && self.writer.last <= '\u{ff}' {
                    self.raw(" ");
                }
            }
            Step::Postfix(name) => _ = self.atom(name),
            Step::Close(text) => self.raw(text),
        }
    }

    fn too_deep(&self, depth: usize) -> bool {
        self.options.max_depth > 0 && depth > self.options.max_depth
    }

    #[inline]
    fn given_name(&self, cell: Cell) -> Option<&String> {
        if self.options.names.is_empty() && self.writer.cycles.is_empty() {
            return None;
        }
        let name = self.options.names.get(&cell);
        name.or_else(|| self.writer.cycles.get(&cell))
    }

    fn term(&mut self, cell: Cell, place: Place) {
        if self.too_deep(place.depth) {
            self.token("...");
            return;
        }
        if let Some(name) = self.given_name(cell).cloned() {
            self.token(&name);
            return;
        }
        if let Some(value) = cell.as_small() {
            return self.integer(value);
        }
        match self.heap.view(cell) {
            Term::Var(var) => self.variable(var, place),
            Term::Atom(atom) => {
                let roles = || self.operators.roles(self.options.module, atom);
                self.embrace(place.is_operand && roles().any());
                self.atom(atom);
            }
            Term::Number(number) => _ = self.token(&format_number(&number)),
            Term::String(text) if self.options.quoted => {
                self.quoted(text, self.options.string_quote);
            }
            Term::String(text) => self.raw(text),
            Term::Compound(compound) => self.compound(compound, place),
        }
    }

    fn variable(&mut self, var: Cell, place: Place) {
        self.token(&format!("_{}", var.index()));
        if !self.heap.is_attributed(var) {
            return;
        }
        match self.options.attributes {
            AttributeStyle::Ignore => {}
            AttributeStyle::Dots => self.raw("{...}"),
            AttributeStyle::Write => {
                // Attributes often mention their own variable, which is then only named.
                self.writer.cycles.insert(var, format!("_{}", var.index()));
                self.raw("{");
                self.push(Step::Close("}"));
                let attributes = self.heap.attributes(var);
                match self.heap.is_cyclic(attributes) {
                    true => self.raw("..."),
                    false => self.push(Step::Term(attributes, Place::argument(place.depth))),
                }
            }
        }
    }

    /// Puts what is written next in parentheses, if `needed`.
    fn embrace(&mut self, needed: bool) {
        if needed {
            self.token("(");
            self.push(Step::Close(")"));
        }
    }

    fn compound(&mut self, compound: Compound, place: Place) {
        let heap = self.heap;
        let depth = place.depth + 1;
        match (compound.functor.parts(), self.options.list_functor) {
            ((atom!("[|]"), 2), None) => {
                self.token("[");
                return self.element(compound, depth);
            }
            ((atom!("[|]"), 2), Some(".")) => _ = self.token("."),
            ((atom!("{}"), 1), _) if self.options.braces => {
                self.token("{");
                self.push(Step::Close("}"));
                let place = Place {
                    priority: MAX_PRIORITY,
                    ..Place::argument(depth)
                };
                return self.push(Step::Term(heap.arg(compound, 0), place));
            }
            ((atom!("$VAR"), 1), _) if self.numbered_variable(heap.arg(compound, 0)) => return,
            ((_, 1 | 2), _) if self.operation(compound, place) => return,
            ((name, _), _) => _ = self.atom(name),
        }
        self.raw("(");
        self.push(Step::Arguments(compound, 0, depth));
    }

    fn numbered_variable(&mut self, number: Cell) -> bool {
        let name = match self.heap.view(number) {
            _ if !self.options.numbervars => return false,
            Term::Number(Number::Int(n @ 0..)) => variable_letters(n as usize),
            Term::Number(Number::Int(n)) => format!("S_{}", n.unsigned_abs()),
            Term::Atom(name) if is_variable_name(self.heap.atoms.name(name)) => {
                self.heap.atoms.name(name).into()
            }
            _ => return false,
        };
        self.token(&name);
        true
    }

    /// Writes a compound term in operator notation, if it has one.
    fn operation(&mut self, compound: Compound, place: Place) -> bool {
        let name = compound.name();
        // `a.b` is dict notation, which does not read back.
        if self.options.ignore_ops || name == atom!(".") {
            return false;
        }
        let roles = self.operators.roles(self.options.module, name);
        let heap = self.heap;
        let operand = |at, priority| Step::Term(heap.arg(compound, at), place.operand(priority));
        let clashes = |operator: Operator| operator.priority > place.priority;
        match (compound.arity(), roles.prefix, roles.infix, roles.postfix) {
            (2, _, Some(infix), _) => {
                self.embrace(clashes(infix));
                self.push(operand(1, infix.right()));
                self.push(Step::Infix(name));
                self.push(operand(0, infix.left()));
            }
            (1, Some(prefix), _, _) => {
                self.embrace(clashes(prefix));
                self.atom(name);
                self.writer.after = match name {
                    atom!("-") => After::PrefixMinus,
                    _ => After::PrefixOperator,
                };
                self.push(operand(0, prefix.right()));
            }
            (1, _, _, Some(postfix)) => {
                self.embrace(clashes(postfix));
                self.push(Step::Postfix(name));
                self.push(operand(0, postfix.left()));
            }
            _ => return false,
        }
        true
    }

    fn element(&mut self, list: Compound, depth: usize) {
        self.push(Step::Tail(self.heap.arg(list, 1), depth));
        self.push(Step::Term(self.heap.arg(list, 0), Place::argument(depth)));
    }

    fn tail(&mut self, tail: Cell, depth: usize) {
        if tail == Cell::NIL {
            self.raw("]");
        } else if self.too_deep(depth + 1) {
            self.raw("|...]");
        } else if tail.tag() == Tag::List && self.given_name(tail).is_none() {
            self.separator(",");
            self.element(self.heap.compound_at(tail), depth + 1);
        } else {
            self.raw("|");
            self.push(Step::Close("]"));
            self.push(Step::Term(tail, Place::argument(depth + 1)));
        }
    }
}
