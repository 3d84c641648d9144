//! The study of the error estimate: true errors against estimates, on seeded random problems with known solutions.
//!
//!     cargo bench --bench errors                 # given temperatures, the seeds 0 to 209
//!     cargo bench --bench errors -- physics      # all conditions, sources and regions
//!     cargo bench --bench errors -- solids       # three dimensions, the seeds 0 to 69
//!     cargo bench --bench errors -- 1000 1210    # other seeds
//!
//! It fails unless the true error is below the estimate at 95% of the probes and never above twice it, and the median
//! overestimate is at most 10. In three dimensions it may be 100: there the estimate is that of a degree less.

#[path = "../crates/heatbem/tests/study/mod.rs"]
mod study;

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::time::Instant;

use study::solids::SolidCase;
use study::{Case, Outcome};

/// Prints a row, and tells whether its figures hold.
fn summary(name: &str, ratios: &mut [f64], most: f64) -> bool {
    ratios.sort_by(f64::total_cmp);
    let covered = ratios.partition_point(|&ratio| ratio <= 1.0) as f64 / ratios.len() as f64;
    let (worst, median) = (ratios[ratios.len() - 1], 1.0 / ratios[ratios.len() / 2]);
    println!("{name:<26} {:>6} {:>7.1}% {worst:>15.2} {median:>20.1}", ratios.len(), 100.0 * covered);
    covered >= 0.95 && worst <= 2.0 && median <= most
}

fn main() -> ExitCode {
    let numbers: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let is_solid = std::env::args().any(|word| word == "solids");
    let (count, most) = if is_solid { (70, 100.0) } else { (210, 10.0) };
    let seeds = if let [first, end] = numbers[..] { first..end.max(first + 1) } else { 0..count };
    let (mut groups, mut all, mut unfinished) = (BTreeMap::<_, Vec<f64>>::new(), Vec::new(), 0);
    let case = if std::env::args().any(|word| word == "physics") { Case::with_physics } else { Case::new };
    let start = Instant::now();
    for seed in seeds {
        let clock = Instant::now();
        let (kind, accuracy, (outcomes, is_success)) = if is_solid {
            let case = SolidCase::new(seed);
            (case.kind, case.accuracy, case.run())
        } else {
            let case = case(seed);
            (case.kind, case.accuracy, case.run())
        };
        let stop = if accuracy.is_some() { "~ to an accuracy" } else { "~ to a size" };
        let ratios: Vec<f64> = outcomes.iter().map(Outcome::ratio).collect();
        let seconds = clock.elapsed().as_secs_f64();
        if !is_success || seconds > 5.0 || ratios.iter().any(|&ratio| ratio > 1.5) {
            println!(
                "seed {seed}, {kind}, {stop}: finished {is_success}, {seconds:.1} s, error/estimate {ratios:.2?}"
            );
        }
        unfinished += usize::from(!is_success);
        [kind, stop].into_iter().for_each(|group| groups.entry(group).or_default().extend(&ratios));
        all.extend(ratios);
    }
    println!("\n{:<26} probes  covered  error/estimate  median overestimate", "");
    for (name, ratios) in &mut groups {
        summary(name.trim_start_matches("~ "), ratios, most);
    }
    let holds = summary("all", &mut all, most);
    println!("\n{unfinished} runs did not finish; {:.0} s", start.elapsed().as_secs_f64());
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
