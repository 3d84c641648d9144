//! `at`, `layers`, `gap` and `ignore`, which say what to read of a DXF drawing.

use std::sync::Arc;

use heatbem::Point;
use toml::Spanned;

use super::file_keys;
use super::keys::{RegionKeys, ShapeKeys};
use super::source::Source;
use super::values::Coordinates;
use crate::drawing::{Areas, Document, DrawingOptions, Purpose};
use crate::outline::Hints;
use crate::{Error, OutlineFile};

/// The outlines that the `keys` choose of their `file`.
pub(super) fn read(
    source: &Source<'_>,
    keys: &ShapeKeys,
    document: &Document,
    purpose: Purpose<'_>,
) -> Result<OutlineFile, Error> {
    // The unit comes first, since `at` depends on it.
    file_keys::check_settled(
        source,
        keys,
        &Hints { unit: document.unit, ..Hints::default() },
        &mut Vec::new(),
    )?;
    if let Some(layers) = keys.layers.as_ref().filter(|layers| layers.get_ref().is_empty()) {
        return Err(source.error(layers, "`layers` is empty; leave it out to read all that are shown"));
    }
    let words = |key: &Option<Spanned<Vec<String>>>| key.clone().map(Spanned::into_inner).unwrap_or_default();
    let options = DrawingOptions {
        scale: file_keys::scale(source, keys)?,
        at: keys.at.as_ref().map(|at| point(source, at)).transpose()?,
        layers: words(&keys.layers),
        gap: keys.gap.as_ref().map(|gap| source.positive("gap", gap)).transpose()?,
        ignore: words(&keys.ignore),
    };
    let areas = Areas::new(document, &options)?;
    let mut file = OutlineFile::from(areas.outlines(purpose)?);
    file.hints.areas = Some(Arc::new(areas));
    Ok(file)
}

pub(super) fn point(source: &Source<'_>, at: &Spanned<Coordinates>) -> Result<Point, Error> {
    at.get_ref()
        .exactly()
        .ok_or_else(|| source.error(at, "`at` is a point within an area of the drawing, [x, y]"))
}

/// Refuses the keys, for a shape that is no drawing.
pub(super) fn check_absent(source: &Source<'_>, keys: &ShapeKeys) -> Result<(), Error> {
    let given = [
        keys.at.as_ref().map(|key| Spanned::new(key.span(), "at")),
        keys.layers.as_ref().map(|key| Spanned::new(key.span(), "layers")),
        keys.gap.as_ref().map(|key| Spanned::new(key.span(), "gap")),
        keys.ignore.as_ref().map(|key| Spanned::new(key.span(), "ignore")),
    ];
    given.into_iter().flatten().next().map_or(Ok(()), |key| {
        Err(source
            .error(&key, format!("here `{}` needs a `file` beside it that is a DXF drawing", key.get_ref())))
    })
}

/// The points of the `regions` that are areas of the domain's drawing: they name no file, or read it as the domain does.
pub(super) fn region_points(domain: &ShapeKeys, regions: &[Spanned<RegionKeys>]) -> Vec<Point> {
    let scale = |keys: &ShapeKeys| keys.scale.as_ref().map_or(1.0, |scale| scale.get_ref().0);
    let is_alike = |own: ShapeKeys| {
        own.file == domain.file && own.layers == domain.layers && scale(&own) == scale(domain)
    };
    let regions = regions.iter().map(Spanned::get_ref).filter(|region| region.shape().is_none_or(is_alike));
    regions.filter_map(|region| region.at.as_ref()?.get_ref().exactly()).collect()
}
