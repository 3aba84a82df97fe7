//! The one test binary: each module tests one thing from outside the crate.

mod command_line;
mod eclipse;
mod embedding;
mod examples;
mod fuzz;
#[cfg(unix)]
mod interactive;
mod loading;
mod memory;
mod process;
mod properties;
mod reference;
mod search;
mod streams;
#[cfg(unix)]
mod terminal;
mod text_files;
mod transcripts;
