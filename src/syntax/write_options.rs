//! What the writer can be asked for, and the settings of the usual predicates.

use rustc_hash::FxHashMap;

use super::quoted::Escapes;
use crate::term::{Atom, Cell};

pub(super) const MAX_PRIORITY: u16 = 1200;

/// What is shown of a variable's attributes.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum AttributeStyle {
    Ignore,
    Dots,
    Write,
}

#[derive(Clone, Debug)]
pub struct WriteOptions {
    /// Whose operators apply.
    pub module: Atom,
    pub quoted: bool,
    pub ignore_ops: bool,
    /// Writes `'$VAR'(1)` as `B`.
    pub numbervars: bool,
    /// 0 for no limit.
    pub max_depth: usize,
    /// `spacing(next_argument)`: a space after each comma.
    pub spaced_arguments: bool,
    pub priority: u16,
    /// Writes the term as the operand of an operator, where an atom that is one needs parentheses.
    pub as_operand: bool,
    /// Texts that stand for dereferenced cells: the names of variables, or of compound terms below
    /// the top.
    pub names: FxHashMap<Cell, String>,
    pub escapes: Escapes,
    /// Quotes atoms with characters beyond Latin-1.
    pub quote_non_ascii: bool,
    pub string_quote: char,
    /// Writes lists as compound terms of this name.
    pub list_functor: Option<&'static str>,
    /// Writes `{}(X)` as `{X}`.
    pub braces: bool,
    pub attributes: AttributeStyle,
}

impl WriteOptions {
    /// As `write_term(Term, [])`.
    pub fn plain() -> Self {
        WriteOptions {
            module: atom!("user"),
            quoted: false,
            ignore_ops: false,
            numbervars: false,
            max_depth: 0,
            spaced_arguments: false,
            priority: MAX_PRIORITY,
            as_operand: false,
            names: FxHashMap::default(),
            escapes: Escapes::Unicode,
            quote_non_ascii: false,
            string_quote: '"',
            list_functor: None,
            braces: true,
            attributes: AttributeStyle::Ignore,
        }
    }

    /// As `write/1`.
    pub fn write() -> Self {
        WriteOptions {
            numbervars: true,
            ..WriteOptions::plain()
        }
    }

    /// As `writeq/1`.
    pub fn writeq() -> Self {
        WriteOptions {
            quoted: true,
            escapes: Escapes::Hexadecimal,
            ..WriteOptions::write()
        }
    }

    /// As `print/1`, apart from the `portray/1` hook.
    pub fn print() -> Self {
        WriteOptions {
            quoted: true,
            ..WriteOptions::write()
        }
    }

    /// As the toplevel writes the value in `X = Value`.
    pub fn answer() -> Self {
        WriteOptions {
            max_depth: 10,
            spaced_arguments: true,
            priority: 699,
            as_operand: true,
            ..WriteOptions::print()
        }
    }
}
