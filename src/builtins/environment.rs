//! Clocks, statistics and environment variables.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::arithmetic::{expect_real, unify_number};
use super::io::flush_all;
use super::text::text_of;
use crate::engine::arith::{cpu_time, wall_time};
use crate::engine::{Builtin, Error, Machine, Outcome, Result, State};
use crate::term::{Atom, Cell, Number};

#[rustfmt::skip]
const BUILTINS: &[Builtin] = &[
    ("statistics", 2, statistics, "A measure such as `cputime`, `runtime`, `walltime`, `inferences` or `stack`."),
    ("get_time", 1, |m, args| unify_number(m, args[0], &Number::Float(wall_time().as_secs_f64())), "The seconds since 1970, as a float."),
    ("sleep", 1, sleep, "Waits for some seconds."),
    ("getenv", 2, getenv, "The value of an environment variable, as an atom."),
    ("setenv", 2, setenv, "Sets an environment variable, as getenv/2 sees it."),
    ("unsetenv", 1, setenv, "Removes an environment variable, as getenv/2 sees it."),
    ("$local_zone", 4, local_zone, ""),
];

/// How often a sleep looks for an interrupt.
const NAP: Duration = Duration::from_millis(10);

struct Environment {
    started: Duration,
    /// The last reading of each clock that also reports the time since.
    readings: FxHashMap<Atom, i64>,
    /// The process's own environment stays as it is, since other threads may be reading it.
    variables: FxHashMap<String, Option<String>>,
}

impl State for Environment {}

impl Default for Environment {
    fn default() -> Environment {
        Environment {
            started: wall_time(),
            readings: FxHashMap::default(),
            variables: FxHashMap::default(),
        }
    }
}

/// Starts the clock that `walltime` reads.
pub fn install(m: &mut Machine) {
    m.state::<Environment>();
    m.register(BUILTINS);
}

/// `[Now, SinceLastReading]`.
fn reading(m: &mut Machine, clock: Atom, now: u128) -> Cell {
    let now = now as i64;
    let last = m.state::<Environment>().readings.insert(clock, now);
    m.heap
        .list(&[now, now - last.unwrap_or(0)].map(Cell::small))
}

fn statistics(m: &mut Machine, args: &[Cell]) -> Outcome {
    let key = m.heap.expect_atom(args[0])?;
    let started = m.state::<Environment>().started;
    let (used, limit) = (m.memory_used(), m.memory_limit());
    let counts = |m: &mut Machine, counts: [usize; 2]| m.heap.list(&counts.map(Cell::count));
    let value = match key {
        atom!("cputime") | atom!("process_cputime") => m.heap.float(cpu_time().as_secs_f64()),
        atom!("epoch") | atom!("process_epoch") => m.heap.float(started.as_secs_f64()),
        atom!("runtime") => reading(m, key, cpu_time().as_millis()),
        atom!("walltime") => reading(m, key, wall_time().saturating_sub(started).as_millis()),
        atom!("real_time") => reading(m, key, wall_time().as_secs().into()),
        // Time in the kernel is part of `runtime`.
        atom!("system_time") => reading(m, key, 0),
        atom!("inferences") => Cell::count(m.inferences() as usize),
        atom!("collections") => Cell::count(m.collections() as usize),
        atom!("atoms") => Cell::count(m.heap.atoms.all().count()),
        atom!("stack") => Cell::count(used),
        atom!("stack_limit") => Cell::count(limit),
        atom!("globalused") => Cell::count(m.heap.top() * size_of::<Cell>()),
        atom!("localused") => Cell::count(m.control_bytes()),
        atom!("trailused") => Cell::count(m.trail_bytes()),
        atom!("heapused") | atom!("program_space") => Cell::count(m.db.bytes()),
        atom!("table_space_used") => Cell::count(super::tabling::bytes(m)),
        atom!("memory") | atom!("core") => {
            counts(m, [used + m.db.bytes(), limit.saturating_sub(used)])
        }
        atom!("global_stack") => counts(
            m,
            [m.heap.top() * size_of::<Cell>(), limit.saturating_sub(used)],
        ),
        atom!("local_stack") => counts(m, [m.control_bytes(), limit.saturating_sub(used)]),
        // Only the number of collections is kept, not what they gained or how long they took.
        atom!("garbage_collection") => {
            let figures = [m.collections() as usize, 0, 0, limit.saturating_sub(used)];
            m.heap.list(&figures.map(Cell::count))
        }
        atom!("program") => counts(m, [m.db.bytes(), 0]),
        _ => return Err(Error::domain(atom!("statistics_key"), key)),
    };
    Ok(m.unify(args[1], value))
}

fn sleep(m: &mut Machine, args: &[Cell]) -> Outcome {
    let seconds = expect_real(m, args[0])?.max(0.0);
    let length = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
    let start = Instant::now();
    flush_all(m)?;
    while let Some(left) = length.checked_sub(start.elapsed()) {
        std::thread::sleep(left.min(NAP));
        m.poll()?;
    }
    Ok(true)
}

fn text(m: &Machine, cell: Cell) -> Result<String> {
    text_of(&m.heap, cell).map(String::from)
}

fn getenv(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = text(m, args[0])?;
    let inherited = || std::env::var_os(&name).map(|value| value.to_string_lossy().into());
    let value = m.state::<Environment>().variables.get(&name).cloned();
    let value = value
        .unwrap_or_else(inherited)
        .map(|value| m.heap.atom(&value));
    Ok(value.is_some_and(|value| m.unify(args[1], value)))
}

fn setenv(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = text(m, args[0])?;
    let value = args.get(1).map(|&value| text(m, value)).transpose()?;
    m.state::<Environment>().variables.insert(name, value);
    Ok(true)
}

/// `'$local_zone'(+Stamp, -SecondsWest, -Name, -IsSummerTime)`.
fn local_zone(m: &mut Machine, args: &[Cell]) -> Outcome {
    let zone = zone_at(m.heap.expect_i64(args[0])?);
    let (east, name, summer) = zone.unwrap_or((0, "UTC".into(), false));
    let name = m.heap.atom(&name);
    Ok(m.unify(args[1], Cell::small(-east))
        && m.unify(args[2], name)
        && m.unify(args[3], Cell::boolean(summer)))
}

#[cfg(unix)]
fn zone_at(stamp: i64) -> Option<(i64, String, bool)> {
    let mut parts = std::mem::MaybeUninit::uninit();
    // SAFETY: both pointers are valid for the call. It returns null, or else the second, filled
    // in, with a zone name that is null or a C string which lives as long as the process.
    unsafe {
        let parts = libc::localtime_r(&stamp, parts.as_mut_ptr()).as_ref()?;
        let name =
            std::ffi::CStr::from_ptr(std::ptr::NonNull::new(parts.tm_zone.cast_mut())?.as_ptr());
        Some((
            parts.tm_gmtoff,
            name.to_string_lossy().into(),
            parts.tm_isdst > 0,
        ))
    }
}

#[cfg(not(unix))]
fn zone_at(_: i64) -> Option<(i64, String, bool)> {
    None
}
