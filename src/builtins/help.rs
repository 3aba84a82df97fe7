//! `help/1` and `apropos/1`, from the registration tables and from the `%!` comments of the
//! libraries and of the program's own files.

use std::path::Path;

use super::io;
use super::load::{Loader, library};
use super::text::text_of;
use crate::engine::{Builtin, Machine, Outcome};
use crate::syntax::read_text_file;
use crate::term::Cell;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("help", 0, |m, _| say(m, INTRODUCTION), "Prints how to use the toplevel."),
    ("help", 1, help, "Describes the predicates with a name, or `Name/Arity`."),
    ("apropos", 1, apropos, "Lists the predicates whose name or description has a word."),
    ("$documented", 1, documented, ""),
];

const INTRODUCTION: &str = "\
End a query with a full stop:    X #> 3, X #< 6, label([X]).
After an answer:                 ; or space for the next, Enter to stop, w to print it whole
Load a file, and again:          [puzzle].    make.
Type clauses, up to Ctrl-D:      [user].
Look a predicate up:             help(labeling).    apropos(sort).
Ask why a goal fails:            why_not(Goal).
Follow a goal step by step:      trace, Goal.
Tab completes, Ctrl-R searches the history, Ctrl-C stops a query, Ctrl-D or halt. leaves.
";

/// Files of `lib/`, and folders of them, whose exports only other libraries use.
#[rustfmt::skip]
const INNER_PARTS: &[&str] = &[
    "search/", "why_not/", "eclipse/arithmetic", "eclipse/clashes", "eclipse/expressions",
    "eclipse/iterators", "eclipse/rewrite",
];

struct Entry {
    name: String,
    arity: usize,
    /// The modes, if they are known, and else `Name/Arity`.
    usage: String,
    description: String,
    home: String,
}

/// The name and arity in a line such as `append(?A, ?B, ?C) is nondet.` or `blanks// is det.`
fn indicator(usage: &str) -> (String, usize) {
    let head = usage.rsplit_once(" is ").map_or(usage, |(head, _)| head);
    let head = head.trim_end_matches('.').trim();
    let (head, extra) = head.strip_suffix("//").map_or((head, 0), |head| (head, 2));
    let opening = head.char_indices().skip(1).find(|&(_, c)| c == '(');
    let (name, arguments) = head.split_at(opening.map_or(head.len(), |(at, _)| at));
    if let [_, operator, _] = name.split_whitespace().collect::<Vec<_>>()[..] {
        return (operator.into(), 2);
    }
    let (mut depth, mut arity) = (0, usize::from(!arguments.is_empty()));
    for c in arguments.chars() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        arity += usize::from(c == ',' && depth == 1);
    }
    (name.trim_matches(['\'', '(', ')']).into(), arity + extra)
}

/// The entries for the comments of a text: lines of `%!`, then lines of `%` that describe them.
fn commented(text: &str, home: &str) -> Vec<Entry> {
    let (mut entries, mut lines) = (Vec::new(), text.lines().peekable());
    while lines.peek().is_some() {
        let usages = Vec::from_iter(std::iter::from_fn(|| {
            lines.next_if(|l| l.starts_with("%!"))
        }));
        if usages.is_empty() {
            lines.next();
            continue;
        }
        let described =
            std::iter::from_fn(|| lines.next_if(|l| l.starts_with('%') && !l.starts_with("%!")));
        let words: Vec<&str> = described
            .flat_map(|line| line[1..].split_whitespace())
            .collect();
        for usage in usages.iter().map(|line| line[2..].trim()) {
            let (name, arity) = indicator(usage);
            entries.push(Entry {
                name,
                arity,
                usage: usage.into(),
                description: words.join(" "),
                home: home.into(),
            });
        }
    }
    entries
}

fn entries(m: &mut Machine) -> Vec<Entry> {
    let mut entries = Vec::new();
    for file in m.states.get::<Loader>().files_on_disk() {
        let path = m.heap.atoms.name(file);
        if let Ok(decoded) = read_text_file(Path::new(path)) {
            entries.extend(commented(&decoded.text, path));
        }
    }
    for (_, pred) in m.db.entries().filter(|(_, pred)| !pred.doc.is_empty()) {
        let (name, arity) = (m.heap.atoms.name(pred.functor.name()), pred.functor.arity());
        entries.push(Entry {
            name: name.into(),
            arity,
            usage: format!("{name}/{arity}"),
            description: pred.doc.into(),
            home: match pred.module {
                atom!("system") => "built in".into(),
                module => format!("module {}", m.heap.atoms.name(module)),
            },
        });
    }
    let is_inner = |name: &str| INNER_PARTS.iter().any(|part| name.starts_with(part));
    for file in library::FILES.iter().filter(|file| !is_inner(file.name)) {
        let home = match file.name.starts_with("system/") {
            true => "built in".into(),
            false => format!("library({})", file.name),
        };
        entries.extend(commented(file.text, &home));
    }
    entries.sort_by(|a, b| (&a.name, a.arity).cmp(&(&b.name, b.arity)));
    entries
}

/// `'$documented'(-Rows)`, each `[Name, Arity, Usage, Description, Home]`, for `docs/builtins.md`.
fn documented(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut rows = Vec::new();
    for e in entries(m) {
        let texts = [e.name, e.usage, e.description, e.home];
        let [name, usage, description, home] = texts.map(|text| m.heap.string(&text));
        rows.push(
            m.heap
                .list(&[name, Cell::count(e.arity), usage, description, home]),
        );
    }
    let rows = m.heap.list(&rows);
    Ok(m.unify(args[0], rows))
}

fn say(m: &mut Machine, text: &str) -> Outcome {
    let stream = io::output_stream(m, None)?;
    io::write(m, stream, text).map(|()| true)
}

fn help(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (name, arity) = match m.heap.as_compound(args[0]) {
        Some(term) if matches!(term.functor.parts(), (atom!("/") | atom!("//"), 2)) => {
            let (_, functor) = m.heap.expect_indicator(args[0], atom!("user"))?;
            (functor.name().into(), Some(functor.arity()))
        }
        Some(goal) => (goal.name().into(), Some(goal.arity())),
        None => (args[0], None),
    };
    let name = text_of(&m.heap, name)?.into_owned();
    let mut found = entries(m);
    found.retain(|entry| entry.name == name);
    if found.iter().any(|entry| Some(entry.arity) == arity) {
        found.retain(|entry| Some(entry.arity) == arity);
    }
    if found.is_empty() {
        say(m, &format!("No predicate is called {name}.\n"))?;
        return list_matches(m, &name);
    }
    let describe = |e: &Entry| format!("{}  [{}]\n    {}\n", e.usage, e.home, e.description);
    say(m, &found.iter().map(describe).collect::<String>())
}

fn apropos(m: &mut Machine, args: &[Cell]) -> Outcome {
    let word = text_of(&m.heap, args[0])?.into_owned();
    list_matches(m, &word)
}

fn list_matches(m: &mut Machine, word: &str) -> Outcome {
    let wanted = word.to_lowercase();
    let mut found = entries(m);
    found.retain(|e| e.name.contains(&wanted) || e.description.to_lowercase().contains(&wanted));
    found.sort_by_key(|entry| !entry.name.contains(&wanted));
    let line = |e: &Entry| {
        format!(
            "{:<23} {}\n",
            format!("{}/{}", e.name, e.arity),
            e.description
        )
    };
    match found.is_empty() {
        true => say(m, &format!("No description mentions {word}.\n")),
        false => say(m, &found.iter().map(line).collect::<String>()),
    }
}
