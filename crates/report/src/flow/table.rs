//! The table of heat flows, which a terminal and the report share.

use heatbem::assembly::Error::NeedsDirectMethod;
use heatbem::assembly::internal::Unit;
use heatbem::{Domain, Method, Solution};

use crate::error::Error;
use crate::estimate::format_estimate;
use crate::text::{exact, rounded};

/// No error is shown below this share of its figure. That of a given flux is rounding, and fourteen digits help nobody.
const FINEST: f64 = 1e-9;

/// The heat flow through sets of sides, as text: the rate ∫ ∂u/∂n ds at the end time, and its total over all time.
/// If the problem has a conductivity, that is in both: they are a power and an energy.
///
/// The [`Report`](crate::Report) shows these rows, and a program can print the same.
///
/// ```
/// use heatbem::{Adaptive, Boundary, Problem};
///
/// // A disk of radius 1 that is warmed by 1 takes in π in the end.
/// let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 3.0)?.dirichlet_value(1.0);
/// let last = Adaptive::new(&problem).until(200).last().unwrap()?;
/// let table = heatbem_report::HeatTable::new(last.solution())?.errors(&[0.05], &[0.3])?;
/// assert_eq!(table.row("rim", &[0])?, ["rim", "0.00 ± 0.05", "3.1 ± 0.3"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct HeatTable {
    /// The last rate and the total of each side.
    values: Vec<[f64; 2]>,
    errors: Option<Vec<[f64; 2]>>,
    is_power: bool,
    /// Whether they are for a unit of depth, as in the plane.
    is_per_depth: bool,
    is_steady: bool,
}

impl HeatTable {
    /// The [`title`](Self::title) for a problem without a conductivity.
    pub const TITLE: &'static str =
        "Heat flow into the domain, over the conductivity (the integral of du/dn)";

    /// The [`header`](Self::header) for a problem without a conductivity.
    pub const HEADER: [&'static str; 3] = ["through", "last rate", "total"];

    /// Sums the flux over each side, in one pass over the elements.
    ///
    /// # Errors
    ///
    /// [`Error::Temperature`] if the solution is not of the direct method, which alone gives the flux.
    pub fn new<D: Domain>(solution: &Solution<D>) -> Result<Self, Error> {
        let problem = solution.problem();
        if problem.formulation() != Method::Direct {
            return Err(NeedsDirectMethod.into());
        }
        Ok(HeatTable {
            values: solution.flows(Unit::Power).iter().map(|flow| [flow.last_rate(), flow.total()]).collect(),
            errors: None,
            is_power: problem.has_conductivity(),
            is_per_depth: D::AXES.len() == 2,
            is_steady: problem.is_steady(),
        })
    }

    pub(crate) fn is_per_depth(&self) -> bool {
        self.is_per_depth
    }

    /// What the table is about.
    pub fn title(&self) -> &'static str {
        match (self.is_power, self.is_per_depth) {
            (true, true) => "Heat flow into the domain, per unit of depth",
            (true, false) => "Heat flow into the domain",
            (false, _) => Self::TITLE,
        }
    }

    /// The names of the cells of a [`row`](Self::row).
    pub fn header(&self) -> [&'static str; 3] {
        match (self.is_power, self.is_steady) {
            (true, true) => ["through", "power", "energy"],
            (true, false) => ["through", "last power", "energy"],
            (false, true) => ["through", "rate", "total"],
            (false, false) => Self::HEADER,
        }
    }

    /// How many of those cells have a meaning: a steady state has no total.
    pub fn columns(&self) -> usize {
        if self.is_steady { 2 } else { 3 }
    }

    /// Gives each side an estimate of the error of its last rate and of its total. A row has the sum of those of
    /// its sides, and shows only the digits that the sum supports. The estimates are those of
    /// [`Errors::powers`](heatbem::Errors::powers) if the problem has a conductivity, and else those of
    /// [`Errors::heat_flows`](heatbem::Errors::heat_flows).
    ///
    /// # Errors
    ///
    /// [`Error::EstimateCount`] unless both lists have one estimate for each side.
    pub fn errors(self, last_rates: &[f64], totals: &[f64]) -> Result<Self, Error> {
        for estimates in [last_rates, totals] {
            Error::check_estimates(estimates.len(), self.values.len(), "sides")?;
        }
        let errors = last_rates.iter().zip(totals).map(|(rate, total)| [rate.abs(), total.abs()]).collect();
        Ok(Self { errors: Some(errors), ..self })
    }

    /// The name, the last rate and the total of a set of sides. Without estimates the figures have seven digits.
    ///
    /// # Errors
    ///
    /// [`Error::Side`] if the boundary has no such side.
    pub fn row(&self, name: &str, sides: &[usize]) -> Result<[String; 3], Error> {
        let count = self.values.len();
        if let Some(&side) = sides.iter().find(|&&side| side >= count) {
            return Err(Error::Side { side, count });
        }
        let cell = |column: usize| {
            let sum = |figures: &[[f64; 2]]| sides.iter().map(|&side| figures[side][column]).sum::<f64>();
            match &self.errors {
                // An error that is exactly zero, or unknown, stays so.
                Some(errors) if sum(errors) == 0.0 || sum(errors).is_nan() => {
                    format_estimate(sum(&self.values), sum(errors))
                }
                Some(errors) => {
                    format_estimate(sum(&self.values), sum(errors).max(FINEST * sum(&self.values).abs()))
                }
                None => exact(rounded(sum(&self.values), 7) + 0.0),
            }
        };
        Ok([name.to_owned(), cell(0), cell(1)])
    }
}

#[cfg(test)]
mod tests {
    use heatbem::assembly::Equation;
    use heatbem::{Boundary, Degree, Mesh, Problem, Solver};

    use super::*;

    #[test]
    fn the_last_rate_of_a_polynomial_is_that_at_the_end_time() {
        // u = x³ + 6xt has the flux 3 + 6t through the side x = 1 of the unit square, and none through y = 0.
        let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap();
        let u = |t: f64, [x, _]: [f64; 2]| x.powi(3) + 6.0 * x * t;
        let problem = Problem::new(square.clone(), 2.0).unwrap().initial(move |x| u(0.0, x)).dirichlet(u);
        let mesh = Mesh::new(&square, 2.0).unwrap();
        let solver = Solver::new().degree(Degree::new(0, 1).unwrap());
        let solution = Equation::new(&problem, mesh.frame()).unwrap().solve(&mesh, &solver).unwrap();
        let table = HeatTable::new(&solution).unwrap();
        assert!(matches!(table.row("", &[4]), Err(Error::Side { side: 4, count: 4 })));
        assert!(matches!(table.clone().errors(&[0.0; 4], &[0.0; 2]), Err(Error::EstimateCount { .. })));

        let table = table.errors(&[0.00025, -0.00025, 9.0, 9.0], &[0.0001, 0.0002, 9.0, 9.0]).unwrap();
        assert_eq!(table.row("two", &[0, 1]).unwrap(), ["two", "15.0000 ± 0.0005", "18.0000 ± 0.0003"]);
    }
}
