//! The terminal: its size, and reading one key without echo and without waiting for Enter.

use std::io::{IsTerminal, stdin};

use super::io::{self, StreamId};
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::Cell;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("get_single_char", 1, get_single_char, "The code of the next key, read without echo; -1 at the end of the input."),
    ("tty_size", 2, tty_size, "The rows and columns of the terminal; an error if standard input is not one."),
    ("$ask_key", 2, ask_key, ""),
];

const CONTROL_C: char = '\x03';
/// Starts what an arrow or function key sends, the rest of which is not further keys.
const ESCAPE: char = '\x1b';
const CONTROL_D: char = '\x04';

/// Shows `question`, and gives the key that answers it; `None` for Ctrl-D or the end of the input.
/// Ctrl-C aborts. Standard input must be a terminal.
pub fn ask(m: &mut Machine, stream: StreamId, question: &str) -> Result<Option<char>> {
    // Echo goes off first, so that a quick answer is not shown.
    let _restore = terminal::SingleKeys::begin();
    io::write(m, stream, question)?;
    io::flush(m, StreamId::STDOUT)?;
    let mut bytes = Vec::new();
    while bytes.len() < char::MAX.len_utf8() {
        match terminal::read_byte() {
            Ok(Some(byte)) => bytes.push(byte),
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => m.poll()?,
            _ => return Ok(None),
        }
        match str::from_utf8(&bytes)
            .ok()
            .and_then(|key| key.chars().next())
        {
            Some(CONTROL_C) => return Err(Error::abort()),
            Some(CONTROL_D) => return Ok(None),
            Some(ESCAPE) => {
                terminal::discard_input();
                return Ok(Some(ESCAPE));
            }
            Some(key) => return Ok(Some(key)),
            None => {}
        }
    }
    Ok(Some(char::REPLACEMENT_CHARACTER))
}

fn unify_key(m: &mut Machine, target: Cell, key: Option<char>) -> Outcome {
    Ok(m.unify(target, Cell::small(key.map_or(-1, |key| key as i64))))
}

fn get_single_char(m: &mut Machine, args: &[Cell]) -> Outcome {
    let key = match stdin().is_terminal() {
        true => ask(m, StreamId::STDOUT, "")?,
        false => io::read_line(m, StreamId::STDIN)?
            .map(|line| line.trim_start().chars().next().unwrap_or('\n')),
    };
    unify_key(m, args[0], key)
}

fn tty_size(m: &mut Machine, args: &[Cell]) -> Outcome {
    let [rows, columns] = terminal::size()
        .ok_or_else(|| Error::existence(atom!("terminal"), atom!("user_input")))?
        .map(|count| Cell::count(count.into()));
    Ok(m.unify(args[0], rows) && m.unify(args[1], columns))
}

/// `'$ask_key'(+Question, -Code)` asks on standard error, and fails if nobody is there to answer.
fn ask_key(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !stdin().is_terminal() {
        return Ok(false);
    }
    let question = super::text::text_of(&m.heap, args[0])?.into_owned();
    let key = ask(m, StreamId::STDERR, &question)?;
    unify_key(m, args[1], key)
}

#[cfg(unix)]
mod terminal {
    use std::io::{self, stdin};

    use rustix::termios::{
        LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcgetwinsize, tcsetattr,
    };

    pub fn size() -> Option<[u16; 2]> {
        let size = tcgetwinsize(stdin()).ok()?;
        Some([size.ws_row, size.ws_col])
    }

    /// Holds the terminal's earlier mode, and restores it when dropped.
    pub struct SingleKeys(Termios);

    impl SingleKeys {
        pub fn begin() -> Option<SingleKeys> {
            let earlier = tcgetattr(stdin()).ok()?;
            let mut mode = earlier.clone();
            mode.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
            mode.special_codes[SpecialCodeIndex::VMIN] = 1;
            mode.special_codes[SpecialCodeIndex::VTIME] = 0;
            tcsetattr(stdin(), OptionalActions::Now, &mode).ok()?;
            Some(SingleKeys(earlier))
        }
    }

    impl Drop for SingleKeys {
        fn drop(&mut self) {
            // A terminal that has gone away needs no restoring.
            let _ = tcsetattr(stdin(), OptionalActions::Now, &self.0);
        }
    }

    pub fn discard_input() {
        // At worst the rest is read as keys.
        let _ = rustix::termios::tcflush(stdin(), rustix::termios::QueueSelector::IFlush);
    }

    /// Unbuffered, so that what is typed ahead is left for the line editor.
    pub fn read_byte() -> io::Result<Option<u8>> {
        let mut byte = [0];
        let count = rustix::io::read(stdin(), &mut byte)?;
        Ok((count == 1).then_some(byte[0]))
    }
}

/// Elsewhere a key must be followed by Enter.
#[cfg(not(unix))]
mod terminal {
    pub struct SingleKeys;

    impl SingleKeys {
        pub fn begin() -> Option<SingleKeys> {
            None
        }
    }

    pub fn size() -> Option<[u16; 2]> {
        None
    }

    pub fn discard_input() {}

    pub fn read_byte() -> std::io::Result<Option<u8>> {
        let mut line = String::new();
        std::io::stdin().read_line(&mut line)?;
        Ok(line.bytes().next())
    }
}
