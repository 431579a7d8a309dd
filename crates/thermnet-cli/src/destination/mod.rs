//! Where output goes: standard output, a descriptor, a device, or a file that is written whole or not at all.

mod draft;
pub mod ending;
mod place;

use std::fs::OpenOptions;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use draft::Draft;
pub use place::{FileId, Place, folder_of};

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

/// Runs `write` on what the path leads to, or on standard output for none or `-`. A closed pipe is no failure.
pub fn write_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<(), Failure> {
    let place = Place::of(path).map_err(WriteError::Io);
    match place.and_then(|place| write_to_place(place, write)) {
        Ok(()) => Ok(()),
        Err(WriteError::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        Err(WriteError::Io(error)) => Err(cannot_write(path, error)),
        Err(WriteError::Work(failure)) => Err(failure),
    }
}

pub fn write_text(path: Option<&Path>, text: &str) -> Result<(), Failure> {
    write_to(path, |out| Ok(out.write_all(text.as_bytes())?))
}

pub fn cannot_write(path: Option<&Path>, error: io::Error) -> Failure {
    let name = match path.filter(|path| *path != Path::new("-")) {
        Some(path) => format!("`{}`", path.display()),
        None => "standard output".to_owned(),
    };
    Failure::Usage(format!("cannot write {name}: {error}"))
}

fn write_to_place(
    place: Place,
    write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<(), WriteError> {
    match place {
        Place::StandardOutput => buffered(io::stdout().lock(), write),
        // Opening its path anew would lose the descriptor's position, and fails for a socket.
        #[cfg(unix)]
        Place::Descriptor(number) => {
            let copy = filedescriptor::FileDescriptor::dup(&number).map_err(io::Error::other)?;
            buffered(copy, write)
        }
        Place::Stream(path) => buffered(OpenOptions::new().append(true).open(path)?, write),
        Place::File(path) => {
            let draft = Draft::new(path)?;
            buffered(draft.file(), write)?;
            Ok(draft.commit()?)
        }
    }
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> Result<(), WriteError>,
) -> Result<(), WriteError> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out)?;
    Ok(out.flush()?)
}
