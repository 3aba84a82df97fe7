//! Grammar rules: their translation to clauses, and `phrase/2,3`.

use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Atom, Cell, Heap, Term};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("phrase", 2, phrase, "A grammar body describes the whole list."),
    ("phrase", 3, phrase, "A grammar body describes the list up to a rest."),
    ("call_dcg", 3, |m, args| run(m, args[0], args[1], args[2]), "As phrase/3, for states that need not be lists."),
    ("dcg_translate_rule", 2, dcg_translate_rule, "The clause that a grammar rule stands for."),
];

fn phrase(m: &mut Machine, args: &[Cell]) -> Outcome {
    let is_list = |list: Cell| list.is_var() || list == Cell::NIL || m.heap.uncons(list).is_some();
    match args[1..].iter().find(|&&list| !is_list(list)) {
        Some(&culprit) => Err(Error::type_error(atom!("list"), culprit)),
        None => run(
            m,
            args[0],
            args[1],
            args.get(2).copied().unwrap_or(Cell::NIL),
        ),
    }
}

fn run(m: &mut Machine, body: Cell, start: Cell, end: Cell) -> Outcome {
    let (module, body) = m.heap.strip_module(body, m.context_module());
    if body.is_var() {
        return Err(Error::instantiation());
    }
    let goal = translate_body(m, body, start, end)?;
    let goal = m.heap.qualified(module, goal);
    m.schedule(goal);
    Ok(true)
}

fn dcg_translate_rule(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some([head, body]) = m.heap.unpack(args[0], atom!("-->")) else {
        return Ok(false);
    };
    let start = m.heap.var();
    let clause = translate_rule(m, head, body, [start; 2])?;
    Ok(m.unify(args[1], clause))
}

/// Any term as a clause. The terminals that a rule starts with go into its head, where the index
/// can see them.
pub(super) fn translate_for_loading(m: &mut Machine, term: Cell) -> Result<Cell> {
    let Some([head, body]) = m.heap.unpack(term, atom!("-->")) else {
        return Ok(term);
    };
    let [first, rest] = m.heap.unpack(body, atom!(",")).unwrap_or([body, Cell::NIL]);
    let start = m.heap.var();
    let Some(items) = terminals(&m.heap, first) else {
        return translate_rule(m, head, body, [start; 2]);
    };
    let whole = m.heap.list_with_tail(items, start);
    if rest == Cell::NIL && m.heap.unpack::<2>(head, atom!(",")).is_none() {
        return non_terminal(&mut m.heap, head, whole, start);
    }
    translate_rule(m, head, rest, [whole, start])
}

/// The head gets the list `whole`, and the body the list `start`.
fn translate_rule(
    m: &mut Machine,
    head: Cell,
    body: Cell,
    [whole, start]: [Cell; 2],
) -> Result<Cell> {
    let end = m.heap.var();
    let (head, body) = match m.heap.unpack(head, atom!(",")) {
        Some([head, pushback]) => {
            let middle = m.heap.var();
            let goals = [
                translate_body(m, body, start, middle)?,
                translate_body(m, pushback, end, middle)?,
            ];
            (head, m.heap.compound(atom!(","), &goals))
        }
        None => (head, translate_body(m, body, start, end)?),
    };
    let head = non_terminal(&mut m.heap, head, whole, end)?;
    Ok(m.heap.compound(atom!(":-"), &[head, body]))
}

/// The elements of a proper list, or the codes of a string.
fn terminals(heap: &Heap, term: Cell) -> Option<Vec<Cell>> {
    match heap.as_string(term) {
        Some(text) => Some(text.chars().map(|c| Cell::count(c as usize)).collect()),
        None => heap.list_items(term),
    }
}

fn non_terminal(heap: &mut Heap, term: Cell, start: Cell, end: Cell) -> Result<Cell> {
    let (module, bare) = heap.strip_module(term, atom!("[]"));
    let call = heap.expect_callable(bare)?;
    let arguments: smallvec::SmallVec<[Cell; 8]> = heap.args(call).chain([start, end]).collect();
    let goal = heap.compound(call.name(), &arguments);
    Ok(match module {
        atom!("[]") => goal,
        _ => heap.qualified(module, goal),
    })
}

/// A part of a body that is still to translate, and the heap cell that will hold the result.
struct Hole {
    at: usize,
    body: Cell,
    start: Cell,
    end: Cell,
}

fn translate_body(m: &mut Machine, body: Cell, start: Cell, end: Cell) -> Result<Cell> {
    let mut holes = Vec::new();
    let goal = translate_step(&mut m.heap, body, [start, end], &mut holes)?;
    let mut steps = 0;
    while let Some(hole) = holes.pop() {
        let part = translate_step(&mut m.heap, hole.body, [hole.start, hole.end], &mut holes)?;
        m.heap.set(hole.at, part);
        steps += 1;
        if steps == 1 << 16 {
            m.check_storable(body)?;
        }
    }
    Ok(goal)
}

/// Translates the outermost construct, and leaves holes for the bodies in it.
fn translate_step(
    heap: &mut Heap,
    body: Cell,
    [start, end]: [Cell; 2],
    holes: &mut Vec<Hole>,
) -> Result<Cell> {
    let mut with_holes = |heap: &mut Heap, name: Atom, parts: &[(Cell, Cell, Cell)]| {
        let term = heap.compound(name, &[Cell::NIL; 2][..parts.len()]);
        for (at, &(body, start, end)) in (heap.compound_at(term).first..).zip(parts) {
            holes.push(Hole {
                at,
                body,
                start,
                end,
            });
        }
        term
    };
    let consuming_nothing = |heap: &mut Heap, goal: Cell| {
        let same = heap.compound(atom!("="), &[end, start]);
        heap.compound(atom!(","), &[goal, same])
    };
    if let Some(items) = terminals(heap, body) {
        let list = heap.list_with_tail(items, end);
        return Ok(heap.compound(atom!("="), &[start, list]));
    }
    if let Term::Var(_) = heap.view(body) {
        return Ok(heap.compound(atom!("phrase"), &[body, start, end]));
    }
    let call = heap.expect_callable(body)?;
    let [first, second] = [0, 1].map(|at| {
        if at < call.arity() {
            heap.arg(call, at)
        } else {
            Cell::NIL
        }
    });
    Ok(match call.functor.parts() {
        (name @ (atom!(",") | atom!("->") | atom!("*->")), 2) => {
            let middle = heap.var();
            with_holes(heap, name, &[(first, start, middle), (second, middle, end)])
        }
        (atom!(";") | atom!("|"), 2) => with_holes(
            heap,
            atom!(";"),
            &[(first, start, end), (second, start, end)],
        ),
        (atom!("\\+"), 1) => {
            let ignored = heap.var();
            let negation = with_holes(heap, atom!("\\+"), &[(first, start, ignored)]);
            consuming_nothing(heap, negation)
        }
        (atom!(":"), 2) => {
            let goal = heap.compound(atom!(":"), &[first, Cell::NIL]);
            let at = heap.compound_at(goal).first + 1;
            holes.push(Hole {
                at,
                body: second,
                start,
                end,
            });
            goal
        }
        (atom!("!"), 0) => consuming_nothing(heap, body),
        (atom!("{}"), 0) => heap.compound(atom!("="), &[start, end]),
        (atom!("{}"), 1) => consuming_nothing(heap, first),
        (atom!("[|]"), 2) if heap.skip_list(body).1.is_var() => {
            let append = heap.compound(atom!("append"), &[body, end, start]);
            heap.qualified(atom!("lists"), append)
        }
        (atom!("[|]"), 2) => return Err(Error::type_error(atom!("list_or_partial_list"), body)),
        _ => non_terminal(heap, body, start, end)?,
    })
}
