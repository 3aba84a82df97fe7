//! The command line, from words to settings.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, ArgAction, Command, value_parser};

pub struct Settings {
    pub files: Vec<String>,
    /// The flag `argv`.
    pub arguments: Vec<String>,
    pub goals: Vec<String>,
    pub toplevel: Option<String>,
    pub quiet: bool,
    pub query: Option<String>,
    pub answers: Option<u64>,
    pub json: bool,
    pub stack_limit: Option<usize>,
}

/// What marks a word after the first file as another file, not an argument.
const EXTENSIONS: [&str; 5] = [".pl", ".plt", ".pro", ".prolog", ".ecl"];

const EPILOGUE: &str = "\
With no --query, -t or main goal, fidelog opens the toplevel; queries piped to it are answered in
turn. Words after the files, or after --, are the program's arguments (the flag argv).

Exit status:
  --query                   0 with an answer, 1 with none, 2 on an error
  -g, -t and a main goal    1 if the goal fails, 2 if it raises an error
  halt(N)                   N

Examples:
  fidelog --query 'X #> 3, X #< 6, label([X])'
  fidelog puzzle.pl -g main -t halt";

fn command() -> Command {
    let option = |name, value, help| Arg::new(name).value_name(value).help(help);
    let switch = |name, help| Arg::new(name).action(ArgAction::SetTrue).help(help);
    Command::new("fidelog")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .override_usage("fidelog [OPTIONS] [FILE]... [-- ARG...]")
        .after_help(EPILOGUE)
        .args_override_self(true)
        .args([
            option("files", "FILE", "Prolog files to load; .pl may be left out")
                .num_args(1..)
                .action(ArgAction::Append),
            option("arguments", "ARG", "Arguments for the program")
                .num_args(0..)
                .last(true),
            option("goal", "GOAL", "Run a goal after loading; may be repeated")
                .short('g')
                .action(ArgAction::Append)
                .allow_hyphen_values(true),
            option(
                "toplevel",
                "GOAL",
                "Run a goal in place of the toplevel; `-t halt` ends the run",
            )
            .short('t'),
            switch("quiet", "Print no banner and no informational messages")
                .short('q')
                .long("quiet"),
            option("query", "QUERY", "Print the answers to a query and exit")
                .long("query")
                .allow_hyphen_values(true),
            option(
                "answers",
                "N",
                "Stop each query after N answers [default: all]",
            )
            .long("answers")
            .value_parser(value_parser!(u64).range(1..)),
            switch("json", "Print each answer to --query as a line of JSON")
                .long("json")
                .requires("query"),
            option(
                "stack-limit",
                "SIZE",
                "The memory limit, such as 500m or 4g [default: 1g]",
            )
            .long("stack-limit")
            .alias("stack_limit")
            .value_parser(parse_size),
            switch(
                "optimise",
                "Accepted for swipl's sake; arithmetic is always compiled",
            )
            .short('O'),
        ])
}

fn parse_size(text: &str) -> Result<usize, String> {
    let lower = text.to_ascii_lowercase();
    let lower = lower.strip_suffix('b').unwrap_or(&lower);
    let digits = lower.trim_end_matches(['k', 'm', 'g']);
    let unit: Option<usize> = match &lower[digits.len()..] {
        "" => Some(1),
        "k" => Some(1 << 10),
        "m" => Some(1 << 20),
        "g" => Some(1 << 30),
        _ => None,
    };
    let size = unit
        .zip(digits.parse().ok())
        .and_then(|(unit, count)| unit.checked_mul(count));
    size.ok_or_else(|| "expected a whole number of bytes, with k, m or g for larger units".into())
}

/// Whether the system ran this file by its `#!` line, in which case the words after it are its own.
fn is_script(word: &str) -> bool {
    use std::io::Read;
    let mut start = [0; 2];
    Path::new(word).is_file()
        && std::fs::File::open(word).is_ok_and(|mut file| file.read_exact(&mut start).is_ok())
        && start == *b"#!"
}

/// Where the program's own arguments start: at the first word after a script that is not one of
/// our options.
fn script_arguments(command: &Command, words: &[String]) -> Option<usize> {
    let after = 2 + words.iter().skip(1).position(|word| is_script(word))?;
    let next = words.get(after)?.split('=').next()?;
    let is_ours = command.get_arguments().any(|option| {
        option
            .get_short()
            .is_some_and(|short| next == format!("-{short}"))
            || option
                .get_long()
                .is_some_and(|long| next == format!("--{long}"))
    });
    (!is_ours && next != "--").then_some(after)
}

/// Exits after `--help`, `--version` or a mistake.
pub fn parse(words: impl Iterator<Item = OsString>) -> Settings {
    let mut words: Vec<String> = words.map(|word| word.to_string_lossy().into()).collect();
    let command = command();
    if let Some(start) = script_arguments(&command, &words) {
        words.insert(start, "--".into());
    }
    let matches = command.get_matches_from(words);
    let all = |name| {
        Vec::from_iter(
            matches
                .get_many::<String>(name)
                .into_iter()
                .flatten()
                .cloned(),
        )
    };
    let mut files = all("files");
    let is_source = |word: &&String| EXTENSIONS.iter().any(|ending| word.ends_with(ending));
    let sources = 1 + files.iter().skip(1).take_while(is_source).count();
    let mut arguments = files.split_off(sources.min(files.len()));
    arguments.extend(all("arguments"));
    Settings {
        files,
        arguments,
        goals: all("goal"),
        toplevel: matches.get_one("toplevel").cloned(),
        quiet: matches.get_flag("quiet"),
        query: matches.get_one("query").cloned(),
        answers: matches.get_one("answers").copied(),
        json: matches.get_flag("json"),
        stack_limit: matches.get_one("stack-limit").copied(),
    }
}
