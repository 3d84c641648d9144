//! The temperature on the space-time boundary as polynomials, and their errors.

use heatbem::kernels::polynomial::Lagrange;
use heatbem::quadrature::cached::gauss;
use heatbem::{Condition, Errors, Solution};

use crate::density::{Density, Patch};
use crate::error::Error;

/// A given temperature is taken this share of a side from its ends, where it may jump to that of the next side.
const OFF_CORNER: f64 = 1e-9;

/// A polynomial of one degree more is taken to have at most half the error, so that the difference of the two, times
/// this, bounds that of the lower.
const SATURATION: f64 = 2.0;

/// The temperature on each element, as a polynomial of the solution's degree.
pub(crate) struct SurfaceTemperature<'a> {
    pub solution: &'a Solution,
    means: Vec<f64>,
    /// The bases in τ and in σ, and for each element the values at their nodes.
    bases: [Lagrange; 2],
    values: Vec<f64>,
}

/// The temperature at more points than the polynomials pass through: at the `[τ, σ]` of the `nodes`, on each element in turn.
/// With their errors they cost more than all other pictures, so a run hands those of its VTK file on to its report.
#[derive(Debug, Clone)]
pub struct Checks {
    pub(crate) nodes: Vec<[f64; 2]>,
    pub(crate) probes: Vec<[f64; 3]>,
    pub(crate) values: Vec<f64>,
    pub(crate) errors: Option<Vec<f64>>,
}

impl Checks {
    fn largest_error(&self, element: usize) -> f64 {
        let errors =
            self.errors.iter().flat_map(|errors| &errors[element * self.nodes.len()..][..self.nodes.len()]);
        errors.copied().fold(0.0, f64::max)
    }
}

impl<'a> SurfaceTemperature<'a> {
    /// None if the temperature is given all round.
    pub fn of(solution: &'a Solution) -> Result<Option<Self>, Error> {
        if solution.equation().problem().is_dirichlet() {
            return Ok(None);
        }
        let degrees = [solution.degree().time(), solution.degree().space()];
        let means = solution.mean_temperatures();
        let values = match degrees {
            [0, 0] => means.clone(),
            _ => solution.temperatures_at(&nodes(solution, degrees))?,
        };
        Ok(Some(Self { solution, means, bases: bases(degrees), values }))
    }

    /// The temperature at the nodes of one degree more, with its `errors` if those are known.
    pub fn checks(&self, errors: Option<&Errors>) -> Result<Checks, Error> {
        let probes = nodes(self.solution, self.finer_degrees());
        let values = self.solution.temperatures_at(&probes)?;
        let errors = errors.map(|errors| errors.of_values(&probes, &values)).transpose()?;
        let nodes = pairs(self.finer_degrees().map(|degree| gauss(degree + 1).nodes())).collect();
        Ok(Checks { nodes, probes, values, errors })
    }

    /// The basis of a degree has one function more.
    fn finer_degrees(&self) -> [usize; 2] {
        self.bases.each_ref().map(Lagrange::len)
    }

    /// The errors of the means of the [`polynomials`](Self::polynomials) over some `parts` of elements.
    ///
    /// The temperature is interpolated again at one degree more. The error is what that changes of the mean, plus the
    /// largest error of the solution at the element's new nodes.
    pub fn errors_of_means(&self, checks: &Checks, parts: impl Iterator<Item = (usize, Patch)>) -> Vec<f64> {
        let degrees = self.finer_degrees();
        let weights: Vec<f64> =
            pairs(degrees.map(|degree| gauss(degree + 1).weights())).map(|[a, b]| a * b).collect();
        let mean = |values: &[f64]| values.iter().zip(&weights).map(|(value, weight)| value * weight).sum();
        let means = checks.values.chunks(checks.nodes.len()).map(mean).collect();
        let finer =
            Self { solution: self.solution, means, bases: bases(degrees), values: checks.values.clone() };

        let [shown, finer] = [self, &finer].map(Self::polynomials);
        let error = |(element, patch)| {
            SATURATION * (shown.mean(element, patch) - finer.mean(element, patch)).abs()
                + checks.largest_error(element)
        };
        parts.map(error).collect()
    }

    /// The same for their values anywhere on each element, from the largest change at its new nodes.
    pub fn errors_of_elements(&self, checks: &Checks) -> Vec<f64> {
        let error = |(element, values): (usize, &[f64])| {
            let changes =
                checks.nodes.iter().zip(values).map(|(&at, value)| (self.at(element, at) - value).abs());
            SATURATION * changes.fold(0.0, f64::max) + checks.largest_error(element)
        };
        checks.values.chunks(checks.nodes.len()).enumerate().map(error).collect()
    }

    /// In the form that pictures and the VTK surface take.
    pub fn polynomials(&self) -> Density<'_> {
        let degrees = self.bases.each_ref().map(|basis| basis.len() - 1);
        Density::new(self.solution.mesh(), &self.means, degrees, |element, at| self.at(element, at))
    }

    pub fn at(&self, element: usize, [tau, sigma]: [f64; 2]) -> f64 {
        let [time, space] = &self.bases;
        let (count, in_space) = (time.len() * space.len(), space.at(sigma));
        let rows = self.values[element * count..][..count].chunks(space.len());
        let along = |row: &[f64]| row.iter().zip(in_space).map(|(value, weight)| value * weight).sum::<f64>();
        rows.zip(time.at(tau)).map(|(row, weight)| weight * along(row)).sum()
    }
}

/// The bases in τ and in σ that interpolate at the Gauss points.
fn bases(degrees: [usize; 2]) -> [Lagrange; 2] {
    degrees.map(|degree| Lagrange::new(gauss(degree + 1).nodes().to_vec()))
}

/// Their nodes on each element in turn.
fn nodes(solution: &Solution, degrees: [usize; 2]) -> Vec<[f64; 3]> {
    let nodes = degrees.map(|degree| gauss(degree + 1).nodes());
    let of_element = |element| pairs(nodes).map(move |at| probe(solution, element, at));
    (0..solution.mesh().len()).flat_map(of_element).collect()
}

pub(super) fn pairs<'a>([first, second]: [&'a [f64]; 2]) -> impl Iterator<Item = [f64; 2]> + 'a {
    first.iter().flat_map(move |&a| second.iter().map(move |&b| [a, b]))
}

/// The `[t, x, y]` of the parameters `[τ, σ]` of an element. On a contact it lies just beside it, on the element's own face.
pub(super) fn probe(solution: &Solution, element: usize, [tau, sigma]: [f64; 2]) -> [f64; 3] {
    let (mesh, prism) = (solution.mesh(), solution.mesh().prism(element));
    let is_given =
        solution.equation().problem().condition_on(prism.side).is_some_and(Condition::is_dirichlet);
    let margin = if is_given { OFF_CORNER } else { 0.0 };
    let s = (prism.s0 + sigma * (prism.s1 - prism.s0)).clamp(margin, 1.0 - margin);
    let problem = solution.problem();
    let [x, y] = problem
        .off_contacts(problem.partition().subdomain_of(prism.side), mesh.boundary().point(prism.side, s));
    [(prism.t0 + tau * (prism.t1 - prism.t0)).min(prism.t1), x, y]
}
