//! Spheres, cylinders, regions and sources in three dimensions.

use std::f64::consts::PI;

use heatbem::adaptivity::Error;
use heatbem::assembly;
use heatbem::shifts::Obstacle;
use heatbem::solid::{Problem, Region, Surface};
use heatbem::{Adaptive, Condition, Datum, Extreme, Material, Time};

use super::{assert_solves, finish};
use crate::study::walls::CooledWall;

fn material(conductivity: f64, heat_capacity: f64) -> Material {
    Material::new(conductivity, heat_capacity).unwrap()
}

fn ball(radius: f64) -> Surface {
    Surface::sphere([0.0; 3], radius).unwrap()
}

/// The part of the unit cube between two heights.
fn layer(bottom: f64, top: f64) -> Surface {
    Surface::cuboid([0.0, 0.0, bottom], [1.0, 1.0, top]).unwrap()
}

fn radius_of([_, x, y, z]: [f64; 4]) -> f64 {
    x.hypot(y).hypot(z)
}

/// With a Biot number of 1, the modes are sin(μr) / μr with cos μ = 0.
#[test]
fn a_cooled_ball_has_its_series_to_seven_digits() {
    let problem = Problem::new(ball(1.0), 0.5).unwrap().material(material(1.0, 1.0));
    let problem = problem.initial_value(1.0).default_condition(Condition::convection(1.0, 0.0));
    let probes =
        [[0.1, 1e-9, 0.0, 0.0], [0.1, 0.6, 0.0, 0.8], [0.5, 0.0, 0.0, 1.0], [0.5, 0.577, 0.577, 0.577]];
    assert_solves(&problem, &probes, 1e-7, |probe| {
        let term = |k: i32| {
            let mu = (f64::from(k) + 0.5) * PI;
            2.0 * mu.sin() / mu * (mu * radius_of(probe)).sin() / (mu * radius_of(probe))
                * (-mu * mu * probe[0]).exp()
        };
        (0..40).map(term).sum()
    });
}

/// All modes have the amplitude ±2 there, so that the mixture is far larger than any temperature.
#[test]
fn the_estimate_holds_at_the_centre_of_a_quenched_ball() {
    for (k, end) in [0.02, 0.04, 0.07, 0.1, 0.2, 0.4, 0.8].into_iter().enumerate() {
        let problem = Problem::new(ball(1.0), end).unwrap().initial_value(1.0);
        let probes = [1.0, 0.6, 0.3].map(|share| [share * end, 0.0, 0.0, 0.0]);
        assert_solves(&problem, &probes, 0.1f64.powi(2 + k as i32 % 4), |[t, ..]| {
            (1..100).map(|k| -2.0 * (-1.0f64).powi(k) * (-(PI * f64::from(k)).powi(2) * t).exp()).sum()
        });
    }
}

/// r^l P_l and its partner, here with l = 2.
#[test]
fn a_shell_has_a_spherical_harmonic() {
    let exact = |probe @ [_, x, y, z]: [f64; 4]| {
        (2.0 * z * z - x * x - y * y) * (1.0 + 0.01 / radius_of(probe).powi(5))
    };
    let data = Datum::in_space(move |t, [x, y, z]| exact([t, x, y, z]));
    let problem = Problem::steady(ball(1.0).with_holes(&[ball(0.4)]).unwrap())
        .default_condition(Condition::temperature(data));
    let probes = [[1.0, 0.3, 0.2, 0.5], [1.0, 0.0, 0.45, 0.0]];
    assert_solves(&problem, &probes, 1e-3, exact);
}

/// With an insulated mantle, a slanted rod is a wall.
#[test]
fn a_rod_that_is_cooled_at_its_ends_is_a_wall_also_at_their_centres() {
    let rod = Surface::cylinder([0.0; 3], [0.0, 0.6, 0.8], 0.2).unwrap();
    let problem = Problem::new(rod, 0.2).unwrap().material(material(1.0, 1.0)).initial_value(1.0);
    let problem =
        problem.default_condition(Condition::convection(2.0, 0.0)).condition([0], Condition::insulated());
    let probes = [[0.2, 0.0, 0.0, 0.0], [0.2, 0.2, 0.0, 0.0], [0.1, 0.2, 0.3, 0.4], [0.1, 0.05, 0.12, 0.16]];
    let wall = CooledWall::new(1.0, 2.0);
    let step = assert_solves(&problem, &probes, 1e-4, |[t, _, y, z]| wall.at(t, 0.6 * y + 0.8 * z));

    let gradient = step.solution().gradients_at(&probes[..1]).unwrap()[0];
    let errors = step.errors().unwrap().gradients_at(&probes[..1]).unwrap()[0];
    for (axis, share) in [0.0, 0.6, 0.8].into_iter().enumerate() {
        let off = (gradient[axis] - share * wall.outflow(0.2)).abs();
        assert!(off <= 2.0 * errors[axis] && errors[axis] < 0.05, "{gradient:?} ± {errors:?}");
    }
}

#[test]
fn a_region_of_the_same_material_changes_nothing() {
    let problem = Problem::new(layer(0.0, 1.0), 0.2).unwrap().material(material(1.0, 1.0)).initial_value(1.0);
    let corner = Surface::cuboid([0.0; 3], [0.5, 0.4, 0.6]).unwrap();
    let problem = problem.default_condition(Condition::convection(2.0, 0.0));
    let problem = problem.regions([Region::new(corner, material(1.0, 1.0))]).unwrap();
    // Inside, on the interface, at its vertex, and where it meets an edge of the cube.
    let probes = [[0.2, 0.2, 0.2, 0.2], [0.2, 0.5, 0.2, 0.3], [0.2, 0.5, 0.4, 0.6], [0.2, 0.5, 0.0, 0.0]];
    let wall = CooledWall::new(1.0, 2.0);
    assert_solves(&problem, &probes, 1e-3, |[t, x, y, z]| wall.at(t, x) * wall.at(t, y) * wall.at(t, z));
}

#[test]
fn layers_in_series_add_their_resistances_at_a_contrast_of_ten_thousand() {
    let foil = Region::new(layer(0.5, 0.501), material(1e-4, 1.0));
    let problem = Problem::steady(layer(0.0, 1.0)).material(material(1.0, 1.0)).regions([foil]).unwrap();
    let problem = problem.default_condition(Condition::insulated());
    let problem =
        problem.condition([4], Condition::temperature(0.0)).condition([5], Condition::temperature(10.999));
    let probes =
        [[1.0, 0.3, 0.3, 0.2], [1.0, 0.0, 0.5, 0.5005], [1.0, 0.9, 0.2, 0.501], [1.0, 1.0, 1.0, 0.8]];
    let step = assert_solves(&problem, &probes, 1e-2, |[.., z]| z + 9999.0 * (z - 0.5).clamp(0.0, 0.001));
    assert!((step.solution().power(5).unwrap().last_rate() - 1.0).abs() < 1e-3);
}

/// Late, the temperature is the heat of the start and of the source over the capacity.
#[test]
fn an_insulated_ball_keeps_the_heat_of_its_core() {
    let core = Region::new(ball(0.5), material(100.0, 3.0)).initial_value(10.0);
    let pulse = heatbem::TimeSeries::new([[0.0, 8.0], [1.0, 8.0], [1.0, 0.0], [8.0, 0.0]]).unwrap();
    let problem =
        Problem::new(ball(1.0), 8.0).unwrap().material(material(1.0, 1.0)).regions([core.source(pulse)]);
    let problem = problem.unwrap().default_condition(Condition::insulated());
    // The core has an eighth of the volume.
    assert_solves(&problem, &[[8.0, 0.0, 0.0, 0.0], [8.0, 0.0, 1.0, 0.0]], 1e-4, |_| {
        (3.0 * 10.0 + 8.0) / (3.0 + 7.0)
    });
}

#[test]
fn the_hottest_point_of_a_heated_core_is_its_centre() {
    let core = Region::new(ball(0.5), material(2.0, 1.0)).source(48.0);
    let problem =
        Problem::steady(ball(1.0)).material(material(1.0, 1.0)).regions([core]).unwrap().dirichlet_value(0.0);
    let extremes = [Extreme::max(), Extreme::min().in_regions([0])];
    let step = finish(Adaptive::new(&problem).extremes(extremes).accuracy(1e-4));
    // q a³ / 3k (1/a − 1/R) on the interface, and q a² / 6k more in the middle.
    for (peak, exact) in step.extremes().unwrap().iter().zip([3.0, 2.0]) {
        assert!((peak.temperature - exact).abs() <= 2.0 * peak.error && peak.error <= 1e-4, "{peak:?}");
    }
}

#[test]
fn what_needs_elements_in_time_is_refused_with_both_causes() {
    let problem = Problem::new(ball(1.0), 1.0).unwrap().material(material(1.0, 1.0)).initial_value(400.0);
    let moving = Datum::in_space(|t, [x, _, _]| f64::from(x < t - 0.5));
    let swept = problem.clone().default_condition(Condition::flux(moving));
    let error = Adaptive::new(&swept).accuracy(1.0).last().unwrap().unwrap_err();
    assert!(matches!(error, Error::NoWayOfTime { obstacle: Obstacle::MovingData, .. }), "{error}");

    let heated = Problem::new(layer(0.0, 1.0), 1.0).unwrap().material(material(1.0, 1.0)).source(1.0);
    for run in [Adaptive::new(&problem).until(100), Adaptive::new(&heated).accuracy(1.0).time(Time::Elements)]
    {
        let error = run.last().unwrap().unwrap_err();
        assert!(matches!(error, Error::Assembly(assembly::Error::OnlyByShifts { .. })), "{error}");
    }
}
