//! The temperature on the space-time boundary, and its extremes.

use heatbem::kernels::polynomial::Lagrange;
use heatbem::quadrature::cached::gauss;
use heatbem::{Condition, Solution};

use crate::density::Density;
use crate::error::Error;

/// Extremes are looked for on so many intervals of an element in each direction: more than any degree has turns.
const SEARCH_INTERVALS: usize = 8;
/// A given temperature is taken this share of a side from its ends, where it may jump to that of the next side.
const OFF_CORNER: f64 = 1e-9;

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
        let rules = [solution.degree().time(), solution.degree().space()].map(|degree| gauss(degree + 1));
        let means = solution.mean_temperatures();
        let values = if solution.degree().functions() == 1 {
            means.clone()
        } else {
            let nodes =
                |element| pairs(rules.map(|rule| rule.nodes())).map(move |at| probe(solution, element, at));
            solution.temperatures_at(&(0..means.len()).flat_map(nodes).collect::<Vec<_>>())?
        };
        Ok(Some(Self {
            solution,
            means,
            bases: rules.map(|rule| Lagrange::new(rule.nodes().to_vec())),
            values,
        }))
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
        let extremes = |own: &[Extreme]| {
            let order = |a: &&Extreme, b: &&Extreme| a.0.total_cmp(&b.0);
            Some([*own.iter().min_by(order)?, *own.iter().max_by(order)?])
        };
        Ok(chosen.iter().map(|elements| elements.and_then(|_| extremes(of_sets.next()?))).collect())
    }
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
