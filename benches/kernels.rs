//! The kernels, scalar against batched, and the cost of building quadrature rules.
//!
//! `HEATBEM_SIMD=avx2 cargo bench --bench kernels` measures a lower instruction set, and `off` none.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use heatbem_kernels::shift::{Complex64, PlaneKernel, SolidKernel};
use heatbem_kernels::simd::{F8, Simd, WithSimd, dispatch};
use heatbem_kernels::{self as kernels, TimeIntegral, batch, line};
use heatbem_quadrature::{gauss_jacobi, gauss_legendre};

/// More than a branch predictor can learn by heart, and few enough to stay in cache.
const COUNT: usize = 1 << 15;

/// Random numbers from `low` to `high`, uniform in their logarithm. Disorder is the worst case for the
/// batched code, which evaluates every branch that some lane takes, and for the scalar code's jumps.
fn arguments(low: f64, high: f64) -> Vec<f64> {
    let random =
        |k: usize| BuildHasherDefault::<DefaultHasher>::default().hash_one(k) as f64 / u64::MAX as f64;
    (0..COUNT).map(|k| low * (high / low).powf(random(k))).collect()
}

fn compare(
    c: &mut Criterion,
    name: &str,
    x: &[f64],
    scalar: impl Fn(f64) -> f64,
    batched: impl Fn(&mut [f64]),
) {
    let mut values = x.to_vec();
    let mut group = c.benchmark_group(name);
    group.throughput(Throughput::Elements(x.len() as u64));
    let one_by_one = |values: &mut [f64]| values.iter_mut().for_each(|x| *x = scalar(*x));
    for (label, function) in [("scalar", &one_by_one as &dyn Fn(&mut [f64])), ("batched", &batched)] {
        group.bench_function(label, |b| {
            b.iter(|| {
                values.copy_from_slice(x);
                function(black_box(&mut values));
            });
        });
    }
}

/// The exponential, or else the error function, as assembly calls them.
struct Elementary<'a, const EXP: bool>(&'a mut [f64]);

impl<const EXP: bool> WithSimd for Elementary<'_, EXP> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for chunk in self.0.as_chunks_mut().0 {
            let x = F8::load(simd, chunk);
            *chunk = if EXP { x.exp() } else { x.erfc() }.to_array();
        }
    }
}

fn functions(c: &mut Criterion) {
    let (positive, negative) = (arguments(1e-3, 40.0), arguments(-1e-3, -40.0));
    compare(c, "exp", &negative, f64::exp, |x| dispatch(Elementary::<true>(x)));
    compare(c, "erfc", &arguments(1e-2, 6.0), libm::erfc, |x| dispatch(Elementary::<false>(x)));
    compare(c, "ei_negative", &negative, kernels::ei, batch::ei);
    let mut ordered = negative.clone();
    ordered.sort_by(f64::total_cmp);
    compare(c, "ei_negative_ordered", &ordered, kernels::ei, batch::ei);
    compare(c, "ei_positive", &positive, kernels::ei, batch::ei);
    let both: Vec<_> = positive.iter().map(|&x| if x.to_bits() & 4 == 0 { x } else { -x }).collect();
    compare(c, "ei_both_signs", &both, kernels::ei, batch::ei);
    let scalar = |r2| kernels::second_antiderivative(0.25, r2);
    compare(c, "second_antiderivative", &positive, scalar, |r2| batch::second_antiderivative(0.25, r2));
    for (name, source) in [("time_integral_near", [0.0, 1.0]), ("time_integral_far", [0.0, 0.01])] {
        let integral = TimeIntegral::two_intervals([1.0, 1.01], source).expect("the intervals are valid");
        compare(c, name, &positive, |r2| integral.at(r2), |r2| batch::time_integral(&integral, r2));
    }
}

/// The shifts of a solve lie at 75°.
fn shifts(c: &mut Criterion) {
    let r2 = arguments(1e-3, 400.0);
    let shift = Complex64::from_polar(1.0, 75f64.to_radians());
    let plane = PlaneKernel::new(shift).expect("the shift is valid");
    let solid = SolidKernel::new(shift).expect("the shift is valid");
    let mut results = Vec::new();
    let mut group = c.benchmark_group("shift");
    group.throughput(Throughput::Elements(r2.len() as u64));
    group
        .bench_function("plane_scalar", |b| b.iter(|| r2.iter().map(|&r2| plane.at(r2)).collect::<Vec<_>>()));
    group.bench_function("plane_batched", |b| b.iter(|| plane.at_each(black_box(&r2), &mut results)));
    group
        .bench_function("solid_scalar", |b| b.iter(|| r2.iter().map(|&r2| solid.at(r2)).collect::<Vec<_>>()));
    group.bench_function("solid_batched", |b| b.iter(|| solid.at_each(black_box(&r2), &mut results)));
}

fn integrals(c: &mut Criterion) {
    let unit = [0.0, 1.0];
    c.bench_function("point_segment", |b| b.iter(|| line::point_segment(black_box(0.1), [0.3, 0.1], unit)));
    c.bench_function("segment_segment", |b| b.iter(|| line::segment_segment(black_box(0.1), unit, unit)));
    c.bench_function("gauss_legendre_32_cached", |b| b.iter(|| gauss_legendre(black_box(32))));
    c.bench_function("gauss_jacobi_32", |b| b.iter(|| gauss_jacobi(black_box(32), 0.0, -0.5)));
}

fn main() {
    let short = Duration::from_millis(200);
    let mut c = Criterion::default().warm_up_time(short).measurement_time(5 * short).configure_from_args();
    functions(&mut c);
    shifts(&mut c);
    integrals(&mut c);
    c.final_summary();
}
