//! Solutions in one dimension, with κ = 1.

use std::f64::consts::PI;

use libm::erfc;

/// A wall of that `width` that starts at 1 with both faces at 0, by images early and by Fourier's series late.
pub fn wall(width: f64, t: f64, x: f64) -> f64 {
    if t < 0.05 * width * width {
        let tail = |distance: f64| libm::erfc(distance / (2.0 * t.sqrt()));
        let image =
            |k: i32| (-1f64).powi(k) * (tail(f64::from(k) * width + x) + tail(f64::from(k + 1) * width - x));
        return 1.0 - (0..6).map(image).sum::<f64>();
    }
    let mode = |k: f64| 4.0 / (k * PI) * (k * PI * x / width).sin() * (-(k * PI / width).powi(2) * t).exp();
    (0..8).map(|k| mode(f64::from(2 * k + 1))).sum()
}

/// exp(x²) erfc(x).
fn erfcx(x: f64) -> f64 {
    if x < 20.0 {
        return (x * x).exp() * erfc(x);
    }
    let terms = (0..8)
        .scan(1.0, |term, n| Some(std::mem::replace(term, -*term * f64::from(2 * n + 1) / (2.0 * x * x))));
    terms.sum::<f64>() / (x * PI.sqrt())
}

/// A wall from 0 to twice `half` that starts at 1, and loses heat on both faces with h/k = `transfer`: at first as two
/// half spaces do, and then by the series over the roots of μ tan μ = `half` · `transfer`.
#[derive(Clone)]
pub struct CooledWall {
    half: f64,
    transfer: f64,
    /// μ and the amplitude of each mode.
    modes: Vec<[f64; 2]>,
}

impl CooledWall {
    /// Until this time over `half`², the faces do not feel each other, and from then on `LATE` modes do.
    const EARLY: f64 = 0.02;
    const LATE: usize = 16;
    /// A transfer that stands for a given temperature.
    pub const HELD: f64 = 1e14;

    pub fn new(width: f64, transfer: f64) -> Self {
        let half = 0.5 * width;
        let mode = |n: u32| {
            let start = f64::from(n) * PI;
            let is_below = |rest: f64| (start + rest) * rest.sin() < half * transfer * rest.cos();
            let [rest, _] = (0..60).fold([0.0, 0.5 * PI], |[low, high]: [f64; 2], _| {
                let middle = low.midpoint(high);
                if is_below(middle) { [middle, high] } else { [low, middle] }
            });
            let mu = start + rest;
            [mu, 4.0 * mu.sin() / (2.0 * mu + (2.0 * mu).sin())]
        };
        Self { half, transfer, modes: (0..400).map(mode).collect() }
    }

    /// The sum of the modes at the time `t`, each times `shape`(μ); none if it is too early for that.
    fn late(&self, t: f64, shape: impl Fn(f64) -> f64) -> Option<f64> {
        let tau = t / self.half.powi(2);
        let term = |&[mu, amplitude]: &[f64; 2]| amplitude * shape(mu) * (-mu * mu * tau).exp();
        (tau > Self::EARLY).then(|| self.modes[..Self::LATE].iter().map(term).sum())
    }

    pub fn at(&self, t: f64, x: f64) -> f64 {
        let loss = |depth: f64| {
            let a = depth / (2.0 * t.sqrt());
            erfc(a) - (-a * a).exp() * erfcx(a + self.transfer * t.sqrt())
        };
        match t {
            ..=0.0 => 1.0,
            _ => self
                .late(t, |mu| (mu * (x / self.half - 1.0)).cos())
                .unwrap_or_else(|| 1.0 - loss(x) - loss(2.0 * self.half - x)),
        }
    }

    /// The flux out of a face.
    pub fn outflow(&self, t: f64) -> f64 {
        self.late(t, |mu| mu * mu.sin() / self.half)
            .unwrap_or_else(|| self.transfer * erfcx(self.transfer * t.sqrt()))
    }

    /// The integral across it.
    pub fn content(&self, t: f64) -> f64 {
        let b = self.transfer * t.sqrt();
        let lost = (erfcx(b) - 1.0 + 2.0 * b / PI.sqrt()) / self.transfer;
        2.0 * self.late(t, |mu| self.half * mu.sin() / mu).unwrap_or(self.half - lost)
    }

    /// What is left of Duhamel's integral for the ambient temperature g = sin ωt and a start at 0, beside g and the lag
    /// that is proportional to g′. Its terms fall like λ⁻⁴.
    fn rest_of_cycle(&self, omega: f64, t: f64, shape: impl Fn(f64) -> f64) -> f64 {
        let (sin, cos) = (omega * t).sin_cos();
        let term = |&[mu, amplitude]: &[f64; 2]| {
            let rate = (mu / self.half).powi(2);
            let response = omega * omega * cos / rate - omega * sin + rate * (-rate * t).exp();
            amplitude * shape(mu) * omega * response / (rate * rate + omega * omega)
        };
        self.modes.iter().map(term).sum()
    }

    /// Its temperature if it starts at 0, and the ambient temperature is sin ωt.
    pub fn in_cycle(&self, omega: f64, t: f64, x: f64) -> f64 {
        let lag = 0.5 * x * (2.0 * self.half - x) + self.half / self.transfer;
        let rest = self.rest_of_cycle(omega, t, |mu| (mu * (x / self.half - 1.0)).cos());
        (omega * t).sin() - omega * (omega * t).cos() * lag + rest
    }

    /// The flux into a face then.
    pub fn inflow_in_cycle(&self, omega: f64, t: f64) -> f64 {
        omega * (omega * t).cos() * self.half - self.rest_of_cycle(omega, t, |mu| mu * mu.sin() / self.half)
    }
}

/// A wall that starts at 0, takes in the flux 1 at x = 0, and is insulated at `width`.
pub fn heated_wall(width: f64, t: f64, x: f64) -> f64 {
    if t <= 0.0 {
        return 0.0;
    }
    if t < 0.3 * width * width {
        let image = |distance: f64| {
            2.0 * (t / PI).sqrt() * (-distance * distance / (4.0 * t)).exp()
                - distance * erfc(distance / (2.0 * t.sqrt()))
        };
        return (0..5)
            .map(|k| image(f64::from(2 * k) * width + x) + image(f64::from(2 * k + 2) * width - x))
            .sum();
    }
    let mode = |n: i32| {
        let wave = f64::from(n) * PI / width;
        2.0 / (width * wave * wave) * (wave * x).cos() * (-wave * wave * t).exp()
    };
    t / width + width / 3.0 - x + 0.5 * x * x / width - (1..6).map(mode).sum::<f64>()
}
