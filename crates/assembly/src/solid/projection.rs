//! The L² projection of given data to the polynomials of an element.
//!
//! The element is halved into cells, the one with the largest error first, until Gauss rules resolve the data on all of
//! them and nothing can hide between their points.

use heatbem_kernels::polynomial::{Dubiner, Polynomials};
use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::{Point, Triangle};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::gauss;

use crate::engine::basis::{Basis, Direction, Directions};
use crate::engine::rule::{self, Patch};
use crate::error::Error;
use crate::problem::Features;
use crate::range::{EMPTY_RANGE, widened};

/// Gauss points beyond the degree. They leave two modes to tell the error by.
const EXTRA_POINTS: usize = 3;

/// A function on an element, and how closely to follow it.
pub(super) struct Task<'a> {
    pub triangle: Triangle,
    pub times: [f64; 2],
    pub basis: Basis,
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
    /// Whether to find what the polynomial misses.
    pub with_missed: bool,
}

#[derive(Debug)]
pub(super) struct Projection {
    pub coefficients: Vec<f64>,
    /// The root mean square of what the polynomial misses.
    pub missed: Directions<f64>,
    /// A bound of the error of the integrals, in the mean.
    pub error: f64,
    /// What it is likely to be: the errors of the cells have either sign, and add like a random walk.
    pub misfit: f64,
    pub range: [f64; 2],
}

impl Projection {
    pub fn of_nothing(basis: Basis) -> Self {
        let coefficients = vec![0.0; basis.functions()];
        Self { coefficients, missed: Directions::default(), error: 0.0, misfit: 0.0, range: EMPTY_RANGE }
    }

    pub fn of_constant(basis: Basis, value: f64) -> Self {
        let mut projection = Self { range: [value; 2], ..Self::of_nothing(basis) };
        projection.coefficients[0] = value;
        projection
    }
}

/// An interval of τ times a triangle of parameters (u, v, 0).
struct Cell {
    taus: [f64; 2],
    corners: Triangle,
    /// Its share of the element times its error.
    errors: Directions<f64>,
    /// The Gauss points in space and in time with their weights, and the values at them, time by time.
    places: Vec<([f64; 2], f64)>,
    moments: Vec<(f64, f64)>,
    values: Vec<f64>,
}

impl Cell {
    fn error(&self) -> f64 {
        self.errors.space + self.errors.time
    }

    /// Each time with its weight and its values.
    fn rows(&self) -> impl Iterator<Item = (f64, f64, &[f64])> {
        self.moments
            .iter()
            .zip(self.values.chunks(self.places.len()))
            .map(|(&(tau, weight), row)| (tau, weight, row))
    }

    /// How often the element has been halved for it.
    fn levels(&self) -> Directions<f64> {
        let duration = (self.taus[1] - self.taus[0]).max(1e-30);
        Directions { space: -0.5 * (2.0 * self.corners.area()).log2(), time: -duration.log2() }
    }
}

impl Task<'_> {
    pub fn project(&self) -> Result<Projection, Error> {
        let (cells, range) = self.resolve()?;
        let missed =
            if self.with_missed { self.missed(&cells, self.size(range))? } else { Directions::default() };
        Ok(Projection {
            coefficients: self.coefficients(&cells, self.basis),
            missed,
            error: cells.iter().map(Cell::error).sum(),
            misfit: cells.iter().map(Cell::error).fold(0.0, f64::hypot),
            range,
        })
    }

    /// The parts of the element on which Gauss rules resolve the function.
    pub fn cells(&self) -> Result<Vec<rule::Cell>, Error> {
        let part = |cell: &Cell| rule::Cell {
            time: cell.taus,
            space: Patch::Triangle(cell.corners.0.map(|[u, v, _]| [u, v])),
        };
        Ok(self.resolve()?.0.iter().map(part).collect())
    }

    /// Those cells with their samples, and the range of the samples.
    fn resolve(&self) -> Result<(Vec<Cell>, [f64; 2]), Error> {
        let mut range = EMPTY_RANGE;
        let mut cells = self.first_cells(&mut range)?;
        let most = cells.len() + self.most_cells;
        while cells.iter().map(Cell::error).sum::<f64>() > self.tolerance * self.size(range)
            && cells.len() < most
        {
            let worst = (1..cells.len())
                .fold(0, |worst, k| if cells[k].error() > cells[worst].error() { k } else { worst });
            let Cell { taus: [low, high], corners, errors, .. } = cells.swap_remove(worst);
            if errors.time >= errors.space {
                for half in [[low, low.midpoint(high)], [low.midpoint(high), high]] {
                    cells.push(self.cell(half, corners, &mut range)?);
                }
            } else {
                for child in corners.children() {
                    cells.push(self.cell([low, high], child, &mut range)?);
                }
            }
        }
        Ok((cells, range))
    }

    /// The whole triangle, from each named time to the next.
    fn first_cells(&self, range: &mut [f64; 2]) -> Result<Vec<Cell>, Error> {
        let whole = Triangle([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
        let [start, end] = self.times;
        let named = self.features.named_times.iter().filter(|&&time| start < time && time < end);
        let cuts: Vec<f64> =
            [0.0].into_iter().chain(named.map(|time| (time - start) / (end - start))).chain([1.0]).collect();
        cuts.windows(2).map(|ends| self.cell([ends[0], ends[1]], whole, range)).collect()
    }

    fn size(&self, [least, most]: [f64; 2]) -> f64 {
        self.scale.max(most).max(-least)
    }

    fn time(&self, tau: f64) -> f64 {
        self.times[0] + tau * (self.times[1] - self.times[0])
    }

    /// Samples a cell, and widens `range` by what it finds.
    fn cell(&self, taus: [f64; 2], corners: Triangle, range: &mut [f64; 2]) -> Result<Cell, Error> {
        let m = self.basis.degree.time() + EXTRA_POINTS;
        let n = if self.varies { self.basis.degree.space() + EXTRA_POINTS } else { 1 };
        let area = 2.0 * corners.area();
        let length = taus[1] - taus[0];
        let collapsed = |(s, first): (f64, f64), (t, second): (f64, f64)| {
            let [u, v, _] = corners.point([s * (1.0 - t), s * t]);
            ([u, v], 2.0 * s * first * second * area)
        };
        let places: Vec<_> =
            gauss(n).iter().flat_map(|s| gauss(n).iter().map(move |t| collapsed(s, t))).collect();
        let moments: Vec<_> =
            gauss(m).iter().map(|(x, weight)| (taus[0] + x * length, weight * length)).collect();
        let mut values = Vec::with_capacity(m * n * n);
        for &(tau, _) in &moments {
            for &(at, _) in &places {
                values.push((self.function)(self.time(tau), self.triangle.point(at))?);
            }
        }
        let [least, most] = widened(EMPTY_RANGE, values.iter().copied());
        *range = widened(*range, [least, most]);

        // The rule is exact to twice the degree of the last modes, by when they have fallen as much again.
        let tails =
            Directions { space: tail(&values, n, 1) + tail(&values, n, n), time: tail(&values, m, n * n) };
        let mut errors = tails.map(|tail| tail * (tail / (most - least).max(f64::MIN_POSITIVE)).min(1.0));
        if let Some((direction, height)) = self.hiding(taus, corners) {
            errors[direction] +=
                if height < 1e100 { height } else { self.size(*range).max(f64::MIN_POSITIVE.sqrt()) };
        }
        Ok(Cell { taus, corners, errors: errors.map(|error| error * area * length), places, moments, values })
    }

    /// If a feature may hide in a cell: the direction in which to look for it, and its height.
    fn hiding(&self, taus: [f64; 2], corners: Triangle) -> Option<(Direction, f64)> {
        let Bounds { low, high } = Bounds::of(corners.0.map(|[u, v, _]| self.triangle.point([u, v])));
        let times = taus.map(|tau| self.time(tau));
        let height = Some((self.hidden)(times, [low, high])).filter(|&height| height > 0.0)?;
        // It hides in time if it does so at one place too. Otherwise the longer side is halved.
        let centre = [0, 1, 2].map(|k| low[k].midpoint(high[k]));
        let in_space = (self.hidden)([self.time(taus[0].midpoint(taus[1])); 2], [low, high]);
        let in_time = (self.hidden)(times, [centre; 2]);
        let is_longer = (taus[1] - taus[0]).powi(2) >= 2.0 * corners.area();
        let is_time = !self.varies || in_time > in_space || in_time == in_space && is_longer;
        Some((if is_time { Direction::Time } else { Direction::Space }, height))
    }

    /// The functions of space at the places of a cell.
    fn in_space(&self, cell: &Cell, basis: Basis) -> Vec<[f64; Dubiner::MOST]> {
        let dubiner = Dubiner(if self.varies { basis.degree.space() } else { 0 });
        cell.places.iter().map(|&(at, _)| dubiner.at(at)).collect()
    }

    fn coefficients(&self, cells: &[Cell], basis: Basis) -> Vec<f64> {
        let n = basis.in_space();
        let [legendre, _] = basis.degree.polynomials();
        let mut coefficients = vec![0.0; basis.functions()];
        for cell in cells {
            let in_space = self.in_space(cell, basis);
            for (tau, weight, values) in cell.rows() {
                let mut now = [0.0; Dubiner::MOST];
                (0..values.len())
                    .for_each(|k| add_scaled(&mut now[..n], cell.places[k].1 * values[k], &in_space[k]));
                for (a, (row, in_time)) in coefficients.chunks_mut(n).zip(legendre.at(tau)).enumerate() {
                    add_scaled(row, (2 * a + 1) as f64 * weight * in_time, &now);
                }
            }
        }
        coefficients
    }

    /// What the polynomial misses of data of about this `size`. The next two degrees tell in which direction. What lies
    /// beyond them is shared out as the cells' sides are short, since it is where they had to be halved.
    fn missed(&self, cells: &[Cell], size: f64) -> Result<Directions<f64>, Error> {
        let size = size.max(f64::MIN_POSITIVE);
        let degrees = Directions::from(self.basis.degree);
        let higher = Degree::new((degrees.space + 2).min(Dubiner::MAX), (degrees.time + 2).min(Degree::MAX))?;
        let full = self.basis.with_degree(higher);
        let coefficients = self.coefficients(cells, full);
        let mut squares = Directions::<f64>::default();
        for (k, mean_square) in full.mean_squares().into_iter().enumerate() {
            for way in Direction::BOTH.into_iter().filter(|&way| full.degrees_of(k)[way] > degrees[way]) {
                squares[way] += mean_square * (coefficients[k] / size).powi(2);
            }
        }
        for cell in cells {
            let beyond = self.square_of_miss(cell, full, &coefficients, size);
            let levels = cell.levels();
            for way in Direction::BOTH.into_iter().filter(|&way| levels[way] > 0.0) {
                squares[way] += beyond * levels[way] / (levels.space + levels.time);
            }
        }
        Ok(squares.map(|square| size * square.sqrt()))
    }

    /// The integral over a cell of the square of the data less a polynomial, both over `size`.
    fn square_of_miss(&self, cell: &Cell, basis: Basis, coefficients: &[f64], size: f64) -> f64 {
        let n = basis.in_space();
        let [legendre, _] = basis.degree.polynomials();
        let in_space = self.in_space(cell, basis);
        let of_row = |(tau, weight, values): (f64, f64, &[f64])| {
            let mut now = [0.0; Dubiner::MOST];
            coefficients
                .chunks(n)
                .zip(legendre.at(tau))
                .for_each(|(row, in_time)| add_scaled(&mut now, in_time, row));
            let miss = |k: usize| (values[k] - dot(&now[..n], &in_space[k])) / size;
            weight * (0..values.len()).map(|k| cell.places[k].1 * miss(k).powi(2)).sum::<f64>()
        };
        cell.rows().map(of_row).sum()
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
