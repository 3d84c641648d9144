//! `[domain]` or the shape of a `[[region]]` in three dimensions, with its holes.

use heatbem::mesh::solid::Error::{BadBox, ThinBox, TooManyTriangles};
use heatbem::solid::Surface;
use toml::Spanned;

use crate::Error;
use crate::problem::domain::check_hole;
use crate::problem::keys::{CylinderKeys, ShapeKeys, SphereKeys};
use crate::problem::source::Source;
use crate::problem::values::Coordinates;
use crate::problem::{drawing_keys, file_keys};
use crate::surface::{Drawing, Reading, SurfaceFile};

pub(super) const FORMS: &str = "`box`, `boxes`, `sphere`, `cylinder` and `file`";

/// What the rest of the problem file asks of the `file` of a shape.
#[derive(Clone, Copy, Default)]
pub(super) struct Wanted<'a> {
    /// Those of the `[[boundary]]` tables.
    pub used_names: &'a [&'a str],
    /// Whether regions are solids of it.
    pub has_regions: bool,
}

/// `drawing` is the content of the `file`, if that has been read.
pub(super) fn read(
    source: &Source<'_>,
    keys: &Spanned<ShapeKeys>,
    drawing: Option<Drawing>,
    wanted: Wanted<'_>,
) -> Result<SurfaceFile, Error> {
    let mut all = shape(source, keys, drawing, wanted)?;
    if keys.get_ref().is_exterior() {
        all.surface = all.surface.complement();
    }
    let (mut holes, mut sides, mut triangles) = (Vec::new(), all.surface.side_count(), all.surface.len());
    for table in &keys.get_ref().holes {
        check_hole(source, table)?;
        let hole = shape(source, table, None, Wanted { has_regions: false, ..wanted })?;
        for (name, own) in hole.names {
            all.names.entry(name).or_default().extend(own.into_iter().map(|side| sides + side));
        }
        (sides, triangles) = (sides + hole.surface.side_count(), triangles + hole.surface.len());
        if triangles > Surface::MAX_TRIANGLES {
            return Err(source.0.surface_error(source.line(table), TooManyTriangles));
        }
        all.notes.extend(hole.notes);
        all.hints.append(hole.hints);
        holes.push(hole.surface);
    }
    if !holes.is_empty() {
        all.surface = all
            .surface
            .with_holes(&holes)
            .map_err(|error| source.0.surface_error(source.line(keys), error))?;
    }
    Ok(all)
}

fn shape(
    source: &Source<'_>,
    spanned: &Spanned<ShapeKeys>,
    drawing: Option<Drawing>,
    wanted: Wanted<'_>,
) -> Result<SurfaceFile, Error> {
    let keys = spanned.get_ref();
    let scale = file_keys::scale(source, keys)?;
    drawing_keys::check_absent(source, keys)?;
    if keys.is_drawn_in_plane() {
        let cause = format!(
            "`polygon`, `arcs`, `circle` and `curve` are for the plane; in three dimensions give one of {FORMS}"
        );
        return Err(source.error(spanned, cause));
    } else if keys.forms_in_space().count() + keys.file.iter().count() > 1 {
        return Err(source.error(spanned, format!("give exactly one of {FORMS}")));
    }
    let forms = [
        keys.cuboid.as_ref().map(|corners| cuboid(source, corners)),
        keys.boxes.as_ref().map(|boxes| union(source, boxes)),
        keys.sphere.as_ref().map(|keys| sphere(source, keys)),
        keys.cylinder.as_ref().map(|keys| cylinder(source, keys)),
    ];
    let mut shape = match (forms.into_iter().flatten().next(), &keys.file) {
        (Some(surface), _) => SurfaceFile::bare(surface?),
        (None, Some(name)) => {
            let drawing = drawing.map_or_else(|| source.file(name, |path| Drawing::read(&path)), Ok)?;
            let Wanted { used_names, has_regions } = wanted;
            let mut file =
                drawing.into_surface(Reading { scale, used_names, cells: source.1, has_regions })?;
            file_keys::check_settled(source, keys, &file.hints, &mut file.notes)?;
            file
        }
        (None, None) => return Err(source.error(spanned, format!("give exactly one of {FORMS}"))),
    };
    if let Some(name) = &keys.name {
        shape.names.insert(name.get_ref().clone(), (0..shape.surface.side_count()).collect());
    }
    Ok(shape)
}

fn cuboid(source: &Source<'_>, corners: &Spanned<Vec<Coordinates>>) -> Result<Surface, Error> {
    let cause = "`box` is its lowest and its highest corner, [[x, y, z], [x, y, z]]";
    let [low, high] = Coordinates::corners(corners.get_ref()).ok_or_else(|| source.error(corners, cause))?;
    Surface::cuboid(low, high).map_err(|error| source.0.surface_error(source.line(corners), error))
}

fn sphere(source: &Source<'_>, keys: &Spanned<SphereKeys>) -> Result<Surface, Error> {
    let SphereKeys { center, radius } = keys.get_ref();
    let centre =
        center.exactly().ok_or_else(|| source.error(keys, "the `center` of a sphere is [x, y, z]"))?;
    Surface::sphere(centre, radius.0).map_err(|error| source.0.surface_error(source.line(keys), error))
}

fn cylinder(source: &Source<'_>, keys: &Spanned<CylinderKeys>) -> Result<Surface, Error> {
    let CylinderKeys { from, to, radius } = keys.get_ref();
    let cause = "`from` and `to` are the centres of the ends of a cylinder, each [x, y, z]";
    let (from, to) = from.exactly().zip(to.exactly()).ok_or_else(|| source.error(keys, cause))?;
    Surface::cylinder(from, to, radius.0).map_err(|error| source.0.surface_error(source.line(keys), error))
}

fn union(source: &Source<'_>, list: &Spanned<Vec<Spanned<Vec<Coordinates>>>>) -> Result<Surface, Error> {
    let corners = |given: &Spanned<Vec<Coordinates>>| {
        let cause = "each of `boxes` is its lowest and its highest corner, [[x, y, z], [x, y, z]]";
        Coordinates::corners(given.get_ref()).ok_or_else(|| source.error(given, cause))
    };
    let boxes = list.get_ref().iter().map(corners).collect::<Result<Vec<_>, _>>()?;
    Surface::union_of_boxes(&boxes).map_err(|error| {
        let at_fault = match error {
            BadBox { low, high, .. } | ThinBox { low, high, .. } => {
                boxes.iter().position(|&own| own == [low, high])
            }
            _ => None,
        };
        let line = at_fault.map_or(source.line(list), |index| source.line(&list.get_ref()[index]));
        source.0.surface_error(line, error)
    })
}
