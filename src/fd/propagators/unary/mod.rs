//! `serialized`: no two tasks overlap. Detectable precedences, the overload check, edge finding
//! and not-last, each in O(n log n) on a Theta tree (Vilím 2007).
//!
//! Each rule is run again with time reversed, to prune the other bound. While the
//! numbers are too large for machine words, the tasks are only compared in pairs.

mod theta;

use super::backoff::Backoff;
use super::precedence::{Precedence, require_one};
use super::smallness::Smallness;
use crate::fd::{
    Cost, Event, Fail, Int, LIMIT, Propagator, Pruned, Shape, Status, Store, Subscriptions, Var,
};
use theta::ThetaTree;

impl Store {
    /// Posts `serialized`. The durations are as many as the starts, and not negative.
    pub fn post_serialized(&mut self, starts: Vec<Var>, durations: Vec<Int>) {
        if starts.len() > 1 {
            let goal = Shape::term(
                "serialized",
                [Shape::list(&starts), Shape::list(durations.clone())],
            );
            self.post_unary(starts.clone(), durations);
            self.post_statement(goal, starts);
        }
    }

    /// The pruning of `serialized`, without a residual goal.
    pub(super) fn post_unary(&mut self, starts: Vec<Var>, durations: Vec<Int>) {
        let total = durations
            .iter()
            .fold(Int::ZERO, |total, duration| &total + duration);
        let unary = Unary {
            short: total < Int::Small(LIMIT / 2),
            durations: durations
                .into_iter()
                .map(|duration| self.constant(duration))
                .collect(),
            smallness: Smallness::new(self),
            backoff: Backoff::default(),
            sides: [1, -1].map(|sign| Side::new(sign, starts.len())),
            starts,
        };
        self.post(unary);
    }
}

#[derive(Clone, Copy, Default)]
struct Job {
    earliest_start: i64,
    latest_end: i64,
    duration: i64,
    /// The earliest start and the latest end that have been found.
    bound: i64,
    deadline: i64,
    /// Its place in order of earliest start.
    leaf: usize,
}

impl Job {
    fn earliest_end(&self) -> i64 {
        self.earliest_start + self.duration
    }

    fn latest_start(&self) -> i64 {
        self.latest_end - self.duration
    }
}

/// The tasks with time running one way.
struct Side {
    /// 1, or -1 if time is reversed.
    sign: i64,
    jobs: Vec<Job>,
    /// The jobs in four orders. They change little between runs, so sorting them again is quick.
    by_earliest_start: Vec<usize>,
    by_earliest_end: Vec<usize>,
    by_latest_start: Vec<usize>,
    by_latest_end: Vec<usize>,
    tree: ThetaTree,
}

impl Side {
    fn new(sign: i64, count: usize) -> Side {
        let order: Vec<usize> = (0..count).collect();
        Side {
            sign,
            jobs: vec![Job::default(); count],
            by_earliest_start: order.clone(),
            by_earliest_end: order.clone(),
            by_latest_start: order.clone(),
            by_latest_end: order,
            tree: ThetaTree::new(count),
        }
    }

    fn read(&mut self, store: &Store, starts: &[Var], durations: &[Var]) {
        for (job, (&start, &duration)) in self.jobs.iter_mut().zip(starts.iter().zip(durations)) {
            let ((min, max), duration) = (store.bounds(start), store.min(duration));
            let (earliest_start, latest_end) = if self.sign > 0 {
                (min, max + duration)
            } else {
                (-max - duration, -min)
            };
            *job = Job {
                earliest_start,
                latest_end,
                duration,
                bound: earliest_start,
                deadline: latest_end,
                leaf: 0,
            };
        }
        self.by_earliest_start
            .sort_by_key(|&at| self.jobs[at].earliest_start);
        for (leaf, &at) in self.by_earliest_start.iter().enumerate() {
            self.jobs[at].leaf = leaf;
        }
    }

    /// Returns whether any bound moved.
    fn write(&self, store: &mut Store, starts: &[Var]) -> Result<bool, Fail> {
        let mut moved = false;
        for (job, &start) in self.jobs.iter().zip(starts) {
            if job.bound > job.earliest_start || job.deadline < job.latest_end {
                moved = true;
                if self.sign > 0 {
                    store.set_bounds(start, job.bound, job.deadline - job.duration)?;
                } else {
                    store.set_bounds(start, -job.deadline, -job.bound - job.duration)?;
                }
            }
        }
        Ok(moved)
    }

    /// A job follows all those that must start before it can end.
    fn detect_precedences(&mut self) {
        let jobs = &mut self.jobs;
        self.by_earliest_end
            .sort_by_key(|&at| jobs[at].earliest_end());
        self.by_latest_start
            .sort_by_key(|&at| jobs[at].latest_start());
        self.tree.clear();
        let mut waiting = self.by_latest_start.iter().peekable();
        for &at in &self.by_earliest_end {
            let job = jobs[at];
            while let Some(&other) =
                waiting.next_if(|&&other| jobs[other].latest_start() < job.earliest_end())
            {
                self.tree.insert(&jobs[other]);
            }
            if self.tree.earliest_end() > job.earliest_start {
                jobs[at].bound = job.bound.max(self.tree.earliest_end_without(job.leaf));
            }
        }
    }

    /// A job follows a set of jobs if, with it, they could not all end by the set's latest end.
    fn find_edges(&mut self) -> Pruned {
        let jobs = &mut self.jobs;
        self.by_latest_end.sort_by_key(|&at| jobs[at].latest_end);
        self.tree.fill(jobs);
        for &at in self.by_latest_end.iter().rev() {
            let job = jobs[at];
            if self.tree.earliest_end() > job.latest_end {
                return Err(Fail);
            }
            while let Some(leaf) = self.tree.take_gray_beyond(job.latest_end) {
                let late = &mut jobs[self.by_earliest_start[leaf]];
                late.bound = late.bound.max(self.tree.earliest_end());
            }
            self.tree.make_gray(&job);
        }
        Ok(())
    }

    /// A job that cannot start after a set of jobs ends by the latest start among them. Relies on
    /// the orders that the other rules have left.
    fn deny_last_places(&mut self) {
        let jobs = &mut self.jobs;
        self.tree.clear();
        let mut count = 0;
        for &at in &self.by_latest_end {
            let job = jobs[at];
            while let Some(&other) = self.by_latest_start.get(count)
                && jobs[other].latest_start() < job.latest_end
            {
                self.tree.insert(&jobs[other]);
                count += 1;
            }
            if self.tree.earliest_end() > job.latest_start()
                && self.tree.earliest_end_without(job.leaf) > job.latest_start()
                && let Some(&last) = self.by_latest_start[..count]
                    .iter()
                    .rfind(|&&other| other != at)
            {
                jobs[at].deadline = jobs[last].latest_start();
            }
        }
    }
}

struct Unary {
    starts: Vec<Var>,
    /// Fixed variables.
    durations: Vec<Var>,
    /// Whether the durations add up to a small number.
    short: bool,
    smallness: Smallness,
    backoff: Backoff,
    sides: [Side; 2],
}

impl Unary {
    fn compare_pairs(&self, store: &mut Store) -> Pruned {
        let before = |a: usize, b: usize| Precedence {
            start: self.starts[a],
            length: self.durations[a],
            next: self.starts[b],
        };
        for a in 0..self.starts.len() {
            store.poll()?;
            (0..a).try_for_each(|b| require_one::<Int>(store, &[before(a, b), before(b, a)]))?;
        }
        Ok(())
    }

    fn reason_on_sets(&mut self, store: &mut Store) -> Result<bool, Fail> {
        self.sides.iter_mut().try_fold(false, |moved, side| {
            side.find_edges()?;
            side.deny_last_places();
            Ok(side.write(store, &self.starts)? || moved)
        })
    }
}

impl Propagator for Unary {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.watch_all(&self.starts, Event::Bounds);
    }

    fn propagate(&mut self, store: &mut Store, _: &[u32]) -> Result<Status, Fail> {
        if !(self.short && self.smallness.holds(store, &self.starts)) {
            return self.compare_pairs(store).map(|()| Status::Unstable);
        }
        let mut moved = false;
        for side in &mut self.sides {
            side.read(store, &self.starts, &self.durations);
            side.detect_precedences();
            moved |= side.write(store, &self.starts)?;
        }
        if !moved && self.backoff.is_due() {
            let moved = self.reason_on_sets(store);
            self.backoff.record(moved != Ok(false));
            moved?;
        }
        Ok(Status::Unstable)
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn heap_bytes(&self) -> usize {
        self.starts.len() * 400
    }
}
