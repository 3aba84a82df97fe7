//! The one test binary: each module tests one thing from outside the crate.

mod process;
mod transcripts;
