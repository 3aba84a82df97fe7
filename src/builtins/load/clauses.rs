//! Storing a clause that was read from a file, and the warnings about where it stands.

use super::{Loader, load};
use crate::builtins::messages::{self, Kind};
use crate::engine::{End, Machine, ModuleClass, PredId, Result};
use crate::term::{Atom, Cell, Functor};

pub(super) fn store(m: &mut Machine, module: Atom, clause: Cell) -> Result<()> {
    let (owner, functor) = m.clause_owner(module, clause)?;
    let (place, previous) = (load(m).place, load(m).previous);
    let (pred, warning) = match previous {
        Some((o, f, pred)) if (o, f) == (owner, functor) && m.db[pred].is_defined_here() => {
            (pred, None)
        }
        _ => begin_run(m, owner, functor)?,
    };
    m.add_clause(pred, (module, clause), End::Back, Some(place))?;
    warning.map_or(Ok(()), |text| {
        messages::report_text(m, Kind::Warning, Some(place), &text)
    })
}

/// The predicate for a run of clauses, made ready to take them, and any warning that is due.
fn begin_run(m: &mut Machine, owner: Atom, functor: Functor) -> Result<(PredId, Option<String>)> {
    let entry = m.db.entry(owner, functor);
    let exporter = m.db.source_of(entry);
    let pred = match m.db[exporter].multifile {
        true => exporter,
        false => m.define(owner, functor)?,
    };
    let (place, source) = (load(m).place, load(m).source);
    let previous = load(m).previous.replace((owner, functor, pred));
    let loader = m.states.get::<Loader>();
    let is_first = loader.record(source).predicates.insert(pred);
    let origin = *loader.origins.entry(pred).or_insert(place);
    let is_lenient = loader.style.allows_discontiguous || m.db[pred].discontiguous;
    if m.db[pred].multifile || load(m).class != ModuleClass::User {
        return Ok((pred, None));
    }
    let name = |m: &mut Machine, pred| {
        let indicator = m.indicator_of(pred);
        messages::quoted(m, indicator)
    };
    let from = m.db[exporter].module;
    let warning = if exporter != pred && m.db.class(from) == ModuleClass::User {
        let from = m.heap.atoms.shared_name(from);
        Some(format!(
            "Local definition of {} overrides weak import from {from}",
            name(m, pred)
        ))
    } else if is_first && origin != place && !m.db[pred].dynamic {
        m.erase_where(pred, |_| true);
        m.state::<Loader>().origins.insert(pred, place);
        let (name, origin) = (name(m, pred), messages::place_text(m, origin));
        Some(format!(
            "Redefine static procedure {name}\nPreviously defined at {origin}"
        ))
    } else if let Some((_, _, other)) = previous
        && !(is_first || is_lenient || other == pred)
    {
        let (name, other) = (name(m, pred), name(m, other));
        let origin = messages::place_text(m, origin);
        Some(format!(
            "Clauses of {name} are not together in the source-file\n\
             Earlier definition at {origin}\n\
             Current predicate: {other}\n\
             Use :- discontiguous {name}. to suppress this message"
        ))
    } else {
        None
    };
    Ok((pred, warning))
}
