//! What the short sections of the report say and show.

use heatbem::assembly::Size;
use heatbem::{Domain, Record, Solution};

use super::content::Content;
use super::figure::Subject;
use super::page::Page;
use crate::estimate::format_error;
use crate::field::Field;
use crate::picture::PAGE_SIZE;
use crate::picture::mesh::MeshPicture;
use crate::range::range_of;
use crate::text::{counted, from_to, grouped, rounded, significant};
use crate::units::Unit;

impl<D: Domain> Content<'_, D> {
    /// The largest estimate at the probes, which is unknown if any of them is.
    fn probe_error(&self) -> Option<f64> {
        let given = self.probe_errors.iter().flatten().map(|error| error.abs()).max_by(f64::total_cmp);
        given.or(self.history.last().and_then(|row| row.error))
    }

    pub(super) fn summary(&self, page: &mut Page) {
        let size = Record::from(self.last);
        let solution = self.last.solution();
        let degree = match solution.size() {
            Size { shifts: Some(_), degree_in_space, .. } => format!("up to {degree_in_space} in space"),
            _ => format!("{} in space, {} in time", solution.degree().space(), solution.degree().time()),
        };
        let mut cards = vec![
            ("Elements", grouped(size.elements)),
            ("Steps", grouped(self.last.index() + 1)),
            ("Unknowns", grouped(size.unknowns)),
            ("Degree", degree),
        ];
        cards.extend(self.probe_error().map(|error| ("Largest error at the probes", format_error(error))));
        let eta = self.history.last().map_or_else(|| self.last.eta(), |row| row.eta);
        if eta.is_finite() {
            cards.push(("Error estimator η", significant(eta, 3)));
            cards.extend(self.rate().map(|rate| ("Decay rate of η", format!("{rate:.2}"))));
        }
        cards.extend(self.field_extremes.map(|all| ("Temperature in the pictures", all.text(all.range()))));
        cards.push(("Time to solve", format!("{} s", significant(self.last.seconds().max(1e-3), 2))));
        page.cards(&cards);
    }
}

/// What the text over the pictures says of the errors of their ranges.
pub(super) const WITH_ERRORS: &str = ", each with its error unless that is below the last digit";

pub(super) fn temperature(page: &mut Page, field: &Field) {
    let has_interfaces = !field.triangulation().interfaces().is_empty();
    let lines = if has_interfaces { " The pale lines are the interfaces." } else { "" };
    page.heading("Temperature");
    page.paragraph(&format!(
        "Evaluated at {} and linear between them; the boundary elements do not depend on these. Above \
         each picture are the lowest and the highest of these values{WITH_ERRORS}.{lines}",
        counted(field.triangulation().vertices().len(), "point")
    ));
    page.gallery(Subject::Temperature, &field.gallery(page.units));
    for detail in field.details() {
        let unit = page.units.of_coordinates(detail.window.as_flattened());
        let [low, high] = detail.window;
        // A thousandth of the window tells where it lies.
        let digits = |x: f64| (4.0 + (x.abs() / (high[0] - low[0])).log10()).clamp(1.0, 15.0) as usize;
        let [x, y] = [0, 1].map(|axis| {
            unit.after(from_to([low[axis], high[axis]].map(|x| unit.number(rounded(x, digits(x))))))
        });
        page.heading(&format!("Temperature near {}", detail.name));
        page.paragraph(&format!("It is too small to see above. These pictures show x from {x} and y from {y}, with colours of their own."));
        page.gallery(Subject::Detail, &detail.field.gallery(page.units));
    }
}

/// A range of lengths or durations, to two digits. `unit_of` gives the unit for each.
pub(super) fn sizes(range: [f64; 2], unit_of: impl Fn(f64) -> Unit) -> String {
    from_to(range.map(|size| unit_of(size).after(significant(size / unit_of(size).size, 2))))
}

pub(super) fn mesh(page: &mut Page, solution: &Solution) {
    let (mesh, frame) = (solution.mesh(), solution.mesh().frame());
    let units = page.units;
    let has_interfaces = solution.equation().problem().partition().subdomains().len() > 1;
    let twice = if has_interfaces { " Those on interfaces count twice, and are drawn once." } else { "" };
    page.heading("Space-time mesh");
    if solution.size().shifts.is_some() {
        page.paragraph("Shifts need no elements in time. This mesh only serves the pictures of the boundary, and the files.");
    }
    page.paragraph(&format!(
        "{}, of length {} and duration {}.{twice}",
        counted(mesh.len(), "element"),
        sizes(range_of(mesh.elements().iter().map(|element| frame.length(element.space()))), |size| units
            .of_length(size)),
        sizes(range_of(mesh.elements().iter().map(|element| frame.duration(element.time()))), |size| units
            .of_time(size)),
    ));
    page.both_time_axes(Subject::Mesh, "Elements", |title, axis| {
        MeshPicture::of_solution(solution).units(units).title(title).time_axis(axis).draw(PAGE_SIZE, None)
    });
}
