//! The entries of the system A = (V, −(K + ½)) ∘ Cauchy map.

use heatbem_kernels::small_matrix::{add_product, add_scaled};
use heatbem_operators::DenseLayer;
use heatbem_operators::internal::by_rows;
use rayon::prelude::*;

use super::cauchy::CauchyMap;
use super::laws::{Law, Laws, mirror_sign};
use crate::error::Error;
use crate::exchange::Transfer;
use crate::modes::Modes;
use crate::solver::Solver;
use crate::spaces::{Part, Spaces};

/// A among `modes`.
pub(super) struct Assembly<'a> {
    pub spaces: &'a Spaces,
    pub laws: &'a Laws,
    pub map: &'a CauchyMap,
    pub modes: &'a Modes,
    pub solver: &'a Solver,
}

/// The rows of A of one test element, and their share of V g.
struct Rows<'a> {
    entries: &'a mut [f64],
    gain: &'a mut [f64],
}

impl Assembly<'_> {
    /// From the held V and K of each subdomain.
    pub fn combined(&self, pairs: &[[DenseLayer; 2]]) -> Result<DenseLayer, Error> {
        let n = self.spaces.degree.functions();
        let fill = |subdomain: usize, rows: Vec<Rows>, places: &[usize]| {
            rows.into_par_iter().enumerate().for_each(|(i, rows)| {
                self.add_rows(&self.spaces.parts[subdomain], i, rows, places, |layer, j, block| {
                    if !pairs[subdomain][layer].copy_block([i, j], n, block) {
                        block.fill(0.0);
                    }
                });
            });
            Ok(())
        };
        Ok(self.by_subdomain(fill)?.0)
    }

    /// From their integrals, without holding them. With it comes V g, for g the mean of the gain of each element.
    pub fn integrated(&self) -> Result<(DenseLayer, Vec<f64>), Error> {
        let accuracy = self.solver.summation_accuracy()?;
        self.by_subdomain(|subdomain, rows, places| {
            let part = &self.spaces.parts[subdomain];
            Ok(by_rows(&part.space, accuracy, rows, |i, rows, blocks| {
                self.add_rows(part, i, rows, places, |layer, j, block| blocks.fill(layer, j, block));
            })?)
        })
    }

    /// Lets `fill` write the rows of each subdomain's elements, given the places of the columns.
    fn by_subdomain(
        &self,
        fill: impl Fn(usize, Vec<Rows>, &[usize]) -> Result<(), Error> + Sync,
    ) -> Result<(DenseLayer, Vec<f64>), Error> {
        let (Spaces { mesh, parts, degree, .. }, count) = (self.spaces, self.modes.kept.len());
        let zeros = |bytes| DenseLayer::zeros(mesh.frame(), mesh.elements(), count, bytes);
        let (mut matrix, mut gains) =
            (self.solver.hold_matrix(mesh.len(), zeros)?, vec![0.0; self.spaces.len()]);
        let (rows, places) = matrix.rows_mut(count);
        let rows = rows.into_iter().zip(gains.chunks_mut(degree.functions()));
        let mut rows: Vec<_> = rows.map(|(entries, gain)| Some(Rows { entries, gain })).collect();
        let own = |part: &Part| {
            (0..part.space.elements().len()).filter_map(|i| rows[part.element(i)].take()).collect()
        };
        let own: Vec<Vec<Rows>> = parts.iter().map(own).collect();
        own.into_par_iter().enumerate().with_max_len(1).try_for_each(|(k, rows)| fill(k, rows, places))?;
        Ok((matrix, gains))
    }

    /// The rows of element `i` of a subdomain. `block(layer, j, entries)` writes those of V (0) or K (1) with its element j,
    /// and is called only for the blocks that the Cauchy map uses.
    fn add_rows(
        &self,
        part: &Part,
        i: usize,
        rows: Rows,
        places: &[usize],
        mut block: impl FnMut(usize, usize, &mut [f64]),
    ) {
        let (degree, kept) = (self.spaces.degree, &self.modes.kept);
        let (n, count, width) = (degree.functions(), kept.len(), rows.entries.len() / kept.len());
        let [mut single, mut double, mut product] = [0; 3].map(|_| vec![0.0; n * n]);
        let signs = [false, true]
            .map(|reversed| (0..n).map(|k| mirror_sign(degree, reversed, k)).collect::<Vec<_>>());
        for (j, e) in (0..part.space.elements().len())
            .map(|j| (j, part.element(j)))
            .filter(|own| places[own.1 * count] < width)
        {
            let taps = self.map.taps(self.laws, e);
            let gain = if let Law::Exchange(own) = &self.laws.elements[e].law { own.gain[0] } else { 0.0 };
            if taps[0].factor != 0.0 || gain != 0.0 {
                block(0, j, &mut single);
                rows.gain.iter_mut().zip(single.chunks(n)).for_each(|(sum, row)| *sum += gain * row[0]);
            }
            if let Transfer::Varying(transfer) = self.map.transfer(e) {
                self.modes.project(&mut single);
                product.fill(0.0);
                add_product(&mut product, &single, &transfer.values, n);
                std::mem::swap(&mut single, &mut product);
            }
            if taps[1].factor != 0.0 {
                block(1, j, &mut double);
                for (k, row) in double.chunks_mut(n).enumerate().filter(|_| i == j) {
                    let (first, in_time, mass) = self.laws.mass_row(e, k);
                    add_scaled(&mut row[first..], 0.5 * in_time, mass);
                }
            }
            for (tap, sign, block) in [(taps[0], 1.0, &single), (taps[1], -1.0, &double)] {
                let (factor, signs) = (sign * tap.factor, &signs[usize::from(tap.reversed)]);
                for (row, &k) in rows.entries.chunks_mut(width).zip(kept).filter(|_| factor != 0.0) {
                    let (to, from) = (&mut row[places[tap.element * count]..][..count], &block[k * n..][..n]);
                    if count == n {
                        to.iter_mut()
                            .zip(from)
                            .zip(signs)
                            .for_each(|((to, from), sign)| *to += factor * sign * from);
                    } else {
                        to.iter_mut().zip(kept).for_each(|(to, &l)| *to += factor * signs[l] * from[l]);
                    }
                }
            }
        }
    }
}
