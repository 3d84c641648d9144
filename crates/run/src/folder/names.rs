//! The names that a run gives its files, relative to the output folder.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use heatbem_report::Figure;

use crate::locks::substitutes;

pub const HISTORY: &str = "history.csv";
pub const ELEMENTS: &str = "elements.csv";
pub const PROBES: &str = "probes.csv";
pub const HEAT_FLOW: &str = "heat_flow.csv";
pub const MATRIX: &str = "matrix.mtx";
pub const SURFACE: &str = "surface.vtu";
pub const REPORT: &str = "report.html";
pub const STATUS: &str = "status.toml";
pub const FIELD: &str = "field";
pub const PICTURES: &str = "pictures";

/// The folder in which a finished run waits until a later one has succeeded.
pub const EARLIER: &str = "earlier-run";
/// The folder in which any other run waits until a later one has a step on disk.
pub const UNFINISHED: &str = "unfinished-run";

/// The temperature in the domain or on the slices, and in space the surface.
pub const TEMPERATURES: Series = Series { stem: "temperature", list: "temperature.pvd" };
pub const SURFACES: Series = Series { stem: "surface", list: "surface.pvd" };

/// A time series of VTK files.
#[derive(Clone, Copy)]
pub struct Series {
    stem: &'static str,
    pub list: &'static str,
}

impl Series {
    /// The file of one time.
    pub fn name(self, snapshot: usize) -> String {
        format!("{FIELD}/{}-{snapshot:04}.vtu", self.stem)
    }
}

/// The file of one of the report's pictures.
pub fn figure(name: &str) -> String {
    format!("{PICTURES}/{name}.svg")
}

/// The names that the content of the file `name` may have.
pub fn versions(name: &str) -> impl Iterator<Item = String> {
    [name.into()].into_iter().chain(substitutes(name))
}

/// A file with a name that a run uses, whoever wrote it.
pub struct Entry {
    pub name: String,
    /// The same, but for a substitute: `history.csv` for `history.new-1.csv`.
    pub real_name: String,
}

/// All such files in `folder`, and all such links. The status comes first.
pub fn entries_in(folder: &Path) -> Vec<Entry> {
    let tables = [STATUS, HISTORY, ELEMENTS, PROBES, HEAT_FLOW, MATRIX];
    let pictures = [REPORT, SURFACE, TEMPERATURES.list, SURFACES.list];
    let mut inner = BTreeSet::new();
    for snapshot in stems_in(&folder.join(FIELD)).filter_map(|stem| number_in(&stem)) {
        inner.extend([TEMPERATURES.name(snapshot), SURFACES.name(snapshot)]);
    }
    inner.extend(
        stems_in(&folder.join(PICTURES)).filter(|stem| Figure::is_name(stem)).map(|stem| figure(&stem)),
    );
    let is_there = |name: &String| folder.join(name).symlink_metadata().is_ok_and(|found| !found.is_dir());
    let mut entries = Vec::new();
    for real_name in tables.into_iter().chain(pictures).map(String::from).chain(inner) {
        let names = versions(&real_name).filter(is_there);
        entries.extend(names.map(|name| Entry { name, real_name: real_name.clone() }));
    }
    entries
}

/// The names in a folder up to their first dot, which a file shares with its substitutes.
fn stems_in(folder: &Path) -> impl Iterator<Item = String> {
    let files = fs::read_dir(folder).into_iter().flatten().flatten();
    files.filter_map(|file| Some(file.file_name().to_str()?.split_once('.')?.0.to_owned()))
}

/// 12 for `temperature-0012`.
fn number_in(stem: &str) -> Option<usize> {
    stem.rsplit_once('-')?.1.parse().ok()
}
