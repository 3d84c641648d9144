//! K₀ and K₁ on a ray z = x e^(iθ), as polynomials in real numbers with complex coefficients.

use std::array::from_fn;
use std::f64::consts::{PI, SQRT_2};

use num_complex::Complex64;

/// The series serve below this x. At it, their largest term is 20 times K₀.
pub(super) const SWITCH: f64 = 2.0;

/// With y ≤ 1, the first term that is left out is below 1/(12! 13!) = 3e-19.
const TERMS: usize = 13;

/// Measured at θ = 45°, the slowest ray: further coefficients are rounding noise.
const NODES: usize = 28;

const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;

/// A(y) ln y + B(y), in y = x²/4.
#[derive(Clone, Debug)]
pub(super) struct Series {
    pub(super) logarithmic: [Complex64; TERMS],
    pub(super) regular: [Complex64; TERMS],
}

impl Series {
    /// With q = z²/4, L = ln(z/2) + γ and the harmonic numbers Hₖ: K₀ = Σ (Hₖ − L) qᵏ/k!².
    pub(super) fn of_k0(direction: Complex64) -> Self {
        let offset = Complex64::new(EULER_GAMMA, direction.arg());
        let mut series = Self::constant(0.0, 0.0);
        let mut term = Complex64::ONE;
        let mut harmonic = 0.0;
        for k in 0..TERMS {
            series.logarithmic[k] = -0.5 * term;
            series.regular[k] = (harmonic - offset) * term;
            let next = (k + 1) as f64;
            term *= direction * direction / (next * next);
            harmonic += 1.0 / next;
        }
        series
    }

    /// `logarithmic` ln y + `regular`.
    pub(super) fn constant(logarithmic: f64, regular: f64) -> Self {
        let polynomial = |first: f64| from_fn(|k| if k == 0 { first.into() } else { Complex64::ZERO });
        Self { logarithmic: polynomial(logarithmic), regular: polynomial(regular) }
    }

    /// −x d/dx = −2y d/dy of it, which turns K₀ into z K₁.
    pub(super) fn slope(&self) -> Self {
        Self {
            logarithmic: from_fn(|k| -2.0 * k as f64 * self.logarithmic[k]),
            regular: from_fn(|k| -2.0 * (k as f64 * self.regular[k] + self.logarithmic[k])),
        }
    }
}

/// The polynomials in v = 2 `SWITCH`/x − 1 that give √x eᶻ K₀(z) and √x eᶻ K₁(z) e^(iθ), for x ≥ `SWITCH`.
#[derive(Clone, Debug)]
pub(super) struct Amplitudes {
    pub(super) value: [Complex64; NODES],
    pub(super) slope: [Complex64; NODES],
}

impl Amplitudes {
    pub(super) fn new(direction: Complex64) -> Self {
        let scaled: [[Complex64; 2]; NODES] =
            from_fn(|j| scaled_bessel(direction * (2.0 * SWITCH / (1.0 + chebyshev(1, j)))));
        let root = direction.sqrt();
        Self {
            value: interpolate(scaled.map(|[k0, _]| k0 / root)),
            slope: interpolate(scaled.map(|[_, k1]| k1 * root)),
        }
    }
}

/// √z eᶻ K₀(z) and √z eᶻ K₁(z), for |z| ≥ 2 within 45° of the real axis. With w = √(1 + u²/2z), they are
///
/// √2 ∫₀^∞ exp(−u²) / w du  and  2√2 ∫₀^∞ exp(−u²) u² w du.
fn scaled_bessel(z: Complex64) -> [Complex64; 2] {
    // The integrands are even, and analytic within 1.8 of the real axis. So the midpoint rule errs by exp(−2π 1.8/STEP).
    const STEP: f64 = 0.25;
    // exp(−u²) u³ is below 1e-17 from u = 6.75 on.
    const POINTS: u8 = 27;
    let mut sums = [Complex64::ZERO; 2];
    for k in (0..POINTS).rev() {
        let u2 = (STEP * (f64::from(k) + 0.5)).powi(2);
        let w = (1.0 + 0.5 * u2 / z).sqrt();
        let weight = SQRT_2 * STEP * (-u2).exp();
        sums[0] += weight / w;
        sums[1] += 2.0 * weight * u2 * w;
    }
    sums
}

/// Tₖ at the j-th of the Chebyshev nodes. The angle is reduced in integers, so that it keeps all its digits.
fn chebyshev(k: usize, j: usize) -> f64 {
    (PI * (k * (2 * j + 1) % (4 * NODES)) as f64 / (2 * NODES) as f64).cos()
}

/// The monomial coefficients of the polynomial through values at the Chebyshev nodes. Those of Tₖ grow like 2.4ᵏ, but
/// the shares of the Tₖ in the amplitudes fall faster, so nothing cancels.
fn interpolate(values: [Complex64; NODES]) -> [Complex64; NODES] {
    // Without their mean the values are small, and so is the rounding of the shares.
    let mean = values.iter().sum::<Complex64>() / NODES as f64;
    let mut coefficients = [Complex64::ZERO; NODES];
    coefficients[0] = mean;
    let monomial = |power| from_fn::<f64, NODES, _>(|i| f64::from(i == power));
    let (mut previous, mut current) = (monomial(0), monomial(1));
    for k in 1..NODES {
        let sum: Complex64 = (0..NODES).map(|j| (values[j] - mean) * chebyshev(k, j)).sum();
        for i in 0..=k {
            coefficients[i] += sum * (2.0 / NODES as f64) * current[i];
        }
        // Tₖ₊₁ = 2v Tₖ − Tₖ₋₁.
        let next = from_fn(|i| if i == 0 { -previous[0] } else { 2.0 * current[i - 1] - previous[i] });
        (previous, current) = (current, next);
    }
    coefficients
}
