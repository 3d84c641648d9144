//! What a kernel gives at a distance, and the loop over many distances on SIMD.

use num_complex::Complex64;

use crate::simd::{C8, F8, InstructionSet, Simd, WithSimd};

/// A kernel at one distance. Both numbers are ∞ at the distance 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Values {
    /// The kernel of the single layer.
    pub value: Complex64,
    /// The kernel of the double layer over (x − y) · n. It is −1/r times the derivative of the value by r.
    pub slope: Complex64,
}

impl Values {
    pub(super) const POLE: Self =
        Self { value: Complex64::new(f64::INFINITY, 0.0), slope: Complex64::new(f64::INFINITY, 0.0) };
}

/// [`Values`] at eight distances.
#[derive(Clone, Copy)]
pub(super) struct LaneValues<S: Simd> {
    pub(super) value: C8<S>,
    pub(super) slope: C8<S>,
}

pub(super) trait Kernel {
    /// For r² > 0.
    fn at_lanes<S: Simd>(&self, r2: F8<S>) -> LaneValues<S>;
}

pub(super) fn at_each(kernel: &impl Kernel, r2: &[f64], results: &mut Vec<Values>) {
    results.resize(r2.len(), Values::POLE);
    InstructionSet::chosen().run(AtEach { kernel, r2, results });
}

struct AtEach<'a, K> {
    kernel: &'a K,
    r2: &'a [f64],
    results: &'a mut [Values],
}

impl<K: Kernel> WithSimd for AtEach<'_, K> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for (r2, results) in self.r2.chunks(8).zip(self.results.chunks_mut(8)) {
            let padded = r2.try_into().unwrap_or_else(|_| std::array::from_fn(|k| r2[k.min(r2.len() - 1)]));
            let LaneValues { value, slope } = self.kernel.at_lanes(F8::load(simd, &padded));
            let [value_re, value_im] = [value.re.to_array(), value.im.to_array()];
            let [slope_re, slope_im] = [slope.re.to_array(), slope.im.to_array()];
            for (k, result) in results.iter_mut().enumerate() {
                *result = if padded[k] == 0.0 {
                    Values::POLE
                } else {
                    Values {
                        value: Complex64::new(value_re[k], value_im[k]),
                        slope: Complex64::new(slope_re[k], slope_im[k]),
                    }
                };
            }
        }
    }
}
