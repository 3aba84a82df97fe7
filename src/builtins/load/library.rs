//! The libraries embedded from `lib/`: finding them, autoloading them and importing them lazily.
//!
//! A library reads the same whatever flags, operators and hooks a program has.

use super::Loader;
use super::files::{Text, load_text};
use crate::builtins::unsupported;
use crate::engine::{Error, Machine, ModuleClass, Result};
use crate::term::{Atom, Cell, Functor};

pub struct LibraryFile {
    /// The path under `lib/`, without `.pl`.
    pub name: &'static str,
    pub module: &'static str,
    /// Whether the index lists all that importing it gives, so that it need not be read yet.
    lazy: bool,
    pub text: &'static str,
}

include!(concat!(env!("OUT_DIR"), "/library.rs"));

pub(super) fn install(m: &mut Machine) {
    m.autoloader = autoload;
    // Known from the start, so that `lists:append/3` never means the program's own `append/3`.
    for file in FILES {
        let module = m.heap.atoms.intern(file.module);
        m.db.declare_module(module, file.class());
    }
}

/// Every autoloadable name with its arity and its library, sorted.
pub fn index() -> impl Iterator<Item = (&'static str, usize, &'static LibraryFile)> {
    EXPORTS
        .iter()
        .map(|&(name, arity, file)| (name, arity, &FILES[file]))
}

/// The library that autoloading would take `functor` from.
pub fn exporter(m: &Machine, functor: Functor) -> Option<&'static LibraryFile> {
    let key = (m.heap.atoms.name(functor.name()), functor.arity());
    let row = EXPORTS.binary_search_by(|&(name, arity, _)| (name, arity).cmp(&key));
    Some(&FILES[EXPORTS[row.ok()?].2])
}

fn autoload(m: &mut Machine, functor: Functor) -> Result<Option<Atom>> {
    exporter(m, functor).map(|file| file.load(m)).transpose()
}

pub(super) fn find(name: &str) -> Option<&'static LibraryFile> {
    let name = name.strip_suffix(".pl").unwrap_or(name);
    let name = name.strip_prefix("clp/").unwrap_or(name);
    let name = match name {
        "time" => "system/limits",
        _ => name,
    };
    let is_named = |file: &&LibraryFile| file.name.strip_prefix("system/") == Some(name);
    let exact = FILES.iter().find(|file| file.name == name);
    exact.or_else(|| FILES.iter().find(is_named))
}

/// Whether everything that SWI-Prolog keeps in this library is built in here.
pub(super) fn is_built_in(name: &str) -> bool {
    let names = "statistics tabling listing system prolog_stack arithmetic charsio operators \
                 prolog_clause make check toplevel dialect portray_text pprint filesex tables";
    names.split(' ').any(|known| known == name)
}

pub(super) fn missing(name: &str, culprit: Cell) -> Error {
    let error = Error::existence(atom!("source_sink"), culprit);
    match unsupported::library(name) {
        Some(reason) => error.because(reason),
        None => error,
    }
}

/// Loads the library that declares `module`, if one does and the program has not taken the name.
pub(super) fn load_module(m: &mut Machine, module: Atom) -> Result<()> {
    let name = m.heap.atoms.name(module);
    match FILES.iter().find(|file| file.module == name) {
        Some(file) if m.db.class(module) != ModuleClass::User => file.load(m).map(drop),
        _ => Ok(()),
    }
}

impl LibraryFile {
    pub fn class(&self) -> ModuleClass {
        match self.name.starts_with("system/") {
            true => ModuleClass::System,
            false => ModuleClass::Library,
        }
    }

    fn path(&self, m: &mut Machine) -> Atom {
        m.heap.atoms.intern(&format!("library({})", self.name))
    }

    /// Loads the library unless it is loaded, and gives its module.
    fn load(&self, m: &mut Machine) -> Result<Atom> {
        let path = self.path(m);
        if !m.state::<Loader>().files.contains_key(&path) {
            let text = Text {
                name: path,
                text: self.text,
                class: self.class(),
            };
            load_text(m, text, atom!("system"))?;
        }
        let module = m.state::<Loader>().record(path).module;
        Ok(module.unwrap_or(atom!("system")))
    }

    /// The library's module with its exports declared, read only if it must be.
    pub(super) fn offer(&'static self, m: &mut Machine) -> Result<Atom> {
        let module = m.heap.atoms.intern(self.module);
        if !self.lazy || m.db.class(module) == ModuleClass::User {
            return self.load(m);
        }
        for (name, arity, _) in index().filter(|row| std::ptr::eq(row.2, self)) {
            let name = m.heap.atoms.intern(name);
            m.db.export(module, Functor::new(name, arity));
        }
        Ok(module)
    }
}
