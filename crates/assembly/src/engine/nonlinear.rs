//! The remainder r(w) of a law on one element: its projection Π r(w), the derivative of that, and what both miss.
//!
//! The integrals are Gauss rules on *cells*, on each of which the law is smooth in time and place. Its kinks in u move with
//! the solution, so no cell follows them. What that costs is measured afterwards, on cells of half the size.

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};

use super::basis::{Basis, Direction, Directions, Shape};
use super::rule::{Cell, Rule};
use crate::error::{Error, Place};
use crate::problem::{SideLaw, State};
use crate::range::{EMPTY_RANGE, widened};

/// A law is scanned at so many temperatures between the least and the greatest of an element, for peaks that lie between
/// those of the nodes. So many steps stand for what the nodes see.
const SCANNED: usize = 256;
const SPARSE: usize = 8;
/// Within such a step, a smooth law passes their range by far less than this share of it.
const BULGE: f64 = 0.25;

/// Where an element lies.
pub(crate) struct Chart {
    pub times: [f64; 2],
    /// From the parameters of a triangle, or from that of a segment and a zero.
    pub place: Box<dyn Fn([f64; 2]) -> Place + Send + Sync>,
}

impl Chart {
    fn time(&self, tau: f64) -> f64 {
        self.times[0] + tau * (self.times[1] - self.times[0])
    }
}

pub(crate) struct Nonlinear {
    pub law: SideLaw,
    pub basis: Basis,
    pub chart: Chart,
    /// They tile the element.
    pub cells: Vec<Cell>,
    /// u₀ − b in its middle.
    pub initial: f64,
    /// Its [response](super::branches::response) to a flux.
    pub response: f64,
}

/// What the polynomials and the rules of an element miss of r(w), as the parts that splits in each direction would reduce.
#[derive(Default)]
pub(crate) struct Missed {
    /// The root mean square of r less its projection.
    pub oscillation: Directions<f64>,
    /// The error of its mean.
    pub quadrature: Directions<f64>,
}

/// Where the gain ∂u/∂n rises with the temperature. Both are 0 if it does nowhere.
#[derive(Default)]
pub(crate) struct Rise {
    /// Its largest slope.
    pub steepest: f64,
    /// How much it rises in all.
    pub height: f64,
}

impl Nonlinear {
    fn rules(&self) -> impl Iterator<Item = Rule> {
        self.cells.iter().map(|&cell| Rule::for_laws(self.basis.degree, cell))
    }

    /// `function(t, x, w)` at the nodes of a rule.
    fn sample(
        &self,
        rule: &Rule,
        w: &[f64],
        mut function: impl FnMut(f64, Place, f64) -> f64,
    ) -> SmallMatrix {
        let places: Vec<Place> = rule.places().map(&self.chart.place).collect();
        let mut values = rule.values(w);
        for (row, tau) in values.values.chunks_mut(places.len()).zip(rule.times()) {
            let t = self.chart.time(tau);
            row.iter_mut().zip(&places).for_each(|(value, &x)| *value = function(t, x, *value));
        }
        values
    }

    fn remainders(&self, rule: &Rule, w: &[f64]) -> SmallMatrix {
        self.sample(rule, w, |t, x, w| self.law.remainder(t, x, w))
    }

    /// Adds the coefficients of Π r(w).
    pub fn add_flux(&self, w: &[f64], coefficients: &mut [f64]) {
        self.rules().for_each(|rule| rule.add_projection(1.0, &self.remainders(&rule, w), coefficients));
    }

    /// Adds the projected product with the [slope](SideLaw::slope) of −r.
    pub fn add_transfer(&self, w: &[f64], reach: f64, matrix: &mut SmallMatrix) {
        for rule in self.rules() {
            rule.add_multiplier(&self.sample(&rule, w, |t, x, w| self.law.slope(t, x, w, reach)), matrix);
        }
    }

    /// The node with the deepest [trespass](SideLaw::trespass), and that depth; none if the law holds at all nodes.
    pub fn deepest_trespass(&self, w: &[f64]) -> Option<(f64, State)> {
        let mut deepest: Option<(f64, State)> = None;
        for rule in self.rules() {
            self.sample(&rule, w, |t, x, w| {
                let state = State { t, x, u: self.law.baseline + w };
                let depth = self.law.trespass(state);
                if depth > deepest.map_or(0.0, |(most, _)| most) {
                    deepest = Some((depth, state));
                }
                depth
            });
        }
        deepest
    }

    /// About the middle of the element.
    pub fn centre(&self) -> Place {
        (self.chart.place)(match self.basis.shape {
            Shape::Segment => [0.5, 0.0],
            Shape::Triangle => [1.0 / 3.0; 2],
        })
    }

    /// The least and the greatest of w at the nodes.
    pub fn range(&self, w: &[f64]) -> [f64; 2] {
        widened(EMPTY_RANGE, self.rules().flat_map(|rule| rule.values(w).values))
    }

    /// The times at which its law is scanned: a few, if that matters.
    fn scanned_times(&self) -> impl Iterator<Item = f64> {
        let taus: &[f64] = if self.law.is_constant() { &[0.5] } else { &[0.01, 0.5, 0.99] };
        taus.iter().map(|&tau| self.chart.time(tau))
    }

    /// How the gain rises within a `range` of w.
    pub fn rise(&self, range: [f64; 2]) -> Rise {
        let mut scanned = self.law.scanned(range, SCANNED);
        scanned.dedup_by(|next, kept| *next - *kept < self.law.difference_step(*kept));
        let at_time = |t: f64| {
            let gain = self.law.gain_in_w(t, self.centre());
            let values: Vec<f64> = scanned.iter().map(|&w| gain(w)).collect();
            let mut rise = Rise::default();
            for k in 1..values.len() {
                let step = (values[k] - values[k - 1]).max(0.0);
                rise.steepest = rise.steepest.max(step / (scanned[k] - scanned[k - 1]));
                rise.height += step;
            }
            rise
        };
        self.scanned_times().map(at_time).max_by(|a, b| a.steepest.total_cmp(&b.steepest)).unwrap_or_default()
    }

    /// The largest slope of the gain at the nodes.
    pub fn steepest_rise_at_nodes(&self, w: &[f64]) -> f64 {
        let rise = |t, x, w| -self.law.linearized(t, x, w, 0.0).unwrap_or_default().transfer;
        self.rules().flat_map(|rule| self.sample(&rule, w, rise).values).fold(0.0, f64::max)
    }

    /// Refuses a law that jumps within a `range` of w.
    pub fn check_continuity(&self, range: [f64; 2]) -> Result<(), Error> {
        let scanned = self.law.scanned(range, SCANNED);
        self.scanned_times().try_for_each(|t| self.law.check_continuity(t, self.centre(), &scanned))
    }

    pub fn missed(&self, w: &[f64]) -> Missed {
        let basis = self.basis;
        let mut projection = vec![0.0; w.len()];
        self.add_flux(w, &mut projection);
        let mut missed = Missed::default();
        let mut square = 0.0f64;
        for direction in Direction::BOTH {
            let mut mean_of_miss = 0.0;
            let mut square_of_miss = 0.0;
            for cell in self.cells.iter().flat_map(|cell| cell.split(direction)) {
                let rule = Rule::for_laws(basis.degree, cell);
                let mut miss = self.remainders(&rule, w);
                add_scaled(&mut miss.values, -1.0, &rule.values(&projection).values);
                mean_of_miss += rule.integral(&miss);
                square_of_miss += rule.product(&miss, &miss);
            }
            missed.quadrature[direction] = mean_of_miss.abs();
            square = square.max(square_of_miss);
        }
        missed.oscillation = shares_of_last_modes(basis, &projection).map(|share| (share * square).sqrt());

        let unseen = self.unseen_in_u(self.range(w));
        let shares = shares_of_first_modes(basis, w);
        let blind = self.unseen_in_data(w[0]);
        for direction in Direction::BOTH {
            missed.quadrature[direction] += shares[direction] * unseen + blind[direction];
        }
        missed
    }

    /// The mean over a `range` of w by which r, in the middle of the element, leaves the values at a few of them.
    fn unseen_in_u(&self, [least, most]: [f64; 2]) -> f64 {
        let t = self.chart.time(0.5);
        let x = self.centre();
        let r = |w: f64| self.law.remainder(t, x, w);
        let sparse = (0..=SPARSE).map(|k| r(least + (most - least) * k as f64 / SPARSE as f64));
        let [low, high] = widened(EMPTY_RANGE, sparse);
        let bulge = BULGE * (high - low);
        let all = self.law.scanned([least, most], SCANNED);
        let excess = |value: f64| (value - high - bulge).max(low - bulge - value).max(0.0);
        let integral: f64 = all.windows(3).map(|near| 0.5 * (near[2] - near[0]) * excess(r(near[1]))).sum();
        if integral > 0.0 { integral / (most - least) } else { 0.0 }
    }

    /// The mean height of the pulses and patches that may lie between the nodes at the temperature b + `w`, where the frozen
    /// law has none and so has left them without cells. (u > 500)·(t < 1e-3) is such a law.
    fn unseen_in_data(&self, w: f64) -> Directions<f64> {
        let mut unseen = Directions::<f64>::default();
        if !self.law.laws_in_u().any(|(law, _)| law.varies()) {
            return unseen;
        }
        for (cell, rule) in self.cells.iter().zip(self.rules()) {
            let times = cell.time.map(|tau| self.chart.time(tau));
            let points: Vec<_> = rule.places().map(|at| (self.chart.place)(at).in_space()).collect();
            let ranges = [0, 1, 2].map(|axis| widened(EMPTY_RANGE, points.iter().map(|point| point[axis])));
            let corners = [0, 1].map(|end| ranges.map(|range| range[end]));
            let height = self.law.hidden_from_frozen(w, times, corners);
            if height > 0.0 {
                let hides_in_time = self.law.hidden_from_frozen(w, times, [points[0]; 2]) > 0.0;
                unseen[if hides_in_time { Direction::Time } else { Direction::Space }] +=
                    cell.share() * height;
            }
        }
        unseen
    }
}

/// The share of each direction in the squares of the modes whose degree along it is at least `from` that direction.
fn shares(basis: Basis, coefficients: &[f64], from: Directions<usize>) -> Directions<f64> {
    let mean_squares = basis.mean_squares();
    let squares = Directions::from_fn(|direction| {
        let modes =
            (0..coefficients.len()).filter(|&k| basis.degrees_of(k)[direction] >= from[direction].max(1));
        modes.map(|k| mean_squares[k] * coefficients[k].powi(2)).sum::<f64>()
    });
    let sum = squares.space + squares.time;
    squares.map(|square| if sum > 0.0 { square / sum } else { 0.5 })
}

/// In which direction a polynomial varies.
fn shares_of_first_modes(basis: Basis, coefficients: &[f64]) -> Directions<f64> {
    shares(basis, coefficients, Directions { space: 1, time: 1 })
}

/// In which direction it is least resolved. Two modes count, since symmetry may cancel one.
fn shares_of_last_modes(basis: Basis, coefficients: &[f64]) -> Directions<f64> {
    shares(basis, coefficients, Directions::from(basis.degree).map(|degree| degree.saturating_sub(1)))
}
