//! The section on the steps of a run.

use heatbem::{Domain, Record};

use super::content::Content;
use super::figure::Subject;
use super::page::Page;
use crate::estimate::format_error;
use crate::picture::PAGE_SIZE;
use crate::picture::convergence::{ConvergencePlot, lacks_eta};
use crate::rate::decay_rate;
use crate::text::{grouped, significant};

/// The name of a column of the table, and its cell for a step that has one.
type Column = (&'static str, fn(&Record) -> Option<String>);

const COLUMNS: [Column; 10] = [
    ("step", |row| Some(row.step.to_string())),
    ("elements", |row| Some(grouped(row.elements))),
    ("unknowns", |row| Some(grouped(row.unknowns))),
    ("η", |row| estimator(row.eta)),
    ("ηˣ", |row| estimator(row.eta_x)),
    ("ηᵗ", |row| estimator(row.eta_t)),
    ("ζ", |row| estimator(row.zeta)),
    ("h − h/2", |row| estimator(row.hh2?)),
    ("error", |row| row.error.filter(|error| !error.is_nan()).map(format_error)),
    ("time/s", |row| Some(format!("{:.2}", row.seconds))),
];

fn estimator(value: f64) -> Option<String> {
    value.is_finite().then(|| significant(value, 3))
}

impl<D: Domain> Content<'_, D> {
    pub(super) fn rate(&self) -> Option<f64> {
        decay_rate(self.history.iter().map(|row| (row.elements, row.eta)))
    }

    pub(super) fn convergence(&self, page: &mut Page) {
        let by_error = lacks_eta(self.history);
        let (title, meaning) = if by_error {
            let meaning =
                "The error is the largest of the estimates at the probes, in the units of temperature.";
            ("Error at the probes", meaning)
        } else {
            let meaning = "η estimates the error of the density in the energy norm, up to a constant factor; it is \
                           not an error in degrees. ηˣ and ηᵗ are its parts in space and time. The rate is that \
                           over the last tenfold growth of N. ζ does not steer the refinement, and need not fall \
                           when the data jumps.";
            ("Error estimators", meaning)
        };
        let plot = ConvergencePlot::new(title).history(self.history);
        let plot =
            self.rate().into_iter().fold(plot, |plot, rate| plot.slope((100.0 * rate).round() / 100.0));

        let has_unknowns = by_error || self.history.iter().any(|row| row.unknowns > row.elements);
        let is_shown = |(name, cell): &Column| match *name {
            "unknowns" => has_unknowns,
            _ => self.history.iter().any(|row| cell(row).is_some()),
        };
        let columns: Vec<_> = COLUMNS.into_iter().filter(is_shown).collect();
        let header: Vec<_> = columns.iter().map(|&(name, _)| name).collect();
        let cells = |row| columns.iter().map(|(_, cell)| cell(row).unwrap_or_default()).collect();

        page.heading("Convergence");
        page.paragraph(&format!("{meaning} The table starts with the last step."));
        page.columns(|page| {
            page.figure(Subject::Convergence, &plot.draw(PAGE_SIZE));
            page.table(&header, self.history.iter().rev().map(cells));
        });
    }
}
