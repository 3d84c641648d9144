//! Closes the small gaps of a network. Only free ends move, so small features that are closed stay as drawn.

use heatbem::Point;
use heatbem::mesh::bounds::Bounds;

use super::network::{Network, meeting};
use super::sheet::Sheet;
use crate::Error;
use crate::outline::plane::distance;

/// A gap that was closed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    pub at: Point,
    pub width: f64,
}

/// Takes each free end to the nearest other one within the sheet's gap; or else to a node; or else onto an edge.
pub(super) fn close(sheet: &Sheet, network: Network) -> Result<(Network, Vec<Gap>), Error> {
    let (degrees, tree) = (network.degrees(), network.edge_tree());
    let mut places = network.nodes.clone();
    let mut is_settled: Vec<bool> = degrees.iter().map(|&degree| degree != 1).collect();
    let mut gaps = Vec::new();
    for (node, &end) in network.nodes.iter().enumerate() {
        if is_settled[node] {
            continue;
        }
        let near: Vec<_> =
            meeting(&tree, Bounds::of([end]), sheet.gap).iter().map(|&edge| &network.edges[edge]).collect();
        near.iter().try_for_each(|edge| sheet.spend(1, &edge.stroke))?;
        let rank = |&other: &usize| (degrees[other] != 1, distance(end, places[other]).to_bits());
        let partner = (near.iter().flat_map(|edge| edge.nodes))
            .filter(|&other| other != node && distance(end, places[other]) <= sheet.gap)
            .min_by_key(rank);
        let on_edges = (near.iter().filter(|edge| !edge.nodes.contains(&node)))
            .filter_map(|edge| Some(edge.stroke.curve.at(edge.stroke.curve.nearest(end, sheet.gap)?.0)));
        let target = match partner {
            Some(partner) => {
                is_settled[partner] = true;
                Some(places[partner])
            }
            None => on_edges.min_by_key(|&point| distance(end, point).to_bits()),
        };
        if let Some(at) = target {
            places[node] = at;
            gaps.push(Gap { at, width: distance(end, at) });
        }
    }
    if gaps.is_empty() {
        return Ok((network, gaps));
    }
    let strokes = network.edges.into_iter().map(|mut edge| {
        edge.stroke.curve = edge.stroke.curve.with_ends(edge.nodes.map(|node| places[node]));
        edge.stroke
    });
    Ok((Network::new(sheet, strokes.collect())?, gaps))
}
