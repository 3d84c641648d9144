//! The results of a run in words and small tables.

use heatbem::{Record, Step, Stop};
use heatbem_report::{HeatBalance, HeatTable, format_error, format_estimate};

use crate::console::{aligned, figure};
use crate::findings::Findings;
use crate::folder::{self, Folder};
use crate::input::Input;
use crate::kind::{Kind, Row};

/// The rows of a table that are printed, so that it fits a terminal of 24 lines. The files have them all.
const SHOWN: usize = 20;

/// The probes, the heat flow through each set of sides, and the balance.
pub fn results<P: Kind>(input: &Input<P>, step: &Step<P>, findings: &Findings<P>) -> String {
    let mut text = if findings.probes.is_empty() { String::new() } else { probes(step, findings) };
    let flow_table = |mut flows: HeatTable| {
        if let Some([last_rates, totals]) = findings.heat_errors() {
            flows = flows.errors(&last_rates, &totals)?;
        }
        let rows: Result<Vec<_>, _> =
            input.side_sets.iter().map(|(label, sides)| flows.row(label, sides)).collect();
        Ok(table(flows.title(), flows.header().map(String::from), rows?.into_iter()))
    };
    // The indirect method has no heat flows.
    text += &P::heat_table(step).and_then(flow_table).unwrap_or_default();
    if let Some(balance) = &findings.balance {
        text += &table(HeatBalance::TITLE, HeatBalance::HEADER.map(String::from), balance.rows().into_iter());
    }
    text
}

fn probes<P: Kind>(step: &Step<P>, findings: &Findings<P>) -> String {
    let shown = &step.probes()[..findings.probes.len().min(SHOWN)];
    let slopes =
        findings.errors.as_ref().and_then(|errors| P::gradient_errors(errors, shown)).unwrap_or_default();
    let text = |value, error: Option<f64>| {
        error.map_or_else(|| figure(value), |error| format_estimate(value, error))
    };
    let cells = |(k, row): (usize, &P::Row)| {
        let mut cells: Vec<_> = row.place().iter().map(f64::to_string).collect();
        cells.push(text(row.u(), row.error()));
        let slope = |axis| row.slope(axis).map(|own| text(own, slopes.get(k).map(|error| error[axis])));
        cells.extend((0..P::AXES.len()).map(|axis| slope(axis).unwrap_or_default()));
        cells
    };
    let names = [&["t"], P::AXES, &["u"]].concat().into_iter().map(String::from);
    let head: Vec<_> = names.chain(P::AXES.iter().map(|axis| format!("du/d{axis}"))).collect();
    table("Probes", head, findings.probes.iter().enumerate().map(cells))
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

/// The last lines of a run, which has succeeded if it has a `stop`.
pub fn ending<P: Kind>(
    step: &Step<P>,
    stop: Option<&Stop>,
    findings: &Findings<P>,
    folder: &Folder,
) -> String {
    let out = folder.path();
    let mut figures = format!("{} elements", Record::from(step).elements);
    if step.indicators().is_some() {
        figures += &format!(", eta = {:.3e}", step.eta());
    }
    if let Some(error) = findings.largest_error() {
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
