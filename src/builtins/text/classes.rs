//! `char_type/2` and `code_type/2`.

use super::convert::{lower_case, upper_case};
use super::{Form, char_of_code};
use crate::builtins::io::expect_character;
use crate::engine::{Builtin, Error, Machine, Outcome};
use crate::syntax::{is_alphanumeric, is_symbol, starts_name, starts_variable};
use crate::term::{Atom, Cell, Functor};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("char_type", 2, |m, args| classify(m, args, Form::Chars), "A character is in a class such as `alpha`, `space`, `digit(Weight)` or `upper(Lower)`; enumerates either."),
    ("code_type", 2, |m, args| classify(m, args, Form::Codes), "As char_type/2, giving codes."),
];

const END_OF_FILE: Atom = atom!("end_of_file");

#[derive(Clone, Copy)]
enum Class {
    Plain(fn(char) -> bool),
    /// With the value of a digit as its argument, and the radix.
    Weighted(fn(char) -> Option<u32>, u32),
    /// With a character as its argument: the map to the argument, and the map back.
    Paired(fn(char) -> Option<char>, fn(char) -> Option<char>),
}

use Class::{Paired, Plain, Weighted};

#[rustfmt::skip]
const CLASSES: &[(Atom, Class)] = &[
    (atom!("alnum"), Plain(is_letter_or_digit)),
    (atom!("alpha"), Plain(is_letter)),
    (atom!("csym"), Plain(|c| is_letter_or_digit(c) || c == '_')),
    (atom!("csymf"), Plain(|c| is_letter(c) || c == '_')),
    (atom!("prolog_var_start"), Plain(starts_variable)),
    (atom!("prolog_atom_start"), Plain(starts_name)),
    (atom!("prolog_identifier_continue"), Plain(is_alphanumeric)),
    (atom!("prolog_symbol"), Plain(is_symbol)),
    (atom!("decimal"), Plain(|c| c.is_numeric() && is_alphanumeric(c) && !c.is_alphabetic())),
    (atom!("decimal"), Weighted(|c| c.to_digit(10), 10)),
    (atom!("ascii"), Plain(|c| c.is_ascii())),
    (atom!("white"), Plain(|c| c == ' ' || c == '\t')),
    (atom!("cntrl"), Plain(is_control)),
    (atom!("digit"), Plain(|c| c.is_ascii_digit())),
    (atom!("space"), Plain(is_space)),
    (atom!("print"), Plain(|c| !is_control(c))),
    (atom!("graph"), Plain(is_visible)),
    (atom!("lower"), Plain(char::is_lowercase)),
    (atom!("upper"), Plain(char::is_uppercase)),
    (atom!("punct"), Plain(|c| is_visible(c) && !is_letter_or_digit(c))),
    (atom!("end_of_line"), Plain(|c| ('\n'..='\r').contains(&c))),
    (atom!("newline"), Plain(|c| c == '\n')),
    (atom!("period"), Plain(|c| ".!?".contains(c))),
    (atom!("quote"), Plain(|c| "'\"`".contains(c))),
    (atom!("lower"), Paired(capital_of_small, small_of_capital)),
    (atom!("upper"), Paired(small_of_capital, capital_of_small)),
    (atom!("to_lower"), Paired(|c| Some(upper_case(c)), |c| Some(lower_case(c)))),
    (atom!("to_upper"), Paired(|c| Some(lower_case(c)), |c| Some(upper_case(c)))),
    (atom!("paren"), Paired(|c| counterpart(c, "([{", ")]}"), |c| counterpart(c, ")]}", "([{"))),
    (atom!("digit"), Weighted(|c| c.to_digit(10), 10)),
    (atom!("xdigit"), Weighted(|c| c.to_digit(16), 16)),
];

fn is_letter(c: char) -> bool {
    c.is_alphabetic() || (!c.is_ascii() && c.is_numeric() && is_alphanumeric(c))
}

fn is_letter_or_digit(c: char) -> bool {
    c.is_ascii_digit() || is_letter(c)
}

fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

/// No-break spaces do not count.
fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_visible(c: char) -> bool {
    !is_control(c) && !is_space(c)
}

fn capital_of_small(c: char) -> Option<char> {
    c.is_lowercase().then(|| upper_case(c))
}

fn small_of_capital(c: char) -> Option<char> {
    c.is_uppercase().then(|| lower_case(c))
}

fn counterpart(c: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.find(c)?)
}

impl Class {
    fn arity(self) -> usize {
        usize::from(!matches!(self, Plain(_)))
    }

    fn has(self, c: char) -> bool {
        match self {
            Plain(test) => test(c),
            Weighted(weight, _) => weight(c).is_some(),
            Paired(map, _) => map(c).is_some(),
        }
    }

    /// The argument that goes with a member of the class.
    fn argument(self, m: &mut Machine, c: char, form: Form) -> Option<Cell> {
        match self {
            Plain(_) => None,
            Weighted(weight, _) => weight(c).map(|weight| Cell::small(weight.into())),
            Paired(map, _) => map(c).map(|other| form.element(&mut m.heap, other)),
        }
    }
}

fn classify(m: &mut Machine, args: &[Cell], form: Form) -> Outcome {
    let (subject, kind) = (args[0], args[1]);
    let ends = [END_OF_FILE.into(), Cell::small(-1)];
    if ends.contains(&subject) {
        return Ok(m.unify(kind, ends[0]));
    }
    let letter = (!subject.is_var()).then(|| expect_character(&m.heap, subject));
    let letter = letter.transpose()?;
    if kind.is_var() {
        return each_class(m, letter.ok_or_else(Error::instantiation)?, kind, form);
    }
    if kind == ends[0] {
        return Ok(m.unify(subject, ends[usize::from(form == Form::Codes)]));
    }
    let unknown = || Error::type_error(atom!("char_type"), kind);
    let named = m.heap.as_callable(kind).ok_or_else(unknown)?;
    let is_named =
        |(name, class): &&(Atom, Class)| Functor::new(*name, class.arity()) == named.functor;
    let class = CLASSES.iter().find(is_named).ok_or_else(unknown)?.1;
    let argument = m.heap.args(named).next().unwrap_or(Cell::NIL);
    let member = match (class, letter) {
        (Paired(_, back), _) if !argument.is_var() => back(expect_character(&m.heap, argument)?),
        (Weighted(_, radix), None) if !argument.is_var() => {
            char_of_code(argument).and_then(|weight| char::from_digit(weight.into(), radix))
        }
        (_, Some(letter)) => {
            return Ok(class.has(letter) && unify_argument(m, class, letter, argument, form));
        }
        (_, None) => {
            let first = members(class, '\0').next();
            return each_member(m, &[subject, argument], class, first, form);
        }
    };
    Ok(member.is_some_and(|member| match letter {
        Some(letter) => letter == member,
        None => {
            let member = form.element(&mut m.heap, member);
            m.unify(subject, member)
        }
    }))
}

fn unify_argument(m: &mut Machine, class: Class, c: char, argument: Cell, form: Form) -> bool {
    let value = class.argument(m, c, form);
    value.is_none_or(|value| m.unify(argument, value))
}

fn members(class: Class, from: char) -> impl Iterator<Item = char> {
    // Searching all of Unicode for one more digit or space would take milliseconds.
    let is_small = matches!(class, Weighted(..)) || !"Àß中€٠\u{80}".chars().any(|c| class.has(c));
    let last = if is_small { '\u{3000}' } else { char::MAX };
    (from..=last).filter(move |&c| class.has(c))
}

/// Unifies the character and the class's argument in `args` with each member from `first` on.
fn each_member(
    m: &mut Machine,
    args: &[Cell],
    class: Class,
    first: Option<char>,
    form: Form,
) -> Outcome {
    let Some(letter) = first else {
        return Ok(false);
    };
    if let Some(next) = members(class, letter).nth(1) {
        m.retry_with(args, move |m, args| {
            each_member(m, args, class, Some(next), form)
        });
    }
    let member = form.element(&mut m.heap, letter);
    Ok(m.unify(args[0], member) && unify_argument(m, class, letter, args[1], form))
}

fn each_class(m: &mut Machine, letter: char, kind: Cell, form: Form) -> Outcome {
    let mut kinds = Vec::new();
    for &(name, class) in CLASSES.iter().filter(|(_, class)| class.has(letter)) {
        let argument = class.argument(m, letter, form);
        kinds.push(m.heap.callable(name, argument.as_slice()));
    }
    let kinds = m.heap.list(&kinds);
    m.unify_each(kind, kinds)
}
