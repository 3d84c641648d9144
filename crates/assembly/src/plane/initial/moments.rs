//! The moments of u₀ on one square of the quadtree: by a Gauss rule on each strip, or else line by line.

use heatbem_kernels::polynomial::{Lagrange, tails};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, add_scaled, dot};
use heatbem_mesh::Point;
use heatbem_operators::internal::Lazy;
use heatbem_quadrature::cached::gauss;

use super::spots::Square;
use super::strips::{ORDER, Strip};
use crate::error::Error;
use crate::plane::rough::{Integrand, SMOOTH, finite_height};
use crate::problem::Problem;

/// Chebyshev nodes of a square, each way.
pub(super) const NODES: usize = 16;
/// Of the rules on a rough square. Each further digit adds a third to their cost.
const TOLERANCE: f64 = 1e-6;
/// Enough to close in on a stripe of 1e-9 of the square and its two edges.
const MOST_PIECES: usize = 64;
/// Lines stay this share of their length inside a curve, whose height between the Gauss points is interpolated.
const MARGIN: f64 = 1e-7;

/// The polynomials through the Gauss points of a strip.
static GAUSS: Lazy<Lagrange> = Lazy::new(|| Lagrange::new(gauss(ORDER).nodes().to_vec()));

#[derive(Debug)]
pub(super) struct Integrals {
    /// Of u₀ times the tensor polynomials, a row for each of y.
    pub values: [f64; NODES * NODES],
    /// Of the error of the rules, and its largest mean on a square.
    pub doubt: f64,
    pub densest_doubt: f64,
    /// The largest size of u₀ on the rough squares.
    pub peak: f64,
    /// The integral of its size.
    pub mass: f64,
}

impl Integrals {
    pub const ZERO: Self =
        Self { values: [0.0; NODES * NODES], doubt: 0.0, densest_doubt: 0.0, peak: 0.0, mass: 0.0 };

    /// Adds the lines of a `strip`, from a row for each: of the polynomials `across`, and of its moments `along`.
    fn add(&mut self, strip: &Strip, across: SmallMatrix, along: SmallMatrix) {
        let [in_x, in_y] = if strip.axis == 0 { [across, along] } else { [along, across] };
        add_product(&mut self.values, &in_y.transposed().values, &in_x.values, NODES);
    }
}

/// u₀ less a baseline on one square.
pub(super) struct Data<'a> {
    pub problem: &'a Problem,
    pub baseline: f64,
    /// Its size in the whole domain but for specks, and what rounding adds to its values.
    pub size: f64,
    pub noise: f64,
    pub square: Square,
}

impl Data<'_> {
    /// The point with these fractions of the square, across a strip and along it.
    fn point(&self, strip: &Strip, across: f64, along: f64) -> Point {
        self.square.at(if strip.axis == 0 { [across, along] } else { [along, across] })
    }

    fn at(&self, x: Point) -> Result<f64, Error> {
        Ok(self.problem.initial_at(x)? - self.baseline)
    }

    /// By a Gauss rule on each strip, if that resolves the data and no search could find more. What a blunt bound leaves open
    /// stays in doubt.
    pub fn if_smooth(&self, strips: &[Strip]) -> Result<Option<Integrals>, Error> {
        let height = self.square.hidden_height(self.problem);
        let doubt = if height <= SMOOTH * self.size + self.noise {
            0.0
        } else if self.square.has_blunt_bound(self.problem, height) {
            finite_height(height, self.size)
        } else {
            return Ok(None);
        };
        let mut integrals =
            Integrals { doubt: doubt * self.square.width.powi(2), densest_doubt: doubt, ..Integrals::ZERO };
        for strip in strips {
            if !self.add_if_smooth(strip, doubt, &mut integrals)? {
                return Ok(None);
            }
        }
        Ok(Some(integrals))
    }

    /// Roughness below the `doubt` does not count.
    fn add_if_smooth(&self, strip: &Strip, doubt: f64, integrals: &mut Integrals) -> Result<bool, Error> {
        static TAIL: Lazy<SmallMatrix> = Lazy::new(|| GAUSS.tail());
        static WHOLE: Lazy<SmallMatrix> = Lazy::new(|| at_gauss_points([0.0, 1.0]));
        let [a, b] = strip.across;
        let mut values = [0.0; ORDER * ORDER];
        let mut lines = SmallMatrix::zeros(ORDER, NODES);
        for (i, (xi, weight)) in gauss(ORDER).iter().enumerate() {
            let [low, high] = strip.limits[i];
            let area = weight * (b - a) * (high - low) * self.square.width.powi(2);
            let mut weighted = [0.0; ORDER];
            for (j, (eta, inner_weight)) in gauss(ORDER).iter().enumerate() {
                values[i * ORDER + j] =
                    self.at(self.point(strip, a + xi * (b - a), low + eta * (high - low)))?;
                weighted[j] = values[i * ORDER + j] * inner_weight * area;
            }
            integrals.mass += weighted.iter().map(|value| value.abs()).sum::<f64>();
            let cut_short = ([low, high] != [0.0, 1.0]).then(|| at_gauss_points([low, high]));
            add_product(lines.row_mut(i), &weighted, &cut_short.as_ref().unwrap_or(&WHOLE).values, NODES);
        }
        let across = if strip.across == [0.0, 1.0] { WHOLE.clone() } else { at_gauss_points(strip.across) };
        integrals.add(strip, across, lines);

        let tails = tails(&TAIL, &values);
        let size = values.iter().fold(self.size, |most, value| most.max(value.abs()));
        Ok(tails.along_rows.max(tails.along_columns) <= SMOOTH * size + self.noise + doubt)
    }

    /// By rules that find the jumps and spots of the data.
    pub fn line_by_line(&self, strips: &[Strip]) -> Result<Integrals, Error> {
        let mut integrals = Integrals::ZERO;
        strips.iter().try_for_each(|strip| self.add_lines(strip, &mut integrals))?;
        Ok(Integrals { densest_doubt: integrals.doubt / self.square.width.powi(2), ..integrals })
    }

    fn add_lines(&self, strip: &Strip, integrals: &mut Integrals) -> Result<(), Error> {
        let [a, b] = strip.across;
        let limits = [0, 1].map(|end| strip.limits.map(|limits| limits[end]));
        let is_rectangle = strip.limits.iter().all(|&limits| limits == strip.limits[0]);
        let limits_at = |xi: f64| {
            if is_rectangle { strip.limits[0] } else { limits.map(|heights| dot(&heights, &GAUSS.at(xi))) }
        };
        let point = |xi: f64, eta: f64| {
            let [low, high] = limits_at(xi);
            let eta = if is_rectangle { eta } else { eta.clamp(MARGIN, 1.0 - MARGIN) };
            self.point(strip, a + xi * (b - a), low + eta * (high - low))
        };
        let hidden = |[across, along]: [[f64; 2]; 2]| {
            let corners = [0, 1, 2, 3].map(|k| point(across[k / 2], along[k % 2]));
            self.problem.interior.initial_features.height_around([0.0; 2], &corners)
        };
        let at = |[xi, eta]: [f64; 2]| self.at(point(xi, eta));
        let size = self.size.max(self.noise / SMOOTH);
        let rule =
            Integrand { at: &at, hidden: &hidden, size, tolerance: TOLERANCE, most_pieces: MOST_PIECES }
                .rule()?;

        let basis = Lagrange::chebyshev(NODES);
        let area = (b - a) * self.square.width.powi(2);
        let mut lines = SmallMatrix::zeros(rule.nodes.len(), NODES);
        for (i, line) in rule.nodes.iter().enumerate() {
            let [low, high] = limits_at(line.at);
            for node in &line.more.nodes {
                let weight = line.weight * node.weight * (high - low) * area;
                integrals.mass += weight * node.value.abs();
                add_scaled(lines.row_mut(i), weight * node.value, &basis.at(low + node.at * (high - low)));
            }
        }
        integrals.add(strip, basis.at_all(rule.nodes.iter().map(|line| a + line.at * (b - a))), lines);
        integrals.doubt += rule.doubt * area;
        integrals.peak = integrals.peak.max(rule.peak());
        Ok(())
    }
}

/// The polynomials of a square at the Gauss points of a part of it, a row for each point.
fn at_gauss_points([a, b]: [f64; 2]) -> SmallMatrix {
    Lagrange::chebyshev(NODES).at_all(gauss(ORDER).nodes().iter().map(|xi| a + xi * (b - a)))
}
