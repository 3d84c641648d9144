//! The results of earlier runs, which wait aside until this run has better ones.
//!
//! A finished run waits until this one has succeeded. Any other waits only until this one has a step on disk: some
//! bad input shows no sooner, and then everything is put back.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use heatbem_formats::AtomicFile;

use super::names::{EARLIER, FIELD, HISTORY, PICTURES, STATUS};
use super::paths::{cannot, create_parent, remove_if_empty};
use super::survey::Survey;
use crate::failure::Failure;
use crate::locks::Locks;
use crate::note::{Note, Notify};

pub struct Earlier {
    folder: PathBuf,
    /// All files that wait, relative to the output folder.
    waiting: BTreeSet<String>,
    /// The folder for the results that this run has found.
    shelter: &'static str,
    /// Those of them that have left their place for it.
    moved: Vec<String>,
    /// Those that are in both places.
    copied: Vec<String>,
}

impl Earlier {
    /// If the run goes on from the folder's own mesh, that and its history also stay in place: they are still the
    /// last finished step.
    pub fn put_aside(
        folder: &Path,
        survey: &Survey,
        locks: &Locks,
        notify: &Notify,
    ) -> Result<Self, Failure> {
        let mut earlier = Self {
            folder: folder.into(),
            waiting: survey.aside.iter().cloned().collect(),
            shelter: survey.shelter(),
            moved: Vec::new(),
            copied: Vec::new(),
        };
        // A status alone is not worth keeping, and a mesh without one only stays.
        let Some(status) = survey.status.as_ref().filter(|_| !survey.results.is_empty()) else {
            return Ok(earlier);
        };
        if survey.is_finished() {
            earlier.discard(EARLIER, locks);
        }
        AtomicFile::prepare(earlier.place_for(STATUS)?, |out| status.write(out))?.commit()?;
        earlier.copied.push(STATUS.into());
        for name in survey.results.iter().filter(|name| **name != locks.holder(STATUS)) {
            let stays = survey.mesh.as_ref().is_some_and(|mesh| name == mesh || name == HISTORY);
            let target = earlier.place_for(name)?;
            if !stays && locks.move_away(name, &target) {
                earlier.moved.push(name.clone());
            } else if survey.is_finished() {
                match copy(&folder.join(name), &target) {
                    Ok(()) => earlier.copied.push(name.clone()),
                    Err(failure) => notify(Note::EarlierRunIncomplete(failure)),
                }
            }
        }
        let added = earlier.moved.iter().chain(&earlier.copied);
        earlier.waiting.extend(added.map(|name| format!("{}/{name}", earlier.shelter)));
        for inner in [FIELD, PICTURES] {
            if earlier.moved.iter().any(|name| name.starts_with(inner)) {
                let _ = fs::remove_dir(folder.join(inner));
            }
        }
        Ok(earlier)
    }

    /// Undoes [`put_aside`](Self::put_aside).
    pub fn put_back(&self, locks: &Locks) -> Result<(), Failure> {
        for name in &self.moved {
            let aside = self.folder.join(self.shelter).join(name);
            fs::rename(&aside, create_parent(&self.folder, name)?).map_err(cannot("move", &aside))?;
        }
        for name in &self.copied {
            locks.remove(&format!("{}/{name}", self.shelter));
        }
        remove_if_empty(&self.folder.join(self.shelter));
        Ok(())
    }

    /// Whether results wait in the folder `shelter`.
    pub fn waits_in(&self, shelter: &str) -> bool {
        self.waiting.iter().any(|name| name.starts_with(shelter))
    }

    /// Deletes the results that wait in the folder `shelter`.
    pub fn discard(&mut self, shelter: &str, locks: &Locks) {
        if self.waits_in(shelter) {
            self.waiting.iter().filter(|name| name.starts_with(shelter)).for_each(|name| locks.remove(name));
            self.waiting.retain(|name| !name.starts_with(shelter));
            remove_if_empty(&self.folder.join(shelter));
        }
    }

    fn place_for(&self, name: &str) -> Result<PathBuf, Failure> {
        create_parent(&self.folder.join(self.shelter), name)
    }
}

fn copy(file: &Path, target: &Path) -> Result<(), Failure> {
    let content = |out: &mut File| io::copy(&mut File::open(file)?, out).map(drop);
    Ok(AtomicFile::prepare(target, content)?.commit()?)
}
