//! What holds on each element beside the integral equation: a given temperature, a heat exchange, or perfect contact.

use std::f64::consts::FRAC_PI_2;

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use heatbem_operators::Degree;
use rayon::prelude::*;

use crate::error::Error;
use crate::exchange::rule::{Rule, mean_square};
use crate::exchange::{Projection, Transfer, radiated};
use crate::spaces::{Spaces, mass_in_space};

/// A mean temperature this far below 0 K, over the highest, is more than a coarse mesh overshoots.
const OVERSHOOT: f64 = 0.1;

pub(super) enum Law {
    /// w = 0.
    Given,
    /// φ = Π (G − h w − εσ (u⁴ − b⁴)) / k, with Π the projection on the element's polynomials.
    Exchange(Projection),
    /// w is that of the twin, and k φ the opposite of the twin's.
    Contact(Contact),
}

#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub twin: usize,
    /// Whether the twin's parameter runs the other way.
    pub reversed: bool,
    /// The twin's conductivity over its own.
    pub ratio: f64,
    /// Whether its unknown is the temperature of the two, and the twin's the flux. The better conductor has the
    /// temperature: it hardly feels the other's flux, as the other hardly changes its temperature.
    pub leads: bool,
}

/// The factor from function `k` of an element to that of its twin, if their parameters are `reversed` or not.
pub(super) fn mirror_sign(degree: Degree, reversed: bool, k: usize) -> f64 {
    if reversed && k % (degree.space() + 1) % 2 == 1 { -1.0 } else { 1.0 }
}

pub(super) struct Local {
    pub law: Law,
    /// ℓ, about the distance over which a flux on the element changes the temperature: V is about ℓ / 2 on it.
    pub length: f64,
    /// The integrals of the products of its functions of space, times κ and its duration.
    mass: SmallMatrix,
}

pub(super) struct Laws {
    pub degree: Degree,
    pub elements: Vec<Local>,
    baseline: f64,
    /// The highest temperature of the data.
    hottest: f64,
    /// For the fourth powers, if anything radiates.
    rule: Option<Rule>,
}

impl Laws {
    pub fn new(Spaces { equation, mesh, degree, .. }: &Spaces) -> Result<Self, Error> {
        let (problem, frame, twins) = (equation.problem(), mesh.frame(), mesh.twins());
        let local = |e: usize| {
            let element = mesh.elements()[e];
            let (side, duration) = (frame.side(element.space()), frame.duration(element.time()));
            let law = match twins[e].zip(mesh.boundary().twin(side)) {
                Some((twin, face)) => {
                    let ratio = problem.conductivity_on(face.side) / problem.conductivity_on(side);
                    let leads = (problem.conductivity_on(side), side)
                        > (problem.conductivity_on(face.side), face.side);
                    Law::Contact(Contact { twin, reversed: face.reversed, ratio, leads })
                }
                None => equation
                    .0
                    .exchange
                    .project(element, *degree, equation.span())?
                    .map_or(Law::Given, Law::Exchange),
            };
            let (spread, mut mass) =
                (problem.kappa_on(side) * duration, mass_in_space(mesh, element, *degree));
            mass.values.iter_mut().for_each(|value| *value *= spread);
            // The symbol of V is 1 / 2√(ξ² + iω), and a constant has about the frequency π/2 over its interval.
            let length =
                ((FRAC_PI_2 / frame.length(element.space())).powi(2) + FRAC_PI_2 / spread).sqrt().recip();
            Ok(Local { law, length, mass })
        };
        let elements: Vec<Result<_, Error>> = (0..mesh.len()).into_par_iter().map(local).collect();
        // u⁴ times a test function has five times the degree, but its last modes are far below the errors.
        let points = degree.polynomials().map(|basis| 2 * basis.len() - 1);
        Ok(Self {
            degree: *degree,
            elements: elements.into_iter().collect::<Result<_, _>>()?,
            baseline: equation.baseline(),
            hottest: equation.0.range[1],
            rule: equation.0.exchange.radiates().then(|| Rule::new(*degree, [[0.0, 1.0]; 2], points)),
        })
    }

    pub fn radiates(&self) -> bool {
        self.rule.is_some()
    }

    /// The coefficients of φ and of w on element `e`.
    fn of<'a>(&self, e: usize, data: &'a [f64]) -> [&'a [f64]; 2] {
        [e, self.elements.len() + e].map(|k| &data[k * self.degree.functions()..][..self.degree.functions()])
    }

    /// The elements that radiate.
    fn radiating(&self) -> impl Iterator<Item = usize> {
        (0..self.elements.len())
            .filter(|&e| matches!(&self.elements[e].law, Law::Exchange(own) if own.emission > 0.0))
    }

    /// Cauchy data that has the given temperatures and is in contact, from what there is of a `guess`. Radiation is
    /// convex, so that Newton's method falls to the solution from the highest temperature without overshooting.
    pub fn first_guess(&self, guess: &[f64]) -> Vec<f64> {
        let (n, mut data) = (self.degree.functions(), guess.to_vec());
        data.resize(2 * n * self.elements.len(), 0.0);
        let (fluxes, temperatures) = data.split_at_mut(n * self.elements.len());
        if guess.len() <= fluxes.len() {
            self.radiating().for_each(|e| temperatures[e * n] = self.hottest - self.baseline);
        }
        for (e, local) in self.elements.iter().enumerate() {
            match local.law {
                Law::Given => temperatures[e * n..][..n].fill(0.0),
                Law::Contact(Contact { twin, leads, ratio, reversed }) => {
                    let (all, factor) =
                        if leads { (&mut *fluxes, -ratio) } else { (&mut *temperatures, 1.0) };
                    (0..n).for_each(|k| {
                        all[e * n + k] = factor * mirror_sign(self.degree, reversed, k) * all[twin * n + k]
                    });
                }
                Law::Exchange(_) => {}
            }
        }
        data
    }

    /// The coefficients of the flux that Cauchy `data` lacks for the heat exchange.
    pub fn defect(&self, data: &[f64]) -> Vec<f64> {
        let mut defect = vec![0.0; data.len() / 2];
        defect.par_chunks_mut(self.degree.functions()).enumerate().with_min_len(64).for_each(
            |(e, defect)| {
                let (Law::Exchange(own), [flux, w]) = (&self.elements[e].law, self.of(e, data)) else {
                    return;
                };
                defect.copy_from_slice(&own.gain);
                add_scaled(defect, -1.0, flux);
                own.transfer.add_product(defect, -1.0, w);
                if let Some(rule) = self.rule.as_ref().filter(|_| own.emission > 0.0) {
                    let mut values = rule.values(w);
                    values.values.iter_mut().for_each(|value| *value = radiated(self.baseline, *value));
                    rule.add_projection(-own.emission, &values, defect);
                }
            },
        );
        defect
    }

    /// The derivative by w of the flux that element `e` gives off, (h + 4 εσ u³) / k, at Cauchy `data`.
    pub fn transfer(&self, e: usize, data: &[f64]) -> Transfer {
        let Law::Exchange(own) = &self.elements[e].law else { return Transfer::Uniform(0.0) };
        let Some(rule) = self.rule.as_ref().filter(|_| own.emission > 0.0) else {
            return own.transfer.clone();
        };
        let (mut matrix, mut values) =
            (own.transfer.matrix(self.degree.functions()), rule.values(self.of(e, data)[1]));
        values.values.iter_mut().for_each(|w| *w = 4.0 * own.emission * (self.baseline + *w).abs().powi(3));
        rule.add_multiplier(&values, &mut matrix);
        Transfer::Varying(matrix)
    }

    /// The largest root mean square of w on an element that radiates.
    pub fn radiating_size(&self, data: &[f64]) -> f64 {
        let square = |(k, value): (usize, &f64)| mean_square(self.degree, k) * value * value;
        let size = |e: usize| self.of(e, data)[1].iter().enumerate().map(square).sum::<f64>().sqrt();
        self.radiating().map(size).fold(0.0, f64::max)
    }

    /// Refuses a solution that radiates from below 0 K, as when a flux draws more heat than the body has.
    pub fn check_kelvin(&self, data: &[f64]) -> Result<(), Error> {
        let value = self.radiating().map(|e| self.baseline + self.of(e, data)[1][0]).fold(0.0, f64::min);
        match value < -OVERSHOOT * self.hottest {
            true => Err(Error::BelowAbsoluteZero { what: "the temperature of a side that radiates", value }),
            false => Ok(()),
        }
    }

    /// Row `k` of the mass matrix of element `e`: the first of its functions that it reaches, a factor and the entries.
    pub fn mass_row(&self, e: usize, k: usize) -> (usize, f64, &[f64]) {
        let (a, i) = (k / (self.degree.space() + 1), k % (self.degree.space() + 1));
        (k - i, 1.0 / (2 * a + 1) as f64, self.elements[e].mass.row(i))
    }

    /// The integral of 1 over element `e`, time being κt.
    pub fn area(&self, e: usize) -> f64 {
        self.elements[e].mass.values[0]
    }

    /// Adds `factor` times the moments of the function with these `coefficients`.
    pub fn add_mass(&self, moments: &mut [f64], factor: f64, coefficients: &[f64]) {
        let n = self.degree.functions();
        for (e, (moments, own)) in moments.chunks_mut(n).zip(coefficients.chunks(n)).enumerate() {
            for (k, moment) in moments.iter_mut().enumerate() {
                let (first, in_time, row) = self.mass_row(e, k);
                *moment += factor * in_time * row.iter().zip(&own[first..]).map(|(a, b)| a * b).sum::<f64>();
            }
        }
    }

    /// Σ ‖w‖² / ℓ over the elements, which has the units of η².
    pub fn weighted_square(&self, temperatures: &[f64]) -> f64 {
        let (n, mut moments) = (self.degree.functions(), vec![0.0; temperatures.len()]);
        self.add_mass(&mut moments, 1.0, temperatures);
        let own = moments.chunks(n).zip(temperatures.chunks(n)).zip(&self.elements);
        own.map(|((moments, own), local)| dot(moments, own) / local.length).sum()
    }

    /// The root mean square of what element `e` misses of its exchange in space and in time, and the misfit of its tiles.
    pub fn exchange_errors(&self, e: usize, data: &[f64]) -> ([f64; 2], f64) {
        let Law::Exchange(own) = &self.elements[e].law else { return ([0.0; 2], 0.0) };
        (own.oscillation(self.of(e, data)[1][0]), own.misfit)
    }

    /// The first of these in the units of η, for each element. A flux q changes the temperature by q / (1/ℓ + h/k).
    pub fn missed(&self, data: &[f64]) -> Vec<[f64; 2]> {
        let of = |(e, local): (usize, &Local)| {
            let transfer = if let Law::Exchange(own) = &local.law { own.transfer.mean() } else { 0.0 };
            let factor = (self.area(e) / local.length).sqrt() / (local.length.recip() + transfer);
            self.exchange_errors(e, data).0.map(|flux| factor * flux)
        };
        self.elements.iter().enumerate().map(of).collect()
    }
}
