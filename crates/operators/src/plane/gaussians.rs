//! The innermost loops: Gaussians and their integrals along straight lines, at all nodes of a band at once.
//!
//! `rates` holds c = 1/4τ. Each function adds 4π times a profile to rows of as many chunks as `rates` has.

use std::f64::consts::PI;

use heatbem_kernels::simd::{F8, Lanes, Simd};
use heatbem_kernels::vectorized;
use heatbem_mesh::vector::{Vector, inner, minus};

use super::sources::Source;
use super::trace::Trace;
use crate::layer::Layer;
use crate::time::window::TimeBasis;

/// Beyond this, exp(−u²) and erfc u are below rounding.
const NEGLIGIBLE: f64 = 6.1;

/// Which derivative of G(τ, x − y) is integrated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernel {
    /// The loops here know V and K alone: a [table](super::table) takes K′ from K, and D is a sum of
    /// [terms](Self::terms).
    pub layer: Layer,
    /// Along this direction at x.
    pub derivative: Option<Vector>,
    /// What is taken of both the test and the trial polynomials.
    pub trace: Trace,
}

impl Kernel {
    pub fn new(layer: Layer) -> Self {
        Self { layer, derivative: None, trace: Trace::Value }
    }

    /// The kernels whose sum this is. ⟨Du, v⟩ = ⟨V ∂ₛu, ∂ₛv⟩ + ⟨∂ₜV (u n₀), v n₀⟩ + ⟨∂ₜV (u n₁), v n₁⟩.
    pub fn terms(self) -> impl Iterator<Item = Self> {
        let (layer, traces): (_, &[Trace]) = match self.layer {
            Layer::Hypersingular => (Layer::Single, &[Trace::Tangential, Trace::Normal(0), Trace::Normal(1)]),
            layer => (layer, &[Trace::Value]),
        };
        traces.iter().map(move |&trace| Self { layer, trace, ..self })
    }

    /// The functionals of time of a test cell with this `basis`. Nodes keep the values of the potential, and the
    /// downward pass differentiates their interpolant.
    pub fn test_time(&self, basis: TimeBasis) -> TimeBasis {
        match (basis, self.trace) {
            (TimeBasis::Polynomial(basis), Trace::Normal(_)) => TimeBasis::Rate(basis),
            _ => basis,
        }
    }

    pub fn is_plain(&self) -> bool {
        self.layer == Layer::Single && self.derivative.is_none()
    }

    /// Whether G is differentiated along the normal at x, and along that at y.
    pub fn dipoles(&self) -> [bool; 2] {
        [self.layer == Layer::AdjointDouble, self.layer == Layer::Double]
    }

    /// β and γ such that the kernel is (βc + γc²) G, at x − y = `r`.
    #[inline(always)]
    fn factors(&self, r: Vector, normal: Vector) -> (f64, f64) {
        match self.derivative {
            None => (2.0 * inner(r, normal), 0.0),
            Some(e) if self.layer == Layer::Double => {
                (2.0 * inner(normal, e), -4.0 * inner(r, normal) * inner(r, e))
            }
            Some(e) => (-2.0 * inner(r, e), 0.0),
        }
    }

    #[inline(always)]
    fn at<S: Simd>(&self, rate: F8<S>, r: Vector, normal: Vector) -> F8<S> {
        let gaussian = (rate * -inner(r, r)).exp();
        if self.is_plain() {
            return gaussian;
        }
        let (linear, quadratic) = self.factors(r, normal);
        gaussian * rate * (rate * quadratic + linear)
    }
}

vectorized!(
    /// Adds `weight` times the sum over `sources`, seen from `x`, to a row for each trial function.
    pub(super) fn add_sum = add_sum_on(
        rows: &'a mut [Lanes], rates: &'a [Lanes], kernel: &'a Kernel, x: Vector, weight: f64, sources: &'a [Source]
    )
);

#[inline(always)]
fn add_sum_on<S: Simd>(
    simd: S,
    rows: &mut [Lanes],
    rates: &[Lanes],
    kernel: &Kernel,
    x: Vector,
    weight: f64,
    sources: &[Source],
) {
    // The number of trial functions is given as a constant, so that their sums stay in registers.
    match rows.len() / rates.len() {
        1 => add_sums::<S, 1>(simd, rows, rates, kernel, x, weight, sources),
        2 => add_sums::<S, 2>(simd, rows, rates, kernel, x, weight, sources),
        3 => add_sums::<S, 3>(simd, rows, rates, kernel, x, weight, sources),
        4 => add_sums::<S, 4>(simd, rows, rates, kernel, x, weight, sources),
        5 => add_sums::<S, 5>(simd, rows, rates, kernel, x, weight, sources),
        6 => add_sums::<S, 6>(simd, rows, rates, kernel, x, weight, sources),
        7 => add_sums::<S, 7>(simd, rows, rates, kernel, x, weight, sources),
        _ => add_sums::<S, 8>(simd, rows, rates, kernel, x, weight, sources),
    }
}

#[inline(always)]
fn add_sums<S: Simd, const N: usize>(
    simd: S,
    rows: &mut [Lanes],
    rates: &[Lanes],
    kernel: &Kernel,
    x: Vector,
    weight: f64,
    sources: &[Source],
) {
    for (chunk, rate) in rates.iter().enumerate() {
        let (rate, mut sums) = (F8::load(simd, rate), [F8::splat(simd, 0.0); N]);
        for source in sources {
            let value = kernel.at(rate, minus(x, source.at), source.normal);
            for j in 0..N {
                sums[j] = value.mul_add(F8::splat(simd, source.weights[j]), sums[j]);
            }
        }
        for j in 0..N {
            let row = &mut rows[j * rates.len() + chunk];
            *row = (sums[j] * weight + F8::load(simd, row)).into();
        }
    }
}

vectorized!(
    /// Adds exp(−c `distance`²) times each of `factors` to a row of its own.
    pub(super) fn add_multiples = add_multiples_on(rows: &'a mut [Lanes], rates: &'a [Lanes], distance: f64, factors: &'a [f64])
);

#[inline(always)]
fn add_multiples_on<S: Simd>(simd: S, rows: &mut [Lanes], rates: &[Lanes], distance: f64, factors: &[f64]) {
    for (chunk, rate) in rates.iter().enumerate() {
        let gaussian = (F8::load(simd, rate) * -(distance * distance)).exp();
        for (row, factor) in rows.chunks_exact_mut(rates.len()).zip(factors) {
            row[chunk] = gaussian.mul_add(F8::splat(simd, *factor), F8::load(simd, &row[chunk])).into();
        }
    }
}

vectorized!(
    /// Adds `weight` times the kernel of each of `sources`, seen from `x`, to a row of its own.
    pub(super) fn add_each = add_each_on(
        rows: &'a mut [Lanes], rates: &'a [Lanes], kernel: &'a Kernel, x: Vector, weight: f64, sources: &'a [Source]
    )
);

#[inline(always)]
fn add_each_on<S: Simd>(
    simd: S,
    rows: &mut [Lanes],
    rates: &[Lanes],
    kernel: &Kernel,
    x: Vector,
    weight: f64,
    sources: &[Source],
) {
    for (row, source) in rows.chunks_exact_mut(rates.len()).zip(sources) {
        for (lanes, rate) in row.iter_mut().zip(rates) {
            let value = kernel.at(F8::load(simd, rate), minus(x, source.at), source.normal);
            *lanes = (value * weight + F8::load(simd, lanes)).into();
        }
    }
}

/// A straight segment and a Gauss rule on it.
pub(super) struct Ruled<'a> {
    pub axis: Vector,
    pub nodes: &'a [f64],
    pub weights: &'a [f64],
}

vectorized!(
    /// Adds `weight` times the tensor rule on two short straight segments whose starts are `shift` apart.
    pub(super) fn add_tensor = add_tensor_on(
        row: &'a mut [Lanes], rates: &'a [Lanes], shift: Vector, weight: f64, test: Ruled<'a>, trial: Ruled<'a>
    )
);

#[inline(always)]
fn add_tensor_on<S: Simd>(
    simd: S,
    row: &mut [Lanes],
    rates: &[Lanes],
    shift: Vector,
    weight: f64,
    test: Ruled,
    trial: Ruled,
) {
    for (lanes, rate) in row.iter_mut().zip(rates) {
        let (rate, mut sum) = (-F8::load(simd, rate), F8::splat(simd, 0.0));
        for (x, test_weight) in test.nodes.iter().zip(test.weights) {
            let from = [shift[0] + x * test.axis[0], shift[1] + x * test.axis[1]];
            for (y, trial_weight) in trial.nodes.iter().zip(trial.weights) {
                let r = [from[0] - y * trial.axis[0], from[1] - y * trial.axis[1]];
                sum = (rate * inner(r, r)).exp().mul_add(F8::splat(simd, test_weight * trial_weight), sum);
            }
        }
        *lanes = (sum * weight + F8::load(simd, lanes)).into();
    }
}

vectorized!(
    /// Adds `weight` · ∫ exp(−c (`height`² + u²)) du over u in `ends`.
    pub(super) fn add_line = add_line_on(row: &'a mut [Lanes], rates: &'a [Lanes], weight: f64, height: f64, ends: [f64; 2])
);

#[inline(always)]
fn erfc_or_zero<S: Simd>(u: F8<S>) -> F8<S> {
    if u.any_less(u.constant(NEGLIGIBLE)) { u.erfc() } else { u.constant(0.0) }
}

#[inline(always)]
fn add_line_on<S: Simd>(
    simd: S,
    row: &mut [Lanes],
    rates: &[Lanes],
    weight: f64,
    height: f64,
    ends: [f64; 2],
) {
    let [a, b] = ends;
    for (lanes, rate) in row.iter_mut().zip(rates) {
        let rate = F8::load(simd, rate);
        let root = rate.sqrt();
        let (near, far) =
            (erfc_or_zero(root * a.abs().min(b.abs())), erfc_or_zero(root * a.abs().max(b.abs())));
        let mut value = if a < 0.0 && b > 0.0 { -(near + far) + 2.0 } else { near - far } / root;
        if height != 0.0 {
            value = (rate * -(height * height)).exp() * value;
        }
        *lanes = (value * (0.5 * PI.sqrt() * weight) + F8::load(simd, lanes)).into();
    }
}

vectorized!(
    /// Adds ∫∫ exp(−c (x − y)²) over two intervals of one line, which share a length `overlap`. `distances`
    /// are those of start to end and end to start, then of start to start and end to end.
    pub(super) fn add_collinear = add_collinear_on(row: &'a mut [Lanes], rates: &'a [Lanes], overlap: f64, distances: [f64; 4])
);

/// A second antiderivative of exp(−cz²) is √(π/c) |z|/2 + g(√c |z|)/2c with g(u) = e^(−u²) − √π u erfc u.
/// The first term sums to the overlap exactly, and g is at most 1.
#[inline(always)]
fn add_collinear_on<S: Simd>(simd: S, row: &mut [Lanes], rates: &[Lanes], overlap: f64, distances: [f64; 4]) {
    for (lanes, rate) in row.iter_mut().zip(rates) {
        let rate = F8::load(simd, rate);
        let root = rate.sqrt();
        let mut sum = root * (PI.sqrt() * overlap);
        for (distance, half) in distances.into_iter().zip([0.5, 0.5, -0.5, -0.5]) {
            let u = root * distance;
            if u.any_less(u.constant(NEGLIGIBLE)) {
                sum = (u * u.erfcx() * -PI.sqrt() + 1.0).mul_add((-(u * u)).exp() * half, sum);
            }
        }
        *lanes = (sum / rate + F8::load(simd, lanes)).into();
    }
}
