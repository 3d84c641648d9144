//! The section on the probes.

use super::content::{Content, Probe};
use super::page::Page;
use crate::estimate::format_estimate;
use crate::picture::PAGE_SIZE;
use crate::picture::arrival::Chartable;
use crate::picture::probes::ProbeChart;
use crate::range::{is_flat, magnitude, range_of};
use crate::text::{exact, probe_name, resolved, significant};

impl<D: Chartable> Content<'_, D> {
    pub(super) fn probe_section(&self, page: &mut Page) {
        if self.probes.is_empty() {
            return;
        }
        page.heading("Probes");
        self.probe_table(page);
        self.probe_charts(page);
    }

    fn probe_charts(&self, page: &mut Page) {
        let with_value = self.probes.iter().enumerate().filter(|(_, probe)| probe.u.is_finite());
        if with_value.clone().next().is_none() {
            return;
        }
        let probes = with_value.map(|(index, probe)| (index, &probe.at[..]));
        match ProbeChart::numbered(self.last.solution(), probes) {
            Ok(chart) => {
                let caveat = if self.probe_errors.is_some() {
                    " The estimates of the error hold at the dots only."
                } else {
                    ""
                };
                page.paragraph(&format!("Each place has a curve, and each probe is a dot on it.{caveat}"));
                page.both_time_axes("Temperature over time", |title, axis| {
                    Ok(chart.clone().title(title).time_axis(axis).draw(PAGE_SIZE))
                });
            }
            Err(error) => page.note(&format!("The temperature over time cannot be drawn: {error}")),
        }
    }

    fn probe_table(&self, page: &mut Page) {
        let temperatures = self.probes.iter().map(|probe| probe.u);
        let range = range_of(temperatures.chain(self.field_range.into_iter().flatten()));
        let temperature = |index: usize, u: f64| match &self.probe_errors {
            Some(errors) => format_estimate(u, errors[index]),
            None if !u.is_finite() => "no value".to_owned(),
            None if is_flat(range) => significant(u, 9),
            None => resolved(u, 2e-5 * (range[1] - range[0]), magnitude(range)),
        };
        let row = |(index, probe): (usize, &Probe)| {
            let place = probe.at.iter().copied().map(exact);
            [probe_name(index)].into_iter().chain(place).chain([temperature(index, probe.u)]).collect()
        };
        let header = [&["probe", "t"], D::AXES, &["temperature u"]].concat();
        page.table(&header, self.probes.iter().enumerate().map(row));
    }
}
