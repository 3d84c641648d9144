//! The distance measures of two simplices that do not touch, by Gauss rules on patches that are small for their distance.

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::simd::{F8, Lanes, Simd, flat, flat_mut};
use heatbem_kernels::small_matrix::add_product_on;
use heatbem_kernels::vectorized;
use heatbem_mesh::solid::vector::{dot, sub};
use heatbem_mesh::solid::{Point, Triangle};

use super::octave::Octave;
use super::patch::{Patch, Simplex};
use super::{Measure, Measures};
use crate::solid::basis::{dubiner, from_monomials, monomials};
use crate::time::bands::LN_4;

/// A patch is halved while it is longer than this many times its distance. Its halves would need as many points.
const LONGEST: f64 = 2.5;
/// The pairs of patches after which two triangles count as too close: some seconds of work.
const MOST_PAIRS: usize = 200_000;
/// The error bound of a Gauss rule holds at the one nearest point, and for the worst lag. In the mean over two patches
/// this share of its digits gives the tolerance, as the tests check.
const SHARE_OF_DIGITS: f64 = 0.93;

/// Two simplices have asked for more than [`MOST_PAIRS`].
pub(crate) struct TooClose;

/// The polynomials on the test and on the trial triangle: the monomials about two centres, or else Dubiner's.
pub(super) type Centres = Option<[[f64; 2]; 2]>;

/// The integration over one test and one trial triangle.
pub(crate) struct Integrator<'a> {
    pub(super) degrees: [usize; 2],
    /// −log of the tolerance.
    cutoff: f64,
    /// Those of the trial and of the test triangle.
    normals: [Point; 2],
    /// A point of the trial triangle, unless all heights over it are zero.
    foot: Option<Point>,
    pairs_left: usize,
    buffers: &'a mut Buffers,
}

/// The Gauss points of two patches, and room for the sums over them.
#[derive(Debug, Default)]
pub(crate) struct Buffers {
    tests: Vec<Point>,
    heights: Vec<f64>,
    /// The coordinates of eight trial points at a time.
    trials: Vec<[Lanes; 3]>,
    /// The weighted polynomials at each test point, and at each trial point.
    values: [Vec<f64>; 2],
    /// The first of these, with a row for each polynomial.
    rows: Vec<f64>,
    /// −log₂ r for each pair of points.
    depths: Vec<Lanes>,
    /// The measures that each test point has with the trial functions, octave by octave.
    bins: Vec<Lanes>,
}

impl<'a> Integrator<'a> {
    /// For a `trial` triangle and the corners of a test triangle with this `normal`, or a point that stands for all three.
    pub fn new(
        (test, normal): ([Point; 3], Option<Point>),
        trial: &Triangle,
        (degrees, digits): ([usize; 2], u8),
        buffers: &'a mut Buffers,
    ) -> Self {
        let normals = [trial.normal(), normal.unwrap_or(trial.normal())];
        let foot = test.iter().any(|&x| dot(sub(x, trial.0[0]), normals[0]) != 0.0).then_some(trial.0[0]);
        let cutoff = SHARE_OF_DIGITS * f64::from(digits) * std::f64::consts::LN_10;
        Self { degrees, cutoff, normals, foot, pairs_left: MOST_PAIRS, buffers }
    }

    /// Takes all heights for zero.
    pub fn flatten(&mut self) {
        self.foot = None;
    }

    pub(super) fn zeros(&self) -> Measures {
        Measure::zeros(Dubiner(self.degrees[0]).len() * Dubiner(self.degrees[1]).len())
    }

    pub(super) fn separated(
        &mut self,
        [a, b]: [&Simplex; 2],
        centres: Centres,
    ) -> Result<Measures, TooClose> {
        let (mut sums, trials) = (self.zeros(), b.patches());
        for test in a.patches() {
            trials.clone().try_for_each(|trial| self.add([&test, &trial], centres, &mut sums))?;
        }
        Ok(sums)
    }

    fn add(&mut self, patches: [&Patch; 2], centres: Centres, sums: &mut Measures) -> Result<(), TooClose> {
        self.pairs_left = self.pairs_left.checked_sub(1).ok_or(TooClose)?;
        let gap = patches[0].separation(patches[1], &self.normals);
        let length = |k: usize| patches[k / 2].lengths[k % 2];
        let longest = (1..4).fold(0, |best, k| if length(k) > length(best) { k } else { best });
        if length(longest) >= LONGEST * gap {
            let (side, mut pair) = (longest / 2, patches);
            // Beyond the rounding of the coordinates nothing is gained, and the stack would overflow.
            if length(longest) <= f64::EPSILON * dot(pair[side].corners[0], pair[side].corners[0]).sqrt() {
                return Err(TooClose);
            }
            for half in &patches[side].halves(longest % 2) {
                pair[side] = half;
                self.add(pair, centres, sums)?;
            }
            return Ok(());
        }
        // n points integrate a polynomial of degree p times a function that is analytic in the Bernstein ellipse of size
        // ρ to ρ^(p − 2n). Gaussians of any width are bounded in the one that reaches as far as the gap.
        let orders = [0, 1].map(|side| {
            [0, 1].map(|direction| {
                let (patch, height) = (patches[side], side == 0 && self.foot.is_some());
                let degree = self.degrees[side]
                    + usize::from(height)
                    + usize::from(patch.is_triangle && direction == 0);
                let ellipse = (2.0 * gap / patch.lengths[direction]).asinh();
                if ellipse.is_finite() {
                    (0.5 * (self.cutoff / ellipse + degree as f64)).ceil() as usize
                } else {
                    1
                }
            })
        });
        self.sample(patches, orders, centres);
        add_pairs(sums, self.buffers, self.degrees.map(|degree| Dubiner(degree).len()));
        Ok(())
    }

    fn sample(&mut self, patches: [&Patch; 2], orders: [[usize; 2]; 2], centres: Centres) {
        let Buffers { tests, heights, trials, values, .. } = &mut *self.buffers;
        tests.clear();
        heights.clear();
        trials.clear();
        for side in 0..2 {
            let (degree, n) = (self.degrees[side], Dubiner(self.degrees[side]).len());
            values[side].resize(n * orders[side][0] * orders[side][1], 0.0);
            let (matrix, mut k) = (from_monomials(degree), 0);
            patches[side].for_points(orders[side], |point, weight| {
                let own = &mut values[side][k * n..][..n];
                match centres {
                    Some(centres) => {
                        monomials(degree, [0, 1].map(|k| point.at[k] - centres[side][k]), weight, own)
                    }
                    None => dubiner(matrix, degree, point.at, weight, own),
                }
                if side == 0 {
                    tests.push(point.x);
                    heights.extend(self.foot.map(|foot| dot(sub(point.x, foot), self.normals[0])));
                } else if k % 8 == 0 {
                    trials.push(point.x.map(|x| Lanes([x; 8])));
                } else {
                    (0..3).for_each(|axis| trials[k / 8][axis][k % 8] = point.x[axis]);
                }
                k += 1;
            });
        }
    }
}

vectorized!(
    /// Adds the masses of all pairs of a test and a trial point, for so many test and trial functions.
    fn add_pairs = add_pairs_on(sums: &'a mut Measures, buffers: &'a mut Buffers, sizes: [usize; 2])
);

#[inline(always)]
fn add_pairs_on<S: Simd>(simd: S, sums: &mut Measures, buffers: &mut Buffers, [m, n]: [usize; 2]) {
    let Buffers { tests, heights, trials, values, rows, depths, bins } = buffers;
    let (mut least, mut most) = (F8::splat(simd, f64::MAX), F8::splat(simd, f64::MIN));
    depths.clear();
    for x in tests.iter() {
        for y in trials.iter() {
            let (a, b) = (F8::load(simd, &y[0]) - x[0], F8::load(simd, &y[1]) - x[1]);
            let c = F8::load(simd, &y[2]) - x[2];
            let depth = a.mul_add(a, b.mul_add(b, c * c)).ln() * (-1.0 / LN_4);
            (least, most) = (least.min(depth), most.max(depth));
            depths.push(depth.into());
        }
    }
    let top = least.to_array().into_iter().fold(f64::MAX, f64::min).floor();
    let octaves = (most.to_array().into_iter().fold(f64::MIN, f64::max) - top) as usize + 1;
    let (octave_size, polynomials) = (tests.len() * n, &Octave::get().polynomials);
    bins.clear();
    bins.resize(octaves * octave_size, Lanes::ZERO);
    for (i, depths) in flat(depths).chunks_exact(8 * trials.len()).enumerate() {
        for (depth, values) in depths.iter().zip(values[1].chunks_exact(n)) {
            let octave = (depth - top) as i32;
            let place = F8::splat(simd, 0.5 - (depth - top - f64::from(octave)));
            let mut masses = F8::load(simd, &polynomials[7]);
            for power in (0..7).rev() {
                masses = masses.mul_add(place, F8::load(simd, &polynomials[power]));
            }
            for (bin, &value) in bins[octave as usize * octave_size + i * n..][..n].iter_mut().zip(values) {
                *bin = masses.mul_add(F8::splat(simd, value), F8::load(simd, bin)).into();
            }
        }
    }
    for (kind, sum) in sums.iter_mut().enumerate().take(if heights.is_empty() { 1 } else { 2 }) {
        rows.clear();
        for a in 0..m {
            let row = values[0][a..].iter().step_by(m).enumerate();
            rows.extend(row.map(|(i, value)| if kind == 0 { *value } else { value * heights[i] }));
        }
        sum.cover(top as i32, top as i32 + octaves as i32);
        let first = (top as i32 - sum.top) as usize * m * n;
        for (sum, bins) in sum.body[first..].chunks_exact_mut(m * n).zip(bins.chunks_exact(octave_size)) {
            add_product_on(simd, flat_mut(sum), rows, flat(bins), 8 * n);
        }
    }
}
