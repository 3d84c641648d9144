//! The section on the probes.

use heatbem::assembly::Bounds;

use super::content::{Content, Probe};
use super::figure::Subject;
use super::page::Page;
use crate::estimate::format_temperature;
use crate::extremes::Extremes;
use crate::picture::PAGE_SIZE;
use crate::picture::arrival::Chartable;
use crate::picture::probes::ProbeChart;
use crate::range::{is_flat, magnitude, range_of};
use crate::text::{probe_name, resolved, significant};

impl<D: Chartable> Content<'_, D> {
    pub(super) fn probe_section(&self, page: &mut Page) {
        if self.probes.is_empty() {
            return;
        }
        page.heading("Probes");
        self.probe_table(page);
        if !self.problem().is_steady() {
            self.probe_charts(page);
        }
    }

    fn probe_charts(&self, page: &mut Page) {
        let with_value = self.probes.iter().enumerate().filter(|(_, probe)| probe.u.is_finite());
        if with_value.clone().next().is_none() {
            return;
        }
        let probes = with_value.map(|(index, probe)| (index, &probe.at[..]));
        match ProbeChart::numbered(self.last.solution(), self.errors.as_ref(), probes) {
            Ok(chart) => {
                let caveat = if self.errors.is_some() {
                    " The shaded band round it is its error. Where that is wide the curve is not resolved, and has no \
                     line: add probes at those times to resolve it."
                } else {
                    " The errors of the curves have not been estimated."
                };
                let chart = chart.units(page.units);
                page.paragraph(&format!("Each place has a curve, which passes through its probes; a few are shown as dots.{caveat}"));
                page.both_time_axes(Subject::Probes, "Temperature over time", |title, axis| {
                    Ok(chart.clone().title(title).time_axis(axis).draw(PAGE_SIZE))
                });
            }
            Err(error) => page.note(&format!("The temperature over time cannot be drawn: {error}")),
        }
    }

    fn probe_table(&self, page: &mut Page) {
        let temperatures = self.probes.iter().map(|probe| probe.u);
        let range = range_of(temperatures.chain(self.field_extremes.into_iter().flat_map(Extremes::range)));
        let bounds = Bounds::of(self.last.solution().equation());
        let temperature = |index: usize, u: f64| match &self.probe_errors {
            Some(errors) => format_temperature(u, errors[index], bounds),
            None if !u.is_finite() => "no value".to_owned(),
            None if is_flat(range) => significant(u, 9),
            None => resolved(u, 2e-5 * (range[1] - range[0]), magnitude(range)),
        };
        let units = page.units;
        let coordinates: Vec<f64> = self.probes.iter().flat_map(|probe| &probe.at[1..]).copied().collect();
        let length = units.of_coordinates(&coordinates);
        let has_time = !self.problem().is_steady();
        let row = |(index, probe): (usize, &Probe)| {
            let at = self.shown_place(index);
            let place = has_time
                .then(|| units.time(at[0]))
                .into_iter()
                .chain(at[1..].iter().map(|&x| length.number(x)));
            [probe_name(index)].into_iter().chain(place).chain([temperature(index, probe.u)]).collect()
        };
        let axes: Vec<String> = D::AXES.iter().map(|axis| length.title(axis)).collect();
        let header: Vec<&str> = ["probe"]
            .into_iter()
            .chain(has_time.then_some("t"))
            .chain(axes.iter().map(String::as_str))
            .chain(["temperature u"])
            .collect();
        page.table(&header, self.probes.iter().enumerate().map(row));
    }
}
