//! The entries of the near field, stored, beside the far field.

use std::sync::atomic::{AtomicU64, Ordering};

use heatbem_kernels::simd::Simd;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_kernels::vectorized;
use rayon::prelude::*;

use super::far::Far;
use super::near::Near;
use crate::error::{Error, check_length, check_memory};
use crate::scratch::ScratchPool;
use crate::solid::blocks::Blocks;
use crate::solid::layers::Layers;

/// The rows whose transposed products are summed apart, in this grouping for any number of threads.
const GROUPS: usize = 16;

/// The rows of one test element.
#[derive(Debug, Default)]
struct Rows {
    /// For each block, twice its trial element plus its kind.
    blocks: Vec<u32>,
    /// Row after row, over `scale`. Single precision rounds less than the integrals err, and halves the time of a product.
    entries: Vec<f32>,
    scale: f64,
}

/// [`Layers`] that are ready for many products.
pub struct Held {
    layers: Layers,
    rows: Vec<Rows>,
    far: Far,
}

impl Held {
    pub(crate) fn new(layers: &Layers) -> Result<Self, Error> {
        let (near, pool, bytes) =
            (Near::new(layers), ScratchPool::new(|| Blocks::new(layers)), AtomicU64::new(0));
        let (m, n, columns) =
            (layers.test.functions(), layers.trial.functions(), &layers.test.layout.columns);
        let of_column = |column: usize| {
            let mut found = vec![(Vec::new(), Vec::new()); columns[column].members.len()];
            let keep = |place: usize, element: usize, kind: usize, block: &[f64]| {
                found[place].0.push((2 * element + kind) as u32);
                found[place].1.extend_from_slice(block);
            };
            pool.with(|blocks| near.for_blocks(blocks, column, keep))?;
            let own = found.iter().map(|(blocks, values)| 4 * (blocks.len() + values.len()) as u64).sum();
            check_memory(bytes.fetch_add(own, Ordering::Relaxed) + own, layers.options.memory)?;
            Ok(found.into_iter().map(|(blocks, values)| Rows::new(blocks, &values, [m, n])).collect())
        };
        let found =
            (0..columns.len()).into_par_iter().map(of_column).collect::<Result<Vec<Vec<Rows>>, Error>>()?;
        let mut rows: Vec<Rows> = layers.test.layout.elements.iter().map(|_| Rows::default()).collect();
        for (member, own) in
            columns.iter().zip(found).flat_map(|(column, own)| column.members.iter().zip(own))
        {
            rows[member.element as usize] = own;
        }
        if std::env::var("HB_TRACE").is_ok() {
            eprintln!(
                "  held: {} elements, {} columns, {} windows, {} blocks each, {} MB",
                rows.len(),
                columns.len(),
                layers.test.layout.windows.len(),
                rows.iter().map(|r| r.blocks.len()).sum::<usize>() / rows.len(),
                bytes.load(Ordering::Relaxed) >> 20
            );
        }
        Ok(Self { layers: layers.clone(), rows, far: Far::new(layers, &near) })
    }

    /// As [`Layers::apply`].
    pub fn apply(&self, densities: [&[f64]; 2]) -> Result<Vec<f64>, Error> {
        self.layers.check(densities)?;
        let (m, n) = (self.layers.test.functions(), self.layers.trial.functions());
        let mut both = vec![0.0; 2 * self.layers.trial.len()];
        for kind in (0..2).filter(|&kind| self.layers.kinds[kind]) {
            let places = both.chunks_exact_mut(n).skip(kind).step_by(2);
            places.zip(densities[kind].chunks_exact(n)).for_each(|(place, own)| place.copy_from_slice(own));
        }
        let mut product = self.far.apply(densities);
        product.par_chunks_mut(m).zip(&self.rows).for_each_init(Vec::new, |gathered, (sums, rows)| {
            gathered.clear();
            if n == 1 {
                gathered.extend(rows.blocks.iter().map(|&block| both[block as usize]));
            } else {
                rows.blocks
                    .iter()
                    .for_each(|&block| gathered.extend_from_slice(&both[block as usize * n..][..n]));
            }
            add_rows(sums, rows, gathered);
        });
        Ok(product)
    }

    /// The products of the transposes of V and of K with `values`; zero for a kind that is not held.
    pub fn apply_transposed(&self, values: &[f64]) -> Result<[Vec<f64>; 2], Error> {
        check_length(values, self.layers.test.len())?;
        let (m, n, len) =
            (self.layers.test.functions(), self.layers.trial.functions(), self.layers.trial.len());
        let group = self.rows.len().div_ceil(GROUPS);
        let of_group = |(rows, values): (&[Rows], &[f64])| {
            let (mut both, mut own) = (vec![0.0; 2 * len], Vec::new());
            for (rows, values) in rows.iter().zip(values.chunks_exact(m)) {
                own.clear();
                own.resize(rows.blocks.len() * n, 0.0);
                add_columns(&mut own, rows, values);
                for (&block, own) in rows.blocks.iter().zip(own.chunks_exact(n)) {
                    add_scaled(&mut both[block as usize * n..], 1.0, own);
                }
            }
            both
        };
        let groups: Vec<_> =
            self.rows.par_chunks(group).zip(values.par_chunks(group * m)).map(of_group).collect();
        let mut sums = [vec![0.0; len], vec![0.0; len]];
        for (k, own) in groups.iter().flat_map(|both| both.chunks_exact(n).enumerate()) {
            add_scaled(&mut sums[k % 2][k / 2 * n..], 1.0, own);
        }
        self.far.add(1, [values; 2], &mut sums);
        Ok(sums)
    }
}

impl std::fmt::Debug for Held {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Held").field("elements", &self.rows.len()).finish_non_exhaustive()
    }
}

impl Rows {
    /// From `values`, which hold one block of `m` × `n` after the other.
    fn new(mut blocks: Vec<u32>, values: &[f64], [m, n]: [usize; 2]) -> Self {
        let scale = values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
        let mut entries = Vec::with_capacity(values.len());
        for (i, block) in (0..m).flat_map(|i| values.chunks_exact(m * n).map(move |block| (i, block))) {
            // Subnormal numbers would slow every product.
            let single = |value: f64| if value.abs() < 1e-30 { 0.0 } else { value as f32 };
            entries.extend(block[i * n..][..n].iter().map(|value| single(value * (1.0 / scale))));
        }
        blocks.shrink_to_fit();
        Self { blocks, entries, scale }
    }
}

vectorized!(
    /// `sums += rows · values`.
    fn add_rows = add_rows_on(sums: &'a mut [f64], rows: &'a Rows, values: &'a [f64])
);

#[inline(always)]
fn add_rows_on<S: Simd>(_: S, sums: &mut [f64], rows: &Rows, values: &[f64]) {
    let (blocks, rest) = values.as_chunks::<16>();
    for (sum, row) in sums.iter_mut().zip(rows.entries.chunks_exact(values.len().max(1))) {
        let (mut totals, (own, own_rest)) = ([0.0; 16], row.as_chunks::<16>());
        for (a, b) in own.iter().zip(blocks) {
            for k in 0..16 {
                totals[k] += f64::from(a[k]) * b[k];
            }
        }
        for (k, (a, b)) in own_rest.iter().zip(rest).enumerate() {
            totals[k] += f64::from(*a) * b;
        }
        *sum += rows.scale * totals.iter().sum::<f64>();
    }
}

vectorized!(
    /// `sums += values · rows`.
    fn add_columns = add_columns_on(sums: &'a mut [f64], rows: &'a Rows, values: &'a [f64])
);

#[inline(always)]
fn add_columns_on<S: Simd>(_: S, sums: &mut [f64], rows: &Rows, values: &[f64]) {
    for (value, row) in values.iter().zip(rows.entries.chunks_exact(sums.len().max(1))) {
        let factor = value * rows.scale;
        for (sum, entry) in sums.iter_mut().zip(row) {
            *sum += factor * f64::from(*entry);
        }
    }
}
