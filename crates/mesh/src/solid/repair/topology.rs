//! Which triangles are neighbours, which form a shell, and which way each shell must face.

use super::edges::{edges, undirected};
use crate::solid::surface::{Shells, cone_volume};
use crate::solid::{Error, Surface};

pub(super) struct Topology {
    /// The three neighbours of each triangle, in no order.
    pub neighbours: Vec<[u32; 3]>,
    /// The shell of each triangle.
    pub shell: Vec<u32>,
    /// The first triangle of each shell.
    firsts: Vec<usize>,
}

impl Topology {
    /// Checks that the triangles form closed manifolds, and turns each like the first of its shell.
    pub fn orient(shells: &mut Shells) -> Result<Self, Error> {
        let count = shells.corners.len();
        let mut topology =
            Self { neighbours: neighbours(shells)?, shell: vec![u32::MAX; count], firsts: Vec::new() };
        for first in 0..count {
            if topology.shell[first] == u32::MAX {
                topology.spread(shells, first)?;
            }
        }
        topology.check_vertices(shells)?;
        Ok(topology)
    }

    fn spread(&mut self, shells: &mut Shells, first: usize) -> Result<(), Error> {
        if self.firsts.len() == Surface::MAX_SHELLS {
            return Err(Error::TooManyShells);
        }
        self.shell[first] = self.firsts.len() as u32;
        self.firsts.push(first);
        let mut pending = vec![first];
        while let Some(own) = pending.pop() {
            for other in self.neighbours[own].map(|other| other as usize) {
                // Neighbours that agree run through their common edge in opposite directions.
                let clash = edges(shells.corners[own])
                    .into_iter()
                    .find(|edge| edges(shells.corners[other]).contains(edge));
                if self.shell[other] == u32::MAX {
                    self.shell[other] = self.shell[own];
                    pending.push(other);
                    if clash.is_some() {
                        shells.corners[other].swap(1, 2);
                    }
                } else if let Some([vertex, _]) = clash {
                    // A closed surface with only one side cannot avoid itself.
                    return Err(Error::Crossing { near: shells.point(vertex) });
                }
            }
        }
        Ok(())
    }

    /// The neighbour beyond an edge of a triangle, which is given in its sense of rotation.
    pub fn across(&self, shells: &Shells, triangle: usize, [b, a]: [u32; 2]) -> usize {
        let has_edge = |&other: &usize| edges(shells.corners[other]).contains(&[a, b]);
        self.neighbours[triangle]
            .map(|other| other as usize)
            .into_iter()
            .find(has_edge)
            .expect("the shells are oriented")
    }

    /// The triangles round each vertex must form a single fan.
    fn check_vertices(&self, shells: &Shells) -> Result<(), Error> {
        let mut fans = vec![(0, 0); shells.vertices.len()];
        for (triangle, corners) in shells.corners.iter().enumerate() {
            corners
                .iter()
                .for_each(|&vertex| fans[vertex as usize] = (triangle, fans[vertex as usize].1 + 1));
        }
        for (vertex, &(first, count)) in (0..).zip(&fans) {
            let mut triangle = first;
            for _ in 1..count {
                let leaving = edges(shells.corners[triangle]).into_iter().find(|edge| edge[0] == vertex);
                triangle = self.across(shells, triangle, leaving.expect("a fan keeps its vertex"));
                if triangle == first {
                    return Err(Error::PinchedVertex { vertex: shells.point(vertex) });
                }
            }
        }
        Ok(())
    }

    /// Lets the normals point out of the bodies that the shells enclose.
    pub fn turn_outwards(&self, shells: &mut Shells) {
        let inverted = self.inverted_shells(shells, false);
        for (corners, &shell) in shells.corners.iter_mut().zip(&self.shell) {
            if inverted[shell as usize] {
                corners.swap(1, 2);
            }
        }
    }

    /// For each shell, whether its normals point into the domain. They must point out of a shell that lies within an even
    /// number of others, and in an exterior domain the other way round. The shells must not meet.
    pub fn inverted_shells(&self, shells: &Shells, is_exterior: bool) -> Vec<bool> {
        let points: Vec<_> = self.firsts.iter().map(|&first| shells.triangle(first).0[0]).collect();
        let mut volumes = vec![0.0; points.len()];
        for (triangle, &shell) in shells.triangles().zip(&self.shell) {
            volumes[shell as usize] += cone_volume(points[shell as usize], &triangle);
        }
        let tree = (points.len() > 1).then(|| shells.tree());
        let is_inverted = |shell: usize| {
            let mut faces_inwards = is_exterior;
            if let Some(tree) = &tree {
                shells.cast_ray(tree, points[shell], |crossed| {
                    faces_inwards ^= self.shell[crossed] as usize != shell
                });
            }
            faces_inwards != (volumes[shell] < 0.0)
        };
        (0..points.len()).map(is_inverted).collect()
    }
}

fn neighbours(shells: &Shells) -> Result<Vec<[u32; 3]>, Error> {
    if shells.corners.is_empty() {
        return Err(Error::Empty);
    }
    let mut all: Vec<_> =
        shells.corners.iter().flat_map(|&corners| edges(corners).map(undirected)).zip(0u32..).collect();
    all.sort_unstable();
    let shared = || all.chunk_by(|a, b| a.0 == b.0);
    let ends = |same: &[([u32; 2], u32)]| same[0].0.map(|vertex| shells.point(vertex));
    if let Some(same) = shared().find(|same| same.len() > 2) {
        return Err(Error::BranchedEdge { count: same.len(), edge: ends(same) });
    }
    let mut rim = shared().filter(|same| same.len() == 1);
    if let Some(lone) = rim.next() {
        return Err(Error::Open { count: 1 + rim.count(), edge: ends(lone) });
    }
    let mut neighbours = vec![[0; 3]; shells.corners.len()];
    for &[(_, first), (_, second)] in all.as_chunks().0 {
        neighbours.as_flattened_mut()[first as usize] = second / 3;
        neighbours.as_flattened_mut()[second as usize] = first / 3;
    }
    Ok(neighbours)
}
