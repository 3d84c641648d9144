//! The section on the hottest and the coldest points, with which the page opens.

use heatbem::Domain;
use heatbem::assembly::Bounds;

use super::content::Content;
use super::page::Page;
use crate::estimate::{format_temperature, round_found};
use crate::text::{probe_name, significant};

impl<D: Domain> Content<'_, D> {
    /// Each extreme's label, with its number among the probes.
    fn labelled_extremes(&self) -> impl ExactSizeIterator<Item = (&String, usize)> {
        let first = self.probes.len() - self.extreme_labels.len();
        self.extreme_labels.iter().zip(first..self.probes.len())
    }

    /// The time and the coordinates of a probe, which are rounded if the run has found them.
    pub(super) fn shown_place(&self, index: usize) -> Vec<f64> {
        let at = &self.probes[index].at;
        let is_found = index + self.extreme_labels.len() >= self.probes.len();
        if is_found { round_found(self.problem(), at) } else { at.clone() }
    }

    pub(super) fn peak_section(&self, page: &mut Page) {
        if self.extreme_labels.is_empty() {
            return;
        }
        let bounds = Bounds::of(self.last.solution().equation());
        let units = page.units;
        let row = |(label, index): (&String, usize)| {
            let u = self.probes[index].u;
            let temperature = match &self.probe_errors {
                Some(errors) => format_temperature(u, errors[index], bounds),
                None => significant(u, 6),
            };
            let at = self.shown_place(index);
            let length = units.of_coordinates(&at[1..]);
            let coordinates: Vec<String> = at[1..].iter().map(|&x| length.number(x)).collect();
            let time = (!self.problem().is_steady()).then(|| units.time(at[0]));
            let place = length.after(format!("({})", coordinates.join(", ")));
            [label.clone(), temperature].into_iter().chain(time).chain([place, probe_name(index)]).collect()
        };
        let time = (!self.problem().is_steady()).then_some("t");
        let header: Vec<&str> =
            ["extreme", "temperature u"].into_iter().chain(time).chain(["place", "probe"]).collect();
        page.heading("Extremes");
        page.table(&header, self.labelled_extremes().map(row));
        page.paragraph(
            "The error is that of the extreme temperature, and includes the search. Other times and places may come within it.",
        );
    }
}
