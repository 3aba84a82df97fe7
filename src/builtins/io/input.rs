//! An input stream: decoded text, and where more of it comes from.
//!
//! An ordinary file is decoded whole when it is opened, since its encoding may show only far into
//! it. Terminals, pipes and very large files are decoded line by line. The bytes of a binary
//! stream are held as the characters 0 to 255.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, SeekFrom};

use super::position::Position;
use crate::syntax::{Encoding, FileError, decode};

const WHOLE_FILE_LIMIT: u64 = 256 << 20;
/// A longer line is taken in pieces, so that an endless one cannot fill the memory unseen.
const LINE_LIMIT: u64 = 1 << 20;

enum Source {
    /// All the text is in the buffer.
    Exhausted,
    /// Buffered here, so that it is known when reading would have to wait.
    Stdin(BufReader<io::Stdin>),
    Lines(BufReader<File>),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum EofAction {
    Code,
    Error,
    Reset,
}

pub struct Input {
    source: Source,
    text: String,
    offset: usize,
    /// Whether bytes are taken as they are, with no decoding of characters or line ends.
    pub raw: bool,
    pub encoding: Option<Encoding>,
    pub had_mark: bool,
    pub position: Position,
    /// Whether the end has been read.
    pub past_end: bool,
    pub eof_action: EofAction,
    /// What decoding has to tell the user, until someone takes it.
    pub warning: Option<String>,
}

impl Input {
    fn new(source: Source, text: String) -> Input {
        Input {
            source,
            text,
            offset: 0,
            raw: false,
            encoding: None,
            had_mark: false,
            position: Position::START,
            past_end: false,
            eof_action: EofAction::Code,
            warning: None,
        }
    }

    pub fn stdin() -> Input {
        Input {
            eof_action: EofAction::Reset,
            ..Input::new(Source::Stdin(BufReader::new(io::stdin())), String::new())
        }
    }

    pub fn from_text(text: String) -> Input {
        Input::new(Source::Exhausted, text)
    }

    pub fn from_file(
        mut file: File,
        encoding: Option<Encoding>,
        raw: bool,
    ) -> Result<Input, FileError> {
        let metadata = file.metadata()?;
        let mut input = Input::from_text(String::new());
        (input.encoding, input.raw) = (encoding, raw);
        if metadata.is_dir() {
            return Err(FileError::Folder);
        } else if metadata.is_file() && metadata.len() <= WHOLE_FILE_LIMIT {
            let mut bytes = Vec::new();
            file.read_to_end(&mut bytes)?;
            // Programs name UTF-8 out of habit, so it is no reason to trust the file.
            input.append(bytes, encoding.filter(|&named| named != Encoding::Utf8))?;
        } else {
            input.source = Source::Lines(BufReader::new(file));
        }
        Ok(input)
    }

    fn append(&mut self, bytes: Vec<u8>, encoding: Option<Encoding>) -> Result<(), FileError> {
        if self.raw {
            self.text.extend(bytes.into_iter().map(char::from));
            return Ok(());
        }
        let decoded = decode(bytes, encoding)?;
        if self.encoding != Some(decoded.encoding) && decoded.encoding != Encoding::Utf8 {
            self.encoding = Some(decoded.encoding);
            self.warning = decoded.warning;
        }
        self.had_mark |= decoded.had_mark;
        match self.text.is_empty() {
            true => self.text = decoded.text,
            false => self.text.push_str(&decoded.text),
        }
        Ok(())
    }

    /// Whether all the text is at hand, so that [`Input::seek`] works and nothing can block.
    pub fn is_whole(&self) -> bool {
        matches!(self.source, Source::Exhausted)
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.source, Source::Stdin(_)) && io::stdin().is_terminal()
    }

    /// The memory that grows by reading on.
    pub fn buffered_bytes(&self) -> usize {
        if self.is_whole() { 0 } else { self.text.len() }
    }

    /// Reads on; false at the end. A wait for standard input is interrupted now and then, so that
    /// the caller can attend to Ctrl-C and time limits.
    pub fn fill(&mut self) -> Result<bool, FileError> {
        let at_start = self.position.bytes == 0 && self.text.is_empty() && !self.raw;
        let bytes = match &mut self.source {
            Source::Exhausted => return Ok(false),
            Source::Stdin(reader) if reader.buffer().is_empty() && !stdin_is_ready() => {
                return Err(FileError::Io(io::ErrorKind::Interrupted.into()));
            }
            Source::Stdin(reader) => next_bytes(reader, at_start)?,
            Source::Lines(reader) => next_bytes(reader, at_start)?,
        };
        self.text.drain(..self.offset);
        self.offset = 0;
        let more = !bytes.is_empty();
        let guessed = |encoding: &Encoding| *encoding != Encoding::Windows1252;
        self.append(
            bytes,
            self.encoding.filter(guessed).or(Some(Encoding::Utf8)),
        )?;
        Ok(more)
    }

    /// The text that is at hand and not yet consumed.
    #[inline]
    pub fn pending(&self) -> &str {
        &self.text[self.offset..]
    }

    /// Moves past the first `len` bytes of the pending text, and returns them.
    #[inline]
    pub fn consume(&mut self, len: usize) -> &str {
        let taken = &self.text[self.offset..self.offset + len];
        self.offset += len;
        self.position.advance(taken);
        taken
    }

    /// Goes to a position that this stream has reported; false if it cannot.
    pub fn seek(&mut self, position: Position) -> bool {
        let possible = self.is_whole() && self.text.is_char_boundary(position.bytes);
        if possible {
            (self.offset, self.position, self.past_end) = (position.bytes, position, false);
        }
        possible
    }

    /// Goes to a byte of a whole stream, and gives its offset; `None` if no character starts there.
    pub fn seek_byte(&mut self, target: SeekFrom) -> Option<usize> {
        let (before, after) = self.text.split_at(self.offset);
        let bytes = |text: &str| {
            if self.raw {
                text.chars().count()
            } else {
                text.len()
            }
        };
        let (origin, distance) = match target {
            SeekFrom::Start(distance) => (0, distance as i64),
            SeekFrom::Current(distance) => (bytes(before), distance),
            SeekFrom::End(distance) => (bytes(before) + bytes(after), distance),
        };
        let byte = origin.checked_add_signed(distance.try_into().ok()?)?;
        let mut starts = self
            .text
            .char_indices()
            .map(|(at, _)| at)
            .chain([self.text.len()]);
        let offset = if self.raw { starts.nth(byte)? } else { byte };
        let mut position = Position::START;
        position.advance(self.text.get(..offset)?);
        self.seek(position).then_some(byte)
    }
}

/// Waits briefly for input. An error counts as ready, for the read to report.
fn stdin_is_ready() -> bool {
    #[cfg(unix)]
    {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let patience = Timespec {
            tv_sec: 0,
            tv_nsec: 40_000_000,
        };
        let stdin = io::stdin();
        let ready = poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&patience));
        if matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR)) {
            return false;
        }
    }
    true
}

/// The next line; or everything, if the input starts as UTF-16, whose lines cannot be told by byte.
fn next_bytes(reader: &mut impl BufRead, at_start: bool) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match reader.fill_buf()? {
        [] => {}
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] if at_start => _ = reader.read_to_end(&mut bytes)?,
        _ => _ = reader.take(LINE_LIMIT).read_until(b'\n', &mut bytes)?,
    }
    let is_continuation = |rest: &[u8]| rest.first().is_some_and(|byte| byte & 0xc0 == 0x80);
    for _ in 0..3 {
        if bytes.len() as u64 >= LINE_LIMIT && is_continuation(reader.fill_buf()?) {
            reader.take(1).read_to_end(&mut bytes)?;
        }
    }
    Ok(bytes)
}
