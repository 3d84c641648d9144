//! Entry points into loops that are compiled once for each instruction set.

/// `vectorized!(fn name = body(arguments))` defines `name`, which calls `body(simd, arguments)` on the best
/// instruction set of the machine. `body` and all that it calls must be `#[inline(always)]`, and closures
/// must not hold vector code: either would be compiled without the target's features.
#[doc(hidden)]
#[macro_export]
macro_rules! vectorized {
    ($(#[$doc:meta])* $vis:vis fn $name:ident = $body:ident($($argument:ident: $type:ty),* $(,)?)) => {
        $(#[$doc])*
        $vis fn $name<'a>($($argument: $type),*) {
            struct Call<'a>($($type),*);
            impl<'a> $crate::simd::WithSimd for Call<'a> {
                type Output = ();
                #[inline(always)]
                fn with_simd<S: $crate::simd::Simd>(self, simd: S) {
                    let Call($($argument),*) = self;
                    $body(simd, $($argument),*)
                }
            }
            $crate::simd::dispatch(Call($($argument),*))
        }
    };
}
