//! What the errors of the marched profiles do to any temperature or heat flow.

use super::dense::norm;
use super::variations::{BASIS, COUNT, FIT, MESH, STRAIN};
use crate::oscillation::{Footprint, Nearby};
use crate::panels::Vector;
use crate::solved::Spectrum;
use crate::time::fit::{Fit, Weights, When};

/// The error of the basis over that of its stand-in, which has reached 0.8 on a quenched cylinder.
const OF_BASIS: f64 = 1.5;
/// The error near a wall, over the largest on it.
const FELT: f64 = 0.7;

/// The errors of one number, by their causes.
pub(crate) struct Changes {
    pub mesh: f64,
    pub fit: f64,
    /// What an error of the temperatures on the walls does, for each share of them that it has.
    pub strain: f64,
    pub basis: f64,
    pub steps: f64,
}

/// A size that is constant on each element of a march.
#[derive(Clone, Debug, Default)]
pub(super) struct Sizes {
    /// The end of each element, with the size on it.
    pub all: Vec<(f64, f64)>,
}

impl Sizes {
    /// The first and the last element of that time.
    fn elements(&self, when: When) -> [usize; 2] {
        let ends = match when {
            When::At(t) => [t, t],
            When::During(ends) => ends,
        };
        ends.map(|t| self.all.partition_point(|&(end, _)| end < t))
    }

    /// The largest on those, and on the one before: a size is taken at the end of its element.
    pub fn largest(&self, when: When) -> f64 {
        let [first, last] = self.elements(when);
        let within = self.all.iter().take(last + 1).skip(first.saturating_sub(1));
        within.map(|&(_, size)| size).fold(0.0, f64::max)
    }

    /// The same at one time, and the mean of that over a longer one.
    fn mean(&self, when: When) -> f64 {
        let When::During([start, end]) = when else { return self.largest(when) };
        let [first, last] = self.elements(when);
        let mut integral = 0.0;
        let mut from = start;
        for &(until, _) in self.all.iter().take(last + 1).skip(first) {
            integral += (until.min(end) - from) * self.largest(When::At(until));
            from = until;
        }
        integral / (end - start)
    }
}

/// The temperatures that are missed on one wall: by its polynomials, and by the basis.
#[derive(Debug)]
pub(super) struct Local {
    pub footprint: Footprint,
    pub of_fronts: Sizes,
    pub of_basis: Sizes,
}

#[derive(Debug)]
pub(crate) struct Feedback {
    /// With the profiles of each [variation](super::variations), and no data.
    pub(super) variations: [Fit; COUNT],
    /// With the data, and the profiles of a march with longer steps.
    pub(super) rougher: Fit,
    /// The typical error of the basis on the walls, and the tolerance of the steps. A difference may vanish by chance, and these
    /// do not.
    pub(super) of_basis: Sizes,
    pub(super) of_steps: f64,
    /// For each wall.
    pub(super) locals: Vec<Local>,
}

impl Feedback {
    /// The walls that are felt by the temperature at a point, or by its slope.
    pub fn near(&self, point: Vector, is_slope: bool) -> Nearby {
        Nearby::new(self.locals.iter().map(|local| &local.footprint), point, is_slope)
    }

    /// The errors that they cause there: of the mesh, and of the basis.
    pub fn local(&self, nearby: &Nearby, t: f64) -> [f64; 2] {
        let of_fronts = nearby.largest(|wall| self.locals[wall].of_fronts.largest(When::At(t)));
        let of_basis = nearby.largest(|wall| self.locals[wall].of_basis.largest(When::At(t)));
        [FELT * of_fronts, FELT * of_basis]
    }

    /// Of a number with this `spectrum` and these `weights`, which changes by `per_kelvin` with the temperatures.
    pub fn changes(&self, spectrum: &Spectrum, weights: &Weights, when: When, per_kelvin: f64) -> Changes {
        let change = |variation: usize| spectrum.value(&self.variations[variation].weights(when)).abs();
        let of_steps = spectrum.value(&self.rougher.weights(when)) - spectrum.value(weights);
        // In a mean over several elements, their errors have random signs.
        let [first, last] = self.of_basis.elements(when);
        let of_tolerance = self.of_steps / ((last - first + 1) as f64).sqrt();
        Changes {
            mesh: norm(&MESH.map(change)),
            fit: change(FIT),
            strain: change(STRAIN),
            basis: OF_BASIS * (change(BASIS) + per_kelvin * self.of_basis.mean(when)),
            steps: of_steps.abs() + per_kelvin * of_tolerance,
        }
    }
}
