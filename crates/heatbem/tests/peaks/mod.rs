//! The hottest and the coldest point, against closed forms and brute force.

use std::f64::consts::PI;

use heatbem::adaptivity::Error;
use heatbem::solid::Surface;
use heatbem::{
    Adaptive, Boundary, Condition, Datum, Domain, Extreme, Material, Outline, Peak, Problem, Stop, Time,
    TimeSeries,
};

use crate::study::brute_force::Charted;
use crate::study::case::Case;
use crate::study::figures::Figures;
use crate::study::walls::{heated_wall, wall};
use crate::study::{peaks, solids};

fn unit<D: Domain>(geometry: D, end_time: f64) -> Problem<D> {
    let problem = Problem::new(geometry, end_time).unwrap().material(Material::new(1.0, 1.0).unwrap());
    problem.default_condition(Condition::insulated())
}

fn square(end_time: f64) -> Problem {
    unit(Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap(), end_time)
}

/// Asserts that the peak is `expected` within its error, and that within the `accuracy`.
#[track_caller]
fn finds<D: Domain>(problem: &Problem<D>, extreme: Extreme, accuracy: f64, expected: f64) -> Peak<D::Probe> {
    let step =
        Adaptive::new(problem).extremes([extreme]).field(false).accuracy(accuracy).last().unwrap().unwrap();
    let peak = step.extremes().unwrap()[0];
    assert_eq!((step.stop(), step.probes().len(), step.error()), (Some(Stop::Accuracy), 0, Some(peak.error)));
    assert!(
        (peak.temperature - expected).abs() <= peak.error + 1e-13 * expected.abs(),
        "{peak:?}, not {expected}"
    );
    assert!(peak.error <= accuracy, "{peak:?}");
    peak
}

fn study<D: Charted>(case: fn(u64) -> Case<D>, time: Time, seeds: impl IntoIterator<Item = u64>) {
    let mut outcomes = Vec::new();
    for (seed, peaks) in
        seeds.into_iter().filter_map(|seed| Some((seed, peaks::run(case(seed), seed, time)?)))
    {
        assert!(peaks.is_success, "seed {seed}, {}", peaks.kind);
        outcomes.extend(peaks.outcomes);
    }
    let figures = Figures::of(&outcomes);
    assert!(figures.hold(), "{figures:?}");
}

#[test]
fn random_peaks_by_shifts() {
    study(peaks::case, Time::Shifts, [1, 2, 3, 5, 7, 8, 17, 23, 29]);
}

#[test]
fn random_peaks_with_elements() {
    study(peaks::case, Time::Elements, [1, 3, 19, 20]);
}

#[test]
fn random_peaks_in_space() {
    study(solids::case, Time::Elements, [1]);
}

#[test]
fn a_quenched_bar_is_hottest_at_first_and_inside() {
    let bar = square(1.0).initial_value(1.0).dirichlet_value(0.0);
    assert_eq!(finds(&bar, Extreme::max(), 1e-6, 1.0).probe[0], 0.0);
    let [t, x, y] = finds(&bar, Extreme::max().from_time(0.05), 1e-6, wall(1.0, 0.05, 0.5).powi(2)).probe;
    assert!(t == 0.05 && (x - 0.5).hypot(y - 0.5) < 1e-3);
}

#[test]
fn the_highest_of_many_nearly_equal_pulses_is_found() {
    // Each pulse takes back the heat that it has brought, and is forgotten by the next. One in a hundred is a thousandth higher.
    let height = |k: i32| if k == 70 { 1.001 } else { 1.0 };
    let shape = [[0.0, 0.0], [0.0, 1.0], [0.01, 1.0], [0.01, -0.5], [0.03, -0.5], [0.03, 0.0], [9.0, 0.0]];
    let rows = (0..100).flat_map(|k| shape.map(|[t, flux]| [9.0 * f64::from(k) + t, height(k) * flux]));
    let block = square(900.0)
        .condition([1], Condition::temperature(0.0))
        .condition([3], Condition::flux(TimeSeries::new(rows).unwrap()));
    let peak = finds(&block, Extreme::max(), 1e-5, 1.001 * heated_wall(1.0, 0.01, 0.0));
    assert_eq!(peak.probe[0], 630.01);
}

#[test]
fn one_pulse_in_a_long_table_is_found_on_a_side_that_is_otherwise_cold() {
    // The table is so long that few places get all its times, and the warm sides of an octagon would take those.
    let corners: Vec<_> =
        (0..8).map(|k| (0.25 * PI * f64::from(k)).sin_cos()).map(|(y, x)| [30.0 * x, 30.0 * y]).collect();
    let flux = |k: i32| if k == 37_321 { 1e3 } else { 0.0 };
    let table = TimeSeries::new((0..=50_000).map(|k| [1e-4 * f64::from(k), flux(k)])).unwrap();
    let part = unit(Boundary::polygon(&corners).unwrap(), 5.0).condition([0], Condition::flux(table));
    let part = part.condition(3..=5, Condition::flux(1.0));
    // A half space peaks a third of the way down the triangle, at (4/3)^(3/2) q √(τ/π).
    finds(&part, Extreme::max(), 0.05, 1e3 * (1e-4 / PI).sqrt() * (4.0f64 / 3.0).powf(1.5));
}

#[test]
fn a_summit_that_lags_a_jump_by_little_is_not_taken_for_the_jump() {
    // The far face of a thin wall goes on warming for a while after its load is reversed.
    let thin = Boundary::polygon(&[[0.0, 0.0], [0.1, 0.0], [0.1, 0.2], [0.0, 0.2]]).unwrap();
    let load = TimeSeries::new([[0.0, 1.0], [1.0, 1.0], [1.0, -1.0], [2.0, -1.0]]).unwrap();
    let far = |t: f64| heated_wall(0.1, t, 0.1) - 2.0 * heated_wall(0.1, t - 1.0, 0.1);
    let expected = (0..100_000).map(|k| far(1.0 + 3e-8 * f64::from(k))).fold(0.0, f64::max);
    assert!(expected > far(1.0) + 5e-3);
    finds(
        &unit(thin, 2.0).condition([3], Condition::flux(load)),
        Extreme::max().on_sides([1]),
        1e-4,
        expected,
    );
}

#[test]
fn a_given_temperature_counts_just_after_its_jump_and_only_on_its_side() {
    let spell =
        Datum::function(|t, [x, _]| if t > 0.3 { (0.3 - t).exp() * (1.0 - (x - 0.37).powi(2)) } else { 0.0 });
    let plate = square(1.0).dirichlet_value(0.0).condition([0], Condition::temperature(spell));
    let [t, x, _] = finds(&plate, Extreme::max(), 1e-9, 1.0).probe;
    assert!((t - 0.3).abs() < 1e-9 && (x - 0.37).abs() < 1e-4);
    finds(&plate, Extreme::max().on_sides([1]), 1e-9, 0.0);
}

#[test]
fn a_flash_on_a_speck_of_a_solid_is_found() {
    let bell = |x: f64, width: f64| (-(x / width).powi(2)).exp();
    let flash =
        Datum::in_space(move |t, [x, y, _]| bell(t - 0.71, 1e-4) * bell((x - 0.2).hypot(y - 0.3), 0.01));
    let flash = flash.search_in_space(move |[start, end], [low, high]| {
        let gap = (0.2f64.clamp(low[0], high[0]) - 0.2).hypot(0.3f64.clamp(low[1], high[1]) - 0.3);
        let is_small = end - start < 1e-4 && high[0] - low[0] < 0.01;
        if is_small { 0.0 } else { bell(0.71f64.clamp(start, end) - 0.71, 1e-4) * bell(gap, 0.01) }
    });
    let cube = unit(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), 1.0).dirichlet_value(0.0);
    finds(&cube.condition([5], Condition::temperature(flash)), Extreme::max(), 0.1, 1.0);
}

#[test]
fn a_climb_follows_the_rim_of_a_side_from_triangle_to_triangle() {
    let corners: Vec<_> =
        (0..24).map(|k| (PI * f64::from(k) / 12.0).sin_cos()).map(|(y, x)| [x, y]).collect();
    for k in (0..24).step_by(5) {
        // The bottom is hottest where a point off the prism is nearest: on its rim, a little past a vertex.
        let [[x0, y0], [x1, y1]] = [corners[k], corners[(k + 1) % 24]];
        let hot = [0.9 * x0 + 0.1 * x1 + (y1 - y0), 0.9 * y0 + 0.1 * y1 - (x1 - x0)];
        let problem = unit(solids::prism(&corners, 0.5), 1.0)
            .dirichlet(move |_, [x, y, z]| z - (x - hot[0]).hypot(y - hot[1]));
        let bottom = problem.surface().side_of(problem.surface().nearest([0.0, 0.0, -1.0]).triangle);
        let step = Adaptive::new(&problem)
            .extremes([Extreme::max().on_sides([bottom])])
            .until(1)
            .next()
            .unwrap()
            .unwrap();
        let peak = step.unestimated_extremes().unwrap()[0];
        assert!((peak.temperature + (x1 - x0).hypot(y1 - y0)).abs() < 1e-10, "vertex {k}: {peak:?}");
    }
}

#[test]
fn a_speck_of_the_start_spreads_as_in_free_space() {
    let speck = square(0.01).initial(|[x, y]| (-((x - 0.41).powi(2) + (y - 0.57).powi(2)) / 1e-4).exp());
    finds(&speck, Extreme::max(), 1e-4, 1.0);
    finds(&speck, Extreme::max().from_time(1e-3), 1e-4, 1e-4 / 4.1e-3);
}

#[test]
fn outside_a_warm_pipe_it_is_coldest_far_away() {
    let pipe = Boundary::exterior(vec![Outline::circle([0.0; 2], 0.1).unwrap()]).unwrap();
    finds(&unit(pipe, 1.0).initial_value(5.0).dirichlet_value(9.0), Extreme::min().from_time(0.5), 1e-5, 5.0);
}

#[test]
fn a_relative_accuracy_is_a_share_of_the_change_at_the_peak() {
    // The block stays uniform, at 300 + sin(3t) / 3000.
    let block = square(1.0).initial_value(300.0).source(|t: f64, _| 1e-3 * (3.0 * t).cos());
    let step = Adaptive::new(&block)
        .extremes([Extreme::max(), Extreme::min()])
        .relative_accuracy(1e-4)
        .last()
        .unwrap()
        .unwrap();
    let [hottest, coldest] = step.extremes().unwrap()[..] else { panic!("two were asked for") };
    assert!(step.stop() == Some(Stop::Accuracy) && hottest.error <= 1e-4 / 3000.0);
    assert!(
        (hottest.temperature - 300.0 - 1.0 / 3000.0).abs() <= hottest.error
            && (hottest.probe[0] - PI / 6.0).abs() < 0.01
    );
    assert_eq!((coldest.temperature, coldest.probe[0]), (300.0, 0.0));
}

#[test]
fn extremes_that_do_not_fit_the_problem_are_refused() {
    let refusal = |problem: &Problem, extremes: Vec<Extreme>| {
        Adaptive::new(problem).extremes(extremes).accuracy(0.1).next().unwrap().unwrap_err()
    };
    let of_block = |extreme| refusal(&square(1.0), vec![extreme]);
    assert!(matches!(
        of_block(Extreme::max().on_sides([4])),
        Error::ExtremePlace { number: 4, count: 4, .. }
    ));
    assert!(matches!(of_block(Extreme::max().in_regions([0])), Error::ExtremePlace { count: 0, .. }));
    assert!(matches!(of_block(Extreme::max().on_sides([])), Error::EmptyExtreme("side")));
    for t in [-0.1, 1.1, f64::NAN] {
        assert!(matches!(of_block(Extreme::min().from_time(t)), Error::ExtremeTime { .. }));
    }
    assert!(matches!(
        refusal(&square(1.0), vec![Extreme::max(); Extreme::MOST + 1]),
        Error::TooManyExtremes { .. }
    ));
    let steady = Problem::steady(square(1.0).boundary().clone());
    assert!(matches!(refusal(&steady, vec![Extreme::max().from_time(0.0)]), Error::SteadyExtreme));
}

/// The first of a dozen cycles overshoots by half a percent, at the ends of an insulated side. Half a cycle later the middle of that
/// side leads, where a climb ends on a saddle.
#[test]
fn the_highest_of_many_cycles_is_found_along_a_side() {
    let case = peaks::case(5080);
    let run = case.adaptive.probes([]).extremes([Extreme::max().on_sides([0])]).time(Time::Shifts);
    let peak = run.last().unwrap().unwrap().extremes().unwrap()[0];
    let of_first_cycle = (0..=4000).map(|k| (case.exact)(2.0 + 1e-3 * f64::from(k) / 4.0, [0.0; 2]));
    let truth = of_first_cycle.fold(0.0, f64::max);
    assert!((peak.temperature - truth).abs() <= peak.error + 1e-9, "{peak:?}, not {truth}");
}
