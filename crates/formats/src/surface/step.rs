//! STEP files: from the CAD model through a mesh of curved cells to a surface.

use std::sync::Arc;

use heatbem::solid::Surface;

use super::mesher::{self, Bulk, Failure, Fineness, METRES, Meshed};
use super::{Reading, SurfaceFile};
use crate::outline::Content;
use crate::outline::gmsh::Volumes;
use crate::text::Text;
use crate::{Error, limits};

/// A coarse mesh may fold, cross itself where walls are thin, or miss too much of the shape. Then the next of these is tried. On a
/// cylinder their cells are within 3e-5, 6e-7, 2e-8 and less of its radius.
const ATTEMPTS: [Fineness; 4] = [
    Fineness { round: 12, smallest: 1e-2, order: 4 },
    Fineness { round: 12, smallest: 4e-3, order: 6 },
    Fineness { round: 24, smallest: 2e-3, order: 5 },
    Fineness { round: 48, smallest: 7e-4, order: 4 },
];
/// The cells are fine enough if their mean distance from the shape is below this share of the volume over the area. That serves
/// four digits.
const FINE: f64 = 2e-4;
/// Solids overlap if they lose more than this share of their volume when they are joined. Less is the error of the integrals.
const OVERLAP: f64 = 1e-5;

pub(super) fn recognizes(text: &Text) -> bool {
    text.as_str().trim_start().starts_with("ISO-10303-21")
}

pub(super) fn read(text: &Text, reading: Reading<'_>) -> Result<SurfaceFile, Error> {
    check(text)?;
    let mut best: Option<Result<SurfaceFile, Error>> = None;
    for fineness in ATTEMPTS {
        let meshed = match (mesher::run(text.as_str(), fineness), best.take()) {
            // What is left of the shape's error is part of the estimate.
            (Err(_), Some(Ok(rough))) => return Ok(rough),
            (meshed, earlier) => {
                best = earlier;
                meshed.map_err(|Failure(cause)| text.error(None, cause))?
            }
        };
        check_overlap(text, meshed.bulks, METRES * reading.scale)?;
        best = match (surface(text, meshed, reading), best) {
            (Ok(file), _) if is_fine(&file.surface) => return Ok(file),
            (Err(Fault::OfModel(error)), _) => return Err(error),
            (Ok(file), _) | (Err(_), Some(Ok(file))) => Some(Ok(file)),
            (Err(Fault::OfMesh(error)), _) => Some(Err(error)),
        };
    }
    best.expect("there are attempts")
}

fn is_fine(surface: &Surface) -> bool {
    surface.mean_doubt() <= FINE * surface.volume() / surface.area()
}

/// Whether a finer mesh may do better.
enum Fault {
    OfModel(Error),
    OfMesh(Error),
}

/// How often the file makes an entity of this kind.
fn count(text: &Text, kind: &str) -> usize {
    let is_made = |&(start, _): &(usize, &str)| {
        let (before, rest) = text.as_str().split_at(start);
        !before.ends_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
            && rest[kind.len()..].trim_start().starts_with('(')
    };
    text.as_str().match_indices(kind).filter(is_made).count()
}

/// Refuses what need not be meshed to see that it will not do.
fn check(text: &Text) -> Result<(), Error> {
    let faces = count(text, "ADVANCED_FACE") + count(text, "FACE_SURFACE");
    let cause = if !text.as_str().contains("END-ISO-10303-21") {
        "the STEP file has no end, so it is cut off; export it again".into()
    } else if count(text, "DOCUMENT_FILE") > 0 {
        "this assembly has its parts in other files, which are not read; export it as one file".into()
    } else if faces > limits::CAD_FACES {
        format!(
            "the model has {faces} faces, and the limit is {}; leave out small details, such as threads and lettering",
            limits::CAD_FACES
        )
    } else {
        return Ok(());
    };
    Err(text.error(None, cause))
}

/// What the solids lose by being joined is what they have in common, and its centre shows where.
fn check_overlap(text: &Text, [before, after]: [Bulk; 2], scale: f64) -> Result<(), Error> {
    let common = before.volume - after.volume;
    if common <= OVERLAP * before.volume {
        return Ok(());
    }
    let [x, y, z] = [0, 1, 2].map(|k| scale * (before.moments[k] - after.moments[k]) / common);
    let cause = format!(
        "solids overlap: {:.2e} m³ lie in two of them, centred at x = {x:.4e}, y = {y:.4e}, z = {z:.4e}. Subtract one from the other, or \
         unite them",
        common * scale.powi(3)
    );
    Err(text.error(None, cause))
}

fn surface(text: &Text, meshed: Meshed, reading: Reading<'_>) -> Result<SurfaceFile, Fault> {
    let says = meshed.complaint.map_or(String::new(), |complaint| format!(", and says {complaint}"));
    let Ok(Content::Gmsh(name, mesh)) = Content::decode(text.file(), meshed.mesh) else {
        return Err(Fault::OfModel(
            text.error(None, format!("Gmsh has written no mesh that can be read{says}")),
        ));
    };
    if mesh.surfaces.is_empty() {
        return Err(Fault::OfModel(
            text.error(None, format!("Gmsh finds no faces in it{says}; export the part as a solid")),
        ));
    }
    let volumes = Volumes { text: name, mesh: *mesh, scale: METRES * reading.scale };
    if let Some(face) = volumes.face_without_cells() {
        return Err(Fault::OfMesh(text.error(None, format!("Gmsh cannot mesh its face {face}{says}"))));
    }
    let mut file = SurfaceFile::bare(volumes.of_model(reading.has_regions).map_err(|error| match error {
        Error::Surface { source: heatbem::mesh::solid::Error::Open { edge: [[x, y, z], _], .. }, .. } if !volumes.has_solids() => {
            let cause = format!(
                "the model is an open shell, and no solid: a face has no neighbour at x = {x:.4e}, y = {y:.4e}, z = {z:.4e}. Close it, \
                 and export it as a solid"
            );
            Fault::OfModel(text.error(None, cause))
        }
        error => Fault::OfMesh(error),
    })?);
    file.hints.volumes = reading.has_regions.then(|| Arc::new(volumes));
    Ok(file)
}
