//! The boundary of a Gmsh mesh: sections → cells → loops of edges → sides.

mod cursor;
mod facets;
mod loops;
mod mesh;
mod sections;
mod shape;
mod sides;
mod skin;
mod slips;
mod solid;
mod surfaces;
mod unsaved;
mod volumes;

use super::file::{Hints, OutlineFile};
use super::plane::diameter;
use crate::limits::too_many_vertices;
use crate::text::Text;
use crate::{Error, Note, limits};
use cursor::Cursor;
pub(crate) use mesh::Mesh;
pub(crate) use skin::OVERLAP;
pub(crate) use surfaces::Surfaces;
pub(crate) use volumes::Volumes;

const FIRST_SECTION: &str = "$MeshFormat";
/// Only comments can stand before it, and so many lines or bytes of them are passed over.
const PREAMBLE: usize = 1000;

pub(super) fn recognizes(text: &Text) -> bool {
    text.lines().take(PREAMBLE).any(|(_, line)| line.trim() == FIRST_SECTION)
}

/// The `content` from its first section on, if that announces a binary mesh.
pub(super) fn binary_part(content: &[u8]) -> Option<&[u8]> {
    let first = FIRST_SECTION.as_bytes();
    let part = &content[content.windows(first.len()).take(PREAMBLE).position(|bytes| bytes == first)?..];
    let mut words = part.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    (words.nth(2)? == b"1").then_some(part)
}

/// Reads `content`; `text` names the file.
pub(super) fn read(text: &Text, content: &[u8]) -> Result<Mesh, Error> {
    sections::read(Cursor::new(text, content))
}

/// The boundary of a mesh in the plane.
pub(super) fn outlines(text: &Text, mesh: &Mesh) -> Result<OutlineFile, Error> {
    mesh.check_plane(text)?;
    let extent = slips::unsaved(text, mesh)?;
    let loops = loops::boundary(text, mesh, &mesh.cells.iter().collect::<Vec<_>>())?;
    let mut curves = Vec::new();
    for edges in &loops {
        let sides = sides::join(text, mesh, edges)?;
        let corners: Vec<_> = sides.iter().map(|side| side.start).collect();
        curves.push((sides::area(&sides), corners, sides));
    }
    if curves.iter().map(|(_, corners, _)| corners.len()).sum::<usize>() > limits::VERTICES {
        return Err(text.error(None, too_many_vertices()));
    }
    curves.sort_by(|a, b| b.0.total_cmp(&a.0));
    // First vertices that are above each other but for rounding go by their height.
    let unit = sides::STRAIGHT * diameter(&curves[0].1);
    let place = |corners: &[heatbem::Point]| corners[0].map(|coordinate| (coordinate / unit).round() as i128);
    curves[1..].sort_by_key(|(_, corners, _)| place(corners));

    let mut result = OutlineFile::default();
    let facets = facets::remark(curves.iter().map(|(_, _, sides)| &sides[..]));
    result.notes.extend(facets.map(|remark| Note::on(text.file(), remark)));
    for (_, _, sides) in curves {
        let mut part = OutlineFile::single(
            sides::outline(&sides).map_err(|e| slips::outline_error(text, mesh, e))?,
            sides.len(),
        );
        for (k, side) in sides.iter().enumerate() {
            for &group in side.groups {
                let named = part.names.entry(mesh.name(group)).or_default();
                if named.last() != Some(&k) {
                    named.push(k);
                }
            }
        }
        result.append(part);
    }

    let bodies = slips::bodies(text, mesh, &loops, &result.outlines)?;
    let [names, extent] = [slips::lost_names(mesh), extent].map(|found| Some(Note::on(text.file(), found?)));
    // A file that names no curve has most likely lost nothing.
    result.notes.extend(extent.iter().chain(names.iter().filter(|_| !mesh.names.is_empty())).cloned());
    result.hints = Hints {
        bodies: bodies.map(|cause| format!("{}: {cause}", text.file().display())),
        names: names.as_ref().map(Note::to_string),
        extent: extent.as_ref().map(Note::to_string),
        unsaved: unsaved::in_plane(mesh),
        unit: None,
        volumes: None,
        areas: None,
        inner_names: slips::inner_names(mesh, &loops),
    };
    Ok(result)
}
