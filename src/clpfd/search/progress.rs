//! The progress of a long search, on the status line.

use std::time::{Duration, Instant};

use crate::engine::Machine;
use crate::engine::status::{self, StatusLine};
use crate::fd::{Int, Store};

const SILENCE: Duration = Duration::from_secs(2);
const REFRESH: Duration = Duration::from_millis(100);

pub struct Progress {
    first_node: u64,
    /// Time spent searching, as of the latest update.
    elapsed: Duration,
    updated: Option<Instant>,
    /// Whether Prolog has run since then. It may have waited for the user, which does not count.
    interrupted: bool,
    /// The value of `elapsed` when the line was last drawn.
    drawn: Option<Duration>,
}

impl Progress {
    pub fn new(store: &Store) -> Progress {
        Progress {
            first_node: store.statistics.nodes,
            elapsed: Duration::ZERO,
            updated: None,
            interrupted: false,
            drawn: None,
        }
    }

    /// Control has come to the search from Prolog.
    #[inline]
    pub fn enter(&mut self) {
        self.interrupted = true;
    }

    pub fn update(&mut self, m: &mut Machine, store: &Store, best_cost: Option<&Int>) {
        if !m.state::<StatusLine>().is_wanted() {
            return;
        }
        let now = Instant::now();
        let gap = now - self.updated.replace(now).unwrap_or(now);
        let interrupted = std::mem::take(&mut self.interrupted);
        self.elapsed += if interrupted { gap.min(REFRESH) } else { gap };
        if self.elapsed < self.drawn.map_or(SILENCE, |drawn| drawn + REFRESH) {
            return;
        }
        self.drawn = Some(self.elapsed);
        let (seconds, nodes) = (
            self.elapsed.as_secs_f64(),
            store.statistics.nodes - self.first_node,
        );
        let best = best_cost.map_or(String::new(), |cost| {
            format!(", best cost {}", cost.to_big())
        });
        status::show(&format!("% searching: {seconds:.1} s, {nodes} nodes{best}"));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.drawn.is_some() {
            status::erase();
        }
    }
}
