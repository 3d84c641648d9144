//! What the short sections of the report say and show.

use heatbem::{Boundary, Method, Operator, Problem};

use super::content::Content;
use super::page::{MAX_ROWS, Page};
use crate::density::Density;
use crate::error::Error;
use crate::estimate::format_error;
use crate::flow::{ALL_SIDES, Flows, Group, HeatTable, INTERVALS, MAX_DRAWN_GROUPS};
use crate::picture::mesh::MeshPicture;
use crate::picture::{self, PAGE_SIZE};
use crate::range::range_of;
use crate::text::{counted, exact, from_to, grouped, range_text, significant};

impl Content<'_> {
    fn heat_problem(&self) -> &Problem {
        self.last.solution().equation().problem()
    }

    fn is_direct(&self) -> bool {
        self.heat_problem().formulation() == Method::Direct
    }

    /// The largest estimate at the probes, which is unknown if any of them is.
    fn probe_error(&self) -> Option<f64> {
        let given = self.probe_errors.iter().flatten().map(|error| error.abs()).max_by(f64::total_cmp);
        given.or(self.history.last().and_then(|row| row.error))
    }

    pub(super) fn summary(&self, page: &mut Page) {
        let mut cards =
            vec![("Elements", grouped(self.last.mesh().len())), ("Steps", grouped(self.last.index() + 1))];
        cards.extend(self.unknowns.map(|count| ("Unknowns", grouped(count))));
        cards
            .extend(self.degree.map(|[space, time]| ("Degree", format!("{space} in space, {time} in time"))));
        cards.extend(self.probe_error().map(|error| ("Largest error at the probes", format_error(error))));
        let eta = self.history.last().map_or_else(|| self.last.eta(), |row| row.eta);
        if eta.is_finite() {
            cards.push(("Error estimator η", significant(eta, 3)));
            cards.extend(self.rate().map(|rate| ("Decay rate of η", format!("{rate:.2}"))));
        }
        cards.extend(
            self.field.map(|field| ("Temperature in the pictures", range_text(field.range(), field.range()))),
        );
        cards.push(("Time to solve", format!("{} s", significant(self.last.seconds().max(1e-3), 2))));
        page.cards(&cards);
    }

    pub(super) fn problem(&self, page: &mut Page, groups: &[Group]) {
        let (problem, solution) = (self.heat_problem(), self.last.solution());
        let operator = if solution.operator() == Operator::Fast { "fast summation" } else { "dense matrix" };
        let iterations = solution.iterations().map(|count| format!(", {}", counted(count, "iteration")));
        let own = [
            ("Domain", describe(problem.boundary())),
            ("End time T", exact(problem.end_time())),
            ("Diffusivity κ", exact(problem.kappa())),
            ("Method", if self.is_direct() { "direct" } else { "indirect" }.to_owned()),
            ("Last solve", format!("{operator}{}", iterations.unwrap_or_default())),
        ];
        let own = own.iter().map(|(name, value)| (*name, value.as_str()));
        let given = self.facts.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let probes: Vec<_> = self.probes.iter().take(MAX_ROWS).map(|&[_, x, y, _]| [x, y]).collect();

        page.heading("Problem");
        page.paragraph(
            "The heat equation ∂u/∂t = κ Δu for 0 < t ≤ T. All results are in the units of the data.",
        );
        page.columns(|page| {
            page.facts(own.chain(given));
            let (svg, caption) =
                picture::domain::draw(problem.boundary(), groups, self.groups.len(), &probes);
            page.captioned_figure(&svg, &caption);
        });
    }

    pub(super) fn temperature(&self, page: &mut Page) {
        let Some(field) = self.field else { return };
        page.heading("Temperature");
        page.paragraph(&format!(
            "Evaluated at {} and linear between them; the boundary elements do not depend on these. Under \
             each time are the lowest and the highest value.",
            counted(field.triangulation().vertices().len(), "point")
        ));
        page.gallery(&field.gallery());
    }

    pub(super) fn density(&self, page: &mut Page) {
        let (heading, label, meaning) = if self.is_direct() {
            let meaning = "The normal derivative ∂u/∂n, with n pointing out of the domain: heat enters where it \
                           is red and leaves where it is blue. Times the conductivity, it is the heat flux.";
            ("Flux", "∂u/∂n", meaning)
        } else {
            let meaning = "The density Φ of the single-layer potential. It is not the heat flux, which only the \
                           direct method gives.";
            ("Density", "Φ", meaning)
        };
        page.heading(heading);
        page.paragraph(&format!("{meaning} The sides are laid end to end, and time goes up."));
        let picture = MeshPicture::new(self.last.mesh()).values(label, self.last.solution().density());
        let density = Density::of(self.last.solution());
        page.both_time_axes(&format!("{heading} on the boundary"), |title, axis| {
            picture.clone().title(title).time_axis(axis).draw(PAGE_SIZE, Some(&density))
        });
    }

    pub(super) fn heat_flow(&self, page: &mut Page, groups: &[Group]) -> Result<(), Error> {
        if !self.is_direct() {
            return Ok(());
        }
        let mut table = HeatTable::new(self.last.solution())?;
        if let Some([last_rates, totals]) = &self.heat_errors {
            table = table.errors(last_rates, totals)?;
        }
        let mut rows =
            groups.iter().map(|group| table.row(&group.name, &group.sides)).collect::<Result<Vec<_>, _>>()?;
        if groups.len() > 1 {
            let all: Vec<_> = (0..self.last.mesh().boundary().side_count()).collect();
            rows.push(table.row(ALL_SIDES, &all)?);
        }

        let flows = Flows::new(self.last.solution(), groups);
        let only_some =
            if groups.len() > MAX_DRAWN_GROUPS { " They have the first groups only." } else { "" };
        page.heading("Heat flow");
        page.paragraph(&format!(
            "{}. The last rate is that at the end time, and the total is the integral of the rate over time. Times \
             the conductivity, they are a power and an energy per unit of depth. The plots average the rate over \
             {INTERVALS} equal intervals.{only_some}",
            HeatTable::TITLE
        ));
        page.columns(|page| {
            page.figure(&picture::flow::rates(groups, &flows));
            page.figure(&picture::flow::totals(groups, &flows));
        });
        page.table(&HeatTable::HEADER, rows.into_iter().map(Vec::from));
        Ok(())
    }

    pub(super) fn mesh(&self, page: &mut Page) {
        let (mesh, frame) = (self.last.mesh(), self.last.mesh().frame());
        let sizes = |range: [f64; 2]| from_to(range.map(|size| significant(size, 2)));
        page.heading("Space-time mesh");
        page.paragraph(&format!(
            "{}, of length {} and duration {}.",
            counted(mesh.len(), "element"),
            sizes(range_of(mesh.elements().iter().map(|element| frame.length(element.space())))),
            sizes(range_of(mesh.elements().iter().map(|element| frame.duration(element.time())))),
        ));
        page.both_time_axes("Elements", |title, axis| {
            MeshPicture::new(mesh).title(title).time_axis(axis).draw(PAGE_SIZE, None)
        });
    }
}

fn describe(boundary: &Boundary) -> String {
    let (sides, outlines) = (counted(boundary.side_count(), "side"), boundary.outlines().count());
    match outlines {
        _ if boundary.is_exterior() => format!("outside {}, {sides}", counted(outlines, "obstacle")),
        1 => format!("bounded, {sides}"),
        _ => format!("bounded, with {}, {sides}", counted(outlines - 1, "hole")),
    }
}
