//! Contacts between regions, in both dimensions and by both ways of time.

use std::f64::consts::PI;

use heatbem::assembly::{ContactFault, Error};
use heatbem::solid::Surface;
use heatbem::{
    Adaptive, Boundary, Condition, Domain, Extreme, Material, Operator, Problem, Region, Solver, Step, Time,
};

use super::{assert_solves, finish, insert, rectangle, square};

const CORE: [Option<usize>; 2] = [Some(0), None];

fn material(conductivity: f64, heat_capacity: f64) -> Material {
    Material::new(conductivity, heat_capacity).unwrap()
}

fn disk(radius: f64) -> Boundary {
    Boundary::circle([0.0; 2], radius).unwrap()
}

fn ball(radius: f64) -> Surface {
    Surface::sphere([0.0; 3], radius).unwrap()
}

fn radius_of(probe: &[f64]) -> f64 {
    probe[1..].iter().map(|x| x * x).sum::<f64>().sqrt()
}

/// A core of radius ½ with k = 5 and q = 24, in a mantle of radius 1 with k = 1 whose surface is at 0.
fn heated_core<D: Domain>(round: fn(f64) -> D, conductance: f64) -> Problem<D> {
    let core = Region::new(round(0.5), material(5.0, 1.0)).source(24.0);
    let problem = Problem::steady(round(1.0)).material(material(1.0, 1.0)).dirichlet_value(0.0);
    problem.regions([core]).unwrap().contact(CORE, conductance).unwrap()
}

/// Its temperature at the radius `r`, in `d` dimensions. The flux through the contact is q a / d.
fn in_heated_core(d: f64, conductance: f64, r: f64) -> f64 {
    let flux = 12.0 / d;
    let in_mantle = |r: f64| if d == 2.0 { -0.5 * flux * r.ln() } else { 0.25 * flux * (1.0 / r - 1.0) };
    if r > 0.5 {
        in_mantle(r)
    } else {
        in_mantle(0.5) + flux / conductance + 24.0 * (0.25 - r * r) / (10.0 * d)
    }
}

/// Two layers of the thickness ½ with k = ρc = 1, insulated outside, of which the first starts at 1 and the second at 0. Their
/// difference from ½ is odd, so that each is a wall that is cooled with h = 2c. Its modes have μ tan μ = c.
fn in_two_layers(conductance: f64, t: f64, x: f64) -> f64 {
    let mode = |k: i32| {
        let halve = |[low, high]: [f64; 2], _| {
            let mu = low.midpoint(high);
            if mu * mu.tan() > conductance { [low, mu] } else { [mu, high] }
        };
        let mu = (0..100).fold([0.0, 0.5].map(|share| PI * (f64::from(k) + share)), halve)[0];
        let amplitude = 2.0 * mu.sin() / (mu + mu.sin() * mu.cos());
        amplitude * (2.0 * mu * x.min(1.0 - x)).cos() * (-4.0 * mu * mu * t).exp()
    };
    0.5 + 0.5 * (0.5 - x).signum() * (0..60).map(mode).sum::<f64>()
}

fn two_layers<D: Domain>(whole: D, first: D, conductance: f64) -> Problem<D> {
    let first = Region::new(first, material(1.0, 1.0)).initial_value(1.0);
    let problem = Problem::new(whole, 0.2).unwrap().material(material(1.0, 1.0));
    let problem = problem.default_condition(Condition::insulated()).regions([first]).unwrap();
    problem.contact(CORE, conductance).unwrap()
}

fn two_strips(conductance: f64) -> Problem {
    two_layers(rectangle([0.0; 2], [1.0; 2]), rectangle([0.0; 2], [0.5, 1.0]), conductance)
}

const IN_STRIPS: [[f64; 3]; 4] =
    [[0.02, 0.499999, 0.3], [0.02, 0.500001, 0.0], [0.2, 0.0, 0.5], [0.2, 0.7, 0.9]];

/// The temperatures of a step differ from the `others` by no more than its errors, but for a half, and the `slack`.
#[track_caller]
fn assert_agrees(step: &Step, probes: &[[f64; 3]], others: &[f64], slack: f64) {
    let found = step.solution().temperatures_at(probes).unwrap();
    let errors = step.errors().unwrap().temperatures_at(probes).unwrap();
    for (k, probe) in probes.iter().enumerate() {
        let off = (found[k] - others[k]).abs();
        assert!(off <= 1.5 * errors[k] + slack, "{probe:?}: off by {off:e}, says {:e}", errors[k]);
    }
}

#[test]
fn a_heated_core_is_warmer_by_its_flux_over_the_conductance() {
    for conductance in [1e-2, 3.0, 1e12, 1e100] {
        let probes = [[1.0, 0.0, 0.0], [1.0, 0.0, 0.4999999], [1.0, 0.5000001, 0.0], [1.0, 0.6, 0.3]];
        assert_solves(&heated_core(disk, conductance), &probes, 1e-7, |probe| {
            in_heated_core(2.0, conductance, radius_of(&probe))
        });
        let probes = probes.map(|[t, x, y]| [t, x, 0.0, y]);
        assert_solves(&heated_core(ball, conductance), &probes, 1e-4, |probe| {
            in_heated_core(3.0, conductance, radius_of(&probe))
        });
    }
}

/// An error of the sums is a leak, which 1/c magnifies.
#[test]
fn the_estimate_holds_for_a_core_that_is_nearly_insulated() {
    for conductance in [1e-4, 1e-7] {
        let accuracy = 1e-3 / conductance;
        assert_solves(&heated_core(disk, conductance), &[[1.0, 0.1, 0.2]], accuracy, |probe| {
            in_heated_core(2.0, conductance, radius_of(&probe))
        });
        assert_solves(&heated_core(ball, conductance), &[[1.0, 0.1, 0.2, 0.0]], accuracy, |probe| {
            in_heated_core(3.0, conductance, radius_of(&probe))
        });
    }
}

#[test]
fn two_layers_have_their_series_from_insulation_to_a_perfect_interface() {
    for conductance in [1e-30, 1e-3, 2.0, 300.0, 1e12] {
        let exact = |probe: &[f64]| in_two_layers(conductance, probe[0], probe[1]);
        assert_solves(&two_strips(conductance), &IN_STRIPS, 1e-6, |probe| exact(&probe));
        let [whole, first] = [1.0, 0.5].map(|width| Surface::cuboid([0.0; 3], [width, 1.0, 1.0]).unwrap());
        let probes = IN_STRIPS.map(|[t, x, y]| [t, x, y, 0.4]);
        assert_solves(&two_layers(whole, first, conductance), &probes, 2e-3, |probe| exact(&probe));
    }
}

#[test]
fn elements_in_time_have_that_series_too() {
    for (conductance, operator) in [
        (1e-30, Operator::Dense),
        (2.0, Operator::Dense),
        (2.0, Operator::Fast),
        (1e12, Operator::Dense),
        (1e30, Operator::Fast),
    ] {
        let run = Adaptive::new(&two_strips(conductance)).solver(Solver::new().operator(operator));
        let step = finish(run.probes(IN_STRIPS).accuracy(2e-3).time(Time::Elements));
        assert_agrees(&step, &IN_STRIPS, &IN_STRIPS.map(|[t, x, _]| in_two_layers(conductance, t, x)), 1e-9);
    }
}

#[test]
fn a_run_by_eta_converges_to_that_series() {
    let misses = [150, 2000].map(|size| {
        let step = Adaptive::new(&two_strips(2.0)).until(size).last().unwrap().unwrap();
        let found = step.solution().temperatures_at(&IN_STRIPS).unwrap();
        found
            .iter()
            .zip(IN_STRIPS)
            .map(|(u, [t, x, _])| (u - in_two_layers(2.0, t, x)).abs())
            .fold(0.0, f64::max)
    });
    assert!(misses[1] < 0.5 * misses[0] && misses[1] < 3e-3, "{misses:?}");
}

/// The body on either side of the foil is one subdomain, of which only one part has a given temperature.
#[test]
fn a_slab_adds_the_resistances_of_its_contacts() {
    let layer = |bottom, top| Surface::cuboid([0.0, 0.0, bottom], [1.0, 1.0, top]).unwrap();
    for conductance in [4.0, 1e-4] {
        let foil = Region::new(layer(0.4, 0.5), material(0.1, 1.0));
        let slab = Problem::steady(layer(0.0, 1.0)).material(material(1.0, 1.0)).regions([foil]).unwrap();
        let slab = slab.contact(CORE, conductance).unwrap().default_condition(Condition::insulated());
        let slab = slab.condition([4], Condition::temperature(0.0)).condition([5], Condition::flux(1.0));
        let probes = [[1.0, 0.3, 0.3, 0.2], [1.0, 0.0, 0.5, 0.45], [1.0, 1.0, 1.0, 0.8]];
        assert_solves(&slab, &probes, 1e-2 / conductance, |[.., z]| {
            z + 9.0 * (z - 0.4).clamp(0.0, 0.1) + (f64::from(z > 0.4) + f64::from(z > 0.5)) / conductance
        });
    }
}

/// The insert has corners inside the plate and on its side. Beside it lies a second, in perfect contact with both, so that
/// the contact ends like a crack.
#[test]
fn the_two_ways_of_time_agree_at_the_corners_of_a_contact() {
    let probes =
        [[0.05, 0.4, 0.8], [0.3, 0.599, 0.701], [0.3, 0.199, 1.0], [0.5, 0.5, 0.69], [0.3, 0.61, 0.69]];
    let second = Region::new(rectangle([0.6, 0.7], [0.8, 1.0]), material(0.5, 1.0));
    let regions = [insert().region_list()[0].clone(), second];
    let runs = [(Time::Shifts, 1e-2), (Time::Shifts, 1e-4), (Time::Elements, 0.1)];
    for conductance in [5.0, 2000.0] {
        let problem = insert().regions(regions.clone()).unwrap().contact(CORE, conductance).unwrap();
        let run =
            |time, accuracy| finish(Adaptive::new(&problem).probes(probes).accuracy(accuracy).time(time));
        let best = run(Time::Shifts, 1e-6).solution().temperatures_at(&probes).unwrap();
        for (time, accuracy) in runs {
            assert_agrees(&run(time, accuracy), &probes, &best, 1e-6);
        }
    }
}

/// Late, the surface radiates the power of the core: εσ (u⁴ − 300⁴) = q a² / 2R.
#[test]
fn a_radiating_rod_settles_on_its_steady_state() {
    let core = Region::new(disk(0.5), material(500.0, 1.0)).source(8000.0);
    let rod = Problem::new(disk(1.0), 3.0).unwrap().material(material(100.0, 1.0)).initial_value(300.0);
    let rod = rod.default_condition(Condition::radiation(1.0, 300.0)).regions([core]).unwrap();
    let probes = [[3.0, 0.0, 0.0], [3.0, 1.0, 0.0]];
    let step = finish(Adaptive::new(&rod.contact(CORE, 50.0).unwrap()).probes(probes).accuracy(0.05));
    let surface = (300f64.powi(4) + 1000.0 / 5.670374419e-8).powf(0.25);
    assert_agrees(&step, &probes, &[surface + 10.0 * 2f64.ln() + 40.0 + 1.0, surface], 1e-6);
}

#[test]
fn extremes_on_a_contact_have_the_temperature_of_their_own_side() {
    fn check<D: Domain>(round: fn(f64) -> D) {
        let extremes = [Extreme::max(), Extreme::min().in_regions([0])];
        let step = finish(Adaptive::new(&heated_core(round, 3.0)).extremes(extremes).accuracy(1e-4));
        for (peak, r) in step.extremes().unwrap().iter().zip([0.0, 0.5]) {
            let exact = in_heated_core(D::AXES.len() as f64, 3.0, r);
            assert!((peak.temperature - exact).abs() <= 2.0 * peak.error && peak.error <= 1e-4, "{peak:?}");
        }
    }
    check(disk);
    check(ball);

    // This contact ends on the sides.
    for time in [Time::Shifts, Time::Elements] {
        let extremes = [Extreme::min().in_regions([0]).from_time(0.1)];
        let step = finish(Adaptive::new(&two_strips(2.0)).extremes(extremes).accuracy(1e-3).time(time));
        let peak = step.extremes().unwrap()[0];
        assert!(
            (peak.temperature - in_two_layers(2.0, 0.2, 0.5 - 1e-12)).abs() <= 2.0 * peak.error,
            "{peak:?}"
        );
    }
}

#[test]
fn a_point_on_a_contact_is_refused() {
    fn check<D: Domain>(problem: &Problem<D>, probe: D::Probe) {
        let error = Adaptive::new(problem).probes([probe]).accuracy(0.1).last().unwrap().unwrap_err();
        assert!(error.to_string().contains("where the temperature has two values; move it"), "{error}");
    }
    check(&heated_core(disk, 1.0), [1.0, 0.3, 0.4]);
    check(&heated_core(ball, 1.0), [1.0, 0.3, 0.0, 0.4]);
    check(&two_strips(1.0), [0.1, 0.5, 0.0]);
}

#[test]
fn a_contact_that_cannot_be_is_refused_with_its_fault() {
    let region = |low, high| Region::new(rectangle(low, high), material(2.0, 1.0));
    let regions = [region([0.1; 2], [0.3; 2]), region([0.6; 2], [0.8; 2])];
    let problem = square(1.0).regions(regions.clone()).unwrap().contact([None, Some(1)], 1.0).unwrap();
    for (between, conductance, expected) in [
        ([Some(0), Some(1)], 1.0, ContactFault::Apart),
        ([Some(0), Some(2)], 1.0, ContactFault::UnknownRegion),
        ([None, None], 1.0, ContactFault::SameRegion),
        ([Some(1), None], 1.0, ContactFault::Repeated),
        (CORE, 0.0, ContactFault::Conductance(0.0)),
        (CORE, f64::INFINITY, ContactFault::Conductance(f64::INFINITY)),
    ] {
        let error = problem.clone().contact(between, conductance).unwrap_err();
        assert!(matches!(error, Error::Contact { fault, .. } if fault == expected), "{error}");
    }
    let fewer = problem.regions([regions[0].clone()]).unwrap();
    let error = Adaptive::new(&fewer).accuracy(0.1).last().unwrap().unwrap_err();
    assert!(error.to_string().contains("region 1: there is no such region"), "{error}");
}
