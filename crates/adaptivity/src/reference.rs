//! A better solution, to judge one that has no estimate of its own.

use heatbem_assembly::{Degree, Solution, Solver};
use heatbem_shifts::Shifts;

use crate::accuracy::elements::Elements;
use crate::accuracy::pursuit::{Pursuit, Round, Wish};
use crate::accuracy::request::Request;
use crate::stop::Stop;
use crate::{Domain, Error, Extreme, Peak};

/// A reference is sharp once its own error is below the first of these multiples of its distance from the solution.
/// Below the second it is good enough, and is improved only while that costs little against the solution itself.
const SHARP: f64 = 0.5;
const ENOUGH: f64 = 4.0;
/// A reference within this share of the span is good enough too. A solution that happens to be exact would else ask for
/// ten digits, which on a hundred sides take ten times as long as the run.
const SMALL: f64 = 1e-6;
/// Costing little is to have at most this share of the solution's unknowns, within a range: from so many as take a few
/// milliseconds, to where the reference's dense matrix would outweigh the fast operator of the solution.
const CHEAP_SHARE: f64 = 0.2;
const CHEAP_UNKNOWNS: [usize; 2] = [500, 4000];
/// It never has more unknowns than the solution, or than take a few seconds.
const MOST_UNKNOWNS: usize = 15_000;
/// So many unknowns keep the dense systems of shifts to some tens of megabytes, which is about what elements would take.
const MOST_OF_SHIFTS: usize = 1000;

/// Solves the problem of `solution` to higher and higher accuracies at the `probes` and the `extremes`, until that tells its
/// error. It has these `peaks` itself.
pub(crate) fn solve<D: Domain>(
    solution: &Solution<D>,
    probes: &[D::Probe],
    extremes: &[Extreme],
    peaks: &[Peak<D::Probe>],
    solver: &Solver,
) -> Result<Round<D>, Error> {
    let temperatures = solution.temperatures_at(probes)?;
    let span = solution.span();
    let unknowns = solution.size().unknowns;
    let cheap = ((CHEAP_SHARE * unknowns as f64) as usize).clamp(CHEAP_UNKNOWNS[0], CHEAP_UNKNOWNS[1]);

    let accuracy = (D::TUNING.reference_accuracy * span).max(f64::MIN_POSITIVE);
    let wish = Wish {
        probes: probes.to_vec(),
        extremes: extremes.to_vec(),
        accuracy: Request::Kelvin(accuracy),
        field: false,
        until: None,
    };
    let solver = solver.for_reference();
    let (mut pursuit, mut round) =
        by_shifts(solution, &wish, accuracy, &solver).or_else(|_| by_elements(solution, &wish, &solver))?;
    while round.stop.is_none_or(Stop::is_success) {
        let better = round.estimate.better_temperatures(probes)?;
        let at_peaks = peaks.iter().zip(&round.peaks).map(|(a, b)| (a.temperature - b.temperature).abs());
        let distance =
            temperatures.iter().zip(better).map(|(a, b)| (a - b).abs()).chain(at_peaks).fold(0.0, f64::max);
        let error = round.error.unwrap_or(f64::INFINITY);
        if round.stop.is_some() {
            if error <= SHARP * distance {
                break;
            }
            // While the reference's own error hides the distance, that may be far smaller.
            pursuit.tighten(distance.clamp(1e-2 * error, 0.3 * error));
        }
        let is_enough = error <= (ENOUGH * distance).max(SMALL * span);
        let most = if is_enough { cheap } else { MOST_UNKNOWNS.max(unknowns) };
        // A step at least doubles the unknowns. A reference that cannot be improved still gives a safe estimate.
        if is_enough && 2 * pursuit.unknowns()? > most
            || pursuit.refine().is_err()
            || pursuit.unknowns()? > most
        {
            break;
        }
        let Ok(next) = pursuit.solve() else { break };
        round = next;
    }
    Ok(round)
}

/// The pursuit of a `wish` by shifts, with its first round. Where they apply, they are far cheaper than elements.
fn by_shifts<D: Domain>(
    solution: &Solution<D>,
    wish: &Wish<D::Probe>,
    accuracy: f64,
    solver: &Solver,
) -> Result<(Pursuit<D>, Round<D>), Error> {
    let shifts = Shifts::new(solution.equation(), accuracy, solver)?;
    let shifts = shifts.for_pictures(D::TUNING.reference_has_pictures).most_unknowns(MOST_OF_SHIFTS);
    start(Pursuit::new(solution.problem(), Box::new(shifts), wish.clone()))
}

fn by_elements<D: Domain>(
    solution: &Solution<D>,
    wish: &Wish<D::Probe>,
    solver: &Solver,
) -> Result<(Pursuit<D>, Round<D>), Error> {
    let degree = D::TUNING.reference_degree.filter(|_| solution.degree() == Degree::CONSTANT);
    let degree = degree
        .map(|[space, time]| Degree::new(space, time))
        .transpose()
        .map_err(heatbem_assembly::Error::from)?;
    let elements = Elements::new(solution.equation(), None, &wish.probes, solver, degree)?;
    start(Pursuit::new(solution.problem(), Box::new(elements), wish.clone()))
}

fn start<D: Domain>(mut pursuit: Pursuit<D>) -> Result<(Pursuit<D>, Round<D>), Error> {
    let round = pursuit.solve()?;
    Ok((pursuit, round))
}
