//! The Cauchy map: from the one unknown x of each function to the flux and the temperature that meet the linearized laws.
//!
//! | law | φ | w |
//! |---|---|---|
//! | a given temperature | x | 0 |
//! | an exchange, with the transfer R = h/k | c R x | −c x |
//! | contact, the better conductor | −(k′/k) x′ | −c x |
//! | contact, its twin | x | that of the other |
//!
//! With c = 1 / (1/ℓ + R), x is a flux everywhere, the diagonal of V φ − (K + ½) w is positive and of the size of V's,
//! and an exchange turns into a given temperature as h grows.

use heatbem_kernels::small_matrix::add_scaled;
use rayon::prelude::*;

use super::laws::{Law, Laws};
use crate::exchange::Transfer;

pub(super) struct CauchyMap {
    /// R and c of each element.
    transfers: Vec<Transfer>,
    scales: Vec<f64>,
}

impl CauchyMap {
    /// Linearized at Cauchy `data`.
    pub fn new(laws: &Laws, data: &[f64]) -> Self {
        let elements = (0..laws.elements.len()).into_par_iter().with_min_len(16);
        let transfers: Vec<_> = elements.map(|e| laws.transfer(e, data)).collect();
        let scales =
            laws.elements.iter().zip(&transfers).map(|(own, r)| 1.0 / (own.length.recip() + r.mean()));
        Self { scales: scales.collect(), transfers }
    }

    /// The Cauchy data of `unknowns`.
    pub fn apply(&self, laws: &Laws, unknowns: &[f64]) -> Vec<f64> {
        let (n, mut data) = (laws.degree.functions(), vec![0.0; 2 * unknowns.len()]);
        let (fluxes, temperatures) = data.split_at_mut(unknowns.len());
        for (e, (flux, w)) in fluxes.chunks_mut(n).zip(temperatures.chunks_mut(n)).enumerate() {
            let (c, own) = (self.scales[e], &unknowns[e * n..][..n]);
            match laws.elements[e].law {
                Law::Given => flux.copy_from_slice(own),
                Law::Exchange(_) => {
                    self.transfers[e].add_product(flux, c, own);
                    add_scaled(w, -c, own);
                }
                Law::Contact(contact) if contact.leads => {
                    contact.add_mirrored(laws.degree, flux, -contact.ratio, &unknowns[contact.twin * n..]);
                    add_scaled(w, -c, own);
                }
                Law::Contact(contact) => {
                    flux.copy_from_slice(own);
                    contact.add_mirrored(
                        laws.degree,
                        w,
                        -self.scales[contact.twin],
                        &unknowns[contact.twin * n..],
                    );
                }
            }
        }
        data
    }

    /// The transpose, for one element: what the entries of a row for its φ and its `w` give for its own unknowns, and for
    /// those of its twin. Both are added, and the twin is returned.
    #[inline]
    pub fn add_transposed(
        &self,
        laws: &Laws,
        e: usize,
        [flux, w]: [&[f64]; 2],
        own: &mut [f64],
        other: &mut [f64],
    ) -> Option<usize> {
        let c = self.scales[e];
        match laws.elements[e].law {
            Law::Given => add_scaled(own, 1.0, flux),
            Law::Exchange(_) => {
                self.transfers[e].add_transposed(own, c, flux);
                add_scaled(own, -c, w);
            }
            Law::Contact(contact) => {
                let [direct, mirrored] = match contact.leads {
                    true => [(-c, w), (-contact.ratio, flux)],
                    false => [(1.0, flux), (-self.scales[contact.twin], w)],
                };
                add_scaled(own, direct.0, direct.1);
                contact.add_mirrored(laws.degree, other, mirrored.0, mirrored.1);
                return Some(contact.twin);
            }
        }
        None
    }

    /// The row for the unknowns of a row for φ and w.
    pub fn apply_transposed(&self, laws: &Laws, fluxes: &[f64], temperatures: &[f64]) -> Vec<f64> {
        let (n, mut row) = (laws.degree.functions(), vec![0.0; fluxes.len()]);
        let mut other = vec![0.0; n];
        for (e, own) in fluxes.chunks(n).zip(temperatures.chunks(n)).enumerate() {
            if let Some(twin) = self.add_transposed(laws, e, own.into(), &mut row[e * n..][..n], &mut other) {
                add_scaled(&mut row[twin * n..], 1.0, &other);
                other.fill(0.0);
            }
        }
        row
    }

    /// The share, from 0 to 1, of V in the diagonal block of element `e`; and c, by which the rest is c/2 times its mass.
    pub fn balance(&self, laws: &Laws, e: usize) -> [f64; 2] {
        let share = match laws.elements[e].law {
            Law::Given => 1.0,
            Law::Exchange(_) => self.scales[e] * self.transfers[e].mean(),
            Law::Contact(contact) => f64::from(!contact.leads),
        };
        [share, self.scales[e]]
    }
}
