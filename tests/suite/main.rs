//! The one test binary: each module tests one thing from outside the crate.

mod examples;
mod process;
mod streams;
mod text_files;
mod transcripts;
