//! The section on the probes.

use super::content::Content;
use super::page::Page;
use crate::estimate::format_estimate;
use crate::picture::PAGE_SIZE;
use crate::picture::probes::ProbeChart;
use crate::range::{is_flat, magnitude, range_of};
use crate::text::{exact, probe_name, resolved, significant};

impl Content<'_> {
    pub(super) fn probe_section(&self, page: &mut Page) {
        if self.probes.is_empty() {
            return;
        }
        page.heading("Probes");
        self.probe_table(page);
        self.probe_charts(page);
    }

    fn probe_charts(&self, page: &mut Page) {
        let with_value = self.probes.iter().enumerate().filter(|(_, probe)| probe[3].is_finite());
        if with_value.clone().next().is_none() {
            return;
        }
        match ProbeChart::numbered(
            self.last.solution(),
            with_value.map(|(index, &[t, x, y, _])| (index, [t, x, y])),
        ) {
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
        let temperatures = self.probes.iter().map(|probe| probe[3]);
        let range = range_of(temperatures.chain(self.field.into_iter().flat_map(|field| field.range())));
        let temperature = |index: usize, u: f64| match &self.probe_errors {
            Some(errors) => format_estimate(u, errors[index]),
            None if !u.is_finite() => "no value".to_owned(),
            None if is_flat(range) => significant(u, 9),
            None => resolved(u, 2e-5 * (range[1] - range[0]), magnitude(range)),
        };
        let row = |(index, &[t, x, y, u]): (usize, &[f64; 4])| {
            vec![probe_name(index), exact(t), exact(x), exact(y), temperature(index, u)]
        };
        page.table(&["probe", "t", "x", "y", "temperature u"], self.probes.iter().enumerate().map(row));
    }
}
