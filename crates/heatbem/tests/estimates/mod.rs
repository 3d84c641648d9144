//! The first random problems of `cargo bench --bench errors`, which runs hundreds.

use heatbem::{Domain, Time};

use crate::study::case::{Case, Judged};
use crate::study::figures::Figures;
use crate::study::{extremes, given, physics, solids, states};

/// Each kind of number has to hold. Gives the median overestimate of the temperatures.
fn holds<D: Domain>(case: fn(u64) -> Case<D>, time: Time, seeds: impl IntoIterator<Item = u64>) -> f64 {
    let mut all = Judged::default();
    for seed in seeds {
        let case = case(seed);
        let kind = case.kind;
        let accuracy = case.accuracy.unwrap_or(f64::INFINITY);
        let Some(judged) = case.run(time) else { continue };
        assert!(judged.is_success, "seed {seed}, {kind}: stopped at {} unknowns", judged.unknowns);
        assert!(
            judged.temperatures.iter().all(|outcome| outcome.estimate <= accuracy),
            "seed {seed}, {kind}"
        );
        all.temperatures.extend(judged.temperatures);
        all.gradients.extend(judged.gradients);
        all.energies.extend(judged.energies);
        all.powers.extend(judged.powers);
    }
    let figures =
        [&all.temperatures, &all.gradients, &all.energies, &all.powers].map(|outcomes| Figures::of(outcomes));
    assert!(figures.iter().all(|figures| figures.hold()), "{figures:#?}");
    figures[0].overestimate
}

/// The estimates of the temperatures have to be of use as well.
fn check<D: Domain>(case: fn(u64) -> Case<D>, time: Time, seeds: impl IntoIterator<Item = u64>) {
    // The median of so few is within a factor two of that of many.
    let overestimate = holds(case, time, seeds);
    assert!(overestimate <= 10.0, "{overestimate}");
}

#[test]
fn with_given_temperatures() {
    check(given::case, Time::Elements, 0..14);
}

#[test]
fn with_all_conditions_and_materials() {
    check(physics::case, Time::Elements, 0..10);
}

#[test]
fn with_pulses_cycles_switches_and_tiny_regions() {
    check(extremes::case, Time::Elements, 0..extremes::KINDS.len() as u64);
}

#[test]
fn in_space_with_every_kind_of_problem() {
    check(solids::case, Time::Elements, 0..solids::KINDS.len() as u64);
}

/// The fit of shifts errs alike all over the domain, so their estimate is far too large where heat has hardly arrived, as at
/// many of these probes. The last seed has one before its data has changed.
#[test]
fn by_shifts_with_given_temperatures() {
    holds(given::case, Time::Shifts, (0..21).chain([7017]));
}

#[test]
fn by_shifts_with_pulses_and_cycles() {
    check(extremes::case, Time::Shifts, 0..20);
}

#[test]
fn by_shifts_with_steady_and_periodic_states() {
    check(states::case, Time::Shifts, 0..3 * states::KINDS.len() as u64);
}
