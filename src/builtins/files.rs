//! The file system: tests, names, folders. Searching for files is in `lib/system/files.pl`.

use std::path::{Component, Path, PathBuf};
use std::time::UNIX_EPOCH;
use std::{env, fs, io};

use super::io::system_message;
use super::text::text_of;
use crate::engine::{Builtin, Error, Machine, Outcome, Result};
use crate::term::{Atom, Cell};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ("exists_file", 1, |m, args| Ok(path(m, args[0])?.is_file()), "True if the name is that of an ordinary file."),
    ("exists_directory", 1, |m, args| Ok(path(m, args[0])?.is_dir()), "True if the name is that of a folder."),
    ("access_file", 2, access_file, "True if a file allows read, write, append, execute, exist or none."),
    ("same_file", 2, same_file, "True if two names lead to the same file."),
    ("size_file", 2, size_file, "The size of a file in bytes."),
    ("time_file", 2, time_file, "When a file was last changed, in seconds since 1970."),
    ("delete_file", 1, |m, args| on_file(m, args[0], atom!("delete"), fs::remove_file).map(|()| true), "Deletes a file."),
    ("rename_file", 2, rename_file, "Gives a file another name."),
    ("make_directory", 1, |m, args| on_folder(m, args[0], atom!("create"), fs::create_dir), "Makes a folder."),
    ("make_directory_path", 1, |m, args| on_folder(m, args[0], atom!("create"), fs::create_dir_all), "Makes a folder and those above it."),
    ("delete_directory", 1, |m, args| on_folder(m, args[0], atom!("delete"), fs::remove_dir), "Deletes an empty folder."),
    ("directory_files", 2, directory_files, "The names in a folder, with . and .. among them."),
    ("working_directory", 2, working_directory, "Gets and sets the working folder."),
    ("file_base_name", 2, file_base_name, "The last part of a path."),
    ("file_directory_name", 2, file_directory_name, "A path without its last part."),
    ("file_name_extension", 3, file_name_extension, "Splits a file name at its extension, or adds one."),
    ("is_absolute_file_name", 1, is_absolute_file_name, "True if a path starts at the root."),
    ("$absolute_file_name", 2, absolute_file_name, "A path from the root, without . and .. in it."),
    ("tmp_file", 2, tmp_file, "A name for a temporary file that no other process can guess."),
];

/// A file name given as text or as `folder/name`, with a leading `~` for the home folder.
pub fn path_text(m: &Machine, mut cell: Cell) -> Result<String> {
    let segment = |cell| match m.heap.is_number(cell) {
        true => Err(Error::type_error(atom!("text"), cell)),
        false => text_of(&m.heap, cell).map(String::from),
    };
    let mut segments = Vec::new();
    if !m.heap.is_cyclic(cell) {
        while let Some([folder, name]) = m.heap.unpack(cell, atom!("/")) {
            segments.push(segment(name)?);
            cell = folder;
        }
    }
    segments.push(segment(cell)?);
    segments.reverse();
    let name = segments.join("/");
    Ok(match (name.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest).display().to_string(),
        _ => name,
    })
}

fn path(m: &Machine, cell: Cell) -> Result<PathBuf> {
    path_text(m, cell).map(PathBuf::from)
}

fn failure(error: &io::Error, action: Atom, kind: Atom, culprit: Cell) -> Error {
    let formal = match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::AlreadyExists => Error::existence(kind, culprit),
        _ => Error::permission(action, kind, culprit),
    };
    formal.because(system_message(error))
}

fn on_file<T>(
    m: &Machine,
    file: Cell,
    action: Atom,
    operation: impl FnOnce(PathBuf) -> io::Result<T>,
) -> Result<T> {
    operation(path(m, file)?).map_err(|error| failure(&error, action, atom!("file"), file))
}

fn on_folder(
    m: &Machine,
    folder: Cell,
    action: Atom,
    operation: fn(PathBuf) -> io::Result<()>,
) -> Outcome {
    let done = operation(path(m, folder)?).map(|()| true);
    done.map_err(|error| failure(&error, action, atom!("directory"), folder))
}

fn unify_name(m: &mut Machine, cell: Cell, name: &str) -> Outcome {
    let name = m.heap.atom(name);
    Ok(m.unify(cell, name))
}

fn access_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let path = path(m, args[0])?;
    let writable = |path: &Path| fs::metadata(path).is_ok_and(|m| !m.permissions().readonly());
    Ok(match m.heap.expect_atom(args[1])? {
        atom!("none") => true,
        atom!("exist") => path.exists(),
        // Opening anything but a file or a folder could block.
        atom!("read") if path.is_file() || path.is_dir() => fs::File::open(path).is_ok(),
        atom!("read") => path.exists(),
        atom!("write") | atom!("append") if path.is_file() => {
            fs::File::options().append(true).open(path).is_ok()
        }
        atom!("write") | atom!("append") if path.exists() => writable(&path),
        atom!("write") | atom!("append") => writable(Path::new(folder_of(&path.to_string_lossy()))),
        atom!("execute") | atom!("search") => fs::metadata(path).is_ok_and(|m| is_executable(&m)),
        _ => return Err(Error::domain(atom!("io_mode"), args[1])),
    })
}

fn is_executable(metadata: &fs::Metadata) -> bool {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::mode(metadata) & 0o111 != 0;
    #[cfg(not(unix))]
    return metadata.is_file() || metadata.is_dir();
}

fn same_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let real = |path: PathBuf| fs::canonicalize(&path).unwrap_or(path);
    Ok(real(path(m, args[0])?) == real(path(m, args[1])?))
}

fn size_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let size = on_file(m, args[0], atom!("size"), fs::metadata)?.len();
    let size = m.heap.big(&size.into());
    Ok(m.unify(args[1], size))
}

fn time_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let time = on_file(m, args[0], atom!("time"), |p| p.metadata()?.modified())?;
    let seconds = time.duration_since(UNIX_EPOCH).unwrap_or_default();
    let seconds = m.heap.float(seconds.as_secs_f64());
    Ok(m.unify(args[1], seconds))
}

fn rename_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    let new = path(m, args[1])?;
    on_file(m, args[0], atom!("rename"), |old| fs::rename(old, new)).map(|()| true)
}

fn directory_files(m: &mut Machine, args: &[Cell]) -> Outcome {
    let entries = on_file(m, args[0], atom!("read"), fs::read_dir)?.flatten();
    let mut names = vec![".".into(), "..".into()];
    names.extend(entries.map(|entry| entry.file_name().to_string_lossy().into_owned()));
    names.sort();
    let names: Vec<Cell> = names.iter().map(|name| m.heap.atom(name)).collect();
    let names = m.heap.list(&names);
    Ok(m.unify(args[1], names))
}

fn working_folder() -> Result<PathBuf> {
    let here = atom!(".").into();
    env::current_dir().map_err(|error| failure(&error, atom!("read"), atom!("directory"), here))
}

fn working_directory(m: &mut Machine, args: &[Cell]) -> Outcome {
    let old = working_folder()?.join("");
    let new = |m: &Machine| m.heap.deref(args[1]);
    Ok(unify_name(m, args[0], &old.to_string_lossy())?
        && (new(m) == atom!("").into()
            || on_folder(m, new(m), atom!("chdir"), env::set_current_dir)?))
}

fn file_base_name(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = path_text(m, args[0])?;
    let base = name.rsplit('/').find(|part| !part.is_empty());
    unify_name(
        m,
        args[1],
        base.unwrap_or_else(|| &name[..name.len().min(1)]),
    )
}

fn folder_of(name: &str) -> &str {
    let above = name.trim_end_matches('/').rsplit_once('/');
    match above.map(|(folder, _)| folder.trim_end_matches('/')) {
        Some(folder) if !folder.is_empty() => folder,
        _ if name.starts_with('/') => "/",
        _ => ".",
    }
}

fn file_directory_name(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = path_text(m, args[0])?;
    unify_name(m, args[1], folder_of(&name))
}

fn file_name_extension(m: &mut Machine, args: &[Cell]) -> Outcome {
    let text = |cell| text_of(&m.heap, cell).map(String::from);
    if args[2].is_var() {
        let (base, extension) = (text(args[0])?, text(args[1])?);
        let suffix = format!(".{}", extension.trim_start_matches('.'));
        let complete = extension.is_empty() || base.ends_with(&suffix);
        return unify_name(m, args[2], &if complete { base } else { base + &suffix });
    }
    let name = text(args[2])?;
    let split = name.rsplit_once('.').filter(|(_, end)| !end.contains('/'));
    let (base, extension) = split.unwrap_or((&name, ""));
    let fits = match args[1].is_var() {
        true => unify_name(m, args[1], extension)?,
        false => text(args[1])?.trim_start_matches('.') == extension,
    };
    Ok(fits && unify_name(m, args[0], base)?)
}

fn is_absolute_file_name(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(path(m, args[0]).is_ok_and(|path| path.is_absolute()))
}

fn absolute_file_name(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut absolute = PathBuf::new();
    for part in working_folder()?.join(path(m, args[0])?).components() {
        match part {
            Component::ParentDir => _ = absolute.pop(),
            part => absolute.push(part),
        }
    }
    unify_name(m, args[1], &absolute.to_string_lossy())
}

fn tmp_file(m: &mut Machine, args: &[Cell]) -> Outcome {
    use std::hash::{BuildHasher, RandomState};
    let base = text_of(&m.heap, args[0])?;
    let name = format!("fidelog_{base}_{:016x}", RandomState::new().hash_one(()));
    unify_name(m, args[1], &env::temp_dir().join(name).to_string_lossy())
}
