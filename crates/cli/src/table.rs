//! The table of steps.

use heatbem::{Degree, Domain, Operator, Record, Step};
use heatbem_report::decay_rate;

use crate::console::Console;

/// Prints a row of the table, and before the first one its head. The `history` ends with this step.
pub fn print_step<D: Domain>(console: &Console, step: &Step<D>, history: &[Record]) {
    let rate = rate(history);
    let size = step.solution().size();
    let degree = match size.shifts {
        Some(_) => size.degree_in_space.to_string(),
        None => step.solution().degree().to_string(),
    };
    let Record { elements, unknowns, .. } = step.into();
    let mut columns = Vec::new();
    if step.indicators().is_none() || step.solution().degree() != Degree::CONSTANT {
        columns.push(("unknowns", format!("{unknowns:>10}")));
    }
    if let Some(totals) = step.indicators().map(|indicators| indicators.totals()) {
        let norms = [
            ("eta", totals.eta()),
            ("eta_x", totals.eta_x()),
            ("eta_t", totals.eta_t()),
            ("zeta", totals.zeta()),
        ];
        let norms = norms.into_iter().chain(step.hh2().map(|hh2| ("h-h/2", hh2)));
        columns.extend(norms.map(|(name, value)| (name, format!("{value:>10.3e}"))));
        columns.push(("rate", format!("{:>6}", rate.map(|rate| format!("{rate:.2}")).unwrap_or_default())));
    } else {
        let error = step.error().map(|error| format!("{error:.1e}")).unwrap_or_default();
        columns.extend([("degree", format!("{degree:>7}")), ("error", format!("{error:>10}"))]);
    }
    if step.index() == 0 {
        let names: String = columns.iter().map(|(name, cell)| format!(" {name:>0$}", cell.len())).collect();
        console.print(&format!("step  elements{names}   seconds  solver"));
    }
    let values: String = columns.iter().map(|(_, cell)| format!(" {cell}")).collect();
    let solver = match (step.solution().operator(), step.solution().iterations()) {
        (Operator::Fast, Some(iterations)) => format!("fast, {iterations} it."),
        (Operator::Fast, None) => "fast".into(),
        _ => match size.shifts {
            Some(1) => "1 shift".into(),
            Some(shifts) => format!("{shifts} shifts"),
            None => "dense".into(),
        },
    };
    let (index, seconds) = (step.index(), step.seconds());
    console.print(&format!("{index:>4} {elements:>9}{values} {seconds:>9.2}  {solver}"));
}

/// The rate r of η ~ N⁻ʳ since the last step that had at most half the elements.
fn rate(history: &[Record]) -> Option<f64> {
    let last = history.last()?;
    let first = history.iter().rfind(|row| 2 * row.elements <= last.elements)?;
    decay_rate([first, last].map(|row| (row.elements, row.eta)))
}
