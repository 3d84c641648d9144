//! The sections that show a part in three dimensions.

use heatbem::solid::{Mesh, Solution, Surface};
use heatbem::{Method, Start};

use super::boundary::density_words;
use super::content::Content;
use super::figure::Subject;
use super::page::Page;
use super::sections::{WITH_ERRORS, sizes};
use crate::flow::Group;
use crate::picture::part;
use crate::picture::scene::View;
use crate::range::range_of;
use crate::solid::{AXES, Field};
use crate::text::{counted, exact, rounded};

/// More slices than these make the page too long to read. The VTK files have them all.
const MAX_SLICES: usize = 6;

impl Content<'_, Surface> {
    pub(super) fn solid_problem(&self, page: &mut Page, groups: &[Group]) {
        let problem = self.problem();
        let surface = problem.surface();
        let size = match surface.is_exterior() {
            true => "outside the surface".to_owned(),
            false => format!("of volume {}", exact(rounded(surface.volume(), 4))),
        };
        let (sides, triangles) = (counted(surface.side_count(), "side"), counted(surface.len(), "triangle"));
        let [low, high] = surface.bounding_box();
        let unit = page.units.of_coordinates([low, high].as_flattened());
        // A curved face that touches a plane of the axes ends within its rounding of 0.
        let [low, high] = [low, high]
            .map(|corner| corner.map(|x| if x.abs() < 1e-7 * surface.diameter() { 0.0 } else { x }));
        let extent = |k: usize| {
            format!(
                "{} from {} to {}",
                AXES[k],
                unit.number(rounded(low[k], 7)),
                unit.text(rounded(high[k], 7))
            )
        };
        let labels = self.region_labels();
        let mut facts = vec![
            ("Domain", format!("{size}, {sides}, {triangles}")),
            ("Surface", [0, 1, 2].map(extent).join(", ")),
        ];
        facts.extend(self.material_facts(page, &labels));
        if surface.is_exterior() && problem.starts_from() != Start::Given {
            facts.push(("Temperature far away", exact(problem.initial_temperature())));
        }
        self.problem_section(page, facts, |page| {
            let caption = "Sides are numbered from 0, where there is room, and coloured as in the plots of the heat flow.";
            let [above, below] = View::both().map(|view| part::sides(surface, groups, &view));
            page.captioned_figure(Subject::Domain, &above, caption);
            page.figure(Subject::Domain, &below);
        });
    }
}

pub(super) fn temperature(page: &mut Page, field: &Field) {
    let is_steady = field.solution().problem().is_steady();
    page.heading("Surface temperature");
    for view in View::both() {
        page.paragraph(&format!(
            "Seen {}, as the sides are. Under each time are the lowest and the highest value of the whole \
             surface{WITH_ERRORS}. Faces that turn from the light are a little darker than the bar.",
            view.name
        ));
        page.gallery(
            Subject::SurfaceTemperature,
            &part::temperatures(field, &view, page.units).timeless_if(is_steady),
        );
    }
    for slice in field.slices().iter().take(MAX_SLICES) {
        let [right, up] = slice.plane().axes().map(|axis| AXES[axis]);
        let (axis, level) = slice.plane().crossing();
        let unit =
            page.units.of_coordinates(field.solution().problem().surface().bounding_box().as_flattened());
        page.heading(&format!("Temperature on the slice {} = {}", AXES[axis], unit.text(level)));
        page.paragraph(&format!(
                "{right} goes to the right, and {up} upwards. Evaluated at {} and linear between them; the boundary \
             elements do not depend on these.",
                counted(slice.points().len(), "point")
            ));
        page.gallery(
            Subject::Slice,
            &slice.field().gallery_within(field.range(), page.units).timeless_if(is_steady),
        );
    }
    if field.slices().len() > MAX_SLICES {
        page.paragraph(&format!("Shown are the first {MAX_SLICES} of {} slices.", field.slices().len()));
    }
}

pub(super) fn density(page: &mut Page, solution: &Solution) {
    let is_direct = solution.problem().formulation() == Method::Direct;
    let is_flux = is_direct && solution.problem().has_conductivity();
    let [heading, label, meaning] = density_words(is_direct, is_flux);
    page.heading(heading);
    page.paragraph(meaning);
    let title =
        if solution.problem().is_steady() { heading.to_owned() } else { format!("{heading} at the end") };
    let pictures = part::density(&title, solution, label, is_flux);
    page.columns(|page| pictures.iter().for_each(|svg| page.figure(Subject::Flux, svg)));
}

pub(super) fn mesh(page: &mut Page, mesh: &Mesh) {
    let units = page.units;
    page.heading("Space-time mesh");
    page.paragraph(&format!(
        "{}, each a triangle times an interval, of width {} and duration {}.",
        counted(mesh.len(), "element"),
        sizes(
            range_of(mesh.elements().iter().map(|element| mesh.triangle(element.facet()).diameter())),
            |size| units.of_length(size)
        ),
        sizes(
            range_of(mesh.elements().iter().map(|element| mesh.slabs().duration(element.time()))),
            |size| units.of_time(size)
        ),
    ));
    page.columns(|page| {
        page.figure(Subject::Mesh, &part::mesh("Elements at the start", mesh, 0.0));
        page.figure(Subject::Mesh, &part::mesh("Elements at the end", mesh, mesh.end_time()));
    });
}
