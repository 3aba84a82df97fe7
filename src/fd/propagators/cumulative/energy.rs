//! The overload check and edge finding on top of the time-table (Vilím 2011; Schutt and Wolf 2013).
//!
//! For each span from an earliest start to a latest end, the energy that must fall inside it is
//! compared with what the resource offers. A task that would not fit if it started as early as it
//! may is pushed back. Latest ends are pruned by running the same rule with time reversed.

use super::timetable::{Timetable, Window};
use crate::fd::{Fail, Pruned, Store};

/// This many tasks make a run long enough to look at the stop check.
const TASKS_PER_POLL: usize = 512;

/// A task that is not yet placed.
#[derive(Clone, Copy)]
struct Item {
    task: usize,
    window: Window<i64>,
    /// The energy that the profile leaves free up to the window's start, and up to its end.
    free_before_start: i64,
    free_before_end: i64,
    /// The earliest start that has been found.
    bound: i64,
}

impl Item {
    fn reverse_time(&mut self) {
        let window = self.window;
        self.window = Window {
            earliest_start: -window.latest_end,
            latest_start: -window.earliest_end,
            earliest_end: -window.latest_start,
            latest_end: -window.earliest_start,
            ..window
        };
        (self.free_before_start, self.free_before_end) =
            (-self.free_before_end, -self.free_before_start);
        self.bound = self.window.earliest_start;
    }
}

/// Scratch space.
#[derive(Default)]
pub struct Energy {
    items: Vec<Item>,
    /// The energy of the profile before each of its steps, and in all.
    used: Vec<i64>,
    /// The different latest ends, with the free energy up to each.
    ends: Vec<(i64, i64)>,
}

impl Energy {
    /// Prunes by the windows and profile of the time-table's latest run. Returns whether it did.
    pub fn filter(&mut self, store: &mut Store, timetable: &Timetable<i64>) -> Result<bool, Fail> {
        self.gather(timetable);
        let mut pruned = false;
        self.push_starts(store)?;
        for item in &mut self.items {
            pruned |= item.bound > item.window.earliest_start;
            store.set_min(timetable.tasks[item.task].start, item.bound)?;
            item.reverse_time();
        }
        self.push_starts(store)?;
        for item in self
            .items
            .iter()
            .filter(|item| item.bound > item.window.earliest_start)
        {
            timetable.tasks[item.task].end_by(store, &item.window, -item.bound)?;
            pruned = true;
        }
        Ok(pruned)
    }

    fn gather(&mut self, timetable: &Timetable<i64>) {
        let Timetable {
            profile,
            windows,
            limit,
            ..
        } = timetable;
        self.used.clear();
        self.used.push(0);
        for step in profile {
            self.used
                .push(self.used[self.used.len() - 1] + step.height * (step.to - step.from));
        }
        let free_before = |time: i64| {
            let done = profile.partition_point(|step| step.to <= time);
            let begun = profile
                .get(done)
                .map_or(0, |step| step.height * (time - step.from).max(0));
            limit * time - self.used[done] - begun
        };
        self.items.clear();
        for (task, &window) in windows.iter().enumerate() {
            if window.demand > 0 && window.earliest_end - window.latest_start < window.duration {
                self.items.push(Item {
                    task,
                    window,
                    free_before_start: free_before(window.earliest_start),
                    free_before_end: free_before(window.latest_end),
                    bound: window.earliest_start,
                });
            }
        }
    }

    fn push_starts(&mut self, store: &mut Store) -> Pruned {
        self.items
            .sort_unstable_by_key(|item| item.window.earliest_start);
        self.ends.clear();
        self.ends.extend(
            self.items
                .iter()
                .map(|item| (item.window.latest_end, item.free_before_end)),
        );
        self.ends.sort_unstable_by_key(|end| end.0);
        self.ends.dedup();
        let mut begun = 0;
        for &(end, free_before_end) in &self.ends {
            if self.items.len() > TASKS_PER_POLL {
                store.poll()?;
            }
            begun += self.items[begun..]
                .iter()
                .take_while(|item| item.window.earliest_start < end)
                .count();
            // `inside` counts only what the profile does not. The greediest task is the one that
            // would add most to it by starting early.
            let (mut inside, mut greatest_wish, mut greediest) = (0, 0, (0, 0));
            for at in (0..begun).rev() {
                let Item {
                    window,
                    free_before_start,
                    ..
                } = self.items[at];
                let forced = (end - window.latest_start).max(0).min(window.duration);
                let compulsory = (end.min(window.earliest_end) - window.latest_start).max(0);
                inside += window.demand * (forced - compulsory);
                let wish =
                    window.demand * (window.duration.min(end - window.earliest_start) - forced);
                if wish > greatest_wish {
                    (greatest_wish, greediest) = (wish, (at, forced));
                }
                let slack = free_before_end - free_before_start - inside;
                if slack < greatest_wish {
                    if slack < 0 {
                        return Err(Fail);
                    }
                    let item = &mut self.items[greediest.0];
                    item.bound = item
                        .bound
                        .max(end - greediest.1 - slack / item.window.demand);
                }
            }
        }
        Ok(())
    }
}
