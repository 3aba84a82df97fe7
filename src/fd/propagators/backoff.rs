//! Runs a costly, optional filter less often while it prunes nothing.

/// Fruitless runs in a row that are free, so that posting always gets the full filter.
const PATIENCE: u32 = 24;
/// The most chances skipped between two runs.
const LONGEST_PAUSE: u32 = 64;

/// A filter's recent record. Backtracking leaves it alone: it changes speed, never the solutions.
#[derive(Default)]
pub struct Backoff {
    misses: u32,
    pause: u32,
}

impl Backoff {
    /// Whether to run the filter at this chance.
    #[inline]
    pub fn is_due(&mut self) -> bool {
        let due = self.pause == 0;
        self.pause = self.pause.saturating_sub(1);
        due
    }

    /// Takes note of whether a run pruned or failed.
    #[inline]
    pub fn record(&mut self, paid: bool) {
        self.misses = if paid {
            0
        } else {
            self.misses.saturating_add(1)
        };
        self.pause = (self.misses.saturating_sub(PATIENCE) / 2).min(LONGEST_PAUSE);
    }
}
