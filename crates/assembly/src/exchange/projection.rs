//! The exchange data of one element, projected on its polynomials.

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::{Element, Span};
use heatbem_operators::Degree;

use super::rule::{Rule, mean_square, times};
use super::{Exchange, Role, Side};
use crate::error::Error;
use crate::problem::Term;
use crate::rise::pieces;

/// Gauss points each way on a cell: exact for a tile's polynomial times one of the highest degree.
const POINTS: usize = Degree::MAX + 1;

/// The map from the coefficients of a temperature to those of the flux that it gives off.
#[derive(Clone, Debug)]
pub(crate) enum Transfer {
    Uniform(f64),
    Varying(SmallMatrix),
}

impl Transfer {
    pub fn mean(&self) -> f64 {
        match self {
            Self::Uniform(value) => *value,
            Self::Varying(matrix) => matrix.values[0],
        }
    }

    /// `sum += factor · self · vector`.
    pub fn add_product(&self, sum: &mut [f64], factor: f64, vector: &[f64]) {
        match self {
            Self::Uniform(value) => add_scaled(sum, factor * value, vector),
            Self::Varying(matrix) => {
                sum.iter_mut().zip(times(matrix, vector)).for_each(|(sum, own)| *sum += factor * own);
            }
        }
    }

    /// As a matrix for `n` functions.
    pub fn matrix(&self, n: usize) -> SmallMatrix {
        match self {
            Self::Uniform(value) => SmallMatrix::from_fn(n, n, |i, j| if i == j { *value } else { 0.0 }),
            Self::Varying(matrix) => matrix.clone(),
        }
    }
}

/// All of it is divided by the conductivity.
#[derive(Debug)]
pub(crate) struct Projection {
    /// The coefficients of G.
    pub gain: Vec<f64>,
    /// The projected product with h.
    pub transfer: Transfer,
    /// εσ.
    pub emission: f64,
    /// In space and in time, the mean products G·G, G·h and h·h of what the polynomials miss of the two.
    missed: [[f64; 3]; 2],
    /// The mean error of G on tiles that do not resolve the data.
    pub misfit: f64,
}

impl Projection {
    /// The root mean square of what the polynomials miss of G − h w for a constant w, in space and in time.
    pub fn oscillation(&self, w: f64) -> [f64; 2] {
        self.missed.map(|[gg, gh, hh]| (gg - 2.0 * w * gh + w * w * hh).max(0.0).sqrt())
    }
}

impl Exchange {
    /// The data of `element`, unless its side exchanges no heat. Temperatures vary by about `span`.
    pub fn project(&self, element: Element, degree: Degree, span: f64) -> Result<Option<Projection>, Error> {
        let Some(side) = &self.sides[self.frame.side(element.space())] else { return Ok(None) };
        let (n, emission) = (degree.functions(), side.emission / side.conductivity);
        let mut gain = vec![0.0; n];
        if side.is_constant() {
            let [constant, h] = side.at(self.baseline, 0.0, [0.0; 2])?;
            gain[0] = constant;
            let transfer = Transfer::Uniform(h);
            return Ok(Some(Projection { gain, transfer, emission, missed: [[0.0; 3]; 2], misfit: 0.0 }));
        }

        // G and h up to the highest degree tell in which direction the element's own degree misses them.
        let full = Degree::new(Degree::MAX, Degree::MAX)?;
        let is_uniform = Role::Transfer.data(&side.condition).all(|h| h.constant().is_some());
        let mut matrix = (!is_uniform).then(|| SmallMatrix::zeros(n, n));
        let (mut modes, mut products) = ([[0.0; POINTS * POINTS]; 2], [0.0; 3]);
        let (mut centre, mut shortest) = (None, [1.0f64; 2]);
        let (cells, misfits) = self.cells(side, element);
        for ranges in cells {
            let rule = Rule::new(full, ranges, [POINTS; 2]);
            let mut values = self.sample(side, element, &rule)?;
            if let Some(matrix) = &mut matrix {
                Rule::new(degree, ranges, [POINTS; 2]).add_multiplier(&values[1], matrix);
            }
            // Measured from one of the values, the sums of squares cancel less.
            let centre = *centre.get_or_insert(values.each_ref().map(|own| own.values[0]));
            for k in 0..2 {
                values[k].values.iter_mut().for_each(|value| *value -= centre[k]);
                rule.add_projection(1.0, &values[k], &mut modes[k]);
                shortest[k] = shortest[k].min(ranges[1 - k][1] - ranges[1 - k][0]);
            }
            add_scaled(&mut products, 1.0, &PAIRS.map(|[a, b]| rule.product(&values[a], &values[b])));
        }
        let [constant, h] = centre.unwrap_or_default();
        let width = degree.space() + 1;
        gain.iter_mut().enumerate().for_each(|(k, own)| *own = modes[0][k / width * POINTS + k % width]);
        gain[0] += constant;
        let transfer = matrix.map_or(Transfer::Uniform(h), Transfer::Varying);
        // How much G − h w changes with each role's data.
        let slopes = [
            1.0 / side.conductivity,
            span / side.conductivity,
            transfer.mean(),
            4.0 * emission * self.ambient[1].max(0.0).powi(3),
        ];
        let misfit = misfits.iter().zip(slopes).map(|(misfit, slope)| misfit * slope).sum();
        let missed = missed(degree, full, &modes, products, shortest);
        Ok(Some(Projection { gain, transfer, emission, missed, misfit }))
    }

    /// The ranges of the element's parameters in time and in space on which the data is smooth, and for each role the
    /// mean error of the tiles on which it is not.
    fn cells(&self, side: &Side, element: Element) -> (Vec<[[f64; 2]; 2]>, [f64; 4]) {
        let (mut parts, mut misfits) = (vec![element], [0.0; 4]);
        let ranges = |part: Element| {
            [part.time().range_within(element.time()), part.space().range_within(element.space())]
        };
        for (role, tiling) in &self.tilings {
            let finer = parts.iter().flat_map(|&part| tiling.parts(part)).map(|(part, misfit)| {
                misfits[*role as usize] += misfit * ranges(part).map(|[a, b]| b - a).iter().product::<f64>();
                part
            });
            parts = finer.collect();
        }
        let ends = |time: Span| [0.0, 1.0].map(|xi| self.frame.time(time, xi));
        let cut = |part: Element| {
            let ([[a, b], in_space], [start, end]) = (ranges(part), ends(part.time()));
            // The ends stay exact, also on a part too short for times to tell them apart.
            let parameter = move |t: f64| a + (b - a) * (t - start) / (end - start);
            pieces([start, end], &side.kinks).map(move |[from, to]| {
                [
                    [
                        if from > start { parameter(from) } else { a },
                        if to < end { parameter(to) } else { b },
                    ],
                    in_space,
                ]
            })
        };
        (parts.into_iter().flat_map(cut).collect(), misfits)
    }

    /// G and h at the nodes of `rule`.
    fn sample(&self, side: &Side, element: Element, rule: &Rule) -> Result<[SmallMatrix; 2], Error> {
        let ([times, places], segment) = (rule.nodes(), Segment::new(&self.frame, element.space()));
        let varies_in_space =
            side.condition.terms.iter().flat_map(Term::data).any(|datum| datum.is_function());
        let points: Vec<_> = places.iter().map(|&xi| segment.at(xi).rounded()).collect();
        let (mut values, mut last) =
            ([0; 2].map(|_| SmallMatrix::zeros(times.len(), places.len())), [0.0; 2]);
        for (p, &tau) in times.iter().enumerate() {
            for (q, &x) in points.iter().enumerate() {
                if q == 0 || varies_in_space {
                    last = side.at(self.baseline, self.frame.time(element.time(), tau), x)?;
                }
                (0..2).for_each(|k| values[k].row_mut(p)[q] = last[k]);
            }
        }
        Ok(values)
    }
}

/// G·G, G·h and h·h.
const PAIRS: [[usize; 2]; 3] = [[0, 0], [0, 1], [1, 1]];

/// The products of what `degree` misses, in space and in time, from the `modes` of the `full` degree, the `products` of
/// the whole, and the `shortest` cell in space and in time as a share of the element.
fn missed(
    degree: Degree,
    full: Degree,
    modes: &[[f64; POINTS * POINTS]; 2],
    mut products: [f64; 3],
    shortest: [f64; 2],
) -> [[f64; 3]; 2] {
    // What is left of them is rounding below 1e-14 of the sums.
    products.iter_mut().for_each(|own| *own *= 1.0 - 1e-14);
    let mut missed = [[0.0; 3]; 2];
    for k in 0..POINTS * POINTS {
        let own = PAIRS.map(|[a, b]| modes[a][k] * modes[b][k] * mean_square(full, k));
        add_scaled(&mut products, -1.0, &own);
        for (missed, is_missed) in
            missed.iter_mut().zip([k % POINTS > degree.space(), k / POINTS > degree.time()])
        {
            add_scaled(missed, f64::from(is_missed), &own);
        }
    }
    // Beyond all those modes, the data is roughest in the direction in which its cells are much the finer.
    for k in (0..2).filter(|&k| shortest[k] < 1.0 && shortest[k] <= 2.0 * shortest[1 - k]) {
        let [gg, hh] = [products[0].max(0.0), products[2].max(0.0)];
        add_scaled(
            &mut missed[k],
            1.0,
            &[gg, products[1].abs().min((gg * hh).sqrt()).copysign(products[1]), hh],
        );
    }
    missed
}
