//! The status line: a passing remark on the terminal while something takes long.
//!
//! It is drawn to the right of the cursor, which is then put back, so clearing to the end of the
//! line removes it and spares any output before it. All output to a terminal erases it first.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::State;

/// A process has one terminal, however many machines it runs.
static SHOWN: AtomicBool = AtomicBool::new(false);

pub struct StatusLine {
    /// The flag `search_progress`.
    pub enabled: bool,
    /// Whether standard error is a terminal that can move its cursor.
    possible: bool,
}

impl State for StatusLine {}

impl Default for StatusLine {
    fn default() -> StatusLine {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        StatusLine {
            enabled: true,
            possible: io::stderr().is_terminal() && !is_dumb,
        }
    }
}

impl StatusLine {
    pub fn is_wanted(&self) -> bool {
        self.enabled && self.possible
    }
}

/// Shows `text` in place of the previous status.
pub fn show(text: &str) {
    SHOWN.store(true, Ordering::Relaxed);
    // Save the cursor, clear, write with wrapping off, and restore both.
    emit(&format!("\x1b7\x1b[K\x1b[?7l{text}\x1b[?7h\x1b8"));
}

pub fn erase() {
    if SHOWN.swap(false, Ordering::Relaxed) {
        emit("\x1b[K");
    }
}

fn emit(text: &str) {
    // Nothing depends on the status, so a terminal that has gone away is no error here.
    let _ = io::stderr().write_all(text.as_bytes());
}
