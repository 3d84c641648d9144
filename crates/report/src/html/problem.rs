//! The section on the problem: its facts, and the picture of the domain.

use heatbem::{Boundary, Material, Operator};

use super::content::Content;
use super::page::{MAX_ROWS, Page};
use crate::flow::Group;
use crate::picture::{self, regions::Regions};
use crate::text::{counted, exact, region_tag, rounded};

impl Content<'_> {
    pub(super) fn problem(&self, page: &mut Page, groups: &[Group]) {
        let (problem, solution) = (self.heat_problem(), self.last.solution());
        let labels: Vec<_> =
            (0..problem.region_list().len()).map(|region| self.region_label(region)).collect();
        let operator = if solution.operator() == Operator::Fast { "fast summation" } else { "dense matrix" };
        let iterations = solution.iterations().map(|count| format!(", {}", counted(count, "iteration")));

        let mut own =
            vec![("Domain", describe(problem.boundary())), ("End time T", exact(problem.end_time()))];
        if problem.partition().subdomains()[0].region().is_none() {
            own.push(match problem.material_of(None) {
                None => ("Diffusivity κ", exact(problem.kappa())),
                Some(material) if labels.is_empty() => ("Material", constants(material)),
                Some(material) => ("In no region", constants(material)),
            });
        }
        let materials = problem.region_list().iter().map(|region| constants(region.material()));
        own.extend(labels.iter().map(String::as_str).zip(materials));
        own.extend([
            ("Method", if self.is_direct() { "direct" } else { "indirect" }.to_owned()),
            ("Last solve", format!("{operator}{}", iterations.unwrap_or_default())),
        ]);
        let own = own.iter().map(|(name, value)| (*name, value.as_str()));
        let given = self.facts.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let probes: Vec<_> = self.probes.iter().take(MAX_ROWS).map(|&[_, x, y, _]| [x, y]).collect();

        let equation = if problem.has_conductivity() {
            "ρc ∂u/∂t = ∇·(k ∇u) + q"
        } else {
            "∂u/∂t = κ Δu"
        };
        page.heading("Problem");
        page.paragraph(&format!(
            "The heat equation {equation} for 0 < t ≤ T. All results are in the units of the data."
        ));
        page.columns(|page| {
            page.facts(own.chain(given));
            let regions = Regions { partition: problem.partition(), labels: &labels };
            let (svg, caption) =
                picture::domain::draw(problem.boundary(), &regions, groups, self.groups.len(), &probes);
            page.captioned_figure(&svg, &caption);
            regions.stretched().iter().for_each(|svg| page.figure(svg));
        });
    }

    fn region_label(&self, region: usize) -> String {
        match self.region_names.get(region).and_then(Option::as_ref) {
            Some(name) => format!("{}: {name}", region_tag(region)),
            None => region_tag(region),
        }
    }
}

/// One of the three is a quotient or a product, whose last digits are those of rounding.
fn constants(material: Material) -> String {
    let [k, capacity] = [material.conductivity(), material.heat_capacity()].map(|own| exact(rounded(own, 7)));
    format!("k = {k}, ρc = {capacity}, κ = {}", exact(rounded(material.diffusivity(), 4)))
}

fn describe(boundary: &Boundary) -> String {
    let (sides, outlines) = (counted(boundary.side_count(), "side"), boundary.outlines().count());
    match outlines {
        _ if boundary.is_exterior() => format!("outside {}, {sides}", counted(outlines, "obstacle")),
        1 => format!("bounded, {sides}"),
        _ => format!("bounded, with {}, {sides}", counted(outlines - 1, "hole")),
    }
}
