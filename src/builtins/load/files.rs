//! Finding source files, and loading each as a whole: first, again, or as a part of another.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use super::library::{self, LibraryFile};
use super::modules::{self, Imports};
use super::{Deferred, FileRecord, Load, Loader, Style, conditions, current, load, source};
use crate::builtins::files::path_text;
use crate::builtins::io::{self, StreamId, Syntax};
use crate::builtins::messages::{self, Kind};
use crate::builtins::text::text_of;
use crate::engine::{Builtin, Error, Machine, ModuleClass, Outcome, Result, Source};
use crate::syntax::{FileError, ReadOptions, read_text_file};
use crate::term::{Atom, Attributes, Cell, TermBuffer};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("consult", 1, |m, args| load_each(m, args[0], When::Always), "Loads a file or a list of files, replacing what they defined before."),
    ("[|]", 2, consult_list, "`[File, ...]` is short for consult/1."),
    ("ensure_loaded", 1, |m, args| load_each(m, args[0], When::NotLoaded), "Loads a file unless it is loaded."),
    ("use_module", 1, |m, args| load_each(m, args[0], When::NotLoaded), "Loads a module unless it is loaded, and imports all that it exports."),
    ("autoload", 1, |m, args| load_each(m, args[0], When::NotLoaded), "The same as use_module/1."),
    ("load_files", 1, |m, args| load_each(m, args[0], When::Always), "The same as consult/1."),
    ("load_files", 2, load_files, "Loads files, with the options `if(When)`, `imports(List)` and `stream(Stream)`."),
    ("unload_file", 1, unload_file, "Removes the clauses that a file defined."),
    ("exists_source", 1, exists_source, "Whether a file or library can be loaded."),
    ("make", 0, make, "Loads again the files that have changed."),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum When {
    Always,
    Changed,
    NotLoaded,
}

/// What a file specification names.
enum Found {
    Disk(PathBuf),
    Library(&'static LibraryFile),
    /// A library with nothing to load.
    BuiltIn,
    Keyboard,
}

pub(super) struct Text<'t> {
    /// A pinned atom.
    pub name: Atom,
    pub text: &'t str,
    pub class: ModuleClass,
}

fn consult_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let files = m.heap.cons(args[0], args[1]);
    load_each(m, files, When::Always)
}

fn load_each(m: &mut Machine, specs: Cell, when: When) -> Outcome {
    load_all(m, m.context_module(), specs, when, &Imports::default()).map(|()| true)
}

fn load_files(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (mut when, mut imports) = (When::Always, Imports::default());
    for option in m.heap.expect_list(args[1])? {
        if let Some([condition]) = m.heap.unpack(option, atom!("if")) {
            when = match m.heap.expect_atom(condition)? {
                atom!("true") => When::Always,
                atom!("changed") | atom!("exists") => When::Changed,
                atom!("not_loaded") => When::NotLoaded,
                _ => return Err(Error::domain(atom!("load_condition"), condition)),
            };
        } else if let Some([list]) = m.heap.unpack(option, atom!("imports")) {
            imports = Imports::parse(m, list)?;
        } else if let Some([stream]) = m.heap.unpack(option, atom!("stream")) {
            return load_stream(m, args[0], stream);
        }
    }
    load_all(m, m.context_module(), args[0], when, &imports).map(|()| true)
}

fn load_stream(m: &mut Machine, name: Cell, stream: Cell) -> Outcome {
    let (module, name) = m.heap.strip_module(name, m.context_module());
    let name = path_text(m, name)?;
    let arguments = [stream, m.heap.var(), m.heap.var()];
    let goal = m.heap.compound(atom!("read_string"), &arguments);
    let read = m.solve_once(atom!("system"), goal)?;
    let Some([_, _, text]) = read.and_then(|goal| m.heap.unpack(goal, atom!("read_string"))) else {
        return Ok(false);
    };
    let text = text_of(&m.heap, text)?.into_owned();
    load_program(m, &name, &text, module).map(|()| true)
}

/// Loads a file or each of a list of them, and imports from those that are modules.
pub(super) fn load_all(
    m: &mut Machine,
    module: Atom,
    specs: Cell,
    when: When,
    imports: &Imports,
) -> Result<()> {
    let (module, specs) = m.heap.strip_module(specs, module);
    let specs = match specs == Cell::NIL || m.heap.uncons(specs).is_some() {
        true => m.heap.expect_list(specs)?,
        false => vec![specs],
    };
    let mut requests = Vec::new();
    for spec in specs {
        let (module, spec) = m.heap.strip_module(spec, module);
        requests.push((m.heap.atoms.pin(module), Spec::parse(m, spec)?));
    }
    for (module, spec) in requests {
        let exporter = match spec.expect(m)? {
            Found::Disk(path) => load_path(m, &path, module, when, imports).map(|()| None)?,
            Found::Library(file) => {
                if m.db.class(module) == ModuleClass::User {
                    m.state::<Loader>().lambdas.note_library(file.name);
                }
                Some(file.offer(m)?)
            }
            Found::BuiltIn => None,
            Found::Keyboard => load_keyboard(m, module).map(|()| None)?,
        };
        if let Some(exporter) = exporter {
            modules::import(m, exporter, module, imports)?;
        }
    }
    Ok(())
}

/// Consults a file into `user`; `.pl` may be left out.
pub fn consult_file(m: &mut Machine, name: &str) -> Result<()> {
    let spec = m.heap.atom(name);
    load_all(m, atom!("user"), spec, When::Always, &Imports::default())
}

/// Consults text into `user`, in place of any earlier text of this name.
pub fn consult_text(m: &mut Machine, name: &str, text: &str) -> Result<()> {
    load_program(m, name, text, atom!("user"))
}

fn load_program(m: &mut Machine, name: &str, text: &str, module: Atom) -> Result<()> {
    let name = m.heap.atoms.intern(name);
    forget(m, name);
    load_and_import(m, name, text, module, &Imports::default())
}

fn load_keyboard(m: &mut Machine, module: Atom) -> Result<()> {
    let mut text = String::new();
    while let Some(line) = io::read_line(m, StreamId::STDIN)? {
        if line.trim() == "end_of_file." {
            break;
        }
        text = text + &line + "\n";
    }
    let name = format!("user://{}", m.state::<Loader>().files.len());
    load_program(m, &name, &text, module)
}

/// `File` or `Alias(File)`, off the heap.
struct Spec {
    alias: Option<Atom>,
    path: String,
    written: TermBuffer,
}

impl Spec {
    fn parse(m: &mut Machine, spec: Cell) -> Result<Spec> {
        let aliased = m.heap.as_compound(spec).filter(|term| term.arity() == 1);
        let path = path_text(m, aliased.map_or(spec, |term| m.heap.arg(term, 0)))?;
        let written = TermBuffer::of(&mut m.heap, spec, Attributes::Drop);
        m.heap.atoms.pin_all(written.cells());
        Ok(Spec {
            alias: aliased.map(|term| m.heap.atoms.pin(term.name())),
            path,
            written,
        })
    }

    fn find(&self, m: &mut Machine) -> Result<Option<Found>> {
        let folders = match self.alias {
            None if self.path == "user" => return Ok(Some(Found::Keyboard)),
            None => vec![PathBuf::new()],
            Some(atom!("library")) if library::is_built_in(&self.path) => {
                let file = library::find(&self.path);
                return Ok(Some(file.map_or(Found::BuiltIn, Found::Library)));
            }
            Some(alias) => match library::find(&self.path) {
                Some(file) if alias == atom!("library") => return Ok(Some(Found::Library(file))),
                _ => alias_folders(m, alias)?,
            },
        };
        let bases = [loading_folder(m), env::current_dir().ok()];
        let names = [format!("{}.pl", self.path), self.path.clone()];
        let mut candidates = Vec::new();
        for base in bases.iter().flatten() {
            for folder in &folders {
                candidates.extend(names.iter().map(|name| base.join(folder).join(name)));
            }
        }
        let file = candidates.iter().find(|p| p.exists() && !p.is_dir());
        let found = file.or_else(|| candidates.iter().find(|path| path.is_dir()));
        Ok(found.map(|path| Found::Disk(fs::canonicalize(path).unwrap_or(path.clone()))))
    }

    fn expect(&self, m: &mut Machine) -> Result<Found> {
        self.find(m)?.ok_or_else(|| {
            let culprit = self.written.load(&mut m.heap);
            match self.alias {
                Some(atom!("library")) => library::missing(&self.path, culprit),
                _ => io::file_error(&FileError::Missing, culprit),
            }
        })
    }
}

fn alias_folders(m: &mut Machine, alias: Atom) -> Result<Vec<PathBuf>> {
    let (name, folders) = (atom!("$alias_folders"), m.heap.var());
    let goal = m.heap.compound(name, &[alias.into(), folders]);
    let solved = m.solve_once(atom!("system"), goal)?;
    let Some([_, folders]) = solved.and_then(|goal| m.heap.unpack(goal, name)) else {
        return Ok(Vec::new());
    };
    let folders = m.heap.expect_list(folders)?.into_iter();
    folders.map(|f| Ok(path_text(m, f)?.into())).collect()
}

/// The folder of the file being read, if that is on disk.
pub(super) fn loading_folder(m: &mut Machine) -> Option<PathBuf> {
    let file = current(m)?.place.file;
    let path = Path::new(m.heap.atoms.name(file));
    path.parent().filter(|p| p.is_absolute()).map(PathBuf::from)
}

fn path_atom(m: &mut Machine, path: &Path) -> Atom {
    m.heap.atoms.intern(&path.to_string_lossy())
}

fn modified(m: &Machine, file: Atom) -> Option<SystemTime> {
    fs::metadata(m.heap.atoms.name(file)).ok()?.modified().ok()
}

fn has_changed(m: &mut Machine, file: Atom) -> bool {
    let parts = m.state::<Loader>().record(file).parts.clone();
    parts.iter().any(|&(part, time)| modified(m, part) != time)
}

fn read_source(m: &mut Machine, path: &Path) -> Result<String> {
    let name = path_atom(m, path);
    let decoded = read_text_file(path).map_err(|error| io::file_error(&error, name.into()))?;
    if let Some(warning) = decoded.warning {
        let text = format!("{}: {warning}", path.display());
        messages::report_text(m, Kind::Warning, None, &text)?;
    }
    Ok(decoded.text)
}

fn load_path(
    m: &mut Machine,
    path: &Path,
    module: Atom,
    when: When,
    imports: &Imports,
) -> Result<()> {
    let name = path_atom(m, path);
    let loader = m.state::<Loader>();
    let is_loading = loader.loads.iter().any(|load| load.source == name);
    if let Some(declared) = loader.files.get(&name).map(|file| file.module)
        && (is_loading || when == When::NotLoaded || when == When::Changed && !has_changed(m, name))
    {
        return declared.map_or(Ok(()), |from| modules::import(m, from, module, imports));
    }
    let time = modified(m, name);
    let text = read_source(m, path)?;
    let loader = m.state::<Loader>();
    if loader.files.contains_key(&name) && loader.file_of(atom!("$tabling")).is_some() {
        // Any table may rest on the clauses that are about to go.
        m.solve_once(atom!("system"), atom!("abolish_all_tables").into())?;
    }
    forget(m, name);
    m.state::<Loader>().record(name).parts.push((name, time));
    load_and_import(m, name, &text, module, imports)
}

fn load_and_import(
    m: &mut Machine,
    name: Atom,
    text: &str,
    module: Atom,
    imports: &Imports,
) -> Result<()> {
    let class = ModuleClass::User;
    load_text(m, Text { name, text, class }, module)?;
    if let Some(declared) = m.state::<Loader>().record(name).module {
        modules::check_exports(m, declared)?;
        modules::import(m, declared, module, imports)?;
    }
    Ok(())
}

/// Reads a whole text, starting in `module`, and runs its initialization goals.
pub(super) fn load_text(m: &mut Machine, text: Text, module: Atom) -> Result<()> {
    let outer_options = m.state::<Syntax>().options;
    let inherited = match text.class {
        ModuleClass::User => outer_options,
        _ => ReadOptions::default(),
    };
    m.state::<Syntax>().options = ReadOptions {
        module,
        eclipse_syntax: false,
        ..inherited
    };
    let loader = m.state::<Loader>();
    let outer_style: Style = loader.style;
    loader.record(text.name).loaded_from = Some(module);
    loader.loads.push(Load {
        source: text.name,
        class: text.class,
        place: Source {
            file: text.name,
            line: 0,
        },
        includes: Vec::new(),
        conditions: Vec::new(),
        previous: None,
        initializations: Vec::new(),
    });
    let read = source::read_whole(m, text.text).and_then(|()| conditions::check_closed(m));
    // How quotes read belongs to the module, so a file that declares none changes it for good.
    let declares_module = m.state::<Loader>().record(text.name).module.is_some();
    let options = &mut m.state::<Syntax>().options;
    let inner = std::mem::replace(options, outer_options);
    if !declares_module && text.class == ModuleClass::User && module == outer_options.module {
        (options.double_quotes, options.back_quotes) = (inner.double_quotes, inner.back_quotes);
    }
    let loader = m.state::<Loader>();
    loader.style = outer_style;
    let finished = loader.loads.pop().expect("pushed above");
    if read.is_err() && text.class != ModuleClass::User {
        // Half a library would give wrong answers.
        forget(m, text.name);
    }
    read?;
    initialize(m, finished.initializations)
}

fn initialize(m: &mut Machine, goals: Vec<Deferred>) -> Result<()> {
    let terms: Vec<Cell> = goals.iter().map(|d| d.goal.load(&mut m.heap)).collect();
    let terms = m.heap.list(&terms);
    source::for_each_term(m, terms, |m, position, goal| {
        source::run_goal(
            m,
            atom!("user"),
            goal,
            source::Role::Initialization,
            goals[position].place,
        )
    })
}

/// `:- include(File)`: reads a file as if its text stood here.
pub(super) fn include(m: &mut Machine, spec: Cell) -> Result<()> {
    let spec = Spec::parse(m, spec)?;
    let Found::Disk(path) = spec.expect(m)? else {
        let culprit = spec.written.load(&mut m.heap);
        return Err(Error::permission(
            atom!("include"),
            atom!("source_sink"),
            culprit,
        ));
    };
    let name = path_atom(m, &path);
    if load(m).source == name || load(m).includes.contains(&name) {
        let error = Error::permission(atom!("include"), atom!("source_sink"), name);
        return Err(error.because("the file includes itself"));
    }
    let (part, text) = ((name, modified(m, name)), read_source(m, &path)?);
    let (source, outer) = (load(m).source, load(m).place);
    m.state::<Loader>().record(source).parts.push(part);
    load(m).includes.push(name);
    load(m).place.file = name;
    let read = source::read_clauses(m, &text);
    load(m).includes.pop();
    load(m).place = outer;
    read
}

/// Takes back the clauses of a file, and the fact that it is loaded.
fn forget(m: &mut Machine, file: Atom) {
    let FileRecord {
        predicates, parts, ..
    } = m
        .state::<Loader>()
        .files
        .shift_remove(&file)
        .unwrap_or_default();
    let is_its = |source: Source| source.file == file || parts.iter().any(|p| p.0 == source.file);
    for pred in predicates {
        let origins = &mut m.state::<Loader>().origins;
        let began_here = origins.get(&pred).is_some_and(|&origin| is_its(origin));
        if began_here {
            origins.remove(&pred);
        }
        match began_here && !m.db[pred].dynamic && !m.db[pred].multifile {
            true => m.undefine(pred),
            false => m.erase_where(pred, |source| source.is_some_and(is_its)),
        }
    }
}

fn unload_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(Found::Disk(path)) = Spec::parse(m, args[0])?.find(m)? {
        let name = path_atom(m, &path);
        forget(m, name);
    }
    Ok(true)
}

fn exists_source(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(match Spec::parse(m, args[0])?.find(m)? {
        Some(Found::Disk(path)) => !path.is_dir(),
        found => found.is_some(),
    })
}

fn make(m: &mut Machine, _: &[Cell]) -> Outcome {
    let files: Vec<Atom> = m.state::<Loader>().files.keys().copied().collect();
    for file in files {
        if has_changed(m, file) && modified(m, file).is_some() {
            let module = m.state::<Loader>().record(file).loaded_from;
            let path = PathBuf::from(m.heap.atoms.name(file));
            let module = module.unwrap_or(atom!("user"));
            load_path(m, &path, module, When::Always, &Imports::default())?;
            let text = format!("{} loaded again", path.display());
            messages::report_text(m, Kind::Informational, None, &text)?;
        }
    }
    Ok(true)
}
