//! Entry points into loops that are compiled once for each instruction set.

/// `vectorized!(fn name = body(arguments))` defines `name`, which calls `body(simd, arguments)` on the best
/// instruction set of the machine. `body` and all that it calls must be `#[inline(always)]`, and closures
/// must not hold vector code: either would be compiled without the target's features.
macro_rules! vectorized {
    ($(#[$doc:meta])* $vis:vis fn $name:ident = $body:ident($($argument:ident: $type:ty),* $(,)?)) => {
        $(#[$doc])*
        $vis fn $name<'a>($($argument: $type),*) {
            struct Call<'a>($($type),*);
            impl<'a> heatbem_kernels::simd::WithSimd for Call<'a> {
                type Output = ();
                #[inline(always)]
                fn with_simd<S: heatbem_kernels::simd::Simd>(self, simd: S) {
                    let Call($($argument),*) = self;
                    $body(simd, $($argument),*)
                }
            }
            heatbem_kernels::simd::dispatch(Call($($argument),*))
        }
    };
}
pub(crate) use vectorized;
