//! The study of the error estimate: true errors against estimates, on seeded random problems with known solutions.
//!
//!     cargo bench --bench errors                 # given temperatures, the seeds 0 to 209
//!     cargo bench --bench errors -- physics      # all conditions, sources and regions
//!     cargo bench --bench errors -- extremes     # pulses, cycles, switched laws and tiny regions, the seeds 0 to 99
//!     cargo bench --bench errors -- solids       # three dimensions, the seeds 0 to 89
//!     cargo bench --bench errors -- shifts       # with any of these: by shifts, on the cases that they apply to
//!     cargo bench --bench errors -- states       # steady and periodic states, which need shifts; also with `solids`
//!     cargo bench --bench errors -- parts        # spheres, cylinders and regions in three dimensions, by shifts
//!     cargo bench --bench errors -- peaks        # the hottest and the coldest points; also with `solids` or `shifts`
//!     cargo bench --bench errors -- 1000 1210    # other seeds
//!
//! It judges temperatures, gradients, energies and powers. It fails unless 95% of each lie within their estimates and none
//! above twice that, and the median overestimate of the temperatures is at most 5.

#[path = "../crates/heatbem/tests/study/mod.rs"]
mod study;

use std::collections::BTreeMap;
use std::ops::Range;
use std::process::ExitCode;
use std::time::Instant;

use heatbem::{Domain, Time};
use study::brute_force::Charted;
use study::case::{Case, Outcome};
use study::figures::Figures;

const MOST_OVERESTIMATE: f64 = 5.0;

fn print_head() {
    println!("\n{:<28} numbers  covered  error/estimate  median overestimate", "");
}

fn print_row(name: &str, outcomes: &[Outcome]) -> Figures {
    let figures @ Figures { covered, worst, overestimate } = Figures::of(outcomes);
    println!("{name:<28} {:>7} {:>7.1}% {worst:>15.2} {overestimate:>20.1}", outcomes.len(), 100.0 * covered);
    figures
}

fn study<D: Domain>(case: fn(u64) -> Case<D>, time: Time, seeds: Range<u64>) -> bool {
    let mut groups = BTreeMap::<_, Vec<Outcome>>::new();
    let mut all =
        [("all temperatures", vec![]), ("gradients", vec![]), ("energies", vec![]), ("powers", vec![])];
    let mut unfinished = 0;
    let start = Instant::now();
    for seed in seeds {
        let clock = Instant::now();
        let case = case(seed);
        let kind = case.kind;
        let stop = if case.accuracy.is_some() { "to an accuracy" } else { "to a size" };
        let Some(judged) = case.run(time) else { continue };
        let seconds = clock.elapsed().as_secs_f64();

        let outcomes = [&judged.temperatures, &judged.gradients, &judged.energies, &judged.powers];
        let worst =
            outcomes.map(|outcomes| outcomes.iter().map(|outcome| outcome.ratio()).fold(0.0, f64::max));
        if !judged.is_success || seconds > 10.0 || worst.iter().any(|&ratio| ratio > 1.5) {
            println!(
                "seed {seed}, {kind}, {stop}: finished {}, {} unknowns, {seconds:.1} s, error/estimate {worst:.2?}",
                judged.is_success, judged.unknowns
            );
        }
        unfinished += usize::from(!judged.is_success);
        groups.entry((0, kind)).or_default().extend(&judged.temperatures);
        groups.entry((1, stop)).or_default().extend(&judged.temperatures);
        all.iter_mut().zip(outcomes).for_each(|((_, all), outcomes)| all.extend(outcomes));
    }

    print_head();
    for ((_, name), outcomes) in &groups {
        print_row(name, outcomes);
    }
    let figures = all.map(|(name, outcomes)| print_row(name, &outcomes));
    println!("\n{unfinished} runs did not finish; {:.0} s", start.elapsed().as_secs_f64());
    figures.iter().all(|figures| figures.hold()) && figures[0].overestimate <= MOST_OVERESTIMATE
}

/// The same for the extremes of the cases.
fn study_peaks<D: Charted>(case: fn(u64) -> Case<D>, time: Time, seeds: Range<u64>) -> bool {
    let mut kinds = BTreeMap::<_, Vec<Outcome>>::new();
    let mut unfinished = 0;
    let start = Instant::now();
    for seed in seeds {
        let clock = Instant::now();
        let Some(peaks) = study::peaks::run(case(seed), seed, time) else { continue };
        let kind = peaks.kind;
        let seconds = clock.elapsed().as_secs_f64();
        let ratios: Vec<f64> = peaks.outcomes.iter().map(|outcome| outcome.ratio()).collect();
        if !peaks.is_success || seconds > 10.0 || ratios.iter().any(|&ratio| ratio > 1.0) {
            println!(
                "seed {seed}, {kind}: finished {}, {seconds:.1} s, error/estimate {ratios:.2?}",
                peaks.is_success
            );
        }
        unfinished += usize::from(!peaks.is_success);
        kinds.entry(kind).or_default().extend(peaks.outcomes);
    }

    print_head();
    for (kind, outcomes) in kinds.iter().filter(|(_, outcomes)| !outcomes.is_empty()) {
        print_row(kind, outcomes);
    }
    let figures = print_row("all peaks", &kinds.into_values().flatten().collect::<Vec<_>>());
    println!("\n{unfinished} runs did not finish; {:.0} s", start.elapsed().as_secs_f64());
    figures.hold() && figures.overestimate <= MOST_OVERESTIMATE
}

fn main() -> ExitCode {
    let is_named = |name: &str| std::env::args().any(|word| word == name);
    let numbers: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let seeds = |count| if let [first, end] = numbers[..] { first..end.max(first + 1) } else { 0..count };
    let time = if is_named("shifts") { Time::Shifts } else { Time::Elements };
    let holds = if is_named("peaks") && is_named("solids") {
        study_peaks(study::solids::case, time, seeds(30))
    } else if is_named("peaks") {
        study_peaks(study::peaks::case, time, seeds(180))
    } else if is_named("parts") {
        study(study::parts::case, Time::Shifts, seeds(60))
    } else if is_named("states") && is_named("solids") {
        study(study::solid_states::case, Time::Shifts, seeds(80))
    } else if is_named("states") {
        study(study::states::case, Time::Shifts, seeds(210))
    } else if is_named("solids") {
        study(study::solids::case, time, seeds(90))
    } else if is_named("extremes") {
        study(study::extremes::case, time, seeds(100))
    } else if is_named("physics") {
        study(study::physics::case, time, seeds(210))
    } else {
        study(study::given::case, time, seeds(210))
    };
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
