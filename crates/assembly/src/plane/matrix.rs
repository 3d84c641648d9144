//! The entries of the system A = (V, −(K + ½)) ∘ Cauchy map.

use heatbem_kernels::small_matrix::add_product;
use heatbem_operators::internal::by_rows;
use heatbem_operators::{DenseLayer, Layer};
use rayon::prelude::*;

use super::budget::Budget;
use super::spaces::{Part, Spaces};
use crate::engine::cauchy_map::Tap;
use crate::engine::laws::{Transfer, mirror_sign};
use crate::engine::layers::Linearization;
use crate::error::Error;

/// V of a subdomain and, unless the temperature is given all round, K.
pub(super) struct Pair<T> {
    pub single: T,
    pub double: Option<T>,
}

impl<T> Pair<T> {
    pub fn get(&self, layer: Layer) -> &T {
        match layer {
            Layer::Single => &self.single,
            _ => self.double.as_ref().expect("K is held wherever a temperature is unknown"),
        }
    }
}

pub(super) struct Assembly<'a> {
    pub spaces: &'a Spaces,
    pub at: Linearization<'a>,
    pub budget: &'a Budget,
}

/// The rows of A of one test element, and their share of V g.
struct Rows<'a> {
    entries: &'a mut [f64],
    gain: &'a mut [f64],
}

impl Assembly<'_> {
    /// From the held V and K of each subdomain.
    pub fn combined(&self, pairs: &[Pair<DenseLayer>]) -> Result<DenseLayer, Error> {
        let n = self.spaces.degree.functions();
        let fill = |subdomain: usize, rows: Vec<Rows>, places: &[usize]| {
            rows.into_par_iter().enumerate().for_each(|(i, rows)| {
                self.add_rows(&self.spaces.parts[subdomain], i, rows, places, |layer, j, block| {
                    if !pairs[subdomain].get(layer).copy_block([i, j], n, block) {
                        block.fill(0.0);
                    }
                });
            });
            Ok(())
        };
        Ok(self.by_subdomain(fill)?.0)
    }

    /// From their integrals, without holding them. With it comes V g, for g the mean of the gain of each element.
    pub fn integrated(&self, accuracy: f64) -> Result<(DenseLayer, Vec<f64>), Error> {
        self.by_subdomain(|subdomain, rows, places| {
            let part = &self.spaces.parts[subdomain];
            Ok(by_rows(&part.space, accuracy, rows, |i, rows, blocks| {
                self.add_rows(part, i, rows, places, |layer, j, block| match layer {
                    Layer::Single => blocks.fill(0, j, block),
                    _ => blocks.fill(1, j, block),
                });
            })?)
        })
    }

    /// Lets `fill` write the rows of each subdomain's elements, given the places of the columns.
    fn by_subdomain(
        &self,
        fill: impl Fn(usize, Vec<Rows>, &[usize]) -> Result<(), Error> + Sync,
    ) -> Result<(DenseLayer, Vec<f64>), Error> {
        let Spaces { mesh, parts, degree, .. } = self.spaces;
        let count = self.at.modes.kept.len();
        let mut matrix =
            self.budget.dense(|bytes| DenseLayer::zeros(mesh.frame(), mesh.elements(), count, bytes))?;
        let mut gains = vec![0.0; self.spaces.len()];

        let (entries, places) = matrix.rows_mut(count);
        let rows = entries.into_iter().zip(gains.chunks_mut(degree.functions()));
        let mut rows: Vec<_> = rows.map(|(entries, gain)| Some(Rows { entries, gain })).collect();
        let take = |part: &Part| {
            (0..part.space.elements().len()).filter_map(|i| rows[part.element(i)].take()).collect()
        };
        let by_part: Vec<Vec<Rows>> = parts.iter().map(take).collect();
        by_part
            .into_par_iter()
            .enumerate()
            .with_max_len(1)
            .try_for_each(|(k, rows)| fill(k, rows, places))?;
        Ok((matrix, gains))
    }

    /// The rows of element `i` of a subdomain. `block(layer, j, entries)` writes those of a layer with its element j, and
    /// is called only for the blocks that the Cauchy map uses.
    fn add_rows(
        &self,
        part: &Part,
        i: usize,
        rows: Rows,
        places: &[usize],
        mut block: impl FnMut(Layer, usize, &mut [f64]),
    ) {
        let Linearization { laws, map, modes } = self.at;
        let n = laws.basis.functions();
        let count = modes.kept.len();
        let width = rows.entries.len() / count;
        let mut entries = vec![0.0; n * n];
        let mut product = vec![0.0; n * n];
        for j in 0..part.space.elements().len() {
            let e = part.element(j);
            let is_later = places[e * count] >= width;
            if is_later {
                continue;
            }
            let taps = map.taps(laws, e);
            let gain = laws.exchange(e).map_or(0.0, |exchange| exchange.gain[0]);
            if taps.flux.factor != 0.0 || gain != 0.0 {
                block(Layer::Single, j, &mut entries);
                rows.gain.iter_mut().zip(entries.chunks(n)).for_each(|(sum, row)| *sum += gain * row[0]);
                if let Transfer::Varying(transfer) = map.transfer(e) {
                    modes.project(&mut entries);
                    product.fill(0.0);
                    add_product(&mut product, &entries, &transfer.values, n);
                    std::mem::swap(&mut entries, &mut product);
                }
                self.add_block(rows.entries, places, taps.flux, &entries);
            }
            if taps.temperature.factor != 0.0 {
                block(Layer::Double, j, &mut entries);
                if i == j {
                    self.add_half_mass(e, &mut entries);
                }
                for tap in taps.temperatures() {
                    self.add_block(rows.entries, places, Tap { factor: -tap.factor, ..tap }, &entries);
                }
            }
        }
    }

    /// Makes the diagonal block of K that of K + ½.
    fn add_half_mass(&self, e: usize, block: &mut [f64]) {
        let n = self.at.laws.basis.functions();
        let mut unit = vec![0.0; n];
        for (k, row) in block.chunks_mut(n).enumerate() {
            unit[k] = 1.0;
            self.at.laws.add_mass_of(e, row, 0.5, &unit);
            unit[k] = 0.0;
        }
    }

    /// Adds a `block` of a layer to the columns that `tap` leads to.
    fn add_block(&self, rows: &mut [f64], places: &[usize], tap: Tap, block: &[f64]) {
        let basis = self.at.laws.basis;
        let kept = &self.at.modes.kept;
        let n = basis.functions();
        let width = rows.len() / kept.len();
        for (row, &k) in rows.chunks_mut(width).zip(kept) {
            let to = &mut row[places[tap.element * kept.len()]..][..kept.len()];
            let from = &block[k * n..][..n];
            if kept.len() == n && !tap.reversed {
                to.iter_mut().zip(from).for_each(|(to, from)| *to += tap.factor * from);
            } else {
                for (to, &l) in to.iter_mut().zip(kept) {
                    *to += tap.factor * mirror_sign(basis, tap.reversed, l) * from[l];
                }
            }
        }
    }
}
