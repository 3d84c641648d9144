//! The nodes of an octave of distances, and integrals of powers against their Lagrange polynomials.

use heatbem_kernels::polynomial::Lagrange;
use heatbem_kernels::simd::Lanes;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_quadrature::cached::gauss;

use crate::lazy::Lazy;
use crate::time::bands::{BandRule, place_in_band};

/// The powers j of a tail: from that of a point in a triangle, to that of two triangles of the highest degree.
pub(crate) const LEAST_POWER: usize = 2;
pub(crate) const POWERS: usize = LEAST_POWER + 16;

/// The octave 1/2 < ρ ≤ 1.
pub(crate) struct Octave {
    /// The squares of the nodes.
    pub squares: Lanes,
    /// The Lagrange polynomials, one in each lane, by powers of the place in the octave less 1/2.
    pub polynomials: [Lanes; 8],
    /// For each power j, the masses that stand for the density j ρʲ⁻¹.
    pub spread: [Lanes; POWERS],
    /// For each power m, what ∫₀¹ λᵐ⁻¹ dλ makes of a unit mass at each node by shrinking it: the masses that stay in the
    /// octave, and the mass that leaves.
    pub shrunk: [([Lanes; 8], Lanes); POWERS],
}

impl Octave {
    #[inline]
    pub fn get() -> &'static Self {
        static OCTAVE: Lazy<Octave> = Lazy::new(Octave::new);
        &OCTAVE
    }

    /// The mean of a kernel against the density j ρʲ⁻¹ on 0 < ρ ≤ 1, for j = `power`: from its `values` in this octave,
    /// and that mean from the next octave on.
    pub fn tail_mean(&self, power: usize, values: &Lanes, below: f64) -> f64 {
        let own: f64 = self.spread[power].iter().zip(values.0).map(|(a, b)| a * b).sum();
        own + 0.5f64.powi(power as i32) * below
    }

    fn new() -> Self {
        let rule = BandRule::with_chunks(1);
        let squares = Lanes(std::array::from_fn(|n| rule.lags[n]));
        let centred = Lagrange::new(rule.basis.nodes().iter().map(|x| x - 0.5).collect()).monomials();
        // ∫ ρᵐ⁻¹ ℓ(ρ) dρ / topᵐ from 1/2 to `top`.
        let integrals = |m: usize, top: f64| {
            let mut sums = Lanes::ZERO;
            for (x, weight) in gauss(24).iter() {
                let rho = 0.5 + x * (top - 0.5);
                let factor = weight * (top - 0.5) * (rho / top).powi(m as i32) / rho;
                add_scaled(&mut sums.0, factor, &rule.basis.at(place_in_band(rho * rho, 0)));
            }
            sums
        };
        let nodes = squares.map(f64::sqrt);
        let below = |m: usize| Lanes(nodes.map(|node| (0.5 / node).powi(m as i32) / m.max(1) as f64));
        Self {
            squares,
            polynomials: std::array::from_fn(|power| Lanes(std::array::from_fn(|n| centred.row(n)[power]))),
            spread: std::array::from_fn(|j| Lanes(integrals(j, 1.0).map(|own| j as f64 * own))),
            shrunk: std::array::from_fn(|m| (nodes.map(|node| integrals(m, node)), below(m))),
        }
    }
}
