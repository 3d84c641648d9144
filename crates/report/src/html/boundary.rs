//! The sections on what was found on the space-time boundary: the temperature and the flux.

use heatbem::assembly::Bounds;
use heatbem::{Boundary, Errors, Method, Problem, Solution};

use super::content::Content;
use super::figure::Subject;
use super::page::Page;
use super::sections::WITH_ERRORS;
use crate::density::Density;
use crate::error::Error;
use crate::extremes::{End, Extremes, Reading};
use crate::flow::Group;
use crate::picture::PAGE_SIZE;
use crate::picture::mesh::MeshPicture;
use crate::range::is_flat;
use crate::search::Gauge;
use crate::surface::{self, Checks, SideExtremes, SurfaceTemperature};
use crate::text::{exact, rounded};

/// A picture of temperatures gets one of its errors if they reach this share of its range: half a band of its colours.
const VISIBLE: f64 = 0.025;

/// How the pictures of the boundary are laid out.
fn layout(problem: &Problem) -> &'static str {
    match problem.partition().subdomains().len() {
        1 => "The sides are laid end to end, and time goes up.",
        _ => {
            "The sides are laid end to end, and time goes up. After the heavy line come the interfaces, each once \
             and as seen from the region that is named under them."
        }
    }
}

pub(super) fn surface_temperature(page: &mut Page, content: &Content<'_, Boundary>, groups: &[Group]) {
    let errors = content.errors.as_ref();
    let show = |surface: SurfaceTemperature| match content.checks {
        Some(checks) => show_surface(page, &surface, checks, errors, groups),
        None => show_surface(page, &surface, &surface.checks(errors)?, errors, groups),
    };
    if let Err(error) =
        SurfaceTemperature::of(content.last.solution()).and_then(|own| own.map(show).transpose())
    {
        page.note(&format!("The surface temperature cannot be drawn: {error}"));
    }
}

fn show_surface(
    page: &mut Page,
    surface: &SurfaceTemperature,
    checks: &Checks,
    errors: Option<&Errors>,
    groups: &[Group],
) -> Result<(), Error> {
    let solution = surface.solution;
    let bounds = Bounds::of(solution.equation());
    let sets: Vec<_> = groups.iter().map(|group| &group.sides[..]).collect();
    let of_sides = surface::of_sides(surface, checks, &Gauge { solution, errors, bounds }, &sets)?;
    // The checks cover the interfaces too.
    let everywhere = Extremes::of(Reading::all(&checks.values, checks.errors.as_deref(), bounds), bounds);
    let all = of_sides.iter().flatten().map(|own| own.extremes).chain(everywhere).reduce(Extremes::with);
    let range = all.map_or([0.0; 2], Extremes::range);

    page.heading("Surface temperature");
    let with_errors = if errors.is_some() { WITH_ERRORS } else { ", without an estimate of their errors" };
    if solution.problem().is_steady() {
        page.paragraph(&format!(
            "The least and the greatest temperature of the sides{with_errors}, and where they are."
        ));
        extremes_table(page, solution.problem(), groups, &of_sides, range);
        return Ok(());
    }
    page.paragraph(&format!(
        "{} The table has the least and the greatest temperature of the sides over all time{with_errors}, and when and \
         where they are reached. Probes make them more accurate.",
        layout(solution.problem())
    ));
    let polynomials = surface.polynomials();
    let blank = MeshPicture::of_solution(solution).units(page.units);
    page.both_time_axes(Subject::SurfaceTemperature, "Temperature on the boundary", |title, axis| {
        let picture = blank.clone().temperatures(polynomials.means, range);
        picture.title(title).time_axis(axis).draw(PAGE_SIZE, Some(&polynomials))
    });
    let of_elements = surface.errors_of_elements(checks);
    if errors.is_some()
        && of_elements.iter().any(|&error| error > VISIBLE * (range[1] - range[0]))
        && !is_flat(range)
    {
        page.both_time_axes(Subject::SurfaceError, "Error of the surface temperature", |title, axis| {
            blank.clone().values("error", &of_elements).title(title).time_axis(axis).draw(PAGE_SIZE, None)
        });
    }
    extremes_table(page, solution.problem(), groups, &of_sides, range);
    Ok(())
}

fn extremes_table(
    page: &mut Page,
    problem: &Problem,
    groups: &[Group],
    of_sides: &[Option<SideExtremes>],
    range: [f64; 2],
) {
    let units = page.units;
    let length = units.of_coordinates(problem.boundary().bounding_box().as_flattened());
    // A ten-thousandth of the domain's size, wherever it lies, tells the place.
    let decimals = (4.0 - problem.boundary().diameter().log10().floor()).max(0.0) as usize;
    let coordinate = |x: f64| length.number(format!("{x:.decimals$}").parse().unwrap_or(x) + 0.0);
    let time = |t: f64| units.of_time(t).after(exact(rounded(t / units.of_time(t).size, 3)));
    let has_time = !problem.is_steady();
    let mut rows = Vec::new();
    for (group, own) in groups.iter().zip(of_sides) {
        let Some(SideExtremes { extremes, places }) = own else { continue };
        for (end, &[t, x, y]) in End::BOTH.into_iter().zip(places) {
            let name = format!("{}, {}", group.name, end.name());
            let cells = [name, extremes.text_of(end, range)].into_iter().chain(has_time.then(|| time(t)));
            rows.push(cells.chain([coordinate(x), coordinate(y)]).collect());
        }
    }
    let axes = ["x", "y"].map(|axis| length.title(axis));
    let header = ["on", "temperature u"]
        .into_iter()
        .chain(has_time.then_some("t"))
        .chain(axes.iter().map(String::as_str));
    page.table(&header.collect::<Vec<_>>(), rows.into_iter());
}

pub(super) fn density(page: &mut Page, solution: &Solution) {
    let problem = solution.equation().problem();
    let is_direct = problem.formulation() == Method::Direct;
    let is_heat_flux = is_direct && problem.has_conductivity();
    let [heading, label, meaning] = density_words(is_direct, is_heat_flux);
    page.heading(heading);
    page.paragraph(&format!("{meaning} {}", layout(problem)));
    let factor = |element| {
        if is_heat_flux { problem.conductivity_on(solution.mesh().prism(element).side) } else { 1.0 }
    };
    let means: Vec<_> = solution.density().iter().enumerate().map(|(k, mean)| factor(k) * mean).collect();
    let plain = Density::of(solution);
    let density = Density::new(plain.mesh, &means, plain.degrees, |k, at| factor(k) * plain.at(k, at));
    let picture = MeshPicture::of_solution(solution).units(page.units).values(label, &means);
    page.both_time_axes(Subject::Flux, &format!("{heading} on the boundary"), |title, axis| {
        picture.clone().title(title).time_axis(axis).draw(PAGE_SIZE, Some(&density))
    });
}

/// The heading and the label of a picture of the density, and what it means.
pub(super) fn density_words(is_direct: bool, is_heat_flux: bool) -> [&'static str; 3] {
    if is_heat_flux {
        let meaning = "The heat flux k ∂u/∂n, with n pointing outwards: heat enters where it is red and leaves \
                       where it is blue.";
        ["Flux", "k ∂u/∂n", meaning]
    } else if is_direct {
        let meaning = "The normal derivative ∂u/∂n, with n pointing out of the domain: heat enters where it \
                       is red and leaves where it is blue. Times the conductivity, it is the heat flux.";
        ["Flux", "∂u/∂n", meaning]
    } else {
        let meaning = "The density Φ of the single-layer potential. It is not the heat flux, which only the \
                       direct method gives.";
        ["Density", "Φ", meaning]
    }
}
