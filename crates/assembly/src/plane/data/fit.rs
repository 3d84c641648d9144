//! Finds the tiles of data, by halving wherever a polynomial misses it.

use heatbem_kernels::polynomial::{Lagrange, tails};
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::geometry::{Segment, rounding};
use heatbem_mesh::{Boundary, Element, Frame, Mesh};
use heatbem_operators::internal::Lazy;
use rayon::prelude::*;

use super::search::{Finding, Search};
use super::tiling::{MAX_LEVEL, NODES, Node, Sampler, Tile, Tiling, golden, halves, roots};
use crate::error::Error;
use crate::problem::Features;
use crate::range::{EMPTY_RANGE, widened};

/// The last two Chebyshev coefficients of a tile, over the span of its values and the bulk of all. For smooth data
/// the error is that of the next two, about a hundredth.
const TOLERANCE: f64 = 1e-7;
/// A higher accuracy lowers it, as far as the sums over the tiles can follow.
const LEAST_TOLERANCE: f64 = 1e-10;
/// Points, all at different times and places, that look for what the nodes of coarse tiles miss: on all the
/// boundary, and at least on each element of the frame.
const SCAN: usize = 1 << 14;
const LEAST_SCAN: usize = 1 << 10;
/// The halvings for what is rough in both directions, in all and for each element of the frame. A jump or kink
/// that moves uses up any number of them.
const ROUGH_TILES: usize = 1 << 13;
const TILES_EACH: usize = 256;
/// The halvings that come to an end by themselves, as for many cycles or pulses. So many tiles take 70 MB.
const SMOOTH_TILES: usize = 1 << 17;
/// The cells that searches may look at in all, which takes seconds; for one tile, enough for a bound that is sharp
/// only on cells of 1e-4 of a side; and the least for one tile, enough to follow a few jumps to their slivers.
const SEARCH_CELLS: usize = 1 << 20;
const MOST_CELLS: usize = 1 << 16;
const LEAST_CELLS: usize = 1 << 9;
/// A search passes over misfits up to this multiple of a tile's error. Next to a kink, the last coefficients are
/// ten times smaller than the misfit.
const SEARCH_MARGIN: f64 = 30.0;
/// If the tiles show the data to spread this many times as much as the scan did, the scan has missed most of it.
const MISSED: f64 = 16.0;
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
    /// The height of what a search could neither rule out nor fit, and the cells that it looked at.
    doubt: f64,
    searched: usize,
}

impl Candidate {
    fn error(&self) -> f64 {
        self.errors[0].max(self.errors[1])
    }

    /// Whether halving will come to an end. Across a jump or kink that moves, the two errors are of one size,
    /// and stay at a hundredth or more of the tile's span however small it gets.
    fn converges(&self) -> bool {
        let [least, most] = widened(EMPTY_RANGE, self.tile.values);
        self.errors[0].min(self.errors[1]) < 1e-2 * self.error() || self.error() < 1e-4 * (most - least)
    }
}

impl Tiling {
    /// The tiles of a function of time alone, up to `end_time`.
    pub fn in_time(
        at: &(dyn Fn(f64) -> Result<f64, Error> + Sync),
        features: Features,
        end_time: f64,
    ) -> Result<Self, Error> {
        // Tiles need a boundary, and on one whose points make no difference they are halved in time only.
        let mesh = Mesh::new(&Boundary::circle([0.0; 2], 1.0)?, end_time)?;
        Self::fit(&Sampler { at: &|_, t, _| at(t), features: vec![Some(features)] }, mesh.frame(), 0.0)
    }

    /// The tiles of `data`, to that `accuracy` over its span.
    pub fn fit(data: &Sampler, frame: &Frame, accuracy: f64) -> Result<Self, Error> {
        let elements: Vec<Element> = roots(frame).collect();
        let scan = (SCAN / elements.len()).max(LEAST_SCAN);
        let mut fitter = Fitter {
            data,
            frame,
            relative: accuracy.clamp(LEAST_TOLERANCE, TOLERANCE),
            bulk: [0.0; 2],
            allowance: 0,
        };
        let scans: Vec<Result<_, _>> =
            elements.par_iter().map(|&element| fitter.scan(element, scan)).collect();
        let scans = scans.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut tiling = Self::constant(frame, 0.0);
        tiling.tiles.clear();
        tiling.range = widened(EMPTY_RANGE, scans.iter().flatten().map(|probe| probe.value));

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
        fitter.bulk = [middle - spread, middle + spread];
        // A tile's share of that spread.
        let root_count = elements.len() as f64;
        let share = |tile: &Tile| {
            let level = tile.element.time().level() + tile.element.space().level();
            let deviation = tile.values.iter().map(|value| (value - middle).abs()).sum::<f64>();
            2.0 * deviation / (NODES * NODES) as f64 * 0.5f64.powi(level as i32) / root_count
        };

        let mut open: Vec<_> = elements.into_iter().zip(scans).enumerate().collect();
        let (mut spare_rough, mut spare_smooth) = (ROUGH_TILES + TILES_EACH * open.len(), SMOOTH_TILES);
        let (mut spare_cells, mut closed_spread) = (SEARCH_CELLS, 0.0);
        while !open.is_empty() {
            fitter.allowance = (spare_cells / open.len()).clamp(LEAST_CELLS, MOST_CELLS);
            let fits: Vec<_> = open
                .into_par_iter()
                .map(|(node, (element, probes))| fitter.candidate(node, element, probes))
                .collect();
            let mut fits = fits.into_iter().collect::<Result<Vec<_>, _>>()?;
            fits.sort_by(|a, b| b.error().total_cmp(&a.error()));
            let found_spread = closed_spread + fits.iter().map(|fit| share(&fit.tile)).sum::<f64>();
            open = Vec::new();
            for fit in fits {
                let spare =
                    if fit.converges() && spare_smooth > 0 { &mut spare_smooth } else { &mut spare_rough };
                let Candidate { node, mut tile, probes, errors, mut doubt, searched } = fit;
                spare_cells = spare_cells.saturating_sub(searched);
                tiling.range = widened(tiling.range, tile.values);
                let tolerance = fitter.tolerance(&tile.values);
                let levels = [tile.element.time().level(), tile.element.space().level()];
                let [in_time, in_space] = [0, 1].map(|k| if levels[k] < MAX_LEVEL { errors[k] } else { 0.0 });
                if in_time.max(in_space) > tolerance && *spare > 0 {
                    *spare -= 1;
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
                    if in_time.max(in_space) > tolerance && tiling.relative_error() < 1.0 / SEARCH_MARGIN {
                        // The tiles have run out, and this one may hide more than its nodes show.
                        let (finding, searched) = fitter.search(&tile, tiling.error)?;
                        if let Finding::Misfit { error, .. } | Finding::Doubt(error) = finding {
                            doubt = error;
                        }
                        spare_cells = spare_cells.saturating_sub(searched);
                    }
                    tiling.error = tiling.error.max(doubt);
                    match in_time.max(in_space).max(doubt) {
                        error if error > tolerance => tile.misfit = error,
                        error => tiling.tail = tiling.tail.max(error),
                    }
                    closed_spread += share(&tile);
                    tile.resolved = errors.map(|error| error <= tolerance);
                    tiling.nodes[node] = Node::Tile(tiling.tiles.len());
                    tiling.tiles.push(tile);
                }
            }
            // Or else the tails of a pulse would be fitted to the last digit of their own tiny values.
            let spread = if found_spread > MISSED * spread { found_spread } else { spread };
            fitter.bulk = [middle - spread, middle + spread];
        }
        tiling.bulk = fitter.bulk;
        Ok(tiling)
    }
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
    data: &'a Sampler<'a>,
    frame: &'a Frame,
    relative: f64,
    bulk: [f64; 2],
    /// The cells that the search of one tile may look at.
    allowance: usize,
}

impl Fitter<'_> {
    /// The data as a function of the parameters of `element`.
    fn data_on(&self, element: Element) -> impl Fn([f64; 2]) -> Result<Probe, Error> {
        let (segment, side) = (Segment::new(self.frame, element.space()), self.frame.side(element.space()));
        move |at| {
            let value =
                (self.data.at)(side, self.frame.time(element.time(), at[0]), segment.at(at[1]).rounded())?;
            Ok(Probe { at, value })
        }
    }

    /// The error allowed on a tile with these values, with what rounding of the coordinates and the values adds.
    fn tolerance(&self, values: &[f64; NODES * NODES]) -> f64 {
        let ([least, most], boundary) = (widened(self.bulk, *values), self.frame.boundary());
        let relative = self.relative + 100.0 * rounding(boundary) / boundary.diameter();
        relative * (most - least) + 1e-14 * least.abs().max(most.abs()) + 1e-200
    }

    fn is_constant(&self, element: Element) -> bool {
        self.data.features[self.frame.side(element.space())].is_none()
    }

    /// A lattice of the golden ratio, and times that fall geometrically towards the start.
    fn scan(&self, element: Element, count: usize) -> Result<Vec<Probe>, Error> {
        let (count, early) = if self.is_constant(element) { (1, 0) } else { (count, 64) };
        let times = (0..count)
            .map(|k| (k as f64 + 0.382) / count as f64)
            .chain((1..=early).map(|k| 0.8f64.powi(k) / count as f64));
        times.enumerate().map(|(k, t)| [t, golden(k + 1)]).map(self.data_on(element)).collect()
    }

    fn candidate(&self, node: usize, element: Element, probes: Vec<Probe>) -> Result<Candidate, Error> {
        static TAIL: Lazy<SmallMatrix> = Lazy::new(|| Lagrange::chebyshev(NODES).tail());
        if self.is_constant(element) {
            let tile = Tile {
                element,
                values: [probes[0].value; NODES * NODES],
                is_constant: true,
                resolved: [true; 2],
                misfit: 0.0,
                misfit_of_moments: None,
            };
            return Ok(Candidate { node, tile, probes, errors: [0.0; 2], doubt: 0.0, searched: 0 });
        }
        let (data, nodes) = (self.data_on(element), Lagrange::chebyshev(NODES).nodes());
        let mut values = [0.0; NODES * NODES];
        for (k, value) in values.iter_mut().enumerate() {
            *value = data([nodes[k / NODES], nodes[k % NODES]])?.value;
        }
        let changes = values.map(|value| value - values[0]);
        let tails = tails(&TAIL, &changes);
        let mut errors = [tails.along_columns, tails.along_rows];
        let tile = Tile {
            element,
            values,
            is_constant: changes == [0.0; NODES * NODES],
            resolved: [true; 2],
            misfit: 0.0,
            misfit_of_moments: None,
        };
        let (tolerance, mut doubt, mut searched) = (self.tolerance(&values), 0.0, 0);
        if errors[0].max(errors[1]) <= tolerance {
            let misfit = |probe: &Probe| (probe.value - tile.at(probe.at)).abs();
            let corners =
                [[INSET, INSET], [INSET, 1.0 - INSET], [1.0 - INSET, INSET], [1.0 - INSET, 1.0 - INSET]];
            let corners = corners.into_iter().map(&data).collect::<Result<Vec<_>, _>>()?;
            let misfits = probes.iter().chain(&corners).map(|probe| (probe.at, misfit(probe)));
            let (mut worst, mut error) =
                misfits.fold(([0.0; 2], 0.0), |worst, next| if next.1 > worst.1 { next } else { worst });
            if error <= tolerance {
                let finding;
                (finding, searched) = self.search(&tile, tolerance)?;
                match finding {
                    Finding::Nothing => {}
                    Finding::Misfit { at, error: misfit } => (worst, error) = (at, misfit),
                    Finding::Doubt(height) => doubt = height,
                }
            }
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
        Ok(Candidate { node, tile, probes, errors, doubt, searched })
    }

    /// What hides in a tile that seems to fit to `error`, and the number of cells that were looked at.
    fn search(&self, tile: &Tile, error: f64) -> Result<(Finding, usize), Error> {
        let (data, frame) = (self.data, self.frame);
        let Some(features) = &data.features[frame.side(tile.element.space())] else {
            return Ok((Finding::Nothing, 0));
        };
        let search = Search { data, features, frame, tile, threshold: SEARCH_MARGIN * error };
        let mut left = self.allowance;
        Ok((search.run(&mut left)?, self.allowance - left))
    }
}
