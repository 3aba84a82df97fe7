//! Typed argument checks for built-ins, each raising the ISO error that fits.

use num_bigint::{BigInt, Sign};

use super::{Error, Result};
use crate::term::{Atom, Cell, Compound, Functor, Heap, Number};

impl Heap {
    pub fn expect_atom(&self, cell: Cell) -> Result<Atom> {
        let cell = self.deref(cell);
        cell.as_atom()
            .ok_or_else(|| Error::expected(atom!("atom"), cell))
    }

    pub fn expect_bool(&self, cell: Cell) -> Result<bool> {
        match self.deref(cell).as_atom() {
            Some(atom!("true") | atom!("on")) => Ok(true),
            Some(atom!("false") | atom!("off")) => Ok(false),
            _ => Err(Error::expected(atom!("bool"), self.deref(cell))),
        }
    }

    pub fn expect_number(&self, cell: Cell) -> Result<Number> {
        self.as_number(cell)
            .ok_or_else(|| Error::expected(atom!("number"), self.deref(cell)))
    }

    pub fn expect_integer(&self, cell: Cell) -> Result<BigInt> {
        match self.as_number(cell) {
            Some(Number::Int(value)) => Ok(value.into()),
            Some(Number::Big(value)) => Ok(value),
            _ => Err(Error::expected(atom!("integer"), self.deref(cell))),
        }
    }

    #[inline]
    pub fn expect_i64(&self, cell: Cell) -> Result<i64> {
        match self.deref(cell).as_small() {
            Some(value) => Ok(value),
            None => i64::try_from(self.expect_integer(cell)?)
                .map_err(|_| Error::representation(atom!("int64_t"))),
        }
    }

    /// A non-negative integer. One too large to count anything in memory gives `usize::MAX`.
    pub fn expect_count(&self, cell: Cell) -> Result<usize> {
        if let Some(count @ 0..) = self.deref(cell).as_small() {
            return Ok(count as usize);
        }
        match self.expect_integer(cell)?.sign() {
            Sign::Minus => Err(Error::domain(atom!("not_less_than_zero"), cell)),
            _ => Ok(usize::MAX),
        }
    }

    pub fn expect_compound(&self, cell: Cell) -> Result<Compound> {
        self.as_compound(cell)
            .ok_or_else(|| Error::expected(atom!("compound"), self.deref(cell)))
    }

    #[inline]
    pub fn expect_callable(&self, cell: Cell) -> Result<Compound> {
        self.as_callable(cell)
            .ok_or_else(|| Error::expected(atom!("callable"), self.deref(cell)))
    }

    /// The dereferenced elements of a proper list.
    pub fn expect_list(&self, list: Cell) -> Result<Vec<Cell>> {
        match self.list_prefix(list) {
            (items, Cell::NIL) => Ok(items),
            (_, tail) if tail.is_var() => Err(Error::instantiation()),
            _ => Err(Error::type_error(atom!("list"), list)),
        }
    }

    /// Checks an output argument that must be a list or a partial list.
    pub fn expect_partial_list(&self, list: Cell) -> Result<()> {
        match self.skip_list(list) {
            (_, tail) if tail == Cell::NIL || tail.is_var() => Ok(()),
            _ => Err(Error::type_error(atom!("list"), list)),
        }
    }

    /// `Name/Arity` or `Name//Arity`, with `module` as the default for a `Module:` prefix.
    pub fn expect_indicator(&self, cell: Cell, module: Atom) -> Result<(Atom, Functor)> {
        let (module, cell) = self.strip_module(cell, module);
        let plain = self.unpack(cell, atom!("/")).map(|parts| (parts, 0));
        let ([name, arity], extra) = plain
            .or_else(|| self.unpack(cell, atom!("//")).map(|parts| (parts, 2)))
            .ok_or_else(|| Error::expected(atom!("predicate_indicator"), cell))?;
        let (module, name) = self.strip_module(name, module);
        let name = self.expect_atom(name)?;
        match self.expect_count(arity)?.saturating_add(extra) {
            arity @ ..=Functor::MAX_ARITY => Ok((module, Functor::new(name, arity))),
            _ => Err(Error::representation(atom!("max_procedure_arity"))),
        }
    }
}
