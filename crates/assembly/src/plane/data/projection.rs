//! Tiles that a moving jump crosses, as L² projections of the data.
//!
//! No polynomial fits such a tile. But its projection has the right integrals against all polynomials of the elements that
//! hold the tile, and those are all that a Galerkin method asks of the data.

use heatbem_kernels::polynomial::Lagrange;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::{Element, Frame, Point};
use rayon::prelude::*;

use super::tiling::{NODES, Sampler, Tile, Tiling};
use crate::error::Error;
use crate::plane::rough::Integrand;

/// The tiles have brought the error down to a few percent of what the jump does, and this is a further factor.
const TOLERANCE: f64 = 1e-3;
/// The samples that all rough tiles may take at worst, which last some seconds.
const SAMPLES: f64 = 1e9;

/// Data on one tile among many that are rough.
pub(crate) struct Rough<'a> {
    pub frame: &'a Frame,
    pub tile: Element,
    /// How many such tiles there are.
    pub count: usize,
    pub at: &'a dyn Fn(f64, Point) -> Result<f64, Error>,
    /// How high a feature may be that samples of these times and the stretch between two points miss.
    pub hidden: &'a dyn Fn([f64; 2], [Point; 2]) -> f64,
    /// The size of the data's changes.
    pub size: f64,
}

/// Its projection, by the values at some nodes with a row for each time.
#[derive(Debug)]
pub(crate) struct Projected {
    pub values: SmallMatrix,
    /// The error of its mean.
    pub doubt: f64,
}

impl Rough<'_> {
    pub fn project(&self, nodes: &[f64]) -> Result<Projected, Error> {
        let segment = Segment::new(self.frame, self.tile.space());
        let time = |tau: f64| self.frame.time(self.tile.time(), tau);
        let point = |xi: f64| segment.at(xi).rounded();
        // The tolerance is for the changes of the data, whatever its level.
        let level = (self.at)(time(nodes[0]), point(nodes[0]))?;
        let at = |[tau, xi]: [f64; 2]| Ok((self.at)(time(tau), point(xi))? - level);
        let hidden = |[taus, xis]: [[f64; 2]; 2]| (self.hidden)(taus.map(time), xis.map(point));
        // A piece takes 24 samples with those of its ancestors, each way.
        let most_pieces = ((SAMPLES / self.count as f64).sqrt() / 24.0).clamp(1.0, 32.0) as usize;
        let rule = Integrand { at: &at, hidden: &hidden, size: self.size, tolerance: TOLERANCE, most_pieces }
            .rule()?;
        let mut values = rule.projection(nodes);
        values.values.iter_mut().for_each(|value| *value += level);
        Ok(Projected { values, doubt: rule.doubt })
    }
}

impl Tiling {
    /// Replaces the tiles that do not resolve `data` by its projections, where those have the smaller error.
    pub fn project_rough_tiles(&mut self, data: &Sampler) -> Result<(), Error> {
        let frame = &self.frame;
        let count = self.tiles.iter().filter(|tile| tile.misfit > 0.0).count();
        let size = self.range[1] - self.range[0];
        let project = |tile: &mut Tile| {
            let side = frame.side(tile.element.space());
            let Some(features) = &data.features[side] else { return Ok(()) };
            let at = |t, x| (data.at)(side, t, x);
            let hidden = |times, ends: [Point; 2]| features.height_around(times, &ends);
            let rough = Rough { frame, tile: tile.element, count, at: &at, hidden: &hidden, size };
            let Projected { values, doubt } = rough.project(Lagrange::chebyshev(NODES).nodes())?;
            if doubt < tile.misfit {
                tile.values.copy_from_slice(&values.values);
                tile.is_constant = false;
                tile.misfit_of_moments = Some(doubt);
            }
            Ok(())
        };
        // Collected in order, so that the error is that of the first for any number of threads.
        self.tiles
            .par_iter_mut()
            .filter(|tile| tile.misfit > 0.0)
            .map(project)
            .collect::<Vec<_>>()
            .into_iter()
            .collect()
    }
}
