//! `scale` and `partial`, which settle what the `file` of a shape leaves open.

use super::keys::ShapeKeys;
use super::source::Source;
use crate::error::quoted;
use crate::outline::Hints;
use crate::{Error, Note, Remark};

/// The factor for the coordinates of the shape's `file`. Refuses the two keys where there is no file.
pub(super) fn scale(source: &Source<'_>, keys: &ShapeKeys) -> Result<f64, Error> {
    let form = keys.forms_in_space().next();
    let other =
        form.map_or("an outline that is written out".into(), |form| format!("a `{}`", form.get_ref()));
    match (&keys.file, &keys.scale, &keys.partial) {
        (None, Some(scale), _) => {
            Err(source.error(scale, format!("`scale` is for a `file`, not for {other}")))
        }
        (None, _, Some(partial)) => {
            Err(source.error(partial, format!("`partial` is for a `file`, not for {other}")))
        }
        (_, scale, _) => scale.as_ref().map_or(Ok(1.0), |scale| source.positive("scale", scale)),
    }
}

/// Refuses a file that is not in metres or may lack a part, unless the keys say so. The `notes` then need not.
pub(super) fn check_settled(
    source: &Source<'_>,
    keys: &ShapeKeys,
    hints: &Hints,
    notes: &mut Vec<Note>,
) -> Result<(), Error> {
    let Some(file) = &keys.file else { return Ok(()) };
    let name = quoted(file.get_ref());
    if let Some(unit) = hints.unit.filter(|unit| unit.size != 1.0 && keys.scale.is_none()) {
        let cause = format!(
            "{name} gives its lengths in {}; beside `file` add `scale = {}` to turn them into metres, or `scale = 1` to \
             take the numbers as they stand",
            unit.name, unit.size
        );
        return Err(source.error(file, cause));
    }
    if keys.partial.as_ref().is_some_and(|partial| *partial.get_ref()) {
        notes.retain(|note| {
            !matches!(
                note.remark,
                Remark::SurfaceWithoutCells { .. } | Remark::OnlyLines | Remark::OnlySurfaces
            )
        });
    } else if let Some(cause) = &hints.unsaved {
        let keep = "or add `partial = true` beside `file` to take the cells as they stand";
        return Err(source.error(file, format!("in {name}, {cause}, {keep}")));
    }
    Ok(())
}
