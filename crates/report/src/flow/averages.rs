//! The heat flow of each group over equal intervals of time, as the plots show it.

use heatbem::assembly::HeatFlow;
use heatbem::{Domain, Errors, Solution};

use super::groups::{Group, MAX_DRAWN_GROUPS};
use crate::error::Error;

/// The flow is averaged over this many equal intervals of time. A power of two, so that they line up with
/// the elements, and one that makes them two or three pixels wide.
pub(crate) const INTERVALS: usize = 128;

/// A figure with its error, which is 0 if it has not been estimated.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Figure {
    pub value: f64,
    pub error: f64,
}

/// The heat flow through some sides during one of the intervals.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interval {
    /// The mean of ∫ Φ ds during it, and the integral of that from the start to its end.
    pub rate: Figure,
    pub total: Figure,
}

/// The heat flows during each of the equal intervals of time.
pub(crate) struct Flows {
    pub end_time: f64,
    /// Whether the conductivity is in them.
    pub is_power: bool,
    /// For the groups that are drawn.
    pub by_group: Vec<Vec<Interval>>,
    /// Over the whole boundary; groups may overlap, so this need not be their sum.
    pub whole: Vec<Interval>,
}

impl Flows {
    pub fn new<D: Domain>(
        solution: &Solution<D>,
        errors: Option<&Errors<D>>,
        groups: &[Group],
    ) -> Result<Self, Error> {
        let end_time = solution.problem().end_time();
        let step = end_time / INTERVALS as f64;
        let times: Vec<f64> = (0..=INTERVALS).map(|k| k as f64 * step).collect();
        let errors = errors.map(|errors| errors.powers_between(&times)).transpose()?.unwrap_or_default();
        let over = |is_chosen: &dyn Fn(usize) -> bool| {
            let chosen: Vec<_> =
                (0..errors.len()).filter(|&side| is_chosen(side)).map(|side| &errors[side]).collect();
            let mut total = 0.0;
            let interval = |(k, amount): (usize, f64)| {
                total += amount;
                Interval {
                    rate: Figure {
                        value: amount / step,
                        error: chosen.iter().map(|side| side[k].last_rate).sum(),
                    },
                    total: Figure { value: total, error: chosen.iter().map(|side| side[k].total).sum() },
                }
            };
            amounts(&solution.power_over(is_chosen), end_time).into_iter().enumerate().map(interval).collect()
        };
        let of_group = |group: &Group| over(&|side| group.sides.binary_search(&side).is_ok());
        let by_group = groups.iter().take(MAX_DRAWN_GROUPS).map(of_group).collect();
        Ok(Flows {
            end_time,
            is_power: solution.problem().has_conductivity(),
            by_group,
            whole: over(&|_| true),
        })
    }
}

fn amounts(flow: &HeatFlow, end_time: f64) -> Vec<f64> {
    let (mut amounts, step) = (vec![0.0; INTERVALS], end_time / INTERVALS as f64);
    for (row, rate) in flow.times().windows(2).zip(flow.rates()) {
        let first = ((row[0] / step) as usize).min(INTERVALS - 1);
        for k in (first..INTERVALS).take_while(|&k| (k as f64) * step < row[1]) {
            amounts[k] += rate * (row[1].min((k + 1) as f64 * step) - row[0].max(k as f64 * step));
        }
    }
    amounts
}

#[cfg(test)]
mod tests {
    use heatbem::assembly::Equation;
    use heatbem::{Boundary, Degree, Mesh, Problem, Solver};

    use super::*;
    use crate::flow::groups::grouped;

    #[test]
    fn each_interval_has_the_integral_of_a_polynomial() {
        // u = x³ + 6xt has the flux 3 + 6t through the side x = 1 of the unit square, and −6t through x = 0.
        let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap();
        let u = |t: f64, [x, _]: [f64; 2]| x.powi(3) + 6.0 * x * t;
        let problem = Problem::new(square.clone(), 2.0).unwrap().initial(move |x| u(0.0, x)).dirichlet(u);
        let (mesh, solver) =
            (Mesh::new(&square, 2.0).unwrap(), Solver::new().degree(Degree::new(0, 1).unwrap()));
        let solution = Equation::new(&problem, mesh.frame()).unwrap().solve(&mesh, &solver).unwrap();
        let (flows, step) =
            (Flows::new(&solution, None, &grouped(&square, &[])).unwrap(), 2.0 / INTERVALS as f64);
        for k in 0..INTERVALS {
            assert!((flows.by_group[1][k].rate.value - (3.0 + 6.0 * (k as f64 + 0.5) * step)).abs() < 1e-5);
            assert!((flows.whole[k].rate.value - 3.0).abs() < 1e-5);
        }
    }
}
