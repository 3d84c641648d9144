//! The sections on what was found on the space-time boundary: the temperature and the flux.

use heatbem::{Method, Problem, Solution};

use super::page::Page;
use crate::density::Density;
use crate::error::Error;
use crate::flow::Group;
use crate::picture::PAGE_SIZE;
use crate::picture::mesh::MeshPicture;
use crate::range::range_of;
use crate::surface::{Extreme, SurfaceTemperature};
use crate::text::{exact, range_text, rounded};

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

pub(super) fn surface_temperature(page: &mut Page, solution: &Solution, groups: &[Group]) {
    let with_extremes = |surface: SurfaceTemperature<'_>| -> Result<(), Error> {
        let extremes = surface.extremes(groups.iter().map(|group| &group.sides[..]))?;
        let polynomials = surface.polynomials();
        let picture = MeshPicture::of_solution(solution).temperatures(polynomials.means);
        page.heading("Surface temperature");
        page.paragraph(&format!(
                "{} The table has the least and the greatest temperature of the sides over all time, and when and \
                 where they are reached. A probe there gives a value with its error.",
                layout(solution.equation().problem())
            ));
        page.both_time_axes("Temperature on the boundary", |title, axis| {
            picture.clone().title(title).time_axis(axis).draw(PAGE_SIZE, Some(&polynomials))
        });
        extremes_table(page, solution.equation().problem(), groups, &extremes);
        Ok(())
    };
    if let Err(error) = SurfaceTemperature::of(solution).and_then(|own| own.map(with_extremes).transpose()) {
        page.note(&format!("The surface temperature cannot be drawn: {error}"));
    }
}

fn extremes_table(page: &mut Page, problem: &Problem, groups: &[Group], extremes: &[Option<[Extreme; 2]>]) {
    let range = range_of(extremes.iter().flatten().flatten().map(|&(value, _)| value));
    // A ten-thousandth of the domain's size, wherever it lies, tells the place.
    let decimals = (4.0 - problem.boundary().diameter().log10().floor()).max(0.0) as usize;
    let coordinate = |x: f64| exact(format!("{x:.decimals$}").parse().unwrap_or(x) + 0.0);
    let mut rows = Vec::new();
    for (group, own) in groups.iter().zip(extremes) {
        for (end, &(value, [t, x, y])) in ["least", "greatest"].into_iter().zip(own.iter().flatten()) {
            let (name, value) = (format!("{}, {end}", group.name), range_text([value; 2], range));
            rows.push(vec![name, value, exact(rounded(t, 3)), coordinate(x), coordinate(y)]);
        }
    }
    page.table(&["on", "temperature u", "t", "x", "y"], rows.into_iter());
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
    let picture = MeshPicture::of_solution(solution).values(label, &means);
    page.both_time_axes(&format!("{heading} on the boundary"), |title, axis| {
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
