//! Loads that stand for the modes of the residual above the degree q = p + 1.
//!
//! Mode q + 1 of the residual is taken to be mode q − 1, which has its parity, times the decay s of the density
//! over two degrees, and the dual to fall likewise. The higher ones go with mode q. Where the density is singular,
//! s is near 1 and the tail as large as mode q itself.
//!
//! Where the temperature is unknown, its modes count with the flux's. The heat exchange has a tail of its own, in the
//! second half of a load.

use std::f64::consts::PI;

use heatbem_assembly::Degree;
use heatbem_assembly::internal::{Enriched, Roughness};
use rayon::prelude::*;

/// The tail in mode q is the defect there times `TOP[0] + TOP[1] s`, and that in mode q − 1 has the factor
/// `BELOW[0] s + BELOW[1] s²`. The first terms are for a dual that falls slowly though the density does not, as
/// next to a probe. All four are fitted to the `errors` benchmark.
const TOP: [f64; 2] = [0.25, 1.0];
const BELOW: [f64; 2] = [0.4, 0.1];
/// Each further degree adds s times as much as the last, and more where s itself grows with the degree.
/// The second value is for regions: where materials meet in a corner, the flux is more singular than at any slit.
const SLOWING: [f64; 2] = [1.3, 1.9];
/// The sum of them all is then at most 3.3 times the first, as at a slit and degree 6, and 5 times with regions.
const SLOWEST: [f64; 2] = [0.7, 0.8];
/// What the polynomials miss of the data meets modes of the dual that are at most as large as its last two. Half of
/// the data enters the right-hand side of the direct method.
const OSCILLATION: [f64; 2] = [0.5, 0.15];

/// The modes of an element as seen along one direction.
#[derive(Clone, Copy)]
struct Modes {
    /// The highest degree in this direction and across it, and the distances of their modes in a vector.
    top: usize,
    across: usize,
    strides: [usize; 2],
}

impl Modes {
    /// In space and in time.
    fn of(degree: Degree) -> [Self; 2] {
        let (space, time, row) = (degree.space(), degree.time(), degree.space() + 1);
        [
            Self { top: space, across: time, strides: [1, row] },
            Self { top: time, across: space, strides: [row, 1] },
        ]
    }

    /// The functions of degree `k` in this direction, without those of the highest degree across.
    fn of_degree(self, k: usize) -> impl Iterator<Item = usize> {
        (0..self.across).map(move |j| k * self.strides[0] + j * self.strides[1])
    }
}

pub(super) struct Tails {
    degree: Degree,
    elements: usize,
    /// The defect with the higher modes that have its sign.
    pub extrapolated: Vec<f64>,
    /// For space and for time.
    loads: [Vec<f64>; 2],
}

impl Tails {
    pub fn new(enriched: &Enriched) -> Self {
        let (degree, mesh, equation) =
            (enriched.functionals.degree(), enriched.solution.mesh(), enriched.solution.equation());
        let n = degree.functions();
        let with_regions = usize::from(!equation.problem().region_list().is_empty());
        let (slowing, slowest) = (SLOWING[with_regions], SLOWEST[with_regions]);
        let [mut in_space, mut in_time] = [0; 2].map(|_| vec![0.0; enriched.defect.len()]);
        let mut extrapolated = enriched.defect.clone();
        let loads = in_space
            .par_chunks_mut(n)
            .zip(in_time.par_chunks_mut(n))
            .zip(extrapolated.par_chunks_mut(n))
            .zip(mesh.elements())
            .enumerate();
        loads.with_min_len(16).for_each(|(e, (((in_space, in_time), extrapolated), &element))| {
            let width = mesh.frame().length(element.space());
            let duration = Roughness::of(equation).kappa(element) * mesh.frame().duration(element.time());
            let diagonal: Vec<f64> = (0..n).map(|k| diagonal(degree, k, width, duration)).collect();
            let value =
                |k: usize| enriched.coefficients.get(k).map_or(0.0, |own| own + enriched.correction[k]);
            // The flux whose single layer is as large as V φ and w / 2 together.
            let density = |k: usize| {
                let (flux, w) = (value(e * n + k), value((mesh.len() + e) * n + k));
                let other = -0.5 * w * mass(degree, k, width, duration) / diagonal[k];
                flux.hypot(other).copysign(if flux.abs() >= other.abs() { flux } else { other })
            };
            let oscillation = Roughness::of(equation).oscillation(element, degree);
            for ((load, modes), oscillation) in
                [in_space, in_time].into_iter().zip(Modes::of(degree)).zip(oscillation)
            {
                let s =
                    decay(modes.top, |k| modes.of_degree(k).map(|j| diagonal[j] * density(j).powi(2)).sum());
                modes
                    .of_degree(modes.top)
                    .for_each(|j| load[j] = (TOP[0] + TOP[1] * s) * enriched.defect[e * n + j]);
                modes.of_degree(modes.top).for_each(|j| extrapolated[j] /= 1.0 - (slowing * s).min(slowest));
                // The mean of the dual is no guide to its second mode.
                let below = modes.of_degree(modes.top - 1).filter(|_| modes.top > 1);
                below.for_each(|j| {
                    // If mode q − 1 is small by chance, mode q tells the size of the next.
                    let above = j + modes.strides[0];
                    let least =
                        enriched.defect[e * n + above].abs() * (s * diagonal[j] / diagonal[above]).sqrt();
                    load[j] = (BELOW[0] + BELOW[1] * s)
                        * (s * diagonal[j] * density(j).abs()).max(least).copysign(density(j));
                });
                for (k, factor) in (1..=modes.top).rev().zip(OSCILLATION) {
                    let own = &mut load[k * modes.strides[0]];
                    *own +=
                        own.signum() * factor * oscillation * width * duration / ((2 * k + 1) as f64).sqrt();
                }
            }
        });
        let mut loads = [in_space, in_time];
        for (direction, (loads, modes)) in loads.iter_mut().zip(Modes::of(degree)).enumerate() {
            let halves = loads.chunks_mut(n).zip(enriched.defect.chunks(n)).skip(mesh.len());
            for (e, (load, defect)) in halves.enumerate() {
                modes.of_degree(modes.top).for_each(|j| load[j] = TOP[0] * defect[j]);
                let oscillation = enriched.exchange_errors(e).0[direction];
                for (k, factor) in (1..=modes.top).rev().zip(OSCILLATION) {
                    let own = &mut load[k * modes.strides[0]];
                    *own += own.signum() * factor * oscillation * ((2 * k + 1) as f64).sqrt();
                }
            }
        }
        Self { degree, elements: mesh.len(), extrapolated, loads }
    }

    /// The tails in mode q − 1 with their own signs. Where symmetry cancels mode q, they may all add up.
    pub fn below(&self) -> Vec<f64> {
        let (n, mut sum) = (self.degree.functions(), vec![0.0; self.extrapolated.len()]);
        for (load, modes) in self.loads.iter().zip(Modes::of(self.degree)) {
            for first in (0..sum.len()).step_by(n) {
                modes.of_degree(modes.top - 1).for_each(|j| sum[first + j] += load[first + j]);
            }
        }
        sum
    }

    /// The sum of all tails, with a sign for each element, direction and mode.
    pub fn with_random_signs(&self, seed: usize) -> Vec<f64> {
        let (n, mut sum) = (self.degree.functions(), vec![0.0; self.extrapolated.len()]);
        for (direction, (load, modes)) in self.loads.iter().zip(Modes::of(self.degree)).enumerate() {
            for (e, below) in (0..sum.len() / n).flat_map(|e| [(e, 0), (e, 1)]) {
                let sign = sign(4 * e + 2 * direction + below, seed);
                modes.of_degree(modes.top - below).for_each(|j| sum[e * n + j] += sign * load[e * n + j]);
            }
        }
        sum
    }

    /// For each element and direction, the sizes of the products of `dual` with the defect and the tails, added.
    pub fn against(&self, dual: &[f64]) -> Vec<[f64; 2]> {
        let (n, modes) = (self.degree.functions(), Modes::of(self.degree));
        let product = |e: usize, direction: usize| {
            let (modes, load) = (modes[direction], &self.loads[direction]);
            let of = |load: &[f64], k| {
                modes.of_degree(k).map(|j| load[e * n + j] * dual[e * n + j]).sum::<f64>().abs()
            };
            // The function of the highest degree both ways belongs to neither direction alone.
            let both = 0.5 * (self.extrapolated[e * n + n - 1] * dual[e * n + n - 1]).abs();
            of(&self.extrapolated, modes.top) + both + of(load, modes.top) + of(load, modes.top - 1)
        };
        let both_halves = |e: usize, direction| {
            (e..dual.len() / n).step_by(self.elements).map(|e| product(e, direction)).sum()
        };
        (0..self.elements).map(|e| [both_halves(e, 0), both_halves(e, 1)]).collect()
    }
}

/// About ⟨V f, f⟩ for function `k` of an element. The symbol of V is 1 / 2√(ξ² + iω), and the polynomial of degree
/// i has about the frequency π (i + ½) over its interval.
fn diagonal(degree: Degree, k: usize, width: f64, duration: f64) -> f64 {
    let [in_time, in_space] = frequencies(degree, k);
    mass(degree, k, width, duration)
        / (2.0 * ((PI * in_space / width).powi(2) + PI * in_time / duration).sqrt())
}

/// ⟨f, f⟩ for that function.
fn mass(degree: Degree, k: usize, width: f64, duration: f64) -> f64 {
    let [in_time, in_space] = frequencies(degree, k);
    width * duration / (4.0 * in_time * in_space)
}

/// i + ½ in time and in space.
fn frequencies(degree: Degree, k: usize) -> [f64; 2] {
    [k / (degree.space() + 1), k % (degree.space() + 1)].map(|i| i as f64 + 0.5)
}

/// The factor, at most 1, by which the last modes fall over two degrees, from the `energy` of each degree.
fn decay(top: usize, energy: impl Fn(usize) -> f64) -> f64 {
    let ratio = match top {
        1 => return 1.0,
        2 => energy(2) / energy(1),
        3 => ((energy(3) + energy(2)) / (energy(2) + energy(1))).max((energy(3) / energy(1)).sqrt()),
        _ => ((energy(top) + energy(top - 1)) / (energy(top - 2) + energy(top - 3))).sqrt(),
    };
    // The minimum with NaN, where all modes vanish, is 1.
    ratio.min(1.0)
}

/// ±1, by a multiplicative hash with the golden ratio: the same on every run, and without a pattern along a mesh.
pub(super) fn sign(number: usize, seed: usize) -> f64 {
    let mix = |x: u64| (x ^ (x >> 29)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    if mix(mix(mix(number as u64 + 1) ^ seed as u64)) >> 63 == 0 { 1.0 } else { -1.0 }
}
