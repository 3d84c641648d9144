//! The entries between the elements over two triangles.

use super::basis::sizes;
use super::layers::Layers;
use super::measure::cache::Buffers;
use super::radial::Radials;
use super::space::Column;
use crate::error::Error;
use crate::time::bands::band_top;

/// What one thread keeps from one pair of columns to the next.
pub(super) struct Blocks<'a> {
    layers: &'a Layers,
    radials: Radials,
    buffers: Buffers,
    block: Vec<f64>,
}

impl<'a> Blocks<'a> {
    pub fn new(layers: &'a Layers) -> Self {
        let block = vec![0.0; layers.test.functions() * layers.trial.functions()];
        Self { layers, radials: layers.radials(), buffers: Buffers::default(), block }
    }

    /// Visits the blocks that the lags from the band `cut` down give between two columns, and that are not zero: with
    /// the place of the test element in its column, the trial element, and the kind, 0 for V and 1 for K.
    #[inline]
    pub fn between(
        &mut self,
        [test, trial]: [&Column; 2],
        cut: usize,
        mut visit: impl FnMut(usize, usize, usize, &[f64]),
    ) -> Result<(), Error> {
        let layers = self.layers;
        let Some(shortest) = layers.shortest_lag([test, trial], cut) else { return Ok(()) };
        let functions = [&layers.test, &layers.trial].map(|own| sizes(own.degree())[1]);
        let (area, mut measures) = (test.piece.area * trial.piece.area, None);
        for (place, (row, felt)) in trial.felt_by_each(test, [shortest, band_top(cut)]).enumerate() {
            for column in felt {
                let Some(radial) = self.radials.find([row.window, column.window], cut) else { continue };
                let scaled = match &measures {
                    Some(known) => known,
                    None => measures.insert(layers.measures([test, trial], &mut self.buffers)?),
                };
                for kind in (0..2).filter(|&kind| layers.kinds[kind]) {
                    if self.radials.integrate(
                        (radial, kind),
                        (scaled, kind),
                        functions,
                        area,
                        &mut self.block,
                    ) {
                        visit(place, column.element as usize, kind, &self.block);
                    }
                }
            }
        }
        Ok(())
    }
}
