//! GMRES with a preconditioner on the right, for many complex systems in step: each lane of each vector is one of its own.

use heatbem_kernels::shift::Complex64;
use heatbem_kernels::simd::{F8, Lanes, Simd, WithSimd, dispatch, flat, flat_mut};
use heatbem_kernels::small_matrix::add_scaled;

use super::bands::{Vectors, joined, parts};
use crate::error::Error;
use crate::system::radial::{GROUP, add_to_shift, shift_of};

/// The steps after which it starts again, and in all. Real parts take 5 to 25.
pub(super) const RESTART: usize = 40;
/// The right-hand sides of one iteration take no more than about so many bytes in each of its vectors.
pub(super) const VECTOR_BYTES: usize = 4 << 20;
const MOST_STEPS: usize = 480;

type Map<'a> = &'a dyn Fn(&Vectors) -> Vectors;

/// Solves A x = `sides` until the norm of each residual is within its tolerance. Those go through the lanes of each vector in turn.
pub(super) fn solve(
    multiply: Map,
    precondition: Map,
    sides: &Vectors,
    tolerances: &[f64],
) -> Result<Vectors, Error> {
    let mut solution = sides.zeros_like();
    let mut residuals = sides.clone();
    let mut steps = 0;
    loop {
        let mut krylov = Krylov::new(residuals);
        while (1.0f64.next_up()..f64::INFINITY).contains(&krylov.excess(tolerances))
            && krylov.basis.len() <= RESTART
        {
            krylov.extend(multiply(&precondition(&krylov.basis[krylov.basis.len() - 1])), tolerances);
            steps += 1;
        }
        let excess = krylov.excess(tolerances);
        if krylov.basis.len() > 1 {
            add_scaled(flat_mut(&mut solution.values), 1.0, flat(&precondition(&krylov.best()).values));
        }
        if excess <= 1.0 {
            return Ok(solution);
        } else if !excess.is_finite() {
            return Err(Error::Singular);
        } else if steps >= MOST_STEPS {
            return Err(heatbem_assembly::Error::not_converged(steps, excess, 1.0).into());
        }
        residuals = sides.clone();
        add_scaled(flat_mut(&mut residuals.values), -1.0, flat(&multiply(&solution).values));
    }
}

/// The least squares problem of one system, made triangular by Givens' rotations.
#[derive(Default)]
struct Triangular {
    columns: Vec<Vec<Complex64>>,
    rotations: Vec<[Complex64; 2]>,
    /// The rotated right-hand side. Its last entry is the residual.
    side: Vec<Complex64>,
}

impl Triangular {
    fn residual(&self) -> f64 {
        self.side[self.side.len() - 1].norm()
    }

    fn add(&mut self, mut column: Vec<Complex64>) {
        let rotated =
            |[c, s]: [Complex64; 2], a: Complex64, b: Complex64| (c.conj() * a + s.conj() * b, c * b - s * a);
        for (k, &rotation) in self.rotations.iter().enumerate() {
            (column[k], column[k + 1]) = rotated(rotation, column[k], column[k + 1]);
        }
        let last = self.rotations.len();
        let length = column[last].norm().hypot(column[last + 1].norm());
        let rotation = [column[last] / length, column[last + 1] / length];
        column[last] = length.into();
        let (kept, left) = rotated(rotation, self.side[last], Complex64::ZERO);
        self.side[last] = kept;
        self.side.push(left);
        self.rotations.push(rotation);
        self.columns.push(column);
    }

    fn solution(&self) -> Vec<Complex64> {
        let mut solution = self.side[..self.columns.len()].to_vec();
        for (k, column) in self.columns.iter().enumerate().rev() {
            solution[k] /= column[k];
            let known = solution[k];
            (0..k).for_each(|i| solution[i] -= column[i] * known);
        }
        solution
    }
}

struct Krylov {
    basis: Vec<Vectors>,
    systems: Vec<Triangular>,
}

impl Krylov {
    fn new(mut residuals: Vectors) -> Self {
        let system = |norm: f64| Triangular { side: vec![norm.into()], ..Triangular::default() };
        let systems = normalize(&mut residuals).into_iter().map(system).collect();
        Self { basis: vec![residuals], systems }
    }

    /// The largest residual over its tolerance. It is infinite if one is not finite.
    fn excess(&self, tolerances: &[f64]) -> f64 {
        let excess = |(system, tolerance): (&Triangular, &f64)| match system.residual() {
            0.0 => 0.0,
            residual if residual.is_finite() => residual / tolerance.max(f64::MIN_POSITIVE),
            _ => f64::INFINITY,
        };
        self.systems.iter().zip(tolerances).map(excess).fold(0.0, f64::max)
    }

    /// Arnoldi's step with the `next` vectors, by the modified method of Gram and Schmidt. A system that is far within its tolerance
    /// takes no further part, lest it break down.
    fn extend(&mut self, mut next: Vectors, tolerances: &[f64]) {
        let mut columns = vec![Vec::with_capacity(self.basis.len() + 1); self.systems.len()];
        for known in &self.basis {
            let products = dispatch(InnerProducts(known, &next));
            columns.iter_mut().enumerate().for_each(|(system, column)| {
                column.push(shift_of(&products[system / GROUP], system % GROUP))
            });
            let factors: Vec<Lanes> = products.iter().map(|lanes| Lanes(lanes.map(|x| -x))).collect();
            dispatch(AddMultiples { sums: &mut next, factors: &factors, vectors: known });
        }
        let norms = normalize(&mut next);
        for (((system, mut column), norm), tolerance) in
            self.systems.iter_mut().zip(columns).zip(norms).zip(tolerances)
        {
            if system.columns.len() + 1 == self.basis.len() && system.residual() > 1e-3 * tolerance {
                column.push(norm.into());
                system.add(column);
            }
        }
        self.basis.push(next);
    }

    /// The combination of the basis that leaves the least residual.
    fn best(&self) -> Vectors {
        let mut best = self.basis[0].zeros_like();
        let solutions: Vec<Vec<Complex64>> = self.systems.iter().map(Triangular::solution).collect();
        for (k, vectors) in self.basis[..self.basis.len() - 1].iter().enumerate() {
            let mut factors = vec![Lanes::ZERO; best.count];
            for (system, solution) in solutions.iter().enumerate() {
                add_to_shift(
                    &mut factors[system / GROUP],
                    system % GROUP,
                    solution.get(k).copied().unwrap_or_default(),
                );
            }
            dispatch(AddMultiples { sums: &mut best, factors: &factors, vectors });
        }
        best
    }
}

/// Divides each system's vector by its norm, unless that is 0, and gives those.
fn normalize(vectors: &mut Vectors) -> Vec<f64> {
    let squares = dispatch(InnerProducts(vectors, vectors));
    let norms: Vec<f64> =
        squares.iter().flat_map(|lanes| lanes[..GROUP].iter().map(|square| square.sqrt())).collect();
    let inverse = |index: usize| {
        let norm = norms[index / 8 * GROUP + index % GROUP];
        if norm > 0.0 { norm.recip() } else { 0.0 }
    };
    let factors: Vec<f64> = (0..8 * vectors.count).map(inverse).collect();
    for row in flat_mut(&mut vectors.values).chunks_exact_mut(factors.len()) {
        row.iter_mut().zip(&factors).for_each(|(value, factor)| *value *= factor);
    }
    norms
}

/// Of the conjugate of the first with the second.
struct InnerProducts<'a>(&'a Vectors, &'a Vectors);

impl WithSimd for InnerProducts<'_> {
    type Output = Vec<Lanes>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<Lanes> {
        let count = self.0.count;
        let mut sums = vec![[Lanes::ZERO; 2]; count];
        for (first, second) in self.0.values.chunks_exact(count).zip(self.1.values.chunks_exact(count)) {
            for ((sums, first), second) in sums.iter_mut().zip(first).zip(second) {
                let ([real, imaginary], second) = (parts(simd, first), F8::load(simd, second));
                sums[0] = second.mul_add(real, F8::load(simd, &sums[0])).into();
                sums[1] = second.mul_add(imaginary, F8::load(simd, &sums[1])).into();
            }
        }
        sums.iter().map(|[a, b]| joined([F8::load(simd, a), F8::load(simd, b) * -1.0]).into()).collect()
    }
}

struct AddMultiples<'a> {
    sums: &'a mut Vectors,
    factors: &'a [Lanes],
    vectors: &'a Vectors,
}

impl WithSimd for AddMultiples<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let turned = |factor: &Lanes| Lanes::from(joined([F8::splat(simd, 0.0), F8::load(simd, factor)]));
        let factors: Vec<[Lanes; 2]> = self.factors.iter().map(|factor| [*factor, turned(factor)]).collect();
        let count = factors.len();
        for (sums, values) in
            self.sums.values.chunks_exact_mut(count).zip(self.vectors.values.chunks_exact(count))
        {
            for ((sum, value), [factor, turned]) in sums.iter_mut().zip(values).zip(&factors) {
                let [real, imaginary] = parts(simd, value);
                let with_real = F8::load(simd, factor).mul_add(real, F8::load(simd, sum));
                *sum = F8::load(simd, turned).mul_add(imaginary, with_real).into();
            }
        }
    }
}
