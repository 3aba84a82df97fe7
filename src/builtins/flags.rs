//! The Prolog flags.
//!
//! A flag that another part obeys lives there, and its row reads and writes it. The others hold
//! their default until set. A value that would change nothing here but would change a program's
//! meaning in SWI-Prolog is refused.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::io::{Syntax, parse_text, settings};
use crate::engine::arith::FloatFlags;
use crate::engine::status::StatusLine;
use crate::engine::{Builtin, Error, Machine, Outcome, Result, State};
use crate::syntax::Quotes;
use crate::term::{Atom, AtomMarks, Attributes, Cell, TermBuffer};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("current_prolog_flag", 2, current_prolog_flag, "The value of a flag; enumerates the flags."),
    ("set_prolog_flag", 2, set_prolog_flag, "Changes a flag, or creates it."),
    ("create_prolog_flag", 3, create_prolog_flag, "Creates a flag, with `type(Type)`, `access(read_only)` and `keep(true)`."),
];

/// Where a flag's value is. Defaults are given as Prolog text.
#[derive(Clone, Copy)]
enum Home {
    ReadOnly(&'static str),
    /// SWI-Prolog lets it change, but only this value is supported.
    Fixed(&'static str),
    /// Any value of the type of the default.
    Stored(&'static str),
    /// One of two atoms, kept elsewhere as false or true.
    Switch([Atom; 2], fn(&mut Machine) -> &mut bool),
    Quoting(fn(&mut Syntax) -> &mut Quotes),
    MemoryLimit,
}

use Home::{Fixed, MemoryLimit, Quoting, ReadOnly, Stored, Switch};

const BOOLEAN: [Atom; 2] = [atom!("false"), atom!("true")];
const INFINITY: [Atom; 2] = [atom!("error"), atom!("infinity")];

#[rustfmt::skip]
const FLAGS: &[(Atom, Home)] = &[
    (atom!("clpfd_monotonic"), Switch(BOOLEAN, |m| &mut m.options.monotonic_constraints)),
    (atom!("clpfd_goal_expansion"), Switch(BOOLEAN, |m| &mut m.options.inline_constraints)),
    (atom!("search_progress"), Switch(BOOLEAN, |m| &mut m.state::<StatusLine>().enabled)),
    (atom!("unknown"), Switch([atom!("error"), atom!("fail")], |m| &mut m.options.unknown_fails)),
    (atom!("double_quotes"), Quoting(|syntax| &mut syntax.options.double_quotes)),
    (atom!("back_quotes"), Quoting(|syntax| &mut syntax.options.back_quotes)),
    (atom!("eclipse_syntax"), Switch(BOOLEAN, |m| &mut m.state::<Syntax>().options.eclipse_syntax)),
    (atom!("float_overflow"), Switch(INFINITY, |m| &mut m.state::<FloatFlags>().overflow)),
    (atom!("float_zero_div"), Switch(INFINITY, |m| &mut m.state::<FloatFlags>().zero_division)),
    (atom!("float_undefined"), Switch([atom!("error"), atom!("nan")], |m| &mut m.state::<FloatFlags>().undefined)),
    (atom!("stack_limit"), MemoryLimit),
    (atom!("argv"), Stored("[]")),
    (atom!("os_argv"), Stored("[]")),
    (atom!("verbose"), Stored("normal")),
    (atom!("answer_write_options"), Stored("[quoted(true),portray(true),max_depth(10),spacing(next_argument)]")),
    (atom!("encoding"), Stored("utf8")),
    // These tune SWI-Prolog's speed, memory or debugger, and change no answer.
    (atom!("gc"), Stored("true")),
    (atom!("optimise"), Stored("false")),
    (atom!("last_call_optimisation"), Stored("true")),
    (atom!("generate_debug_info"), Stored("true")),
    (atom!("debug"), Stored("false")),
    (atom!("autoload"), Stored("true")),
    (atom!("table_space"), Stored("1073741824")),
    (atom!("verbose_load"), Stored("silent")),
    (atom!("iso"), Fixed("false")),
    (atom!("occurs_check"), Fixed("false")),
    (atom!("prefer_rationals"), Fixed("false")),
    (atom!("rational_syntax"), Fixed("compatibility")),
    (atom!("float_rounding"), Fixed("to_nearest")),
    (atom!("float_underflow"), Fixed("ignore")),
    (atom!("char_conversion"), Fixed("false")),
    (atom!("character_escapes"), Fixed("true")),
    (atom!("var_prefix"), Fixed("false")),
    (atom!("allow_variable_name_as_functor"), Fixed("false")),
    (atom!("determinism_error"), Fixed("error")),
    (atom!("threads"), Fixed("false")),
    (atom!("bounded"), ReadOnly("false")),
    (atom!("max_integer"), ReadOnly("9223372036854775807")),
    (atom!("min_integer"), ReadOnly("-9223372036854775808")),
    (atom!("max_tagged_integer"), ReadOnly("1152921504606846975")),
    (atom!("min_tagged_integer"), ReadOnly("-1152921504606846976")),
    (atom!("integer_rounding_function"), ReadOnly("toward_zero")),
    (atom!("float_max"), ReadOnly("1.7976931348623157e308")),
    (atom!("float_min"), ReadOnly("2.2250738585072014e-308")),
    (atom!("max_arity"), ReadOnly("unbounded")),
    (atom!("max_char_code"), ReadOnly("1114111")),
    (atom!("address_bits"), ReadOnly("64")),
    (atom!("cpu_count"), Stored("1")),
    (atom!("unix"), ReadOnly(if cfg!(unix) { "true" } else { "false" })),
    (atom!("dialect"), ReadOnly("swi")),
    (atom!("version"), ReadOnly("90004")),
    (atom!("version_data"), ReadOnly("swi(9,0,4,[])")),
    (atom!("fidelog_version"), ReadOnly(concat!("'", env!("CARGO_PKG_VERSION"), "'"))),
];

struct Setting {
    value: TermBuffer,
    /// `boolean`, `integer`, `float`, `atom` or `term`.
    kind: Atom,
    read_only: bool,
}

/// The stored flags that have been set, and those that a program has created.
#[derive(Default)]
struct Flags(IndexMap<Atom, Setting, FxBuildHasher>);

impl State for Flags {
    fn mark_atoms(&self, marks: &mut AtomMarks) {
        for (&name, setting) in &self.0 {
            marks.mark(&[name.into()]);
            marks.mark(setting.value.cells());
        }
    }
}

fn home(name: Atom) -> Option<Home> {
    let row = FLAGS.iter().find(|(other, _)| *other == name);
    row.map(|&(_, home)| home)
}

/// The value of a flag, on the heap.
pub fn get(m: &mut Machine, name: Atom) -> Option<Cell> {
    if let Some(setting) = m.states.get::<Flags>().0.get(&name) {
        return Some(setting.value.load(&mut m.heap));
    }
    Some(match home(name)? {
        ReadOnly(text) | Fixed(text) | Stored(text) => parse_text(m, text).ok()??.term,
        Switch(values, place) => values[usize::from(*place(m))].into(),
        Quoting(place) => Cell::atom(match place(m.state()) {
            Quotes::Codes => atom!("codes"),
            Quotes::Chars => atom!("chars"),
            Quotes::Atom => atom!("atom"),
            Quotes::String => atom!("string"),
        }),
        MemoryLimit => Cell::count(m.memory_limit()),
    })
}

/// `set_prolog_flag/2`.
pub fn set(m: &mut Machine, name: Atom, value: Cell) -> Result<()> {
    let value = m.heap.deref(value);
    let bad_value = || Error::domain(name, value);
    let read_only = || Error::permission(atom!("modify"), atom!("flag"), name);
    match home(name) {
        _ if value.is_var() => return Err(Error::instantiation()),
        Some(ReadOnly(_)) => return Err(read_only()),
        Some(Fixed(text)) => {
            let wanted = typed(m, atom!("boolean"), value).unwrap_or(value);
            if get(m, name) != Some(wanted) {
                let culprit = m.heap.compound(atom!("+"), &[name.into(), value]);
                let error = Error::domain(atom!("flag_value"), culprit);
                return Err(error.because(format!("only the value {text} is supported")));
            }
        }
        Some(Switch(BOOLEAN, place)) => *place(m) = m.heap.expect_bool(value)?,
        Some(Switch(values, place)) => {
            let chosen = m.heap.expect_atom(value)?;
            *place(m) = values
                .iter()
                .position(|&v| v == chosen)
                .ok_or_else(bad_value)?
                == 1;
        }
        Some(Quoting(place)) => {
            let quotes = Quotes::from_atom(m.heap.expect_atom(value)?);
            *place(m.state()) = quotes.ok_or_else(bad_value)?;
        }
        Some(MemoryLimit) => m.set_memory_limit(m.heap.expect_count(value)?),
        Some(Stored(_)) | None => {
            let kind = match m.state::<Flags>().0.get(&name) {
                Some(setting) if setting.read_only => return Err(read_only()),
                Some(setting) => setting.kind,
                None => {
                    let model = get(m, name).unwrap_or(value);
                    kind_of(m, model)
                }
            };
            store(m, name, value, kind, false)?;
        }
    }
    Ok(())
}

fn kind_of(m: &Machine, value: Cell) -> Atom {
    match value.as_atom() {
        Some(atom!("[]")) => atom!("term"),
        Some(_) if m.heap.expect_bool(value).is_ok() => atom!("boolean"),
        Some(_) => atom!("atom"),
        None if m.heap.is_integer(value) => atom!("integer"),
        None if m.heap.is_number(value) => atom!("float"),
        None => atom!("term"),
    }
}

/// The value as a flag of this kind holds it.
fn typed(m: &Machine, kind: Atom, value: Cell) -> Result<Cell> {
    let fits = match kind {
        atom!("boolean") => return m.heap.expect_bool(value).map(Cell::boolean),
        atom!("integer") => m.heap.is_integer(value),
        atom!("float") => m.heap.is_number(value),
        atom!("atom") => value.as_atom().is_some(),
        atom!("term") => !value.is_var(),
        _ => return Err(Error::domain(atom!("prolog_flag_type"), kind)),
    };
    fits.then_some(value)
        .ok_or_else(|| Error::expected(kind, value))
}

fn store(m: &mut Machine, name: Atom, value: Cell, kind: Atom, read_only: bool) -> Result<()> {
    let value = typed(m, kind, value)?;
    let setting = Setting {
        value: TermBuffer::of(&mut m.heap, value, Attributes::Drop),
        kind,
        read_only,
    };
    m.state::<Flags>().0.insert(name, setting);
    Ok(())
}

fn current_prolog_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var() {
        let value = get(m, flag_name(m, args[0])?);
        return Ok(value.is_some_and(|value| m.unify(args[1], value)));
    }
    let created = m
        .state::<Flags>()
        .0
        .keys()
        .filter(|&&name| home(name).is_none());
    let names: Vec<Atom> = FLAGS
        .iter()
        .map(|(name, _)| name)
        .chain(created)
        .copied()
        .collect();
    let pair = |name: Atom| {
        let value = get(m, name)?;
        Some(m.heap.compound(atom!("-"), &[name.into(), value]))
    };
    let pairs: Vec<Cell> = names.into_iter().filter_map(pair).collect();
    let (wanted, pairs) = (m.heap.compound(atom!("-"), args), m.heap.list(&pairs));
    m.unify_each(wanted, pairs)
}

fn flag_name(m: &Machine, name: Cell) -> Result<Atom> {
    m.heap
        .expect_atom(m.heap.strip_module(name, atom!("user")).1)
}

fn set_prolog_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    set(m, flag_name(m, args[0])?, args[1]).map(|()| true)
}

fn create_prolog_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = flag_name(m, args[0])?;
    let (mut kind, mut read_only, mut keep) = (kind_of(m, args[1]), false, false);
    for option in settings(m, args[2])? {
        match option.name {
            atom!("type") => kind = m.heap.expect_atom(option.value)?,
            atom!("access") => read_only = m.heap.expect_atom(option.value)? == atom!("read_only"),
            atom!("keep") => keep = m.heap.expect_bool(option.value)?,
            _ => {}
        }
    }
    match get(m, name) {
        Some(_) if keep => {}
        Some(_) => set(m, name, args[1])?,
        None => store(m, name, args[1], kind, read_only)?,
    }
    Ok(true)
}
