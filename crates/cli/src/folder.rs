//! The output folder, in which the files of an earlier run never pass for this run's.
//!
//! Some bad input shows only in the first step, and must not cost the earlier results. So they are moved
//! aside at the start, put back after bad input, and deleted once the first step is on disk.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use heatbem_formats::AtomicFile;
use heatbem_formats::results::{State, Status};

use crate::console::Console;
use crate::failure::Failure;
use crate::locks::{Locks, substitutes};

pub const HISTORY: &str = "history.csv";
pub const ELEMENTS: &str = "elements.csv";
pub const PROBES: &str = "probes.csv";
pub const HEAT_FLOW: &str = "heat_flow.csv";
pub const MATRIX: &str = "matrix.mtx";
pub const SURFACE: &str = "surface.vtu";
pub const REPORT: &str = "report.html";
const STATUS: &str = "status.toml";
const FIELD: &str = "field";
const EARLIER: &str = "earlier-run";

/// The temperature in the domain or on the slices, and in space the surface.
pub const TEMPERATURES: Series = Series { stem: "temperature", list: "temperature.pvd" };
pub const SURFACES: Series = Series { stem: "surface", list: "surface.pvd" };

/// A time series of VTK files.
#[derive(Clone, Copy)]
pub struct Series {
    stem: &'static str,
    list: &'static str,
}

impl Series {
    /// The file of one time.
    fn name(self, snapshot: usize) -> String {
        format!("{FIELD}/{}-{snapshot:04}.vtu", self.stem)
    }
}

pub struct Folder {
    path: PathBuf,
    /// What it takes to undo [`open`](Self::open), until this run has results of its own.
    earlier: Option<Earlier>,
    /// Whether files are forced to the disk before they take their names.
    pub is_durable: bool,
    pub locks: Locks,
}

struct Earlier {
    folder_existed: bool,
    status: Option<Status>,
    moved: Vec<String>,
    /// The substitute for a locked `elements.csv` that this run goes on from.
    kept_mesh: Option<String>,
}

impl Folder {
    /// Marks the folder as that of a running run. If the run goes on from the folder's own `elements.csv`,
    /// that and its history stay in place: they are still the last finished step.
    pub fn open(path: &Path, mesh: Option<&Path>, console: Console) -> Result<Self, Failure> {
        if path.exists() && !path.is_dir() {
            return Err(Failure::BadInput(format!(
                "--out must name a folder, but {} is a file",
                path.display()
            )));
        }
        let folder_existed = path.exists();
        fs::create_dir_all(path).map_err(cannot("create", path))?;
        AtomicFile::remove_leftovers(path);
        AtomicFile::remove_leftovers(path.join(FIELD));

        let mut folder =
            Self { path: path.into(), earlier: None, is_durable: false, locks: Locks::new(path, console) };
        let status = Status::read(path.join(STATUS)).ok();
        folder.set_status(State::Running, "the run is under way, or was interrupted")?;

        let is_mesh = |name: &str| mesh.is_some_and(|mesh| is_same_file(mesh, &path.join(name)));
        let goes_on = versions(ELEMENTS).any(|name| is_mesh(&name));
        let (mut moved, kept_mesh) = (Vec::new(), substitutes(ELEMENTS).find(|name| is_mesh(name)));
        for name in results_in(path) {
            let stays = is_mesh(&name) || goes_on && name == HISTORY || name == folder.locks.holder(STATUS);
            if !stays && folder.locks.move_away(&name, &create_parent(&path.join(EARLIER), &name)?) {
                moved.push(name);
            }
        }
        if moved.iter().any(|name| name.starts_with(FIELD)) {
            let _ = fs::remove_dir(path.join(FIELD));
        }
        folder.earlier = Some(Earlier { folder_existed, status, moved, kept_mesh });
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Leaves the folder as [`open`](Self::open) found it, if this run has written nothing else.
    pub fn restore(&mut self) -> Result<(), Failure> {
        let Some(earlier) = self.earlier.take() else { return Ok(()) };
        for name in &earlier.moved {
            let aside = self.path.join(EARLIER).join(name);
            fs::rename(&aside, create_parent(&self.path, name)?).map_err(cannot("move", &aside))?;
        }
        remove_if_empty(&self.path.join(EARLIER));
        match earlier.status {
            Some(status) => self.write(STATUS, |out| status.write(out))?,
            None => self.locks.remove(STATUS),
        }
        if !earlier.folder_existed {
            remove_if_empty(&self.path);
        }
        Ok(())
    }

    /// Deletes the results that were moved aside, now that they have successors.
    pub fn forget_earlier(&mut self) {
        let Some(earlier) = self.earlier.take() else { return };
        let aside = self.path.join(EARLIER);
        results_in(&aside).iter().for_each(|name| self.locks.remove(&format!("{EARLIER}/{name}")));
        remove_if_empty(&aside);
        if let Some(name) = earlier.kept_mesh.filter(|name| *name != self.locks.holder(ELEMENTS)) {
            self.locks.remove(&name);
        }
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

/// The files in `folder` that a run may have written, but for `status.toml` itself. No others are ever touched.
fn results_in(folder: &Path) -> Vec<String> {
    let is_snapshot = |name: &String| {
        let digits: String = name.chars().take_while(|&c| c != '.').filter(char::is_ascii_digit).collect();
        let names = |snapshot| [TEMPERATURES, SURFACES].map(|series| series.name(snapshot));
        digits
            .parse()
            .is_ok_and(|k| names(k).iter().flat_map(|own| versions(own)).any(|known| known == *name))
    };
    let entries = fs::read_dir(folder.join(FIELD)).into_iter().flatten().flatten();
    let snapshots =
        entries.map(|entry| format!("{FIELD}/{}", entry.file_name().to_string_lossy())).filter(is_snapshot);
    let others =
        [REPORT, HISTORY, ELEMENTS, PROBES, HEAT_FLOW, MATRIX, SURFACE, TEMPERATURES.list, SURFACES.list];
    let names = others.into_iter().flat_map(versions).chain(substitutes(STATUS)).chain(snapshots);
    names.filter(|name| folder.join(name).is_file()).collect()
}

/// The names that the content of the file `name` may have.
fn versions(name: &str) -> impl Iterator<Item = String> {
    [name.into()].into_iter().chain(substitutes(name))
}

/// The path of `name` in `folder`, with all folders on the way to it in place.
fn create_parent(folder: &Path, name: &str) -> Result<PathBuf, Failure> {
    let path = folder.join(name);
    if let Some(parent) = path.parent().filter(|parent| !parent.is_dir()) {
        fs::create_dir_all(parent).map_err(cannot("create", parent))?;
    }
    Ok(path)
}

/// A folder with files of the user's refuses to go, which is as it should be.
fn remove_if_empty(folder: &Path) {
    let _ = fs::remove_dir(folder.join(FIELD));
    let _ = fs::remove_dir(folder);
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

fn cannot(verb: &str, path: &Path) -> impl Fn(io::Error) -> Failure {
    move |error| Failure::Other(format!("cannot {verb} {}: {error}", path.display()))
}
