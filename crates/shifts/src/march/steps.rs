//! The march from element to element, each as long as its error allows.

use heatbem_assembly::Error;
use heatbem_kernels::small_matrix::dot;

use super::element::{Element, LAST, NODES, Past, RADAU, Step, Volterra, piece};
use super::walls::{Walls, conductance};
use super::watch::{Spot, extremes};

/// The defect of a parabola is largest at the start of its element, and changes its sign at each node. So it causes no more than
/// this share of the temperature that it would if it stayed.
const FELT: f64 = 0.2;
/// The error goes like the length to the power 3½ on a half space. The next element is within these factors of the last.
const ORDER: f64 = 3.5;
const SAFETY: f64 = 0.8;
const FACTORS: [f64; 2] = [0.2, 3.0];
/// The first element, over the end time.
const FIRST: f64 = 1e-4;
/// An element that is this much shorter than the time so far, or than the end time, has met a runaway; and so has a temperature of
/// so many spans.
const SHORTEST: [f64; 2] = [1e-11, 1e-20];
const RUNAWAY: f64 = 1e9;
/// The attempts of a march: in all, and for each break of the data.
const MOST_ATTEMPTS: usize = 20_000;
const ATTEMPTS_EACH: usize = 100;
/// A disturbance that grows like exp(z t/Δ) is this many times as large at the last node as at the one before if z is 1.6. Beyond
/// z = 3.6 collocation would damp it instead, and show no error.
const MOST_GROWTH: f64 = 2.2;
/// Between the nodes a law is looked at in steps of so many tolerances, but at no fewer and no more points than these.
const SCAN_STEP: f64 = 10.0;
const SCANNED: [f64; 2] = [16.0, 128.0];

/// What each element may miss.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub kelvin: f64,
    /// It grows with temperatures that go beyond this span.
    pub span: f64,
}

/// Marches to the end time, and lets `observe` see each step with the past before it. Also gives the largest tolerance that it took.
pub(super) fn march(
    volterra: Volterra,
    tolerance: Tolerance,
    mut observe: impl FnMut(&Step, &Past) -> Result<(), Error>,
) -> Result<(Past, f64), Error> {
    let walls = volterra.walls;
    let loads = &walls.model.loads;
    let mut attempts = MOST_ATTEMPTS + ATTEMPTS_EACH * loads.marched.breaks.len();
    let mut past = Past::new(volterra);
    let mut temperature = walls.initial();
    let mut allowed = tolerance.kelvin;
    let mut t = 0.0;
    let mut length = FIRST * loads.end_time;
    for &stop in &loads.marched.breaks {
        while t < stop {
            let is_lost = length < (SHORTEST[0] * t).max(SHORTEST[1] * loads.end_time);
            if is_lost || attempts == 0 || allowed > RUNAWAY * tolerance.kelvin {
                return Err(Error::unresolved_law(wildest_side(walls, &temperature), t));
            }
            attempts -= 1;
            let elements = ((stop - t) / length).ceil();
            let end = if elements > 1.0 { t + (stop - t) / elements } else { stop };
            let step = Step::solve(volterra, Element::new(volterra, t, end), &past, allowed)?;
            let error = match &step {
                Some(step) if follows_growth(volterra, step) => error(volterra, step, &temperature, allowed)?,
                _ => f64::INFINITY,
            };
            let factor = (SAFETY * (allowed / error).powf(ORDER.recip())).clamp(FACTORS[0], FACTORS[1]);
            // An element that a break has cut short says nothing against the next.
            length = if factor > 1.0 { length.max(factor * (end - t)) } else { factor * (end - t) };
            let Some(step) = step.filter(|_| error <= allowed) else { continue };
            observe(&step, &past)?;
            temperature.clone_from(&step.temperatures[LAST]);
            allowed = allowed.max(tolerance.kelvin * walls.largest(&temperature) / tolerance.span);
            past.push(&step.element, step.values);
            t = end;
        }
    }
    Ok((past, allowed))
}

/// The side on which a `temperature` is farthest from the baseline.
fn wildest_side(walls: &Walls, temperature: &[f64]) -> usize {
    let wildest =
        walls.all.iter().max_by(|a, b| a.mean(temperature).abs().total_cmp(&b.mean(temperature).abs()));
    wildest.map_or(0, |wall| wall.side)
}

/// Whether the element is short enough for a uniform disturbance to grow as it should.
fn follows_growth(volterra: Volterra, step: &Step) -> bool {
    if !step.feeds_back {
        return true;
    }
    let mut uniform = vec![0.0; volterra.basis.count()];
    uniform[0] = 1.0;
    let heat = |temperature: Vec<f64>| {
        volterra.walls.all.iter().map(|wall| wall.area * wall.mean(&temperature)).sum()
    };
    let [.., before, last]: [f64; NODES] = step.answer(&uniform).map(heat);
    0.0 < last && last < MOST_GROWTH * before
}

/// About the error of the temperature that a `step` adds, which has started from the temperature `before`.
fn error(volterra: Volterra, step: &Step, before: &[f64], allowed: f64) -> Result<f64, Error> {
    let Volterra { walls, basis, .. } = volterra;
    let (mut defect, _) = basis.analyse(&walls.gain(step.element.time(0.0), before)?);
    for (defect, values) in defect.iter_mut().zip(step.values.chunks(NODES)) {
        *defect -= piece(values, step.element.duration()).at(1.0);
    }
    let mut error = FELT * walls.largest(&step.answer(&defect)[LAST]);
    for spot in extremes(walls, &step.temperatures[LAST]).into_iter().flatten() {
        error = error.max(hidden(walls, step, before, spot, allowed)?);
    }
    Ok(error)
}

/// The temperature that a `spot` would get from what its law does between the nodes, such as a narrow peak in u.
fn hidden(walls: &Walls, step: &Step, before: &[f64], spot: Spot, allowed: f64) -> Result<f64, Error> {
    let Spot { wall, point } = spot;
    let (law, place) = (walls.law(wall), wall.places[point]);
    let shares = [0.0, RADAU[0], RADAU[1], RADAU[2]];
    let [first, second, last] = &step.temperatures;
    let temperatures = [before, first, second, last].map(|temperature| wall.at(point, temperature));
    let mut fluxes = [0.0; NODES + 1];
    for k in 0..=NODES {
        fluxes[k] = law.influx(step.element.time(shares[k]), place, temperatures[k])?;
    }
    let count = ((temperatures[NODES] - temperatures[0]).abs() / (SCAN_STEP * allowed))
        .clamp(SCANNED[0], SCANNED[1])
        .ceil();
    let mut missed = 0.0;
    for share in (0..count as usize).map(|k| (k as f64 + 0.5) / count) {
        let cubic = |k: usize| {
            (0..=NODES).filter(|&j| j != k).map(|j| (share - shares[j]) / (shares[k] - shares[j])).product()
        };
        let weights: [f64; NODES + 1] = std::array::from_fn(cubic);
        missed += law.influx(step.element.time(share), place, dot(&weights, &temperatures))?
            - dot(&weights, &fluxes);
    }
    let transfer = law.linearized(step.element.time(1.0), place, temperatures[NODES], 0.0)?.transfer;
    let held = conductance(&walls.model.bodies[wall.body], step.element.duration()) + transfer.max(0.0);
    Ok((missed / count).abs() / held)
}
