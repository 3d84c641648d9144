//! Result files whose names are not ours to take.
//!
//! On Windows and on network shares, a file that a spreadsheet has open can be neither replaced, moved nor
//! deleted. The new content then goes under a substitute name, `history.new-1.csv` for `history.csv`, and
//! takes the real name once that is free. Systems report a lock by many different errors, so any refusal to
//! rename or delete a file counts as one.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use heatbem_formats::AtomicFile;

use crate::failure::Failure;
use crate::note::{Note, Notify};

/// The pauses between tries, in milliseconds. A virus scanner or an indexer holds a new file for some tens of
/// them; a person holds it for minutes, which is not worth waiting for.
const PAUSES: [u64; 4] = [5, 15, 40, 100];

/// A substitute can be opened and locked in its turn, but nobody has this many versions of a file open.
const SUBSTITUTES: usize = 9;

/// The names for the content of the file `name` while that is locked. They keep its extension.
pub fn substitutes(name: &str) -> impl Iterator<Item = String> {
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    (1..=SUBSTITUTES).map(move |k| format!("{stem}.new-{k}.{extension}"))
}

/// The locked files of a folder, all of which are out of date.
pub struct Locks {
    folder: PathBuf,
    /// The names of files that are no results, and so cannot serve as substitutes.
    protected: BTreeSet<String>,
    notify: Notify,
    /// For the name of each, the substitute that has its present content, if there is any.
    locked: Mutex<BTreeMap<String, Option<String>>>,
}

impl Locks {
    pub fn new(folder: &Path, protected: BTreeSet<String>, notify: Notify) -> Self {
        Self { folder: folder.into(), protected, notify, locked: Mutex::default() }
    }

    /// Gives `file` the name `name`, or else that of a substitute.
    pub fn commit(&self, name: &str, mut file: AtomicFile) -> Result<(), Failure> {
        let substitute = match self.insist(name, || file.try_commit_as(self.folder.join(name))) {
            Ok(()) => None,
            Err(error) => {
                let free = substitutes(name)
                    .filter(|other| !self.protected.contains(other))
                    .find(|other| file.try_commit_as(self.folder.join(other)).is_ok());
                let Some(substitute) = free else { return Err(error.into()) };
                if self.holder(name) != substitute {
                    (self.notify)(Note::Substituted {
                        cause: Arc::new(error),
                        substitute: substitute.clone(),
                    });
                }
                Some(substitute)
            }
        };
        let earlier = match &substitute {
            Some(substitute) => {
                self.locked().remove(substitute);
                self.locked().insert(name.into(), Some(substitute.clone()))
            }
            None => self.locked().remove(name),
        };
        if let Some(earlier) = earlier.flatten().filter(|earlier| Some(earlier) != substitute.as_ref()) {
            self.remove(&earlier);
        }
        Ok(())
    }

    /// Moves the file `name` to `target`, and tells whether it went.
    pub fn move_away(&self, name: &str, target: &Path) -> bool {
        self.clear(name, "move", |path| fs::rename(path, target))
    }

    /// Deletes the file `name` and its substitute, now or when they are free.
    pub fn remove(&self, name: &str) {
        let substitute = self.locked().get_mut(name).and_then(Option::take);
        for name in substitute.as_deref().into_iter().chain([name]) {
            self.clear(name, "remove", |path| fs::remove_file(path));
        }
    }

    /// Replaces or deletes the files that have become free.
    pub fn catch_up(&self) {
        self.locked().retain(|name, substitute| match substitute {
            Some(substitute) => fs::rename(self.folder.join(substitute), self.folder.join(name)).is_err(),
            None => or_absent(fs::remove_file(self.folder.join(name))).is_err(),
        });
    }

    /// The name under which the present content of the file `name` is found.
    pub fn holder(&self, name: &str) -> String {
        self.locked().get(name).cloned().flatten().unwrap_or_else(|| name.into())
    }

    /// A note on each file that is still locked.
    pub fn notes(&self) -> Vec<Note> {
        let locked = self.locked().clone();
        locked.into_iter().map(|(name, substitute)| Note::StillLocked { name, substitute }).collect()
    }

    /// Frees the name `name` by `action`, or else remembers that its file is out of date.
    fn clear(&self, name: &str, verb: &'static str, action: impl Fn(&Path) -> io::Result<()>) -> bool {
        let path = self.folder.join(name);
        let Err(error) = self.insist(name, || or_absent(action(&path))) else {
            self.locked().remove(name);
            return true;
        };
        if self.locked().insert(name.into(), None).is_none() {
            (self.notify)(Note::NotCleared { file: path, action: verb, cause: Arc::new(error) });
        }
        false
    }

    /// Tries `action` on the file `name` for a moment, or only once if that is known to be locked.
    fn insist<E>(&self, name: &str, mut action: impl FnMut() -> Result<(), E>) -> Result<(), E> {
        let pauses = if self.locked().contains_key(name) { &[][..] } else { &PAUSES };
        pauses.iter().fold(action(), |result, &pause| {
            result.or_else(|_| {
                std::thread::sleep(Duration::from_millis(pause));
                action()
            })
        })
    }

    fn locked(&self) -> MutexGuard<'_, BTreeMap<String, Option<String>>> {
        self.locked.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A file that is not there needs no moving or deleting.
fn or_absent(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// A folder in the way of a file stands in for a lock: it too refuses to be replaced or deleted.
    #[test]
    fn the_newest_content_is_kept_and_takes_its_name_once_that_is_free() {
        let folder = std::env::temp_dir().join(format!("heatbem-locks-{}", std::process::id()));
        let path = |name: &str| folder.join(name);
        let read = |name: &str| fs::read_to_string(path(name)).unwrap();
        let locks = Locks::new(&folder, BTreeSet::new(), Arc::new(drop));
        let write = |text: &str| {
            let file = AtomicFile::prepare(path("a.csv"), |out| out.write_all(text.as_bytes())).unwrap();
            locks.commit("a.csv", file).unwrap();
        };
        fs::create_dir_all(path("a.csv")).unwrap();
        write("1");
        write("2");
        assert_eq!((locks.holder("a.csv"), read("a.new-1.csv")), ("a.new-1.csv".into(), "2".into()));

        fs::remove_file(path("a.new-1.csv")).unwrap();
        fs::create_dir(path("a.new-1.csv")).unwrap();
        write("3");
        locks.catch_up();
        assert_eq!((read("a.new-2.csv"), locks.notes().len()), ("3".into(), 2));

        ["a.csv", "a.new-1.csv"].iter().for_each(|name| fs::remove_dir(path(name)).unwrap());
        locks.catch_up();
        assert_eq!((read("a.csv"), locks.notes().len()), ("3".into(), 0));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        fs::remove_dir_all(&folder).unwrap();
    }
}
