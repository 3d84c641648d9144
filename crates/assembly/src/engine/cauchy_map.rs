//! The Cauchy map: from the one unknown x of each function to the flux and the temperature that meet the linearized laws.
//!
//! | law | φ | w |
//! |---|---|---|
//! | a given temperature | x | 0 |
//! | an exchange, with the transfer R = h/k | c R x | −c x |
//! | an interface, the better conductor | −(k′/k) φ′ | −c x |
//! | its twin, if the interface is perfect | x | w′ |
//! | its twin across a contact, with R the conductance over k | c R x | w′ − c x |
//!
//! With c = 1 / (1/ℓ + R), x is a flux everywhere, the diagonal of V φ − (K + ½) w is positive and of the size of V's,
//! and an exchange turns into a given temperature as h grows, as a contact does into a perfect interface. Where a law in u
//! makes R negative, c is ℓ.

use heatbem_kernels::small_matrix::add_scaled;
use rayon::prelude::*;

use super::basis::Basis;
use super::cauchy::Cauchy;
use super::laws::{Interface, Law, Laws, Transfer, mirror_sign};

/// A multiple of the unknowns of an element, whose parameter may run the other way.
#[derive(Clone, Copy)]
pub(crate) struct Tap {
    pub element: usize,
    pub reversed: bool,
    pub factor: f64,
}

impl Tap {
    fn add(self, basis: Basis, sum: &mut [f64], values: &[f64]) {
        if self.reversed {
            (0..sum.len()).for_each(|k| sum[k] += self.factor * mirror_sign(basis, true, k) * values[k]);
        } else {
            add_scaled(sum, self.factor, values);
        }
    }
}

/// Where φ and w of an element come from. If R varies, φ is yet to be multiplied by it.
pub(crate) struct Taps {
    pub flux: Tap,
    pub temperature: Tap,
    /// What a contact adds to w.
    pub jump: Option<Tap>,
}

impl Taps {
    fn new(flux: Tap, temperature: Tap) -> Self {
        Self { flux, temperature, jump: None }
    }

    /// All whose sum is w.
    pub fn temperatures(&self) -> impl Iterator<Item = Tap> + use<> {
        [self.temperature].into_iter().chain(self.jump)
    }
}

/// The laws, linearized.
pub struct CauchyMap {
    /// R and c of each element.
    transfers: Vec<Transfer>,
    scales: Vec<f64>,
}

impl CauchyMap {
    /// Linearized at `data`, which only nonlinear laws look at: by their tangents, or by their secants within a `reach`.
    pub(crate) fn new(laws: &Laws, data: &Cauchy, reach: f64) -> Self {
        let elements = (0..laws.elements.len()).into_par_iter().with_min_len(16);
        let transfers: Vec<_> = elements.map(|e| laws.transfer(e, data, reach)).collect();
        let scale = |e: usize| {
            let transfer = match laws.elements[e].law {
                Law::Interface(Interface { leads: false, transfer, .. }) if transfer.is_finite() => transfer,
                _ => transfers[e].mean().max(0.0),
            };
            1.0 / (laws.elements[e].length.recip() + transfer)
        };
        Self { scales: (0..transfers.len()).map(scale).collect(), transfers }
    }

    /// The same with the mean of R on each element, which serves any degree.
    pub(crate) fn in_the_mean(&self) -> Self {
        Self {
            transfers: self.transfers.iter().map(|transfer| Transfer::Uniform(transfer.mean())).collect(),
            scales: self.scales.clone(),
        }
    }

    /// R of element `e`.
    pub(crate) fn transfer(&self, e: usize) -> &Transfer {
        &self.transfers[e]
    }

    /// c of element `e`.
    pub(crate) fn scale(&self, e: usize) -> f64 {
        self.scales[e]
    }

    /// The share s, from 0 to 1, of V in the diagonal block of element `e`. The rest is c/2 times its mass.
    pub(crate) fn share(&self, laws: &Laws, e: usize) -> f64 {
        match laws.elements[e].law {
            Law::Exchange(_) => self.scales[e] * self.transfers[e].mean().max(0.0),
            Law::Interface(Interface { leads: true, .. }) => 0.0,
            // c R, in a form that never exceeds 1.
            Law::Interface(Interface { transfer, .. }) => {
                1.0 / (1.0 + (laws.elements[e].length * transfer).recip())
            }
            Law::Given => 1.0,
        }
    }

    pub(crate) fn taps(&self, laws: &Laws, e: usize) -> Taps {
        let here = |factor| Tap { element: e, reversed: false, factor };
        let c = self.scales[e];
        match (&laws.elements[e].law, &self.transfers[e]) {
            (Law::Given, _) => Taps::new(here(1.0), here(0.0)),
            (Law::Exchange(_), Transfer::Uniform(r)) => Taps::new(here(c * r), here(-c)),
            (Law::Exchange(_), Transfer::Varying(_)) => Taps::new(here(c), here(-c)),
            (&Law::Interface(Interface { twin, reversed, ratio, leads, transfer }), _) => {
                let there = |factor| Tap { element: twin, reversed, factor };
                if leads {
                    Taps::new(there(-ratio * self.share(laws, twin)), here(-c))
                } else {
                    let jump = transfer.is_finite().then(|| here(-c));
                    Taps { flux: here(self.share(laws, e)), temperature: there(-self.scales[twin]), jump }
                }
            }
        }
    }

    /// The Cauchy data of `unknowns`.
    pub(crate) fn apply(&self, laws: &Laws, unknowns: &[f64]) -> Cauchy {
        if laws.are_given() {
            return Cauchy { flux: unknowns.to_vec(), temperature: Vec::new() };
        }
        let n = laws.basis.functions();
        let of = |tap: Tap| &unknowns[tap.element * n..][..n];
        let mut data = Cauchy { flux: vec![0.0; unknowns.len()], temperature: vec![0.0; unknowns.len()] };
        for (e, (flux, w)) in data.flux.chunks_mut(n).zip(data.temperature.chunks_mut(n)).enumerate() {
            let taps = self.taps(laws, e);
            match &self.transfers[e] {
                Transfer::Uniform(_) => taps.flux.add(laws.basis, flux, of(taps.flux)),
                varying => varying.add_product(flux, taps.flux.factor, of(taps.flux)),
            }
            taps.temperatures().for_each(|tap| tap.add(laws.basis, w, of(tap)));
        }
        data
    }

    /// The row for the unknowns of a `row` for Cauchy data.
    pub(crate) fn apply_transposed(&self, laws: &Laws, row: &Cauchy) -> Vec<f64> {
        if laws.are_given() {
            return row.flux.clone();
        }
        let n = laws.basis.functions();
        let mut sums = vec![0.0; row.flux.len()];
        for (e, (flux, w)) in row.flux.chunks(n).zip(row.temperature.chunks(n)).enumerate() {
            let taps = self.taps(laws, e);
            let of_flux = &mut sums[taps.flux.element * n..][..n];
            match &self.transfers[e] {
                Transfer::Uniform(_) => taps.flux.add(laws.basis, of_flux, flux),
                varying => varying.add_transposed_product(of_flux, taps.flux.factor, flux),
            }
            taps.temperatures().for_each(|tap| tap.add(laws.basis, &mut sums[tap.element * n..][..n], w));
        }
        sums
    }

    /// Cauchy data with φ + R w = g, for the `exchange` g of a load: w = s c g, and φ = g − R w.
    ///
    /// φ = g alone would do, but g grows with the Biot number while the solution does not. The errors of the sums and of
    /// GMRES are relative to what they are given, and this stays as large as the solution.
    pub(crate) fn particular(&self, laws: &Laws, exchange: &[f64]) -> Cauchy {
        let n = laws.basis.functions();
        let mut data = Cauchy { flux: exchange.to_vec(), temperature: vec![0.0; exchange.len()] };
        data.flux.resize(laws.unknowns(), 0.0);
        for (e, (flux, w)) in data.flux.chunks_mut(n).zip(data.temperature.chunks_mut(n)).enumerate() {
            if laws.exchange(e).is_some() {
                add_scaled(w, self.share(laws, e) * self.scales[e], flux);
                self.transfers[e].add_product(flux, -1.0, w);
            }
        }
        data
    }

    /// The transpose of [`particular`](Self::particular).
    pub(crate) fn particular_transposed(&self, laws: &Laws, row: &Cauchy) -> Vec<f64> {
        let n = laws.basis.functions();
        let mut sums = row.flux[..row.temperature.len()].to_vec();
        for (e, (sum, w)) in sums.chunks_mut(n).zip(row.temperature.chunks(n)).enumerate() {
            if laws.exchange(e).is_some() {
                let factor = self.share(laws, e) * self.scales[e];
                add_scaled(sum, factor, w);
                self.transfers[e].add_transposed_product(sum, -factor, &row.flux[e * n..][..n]);
            }
        }
        sums
    }
}
