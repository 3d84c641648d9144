//! The areas of a drawing, and the choice among them.

use std::collections::BTreeSet;

use heatbem::mesh::bounds::Bounds;
use heatbem::mesh::vector::{minus, plus, scaled, unit};
use heatbem::{Boundary, Point};

use super::border::{Border, Drawn};
use super::document::Document;
use super::faces::{Face, Faces};
use super::gaps::{self, Gap};
use super::intruders::Inspection;
use super::network::{Network, meeting};
use super::options::DrawingOptions;
use super::placing;
use super::sheet::{Sheet, rounded, significant};
use crate::{Error, Note, Remark};

/// So many areas are listed in a message.
const LISTED: usize = 40;

/// What the outlines are for.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    /// One area with its holes, joined with the areas that hold these points of its regions.
    Body(&'a [Point]),
    /// Obstacles or holes, which may be several. What lies within them does not matter.
    Obstacles,
}

#[derive(Debug)]
pub(crate) struct Areas {
    sheet: Sheet,
    faces: Faces,
    gaps: Vec<Gap>,
    notes: Vec<Note>,
}

impl Areas {
    pub fn new(document: &Document, options: &DrawingOptions) -> Result<Self, Error> {
        let is_positive = |x: f64| x > 0.0 && x.is_finite();
        if !is_positive(options.scale) || !options.gap.is_none_or(is_positive) {
            return Err(document.text.error(None, "`scale` and `gap` must be positive"));
        }
        let (strokes, notes) = placing::strokes(document, options)?;
        let sheet = Sheet::new(document, options, &strokes)?;
        let (network, gaps) = gaps::close(&sheet, Network::new(&sheet, strokes)?)?;
        Ok(Self { faces: Faces::new(&sheet, network)?, sheet, gaps, notes })
    }

    /// The outlines of the area that the options choose. Without `at`, all of the drawing has to make sense.
    pub fn outlines(&self, purpose: Purpose<'_>) -> Result<Drawn, Error> {
        let chosen = self.choose(purpose)?;
        let mut border = Border::new(&self.sheet, &self.faces, &chosen)?;
        let (mut file, boundary) = border.build()?;
        let inspection = self.inspection();
        let within = inspection.loose_within(&chosen, &border, &boundary)?;
        let loose = if self.sheet.options.at.is_some() { within.clone() } else { inspection.all_loose() };
        let loose_note = inspection.check_loose(&loose, &within)?;
        if let (Purpose::Obstacles, Some(_)) = (purpose, self.sheet.options.at) {
            border.fill();
            file = border.build()?.0;
        }
        file.notes = self.notes.iter().cloned().chain(loose_note).chain(self.gap_note(&boundary)).collect();
        Ok(file)
    }

    /// The area that holds a point.
    pub fn region(&self, at: Point) -> Result<Boundary, Error> {
        let chosen = BTreeSet::from([Some(self.holding(at)?)]);
        Ok(Border::new(&self.sheet, &self.faces, &chosen)?.build()?.1)
    }

    fn inspection(&self) -> Inspection<'_> {
        Inspection { sheet: &self.sheet, faces: &self.faces }
    }

    fn choose(&self, purpose: Purpose<'_>) -> Result<BTreeSet<Face>, Error> {
        if self.faces.cycles.is_empty() {
            let (inspection, loose) = (self.inspection(), self.inspection().all_loose());
            inspection.check_loose(&loose, &loose)?;
            return Err(inspection.gap(&loose));
        }
        let (at, regions) = match (purpose, self.sheet.options.at) {
            (Purpose::Obstacles, None) => return Ok(BTreeSet::from([None])),
            (Purpose::Obstacles, at) => (at, &[][..]),
            (Purpose::Body(regions), at) => (at, regions),
        };
        let points = at.iter().chain(regions);
        let mut chosen =
            points.map(|&point| self.holding(point).map(Some)).collect::<Result<BTreeSet<_>, _>>()?;
        if at.is_none() {
            let mut rest = self.faces.solid();
            rest.retain(|&face| !chosen.contains(&Some(face)));
            if rest.len() > 1 {
                let cause =
                    format!("the drawing has {} areas; beside `file` choose one with `at`", rest.len());
                return Err(self.with_choices(&cause, &rest));
            }
            chosen.extend(rest.into_iter().map(Some));
        }
        Ok(chosen)
    }

    fn holding(&self, at: Point) -> Result<usize, Error> {
        let cause = match self.faces.at(&self.sheet, at)? {
            _ if self.is_on_outline(at, self.sheet.tolerance) => {
                "lies on a curve, and must lie within an area"
            }
            Some(face) => return Ok(face),
            None if self.sheet.options.scale == 1.0 => "lies in no closed area",
            None => "lies in no closed area; it is a point of the drawing times `scale`",
        };
        Err(self.with_choices(&format!("`at = {at:?}` {cause}"), &self.faces.solid()))
    }

    fn is_on_outline(&self, point: Point, reach: f64) -> bool {
        meeting(&self.faces.tree, Bounds::of([point]), reach).into_iter().any(|edge| {
            !self.faces.is_loose(edge)
                && self.faces.network.edges[edge].stroke.curve.nearest(point, reach).is_some()
        })
    }

    /// An error with a point in each of the `areas`. A gap or a crossing may be why they are not the expected ones.
    fn with_choices(&self, cause: &str, areas: &[usize]) -> Error {
        let choice = |&face: &usize| {
            let [x, y] = self.point_in(face)?;
            let Bounds { low, high } = self.bounds(face);
            let [width, height] = minus(high, low).map(|x| significant(x / self.sheet.options.scale, 3));
            Some(format!("`at = [{x}, {y}]` ({width} × {height})"))
        };
        let choices: Vec<String> = areas.iter().take(LISTED).filter_map(choice).collect();
        let more = if areas.len() > LISTED { ", …" } else { "" };
        let mut cause =
            format!("{cause}. The areas, with their sizes as drawn: {}{more}", choices.join(", "));
        if let Err(Error::Content { cause: fault, .. }) = self.check_largest(areas) {
            cause += &format!(". Also, {fault}");
        }
        self.sheet.error(None, cause)
    }

    fn check_largest(&self, areas: &[usize]) -> Result<(), Error> {
        let inspection = self.inspection();
        inspection.check_loose(&inspection.all_loose(), &BTreeSet::new())?;
        let chosen = BTreeSet::from([areas.first().copied()]);
        let border = Border::new(&self.sheet, &self.faces, &chosen)?;
        inspection.loose_within(&chosen, &border, &border.build()?.1).map(drop)
    }

    /// From points on its curves, since the box of a spline's control points may be much larger.
    fn bounds(&self, face: usize) -> Bounds {
        let curves = self.faces.cycles[face].halves.iter().map(|&half| self.faces.curve(half));
        Bounds::of(curves.flat_map(|curve| (0..128).map(move |k| curve.at(f64::from(k) / 128.0))))
    }

    /// A point with few digits that is clearly within a face: to the left of an edge, at ever shorter distances.
    fn point_in(&self, face: usize) -> Option<Point> {
        let halves = &self.faces.cycles[face].halves;
        let curves: Vec<_> =
            halves.iter().step_by(halves.len().div_ceil(8)).map(|&half| self.faces.curve(half)).collect();
        let mut step = 0.25 * self.bounds(face).diagonal();
        while step > self.sheet.tolerance {
            for curve in &curves {
                let [x, y] = unit(minus(curve.at(0.501), curve.at(0.499)));
                let decimals = -(0.5 * step).log10().floor() as i32;
                let point = plus(curve.at(0.5), scaled([-y, x], step)).map(|x| rounded(x, decimals));
                if self.faces.at(&self.sheet, point).ok()? == Some(face)
                    && !self.is_on_outline(point, 0.25 * step)
                {
                    return Some(point);
                }
            }
            step *= 0.5;
        }
        None
    }

    /// On the gaps that were closed on this `boundary`.
    fn gap_note(&self, boundary: &Boundary) -> Option<Note> {
        let is_on_it = |gap: &&Gap| boundary.nearest(gap.at).distance <= gap.width + self.sheet.tolerance;
        let gaps: Vec<_> = self.gaps.iter().filter(is_on_it).collect();
        let widest = gaps.iter().max_by(|a, b| a.width.total_cmp(&b.width))?;
        let remark = Remark::ClosedGaps {
            count: gaps.len(),
            widest: widest.width / self.sheet.options.scale,
            near: self.sheet.as_drawn(widest.at),
        };
        Some(self.sheet.note(None, remark))
    }
}
