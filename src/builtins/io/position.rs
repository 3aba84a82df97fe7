//! How far a stream has come, in characters, lines and columns.

#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub chars: usize,
    /// Counted from 1.
    pub line: usize,
    /// Counted from 0.
    pub column: usize,
    /// Of the text as UTF-8.
    pub bytes: usize,
}

impl Position {
    pub const START: Position = Position {
        chars: 0,
        line: 1,
        column: 0,
        bytes: 0,
    };

    #[inline]
    pub fn advance(&mut self, text: &str) {
        self.bytes += text.len();
        // Without an early exit, this test runs on many bytes at a time.
        let plain = |all, byte: &u8| all & (b' '..=b'~').contains(byte);
        if text.as_bytes().iter().fold(true, plain) {
            self.chars += text.len();
            self.column += text.len();
            return;
        }
        for c in text.chars() {
            self.chars += 1;
            self.line += usize::from(c == '\n');
            self.column = next_column(self.column, c);
        }
    }
}

#[inline]
pub fn next_column(column: usize, c: char) -> usize {
    match c {
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        '\x08' => column.saturating_sub(1),
        _ => column + 1,
    }
}
