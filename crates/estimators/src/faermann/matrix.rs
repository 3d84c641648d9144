//! Small dense matrices, applied to blocks of samples.
//!
//! A block holds the samples of a cell as rows of equal time. Rows are multiples of eight long, so
//! that the compiler turns the loops over [`Lanes`] into vector instructions.

use std::array::from_fn;

use heatbem_kernels::small_matrix::dot;

/// Eight neighbouring samples of one time.
type Lanes = [f64; 8];

fn lanes(values: &[f64]) -> &[Lanes] {
    values.as_chunks().0
}

#[inline(always)]
fn add_scaled(sum: &mut Lanes, factor: f64, values: &Lanes) {
    for lane in 0..8 {
        sum[lane] += factor * values[lane];
    }
}

/// A matrix, stored by rows.
#[derive(Clone, Debug)]
pub struct Matrix {
    columns: usize,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { columns, entries: vec![0.0; rows * columns] }
    }

    pub fn new(columns: usize, entries: Vec<f64>) -> Self {
        Self { columns, entries }
    }

    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    /// Adds `factor` a bᵀ to the block whose first entry is at `corner`.
    pub fn add_outer(&mut self, corner: [usize; 2], factor: f64, a: &[f64], b: &[f64]) {
        for (i, a) in a.iter().enumerate() {
            let row = &mut self.entries[(corner[0] + i) * self.columns + corner[1]..];
            row.iter_mut().zip(b).for_each(|(entry, b)| *entry += factor * a * b);
        }
    }

    /// Adds the square matrix `block` on the diagonal, from row `first` on.
    pub fn add_on_diagonal(&mut self, first: usize, block: &Self) {
        for (i, row) in block.entries.chunks_exact(block.columns).enumerate() {
            self.add_outer([first + i, first], 1.0, &[1.0], row);
        }
    }

    /// The `chunk`th eight entries of xᵀA.
    #[inline(always)]
    fn left_product(&self, x: &[f64], chunk: usize) -> Lanes {
        let mut sum = [0.0; 8];
        let (entries, stride) = (lanes(&self.entries), self.columns / 8);
        for (i, &x) in x.iter().enumerate() {
            add_scaled(&mut sum, x, &entries[i * stride + chunk]);
        }
        sum
    }

    /// xᵀAx, for a square matrix of any size.
    pub fn form(&self, x: &[f64]) -> f64 {
        self.entries.chunks_exact(self.columns).zip(x).map(|(row, own)| own * dot(row, x)).sum()
    }

    /// xᵀAx for one row x of samples.
    pub fn form_on_row(&self, x: &[f64]) -> f64 {
        let mut sum = [0.0; 8];
        for (chunk, x_chunk) in lanes(x).iter().enumerate() {
            let product = self.left_product(x, chunk);
            for lane in 0..8 {
                sum[lane] += product[lane] * x_chunk[lane];
            }
        }
        sum.iter().sum()
    }

    /// The sum of xᵀAx, A symmetric, over the columns x of the `N` `blocks` on top of each other.
    pub fn form_on_columns<const N: usize>(&self, blocks: [&[f64]; N], width: usize) -> f64 {
        // The number of time nodes is given as a constant, so that the loops unroll.
        match self.columns / N {
            4 => self.form_on_blocks::<N, 4>(blocks, width),
            6 => self.form_on_blocks::<N, 6>(blocks, width),
            8 => self.form_on_blocks::<N, 8>(blocks, width),
            10 => self.form_on_blocks::<N, 10>(blocks, width),
            12 => self.form_on_blocks::<N, 12>(blocks, width),
            14 => self.form_on_blocks::<N, 14>(blocks, width),
            16 => self.form_on_blocks::<N, 16>(blocks, width),
            _ => self.form_on_blocks::<N, 18>(blocks, width),
        }
    }

    fn form_on_blocks<const N: usize, const T: usize>(&self, blocks: [&[f64]; N], width: usize) -> f64 {
        let (size, stride) = (N * T, width / 8);
        let entries = &self.entries[..size * size];
        let mut sum = [0.0; 8];
        for chunk in 0..stride {
            let x = blocks.map(|block| from_fn::<_, T, _>(|row| lanes(block)[row * stride + chunk]));
            let x = x.as_flattened();
            for i in 0..size {
                let mut half_product = [0.0; 8];
                add_scaled(&mut half_product, 0.5 * entries[i * size + i], &x[i]);
                for j in 0..i {
                    add_scaled(&mut half_product, entries[i * size + j], &x[j]);
                }
                for lane in 0..8 {
                    sum[lane] += half_product[lane] * x[i][lane];
                }
            }
        }
        2.0 * sum.iter().sum::<f64>()
    }

    /// Appends `block` · A to `out`, for a block of any number of rows.
    pub fn map_rows(&self, block: &[f64], width: usize, out: &mut Vec<f64>) {
        for row in block.chunks_exact(width) {
            for chunk in 0..self.columns / 8 {
                out.extend(self.left_product(row, chunk));
            }
        }
    }

    /// Appends Aᵀ · `block` to `out`.
    pub fn map_columns(&self, block: &[f64], width: usize, out: &mut Vec<f64>) {
        for j in 0..self.columns {
            for chunk in 0..width / 8 {
                let mut sum = [0.0; 8];
                for i in 0..self.columns {
                    add_scaled(
                        &mut sum,
                        self.entries[i * self.columns + j],
                        &lanes(block)[i * width / 8 + chunk],
                    );
                }
                out.extend(sum);
            }
        }
    }
}
