//! What the short sections of the report say and show.

use heatbem::{Domain, Record, Solution};

use super::content::Content;
use super::page::Page;
use crate::estimate::format_error;
use crate::field::Field;
use crate::picture::PAGE_SIZE;
use crate::picture::mesh::MeshPicture;
use crate::range::range_of;
use crate::text::{counted, from_to, grouped, range_text, significant};

impl<D: Domain> Content<'_, D> {
    /// The largest estimate at the probes, which is unknown if any of them is.
    fn probe_error(&self) -> Option<f64> {
        let given = self.probe_errors.iter().flatten().map(|error| error.abs()).max_by(f64::total_cmp);
        given.or(self.history.last().and_then(|row| row.error))
    }

    pub(super) fn summary(&self, page: &mut Page) {
        let size = Record::from(self.last);
        let degree = self.last.solution().degree();
        let mut cards = vec![
            ("Elements", grouped(size.elements)),
            ("Steps", grouped(self.last.index() + 1)),
            ("Unknowns", grouped(size.unknowns)),
            ("Degree", format!("{} in space, {} in time", degree.space(), degree.time())),
        ];
        cards.extend(self.probe_error().map(|error| ("Largest error at the probes", format_error(error))));
        let eta = self.history.last().map_or_else(|| self.last.eta(), |row| row.eta);
        if eta.is_finite() {
            cards.push(("Error estimator η", significant(eta, 3)));
            cards.extend(self.rate().map(|rate| ("Decay rate of η", format!("{rate:.2}"))));
        }
        cards.extend(self.field_range.map(|range| ("Temperature in the pictures", range_text(range, range))));
        cards.push(("Time to solve", format!("{} s", significant(self.last.seconds().max(1e-3), 2))));
        page.cards(&cards);
    }
}

pub(super) fn temperature(page: &mut Page, field: &Field) {
    let has_interfaces = !field.triangulation().interfaces().is_empty();
    let lines = if has_interfaces { " The pale lines are the interfaces." } else { "" };
    page.heading("Temperature");
    page.paragraph(&format!(
        "Evaluated at {} and linear between them; the boundary elements do not depend on these. Under \
         each time are the lowest and the highest value.{lines}",
        counted(field.triangulation().vertices().len(), "point")
    ));
    page.gallery(&field.gallery());
}

pub(super) fn mesh(page: &mut Page, solution: &Solution) {
    let (mesh, frame) = (solution.mesh(), solution.mesh().frame());
    let sizes = |range: [f64; 2]| from_to(range.map(|size| significant(size, 2)));
    let has_interfaces = solution.equation().problem().partition().subdomains().len() > 1;
    let twice = if has_interfaces { " Those on interfaces count twice, and are drawn once." } else { "" };
    page.heading("Space-time mesh");
    page.paragraph(&format!(
        "{}, of length {} and duration {}.{twice}",
        counted(mesh.len(), "element"),
        sizes(range_of(mesh.elements().iter().map(|element| frame.length(element.space())))),
        sizes(range_of(mesh.elements().iter().map(|element| frame.duration(element.time())))),
    ));
    page.both_time_axes("Elements", |title, axis| {
        MeshPicture::of_solution(solution).title(title).time_axis(axis).draw(PAGE_SIZE, None)
    });
}
