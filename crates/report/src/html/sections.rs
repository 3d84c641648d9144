//! What each section of the report says and shows.

use heatbem::{Boundary, Method, Operator, Problem, Record};

use super::content::Content;
use super::page::{MAX_ROWS, Page};
use crate::density::Density;
use crate::error::Error;
use crate::flow::{Flows, Group, HeatTable, INTERVALS, MAX_DRAWN_GROUPS};
use crate::picture::convergence::ConvergencePlot;
use crate::picture::mesh::{MeshPicture, TimeAxis};
use crate::picture::{self, PAGE_SIZE};
use crate::range::{is_flat, magnitude, range_of};
use crate::rate::decay_rate;
use crate::text::{counted, exact, from_to, grouped, range_text, resolved, significant};

const TIME_AXES: [TimeAxis; 2] = [TimeAxis::Linear, TimeAxis::Logarithmic];

impl Content<'_> {
    fn heat_problem(&self) -> &Problem {
        self.last.solution().equation().problem()
    }

    fn is_direct(&self) -> bool {
        self.heat_problem().formulation() == Method::Direct
    }

    fn rate(&self) -> Option<f64> {
        decay_rate(self.history.iter().map(|row| (row.elements, row.eta)))
    }

    pub(super) fn summary(&self, page: &mut Page) {
        let mut cards =
            vec![("Elements", grouped(self.last.mesh().len())), ("Steps", grouped(self.last.index() + 1))];
        cards.push(("Error estimator η", significant(self.last.eta(), 3)));
        cards.extend(self.rate().map(|rate| ("Decay rate of η", format!("{rate:.2}"))));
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
            page.figure(&picture::domain::svg(problem.boundary(), groups, &probes));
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
        page.figure(&field.svg());
    }

    pub(super) fn probe_table(&self, page: &mut Page) {
        if self.probes.is_empty() {
            return;
        }
        let temperatures = self.probes.iter().map(|probe| probe[3]);
        let range = range_of(temperatures.chain(self.field.into_iter().flat_map(|field| field.range())));
        let temperature = |u: f64| match u {
            _ if !u.is_finite() => "no value".to_owned(),
            _ if is_flat(range) => significant(u, 9),
            _ => resolved(u, 2e-5 * (range[1] - range[0]), magnitude(range)),
        };
        let row = |(index, &[t, x, y, u]): (usize, &[f64; 4])| {
            vec![(index + 1).to_string(), exact(t), exact(x), exact(y), temperature(u)]
        };
        page.heading("Probes");
        page.table(&["probe", "t", "x", "y", "temperature u"], self.probes.iter().enumerate().map(row));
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
        both_time_axes(page, &format!("{heading} on the boundary"), |title, axis| {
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
            rows.push(table.row("all sides", &all)?);
        }

        let flows = Flows::new(&Density::of(self.last.solution()), groups);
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

    pub(super) fn convergence(&self, page: &mut Page) {
        let plot = ConvergencePlot::new("Error estimators").history(self.history);
        let plot =
            self.rate().into_iter().fold(plot, |plot, rate| plot.slope((100.0 * rate).round() / 100.0));
        let has_hh2 = self.history.iter().any(|row| row.hh2.is_some());
        let mut header = vec!["step", "N", "η", "ηˣ", "ηᵗ", "ζ"];
        header.extend(has_hh2.then_some("h − h/2"));
        header.push("time/s");
        let row = |row: &Record| {
            let mut cells = vec![row.step.to_string(), grouped(row.elements)];
            cells.extend([row.eta, row.eta_x, row.eta_t, row.zeta].map(|value| significant(value, 3)));
            cells.extend(has_hh2.then(|| row.hh2.map(|value| significant(value, 3)).unwrap_or_default()));
            cells.push(format!("{:.2}", row.seconds));
            cells
        };

        page.heading("Convergence");
        page.paragraph(
            "η estimates the error of the density in the energy norm, up to a constant factor; it is not an \
             error in degrees. ηˣ and ηᵗ are its parts in space and time. The rate is that over the last \
             tenfold growth of N. ζ does not steer the refinement, and need not fall when the data jumps. \
             The table starts with the last step.",
        );
        page.columns(|page| {
            page.figure(&plot.svg());
            page.table(&header, self.history.iter().rev().map(row));
        });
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
        both_time_axes(page, "Elements", |title, axis| {
            MeshPicture::new(mesh).title(title).time_axis(axis).draw(PAGE_SIZE, None)
        });
    }
}

/// Shows a picture on a linear and on a logarithmic time axis, or says why it cannot be drawn.
fn both_time_axes(page: &mut Page, title: &str, draw: impl Fn(&str, TimeAxis) -> Result<String, Error>) {
    page.columns(|page| {
        for (axis, title) in TIME_AXES.into_iter().zip([title, "The same, stretched towards t = 0"]) {
            match draw(title, axis) {
                Ok(svg) => page.figure(&svg),
                Err(error) => page.note(&error.to_string()),
            }
        }
    });
}

fn describe(boundary: &Boundary) -> String {
    let (sides, outlines) = (counted(boundary.side_count(), "side"), boundary.outlines().count());
    match outlines {
        _ if boundary.is_exterior() => format!("outside {}, {sides}", counted(outlines, "obstacle")),
        1 => format!("bounded, {sides}"),
        _ => format!("bounded, with {}, {sides}", counted(outlines - 1, "hole")),
    }
}
