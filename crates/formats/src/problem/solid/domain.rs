//! `[domain]` in three dimensions, with its holes.

use std::collections::BTreeMap;

use heatbem::mesh::solid::Error::TooManyTriangles;
use heatbem::solid::Surface;
use toml::Spanned;

use crate::Error;
use crate::problem::domain::check_hole;
use crate::problem::keys::ShapeKeys;
use crate::problem::source::Source;
use crate::problem::values::Coordinates;
use crate::surface::{Drawing, SurfaceFile};

/// `drawing` is the content of the `file`, if that has been read.
pub(super) fn read(
    source: &Source<'_>,
    keys: &Spanned<ShapeKeys>,
    drawing: Option<Drawing>,
) -> Result<SurfaceFile, Error> {
    let mut all = shape(source, keys, drawing)?;
    if keys.get_ref().is_exterior() {
        all.surface = all.surface.complement();
    }
    let (mut holes, mut sides, mut triangles) = (Vec::new(), all.surface.side_count(), all.surface.len());
    for table in &keys.get_ref().holes {
        check_hole(source, table)?;
        let hole = shape(source, table, None)?;
        for (name, own) in hole.names {
            all.names.entry(name).or_default().extend(own.into_iter().map(|side| sides + side));
        }
        (sides, triangles) = (sides + hole.surface.side_count(), triangles + hole.surface.len());
        if triangles > Surface::MAX_TRIANGLES {
            return Err(source.0.surface_error(source.line(table), TooManyTriangles));
        }
        all.notes.extend(hole.notes);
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
) -> Result<SurfaceFile, Error> {
    let keys = spanned.get_ref();
    let mut shape = match (&keys.cuboid, &keys.file, &keys.scale) {
        _ if keys.is_drawn_in_plane() => {
            let cause = "`polygon`, `arcs`, `circle` and `curve` are for the plane; in three dimensions give `box` or `file`";
            return Err(source.error(spanned, cause));
        }
        (Some(_), None, Some(scale)) => {
            return Err(source.error(scale, "`scale` is for a `file`, not for a `box`"));
        }
        (Some(corners), None, None) => {
            let cause = "`box` is its lowest and its highest corner, [[x, y, z], [x, y, z]]";
            let [low, high] =
                Coordinates::corners(corners.get_ref()).ok_or_else(|| source.error(corners, cause))?;
            let surface = Surface::cuboid(low, high)
                .map_err(|error| source.0.surface_error(source.line(corners), error))?;
            SurfaceFile { surface, names: BTreeMap::new(), notes: Vec::new() }
        }
        (None, Some(name), scale) => {
            let scale = scale.as_ref().map_or(Ok(1.0), |scale| source.positive("scale", scale))?;
            drawing.map_or_else(|| source.file(name, |path| Drawing::read(&path)), Ok)?.into_surface(scale)?
        }
        _ => return Err(source.error(spanned, "give exactly one of `box` and `file`")),
    };
    if let Some(name) = &keys.name {
        shape.names.insert(name.get_ref().clone(), (0..shape.surface.side_count()).collect());
    }
    Ok(shape)
}
