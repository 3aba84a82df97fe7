//! Runs the transcripts and plunit files of `prolog-tests/`, or of the file or folder that
//! `FIDELOG_TRANSCRIPTS` names. `prolog-tests/README.md` describes the format.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, thread};

use crate::process::{Finished, Scratch, finish, project_path};

pub struct Case {
    place: String,
    program: String,
    query: String,
    answer: Vec<String>,
    any_order: bool,
    is_long: bool,
}

pub fn files_under(path: &Path, extension: &str) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else {
        let fits = path.extension().is_some_and(|found| found == extension);
        return Vec::from_iter(fits.then(|| path.into()));
    };
    let inner = entries.flat_map(|entry| files_under(&entry.unwrap().path(), extension));
    let mut files: Vec<PathBuf> = inner.collect();
    files.sort();
    files
}

fn root() -> PathBuf {
    env::var_os("FIDELOG_TRANSCRIPTS").map_or_else(|| project_path("prolog-tests"), PathBuf::from)
}

/// The cases of a transcript; `name` is for reports.
pub fn parse(name: &str, text: &str) -> Vec<Case> {
    let lines: Vec<&str> = text.lines().collect();
    let starts: Vec<usize> = (0..lines.len())
        .filter(|&at| lines[at].starts_with("?- "))
        .collect();
    let program = lines[..starts.first().copied().unwrap_or(0)].join("\n") + "\n";
    let case = |start: usize| {
        let goes_on = |&at: &usize| lines[at].starts_with(' ') && !lines[at - 1].ends_with('.');
        let body = start + 1 + (start + 1..lines.len()).take_while(goes_on).count();
        let comments = lines[..start]
            .iter()
            .rev()
            .take_while(|line| line.starts_with('%'));
        let answer = lines[body..]
            .iter()
            .take_while(|line| !line.trim().is_empty());
        Case {
            place: format!("{name}:{}", start + 1),
            program: program.clone(),
            query: lines[start..body].join("\n")["?- ".len()..].into(),
            answer: answer.map(|line| line.to_string()).collect(),
            any_order: comments.clone().any(|&line| line == "% any order"),
            is_long: comments.clone().any(|&line| line == "% long"),
        }
    };
    starts.into_iter().map(case).collect()
}

/// The lines of each answer, without what ends them.
fn split_answers(text: &str) -> Vec<Vec<String>> {
    let lines: Vec<&str> = text
        .lines()
        .map(str::trim_end)
        .filter(|l| !l.is_empty())
        .collect();
    let bare = |line: &str| {
        let stopped = line.strip_suffix(" .").or(line.strip_suffix(['.', ',']));
        stopped.unwrap_or(line).to_string()
    };
    let joined = lines.join("\n");
    joined
        .split(" ;\n")
        .map(|answer| answer.lines().map(bare).collect())
        .collect()
}

/// A line cut into words and single characters.
fn pieces(line: &str) -> Vec<&str> {
    let is_wordy = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let (mut pieces, mut rest) = (Vec::new(), line);
    while let Some(first) = rest.chars().next() {
        let word = rest.find(|c| !is_wordy(c)).unwrap_or(rest.len());
        let (piece, after) = rest.split_at(word.max(first.len_utf8()));
        pieces.push(piece);
        rest = after;
    }
    pieces
}

/// `_`, `_A`, `_G12` or `_123`.
fn is_fresh(word: &str) -> bool {
    word.strip_prefix('_').is_some_and(|name| {
        let digits = name.strip_prefix(|c: char| c.is_ascii_uppercase());
        digits.unwrap_or(name).bytes().all(|b| b.is_ascii_digit())
    })
}

fn canonical(answer: &[String], any_order: bool) -> Vec<String> {
    let mut lines: Vec<Vec<&str>> = answer.iter().map(|line| pieces(line)).collect();
    if any_order {
        let anonymous = |piece| if is_fresh(piece) { "_" } else { piece };
        lines.sort_by_cached_key(|line| line.iter().map(|&p| anonymous(p)).collect::<String>());
    }
    let mut uses: HashMap<&str, usize> = HashMap::new();
    lines
        .iter()
        .flatten()
        .for_each(|piece| *uses.entry(piece).or_default() += 1);
    let mut numbers = HashMap::new();
    let mut renamed = |piece: &str| match is_fresh(piece) {
        false => piece.to_string(),
        true if piece == "_" || uses[piece] == 1 => "_".into(),
        true => {
            let next = numbers.len();
            format!("_V{}", numbers.entry(piece.to_string()).or_insert(next))
        }
    };
    lines
        .iter()
        .map(|line| line.iter().map(|piece| renamed(piece)).collect())
        .collect()
}

impl Case {
    fn accepts(&self, stdout: &str, stderr: &str) -> bool {
        let (expected, stdout) = (self.answer.join("\n"), stdout.trim_end());
        if let Some(words) = expected.strip_prefix("ERROR: ") {
            return stderr.contains(words);
        }
        let is_cut_short = stdout.ends_with(" .") && !expected.ends_with(" .");
        if expected.is_empty() || !stdout.ends_with('.') || is_cut_short {
            return false;
        }
        let (mut wanted, got) = (split_answers(&expected), split_answers(stdout));
        let ends_in_false =
            |answers: &[Vec<String>]| answers.last().is_some_and(|a| a == &["false"]);
        if wanted.len() > 1 && ends_in_false(&wanted) && !ends_in_false(&got) {
            wanted.pop();
        }
        let comparable = |answers: &[Vec<String>]| {
            Vec::from_iter(answers.iter().map(|a| canonical(a, self.any_order)))
        };
        comparable(&wanted) == comparable(&got)
    }

    /// What went wrong, if anything.
    fn fault(&self) -> Option<String> {
        let expected = self.answer.join("\n");
        let limit = split_answers(&expected).len() + usize::from(!expected.ends_with(" ."));
        let scratch = Scratch::with(&[("program.pl", &self.program)]);
        let mut command = scratch.command(&[
            "program.pl",
            "--answers",
            &limit.to_string(),
            "--query",
            &self.query,
        ]);
        if self.is_long {
            command.env_remove("FIDELOG_COLLECT_ALWAYS");
        }
        let run = finish(command, "");
        let Finished {
            stdout,
            stderr,
            status,
        } = run;
        let has_crashed = status.is_none() || stderr.contains("panicked at");
        (has_crashed || !self.accepts(&stdout, &stderr)).then(|| {
            let got: String = (stdout + &stderr).chars().take(2000).collect();
            let Case { place, query, .. } = self;
            format!("{place}: ?- {query}\n  expected:\n{expected}\n  got, with status {status:?}:\n{got}")
        })
    }
}

/// Runs cases on all cores, and fails with a report of those that went wrong.
pub fn check(cases: &[Case]) {
    assert!(!cases.is_empty(), "there are no cases");
    let (next, faults) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(case) = cases.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let fault = case.fault();
                    faults.lock().unwrap().extend(fault);
                }
            });
        }
    });
    let mut faults = faults.into_inner().unwrap();
    faults.sort();
    assert!(
        faults.is_empty(),
        "{}\n{} of {} cases failed",
        faults.join("\n"),
        faults.len(),
        cases.len()
    );
}

#[test]
fn transcripts_give_their_answers() {
    let cases = |path: &PathBuf| parse(&path.to_string_lossy(), &fs::read_to_string(path).unwrap());
    check(&Vec::from_iter(
        files_under(&root(), "transcript").iter().flat_map(cases),
    ));
}

#[test]
fn plunit_files_pass() {
    let files = files_under(&root(), "plt");
    assert!(!files.is_empty() || env::var_os("FIDELOG_TRANSCRIPTS").is_some());
    for file in files {
        let file = fs::canonicalize(file).unwrap();
        let run =
            Scratch::with(&[]).run(&[&file.to_string_lossy(), "-g", "run_tests", "-t", "halt"]);
        let is_clean = run.status == Some(0) && !run.stderr.contains("ERROR");
        assert!(is_clean, "{}: {run:#?}", file.display());
    }
}

#[test]
fn matching_allows_only_the_documented_differences() {
    for (expected, got, accepted) in [
        ("X = f(_A, _A, _B).", "X = f(_1, _1, _).", true),
        ("X = f(_A, _A).", "X = f(_A, _B).", false),
        ("X = '_A'.", "X = '_B'.", false),
        ("X = 1 ;\nfalse.", "X = 1.", true),
        ("X = 1.", "X = 1 ;\nfalse.", false),
        ("X = 1 .", "X = 1.", true),
        ("X = 1.", "X = 1 .", false),
        ("X = 1,\nY = 2.", "Y = 2,\nX = 1.", false),
        ("ERROR: Type error", "true.", false),
    ] {
        let case = parse("", &format!("?- q.\n{expected}")).remove(0);
        assert_eq!(case.accepts(got, ""), accepted, "{expected} against {got}");
    }
    let unordered = parse("", "% any order\n?- q.\nX = 1,\nY = 2.").remove(0);
    assert!(unordered.accepts("Y = 2,\nX = 1.", ""));
}
