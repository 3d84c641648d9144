//! The heat that flows through a side.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::shape::Exact;
use heatbem_quadrature::cached::gauss;

use crate::error::Error;
use crate::problem::Method;
use crate::solution::{Solution, length_moments};

/// Intervals of a [`HeatFlow`] for each degree in time, between two time nodes of the mesh. Their means then show
/// every turn of the polynomial.
const INTERVALS_PER_DEGREE: usize = 4;

/// ∫ ∂u/∂n over one side as a function of time, by its means on intervals.
///
/// For constants in time these are the intervals of the mesh, and the means are the function. At a higher degree
/// they are fine enough to show the curve.
#[derive(Clone, Debug, PartialEq)]
pub struct HeatFlow {
    times: Vec<f64>,
    rates: Vec<f64>,
    last_rate: f64,
}

impl HeatFlow {
    /// The ends of the intervals, from 0 to the end time.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The mean rate between each time and the next.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// The rate at the end time.
    pub fn last_rate(&self) -> f64 {
        self.last_rate
    }

    /// The integral over all time. Times κ, it is what the side adds to ∫ u over the domain.
    pub fn total(&self) -> f64 {
        self.times.windows(2).zip(&self.rates).map(|(ends, rate)| (ends[1] - ends[0]) * rate).sum()
    }
}

/// What one element adds to the flow: from `ends[0]` to `ends[1]`, a polynomial with these Legendre coefficients.
struct Share {
    ends: [f64; 2],
    coefficients: Vec<f64>,
}

impl Solution {
    /// The integral of ∂u/∂n over `side`, as a function of time. Times the conductivity it is the heat that
    /// enters the domain through the side, in unit time and for unit depth.
    ///
    /// # Errors
    /// [`Error::NeedsDirectMethod`]; [`Error::UnknownSide`].
    pub fn heat_flow(&self, side: usize) -> Result<HeatFlow, Error> {
        let (mesh, degree, count) = (self.mesh(), self.degree(), self.mesh().boundary().side_count());
        if self.equation().problem().formulation() != Method::Direct {
            return Err(Error::NeedsDirectMethod);
        } else if side >= count {
            return Err(Error::UnknownSide { side, count });
        }
        let mut shares = Vec::new();
        for (&element, own) in mesh.elements().iter().zip(self.coefficients().chunks(degree.functions())) {
            if mesh.frame().side(element.space()) == side {
                let (prism, lengths) = (mesh.frame().prism(element), length_moments(mesh, element, degree));
                let coefficients = own.chunks(lengths.len()).map(|row| dot(row, &lengths)).collect();
                shares.push(Share { ends: [prism.t0, prism.t1], coefficients });
            }
        }
        let mut flow = piecewise_means(&shares);
        if degree.time() > 0 {
            flow = with_variations(&flow, &shares, degree.polynomials()[0]);
        }
        Ok(flow)
    }
}

/// The flow of the shares' means.
fn piecewise_means(shares: &[Share]) -> HeatFlow {
    let change =
        |Share { ends, coefficients }: &Share| [(ends[0], coefficients[0]), (ends[1], -coefficients[0])];
    let mut changes: Vec<_> = shares.iter().flat_map(change).collect();
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));
    // The first rates can be millions of times the last, so the running sum needs more digits.
    let (mut times, mut rates, mut rate) = (Vec::new(), Vec::new(), Exact::from(0.0));
    for at_once in changes.chunk_by(|a, b| a.0 == b.0) {
        rate = at_once.iter().fold(rate, |rate, change| rate.plus(change.1));
        times.push(at_once[0].0);
        rates.push(rate.rounded());
    }
    rates.pop();
    HeatFlow { times, last_rate: rates.last().copied().unwrap_or_default(), rates }
}

/// The flow of the `means` on finer intervals, with the shares' higher polynomials added.
fn with_variations(means: &HeatFlow, shares: &[Share], basis: Polynomials) -> HeatFlow {
    let parts = INTERVALS_PER_DEGREE * (basis.len() - 1);
    let (mut times, mut rates) = (vec![0.0], Vec::new());
    for (ends, &rate) in means.times.windows(2).zip(&means.rates) {
        // Closer together towards the ends, where a polynomial turns fastest.
        let inner = (1..parts).map(|k| (std::f64::consts::FRAC_PI_2 * k as f64 / parts as f64).sin().powi(2));
        for time in inner.map(|fraction| ends[0] + fraction * (ends[1] - ends[0])).chain([ends[1]]) {
            if time > times[times.len() - 1] {
                times.push(time);
                rates.push(rate);
            }
        }
    }
    let mut last_rate = means.last_rate;
    for Share { ends: [start, end], coefficients } in shares {
        let variation = |t: f64| dot(&coefficients[1..], &basis.at((t - start) / (end - start))[1..]);
        for k in times.partition_point(|t| t < start)..times.partition_point(|t| t < end) {
            let within = |x: f64| variation(times[k] + x * (times[k + 1] - times[k]));
            rates[k] += gauss(basis.len().div_ceil(2)).integrate(within);
        }
        if *end == times[times.len() - 1] && start < end {
            last_rate += variation(*end);
        }
    }
    HeatFlow { times, rates, last_rate }
}
