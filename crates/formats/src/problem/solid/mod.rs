//! The problem file in three dimensions.

mod domain;
mod output;

use std::collections::BTreeMap;
use std::path::Path;

use heatbem::solid::{Point, Problem, Surface};

use super::conditions::{self, Sides};
use super::datum::{DataReader, KELVIN};
use super::keys::Keys;
use super::material::{Constants, MaterialKeys};
use super::source::{Data, Source};
use super::{AnyProblemFile, Head, SideGroup, demands, initial, initial_spelling, method};
use crate::surface::{Drawing, SurfaceFile};
use crate::text::Text;
use crate::{Error, limits};
pub use output::{Output, Slice};

/// The file of a problem in three dimensions, read and checked.
///
/// It has the keys of [the plane's](crate::ProblemFile), with z in its formulas, but for these:
///
/// | key | value |
/// |---|---|
/// | `[domain]`, `[[domain.holes]]` | `box = [[x, y, z], [x, y, z]]`, or a [`file`](crate::solid::SurfaceFile) with an optional `scale` |
/// | `initial` | a constant |
/// | `source`, `baseline`, `[[region]]` | not offered |
/// | `[output]` | see [`Output`] |
#[derive(Clone, Debug)]
pub struct ProblemFile {
    problem: Problem,
    initial: String,
    groups: Vec<SideGroup>,
    names: BTreeMap<String, Vec<usize>>,
    output: Output,
    notes: Vec<String>,
}

impl ProblemFile {
    /// Reads a problem file, and the files that it names.
    ///
    /// # Errors
    /// [`Error::Read`]; [`Error::Surface`] if the triangles bound no domain; [`Error::Content`] for all else, such as a
    /// domain in the plane or a key that three dimensions do not offer.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_text(&Text::read(file.as_ref(), limits::PROBLEM_BYTES)?)
    }

    /// Reads the `content` of a problem file. `file` names it in messages, and other files are relative to it.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_text(&Text::decode(file.as_ref(), content.into())?)
    }

    /// The problem, ready to solve.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The initial temperature as the user wrote it.
    pub fn initial(&self) -> &str {
        &self.initial
    }

    /// The sides by their data: the `[[boundary]]` tables in order, then the rest. Each side is in one group.
    pub fn groups(&self) -> &[SideGroup] {
        &self.groups
    }

    /// Each name that a `[[boundary]]` table may use, with its sides.
    pub fn names(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.names.iter().map(|(name, sides)| (name.as_str(), sides.as_slice()))
    }

    /// Where and when the temperature is wanted.
    pub fn output(&self) -> &Output {
        &self.output
    }

    /// What was changed in reading, and what has no effect, in sentences for the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    fn from_text(text: &Text) -> Result<Self, Error> {
        match AnyProblemFile::from_text(text)? {
            AnyProblemFile::Solid(file) => Ok(file),
            AnyProblemFile::Plane(_) => {
                Err(text.error(None, "the domain lies in the plane, but one in three dimensions is expected"))
            }
        }
    }

    /// `drawing` is the content of the domain's `file`, if that has been read.
    pub(super) fn from_keys(
        source: &Source<'_>,
        keys: &Keys,
        head: &Head<'_>,
        drawing: Option<Drawing>,
    ) -> Result<Self, Error> {
        let data = DataReader { source, end_time: head.duration, in_space: true };
        check_offered(&data, keys)?;
        let SurfaceFile { surface, names, mut notes } = domain::read(source, head.shape, drawing)?;
        let problem = Problem::new(surface.clone(), head.duration);
        let mut problem = problem.map_err(|error| source.error(head.end_time, error.to_string()))?;
        if let Some(name) = &keys.method {
            problem = problem.method(method(source, name)?);
        }
        problem = match MaterialKeys::of_top(keys).read(source)? {
            Constants::Absent => problem,
            Constants::Diffusivity(diffusivity) => problem.diffusivity(diffusivity),
            Constants::Material(material) => problem.material(material),
        };
        let samples = samples(&surface);
        let sides = Sides {
            count: surface.side_count(),
            names: &names,
            first_renumbered: None,
            names_hint: names.is_empty().then_some(
                "the domain has no names, which come from physical surfaces, OBJ groups or `name` beside a `box` or `file`",
            ),
            points: &|side| samples[side].clone(),
        };
        let mut demands = Vec::new();
        let conditions = conditions::read(&data, keys, &sides, &mut notes, &mut demands)?;
        demands::check(source, problem.formulation(), problem.conductivity().is_some(), &demands)?;
        let mut groups = Vec::new();
        for (group, condition) in conditions.groups {
            problem = problem.condition(group.sides().iter().copied(), condition);
            groups.push(group);
        }
        problem = problem.initial_value(initial_value(source, keys, conditions.radiates, &mut notes)?);
        let output = Output::read(source, &keys.output, &problem, &mut notes)?;
        Ok(Self { problem, initial: initial_spelling(keys), groups, names, output, notes })
    }
}

fn check_offered(data: &DataReader<'_>, keys: &Keys) -> Result<(), Error> {
    let source = data.source;
    if let Some(region) = keys.region.first() {
        return Err(source.error(region, "in three dimensions there is one material, and no [[region]]"));
    }
    if let Some(given) = &keys.source
        && !matches!(data.source_term(given), Ok(None))
    {
        return Err(source.error(
            given,
            "in three dimensions there is no `source`; heat enters through the sides, as a `flux`",
        ));
    }
    match &keys.baseline {
        Some(key) => {
            Err(source
                .error(key, "in three dimensions there is no `baseline`: `initial` is taken off all data"))
        }
        None => Ok(()),
    }
}

fn initial_value(
    source: &Source<'_>,
    keys: &Keys,
    radiates: bool,
    notes: &mut Vec<String>,
) -> Result<f64, Error> {
    let Some(key) = &keys.initial else {
        notes.extend(radiates.then(|| initial::starts_from_zero(source)));
        return Ok(0.0);
    };
    match source.data("initial", key, ["x", "y", "z"])? {
        Data::Varying(_) => Err(source.error(key, "in three dimensions `initial` must be a constant")),
        Data::Value(value) if radiates && value < 0.0 => {
            Err(source.error(key, format!("`initial` is {value}, but {KELVIN}")))
        }
        Data::Value(value) => Ok(value),
    }
}

/// For each side its middle, and the centres of a few of its triangles.
fn samples(surface: &Surface) -> Vec<Vec<Point>> {
    const FEW: usize = 16;
    let mut points: Vec<_> = (0..surface.side_count()).map(|side| vec![surface.side_point(side)]).collect();
    for triangle in 0..surface.len() {
        points[surface.side_of(triangle)].push(surface.triangle(triangle).centroid());
    }
    points.iter().map(|all| all.iter().copied().step_by(all.len().div_ceil(FEW)).collect()).collect()
}
