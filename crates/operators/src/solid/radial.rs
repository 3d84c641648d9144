//! The radial kernel of two windows: the factor of time in every entry between them.
//!
//! ```text
//! k_m(r) = ∫ w(τ) G(τ, r) (2τ)⁻ᵐ dτ,    G(τ, r) = (4πτ)^(−3/2) exp(−r²/4τ),
//! ```
//!
//! with the overlap w of the [time factor](crate::time). The single layer has m = 0, the double layer m = 1, and
//! k_m′(r) = −r k_(m+1)(r). Distances and lags are both dyadic, so that one table serves all octaves and bands.

use std::f64::consts::PI;
use std::sync::Arc;

use heatbem_kernels::simd::{F8, Lanes, Simd, flat, flat_mut};
use heatbem_kernels::small_matrix::{add_product, add_scaled};
use heatbem_kernels::vectorized;
use rustc_hash::FxHashMap;

use super::measure::cache::{Scaled, power_of_two};
use super::measure::octave::{LEAST_POWER, Octave};
use super::workspace::Workspace;
use crate::lazy::Lazy;
use crate::time::bands::{BandRule, Lags, band_top};
use crate::time::overlap::Term;
use crate::time::weights::{Pairing, Weights};
use crate::time::window::{TimeBasis, Window};

/// The table begins so many octaves above the root of a band's top, where G is below 1e-7 of its peak.
const ABOVE: i32 = 3;
/// Its octaves. Distances are at least 2⁻¹⁰⁰ √(κT), and the means of a tail need 40 octaves more.
const OCTAVES: usize = 150;
/// The kernels that one thread gathers before it starts anew.
const MOST_BYTES: usize = 1 << 27;

/// What each weight of a body slot, and of a head slot, of band 0 makes of τ G (2τ)⁻ᵐ in one octave.
#[derive(Clone, Copy, Default)]
struct Rows {
    /// The values at the nodes.
    nodes: [[Lanes; 8]; 2],
    /// The means against the first eight powers of a tail that begins with this octave, and against the second eight.
    tails: [[[Lanes; 8]; 2]; 2],
}

static TABLES: Lazy<[Vec<Rows>; 3]> = Lazy::new(|| [0, 1, 2].map(tabulate));

fn tabulate(m: i32) -> Vec<Rows> {
    let (rule, octave, mut table) = (BandRule::with_chunks(1), Octave::get(), vec![Rows::default(); OCTAVES]);
    for d in 0..OCTAVES {
        let squares = octave.squares.map(|square| square * power_of_two(2 * (ABOVE - d as i32)));
        let kernel = |lag: f64, square: f64| lag * (4.0 * PI * lag).powf(-1.5) * (-0.25 * square / lag).exp();
        let body: [Lanes; 8] = std::array::from_fn(|n| {
            Lanes(squares.map(|square| kernel(rule.lags[n], square) / (2.0 * rule.lags[n]).powi(m)))
        });
        // A head is its own band and the next head, from which this octave is one higher.
        let mut head = [Lanes::ZERO; 8];
        add_product(flat_mut(&mut head), &rule.own_moments.transposed().values, flat(&body), 8);
        for (j, moment) in head.iter_mut().enumerate().filter(|_| d > 0) {
            add_scaled(&mut moment.0, power_of_two(1 + 2 * m - 2 * j as i32), &table[d - 1].nodes[1][j].0);
        }
        table[d].nodes = [body, head];
    }
    for d in (0..OCTAVES - 1).rev() {
        for (slot, row, k) in (0..256).map(|i| (i / 128, i / 16 % 8, i % 16)) {
            let below = table[d + 1].tails[k / 8][slot][row][k % 8];
            table[d].tails[k / 8][slot][row][k % 8] =
                octave.tail_mean(LEAST_POWER + k, &table[d].nodes[slot][row], below);
        }
    }
    table
}

/// The kernels of all pairs of a test and a trial function of time, as far down as they have been asked for.
#[derive(Debug)]
struct Radial {
    pairing: Pairing,
    /// The first band that counts, and the first octave that is not zero.
    cut: usize,
    top: i32,
    /// For each m: the values octave by octave, and the two halves of the means of the tails that begin there.
    bodies: [Vec<Lanes>; 3],
    tails: [Vec<Lanes>; 3],
}

/// The radial kernels that one thread has needed, between two lists of windows.
pub(super) struct Radials {
    workspace: Arc<Workspace>,
    weights: Weights,
    bases: [TimeBasis; 2],
    windows: [Arc<[Window]>; 2],
    /// √(κT).
    unit: f64,
    by_windows: FxHashMap<(u32, u32, u8), Option<u32>>,
    by_pairing: FxHashMap<(Pairing, u8), Option<u32>>,
    known: Vec<Radial>,
    /// The means of a tail that begins above a kernel.
    shrunk: Vec<Lanes>,
    bytes: usize,
}

impl Drop for Radials {
    fn drop(&mut self) {
        self.workspace.weights.give_back(&mut self.weights);
    }
}

impl Radials {
    /// Point values are taken at the end of a test window.
    pub fn new(
        workspace: &Arc<Workspace>,
        lags: &Lags,
        bases: [TimeBasis; 2],
        windows: [Arc<[Window]>; 2],
    ) -> Self {
        let (by_windows, by_pairing, known, shrunk) = Default::default();
        let (weights, unit, workspace) =
            (workspace.weights.take(lags, &[1.0]), lags.scale.sqrt(), workspace.clone());
        Self { workspace, weights, bases, windows, unit, by_windows, by_pairing, known, shrunk, bytes: 0 }
    }

    /// The number of the kernels of two windows, for the lags from the band `cut` down. It holds until the next call.
    /// There is none if they are zero.
    #[inline]
    pub fn find(&mut self, [test, trial]: [u32; 2], cut: usize) -> Option<usize> {
        let known = self.by_windows.get(&(test, trial, cut as u8)).copied();
        known.unwrap_or_else(|| self.insert([test, trial], cut)).map(|number| number as usize)
    }

    fn pairing(&mut self, [test, trial]: [u32; 2]) -> Pairing {
        let ([tests, trials], [a, b]) = (&self.windows, self.bases);
        self.weights.pairing((a, &tests[test as usize]), (b, &trials[trial as usize]))
    }

    #[cold]
    fn insert(&mut self, [test, trial]: [u32; 2], cut: usize) -> Option<u32> {
        if self.bytes > MOST_BYTES {
            (self.by_windows, self.by_pairing, self.known, self.bytes) = Default::default();
            self.weights.trim(0);
        }
        let pairing = self.pairing([test, trial]);
        let number = *self.by_pairing.entry((pairing, cut as u8)).or_insert_with(|| {
            let counts = |term: &&Term| term.slot.is_head() || term.slot.band() >= cut;
            let band =
                self.weights.terms(pairing).iter().filter(counts).map(|term| term.slot.band().max(cut)).min();
            let (top, (bodies, tails)) = (band? as i32 - ABOVE, Default::default());
            self.known.push(Radial { pairing, cut, top, bodies, tails });
            Some(self.known.len() as u32 - 1)
        });
        self.bytes += 64;
        self.by_windows.insert((test, trial, cut as u8), number);
        number
    }

    /// Writes `factor` ∫ k_m dμ for the measure of one `kind`, unless that is zero. With `functions` test and trial
    /// functions of space, `block` has a row for each test function of time and space.
    #[inline]
    pub fn integrate(
        &mut self,
        (number, m): (usize, usize),
        (scaled, kind): (&Scaled, usize),
        functions: [usize; 2],
        factor: f64,
        block: &mut [f64],
    ) -> bool {
        let (measure, top) = (&scaled.measures[kind], self.top(number));
        let Some([start, end]) = scaled.octaves(kind).filter(|own| own[1] > top || !measure.tail.is_empty())
        else {
            return false;
        };
        let (first, sizes) = (start.max(top).min(end), [self.bases.map(TimeBasis::len), functions]);
        let factor = factor * scaled.height(kind, self.unit);
        block.fill(0.0);
        if first < end {
            let masses = &measure.body[(first - start) as usize * measure.pairs..];
            contract(block, [masses, self.body(number, m, [first, end])], sizes, factor);
        }
        if !measure.tail.is_empty() {
            contract(block, [&measure.tail, self.tail(number, m, end)], sizes, factor);
        }
        true
    }

    /// The first octave in which the kernels with this number are not zero.
    #[inline]
    pub fn top(&self, number: usize) -> i32 {
        self.known[number].top
    }

    /// The values of k_m in some octaves from there on.
    #[inline]
    pub fn body(&mut self, number: usize, m: usize, octaves: [i32; 2]) -> &[Lanes] {
        let size = self.bases[0].len() * self.bases[1].len();
        let [start, end] = octaves.map(|octave| (octave - self.top(number)) as usize);
        if self.known[number].bodies[m].len() < end * size {
            self.extend(number, m, end, false);
        }
        &self.known[number].bodies[m][start * size..end * size]
    }

    /// Its means against the powers of a tail that begins with this `octave`.
    #[inline]
    pub fn tail(&mut self, number: usize, m: usize, octave: i32) -> &[Lanes] {
        let (size, above) = (2 * self.bases[0].len() * self.bases[1].len(), self.top(number) - octave);
        let count = (-above).max(0) as usize;
        if self.known[number].tails[m].len() < (count + 1) * size {
            self.extend(number, m, count, true);
        }
        let means = &self.known[number].tails[m][count * size..][..size];
        if above <= 0 {
            return means;
        }
        self.shrunk.clear();
        self.shrunk.extend(means.iter().enumerate().map(|(k, own)| shrunk(own, 2 * k / size, above)));
        &self.shrunk
    }

    /// Tabulates `count` octaves, and the tails of one more.
    #[cold]
    fn extend(&mut self, number: usize, m: usize, count: usize, has_tail: bool) {
        let (radial, trials) = (&mut self.known[number], self.bases[1].len());
        let size = self.bases[0].len() * trials;
        let (bodies, tails) = (&mut radial.bodies[m], &mut radial.tails[m]);
        let done = [bodies.len() / size, tails.len() / (2 * size)];
        let wanted = [count.max(done[0]), if has_tail { (count + 1).max(done[1]) } else { done[1] }];
        self.bytes += size_of::<Lanes>() * size * (wanted[0] - done[0] + 2 * (wanted[1] - done[1]));
        bodies.resize(wanted[0] * size, Lanes::ZERO);
        tails.resize(2 * wanted[1] * size, Lanes::ZERO);
        for term in self.weights.terms(radial.pairing) {
            let (own, slot) = (term.slot.band(), usize::from(term.slot.is_head()));
            if own < radial.cut && slot == 0 {
                continue;
            }
            // The monomials of a head that is cut off shrink with its top.
            let band = own.max(radial.cut);
            let factor = (power_of_two(band as i32) / self.unit).powi(1 + 2 * m as i32);
            let mut weights = [Lanes::ZERO; 8];
            for (weights, given) in weights.iter_mut().zip(&self.weights.lanes[term.at as usize..][..trials])
            {
                *weights = Lanes(std::array::from_fn(|j| factor * given[j] * band_top(j * (band - own))));
            }
            let add = |sum: &mut [Lanes], rows: &[Lanes; 8]| {
                let sum = flat_mut(&mut sum[usize::from(term.test) * trials..][..trials]);
                add_product(sum, flat(&weights[..trials]), flat(rows), 8);
            };
            let rows = |k: usize| {
                let d = usize::try_from(radial.top + k as i32 - band as i32 + ABOVE).ok()?;
                Some(&TABLES[m][d.min(OCTAVES - 1)])
            };
            for (k, rows) in (done[0]..wanted[0]).filter_map(|k| Some((k, rows(k)?))) {
                add(&mut bodies[k * size..], &rows.nodes[slot]);
            }
            for (k, half) in (2 * done[1]..2 * wanted[1]).map(|k| (k / 2, k % 2)) {
                let above = (band as i32 - ABOVE - radial.top - k as i32).max(0);
                let means =
                    rows(k).unwrap_or(&TABLES[m][0]).tails[half][slot].map(|row| shrunk(&row, half, above));
                add(&mut tails[(2 * k + half) * size..], &means);
            }
        }
    }

    /// The weights at the nodes of one band, for each test and then each trial function; and their pairing, which
    /// other windows may share. There are none if no lag between the two windows lies in the band.
    pub fn in_band(
        &mut self,
        [test, trial]: [u32; 2],
        band: usize,
        weights: &mut [Lanes],
    ) -> Option<Pairing> {
        let pairing = self.pairing([test, trial]);
        let (moments, trials, mut found) = (&BandRule::with_chunks(1).own_moments, self.bases[1].len(), None);
        weights.fill(Lanes::ZERO);
        let reaches =
            |term: &&Term| term.slot.band() == band || term.slot.is_head() && term.slot.band() < band;
        for term in self.weights.terms(pairing).iter().filter(reaches) {
            let rows = &self.weights.lanes[term.at as usize..][..trials];
            for (sum, given) in weights[usize::from(term.test) * trials..].iter_mut().zip(rows) {
                let of_head = |n: usize| {
                    (0..8)
                        .map(|j| given[j] * band_top(j * (band - term.slot.band())) * moments.row(n)[j])
                        .sum()
                };
                (0..8).for_each(|n| sum[n] += if term.slot.is_head() { of_head(n) } else { given[n] });
            }
            found = Some(pairing);
        }
        found
    }
}

/// One `half` of the means of a tail, for one that begins so many octaves `above` it and above the kernel. That has only
/// a share of its mass within reach.
#[inline]
fn shrunk(means: &Lanes, half: usize, above: i32) -> Lanes {
    let share = |j: usize| power_of_two(-(above * (LEAST_POWER + 8 * half + j) as i32).min(500));
    Lanes(std::array::from_fn(|j| means[j] * share(j)))
}

/// Adds the products of masses and kernels, with `sizes` functions of time and of space.
#[inline]
fn contract(block: &mut [f64], [masses, kernels]: [&[Lanes]; 2], sizes: [[usize; 2]; 2], factor: f64) {
    // For constants the choice of the instruction set would cost more than the sum.
    let [entry] = block else { return contract_all(block, [masses, kernels], sizes, factor) };
    let mut sums = [0.0; 4];
    for (a, b) in masses.iter().zip(kernels) {
        (0..4).for_each(|k| sums[k] += a[k] * b[k] + a[k + 4] * b[k + 4]);
    }
    *entry += factor * ((sums[0] + sums[2]) + (sums[1] + sums[3]));
}

vectorized!(
    fn contract_all = contract_on(block: &'a mut [f64], factors: [&'a [Lanes]; 2], sizes: [[usize; 2]; 2], factor: f64)
);

#[inline(always)]
fn contract_on<S: Simd>(
    simd: S,
    block: &mut [f64],
    [masses, kernels]: [&[Lanes]; 2],
    sizes: [[usize; 2]; 2],
    factor: f64,
) {
    let [[tests, trials], [m, n]] = sizes;
    let (times, pairs) = (tests * trials, m * n);
    for i in 0..tests {
        for a in 0..m {
            let row = &mut block[(i * m + a) * trials * n..][..trials * n];
            for j in 0..trials {
                for b in 0..n {
                    let (mut sum, mut own, mut kernel) = (F8::splat(simd, 0.0), a * n + b, i * trials + j);
                    while own < masses.len() {
                        sum = F8::load(simd, &masses[own]).mul_add(F8::load(simd, &kernels[kernel]), sum);
                        (own, kernel) = (own + pairs, kernel + times);
                    }
                    row[j * n + b] += factor * sum.sum();
                }
            }
        }
    }
}
