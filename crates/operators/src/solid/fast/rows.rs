//! The entries of the near field, stored. For constants in space they are fewer than their factors.

use heatbem_kernels::simd::Simd;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_kernels::vectorized;

use super::near::Near;
use crate::error::Error;
use crate::solid::blocks::Blocks;
use crate::solid::layers::Layers;
use crate::solid::space::Member;

/// Room for the trial elements and the blocks of each element of a column.
pub(super) type Found = Vec<(Vec<u32>, Vec<f64>)>;

/// The rows of one test element.
#[derive(Debug)]
pub(super) struct Rows {
    pub element: usize,
    /// For each block, its trial element; those of K are numbered after those of V.
    blocks: Vec<u32>,
    /// Row after row, over `scale`. Single precision rounds less than the integrals err, and halves the time of a product.
    entries: Vec<f32>,
    scale: f64,
}

impl Rows {
    /// Those of the elements of a test column.
    pub fn of_column(
        layers: &Layers,
        near: &Near,
        column: usize,
        (blocks, found): &mut (Blocks, Found),
    ) -> Result<Vec<Self>, Error> {
        let (test, count) = (&layers.test.layout.columns[column], layers.trial.layout.elements.len());
        found.resize_with(found.len().max(test.members.len()), Default::default);
        let mut keep = |place: usize, element: usize, kind: usize, block: &[f64]| {
            found[place].0.push((kind * count + element) as u32);
            match block {
                [entry] => found[place].1.push(*entry),
                _ => found[place].1.extend_from_slice(block),
            }
        };
        near.for_partners(column, |trial, cut| blocks.between([test, trial], cut, &mut keep))?;
        let (m, n) = (layers.test.functions(), layers.trial.functions());
        let rows = |((blocks, values), member): (&mut (Vec<u32>, Vec<f64>), &Member)| {
            let scale = values.iter().fold(f64::MIN_POSITIVE, |largest, value| {
                if value.abs() > largest { value.abs() } else { largest }
            });
            // Subnormal numbers would slow every product.
            let (single, inverse) =
                (|value: f64| if value.abs() < 1e-30 { 0.0 } else { value as f32 }, 1.0 / scale);
            let mut entries = Vec::with_capacity(values.len());
            // With one row, the blocks already lie as its entries do.
            let (size, width) = if m == 1 { (values.len().max(1), values.len()) } else { (m * n, n) };
            for (i, block) in (0..m).flat_map(|i| values.chunks_exact(size).map(move |block| (i, block))) {
                entries.extend(block[i * width..][..width].iter().map(|value| single(value * inverse)));
            }
            let rows = Self { element: member.element as usize, blocks: blocks.to_vec(), entries, scale };
            blocks.clear();
            values.clear();
            rows
        };
        Ok(found.iter_mut().zip(&test.members).map(rows).collect())
    }

    pub fn bytes(&self) -> usize {
        4 * (self.blocks.len() + self.entries.len())
    }

    /// Adds the products with `both` densities, one after the other, which have `n` values on each element.
    pub fn add(&self, sums: &mut [f64], (both, n): (&[f64], usize), room: &mut Vec<f64>) {
        room.clear();
        if n == 1 {
            room.extend(self.blocks.iter().map(|&block| both[block as usize]));
        } else {
            self.blocks.iter().for_each(|&block| room.extend_from_slice(&both[block as usize * n..][..n]));
        }
        add_rows(sums, self, room);
    }

    /// The transpose of [`add`](Self::add).
    pub fn add_transposed(&self, values: &[f64], (both, n): (&mut [f64], usize), room: &mut Vec<f64>) {
        room.clear();
        room.resize(self.blocks.len() * n, 0.0);
        for (value, row) in values.iter().zip(self.entries.chunks_exact(room.len().max(1))) {
            room.iter_mut().zip(row).for_each(|(sum, entry)| *sum += value * f64::from(*entry));
        }
        for (&block, own) in self.blocks.iter().zip(room.chunks_exact(n)) {
            add_scaled(&mut both[block as usize * n..], self.scale, own);
        }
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
