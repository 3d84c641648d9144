//! The section on the probes.

use super::content::Content;
use super::page::Page;
use crate::estimate::format_estimate;
use crate::range::{is_flat, magnitude, range_of};
use crate::text::{exact, probe_name, resolved, significant};

impl Content<'_> {
    pub(super) fn probe_section(&self, page: &mut Page) {
        if self.probes.is_empty() {
            return;
        }
        page.heading("Probes");
        self.probe_table(page);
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
