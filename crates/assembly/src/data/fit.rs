//! Finds the tiles of the Dirichlet data, by halving wherever a polynomial misses it.

use std::sync::LazyLock;

use heatbem_kernels::polynomial::{Lagrange, tails};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, dot};
use heatbem_mesh::geometry::{Segment, rounding};
use heatbem_mesh::{Element, Frame};
use rayon::prelude::*;

use super::{NODES, Node, Tile, Tiling, halves, roots};
use crate::error::Error;
use crate::problem::Problem;

/// The last two Chebyshev coefficients of a tile, over the span of its values and the bulk of all. For smooth data
/// the error is that of the next two, about a hundredth.
const TOLERANCE: f64 = 1e-7;
/// Halvings each way. They place a jump to 1e-12.
pub(super) const MAX_LEVEL: u32 = 40;
/// Points, all at different times and places, that look for what the nodes of coarse tiles miss: on all the
/// boundary, and at least on each element of the frame.
const SCAN: usize = 1 << 14;
const LEAST_SCAN: usize = 1 << 10;
/// The tiles in all, and more for each element of the frame. Only a jump or kink that moves uses them up.
const MAX_TILES: usize = 1 << 13;
const TILES_EACH: usize = 256;
/// Probes stay this far from a tile's edges, so that a jump on an edge is none for either tile.
const INSET: f64 = 1e-9;

/// A value of the data, at parameters of a tile in time and in space.
#[derive(Clone, Copy)]
struct Probe {
    at: [f64; 2],
    value: f64,
}

/// A tile that may still be halved.
struct Candidate {
    node: usize,
    tile: Tile,
    probes: Vec<Probe>,
    /// The errors that halving in time and in space would reduce.
    errors: [f64; 2],
}

impl Tiling {
    /// The Dirichlet data of `problem`.
    pub fn fit(problem: &Problem, frame: &Frame) -> Result<Self, Error> {
        let elements: Vec<Element> = roots(frame).collect();
        let scan = (SCAN / elements.len()).max(LEAST_SCAN);
        let mut fitter = Fitter { problem, frame, bulk: [0.0; 2] };
        let scans: Vec<Result<_, _>> =
            elements.par_iter().map(|&element| fitter.scan(element, scan)).collect();
        let scans = scans.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut tiling = Self::constant(frame, 0.0);
        tiling.tiles.clear();
        tiling.range =
            widened([f64::INFINITY, f64::NEG_INFINITY], scans.iter().flatten().map(|probe| probe.value));

        // The lattice has the same weight everywhere, so a tall and short spike hardly counts in its mean.
        let mean = |of: &dyn Fn(f64) -> f64| {
            let means = scans.iter().map(|probes| {
                probes.iter().take(scan).map(|probe| of(probe.value)).sum::<f64>()
                    / probes.len().min(scan) as f64
            });
            means.sum::<f64>() / scans.len() as f64
        };
        let middle = mean(&|value| value);
        let spread = 2.0 * mean(&|value| (value - middle).abs());
        tiling.bulk = [middle - spread, middle + spread];
        fitter.bulk = tiling.bulk;

        let mut open: Vec<_> = elements.into_iter().zip(scans).enumerate().collect();
        let mut spare = MAX_TILES + TILES_EACH * open.len();
        while !open.is_empty() {
            let fits: Vec<_> = open
                .into_par_iter()
                .map(|(node, (element, probes))| fitter.candidate(node, element, probes))
                .collect();
            let mut fits = fits.into_iter().collect::<Result<Vec<_>, _>>()?;
            fits.sort_by(|a, b| b.errors[0].max(b.errors[1]).total_cmp(&a.errors[0].max(a.errors[1])));
            open = Vec::new();
            for Candidate { node, mut tile, probes, errors } in fits {
                tiling.range = widened(tiling.range, tile.values);
                let tolerance = fitter.tolerance(&tile.values);
                let levels = [tile.element.time().level(), tile.element.space().level()];
                let [in_time, in_space] = [0, 1].map(|k| if levels[k] < MAX_LEVEL { errors[k] } else { 0.0 });
                if in_time.max(in_space) > tolerance && spare > 0 {
                    spare -= 1;
                    // A jump that moves is as bad in both directions, and is followed by square tiles.
                    let comparable = in_time.min(in_space) > 0.25 * in_time.max(in_space);
                    let in_time = if comparable { levels[0] <= levels[1] } else { in_time > in_space };
                    let first = tiling.nodes.len();
                    tiling.nodes[node] = Node::Halved { in_time, first };
                    tiling.nodes.extend([Node::Tile(0); 2]);
                    for (k, half) in halves(tile.element, in_time).into_iter().enumerate() {
                        open.push((first + k, (half, probes_of_half(&probes, usize::from(!in_time), k))));
                    }
                } else {
                    tiling.error = tiling.error.max(in_time).max(in_space);
                    tile.resolved = errors.map(|error| error <= tolerance);
                    tiling.nodes[node] = Node::Tile(tiling.tiles.len());
                    tiling.tiles.push(tile);
                }
            }
        }
        Ok(tiling)
    }
}

fn widened(range: [f64; 2], values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold(range, |[least, most], value| [least.min(value), most.max(value)])
}

fn probes_of_half(probes: &[Probe], direction: usize, half: usize) -> Vec<Probe> {
    let rescaled = |probe: &Probe| {
        let mut probe = *probe;
        probe.at[direction] = 2.0 * probe.at[direction] - half as f64;
        (INSET..1.0 - INSET).contains(&probe.at[direction]).then_some(probe)
    };
    probes.iter().filter_map(rescaled).collect()
}

struct Fitter<'a> {
    problem: &'a Problem,
    frame: &'a Frame,
    bulk: [f64; 2],
}

impl Fitter<'_> {
    /// The data as a function of the parameters of `element`.
    fn data_on(&self, element: Element) -> impl Fn([f64; 2]) -> Result<Probe, Error> {
        let (segment, side) = (Segment::new(self.frame, element.space()), self.frame.side(element.space()));
        move |at| {
            let value = self.problem.dirichlet_at(
                side,
                self.frame.time(element.time(), at[0]),
                segment.at(at[1]).rounded(),
            )?;
            Ok(Probe { at, value })
        }
    }

    /// The error allowed on a tile with these values, with what rounding of the coordinates and the values adds.
    fn tolerance(&self, values: &[f64; NODES * NODES]) -> f64 {
        let ([least, most], boundary) = (widened(self.bulk, *values), self.frame.boundary());
        let relative = TOLERANCE + 100.0 * rounding(boundary) / boundary.diameter();
        relative * (most - least) + 1e-14 * least.abs().max(most.abs()) + 1e-200
    }

    fn is_constant(&self, element: Element) -> bool {
        self.problem.data_of(self.frame.side(element.space())).constant().is_some()
    }

    /// A lattice of the golden ratio, and times that fall geometrically towards the start.
    fn scan(&self, element: Element, count: usize) -> Result<Vec<Probe>, Error> {
        let (count, early) = if self.is_constant(element) { (1, 0) } else { (count, 64) };
        let times = (0..count)
            .map(|k| (k as f64 + 0.382) / count as f64)
            .chain((1..=early).map(|k| 0.8f64.powi(k) / count as f64));
        let golden = 0.5 * (5f64.sqrt() - 1.0);
        times
            .enumerate()
            .map(|(k, t)| [t, ((k + 1) as f64 * golden).fract()])
            .map(self.data_on(element))
            .collect()
    }

    fn candidate(&self, node: usize, element: Element, probes: Vec<Probe>) -> Result<Candidate, Error> {
        static TAIL: LazyLock<SmallMatrix> = LazyLock::new(|| Lagrange::chebyshev(NODES).tail());
        if self.is_constant(element) {
            let tile = Tile {
                element,
                values: [probes[0].value; NODES * NODES],
                is_constant: true,
                resolved: [true; 2],
            };
            return Ok(Candidate { node, tile, probes, errors: [0.0; 2] });
        }
        let (data, nodes) = (self.data_on(element), Lagrange::chebyshev(NODES).nodes());
        let mut values = [0.0; NODES * NODES];
        for (k, value) in values.iter_mut().enumerate() {
            *value = data([nodes[k / NODES], nodes[k % NODES]])?.value;
        }
        let changes = values.map(|value| value - values[0]);
        let tails = tails(&TAIL, &changes);
        let mut errors = [tails.along_columns, tails.along_rows];
        let tolerance = self.tolerance(&values);
        if errors[0].max(errors[1]) <= tolerance {
            let misfit = |probe: &Probe| (probe.value - values[0] - interpolate(&changes, probe.at)).abs();
            let corners =
                [[INSET, INSET], [INSET, 1.0 - INSET], [1.0 - INSET, INSET], [1.0 - INSET, 1.0 - INSET]];
            let corners = corners.into_iter().map(&data).collect::<Result<Vec<_>, _>>()?;
            let misfits = probes.iter().chain(&corners).map(|probe| (probe.at, misfit(probe)));
            let (worst, error) =
                misfits.fold(([0.0; 2], 0.0), |worst, next| if next.1 > worst.1 { next } else { worst });
            if error > tolerance {
                // What the nodes missed is short in time if it extends in space, and the other way round.
                let mut extents = [0; 2];
                for &xi in nodes {
                    extents[0] += usize::from(misfit(&data([xi, worst[1]])?) > 0.1 * error);
                    extents[1] += usize::from(misfit(&data([worst[0], xi])?) > 0.1 * error);
                }
                errors = [extents[0] <= extents[1], extents[1] <= extents[0]]
                    .map(|short| if short { error } else { 0.0 });
            }
        }
        let tile =
            Tile { element, values, is_constant: changes == [0.0; NODES * NODES], resolved: [true; 2] };
        Ok(Candidate { node, tile, probes, errors })
    }
}

fn interpolate(values: &[f64; NODES * NODES], [t, s]: [f64; 2]) -> f64 {
    let (basis, mut line) = (Lagrange::chebyshev(NODES), [0.0; NODES]);
    add_product(&mut line, &basis.at(t)[..NODES], values, NODES);
    dot(&line, &basis.at(s))
}
