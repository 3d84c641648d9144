//! The kernels for many arguments at once, on SIMD.
//!
//! Each function replaces the arguments in a slice by their values. The instruction set is chosen at run
//! time, with no compiler flags: AVX-512, AVX2, NEON or none. The environment variable `HEATBEM_SIMD` lowers
//! the choice, to `avx2` or `off`.
//!
//! The accuracy is that of the scalar functions, except that exp(−z) counts as 0 for z > 708, where it is
//! about to turn subnormal. A value does not depend on its neighbours or its place in the slice; its last
//! digits do depend on the instruction set. Arguments of like size next to each other run fastest.
//!
//! ```
//! use heatbem_kernels::{batch, ei};
//!
//! let mut values = [-3.0, -0.5, 2.0];
//! batch::ei(&mut values);
//! assert!((values[1] / ei(-0.5) - 1.0).abs() < 1e-14);
//! ```

#[cfg(test)]
mod tests;

use crate::TimeIntegral;
use crate::coefficients::EI_LARGE;
use crate::heat::FOUR_PI;
use crate::simd::{F8, InstructionSet, Simd, WithSimd, grouped};

/// [`ei`](crate::ei) of each x. Within 0.05 of the zero at 0.3725, the error is 1e-15 absolute.
pub fn ei(x: &mut [f64]) {
    apply(InstructionSet::chosen(), &Ei, x);
}

/// [`e1`](crate::e1) of each x ≥ 0.
pub fn e1(x: &mut [f64]) {
    apply(InstructionSet::chosen(), &E1, x);
}

/// [`heat_kernel`](crate::heat_kernel) at the time `t`, of each squared distance.
pub fn heat_kernel(t: f64, r2: &mut [f64]) {
    apply(InstructionSet::chosen(), &AtTime::<0>(t), r2);
}

/// [`first_antiderivative`](crate::first_antiderivative) at the time `t`, of each squared distance.
pub fn first_antiderivative(t: f64, r2: &mut [f64]) {
    apply(InstructionSet::chosen(), &AtTime::<1>(t), r2);
}

/// [`second_antiderivative`](crate::second_antiderivative) at the time `t`, of each squared distance.
pub fn second_antiderivative(t: f64, r2: &mut [f64]) {
    apply(InstructionSet::chosen(), &AtTime::<2>(t), r2);
}

/// [`TimeIntegral::at`] of each squared distance.
pub fn time_integral(integral: &TimeIntegral, r2: &mut [f64]) {
    apply(InstructionSet::chosen(), integral, r2);
}

/// A function of one number, lane by lane. A closure could not be generic over the instruction set.
trait Function {
    /// Ranges whose inside and outside take different costly branches. They bear on the speed alone.
    const BRANCHES: &[[f64; 2]] = &[];

    fn of<S: Simd>(&self, x: F8<S>) -> F8<S>;
}

struct Ei;

impl Function for Ei {
    const BRANCHES: &[[f64; 2]] = &[[0.0, f64::INFINITY], [-1.0, EI_LARGE[0].0]];

    #[inline(always)]
    fn of<S: Simd>(&self, x: F8<S>) -> F8<S> {
        x.ei()
    }
}

struct E1;

impl Function for E1 {
    const BRANCHES: &[[f64; 2]] = &[[0.0, 1.0]];

    #[inline(always)]
    fn of<S: Simd>(&self, x: F8<S>) -> F8<S> {
        x.full_e1()
    }
}

/// G, 𝔤 or 𝔊 at one time, for 0, 1 or 2 integrations.
struct AtTime<const INTEGRATIONS: u8>(f64);

impl<const INTEGRATIONS: u8> Function for AtTime<INTEGRATIONS> {
    #[inline(always)]
    fn of<S: Simd>(&self, r2: F8<S>) -> F8<S> {
        let t = self.0;
        let z = r2 / (4.0 * t);
        match INTEGRATIONS {
            _ if t <= 0.0 => r2.constant(0.0),
            0 => (-z).full_exp() * (1.0 / (FOUR_PI * t)),
            1 => z.full_e1() * (-1.0 / FOUR_PI),
            _ => z.e1_minus_e2() * (-t / FOUR_PI),
        }
    }
}

impl Function for TimeIntegral {
    #[inline(always)]
    fn of<S: Simd>(&self, r2: F8<S>) -> F8<S> {
        self.at_lanes(r2)
    }
}

fn apply<F: Function>(set: InstructionSet, function: &F, values: &mut [f64]) {
    let (chunks, rest) = values.as_chunks_mut();
    grouped(set, F::BRANCHES, chunks, &|chunks| set.run(Map { function, chunks }));
    if let Some(&last) = rest.last() {
        let mut padded = [[last; 8]];
        padded[0][..rest.len()].copy_from_slice(rest);
        set.run(Map { function, chunks: &mut padded });
        rest.copy_from_slice(&padded[0][..rest.len()]);
    }
}

struct Map<'a, F> {
    function: &'a F,
    chunks: &'a mut [[f64; 8]],
}

impl<F: Function> WithSimd for Map<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for chunk in self.chunks {
            *chunk = self.function.of(F8::load(simd, chunk)).to_array();
        }
    }
}
