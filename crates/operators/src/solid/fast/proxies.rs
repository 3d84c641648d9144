//! A few sources in a box that stand for all others in it.

use heatbem_kernels::simd::{F8, Lanes, Simd, flat, flat_mut};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product};
use heatbem_kernels::vectorized;
use heatbem_mesh::solid::Point;

/// The functional f ↦ pole · f(x) + dipole · ∇f(x).
#[derive(Clone, Copy, Debug)]
pub(super) struct Source {
    pub x: Point,
    pub pole: f64,
    pub dipole: Point,
}

/// Sources in groups of eight, the last of which is filled with zeros: their places, poles and dipoles.
#[derive(Debug, Default)]
pub(super) struct Sources {
    groups: Vec<[Lanes; 7]>,
    has_dipoles: bool,
}

impl Sources {
    pub fn new(sources: &[Source]) -> Self {
        let group = |eight: &[Source]| {
            let mut lanes = [Lanes::ZERO; 7];
            for k in 0..8 {
                let Source { x, pole, dipole } =
                    eight.get(k).copied().unwrap_or(Source { pole: 0.0, dipole: [0.0; 3], ..eight[0] });
                let fields = [x[0], x[1], x[2], pole, dipole[0], dipole[1], dipole[2]];
                lanes.iter_mut().zip(fields).for_each(|(lane, field)| lane[k] = field);
            }
            lanes
        };
        let has_dipoles = sources.iter().any(|own| own.dipole != [0.0; 3]);
        Self { groups: sources.chunks(8).map(group).collect(), has_dipoles }
    }

    pub fn groups(&self) -> usize {
        self.groups.len()
    }
}

/// The rates c of some Gaussians exp(−c r²), in rising order.
#[derive(Clone, Copy)]
pub(super) struct Rates<'a> {
    pub values: &'a [f64],
    /// If they are whole multiples of one rate: those numbers. One exponential then serves all.
    pub multiples: &'a [u8],
}

vectorized!(
    /// Applies each of the `rows` and each of the `columns` to exp(−c |x − y|²), for each of the `rates` c. A row holds
    /// all columns for the first rate, then for the second, and so on.
    pub(super) fn gaussians = gaussians_on(values: &'a mut [Lanes], rows: &'a [Source], columns: &'a Sources, rates: Rates<'a>)
);

#[inline(always)]
fn gaussians_on<S: Simd>(simd: S, values: &mut [Lanes], rows: &[Source], columns: &Sources, rates: Rates) {
    let width = columns.groups();
    for (row, Source { x, pole, dipole }) in values.chunks_exact_mut(width * rates.values.len()).zip(rows) {
        let is_plain = !columns.has_dipoles && *dipole == [0.0; 3];
        for (k, group) in columns.groups.iter().enumerate() {
            // y − x.
            let (a, b) = (F8::load(simd, &group[0]) - x[0], F8::load(simd, &group[1]) - x[1]);
            let c = F8::load(simd, &group[2]) - x[2];
            let (square, poles) = (a.mul_add(a, b.mul_add(b, c * c)), F8::load(simd, &group[3]));
            if rates.multiples.is_empty() {
                for (n, &rate) in rates.values.iter().enumerate() {
                    row[n * width + k] = (square * -rate).exp().into();
                }
            } else {
                // Within 1e-13, so that no power is subnormal.
                let base = (square * (-rates.values[0] / f64::from(rates.multiples[0])))
                    .max(square.constant(-30.0))
                    .exp();
                let (mut power, mut exponent) = (base, 1);
                for (n, &multiple) in rates.multiples[..rates.values.len()].iter().enumerate() {
                    while exponent < multiple {
                        (power, exponent) = (power * base, exponent + 1);
                    }
                    row[n * width + k] = power.into();
                }
            }
            if is_plain {
                for n in 0..rates.values.len() {
                    row[n * width + k] = (F8::load(simd, &row[n * width + k]) * (poles * *pole)).into();
                }
                continue;
            }
            let (u, v, w) = (F8::load(simd, &group[4]), F8::load(simd, &group[5]), F8::load(simd, &group[6]));
            let (own, theirs) = (a * dipole[0] + b * dipole[1] + c * dipole[2], a * u + b * v + c * w);
            let both = u * dipole[0] + v * dipole[1] + w * dipole[2];
            for (n, &rate) in rates.values.iter().enumerate() {
                let twice = 2.0 * rate;
                let factor = (own * twice + *pole).mul_add(poles - theirs * twice, both * twice);
                row[n * width + k] = (F8::load(simd, &row[n * width + k]) * factor).into();
            }
        }
    }
}

/// The proxies among `candidates`, and the candidates as combinations of them: a row for each proxy.
///
/// This is Cholesky's factorization of the Gaussian with this `rate`, with the largest pivot first, until none is above
/// `least`. The root of the last pivot bounds the error for all Gaussians that are as wide or wider, wherever their
/// centre. Each candidate must have the norm 1.
pub(super) fn choose(candidates: &[Source], rate: f64, least: f64) -> (Vec<Source>, SmallMatrix) {
    let all = Sources::new(candidates);
    let width = 8 * all.groups();
    let (mut left, mut pivots, mut factor) = (vec![1.0f64; candidates.len()], Vec::new(), Vec::<f64>::new());
    let (mut row, mut above) = (vec![Lanes::ZERO; all.groups()], Vec::new());
    loop {
        let pivot = (1..left.len()).fold(0, |best, k| if left[k] > left[best] { k } else { best });
        if left[pivot] <= least {
            break;
        }
        gaussians(&mut row, &candidates[pivot..=pivot], &all, Rates { values: &[rate], multiples: &[] });
        above.clear();
        above.extend(factor.chunks_exact(width).map(|earlier| -earlier[pivot]));
        if !above.is_empty() {
            add_product(flat_mut(&mut row), &above, &factor, width);
        }
        let scale = 1.0 / left[pivot].sqrt();
        factor.extend(flat(&row).iter().map(|value| value * scale));
        left.iter_mut().zip(&factor[pivots.len() * width..]).for_each(|(left, own)| *left -= own * own);
        left[pivot] = 0.0;
        pivots.push(pivot);
    }
    for p in (0..pivots.len()).rev() {
        let (own, later) = factor[p * width..].split_at_mut(width);
        let (shares, scale): (Vec<f64>, _) =
            (pivots[p + 1..].iter().map(|&q| -own[q]).collect(), 1.0 / own[pivots[p]]);
        if !shares.is_empty() {
            add_product(own, &shares, later, width);
        }
        own.iter_mut().for_each(|value| *value *= scale);
    }
    let proxies = pivots.iter().map(|&pivot| candidates[pivot]).collect();
    (proxies, SmallMatrix { rows: pivots.len(), columns: width, values: factor })
}
