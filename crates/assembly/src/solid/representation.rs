//! The temperature and its gradient at points, by the representation formula
//!
//! ```text
//! c(x) (u − u₀) = V φ − K w,
//! ```
//!
//! where c is the share that the domain has of a small ball round x: 1 inside, and ½ on a face.

use std::f64::consts::PI;

use heatbem_mesh::solid::vector::{add, between, cross, dot, norm, scaled, sub};
use heatbem_mesh::solid::{Location, Point, Surface, Triangle};
use heatbem_operators::solid::internal::{FINEST_ACCURACY, Points};
use rayon::prelude::*;

use super::cauchy::{Cauchy, factors};
use super::data::{Quantity, Side};
use super::solution::value;
use super::{Problem, Solution};
use crate::error::Error;
use crate::problem::Method;

/// A gradient along the surface is a difference quotient over this share of an element. It errs by as much of the change
/// of the gradient on the element, and by 1e-7 over this from the sums.
const STEP: f64 = 1e-3;

/// How the temperature at a point is found.
#[derive(Clone, Copy)]
enum Site {
    /// From the data of this side.
    Given(usize),
    /// From the potentials, times 1/c.
    Potentials(f64),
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

impl Problem {
    fn locate(&self, [t, x, y, z]: [f64; 4]) -> Result<Location, Error> {
        let (end_time, x) = (self.end_time(), [x, y, z]);
        match self.surface().locate(x) {
            _ if !(0.0..=end_time).contains(&t) => Err(Error::OutsideTime { t, end_time }),
            Location::Outside => Err(Error::OutsideSolid { x }),
            location => Ok(location),
        }
    }

    /// Whether all `[t, x, y, z]` lie within the time and the domain.
    #[doc(hidden)]
    pub fn check_probes(&self, probes: &[[f64; 4]]) -> Result<(), Error> {
        probes.iter().try_for_each(|&probe| self.locate(probe).map(drop))
    }
}

impl Solution {
    /// The temperature at the time `t` and the point `x`, in the domain or on its surface. Where it is given the result is
    /// u_D, and elsewhere at time 0 it is u₀.
    ///
    /// # Errors
    /// [`Error::OutsideSolid`], [`Error::OutsideTime`], and the errors of data that is not finite.
    pub fn temperature(&self, t: f64, [x, y, z]: Point) -> Result<f64, Error> {
        Ok(self.temperatures_at(&[[t, x, y, z]])?[0])
    }

    /// The [`temperature`](Self::temperature) at each `[t, x, y, z]`. Each place costs a sum over all elements; further
    /// times at the same place cost far less.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures_at(&self, probes: &[[f64; 4]]) -> Result<Vec<f64>, Error> {
        let rises = self.rises(&[&self.0.data], true, probes, self.0.options.accuracy)?.swap_remove(0);
        Ok(rises.into_iter().map(|rise| self.problem().initial_temperature() + rise).collect())
    }

    /// The gradient of the temperature; the heat flux is −k times that. Within an element's width of the surface it is as
    /// rough as Φ. On an edge it is that of one of the sides.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradient(&self, t: f64, [x, y, z]: Point) -> Result<Point, Error> {
        Ok(self.gradients_at(&[[t, x, y, z]])?[0])
    }

    /// The [`gradient`](Self::gradient) at each `[t, x, y, z]`.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients_at(&self, probes: &[[f64; 4]]) -> Result<Vec<Point>, Error> {
        Ok(self.slopes(&[&self.0.data], true, probes)?.swap_remove(0))
    }

    fn sites(&self, probes: &[[f64; 4]]) -> Result<Vec<Site>, Error> {
        let (problem, surface) = (self.problem(), self.problem().surface());
        let site = |&probe: &[f64; 4]| match self.problem().locate(probe)? {
            Location::On { triangle, .. }
                if problem.condition_of(surface.side_of(triangle)).is_dirichlet() =>
            {
                Ok(Site::Given(surface.side_of(triangle)))
            }
            Location::On { .. } => Ok(Site::Potentials(1.0 / share_of_ball(surface, place(probe).1))),
            _ => Ok(Site::Potentials(1.0)),
        };
        probes.par_iter().map(site).collect::<Vec<_>>().into_iter().collect()
    }

    /// The densities of the two potentials of each set of Cauchy data.
    fn densities<'a>(&self, sets: &[&'a Cauchy], zeros: &'a [f64]) -> Vec<[&'a [f64]; 2]> {
        let is_direct = self.problem().formulation() == Method::Direct;
        sets.iter().map(|set| [&set[0][..], if is_direct { &set[1][..] } else { zeros }]).collect()
    }

    /// u − u₀ for each set of Cauchy data. A given temperature counts as zero unless `with_data`.
    pub(super) fn rises(
        &self,
        sets: &[&Cauchy],
        with_data: bool,
        probes: &[[f64; 4]],
        accuracy: f64,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let (sites, zeros) = (self.sites(probes)?, vec![0.0; self.0.space.len()]);
        let summed = probes.iter().zip(&sites).filter(|own| matches!(own.1, Site::Potentials(_)));
        let points =
            Points::new(&self.0.space, &summed.map(|own| place(*own.0)).collect::<Vec<_>>(), accuracy)?;
        let of_set = |potentials: Vec<f64>| {
            let mut potentials = potentials.into_iter();
            let rise = |(&probe, site): (&[f64; 4], &Site)| match *site {
                Site::Given(side) if with_data => {
                    Side { problem: self.problem(), side }.value(Quantity::Given, probe[0], place(probe).1)
                }
                Site::Given(_) => Ok(0.0),
                Site::Potentials(factor) => Ok(factor * potentials.next().unwrap_or(f64::NAN)),
            };
            probes.iter().zip(&sites).map(rise).collect()
        };
        points.potentials(&self.densities(sets, &zeros))?.into_iter().map(of_set).collect()
    }

    /// The sum of the temperatures at `probes` times `weights`, as a functional of the Cauchy data.
    pub(super) fn functional(&self, probes: &[[f64; 4]], weights: &[f64]) -> Result<Cauchy, Error> {
        let factor = |site| if let Site::Potentials(factor) = site { factor } else { 0.0 };
        let weights: Vec<f64> =
            self.sites(probes)?.into_iter().zip(weights).map(|(site, own)| factor(site) * own).collect();
        let points: Vec<_> = probes.iter().copied().map(place).collect();
        let mut sums = Points::new(&self.0.space, &points, self.0.options.accuracy)?.functional(&weights)?;
        sums[1].iter_mut().for_each(|sum| *sum *= factors(self.problem().formulation())[0]);
        Ok(sums)
    }

    /// The gradients of the [`rises`](Self::rises).
    pub(super) fn slopes(
        &self,
        sets: &[&Cauchy],
        with_data: bool,
        probes: &[[f64; 4]],
    ) -> Result<Vec<Vec<Point>>, Error> {
        let (mut inside, mut on, mut stencils) = (Vec::new(), Vec::new(), Vec::new());
        for (k, &probe) in probes.iter().enumerate() {
            let (t, x) = place(probe);
            let Location::On { triangle, .. } = self.problem().locate(probe)? else {
                inside.push((k, (t, x)));
                continue;
            };
            let element = self.element_at(t, triangle, x);
            let own = self.mesh().triangle(self.mesh().elements()[element].facet());
            if self.problem().formulation() == Method::Indirect {
                // Its density is not the flux, so the gradient is taken just inside.
                inside.push((
                    k,
                    (
                        t,
                        sub(
                            between(x, own.centroid(), STEP),
                            scaled(own.normal(), STEP * STEP * own.area().sqrt()),
                        ),
                    ),
                ));
                continue;
            }
            // Off the edges, where another side begins.
            let [a, b, c] = own.0.map(|corner| between(between(x, own.centroid(), STEP), corner, STEP));
            stencils.extend([a, b, c].map(|[x, y, z]| [t, x, y, z]));
            on.push((k, element, own));
        }
        let points =
            Points::new(&self.0.space, &inside.iter().map(|own| own.1).collect::<Vec<_>>(), FINEST_ACCURACY)?;
        let gradients = points.gradients(&self.densities(sets, &vec![0.0; self.0.space.len()]))?;
        let rises = self.rises(sets, with_data, &stencils, FINEST_ACCURACY)?;
        let of_set = |set: usize| {
            let mut all = vec![[0.0; 3]; probes.len()];
            inside.iter().zip(&gradients[set]).for_each(|(own, gradient)| all[own.0] = *gradient);
            for (&(k, element, triangle), rises) in on.iter().zip(rises[set].chunks_exact(3)) {
                let ((t, x), [start, end]) =
                    (place(probes[k]), self.mesh().times(self.mesh().elements()[element]));
                let flux = value(
                    &sets[set][0],
                    self.0.space.degree(),
                    element,
                    (t - start) / (end - start),
                    triangle.nearest(x),
                );
                // The gradient of a corner's barycentric coordinate is n × (the opposite edge) / (2 area).
                let of_corner = |i: usize| {
                    let edge = sub(triangle.0[(i + 2) % 3], triangle.0[(i + 1) % 3]);
                    scaled(
                        cross(triangle.normal(), edge),
                        (rises[i] - rises[0]) / (2.0 * STEP * triangle.area()),
                    )
                };
                all[k] = add(scaled(triangle.normal(), flux), add(of_corner(1), of_corner(2)));
            }
            all
        };
        Ok((0..sets.len()).map(of_set).collect())
    }

    /// The element over a triangle of the surface that holds `x` just before the time `t`, or at the time 0.
    fn element_at(&self, t: f64, triangle: usize, x: Point) -> usize {
        let mesh = self.mesh();
        let holds = |&i: &usize| {
            let [start, end] = mesh.times(mesh.elements()[i]);
            mesh.root(mesh.elements()[i].facet()) == triangle && t <= end && (start < t || start == 0.0)
        };
        let distances =
            (0..mesh.len()).filter(holds).map(|i| (mesh.triangle(mesh.elements()[i].facet()).distance(x), i));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |own| own.1)
    }
}

fn place([t, x, y, z]: [f64; 4]) -> (f64, Point) {
    (t, [x, y, z])
}
