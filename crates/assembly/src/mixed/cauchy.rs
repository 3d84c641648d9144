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
use heatbem_operators::Degree;
use rayon::prelude::*;

use super::laws::{Contact, Law, Laws, mirror_sign};
use crate::exchange::Transfer;

/// A multiple of the unknowns of an element, whose parameter may run the other way.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    pub element: usize,
    pub reversed: bool,
    pub factor: f64,
}

impl Tap {
    fn add(self, degree: Degree, sum: &mut [f64], values: &[f64]) {
        match self.reversed {
            true => {
                (0..sum.len()).for_each(|k| sum[k] += self.factor * mirror_sign(degree, true, k) * values[k])
            }
            false => add_scaled(sum, self.factor, values),
        }
    }
}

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

    /// R of element `e`.
    pub fn transfer(&self, e: usize) -> &Transfer {
        &self.transfers[e]
    }

    /// Where φ and w of element `e` come from. If R varies, φ is yet to be multiplied by it.
    pub fn taps(&self, laws: &Laws, e: usize) -> [Tap; 2] {
        let (own, c) = (|factor| Tap { element: e, reversed: false, factor }, self.scales[e]);
        match (&laws.elements[e].law, &self.transfers[e]) {
            (Law::Given, _) => [own(1.0), own(0.0)],
            (Law::Exchange(_), Transfer::Uniform(transfer)) => [own(c * transfer), own(-c)],
            (Law::Exchange(_), Transfer::Varying(_)) => [own(c), own(-c)],
            (&Law::Contact(Contact { twin, reversed, ratio, leads }), _) => {
                let other = |factor| Tap { element: twin, reversed, factor };
                if leads { [other(-ratio), own(-c)] } else { [own(1.0), other(-self.scales[twin])] }
            }
        }
    }

    /// The Cauchy data of `unknowns`.
    pub fn apply(&self, laws: &Laws, unknowns: &[f64]) -> Vec<f64> {
        let (n, mut data) = (laws.degree.functions(), vec![0.0; 2 * unknowns.len()]);
        let (fluxes, temperatures) = data.split_at_mut(unknowns.len());
        for (e, (flux, w)) in fluxes.chunks_mut(n).zip(temperatures.chunks_mut(n)).enumerate() {
            let taps = self.taps(laws, e);
            let [of_flux, of_w] = taps.map(|tap| &unknowns[tap.element * n..][..n]);
            match &self.transfers[e] {
                Transfer::Uniform(_) => taps[0].add(laws.degree, flux, of_flux),
                varying => varying.add_product(flux, taps[0].factor, of_flux),
            }
            taps[1].add(laws.degree, w, of_w);
        }
        data
    }

    /// The row for the unknowns of a row for φ and w.
    pub fn apply_transposed(&self, laws: &Laws, fluxes: &[f64], temperatures: &[f64]) -> Vec<f64> {
        let (n, mut row) = (laws.degree.functions(), vec![0.0; fluxes.len()]);
        for (e, (flux, w)) in fluxes.chunks(n).zip(temperatures.chunks(n)).enumerate() {
            let taps = self.taps(laws, e);
            let own = &mut row[taps[0].element * n..][..n];
            match &self.transfers[e] {
                Transfer::Uniform(_) => taps[0].add(laws.degree, own, flux),
                Transfer::Varying(matrix) => {
                    flux.iter()
                        .enumerate()
                        .for_each(|(i, value)| add_scaled(own, taps[0].factor * value, matrix.row(i)));
                }
            }
            taps[1].add(laws.degree, &mut row[taps[1].element * n..][..n], w);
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
