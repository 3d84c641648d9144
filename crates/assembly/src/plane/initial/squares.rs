//! Point values of the initial potential, from the moments of u₀ on the squares of a quadtree.
//!
//! On a square that is no wider than 5√t the Gaussian is a tensor polynomial of degree 15, to about 1e-8, and it
//! factors by axis. So a square costs 256 multiplications, however many sides cut it.

use std::f64::consts::PI;
use std::sync::{Arc, Mutex};

use heatbem_kernels::polynomial::Lagrange;
use heatbem_kernels::simd::{F8, Lanes, Simd, flat, load};
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_kernels::vectorized;
use heatbem_mesh::Point;
use heatbem_mesh::geometry::rounding;
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::{Vector, inner, plus, scaled};
use heatbem_operators::Workspace;
use heatbem_operators::internal::Lazy;
use heatbem_operators::internal::locked;

use rustc_hash::FxHashMap;

use super::moments::{Data, Integrals, NODES};
use super::spots::Square;
use super::strips::cut;
use crate::error::Error;
use crate::problem::Problem;

/// The width of a square, and the distance beyond which the Gaussian is below 1e-9, over √t.
const WIDTH: f64 = 5.0;
pub(super) const REACH: f64 = 9.1;
/// u₀ is sampled on squares of this level or finer, 320 points each way, and these squares are kept.
const SCAN_LEVEL: u32 = 5;
/// A square on which u₀ is rough is quartered down to this level, and then integrated line by line. That may miss a speck
/// which shares such a square with a jump.
const ROUGH_LEVEL: u32 = 8;
/// Where curves of all directions meet, quartering goes on for so many levels, when the square no longer counts.
const CROWDED_LEVELS: u32 = 15;
/// A Gaussian that is narrower than a square of this level is integrated by the trapezoidal rule.
const OPEN_LEVEL: u32 = 13;

/// The error of the potential of a smooth u₀, over its size: that of the Gaussian on a square, and of its reach.
const SMOOTH_ERROR: f64 = 5e-9;

/// What is this share of the height of a speck still counts as data of its own.
const FAINT: f64 = 1e-4;
/// Data that covers this share of the domain is no speck.
const BROAD: f64 = 0.01;

/// A level, and the numbers along x and y.
type Key = (u32, [u64; 2]);
/// What is known of u₀ on a square; `None` outside the domain.
type Moments = Option<Arc<Integrals>>;

/// The squares that have been needed so far.
#[derive(Debug, Default)]
pub(crate) struct Squares(Mutex<FxHashMap<Key, Moments>>);

/// The initial potential of u₀ less a baseline.
#[derive(Debug)]
pub(crate) struct Volume {
    pub workspace: Arc<Workspace>,
    problem: Problem,
    baseline: f64,
    /// The size of u₀ less the baseline but for specks, and what rounding adds to its values.
    size: f64,
    pub(super) noise: f64,
    /// The root square.
    corner: Anchor,
    width: f64,
    coarse: Squares,
}

impl Volume {
    /// `range` holds the values of u₀.
    pub fn new(workspace: &Arc<Workspace>, problem: &Problem, baseline: f64, range: [f64; 2]) -> Self {
        let boundary = problem.boundary();
        let [low, high] = boundary.bounding_box();
        let size = (range[0] - baseline).abs().max((range[1] - baseline).abs());
        let root = Square { corner: Anchor::from(low), width: (high[0] - low[0]).max(high[1] - low[1]) };
        // The range may have missed a spot, whose far tails would then pass for features.
        let sizes = root.values_towards_peak(problem).map(|value| (value - baseline).abs());
        let peak = sizes.fold(size, f64::max);
        Self {
            workspace: workspace.clone(),
            problem: problem.clone(),
            baseline,
            size: size.max(FAINT * peak),
            noise: 1e-14 * baseline.abs() + 100.0 * peak * rounding(boundary) / boundary.diameter(),
            corner: root.corner,
            width: root.width,
            coarse: Squares::default(),
        }
    }

    /// u₀ less the baseline.
    pub fn data(&self, x: Point) -> Result<f64, Error> {
        Ok(self.problem.initial_at(x)? - self.baseline)
    }

    /// An estimate of the error of the potential at the time κt. The Gaussian is at most 1/4πt, and meets at worst all the
    /// doubt; its integral is 1.
    pub fn error(&self, time: f64) -> Result<f64, Error> {
        let Some(root) = self.kept((0, [0; 2]), &self.coarse)? else { return Ok(self.noise) };
        let of_rules = root.densest_doubt.min(root.doubt / (4.0 * PI * time));
        Ok(self.size_at(time)? * SMOOTH_ERROR + self.noise + of_rules)
    }

    /// The size of the potential at the time κt, to which its errors are relative. A speck has spread by then.
    pub(super) fn size_at(&self, time: f64) -> Result<f64, Error> {
        let Some(root) = self.kept((0, [0; 2]), &self.coarse)? else { return Ok(self.size) };
        let area = (4.0 * PI * time).min(BROAD * self.problem.boundary().area());
        Ok(self.size.max(root.peak).min(root.mass / area))
    }

    /// The least κt that the coordinates resolve. Earlier times get its values.
    pub fn least_time(&self) -> f64 {
        (1e-9 * self.width).max(1e3 * rounding(self.problem.boundary())).powi(2)
    }

    /// Whether the Gaussian of the time κt round a point at `depth` is tiny, and does not reach the boundary.
    pub fn is_in_the_open(&self, time: f64, depth: f64) -> bool {
        REACH * time.sqrt() < depth && time.sqrt() < self.width / f64::from(1 << OPEN_LEVEL)
    }

    /// The potential or its `derivative` at a point of the domain, at a time κt of at least the least time.
    pub fn at(
        &self,
        time: f64,
        x: Point,
        derivative: Option<Vector>,
        squares: &Squares,
    ) -> Result<f64, Error> {
        let mut value = [0.0];
        self.sum(&[time], Anchor::from(x), derivative, squares, &mut value)?;
        Ok(value[0])
    }

    /// The same for a point in the open, at any time, by the trapezoidal rule. By its symmetry a
    /// gradient does not lose the digits that it would in a sum over squares.
    pub fn in_the_open(
        &self,
        time: f64,
        x: Point,
        depth: f64,
        derivative: Option<Vector>,
    ) -> Result<f64, Error> {
        let time = time.max(self.least_time().min((depth / REACH).powi(2)));
        let (center, mut sum, mut total) = (self.data(x)?, 0.0, 0.0);
        // With this step the trapezoidal rule errs by exp(−(π/0.65)²) ≈ 1e-10, and seven steps cover the reach.
        let lattice =
            (-7..=7).flat_map(|i| (-7..=7).map(move |j| [0.65 * f64::from(i), 0.65 * f64::from(j)]));
        for z in lattice.filter(|&z| 4.0 * inner(z, z) < REACH * REACH) {
            let weight = (-inner(z, z)).exp();
            let factor = derivative.map_or(1.0, |direction| inner(z, direction) / time.sqrt());
            sum += weight * factor * (self.data(plus(x, scaled(z, 2.0 * time.sqrt())))? - center);
            total += weight;
        }
        Ok(sum / total + if derivative.is_none() { center } else { 0.0 })
    }

    /// The potential, or its `derivative` along an axis, at ascending `times` that lie within a factor of a few.
    pub(super) fn sum(
        &self,
        times: &[f64],
        x: Anchor,
        derivative: Option<Vector>,
        squares: &Squares,
        values: &mut [f64],
    ) -> Result<(), Error> {
        let level = (self.width / (WIDTH * times[0].sqrt())).log2().ceil().max(0.0) as u32;
        let (width, reach) = (self.width / (1u64 << level) as f64, REACH * times[times.len() - 1].sqrt());
        let x = x.minus(self.corner);
        let lines = x
            .map(|x| [x - reach, x + reach].map(|end| ((end / width).max(0.0) as u64).min((1 << level) - 1)));
        let starts = [0, 1]
            .map(|k| (lines[k][0]..=lines[k][1]).map(|i| i as f64 * width - x[k]).collect::<Vec<f64>>());
        let mut near = Vec::new();
        for (row, column) in
            (0..starts[1].len()).flat_map(|row| (0..starts[0].len()).map(move |column| (row, column)))
        {
            let gap = [starts[0][column], starts[1][row]].map(|start| start.max(-start - width).max(0.0));
            if inner(gap, gap) < reach * reach {
                let moments =
                    self.kept((level, [lines[0][0] + column as u64, lines[1][0] + row as u64]), squares)?;
                near.extend(moments.map(|moments| Near {
                    column,
                    row,
                    squared_gap: inner(gap, gap),
                    moments,
                }));
            }
        }
        sum_squares(&near, &starts, width, times, derivative, values);
        Ok(())
    }

    /// No thread waits for a square that another is computing: u₀ may itself use the pool, and take up a task that
    /// needs the same square. Both get the same bits.
    fn kept(&self, key: Key, squares: &Squares) -> Result<Moments, Error> {
        let store = if key.0 <= SCAN_LEVEL { &self.coarse } else { squares };
        if let Some(known) = locked(&store.0).get(&key) {
            return Ok(known.clone());
        }
        let moments = if key.0 < SCAN_LEVEL {
            // Each thread starts with another quarter, so that they seldom compute the same.
            let start = rayon::current_thread_index().unwrap_or(0) as u64;
            for k in (0..4).map(|k| k ^ (3 * start % 4)) {
                // An error is left to the pass below, which meets the same one first on every thread.
                if self.kept((key.0 + 1, [2 * key.1[0] + k / 2, 2 * key.1[1] + k % 2]), squares).is_err() {
                    break;
                }
            }
            from_quarters(key, |quarter| self.kept(quarter, squares))?
        } else {
            self.moments(key, ROUGH_LEVEL.max(key.0) + CROWDED_LEVELS)?
        };
        Ok(locked(&store.0).entry(key).or_insert(moments).clone())
    }

    /// A square of the `finest` level is cut into strips in any case.
    fn moments(&self, key: Key, finest: u32) -> Result<Moments, Error> {
        let width = self.width / (1u64 << key.0) as f64;
        let square = Square { corner: self.corner.shifted(key.1.map(|i| i as f64 * width)), width };
        if let Some(strips) = cut(&self.workspace.tree, square.corner, width, key.0 >= finest) {
            if strips.is_empty() {
                return Ok(None);
            }
            let data = Data {
                problem: &self.problem,
                baseline: self.baseline,
                size: self.size,
                noise: self.noise,
                square,
            };
            if let Some(integrals) = data.if_smooth(&strips)? {
                return Ok(Some(Arc::new(integrals)));
            }
            if key.0 >= ROUGH_LEVEL {
                return Ok(Some(Arc::new(data.line_by_line(&strips)?)));
            }
        }
        from_quarters(key, |quarter| self.moments(quarter, finest))
    }
}

fn from_quarters(
    (level, index): Key,
    quarter: impl Fn(Key) -> Result<Moments, Error>,
) -> Result<Moments, Error> {
    static TRANSPOSED: Lazy<[SmallMatrix; 2]> =
        Lazy::new(|| Lagrange::to_halves(NODES).each_ref().map(SmallMatrix::transposed));
    let mut sum: Option<Integrals> = None;
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        if let Some(moments) = quarter((level + 1, [2 * index[0] + i as u64, 2 * index[1] + j as u64]))? {
            let own = TRANSPOSED[j]
                .times(&SmallMatrix { rows: NODES, columns: NODES, values: moments.values.to_vec() })
                .times(&Lagrange::to_halves(NODES)[i]);
            let sum = sum.get_or_insert(Integrals::ZERO);
            add_scaled(&mut sum.values, 1.0, &own.values);
            sum.doubt += moments.doubt;
            sum.mass += moments.mass;
            sum.densest_doubt = sum.densest_doubt.max(moments.densest_doubt);
            sum.peak = sum.peak.max(moments.peak);
        }
    }
    Ok(sum.map(Arc::new))
}

/// A square within reach of a point.
struct Near {
    column: usize,
    row: usize,
    squared_gap: f64,
    moments: Arc<Integrals>,
}

vectorized!(
    /// `starts` are those of the columns and the rows of squares, seen from the point.
    fn sum_squares = sum_squares_on(
        near: &'a [Near], starts: &'a [Vec<f64>; 2], width: f64, times: &'a [f64], derivative: Option<Vector>, values: &'a mut [f64]
    )
);

#[inline(always)]
fn sum_squares_on<S: Simd>(
    simd: S,
    near: &[Near],
    starts: &[Vec<f64>; 2],
    width: f64,
    times: &[f64],
    derivative: Option<Vector>,
    values: &mut [f64],
) {
    let nodes = Lagrange::chebyshev(NODES).nodes();
    let mut factors: [Vec<[Lanes; 2]>; 2] =
        [vec![[Lanes::ZERO; 2]; starts[0].len()], vec![[Lanes::ZERO; 2]; starts[1].len()]];
    for (&time, value) in times.iter().zip(values) {
        for axis in 0..2 {
            let slope = derivative.map_or(0.0, |direction| direction[axis]);
            for (start, factor) in starts[axis].iter().zip(&mut factors[axis]) {
                for half in 0..2 {
                    let offset = load(simd, nodes, 8 * half) * width + *start;
                    let gaussian = (offset * offset * (-0.25 / time)).exp();
                    factor[half] =
                        if slope == 0.0 { gaussian } else { gaussian * offset * (0.5 * slope / time) }.into();
                }
            }
        }
        let mut total = F8::splat(simd, 0.0);
        for square in near {
            if square.squared_gap >= REACH * REACH * time {
                continue;
            }
            let mut sums = [F8::splat(simd, 0.0); 4];
            for (j, factor) in flat(&factors[1][square.row]).iter().enumerate() {
                for half in 0..2 {
                    let sum = &mut sums[2 * (j % 2) + half];
                    *sum = load(simd, &square.moments.values[..], j * NODES + 8 * half)
                        .mul_add(F8::splat(simd, *factor), *sum);
                }
            }
            for half in 0..2 {
                total = (sums[half] + sums[2 + half])
                    .mul_add(F8::load(simd, &factors[0][square.column][half]), total);
            }
        }
        *value = total.sum() / (4.0 * PI * time);
    }
}
