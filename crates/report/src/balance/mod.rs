//! The heat balance: what enters through the sides and from sources, against what is stored.

mod cell;
mod cubature;
mod trapezoids;

use heatbem::assembly::Error::NeedsDirectMethod;
use heatbem::{Errors, Method, Point, Solution};

use crate::error::Error;
use crate::estimate::format_estimate;
use crate::text::{exact, rounded};
use cubature::{Domain, Integral, integrate};

/// The quadrature's share of ∫ ρc |u(T) − u₀|: a tenth of the 1% to which a run promises its energies.
const TOLERANCE: f64 = 1e-3;
/// Below this share of the span, changes of the temperature are the noise of the tabulated data.
const NOISE: f64 = 1e-7;
/// The error of the temperature is estimated at so many points at most, each of which costs as much as a probe.
const ERROR_SAMPLES: usize = 16;

/// The energy that has entered through the sides and from the sources until the end time, against the stored heat
/// ∫ ρc (u(T) − u₀). All are for unit depth, and each comes as `[value, error]`.
///
/// The stored heat is a quadrature of the temperature over each subdomain, so the [imbalance](Self::imbalance) is a
/// check of the solution. It takes some hundred temperatures for each subdomain, and may miss a spot of u₀ that is
/// narrower than a tenth of it. On an exterior domain the stored heat is what the balance leaves.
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
}

impl HeatBalance {
    /// What the [`rows`](Self::rows) are about.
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
    pub fn new(solution: &Solution, errors: Option<&Errors>) -> Result<Self, Error> {
        let problem = solution.equation().problem();
        if problem.formulation() != Method::Direct {
            return Err(NeedsDirectMethod.into());
        }
        let mut sides = 0.0;
        for side in 0..problem.boundary().side_count() {
            sides += solution.power(side)?.total();
        }
        let powers = errors.map(Errors::powers).transpose()?;
        let stored = (!problem.boundary().is_exterior() && !problem.is_steady()).then(|| {
            let Integral { value, error, middles } = stored_heat(solution)?;
            let of_temperature = errors.map(|errors| heat_error(errors, problem.end_time(), &middles));
            Ok::<_, Error>([value, error + of_temperature.transpose()?.unwrap_or(0.0)])
        });
        Ok(Self {
            sides,
            sides_error: powers.map(|all| all.iter().map(|side| side.total).sum()),
            sources: solution.equation().source_heat(problem.end_time())?[1],
            stored: if problem.is_steady() { Some([0.0; 2]) } else { stored.transpose()? },
            is_steady: problem.is_steady(),
        })
    }

    /// What the [`rows`](Self::rows) are about: the [`TITLE`](Self::TITLE), or the like for a steady state.
    pub fn title(&self) -> &'static str {
        if self.is_steady { "Heat balance, per unit of depth" } else { Self::TITLE }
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

    /// The stored heat.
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
            None => rows.push(("stored, as what the balance leaves", with_sides(self.stored()[0]))),
        }
        rows.into_iter().map(|(name, energy)| [name.to_owned(), energy]).collect()
    }
}

fn stored_heat(solution: &Solution) -> Result<Integral, Error> {
    let (problem, mesh) = (solution.equation().problem(), solution.mesh());
    let (partition, end_time) = (problem.partition(), problem.end_time());
    // What the data did last has entered no less deep than heat does within the shortest of the last elements.
    let mut latest = vec![end_time; partition.subdomains().len()];
    for prism in (0..mesh.len()).map(|element| mesh.prism(element)).filter(|prism| prism.t1 == end_time) {
        let own = &mut latest[partition.subdomain_of(prism.side)];
        *own = own.min((prism.t1 - prism.t0).max(f64::EPSILON * end_time));
    }
    let domains = partition.subdomains().iter().zip(latest).filter_map(|(subdomain, duration)| {
        let material = problem.material_of(subdomain.region())?;
        let layer = (material.diffusivity() * duration).sqrt();
        Some(Domain { boundary: subdomain.boundary(), weight: material.heat_capacity(), layer })
    });
    integrate(&domains.collect::<Vec<_>>(), TOLERANCE, NOISE * solution.span(), |points| {
        let both = solution.temperatures(&[0.0, end_time], points)?;
        let (first, last) = both.split_at(points.len());
        Ok(last.iter().zip(first).map(|(last, first)| last - first).collect())
    })
}

/// ∫ ρc times the error of u(T), by some of the `middles` of cells: the heaviest of each run stands for all of it.
fn heat_error(errors: &Errors, end_time: f64, middles: &[(Point, f64)]) -> Result<f64, Error> {
    let runs = || middles.chunks(middles.len().div_ceil(ERROR_SAMPLES).max(1));
    let heaviest = runs().filter_map(|run| run.iter().max_by(|a, b| a.1.total_cmp(&b.1)));
    let probes: Vec<_> = heaviest.map(|&([x, y], _)| [end_time, x, y]).collect();
    let capacities = runs().map(|run| run.iter().map(|(_, capacity)| capacity).sum::<f64>());
    Ok(errors
        .temperatures_at(&probes)?
        .iter()
        .zip(capacities)
        .map(|(error, capacity)| error * capacity)
        .sum())
}
