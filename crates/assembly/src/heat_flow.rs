//! The heat that flows through a side.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_mesh::shape::Exact;
use heatbem_operators::Degree;
use heatbem_quadrature::cached::gauss;

use crate::error::Error;
use crate::problem::Method;
use crate::solution::{Solution, length_moments};

/// Where the rate varies within the elements, no interval is longer than the end time over this: the steps of a plot
/// are then about three pixels wide.
const LEAST_INTERVALS: f64 = 128.0;

/// ∫ ∂u/∂n or ∫ k ∂u/∂n over one side as a function of time, by its means on intervals.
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
    /// The sum of the shares.
    pub(crate) fn of(shares: Vec<Share>, degree: Degree, end_time: f64) -> Self {
        let flow = piecewise_means(&shares);
        if degree.time() == 0 {
            flow
        } else {
            with_variations(&flow, shares, end_time, degree.polynomials()[0])
        }
    }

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

    /// The integral over all time: of a [power](Solution::power), the energy.
    pub fn total(&self) -> f64 {
        self.times.windows(2).zip(&self.rates).map(|(ends, rate)| (ends[1] - ends[0]) * rate).sum()
    }
}

/// What one element adds to the flow: from `ends[0]` to `ends[1]`, a polynomial with these Legendre coefficients.
pub(crate) struct Share {
    pub ends: [f64; 2],
    pub coefficients: Vec<f64>,
}

impl Solution {
    /// The integral of ∂u/∂n over `side`, as a function of time. Times the conductivity it is the heat that
    /// enters the domain through the side, in unit time and for unit depth.
    ///
    /// # Errors
    /// [`Error::NeedsDirectMethod`]; [`Error::UnknownSide`].
    pub fn heat_flow(&self, side: usize) -> Result<HeatFlow, Error> {
        self.check_side(side).map(|()| self.density_over(|own| own == side))
    }

    /// The heat that enters the domain through `side` in unit time and for unit depth, ∫ k ∂u/∂n, as a function of time.
    ///
    /// # Errors
    /// Those of [`heat_flow`](Self::heat_flow); [`Error::NeedsConductivity`].
    pub fn power(&self, side: usize) -> Result<HeatFlow, Error> {
        self.check_side(side)?;
        match self.equation().problem().has_conductivity() {
            true => Ok(self.power_over(|own| own == side)),
            false => Err(Error::NeedsConductivity { what: "a power" }),
        }
    }

    fn check_side(&self, side: usize) -> Result<(), Error> {
        let problem = self.equation().problem();
        check_side(problem.formulation(), side, problem.boundary().side_count())
    }

    /// The integral of Φ over the chosen sides, whichever the method.
    #[doc(hidden)]
    pub fn density_over(&self, is_chosen: impl Fn(usize) -> bool) -> HeatFlow {
        self.flow(is_chosen, |_| 1.0)
    }

    /// The same times the conductivity.
    #[doc(hidden)]
    pub fn power_over(&self, is_chosen: impl Fn(usize) -> bool) -> HeatFlow {
        self.flow(is_chosen, |side| self.equation().problem().conductivity_on(side))
    }

    /// The integral over the chosen sides of the boundary of Φ times the `weight` of each side of the skeleton.
    fn flow(&self, is_chosen: impl Fn(usize) -> bool, weight: impl Fn(usize) -> f64) -> HeatFlow {
        let (mesh, degree, mut shares) = (self.mesh(), self.degree(), Vec::new());
        for (&element, own) in mesh.elements().iter().zip(self.coefficients().chunks(degree.functions())) {
            let side = mesh.frame().side(element.space());
            if self.equation().problem().partition().outer_side(side).is_some_and(&is_chosen) {
                let (prism, lengths) = (mesh.frame().prism(element), length_moments(mesh, element, degree));
                let coefficients =
                    own.chunks(lengths.len()).map(|row| weight(side) * dot(row, &lengths)).collect();
                shares.push(Share { ends: [prism.t0, prism.t1], coefficients });
            }
        }
        HeatFlow::of(shares, degree, mesh.end_time())
    }
}

/// Whether the flow through a side is known, of which there are `count`.
pub(crate) fn check_side(method: Method, side: usize, count: usize) -> Result<(), Error> {
    if method != Method::Direct {
        return Err(Error::NeedsDirectMethod);
    } else if side >= count {
        return Err(Error::UnknownSide { side, count });
    }
    Ok(())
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
fn with_variations(means: &HeatFlow, mut shares: Vec<Share>, end_time: f64, basis: Polynomials) -> HeatFlow {
    // Shares of one interval are added first, so that the cost does not grow with the elements side by side.
    shares.sort_by(|a, b| a.ends[0].total_cmp(&b.ends[0]).then(a.ends[1].total_cmp(&b.ends[1])));
    shares.dedup_by(|next, kept| {
        if next.ends == kept.ends {
            add_scaled(&mut kept.coefficients, 1.0, &next.coefficients);
        }
        next.ends == kept.ends
    });
    let (mut times, mut rates) = (vec![0.0], Vec::new());
    for (ends, &rate) in means.times.windows(2).zip(&means.rates) {
        // Two intervals for each coefficient show every turn of the polynomial.
        let by_length = (LEAST_INTERVALS * (ends[1] - ends[0]) / end_time).round() as usize;
        let parts = by_length.max(2 * basis.len()).next_power_of_two();
        let inner = (1..parts).map(|k| k as f64 / parts as f64);
        for time in inner.map(|fraction| ends[0] + fraction * (ends[1] - ends[0])).chain([ends[1]]) {
            if time > times[times.len() - 1] {
                times.push(time);
                rates.push(rate);
            }
        }
    }
    let mut last_rate = means.last_rate;
    for Share { ends: [start, end], coefficients } in &shares {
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
