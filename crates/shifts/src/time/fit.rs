//! The weights of the shifts, by damped least squares over the rates.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use heatbem_assembly::Start;
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_operators::internal::get_or_build;
use rustc_hash::FxHashMap;

use super::decays::Decays;
use super::factors::Factors;
use super::loads::Loads;

/// The rates reach this factor beyond the shifts on either side. From there on the weighted residual no longer changes.
const MARGIN: f64 = 300.0;
/// Rates for each shift, and the least in a decade: the residual changes sign twice from one shift to the next.
const RATES_EACH: f64 = 3.5;
const LEAST_RATES: f64 = 6.0;
/// The second set of weights is damped so many times as much. The two then differ in the top quarter of the frequencies in log λ.
const COARSER: f64 = 100.0;
/// Beyond the least and the greatest shift the residuals do not ripple, and the whole mixture counts so many times. Fitted to the
/// `errors` benchmark: with 0.75 for the first, the error after a pulse of flux has reached 2.5 times its estimate.
const AT_ENDS: [f64; 2] = [2.4, 0.8];
/// So many weights are remembered, in about 100 MB at most.
const REMEMBERED: usize = 1 << 17;

/// What is taken of a response.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum When {
    At(f64),
    /// The mean from one time to a later one.
    During([f64; 2]),
}

impl When {
    pub fn during(start: f64, end: f64) -> Self {
        if start < end { Self::During([start, end]) } else { Self::At(end) }
    }

    fn key(self) -> [u64; 2] {
        match self {
            Self::At(t) => [t.to_bits(); 2],
            Self::During(ends) => ends.map(f64::to_bits),
        }
    }
}

/// For each load and shift in turn, unless it says otherwise.
#[derive(Debug)]
pub(crate) struct Weights {
    /// The real part of w and less its imaginary part, so that the response is the product with those of H.
    pub pairs: Vec<f64>,
    /// The largest residual at the rates next to the shift. Times the size of the mixture there, it is about the error.
    pub residuals: Vec<f64>,
    /// The largest response there, in the same measure.
    pub responses: Vec<f64>,
    /// The response at about the rate of the shift, with the level.
    pub signed: Vec<f64>,
    /// For each load, its own profile.
    pub data: Vec<f64>,
}

impl Weights {
    pub fn of(&self, entry: usize) -> Complex64 {
        Complex64::new(self.pairs[2 * entry], -self.pairs[2 * entry + 1])
    }
}

/// One rate of the least squares problem.
#[derive(Clone, Copy, Debug)]
struct Rate {
    value: f64,
    /// The shift that is nearest in size.
    shift: usize,
    /// How much more than at that shift its residual may count. A body that keeps its heat has a mixture like 1/λ at small
    /// rates, and the flux through a side of given temperature one like √λ at large ones.
    growth: f64,
    /// The weight of its row: that, times the size of the responses at its shift.
    weight: f64,
}

#[derive(Debug)]
pub(crate) struct Fit {
    pub loads: Arc<Loads>,
    /// Ascending in size, and then the shift 0 unless the start is given.
    pub shifts: Vec<Complex64>,
    pub moduli: Vec<f64>,
    rates: Vec<Rate>,
    functions: SmallMatrix,
    damping: f64,
    /// For each shift that is not zero.
    dampings: Vec<f64>,
    factors: Factors,
    /// Those of the second set of weights. Only the fit that is chosen needs them.
    coarser: OnceLock<Factors>,
    /// For each load with a profile.
    decays: Vec<Option<Decays>>,
    remembered: Mutex<FxHashMap<[u64; 2], Arc<Weights>>>,
}

impl Fit {
    /// For the `shifts` that are not zero, at which the responses have these relative `sizes`. The weights are damped so
    /// that they stay small, which costs about the residual `damping`.
    pub fn new(loads: &Arc<Loads>, mut shifts: Vec<Complex64>, sizes: &[f64], damping: f64) -> Self {
        let rates = rates(&shifts, sizes, loads.end_time);
        let functions = functions(&shifts, &rates);
        // An error of H at a shift is in proportion to its size there.
        let of_shift =
            |(&shift, size): (&Complex64, &f64)| damping * size / size_factor(shift.norm(), loads.end_time);
        let dampings: Vec<f64> = shifts.iter().zip(sizes).map(of_shift).collect();
        shifts.extend((loads.start != Start::Given).then_some(Complex64::ZERO));
        Self {
            decays: decays(loads, &rates),
            damping,
            loads: loads.clone(),
            moduli: shifts.iter().map(|shift| shift.norm()).collect(),
            shifts,
            rates,
            factors: Factors::new(&functions, |row| dampings[row / 2]),
            coarser: OnceLock::new(),
            functions,
            dampings,
            remembered: Mutex::default(),
        }
    }

    /// The same shifts for other `loads`.
    pub fn with_loads(&self, loads: Loads) -> Self {
        Self {
            decays: decays(&loads, &self.rates),
            loads: Arc::new(loads),
            shifts: self.shifts.clone(),
            moduli: self.moduli.clone(),
            rates: self.rates.clone(),
            functions: self.functions.clone(),
            damping: self.damping,
            dampings: self.dampings.clone(),
            factors: self.factors.clone(),
            coarser: OnceLock::new(),
            remembered: Mutex::default(),
        }
    }

    /// The rates λ of the single decays.
    pub fn rates(&self) -> Vec<f64> {
        self.rates.iter().map(|rate| rate.value).collect()
    }

    /// R at each of them, for each load that has a profile.
    pub fn responses(&self, t: f64) -> Vec<Vec<f64>> {
        let decays = self.loads.profiles().zip(self.decays.iter().flatten());
        decays.map(|(profile, decays)| decays.at(profile, t).responses).collect()
    }

    /// The weights of a given start, for mixtures with these relative `sizes` at the shifts that go like λ^`power` beyond them;
    /// and a second set, which is damped more and takes them to be flatter there.
    pub fn weighings(&self, sizes: &[f64], power: f64) -> [Weighing; 2] {
        let (top, end_time) = (self.top(), self.loads.end_time);
        [(power, self.damping), (0.5 * power, COARSER * self.damping)].map(|(power, damping)| {
            let weighted = |rate: &Rate| {
                let growth = (1.0 + 1.0 / (rate.value * end_time)) * (1.0 + rate.value / top).powf(power);
                Rate { growth, weight: growth * sizes[rate.shift], ..*rate }
            };
            let rates: Vec<Rate> = self.rates.iter().map(weighted).collect();
            let of_shift = |shift: usize| damping * sizes[shift] / size_factor(self.moduli[shift], end_time);
            Weighing {
                factors: Factors::new(&functions(&self.shifts, &rates), |row| of_shift(row / 2)),
                of_rates: rates.iter().map(|rate| rate.weight).collect(),
            }
        })
    }

    /// The largest of the shifts.
    pub fn top(&self) -> f64 {
        self.moduli.iter().copied().fold(0.0, f64::max)
    }

    /// For each shift, how much of the mixture of a `transfer` function ripples with the rate nearly as fast as the residuals do.
    /// The smooth rest cancels against them. It is what a second set of weights, which is damped more, does not see, times a `margin`.
    pub fn ripples(&self, transfer: &[f64], margin: f64) -> Vec<f64> {
        let coarser = get_or_build(&self.coarser, || {
            Factors::new(&self.functions, |row| COARSER * self.dampings[row / 2])
        });
        let mut ripple = self.factors.mixture(transfer);
        add_scaled(&mut ripple, -1.0, &coarser.mixture(transfer));
        let mut ripples = vec![0.0; self.shifts.len()];
        for (rate, ripple) in self.rates.iter().zip(ripple) {
            ripples[rate.shift] += margin * ripple.abs() * rate.weight / rate.growth;
        }
        let ends = self.rates.first().into_iter().chain(self.rates.last()).map(|rate| rate.shift);
        for (end, factor) in ends.zip(AT_ENDS) {
            let size = transfer[2 * end].hypot(transfer[2 * end + 1]);
            ripples[end] =
                ripples[end].max(factor * size * size_factor(self.moduli[end], self.loads.end_time));
        }
        ripples
    }

    pub fn weights(&self, when: When) -> Arc<Weights> {
        let remembered = || self.remembered.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = remembered().get(&when.key()) {
            return known.clone();
        }
        let weights = Arc::new(self.compute(when));
        let mut remembered = remembered();
        if remembered.len() < REMEMBERED / self.loads.count() {
            remembered.insert(when.key(), weights.clone());
        }
        weights
    }

    fn compute(&self, when: When) -> Weights {
        let count = self.shifts.len();
        let mut weights = Weights {
            pairs: vec![0.0; 2 * count * self.loads.count()],
            residuals: vec![0.0; count * self.loads.count()],
            responses: vec![0.0; count * self.loads.count()],
            signed: self.loads.all.iter().flat_map(|load| vec![load.level; count]).collect(),
            data: self.loads.all.iter().map(|load| load.level).collect(),
        };
        for (index, (load, decays)) in self.loads.all.iter().zip(&self.decays).enumerate() {
            let pairs = &mut weights.pairs[2 * count * index..][..2 * count];
            pairs[2 * count - 2] = load.level;
            let responses = &mut weights.responses[count * index..][..count];
            responses[count - 1] = load.level.abs();
            let Some((profile, decays)) = load.profile.as_ref().zip(decays.as_ref()) else { continue };
            let state = match when {
                When::At(t) => decays.at(profile, t),
                When::During(ends) => decays.mean(profile, ends),
            };
            weights.data[index] += state.value;
            for (rate, response) in self.rates.iter().zip(&state.responses) {
                let size = response.abs() * (1.0 + 1.0 / (rate.value * self.loads.end_time));
                responses[rate.shift] = responses[rate.shift].max(size);
                if rate.value <= self.moduli[rate.shift] {
                    weights.signed[count * index + rate.shift] = load.level + response;
                }
            }
            let residuals = &mut weights.residuals[count * index..][..count];
            self.fit(&state.responses, pairs, residuals);
            // An infinite rate follows the profile at once. It shows a jump that is too recent for all the others.
            let last = self.dampings.len() - 1;
            let at_once: f64 = pairs[..=2 * last].iter().step_by(2).sum();
            residuals[last] = residuals[last].max((at_once - state.value).abs());
        }
        weights
    }

    fn fit(&self, responses: &[f64], pairs: &mut [f64], residuals: &mut [f64]) {
        let mut rest: Vec<f64> =
            responses.iter().zip(&self.rates).map(|(value, rate)| value * rate.weight).collect();
        self.factors.solve(&rest, pairs);
        (0..self.functions.rows).for_each(|j| add_scaled(&mut rest, -pairs[j], self.functions.row(j)));
        for (rate, rest) in self.rates.iter().zip(rest) {
            residuals[rate.shift] = residuals[rate.shift].max(rest.abs() * rate.growth / rate.weight);
        }
    }
}

/// The linear map from the responses of the single decays to the weights of the shifts.
#[derive(Debug)]
pub(crate) struct Weighing {
    factors: Factors,
    of_rates: Vec<f64>,
}

impl Weighing {
    /// Sets the [pairs](Weights::pairs) of one load.
    pub fn weigh(&self, responses: &[f64], pairs: &mut [f64]) {
        let target: Vec<f64> =
            responses.iter().zip(&self.of_rates).map(|(value, weight)| value * weight).collect();
        self.factors.solve(&target, pairs);
    }
}

fn decays(loads: &Loads, rates: &[Rate]) -> Vec<Option<Decays>> {
    let values: Vec<f64> = rates.iter().map(|rate| rate.value).collect();
    let is_periodic = loads.start == Start::Periodic;
    loads.all.iter().map(|load| Some(Decays::new(load.profile.as_ref()?, &values, is_periodic))).collect()
}

/// The factor that turns the size of a transfer function at a shift into that of its mixture there.
pub(crate) fn size_factor(modulus: f64, end_time: f64) -> f64 {
    if modulus == 0.0 { 1.0 } else { (modulus * end_time).min(1.0) }
}

fn rates(shifts: &[Complex64], sizes: &[f64], end_time: f64) -> Vec<Rate> {
    let [Some(low), Some(top)] = [shifts.first(), shifts.last()].map(|shift| shift.map(|shift| shift.norm()))
    else {
        return Vec::new();
    };
    let logarithms: Vec<f64> = shifts.iter().map(|shift| shift.norm().log10()).collect();
    let mut rates = Vec::new();
    let mut exponent = (low / MARGIN).log10();
    while exponent < (top * MARGIN).log10() {
        let next = logarithms.partition_point(|&other| other < exponent).clamp(1, shifts.len() - 1);
        let shift = if exponent < logarithms[next - 1].midpoint(logarithms[next]) { next - 1 } else { next };
        let value = 10f64.powf(exponent);
        let growth = 1.0 + 1.0 / (value * end_time) + (value / top).sqrt();
        rates.push(Rate { value, shift, growth, weight: growth * sizes[shift] });
        let is_far = value < 0.1 * low || value > 10.0 * top;
        let step = (logarithms[next] - logarithms[next - 1]) / RATES_EACH;
        exponent += if is_far { LEAST_RATES.recip() } else { step.min(LEAST_RATES.recip()) };
    }
    rates
}

/// λ / (s + λ) at each rate, times its weight: a row for the real and one for the imaginary part of each shift.
fn functions(shifts: &[Complex64], rates: &[Rate]) -> SmallMatrix {
    SmallMatrix::from_fn(2 * shifts.len(), rates.len(), |j, i| {
        let value = rates[i].weight * rates[i].value / (shifts[j / 2] + rates[i].value);
        if j.is_multiple_of(2) { value.re } else { value.im }
    })
}
