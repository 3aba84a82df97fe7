//! Control, unification and the primitives under `lib/system/control.pl`.

use std::time::{Duration, Instant};

use num_traits::ToPrimitive;

use crate::engine::{Builtin, Error, Machine, Outcome};
use crate::term::{Cell, Number};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("true", 0, |_, _| Ok(true), "Succeeds."),
    ("otherwise", 0, |_, _| Ok(true), "Succeeds."),
    ("!", 0, |_, _| Ok(true), "Commits to the choices made since the clause was entered."),
    ("fail", 0, |_, _| Ok(false), "Fails."),
    ("false", 0, |_, _| Ok(false), "Fails."),
    ("repeat", 0, repeat, "Succeeds again on each backtrack."),
    ("throw", 1, throw, "Raises an exception."),
    ("abort", 0, |_, _| Err(Error::abort()), "Ends the query, past every catch/3."),
    ("=", 2, |m, args| Ok(m.unify(args[0], args[1])), "Unifies two terms."),
    ("garbage_collect", 0, garbage_collect, "Collects garbage now."),
    ("$cut", 1, cut, ""),
    ("$choices", 1, |m, args| Ok(m.unify(args[0], Cell::count(m.choice_count()))), ""),
    ("$catch", 3, catch, ""),
    ("$cleanup", 3, cleanup, ""),
    ("$leave", 1, leave, ""),
    ("$start_time_limit", 2, start_time_limit, ""),
    ("$end_time_limit", 1, end_time_limit, ""),
    ("$start_inference_limit", 2, start_inference_limit, ""),
    ("$end_inference_limit", 1, end_inference_limit, ""),
    ("$inference_limit_ran_out", 0, |m, _| Ok(m.inference_limit_ran_out()), ""),
];

fn repeat(m: &mut Machine, _: &[Cell]) -> Outcome {
    m.retry(repeat, &[]);
    Ok(true)
}

fn throw(_: &mut Machine, args: &[Cell]) -> Outcome {
    match args[0].is_var() {
        true => Err(Error::instantiation()),
        false => Err(Error::thrown(args[0])),
    }
}

fn garbage_collect(m: &mut Machine, _: &[Cell]) -> Outcome {
    m.collect_soon();
    m.schedule(Cell::boolean(true));
    Ok(true)
}

fn cut(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.cut_to(m.heap.expect_count(args[0])?);
    Ok(true)
}

/// `'$catch'(Catcher, Caught, Choice)` returns a second time, with `Caught` bound, if it catches.
fn catch(m: &mut Machine, args: &[Cell]) -> Outcome {
    let placed = m.unify(args[2], Cell::count(m.choice_count()));
    m.push_catch(args[0], args[1]);
    Ok(placed)
}

fn cleanup(m: &mut Machine, args: &[Cell]) -> Outcome {
    let placed = m.unify(args[2], Cell::count(m.choice_count()));
    m.push_cleanup(args[0], args[1]);
    Ok(placed)
}

fn leave(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.leave_guarded(m.heap.expect_count(args[0])?);
    Ok(true)
}

fn start_time_limit(m: &mut Machine, args: &[Cell]) -> Outcome {
    let seconds = match m.heap.expect_number(args[0])? {
        Number::Int(seconds) => seconds as f64,
        Number::Big(seconds) => seconds.to_f64().unwrap_or(f64::INFINITY),
        Number::Float(seconds) => seconds,
    };
    if seconds <= 0.0 {
        return Err(Error::thrown(atom!("time_limit_exceeded").into()));
    }
    let duration = Duration::try_from_secs_f64(seconds).ok();
    let limit = m.start_time_limit(duration.and_then(|d| Instant::now().checked_add(d)));
    Ok(m.unify(args[1], Cell::count(limit)))
}

fn end_time_limit(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.end_time_limit(m.heap.expect_count(args[0])?);
    Ok(true)
}

fn start_inference_limit(m: &mut Machine, args: &[Cell]) -> Outcome {
    let limit = m.start_inference_limit(m.heap.expect_count(args[0])? as u64);
    Ok(m.unify(args[1], Cell::count(limit)))
}

fn end_inference_limit(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.end_inference_limit(m.heap.expect_count(args[0])?);
    Ok(true)
}
