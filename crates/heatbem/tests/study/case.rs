//! A run on a problem with a known solution, and how its results stand against their estimates.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use heatbem::adaptivity::Error;
use heatbem::shifts;
use heatbem::{Adaptive, Domain, Errors, Method, Stop, Time};

/// The true temperature.
pub type Exact<Point> = Arc<dyn Fn(f64, Point) -> f64 + Send + Sync>;
/// The true power through a side at a time, if it is known and finite.
pub type Power = Arc<dyn Fn(usize, f64) -> Option<Known> + Send + Sync>;

/// A true value, as far as it has been computed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Known {
    pub value: f64,
    pub doubt: f64,
}

impl Known {
    pub fn exactly(value: f64) -> Self {
        Self { value, doubt: 0.0 }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { value: factor * self.value, doubt: factor.abs() * self.doubt }
    }
}

/// The integral of a function that may be singular at both ends, by the tanh-sinh rule with so many nodes each way. Its
/// doubt is the change from half the nodes, and what a singularity like 1/√x holds within a rounding of an end.
pub fn integral(
    [start, end]: [f64; 2],
    nodes: i32,
    function: impl Fn(f64) -> Option<Known>,
) -> Option<Known> {
    let step = 3.0 / f64::from(nodes);
    let mut fine = Known::default();
    let mut coarse = 0.0;
    for k in -nodes..=nodes {
        let stretched = FRAC_PI_2 * (f64::from(k) * step).sinh();
        let x = start + (end - start) / (1.0 + (-2.0 * stretched).exp());
        if start < x && x < end {
            let weight = 0.5 * (end - start) * step * FRAC_PI_2 * (f64::from(k) * step).cosh()
                / stretched.cosh().powi(2);
            let term = function(x)?.times(weight);
            fine.value += term.value;
            fine.doubt += term.doubt + 3e-7 * term.value.abs();
            coarse += if k % 2 == 0 { 2.0 * term.value } else { 0.0 };
        }
    }
    Some(Known { doubt: fine.doubt + (fine.value - coarse).abs(), ..fine })
}

/// One problem with its probes and its solution, and how it is to be solved.
pub struct Case<D: Domain> {
    pub kind: &'static str,
    pub adaptive: Adaptive<D>,
    /// The accuracy that is asked for, unless the run stops at a size.
    pub accuracy: Option<f64>,
    /// Each with the step of a difference quotient that gives its gradient; zero if none does.
    pub probes: Vec<(D::Probe, f64)>,
    pub exact: Exact<D::Point>,
    /// The error of that.
    pub doubt: f64,
    pub power: Power,
    /// The times after 0 at which the power is not smooth, ascending.
    pub breaks: Vec<f64>,
}

/// What came of a number.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    /// As far as it exceeds the doubt in the true value.
    pub error: f64,
    pub estimate: f64,
}

impl Outcome {
    pub fn new(found: f64, estimate: f64, known: Known) -> Self {
        Self { error: ((found - known.value).abs() - known.doubt).max(0.0), estimate }
    }

    /// The error over its estimate.
    pub fn ratio(self) -> f64 {
        if self.error > 0.0 { self.error / self.estimate } else { 0.0 }
    }
}

/// What came of a run. Numbers that are given, and so have neither an error nor an estimate, are left out.
#[derive(Debug, Default)]
pub struct Judged {
    /// Whether it has done what it was asked.
    pub is_success: bool,
    pub unknowns: usize,
    pub temperatures: Vec<Outcome>,
    /// Each component.
    pub gradients: Vec<Outcome>,
    /// Of each side over all time, and of some rows of its curve.
    pub energies: Vec<Outcome>,
    /// Of each side at the end time, and of those rows.
    pub powers: Vec<Outcome>,
}

impl<D: Domain> Case<D> {
    /// None if it cannot treat `time` in that way, or is no problem that can be posed.
    pub fn run(mut self, time: Time) -> Option<Judged> {
        self.adaptive = self.adaptive.time(time);
        let step = match self.adaptive.by_ref().last().unwrap() {
            Err(Error::NeedsElements(_) | Error::Shifts(shifts::Error::DoNotApply(_))) => return None,
            // A few of the known solutions fall so low where a side radiates.
            Err(Error::Assembly(heatbem::assembly::Error::BelowAbsoluteZero { .. })) => return None,
            step => step.unwrap(),
        };
        let errors = step.errors().unwrap();
        let mut judged = Judged {
            is_success: step.stop().is_some_and(Stop::is_success),
            unknowns: step.solution().size().unknowns,
            temperatures: self.temperatures(&errors),
            gradients: self.gradients(&errors),
            ..Judged::default()
        };
        if step.solution().problem().formulation() == Method::Direct {
            self.add_heat(&errors, &mut judged);
        }
        for outcomes in
            [&mut judged.temperatures, &mut judged.gradients, &mut judged.energies, &mut judged.powers]
        {
            outcomes.retain(|outcome| outcome.error > 0.0 || outcome.estimate > 0.0);
        }
        Some(judged)
    }

    fn true_temperature(&self, probe: D::Probe) -> f64 {
        (self.exact)(D::time_of(probe), D::point_of(probe))
    }

    fn temperatures(&self, errors: &Errors<D>) -> Vec<Outcome> {
        let probes: Vec<D::Probe> = self.probes.iter().map(|&(probe, _)| probe).collect();
        let found = errors.solution().temperatures_at(&probes).unwrap();
        let estimates = errors.temperatures_at(&probes).unwrap();
        let known = |probe| Known { value: self.true_temperature(probe), doubt: self.doubt };
        (0..probes.len()).map(|k| Outcome::new(found[k], estimates[k], known(probes[k]))).collect()
    }

    fn gradients(&self, errors: &Errors<D>) -> Vec<Outcome> {
        let (probes, steps): (Vec<D::Probe>, Vec<f64>) =
            self.probes.iter().copied().filter(|&(_, step)| step > 0.0).unzip();
        let found = errors.solution().gradients_at(&probes).unwrap();
        let estimates = errors.gradients_at(&probes).unwrap();
        let outcome = |k: usize, axis: usize| {
            Outcome::new(
                found[k].as_ref()[axis],
                estimates[k].as_ref()[axis],
                self.true_slope(probes[k], axis, steps[k]),
            )
        };
        (0..probes.len()).flat_map(|k| (0..D::AXES.len()).map(move |axis| outcome(k, axis))).collect()
    }

    /// By Richardson's extrapolation of central differences.
    fn true_slope(&self, probe: D::Probe, axis: usize, step: f64) -> Known {
        let at = |shift: f64| {
            let mut moved = probe;
            moved.as_mut()[1 + axis] += shift;
            self.true_temperature(moved)
        };
        let [fine, middle, coarse] =
            [1.0, 2.0, 4.0].map(|k| (at(k * step) - at(-k * step)) / (2.0 * k * step));
        let [better, worse] = [(4.0 * fine - middle) / 3.0, (4.0 * middle - coarse) / 3.0];
        Known { value: better, doubt: (better - worse).abs() + 8.0 * f64::EPSILON * at(0.0).abs() / step }
    }

    fn true_energy(&self, side: usize, [start, end]: [f64; 2]) -> Option<Known> {
        let inner = self.breaks.iter().copied().filter(|&time| start < time && time < end);
        let times: Vec<f64> = [start].into_iter().chain(inner).chain([end]).collect();
        times.windows(2).try_fold(Known::default(), |sum, ends| {
            let part = integral([ends[0], ends[1]], 48, |t| (self.power)(side, t))?;
            Some(Known { value: sum.value + part.value, doubt: sum.doubt + part.doubt })
        })
    }

    fn add_heat(&self, errors: &Errors<D>, judged: &mut Judged) {
        let solution = errors.solution();
        let end_time = solution.problem().end_time();
        let has_conductivity = solution.problem().has_conductivity();
        let estimates = if has_conductivity { errors.powers() } else { errors.heat_flows() }.unwrap();
        for (side, rows) in errors.heat_rows().unwrap().iter().enumerate() {
            let Some(last) = (self.power)(side, end_time) else { continue };
            let flow =
                if has_conductivity { solution.power(side) } else { solution.heat_flow(side) }.unwrap();
            judged.powers.push(Outcome::new(flow.last_rate(), estimates[side].last_rate, last));
            let total = self.true_energy(side, [0.0, end_time]).unwrap();
            judged.energies.push(Outcome::new(flow.total(), estimates[side].total, total));

            // The first row on every other side, and else one that moves on from side to side.
            let row = rows[if side % 2 == 0 { 0 } else { rows.len() * (side % 7) / 7 }];
            let mean =
                self.true_energy(side, [row.start, row.end]).unwrap().times(1.0 / (row.end - row.start));
            judged.powers.push(Outcome::new(row.power, row.power_error, mean));
            judged.energies.push(Outcome::new(
                row.energy,
                row.energy_error,
                self.true_energy(side, [0.0, row.end]).unwrap(),
            ));
        }
    }
}
