//! The first random problems of `cargo bench --bench errors`, which runs hundreds.

use heatbem::{Domain, Time};

use crate::study::case::{Case, Judged};
use crate::study::figures::Figures;
use crate::study::{extremes, given, parts, physics, solids, states};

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

/// The last seeds have a probe before its data has changed, a gradient beside data that the panels miss, and powers whose
/// error is that of the sums.
#[test]
fn by_shifts_with_given_temperatures() {
    holds(given::case, Time::Shifts, (0..21).chain([7017, 8052, 9177]));
}

/// The last seeds have cycles to more digits than their tables hold, and pulses whose heat stays long after them.
#[test]
fn by_shifts_with_pulses_and_cycles() {
    check(extremes::case, Time::Shifts, (0..20).chain([6101, 8044, 9044]));
}

/// The last seeds have corners with exponents near 1, where most of the error is that of collocation.
#[test]
fn by_shifts_with_steady_and_periodic_states() {
    check(states::case, Time::Shifts, (0..3 * states::KINDS.len() as u64).chain([5106, 6001]));
}

#[test]
fn by_shifts_with_curved_faces_and_regions_in_space() {
    holds(parts::case, Time::Shifts, 0..parts::KINDS.len() as u64);
}

/// The last seed has a side whose h is large against the heat that passes it.
#[test]
fn by_shifts_with_all_conditions_and_materials() {
    holds(physics::case, Time::Shifts, (0..10).chain([10078]));
}
