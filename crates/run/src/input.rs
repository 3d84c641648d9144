//! A problem file that is ready to run.

use std::path::{Path, PathBuf};

use heatbem::solid::Surface;
use heatbem::{Boundary, Method};
use heatbem_formats::AnyProblemFile;
use heatbem_formats::problem::ProblemFile;
use heatbem_formats::solid::Cells;

use crate::failure::Failure;
use crate::options::Options;
use crate::runnable::Runnable;
use crate::words::figure;

/// Up to so many sides each have a row of power and energy: as many as the report has colours for.
const FEW_SIDES: usize = 10;

/// The [`Input`] of a problem file of either dimension.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a program holds one, and takes it apart at once")]
pub enum AnyInput {
    /// Two space dimensions.
    Plane(Input<Boundary>),
    /// Three space dimensions.
    Solid(Input<Surface>),
}

impl AnyInput {
    /// Reads a problem file and the files that it names, and checks its `[output]`.
    ///
    /// # Errors
    /// [`Failure::BadInput`], with the file, the line and the cause.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Failure> {
        Self::of(path.as_ref(), AnyProblemFile::read_with_paths(&path, Cells::Curved)?)
    }

    /// The same for a run with these `options`. If they ask for elements in time, the cells of a Gmsh mesh in space are flat.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_for(path: impl AsRef<Path>, options: &Options) -> Result<Self, Failure> {
        Self::of(path.as_ref(), AnyProblemFile::read_with_paths(&path, options.cells())?)
    }

    /// The same for the `content` of a problem file. `path` names it in messages, and other files are relative to it.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse_for(path: impl AsRef<Path>, content: &str, options: &Options) -> Result<Self, Failure> {
        Self::of(path.as_ref(), AnyProblemFile::parse_with_paths(&path, content, options.cells())?)
    }

    fn of(path: &Path, (file, paths): (AnyProblemFile, Vec<PathBuf>)) -> Result<Self, Failure> {
        match file {
            AnyProblemFile::Plane(file) => Input::new(path, file, paths).map(Self::Plane),
            AnyProblemFile::Solid(file) => Input::new(path, file, paths).map(Self::Solid),
        }
    }
}

/// A problem file that is ready for [`solve`](crate::solve()).
#[derive(Clone, Debug)]
pub struct Input<D: Runnable = Boundary> {
    file: ProblemFile<D>,
    pub(crate) path: PathBuf,
    /// Those of all files that were read, which the run must not replace.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) sampling: D::Sampling,
}

impl<D: Runnable> Input<D> {
    fn new(path: &Path, file: ProblemFile<D>, paths: Vec<PathBuf>) -> Result<Self, Failure> {
        let sampling = D::sampling(file.problem(), file.output())
            .map_err(|error| Failure::BadInput(format!("{}, in [output]: {error}", path.display())))?;
        Ok(Self { file, path: path.into(), paths, sampling })
    }

    /// What the file says.
    pub fn file(&self) -> &ProblemFile<D> {
        &self.file
    }

    /// Whether a point lies in the domain or on its boundary.
    pub fn contains(&self, point: D::Point) -> bool {
        self.file.problem().geometry().contains_point(point)
    }

    /// The problem in one line.
    pub fn headline(&self) -> String {
        let problem = self.file.problem();
        let method = if problem.formulation() == Method::Direct { "direct" } else { "indirect" };
        let end = if problem.is_steady() {
            "steady state".into()
        } else {
            format!("end time {}", figure(problem.end_time()))
        };
        let defaults = match self.file.defaults() {
            [] => String::new(),
            lines => format!(", by default {}", lines.join(" and ")),
        };
        format!("{}: {}, {end}{defaults}, {method} method", self.path.display(), D::describe(problem))
    }

    /// The sets of sides whose heat flows are shown, with their labels: the sides that share their data. With a
    /// conductivity, few sides are shown one by one, unless they share a name.
    #[doc(hidden)]
    pub fn side_sets(&self) -> Vec<(String, Vec<usize>)> {
        let problem = self.file.problem();
        let is_detailed = problem.has_conductivity() && problem.geometry().side_count() <= FEW_SIDES;
        let mut sets = Vec::new();
        for group in self.file.groups() {
            if is_detailed && !self.file.names().any(|(name, _)| name == group.label()) {
                sets.extend(group.sides().iter().map(|&side| (format!("side {side}"), vec![side])));
            } else {
                sets.push((group.label().to_owned(), group.sides().to_vec()));
            }
        }
        if is_detailed {
            sets.sort_by_key(|(_, sides)| sides.first().copied());
        }
        sets
    }

    /// The data as the user wrote them, each under its name.
    pub(crate) fn facts(&self) -> Vec<(String, &str)> {
        let regions = self.file.region_names().len();
        let source = |region: Option<usize>| {
            let name = match region {
                Some(region) => format!("Source in R{}", region + 1),
                None if regions > 0 => "Source in no region".to_owned(),
                None => "Source".to_owned(),
            };
            Some((name, self.file.source_of(region)?))
        };
        let mut facts = Vec::new();
        facts.extend(
            (!self.file.problem().is_steady())
                .then(|| ("Initial temperature".to_owned(), self.file.initial())),
        );
        facts.extend([None].into_iter().chain((0..regions).map(Some)).filter_map(source));
        facts.extend(self.file.groups().iter().map(|group| (format!("On {}", group.label()), group.data())));
        facts
    }
}
