//! `[domain]` or the outline of a region, with their holes.

use heatbem::{Boundary, Outline, Point};
use toml::Spanned;

use super::dimension::Domain;
use super::keys::{ArcKeys, CurveKeys, ShapeKeys};
use super::source::Source;
use super::values::Pair;
use super::{drawing_keys, file_keys};
use crate::drawing::Purpose;
use crate::limits::too_many_vertices;
use crate::outline::{Cleaned, Content};
use crate::{Error, OutlineFile, limits};

impl ShapeKeys {
    pub fn is_drawn_in_plane(&self) -> bool {
        self.polygon.is_some() || self.arcs.is_some() || self.circle.is_some() || self.curve.is_some()
    }

    pub fn is_drawn_in_space(&self) -> bool {
        self.forms_in_space().next().is_some()
    }

    /// What each such key of it draws, with its place in the file.
    pub fn forms_in_space(&self) -> impl Iterator<Item = Spanned<&'static str>> {
        let forms = [
            self.cuboid.as_ref().map(|key| Spanned::new(key.span(), "box")),
            self.boxes.as_ref().map(|key| Spanned::new(key.span(), "box")),
            self.sphere.as_ref().map(|key| Spanned::new(key.span(), "sphere")),
            self.cylinder.as_ref().map(|key| Spanned::new(key.span(), "cylinder")),
        ];
        forms.into_iter().flatten()
    }

    pub fn is_exterior(&self) -> bool {
        self.exterior.as_ref().is_some_and(|exterior| *exterior.get_ref())
    }
}

pub(super) fn check_hole(source: &Source<'_>, hole: &Spanned<ShapeKeys>) -> Result<(), Error> {
    if hole.get_ref().exterior.is_some() || !hole.get_ref().holes.is_empty() {
        return Err(source.error(hole, "`exterior` and `holes` belong to [domain], not to a hole"));
    }
    Ok(())
}

/// `file` is the content of the key of that name, if that has been read. Of a drawing, the areas at the points of the
/// `regions` are taken too.
pub(super) fn read(
    source: &Source<'_>,
    keys: &Spanned<ShapeKeys>,
    file: Option<Content>,
    regions: &[Point],
) -> Result<Domain<Boundary>, Error> {
    let purpose = if keys.get_ref().is_exterior() { Purpose::Obstacles } else { Purpose::Body(regions) };
    let mut all = shape(source, keys, file, purpose)?;
    for hole in &keys.get_ref().holes {
        check_hole(source, hole)?;
        all.append(shape(source, hole, None, Purpose::Obstacles)?);
        if all.side_count > limits::VERTICES {
            return Err(source.error(hole, too_many_vertices()));
        }
    }
    let OutlineFile { mut outlines, names, notes, first_renumbered, hints, .. } = all;
    let boundary = if keys.get_ref().is_exterior() {
        Boundary::exterior(outlines)
    } else if let Some(cause) = hints.bodies {
        return Err(source.error(keys, cause));
    } else {
        Boundary::interior(outlines.remove(0), outlines)
    };
    let boundary = boundary.map_err(|error| source.geometry_error(keys, error))?;
    Ok(Domain { geometry: boundary, names, notes, first_renumbered, hints })
}

/// The message for a side's number that repeated points leave in doubt.
pub(super) fn renumbered(side: usize, first_renumbered: usize) -> String {
    format!(
        "side {side} is ambiguous, because vertex {first_renumbered} is listed more than once and the repeat may \
         or may not count; remove the repeated point"
    )
}

fn shape(
    source: &Source<'_>,
    spanned: &Spanned<ShapeKeys>,
    file: Option<Content>,
    purpose: Purpose<'_>,
) -> Result<OutlineFile, Error> {
    let keys = spanned.get_ref();
    if let Some(form) = keys.forms_in_space().next() {
        return Err(source.error(
            &form,
            format!("a `{}` has three dimensions, but the domain lies in the plane", form.get_ref()),
        ));
    }
    let scale = file_keys::scale(source, keys)?;
    if let (Some(arcs), None) = (&keys.arcs, &keys.polygon) {
        return Err(source.error(arcs, "`arcs` bends the sides of a `polygon`, and there is none"));
    }
    if keys.file.is_none() {
        drawing_keys::check_absent(source, keys)?;
    }
    let mut shape = match (&keys.polygon, &keys.circle, &keys.curve, &keys.file) {
        (Some(points), None, None, None) => polygon(source, points, keys.arcs.as_ref())?,
        (None, Some(circle), None, None) => {
            let outline = Outline::circle(circle.get_ref().center.0, circle.get_ref().radius.0);
            OutlineFile::single(outline.map_err(|error| source.geometry_error(circle, error))?, 1)
        }
        (None, None, Some(formulas), None) => curve(source, formulas)?,
        (None, None, None, Some(name)) => {
            match file.map_or_else(|| source.file(name, |path| Content::read(&path)), Ok)? {
                Content::Dxf(document) => drawing_keys::read(source, keys, &document, purpose)?,
                content => {
                    drawing_keys::check_absent(source, keys)?;
                    let mut file = OutlineFile::from_content(content, scale)?;
                    file_keys::check_settled(source, keys, &file.hints, &mut file.notes)?;
                    file
                }
            }
        }
        _ => {
            return Err(source.error(
                spanned,
                "give exactly one of `polygon`, `circle`, `curve` and `file`, or in three dimensions `box` or `boxes`",
            ));
        }
    };
    if let Some(name) = &keys.name {
        shape.names.insert(name.get_ref().clone(), (0..shape.side_count).collect());
    }
    Ok(shape)
}

fn polygon(
    source: &Source<'_>,
    points: &Spanned<Vec<Pair>>,
    arcs: Option<&Spanned<Vec<Spanned<ArcKeys>>>>,
) -> Result<OutlineFile, Error> {
    let cleaned = Cleaned::new(&points.get_ref().iter().map(|point| point.0).collect::<Vec<Point>>());
    if cleaned.points.len() > limits::VERTICES {
        return Err(source.error(points, too_many_vertices()));
    }
    let angles = arcs.map(|arcs| angles(source, arcs.get_ref(), &cleaned)).transpose()?;
    cleaned
        .into_outline(angles.as_deref(), source.0.file())
        .map_err(|error| source.geometry_error(points, error))
}

/// By how many radians each side turns.
fn angles(source: &Source<'_>, arcs: &[Spanned<ArcKeys>], polygon: &Cleaned) -> Result<Vec<f64>, Error> {
    let count = polygon.points.len();
    let mut angles = vec![None; count];
    for arc in arcs {
        let (side, degrees) = (arc.get_ref().side.0, arc.get_ref().degrees.0);
        let cause = if let Some(first) = polygon.first_renumbered.filter(|&first| first <= side) {
            renumbered(side, first)
        } else if side >= count {
            format!("there is no side {side}: the polygon has {count}, numbered from 0")
        } else if degrees.abs() >= 360.0 {
            format!("an arc turns by less than 360 degrees, not by {degrees}")
        } else if angles[side].replace(degrees.to_radians()).is_some() {
            format!("side {side} is given twice in `arcs`")
        } else {
            continue;
        };
        return Err(source.error(arc, cause));
    }
    Ok(angles.into_iter().map(Option::unwrap_or_default).collect())
}

fn curve(source: &Source<'_>, keys: &Spanned<CurveKeys>) -> Result<OutlineFile, Error> {
    let x = source.data("x", &keys.get_ref().x, ["s"])?;
    let y = source.data("y", &keys.get_ref().y, ["s"])?;
    let outline = Outline::curve(|s| [x.evaluate([s]), y.evaluate([s])]);
    Ok(OutlineFile::single(outline.map_err(|error| source.geometry_error(keys, error))?, 1))
}
