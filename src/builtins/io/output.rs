//! An output stream: buffering, encoding and the position.
//!
//! Text that could not be written is dropped from the buffer, so one failure is reported once and
//! closing always frees the stream.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::position::Position;
use crate::syntax::Encoding;

const BUFFER_BYTES: usize = 1 << 14;

/// A line-buffered stream that is no terminal sends at most this many lines singly in one
/// [`BURST`]; the rest wait for company. Slow output thus shows at once and fast output is cheap.
const LINES_PER_BURST: u32 = 100;
const BURST: Duration = Duration::from_millis(50);

pub enum Device {
    Stdout,
    Stderr,
    File(File),
    /// Keeps everything in the buffer.
    Memory,
    Null,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Buffering {
    Full,
    Line,
    None,
}

pub struct Output {
    device: Device,
    buffer: String,
    pub buffering: Buffering,
    pub encoding: Encoding,
    pub position: Position,
    /// The last character written.
    pub last: char,
    pub is_terminal: bool,
    /// A flush failed where no error could be raised; the next one reports it.
    pub unreported: Option<io::Error>,
    burst_start: Option<Instant>,
    burst_lines: u32,
}

impl Output {
    pub fn new(device: Device) -> Output {
        let (buffering, is_terminal) = match &device {
            Device::Stdout => (Buffering::Line, io::stdout().is_terminal()),
            Device::Stderr => (Buffering::None, io::stderr().is_terminal()),
            _ => (Buffering::Full, false),
        };
        Output {
            device,
            buffer: String::new(),
            // A prompt or a progress dot must show on a terminal without a flush.
            buffering: if is_terminal {
                Buffering::None
            } else {
                buffering
            },
            encoding: Encoding::Utf8,
            position: Position::START,
            last: '\n',
            is_terminal,
            unreported: None,
            burst_start: None,
            burst_lines: 0,
        }
    }

    fn is_memory(&self) -> bool {
        matches!(self.device, Device::Memory)
    }

    /// What a memory stream has collected.
    pub fn take_text(&mut self) -> String {
        std::mem::take(&mut self.buffer)
    }

    pub fn buffered_bytes(&self) -> usize {
        self.buffer.len()
    }

    #[inline]
    pub fn write(&mut self, text: &str) -> io::Result<()> {
        if self.encoding == Encoding::Latin1 && text.chars().any(|c| c > '\u{ff}') {
            let reason = "Encoding cannot represent character";
            return Err(io::Error::new(io::ErrorKind::InvalidData, reason));
        }
        let line = self.position.line;
        self.position.advance(text);
        self.last = text.chars().next_back().unwrap_or(self.last);
        self.buffer.push_str(text);
        let due = match self.buffering {
            Buffering::None => true,
            Buffering::Line if self.position.line > line => self.admits_single_line(),
            _ => false,
        };
        match due || self.buffer.len() >= BUFFER_BYTES {
            true => self.flush(),
            false => Ok(()),
        }
    }

    fn admits_single_line(&mut self) -> bool {
        let now = Instant::now();
        if self.burst_start.is_none_or(|start| now - start > BURST) {
            (self.burst_start, self.burst_lines) = (Some(now), 0);
        }
        self.burst_lines += 1;
        self.is_terminal || self.burst_lines <= LINES_PER_BURST
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if let Some(error) = self.unreported.take() {
            return Err(error);
        }
        if self.buffer.is_empty() || self.is_memory() {
            return Ok(());
        }
        if self.is_terminal {
            crate::engine::status::erase();
        }
        let recoded = encode(&self.buffer, self.encoding);
        let bytes = recoded.as_deref().unwrap_or(self.buffer.as_bytes());
        let result = match &mut self.device {
            Device::Stdout => {
                let mut stdout = io::stdout().lock();
                stdout.write_all(bytes).and_then(|()| stdout.flush())
            }
            Device::Stderr => io::stderr().write_all(bytes),
            Device::File(file) => file.write_all(bytes),
            Device::Memory | Device::Null => Ok(()),
        };
        self.buffer.clear();
        result
    }
}

/// The bytes of `text`, unless they are its own.
fn encode(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    let units = text.encode_utf16();
    Some(match encoding {
        Encoding::Utf8 => return None,
        Encoding::Utf16Le => units.flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => units.flat_map(u16::to_be_bytes).collect(),
        Encoding::Latin1 => text.chars().map(|c| c as u8).collect(),
        Encoding::Windows1252 => encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    })
}
