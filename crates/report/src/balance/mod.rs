//! The heat balance: what enters through the sides and from sources, against what is stored.

mod cell;
mod cubature;
mod lattice;
mod shafts;
mod stored;
mod trapezoids;

use heatbem::assembly::Error::NeedsDirectMethod;
use heatbem::{Errors, Method, Solution};

use crate::error::Error;
use crate::estimate::format_estimate;
use crate::text::{exact, rounded};
use cubature::Integral;
pub use stored::Storing;

/// The error of the temperature is estimated at so many points at most, each of which costs as much as a probe.
const ERROR_SAMPLES: usize = 16;

/// The energy that has entered through the sides and from the sources until the end time, against the stored heat
/// ∫ ρc (u(T) − u₀). In the plane all are for unit depth. Each comes as `[value, error]`.
///
/// The stored heat is a quadrature of the temperature over each subdomain, so the [imbalance](Self::imbalance) is a
/// check of the solution. In the plane it takes some hundred temperatures for each subdomain, and may miss a spot of u₀ that
/// is narrower than a tenth of it. In space it takes about a thousand in all, and its error is a statistical estimate.
/// On an exterior domain the stored heat is what the balance leaves.
///
/// ```
/// use heatbem::{Adaptive, Boundary, Condition, Material, Problem};
/// use heatbem_report::HeatBalance;
///
/// // 5 W/m² enter a rod of radius 1 m for 2 s.
/// let rod = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 2.0)?.material(Material::new(1.0, 3.0)?);
/// let last = Adaptive::new(&rod.default_condition(Condition::flux(5.0))).accuracy(1e-3).last().unwrap()?;
/// let balance = HeatBalance::new(last.solution(), Some(&last.errors()?))?;
/// let [stored, error] = balance.stored();
/// assert!((stored - 20.0 * std::f64::consts::PI).abs() <= error && error < 0.2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct HeatBalance {
    sides: f64,
    /// Unless it is not known.
    sides_error: Option<f64>,
    sources: f64,
    /// None on an exterior domain.
    stored: Option<[f64; 2]>,
    /// The end time is then 1, so that the energies are the powers.
    is_steady: bool,
    is_per_depth: bool,
}

impl HeatBalance {
    /// What the [`rows`](Self::rows) are about, in the plane.
    pub const TITLE: &'static str = "Heat balance from the start to the end time, per unit of depth";

    /// The names of the cells of the [`rows`](Self::rows).
    pub const HEADER: [&'static str; 2] = ["heat", "energy"];

    /// Draws up the balance. With the `errors` of the solution, those of the sides and of the temperature are in the
    /// estimates; without them, only that of the quadrature is.
    ///
    /// # Errors
    ///
    /// [`Error::Temperature`] unless the problem has a conductivity and the direct method, or if the solution cannot
    /// be evaluated; [`Error::Estimate`] if its errors cannot.
    pub fn new<D: Storing>(solution: &Solution<D>, errors: Option<&Errors<D>>) -> Result<Self, Error> {
        let problem = solution.equation().problem();
        if problem.formulation() != Method::Direct {
            return Err(NeedsDirectMethod.into());
        }
        let mut sides = 0.0;
        for side in 0..problem.geometry().side_count() {
            sides += solution.power(side)?.total();
        }
        let powers = errors.map(Errors::powers).transpose()?;
        let is_per_depth = D::AXES.len() == 2;
        let is_exterior = problem.geometry().is_exterior();
        // Outside a body in space, the heat of a steady state goes far away. In the plane none does.
        let is_closed_and_steady = problem.is_steady() && (is_per_depth || !is_exterior);
        let stored = (!is_exterior && !problem.is_steady()).then(|| {
            let Integral { value, error, middles } = D::stored_heat(solution)?;
            let of_temperature = errors.map(|errors| heat_error(errors, problem.end_time(), &middles));
            Ok::<_, Error>([value, error + of_temperature.transpose()?.unwrap_or(0.0)])
        });
        Ok(Self {
            sides,
            sides_error: powers.map(|all| all.iter().map(|side| side.total).sum()),
            sources: solution.equation().source_heat(problem.end_time())?[1],
            stored: if is_closed_and_steady { Some([0.0; 2]) } else { stored.transpose()? },
            is_steady: problem.is_steady(),
            is_per_depth,
        })
    }

    /// What the [`rows`](Self::rows) are about: the [`TITLE`](Self::TITLE), or the like for a steady state or a solid.
    pub fn title(&self) -> &'static str {
        match (self.is_steady, self.is_per_depth) {
            (false, true) => Self::TITLE,
            (true, true) => "Heat balance, per unit of depth",
            (false, false) => "Heat balance from the start to the end time",
            (true, false) => "Heat balance",
        }
    }

    /// The names of their cells.
    pub fn header(&self) -> [&'static str; 2] {
        if self.is_steady { ["heat", "power"] } else { Self::HEADER }
    }

    /// The energy that has entered through all sides.
    pub fn sides(&self) -> [f64; 2] {
        [self.sides, self.sides_error.unwrap_or(0.0)]
    }

    /// The energy of the sources, which is given and has no error.
    pub fn sources(&self) -> [f64; 2] {
        [self.sources, 0.0]
    }

    /// The stored heat. For a steady state outside a body in space it is the power that goes far away.
    pub fn stored(&self) -> [f64; 2] {
        self.stored.unwrap_or([self.sides + self.sources, self.sides()[1]])
    }

    /// Sides plus sources less the stored heat, which is zero within its error if all is well. An exterior domain
    /// has none.
    pub fn imbalance(&self) -> Option<[f64; 2]> {
        self.stored.map(|[stored, error]| [self.sides + self.sources - stored, self.sides()[1] + error])
    }

    /// The name and the energy of each term, with the digits that its error supports, as the
    /// [`Report`](crate::Report) shows them. Sources have a row if they have given any heat.
    pub fn rows(&self) -> Vec<[String; 2]> {
        let plain = |value: f64| exact(rounded(value, 7) + 0.0);
        let estimate = |[value, error]: [f64; 2]| format_estimate(value, error);
        let with_sides =
            |value| self.sides_error.map_or_else(|| plain(value), |error| estimate([value, error]));
        let mut rows = vec![("in through the sides", with_sides(self.sides))];
        rows.extend((self.sources != 0.0).then(|| ("from the sources", plain(self.sources))));
        match self.imbalance() {
            Some(rest) if self.is_steady => rows.push(("imbalance", estimate(rest))),
            Some(rest) => rows.extend([("stored", estimate(self.stored())), ("imbalance", estimate(rest))]),
            None if self.is_steady => {
                rows.push(("going far away, as what the balance leaves", with_sides(self.stored()[0])))
            }
            None => rows.push(("stored, as what the balance leaves", with_sides(self.stored()[0]))),
        }
        rows.into_iter().map(|(name, energy)| [name.to_owned(), energy]).collect()
    }
}

/// ∫ ρc times the error of u(T), by some of the `middles` of cells: the heaviest of each run stands for all of it.
fn heat_error<D: Storing>(
    errors: &Errors<D>,
    end_time: f64,
    middles: &[(D::Point, f64)],
) -> Result<f64, Error> {
    let runs = || middles.chunks(middles.len().div_ceil(ERROR_SAMPLES).max(1));
    let heaviest = runs().filter_map(|run| run.iter().max_by(|a, b| a.1.total_cmp(&b.1)));
    let probes: Vec<_> = heaviest.map(|&(point, _)| D::probe(end_time, point)).collect();
    let capacities = runs().map(|run| run.iter().map(|(_, capacity)| capacity).sum::<f64>());
    Ok(errors
        .temperatures_at(&probes)?
        .iter()
        .zip(capacities)
        .map(|(error, capacity)| error * capacity)
        .sum())
}
