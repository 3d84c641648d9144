//! The choice of the instruction set at run time.

use std::sync::OnceLock;

use pulp::{Arch, WithSimd};

/// Runs `op` on the best instruction set of this processor, which is chosen once.
///
/// The environment variable `HEATBEM_SIMD` lowers the choice: `off` for none, `avx2` for at most AVX2.
#[inline]
pub fn dispatch<Op: WithSimd>(op: Op) -> Op::Output {
    InstructionSet::chosen().run(op)
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    name: &'static str,
    pub(super) arch: Arch,
}

impl InstructionSet {
    /// All of them, from none to the best.
    pub fn available() -> Vec<Self> {
        let mut sets = vec![Self { name: "off", arch: Arch::Scalar }];
        #[cfg(target_arch = "x86_64")]
        {
            sets.extend(pulp::x86::V3::try_new().map(|simd| Self { name: "avx2", arch: Arch::V3(simd) }));
            sets.extend(pulp::x86::V4::try_new().map(|simd| Self { name: "avx512", arch: Arch::V4(simd) }));
        }
        #[cfg(not(target_arch = "x86_64"))]
        sets.extend(
            (!matches!(Arch::new(), Arch::Scalar)).then(|| Self { name: "native", arch: Arch::new() }),
        );
        sets
    }

    /// The one that [`dispatch`] uses.
    #[inline]
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<InstructionSet> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let wanted = std::env::var("HEATBEM_SIMD").unwrap_or_default();
            let sets = Self::available();
            sets[sets.iter().position(|set| set.name.eq_ignore_ascii_case(&wanted)).unwrap_or(sets.len() - 1)]
        })
    }

    /// `off`, `avx2`, `avx512`, or `native` on other architectures than x86-64.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Runs `op` on this instruction set.
    #[inline]
    pub fn run<Op: WithSimd>(self, op: Op) -> Op::Output {
        self.arch.dispatch(op)
    }
}

/// `simd` as the instruction set `T`, if it is that one. The test is decided at compile time.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn specialize<T: pulp::Simd>(simd: impl pulp::Simd) -> Option<T> {
    (&simd as &dyn std::any::Any).downcast_ref().copied()
}

/// Asks for the cache line in which `value` begins, without waiting for it. Only x86-64 with SIMD does anything.
#[inline(always)]
pub fn prefetch<T>(simd: impl pulp::Simd, value: &T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(set) =
        specialize::<pulp::x86::V3>(simd).or(specialize::<pulp::x86::V4>(simd).as_deref().copied())
    {
        set.sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, value);
}
