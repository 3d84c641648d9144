//! Finds out whose the files in the output folder are, and refuses a run that would destroy any. It changes nothing.
//!
//! A file is an earlier run's if it has the name and the mark of a result, and a run's `status.toml` lies beside it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use heatbem_formats::results::{self, State, Status};

use super::marks::is_marked;
use super::names::{
    EARLIER, ELEMENTS, Entry, HEAT_FLOW, HISTORY, MATRIX, PICTURES, PROBES, STATUS, UNFINISHED, entries_in,
    versions,
};
use crate::failure::Failure;

/// What a run reads, and which of the optional files it writes.
pub struct Plan<'a> {
    /// The problem file, and those that it names.
    pub inputs: &'a [PathBuf],
    pub mesh: Option<&'a Path>,
    pub has_heat_flow: bool,
    pub has_matrix: bool,
    pub has_pictures: bool,
    /// Whether the report's pictures get files of their own.
    pub has_figures: bool,
}

impl Plan<'_> {
    fn writes(&self, real_name: &str) -> bool {
        match real_name {
            STATUS | HISTORY | ELEMENTS | PROBES => true,
            HEAT_FLOW => self.has_heat_flow,
            MATRIX => self.has_matrix,
            name if name.starts_with(PICTURES) => self.has_figures,
            _ => self.has_pictures,
        }
    }

    fn reads(&self, file: &Path) -> bool {
        self.inputs.iter().any(|input| is_same_file(input, file))
    }

    fn starts_from(&self, file: &Path) -> bool {
        self.mesh.is_some_and(|mesh| is_same_file(mesh, file))
    }
}

/// Why a file must stay as it is.
#[derive(Clone, Copy)]
pub enum Protection {
    Input,
    Foreign,
}

/// All names are relative to the output folder.
#[derive(Default)]
pub struct Survey {
    /// That of the run in the folder itself.
    pub status: Option<Status>,
    /// The files of that run, but for `status.toml`.
    pub results: Vec<String>,
    /// The one among them that this run goes on from.
    pub mesh: Option<String>,
    /// The files of runs that were put aside before.
    pub aside: Vec<String>,
    pub protected: BTreeMap<String, Protection>,
}

impl Survey {
    pub fn of(folder: &Path, plan: &Plan<'_>) -> Result<Self, Failure> {
        if folder.exists() && !folder.is_dir() {
            let cause = format!("--out must name a folder, but {} is a file", folder.display());
            return Err(Failure::BadInput(cause));
        }
        let mut survey = Self { status: status_in(folder), ..Self::default() };
        survey.add_results(folder, plan)?;
        survey.add_aside(folder, EARLIER, plan);
        survey.add_aside(folder, UNFINISHED, plan);
        survey.check_room_aside(folder)?;
        Ok(survey)
    }

    pub fn is_finished(&self) -> bool {
        self.status.as_ref().is_some_and(|status| status.state() == State::Finished)
    }

    /// The folder in which the results are to wait.
    pub fn shelter(&self) -> &'static str {
        if self.is_finished() { EARLIER } else { UNFINISHED }
    }

    fn add_results(&mut self, folder: &Path, plan: &Plan<'_>) -> Result<(), Failure> {
        for Entry { name, real_name } in entries_in(folder) {
            let file = folder.join(&name);
            let goes_on = real_name == ELEMENTS && plan.starts_from(&file) && has_a_solution(&file);
            let is_result = goes_on || self.status.is_some() && is_marked(&file, &real_name);
            match protection(&file, is_result, plan) {
                Some(why) if name == real_name && plan.writes(&name) => return Err(refusal(&file, why)),
                Some(why) => {
                    self.protected.insert(name, why);
                }
                None if name == STATUS => {}
                None => {
                    if goes_on {
                        self.mesh = Some(name.clone());
                    }
                    self.results.push(name);
                }
            }
        }
        Ok(())
    }

    fn add_aside(&mut self, folder: &Path, shelter: &str, plan: &Plan<'_>) {
        let has_status = self.status.is_some() || status_in(&folder.join(shelter)).is_some();
        for Entry { name, real_name } in entries_in(&folder.join(shelter)) {
            let name = format!("{shelter}/{name}");
            let file = folder.join(&name);
            match protection(&file, has_status && is_marked(&file, &real_name), plan) {
                Some(why) => {
                    self.protected.insert(name, why);
                }
                None => self.aside.push(name),
            }
        }
    }

    fn check_room_aside(&self, folder: &Path) -> Result<(), Failure> {
        if self.results.is_empty() {
            return Ok(());
        }
        let shelter = folder.join(self.shelter());
        if shelter.exists() && !shelter.is_dir() {
            return Err(refusal(&shelter, Protection::Foreign));
        }
        for name in self.results.iter().map(String::as_str).chain([STATUS]) {
            if let Some(&why) = self.protected.get(&format!("{}/{name}", self.shelter())) {
                return Err(refusal(&shelter.join(name), why));
            }
        }
        Ok(())
    }
}

fn protection(file: &Path, is_result: bool, plan: &Plan<'_>) -> Option<Protection> {
    if plan.reads(file) {
        Some(Protection::Input)
    } else if is_result {
        None
    } else {
        Some(Protection::Foreign)
    }
}

fn refusal(file: &Path, why: Protection) -> Failure {
    let reason = match why {
        Protection::Input => "which it reads",
        Protection::Foreign => "which is not the result of an earlier run there",
    };
    Failure::BadInput(format!(
        "the run would replace {}, {reason}; give another --out, or move that file",
        file.display()
    ))
}

/// A substitute is newer than the locked file that it stands for.
fn status_in(folder: &Path) -> Option<Status> {
    let files = versions(STATUS).map(|name| folder.join(name)).filter(|file| file.is_file());
    files.filter_map(|file| Status::read(file).ok()).last()
}

/// Whether a mesh file is an `elements.csv`, even one that was copied alone or has been through a spreadsheet.
fn has_a_solution(file: &Path) -> bool {
    is_marked(file, ELEMENTS)
        || results::read_elements(file).is_ok()
        || results::solid::read_elements(file).is_ok()
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}
