//! The rims of all subdomains, with the same vertices on both faces of each interface.

use heatbem::mesh::Partition;

use super::delaunay::Delaunay;
use super::rim::{Rim, cuts_of};
use super::window::Window;
use crate::error::Error;

/// Each subdomain's rim and its triangulation, from the window and the spacing of its vertices.
///
/// An interface gets the finer spacing of the two. A chord that one subdomain has to bisect is bisected in the other
/// too; this ends, since a rim bisects only so often.
pub(super) fn rims<'a>(
    partition: &'a Partition,
    window: Option<Window>,
    spacings: &[f64],
) -> Result<Vec<(Rim<'a>, Delaunay)>, Error> {
    let (skeleton, mut cuts) = (partition.skeleton(), Vec::<Vec<f64>>::new());
    let spacing = |side| spacings[partition.subdomain_of(side)];
    for side in 0..skeleton.side_count() {
        cuts.push(match skeleton.twin(side) {
            Some(twin) if twin.side < side => mirrored(&cuts[twin.side], twin.reversed),
            twin => cuts_of(
                skeleton,
                window,
                side,
                spacing(side).min(spacing(twin.map_or(side, |twin| twin.side))),
            ),
        });
    }
    loop {
        let (mut rims, mut is_settled) = (Vec::new(), true);
        for (subdomain, &spacing) in partition.subdomains().iter().zip(spacings) {
            let mut rim = Rim::with_cuts(subdomain.boundary(), window, spacing, &cuts[subdomain.sides()]);
            let delaunay = rim.triangulate()?;
            for (side, own) in subdomain.sides().zip(rim.cuts()) {
                if let Some(twin) = skeleton.twin(side).filter(|_| own.len() > cuts[side].len()) {
                    (cuts[twin.side], is_settled) = (mirrored(&own, twin.reversed), false);
                    cuts[side] = own;
                }
            }
            rims.push((rim, delaunay));
        }
        if is_settled {
            return Ok(rims);
        }
    }
}

fn mirrored(cuts: &[f64], reversed: bool) -> Vec<f64> {
    if reversed { cuts.iter().rev().map(|s| 1.0 - s).collect() } else { cuts.to_vec() }
}
