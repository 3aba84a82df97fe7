//! Text to terms and back: decoding, tokens, the grammar, operators and the writer.
//!
//! Reading a clause takes three steps. [`lexer`] cuts the text into lexemes, which [`tokens`] turns
//! into values. The grammar parses the fixed skeleton (brackets, arguments, lists) into flat runs
//! of operands and names, and [`precedence`] resolves each run against the live operator table.
//! No step recurses, and neither does the writer.

mod chars;
mod decode;
mod diagnose;
mod error;
mod lexer;
mod numbers;
mod operators;
mod precedence;
mod quoted;
mod reader;
mod tokens;
mod write_options;
mod writer;

lalrpop_util::lalrpop_mod!(grammar, "/syntax/grammar.rs");

pub use chars::{is_alphanumeric, is_symbol, is_variable_name, starts_name, starts_variable};
pub use decode::{Encoding, FileError, decode, read_text_file};
pub use error::SyntaxError;
pub use lexer::{clause_end, is_blank, name_lines};
pub use numbers::{format_number, parse_number, push_integer};
pub use operators::{Fixity, Operator, Operators, Specifier};
pub use quoted::Escapes;
pub use reader::{Cursor, Quotes, ReadOptions, ReadTerm, Variable, parse_term, read_term};
pub use write_options::{AttributeStyle, WriteOptions};
pub use writer::{STREAM_PREFIX, Writer, variable_letters};
