//! The builder of the page, and the order of its sections.

use std::io::{self, Write};

use heatbem::solid::Surface;
use heatbem::{Boundary, Errors, Record, Step};

use super::content::{Content, Probe};
use super::figure::Figure;
use super::outcome::Outcome;
use super::page::Page;
use super::reportable::Reportable;
use crate::balance::HeatBalance;
use crate::error::Error;
use crate::flow::Group;
use crate::surface::Checks;
use crate::units::Units;

/// The report of a run: one HTML file with no scripts, which loads nothing else.
///
/// It has the outcome of the run, the problem, the temperature and the probes if they are given, the surface
/// temperature unless it is given all round, the density, the heat flow (with the direct method), the
/// convergence and the space-time mesh. All text that is passed
/// in is shown as text, never as markup. The [crate's front page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Report<'a, D: Reportable = Boundary> {
    title: String,
    outcome: Outcome,
    warnings: Vec<String>,
    notes: Vec<String>,
    units: Units,
    field: Option<&'a D::Field>,
    content: Content<'a, D>,
}

impl<'a> Report<'a, Surface> {
    /// [`new`](Self::new), in three dimensions. [`solid`](crate::solid) has an example.
    pub fn solid(title: &str, history: &'a [Record], last: &'a Step<Surface>) -> Self {
        Self::new(title, history, last)
    }

    /// [`field`](Self::field), in three dimensions.
    #[must_use]
    pub fn solid_field(self, field: &'a crate::solid::Field) -> Self {
        self.field(field)
    }
}

impl<'a, D: Reportable> Report<'a, D> {
    /// A report on the step `last`. The history has a record of each step, up to and with that one.
    pub fn new(title: &str, history: &'a [Record], last: &'a Step<D>) -> Self {
        Report {
            title: title.to_owned(),
            outcome: if last.stop().is_some() { Outcome::Finished } else { Outcome::Unfinished },
            warnings: Vec::new(),
            notes: Vec::new(),
            units: Units::Unstated,
            field: None,
            content: Content {
                history,
                last,
                facts: Vec::new(),
                groups: Vec::new(),
                // A run to an accuracy has them at hand; any other would have to solve again.
                errors: last.indicators().is_none().then(|| last.errors().ok()).flatten(),
                checks: None,
                field_extremes: None,
                probes: Vec::new(),
                extreme_labels: Vec::new(),
                probe_errors: None,
                heat_errors: None,
                balance: None,
                region_names: Vec::new(),
            },
        }
    }

    /// Sets how the run ended. The default is [`Outcome::Finished`] if the step is the last of its loop, and
    /// [`Outcome::Unfinished`] otherwise.
    #[must_use]
    pub fn outcome(mut self, outcome: Outcome) -> Self {
        self.outcome = outcome;
        self
    }

    /// Adds a row to the description of the problem, for what the solution does not know: a formula, an
    /// option, a file's name.
    #[must_use]
    pub fn fact(mut self, name: &str, value: &str) -> Self {
        self.content.facts.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Adds a reason to doubt the results. It is shown at the top, and the run no longer looks like a success.
    #[must_use]
    pub fn warning(mut self, text: &str) -> Self {
        self.warnings.push(text.to_owned());
        self
    }

    /// Adds a remark, which is shown under the outcome and, unlike a [`warning`](Self::warning), leaves that as it is.
    #[must_use]
    pub fn note(mut self, text: &str) -> Self {
        self.notes.push(text.to_owned());
        self
    }

    /// Names a set of sides whose heat flow is to be shown as one. Sets may overlap.
    ///
    /// The other sides are shown one by one if they are few, else from corner to corner or by outline.
    #[must_use]
    pub fn group(mut self, name: &str, sides: &[usize]) -> Self {
        let mut sides = sides.to_vec();
        sides.sort_unstable();
        sides.dedup();
        self.content.groups.push(Group { name: name.to_owned(), sides });
        self
    }

    /// Names the regions, in their order. Each is also known by its number, as R1, R2, ….
    #[must_use]
    pub fn region_names(mut self, names: &[Option<String>]) -> Self {
        self.content.region_names = names.to_vec();
        self
    }

    /// Sets what is known of the units, so that times and lengths can be shown in days or millimetres.
    #[must_use]
    pub fn units(mut self, units: Units) -> Self {
        self.units = units;
        self
    }

    /// Gives the curves over time and the surface temperature their errors, from those of the last step. After a run to an
    /// accuracy they have them anyway.
    #[must_use]
    pub fn errors(mut self, errors: &Errors<D>) -> Self {
        self.content.errors = Some(errors.clone());
        self
    }

    /// Spares the page the checks of the last step's surface temperature.
    #[doc(hidden)]
    #[must_use]
    pub fn surface_checks(mut self, checks: Option<&'a Checks>) -> Self {
        self.content.checks = checks;
        self
    }

    /// Adds the heat balance.
    #[must_use]
    pub fn balance(mut self, balance: &'a HeatBalance) -> Self {
        self.content.balance = Some(balance);
        self
    }

    /// Adds pictures of the temperature: for a solid, on its surface and on the slices. Their least and greatest values
    /// have errors if the field has been [estimated](crate::Field::estimate).
    #[must_use]
    pub fn field(mut self, field: &'a D::Field) -> Self {
        self.field = Some(field);
        self.content.field_extremes = D::extremes(field);
        self
    }

    /// Adds rows (t, x, y, u) or (t, x, y, z, u) to the table of probes. A temperature that is not finite shows as
    /// "no value".
    ///
    /// The places of the others get a [`ProbeChart`](crate::ProbeChart).
    #[must_use]
    pub fn probes(mut self, probes: &[impl AsRef<[f64]>]) -> Self {
        self.content.probes.extend(probes.iter().map(|row| Probe::of(row.as_ref())));
        self
    }

    /// Adds estimates of the errors of the [`probes`](Self::probes), in their order. Their temperatures are then
    /// shown by [`format_estimate`](crate::format_estimate).
    #[must_use]
    pub fn probe_errors(mut self, errors: &[f64]) -> Self {
        self.content.probe_errors.get_or_insert_default().extend_from_slice(errors);
        self
    }

    /// Says that the last of the [`probes`](Self::probes) are extremes which the run has found, one for each of these labels.
    /// The page then opens with them.
    #[must_use]
    pub fn extremes(mut self, labels: &[impl AsRef<str>]) -> Self {
        self.content.extreme_labels = labels.iter().map(|label| label.as_ref().to_owned()).collect();
        self
    }

    /// Gives each side an estimate of the error of its heat flow: of the rate at the end time, and of the total.
    /// The table then shows them as [`HeatTable::errors`](crate::HeatTable::errors) says.
    #[must_use]
    pub fn heat_errors(mut self, last_rates: &[f64], totals: &[f64]) -> Self {
        self.content.heat_errors = Some([last_rates.to_vec(), totals.to_vec()]);
        self
    }

    /// Writes the page, in UTF-8, and flushes `out`.
    ///
    /// # Errors
    ///
    /// Those of `out`, and [`io::ErrorKind::InvalidInput`], before anything is written, if a group has a
    /// side that the boundary has not, if estimates are given but not one for each probe or side, or if the probes are
    /// those of the other dimension or fewer than the extremes.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(self.with_figures()?.0.as_bytes())?;
        out.flush()
    }

    /// The page, and each of its pictures as a document of its own. A row of snapshots is one picture, with its colour bar.
    ///
    /// # Errors
    ///
    /// [`io::ErrorKind::InvalidInput`], as for [`write`](Self::write).
    pub fn with_figures(&self) -> io::Result<(String, Vec<Figure>)> {
        self.check_groups()?;
        let last = self.content.last;
        if self.content.probes.iter().any(|probe| probe.at.len() != 1 + D::AXES.len()) {
            let message = format!("the probes of this report need the coordinates {}", D::AXES.join(", "));
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        if let Some(errors) = &self.content.probe_errors {
            Error::check_estimates(errors.len(), self.content.probes.len(), "probes").map_err(invalid)?;
        }
        if self.content.extreme_labels.len() > self.content.probes.len() {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "the report has more extremes than probes",
            ));
        }
        let groups = self.content.problem().geometry().groups(&self.content.groups);
        let verdict = self.outcome.verdict(last, self.warnings.len());

        let mut page = Page::new(&self.title, &verdict, self.units);
        self.warnings.iter().for_each(|warning| page.warning(warning));
        self.notes.iter().for_each(|note| page.note(note));
        self.content.peak_section(&mut page);
        self.content.summary(&mut page);
        D::show_problem(&mut page, &self.content, &groups);
        if let Some(field) = self.field {
            D::show_field(&mut page, field);
        }
        self.content.probe_section(&mut page);
        D::show_traces(&mut page, &self.content, &groups);
        self.content.heat_flow(&mut page, &groups).map_err(invalid)?;
        self.content.heat_balance(&mut page);
        self.content.convergence(&mut page);
        D::show_mesh(&mut page, last.solution());
        Ok(page.finish())
    }

    fn check_groups(&self) -> io::Result<()> {
        let count = self.content.side_count();
        for Group { name, sides } in &self.content.groups {
            if let Some(side) = sides.iter().find(|&&side| side >= count) {
                let message =
                    format!("the group {name:?} has side {side}, but the last side is {}", count - 1);
                return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
            }
        }
        Ok(())
    }
}

fn invalid(error: Error) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, error)
}
