//! The double-layer operator K and its potential, of tabulated data.

use std::f64::consts::PI;
use std::sync::Arc;

use heatbem_mesh::geometry::{Corner, beyond};
use heatbem_mesh::vector::Vector;
use heatbem_mesh::{Element, Frame, Grid};
use heatbem_operators::{Layer, LayerOperator, Space, Workspace};

use crate::error::Error;
use crate::plane::data::Tiling;

/// ∫∫ ∂G/∂n(y) (t − s, x − y) d(s, y) dy ds, for the data d.
#[derive(Debug)]
pub(crate) struct DoubleLayer {
    pub data: Tiling,
    space: Space,
    coefficients: Vec<f64>,
}

impl DoubleLayer {
    pub fn new(workspace: &Arc<Workspace>, data: Tiling) -> Self {
        let (tiles, bases, coefficients) = data.as_density();
        Self { data, space: Space::of_tiles(workspace, tiles, bases), coefficients }
    }

    /// The potential, or its `derivative`, in the functionals of `test`. On the boundary that is K d, which
    /// lacks the jumps of [`add_jump`].
    pub fn potential(
        &self,
        test: &Space,
        accuracy: f64,
        derivative: Option<Vector>,
    ) -> Result<Vec<f64>, Error> {
        let operator = LayerOperator::new(Layer::Double, test, &self.space)?;
        Ok(operator.accuracy(accuracy).derivative(derivative).apply(&self.coefficients)?)
    }
}

/// Adds to the values of K d on `grid` what makes them those of (K + ½) d, at `corners` as limits along the cell's side.
/// Seen from next to a corner, the other side covers the angle by which the boundary turns; seen from the corner itself,
/// none.
pub(crate) fn add_jump(data: &Tiling, frame: &Frame, grid: &Grid, corners: &[Corner], values: &mut [f64]) {
    data.add_on_grid(grid, 0.5, values);
    let (times, places) = (grid.time_nodes(), grid.space_nodes().len());
    for corner in corners {
        let (cell, mut limits) = (grid.cells()[corner.cell], vec![0.0; times.len()]);
        let other = Element::new(beyond(frame, cell.space(), corner.end), cell.time());
        data.add_on_cell(other, times, &[1.0 - corner.end as f64], -corner.turn / (2.0 * PI), &mut limits);
        for (i, limit) in limits.into_iter().enumerate() {
            values[(corner.cell * times.len() + i) * places + corner.node] += limit;
        }
    }
}
