//! The steady state with radiation or laws in u, by Newton's method on the laws of the sides.
//!
//! u⁴ is convex, so after the first step the temperatures fall towards the solution, and no damping is needed. A law in u
//! is damped by a [`Reach`].
//!
//! If no side gains more heat as it gets warmer, the comparison principle allows one steady state at most. Otherwise there
//! may be several, as nucleate and film boiling at one power. Steps within a reach do not jump over a solution, so the
//! iteration is started again from both ends of the ranges of temperature in which a gain rises, and has to end alike.

use heatbem_assembly::Place;
use heatbem_assembly::internal::{Reach, SideLaw, State, check_kelvin};
use heatbem_kernels::small_matrix::dot;

use crate::error::Error;
use crate::kinks;
use crate::model::Model;
use crate::panels::{Beyond, Panels};
use crate::piece::{Mark, Marks};
use crate::solved::Solved;
use crate::system::laws::Linearization;
use crate::time::fit::When;

/// From far above, each step takes off a quarter. So many come down from 1e12 times the solution.
const MOST_STEPS: usize = 100;
/// The first temperature, in kelvin, is at least this: at 0 K a side would not radiate, and nothing hold the body.
const LEAST_START: f64 = 300.0;
/// A change below this share of the temperature leaves an error below rounding.
const ROUNDING: f64 = 1e-8;
/// A coarse mesh may take a mean below 0 K by this share of the hottest. Any more, and more heat is drawn than can arrive.
const OVERSHOOT: f64 = 0.1;
/// A reach below this share of the temperatures gives way to tangents. Two solutions that are closer are one, and a law has
/// to hold only to within it.
const CLOSE: f64 = 1e-3;
/// A reach of so many times the temperatures of the data has run away.
const RUNAWAY: f64 = 1e9;
/// A law is scanned at distances that grow by this ratio, from 1/`SCAN_RANGE` to `SCAN_RANGE` times the temperatures; and,
/// if it depends on the place, on so many panels of a side.
const SCAN_RATIO: f64 = 1.01;
const SCAN_RANGE: f64 = 1e3;
const SCANNED_PANELS: usize = 16;
/// Of the ends of the ranges in which a gain rises, so many of the lowest and of the highest are further starts.
const STARTS_EACH_WAY: usize = 2;
/// A panel is halved for a kink if it has this share of the largest error. Each halving divides the error by 4, so these are
/// more than any accuracy needs.
const MARKED: f64 = 0.05;
const MOST_HALVINGS: usize = 30;
/// Two solves that differ by this share of the temperatures differ by rounding.
const FINEST_KINKS: f64 = 1e-11;

/// The coefficients of w on each panel; none where the law is linear.
type Temperatures = Vec<Vec<f64>>;

/// A solution of the linearized laws, with what else the solve keeps.
type Found<T> = (Solved, T);

pub(crate) enum Outcome<F> {
    Solved(F),
    /// These panels have to be halved first, since a law has a [kink](kinks) on them.
    TooCoarse(Vec<Marks>),
}

/// `solve` solves with the laws linearized, once if they are linear. The iteration and the quadrature of the laws err by no more
/// than sums of this `precision` do, for temperatures of this `span`. The panels have been through so many `halvings` for that.
pub(crate) fn iterate<T>(
    model: &Model,
    panels: &dyn Panels,
    precision: f64,
    span: f64,
    halvings: usize,
    solve: impl Fn(&Linearization) -> Result<Found<T>, Error>,
) -> Result<Outcome<Found<T>>, Error> {
    if !model.is_nonlinear() {
        return solve(&Linearization::default()).map(Outcome::Solved);
    }
    let iteration = Iteration { model, panels, tolerance: precision * span, solve: &solve };
    let steady = if model.laws.iter().any(SideLaw::has_law_in_u) {
        let steady = iteration.any_state()?;
        let allowed = precision * model.leakiness * span.max(iteration.scale(&steady.temperatures));
        match iteration.marks_for_kinks(&steady.temperatures, allowed)? {
            Some(marks) if halvings < MOST_HALVINGS => return Ok(Outcome::TooCoarse(marks)),
            Some(_) => return Err(Error::KinkNotResolved),
            None => iteration.check_unique(&steady.temperatures)?,
        }
        steady
    } else {
        iteration.fall()?
    };
    iteration.check_kelvin(&steady.temperatures)?;
    Ok(Outcome::Solved(steady.found))
}

struct Iteration<'a, T> {
    model: &'a Model,
    panels: &'a dyn Panels,
    tolerance: f64,
    solve: &'a dyn Fn(&Linearization) -> Result<Found<T>, Error>,
}

/// What a step has found, with its temperatures.
struct Steady<T> {
    found: Found<T>,
    temperatures: Temperatures,
}

impl<T> Iteration<'_, T> {
    /// The panels whose laws are not linear.
    fn nonlinear(&self) -> impl Iterator<Item = (usize, &SideLaw)> {
        self.panels.all().iter().enumerate().filter_map(|(index, panel)| match panel.beyond {
            Beyond::Side(side) if !self.model.laws[side].is_linear() => Some((index, &self.model.laws[side])),
            _ => None,
        })
    }

    fn uniform(&self, w: f64) -> Temperatures {
        let mut temperatures = vec![Vec::new(); self.panels.all().len()];
        for (panel, _) in self.nonlinear() {
            temperatures[panel] = vec![0.0; self.panels.all()[panel].functions];
            temperatures[panel][0] = w;
        }
        temperatures
    }

    /// What turns w into kelvin when it is added.
    fn to_kelvin(&self) -> f64 {
        self.model.baseline + self.model.laws[0].to_kelvin
    }

    /// The size of the temperatures of the data, which has to do where there is nothing but a flux.
    fn size_of_data(&self) -> f64 {
        let [least, most] = self.model.range;
        (most - least).max(self.model.baseline.abs()).max(1.0)
    }

    /// The size of the differences of temperature.
    fn scale(&self, temperatures: &Temperatures) -> f64 {
        let [least, most] = self.model.range;
        means(temperatures).map(f64::abs).fold((most - least).max(CLOSE * self.size_of_data()), f64::max)
    }

    fn step(&self, temperatures: &Temperatures, reach: f64, errors: &[f64]) -> Result<Steady<T>, Error> {
        let found = (self.solve)(&Linearization { temperatures, reach, errors })?;
        let solved = &found.0;
        let weights = solved.fit.weights(When::At(0.0));
        let of_panel = |(known, unknowns): (&Vec<f64>, &Vec<usize>)| {
            let value = |&unknown: &usize| solved.of_terms(&[(unknown, 1.0)], false).value(&weights);
            unknowns.iter().take(known.len()).map(value).collect()
        };
        let temperatures = temperatures.iter().zip(&solved.operator.layout.of_panels).map(of_panel).collect();
        Ok(Steady { found, temperatures })
    }

    /// Newton's method for radiation, from above.
    fn fall(&self) -> Result<Steady<T>, Error> {
        let start = (self.model.range[1] - self.model.baseline).max(LEAST_START - self.to_kelvin());
        let mut temperatures = self.uniform(start);
        let mut change = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let next = self.step(&temperatures, 0.0, &[])?;
            change = farthest(&temperatures, &next.temperatures).1;
            let hottest = means(&next.temperatures).map(|w| (self.to_kelvin() + w).abs()).fold(0.0, f64::max);
            // The error after a step is about 1.5 change² / u.
            if change * change <= self.tolerance * hottest || change <= ROUNDING * hottest {
                return Ok(next);
            }
            temperatures = next.temperatures;
        }
        Err(heatbem_assembly::Error::newton_failed(MOST_STEPS, change).into())
    }

    /// The steady state that damped steps lead to from the uniform temperature b + `start`.
    fn settle(&self, start: f64) -> Result<Steady<T>, Error> {
        let mut temperatures = self.uniform(start);
        let mut reach = Reach::new(self.size_of_data());
        for _ in 0..MOST_STEPS {
            let scale = self.scale(&temperatures);
            let is_close = reach.distance() <= CLOSE * scale;
            let next = match self.step(&temperatures, if is_close { 0.0 } else { reach.distance() }, &[]) {
                Err(Error::Singular) => None,
                next => Some(next?),
            };
            let change =
                next.as_ref().map_or(f64::INFINITY, |next| farthest(&temperatures, &next.temperatures).1);
            let is_admitted = reach.admits(change);
            match next {
                Some(next) if is_close && change <= self.tolerance.max(ROUNDING * scale) => {
                    self.check_state(&next.temperatures)?;
                    return Ok(next);
                }
                Some(next) if is_admitted => temperatures = next.temperatures,
                _ => {}
            }
            if reach.distance() > RUNAWAY * self.size_of_data() {
                break;
            }
        }
        Err(Error::SteadyStateNotFound)
    }

    /// The same, or none if no state that the laws allow is found from there.
    fn try_to_settle(&self, start: f64) -> Result<Option<Steady<T>>, Error> {
        match self.settle(start) {
            Err(Error::SteadyStateNotFound | Error::Assembly(heatbem_assembly::Error::LawValue { .. })) => {
                Ok(None)
            }
            steady => steady.map(Some),
        }
    }

    /// A steady state with laws in u: that from the highest temperature of the data, or else from a further start.
    fn any_state(&self) -> Result<Steady<T>, Error> {
        self.settle(self.model.range[1] - self.model.baseline).or_else(|error| {
            let mut others = self.further_starts(0.0)?.into_iter();
            others.find_map(|start| self.try_to_settle(start).transpose()).unwrap_or(Err(error))
        })
    }

    /// Fails if a further start leads to another state.
    fn check_unique(&self, known: &Temperatures) -> Result<(), Error> {
        for start in self.further_starts(means(known).next().unwrap_or(0.0))? {
            if let Some(other) = self.try_to_settle(start)? {
                self.check_alike(known, &other.temperatures)?;
            }
        }
        Ok(())
    }

    /// The panels to halve, if the errors of quadrature change the `temperatures` by more than is `allowed` when all have one sign.
    fn marks_for_kinks(
        &self,
        temperatures: &Temperatures,
        allowed: f64,
    ) -> Result<Option<Vec<Marks>>, Error> {
        let mut errors = vec![0.0; temperatures.len()];
        for (panel, law) in self.nonlinear().filter(|(_, law)| law.has_law_in_u()) {
            errors[panel] =
                kinks::quadrature_error(law, &self.panels.data_rule(panel), &temperatures[panel])?;
        }
        if errors.iter().all(|&error| error == 0.0) {
            return Ok(None);
        }
        let plain = self.step(temperatures, 0.0, &[])?.temperatures;
        let changed = self.step(temperatures, 0.0, &errors)?.temperatures;
        if farthest(&plain, &changed).1 <= allowed.max(FINEST_KINKS * self.scale(temperatures)) {
            return Ok(None);
        }
        let powers: Vec<f64> =
            (0..errors.len()).map(|panel| errors[panel] * self.panels.moments(panel)[0]).collect();
        let largest = powers.iter().copied().fold(0.0, f64::max);
        // Modes that do not decay ask for a halving, and not for a degree.
        let halved = Mark { decay: 1.0, ..Mark::of(2.0) };
        let marks = |&power: &f64| if power >= MARKED * largest { [halved; 2] } else { Marks::default() };
        Ok(Some(powers.iter().map(marks).collect()))
    }

    fn check_alike(&self, first: &Temperatures, second: &Temperatures) -> Result<(), Error> {
        let (panel, distance) = farthest(first, second);
        match self.panels.all()[panel].beyond {
            Beyond::Side(side) if distance > CLOSE * self.scale(first) + self.tolerance => {
                let [a, b] = [first, second].map(|state| self.model.baseline + state[panel][0]);
                Err(Error::SeveralSteadyStates { side, temperatures: [a.min(b), a.max(b)] })
            }
            _ => Ok(()),
        }
    }

    /// The lowest and the highest values of w at which the gain of some side starts or stops rising with it.
    fn further_starts(&self, centre: f64) -> Result<Vec<f64>, Error> {
        let mut ends = Vec::new();
        for law in self.model.laws.iter().filter(|law| law.has_law_in_u()) {
            let own: Vec<usize> = self
                .nonlinear()
                .filter(|(_, other)| other.side == law.side)
                .map(|(panel, _)| panel)
                .collect();
            let count = if law.has_function() { SCANNED_PANELS } else { 1 };
            for &panel in own.iter().step_by(own.len().div_ceil(count).max(1)) {
                let places = self.panels.data_rule(panel).places;
                ends.extend(turning_points(law, places[places.len() / 2], &self.scanned(law, centre))?);
            }
        }
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        if ends.len() > 2 * STARTS_EACH_WAY {
            ends.drain(STARTS_EACH_WAY..ends.len() - STARTS_EACH_WAY);
        }
        Ok(ends)
    }

    /// The values of w at which a law is looked at, ascending.
    fn scanned(&self, law: &SideLaw, centre: f64) -> Vec<f64> {
        let size = self.size_of_data().max(centre.abs());
        let distances =
            std::iter::successors(Some(size / SCAN_RANGE), |distance| Some(SCAN_RATIO * distance));
        let around = distances.take_while(|&distance| distance < SCAN_RANGE * size);
        let mut all: Vec<f64> = around.flat_map(|distance| [centre - distance, centre + distance]).collect();
        all.extend(law.kinks_in_u().map(|u| u - law.baseline));
        all.retain(|&w| law.emission() == 0.0 || self.to_kelvin() + w >= 0.0);
        all.sort_by(f64::total_cmp);
        all.dedup();
        all
    }

    /// Refuses temperatures at which a law does not hold, and those that nothing holds in their place.
    fn check_state(&self, temperatures: &Temperatures) -> Result<(), Error> {
        let least_error = CLOSE * self.scale(temperatures);
        let mut is_held = self.model.bodies.iter().any(|body| body.is_exterior);
        for (panel, coefficients) in temperatures.iter().enumerate() {
            let Beyond::Side(side) = self.panels.all()[panel].beyond else { continue };
            let law = &self.model.laws[side];
            let rule = self.panels.data_rule(panel);
            // The upper half of the modes is far above the error of a polynomial.
            let of_modes: f64 =
                coefficients.iter().skip(coefficients.len().div_ceil(2)).map(|mode| mode.abs()).sum();
            for (point, &x) in rule.places.iter().enumerate() {
                let w = dot(&rule.values.row(point)[..coefficients.len()], coefficients);
                law.check_state(State { t: 0.0, x, u: law.baseline + w }, of_modes + least_error)?;
                is_held |= law.condition.is_dirichlet() || law.linearized(0.0, x, w, 0.0)?.transfer != 0.0;
            }
        }
        if is_held { Ok(()) } else { Err(Error::SteadyStateNotFound) }
    }

    fn check_kelvin(&self, temperatures: &Temperatures) -> Result<(), Error> {
        let radiating = self.nonlinear().filter(|(_, law)| law.emission() > 0.0);
        let kelvin: Vec<f64> =
            radiating.map(|(panel, _)| self.to_kelvin() + temperatures[panel][0]).collect();
        let hottest = kelvin.iter().map(|u| u.abs()).fold(0.0, f64::max);
        let coldest = kelvin.into_iter().fold(0.0, f64::min);
        Ok(check_kelvin(0.0, if coldest < -OVERSHOOT * hottest { coldest } else { 0.0 })?)
    }
}

fn means(temperatures: &Temperatures) -> impl Iterator<Item = f64> {
    temperatures.iter().filter_map(|coefficients| coefficients.first().copied())
}

/// The panel on which two temperatures differ most, and a bound on that difference.
fn farthest(first: &Temperatures, second: &Temperatures) -> (usize, f64) {
    let distance = |(a, b): (&Vec<f64>, &Vec<f64>)| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>();
    let distances = first.iter().zip(second).map(distance).enumerate();
    distances.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}

/// Those of the `scanned` values of w at which the heat that enters at a place starts or stops rising with w.
fn turning_points(law: &SideLaw, x: Place, scanned: &[f64]) -> Result<Vec<f64>, Error> {
    let gains = scanned.iter().map(|&w| law.influx(0.0, x, w)).collect::<Result<Vec<_>, _>>()?;
    let rises = |k: usize| gains[k + 1] - gains[k] > ROUNDING * gains[k].abs();
    Ok((1..scanned.len().saturating_sub(1))
        .filter(|&k| rises(k - 1) != rises(k))
        .map(|k| scanned[k])
        .collect())
}
