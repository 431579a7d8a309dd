//! A file's new content, held aside until it is whole.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::folder_of;

/// Dropping it leaves the file as it was.
pub enum Draft {
    /// Beside the file, to be renamed over it in one step.
    Replacement { draft: NamedTempFile, path: PathBuf },
    /// To be copied into a file that a rename would rob of its other hard links or its owner, or whose folder is read-only.
    Content { draft: File, target: File },
}

impl Draft {
    pub fn new(path: PathBuf) -> io::Result<Self> {
        // Unlike the default, `create_new` gives the file the permissions of any new one.
        let beside = tempfile::Builder::new()
            .prefix(".thermnet-")
            .make_in(folder_of(&path), |draft| File::create_new(draft));
        let Ok(existing) = fs::metadata(&path) else {
            return Ok(Self::Replacement {
                draft: beside?,
                path,
            });
        };
        match beside {
            Ok(draft) if can_stand_in(draft.as_file(), &existing) => {
                Ok(Self::Replacement { draft, path })
            }
            _ => Ok(Self::Content {
                target: open_in_place(&path)?,
                draft: tempfile::tempfile_in(folder_of(&path)).or_else(|_| tempfile::tempfile())?,
            }),
        }
    }

    pub fn file(&self) -> &File {
        match self {
            Self::Replacement { draft, .. } => draft.as_file(),
            Self::Content { draft, .. } => draft,
        }
    }

    pub fn commit(self) -> io::Result<()> {
        match self {
            Self::Replacement { draft, path } => match draft.persist(&path) {
                Ok(_) => Ok(()),
                // A file that is mounted alone, as into a container, cannot be renamed over.
                Err(failed) if failed.error.kind() == io::ErrorKind::ResourceBusy => {
                    overwrite(&open_in_place(&path)?, failed.file.as_file())
                }
                Err(failed) => Err(failed.error),
            },
            Self::Content { draft, target } => overwrite(&target, &draft),
        }
    }
}

/// Gives the draft the file's owner and mode, and says whether a rename would then change only the content.
fn can_stand_in(draft: &File, existing: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // The owner comes first, since changing it clears the set-user-ID bit.
        if existing.nlink() > 1
            || fchown(draft, Some(existing.uid()), Some(existing.gid())).is_err()
        {
            return false;
        }
    }
    draft.set_permissions(existing.permissions()).is_ok()
}

fn open_in_place(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).open(path)
}

/// What lies past the file's old end is written first, so that a full disk is met while the old content is still whole.
fn overwrite(mut target: &File, mut draft: &File) -> io::Result<()> {
    let (old_length, new_length) = (target.metadata()?.len(), draft.metadata()?.len());
    target.seek(SeekFrom::Start(old_length))?;
    draft.seek(SeekFrom::Start(old_length))?;
    if let Err(error) = io::copy(&mut draft, &mut target) {
        target.set_len(old_length)?;
        return Err(error);
    }
    target.rewind()?;
    draft.rewind()?;
    io::copy(&mut draft.take(old_length), &mut target)?;
    target.set_len(new_length)
}
