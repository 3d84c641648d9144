//! The connected pieces of a domain.

use std::collections::BTreeSet;

use super::{Location, Shells, Surface, cone_volume};
use crate::solid::lift::Lift;
use crate::solid::{Error, Point};

impl Surface {
    /// For each bounded connected piece of the domain, its sides: those of its outer shell, and of its cavities.
    #[doc(hidden)]
    pub fn bounded_pieces(&self) -> Result<Vec<Vec<usize>>, Error> {
        let sides = |triangles: Vec<usize>| {
            let sides: BTreeSet<usize> =
                triangles.into_iter().map(|triangle| self.side_of(triangle)).collect();
            sides.into_iter().collect()
        };
        Ok(self.triangles_of_pieces()?.into_iter().map(sides).collect())
    }

    /// The bounded connected piece of the domain that holds a point, with the same triangles and one side.
    ///
    /// # Errors
    /// None for a surface that its constructors have accepted.
    pub fn piece_at(&self, point: Point) -> Result<Option<Self>, Error> {
        let piece = |triangles: Vec<usize>| Self::assemble(self.shells().part(&triangles), false);
        let mut pieces = self.triangles_of_pieces()?.into_iter().map(piece);
        Ok(pieces.find(|piece| piece.locate(point) != Location::Outside))
    }

    fn triangles_of_pieces(&self) -> Result<Vec<Vec<usize>>, Error> {
        let numbers: Vec<usize> = self.shell_numbers()?.into_iter().map(|shell| shell as usize).collect();
        let count = numbers.iter().max().map_or(0, |last| last + 1);
        // A vertex of each shell, what it encloses, and its triangles. That volume is negative round a cavity.
        let mut vertices = vec![None; count];
        let mut volumes = vec![0.0; count];
        let mut triangles = vec![Vec::new(); count];
        for (index, &shell) in numbers.iter().enumerate() {
            let triangle = self.triangle(index);
            volumes[shell] += cone_volume(*vertices[shell].get_or_insert(triangle.0[0]), &triangle);
            triangles[shell].push(index);
        }
        for (cavity, vertex) in
            vertices.into_iter().flatten().enumerate().filter(|&(shell, _)| volumes[shell] < 0.0)
        {
            let mut is_within = vec![false; count];
            self.shells().cast_ray(&self.0.tree, vertex, |crossed| is_within[numbers[crossed]] ^= true);
            let round = (0..count).filter(|&shell| is_within[shell] && volumes[shell] > 0.0);
            if let Some(outer) = round.min_by(|&a, &b| volumes[a].total_cmp(&volumes[b])) {
                let of_cavity = std::mem::take(&mut triangles[cavity]);
                triangles[outer].extend(of_cavity);
            }
        }
        let outer = triangles.into_iter().zip(volumes).filter(|&(_, volume)| volume > 0.0);
        Ok(outer.map(|(triangles, _)| triangles).collect())
    }
}

impl Shells {
    /// Some `triangles` that are closed in themselves, as one side.
    fn part(&self, triangles: &[usize]) -> Self {
        let mut part = Self { names: vec![None], sides: vec![0; triangles.len()], ..Self::default() };
        let mut vertices = vec![None; self.vertices.len()];
        let mut charts = vec![None; self.charts.len()];
        for &triangle in triangles {
            part.corners.push(self.corners[triangle].map(|vertex| {
                *vertices[vertex as usize].get_or_insert_with(|| {
                    part.vertices.push(self.point(vertex));
                    part.vertices.len() as u32 - 1
                })
            }));
            part.lifts.push(self.lift(triangle).map(|(&lift, chart)| {
                let chart = *charts[lift.chart].get_or_insert_with(|| {
                    part.charts.push(chart.clone());
                    part.charts.len() - 1
                });
                Lift { chart, ..lift }
            }));
        }
        part
    }
}
