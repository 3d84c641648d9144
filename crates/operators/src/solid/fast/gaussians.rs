//! The few Gaussians that stand for all those of a band in the far field.

use faer::Mat;
use faer::linalg::solvers::Solve;
use heatbem_kernels::small_matrix::SmallMatrix;

use crate::time::bands::BandRule;

/// For three, four and five digits: rates from that of the longest lag to that of the shortest, as whole multiples of one.
/// They lie about as Chebyshev's points do in log τ.
const MULTIPLES: [&[u8]; 3] = [&[2, 3, 5, 7], &[3, 4, 5, 7, 9, 12], &[6, 7, 8, 10, 13, 17, 21, 24]];

pub(super) struct Gaussians {
    /// Their rates over that of the longest lag, in rising order.
    pub rates: Vec<f64>,
    /// Those as multiples of one rate, if they are.
    pub multiples: &'static [u8],
    /// The Gaussian of each node of the band as a sum of them: a row for each node.
    pub shares: SmallMatrix,
}

impl Gaussians {
    pub fn new(digits: u8) -> Self {
        let nodes = &BandRule::with_chunks(1).lags;
        let Some(&multiples) = MULTIPLES.get(usize::from(digits) - 3) else {
            let rates = nodes.iter().rev().map(|lag| 1.0 / lag).collect();
            return Self {
                rates,
                multiples: &[],
                shares: SmallMatrix::from_fn(8, 8, |n, k| f64::from(n + k == 7)),
            };
        };
        // The middle of the rates, on a logarithmic scale, is that of the band.
        let unit = 2.0 / (f64::from(multiples[0]) * f64::from(multiples[multiples.len() - 1])).sqrt();
        let rates: Vec<f64> = multiples.iter().map(|&own| unit * f64::from(own)).collect();
        // Least squares on a plane, where exp(−a r²) and exp(−b r²) have the product π/(a + b).
        let gram = Mat::from_fn(rates.len(), rates.len(), |i, j| 1.0 / (rates[i] + rates[j]));
        let shares = gram
            .partial_piv_lu()
            .solve(Mat::from_fn(rates.len(), 8, |i, n| 1.0 / (rates[i] + 1.0 / nodes[n])));
        Self { shares: SmallMatrix::from_fn(8, rates.len(), |n, k| shares[(k, n)]), rates, multiples }
    }
}
