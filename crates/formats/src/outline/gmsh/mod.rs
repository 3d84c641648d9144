//! The boundary of a Gmsh mesh: sections → cells → loops of edges → sides.

mod loops;
mod sections;
mod shape;
mod sides;

use heatbem::Outline;

use super::{OutlineFile, diameter, too_many_vertices};
use crate::text::Text;
use crate::{Error, limits};

pub(super) fn recognizes(text: &Text) -> bool {
    text.lines().take(1000).any(|(_, line)| line.trim() == "$MeshFormat")
}

pub(super) fn read(text: &Text) -> Result<OutlineFile, Error> {
    let mesh = sections::read(text)?;
    let mut curves = Vec::new();
    for edges in loops::boundary(text, &mesh)? {
        let sides = sides::join(text, &mesh, edges)?;
        let corners: Vec<_> = sides.iter().map(|side| side.start).collect();
        curves.push((sides::area(&sides), corners, sides));
    }
    if curves.iter().map(|(_, corners, _)| corners.len()).sum::<usize>() > limits::VERTICES {
        return Err(text.error(None, too_many_vertices()));
    }
    curves.sort_by(|a, b| b.0.total_cmp(&a.0));
    // First vertices that are above each other but for rounding go by their height.
    let unit = 1e-9 * diameter(&curves[0].1);
    let place = |corners: &[heatbem::Point]| corners[0].map(|coordinate| (coordinate / unit).round() as i128);
    curves[1..].sort_by_key(|(_, corners, _)| place(corners));

    let mut result = OutlineFile::default();
    for (_, corners, sides) in curves {
        let angles: Vec<f64> = sides.iter().map(|side| side.angle).collect();
        let is_polygon = angles.iter().all(|&angle| angle == 0.0);
        let outline =
            if is_polygon { Outline::polygon(&corners) } else { Outline::with_arcs(&corners, &angles) };
        let mut part = OutlineFile::single(outline.map_err(|e| text.geometry_error(None, e))?, sides.len());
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
    Ok(result)
}
