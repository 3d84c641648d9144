//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use heatbem::{Degree, Operator, Refinement, Time};
use heatbem_run::{Failure, Options};

const BY_ETA: &str = "A run by eta, the algorithm of the paper (any of these asks for one)";

/// Adaptive space-time boundary elements for the heat equation in two and three dimensions.
#[derive(Debug, Parser)]
#[command(name = "heatbem", bin_name = "heatbem", version)]
pub enum Command {
    /// Solve a problem, and write the temperature, the heat flux and the error estimate
    #[command(after_help = "Exit status: 0 on success, 2 for bad input, 1 for any other failure.")]
    Solve(Solve),
    /// Read a problem file without solving, and list its sides with their numbers, names and data
    Check {
        /// The problem file
        #[arg(value_name = "PROBLEM.toml")]
        problem: PathBuf,
    },
}

#[derive(Debug, Args)]
#[command(allow_negative_numbers = true, args_override_self = true)]
pub struct Solve {
    /// The problem file
    #[arg(value_name = "PROBLEM.toml")]
    pub problem: PathBuf,
    /// The folder for the results; those of an earlier run in it are replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Stop once the temperature at every probe is within X, in the units of temperature; the program chooses the
    /// degrees and the mesh [default: `accuracy` in the problem file, or else 0.1% of the range of temperatures, in
    /// three dimensions 1%; none if a flag asks for a run by eta]
    #[arg(long, value_name = "X", value_parser = positive, conflicts_with_all = ["tolerance", "hh2", "parabolic"])]
    accuracy: Option<f64>,
    /// Stop once the error at each time is within the share X of the largest change since the start, among the probes of
    /// that time; with --accuracy too, the looser of the two holds [default: `relative_accuracy` in the problem file]
    #[arg(long, value_name = "X", value_parser = share, conflicts_with_all = ["tolerance", "hh2", "parabolic"])]
    relative_accuracy: Option<f64>,
    /// How a run to an accuracy treats time; auto takes shifts where they apply, unless a flag speaks of elements
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    time: TimeName,
    /// The degrees of the polynomials in space and in time, from 0 to 7, or to 5 in space in three dimensions, and
    /// one less with an accuracy; one number sets both [default: what the accuracy needs, or 0 in a run by eta]
    #[arg(long, value_name = "PX,PT", value_parser = degree)]
    degree: Option<Degree>,
    /// Which elements are split, and how [default: anisotropic]
    #[arg(long, value_enum, ignore_case = true, help_heading = BY_ETA)]
    refine: Option<Refine>,
    /// Keep diffusivity * h_t within a factor 2 of h_x^2
    #[arg(long, help_heading = BY_ETA)]
    parabolic: bool,
    /// The marking parameter, in (0, 1] [default: 0.9]
    #[arg(long, value_name = "X", value_parser = theta, help_heading = BY_ETA)]
    theta: Option<f64>,
    /// Stop after the first step with at least N elements; with --accuracy it only bounds the size [default: 2000, or
    /// none with --tolerance]
    #[arg(long, value_name = "N", value_parser = count, help_heading = BY_ETA)]
    until: Option<usize>,
    /// Stop once eta <= X; a run that ends without that fails
    #[arg(long, value_name = "X", value_parser = positive, help_heading = BY_ETA)]
    tolerance: Option<f64>,
    /// Also compute the (h - h/2)-estimator
    #[arg(long, help_heading = BY_ETA)]
    hh2: bool,
    /// Start from exactly this mesh; an elements.csv serves, so that a run can go on
    #[arg(long, value_name = "FILE")]
    mesh: Option<PathBuf>,
    /// Write the last step's Galerkin matrix to matrix.mtx
    #[arg(long)]
    matrix: bool,
    /// How the single-layer operator is applied
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    operator: OperatorName,
    // The upper limit only catches slips, which would exhaust the system's threads.
    /// The number of threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The memory budget, such as 500M, 12G or 8GiB [default: what the machine has]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory: Option<u64>,
    /// Write neither the VTK files nor report.html
    #[arg(long)]
    no_report: bool,
    /// Also write each picture of the report as an SVG file, to DIR/pictures
    #[arg(long, conflicts_with = "no_report")]
    svg: bool,
}

/// What the flags of `heatbem solve` ask for.
#[derive(Debug)]
pub struct Flags {
    /// The options of the run.
    pub options: Options,
    /// The number of threads, if it is given.
    pub threads: Option<usize>,
}

impl Flags {
    /// Reads `flags` such as `--accuracy=0.1`, among which `--out` may be missing.
    ///
    /// # Errors
    /// [`Failure::BadInput`] with the command's message, less its usage.
    pub fn parse(flags: Vec<OsString>) -> Result<Self, Failure> {
        let required = ["heatbem", "solve", "problem", "--out=out"].map(OsString::from);
        match Command::try_parse_from(required.into_iter().chain(flags)) {
            Ok(Command::Solve(solve)) => {
                Ok(Self { options: solve.options(), threads: solve.threads.map(usize::from) })
            }
            Ok(Command::Check { .. }) => unreachable!("the verb is `solve`"),
            Err(error) => {
                let text = error.to_string();
                let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
                Err(Failure::BadInput(cause.lines().map(str::trim).collect::<Vec<_>>().join(" ")))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Refine {
    Anisotropic,
    Isotropic,
    Uniform,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum OperatorName {
    #[default]
    Auto,
    Dense,
    Fast,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum TimeName {
    #[default]
    Auto,
    Elements,
    Shifts,
}

impl Solve {
    pub fn options(&self) -> Options {
        Options {
            out: self.out.clone(),
            accuracy: self.accuracy,
            relative_accuracy: self.relative_accuracy,
            time: match self.time {
                TimeName::Auto => Time::Auto,
                TimeName::Elements => Time::Elements,
                TimeName::Shifts => Time::Shifts,
            },
            degree: self.degree,
            refinement: self.refine.map(|refine| match refine {
                Refine::Anisotropic => Refinement::Anisotropic,
                Refine::Isotropic => Refinement::Isotropic,
                Refine::Uniform => Refinement::Uniform,
            }),
            parabolic: self.parabolic,
            theta: self.theta,
            until: self.until,
            tolerance: self.tolerance,
            hh2: self.hh2,
            mesh: self.mesh.clone(),
            matrix: self.matrix,
            operator: match self.operator {
                OperatorName::Auto => Operator::Auto,
                OperatorName::Dense => Operator::Dense,
                OperatorName::Fast => Operator::Fast,
            },
            memory: self.memory,
            report: !self.no_report,
            svg: self.svg,
        }
    }
}

fn positive(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(value) if value > 0.0 && value.is_finite() => Ok(value),
        _ if text.contains(',') => Err("write numbers with a decimal point and without commas".into()),
        _ => Err("expected a positive number".into()),
    }
}

fn share(text: &str) -> Result<f64, String> {
    match positive(text) {
        Ok(value) if value < 1.0 => Ok(value),
        Err(hint) if text.contains(',') => Err(hint),
        _ => Err("expected a share between 0 and 1, such as 0.01 for 1%".into()),
    }
}

fn theta(text: &str) -> Result<f64, String> {
    match positive(text) {
        Ok(value) if value <= 1.0 => Ok(value),
        Err(hint) if text.contains(',') => Err(hint),
        _ => Err("theta must lie in (0, 1]".into()),
    }
}

fn degree(text: &str) -> Result<Degree, String> {
    let numbers: Result<Vec<usize>, _> = text.split(',').map(|number| number.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[both]) => Degree::new(both, both).map_err(|error| error.to_string()),
        Ok(&[space, time]) => Degree::new(space, time).map_err(|error| error.to_string()),
        _ => Err(format!("expected one or two whole numbers from 0 to {}, such as 2 or 2,1", Degree::MAX)),
    }
}

/// A whole number, which may be written `1e6` or `1_000_000`.
fn count(text: &str) -> Result<usize, String> {
    // `1.000` may mean a thousand.
    let is_plain = !text.contains('.') || text.contains(['e', 'E']) || text.ends_with(".0");
    match positive(&text.replace('_', "")) {
        Ok(value) if value.fract() == 0.0 && is_plain => Ok(value as usize),
        _ => Err("expected a whole number from 1 on, such as 20000 or 1e6".into()),
    }
}

/// `K`, `M`, `G` and `T` are powers of 1000, `Ki` to `Ti` of 1024; a `B` may follow.
fn bytes(text: &str) -> Result<u64, String> {
    let lower = text.trim().to_lowercase();
    let number = lower.trim_end_matches(char::is_alphabetic);
    let unit = &lower[number.len()..];
    let prefix = unit.strip_suffix('b').unwrap_or(unit);
    let (letter, base) = prefix.strip_suffix('i').map_or((prefix, 1000f64), |letter| (letter, 1024.0));
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == letter);
    match (positive(number), power) {
        // Nobody means so few bytes.
        (Ok(value), Some(0)) if value < 1000.0 => Err("give the unit, as in 500M or 12G".into()),
        (Ok(value), Some(power)) => Ok((value * base.powi(power as i32)) as u64),
        _ => Err("expected a size such as 500M, 1.5G or 8GiB".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_decimal_and_binary_units() {
        let sizes = ["500M", "1.5 gb", "8GiB", "2e9", "64k"].map(|text| bytes(text).unwrap());
        assert_eq!(sizes, [500_000_000, 1_500_000_000, 8 << 30, 2_000_000_000, 64_000]);
        assert!(["12", "G", "-1G", "1,5G", "3 pints", "inf"].iter().all(|text| bytes(text).is_err()));
    }

    #[test]
    fn one_degree_sets_both() {
        assert_eq!(["2", "7, 0"].map(|text| degree(text).unwrap().to_string()), ["2,2", "7,0"]);
        assert!(degree("8").unwrap_err().contains("at most 7"));
        assert!(["", "-1", "1.5", "1,2,3", "2,"].iter().all(|text| degree(text).is_err()));
    }

    #[test]
    fn counts_are_whole_and_unambiguous() {
        assert_eq!(["1", "2.5e4", "1_000"].map(|text| count(text).unwrap()), [1, 25_000, 1000]);
        assert!(["0", "1.5", "1,000", "10.000", "-3", "nan"].iter().all(|text| count(text).is_err()));
    }
}
