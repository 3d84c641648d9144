//! The output folder. A run destroys nothing in it but the results of earlier runs, and those never pass for its own.

mod earlier;
mod marks;
mod names;
mod paths;
mod survey;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use heatbem_formats::AtomicFile;
use heatbem_formats::results::{State, Status};

use crate::failure::Failure;
use crate::locks::Locks;
use crate::note::Notify;
use earlier::Earlier;
use names::{EARLIER, FIELD, PICTURES, STATUS, UNFINISHED};
pub use names::{
    ELEMENTS, HEAT_FLOW, HISTORY, MATRIX, PROBES, REPORT, SURFACE, SURFACES, Series, TEMPERATURES, figure,
};
use paths::{cannot, create_parent, remove_if_empty};
pub use survey::Plan;
use survey::Survey;

pub struct Folder {
    path: PathBuf,
    earlier: Earlier,
    /// What [`open`](Self::open) found, until this run has results of its own.
    found: Option<Found>,
    /// Whether files are forced to the disk before they take their names.
    pub is_durable: bool,
    pub locks: Locks,
}

struct Found {
    folder_existed: bool,
    status: Option<Status>,
    /// The `elements.csv`, or its substitute, that this run goes on from.
    mesh: Option<String>,
}

impl Folder {
    /// Marks the folder as that of a running run, and puts the earlier results aside. If the run would replace any
    /// other file, this fails before it has changed anything.
    pub fn open(path: &Path, plan: &Plan<'_>, notify: Notify) -> Result<Self, Failure> {
        let survey = Survey::of(path, plan)?;
        let folder_existed = path.exists();
        fs::create_dir_all(path).map_err(cannot("create", path))?;
        for inner in ["", FIELD, PICTURES, EARLIER, UNFINISHED] {
            AtomicFile::remove_leftovers(path.join(inner));
        }

        let locks = Locks::new(path, survey.protected.keys().cloned().collect(), notify.clone());
        let running = Status::new(State::Running, "the run is under way, or was interrupted");
        locks.commit(STATUS, AtomicFile::prepare(path.join(STATUS), |out| running.write(out))?)?;
        let earlier = Earlier::put_aside(path, &survey, &locks, &notify)?;

        let found = Found { folder_existed, status: survey.status, mesh: survey.mesh };
        Ok(Self { path: path.into(), earlier, found: Some(found), is_durable: false, locks })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Leaves the folder as [`open`](Self::open) found it, if this run has written nothing else.
    pub fn restore(&mut self) -> Result<(), Failure> {
        let Some(found) = self.found.take() else { return Ok(()) };
        self.earlier.put_back(&self.locks)?;
        match found.status {
            Some(status) => self.write(STATUS, |out| status.write(out))?,
            None => self.locks.remove(STATUS),
        }
        if !found.folder_existed {
            remove_if_empty(&self.path);
        }
        Ok(())
    }

    /// Deletes what is left of an unfinished run, now that this one has a step on disk.
    pub fn discard_unfinished(&mut self) {
        let Some(found) = self.found.take() else { return };
        self.earlier.discard(UNFINISHED, &self.locks);
        if let Some(mesh) = found.mesh.filter(|mesh| mesh != ELEMENTS && *mesh != self.locks.holder(ELEMENTS))
        {
            self.locks.remove(&mesh);
        }
    }

    /// Deletes the finished run that waits aside, now that this one has succeeded.
    pub fn discard_finished(&mut self) {
        self.earlier.discard(EARLIER, &self.locks);
    }

    /// Where the last finished run waits, if there is one.
    pub fn finished_run(&self) -> Option<PathBuf> {
        self.earlier.waits_in(EARLIER).then(|| self.path.join(EARLIER))
    }

    pub fn set_status(&self, state: State, reason: &str) -> Result<(), Failure> {
        self.write(STATUS, |out| Status::new(state, reason).write(out))
    }

    /// Writes a file under a hidden name.
    pub fn prepare(
        &self,
        name: &str,
        write: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<AtomicFile, Failure> {
        let file = AtomicFile::prepare(create_parent(&self.path, name)?, write)?;
        if self.is_durable {
            file.sync()?;
        }
        Ok(file)
    }

    pub fn write(&self, name: &str, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Failure> {
        self.locks.commit(name, self.prepare(name, write)?)
    }

    /// Writes `count` snapshots, and then the `list` of their names, so that it never names a file that is missing.
    pub fn write_series(
        &self,
        series: Series,
        count: usize,
        snapshot: impl Fn(&mut File, usize) -> io::Result<()>,
        list: impl FnOnce(&mut File, &dyn Fn(usize) -> String) -> io::Result<()>,
    ) -> Result<(), Failure> {
        (0..count).try_for_each(|k| self.write(&series.name(k), |out| snapshot(out, k)))?;
        self.write(series.list, |out| list(out, &|k| self.locks.holder(&series.name(k))))
    }
}
