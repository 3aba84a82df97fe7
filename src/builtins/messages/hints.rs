//! What is added to an uncaught error to help mend it: advice, and the calls that led there.

use super::{place_text, quoted};
use crate::builtins::load::library;
use crate::builtins::unsupported;
use crate::engine::{Caller, Machine, ModuleClass};
use crate::term::{Cell, Functor};

const SUGGESTIONS: usize = 4;
const CALLERS_SHOWN: usize = 5;

/// The lines to print after the words for `ball`, which a goal has just raised.
pub(super) fn lines(m: &mut Machine, ball: Cell) -> Vec<String> {
    let backtrace = m.take_backtrace();
    let mut lines = Vec::from_iter(backtrace.advice.map(|advice| format!("  {advice}")));
    let mut callers = backtrace.callers;
    callers.dedup_by_key(|caller| (caller.pred, caller.source));
    callers.truncate(CALLERS_SHOWN);
    if let Some(functor) = missing_procedure(m, ball) {
        lines.extend(unknown_procedure(m, functor));
        // A last call has given its caller's frame away, so the clauses must tell.
        let mentions = clauses_mentioning(m, functor);
        let is_shown = |a: &Caller| {
            callers
                .iter()
                .any(|b| (a.pred, a.source) == (b.pred, b.source))
        };
        if !mentions.iter().any(is_shown) {
            lines.extend(
                mentions
                    .iter()
                    .map(|caller| caller_line(m, "called by", caller)),
            );
        }
    }
    lines.extend(callers.iter().map(|caller| caller_line(m, "in", caller)));
    lines
}

fn caller_line(m: &mut Machine, lead: &str, caller: &Caller) -> String {
    let indicator = m.indicator_of(caller.pred);
    let place = caller.source.map(|at| format!(" at {}", place_text(m, at)));
    format!(
        "  {lead} {}{}",
        quoted(m, indicator),
        place.unwrap_or_default()
    )
}

fn missing_procedure(m: &Machine, ball: Cell) -> Option<Functor> {
    let [formal, _] = m.heap.unpack(ball, atom!("error"))?;
    let [kind, culprit] = m.heap.unpack(formal, atom!("existence_error"))?;
    let (_, functor) = m.heap.expect_indicator(culprit, atom!("user")).ok()?;
    (kind == atom!("procedure").into()).then_some(functor)
}

/// The first few rules of the program that have a term with this functor.
fn clauses_mentioning(m: &Machine, functor: Functor) -> Vec<Caller> {
    let wanted = match functor.arity() {
        0 => functor.name().into(),
        _ => functor.header(),
    };
    let programs =
        m.db.entries()
            .filter(|(_, pred)| m.db.class(pred.module) == ModuleClass::User);
    let clauses = programs.flat_map(|(_, pred)| pred.clauses.iter());
    let rules = clauses.filter(|c| {
        c.rule
            .as_ref()
            .is_some_and(|rule| rule.term.cells().contains(&wanted))
    });
    let callers = rules.map(|clause| Caller {
        pred: clause.pred,
        source: clause.source,
    });
    callers.take(SUGGESTIONS).collect()
}

fn unknown_procedure(m: &mut Machine, functor: Functor) -> Option<String> {
    let name = m.heap.atoms.name(functor.name());
    if let Some(reason) = unsupported::predicate(name) {
        return Some(format!("  {reason}."));
    }
    if let (atom!(":-"), 2) = functor.parts() {
        return Some(
            "  Clauses go in a file, or after `[user].`; the prompt takes queries.".into(),
        );
    }
    let names = nearest(m, functor);
    (!names.is_empty()).then(|| format!("  Did you mean {}?", names.join(" or ")))
}

/// The predicates that differ least from `functor`: by arity, by module or by a slip in the name.
fn nearest(m: &Machine, functor: Functor) -> Vec<String> {
    let atoms = &m.heap.atoms;
    let mut known: Vec<(&str, usize, &str)> = Vec::new();
    for (_, pred) in m.db.entries().filter(|(_, pred)| pred.is_defined_here()) {
        let is_programs = m.db.class(pred.module) == ModuleClass::User;
        if is_programs || pred.module == atom!("system") {
            let is_hidden = m.db.visible(atom!("user"), pred.functor).is_none();
            let module = if is_hidden {
                atoms.name(pred.module)
            } else {
                ""
            };
            known.push((
                atoms.name(pred.functor.name()),
                pred.functor.arity(),
                module,
            ));
        }
    }
    known.extend(library::index().map(|(name, arity, _)| (name, arity, "")));
    let wanted: Vec<char> = atoms.name(functor.name()).chars().collect();
    let tolerance = (wanted.len() / 3).min(2);
    let mut ranked = Vec::new();
    for (name, arity, module) in known {
        let spelt: Vec<char> = name.chars().collect();
        if name.starts_with('$')
            || spelt.len().abs_diff(wanted.len()) > tolerance
            || wanted.len() > 200
        {
            continue;
        }
        let slips = edit_distance(&wanted, &spelt);
        let colon = if module.is_empty() { "" } else { ":" };
        if slips <= tolerance {
            let distance = (slips, arity != functor.arity());
            ranked.push((distance, format!("{module}{colon}{name}/{arity}")));
        }
    }
    ranked.sort();
    ranked.dedup();
    let best = ranked.first().map(|first| first.0);
    let nearest = ranked.into_iter().take_while(|found| Some(found.0) == best);
    nearest.map(|found| found.1).take(SUGGESTIONS).collect()
}

/// Insertions, deletions, replacements and swaps of neighbours (Damerau, 1964).
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=b.len()).collect()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let replaced = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let mut least = replaced.min(rows[i - 1][j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]) {
                least = least.min(rows[i - 2][j - 2] + 1);
            }
            row.push(least);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}
