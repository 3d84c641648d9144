//! The physical surfaces of a mesh, as the shapes of regions.

use std::collections::{BTreeMap, HashMap};

use heatbem::Boundary;

use super::mesh::{Cell, Mesh};
use super::{facets, loops, sides};
use crate::error::quoted;
use crate::text::{Text, is_garbled};
use crate::{Error, Note, Remark};

/// A mesh whose physical surfaces can be asked for.
pub(crate) struct Surfaces {
    text: Text,
    mesh: Mesh,
}

impl Surfaces {
    /// Wraps the `mesh` of a file; `text` names that.
    pub fn new(text: Text, mesh: Mesh) -> Result<Self, Error> {
        mesh.check_plane(&text)?;
        Ok(Self { text, mesh })
    }

    /// The names of the physical surfaces that have cells. One without a name goes by its number.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.mesh.surface_cells.keys().map(|&group| self.mesh.surface_name(group))
    }

    /// The connected pieces of a surface, in the order of their first cells; none if there is no such surface.
    /// Adds a note on facets, unless the file has one.
    pub fn pieces(&self, name: &str, notes: &mut Vec<Note>) -> Result<Vec<Boundary>, Error> {
        let groups = self.names().zip(self.mesh.surface_cells.values());
        let indices =
            groups.filter(|(own, _)| own == name && !is_garbled(name)).flat_map(|(_, indices)| indices);
        let cells: Vec<&Cell> = indices.map(|&index| &self.mesh.cells[index]).collect();
        let pieces = connected(&self.mesh, &cells).into_values().map(|piece| self.boundary(&piece, notes));
        pieces.collect::<Result<_, _>>().map_err(|mut error| {
            if let Error::Content { cause, .. } = &mut error {
                *cause = format!("in the physical surface {}, {cause}", quoted(name));
            }
            error
        })
    }

    fn boundary(&self, cells: &[&Cell], notes: &mut Vec<Note>) -> Result<Boundary, Error> {
        let Self { text, mesh } = self;
        let mut outlines = Vec::new();
        for edges in loops::boundary(text, mesh, cells)? {
            let sides = sides::join(text, mesh, &edges)?;
            if !notes
                .iter()
                .any(|note| note.file == text.file() && matches!(note.remark, Remark::Facets { .. }))
            {
                notes.extend(
                    facets::remark([&sides[..]].into_iter()).map(|remark| Note::on(text.file(), remark)),
                );
            }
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
