//! Generates the parser, the table of atoms named in the source, and the index of `lib/`.

use std::collections::HashSet;
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=lib");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .process()
        .expect("the grammar is valid");
    write_if_changed(&out.join("atoms.rs"), &atom_table(&out.join("atoms.txt")));
    write_if_changed(&out.join("library.rs"), &library_index());
}

fn write_if_changed(path: &Path, text: &str) {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::write(path, text).expect("OUT_DIR is writable");
    }
}

fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let path = entry.path();
        if path.is_dir() {
            found.extend(files_under(&path, extension));
        } else if path.extension().is_some_and(|e| e == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|e| panic!("{}: {e}", path.display()))
}

/// The `atom!` macro, with one arm for each literal that the source gives it.
///
/// Atoms keep the numbers of the last build, listed in `known`, so that naming a new one does not
/// recompile every use of the others. No behaviour depends on the numbers.
fn atom_table(known: &Path) -> String {
    let previous = fs::read_to_string(known).unwrap_or_else(|_| "\"[]\"".into());
    let mut literals: Vec<String> = previous.lines().map(String::from).collect();
    let mut seen: HashSet<String> = literals.iter().cloned().collect();
    let src = Path::new("src");
    for path in [files_under(src, "rs"), files_under(src, "lalrpop")].concat() {
        for call in read(&path).split("atom!(").skip(1) {
            if let Some(literal) = string_literal(call.trim_start())
                && seen.insert(literal.into())
            {
                literals.push(literal.into());
            }
        }
    }
    write_if_changed(known, &literals.join("\n"));
    let mut code = String::from("macro_rules! atom {\n");
    for (index, literal) in literals.iter().enumerate() {
        let _ = writeln!(code, "({literal}) => {{ $crate::term::Atom({index}) }};");
    }
    let names = literals.join(", ");
    code + &format!("}}\nconst STATIC_NAMES: &[&str] = &[{names}];\n")
}

/// The Rust string literal that `text` starts with, quotes included.
fn string_literal(text: &str) -> Option<&str> {
    let mut escaped = false;
    for (at, c) in text.strip_prefix('"')?.char_indices() {
        match c {
            '\n' => return None,
            '"' if !escaped => return Some(&text[..at + 2]),
            _ => escaped = c == '\\' && !escaped,
        }
    }
    None
}

/// The text of each file of `lib/`, and a sorted table of which file exports what.
fn library_index() -> String {
    let root = Path::new(&env::var_os("CARGO_MANIFEST_DIR").expect("set by Cargo")).join("lib");
    let paths = files_under(&root, "pl");
    let texts: Vec<String> = paths.iter().map(|path| read(path)).collect();
    let mut exports = Vec::new();
    for (index, text) in texts.iter().enumerate() {
        if !text.contains("\n:- autoloadable(false).") {
            exports.extend(module_exports(text).map(|(name, arity)| (name, arity, index)));
        }
    }
    exports.sort();
    exports.dedup_by(|later, first| (&later.0, later.1) == (&first.0, first.1));
    let mut files = String::new();
    for (index, (path, text)) in paths.iter().zip(&texts).enumerate() {
        let relative = path.strip_prefix(&root).expect("found under lib/");
        let name = relative.with_extension("").display().to_string();
        let name = name.replace('\\', "/");
        let header = text.split_once(":- module(").map_or("", |(_, rest)| rest);
        let module = header.split(',').next().unwrap_or("").trim();
        let module = module.trim_matches('\'');
        let indexed = exports.iter().filter(|export| export.2 == index).count();
        let has_effects = [" op(", "[op(", ":- reexport(", "_expansion("];
        let lazy = indexed == module_exports(text).count()
            && !has_effects.iter().any(|effect| text.contains(effect));
        let _ = writeln!(
            files,
            "LibraryFile {{ name: {name:?}, module: {module:?}, lazy: {lazy}, \
             text: include_str!({path:?}) }},"
        );
    }
    format!(
        "pub static FILES: &[LibraryFile] = &[{files}];\n\
         static EXPORTS: &[(&str, usize, usize)] = &{exports:?};\n"
    )
}

/// The `Name/Arity` and `Name//Arity` items of a file's `:- module(Name, [...])`.
fn module_exports(text: &str) -> impl Iterator<Item = (String, usize)> {
    let header = text.split_once(":- module(").map_or("", |(_, rest)| rest);
    let list = header.split_once('[').map_or("", |(_, rest)| rest);
    let mut items = vec![String::new()];
    let (mut depth, mut quoted, mut comment) = (0, false, false);
    for c in list.chars() {
        match c {
            _ if comment => comment = c != '\n',
            '%' if !quoted => comment = true,
            ']' if !quoted && depth == 0 => break,
            ',' if !quoted && depth == 0 => items.push(String::new()),
            _ => {
                quoted ^= c == '\'';
                if !quoted {
                    depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
                }
                items.last_mut().expect("starts with one").push(c);
            }
        }
    }
    items.into_iter().filter_map(|item| indicator(&item))
}

fn indicator(item: &str) -> Option<(String, usize)> {
    let (name, arity) = item.trim().rsplit_once('/')?;
    let arity: usize = arity.trim().parse().ok()?;
    let (name, arity) = match name.strip_suffix('/') {
        Some(nonterminal) => (nonterminal.trim(), arity + 2),
        None => (name.trim(), arity),
    };
    let name = between(name, '(', ')').unwrap_or(name);
    let name = between(name, '\'', '\'').map_or(name.into(), |n| n.replace("\\\\", "\\"));
    Some((name, arity))
}

fn between(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}
