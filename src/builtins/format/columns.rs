//! The text that one call of `format/2` produces, and its column stops.
//!
//! Text since the last stop can still be padded at its fill points. As in SWI-Prolog, a stop
//! counts as reached even when the text has run past it, so one long field shifts the rest of its
//! line and does not squeeze the next field.

use std::iter::repeat_n;

use smallvec::SmallVec;

use crate::builtins::io::next_column;

pub struct Columns {
    pub text: String,
    /// The column at offset `counted` of the text.
    column: usize,
    counted: usize,
    pub last_stop: usize,
    /// The offsets at which padding goes, each with its character.
    fills: SmallVec<[(usize, char); 4]>,
}

impl Columns {
    pub fn starting_at(column: usize) -> Columns {
        Columns {
            text: String::with_capacity(80),
            column,
            counted: 0,
            last_stop: 0,
            fills: SmallVec::new(),
        }
    }

    pub fn column(&mut self) -> usize {
        let fresh = self.text[self.counted..].chars();
        self.column = fresh.fold(self.column, next_column);
        self.counted = self.text.len();
        self.column
    }

    /// Adds text from the template, where SWI-Prolog counts a tab as one column short of its stop.
    pub fn literal(&mut self, text: &str) {
        let mut rest = text;
        while let Some(tab) = rest.bytes().position(|byte| byte == b'\t') {
            self.text.push_str(&rest[..tab]);
            self.column = (self.column() + 1) | 7;
            self.text.push('\t');
            (self.counted, rest) = (self.text.len(), &rest[tab + 1..]);
        }
        self.text.push_str(rest);
    }

    pub fn repeat(&mut self, c: char, count: usize) {
        self.text.extend(repeat_n(c, count));
    }

    pub fn fill_point(&mut self, fill: char) {
        self.fills.push((self.text.len(), fill));
    }

    /// Pads the pending text to reach `target`. What does not divide evenly among the fill points
    /// goes to the middle one and those after it.
    pub fn stop(&mut self, target: usize) {
        let padding = target.saturating_sub(self.column());
        if self.fills.is_empty() {
            self.fill_point(' ');
        }
        let count = self.fills.len();
        for (index, (offset, fill)) in self.fills.drain(..).enumerate().rev() {
            let turn = (index + count - count / 2) % count;
            let share = padding / count + usize::from(turn < padding % count);
            let pad: String = repeat_n(fill, share).collect();
            self.text.insert_str(offset, &pad);
        }
        (self.column, self.last_stop, self.counted) = (target, target, self.text.len());
    }

    /// The text that no later padding can change.
    pub fn settled(&self) -> &str {
        &self.text[..self.fills.first().map_or(self.text.len(), |fill| fill.0)]
    }
}
