//! The time-table rule: a task surely runs from its latest start to its earliest end, and those
//! *compulsory parts* add up to a profile that the other tasks must fit on top of.

use super::Task;
use crate::fd::number::Number;
use crate::fd::{Fail, Pruned, Status, Store, Var};

/// The bounds of a task's times, and its least duration and demand.
#[derive(Clone, Copy)]
pub struct Window<N> {
    pub earliest_start: N,
    pub latest_start: N,
    pub earliest_end: N,
    pub latest_end: N,
    pub duration: N,
    pub demand: N,
}

impl<N: Number> Window<N> {
    #[inline(always)]
    fn of(store: &Store, task: &Task) -> Window<N> {
        let (earliest_start, latest_start) = N::bounds(store, task.start);
        let duration = N::bounds(store, task.duration).0;
        let (earliest_end, latest_end) = match task.end {
            Some(end) => N::bounds(store, end),
            None => (
                earliest_start.clone() + duration.clone(),
                latest_start.clone() + duration.clone(),
            ),
        };
        let demand = N::bounds(store, task.demand).0;
        Window {
            earliest_start,
            latest_start,
            earliest_end,
            latest_end,
            duration,
            demand,
        }
    }

    #[inline(always)]
    fn has_compulsory_part(&self) -> bool {
        self.latest_start < self.earliest_end
    }

    /// Whether a step of the profile includes this task.
    #[inline(always)]
    fn is_part_of(&self, step: &Step<N>) -> bool {
        self.latest_start <= step.from && step.to <= self.earliest_end
    }
}

/// A stretch of the profile.
pub struct Step<N> {
    pub from: N,
    pub to: N,
    pub height: N,
}

pub struct Timetable<N> {
    pub tasks: Vec<Task>,
    pub limit: N,
    /// These describe the latest run. The steps are in order, and none has height zero.
    pub windows: Vec<Window<N>>,
    pub profile: Vec<Step<N>>,
    /// Whether some duration or demand was open at posting.
    flexible: bool,
    /// Changes of height, by time.
    events: Vec<(N, N)>,
}

impl Task {
    /// Makes the task end by `time`. Its window is `window`.
    #[inline]
    pub(super) fn end_by<N: Number>(
        &self,
        store: &mut Store,
        window: &Window<N>,
        time: N,
    ) -> Pruned {
        match self.end {
            Some(end) => N::clip(store, end, -N::INFINITY, time),
            None => N::clip(
                store,
                self.start,
                -N::INFINITY,
                time - window.duration.clone(),
            ),
        }
    }
}

impl<N: Number> Timetable<N> {
    pub fn new(store: &Store, tasks: Vec<Task>, limit: N) -> Timetable<N> {
        Timetable {
            flexible: tasks
                .iter()
                .any(|task| task.end.is_some() || !store.is_fixed(task.demand)),
            tasks,
            limit,
            windows: Vec::new(),
            profile: Vec::new(),
            events: Vec::new(),
        }
    }

    /// Prunes, and says whether another run could prune more, were no variable repeated.
    pub fn filter(&mut self, store: &mut Store) -> Result<Status, Fail> {
        self.windows.clear();
        self.windows
            .extend(self.tasks.iter().map(|task| Window::of(store, task)));
        let peak = self.build_profile()?;
        let mut status = Status::Stable;
        if self.flexible && self.limit_areas(store)? {
            status = Status::Unstable;
        }
        for (task, window) in self.tasks.iter().zip(&mut self.windows) {
            if window.has_compulsory_part() && !store.is_fixed(task.demand) {
                let steps = self.profile.iter().filter(|step| window.is_part_of(step));
                let height = steps
                    .map(|step| step.height.clone())
                    .max()
                    .unwrap_or(0.into());
                N::clip(
                    store,
                    task.demand,
                    -N::INFINITY,
                    self.limit.clone() - height + window.demand.clone(),
                )?;
            }
            let room = self.limit.clone() - window.demand.clone();
            let placed = window.earliest_start == window.latest_start
                && window.earliest_end == window.latest_end;
            if placed || peak <= room {
                continue;
            }
            let start = first_fit(&self.profile, window, &room);
            let end = last_fit(&self.profile, window, &room);
            if start > window.earliest_start || end < window.latest_end {
                N::clip(store, task.start, start.clone(), N::INFINITY)?;
                task.end_by(store, window, end.clone())?;
                *window = Window::of(store, task);
                let as_planned = window.earliest_start == start && window.latest_end == end;
                if window.has_compulsory_part() || task.end.is_some() || !as_planned {
                    status = Status::Unstable;
                }
            }
        }
        Ok(status)
    }

    /// Keeps each duration and demand within the area that the other tasks leave over the whole
    /// schedule. Returns whether that pruned any.
    fn limit_areas(&self, store: &mut Store) -> Result<bool, Fail> {
        let (mut start, mut end, mut used) = (N::INFINITY, -N::INFINITY, N::from(0));
        for window in &self.windows {
            start = start.min(window.earliest_start.clone());
            end = end.max(window.latest_end.clone());
            used = used + window.duration.times(&window.demand);
        }
        let (spare, mut pruned) = (self.limit.times(&(end - start)) - used, false);
        for (task, window) in self.tasks.iter().zip(&self.windows) {
            let mut limit = |side: Var, least: &N, other_side: &N| {
                let most = least.clone() + spare.floor_div(other_side);
                pruned |= most < N::bounds(store, side).1;
                N::clip(store, side, -N::INFINITY, most)
            };
            limit(task.demand, &window.demand, &window.duration)?;
            if task.end.is_some() && window.demand > 0.into() {
                limit(task.duration, &window.duration, &window.demand)?;
            }
        }
        Ok(pruned)
    }

    /// Returns the greatest height.
    fn build_profile(&mut self) -> Result<N, Fail> {
        self.events.clear();
        for window in self
            .windows
            .iter()
            .filter(|window| window.has_compulsory_part())
        {
            self.events
                .push((window.latest_start.clone(), window.demand.clone()));
            self.events
                .push((window.earliest_end.clone(), -window.demand.clone()));
        }
        self.events.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        self.profile.clear();
        let (mut height, mut peak) = (N::from(0), N::from(0));
        for pair in self.events.windows(2) {
            height = height + pair[0].1.clone();
            if pair[0].0 < pair[1].0 && height > 0.into() {
                peak = peak.max(height.clone());
                self.profile.push(Step {
                    from: pair[0].0.clone(),
                    to: pair[1].0.clone(),
                    height: height.clone(),
                });
            }
        }
        if peak > self.limit {
            Err(Fail)
        } else {
            Ok(peak)
        }
    }
}

/// The earliest start at which a task meets no step higher than `room`.
#[inline]
fn first_fit<N: Number>(profile: &[Step<N>], window: &Window<N>, room: &N) -> N {
    let (mut start, mut end) = (window.earliest_start.clone(), window.earliest_end.clone());
    for step in &profile[profile.partition_point(|step| step.to <= start)..] {
        if step.from >= end {
            break;
        }
        if step.height > *room && !window.is_part_of(step) {
            start = step.to.clone();
            end = end.max(start.clone() + window.duration.clone());
        }
    }
    start
}

/// The latest end at which a task meets no step higher than `room`.
#[inline]
fn last_fit<N: Number>(profile: &[Step<N>], window: &Window<N>, room: &N) -> N {
    let (mut start, mut end) = (window.latest_start.clone(), window.latest_end.clone());
    for step in profile[..profile.partition_point(|step| step.from < end)]
        .iter()
        .rev()
    {
        if step.to <= start {
            break;
        }
        if step.height > *room && !window.is_part_of(step) {
            end = step.from.clone();
            start = start.min(end.clone() - window.duration.clone());
        }
    }
    end
}
