//! Cuts the patches until samples of each panel show all of its data: at jumps along their lines, and round spots.

use heatbem_mesh::solid::vector::add;

use super::grading::Tile;
use super::hull::Hull;
use crate::error::Obstacle;

/// What may hide between the samples, over the size of the data.
const NEGLIGIBLE: f64 = 1e-8;
/// A jump is placed to this share of its patch. Within so thin a strip, anything above that share of the data is one.
const SLIVER: f64 = 1e-10;
const JUMP: f64 = 1e-4;
/// Cutting off less of a panel is not worth another, unless at a jump.
const WORTH: f64 = 0.2;
/// The cuts of all patches. Along a jump that follows no line of its patch, there would be no end to them.
const MOST_CUTS: usize = 150;

pub(super) struct Cutter<'a> {
    hull: &'a Hull,
    /// The intervals of time in which the data is smooth.
    intervals: Vec<[f64; 2]>,
    cuts: usize,
}

impl<'a> Cutter<'a> {
    pub fn new(hull: &'a Hull, intervals: Vec<[f64; 2]>) -> Self {
        Self { hull, intervals, cuts: 0 }
    }

    /// Adds the parts of a `tile` on which the data is smooth to the `smooth` ones.
    pub fn cut(&mut self, tile: Tile, smooth: &mut Vec<Tile>) -> Result<(), Obstacle> {
        if !self.hides(tile, None, NEGLIGIBLE) {
            smooth.push(tile);
            return Ok(());
        }
        self.cuts += 1;
        if self.cuts > MOST_CUTS {
            return Err(if self.intervals.len() > 1 { Obstacle::MovingData } else { Obstacle::RoughData });
        }
        let trimmed =
            [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find_map(|(k, end)| self.trim(tile, k, end));
        let parts = trimmed.unwrap_or_else(|| {
            let widths = self.hull.patches[tile.patch()].chart.part(tile.ranges()).chord().widths();
            tile.cut(if widths[0] >= widths[1] { 0 } else { 1 }, 0.5)
        });
        parts.into_iter().try_for_each(|part| self.cut(part, smooth))
    }

    /// Cuts off as much as is smooth from one `end` of a direction, if that is worth it.
    fn trim(&self, tile: Tile, direction: usize, end: usize) -> Option<[Tile; 2]> {
        let is_rough = |xi: f64| self.hides(tile.cut(direction, xi)[end], None, NEGLIGIBLE);
        let sliver = SLIVER / tile.0[direction].share();
        let mut smooth = (end as f64 - 10.0 * sliver).abs();
        let mut rough = 1.0 - end as f64;
        if sliver > 1e-3 || is_rough(smooth) {
            return None;
        }
        while (rough - smooth).abs() > 0.1 * sliver {
            let middle = smooth.midpoint(rough);
            if is_rough(middle) {
                rough = middle;
            } else {
                smooth = middle;
            }
        }
        if smooth.min(1.0 - smooth) < 20.0 * sliver {
            return None;
        }
        let mut parts = tile.cut(direction, smooth);
        let at = tile.0[direction].parameter(smooth);
        if !self.hides(tile, Some((direction, [at - 3.0 * SLIVER, at + 3.0 * SLIVER])), JUMP) {
            return (smooth.min(1.0 - smooth) > WORTH).then_some(parts);
        }
        let condition =
            self.hull.equation.problem().condition_of(self.hull.side_with_function(tile.patch())?);
        let exponent = Some(if condition.is_dirichlet() { 0.5 } else { 1.0 });
        parts[0].0[direction].exponents[1] = exponent;
        parts[1].0[direction].exponents[0] = exponent;
        Some(parts)
    }

    /// Whether samples of a `tile`, or of a `strip` of it, may miss a feature of that `height`. A jump on its rim is none inside it.
    fn hides(&self, tile: Tile, strip: Option<(usize, [f64; 2])>, height: f64) -> bool {
        let Some(side) = self.hull.side_with_function(tile.patch()) else { return false };
        let inner = |[start, end]: [f64; 2]| {
            let margin = SLIVER.min(0.25 * (end - start));
            [start + margin, end - margin]
        };
        let mut ranges = tile.ranges().map(inner);
        if let Some((direction, range)) = strip {
            ranges[direction] = range;
        }
        let bounds = self.hull.patches[tile.patch()].chart.part(ranges).bounds();
        let corners = [bounds.low, bounds.high].map(|corner| add(corner, self.hull.origin));
        let during = |&times: &[f64; 2]| self.hull.equation.hidden_on(side, times, corners) > height;
        during(&[0.0, self.hull.equation.problem().end_time()]) && self.intervals.iter().any(during)
    }
}
