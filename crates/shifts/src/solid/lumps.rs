//! The connected parts of the bodies of a solid. One body may have several, as that on either side of a layer has.

use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::{self, Patch};
use rustc_hash::FxHashMap;

use super::edges::Junctions;
use crate::leaks::Lump;
use crate::panels::Beyond;

/// Patches of one body that hang together.
struct Shell {
    body: usize,
    patches: Vec<usize>,
    bounds: Bounds,
    /// What it encloses, which is negative round a cavity or an inclusion.
    volume: f64,
}

pub(super) fn lumps(junctions: &Junctions) -> Vec<Lump> {
    let partition = junctions.partition;
    let patches = partition.patches();
    let shells: Vec<Shell> =
        (0..partition.subdomains().len()).flat_map(|body| shells(junctions, patches, body)).collect();
    // Each lump is known by its outer shell, and the unbounded one has none.
    let mut numbers: FxHashMap<Option<usize>, usize> = FxHashMap::default();
    let mut of_faces: FxHashMap<(usize, usize), usize> = FxHashMap::default();
    let mut lumps = Vec::new();
    for (index, shell) in shells.iter().enumerate() {
        let outer = if shell.volume > 0.0 { Some(index) } else { shell_round(shell, &shells) };
        let number = *numbers.entry(outer).or_insert_with(|| {
            let volume = if outer.is_some() { 0.0 } else { f64::INFINITY };
            lumps.push(Lump { body: shell.body, volume, walls: Vec::new() });
            lumps.len() - 1
        });
        lumps[number].volume += shell.volume;
        of_faces.extend(shell.patches.iter().map(|&patch| ((patch, shell.body), number)));
    }
    for (index, patch) in patches.iter().enumerate() {
        let (behind, area) = (of_faces[&(index, patch.subdomain)], patch.chart.area());
        match patch.beyond {
            solid::Beyond::Side(side) => lumps[behind].walls.push((area, Beyond::Side(side))),
            solid::Beyond::Subdomain(body) => {
                let ahead = of_faces[&(index, body)];
                lumps[behind].walls.push((area, Beyond::Body(ahead)));
                lumps[ahead].walls.push((area, Beyond::Body(behind)));
            }
        }
    }
    lumps
}

fn shells(junctions: &Junctions, patches: &[Patch], body: usize) -> Vec<Shell> {
    let mut is_new: Vec<bool> = patches.iter().map(|patch| patch.orientation(body).is_some()).collect();
    let mut shells = Vec::new();
    while let Some(first) = is_new.iter().position(|&is_new| is_new) {
        let apex = patches[first].chart.point([0.0; 2]);
        let mut shell =
            Shell { body, patches: Vec::new(), bounds: patches[first].chart.bounds(), volume: 0.0 };
        let mut pending = vec![first];
        while let Some(index) = pending.pop() {
            let patch = &patches[index];
            let Some(orientation) = patch.orientation(body).filter(|_| is_new[index]) else { continue };
            is_new[index] = false;
            shell.patches.push(index);
            shell.bounds = shell.bounds.union(patch.chart.bounds());
            shell.volume += orientation * patch.chart.cone_volume(apex);
            for at in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]] {
                pending.extend(junctions.at(index, at).iter().map(|place| place.patch));
            }
        }
        shells.push(shell);
    }
    shells
}

/// The smallest outer shell of the same body that, by its size and its bounds, may hold an `inner` one.
fn shell_round(inner: &Shell, shells: &[Shell]) -> Option<usize> {
    let holds = |outer: &Shell| {
        outer.body == inner.body && outer.volume > -inner.volume && outer.bounds.meets(&inner.bounds)
    };
    (0..shells.len())
        .filter(|&index| holds(&shells[index]))
        .min_by(|&a, &b| shells[a].volume.total_cmp(&shells[b].volume))
}
