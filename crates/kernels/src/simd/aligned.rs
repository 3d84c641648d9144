//! Eight numbers that are worked on at once, as they lie in memory.

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use super::lanes::F8;

/// One cache line. Without the alignment, most loads from a table would touch two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; 8]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; 8]);
}

impl Deref for Lanes {
    type Target = [f64; 8];

    #[inline(always)]
    fn deref(&self) -> &[f64; 8] {
        &self.0
    }
}

impl DerefMut for Lanes {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64; 8] {
        &mut self.0
    }
}

impl<S: Simd> From<F8<S>> for Lanes {
    #[inline(always)]
    fn from(value: F8<S>) -> Self {
        Self(value.to_array())
    }
}

/// The numbers of all lanes in a row.
#[inline(always)]
pub fn flat(lanes: &[Lanes]) -> &[f64] {
    bytemuck::must_cast_slice(lanes)
}

#[inline(always)]
pub fn flat_mut(lanes: &mut [Lanes]) -> &mut [f64] {
    bytemuck::must_cast_slice_mut(lanes)
}

/// The eight values from `at` on.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f64], at: usize) -> F8<S> {
    F8::load(simd, &values[at..at + 8].as_chunks().0[0])
}
