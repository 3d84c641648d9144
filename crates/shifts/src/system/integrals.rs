//! The integrals of the kernels over one panel, for one target and a range of groups of shifts.

use std::ops::Range;

use heatbem_kernels::simd::{F8, Lanes, Simd};

use super::radial::Table;
use crate::panels::{Rule, Vector};
use crate::space::Space;

/// One point y of a rule, as seen from the target x.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample<'a> {
    cell: &'a [Lanes],
    place: f64,
    /// r²⁻ᵈ, which the table leaves out.
    pub scale: f64,
    /// x − y, and the normal out of the target's body.
    pub offset: Vector,
    pub normal: Vector,
    /// 1/r², and (x − y) · n / r².
    pub inverse_square: f64,
    pub height: f64,
}

impl Sample<'_> {
    /// A `kernel` of a `group`, as the `table` holds it.
    #[inline(always)]
    pub fn kernel<S: Simd>(&self, simd: S, table: &Table, group: usize, kernel: usize) -> F8<S> {
        let coefficients = &self.cell[table.start(group, kernel)..][..table.terms];
        let place = F8::splat(simd, self.place);
        let mut sum = F8::load(simd, &coefficients[table.terms - 1]);
        for coefficient in coefficients[..table.terms - 1].iter().rev() {
            sum = sum.mul_add(place, F8::load(simd, coefficient));
        }
        sum
    }
}

pub(super) struct Integrals<'a> {
    pub table: &'a Table,
    pub groups: Range<usize>,
    pub samples: Vec<Sample<'a>>,
    /// One kernel of one group at each sample.
    kernel: Vec<Lanes>,
}

impl<'a> Integrals<'a> {
    pub fn new(table: &'a Table, groups: Range<usize>) -> Self {
        Self { table, groups, samples: Vec::new(), kernel: Vec::new() }
    }

    /// Takes the samples of a rule whose normals are `orientation` times those of the target's body.
    #[inline(always)]
    pub fn look(&mut self, rule: &Rule, target: Vector, orientation: f64) {
        let target = if rule.is_relative { [0.0; 3] } else { target };
        self.samples.clear();
        for (point, normal) in rule.points.iter().zip(&rule.normals) {
            let offset = [target[0] - point[0], target[1] - point[1], target[2] - point[2]];
            let normal = normal.map(|component| orientation * component);
            let r2 = inner(offset, offset).max(f64::MIN_POSITIVE);
            let (cell, place) = self.table.cell(r2);
            let inverse_square = r2.recip();
            let height = inner(offset, normal) * inverse_square;
            let scale = if self.table.space == Space::Solid { inverse_square.sqrt() } else { 1.0 };
            self.samples.push(Sample { cell, place, scale, offset, normal, inverse_square, height });
        }
    }

    /// The integral of `factor` over the full angle: what `SLOPE` with that factor comes to at the shift 0.
    #[inline(always)]
    pub fn angle(&self, rule: &Rule, functions: usize, factor: impl Fn(&Sample) -> f64) -> f64 {
        let weights = rule.values.iter().step_by(functions);
        self.samples
            .iter()
            .zip(weights)
            .map(|(sample, weight)| weight * sample.scale * factor(sample))
            .sum::<f64>()
            / self.table.space.full_angle()
    }

    /// Adds the integrals of a `kernel` times `factor` times the first functions to the `sums`, which have an entry for each
    /// of those functions and each group in turn.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        kernel: usize,
        factor: impl Fn(&Sample) -> f64,
        rule: &Rule,
        sums: &mut [Lanes],
    ) {
        let functions = rule.values.len() / self.samples.len();
        let groups = self.groups.len();
        let wanted = sums.len() / groups;
        self.kernel.resize(self.samples.len(), Lanes::ZERO);
        for (local, group) in self.groups.clone().enumerate() {
            for (sample, value) in self.samples.iter().zip(&mut self.kernel) {
                *value =
                    (sample.kernel(simd, self.table, group, kernel) * (sample.scale * factor(sample))).into();
            }
            let mut first = 0;
            while first < wanted {
                let values = &rule.values[first..];
                let sums = &mut sums[first * groups + local..];
                first += match wanted - first {
                    1 => self.add_block::<S, 1>(simd, values, functions, sums),
                    2 => self.add_block::<S, 2>(simd, values, functions, sums),
                    3 => self.add_block::<S, 3>(simd, values, functions, sums),
                    4 | 7 | 8 => self.add_block::<S, 4>(simd, values, functions, sums),
                    5 | 9 | 10 => self.add_block::<S, 5>(simd, values, functions, sums),
                    _ => self.add_block::<S, 6>(simd, values, functions, sums),
                };
            }
        }
    }

    /// Adds the kernel times the first `N` of so many `functions`, and gives `N`. Several sums at once hide the latency of a product.
    #[inline(always)]
    fn add_block<S: Simd, const N: usize>(
        &self,
        simd: S,
        values: &[f64],
        functions: usize,
        sums: &mut [Lanes],
    ) -> usize {
        let groups = self.groups.len();
        let mut block = [F8::splat(simd, 0.0); N];
        for k in 0..N {
            block[k] = F8::load(simd, &sums[k * groups]);
        }
        for (point, kernel) in self.kernel.iter().enumerate() {
            let kernel = F8::load(simd, kernel);
            let weights = &values[point * functions..][..N];
            for k in 0..N {
                block[k] = kernel.mul_add(F8::splat(simd, weights[k]), block[k]);
            }
        }
        for k in 0..N {
            sums[k * groups] = block[k].into();
        }
        N
    }
}

#[inline(always)]
fn inner(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
