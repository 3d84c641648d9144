//! What single decays make of a profile: R′ = λ (g − R), solved exactly from piece to piece.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::profile::{MOST_TERMS, Piece, Profile};

/// The states are kept at every so many pieces. A table of 100,000 rows then takes 20 MB.
const STRIDE: usize = 8;
/// The moments of so many lengths of a piece are kept. Regular tables and halved intervals have fewer.
const KEPT_LENGTHS: usize = 256;

/// For one length Δ of a piece and each rate, with x = λΔ: e⁻ˣ, and then each ψⱼ = x ∫₀¹ exp(−xσ) σʲ dσ.
#[derive(Clone, Debug)]
struct Moments(Vec<f64>);

impl Moments {
    fn new(rates: &[f64], piece: &Piece) -> Self {
        let mut all = vec![0.0; (piece.terms + 1) * rates.len()];
        for (i, rate) in rates.iter().enumerate() {
            let (decay, moments) = moments_at(rate * piece.duration, piece.terms);
            all[i] = decay;
            (0..piece.terms).for_each(|j| all[(j + 1) * rates.len() + i] = moments[j]);
        }
        Self(all)
    }

    /// R at the end of the piece is e⁻ˣ R + Σ cⱼ ψⱼ.
    fn advance(&self, state: &mut [f64], piece: &Piece) {
        let mut rows = self.0.chunks(state.len());
        state.iter_mut().zip(rows.next().unwrap_or_default()).for_each(|(value, decay)| *value *= decay);
        for (row, coefficient) in rows.zip(piece.coefficients) {
            state.iter_mut().zip(row).for_each(|(value, moment)| *value += coefficient * moment);
        }
    }
}

/// e⁻ˣ and so many of the ψⱼ, by ψⱼ = (j/x) ψⱼ₋₁ − e⁻ˣ in the direction in which that is stable.
fn moments_at(x: f64, terms: usize) -> (f64, [f64; MOST_TERMS]) {
    // Beyond 40, e⁻ˣ is below rounding.
    let rise = if x < 40.0 { -(-x).exp_m1() } else { 1.0 };
    let decay = 1.0 - rise;
    let mut moments = [rise; MOST_TERMS];
    let last = terms - 1;
    if x > last as f64 || last == 0 {
        (1..terms).for_each(|j| moments[j] = j as f64 / x * moments[j - 1] - decay);
        return (decay, moments);
    }
    // ψₙ = e⁻ˣ Σ xᵏ⁺¹ n! / (n + 1 + k)!.
    let mut term = x / terms as f64;
    let mut sum = term;
    for k in terms + 1.. {
        term *= x / k as f64;
        sum += term;
        if term <= 1e-17 * sum {
            break;
        }
    }
    moments[last] = (-x).exp() * sum;
    (1..last).rev().for_each(|j| moments[j] = x / (j + 1) as f64 * (moments[j + 1] + decay));
    (decay, moments)
}

/// For some `pieces` of one length and degree: e⁻ˣ at each rate, and the R that each of them leaves if it starts from zero.
pub(crate) fn across<const N: usize>(rates: &[f64], pieces: [Piece; N]) -> (Vec<f64>, [Vec<f64>; N]) {
    let moments = Moments::new(rates, &pieces[0]);
    let response = |piece: Piece| {
        let mut state = vec![0.0; rates.len()];
        moments.advance(&mut state, &piece);
        state
    };
    (moments.0[..rates.len()].to_vec(), pieces.map(response))
}

/// The state at one time.
#[derive(Clone, Debug)]
pub(crate) struct State {
    /// R for each rate.
    pub responses: Vec<f64>,
    /// g, and its integral from time 0.
    pub value: f64,
    pub integral: f64,
}

#[derive(Debug)]
pub(crate) struct Decays {
    rates: Vec<f64>,
    moments: FxHashMap<(u64, usize), Moments>,
    /// At the start of every `STRIDE`-th piece.
    states: Vec<State>,
}

impl Decays {
    /// They start from zero; or if the profile `is_periodic`, from their state at the end.
    pub fn new(profile: &Profile, rates: &[f64], is_periodic: bool) -> Self {
        let mut decays = Self { rates: rates.to_vec(), moments: FxHashMap::default(), states: Vec::new() };
        let mut state = State { responses: vec![0.0; rates.len()], value: 0.0, integral: 0.0 };
        for (index, piece) in profile.pieces().iter().enumerate() {
            if index % STRIDE == 0 {
                decays.states.push(state.clone());
            }
            if decays.moments.len() < KEPT_LENGTHS {
                decays.moments.entry(key(piece)).or_insert_with(|| Moments::new(rates, piece));
            }
            decays.advance(&mut state, piece);
        }
        if is_periodic {
            decays.states[0].value = state.value;
            for (i, rate) in rates.iter().enumerate() {
                // R(0) = R(T) = exp(−λT) R(0) + what a start from zero has come to.
                let start = state.responses[i] / -(-rate * profile.end_time()).exp_m1();
                for (kept, time) in decays.states.iter_mut().zip(profile.times().iter().step_by(STRIDE)) {
                    kept.responses[i] += start * (-rate * time).exp();
                }
            }
        }
        decays
    }

    fn advance(&self, state: &mut State, piece: &Piece) {
        let kept = self.moments.get(&key(piece));
        let moments = kept.map_or_else(|| Cow::Owned(Moments::new(&self.rates, piece)), Cow::Borrowed);
        moments.advance(&mut state.responses, piece);
        state.value = piece.at(0.0);
        state.integral += piece.integral();
    }

    pub fn at(&self, profile: &Profile, t: f64) -> State {
        let (index, part) = profile.until(t);
        let mut state = self.states[index / STRIDE].clone();
        if t > 0.0 {
            for piece in profile.pieces()[index - index % STRIDE..index].iter().chain([&part]) {
                self.advance(&mut state, piece);
            }
        }
        state
    }

    /// The means from `start` to `end`, by R = g − R′/λ.
    pub fn mean(&self, profile: &Profile, [start, end]: [f64; 2]) -> State {
        let (first, mut state) = (self.at(profile, start), self.at(profile, end));
        state.value = (state.integral - first.integral) / (end - start);
        for ((response, before), rate) in state.responses.iter_mut().zip(first.responses).zip(&self.rates) {
            *response = state.value - (*response - before) / (rate * (end - start));
        }
        state
    }
}

fn key(piece: &Piece) -> (u64, usize) {
    (piece.duration.to_bits(), piece.terms)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    const RATES: [f64; 6] = [1e-3, 0.7, 30.0, 150.0, 4e3, 1e9];

    fn sine() -> Profile {
        let times: Vec<f64> = (0..=40).map(|k| (f64::from(k) / 40.0).powf(1.2)).collect();
        let values: Vec<f64> = Profile::sample_times(&times, 8).iter().map(|t| (TAU * t).sin()).collect();
        Profile::through(&times, 8, &values)
    }

    /// R for the sine, once the start is forgotten.
    fn cycle(rate: f64, t: f64) -> f64 {
        rate * (rate * (TAU * t).sin() - TAU * (TAU * t).cos()) / (rate * rate + TAU * TAU)
    }

    #[test]
    fn a_sine_gets_its_closed_form_from_either_start() {
        let profile = sine();
        let [from_zero, periodic] =
            [false, true].map(|is_periodic| Decays::new(&profile, &RATES, is_periodic));
        for t in [0.0, 1e-4, 0.3, 0.77, 1.0] {
            for (i, rate) in RATES.into_iter().enumerate() {
                let transient = cycle(rate, 0.0) * (-rate * t).exp();
                let tolerance = 1e-11 * rate.min(1.0);
                assert!(
                    (periodic.at(&profile, t).responses[i] - cycle(rate, t)).abs() < 1e-11,
                    "{rate} at {t}"
                );
                assert!(
                    (from_zero.at(&profile, t).responses[i] - cycle(rate, t) + transient).abs() < tolerance
                );
            }
        }
    }

    #[test]
    fn means_are_the_integrals_of_the_responses() {
        let profile = sine();
        let means = Decays::new(&profile, &RATES, true).mean(&profile, [0.2, 0.5]).responses;
        for (mean, rate) in means.into_iter().zip(RATES) {
            let exact = heatbem_quadrature::cached::gauss(12).integrate(|x| cycle(rate, 0.2 + 0.3 * x));
            assert!((mean - exact).abs() < 1e-11, "{rate}");
        }
    }
}
