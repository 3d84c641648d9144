//! The connected pieces of a domain.

use std::collections::BTreeSet;

use super::{Surface, cone_volume};
use crate::solid::Error;

impl Surface {
    /// For each bounded connected piece of the domain, its sides: those of its outer shell, and of its cavities.
    #[doc(hidden)]
    pub fn bounded_pieces(&self) -> Result<Vec<Vec<usize>>, Error> {
        let numbers: Vec<usize> = self.shell_numbers()?.into_iter().map(|shell| shell as usize).collect();
        let count = numbers.iter().max().map_or(0, |last| last + 1);
        // A vertex of each shell, what it encloses, and its sides. That volume is negative round a cavity.
        let mut vertices = vec![None; count];
        let mut volumes = vec![0.0; count];
        let mut sides = vec![BTreeSet::new(); count];
        for (index, &shell) in numbers.iter().enumerate() {
            let triangle = self.triangle(index);
            volumes[shell] += cone_volume(*vertices[shell].get_or_insert(triangle.0[0]), &triangle);
            sides[shell].insert(self.side_of(index));
        }
        for (cavity, vertex) in
            vertices.into_iter().flatten().enumerate().filter(|&(shell, _)| volumes[shell] < 0.0)
        {
            let mut is_within = vec![false; count];
            self.shells().cast_ray(&self.0.tree, vertex, |crossed| is_within[numbers[crossed]] ^= true);
            let round = (0..count).filter(|&shell| is_within[shell] && volumes[shell] > 0.0);
            if let Some(outer) = round.min_by(|&a, &b| volumes[a].total_cmp(&volumes[b])) {
                let of_cavity = std::mem::take(&mut sides[cavity]);
                sides[outer].extend(of_cavity);
            }
        }
        let outer = sides.into_iter().zip(volumes).filter(|&(_, volume)| volume > 0.0);
        Ok(outer.map(|(sides, _)| sides.into_iter().collect()).collect())
    }
}
