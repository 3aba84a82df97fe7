//! The constraints on tasks and rectangles: `serialized`, `cumulative` and `disjoint2`.

use super::{integers, name_of};
use crate::clpfd::session::{Posted, Refusal, Session, post, require};
use crate::clpfd::terms;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::fd::propagators::{Rectangle, Task};
use crate::fd::{Int, Shape};
use crate::term::{Cell, Heap};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("cumulative", 1, |m, args| cumulative(m, &[args[0], Cell::NIL]), "The task(Start, Duration, End, Demand, Id) terms never demand more than 1 together."),
    ("cumulative", 2, cumulative, "The task(Start, Duration, End, Demand, Id) terms never demand more than limit(L) together."),
    ("disjoint2", 1, disjoint2, "The rectangles, terms F(X, Width, Y, Height), do not overlap."),
    ("serialized", 2, serialized, "Tasks with these starts and durations do not overlap."),
];

fn serialized(m: &mut Machine, args: &[Cell]) -> Outcome {
    terms::check_list_of(&mut m.heap, args[1], &[atom!("integer")])?;
    let durations = integers(&m.heap, args[1])?;
    // The starts may be left open, or partly so: the durations say how many they are.
    let starts: Vec<Cell> = durations.iter().map(|_| m.heap.var()).collect();
    let starts = m.heap.list(&starts);
    m.heap.expect_partial_list(args[0])?;
    if !m.unify(starts, args[0]) {
        return Ok(false);
    }
    post(m, |s| {
        let starts = s.vars(starts)?;
        require(durations.iter().all(|duration| duration.signum() >= 0))?;
        s.store.post_serialized(starts, durations);
        Ok(())
    })
}

fn limit_of(heap: &Heap, options: Cell) -> Result<Int> {
    let unknown = || Error::domain(atom!("cumulative_options_empty_or_limit"), options);
    match heap.expect_list(options)?[..] {
        [] => Ok(Int::ONE),
        [option] if option.is_var() => Err(Error::instantiation()),
        [option] => {
            let [limit] = heap.unpack(option, atom!("limit")).ok_or_else(unknown)?;
            terms::integer(heap, limit)
        }
        _ => Err(unknown()),
    }
}

/// The fields of a term that stands for a task or a rectangle; failure if it has another form.
fn fields<const N: usize>(term: Cell, fields: Option<[Cell; N]>) -> Posted<[Cell; N]> {
    match fields {
        None if term.is_var() => Err(Error::instantiation().into()),
        _ => fields.ok_or(Refusal::Failed),
    }
}

fn cumulative(m: &mut Machine, args: &[Cell]) -> Outcome {
    let terms = m.heap.expect_list(args[0])?;
    let limit = limit_of(&m.heap, args[1])?;
    post(m, |s| {
        let (mut tasks, mut names) = (Vec::new(), Vec::new());
        for (at, term) in terms.into_iter().enumerate() {
            let [start, duration, end, demand, id] =
                fields(term, s.m.heap.unpack(term, atom!("task")))?;
            let task = Task {
                start: s.var(start)?,
                duration: s.var(duration)?,
                end: Some(s.var(end)?),
                demand: s.var(demand)?,
            };
            s.store.post_task(task)?;
            tasks.push(task);
            names.push(name_of(&s.m.heap, id).unwrap_or(Shape::Blank(at)));
        }
        require(s.propagate()?)?;
        let mut times = tasks
            .iter()
            .flat_map(|task| task.end.into_iter().chain([task.start]));
        if !times.all(|time| s.store.is_bounded(time)) {
            let advice = "the start and end of each task need finite domains: use in/2";
            return Err(Error::instantiation().because(advice).into());
        }
        for task in &tasks {
            s.store
                .weigh_task(task.start, task.end.unwrap_or(task.start));
        }
        Ok(s.store.post_cumulative(tasks, names, limit)?)
    })
}

fn rectangle(s: &mut Session, term: Cell) -> Posted<Rectangle> {
    let heap = &s.m.heap;
    let name = heap.as_compound(term).map(|compound| compound.name());
    let [x, width, y, height] = fields(term, name.and_then(|name| heap.unpack(term, name)))?;
    Ok(Rectangle {
        name: name.map_or("", |name| heap.atoms.name(name)).into(),
        fields: [s.var(x)?, s.var(width)?, s.var(y)?, s.var(height)?],
    })
}

fn disjoint2(m: &mut Machine, args: &[Cell]) -> Outcome {
    let terms = m.heap.expect_list(args[0])?;
    post(m, |s| {
        let rectangles = terms
            .into_iter()
            .map(|term| rectangle(s, term))
            .collect::<Posted<_>>()?;
        Ok(s.store.post_disjoint(rectangles)?)
    })
}
