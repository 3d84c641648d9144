//! The heat flow of each group over equal intervals of time, as the plots show it.

use super::groups::{Group, MAX_DRAWN_GROUPS};
use super::heat_flow::HeatFlow;
use crate::density::Density;

/// The flow is averaged over this many equal intervals of time. A power of two, so that they line up with
/// the elements, and one that makes them two or three pixels wide.
pub(crate) const INTERVALS: usize = 128;

/// ∫∫ Φ ds dt over each of the equal intervals of time.
pub(crate) struct Flows {
    pub end_time: f64,
    /// For the groups that are drawn.
    pub by_group: Vec<Vec<f64>>,
    /// Over the whole boundary; groups may overlap, so this need not be their sum.
    pub whole: Vec<f64>,
}

impl Flows {
    pub fn new(density: &Density, groups: &[Group]) -> Self {
        let end_time = density.mesh.end_time();
        let of_group = |group: &Group| {
            amounts(&HeatFlow::new(density, |side| group.sides.binary_search(&side).is_ok()), end_time)
        };
        let by_group = groups.iter().take(MAX_DRAWN_GROUPS).map(of_group).collect();
        Flows { end_time, by_group, whole: amounts(&HeatFlow::new(density, |_| true), end_time) }
    }
}

fn amounts(flow: &HeatFlow, end_time: f64) -> Vec<f64> {
    let (mut amounts, step) = (vec![0.0; INTERVALS], end_time / INTERVALS as f64);
    for (row, rate) in flow.times.windows(2).zip(&flow.rates) {
        let first = ((row[0] / step) as usize).min(INTERVALS - 1);
        for k in (first..INTERVALS).take_while(|&k| (k as f64) * step < row[1]) {
            amounts[k] += rate * (row[1].min((k + 1) as f64 * step) - row[0].max(k as f64 * step));
        }
    }
    amounts
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;
    use crate::density::monomial::{END_TIME, Monomial, mean_power};
    use crate::flow::groups::grouped;

    #[test]
    fn each_interval_has_the_integral_of_a_polynomial() {
        for powers @ [m, n] in [[0, 0], [1, 0], [7, 7]] {
            let monomial = Monomial::new(powers);
            let flows = Flows::new(&monomial.density(), &grouped(monomial.mesh.boundary(), &[]));
            let step = END_TIME / INTERVALS as f64;
            for (amounts, length) in flows.by_group.iter().chain([&flows.whole]).zip([4.0, 5.0, 3.0, 12.0]) {
                for (k, &amount) in amounts.iter().enumerate() {
                    let mean = mean_power(m, [k, k + 1].map(|k| k as f64 * step)) / (n + 1) as f64;
                    assert_relative_eq!(amount, length * step * mean, epsilon = 1e-13);
                }
            }
        }
    }
}
