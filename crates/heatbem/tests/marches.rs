//! Laws in u, radiation and a changing h on parts that only shifts take, against finite volumes and against elements in time.

use heatbem::assembly::Error;
use heatbem::solid::{Problem, Region, Surface};
use heatbem::{Adaptive, Condition, Datum, Material, Step, Stop, TemperatureLaw, TimeSeries, adaptivity};

/// Steel, in a ball or a cylinder of this radius.
const CONDUCTIVITY: f64 = 40.0;
const HEAT_CAPACITY: f64 = 4e6;
const RADIUS: f64 = 0.025;
const STEFAN_BOLTZMANN: f64 = 5.670_374_419e-8;

fn boiling(u: f64) -> f64 {
    300.0 + 3000.0 * (-((u - 500.0) / 120.0).powi(2)).exp()
}

fn steel() -> Material {
    Material::new(CONDUCTIVITY, HEAT_CAPACITY).unwrap()
}

#[derive(Clone, Copy, PartialEq)]
enum Body {
    Ball,
    /// As high as it is wide.
    Cylinder,
}

impl Body {
    fn problem(self, end_time: f64, initial: f64, condition: Condition) -> Problem {
        let surface = match self {
            Self::Ball => Surface::sphere([0.0; 3], RADIUS),
            Self::Cylinder => Surface::cylinder([0.0, 0.0, -RADIUS], [0.0, 0.0, RADIUS], RADIUS),
        };
        let problem = Problem::new(surface.unwrap(), end_time).unwrap().material(steel());
        problem.initial_value(initial).default_condition(condition)
    }

    /// r and z of its probes, in halves of the radius.
    fn points(self) -> &'static [[usize; 2]] {
        match self {
            Self::Ball => &[[0, 0], [1, 0], [2, 0]],
            Self::Cylinder => &[[0, 0], [2, 0], [2, 1], [0, 2], [1, 1]],
        }
    }

    fn probes(self, times: &[f64]) -> Vec<[f64; 4]> {
        let probe = |t: f64, [r, z]: [usize; 2]| [t, 0.5 * RADIUS * r as f64, 0.0, 0.5 * RADIUS * z as f64];
        times.iter().flat_map(|&t| self.points().iter().map(move |&point| probe(t, point))).collect()
    }

    /// The temperatures at the probes by explicit finite volumes with `n` cells along the radius, if the surface gains
    /// `flux(u, t)`. The `times` are whole seconds.
    fn finite_volumes(
        self,
        n: usize,
        times: &[f64],
        initial: f64,
        flux: &dyn Fn(f64, f64) -> f64,
    ) -> Vec<f64> {
        let (power, layers) = if self == Self::Ball { (2, 1) } else { (1, n + 1) };
        let width = RADIUS / n as f64;
        let face = |i: usize| ((i as f64 - 0.5) * width).clamp(0.0, RADIUS);
        let areas: Vec<f64> = (0..=n + 1).map(|i| face(i).powi(power)).collect();
        let ring = |i: usize| (face(i + 1).powi(power + 1) - face(i).powi(power + 1)) / f64::from(power + 1);
        let rings: Vec<f64> = (0..=n).map(ring).collect();
        // κ Δt / Δr² is 0.128.
        let steps_each_second = n * n / 8;
        let step = 1.0 / steps_each_second as f64;
        let mut u = vec![vec![initial; n + 1]; layers];
        let mut next = u.clone();
        let mut found = Vec::new();
        for k in 0..times[times.len() - 1] as usize * steps_each_second {
            let t = (k as f64 + 0.5) * step;
            let conducted = |outer: f64, inner: f64| CONDUCTIVITY * (outer - inner) / width;
            for j in 0..layers {
                for i in 0..=n {
                    let here = u[j][i];
                    let outer = if i < n { conducted(u[j][i + 1], here) } else { flux(here, t) };
                    let inner = conducted(here, u[j][i.saturating_sub(1)]);
                    let mut gain = (areas[i + 1] * outer - areas[i] * inner) / rings[i];
                    if self == Self::Cylinder {
                        let upper = if j < n { conducted(u[j + 1][i], here) } else { flux(here, t) };
                        gain +=
                            (upper - conducted(here, u[j.saturating_sub(1)][i])) / (face(j + 1) - face(j));
                    }
                    next[j][i] = here + step * gain / HEAT_CAPACITY;
                }
            }
            std::mem::swap(&mut u, &mut next);
            if times.iter().any(|&t| t as usize * steps_each_second == k + 1) {
                found.extend(self.points().iter().map(|&[r, z]| u[z * n / 2][r * n / 2]));
            }
        }
        found
    }

    /// Each probe is within its estimate of finite volumes, which are of second order and are extrapolated.
    #[track_caller]
    fn assert_solves(
        self,
        times: &[f64],
        initial: f64,
        (condition, flux): (Condition, &dyn Fn(f64, f64) -> f64),
        accuracy: f64,
    ) {
        let probes = self.probes(times);
        let step =
            solve(&self.problem(times[times.len() - 1], initial, condition), &probes, accuracy).unwrap();
        let n = if self == Self::Ball { 120 } else { 32 };
        let [coarse, fine] = [n, 2 * n].map(|n| self.finite_volumes(n, times, initial, flux));
        let expected: Vec<f64> =
            coarse.iter().zip(fine).map(|(coarse, fine)| fine + (fine - coarse) / 3.0).collect();
        assert_within_estimate(&step, &probes, &expected, 0.0);
    }
}

fn solve(problem: &Problem, probes: &[[f64; 4]], accuracy: f64) -> Result<Step<Surface>, adaptivity::Error> {
    let run = Adaptive::new(problem).probes(probes.iter().copied()).accuracy(accuracy).field(false);
    let step = run.last().unwrap()?;
    assert_eq!(step.stop(), Some(Stop::Accuracy));
    Ok(step)
}

/// The `expected` temperatures may have an error of their `own`.
#[track_caller]
fn assert_within_estimate(step: &Step<Surface>, probes: &[[f64; 4]], expected: &[f64], own: f64) {
    assert!(step.solution().size().shifts.is_some());
    assert_eq!(probes.len(), expected.len());
    let found = step.solution().temperatures_at(probes).unwrap();
    let errors = step.errors().unwrap().temperatures_at(probes).unwrap();
    for k in 0..probes.len() {
        let off = (found[k] - expected[k]).abs();
        assert!(off <= errors[k] + own, "{:?}: off by {off:e}, says {:e}", probes[k], errors[k]);
    }
}

fn quench(h: fn(f64) -> f64) -> Condition {
    Condition::convection_in_u(TemperatureLaw::function(h), 50.0)
}

#[test]
fn a_ball_gets_through_its_boiling_curve() {
    for accuracy in [8.0, 0.5, 0.02] {
        let law: (_, &dyn Fn(f64, f64) -> f64) = (quench(boiling), &|u, _| boiling(u) * (50.0 - u));
        Body::Ball.assert_solves(&[5.0, 19.0, 22.0, 60.0], 850.0, law, accuracy);
    }
}

#[test]
fn a_ball_gets_through_a_steep_table() {
    let table = TemperatureLaw::table([[150.0, 1500.0], [350.0, 20_000.0], [650.0, 500.0]]).unwrap();
    let h = |u: f64| 1500.0 + 92.5 * (u.clamp(150.0, 350.0) - 150.0) - 65.0 * (u.clamp(350.0, 650.0) - 350.0);
    let condition = Condition::convection_in_u(table, 30.0);
    Body::Ball.assert_solves(&[10.0, 15.0, 20.0, 40.0], 880.0, (condition, &|u, _| h(u) * (30.0 - u)), 1.0);
}

/// The surface lingers in a dip that is a few kelvin wide, and that a long step would pass over.
#[test]
fn a_narrow_dip_of_h_is_found() {
    fn h(u: f64) -> f64 {
        200.0 - 190.0 * (-((u - 731.0) / 4.0).powi(2)).exp()
    }
    Body::Ball.assert_solves(&[15.0, 90.0], 850.0, (quench(h), &|u, _| h(u) * (50.0 - u)), 2.0);
}

#[test]
fn a_ball_follows_an_h_that_is_switched_or_swings() {
    let switched = |t: f64| if (7.0..15.0).contains(&t) { 8000.0 } else { 0.0 };
    let rows =
        TimeSeries::new([[0.0, 0.0], [7.0, 0.0], [7.0, 8000.0], [15.0, 8000.0], [15.0, 0.0], [60.0, 0.0]]);
    for h in [Datum::from(rows.unwrap()), Datum::in_space(move |t, _| switched(t))] {
        let law: (_, &dyn Fn(f64, f64) -> f64) =
            (Condition::convection(h, 20.0), &|u, t| switched(t) * (20.0 - u));
        Body::Ball.assert_solves(&[7.0, 8.0, 15.0, 16.0, 60.0], 600.0, law, 0.2);
    }
    // The ambient temperature is the initial one, so that only the flux drives it.
    let swinging = |t: f64| 1000.0 * (1.0 + (0.7 * t).sin());
    let condition =
        Condition::flux(2e5).and(Condition::convection(Datum::in_space(move |t, _| swinging(t)), 20.0));
    Body::Ball.assert_solves(&[13.0, 50.0], 20.0, (condition, &|u, t| 2e5 + swinging(t) * (20.0 - u)), 0.05);
}

/// For most of the run the change is far below the accuracy, and long steps would damp it.
#[test]
fn a_small_disturbance_grows() {
    let flux = |u: f64| 1.0 + 4000.0 * (u - 20.0);
    let condition = Condition::flux_in_u(TemperatureLaw::function(flux));
    Body::Ball.assert_solves(&[30.0, 60.0], 20.0, (condition, &|u, _| flux(u)), 0.5);
}

#[test]
fn a_quench_front_runs_over_a_cylinder() {
    let law: (_, &dyn Fn(f64, f64) -> f64) = (quench(boiling), &|u, _| boiling(u) * (50.0 - u));
    Body::Cylinder.assert_solves(&[8.0, 17.0, 25.0, 40.0], 850.0, law, 8.0);
}

#[test]
fn a_cylinder_is_heated_by_radiation() {
    let flux = |u: f64, _| 0.9 * STEFAN_BOLTZMANN * (2200f64.powi(4) - u.powi(4));
    Body::Cylinder.assert_solves(&[4.0, 20.0, 60.0], 300.0, (Condition::radiation(0.9, 2200.0), &flux), 2.0);
}

/// The run lasts for thousands of the times that the ball takes to settle.
#[test]
fn a_heated_core_ends_in_the_steady_state_of_its_radiation() {
    let (core, source, end_time) = (0.01, 2e7, 1e7);
    let region = Region::new(Surface::sphere([0.0; 3], core).unwrap(), Material::new(5.0, 2e6).unwrap());
    let problem = Body::Ball.problem(end_time, 300.0, Condition::radiation(0.5, 300.0));
    let probes = [[end_time, RADIUS, 0.0, 0.0], [end_time, 0.0, 0.0, 0.0]];
    let step = solve(&problem.regions([region.source(source)]).unwrap(), &probes, 0.1).unwrap();
    // The power over 4π.
    let power = source * core.powi(3) / 3.0;
    let outside = (power / (RADIUS.powi(2) * 0.5 * STEFAN_BOLTZMANN) + 300f64.powi(4)).powf(0.25);
    let rise = power / CONDUCTIVITY * (core.recip() - RADIUS.recip()) + source * core * core / (6.0 * 5.0);
    assert_within_estimate(&step, &probes, &[outside, outside + rise], 0.0);
}

/// A region of the same material changes nothing but the way of time.
#[test]
fn a_box_with_a_region_agrees_with_elements_in_time() {
    let cube = Problem::new(Surface::cuboid([0.0; 3], [RADIUS; 3]).unwrap(), 60.0).unwrap().material(steel());
    let cube = cube.initial_value(1500.0).default_condition(Condition::insulated());
    let cube = cube.condition([1, 3], Condition::radiation(0.9, 300.0));
    let probes = [[60.0, 0.005, 0.005, 0.01], [20.0, RADIUS, 0.015, 0.01]];
    let by_elements = solve(&cube, &probes, 2.0).unwrap();
    assert!(by_elements.solution().size().shifts.is_none());
    let half = Region::new(Surface::cuboid([0.0; 3], [0.01, RADIUS, RADIUS]).unwrap(), steel());
    let marched = solve(&cube.regions([half]).unwrap(), &probes, 0.5).unwrap();
    let own = by_elements.errors().unwrap().temperatures_at(&probes).unwrap().into_iter().fold(0.0, f64::max);
    assert_within_estimate(&marched, &probes, &by_elements.solution().temperatures_at(&probes).unwrap(), own);
}

#[test]
fn a_law_that_does_not_hold_is_named() {
    let failure = |initial: f64, condition: Condition| match solve(
        &Body::Ball.problem(60.0, initial, condition),
        &Body::Ball.probes(&[60.0]),
        1.0,
    ) {
        Err(adaptivity::Error::Assembly(error)) => error,
        other => panic!("{:?}", other.map(|step| step.stop())),
    };
    let flux = |law: fn(f64) -> f64| Condition::flux_in_u(TemperatureLaw::function(law));
    let error = failure(850.0, quench(|u| 5.0 * (u - 700.0)).and(Condition::flux(-1e5)));
    assert!(
        matches!(error, Error::LawValue { side: 0, u, value, .. } if u < 700.0 && value < 0.0),
        "{error}"
    );
    let error = failure(850.0, flux(|u| -1e5 - 1e4 * (u - 700.0).sqrt()));
    assert!(matches!(error, Error::LawValue { value, .. } if value.is_nan()), "{error}");
    let error = failure(850.0, quench(|u| if u > 600.0 { 600.0 } else { 3000.0 }));
    assert!(matches!(error, Error::LawJumps { u, .. } if (u - 600.0).abs() < 1e-6), "{error}");
    let error = failure(100.0, flux(|u| 20.0 * u * u));
    assert!(matches!(error, Error::UnresolvedLaw { t, .. } if (4.0..7.0).contains(&t)), "{error}");
    let error = failure(300.0, Condition::radiation(0.5, 300.0).and(Condition::flux(-1e6)));
    assert!(matches!(error, Error::BelowAbsoluteZero { .. }), "{error}");
}
