//! Line editing: history, completion, matching brackets, and knowing when a query is complete.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter, MatchingBracketHighlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context, Helper};

use crate::builtins::load::library;
use crate::engine::{Machine, ModuleClass};
use crate::syntax::{clause_end, is_alphanumeric, is_blank};

const HISTORY_SIZE: usize = 5000;

pub struct Editor {
    lines: rustyline::Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
}

/// `$XDG_STATE_HOME/fidelog/history`, with its folder made.
fn history_file() -> Option<PathBuf> {
    let state = env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .filter(|path| path.is_absolute());
    let folder = state
        .or_else(|| Some(env::home_dir()?.join(".local/state")))?
        .join("fidelog");
    fs::create_dir_all(&folder)
        .ok()
        .map(|()| folder.join("history"))
}

impl Editor {
    pub fn new(coloured: bool) -> rustyline::Result<Editor> {
        let config = Config::builder()
            .max_history_size(HISTORY_SIZE)?
            .completion_type(CompletionType::List)
            .color_mode(if coloured {
                ColorMode::Enabled
            } else {
                ColorMode::Disabled
            });
        let mut lines = rustyline::Editor::with_config(config.build())?;
        lines.set_helper(Some(Assistant::default()));
        let history = history_file();
        // The toplevel works as well without a history.
        history
            .iter()
            .for_each(|path| drop(lines.load_history(path)));
        Ok(Editor { lines, history })
    }

    /// Whole queries, or nothing after Ctrl-C; `None` after Ctrl-D.
    pub fn read(&mut self, m: &Machine, prompt: &str) -> Option<String> {
        if let Some(assistant) = self.lines.helper_mut() {
            assistant.predicates = predicate_names(m);
        }
        let text = match self.lines.readline(prompt) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => return Some(String::new()),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                return Some(String::new());
            }
            Err(_) => return None,
        };
        if let (Ok(true), Some(path)) = (self.lines.add_history_entry(text.trim()), &self.history) {
            drop(self.lines.append_history(path));
        }
        Some(text)
    }
}

fn predicate_names(m: &Machine) -> BTreeSet<String> {
    let offered = m.db.entries().filter(|(_, pred)| {
        pred.is_defined_here()
            && (!pred.doc.is_empty() || m.db.class(pred.module) == ModuleClass::User)
    });
    let defined = offered.map(|(_, pred)| m.heap.atoms.name(pred.functor.name()));
    let all = defined.chain(library::index().map(|(name, ..)| name));
    all.filter(|name| name.starts_with(char::is_alphabetic))
        .map(String::from)
        .collect()
}

#[derive(Default)]
struct Assistant {
    predicates: BTreeSet<String>,
    brackets: MatchingBracketHighlighter,
}

impl Helper for Assistant {}

fn is_complete(mut text: &str) -> bool {
    while let Some(end) = clause_end(text) {
        text = &text[end..];
    }
    is_blank(text)
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(match is_complete(context.input()) {
            true => ValidationResult::Valid(None),
            false => ValidationResult::Incomplete,
        })
    }
}

/// Advice that, unlike a `String` hint, no key can insert.
struct Advice(&'static str);

impl Hint for Advice {
    fn display(&self) -> &str {
        self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Advice;

    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Advice> {
        let goes_on = line.trim_end().ends_with([',', ';', '(', '[', '>']);
        let seems_stuck = cursor == line.len() && line.ends_with('\n') && !goes_on;
        (seems_stuck && !is_complete(line))
            .then_some(Advice("% a full stop ends the query; Ctrl-C clears it"))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        self.brackets.highlight(line, cursor)
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        format!("\x1b[2m{hint}\x1b[0m").into()
    }

    fn highlight_char(&self, line: &str, cursor: usize, kind: CmdKind) -> bool {
        self.brackets.highlight_char(line, cursor, kind)
    }
}

/// Where the quoted text that `before` ends in starts, if it ends in any.
fn open_quote(before: &str) -> Option<usize> {
    let mut open: Option<(usize, char)> = None;
    for (at, c) in before
        .char_indices()
        .filter(|(_, c)| matches!(c, '\'' | '"'))
    {
        match open {
            Some((_, quote)) if quote == c => open = None,
            None if !before[..at].ends_with('0') => open = Some((at + 1, c)),
            _ => {}
        }
    }
    open.map(|(start, _)| start)
}

/// The paths that start with `typed`, folders ending in a slash.
fn paths(typed: &str) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let entries = fs::read_dir(Path::new(".").join(folder))
        .into_iter()
        .flatten()
        .flatten();
    let path = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_offered = name.starts_with(start) && (!name.starts_with('.') || !start.is_empty());
        let slash = if entry.path().is_dir() { "/" } else { "" };
        is_offered.then(|| format!("{folder}{name}{slash}"))
    };
    BTreeSet::from_iter(entries.filter_map(path))
        .into_iter()
        .collect()
}

/// As [`paths`], for Prolog files named without quotes and so without `.pl`.
fn bare_sources(typed: &str) -> Vec<String> {
    let source = |path: String| match path.strip_suffix(".pl") {
        Some(stem) if stem.chars().all(|c| is_alphanumeric(c) || c == '/') => Some(stem.into()),
        Some(_) => Some(format!("'{path}'")),
        None => path.ends_with('/').then_some(path),
    };
    paths(typed).into_iter().filter_map(source).collect()
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        if let Some(start) = open_quote(before) {
            return Ok((start, paths(&before[start..])));
        }
        let lead = before.trim_end_matches(|c| is_alphanumeric(c) || c == '/');
        let typed = &before[lead.len()..];
        let loads = ["consult(", "use_module(", "ensure_loaded(", "load_files("];
        if lead.ends_with("library(") {
            let names = library::FILES.iter().map(|file| file.name);
            let names =
                names.filter(|name| name.starts_with(typed) && !name.starts_with("system/"));
            return Ok((lead.len(), names.map(String::from).collect()));
        } else if lead.trim() == "[" || loads.iter().any(|call| lead.ends_with(call)) {
            let mut names = bare_sources(typed);
            let is_library = lead.trim() != "[" && "library(".starts_with(typed);
            names.extend(is_library.then(|| "library(".into()));
            return Ok((lead.len(), names));
        }
        let start = before.trim_end_matches(is_alphanumeric).len();
        let word = &before[start..];
        let names = self
            .predicates
            .iter()
            .filter(|name| !word.is_empty() && name.starts_with(word));
        Ok((start, names.cloned().collect()))
    }
}
