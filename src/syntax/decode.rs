//! From the bytes of a text file to its text: the one place where source and data are decoded.
//!
//! Whatever the file's encoding and line ends, the text has no byte-order mark and its lines end
//! in `\n`. An encoding that had to be guessed is reported, never assumed in silence.

use std::path::Path;
use std::{fs, io};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Latin1,
    Windows1252,
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16Le => "UTF-16LE",
            Encoding::Utf16Be => "UTF-16BE",
            Encoding::Latin1 => "ISO-8859-1",
            Encoding::Windows1252 => "Windows-1252",
        }
    }
}

#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    pub had_mark: bool,
    /// Set when the encoding was guessed: a sentence for the user, to follow the file's name.
    pub warning: Option<String>,
}

/// Displays as words that can follow the file's name and a colon.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
    #[error("no such file")]
    Missing,
    #[error("is a folder, not a file")]
    Folder,
    #[error("is a binary file, not text")]
    Binary,
    #[error("is in UTF-32; save it as UTF-8")]
    Utf32,
    #[error("is not valid {}", .0.name())]
    Malformed(Encoding),
    #[error("{0}")]
    Io(io::Error),
}

impl From<io::Error> for FileError {
    fn from(error: io::Error) -> FileError {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => FileError::Missing,
            io::ErrorKind::IsADirectory => FileError::Folder,
            _ => FileError::Io(error),
        }
    }
}

pub fn read_text_file(path: &Path) -> Result<Decoded, FileError> {
    decode(fs::read(path)?, None)
}

/// A byte-order mark wins over the `declared` encoding; with neither, the bytes decide.
pub fn decode(mut bytes: Vec<u8>, declared: Option<Encoding>) -> Result<Decoded, FileError> {
    let (marked, mark_len) = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(FileError::Utf32),
        [0xef, 0xbb, 0xbf, ..] => (Some(Encoding::Utf8), 3),
        [0xff, 0xfe, ..] => (Some(Encoding::Utf16Le), 2),
        [0xfe, 0xff, ..] => (Some(Encoding::Utf16Be), 2),
        _ => (None, 0),
    };
    bytes.drain(..mark_len);
    let mut warning = None;
    let mut encoding = match marked.or(declared) {
        Some(encoding) => encoding,
        None if looks_binary(&bytes) => {
            let encoding = unmarked_utf16(&bytes).ok_or(FileError::Binary)?;
            warning = Some(format!(
                "has no byte-order mark; read as {}",
                encoding.name()
            ));
            encoding
        }
        None => Encoding::Utf8,
    };
    let strictly = |codec: &'static encoding_rs::Encoding, bytes: &[u8]| {
        let text = codec.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(String::from).ok_or(FileError::Malformed(encoding))
    };
    let text = match encoding {
        Encoding::Utf16Le => strictly(UTF_16LE, &bytes)?,
        Encoding::Utf16Be => strictly(UTF_16BE, &bytes)?,
        Encoding::Windows1252 => strictly(WINDOWS_1252, &bytes)?,
        Encoding::Latin1 => bytes.into_iter().map(char::from).collect(),
        Encoding::Utf8 => String::from_utf8(bytes).unwrap_or_else(|error| {
            let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
            let line = 1 + bytes[..valid].iter().filter(|&&b| b == b'\n').count();
            warning = Some(format!(
                "is not valid UTF-8 (line {line}); read as Windows-1252"
            ));
            encoding = Encoding::Windows1252;
            windows_1252_where_needed(bytes)
        }),
    };
    Ok(Decoded {
        text: with_plain_line_ends(text),
        encoding,
        had_mark: marked.is_some(),
        warning,
    })
}

/// Keeps what is valid UTF-8, since files that were joined or edited in two programs mix encodings.
fn windows_1252_where_needed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn with_plain_line_ends(mut text: String) -> String {
    // The end-of-file mark of DOS.
    if text.ends_with('\x1a') {
        text.pop();
    }
    match text.contains('\r') {
        true => text.replace("\r\n", "\n").replace('\r', "\n"),
        false => text,
    }
}

/// How much of a file is looked at to tell what it is.
const SAMPLE: usize = 4096;

/// Whether the start of a file has a zero byte, or is rich in control characters and not UTF-8.
fn looks_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let is_odd = |byte: &&u8| matches!(byte, 1..=6 | 14..=25 | 28..=31);
    let malformed = || str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
    sample.contains(&0) || sample.iter().filter(is_odd).count() * 25 > sample.len() && malformed()
}

/// Text that is mostly ASCII has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
    let pairs = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let mostly_ascii = |low: usize| {
        let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let ascii = pairs.clone().filter(|p| p[1 - low] == 0 && is_text(p[low]));
        pairs.len() >= 4 && ascii.count() * 10 >= pairs.len() * 8
    };
    let little = mostly_ascii(0).then_some(Encoding::Utf16Le);
    little.or(mostly_ascii(1).then_some(Encoding::Utf16Be))
}
