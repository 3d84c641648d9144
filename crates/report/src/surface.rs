//! The temperature on the space-time boundary, and its extremes.

use heatbem::kernels::polynomial::Lagrange;
use heatbem::quadrature::cached::gauss;
use heatbem::{Condition, Errors, Solution};

use crate::density::{Density, Patch};
use crate::error::Error;

/// Extremes are looked for on so many intervals of an element in each direction: more than any degree has turns.
const SEARCH_INTERVALS: usize = 8;
/// A given temperature is taken this share of a side from its ends, where it may jump to that of the next side.
const OFF_CORNER: f64 = 1e-9;

/// A polynomial of one degree more is taken to have at most half the error, so that the difference of the two, times
/// this, bounds that of the lower.
const SATURATION: f64 = 2.0;

/// The temperature on each element, as a polynomial of the solution's degree.
pub(crate) struct SurfaceTemperature<'a> {
    solution: &'a Solution,
    means: Vec<f64>,
    /// The bases in τ and in σ, and for each element the values at their nodes.
    bases: [Lagrange; 2],
    values: Vec<f64>,
}

/// A temperature and its `[t, x, y]`.
pub(crate) type Extreme = (f64, [f64; 3]);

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

    /// The errors of the means of the [`polynomials`](Self::polynomials) over some `parts` of elements.
    ///
    /// The temperature is interpolated again at one degree more. The error is what that changes of the mean, plus the
    /// largest error of the solution at the element's new nodes.
    pub fn errors_of_means(
        &self,
        errors: &Errors,
        parts: impl Iterator<Item = (usize, Patch)>,
    ) -> Result<Vec<f64>, Error> {
        // The basis of a degree has one function more.
        let degrees = self.bases.each_ref().map(Lagrange::len);
        let probes = nodes(self.solution, degrees);
        let values = self.solution.temperatures_at(&probes)?;
        let weights: Vec<f64> =
            pairs(degrees.map(|degree| gauss(degree + 1).weights())).map(|[a, b]| a * b).collect();
        let at_nodes = errors.of_values(&probes, &values)?;
        let largest: Vec<f64> =
            at_nodes.chunks(weights.len()).map(|errors| errors.iter().copied().fold(0.0, f64::max)).collect();
        let mean = |values: &[f64]| values.iter().zip(&weights).map(|(value, weight)| value * weight).sum();
        let means = values.chunks(weights.len()).map(mean).collect();
        let finer = Self { solution: self.solution, means, bases: bases(degrees), values };

        let [shown, finer] = [self, &finer].map(Self::polynomials);
        let error = |(element, patch)| {
            SATURATION * (shown.mean(element, patch) - finer.mean(element, patch)).abs() + largest[element]
        };
        Ok(parts.map(error).collect())
    }

    /// In the form that pictures and the VTK surface take.
    pub fn polynomials(&self) -> Density<'_> {
        let degrees = self.bases.each_ref().map(|basis| basis.len() - 1);
        Density::new(self.solution.mesh(), &self.means, degrees, |element, at| self.at(element, at))
    }

    fn at(&self, element: usize, [tau, sigma]: [f64; 2]) -> f64 {
        let [time, space] = &self.bases;
        let (count, in_space) = (time.len() * space.len(), space.at(sigma));
        let rows = self.values[element * count..][..count].chunks(space.len());
        let along = |row: &[f64]| row.iter().zip(in_space).map(|(value, weight)| value * weight).sum::<f64>();
        rows.zip(time.at(tau)).map(|(row, weight)| weight * along(row)).sum()
    }

    /// For each set of sides, the least and the greatest temperature over all time; none for an empty set.
    ///
    /// The polynomials only choose the elements. In those, the temperature is evaluated as at a probe.
    pub fn extremes<'s>(
        &self,
        sets: impl Iterator<Item = &'s [usize]>,
    ) -> Result<Vec<Option<[Extreme; 2]>>, Error> {
        let (mesh, problem) = (self.solution.mesh(), self.solution.equation().problem());
        let steps: Vec<f64> = (0..=SEARCH_INTERVALS).map(|k| k as f64 / SEARCH_INTERVALS as f64).collect();
        let varying = self.bases.each_ref().map(|basis| if basis.len() == 1 { &steps[..1] } else { &steps });
        // For each side and sign, the greatest signed value and its element.
        let mut best = vec![[(f64::NEG_INFINITY, 0); 2]; problem.boundary().side_count()];
        for element in 0..mesh.len() {
            let Some(side) = problem.partition().outer_side(mesh.prism(element).side) else { continue };
            for value in pairs(varying).map(|at| self.at(element, at)) {
                for (best, signed) in best[side].iter_mut().zip([-value, value]) {
                    if signed > best.0 {
                        *best = (signed, element);
                    }
                }
            }
        }
        let chosen = |sides: &[usize]| {
            let element =
                |end: usize| sides.iter().map(|&side| best[side][end]).max_by(|a, b| a.0.total_cmp(&b.0));
            Some([element(0)?.1, element(1)?.1])
        };
        let chosen: Vec<_> = sets.map(chosen).collect();
        let lattice = |&element| pairs([&steps, &steps]).map(move |at| probe(self.solution, element, at));
        let probes: Vec<_> = chosen.iter().flatten().flatten().flat_map(lattice).collect();
        let samples: Vec<Extreme> = self.solution.temperatures_at(&probes)?.into_iter().zip(probes).collect();
        let mut of_sets = samples.chunks(2 * steps.len() * steps.len());
        let extremes = |set: &[Extreme]| {
            let order = |a: &&Extreme, b: &&Extreme| a.0.total_cmp(&b.0);
            Some([*set.iter().min_by(order)?, *set.iter().max_by(order)?])
        };
        Ok(chosen.iter().map(|elements| elements.and_then(|_| extremes(of_sets.next()?))).collect())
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

fn pairs<'a>([first, second]: [&'a [f64]; 2]) -> impl Iterator<Item = [f64; 2]> + 'a {
    first.iter().flat_map(move |&a| second.iter().map(move |&b| [a, b]))
}

/// The `[t, x, y]` of the parameters `[τ, σ]` of an element.
fn probe(solution: &Solution, element: usize, [tau, sigma]: [f64; 2]) -> [f64; 3] {
    let (mesh, prism) = (solution.mesh(), solution.mesh().prism(element));
    let is_given =
        solution.equation().problem().condition_on(prism.side).is_some_and(Condition::is_dirichlet);
    let margin = if is_given { OFF_CORNER } else { 0.0 };
    let s = (prism.s0 + sigma * (prism.s1 - prism.s0)).clamp(margin, 1.0 - margin);
    let [x, y] = mesh.boundary().point(prism.side, s);
    [(prism.t0 + tau * (prism.t1 - prism.t0)).min(prism.t1), x, y]
}
