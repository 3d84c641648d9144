//! A problem and its results in words and small tables.

use std::path::Path;

use heatbem::{Method, Problem, Record, Step, Stop};
use heatbem_formats::ProblemFile;
use heatbem_formats::results::ProbeRow;
use heatbem_report::{HeatBalance, HeatTable, decay_rate, format_error, format_estimate};

use crate::console::{aligned, figure};
use crate::findings::Findings;
use crate::folder::{self, Folder};

/// The rows of a table that are printed, so that it fits a terminal of 24 lines. The files have them all.
const SHOWN: usize = 20;
/// Up to so many sides each have a row of power and energy: as many as the report has colours for.
const FEW_SIDES: usize = 10;

pub fn problem(path: &Path, file: &ProblemFile) -> String {
    let (problem, boundary) = (file.problem(), file.problem().boundary());
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let shape = match (boundary.is_exterior(), boundary.outlines().count()) {
        (true, obstacles) => format!(", outside {}", counted(obstacles, "obstacle")),
        (false, 1) => String::new(),
        (false, outlines) => format!(", {}", counted(outlines - 1, "hole")),
    };
    let method = if problem.formulation() == Method::Direct { "direct" } else { "indirect" };
    let (sides, end) = (counted(boundary.side_count(), "side"), figure(problem.end_time()));
    let regions = match problem.region_list().len() {
        0 => String::new(),
        count => format!(", {}", counted(count, "region")),
    };
    format!("{}: {sides}{shape}{regions}, end time {end}, {method} method", path.display())
}

/// What messages call the data of the sides.
pub fn boundary_data(problem: &Problem) -> &'static str {
    if problem.is_dirichlet() { "the boundary temperature" } else { "the data of the sides" }
}

/// The sets of sides whose heat flows are shown, with their labels: those that share their data. With a conductivity,
/// few sides are shown one by one, unless they share a name.
pub fn side_sets(file: &ProblemFile) -> Vec<(String, Vec<usize>)> {
    let problem = file.problem();
    let is_detailed = problem.has_conductivity() && problem.boundary().side_count() <= FEW_SIDES;
    let mut sets = Vec::new();
    for group in file.groups() {
        if is_detailed && file.names().all(|(name, _)| name != group.label()) {
            sets.extend(group.sides().iter().map(|&side| (format!("side {side}"), vec![side])));
        } else {
            sets.push((group.label().to_owned(), group.sides().to_vec()));
        }
    }
    if is_detailed {
        sets.sort_by_key(|(_, sides)| sides.first().copied());
    }
    sets
}

/// The rate r of η ~ N⁻ʳ since the last step that had at most half the elements.
pub fn rate(history: &[Record]) -> Option<f64> {
    let last = history.last()?;
    let first = history.iter().rfind(|row| 2 * row.elements <= last.elements)?;
    decay_rate([first, last].map(|row| (row.elements, row.eta)))
}

/// The probes, the heat flow through each set of sides, and the balance.
pub fn results(file: &ProblemFile, step: &Step, findings: &Findings) -> String {
    let mut text = String::new();
    if !findings.probes.is_empty() {
        let shown = &step.probes()[..findings.probes.len().min(SHOWN)];
        let slopes =
            findings.errors.as_ref().and_then(|errors| errors.gradients_at(shown).ok()).unwrap_or_default();
        let cells = |(k, row): (usize, &ProbeRow)| {
            let text = |value, error: Option<f64>| {
                error.map_or_else(|| figure(value), |error| format_estimate(value, error))
            };
            let slope =
                |axis: usize| row.gradient.map(|own| text(own[axis], slopes.get(k).map(|error| error[axis])));
            let [u_x, u_y] = [0, 1].map(|axis| slope(axis).unwrap_or_default());
            [
                row.t.to_string(),
                row.point[0].to_string(),
                row.point[1].to_string(),
                text(row.u, row.error),
                u_x,
                u_y,
            ]
        };
        text += &table(
            "Probes",
            ["t", "x", "y", "u", "du/dx", "du/dy"],
            findings.probes.iter().enumerate().map(cells),
        );
    }
    let flows = HeatTable::new(step.solution()).and_then(|flows| match findings.heat_errors() {
        Some([last_rates, totals]) => flows.errors(&last_rates, &totals),
        None => Ok(flows),
    });
    let flow_table = |flows: HeatTable| {
        let rows: Result<Vec<_>, _> =
            side_sets(file).iter().map(|(label, sides)| flows.row(label, sides)).collect();
        Ok(table(flows.title(), flows.header(), rows?.into_iter()))
    };
    // The indirect method has no heat flows.
    text += &flows.and_then(flow_table).unwrap_or_default();
    if let Some(balance) = &findings.balance {
        text += &table(HeatBalance::TITLE, HeatBalance::HEADER, balance.rows().into_iter());
    }
    text
}

fn table<const N: usize>(
    title: &str,
    head: [&str; N],
    rows: impl ExactSizeIterator<Item = [String; N]>,
) -> String {
    let more =
        if rows.len() > SHOWN { format!("  and {} more\n", rows.len() - SHOWN) } else { String::new() };
    let rows: Vec<[String; N]> = [head.map(String::from)].into_iter().chain(rows.take(SHOWN)).collect();
    format!("\n{title}\n{}\n{more}", aligned(&rows))
}

/// The last lines of a run, which has succeeded if it has a `stop`.
pub fn ending(step: &Step, stop: Option<&Stop>, findings: &Findings, folder: &Folder) -> String {
    let out = folder.path();
    let mut figures = format!("{} elements", step.mesh().len());
    if step.has_indicators() {
        figures += &format!(", eta = {:.3e}", step.eta());
    }
    if let Some(error) = findings.probes.iter().filter_map(|row| row.error).reduce(f64::max) {
        figures += &format!(", error at the probes {}", format_error(error));
    }
    let finished = if findings.warnings.is_empty() { "Finished" } else { "Finished with a warning" };
    match stop {
        Some(stop) => format!("{finished}: {stop} ({figures}).\nThe results are in {}", out.display()),
        None => format!(
            "Not finished. Step {} ({figures}) is kept; to go on from it, add --mesh {}",
            step.index(),
            out.join(folder.locks.holder(folder::ELEMENTS)).display()
        ),
    }
}
