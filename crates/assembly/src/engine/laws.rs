//! What holds on each element beside the integral equation: a given temperature, a heat exchange, or an interface.

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use rayon::prelude::*;

use super::basis::{Basis, Directions};
use super::cauchy::Cauchy;
use super::nonlinear::{Missed, Nonlinear};
use crate::error::{Error, Place};
use crate::problem::{SideLaw, State};

/// A mean temperature this far beyond those at which a law holds, over the size of all, is more than a coarse mesh overshoots.
const OVERSHOOT: f64 = 0.1;

pub(crate) enum Law {
    /// w = 0.
    Given,
    /// φ = Π ((G − h w) / k + r(w)), with Π the projection on the element's polynomials.
    Exchange(Box<Exchange>),
    /// k φ is the opposite of the twin's. w is the twin's, less φ / R across a contact.
    Interface(Interface),
}

/// The data of a heat exchange on one element, all of it over the conductivity.
pub(crate) struct Exchange {
    /// The coefficients of G.
    pub gain: Vec<f64>,
    /// The projected product with h.
    pub transfer: Transfer,
    /// The least h on the element.
    pub least_transfer: f64,
    /// r, unless the law is linear.
    pub nonlinear: Option<Nonlinear>,
    /// The mean products G·G, G·h and h·h of what the polynomials miss of the two.
    pub missed: Directions<[f64; 3]>,
    /// The mean error of the integrals of G.
    pub misfit: f64,
}

impl Exchange {
    /// The linear part of a law whose data depends on neither time nor place.
    pub fn constant(law: &SideLaw, basis: Basis) -> Result<Self, Error> {
        let coefficients = law.at(0.0, Place::new([]))?;
        let mut gain = vec![0.0; basis.functions()];
        gain[0] = coefficients.gain;
        let transfer = Transfer::Uniform(coefficients.transfer);
        Ok(Self {
            gain,
            transfer,
            least_transfer: coefficients.transfer,
            nonlinear: None,
            missed: Directions::default(),
            misfit: 0.0,
        })
    }
}

/// The map from the coefficients of a temperature to those of the flux that it gives off.
#[derive(Clone, Debug)]
pub(crate) enum Transfer {
    Uniform(f64),
    Varying(SmallMatrix),
}

impl Transfer {
    pub fn mean(&self) -> f64 {
        match self {
            Self::Uniform(value) => *value,
            Self::Varying(matrix) => matrix.values[0],
        }
    }

    /// `sum += factor · self · vector`.
    pub fn add_product(&self, sum: &mut [f64], factor: f64, vector: &[f64]) {
        match self {
            Self::Uniform(value) => add_scaled(sum, factor * value, vector),
            Self::Varying(matrix) => {
                (0..sum.len()).for_each(|i| sum[i] += factor * dot(matrix.row(i), vector))
            }
        }
    }

    /// The same with the transpose.
    pub fn add_transposed_product(&self, sum: &mut [f64], factor: f64, vector: &[f64]) {
        match self {
            Self::Uniform(value) => add_scaled(sum, factor * value, vector),
            Self::Varying(matrix) => {
                (0..vector.len()).for_each(|i| add_scaled(sum, factor * vector[i], matrix.row(i)));
            }
        }
    }

    /// As a matrix for `n` functions.
    fn matrix(&self, n: usize) -> SmallMatrix {
        match self {
            Self::Uniform(value) => SmallMatrix::from_fn(n, n, |i, j| if i == j { *value } else { 0.0 }),
            Self::Varying(matrix) => matrix.clone(),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Interface {
    pub twin: usize,
    /// Whether the twin's parameter runs the other way.
    pub reversed: bool,
    /// The twin's conductivity over its own.
    pub ratio: f64,
    /// Whether its unknown is the temperature of the two, and the twin's the flux. The better conductor has the
    /// temperature: it hardly feels the other's flux, as the other hardly changes its temperature.
    pub leads: bool,
    /// R: the conductance of a contact over its own conductivity. It is infinite if the interface is perfect.
    pub transfer: f64,
}

/// The factor from function `k` of a segment to that of its twin, if their parameters are `reversed` or not.
pub(crate) fn mirror_sign(basis: Basis, reversed: bool, k: usize) -> f64 {
    if reversed && basis.degrees_of(k).space % 2 == 1 { -1.0 } else { 1.0 }
}

/// One element.
pub(crate) struct Local {
    pub law: Law,
    /// ℓ, about the distance over which a flux on the element changes the temperature: V is about ℓ / 2 on it.
    pub length: f64,
    /// The integral of 1 over it, time being κt.
    pub size: f64,
    /// On a curve, where its functions of space are not orthogonal: the integrals of their products, time being κt.
    pub curved_mass: Option<Box<SmallMatrix>>,
}

/// What the polynomials of an element leave out of some data.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Unresolved {
    /// The root mean square of the data less its projection, as the parts that splits in each direction would reduce.
    pub oscillation: Directions<f64>,
    /// The mean error of the integrals of the data.
    pub misfit: f64,
    /// The error of the mean flux of a law in u, as the parts that splits in each direction would reduce.
    pub mean_error: Directions<f64>,
}

/// The laws of all elements of a mesh.
pub struct Laws {
    pub(crate) basis: Basis,
    pub(crate) elements: Vec<Local>,
    pub(crate) mean_squares: Vec<f64>,
    are_given: bool,
    baseline: f64,
    /// The least and the greatest temperature of the data.
    range: [f64; 2],
    are_linear: bool,
    are_convex: bool,
}

impl Laws {
    pub(crate) fn new(basis: Basis, elements: Vec<Local>, baseline: f64, range: [f64; 2]) -> Self {
        let are_given = elements.iter().all(|local| matches!(local.law, Law::Given));
        let mean_squares = basis.mean_squares();
        let mut laws = Self {
            basis,
            elements,
            mean_squares,
            are_given,
            baseline,
            range,
            are_linear: true,
            are_convex: true,
        };
        let are_linear = laws.nonlinear().next().is_none();
        let are_convex = laws.nonlinear().all(|(_, nonlinear)| !nonlinear.law.has_law_in_u());
        laws.are_linear = are_linear;
        laws.are_convex = are_convex;
        laws
    }

    /// The laws of a problem whose temperatures are in kelvin once `to_kelvin` is added. w stays as it is.
    pub(crate) fn in_kelvin(self, to_kelvin: f64) -> Self {
        Self { baseline: self.baseline + to_kelvin, range: self.range.map(|end| end + to_kelvin), ..self }
    }

    /// Whether the temperature is given all round.
    pub(crate) fn are_given(&self) -> bool {
        self.are_given
    }

    pub(crate) fn are_linear(&self) -> bool {
        self.are_linear
    }

    /// Whether the flux that the sides give off is known to be a rising, convex function of their temperature.
    pub(crate) fn are_convex(&self) -> bool {
        self.are_convex
    }

    /// The size of the temperatures, in `data` and in the data of the problem.
    pub(crate) fn scale(&self, data: &Cauchy) -> f64 {
        self.nonlinear_size(data).max(self.range[1] - self.range[0])
    }

    /// |b|, or 1 if that is more. Where the data is nothing but a flux, no other size of the temperatures is known.
    pub(crate) fn size_of_baseline(&self) -> f64 {
        self.baseline.abs().max(1.0)
    }

    /// The number of functions on all elements.
    pub(crate) fn unknowns(&self) -> usize {
        self.elements.len() * self.basis.functions()
    }

    /// The coefficients of element `e`.
    pub(super) fn of<'a>(&self, e: usize, coefficients: &'a [f64]) -> &'a [f64] {
        &coefficients[e * self.basis.functions()..][..self.basis.functions()]
    }

    pub(crate) fn exchange(&self, e: usize) -> Option<&Exchange> {
        if let Law::Exchange(exchange) = &self.elements[e].law { Some(exchange) } else { None }
    }

    pub(super) fn nonlinear(&self) -> impl Iterator<Item = (usize, &Nonlinear)> {
        (0..self.elements.len()).filter_map(|e| Some((e, self.exchange(e)?.nonlinear.as_ref()?)))
    }

    fn radiating(&self) -> impl Iterator<Item = usize> {
        self.nonlinear().filter(|(_, nonlinear)| nonlinear.law.emission() > 0.0).map(|(e, _)| e)
    }

    /// Cauchy data that has the given temperatures and meets the laws of the interfaces, from what there is of a `guess`. Radiation is
    /// convex, so that Newton's method falls to the solution from the highest temperature without overshooting.
    pub(crate) fn first_guess(&self, guess: &Cauchy) -> Cauchy {
        let n = self.basis.functions();
        let mut data = guess.clone();
        data.flux.resize(self.unknowns(), 0.0);
        data.temperature.resize(if self.are_given { 0 } else { self.unknowns() }, 0.0);
        if self.are_given {
            return data;
        }
        if guess.temperature.is_empty() {
            self.radiating().for_each(|e| data.temperature[e * n] = self.range[1] - self.baseline);
        }
        for (e, local) in self.elements.iter().enumerate() {
            match local.law {
                Law::Given => data.temperature[e * n..][..n].fill(0.0),
                Law::Interface(interface) if !interface.leads => self.join(e, interface, &mut data),
                Law::Interface(_) | Law::Exchange(_) => {}
            }
        }
        data
    }

    /// Lets `data` meet the law of an `interface` whose element `e` follows its twin. It keeps the twin's w, and φ + (w′ − w)/ℓ.
    fn join(&self, e: usize, interface: Interface, data: &mut Cauchy) {
        let Interface { twin, reversed, ratio, transfer, .. } = interface;
        let (n, length) = (self.basis.functions(), self.elements[e].length);
        for k in 0..n {
            let (here, there, sign) = (e * n + k, twin * n + k, mirror_sign(self.basis, reversed, k));
            let beyond = sign * data.temperature[there];
            let mut jump = 0.0;
            if transfer.is_finite() {
                jump =
                    (length * data.flux[here] + beyond - data.temperature[here]) / (1.0 + length * transfer);
                data.flux[here] = transfer * jump;
            }
            data.temperature[here] = beyond - jump;
            data.flux[there] = -sign * data.flux[here] / ratio;
        }
    }

    /// The coefficients of the flux that `data` lacks for the heat exchange.
    pub(crate) fn defect(&self, data: &Cauchy) -> Vec<f64> {
        let mut defect = vec![0.0; data.temperature.len()];
        defect.par_chunks_mut(self.basis.functions()).enumerate().with_min_len(64).for_each(|(e, defect)| {
            let Some(exchange) = self.exchange(e) else { return };
            let w = self.of(e, &data.temperature);
            defect.copy_from_slice(&exchange.gain);
            add_scaled(defect, -1.0, self.of(e, &data.flux));
            exchange.transfer.add_product(defect, -1.0, w);
            if let Some(nonlinear) = &exchange.nonlinear {
                nonlinear.add_flux(w, defect);
            }
        });
        defect
    }

    /// The derivative by w of the flux that element `e` gives off, h/k − r′(w), at `data`. With a [`reach`](crate::reach),
    /// secants take the place of r′.
    pub(crate) fn transfer(&self, e: usize, data: &Cauchy, reach: f64) -> Transfer {
        let Some(exchange) = self.exchange(e) else { return Transfer::Uniform(0.0) };
        let Some(nonlinear) = &exchange.nonlinear else { return exchange.transfer.clone() };
        let mut matrix = exchange.transfer.matrix(self.basis.functions());
        nonlinear.add_transfer(self.of(e, &data.temperature), reach, &mut matrix);
        Transfer::Varying(matrix)
    }

    /// The largest root mean square of w on an element whose law is not linear.
    pub(crate) fn nonlinear_size(&self, data: &Cauchy) -> f64 {
        let size = |e: usize| {
            let squares = self.of(e, &data.temperature).iter().zip(&self.mean_squares);
            squares.map(|(value, mean_square)| mean_square * value * value).sum::<f64>().sqrt()
        };
        self.nonlinear()
            .map(|(e, _)| size(e))
            .fold(0.0, |most, size| if size > most || size.is_nan() { size } else { most })
    }

    /// Refuses a solution that radiates from below 0 K, as when a flux draws more heat than the body has.
    pub(crate) fn check_kelvin(&self, data: &Cauchy) -> Result<(), Error> {
        let means = self.radiating().map(|e| self.baseline + self.of(e, &data.temperature)[0]);
        let coldest = means.fold(0.0, f64::min);
        if coldest < -OVERSHOOT * self.range[1] {
            let what = "the temperature of a side that radiates";
            return Err(Error::BelowAbsoluteZero { what, value: coldest });
        }
        Ok(())
    }

    /// Refuses a solution that is too far within the temperatures at which a law in u does not hold for a coarse mesh to be
    /// the cause.
    pub(crate) fn check_laws_in_u(&self, data: &Cauchy) -> Result<(), Error> {
        if self.are_convex {
            return Ok(());
        }
        let overshoot = OVERSHOOT * self.scale(data);
        for (e, nonlinear) in self.nonlinear() {
            let mut mean = vec![0.0; self.basis.functions()];
            mean[0] = self.of(e, &data.temperature)[0];
            if let Some((_, state)) = nonlinear.deepest_trespass(&mean) {
                nonlinear.law.check_state(state, overshoot)?;
            }
        }
        Ok(())
    }

    /// For each element on which `data` has a temperature at which a law in u does not hold, its side and the worst such
    /// state. The worst of all comes first.
    pub(crate) fn trespasses(&self, data: &Cauchy) -> Vec<(usize, State)> {
        let deepest = |(e, nonlinear): (usize, &Nonlinear)| {
            let (depth, state) = nonlinear.deepest_trespass(self.of(e, &data.temperature))?;
            Some((depth, (nonlinear.law.side, state)))
        };
        let in_u = self.nonlinear().filter(|(_, nonlinear)| nonlinear.law.has_law_in_u());
        let mut all: Vec<_> = in_u.filter_map(deepest).collect();
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        all.into_iter().map(|(_, trespass)| trespass).collect()
    }

    /// Adds `factor` times the moments on element `e` of the polynomial with these `coefficients`.
    pub(crate) fn add_mass_of(&self, e: usize, moments: &mut [f64], factor: f64, coefficients: &[f64]) {
        let Local { size, curved_mass, .. } = &self.elements[e];
        let Some(mass) = curved_mass else {
            (0..moments.len())
                .for_each(|k| moments[k] += factor * size * self.mean_squares[k] * coefficients[k]);
            return;
        };
        let width = self.basis.in_space();
        for (a, (moments, row)) in moments.chunks_mut(width).zip(coefficients.chunks(width)).enumerate() {
            (0..width).for_each(|i| moments[i] += factor / (2 * a + 1) as f64 * dot(mass.row(i), row));
        }
    }

    /// The same on all elements.
    pub(crate) fn add_mass(&self, moments: &mut [f64], factor: f64, coefficients: &[f64]) {
        let n = self.basis.functions();
        for (e, (moments, coefficients)) in moments.chunks_mut(n).zip(coefficients.chunks(n)).enumerate() {
            self.add_mass_of(e, moments, factor, coefficients);
        }
    }

    /// Σ ‖w‖² / ℓ over the elements, which has the units of η².
    pub(crate) fn weighted_square(&self, temperatures: &[f64]) -> f64 {
        let mut moments = vec![0.0; temperatures.len()];
        self.add_mass(&mut moments, 1.0, temperatures);
        let square = |e: usize| dot(self.of(e, &moments), self.of(e, temperatures)) / self.elements[e].length;
        (0..temperatures.len() / self.basis.functions()).map(square).sum()
    }

    /// What each element leaves out of the flux that it exchanges: of G − h w for the mean of w in `data`, and of its laws
    /// in u. There are none if the temperature is given all round.
    pub(crate) fn unresolved(&self, data: &Cauchy) -> Vec<Unresolved> {
        let of = |(e, w): (usize, &[f64])| {
            let Some(exchange) = self.exchange(e) else { return Unresolved::default() };
            let in_u = exchange.nonlinear.as_ref().filter(|nonlinear| nonlinear.law.has_law_in_u());
            let Missed { oscillation, quadrature } = in_u.map(|law| law.missed(w)).unwrap_or_default();
            let of_data =
                exchange.missed.map(|[gg, gh, hh]| (gg - 2.0 * w[0] * gh + w[0] * w[0] * hh).max(0.0));
            Unresolved {
                oscillation: Directions::from_fn(|way| (of_data[way] + oscillation[way].powi(2)).sqrt()),
                misfit: exchange.misfit,
                mean_error: quadrature,
            }
        };
        data.temperature.par_chunks(self.basis.functions()).enumerate().with_min_len(64).map(of).collect()
    }

    /// For each element, the error of its mean temperature that comes from an h which its polynomials miss, if
    /// temperatures vary by `span`. Where h is switched on inside an element, the one polynomial of w has to meet the ambient
    /// temperature from the start of it, at any degree. That takes a Biot number B above 1, and fades like B⁴ below.
    pub(crate) fn drifts(&self, span: f64) -> Vec<Directions<f64>> {
        let of = |e: usize| {
            let Some(exchange) = self.exchange(e) else { return Directions::default() };
            let conductance = self.elements[e].length.recip() + exchange.least_transfer;
            exchange.missed.map(|[_, _, hh]| {
                0.5 * span * (hh.max(0.0) / (hh.max(0.0) + conductance * conductance)).powi(2)
            })
        };
        (0..self.elements.len()).map(of).collect()
    }

    /// Their oscillations in the units of η. A flux q changes the temperature by q / (1/ℓ + h/k).
    pub(crate) fn missed(&self, data: &Cauchy) -> Vec<Directions<f64>> {
        let of = |(e, unresolved): (usize, Unresolved)| {
            let Local { size, length, .. } = self.elements[e];
            let transfer = self.exchange(e).map_or(0.0, |exchange| exchange.transfer.mean());
            unresolved.oscillation.map(|flux| flux * (size / length).sqrt() / (length.recip() + transfer))
        };
        self.unresolved(data).into_iter().enumerate().map(of).collect()
    }
}
