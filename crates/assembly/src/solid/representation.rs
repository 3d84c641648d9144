//! The temperature and its gradient at points, by the representation formula
//!
//! ```text
//! c(x) (u − u₀) = V φ − K w,
//! ```
//!
//! where c is the share that the domain has of a small ball round x: 1 inside, and ½ on a face.

use std::f64::consts::PI;

use heatbem_kernels::small_matrix::{self, add_scaled};
use heatbem_mesh::solid::vector::{add, between, cross, dot, norm, scaled, sub};
use heatbem_mesh::solid::{Location, Point, Surface, Triangle};
use heatbem_operators::solid::internal::{FINEST_ACCURACY, Points};
use rayon::prelude::*;

use super::data::Quantity;
use super::spaces::Spaces;
use super::sums::negated;
use crate::engine::cauchy::Cauchy;
use crate::error::Error;
use crate::problem::Method;

/// A gradient along the surface is a difference quotient over this share of an element. It errs by as much of the change
/// of the gradient on the element, and by 1e-7 over this from the sums.
const STEP: f64 = 1e-3;

/// The potentials give the polynomial of the temperature plus the residual. Where h/k times the element's length ℓ is large,
/// the law takes up most of a residual, and only 1 / (hℓ/k) of it is an error of the temperature. So beyond this Biot
/// number of the element the polynomial takes over; below it, that is the less accurate of the two.
const LARGE_BIOT: f64 = 8.0;

/// How the temperature at a point is found.
enum Site {
    /// From the data of this side.
    Given(usize),
    /// From the potentials times a `factor`, which is 1/c unless a polynomial has a share.
    Potentials { factor: f64, polynomial: Option<Polynomial> },
}

/// The share of an element's polynomial in a value: the weights of its coefficients.
struct Polynomial {
    element: usize,
    weights: Vec<f64>,
}

/// c(x) for a point on the surface: the solid angles of the triangles that it sees (Van Oosterom and Strackee).
fn share_of_ball(surface: &Surface, x: Point) -> f64 {
    let angle = |triangle: Triangle| {
        let [a, b, c] = triangle.0.map(|corner| sub(corner, x));
        let [p, q, r] = [a, b, c].map(norm);
        if dot(a, triangle.normal()).abs() <= Points::rounding(surface) {
            return 0.0;
        }
        2.0 * dot(a, cross(b, c)).atan2(p * q * r + dot(a, b) * r + dot(b, c) * p + dot(c, a) * q)
    };
    (0..surface.len()).map(|k| angle(surface.triangle(k))).sum::<f64>() / (4.0 * PI)
        + f64::from(surface.is_exterior())
}

/// What stands for the temperature on a side where it is given.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// Its data: the Cauchy data is that of a solution.
    Whole,
    /// Zero: it is the difference of two.
    Change,
}

/// Where the gradient at a point on the surface is taken.
struct Stencil {
    /// The number of its probe.
    probe: usize,
    element: usize,
    triangle: Triangle,
}

impl Spaces {
    fn sites(&self, probes: &[[f64; 4]]) -> Result<Vec<Site>, Error> {
        probes.par_iter().map(|&probe| self.site(probe)).collect::<Vec<_>>().into_iter().collect()
    }

    fn site(&self, probe: [f64; 4]) -> Result<Site, Error> {
        let problem = &self.tables.problem;
        let Location::On { triangle: root, .. } = problem.locate(probe)? else {
            return Ok(Site::Potentials { factor: 1.0, polynomial: None });
        };
        let side = problem.surface().side_of(root);
        if problem.is_given_on(side) {
            return Ok(Site::Given(side));
        }
        let (t, x) = place(probe);
        let factor = 1.0 / share_of_ball(problem.surface(), x);
        let transfer = if t > 0.0 { Quantity::Transfer.value(&self.tables.laws[side], t, x)? } else { 0.0 };
        if transfer == 0.0 {
            return Ok(Site::Potentials { factor, polynomial: None });
        }
        let element = self.element_at(t, root, x);
        let share = (LARGE_BIOT / (transfer * self.length(element))).min(1.0);
        let weights = || self.functions_at(element, t, x).iter().map(|value| (1.0 - share) * value).collect();
        Ok(Site::Potentials {
            factor: share * factor,
            polynomial: (share < 1.0).then(|| Polynomial { element, weights: weights() }),
        })
    }

    /// Lets `sum` work on the densities of the two potentials of each set of Cauchy data.
    fn with_densities<T>(&self, sets: &[&Cauchy], sum: impl FnOnce(&[[&[f64]; 2]]) -> T) -> T {
        let dipoles = |set: &&Cauchy| match self.tables.problem.formulation() {
            Method::Direct if !set.temperature.is_empty() => negated(&set.temperature),
            _ => vec![0.0; set.flux.len()],
        };
        let dipoles: Vec<Vec<f64>> = sets.iter().map(dipoles).collect();
        sum(&sets.iter().zip(&dipoles).map(|(set, dipoles)| [&set.flux[..], dipoles]).collect::<Vec<_>>())
    }

    /// For each probe, u − u₀ of each set of Cauchy data. Changes have none where the temperature is given.
    pub(super) fn rises(
        &self,
        sets: &[&Cauchy],
        part: Part,
        probes: &[[f64; 4]],
        accuracy: f64,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let sites = self.sites(probes)?;
        let summed: Vec<usize> =
            (0..probes.len()).filter(|&k| matches!(sites[k], Site::Potentials { .. })).collect();
        let points = Points::new(
            &self.space,
            &summed.iter().map(|&k| place(probes[k])).collect::<Vec<_>>(),
            accuracy,
        )?;
        let potentials = self.with_densities(sets, |densities| points.potentials(densities))?;
        let rises = |(k, &probe): (usize, &[f64; 4])| match (&sites[k], part) {
            (Site::Given(_), Part::Change) => Ok(Vec::new()),
            (Site::Given(side), Part::Whole) => {
                let (t, x) = place(probe);
                Ok(vec![Quantity::Given.value(&self.tables.laws[*side], t, x)?; sets.len()])
            }
            (Site::Potentials { factor, polynomial }, _) => {
                let point = summed.partition_point(|&other| other < k);
                let of_polynomial = |set: &Cauchy| {
                    polynomial.as_ref().map_or(0.0, |polynomial| polynomial.of(&set.temperature))
                };
                Ok(potentials
                    .iter()
                    .zip(sets)
                    .map(|(of_set, set)| factor * of_set[point] + of_polynomial(set))
                    .collect())
            }
        };
        probes.iter().enumerate().map(rises).collect()
    }

    /// The sum of the temperatures at probes times their weights, as a functional of a change of the Cauchy data.
    pub(super) fn row(&self, terms: &[([f64; 4], f64)], accuracy: f64) -> Result<Cauchy, Error> {
        let probes: Vec<[f64; 4]> = terms.iter().map(|&(probe, _)| probe).collect();
        let mut weights = vec![0.0; terms.len()];
        let mut temperature =
            vec![0.0; if self.tables.problem.is_dirichlet() { 0 } else { self.space.len() }];
        for (k, site) in self.sites(&probes)?.into_iter().enumerate() {
            let Site::Potentials { factor, polynomial } = site else { continue };
            let (_, weight) = terms[k];
            weights[k] = factor * weight;
            if let Some(Polynomial { element, weights }) = polynomial {
                add_scaled(&mut temperature[element * weights.len()..], weight, &weights);
            }
        }
        let points: Vec<_> = probes.into_iter().map(place).collect();
        let [flux, double] = Points::new(&self.space, &points, accuracy)?.functional(&weights)?;
        add_scaled(&mut temperature, -1.0, &double);
        Ok(Cauchy { flux, temperature })
    }

    /// The gradients of the [`rises`](Self::rises).
    pub(super) fn slopes(
        &self,
        sets: &[&Cauchy],
        part: Part,
        probes: &[[f64; 4]],
    ) -> Result<Vec<Vec<Point>>, Error> {
        let mut inside = Vec::new();
        let mut stencils = Vec::new();
        for (k, &probe) in probes.iter().enumerate() {
            let (t, x) = place(probe);
            let Location::On { triangle: root, .. } = self.tables.problem.locate(probe)? else {
                inside.push((k, (t, x)));
                continue;
            };
            let element = self.element_at(t, root, x);
            let triangle = self.mesh.prism(element).triangle;
            if self.tables.problem.formulation() == Method::Indirect {
                // Its density is not the flux, so the gradient is taken just inside.
                let down = scaled(triangle.normal(), STEP * STEP * triangle.area().sqrt());
                inside.push((k, (t, sub(between(x, triangle.centroid(), STEP), down))));
            } else {
                stencils.push(Stencil { probe: k, element, triangle });
            }
        }

        let mut slopes = vec![Vec::new(); probes.len()];
        let points = Points::new(
            &self.space,
            &inside.iter().map(|&(_, point)| point).collect::<Vec<_>>(),
            FINEST_ACCURACY,
        )?;
        for of_set in self.with_densities(sets, |densities| points.gradients(densities))? {
            inside.iter().zip(of_set).for_each(|(&(k, _), gradient)| slopes[k].push(gradient));
        }
        let corners: Vec<[f64; 4]> = stencils.iter().flat_map(|stencil| stencil.corners(probes)).collect();
        for (stencil, rises) in
            stencils.iter().zip(self.rises(sets, part, &corners, FINEST_ACCURACY)?.chunks(3))
        {
            let (t, x) = place(probes[stencil.probe]);
            let polynomial =
                Polynomial { element: stencil.element, weights: self.functions_at(stencil.element, t, x) };
            for (set, data) in sets.iter().enumerate() {
                let flux = polynomial.of(&data.flux);
                let rises = [0, 1, 2].map(|corner| rises[corner].get(set).copied().unwrap_or(0.0));
                slopes[stencil.probe].push(stencil.gradient(flux, rises));
            }
        }
        Ok(slopes)
    }

    /// The element over a triangle of the surface that holds `x` just before the time `t`, or at the time 0.
    fn element_at(&self, t: f64, root: usize, x: Point) -> usize {
        let mesh = &self.mesh;
        let holds = |&i: &usize| {
            let [start, end] = mesh.times(mesh.elements()[i]);
            mesh.root(mesh.elements()[i].facet()) == root && t <= end && (start < t || start == 0.0)
        };
        let distances = (0..mesh.len()).filter(holds).map(|i| (mesh.prism(i).triangle.distance(x), i));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, i)| i)
    }
}

impl Polynomial {
    fn of(&self, coefficients: &[f64]) -> f64 {
        small_matrix::dot(&self.weights, &coefficients[self.element * self.weights.len()..])
    }
}

impl Stencil {
    /// Three probes round its own, towards the corners of the triangle and off its edges, where another side begins.
    fn corners(&self, probes: &[[f64; 4]]) -> [[f64; 4]; 3] {
        let (t, x) = place(probes[self.probe]);
        let centre = between(x, self.triangle.centroid(), STEP);
        self.triangle.0.map(|corner| between(centre, corner, STEP)).map(|[x, y, z]| [t, x, y, z])
    }

    /// From the `flux`, and the `rises` at the corners.
    fn gradient(&self, flux: f64, rises: [f64; 3]) -> Point {
        let triangle = self.triangle;
        // The gradient of a corner's barycentric coordinate is n × (the opposite edge) / (2 area).
        let of_corner = |i: usize| {
            let edge = sub(triangle.0[(i + 2) % 3], triangle.0[(i + 1) % 3]);
            scaled(cross(triangle.normal(), edge), (rises[i] - rises[0]) / (2.0 * STEP * triangle.area()))
        };
        add(scaled(triangle.normal(), flux), add(of_corner(1), of_corner(2)))
    }
}

fn place([t, x, y, z]: [f64; 4]) -> (f64, Point) {
    (t, [x, y, z])
}
