//! Joining texts, and splitting them at separators.

use super::{Form, any_text, atomic_text, proper_text, text_of};
use crate::builtins::lists::reserve_list;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Cell, Heap, Tag};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("atom_concat", 3, |m, args| concat_atomics(m, args, Form::Atom), "Two atoms and their concatenation; enumerates the ways to split it."),
    ("string_concat", 3, |m, args| concat_atomics(m, args, Form::String), "Two strings and their concatenation; enumerates the ways to split it."),
    ("text_concat", 3, text_concat, "As atom_concat/3 for any text; the results have the form of the inputs."),
    ("atomic_concat", 3, |m, args| join(m, &args[..2], "", Form::Atom, args[2]), "The atom that joins two atomic terms."),
    ("atomic_list_concat", 2, |m, args| join_list(m, args, Form::Atom), "The atom that joins a list of atomic terms."),
    ("atomic_list_concat", 3, atomic_list_concat, "Joins atomic terms with a separator, or splits an atom at it."),
    ("atomics_to_string", 2, |m, args| join_list(m, args, Form::String), "The string that joins a list of atomic terms."),
    ("atomics_to_string", 3, |m, args| join_list(m, args, Form::String), "The string that joins a list of atomic terms with a separator."),
    ("split_string", 4, split_string, "Splits text at any of the separators, and strips the padding characters from each part."),
];

fn concat_atomics(m: &mut Machine, args: &[Cell], form: Form) -> Outcome {
    let unfit = |arg: &&Cell| arg.is_compound() || **arg == Cell::NIL;
    match args.iter().find(unfit) {
        Some(&Cell::NIL) => Err(Error::type_error(atom!("atom"), Cell::NIL)),
        Some(&other) => Err(Error::type_error(atom!("atomic"), other)),
        None => concat(m, args, form),
    }
}

fn text_concat(m: &mut Machine, args: &[Cell]) -> Outcome {
    let form_of = |&arg: &Cell| match m.heap.uncons(arg) {
        Some((first, _)) if first.tag() == Tag::Atom => Some(Form::Chars),
        Some(_) => Some(Form::Codes),
        None => m.heap.as_string(arg).map(|_| Form::String),
    };
    let form = args.iter().find_map(form_of).unwrap_or(Form::Atom);
    concat(m, args, form)
}

fn concat(m: &mut Machine, args: &[Cell], form: Form) -> Outcome {
    let text = |at: usize| any_text(&m.heap, args[at], atom!("text"));
    let (target, result) = match (args[0].is_var(), args[1].is_var()) {
        (false, false) => {
            let (left, right) = (text(0)?, text(1)?);
            m.reserve(2 * (left.len() + right.len()))?;
            (args[2], Some([&*left, &*right].concat()))
        }
        (false, true) => (args[1], text(2)?.strip_prefix(&*text(0)?).map(String::from)),
        (true, false) => (args[0], text(2)?.strip_suffix(&*text(1)?).map(String::from)),
        (true, true) => {
            let whole = text(2)?.into_owned();
            return split_from(m, args, form, whole, 0);
        }
    };
    result.map_or(Ok(false), |result| form.answer(m, target, &result))
}

/// The ways to cut `whole` in two, from the byte offset `at` on.
fn split_from(m: &mut Machine, args: &[Cell], form: Form, whole: String, at: usize) -> Outcome {
    let (left, right) = whole.split_at(at);
    let next = right.chars().next();
    let (left, right) = (
        form.build(m, left, Cell::NIL)?,
        form.build(m, right, Cell::NIL)?,
    );
    if let Some(letter) = next {
        let at = at + letter.len_utf8();
        m.retry_with(args, move |m, args| split_from(m, args, form, whole, at));
    }
    Ok(m.unify(args[0], left) && m.unify(args[1], right))
}

fn join(m: &mut Machine, items: &[Cell], separator: &str, form: Form, target: Cell) -> Outcome {
    let mut joined = String::with_capacity(32);
    for (at, &item) in items.iter().enumerate() {
        if at > 0 {
            joined.push_str(separator);
        }
        joined.push_str(&atomic_text(&m.heap, item, atom!("text"))?);
        m.reserve(2 * joined.len())?;
    }
    form.unify(m, target, &joined)
}

/// For the arguments `List, Result` or `List, Separator, Result`.
fn join_list(m: &mut Machine, args: &[Cell], form: Form) -> Outcome {
    let separator = match *args {
        [_, separator, _] => atomic_text(&m.heap, separator, atom!("text"))?.into_owned(),
        _ => String::new(),
    };
    let items = m.heap.expect_list(args[0])?;
    join(m, &items, &separator, form, args[args.len() - 1])
}

fn atomic_list_concat(m: &mut Machine, args: &[Cell]) -> Outcome {
    let is_open = |heap: &Heap| {
        let (items, tail) = heap.list_prefix(args[0]);
        tail.is_var() || items.iter().any(|item| item.is_var())
    };
    if args[2].is_var() || !is_open(&m.heap) {
        return join_list(m, args, Form::Atom);
    }
    let separator = atomic_text(&m.heap, args[1], atom!("text"))?.into_owned();
    if separator.is_empty() {
        return Err(Error::domain(atom!("non_empty_atom"), args[1]));
    }
    let whole = atomic_text(&m.heap, args[2], atom!("atomic"))?.into_owned();
    unify_parts(m, args[0], whole.split(&separator), Form::Atom)
}

fn unify_parts<'t>(
    m: &mut Machine,
    target: Cell,
    parts: impl Iterator<Item = &'t str>,
    form: Form,
) -> Outcome {
    let mut built = Vec::new();
    for part in parts {
        built.push(form.build(m, part, Cell::NIL)?);
        if built.len() % (1 << 16) == 0 {
            reserve_list(m, 2 * built.len())?;
            m.poll()?;
        }
    }
    let list = m.heap.list(&built);
    Ok(m.unify(target, list))
}

fn split_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let whole = proper_text(&m.heap, args[0])?.into_owned();
    let letters = |cell| Result::Ok(text_of(&m.heap, cell)?.chars().collect::<Vec<char>>());
    let (separators, padding) = (letters(args[1])?, letters(args[2])?);
    let mut rest = Some(whole.trim_matches(&*padding));
    let fields = std::iter::from_fn(|| {
        let text = rest?;
        let Some((field, after)) = text.split_once(&*separators) else {
            rest = None;
            return Some(text.trim_matches(&*padding));
        };
        // A separator that is padding too counts as padding where it follows some.
        let separator = &text[field.len()..text.len() - after.len()];
        let is_padding = |c: char| padding.contains(&c);
        let padded = separator.starts_with(is_padding)
            || after.starts_with(|c| is_padding(c) && !separators.contains(&c));
        rest = Some(if padded {
            after.trim_start_matches(is_padding)
        } else {
            after
        });
        Some(field.trim_matches(is_padding))
    });
    unify_parts(m, args[3], fields, Form::String)
}
