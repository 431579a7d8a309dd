//! Where output goes: standard output, or a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::outcome::Failure;

const BUFFER_BYTES: usize = 1 << 16;

/// Why writing stopped.
pub enum WriteError {
    Io(io::Error),
    /// The work that was being streamed failed.
    Work(Failure),
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// Runs `write` on the file, or on standard output for none or `-`. A closed pipe is no failure.
pub fn write_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<(), Failure> {
    let file = path.filter(|path| *path != Path::new("-"));
    let written = match file {
        Some(path) => replace_file(path, write),
        None => buffered(io::stdout().lock(), write),
    };
    match written {
        Ok(()) => Ok(()),
        Err(WriteError::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(WriteError::Io(error)) => {
            let name = file.map_or("standard output".to_owned(), |path| {
                format!("`{}`", path.display())
            });
            Err(Failure::Usage(format!("cannot write {name}: {error}")))
        }
        Err(WriteError::Work(failure)) => Err(failure),
    }
}

pub fn write_text(path: Option<&Path>, text: &str) -> Result<(), Failure> {
    write_to(path, |out| Ok(out.write_all(text.as_bytes())?))
}

/// A parser for a file's name. The ending is checked before the work starts, so that a long study is not lost to a typo.
pub fn ending_in(
    endings: &'static [&'static str],
) -> impl Fn(&str) -> Result<PathBuf, String> + Clone {
    move |path| match endings
        .iter()
        .any(|ending| has_ending(path.as_ref(), ending))
    {
        true => Ok(path.into()),
        false => Err(format!("the file's name must end in .{}", endings[0])),
    }
}

pub fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

pub fn folder_of(file: &Path) -> &Path {
    let folder = file
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    folder.unwrap_or(Path::new("."))
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<(), WriteError> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out)?;
    Ok(out.flush()?)
}

fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<(), WriteError> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
    {
        // A device or a named pipe cannot be replaced.
        return buffered(File::create(path)?, write);
    }
    // Through a link, it is the file linked to that is replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = folder_of(&path);
    if !folder.is_dir() {
        return Err(io::Error::other("its folder does not exist").into());
    }
    // Unlike the default, `create_new` gives the file the permissions of any new one.
    let draft = tempfile::Builder::new()
        .prefix(".thermnet-")
        .make_in(folder, |draft| File::create_new(draft))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    buffered(draft.as_file(), write)?;
    draft.persist(&path).map_err(|failed| failed.error)?;
    Ok(())
}
