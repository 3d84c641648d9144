//! Looks inside a tile for what its polynomial misses, where the data's [`Features`] say that there may be any.
//!
//! The tile is halved into cells, the most suspect first. Each is sampled, and halved again while a feature
//! could still hide in it. So a pulse is met after as many halvings as it is narrow, wherever it lies.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use heatbem_mesh::{Element, Frame, Point, Span};

use super::tiling::{MAX_LEVEL, Sampler, Tile, golden, halves};
use crate::error::Error;
use crate::problem::Features;

/// Samples in a cell, and along it at each named time. They meet whatever covers a tenth of it.
const SAMPLES: usize = 16;
/// Halvings in time and in space. Those in time go on until samples are a few roundings apart, so that a pulse
/// too short for any tile is at least reported. Coordinates have no such digits to spare.
const DEPTHS: [u32; 2] = [MAX_LEVEL + 6, MAX_LEVEL];
/// What the samples of a cell of this level miss is shorter than two of the shortest tiles.
const BRIEFEST: u32 = MAX_LEVEL - 1 - SAMPLES.ilog2();
/// From this level on, rounding may put a sample right on a removable singularity, as in sin(t − 1)/(t − 1).
const ROUNDING_LEVEL: u32 = 30;

pub(super) enum Finding {
    Nothing,
    /// The polynomial is off by `error` at these parameters of the tile.
    Misfit {
        at: [f64; 2],
        error: f64,
    },
    /// A feature of this height cannot be ruled out, or is too narrow to fit.
    Doubt(f64),
}

pub(super) struct Search<'a> {
    pub data: &'a Sampler<'a>,
    /// Those of the tile's side.
    pub features: &'a Features,
    pub frame: &'a Frame,
    pub tile: &'a Tile,
    /// Features and misfits up to this height do not count.
    pub threshold: f64,
}

/// A part of the tile in which a feature of `height` may hide.
struct Suspect {
    cell: Element,
    height: f64,
}

impl Search<'_> {
    /// Looks at no more cells than `allowance`, and takes their number off it.
    pub fn run(&self, allowance: &mut usize) -> Result<Finding, Error> {
        let whole = self.tile.element;
        if self.height(whole) <= self.threshold
            && self.features.times_within(self.times(whole.time())).next().is_none()
        {
            // The tile's own nodes have seen all there is.
            return Ok(Finding::Nothing);
        }
        let (mut suspects, mut cells) = (BinaryHeap::new(), vec![whole]);
        loop {
            for cell in cells.drain(..) {
                *allowance = allowance.saturating_sub(1);
                let (at, error) = self.worst_sample(cell)?;
                if error > self.threshold {
                    let fits = cell.time().level() <= BRIEFEST;
                    return Ok(if fits { Finding::Misfit { at, error } } else { Finding::Doubt(error) });
                }
                let height = self.height(cell);
                suspects.extend((height > self.threshold).then_some(Suspect { cell, height }));
            }
            match suspects.pop() {
                None => return Ok(Finding::Nothing),
                Some(suspect) if *allowance == 0 => return Ok(Finding::Doubt(suspect.height)),
                Some(Suspect { cell, .. }) => {
                    cells.extend(
                        self.halves_in_time(cell).into_iter().flat_map(|in_time| halves(cell, in_time)),
                    );
                }
            }
        }
    }

    fn height(&self, cell: Element) -> f64 {
        self.features.height(self.times(cell.time()), self.corners(cell.space()))
    }

    fn side(&self) -> usize {
        self.frame.side(self.tile.element.space())
    }

    /// Whether to halve a suspect cell in time or in space; `None` for a sliver round a jump or singularity.
    fn halves_in_time(&self, cell: Element) -> Option<bool> {
        let (time, space) = (cell.time(), cell.space());
        // Off the middle, where users put their jumps.
        let (instant, point) = (self.frame.time(time, golden(1)), self.frame.point(space, golden(1)));
        let sections = [(self.times(time), [point; 2]), ([instant; 2], self.corners(space))];
        let is_suspect =
            sections.map(|(times, corners)| self.features.height(times, corners) > self.threshold);
        let levels = [time.level(), space.level()];
        // A spot that neither section meets needs both.
        match [0, 1].map(|k| levels[k] < DEPTHS[k] && (is_suspect[k] || !is_suspect[1 - k])) {
            [true, true] => Some(levels[0] <= levels[1]),
            [false, false] => None,
            [in_time, _] => Some(in_time),
        }
    }

    /// The parameters in the tile and the misfit of the sample of `cell` that fits worst.
    fn worst_sample(&self, cell: Element) -> Result<([f64; 2], f64), Error> {
        let (time, space, tile) = (cell.time(), cell.space(), self.tile.element);
        let evenly = |k: usize| (k as f64 + golden(2)) / SAMPLES as f64;
        let lattice = (0..SAMPLES).map(|k| (self.frame.time(time, evenly(k)), golden(k + 1)));
        let named = self.features.times_within(self.times(time));
        let lines = named.flat_map(|t| (0..SAMPLES).map(move |k| (t, evenly(k))));
        let (start, duration) = (self.frame.time(tile.time(), 0.0), self.frame.duration(tile.time()));
        let [a, b] = space.range_within(tile.space());
        let mut worst = ([0.0; 2], 0.0);
        for (t, xi) in lattice.chain(lines) {
            let value = match (self.data.at)(self.side(), t, self.frame.point(space, xi)) {
                Err(_) if time.level().max(space.level()) >= ROUNDING_LEVEL => continue,
                value => value?,
            };
            let at = [(t - start) / duration, a + xi * (b - a)];
            let misfit = (value - self.tile.at(at)).abs();
            if misfit > worst.1 {
                worst = (at, misfit);
            }
        }
        Ok(worst)
    }

    fn times(&self, time: Span) -> [f64; 2] {
        [0.0, 1.0].map(|xi| self.frame.time(time, xi))
    }

    /// The corners of a rectangle round a span of the boundary.
    fn corners(&self, space: Span) -> [Point; 2] {
        let mut ranges = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        for (_, arc) in self.frame.arcs(space) {
            let (ends, bulge) = ([arc.start(), arc.end()].map(|end| end.rounded()), arc.sagitta());
            for (k, [low, high]) in ranges.iter_mut().enumerate() {
                *low = low.min(ends[0][k].min(ends[1][k]) - bulge);
                *high = high.max(ends[0][k].max(ends[1][k]) + bulge);
            }
        }
        [0, 1].map(|end| ranges.map(|range| range[end]))
    }
}

/// Of equal heights the smallest cell comes first: following one edge down meets the pulse behind it soonest.
impl Ord for Suspect {
    fn cmp(&self, other: &Self) -> Ordering {
        let depth = |suspect: &Self| suspect.cell.time().level() + suspect.cell.space().level();
        self.height.total_cmp(&other.height).then(depth(self).cmp(&depth(other)))
    }
}

impl PartialOrd for Suspect {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Suspect {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Suspect {}
