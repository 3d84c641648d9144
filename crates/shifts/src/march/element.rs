//! One element in time: a parabola for each profile, collocated at the Radau points and found by Newton's method.
//!
//! The last point is the end of the element, so that a stiff law is met there, however long the element is. A list of *values*
//! has the amplitudes at the nodes, for one shape after another.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use heatbem_assembly::Error;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};

use super::basis::Basis;
use super::dense::{Lu, combination, product};
use super::transfer::{Set, Transfer};
use super::walls::Walls;
use crate::time::decays::across;
use crate::time::profile::{MOST_TERMS, Piece, Profile, SLIVER};

pub(super) const NODES: usize = 3;
pub(super) const LAST: usize = NODES - 1;
/// (4 ∓ √6)/10 and 1.
pub(super) const RADAU: [f64; NODES] = [0.155_051_025_721_682_2, 0.644_948_974_278_317_8, 1.0];
/// An element that needs more iterations is too long in any case.
const MOST_ITERATIONS: usize = 8;

/// All that a march depends on.
#[derive(Clone, Copy)]
pub(super) struct Volterra<'a> {
    pub walls: &'a Walls,
    pub basis: &'a Basis,
    pub transfer: &'a Transfer<'a>,
}

pub(super) struct Element {
    pub start: f64,
    pub end: f64,
    /// The laws are taken this far within its ends, since a jump of the data is placed no better.
    margin: f64,
    /// Up to each node: what is left of each decay, and its response to each of Lagrange's polynomials.
    decays: [(Vec<f64>, [Vec<f64>; NODES]); NODES],
    /// For each node, the temperature that each value causes there.
    instant: [Mat<f64>; NODES],
}

impl Element {
    pub fn new(Volterra { walls, basis, transfer }: Volterra, start: f64, end: f64) -> Self {
        let duration = end - start;
        let decays = RADAU.map(|node| {
            let up_to = |j: usize| lagrange(j, duration).first_part(node * duration);
            across(&transfer.rates, std::array::from_fn(up_to))
        });
        let pairs = decays.each_ref().map(|(_, responses)| transfer.pairs_of_shape(responses));
        let mut instant = [(); NODES].map(|()| Mat::zeros(walls.functions(), NODES * basis.count()));
        for shape in 0..basis.count() {
            for (instant, pairs) in instant.iter_mut().zip(&pairs) {
                let columns = instant.subcols_mut(NODES * shape, NODES);
                matmul(columns, Accum::Replace, transfer.of_shape(shape), pairs.as_ref(), 1.0, Par::Seq);
            }
        }
        let margin = (4.0 * SLIVER * walls.model.loads.end_time).min(0.1 * duration);
        Self { start, end, margin, decays, instant }
    }

    pub fn duration(&self) -> f64 {
        self.end - self.start
    }

    /// The time at this `share` of it.
    pub fn time(&self, share: f64) -> f64 {
        (self.start + share * self.duration()).max(self.start + self.margin).min(self.end - self.margin)
    }

    /// The responses of the decays at a node, from those at the start and the `values`, if there are any.
    pub fn responses(&self, node: usize, at_start: &SmallMatrix, values: &[f64]) -> SmallMatrix {
        let (decays, of_values) = &self.decays[node];
        let mut responses = SmallMatrix::from_fn(at_start.rows, decays.len(), |shape, rate| {
            at_start.row(shape)[rate] * decays[rate]
        });
        for (index, &value) in values.iter().enumerate() {
            add_scaled(responses.row_mut(index / NODES), value, &of_values[index % NODES]);
        }
        responses
    }

    /// The temperature that some `values` cause at a node.
    pub fn caused(&self, node: usize, values: &[f64]) -> Vec<f64> {
        combination(&self.instant[node], values)
    }
}

/// The polynomial that is 1 at one node and 0 at the others, in σ = 1 − share.
fn lagrange(node: usize, duration: f64) -> Piece {
    let [own, a, b] = [0, 1, 2].map(|k| 1.0 - RADAU[(node + k) % NODES]);
    let mut coefficients = [0.0; MOST_TERMS];
    coefficients[..NODES].copy_from_slice(&[a * b, -a - b, 1.0].map(|term| term / ((own - a) * (own - b))));
    Piece { duration, coefficients, terms: NODES }
}

/// The polynomial with these `values` of one shape.
pub(super) fn piece(values: &[f64], duration: f64) -> Piece {
    let mut piece = Piece { duration, coefficients: [0.0; MOST_TERMS], terms: NODES };
    for (node, &value) in values.iter().enumerate() {
        add_scaled(&mut piece.coefficients, value, &lagrange(node, duration).coefficients);
    }
    piece
}

/// The elements so far of the profiles of all shapes.
#[derive(Clone)]
pub(super) struct Past {
    times: Vec<f64>,
    values: Vec<Vec<f64>>,
    /// Of the decays at the last time, with a row for each shape.
    pub responses: SmallMatrix,
}

impl Past {
    pub fn new(volterra: Volterra) -> Self {
        let responses = SmallMatrix::zeros(volterra.basis.count(), volterra.transfer.rates.len());
        Self { times: vec![0.0], values: Vec::new(), responses }
    }

    pub fn push(&mut self, element: &Element, values: Vec<f64>) {
        self.responses = element.responses(LAST, &self.responses, &values);
        self.times.push(element.end);
        self.values.push(values);
    }

    /// Values that stay at the last amplitudes.
    fn continued(&self) -> Vec<f64> {
        let last = |shape: usize| self.values.last().map_or(0.0, |values| values[NODES * shape + LAST]);
        (0..self.responses.rows).flat_map(|shape| [last(shape); NODES]).collect()
    }

    /// For loads that are the shapes times this `size`.
    pub fn profiles(&self, size: f64) -> impl Iterator<Item = Profile> {
        (0..self.responses.rows).map(move |shape| {
            let of_element = |(ends, values): (&[f64], &Vec<f64>)| {
                let own: [f64; NODES] = std::array::from_fn(|node| values[NODES * shape + node] / size);
                piece(&own, ends[1] - ends[0])
            };
            Profile::of_pieces(
                self.times.clone(),
                self.times.windows(2).zip(&self.values).map(of_element).collect(),
            )
        })
    }
}

/// The solution on one element.
pub(super) struct Step {
    pub element: Element,
    pub values: Vec<f64>,
    /// At each node: the temperature, the derivative of the amplitudes by it, and what the shapes miss of g.
    pub temperatures: [Vec<f64>; NODES],
    pub derivatives: Vec<SmallMatrix>,
    pub missed: [Vec<f64>; NODES],
    /// Of the equations of the values.
    pub jacobian: Lu,
    /// Whether some place gains more heat as it gets warmer.
    pub feeds_back: bool,
}

impl Step {
    /// None unless the iteration comes to change the temperatures by less than the `tolerance`.
    pub fn solve(
        volterra: Volterra,
        element: Element,
        past: &Past,
        tolerance: f64,
    ) -> Result<Option<Self>, Error> {
        let Volterra { walls, basis, transfer } = volterra;
        let mut values = past.continued();
        let pairs: [Vec<f64>; NODES] = std::array::from_fn(|node| {
            let responses = element.responses(node, &past.responses, &values);
            transfer.pairs(Some(element.time(RADAU[node])), &responses, Set::First)
        });
        let first = product(
            transfer.matrix.as_ref(),
            Mat::from_fn(pairs[0].len(), NODES, |i, node| pairs[node][i]).as_ref(),
        );
        let mut temperatures: [Vec<f64>; NODES] =
            std::array::from_fn(|node| first.col_as_slice(node).to_vec());
        let mut last_change = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let mut residual = vec![0.0; values.len()];
            let mut derivatives = Vec::new();
            let mut missed: [Vec<f64>; NODES] = Default::default();
            let mut feeds_back = false;
            for node in 0..NODES {
                let tangent = walls.tangent(element.time(RADAU[node]), &temperatures[node])?;
                let amplitudes;
                (amplitudes, missed[node]) = basis.analyse(&tangent.gain);
                for (shape, amplitude) in amplitudes.into_iter().enumerate() {
                    residual[NODES * shape + node] = amplitude - values[NODES * shape + node];
                }
                derivatives.push(basis.derivative(walls, &tangent));
                feeds_back |= walls.feeds_back(&tangent);
            }
            let jacobian = jacobian(&element, &derivatives);
            let update = jacobian.solve(&residual);
            add_scaled(&mut values, 1.0, &update);
            let mut change = 0.0f64;
            for (node, temperature) in temperatures.iter_mut().enumerate() {
                let caused = element.caused(node, &update);
                change = change.max(walls.largest(&caused));
                add_scaled(temperature, 1.0, &caused);
            }
            if change <= tolerance {
                return Ok(Some(Self {
                    element,
                    values,
                    temperatures,
                    derivatives,
                    missed,
                    jacobian,
                    feeds_back,
                }));
            } else if change >= last_change {
                break;
            }
            last_change = change;
        }
        Ok(None)
    }

    /// The temperature at the nodes that a steady `gain` with these amplitudes would cause over the element, with the law's answer.
    pub fn answer(&self, gain: &[f64]) -> [Vec<f64>; NODES] {
        let side: Vec<f64> = gain.iter().flat_map(|&amplitude| [amplitude; NODES]).collect();
        let values = self.jacobian.solve(&side);
        std::array::from_fn(|node| self.element.caused(node, &values))
    }
}

/// The transpose of a `derivative`, from temperatures to amplitudes.
pub(super) fn to_amplitudes(derivative: &SmallMatrix) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(&derivative.values, derivative.columns, derivative.rows)
}

/// I − ∂(amplitudes of g)/∂w · ∂w/∂(values).
fn jacobian(element: &Element, derivatives: &[SmallMatrix]) -> Lu {
    let of_nodes = derivatives.iter().zip(&element.instant);
    let loops: Vec<Mat<f64>> =
        of_nodes.map(|(derivative, instant)| product(to_amplitudes(derivative), instant.as_ref())).collect();
    let count = loops[0].ncols();
    Lu::new(SmallMatrix::from_fn(count, count, |i, j| f64::from(i == j) - loops[i % NODES][(i / NODES, j)]))
}
