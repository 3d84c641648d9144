//! The integral of a flux over some sides, as a function of time.

use std::fmt;
use std::sync::Arc;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_quadrature::cached::gauss;

use crate::discretization::Discretization;
use crate::flow_unit::Unit;
use crate::problem::Geometry;

/// What the elements of one interval add: from `ends[0]` to `ends[1]`, a polynomial with these Legendre coefficients.
#[derive(Clone, Debug)]
struct Share {
    ends: [f64; 2],
    coefficients: Vec<f64>,
}

impl Share {
    fn of<D: Geometry>(spaces: &impl Discretization<D>, flux: &[f64], e: usize, unit: Unit) -> Self {
        let cell = spaces.cell(e);
        let moments = spaces.moments_in_space(e);
        let factor = if unit == Unit::Power { cell.conductivity } else { 1.0 };
        let n = spaces.basis().functions();
        let rows = flux[e * n..][..n].chunks(moments.len());
        Self { ends: cell.times, coefficients: rows.map(|row| factor * dot(row, &moments)).collect() }
    }

    fn at(&self, t: f64) -> f64 {
        let [start, end] = self.ends;
        let legendre = Polynomials::Legendre(self.coefficients.len() as u8);
        dot(&self.coefficients, &legendre.at((t - start) / (end - start)))
    }

    /// Its mean on a part of its interval.
    fn mean(&self, [start, end]: [f64; 2]) -> f64 {
        if [start, end] == self.ends {
            return self.coefficients[0];
        }
        gauss(self.coefficients.len().div_ceil(2)).integrate(|x| self.at(start + x * (end - start)))
    }
}

/// What [`Flow::means`] gives for a flow that is no polynomial.
type Means = dyn Fn(&[f64]) -> Vec<f64> + Send + Sync;

#[derive(Clone)]
struct Curve(Arc<Means>);

impl fmt::Debug for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a curve")
    }
}

/// A flow as a function of time: the sum of piecewise polynomials and of curves.
#[derive(Clone, Debug, Default)]
pub struct Flow {
    /// One for each interval, so that no cost grows with the elements side by side.
    shares: Vec<Share>,
    curves: Vec<Curve>,
    last_rate: f64,
}

impl Flow {
    fn new(mut shares: Vec<Share>) -> Self {
        shares.retain(|share| share.ends[0] < share.ends[1]);
        shares.sort_by(|a, b| a.ends[0].total_cmp(&b.ends[0]).then(a.ends[1].total_cmp(&b.ends[1])));
        shares.dedup_by(|next, kept| {
            if next.ends == kept.ends {
                add_scaled(&mut kept.coefficients, 1.0, &next.coefficients);
            }
            next.ends == kept.ends
        });
        let flow = Self { shares, ..Self::default() };
        Self { last_rate: flow.end_of_polynomials(), ..flow }
    }

    /// The flow with these `means`, which is smooth between the `breaks` from 0 to the end time.
    pub fn of_curve(
        breaks: &[f64],
        last_rate: f64,
        means: impl Fn(&[f64]) -> Vec<f64> + Send + Sync + 'static,
    ) -> Self {
        let shares =
            breaks.windows(2).map(|ends| Share { ends: [ends[0], ends[1]], coefficients: vec![0.0] });
        Self { shares: shares.collect(), curves: vec![Curve(Arc::new(means))], last_rate }
    }

    fn end_time(&self) -> f64 {
        self.intervals().map(|[_, end]| end).fold(0.0, f64::max)
    }

    /// The value of its polynomials at the end time, where all of Legendre's are 1.
    pub fn end_of_polynomials(&self) -> f64 {
        let end_time = self.end_time();
        self.shares
            .iter()
            .filter(|share| share.ends[1] == end_time)
            .flat_map(|share| &share.coefficients)
            .sum()
    }

    /// The same flow with a better value at the end time.
    pub(crate) fn ending_at(self, last_rate: f64) -> Self {
        Self { last_rate, ..self }
    }

    /// The sum of `flows`.
    pub(crate) fn sum(flows: impl Iterator<Item = Self>) -> Self {
        let mut shares = Vec::new();
        let mut curves = Vec::new();
        let mut last_rate = 0.0;
        for flow in flows {
            shares.extend(flow.shares);
            curves.extend(flow.curves);
            last_rate += flow.last_rate;
        }
        Self { curves, last_rate, ..Self::new(shares) }
    }

    /// Of `flux` through each of so many `sides`.
    pub fn by_side<D: Geometry>(
        spaces: &impl Discretization<D>,
        flux: &[f64],
        unit: Unit,
        sides: usize,
    ) -> Vec<Self> {
        Self::of_chosen(spaces, flux, unit, &vec![true; sides])
    }

    /// The same, but zero through the sides that are not `chosen`.
    pub(crate) fn of_chosen<D: Geometry>(
        spaces: &impl Discretization<D>,
        flux: &[f64],
        unit: Unit,
        chosen: &[bool],
    ) -> Vec<Self> {
        let mut shares = vec![Vec::new(); chosen.len()];
        for e in 0..flux.len() / spaces.basis().functions() {
            if let Some(side) = spaces.side_of(e).filter(|&side| chosen[side]) {
                shares[side].push(Share::of(spaces, flux, e, unit));
            }
        }
        shares.into_iter().map(Self::new).collect()
    }

    /// The intervals of its elements, each once.
    pub fn intervals(&self) -> impl Iterator<Item = [f64; 2]> {
        self.shares.iter().map(|share| share.ends)
    }

    /// Their ends, ascending.
    pub fn breaks(&self) -> Vec<f64> {
        let mut times: Vec<f64> = self.intervals().flatten().collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// The integral over all time.
    pub fn total(&self) -> f64 {
        let end_time = self.end_time();
        let of_shares =
            self.shares.iter().map(|share| (share.ends[1] - share.ends[0]) * share.coefficients[0]);
        of_shares.chain(self.curves.iter().map(|Curve(means)| end_time * means(&[0.0, end_time])[0])).sum()
    }

    /// The value at the end time.
    pub fn last_rate(&self) -> f64 {
        self.last_rate
    }

    /// The mean between each of the ascending `times` and the next.
    pub fn means(&self, times: &[f64]) -> Vec<f64> {
        let mut means = vec![0.0; times.len().saturating_sub(1)];
        for share in &self.shares {
            let [start, end] = share.ends;
            let first = times.partition_point(|&time| time <= start).saturating_sub(1);
            for k in (first..means.len()).take_while(|&k| times[k] < end) {
                let common = [times[k].max(start), times[k + 1].min(end)];
                means[k] += share.mean(common) * ((common[1] - common[0]) / (times[k + 1] - times[k]));
            }
        }
        for Curve(of_curve) in &self.curves {
            add_scaled(&mut means, 1.0, &of_curve(times));
        }
        means
    }
}
