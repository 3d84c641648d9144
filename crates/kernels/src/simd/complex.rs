//! Eight complex numbers, as their real and their imaginary parts.

use std::ops::{Add, Mul, Neg};

use num_complex::Complex64;

use super::{F8, Simd};

#[derive(Clone, Copy, Debug)]
pub(crate) struct C8<S: Simd> {
    pub(crate) re: F8<S>,
    pub(crate) im: F8<S>,
}

impl<S: Simd> C8<S> {
    #[inline(always)]
    pub(crate) fn real(re: F8<S>) -> Self {
        Self { re, im: re.constant(0.0) }
    }

    /// `factor` times each x.
    #[inline(always)]
    pub(crate) fn multiple(factor: Complex64, x: F8<S>) -> Self {
        Self { re: x * factor.re, im: x * factor.im }
    }

    /// Σ cₖ xᵏ by Horner's rule, for at least one coefficient.
    #[inline(always)]
    pub(crate) fn polynomial<const N: usize>(c: &[Complex64; N], x: F8<S>) -> Self {
        let mut value = Self { re: x.constant(c[N - 1].re), im: x.constant(c[N - 1].im) };
        for k in (0..N - 1).rev() {
            value.re = value.re.mul_add(x, x.constant(c[k].re));
            value.im = value.im.mul_add(x, x.constant(c[k].im));
        }
        value
    }

    /// eᶻ for Re z ≤ 700 and |Im z| ≤ 10⁴; 0 below Re z = −708.
    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        let (sine, cosine) = self.im.sin_cos();
        Self { re: cosine, im: sine } * self.re.full_exp()
    }

    /// `self` in the lanes where `a < b`, `otherwise` in the others.
    #[inline(always)]
    pub(crate) fn if_less(self, a: F8<S>, b: F8<S>, otherwise: Self) -> Self {
        Self { re: a.if_less(b, self.re, otherwise.re), im: a.if_less(b, self.im, otherwise.im) }
    }
}

impl<S: Simd> Neg for C8<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}

impl<S: Simd> Add for C8<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        Self { re: self.re + b.re, im: self.im + b.im }
    }
}

impl<S: Simd> Mul for C8<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, b: Self) -> Self {
        Self { re: self.re.mul_add(b.re, -(self.im * b.im)), im: self.re.mul_add(b.im, self.im * b.re) }
    }
}

impl<S: Simd> Mul<F8<S>> for C8<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, b: F8<S>) -> Self {
        Self { re: self.re * b, im: self.im * b }
    }
}
