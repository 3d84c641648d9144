//! The double-layer operator K and its potential, of tabulated data.

use std::f64::consts::PI;
use std::sync::{Arc, Mutex};

use heatbem_mesh::{Element, Frame, Grid};
use rustc_hash::FxHashMap;

use crate::corners::{Corner, beyond};
use crate::data::Tiling;
use crate::fast::cells::{Basis, Tree};
use crate::fast::regions::Regions;
use crate::fast::summation::Summation;
use crate::plane::Vector;
use crate::workers::locked;

/// ∫∫ ∂G/∂n(y) (t − s, x − y) d(s, y) dy ds, for the data d.
#[derive(Debug)]
pub(crate) struct DoubleLayer {
    pub data: Tiling,
    tiles: Vec<Element>,
    basis: Basis,
    coefficients: Vec<f64>,
    /// The tree of the tiles, for each number of digits that has been asked for.
    trees: Mutex<FxHashMap<usize, Arc<Tree>>>,
}

impl DoubleLayer {
    pub fn new(data: Tiling) -> Self {
        let (tiles, basis, coefficients) = data.as_density();
        Self { data, tiles, basis, coefficients, trees: Mutex::default() }
    }

    /// The potential, or its `derivative`, in the functionals of `test`. On the boundary that is K d, which
    /// lacks the jump of ½d, and at a corner also the jump of [`Self::add_at_corners`].
    pub fn potential(&self, test: &Tree, derivative: Option<Vector>) -> Vec<f64> {
        let Regions { atlas, precision, .. } = &*test.regions;
        let new = || {
            let regions =
                Regions::new(atlas, precision.clone(), true, self.tiles.iter().map(|tile| tile.space()));
            Arc::new(Tree::new(&Arc::new(regions), &self.tiles, self.basis.clone()))
        };
        let trial = locked(&self.trees).entry(precision.digits).or_insert_with(new).clone();
        Summation { test, trial: &trial, derivative, compress: true }.of(&self.coefficients)
    }

    /// Turns the values of K d at corners into limits along the cell's side. Seen from next to the corner, the
    /// other side covers the angle by which the boundary turns; seen from the corner itself, none.
    pub fn add_at_corners(&self, frame: &Frame, grid: &Grid, corners: &[Corner], values: &mut [f64]) {
        let (times, places) = (grid.time_nodes(), grid.space_nodes().len());
        for corner in corners {
            let (cell, mut limits) = (grid.cells()[corner.cell], vec![0.0; times.len()]);
            let other = Element::new(beyond(frame, cell.space(), corner.end), cell.time());
            self.data.add_on_cell(
                other,
                times,
                &[1.0 - corner.end as f64],
                -corner.turn / (2.0 * PI),
                &mut limits,
            );
            for (i, limit) in limits.into_iter().enumerate() {
                values[(corner.cell * times.len() + i) * places + corner.node] += limit;
            }
        }
    }
}
