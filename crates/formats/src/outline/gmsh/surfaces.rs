//! The physical surfaces of a mesh, as the shapes of regions.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use heatbem::Boundary;

use super::cursor::Cursor;
use super::mesh::{Cell, Mesh};
use super::{binary_part, loops, recognizes, sections, sides};
use crate::error::quoted;
use crate::text::{Text, is_garbled, read_bytes};
use crate::{Error, limits};

/// A mesh whose physical surfaces can be asked for.
pub(crate) struct Surfaces {
    text: Text,
    mesh: Mesh,
}

impl Surfaces {
    /// Reads an outline file; `None` if it is no Gmsh mesh.
    pub fn read(file: &Path) -> Result<Option<Self>, Error> {
        let content = read_bytes(file, limits::OUTLINE_BYTES)?;
        let binary = binary_part(&content).map(<[u8]>::to_vec);
        let text = Text::decode(file, if binary.is_some() { Vec::new() } else { content })?;
        if binary.is_none() && !recognizes(&text) {
            return Ok(None);
        }
        let mesh = sections::read(Cursor::new(&text, binary.as_deref().unwrap_or(text.as_str().as_bytes())))?;
        mesh.check_plane(&text)?;
        Ok(Some(Self { text, mesh }))
    }

    /// The names of the physical surfaces that have cells. One without a name goes by its number.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let name =
            |group: &u64| self.mesh.surface_names.get(group).cloned().unwrap_or_else(|| group.to_string());
        self.mesh.surface_cells.keys().map(name)
    }

    /// The connected pieces of a surface, in the order of their first cells; none if there is no such surface.
    pub fn pieces(&self, name: &str) -> Result<Vec<Boundary>, Error> {
        let groups = self.names().zip(self.mesh.surface_cells.values());
        let indices =
            groups.filter(|(own, _)| own == name && !is_garbled(name)).flat_map(|(_, indices)| indices);
        let cells: Vec<&Cell> = indices.map(|&index| &self.mesh.cells[index]).collect();
        let pieces = connected(&self.mesh, &cells).into_values().map(|piece| self.boundary(&piece));
        pieces.collect::<Result<_, _>>().map_err(|mut error| {
            if let Error::Content { cause, .. } = &mut error {
                *cause = format!("in the physical surface {}, {cause}", quoted(name));
            }
            error
        })
    }

    fn boundary(&self, cells: &[&Cell]) -> Result<Boundary, Error> {
        let Self { text, mesh } = self;
        let mut outlines = Vec::new();
        for edges in loops::boundary(text, mesh, cells)? {
            let sides = sides::join(text, mesh, &edges)?;
            outlines.push((
                sides::area(&sides),
                sides::outline(&sides).map_err(|e| text.geometry_error(None, e))?,
            ));
        }
        outlines.sort_by(|a, b| b.0.total_cmp(&a.0));
        let rim = outlines.remove(0).1;
        Boundary::interior(rim, outlines.into_iter().map(|hole| hole.1).collect())
            .map_err(|e| text.geometry_error(None, e))
    }
}

/// The sets of `cells` that hang together by edges, each under the index of its first cell.
fn connected<'a>(mesh: &Mesh, cells: &[&'a Cell]) -> BTreeMap<usize, Vec<&'a Cell>> {
    // Union-find, in which the root of a set is its first cell.
    fn root(parents: &mut [usize], mut cell: usize) -> usize {
        while parents[cell] != cell {
            parents[cell] = parents[parents[cell]];
            cell = parents[cell];
        }
        cell
    }
    let (mut parents, mut owners): (Vec<usize>, _) = ((0..cells.len()).collect(), HashMap::new());
    for (index, cell) in cells.iter().enumerate() {
        let corners = &mesh.nodes_of(cell)[..cell.shape.corners];
        for (&a, &b) in corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| a != b) {
            let other = *owners.entry([a.min(b), a.max(b)]).or_insert(index);
            let [first, second] = [other, index].map(|cell| root(&mut parents, cell));
            parents[first.max(second)] = first.min(second);
        }
    }
    let mut sets: BTreeMap<usize, Vec<&Cell>> = BTreeMap::new();
    for (index, &cell) in cells.iter().enumerate() {
        sets.entry(root(&mut parents, index)).or_default().push(cell);
    }
    sets
}
