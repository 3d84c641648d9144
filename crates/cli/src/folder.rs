//! The output folder, in which the files of an earlier run never pass for this run's.
//!
//! Some bad input shows only in the first step, and must not cost the earlier results. So they are moved
//! aside at the start, put back after bad input, and deleted once the first step is on disk.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use heatbem_formats::AtomicFile;
use heatbem_formats::results::{State, Status};

use crate::failure::Failure;

pub const HISTORY: &str = "history.csv";
pub const ELEMENTS: &str = "elements.csv";
pub const PROBES: &str = "probes.csv";
pub const HEAT_FLOW: &str = "heat_flow.csv";
pub const MATRIX: &str = "matrix.mtx";
pub const SURFACE: &str = "surface.vtu";
pub const SERIES: &str = "temperature.pvd";
pub const REPORT: &str = "report.html";
const STATUS: &str = "status.toml";
const FIELD: &str = "field";
const EARLIER: &str = "earlier-run";

/// The file of one time of the temperature field.
pub fn snapshot_name(snapshot: usize) -> String {
    format!("{FIELD}/temperature-{snapshot:04}.vtu")
}

pub struct Folder {
    path: PathBuf,
    /// What it takes to undo [`open`](Self::open), until this run has results of its own.
    earlier: Option<Earlier>,
    /// Whether files are forced to the disk before they take their names.
    pub is_durable: bool,
}

struct Earlier {
    folder_existed: bool,
    status: Option<Status>,
    moved: Vec<String>,
}

impl Folder {
    /// Marks the folder as that of a running run. If the run goes on from the folder's own `elements.csv`,
    /// that and its history stay in place: they are still the last finished step.
    pub fn open(path: &Path, mesh: Option<&Path>) -> Result<Self, Failure> {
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

        let mut folder = Self { path: path.into(), earlier: None, is_durable: false };
        let status = Status::read(path.join(STATUS)).ok();
        folder.set_status(State::Running, "the run is under way, or was interrupted")?;

        let goes_on = mesh.is_some_and(|mesh| is_same_file(mesh, &path.join(ELEMENTS)));
        let mut moved = results_in(path);
        moved.retain(|name| !(goes_on && [ELEMENTS, HISTORY].contains(&name.as_str())));
        move_files(&moved, path, &path.join(EARLIER))?;
        folder.earlier = Some(Earlier { folder_existed, status, moved });
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Leaves the folder as [`open`](Self::open) found it, if this run has written nothing else.
    pub fn restore(&mut self) -> Result<(), Failure> {
        let Some(earlier) = self.earlier.take() else { return Ok(()) };
        move_files(&earlier.moved, &self.path.join(EARLIER), &self.path)?;
        remove_if_empty(&self.path.join(EARLIER));
        match earlier.status {
            Some(status) => self.write(STATUS, |out| status.write(out))?,
            None => remove_file(&self.path.join(STATUS))?,
        }
        if !earlier.folder_existed {
            remove_if_empty(&self.path);
        }
        Ok(())
    }

    /// Deletes the results that were moved aside, now that they have successors.
    pub fn forget_earlier(&mut self) -> Result<(), Failure> {
        if self.earlier.take().is_some() {
            let aside = self.path.join(EARLIER);
            results_in(&aside).iter().try_for_each(|name| remove_file(&aside.join(name)))?;
            remove_if_empty(&aside);
        }
        Ok(())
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
        Ok(self.prepare(name, write)?.commit()?)
    }

    pub fn remove(&self, name: &str) -> Result<(), Failure> {
        remove_file(&self.path.join(name))
    }
}

/// The files in `folder` that a run may have written, but for its status. No others are ever touched.
fn results_in(folder: &Path) -> Vec<String> {
    let is_snapshot = |name: &String| {
        let digits: String = name.chars().filter(char::is_ascii_digit).collect();
        digits.parse().is_ok_and(|snapshot| snapshot_name(snapshot) == *name)
    };
    let entries = fs::read_dir(folder.join(FIELD)).into_iter().flatten().flatten();
    let snapshots =
        entries.map(|entry| format!("{FIELD}/{}", entry.file_name().to_string_lossy())).filter(is_snapshot);
    let others = [REPORT, HISTORY, ELEMENTS, PROBES, HEAT_FLOW, MATRIX, SURFACE, SERIES].map(String::from);
    others.into_iter().chain(snapshots).filter(|name| folder.join(name).is_file()).collect()
}

fn move_files(names: &[String], from: &Path, to: &Path) -> Result<(), Failure> {
    for name in names {
        fs::rename(from.join(name), create_parent(to, name)?).map_err(cannot("move", &from.join(name)))?;
    }
    if names.iter().any(|name| name.starts_with(FIELD)) {
        let _ = fs::remove_dir(from.join(FIELD));
    }
    Ok(())
}

/// The path of `name` in `folder`, with all folders on the way to it in place.
fn create_parent(folder: &Path, name: &str) -> Result<PathBuf, Failure> {
    let path = folder.join(name);
    if let Some(parent) = path.parent().filter(|parent| !parent.is_dir()) {
        fs::create_dir_all(parent).map_err(cannot("create", parent))?;
    }
    Ok(path)
}

fn remove_file(path: &Path) -> Result<(), Failure> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(cannot("remove", path)(error)),
        _ => Ok(()),
    }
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
