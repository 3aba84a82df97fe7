//! Runs the fuzz targets of `prolog-tests/fuzz/fuzz.pl`, which must neither crash nor hang.
//!
//! One batch of each runs by default. `FIDELOG_FUZZ_SECONDS=600 cargo test --release fuzz` goes on
//! with further seeds for that long, from `FIDELOG_FUZZ_SEED`, and lists every finding.

use std::env;
use std::time::{Duration, Instant};

use crate::process::{Scratch, project_path};
use crate::reference::{Entry, documented};

/// Predicates are left out if a word of their name is one of these, as they touch files, the
/// terminal or the process.
const UNSAFE_WORDS: &str = "file files directory path link open see tell consult reconsult autoload write_tree load loaded \
    reexport use include make compile lib source halt abort break shell trace spy debug main argv \
    single tty tmp initialization [|] run_tests svg set_random setrand seed";

fn is_safe(entry: &Entry) -> bool {
    let is_unsafe = |word| entry.name == word || entry.name.split('_').any(|part| part == word);
    let appends_to_file = entry.name == "append" && entry.arity == 1;
    !UNSAFE_WORDS.split(' ').any(is_unsafe) && !appends_to_file
}

/// Facts that list the predicates to call.
fn predicates() -> String {
    let fact = |entry: Entry| {
        let name = entry.name.replace('\\', "\\\\");
        format!("fuzzed_predicate('{name}', {}).\n", entry.arity)
    };
    let facts: String = documented().into_iter().filter(is_safe).map(fact).collect();
    format!(":- use_module(library(dcg/basics)), use_module(library(dcg/high_order)).\n{facts}")
}

fn setting(name: &str) -> Option<u64> {
    env::var(name).ok().map(|text| text.parse().unwrap())
}

fn fuzz(target: &str, cases: usize) {
    let length = Duration::from_secs(setting("FIDELOG_FUZZ_SECONDS").unwrap_or(0));
    let first = setting("FIDELOG_FUZZ_SEED").unwrap_or(1);
    let (start, predicates) = (Instant::now(), predicates());
    let fuzzer = project_path("prolog-tests/fuzz/fuzz.pl");
    let mut findings = 0;
    for seed in (first..).take_while(|&seed| seed == first || start.elapsed() < length) {
        let goal = format!("fuzz({target}, {seed}, {cases})");
        let scratch = Scratch::with(&[("predicates.pl", &predicates)]);
        let files = [fuzzer.to_str().unwrap(), "predicates.pl"];
        let options = ["--stack-limit", "32m", "-g", &goal, "-t", "halt"];
        let run = scratch.run(&[&files[..], &options].concat());
        if run.status != Some(0) {
            findings += 1;
            let lines: Vec<&str> = run.stderr.lines().collect();
            let last = lines[lines.len().saturating_sub(5)..].join("\n");
            eprintln!("{goal} ended with {:?} after:\n{last}\n", run.status);
        }
    }
    assert_eq!(findings, 0);
}

#[test]
fn reader() {
    fuzz("reader", 3000);
}

#[test]
fn format() {
    fuzz("format", 2000);
}

#[test]
fn arithmetic() {
    fuzz("arithmetic", 2000);
}

#[test]
fn every_predicate() {
    fuzz("predicates", 500);
}
