//! The vector type and its arithmetic.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use bytemuck::cast;
use pulp::Simd;
#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};

#[cfg(target_arch = "x86_64")]
use super::dispatch::specialize;

/// Eight lanes of `f64`: one register with AVX-512, two with AVX2, four with NEON, or eight scalars.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct F8<S: Simd> {
    lanes: [f64; 8],
    simd: S,
}

/// Evaluates an expression for each register, in which the operands' names stand for their registers.
/// This is a macro because a closure would not inherit the caller's target features.
macro_rules! by_register {
    ($simd:ident, |$first:ident $(, $other:ident)*| $body:expr) => {{
        let $simd = $first.simd;
        let mut result = $first;
        for k in 0..Self::REGISTERS {
            let $first = $first.register(k);
            $(let $other = $other.register(k);)*
            bytemuck::cast_slice_mut::<f64, S::f64s>(&mut result.lanes)[k] = $body;
        }
        result
    }};
}

impl<S: Simd> F8<S> {
    const REGISTERS: usize = 8 / S::F64_LANES;

    /// `value` in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        let zero = Self { lanes: [0.0; 8], simd };
        by_register!(simd, |zero| {
            let _ = zero;
            simd.splat_f64s(value)
        })
    }

    /// The given lanes.
    #[inline(always)]
    pub fn load(simd: S, lanes: &[f64; 8]) -> Self {
        Self { lanes: *lanes, simd }
    }

    /// The lanes.
    #[inline(always)]
    pub fn to_array(self) -> [f64; 8] {
        self.lanes
    }

    /// The instruction set.
    #[inline(always)]
    pub fn simd(self) -> S {
        self.simd
    }

    /// `value` in every lane, on the instruction set of `self`.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    /// The sum of the lanes, by halves.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let simd = self.simd;
        match S::F64_LANES {
            8 => simd.reduce_sum_f64s(self.register(0)),
            4 => simd.reduce_sum_f64s(simd.add_f64s(self.register(0), self.register(1))),
            _ => {
                let [a, b, c, d, e, f, g, h] = self.lanes;
                ((a + e) + (c + g)) + ((b + f) + (d + h))
            }
        }
    }

    /// `self * b + c`, fused where the hardware can.
    #[inline(always)]
    pub fn mul_add(self, b: Self, c: Self) -> Self {
        let a = self;
        by_register!(simd, |a, b, c| simd.mul_add_e_f64s(a, b, c))
    }

    /// The absolute value.
    #[inline(always)]
    pub fn abs(self) -> Self {
        self.and_bits(u64::MAX >> 1)
    }

    /// The smaller of the two. What a NaN gives depends on the instruction set.
    #[inline(always)]
    pub fn min(self, b: Self) -> Self {
        let a = self;
        by_register!(simd, |a, b| simd.min_f64s(a, b))
    }

    /// The larger of the two. What a NaN gives depends on the instruction set.
    #[inline(always)]
    pub fn max(self, b: Self) -> Self {
        let a = self;
        by_register!(simd, |a, b| simd.max_f64s(a, b))
    }

    /// The square root.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let a = self;
        by_register!(simd, |a| simd.sqrt_f64s(a))
    }

    /// `then` in the lanes where `self < b`, `otherwise` in the others (also for a NaN).
    #[inline(always)]
    pub fn if_less(self, b: Self, then: Self, otherwise: Self) -> Self {
        let a = self;
        by_register!(simd, |a, b, then, otherwise| select(simd, simd.less_than_f64s(a, b), then, otherwise))
    }

    /// `then` in the lanes that are 0, `otherwise` in the others.
    #[inline(always)]
    pub(crate) fn if_zero(self, then: Self, otherwise: Self) -> Self {
        let a = self;
        by_register!(simd, |a, then, otherwise| {
            select(simd, simd.equal_f64s(a, simd.splat_f64s(0.0)), then, otherwise)
        })
    }

    /// Whether `self < b` in some lane.
    #[inline(always)]
    pub fn any_less(self, b: Self) -> bool {
        let simd = self.simd;
        let mut mask = simd.less_than_f64s(self.register(0), b.register(0));
        for k in 1..Self::REGISTERS {
            mask = simd.or_m64s(mask, simd.less_than_f64s(self.register(k), b.register(k)));
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(v3) = specialize::<V3>(simd) {
            return v3.avx._mm256_movemask_pd(cast(mask)) != 0;
        }
        simd.first_true_m64s(mask) < S::F64_LANES
    }

    /// Σ cₖ xᵏ by Horner's rule, for at least one coefficient.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, c: &[f64; N]) -> Self {
        let mut value = self.constant(c[N - 1]);
        for k in 1..N {
            value = value.mul_add(self, self.constant(c[N - 1 - k]));
        }
        value
    }

    /// Σ cₖ xᵏ for an even number of coefficients, as two polynomials in x². That costs one product more than
    /// Horner's rule, but halves the chain of dependent operations.
    #[inline(always)]
    pub(super) fn long_polynomial<const N: usize>(self, c: &[f64; N]) -> Self {
        const { assert!(N.is_multiple_of(2)) };
        let square = self * self;
        let (mut odd, mut even) = (self.constant(c[N - 1]), self.constant(c[N - 2]));
        for k in 1..N / 2 {
            odd = odd.mul_add(square, self.constant(c[N - 1 - 2 * k]));
            even = even.mul_add(square, self.constant(c[N - 2 - 2 * k]));
        }
        odd.mul_add(self, even)
    }

    /// The lanes' bit patterns, masked.
    #[inline(always)]
    pub(super) fn and_bits(self, mask: u64) -> Self {
        let a = self;
        by_register!(simd, |a| cast(simd.and_u64s(cast(a), simd.splat_u64s(mask))))
    }

    /// The lanes' bit patterns plus `addend`, as integers.
    #[inline(always)]
    pub(super) fn add_bits(self, addend: u64) -> Self {
        let a = self;
        by_register!(simd, |a| cast(simd.add_u64s(cast(a), simd.splat_u64s(addend))))
    }

    /// The lanes' bit patterns, shifted by the 52 bits of the mantissa: up if `UP`, else down.
    #[inline(always)]
    pub(super) fn shift_bits<const UP: bool>(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            if let Some(v4) = specialize::<V4>(self.simd) {
                let a = cast(self.lanes);
                let a = if UP { v4.shl_const_u64x8::<52>(a) } else { v4.shr_const_u64x8::<52>(a) };
                return Self::load(self.simd, &cast(a));
            }
            if let Some(v3) = specialize::<V3>(self.simd) {
                let mut halves: [pulp::u64x4; 2] = cast(self.lanes);
                for a in &mut halves {
                    *a = if UP { v3.shl_const_u64x4::<52>(*a) } else { v3.shr_const_u64x4::<52>(*a) };
                }
                return Self::load(self.simd, &cast(halves));
            }
        }
        let mut result = self;
        for lane in &mut result.lanes {
            *lane = f64::from_bits(if UP { lane.to_bits() << 52 } else { lane.to_bits() >> 52 });
        }
        result
    }

    #[inline(always)]
    fn register(&self, k: usize) -> S::f64s {
        bytemuck::cast_slice(&self.lanes)[k]
    }
}

/// pulp's `select_f64s`, `and_f64s` and `neg_f64s` are not always inlined, and as calls they lose the target
/// features and run ten times slower. Their integer counterparts are.
#[inline(always)]
fn select<S: Simd>(simd: S, mask: S::m64s, then: S::f64s, otherwise: S::f64s) -> S::f64s {
    cast(simd.select_u64s(mask, cast(then), cast(otherwise)))
}

impl<S: Simd> Neg for F8<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        let a = self;
        by_register!(simd, |a| cast(simd.xor_u64s(cast(a), simd.splat_u64s(1 << 63))))
    }
}

macro_rules! operator {
    ($Trait:ident $method:ident, $Assign:ident $assign:ident, $instruction:ident) => {
        impl<S: Simd> $Trait for F8<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, b: Self) -> Self {
                let a = self;
                by_register!(simd, |a, b| simd.$instruction(a, b))
            }
        }

        impl<S: Simd> $Trait<f64> for F8<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, b: f64) -> Self {
                self.$method(self.constant(b))
            }
        }

        impl<S: Simd, B> $Assign<B> for F8<S>
        where
            Self: $Trait<B, Output = Self>,
        {
            #[inline(always)]
            fn $assign(&mut self, b: B) {
                *self = (*self).$method(b);
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, add_f64s);
operator!(Sub sub, SubAssign sub_assign, sub_f64s);
operator!(Mul mul, MulAssign mul_assign, mul_f64s);
operator!(Div div, DivAssign div_assign, div_f64s);
