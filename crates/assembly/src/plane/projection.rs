//! The exchange data of one element, projected on its polynomials.

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::{Boundary, Element};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::gauss;

use super::exchange::{Exchanges, Side};
use super::rise::pieces;
use crate::engine::basis::{Basis, Direction, Directions};
use crate::engine::laws::{Exchange, Transfer};
use crate::engine::rule::Rule;
use crate::error::{Error, Place};
use crate::problem::{Geometry, SideLaw};

/// Gauss points each way on a cell: exact for a tile's polynomial times one of the highest degree.
const POINTS: usize = Degree::MAX + 1;

/// The ranges of an element's parameters on which the data is smooth.
type Cell = Directions<[f64; 2]>;

/// G·G, G·h and h·h, by the places of their factors in `[G, h]`.
const PAIRS: [[usize; 2]; 3] = [[0, 0], [0, 1], [1, 1]];

/// The integrals of `[G, h]` over an element. They are measured from one of their values, so that the sums of squares
/// cancel less.
struct Integrals {
    centre: [f64; 2],
    /// The coefficients up to the highest degree, which tell in which direction the element's own degree misses them.
    modes: [[f64; POINTS * POINTS]; 2],
    /// The means of the [`PAIRS`].
    products: [f64; 3],
    /// The shortest cell, as a share of the element.
    shortest: Directions<f64>,
}

impl Exchanges {
    /// The data of `element`, unless its side exchanges no heat. Temperatures vary by about `span`.
    pub fn project(&self, element: Element, degree: Degree, span: f64) -> Result<Option<Exchange>, Error> {
        let Some(side) = &self.sides[self.frame.side(element.space())] else { return Ok(None) };
        let law = &side.law;
        if law.is_constant() {
            return Exchange::constant(law, Boundary::basis(degree)).map(Some);
        }
        let full = Boundary::basis(Degree::new(Degree::MAX, Degree::MAX)?);
        let (cells, misfits) = self.cells(side, element);
        let n = degree.functions();
        let mut multiplier = (!law.has_constant_transfer()).then(|| SmallMatrix::zeros(n, n));
        let mut integrals = Integrals::new();
        for (number, &cell) in cells.iter().enumerate() {
            let values = self.sample(law, element, cell)?;
            if let Some(matrix) = &mut multiplier {
                Rule::on_rectangle(degree, cell, POINTS).add_multiplier(&values[1], matrix);
            }
            if number == 0 {
                integrals.centre = values.each_ref().map(|samples| samples.values[0]);
            }
            integrals.add(full, cell, values);
        }

        let mut gain = full.convert(&integrals.modes[0], full.with_degree(degree));
        gain[0] += integrals.centre[0];
        let transfer = multiplier.map_or(Transfer::Uniform(integrals.centre[1]), Transfer::Varying);
        // How much G − h w changes with each role's data.
        let slopes = [
            1.0 / law.conductivity,
            span / law.conductivity,
            transfer.mean(),
            4.0 * law.emission() * self.ambient[1].max(0.0).powi(3),
        ];
        let misfit = misfits.iter().zip(slopes).map(|(misfit, slope)| misfit * slope).sum();
        let missed = integrals.missed(full, degree);
        Ok(Some(Exchange { gain, transfer, emission: law.emission(), missed, misfit }))
    }

    /// The cells of an element, and for each role the mean error of the tiles on which the data is not smooth.
    fn cells(&self, side: &Side, element: Element) -> (Vec<Cell>, [f64; 4]) {
        let ranges = |part: Element| Cell {
            space: part.space().range_within(element.space()),
            time: part.time().range_within(element.time()),
        };
        let mut parts = vec![element];
        let mut misfits = [0.0; 4];
        for (role, tiling) in &self.tilings {
            let finer = parts.iter().flat_map(|&part| tiling.parts(part)).map(|(part, misfit)| {
                let shares = ranges(part).map(|[a, b]| b - a);
                misfits[*role as usize] += misfit * shares.time * shares.space;
                part
            });
            parts = finer.collect();
        }
        let cut = |part: Element| {
            let Cell { space, time: [a, b] } = ranges(part);
            let [start, end] = [0.0, 1.0].map(|xi| self.frame.time(part.time(), xi));
            let parameter = move |t: f64| a + (b - a) * (t - start) / (end - start);
            // The ends stay exact, also on a part too short for times to tell them apart.
            pieces([start, end], &side.kinks).map(move |[from, to]| Cell {
                space,
                time: [
                    if from > start { parameter(from) } else { a },
                    if to < end { parameter(to) } else { b },
                ],
            })
        };
        (parts.into_iter().flat_map(cut).collect(), misfits)
    }

    /// `[G, h]` at the Gauss points of a cell.
    fn sample(&self, law: &SideLaw, element: Element, cell: Cell) -> Result<[SmallMatrix; 2], Error> {
        let nodes = cell.map(|[a, b]| gauss(POINTS).nodes().iter().map(move |xi| a + xi * (b - a)));
        let segment = Segment::new(&self.frame, element.space());
        let points: Vec<_> = nodes.space.map(|xi| Place::new(segment.at(xi).rounded())).collect();
        let varies_in_space = law.data().any(|datum| datum.is_function());
        let mut gains = SmallMatrix::zeros(POINTS, POINTS);
        let mut transfers = gains.clone();
        for (p, tau) in nodes.time.enumerate() {
            let t = self.frame.time(element.time(), tau);
            let first = law.at(t, points[0])?;
            for (q, &x) in points.iter().enumerate() {
                let here = if q > 0 && varies_in_space { law.at(t, x)? } else { first };
                gains.row_mut(p)[q] = here.gain;
                transfers.row_mut(p)[q] = here.transfer;
            }
        }
        Ok([gains, transfers])
    }
}

impl Integrals {
    fn new() -> Self {
        let shortest = Directions { space: 1.0, time: 1.0 };
        Self { centre: [0.0; 2], modes: [[0.0; POINTS * POINTS]; 2], products: [0.0; 3], shortest }
    }

    fn add(&mut self, full: Basis, cell: Cell, mut values: [SmallMatrix; 2]) {
        let rule = Rule::on_rectangle(full.degree, cell, POINTS);
        for ((samples, centre), modes) in values.iter_mut().zip(self.centre).zip(&mut self.modes) {
            samples.values.iter_mut().for_each(|value| *value -= centre);
            rule.add_projection(1.0, samples, modes);
        }
        add_scaled(&mut self.products, 1.0, &PAIRS.map(|[a, b]| rule.product(&values[a], &values[b])));
        self.shortest = Directions::from_fn(|way| self.shortest[way].min(cell[way][1] - cell[way][0]));
    }

    /// The products of what `degree` misses.
    fn missed(&self, full: Basis, degree: Degree) -> Directions<[f64; 3]> {
        // What is left of them is rounding below 1e-14 of the sums.
        let mut left = self.products.map(|product| product * (1.0 - 1e-14));
        let mut missed = Directions::<[f64; 3]>::default();
        for (k, mean_square) in full.mean_squares().into_iter().enumerate() {
            let of_mode = PAIRS.map(|[a, b]| self.modes[a][k] * self.modes[b][k] * mean_square);
            add_scaled(&mut left, -1.0, &of_mode);
            for way in Direction::BOTH {
                if full.degrees_of(k)[way] > Directions::from(degree)[way] {
                    add_scaled(&mut missed[way], 1.0, &of_mode);
                }
            }
        }
        // Beyond all those modes, the data is roughest in the direction in which its cells are much the finer.
        let [gg, hh] = [left[0].max(0.0), left[2].max(0.0)];
        let beyond = [gg, left[1].abs().min((gg * hh).sqrt()).copysign(left[1]), hh];
        for way in Direction::BOTH {
            if self.shortest[way] < 1.0 && self.shortest[way] <= 2.0 * self.shortest[way.across()] {
                add_scaled(&mut missed[way], 1.0, &beyond);
            }
        }
        missed
    }
}
