//! Control, unification and the primitives under `lib/system/control.pl`.

use std::time::{Duration, Instant};

use num_traits::ToPrimitive;

use crate::engine::{Alarm, Builtin, Error, Machine, Outcome};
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
    ("$alarm_level", 1, |m, args| Ok(m.unify(args[0], Cell::count(m.alarm_level()))), ""),
    ("$set_time_limit", 2, set_time_limit, ""),
    ("$set_inference_limit", 2, set_inference_limit, ""),
    ("$end_alarms", 1, end_alarms, ""),
    ("$alarm_fired", 1, alarm_fired, ""),
    ("$hold_alarms", 1, hold_alarms, ""),
    ("$release_alarms", 1, release_alarms, ""),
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

fn set_time_limit(m: &mut Machine, args: &[Cell]) -> Outcome {
    let seconds = match m.heap.expect_number(args[1])? {
        Number::Int(seconds) => seconds as f64,
        Number::Big(seconds) => seconds.to_f64().unwrap_or(f64::INFINITY),
        Number::Float(seconds) => seconds,
    };
    if seconds <= 0.0 {
        return Err(Error::thrown(atom!("time_limit_exceeded").into()));
    }
    let duration = Duration::try_from_secs_f64(seconds).ok();
    let deadline = duration.and_then(|duration| Instant::now().checked_add(duration));
    m.set_alarm(
        m.heap.expect_count(args[0])?,
        deadline.map_or(Alarm::Never, Alarm::At),
    );
    Ok(true)
}

fn set_inference_limit(m: &mut Machine, args: &[Cell]) -> Outcome {
    // The calls that `call_with_inference_limit/3` itself makes meanwhile.
    const OVERHEAD: u64 = 5;
    let count = (m.inferences() + OVERHEAD).saturating_add(m.heap.expect_count(args[1])? as u64);
    m.set_alarm(m.heap.expect_count(args[0])?, Alarm::After(count));
    Ok(true)
}

fn end_alarms(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.end_alarms(m.heap.expect_count(args[0])?);
    Ok(true)
}

fn alarm_fired(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(m.take_fired(m.heap.expect_count(args[0])?))
}

fn hold_alarms(m: &mut Machine, args: &[Cell]) -> Outcome {
    let before = m.hold_alarms();
    Ok(m.unify(args[0], Cell::count(before)))
}

fn release_alarms(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.release_alarms(m.heap.expect_count(args[0])?);
    Ok(true)
}
