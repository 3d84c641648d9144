//! The section on the problem: its facts, and the picture of the domain.

use heatbem::{Boundary, Domain, Material, Operator};

use super::content::Content;
use super::figure::Subject;
use super::page::{MAX_ROWS, Page};
use crate::flow::Group;
use crate::picture::{self, regions::Regions};
use crate::text::{counted, exact, region_tag, rounded};
use crate::units::Units;

impl Content<'_, Boundary> {
    pub(super) fn plane_problem(&self, page: &mut Page, groups: &[Group]) {
        let problem = self.problem();
        let labels = self.region_labels();
        let mut facts = vec![("Domain", describe(problem.boundary()))];
        facts.extend(self.material_facts(page, &labels));
        let probes: Vec<_> =
            self.probes.iter().take(MAX_ROWS).map(|probe| [probe.at[1], probe.at[2]]).collect();
        self.problem_section(page, facts, |page| {
            let regions = Regions { partition: problem.partition(), labels: &labels, units: page.units };
            let (svg, caption) =
                picture::domain::draw(problem.boundary(), &regions, groups, self.groups.len(), &probes);
            page.captioned_figure(Subject::Domain, &svg, &caption);
            regions.stretched().iter().for_each(|svg| page.figure(Subject::Domain, svg));
        });
    }
}

impl<D: Domain> Content<'_, D> {
    /// The section, from the problem's `facts` and its pictures.
    pub(super) fn problem_section(
        &self,
        page: &mut Page,
        mut facts: Vec<(&str, String)>,
        pictures: impl FnOnce(&mut Page),
    ) {
        let solution = self.last.solution();
        let operator = if solution.operator() == Operator::Fast { "fast summation" } else { "dense matrix" };
        let iterations = solution.iterations().map(|count| format!(", {}", counted(count, "iteration")));
        let by_elements = || format!("{operator}{}", iterations.unwrap_or_default());
        let solver = solution
            .size()
            .shifts
            .map_or_else(by_elements, |count| format!("{} in time", counted(count, "shift")));
        facts.extend([
            ("Method", if self.is_direct() { "direct" } else { "indirect" }.to_owned()),
            ("Last solve", solver),
        ]);
        let facts = facts.iter().map(|(name, value)| (*name, value.as_str()));
        let given = self.facts.iter().map(|(name, value)| (name.as_str(), value.as_str()));

        let equation = if self.problem().has_conductivity() {
            "ρc ∂u/∂t = ∇·(k ∇u) + q"
        } else {
            "∂u/∂t = κ Δu"
        };
        page.heading("Problem");
        let units = match page.units {
            Units::Unstated => "All results are in the units of the data.",
            Units::Si => "Figures without a unit are in SI units, and temperatures in those of the data.",
        };
        page.paragraph(&match self.problem().is_steady() {
            true => format!("The steady state of the heat equation {equation}. {units}"),
            false => format!("The heat equation {equation} for 0 < t ≤ T. {units}"),
        });
        page.columns(|page| {
            page.facts(facts.chain(given));
            pictures(page);
        });
    }

    /// The end time, the materials and the contacts, with the `labels` of the regions.
    pub(super) fn material_facts<'a>(&self, page: &Page, labels: &'a [String]) -> Vec<(&'a str, String)> {
        let problem = self.problem();
        let describe_material = |material: Material| match problem.is_steady() {
            true => format!("k = {}", exact(material.conductivity())),
            false => constants([material.conductivity(), material.heat_capacity(), material.diffusivity()]),
        };
        let mut facts = Vec::new();
        facts.extend((!problem.is_steady()).then(|| ("End time T", page.units.time(problem.end_time()))));
        if problem.bulks().any(|bulk| bulk.region.is_none()) {
            facts.extend(match problem.material_of(None) {
                None => (!problem.is_steady()).then(|| ("Diffusivity κ", exact(problem.kappa()))),
                Some(material) if labels.is_empty() => Some(("Material", describe_material(material))),
                Some(material) => Some(("In no region", describe_material(material))),
            });
        }
        let materials = problem.region_list().iter().map(|region| describe_material(region.material()));
        facts.extend(labels.iter().map(String::as_str).zip(materials));
        for contact in problem.contacts() {
            let [first, second] =
                contact.between.map(|region| region.map_or("no region".to_owned(), region_tag));
            facts.push((
                "Contact",
                format!("between {first} and {second}, conductance {}", exact(contact.conductance)),
            ));
        }
        facts
    }

    pub(super) fn region_labels(&self) -> Vec<String> {
        (0..self.problem().region_list().len()).map(|region| self.region_label(region)).collect()
    }

    fn region_label(&self, region: usize) -> String {
        match self.region_names.get(region).and_then(Option::as_ref) {
            Some(name) => format!("{}: {name}", region_tag(region)),
            None => region_tag(region),
        }
    }
}

/// One of the three is a quotient or a product, whose last digits are those of rounding.
fn constants([k, capacity, kappa]: [f64; 3]) -> String {
    let [k, capacity] = [k, capacity].map(|value| exact(rounded(value, 7)));
    format!("k = {k}, ρc = {capacity}, κ = {}", exact(rounded(kappa, 4)))
}

fn describe(boundary: &Boundary) -> String {
    let (sides, outlines) = (counted(boundary.side_count(), "side"), boundary.outlines().count());
    match outlines {
        _ if boundary.is_exterior() => format!("outside {}, {sides}", counted(outlines, "obstacle")),
        1 => format!("bounded, {sides}"),
        _ => format!("bounded, with {}, {sides}", counted(outlines - 1, "hole")),
    }
}
