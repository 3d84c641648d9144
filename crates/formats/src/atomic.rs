//! Files that are either whole or absent.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use crate::Error;

const SUFFIX: &str = ".heatbem-partial";

/// A file that is completely written under a hidden name, and waits to take its real one.
///
/// Whenever the process is killed or the disk fills, the real name holds either the old content or the new.
/// Preparing several files before committing any keeps them in step, but for the instant between two renames.
/// Dropping the value without [`commit`](Self::commit) removes what was written.
///
/// ```
/// use std::io::Write;
/// use heatbem_formats::AtomicFile;
///
/// let path = std::env::temp_dir().join(format!("atomic-{}.txt", std::process::id()));
/// let file = AtomicFile::prepare(&path, |out| out.write_all(b"whole"))?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// # std::fs::remove_file(&path)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "the file takes its name only on `commit`"]
pub struct AtomicFile {
    /// Closed at the first try to commit.
    handle: Option<File>,
    path: PathBuf,
    /// The hidden file, until it is renamed.
    hidden: Option<TempPath>,
}

impl AtomicFile {
    /// Lets `write` fill a hidden file beside `path`. The file is not buffered: the writers of this crate
    /// buffer by themselves.
    ///
    /// # Errors
    /// [`Error::Write`] if the file cannot be created or `write` fails.
    pub fn prepare(
        path: impl AsRef<Path>,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        // `tempfile` itself would create the file for its owner alone, and results are for whom the umask allows.
        let created =
            Builder::new().prefix(".").suffix(SUFFIX).make_in(folder, |name| File::create_new(name));
        let (mut handle, hidden) = created.map_err(failure(path))?.into_parts();
        write(&mut handle).map_err(failure(path))?;
        Ok(Self { handle: Some(handle), path: path.into(), hidden: Some(hidden) })
    }

    /// Waits until the content is on the disk, so that the file is also whole after a power cut. This takes
    /// milliseconds, and is not needed against a kill. It must come before any try to commit.
    ///
    /// # Errors
    /// [`Error::Write`] if the disk reports a failure.
    pub fn sync(&self) -> Result<(), Error> {
        self.handle.as_ref().map_or(Ok(()), File::sync_data).map_err(failure(&self.path))
    }

    /// Gives the file its real name, in place of any earlier file.
    ///
    /// # Errors
    /// [`Error::Write`] if renaming fails.
    pub fn commit(mut self) -> Result<(), Error> {
        self.try_commit_as(self.path.clone())
    }

    /// Gives the file the name `path`, its real one or another on the same disk. If that fails, as on Windows
    /// while a spreadsheet has a file of that name open, the content is kept for another try.
    ///
    /// # Errors
    /// [`Error::Write`] if renaming fails, or if an earlier try has succeeded.
    #[doc(hidden)]
    pub fn try_commit_as(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        // Some network shares do not rename an open file.
        self.handle = None;
        let Some(hidden) = self.hidden.take() else {
            return Err(failure(path)(io::Error::other("it is committed already")));
        };
        hidden.persist(path).map_err(|refusal| {
            self.hidden = Some(refusal.path);
            failure(path)(refusal.error)
        })
    }

    /// Removes, as far as it can, the hidden files that killed processes left in `folder`.
    pub fn remove_leftovers(folder: impl AsRef<Path>) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            if entry.file_name().as_encoded_bytes().ends_with(SUFFIX.as_bytes()) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

fn failure(path: &Path) -> impl Fn(io::Error) -> Error {
    move |source| Error::Write { file: path.into(), source }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_file_has_the_permissions_of_any_other() {
        let folder = tempfile::tempdir().unwrap();
        let [atomic, plain] = ["atomic", "plain"].map(|name| folder.path().join(name));
        AtomicFile::prepare(&atomic, |_| Ok(())).unwrap().commit().unwrap();
        fs::write(&plain, "").unwrap();
        assert_eq!(atomic.metadata().unwrap().permissions(), plain.metadata().unwrap().permissions());
    }
}
