//! The Theta-Lambda tree: the earliest time by which a set of jobs can all end, kept up to date in
//! logarithmic time. Leaves are in order of earliest start. A *gray* job is not in the set, but the
//! tree also knows the latest such time that adding any one gray job would give.

use super::Job;
use crate::fd::NEG_INF;

/// What some jobs take in all, and the earliest time that they can all end.
#[derive(Clone, Copy)]
struct Load {
    duration: i64,
    end: i64,
}

impl Load {
    const NONE: Load = Load {
        duration: 0,
        end: NEG_INF,
    };

    fn of(job: &Job) -> Load {
        Load {
            duration: job.duration,
            end: job.earliest_end(),
        }
    }

    /// Together with jobs that start no earlier.
    #[inline(always)]
    fn then(self, later: Load) -> Load {
        Load {
            duration: self.duration + later.duration,
            end: later.end.max(self.end + later.duration),
        }
    }
}

pub struct ThetaTree {
    /// The children of node `i` are `2 * i` and `2 * i + 1`; the root is 1.
    white: Vec<Load>,
    /// The same with the worst gray job added. Only `fill` and what follows it keep this up.
    gray: Vec<Load>,
    first_leaf: usize,
}

impl ThetaTree {
    pub fn new(jobs: usize) -> ThetaTree {
        let first_leaf = jobs.next_power_of_two();
        let nodes = vec![Load::NONE; 2 * first_leaf];
        ThetaTree {
            white: nodes.clone(),
            gray: nodes,
            first_leaf,
        }
    }

    pub fn clear(&mut self) {
        self.white.fill(Load::NONE);
    }

    pub fn earliest_end(&self) -> i64 {
        self.white[1].end
    }

    #[inline]
    pub fn insert(&mut self, job: &Job) {
        let mut node = self.first_leaf + job.leaf;
        self.white[node] = Load::of(job);
        while node > 1 {
            node /= 2;
            self.white[node] = self.white[2 * node].then(self.white[2 * node + 1]);
        }
    }

    #[inline]
    pub fn earliest_end_without(&self, leaf: usize) -> i64 {
        let (mut node, mut load) = (self.first_leaf + leaf, Load::NONE);
        while node > 1 {
            let sibling = self.white[node ^ 1];
            load = if node & 1 == 0 {
                load.then(sibling)
            } else {
                sibling.then(load)
            };
            node /= 2;
        }
        load.end
    }

    /// Makes `jobs` the set, with none gray.
    pub fn fill(&mut self, jobs: &[Job]) {
        for job in jobs {
            self.white[self.first_leaf + job.leaf] = Load::of(job);
        }
        for node in (1..self.first_leaf).rev() {
            self.white[node] = self.white[2 * node].then(self.white[2 * node + 1]);
        }
        self.gray.copy_from_slice(&self.white);
    }

    pub fn make_gray(&mut self, job: &Job) {
        self.set_gray_leaf(self.first_leaf + job.leaf, Load::of(job));
    }

    /// Removes a gray job that would make the set end after `deadline`, which it does not by
    /// itself, and returns the job's leaf.
    pub fn take_gray_beyond(&mut self, deadline: i64) -> Option<usize> {
        if self.gray[1].end <= deadline {
            return None;
        }
        // Follow the end down, and the duration instead once the gray job is known to add only that.
        let (mut node, mut by_duration) = (1, false);
        while node < self.first_leaf {
            let (left, right) = (2 * node, 2 * node + 1);
            let (wanted, through_right) =
                (self.gray[node], self.white[left].then(self.gray[right]));
            let goes_right = if by_duration {
                through_right.duration == wanted.duration
            } else {
                through_right.end == wanted.end
            };
            by_duration |= goes_right && self.gray[right].end != wanted.end;
            node = if goes_right { right } else { left };
        }
        self.set_gray_leaf(node, Load::NONE);
        Some(node - self.first_leaf)
    }

    #[inline]
    fn set_gray_leaf(&mut self, mut node: usize, load: Load) {
        (self.white[node], self.gray[node]) = (Load::NONE, load);
        while node > 1 {
            node /= 2;
            let (left, right) = (2 * node, 2 * node + 1);
            let (a, b) = (
                self.gray[left].then(self.white[right]),
                self.white[left].then(self.gray[right]),
            );
            self.white[node] = self.white[left].then(self.white[right]);
            self.gray[node] = Load {
                duration: a.duration.max(b.duration),
                end: a.end.max(b.end),
            };
        }
    }
}
