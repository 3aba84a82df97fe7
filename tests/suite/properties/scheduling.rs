//! Recipes for the constraints on tasks and rectangles.

use super::draw::{Arg, Constraint, Draw, Value, list};

/// A length in this model's steps, within `low..=high`, that is seldom a variable.
fn length(draw: &mut Draw, low: Value, high: Value) -> Arg {
    match draw.chance(0.2) {
        true => draw.among((low - 1..=high).map(|steps| steps * draw.stride).collect()),
        false => Arg::Int(draw.int(low..=high) * draw.stride),
    }
}

/// A start within a few steps of `around`.
fn start_near(draw: &mut Draw, around: Value) -> Arg {
    let (before, after) = (draw.int(0..=3), draw.int(0..=3));
    draw.arg(around - before..=around + after)
}

fn for_all_pairs<T>(items: &[T], holds: impl Fn(&T, &T) -> bool) -> bool {
    (0..items.len()).all(|at| items[..at].iter().all(|other| holds(&items[at], other)))
}

pub fn serialized(draw: &mut Draw) -> Constraint {
    let (count, mut time) = (draw.pick(&[0, 1, 2, 3, 4, 4, 5, 5, 6, 20]), 0);
    let mut tasks = draw.many(count, |draw| {
        let steps = draw.int(0..=3);
        let start = if draw.domains.len() < 4 {
            start_near(draw, time)
        } else {
            draw.arg(time..=time)
        };
        time += steps + draw.int(0..=1);
        (start, steps * draw.stride)
    });
    draw.shuffle(&mut tasks);
    let goal = format!(
        "serialized({}, {})",
        list(tasks.iter().map(|task| task.0)),
        list(tasks.iter().map(|task| task.1))
    );
    Constraint::new(goal, move |values| {
        for_all_pairs(&tasks, |&(a, a_length), &(b, b_length)| {
            a.of(values) + a_length <= b.of(values) || b.of(values) + b_length <= a.of(values)
        })
    })
}

pub fn cumulative(draw: &mut Draw) -> Constraint {
    let (count, unit) = (draw.size(1..=6), draw.pick(&[1, 1, 1, 1 << 40, 1 << 62]));
    let limit = draw.int(1..=4);
    let tasks = draw.many(count, |draw| {
        let around = draw.int(0..=count as Value + 2);
        let (start, duration) = (start_near(draw, around), length(draw, 1, 3));
        let demand = match draw.chance(0.15) {
            true => draw.among((-1..=limit + 1).map(|demand| demand * unit).collect()),
            false => Arg::Int(draw.int(1..=limit) * unit),
        };
        let end = draw.chance(0.1).then(|| draw.arg(around..=around + 5));
        (start, duration, end, demand)
    });
    let text = |(start, duration, end, demand): &(Arg, Arg, Option<Arg>, Arg)| {
        format!(
            "task({start}, {duration}, {}, {demand}, _)",
            end.map_or("_".into(), |end| end.to_string())
        )
    };
    let goal = format!(
        "cumulative({}, [limit({})])",
        list(tasks.iter().map(text)),
        limit * unit
    );
    let constraint = Constraint::new(goal, move |values| {
        let load = |time: Value| {
            let running = tasks.iter().filter(|(start, duration, ..)| {
                (0..duration.of(values)).contains(&(time - start.of(values)))
            });
            running.map(|task| task.3.of(values)).sum::<Value>()
        };
        tasks.iter().all(|(start, duration, end, demand)| {
            let (start, duration) = (start.of(values), duration.of(values));
            duration > 0
                && demand.of(values) >= 0
                && end.is_none_or(|end| end.of(values) == start + duration)
                && load(start) <= limit * unit
        })
    });
    Constraint {
        needs_domains: true,
        ..constraint
    }
}

pub fn disjoint2(draw: &mut Draw) -> Constraint {
    let (count, least) = (draw.size(1..=4), draw.pick(&[1, 1, 1, 0]));
    let rectangles = draw.many(count, |draw| {
        [(); 2].map(|()| (draw.arg(0..=3), length(draw, least, 2)))
    });
    let text =
        |[(x, width), (y, height)]: &[(Arg, Arg); 2]| format!("box({x}, {width}, {y}, {height})");
    Constraint::new(
        format!("disjoint2({})", list(rectangles.iter().map(text))),
        move |values| {
            let span = |(start, length): (Arg, Arg)| {
                start.of(values)..start.of(values) + length.of(values)
            };
            // Where one starts within the other along an axis, they are apart along the other axis.
            for_all_pairs(&rectangles, |a, b| {
                [(0, 1), (1, 0)].into_iter().all(|(along, across)| {
                    let (p, q, r, s) = (
                        span(a[along]),
                        span(b[along]),
                        span(a[across]),
                        span(b[across]),
                    );
                    !(p.contains(&q.start) || q.contains(&p.start))
                        || r.end <= s.start
                        || s.end <= r.start
                })
            })
        },
    )
}
