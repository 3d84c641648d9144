//! What a run needs of a problem file, in the same form for both dimensions.

use std::path::Path;

use heatbem::{Method, Problem, solid};
use heatbem_formats::{ProblemFile, SideGroup};
use heatbem_report::solid::Plane;

use crate::failure::Failure;
use crate::headline;
use crate::kind::Kind;

/// Up to so many sides each have a row of power and energy: as many as the report has colours for.
const FEW_SIDES: usize = 10;

pub struct Input<P: Kind> {
    pub problem: Problem<P>,
    pub side_count: usize,
    pub is_direct: bool,
    pub is_dirichlet: bool,
    pub has_conductivity: bool,
    pub probes: Vec<P::Probe>,
    pub accuracy: Option<f64>,
    pub sampling: P::Sampling,
    /// The problem in one line.
    pub headline: String,
    /// The data as the user wrote them, each under its name.
    pub facts: Vec<(String, String)>,
    pub region_names: Vec<Option<String>>,
    /// The sets of sides whose heat flows are shown, with their labels.
    pub side_sets: Vec<(String, Vec<usize>)>,
    pub notes: Vec<String>,
}

/// A sampling with the options of an `[output]` table, which read the same in both dimensions.
macro_rules! sampling {
    ($default:expr, $output:expr) => {{
        let mut sampling = $default;
        if let Some(times) = $output.field_times() {
            sampling = sampling.times(times.to_vec());
        }
        if let Some(count) = $output.field_time_count() {
            sampling = sampling.time_count(count);
        }
        if let Some(count) = $output.field_vertices() {
            sampling = sampling.vertices(count);
        }
        if let Some(window) = $output.field_window() {
            sampling = sampling.window(window);
        }
        sampling
    }};
}

impl Input<heatbem::Boundary> {
    pub fn plane(path: &Path, file: &ProblemFile) -> Result<Self, Failure> {
        let (problem, output) = (file.problem(), file.output());
        let sampling = sampling!(heatbem_report::Sampling::new(), output);
        sampling.check(problem).map_err(|error| bad_output(path, error))?;

        let regions = file.region_names().len();
        let source = |region: Option<usize>| {
            let name = match region {
                Some(region) => format!("Source in R{}", region + 1),
                None if regions > 0 => "Source in no region".to_owned(),
                None => "Source".to_owned(),
            };
            Some((name, file.source_of(region)?.to_owned()))
        };
        let sources = [None].into_iter().chain((0..regions).map(Some)).filter_map(source);
        Ok(Self {
            problem: problem.clone(),
            side_count: problem.boundary().side_count(),
            is_direct: problem.formulation() == Method::Direct,
            is_dirichlet: problem.is_dirichlet(),
            has_conductivity: problem.has_conductivity(),
            probes: output.probes().to_vec(),
            accuracy: output.accuracy(),
            sampling,
            headline: headline::plane(path, file),
            facts: facts(file.initial(), sources, file.groups()),
            region_names: file.region_names().to_vec(),
            side_sets: side_sets(file.groups(), file.names(), problem.has_conductivity()),
            notes: file.notes().to_vec(),
        })
    }
}

impl Input<solid::Surface> {
    pub fn solid(path: &Path, file: &heatbem_formats::solid::ProblemFile) -> Result<Self, Failure> {
        let (problem, output) = (file.problem(), file.output());
        let mut sampling = sampling!(heatbem_report::solid::Sampling::new(), output);
        if let Some(slices) = output.slices() {
            let planes = slices.iter().map(|own| [Plane::X, Plane::Y, Plane::Z][own.axis()](own.position()));
            sampling = sampling.slices(planes.collect());
        }
        sampling.check(problem).map_err(|error| bad_output(path, error))?;
        Ok(Self {
            problem: problem.clone(),
            side_count: problem.surface().side_count(),
            is_direct: problem.formulation() == Method::Direct,
            is_dirichlet: problem.is_dirichlet(),
            has_conductivity: problem.conductivity().is_some(),
            probes: output.probes().to_vec(),
            accuracy: output.accuracy(),
            sampling,
            headline: headline::solid(path, problem),
            facts: facts(file.initial(), std::iter::empty(), file.groups()),
            region_names: Vec::new(),
            side_sets: side_sets(file.groups(), file.names(), problem.conductivity().is_some()),
            notes: file.notes().to_vec(),
        })
    }
}

impl<P: Kind> Input<P> {
    /// What messages call the data of the sides.
    pub fn boundary_data(&self) -> &'static str {
        if self.is_dirichlet { "the boundary temperature" } else { "the data of the sides" }
    }
}

fn bad_output(path: &Path, error: heatbem_report::Error) -> Failure {
    Failure::BadInput(format!("{}, in [output]: {error}", path.display()))
}

fn facts(
    initial: &str,
    sources: impl Iterator<Item = (String, String)>,
    groups: &[SideGroup],
) -> Vec<(String, String)> {
    let data = groups.iter().map(|group| (format!("On {}", group.label()), group.data().to_owned()));
    [("Initial temperature".to_owned(), initial.to_owned())].into_iter().chain(sources).chain(data).collect()
}

/// The sides that share their data. With a conductivity, few sides are shown one by one, unless they share a name.
fn side_sets<'a>(
    groups: &[SideGroup],
    names: impl Iterator<Item = (&'a str, &'a [usize])>,
    has_conductivity: bool,
) -> Vec<(String, Vec<usize>)> {
    let is_detailed =
        has_conductivity && groups.iter().map(|group| group.sides().len()).sum::<usize>() <= FEW_SIDES;
    let (names, mut sets) = (names.map(|(name, _)| name).collect::<Vec<_>>(), Vec::new());
    for group in groups {
        if is_detailed && !names.contains(&group.label()) {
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
