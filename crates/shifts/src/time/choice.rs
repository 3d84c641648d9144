//! The fewest shifts that meet what is asked of them.
//!
//! They lie on one ray, in nearly geometric progression from the inverse of the end time to some multiple of that of the
//! shortest lag. Each further digit takes about three quarters of a shift more in each decade.

use std::sync::Arc;

use heatbem_kernels::shift::Complex64;

use super::fit::{Fit, When};
use super::loads::Loads;

/// Measured on a step, over up to six decades: the imaginary axis takes a tenth more shifts.
const ANGLE: f64 = 75.0 * std::f64::consts::PI / 180.0;
/// The least shift, times the end time.
const LOWEST: f64 = 0.8;
/// Rounding leaves no more digits than these, and fewer than the least are of no use.
const DIGITS: [f64; 2] = [2.0, 11.0];
/// No lag counts as shorter than this share of the end time. So many decades take a hundred shifts or more.
const LEAST_LAG: f64 = 1e-20;
/// The demands of so many lags in each decade are tried out.
const TRIED: f64 = 3.0;
/// Each attempt that fails adds so many digits, which is a shift or two.
const BOOST: f64 = 0.4;
const ATTEMPTS: usize = 8;
/// The sizes of the responses count only down to this share of the largest, which keeps the fit well conditioned.
const LEAST_SIZE: f64 = 1e-6;

/// An error that the fit must not exceed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    pub when: When,
    pub tolerance: f64,
}

/// About how large the mixtures of the loads are, at some shifts.
#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    /// The moduli of the shifts, ascending.
    pub moduli: Vec<f64>,
    /// For each load and shift in turn.
    pub values: Vec<f64>,
}

impl Sizes {
    /// The same at all shifts.
    pub fn uniform(size: f64, loads: &Loads) -> Self {
        Self { moduli: vec![1.0], values: loads.all.iter().map(|load| size * load.share).collect() }
    }

    /// For each load, at the nearest shift that is no larger.
    fn at(&self, modulus: f64) -> impl Iterator<Item = f64> {
        let shift = self.moduli.partition_point(|&other| other <= 1.001 * modulus).max(1) - 1;
        self.values.iter().skip(shift).step_by(self.moduli.len()).copied()
    }

    fn total(&self, modulus: f64) -> f64 {
        self.at(modulus).sum()
    }

    fn largest(&self) -> f64 {
        self.moduli.iter().map(|&modulus| self.total(modulus)).fold(f64::MIN_POSITIVE, f64::max)
    }

    /// The error of the fit's weights.
    pub fn error(&self, fit: &Fit, when: When) -> f64 {
        let residuals = &fit.weights(when).residuals;
        let mut errors = vec![0.0f64; fit.loads.count()];
        for (k, &modulus) in fit.moduli.iter().enumerate() {
            for (load, size) in self.at(modulus).enumerate() {
                errors[load] = errors[load].max(size * residuals[load * fit.shifts.len() + k]);
            }
        }
        errors.iter().sum()
    }
}

/// A demand, with what it takes.
#[derive(Clone, Copy, Debug)]
struct Need {
    demand: Demand,
    lag: f64,
    digits: f64,
}

impl Need {
    fn new(demand: Demand, loads: &Loads, sizes: &Sizes) -> Self {
        let share = demand.tolerance / sizes.largest();
        let lag = match demand.when {
            When::At(t) => loads.lag(t, share),
            When::During([start, end]) => loads.lag(end, share).max(0.3 * (end - start)).min(end - start),
        };
        let lag = lag.max(LEAST_LAG * loads.end_time);
        let digits = (sizes.total(lag.recip()) / demand.tolerance).log10().clamp(DIGITS[0], DIGITS[1]);
        Self { demand, lag, digits }
    }

    /// The largest shift. Measured on a step, like the density.
    fn top(&self) -> f64 {
        (3.0 * (self.digits - 1.0)).max(5.0) / self.lag
    }

    /// The shifts in a decade. A short range needs a few more, for its two ends.
    fn density(&self, end_time: f64) -> f64 {
        0.75 * self.digits - 0.3 + 1.6 / (self.top() * end_time / LOWEST).log10()
    }
}

pub(crate) fn choose(loads: &Arc<Loads>, demands: &[Demand], sizes: &Sizes) -> Fit {
    if loads.profiles().next().is_none() {
        return Fit::new(loads, Vec::new(), &[], 0.0);
    }
    let mut needs = hardest(demands.iter().map(|&demand| Need::new(demand, loads, sizes)).collect());
    let mut fit = fit_for(loads, &needs, sizes);
    for _ in 1..ATTEMPTS {
        let mut is_met = true;
        for need in needs.iter_mut().filter(|need| need.digits < DIGITS[1]) {
            let excess = sizes.error(&fit, need.demand.when) / need.demand.tolerance;
            if excess > 1.0 {
                need.digits = (need.digits + excess.log10().clamp(BOOST, 1.0)).min(DIGITS[1]);
                is_met = false;
            }
        }
        if is_met {
            break;
        }
        fit = fit_for(loads, &needs, sizes);
    }
    fit
}

/// Among those of like lags: the needs with the shortest lag, with the most digits and with the latest time.
fn hardest(mut needs: Vec<Need>) -> Vec<Need> {
    needs.sort_by(|a, b| a.lag.total_cmp(&b.lag));
    let class = |need: &Need| (TRIED * need.lag.log10()).floor();
    let time = |need: &Need| match need.demand.when {
        When::At(end) | When::During([_, end]) => end,
    };
    let of_class = |like: &[Need]| {
        let finest = like.iter().max_by(|a, b| a.digits.total_cmp(&b.digits));
        let latest = like.iter().max_by(|a, b| time(a).total_cmp(&time(b)));
        let mut chosen: Vec<Need> = [like.first(), finest, latest].into_iter().flatten().copied().collect();
        chosen.dedup_by(|a, b| a.demand.when == b.demand.when && a.digits == b.digits);
        chosen
    };
    needs.chunk_by(|a, b| class(a) == class(b)).flat_map(of_class).collect()
}

fn fit_for(loads: &Arc<Loads>, needs: &[Need], sizes: &Sizes) -> Fit {
    let mut moduli = vec![LOWEST / loads.end_time];
    loop {
        let last = moduli[moduli.len() - 1];
        // The next shift is the last one if it comes within half a step of the top.
        let unmet = needs.iter().map(|need| (need.top(), need.density(loads.end_time)));
        let unmet =
            unmet.filter(|(top, density)| moduli.len() < 2 || last * 10f64.powf(0.5 / density) < *top);
        let Some(density) = unmet.map(|(_, density)| density).reduce(f64::max) else { break };
        moduli.push(last * 10f64.powf(density.recip()));
    }
    let relative: Vec<f64> =
        moduli.iter().map(|&modulus| (sizes.total(modulus) / sizes.largest()).max(LEAST_SIZE)).collect();
    let digits = needs.iter().map(|need| need.digits).fold(DIGITS[0], f64::max);
    let shifts = moduli.iter().map(|&modulus| Complex64::from_polar(modulus, ANGLE)).collect();
    // The weights then add up to a few hundred at most.
    Fit::new(loads, shifts, &relative, 0.1f64.powf(digits) / 100.0)
}
