//! The entries between the elements over two triangles.

use heatbem_mesh::solid::vector::{dot, sub};

use super::basis::sizes;
use super::layers::Layers;
use super::measure::cache::Buffers;
use super::radial::Radials;
use super::space::Column;
use crate::error::Error;
use crate::time::bands::band_top;

/// A triangle whose diameter squared is this many times its area is a sliver, whose box tells little of where it is.
const SLIVER: f64 = 10.0;

/// What one thread keeps from one pair of columns to the next.
pub(super) struct Blocks<'a> {
    layers: &'a Layers,
    radials: Radials<'a>,
    buffers: Buffers,
    block: Vec<f64>,
}

impl<'a> Blocks<'a> {
    pub fn new(layers: &'a Layers) -> Self {
        let Layers { test, trial, lags, .. } = layers;
        let (bases, windows) =
            ([test.time_basis(), trial.time_basis()], [test, trial].map(|own| &*own.layout.windows));
        let radials = Radials::new(&test.workspace.weights, lags, bases, windows);
        Self {
            layers,
            radials,
            buffers: Buffers::default(),
            block: vec![0.0; test.functions() * trial.functions()],
        }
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
        let Layers { kinds, lags, digits, .. } = self.layers;
        let (spaces, pieces) = ([&self.layers.test, &self.layers.trial], [&test.piece, &trial.piece]);
        let longest = band_top(cut);
        let height = |&x| dot(sub(x, trial.piece.triangle.0[0]), trial.piece.axes[2]);
        if !kinds[0] && test.piece.triangle.0.iter().all(|x| height(x) == 0.0) {
            return Ok(());
        }
        let mut gap = test.bounds.gap(&trial.bounds);
        if [test, trial].iter().any(|own| own.bounds.diagonal().powi(2) > SLIVER * own.piece.area) {
            gap = gap.max(test.piece.separation(&trial.piece));
        }
        // The lag that heat needs to cross the gap.
        let shortest = gap * gap / (4.0 * lags.cutoff * lags.scale);
        if shortest > longest {
            return Ok(());
        }
        let (order, area) =
            ((spaces.map(|own| own.degree().space()), *digits), test.piece.area * trial.piece.area);
        let (functions, mut measures, mut first) = (spaces.map(|own| sizes(own.degree())[1]), None, 0);
        for (place, row) in test.members.iter().enumerate() {
            first += trial.members[first..]
                .iter()
                .take_while(|own| own.times[1] <= row.times[0] - longest)
                .count();
            for column in
                trial.members[first..].iter().take_while(|own| row.times[1] - own.times[0] > shortest)
            {
                let Some(radial) = self.radials.find([row.window, column.window], cut) else { continue };
                let scaled = match &measures {
                    Some(known) => known,
                    None => measures.insert(spaces[0].workspace.measures.of_pair(
                        pieces,
                        order,
                        &mut self.buffers,
                    )?),
                };
                for kind in (0..2).filter(|&kind| kinds[kind]) {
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
