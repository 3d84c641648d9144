//! A problem and its results in words and small tables.

use std::path::Path;

use heatbem::{Method, Record, Step, Stop};
use heatbem_formats::ProblemFile;
use heatbem_formats::results::{HeatFlowRow, ProbeRow};
use heatbem_report::decay_rate;

use crate::console::{aligned, figure};
use crate::folder::{self, Folder};

/// The rows of a table that are printed, so that it fits a terminal of 24 lines. The files have them all.
const SHOWN: usize = 20;

/// From this relative error on, that of the tabulated data may show in the results: a run of some thousand
/// elements gets the temperature to about this share of its range.
pub const LARGE_DATA_ERROR: f64 = 1e-4;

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
    format!("{}: {sides}{shape}, end time {end}, {method} method", path.display())
}

/// The rate r of η ~ N⁻ʳ since the last step that had at most half the elements.
pub fn rate(history: &[Record]) -> Option<f64> {
    let last = history.last()?;
    let first = history.iter().rfind(|row| 2 * row.elements <= last.elements)?;
    decay_rate([first, last].map(|row| (row.elements, row.eta)))
}

/// What the user must know to read η rightly.
pub fn warnings(step: &Step) -> Vec<String> {
    let equation = step.solution().equation();
    let mut warnings = Vec::new();
    if equation.jump_weights(step.mesh()).is_some() {
        warnings.push(
            "the boundary temperature jumps from one place to the next, and the heat flow next to the jump is \
             infinite: its figures grow with the mesh. The indicators are weighted down there, so eta measures \
             the error away from the jump."
                .into(),
        );
    }
    if equation.data_error() > LARGE_DATA_ERROR {
        warnings.push(format!(
            "in places the boundary temperature is resolved only to {:.0e} of its range, as happens with a \
             moving jump, a very short pulse or a very fast oscillation. eta does not include this error.",
            equation.data_error()
        ));
    }
    warnings
}

/// The probes, and the heat flow through each group of sides.
pub fn results(file: &ProblemFile, probes: &[ProbeRow], flows: &[HeatFlowRow]) -> String {
    let mut text = String::new();
    if !probes.is_empty() {
        let cells = |row: &ProbeRow| {
            let [u_x, u_y] = row.gradient.map(|gradient| gradient.map(figure)).unwrap_or_default();
            [row.t.to_string(), row.point[0].to_string(), row.point[1].to_string(), figure(row.u), u_x, u_y]
        };
        text += &table("Probes", ["t", "x", "y", "u", "du/dx", "du/dy"], probes.iter().map(cells));
    }
    if !flows.is_empty() {
        // The last row of each side, whose total is that of the whole time.
        let ends: Vec<&HeatFlowRow> =
            flows.chunk_by(|a, b| a.side == b.side).filter_map(<[_]>::last).collect();
        let rows = file.groups().iter().map(|group| {
            let sum = |value: fn(&HeatFlowRow) -> f64| {
                figure(group.sides().iter().map(|&side| value(ends[side])).sum())
            };
            [group.label().into(), sum(|row| row.rate), sum(|row| row.total)]
        });
        let title = "Heat flow into the domain, over the conductivity (the integral of du/dn)";
        text += &table(title, ["through", "last rate", "total"], rows);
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
pub fn ending(step: &Step, stop: Option<&Stop>, folder: &Folder) -> String {
    let out = folder.path();
    let figures = format!("{} elements, eta = {:.3e}", step.mesh().len(), step.eta());
    match stop {
        Some(stop) => format!("Finished: {stop} ({figures}).\nThe results are in {}", out.display()),
        None => format!(
            "Not finished. Step {} ({figures}) is kept; to go on from it, add --mesh {}",
            step.index(),
            out.join(folder.locks.holder(folder::ELEMENTS)).display()
        ),
    }
}
