//! The scheduled constraints: cheapest first, and in order of arrival within one cost.
//!
//! Whether a woken constraint is already waiting is as good as random, so a branch on it is often
//! mispredicted. `offer` takes the answer as a number instead: it always writes, and moves the end
//! of the line by 0 or 1.

use super::Cost;

/// A ring whose length is a power of two, and which always has a free place at `tail`.
struct Line {
    ring: Vec<u32>,
    /// Counts of the constraints ever taken and ever added.
    head: usize,
    tail: usize,
}

impl Default for Line {
    fn default() -> Line {
        Line {
            ring: vec![0; 16],
            head: 0,
            tail: 0,
        }
    }
}

impl Line {
    #[cold]
    fn grow(&mut self) {
        let length = self.ring.len();
        self.ring.rotate_left(self.head % length);
        self.ring.resize(2 * length, 0);
        (self.head, self.tail) = (0, length);
    }
}

#[derive(Default)]
pub(super) struct Agenda {
    by_cost: [Line; 4],
    /// Bit `i` is set when `by_cost[i]` is not empty.
    occupied: u32,
}

impl Agenda {
    pub fn is_empty(&self) -> bool {
        self.occupied == 0
    }

    /// Adds `constraint` if it is `wanted`.
    #[inline(always)]
    pub fn offer(&mut self, constraint: u32, cost: Cost, wanted: bool) {
        let line = &mut self.by_cost[cost as usize];
        let length = line.ring.len();
        line.ring[line.tail & (length - 1)] = constraint;
        line.tail = line.tail.wrapping_add(wanted.into());
        if line.tail.wrapping_sub(line.head) == length {
            line.grow();
        }
        self.occupied |= u32::from(wanted) << cost as u32;
    }

    #[inline(always)]
    pub fn take(&mut self) -> Option<u32> {
        let cost = self.occupied.trailing_zeros();
        let line = self.by_cost.get_mut(cost as usize)?;
        let constraint = line.ring[line.head & (line.ring.len() - 1)];
        line.head = line.head.wrapping_add(1);
        self.occupied ^= u32::from(line.head == line.tail) << cost;
        Some(constraint)
    }
}
