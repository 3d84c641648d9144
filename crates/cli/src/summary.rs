//! The results of a run in words and small tables.

use std::path::Path;

use heatbem::assembly::Bounds;
use heatbem::{Record, Start, Step};
use heatbem_formats::problem::NamedExtreme;
use heatbem_formats::results::ProbeRow;
use heatbem_report::{HeatTable, format_error, format_estimate, format_temperature, round_found};
use heatbem_run::{Findings, Input, Results, Runnable, figure};

use crate::console::aligned;

/// The rows of a table that are printed, so that it fits a terminal of 24 lines. The files have them all.
const SHOWN: usize = 20;

/// The extremes, the probes, the heat flow through each set of sides, and the balance.
pub fn figures<D: Runnable>(input: &Input<D>, step: &Step<D>, findings: &Findings<D>) -> String {
    let (of_probes, of_extremes) = findings.probes.split_at(step.probes().len().min(findings.probes.len()));
    let mut text = String::new();
    if !of_extremes.is_empty() {
        text += &extremes(input, step, of_extremes);
    }
    if !of_probes.is_empty() {
        text += &probes(step, findings, of_probes);
    }
    let flow_table = |flows: HeatTable| {
        let row =
            |(label, sides): &(String, Vec<usize>)| Ok(flows.row(label, sides)?[..flows.columns()].to_vec());
        let rows: Result<Vec<_>, heatbem_report::Error> = input.side_sets().iter().map(row).collect();
        Ok(table(
            flows.title(),
            flows.header().into_iter().take(flows.columns()).map(String::from).collect(),
            rows?.into_iter(),
        ))
    };
    // The indirect method has no heat flows.
    text += &findings.heat_table(step).and_then(flow_table).unwrap_or_default();
    if let Some(balance) = &findings.balance {
        text += &table(balance.title(), balance.header().map(String::from), balance.rows().into_iter());
    }
    text
}

fn temperature<X>(row: &ProbeRow<X>, bounds: Bounds) -> String {
    row.error.map_or_else(|| figure(row.u), |error| format_temperature(row.u, error, bounds))
}

fn extremes<D: Runnable>(input: &Input<D>, step: &Step<D>, rows: &[ProbeRow<D::Point>]) -> String {
    let problem = input.file().problem();
    let bounds = Bounds::of(step.solution().equation());
    let first = if problem.is_steady() { 1 } else { 0 };
    let cells = |(named, row): (&NamedExtreme, &ProbeRow<D::Point>)| -> Vec<String> {
        let at = round_found(problem, D::probe(row.t, row.point).as_ref());
        [named.label().to_owned(), temperature(row, bounds)]
            .into_iter()
            .chain(at[first..].iter().map(|&x| coordinate(x)))
            .collect()
    };
    let axes = [&["t"], D::AXES].concat();
    let head = ["", "u"].iter().chain(&axes[first..]).map(|&name| name.to_owned()).collect();
    table("Extremes", head, input.file().output().extremes().iter().zip(rows).map(cells))
}

fn probes<D: Runnable>(step: &Step<D>, findings: &Findings<D>, rows: &[ProbeRow<D::Point>]) -> String {
    let shown = &step.probes()[..rows.len().min(SHOWN)];
    let slope_errors =
        findings.errors.as_ref().and_then(|errors| errors.gradients_at(shown).ok()).unwrap_or_default();
    let text = |value, error: Option<f64>| {
        error.map_or_else(|| figure(value), |error| format_estimate(value, error))
    };
    let bounds = Bounds::of(step.solution().equation());
    // A steady state has no time.
    let first = usize::from(step.solution().problem().is_steady());
    let cells = |(k, row): (usize, &ProbeRow<D::Point>)| {
        let mut cells: Vec<_> =
            D::probe(row.t, row.point).as_ref()[first..].iter().map(|&x| coordinate(x)).collect();
        cells.push(temperature(row, bounds));
        let slope = |axis: usize| {
            let error = slope_errors.get(k).map(|errors| errors.as_ref()[axis]);
            Some(text(row.gradient?.as_ref()[axis], error))
        };
        cells.extend((0..D::AXES.len()).map(|axis| slope(axis).unwrap_or_else(|| "undetermined".into())));
        cells
    };
    let names = [&["t"], D::AXES, &["u"]].concat().into_iter().skip(first).map(String::from);
    let head: Vec<_> = names.chain(D::AXES.iter().map(|axis| format!("du/d{axis}"))).collect();
    table("Probes", head, rows.iter().enumerate().map(cells))
}

/// As it was typed. One that was computed, as the times of a progression are, is rounded.
fn coordinate(value: f64) -> String {
    const TYPED: usize = 14;
    Some(value.to_string()).filter(|text| text.len() <= TYPED).unwrap_or_else(|| figure(value))
}

fn table<Cells: AsRef<[String]>>(
    title: &str,
    head: Cells,
    rows: impl ExactSizeIterator<Item = Cells>,
) -> String {
    let more =
        if rows.len() > SHOWN { format!("  and {} more\n", rows.len() - SHOWN) } else { String::new() };
    let rows: Vec<_> = [head].into_iter().chain(rows.take(SHOWN)).collect();
    format!("\n{title}\n{}\n{more}", aligned(&rows))
}

/// The size of a step and its errors, in a few words.
pub fn size_and_error<D: Runnable>(step: &Step<D>, findings: &Findings<D>) -> String {
    let mut figures = format!("{} elements", Record::from(step).elements);
    if step.indicators().is_some() {
        figures += &format!(", eta = {:.3e}", step.eta());
    }
    if let Some(error) = findings.largest_error() {
        figures += &format!(", error at the probes {}", format_error(error));
    }
    if let Some(accuracy) = step.accuracy() {
        figures += &format!(", allowed {}", figure(accuracy));
    }
    figures
}

/// The last lines of a run whose results are in the folder `out`.
pub fn ending<D: Runnable>(results: &Results<D>, out: &Path) -> String {
    let Results { step, findings, .. } = results;
    let figures = size_and_error(step, findings);
    let finished = if findings.warnings.is_empty() { "Finished" } else { "Finished with a warning" };
    match &results.outcome {
        Ok(stop) => format!("{finished}: {stop} ({figures}).\nThe results are in {}", out.display()),
        Err(_) if step.solution().problem().starts_from() != Start::Given => {
            format!("Not finished. Step {} ({figures}) is kept in {}", step.index(), out.display())
        }
        Err(_) => format!(
            "Not finished. Step {} ({figures}) is kept; to go on from it, add --mesh {}",
            step.index(),
            results.mesh_file.display()
        ),
    }
}
