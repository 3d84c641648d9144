//! The L² projection of given data to the polynomials of an element.
//!
//! The element is halved into cells, the one with the largest error first, until Gauss rules resolve the data on all of
//! them and nothing can hide between their points.

use heatbem_kernels::polynomial::{Dubiner, Polynomials};
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::{Point, Triangle};
use heatbem_operators::Degree;
use heatbem_operators::solid::internal::sizes;
use heatbem_quadrature::cached::gauss;

use crate::data::{EMPTY_RANGE, widened};
use crate::error::Error;
use crate::problem::Features;

/// Gauss points beyond the degree. They leave two modes to tell the error by.
const EXTRA_POINTS: usize = 3;

/// A function on an element, and how closely to follow it.
pub(super) struct Task<'a> {
    pub triangle: Triangle,
    pub times: [f64; 2],
    pub degree: Degree,
    pub function: &'a dyn Fn(f64, Point) -> Result<f64, Error>,
    /// How high a feature of the function may be that samples of these times and this box miss.
    pub hidden: &'a dyn Fn([f64; 2], [Point; 2]) -> f64,
    pub features: &'a Features,
    /// Whether it depends on the place.
    pub varies: bool,
    /// The error to reach in the mean, over the larger of `scale` and the values that are met, within so many cells.
    pub tolerance: f64,
    pub scale: f64,
    pub most_cells: usize,
}

#[derive(Debug)]
pub(super) struct Projection {
    pub coefficients: Vec<f64>,
    /// The root mean square of what the polynomial misses, in space and in time.
    pub missed: [f64; 2],
    /// The error of the integrals, in the mean.
    pub error: f64,
    pub range: [f64; 2],
}

/// An interval of τ times a triangle of parameters (u, v, 0).
struct Cell {
    taus: [f64; 2],
    corners: Triangle,
    /// Its share of the element times its error, in space and in time.
    errors: [f64; 2],
    /// The Gauss points in space and in time with their weights, and the values at them, time by time.
    places: Vec<([f64; 2], f64)>,
    moments: Vec<(f64, f64)>,
    values: Vec<f64>,
}

impl Task<'_> {
    pub fn project(&self) -> Result<Projection, Error> {
        let whole = Triangle([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
        let ([start, end], mut range) = (self.times, EMPTY_RANGE);
        let named = self.features.named_times.iter().filter(|&&time| start < time && time < end);
        let mut cuts: Vec<f64> = named.map(|time| (time - start) / (end - start)).chain([1.0]).collect();
        cuts.insert(0, 0.0);
        let first = cuts.windows(2).map(|ends| self.cell([ends[0], ends[1]], whole, &mut range));
        let mut cells = first.collect::<Result<Vec<_>, _>>()?;
        let most = cells.len() + self.most_cells;
        loop {
            let of = |k: usize| cells[k].errors[0] + cells[k].errors[1];
            let (error, scale) = ((0..cells.len()).map(of).sum::<f64>(), self.size(range));
            if error <= self.tolerance * scale || cells.len() >= most {
                return Ok(self.sum(&cells, error, range));
            }
            let worst = (1..cells.len()).fold(0, |best, k| if of(k) > of(best) { k } else { best });
            let Cell { taus: [low, high], corners, errors, .. } = cells.swap_remove(worst);
            if errors[1] >= errors[0] {
                for half in [[low, low.midpoint(high)], [low.midpoint(high), high]] {
                    cells.push(self.cell(half, corners, &mut range)?);
                }
            } else {
                for child in corners.children() {
                    cells.push(self.cell([low, high], child, &mut range)?);
                }
            }
        }
    }

    fn size(&self, [least, most]: [f64; 2]) -> f64 {
        self.scale.max(most).max(-least)
    }

    fn cell(&self, taus: [f64; 2], corners: Triangle, range: &mut [f64; 2]) -> Result<Cell, Error> {
        let [m, n] = [self.degree.time(), self.degree.space()].map(|degree| degree + EXTRA_POINTS);
        let (n, area, time) = (if self.varies { n } else { 1 }, 2.0 * corners.area(), |tau: f64| {
            self.times[0] + tau * (self.times[1] - self.times[0])
        });
        let collapsed = |(s, first): (f64, f64), (t, second): (f64, f64)| {
            let [u, v, _] = corners.point([s * (1.0 - t), s * t]);
            ([u, v], 2.0 * s * first * second * area)
        };
        let places: Vec<_> =
            gauss(n).iter().flat_map(|s| gauss(n).iter().map(move |t| collapsed(s, t))).collect();
        let length = taus[1] - taus[0];
        let moments: Vec<_> =
            gauss(m).iter().map(|(x, weight)| (taus[0] + x * length, weight * length)).collect();
        let points = moments
            .iter()
            .flat_map(|(tau, _)| places.iter().map(|(at, _)| (time(*tau), self.triangle.point(*at))));
        let values = points.map(|(t, x)| (self.function)(t, x)).collect::<Result<Vec<_>, _>>()?;
        let own = widened(EMPTY_RANGE, values.iter().copied());
        *range = widened(*range, own);
        // The rule is exact to twice the degree of the last modes, by when they have fallen as much again.
        let error = |tail: f64| tail * (tail / (own[1] - own[0]).max(f64::MIN_POSITIVE)).min(1.0);
        let mut errors = [tail(&values, n, 1) + tail(&values, n, n), tail(&values, m, n * n)].map(error);
        let Bounds { low, high } = Bounds::of(corners.0.map(|[u, v, _]| self.triangle.point([u, v])));
        let hidden = (self.hidden)(taus.map(time), [low, high]);
        if hidden > 0.0 {
            // It hides in time if it does so at one place too. Otherwise the longer side is halved.
            let (middle, centre) =
                (time(taus[0].midpoint(taus[1])), [0, 1, 2].map(|k| low[k].midpoint(high[k])));
            let [in_space, in_time] =
                [(self.hidden)([middle; 2], [low, high]), (self.hidden)(taus.map(time), [centre; 2])];
            let is_time = !self.varies
                || if in_space == in_time { length * length >= area } else { in_time > in_space };
            let unknown = self.size(*range).max(f64::MIN_POSITIVE.sqrt());
            errors[usize::from(is_time)] += if hidden < 1e100 { hidden } else { unknown };
        }
        Ok(Cell { taus, corners, errors: errors.map(|own| own * area * length), places, moments, values })
    }

    fn sum(&self, cells: &[Cell], error: f64, range: [f64; 2]) -> Projection {
        let ([m, n], legendre) = (sizes(self.degree), Polynomials::Legendre(self.degree.time() as u8 + 1));
        let in_space = |cell: &Cell| -> Vec<_> {
            let degree = Dubiner(if self.varies { self.degree.space() } else { 0 });
            cell.places.iter().map(|(at, _)| degree.at(*at)).collect()
        };
        let (mut coefficients, bases): (_, Vec<_>) = (vec![0.0; m * n], cells.iter().map(in_space).collect());
        for (cell, basis) in cells.iter().zip(&bases) {
            for ((tau, weight), values) in cell.moments.iter().zip(cell.values.chunks(basis.len())) {
                let mut now = [0.0; Dubiner::MOST];
                (0..basis.len())
                    .for_each(|k| add_scaled(&mut now[..n], cell.places[k].1 * values[k], &basis[k]));
                for (a, (row, own)) in coefficients.chunks_mut(n).zip(legendre.at(*tau)).enumerate() {
                    add_scaled(row, (2 * a + 1) as f64 * weight * own, &now);
                }
            }
        }
        // What is missed is shared out as the cells' sides are short: it lies where they had to be halved.
        let (mut square, mut halved, size) = (0.0, [0.0; 2], self.size(range).max(f64::MIN_POSITIVE));
        for (cell, basis) in cells.iter().zip(&bases) {
            let mut own = 0.0;
            for ((tau, weight), values) in cell.moments.iter().zip(cell.values.chunks(basis.len())) {
                let mut now = [0.0; Dubiner::MOST];
                coefficients
                    .chunks(n)
                    .zip(legendre.at(*tau))
                    .for_each(|(row, own)| add_scaled(&mut now, own, row));
                let miss =
                    |k: usize| values[k] - now[..n].iter().zip(&basis[k]).map(|(a, b)| a * b).sum::<f64>();
                own += weight
                    * (0..basis.len()).map(|k| cell.places[k].1 * (miss(k) / size).powi(2)).sum::<f64>();
            }
            square += own;
            let depths =
                [-0.5 * (2.0 * cell.corners.area()).log2(), -(cell.taus[1] - cell.taus[0]).max(1e-30).log2()];
            add_scaled(&mut halved, own, &depths);
        }
        // On a single cell the data is smooth, and its highest modes tell what is missed.
        let share = |k: usize| if halved[k] > 0.0 { halved[k] / (halved[0] + halved[1]) } else { 0.0 };
        Projection { coefficients, missed: [0, 1].map(|k| size * (square * share(k)).sqrt()), error, range }
    }
}

/// The mean size of the last two Legendre coefficients along the lines of `n` values that lie `stride` apart.
fn tail(values: &[f64], n: usize, stride: usize) -> f64 {
    if n == 1 {
        return 0.0;
    }
    let last_two = |(x, weight): (f64, f64)| {
        let all = Polynomials::Legendre(n as u8).at(x);
        [n - 2, n - 1].map(|a| (2 * a + 1) as f64 * weight * all[a])
    };
    let modes: Vec<[f64; 2]> = gauss(n).iter().map(last_two).collect();
    let starts = (0..values.len()).filter(|k| (k / stride).is_multiple_of(n));
    let of =
        |start: usize, a: usize| (0..n).map(|k| modes[k][a] * values[start + k * stride]).sum::<f64>().abs();
    starts.map(|start| of(start, 0) + of(start, 1)).sum::<f64>() * n as f64 / values.len() as f64
}
