//! From the lexemes of one clause to the grammar's tokens: values are put on the heap, and
//! neighbours that belong together are joined.
//!
//! Whether they do depends on position: `-1` and `-(a, b)` are one operand where an operand is
//! due, but an infix minus and its right side after one. So this pass tracks which of the two is due.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::error::{Fault, Problem};
use super::lexer::{Kind, Lexeme, Lexer};
use super::numbers::negate;
use super::operators::{Operator, Operators, Roles};
use super::precedence::{Item, demotes};
use super::quoted::needs_quotes;
use super::reader::{Quotes, ReadOptions, Variable};
use crate::term::{Atom, Cell, Heap};

#[derive(Clone, Copy, Debug)]
pub enum Token {
    Item(Item),
    Comma(Item),
    Bar(Item),
    /// `name(`
    Functor(Atom),
    /// ECLiPSe's `name{`
    Structure(Atom),
    /// ECLiPSe's `Array[`
    Subscript(Cell),
    Open,
    Close,
    OpenList,
    CloseList,
    OpenBrace,
    CloseBrace,
    End,
}

#[derive(Clone, Copy, PartialEq)]
enum Due {
    Operand,
    /// An operand, after this prefix operator.
    Argument(Operator),
    Operator,
}

pub(super) struct Tokenizer<'a, 't> {
    heap: &'a mut Heap,
    operators: &'a Operators,
    options: &'a ReadOptions,
    text: &'t str,
    lexer: Lexer<'t>,
    due: Due,
    /// Each variable and how often it occurs.
    variables: IndexMap<&'t str, (Cell, usize), FxBuildHasher>,
}

/// The tokens of a clause with their offsets, up to and including its end.
pub(super) struct Tokens {
    pub tokens: Vec<(usize, Token)>,
    pub variables: Vec<Variable>,
    /// The first bad lexeme.
    pub fault: Option<Fault>,
    pub end: usize,
}

impl<'a, 't> Tokenizer<'a, 't> {
    pub fn new(
        heap: &'a mut Heap,
        operators: &'a Operators,
        options: &'a ReadOptions,
        text: &'t str,
        offset: usize,
    ) -> Self {
        Tokenizer {
            heap,
            operators,
            options,
            text,
            lexer: Lexer::new(text, offset),
            due: Due::Operand,
            variables: IndexMap::default(),
        }
    }

    /// With `open_ended`, the end of the text serves as a full stop.
    pub fn clause(mut self, open_ended: bool) -> Tokens {
        let mut tokens = Vec::with_capacity(24);
        let mut fault = None;
        let end = loop {
            let Some(lexeme) = self.lexer.next() else {
                if open_ended && !tokens.is_empty() {
                    tokens.push((self.text.len(), Token::End));
                } else if !tokens.is_empty() {
                    fault = fault.or(Some(Problem::EndOfFile.at(self.text.len())));
                }
                break self.text.len();
            };
            let start = lexeme.start;
            match self.token(lexeme) {
                Ok(Token::End) => {
                    tokens.push((start, Token::End));
                    break self.lexer.offset;
                }
                Ok(token) => tokens.push((start, token)),
                Err(bad) => fault = fault.or(Some(bad)),
            }
        };
        let variables = self.variables.into_iter();
        let variables = variables.map(|(name, (cell, occurrences))| Variable {
            name: name.into(),
            cell,
            occurrences,
        });
        Tokens {
            tokens,
            variables: variables.collect(),
            fault,
            end,
        }
    }

    fn next_byte(&self) -> u8 {
        let next = self.text.as_bytes().get(self.lexer.offset);
        next.copied().unwrap_or(b' ')
    }

    /// Takes in the bracket that follows as part of `token`.
    fn opening(&mut self, token: Token) -> Token {
        self.lexer.offset += 1;
        self.due = Due::Operand;
        token
    }

    fn operand(&mut self, cell: Cell, offset: usize) -> Token {
        self.due = Due::Operator;
        Token::Item(Item::operand(cell, offset))
    }

    #[inline]
    fn token(&mut self, lexeme: Lexeme<'t>) -> Result<Token, Fault> {
        let Lexeme { kind, start, end } = lexeme;
        let source = &self.text[start..end];
        let cell = match kind {
            Kind::End => return Ok(Token::End),
            Kind::Bad(fault) => return Err(fault),
            Kind::Punctuation(mark) => return self.punctuation(mark, start),
            Kind::Variable => return self.variable(source, start),
            Kind::Name if source == "-" && self.starts_negative_number() => {
                match self.lexer.next().map(|lexeme| lexeme.kind) {
                    Some(Kind::Number(number)) => self.heap.number(&negate(number)),
                    _ => return Err(Problem::IllegalNumber.at(start)),
                }
            }
            Kind::Name if source == "." && self.due == Due::Operator => {
                return Err(Problem::Dict.at(start));
            }
            Kind::Name => {
                let name = self.heap.atoms.intern_transient(source);
                return self.name(name, true, start);
            }
            Kind::Quoted('\'', contents) => {
                let name = self.heap.atoms.intern_transient(&contents);
                // Quotes make an operator a plain atom, unless it cannot be written without them.
                let may_be_operator = needs_quotes(&contents) && name != atom!(".");
                return self.name(name, may_be_operator, start);
            }
            Kind::Quoted('"', contents) => self.text_term(&contents, self.options.double_quotes),
            Kind::Quoted(_, contents) => self.text_term(&contents, self.options.back_quotes),
            Kind::Number(number) => self.heap.number(&number),
        };
        Ok(self.operand(cell, start))
    }

    fn starts_negative_number(&self) -> bool {
        self.due != Due::Operator && self.next_byte().is_ascii_digit()
    }

    fn text_term(&mut self, text: &str, meaning: Quotes) -> Cell {
        match meaning {
            Quotes::String => self.heap.string(text),
            Quotes::Atom => self.heap.atom(text),
            Quotes::Codes => {
                let codes = text.chars().map(|c| Cell::count(c as usize));
                self.heap.list_with_tail(codes, Cell::NIL)
            }
            Quotes::Chars => {
                let atom = |c: char| Cell::atom(self.heap.atoms.letter(c));
                let chars: Vec<Cell> = text.chars().map(atom).collect();
                self.heap.list(&chars)
            }
        }
    }

    fn variable(&mut self, name: &'t str, offset: usize) -> Result<Token, Fault> {
        let cell = if name == "_" {
            self.heap.var()
        } else {
            let fresh = || (self.heap.var(), 0);
            let (cell, occurrences) = self.variables.entry(name).or_insert_with(fresh);
            *occurrences += 1;
            *cell
        };
        match self.next_byte() {
            b'[' if self.options.eclipse_syntax => Ok(self.opening(Token::Subscript(cell))),
            b'{' => Err(Problem::Dict.at(self.lexer.offset)),
            _ => Ok(self.operand(cell, offset)),
        }
    }

    #[inline]
    fn name(&mut self, name: Atom, may_be_operator: bool, offset: usize) -> Result<Token, Fault> {
        let next = self.next_byte();
        if next == b'(' && self.due != Due::Operator {
            return Ok(self.opening(Token::Functor(name)));
        }
        let roles = match may_be_operator {
            true => self.operators.roles(self.options.module, name),
            false => Roles::default(),
        };
        if next == b'{' && !roles.any() && name != atom!("!") {
            return match self.options.eclipse_syntax {
                true => Ok(self.opening(Token::Structure(name))),
                false => Err(Problem::Dict.at(self.lexer.offset)),
            };
        }
        self.due = match (self.due, roles.prefix, roles.infix) {
            (Due::Operator, _, Some(_)) => Due::Operand,
            (Due::Operator, _, None) => Due::Operator,
            (_, Some(prefix), _) => Due::Argument(prefix),
            (Due::Argument(prefix), _, Some(infix)) if demotes(infix, prefix) => Due::Operand,
            _ => Due::Operator,
        };
        Ok(Token::Item(Item::name(name, roles, offset)))
    }

    #[inline]
    fn punctuation(&mut self, mark: u8, offset: usize) -> Result<Token, Fault> {
        let separator = |name| {
            let roles = self.operators.roles(self.options.module, name);
            Item::punctuation(name, roles, offset)
        };
        let (token, due) = match mark {
            b'[' if self.closes_at_once(b']') => return self.empty_brackets(atom!("[]"), offset),
            b'{' if self.closes_at_once(b'}') => return self.empty_brackets(atom!("{}"), offset),
            b',' => (Token::Comma(Item::comma(offset)), Due::Operand),
            b'|' => (Token::Bar(separator(atom!("|"))), Due::Operand),
            b'(' => (Token::Open, Due::Operand),
            b'[' => (Token::OpenList, Due::Operand),
            b'{' => (Token::OpenBrace, Due::Operand),
            b')' => (Token::Close, Due::Operator),
            b']' => (Token::CloseList, Due::Operator),
            _ => (Token::CloseBrace, Due::Operator),
        };
        self.due = due;
        Ok(token)
    }

    /// Whether the next lexeme is `closer`.
    fn closes_at_once(&self, closer: u8) -> bool {
        let is_closer = |next: Lexeme| matches!(next.kind, Kind::Punctuation(p) if p == closer);
        !self.next_byte().is_ascii_alphanumeric()
            && self.lexer.clone().next().is_some_and(is_closer)
    }

    fn empty_brackets(&mut self, name: Atom, offset: usize) -> Result<Token, Fault> {
        self.lexer.next();
        self.name(name, false, offset)
    }
}
