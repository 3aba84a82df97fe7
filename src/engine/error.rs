//! Prolog errors as Rust values, and the constructors of the ISO error terms.
//!
//! An error may hold cells, so it must reach the solve loop before the heap is cut back.

use crate::term::{Atom, Cell, Functor, Heap, Number};

pub type Result<T> = std::result::Result<T, Error>;

/// Success, failure or an error.
pub type Outcome = Result<bool>;

#[derive(Debug)]
pub struct Error(Box<Kind>);

#[derive(Debug)]
enum Kind {
    Iso {
        name: Atom,
        parts: Vec<Part>,
        context: Option<Functor>,
        message: Option<String>,
        advice: Option<String>,
    },
    Thrown(Cell),
    Halt(i32),
}

/// An argument of an error term that may not be on the heap yet.
#[derive(Debug)]
pub enum Part {
    Cell(Cell),
    Number(Number),
    Indicator(Functor),
}

impl From<Cell> for Part {
    fn from(cell: Cell) -> Part {
        Part::Cell(cell)
    }
}

impl From<Atom> for Part {
    fn from(atom: Atom) -> Part {
        Part::Cell(atom.into())
    }
}

impl From<Number> for Part {
    fn from(number: Number) -> Part {
        Part::Number(number)
    }
}

impl From<Functor> for Part {
    fn from(functor: Functor) -> Part {
        Part::Indicator(functor)
    }
}

/// What Ctrl-C throws. `catch/3` does not catch it, but cleanup goals run.
const ABORT: Cell = Cell::atom(atom!("$aborted"));

impl Error {
    /// `error(name(parts...), context(Predicate, Message))`.
    #[cold]
    pub fn iso(name: Atom, parts: Vec<Part>) -> Error {
        Error(Box::new(Kind::Iso {
            name,
            parts,
            context: None,
            message: None,
            advice: None,
        }))
    }

    pub fn instantiation() -> Error {
        Error::iso(atom!("instantiation_error"), vec![])
    }

    pub fn uninstantiation(culprit: Cell) -> Error {
        Error::iso(atom!("uninstantiation_error"), vec![culprit.into()])
    }

    pub fn type_error(expected: Atom, culprit: impl Into<Part>) -> Error {
        Error::iso(atom!("type_error"), vec![expected.into(), culprit.into()])
    }

    /// A type error, or an instantiation error if the dereferenced `culprit` is a variable.
    pub fn expected(expected: Atom, culprit: Cell) -> Error {
        match culprit.is_var() {
            true => Error::instantiation(),
            false => Error::type_error(expected, culprit),
        }
    }

    pub fn domain(domain: Atom, culprit: impl Into<Part>) -> Error {
        Error::iso(atom!("domain_error"), vec![domain.into(), culprit.into()])
    }

    pub fn existence(kind: Atom, culprit: impl Into<Part>) -> Error {
        Error::iso(atom!("existence_error"), vec![kind.into(), culprit.into()])
    }

    pub fn permission(action: Atom, kind: Atom, culprit: impl Into<Part>) -> Error {
        let parts = vec![action.into(), kind.into(), culprit.into()];
        Error::iso(atom!("permission_error"), parts)
    }

    pub fn representation(what: Atom) -> Error {
        Error::iso(atom!("representation_error"), vec![what.into()])
    }

    pub fn evaluation(what: Atom) -> Error {
        Error::iso(atom!("evaluation_error"), vec![what.into()])
    }

    pub fn resource(what: Atom) -> Error {
        Error::iso(atom!("resource_error"), vec![what.into()])
    }

    /// Any term, as `throw/1` raises it.
    pub fn thrown(ball: Cell) -> Error {
        Error(Box::new(Kind::Thrown(ball)))
    }

    /// Ends every running query, past every `catch/3`.
    pub fn abort() -> Error {
        Error::thrown(ABORT)
    }

    /// As [`Error::abort`], and asks whoever runs the machine to exit.
    pub fn halt(status: i32) -> Error {
        Error(Box::new(Kind::Halt(status)))
    }

    /// Adds an explanation, as the second argument of `context/2`.
    pub fn because(mut self, text: impl Into<String>) -> Error {
        if let Kind::Iso { message, .. } = &mut *self.0 {
            *message = Some(text.into());
        }
        self
    }

    /// Adds a line to print if nothing catches the error. The error term does not have it.
    pub fn advising(mut self, text: impl Into<String>) -> Error {
        if let Kind::Iso { advice, .. } = &mut *self.0 {
            *advice = Some(text.into());
        }
        self
    }

    pub(super) fn advice(&self) -> Option<String> {
        match &*self.0 {
            Kind::Iso { advice, .. } => advice.clone(),
            _ => None,
        }
    }

    /// Names the predicate or function at fault, unless one is named already.
    /// The engine does this for every built-in.
    pub fn within(mut self, culprit: Functor) -> Error {
        if let Kind::Iso { context, .. } = &mut *self.0 {
            context.get_or_insert(culprit);
        }
        self
    }

    pub fn halt_status(&self) -> Option<i32> {
        match *self.0 {
            Kind::Halt(status) => Some(status),
            _ => None,
        }
    }

    /// Whether this is the atom `ball`, such as `time_limit_exceeded`.
    pub fn is(&self, ball: Atom) -> bool {
        matches!(*self.0, Kind::Thrown(cell) if cell == ball.into())
    }

    /// Whether it is a term that was thrown, not an error that a built-in described.
    pub(super) fn is_thrown(&self) -> bool {
        matches!(*self.0, Kind::Thrown(_))
    }

    pub fn is_abort(&self) -> bool {
        self.is(ABORT.atom_value())
    }

    /// The error as a term.
    pub fn ball(&self, heap: &mut Heap) -> Cell {
        let (name, parts, context, message) = match &*self.0 {
            Kind::Thrown(ball) => return *ball,
            Kind::Halt(status) => {
                let halt = heap.compound(atom!("halt"), &[Cell::small((*status).into())]);
                return heap.compound(atom!("unwind"), &[halt]);
            }
            Kind::Iso {
                name,
                parts,
                context,
                message,
                ..
            } => (name, parts, context, message),
        };
        let parts: Vec<Cell> = parts.iter().map(|part| part.to_term(heap)).collect();
        let formal = heap.callable(*name, &parts);
        let culprit = match context {
            Some(functor) => {
                let indicator = heap.indicator(*functor);
                heap.qualified(atom!("system"), indicator)
            }
            None => heap.var(),
        };
        let explanation = match message {
            Some(text) => heap.atom(text),
            None => heap.var(),
        };
        let details = match (context, message) {
            (None, None) => culprit,
            _ => heap.compound(atom!("context"), &[culprit, explanation]),
        };
        heap.compound(atom!("error"), &[formal, details])
    }
}

impl Part {
    fn to_term(&self, heap: &mut Heap) -> Cell {
        match self {
            Part::Cell(cell) => *cell,
            Part::Number(number) => heap.number(number),
            Part::Indicator(functor) => heap.indicator(*functor),
        }
    }
}
