//! Terms as Rust values. Their depth is limited, so that the derived traits may recurse.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::Error;
use crate::engine::Machine;
use crate::term::{Cell, Heap, Number, Term};

/// A Prolog term.
///
/// ```
/// use fidelog::{Machine, Value};
///
/// let task = Value::Compound("task".into(), vec![Value::atom("paint"), 3.into()]);
/// let mut machine = Machine::new();
/// let answer = machine.query("Task =.. Parts").bind("Task", task).next().unwrap()?;
/// assert_eq!(answer["Parts"], Value::from([Value::atom("task"), Value::atom("paint"), 3.into()]));
/// # Ok::<(), fidelog::Error>(())
/// ```
#[derive(Clone, PartialEq, Debug)]
pub enum Value {
    /// An integer that fits in 64 bits.
    Int(i64),
    /// A larger integer.
    Big(BigInt),
    /// A floating-point number.
    Float(f64),
    /// An atom, by its name.
    Atom(String),
    /// A string.
    String(String),
    /// A proper list, which may be empty.
    List(Vec<Value>),
    /// A name and arguments. A list that does not end in `[]` is made of `'[|]'/2` terms.
    Compound(String, Vec<Value>),
    /// An unbound variable. Equal names mean the same variable, except for `_`.
    Var(String),
}

impl Value {
    /// How deep terms may be nested. The length of a list does not count.
    pub const MAX_DEPTH: usize = 1000;

    /// The atom with this name; `From<&str>` gives a string.
    pub fn atom(name: &str) -> Value {
        Value::Atom(name.into())
    }

    /// The value of an integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        match *self {
            Value::Int(value) => Some(value),
            _ => None,
        }
    }

    /// The text of an atom or a string.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Value::Atom(text) | Value::String(text) => Some(text),
            _ => None,
        }
    }

    /// The elements of a list.
    pub fn as_list(&self) -> Option<&[Value]> {
        match self {
            Value::List(items) => Some(items),
            _ => None,
        }
    }

    pub(super) fn read(
        m: &Machine,
        term: Cell,
        names: &FxHashMap<Cell, String>,
    ) -> Result<Value, Error> {
        m.check_storable(term).map_err(|_| Error::TooDeep)?;
        Value::read_at(&m.heap, term, names, 0)
    }

    fn read_at(
        heap: &Heap,
        term: Cell,
        names: &FxHashMap<Cell, String>,
        depth: usize,
    ) -> Result<Value, Error> {
        if depth > Value::MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        let (name, parts) = match heap.view(term) {
            Term::Compound(compound) => match heap.list_items(term) {
                Some(items) => (None, items),
                None => (Some(compound.name()), heap.args(compound).collect()),
            },
            leaf => return Ok(Value::leaf(heap, leaf, names)),
        };
        let mut values = Vec::with_capacity(parts.len());
        for part in parts {
            values.push(Value::read_at(heap, part, names, depth + 1)?);
        }
        Ok(match name {
            Some(name) => Value::Compound(heap.atoms.name(name).into(), values),
            None => Value::List(values),
        })
    }

    fn leaf(heap: &Heap, term: Term, names: &FxHashMap<Cell, String>) -> Value {
        match term {
            Term::Atom(atom!("[]")) => Value::List(Vec::new()),
            Term::Atom(name) => Value::atom(heap.atoms.name(name)),
            Term::Number(Number::Int(value)) => Value::Int(value),
            Term::Number(Number::Big(value)) => Value::Big(value),
            Term::Number(Number::Float(value)) => Value::Float(value),
            Term::String(text) => text.into(),
            Term::Var(var) => {
                let name = names.get(&var).cloned();
                Value::Var(name.unwrap_or_else(|| format!("_G{}", var.index())))
            }
            Term::Compound(_) => unreachable!("not a leaf"),
        }
    }

    pub(super) fn build(
        &self,
        heap: &mut Heap,
        variables: &mut FxHashMap<String, Cell>,
        depth: usize,
    ) -> Result<Cell, Error> {
        let parts = match self {
            _ if depth > Value::MAX_DEPTH => return Err(Error::TooDeep),
            Value::List(parts) | Value::Compound(_, parts) => &parts[..],
            _ => &[],
        };
        let mut cells = Vec::with_capacity(parts.len());
        for part in parts {
            cells.push(part.build(heap, variables, depth + 1)?);
        }
        Ok(match self {
            Value::Int(value) => heap.int(*value),
            Value::Big(value) => heap.big(value),
            Value::Float(value) => heap.float(*value),
            Value::Atom(name) => heap.atom(name),
            Value::String(text) => heap.string(text),
            Value::List(_) => heap.list(&cells),
            Value::Compound(name, _) => {
                let name = heap.atoms.intern_transient(name);
                heap.compound(name, &cells)
            }
            Value::Var(name) if name == "_" => heap.var(),
            Value::Var(name) => *variables.entry(name.clone()).or_insert_with(|| heap.var()),
        })
    }
}

impl From<i32> for Value {
    fn from(value: i32) -> Value {
        Value::Int(value.into())
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Value {
        Value::Int(value)
    }
}

impl From<BigInt> for Value {
    fn from(value: BigInt) -> Value {
        i64::try_from(&value).map_or(Value::Big(value), Value::Int)
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Value {
        Value::Float(value)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::String(text.into())
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Value {
        Vec::from(items).into()
    }
}
