//! A sparse matrix of four shifts side by side. Its parts are dense *bands*: a few rows times a list of columns.

use std::ops::Range;

use heatbem_kernels::simd::{F8, Lanes, Simd, WithSimd, dispatch};
use rayon::prelude::*;

/// The rows of a band. With two right-hand sides their sums fill 24 of 32 registers.
const MOST_ROWS: usize = 6;
/// So many blocks are worth a task.
const BLOCKS_EACH: usize = 16;

/// Which systems an unknown is part of. Each has those of the classes before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Mean,
    Lower,
    Higher,
}

/// Some vectors, entry by entry.
#[derive(Clone, Debug)]
pub(super) struct Vectors {
    pub count: usize,
    pub values: Vec<Lanes>,
}

impl Vectors {
    pub fn zeros(len: usize, count: usize) -> Self {
        Self { count, values: vec![Lanes::ZERO; len * count] }
    }

    pub fn zeros_like(&self) -> Self {
        Self { count: self.count, values: vec![Lanes::ZERO; self.values.len()] }
    }

    pub fn row(&self, place: usize) -> &[Lanes] {
        &self.values[place * self.count..][..self.count]
    }

    pub fn row_mut(&mut self, place: usize) -> &mut [Lanes] {
        &mut self.values[place * self.count..][..self.count]
    }
}

/// The real parts of four numbers twice, and their imaginary parts twice.
#[inline(always)]
pub(super) fn parts<S: Simd>(simd: S, x: &Lanes) -> [F8<S>; 2] {
    [
        F8::load(simd, &[x[0], x[1], x[2], x[3], x[0], x[1], x[2], x[3]]),
        F8::load(simd, &[x[4], x[5], x[6], x[7], x[4], x[5], x[6], x[7]]),
    ]
}

/// a + i b.
#[inline(always)]
pub(super) fn joined<S: Simd>([a, b]: [F8<S>; 2]) -> F8<S> {
    let b = b.to_array();
    a + F8::load(a.simd(), &[-b[4], -b[5], -b[6], -b[7], b[0], b[1], b[2], b[3]])
}

trait Entry: Copy {
    fn lanes(&self) -> [f64; 8];
}

impl Entry for Lanes {
    #[inline(always)]
    fn lanes(&self) -> [f64; 8] {
        self.0
    }
}

impl Entry for [f32; 8] {
    #[inline(always)]
    fn lanes(&self) -> [f64; 8] {
        let [a, b, c, d, e, f, g, h] = *self;
        [a as f64, b as f64, c as f64, d as f64, e as f64, f as f64, g as f64, h as f64]
    }
}

impl Entry for [f32; 2] {
    #[inline(always)]
    fn lanes(&self) -> [f64; 8] {
        let [real, imaginary] = *self;
        [real, real, real, real, imaginary, imaginary, imaginary, imaginary].lanes()
    }
}

/// How the entries of a band are kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Storage {
    Double,
    Single,
    /// In single precision, and once for lanes that are all alike.
    OneShift,
}

impl Storage {
    /// For so many `shifts`, in single precision if that `is_enough`.
    pub fn of(shifts: usize, is_enough: bool) -> Self {
        match shifts {
            _ if !is_enough => Self::Double,
            1 => Self::OneShift,
            _ => Self::Single,
        }
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::Double => size_of::<Lanes>(),
            Self::Single => size_of::<[f32; 8]>(),
            Self::OneShift => size_of::<[f32; 2]>(),
        }
    }
}

/// For each column and row in turn.
#[derive(Debug)]
enum Entries {
    OneShift(Vec<[f32; 2]>),
    Single(Vec<[f32; 8]>),
    Double(Vec<Lanes>),
}

#[derive(Debug)]
pub(super) struct Band {
    /// They count from the start of the block.
    rows: Vec<usize>,
    /// By their classes, of which each ends at such a place in the list.
    columns: Vec<u32>,
    ends: [usize; 3],
    entries: Entries,
}

/// Consecutive rows. Its bands add up.
#[derive(Debug, Default)]
pub(super) struct Block {
    pub rows: Range<usize>,
    pub bands: Vec<Band>,
}

/// Its blocks follow each other from the first row on.
#[derive(Debug, Default)]
pub(super) struct Matrix {
    pub blocks: Vec<Block>,
}

impl Block {
    /// Adds the dense matrix of some `rows` and `columns`, which are in the order of their classes. `entry` takes the places in
    /// those lists.
    pub fn add(
        &mut self,
        rows: &[usize],
        columns: &[(usize, Class)],
        storage: Storage,
        entry: impl Fn(usize, usize) -> Lanes,
    ) {
        let ends = [Class::Mean, Class::Lower, Class::Higher]
            .map(|class| columns.partition_point(|column| column.1 <= class));
        let each = rows.len().div_ceil(rows.len().div_ceil(MOST_ROWS).max(1)).max(1);
        for first in (0..rows.len()).step_by(each).filter(|_| !columns.is_empty()) {
            let chosen = first..(first + each).min(rows.len());
            let all = (0..columns.len())
                .flat_map(|j| chosen.clone().map(move |i| (i, j)))
                .map(|(i, j)| entry(i, j));
            let len = chosen.len() * columns.len();
            let entries = match storage {
                Storage::Double => Entries::Double(with_room(len, all)),
                Storage::Single => Entries::Single(with_room(len, all.map(|lanes| lanes.map(|x| x as f32)))),
                Storage::OneShift => {
                    Entries::OneShift(with_room(len, all.map(|lanes| [lanes[0] as f32, lanes[4] as f32])))
                }
            };
            self.bands.push(Band {
                rows: rows[chosen.clone()].iter().map(|row| row - self.rows.start).collect(),
                columns: columns.iter().map(|&(column, _)| column as u32).collect(),
                ends,
                entries,
            });
        }
    }

    /// Reports each entry whose column is of that `class` or before and is `wanted`, with its row and its column.
    pub fn visit(
        &self,
        class: Class,
        wanted: impl Fn(usize) -> bool,
        mut report: impl FnMut(usize, usize, [f64; 8]),
    ) {
        for band in &self.bands {
            let columns = band.columns[..band.ends[class as usize]].iter().map(|&column| column as usize);
            for (j, column) in columns.enumerate().filter(|&(_, column)| wanted(column)) {
                for (i, row) in band.rows.iter().enumerate() {
                    let entry = match &band.entries {
                        Entries::OneShift(entries) => entries[j * band.rows.len() + i].lanes(),
                        Entries::Single(entries) => entries[j * band.rows.len() + i].lanes(),
                        Entries::Double(entries) => entries[j * band.rows.len() + i].lanes(),
                    };
                    report(self.rows.start + row, column, entry);
                }
            }
        }
    }
}

fn with_room<T>(len: usize, items: impl Iterator<Item = T>) -> Vec<T> {
    let mut all = Vec::with_capacity(len);
    items.for_each(|item| all.push(item));
    all
}

impl Matrix {
    pub fn rows(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.rows.end)
    }

    /// The product with vectors that are zero beyond a `class`. It is no shorter than they are.
    pub fn times(&self, vectors: &Vectors, class: Class) -> Vectors {
        let mut product =
            Vectors::zeros(self.rows().max(vectors.values.len() / vectors.count), vectors.count);
        let mut rest = &mut product.values[..];
        let mut tasks = Vec::new();
        for blocks in self.blocks.chunks(BLOCKS_EACH.min(self.blocks.len().div_ceil(8)).max(1)) {
            let sums;
            let len = blocks[blocks.len() - 1].rows.end - blocks[0].rows.start;
            (sums, rest) = rest.split_at_mut(len * vectors.count);
            tasks.push(Product { blocks, class, vectors, sums, is_transposed: false });
        }
        tasks.into_par_iter().for_each(dispatch);
        product
    }

    /// The entries up to a `class` of the product of its transpose.
    pub fn transposed_times(&self, vectors: &Vectors, class: Class) -> Vectors {
        let mut product = vectors.zeros_like();
        dispatch(Product {
            blocks: &self.blocks,
            class,
            vectors,
            sums: &mut product.values,
            is_transposed: true,
        });
        product
    }
}

struct Product<'a> {
    blocks: &'a [Block],
    class: Class,
    vectors: &'a Vectors,
    /// Those of the rows of the blocks, or of all columns if it is transposed.
    sums: &'a mut [Lanes],
    is_transposed: bool,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        for block in self.blocks {
            for band in &block.bands {
                match &band.entries {
                    Entries::OneShift(entries) => self.add(simd, block, band, entries),
                    Entries::Single(entries) => self.add(simd, block, band, entries),
                    Entries::Double(entries) => self.add(simd, block, band, entries),
                }
            }
        }
    }
}

impl Product<'_> {
    #[inline(always)]
    fn add<S: Simd, E: Entry>(&mut self, simd: S, block: &Block, band: &Band, entries: &[E]) {
        match band.rows.len() {
            1 => self.add_rows::<S, E, 1>(simd, block, band, entries),
            2 => self.add_rows::<S, E, 2>(simd, block, band, entries),
            3 => self.add_rows::<S, E, 3>(simd, block, band, entries),
            4 => self.add_rows::<S, E, 4>(simd, block, band, entries),
            5 => self.add_rows::<S, E, 5>(simd, block, band, entries),
            _ => self.add_rows::<S, E, MOST_ROWS>(simd, block, band, entries),
        }
    }

    #[inline(always)]
    fn add_rows<S: Simd, E: Entry, const ROWS: usize>(
        &mut self,
        simd: S,
        block: &Block,
        band: &Band,
        entries: &[E],
    ) {
        let entries = entries.as_chunks::<ROWS>().0;
        let columns = &band.columns[..band.ends[self.class as usize]];
        let count = self.vectors.count;
        if self.is_transposed {
            let rows: [usize; ROWS] = std::array::from_fn(|i| block.rows.start + band.rows[i]);
            for vector in 0..count {
                self.scatter(simd, rows, columns, entries, vector);
            }
            return;
        }
        let rows = std::array::from_fn(|i| block.rows.start - self.blocks[0].rows.start + band.rows[i]);
        for pair in 0..count / 2 {
            self.gather::<S, E, ROWS, 2>(simd, rows, columns, entries, 2 * pair);
        }
        if count % 2 == 1 {
            self.gather::<S, E, ROWS, 1>(simd, rows, columns, entries, count - 1);
        }
    }

    /// For so many vectors from the `first` on. With x = a + i b, it sums the entries times a and times b apart.
    #[inline(always)]
    fn gather<S: Simd, E: Entry, const ROWS: usize, const VECTORS: usize>(
        &mut self,
        simd: S,
        rows: [usize; ROWS],
        columns: &[u32],
        entries: &[[E; ROWS]],
        first: usize,
    ) {
        let count = self.vectors.count;
        let zero = F8::splat(simd, 0.0);
        let mut sums = [[[zero; 2]; VECTORS]; ROWS];
        for (&column, entries) in columns.iter().zip(entries) {
            let of_column = &self.vectors.values[column as usize * count + first..][..VECTORS];
            let mut factors = [[zero; 2]; VECTORS];
            for k in 0..VECTORS {
                factors[k] = parts(simd, &of_column[k]);
            }
            for i in 0..ROWS {
                let entry = F8::load(simd, &entries[i].lanes());
                for k in 0..VECTORS {
                    sums[i][k][0] = entry.mul_add(factors[k][0], sums[i][k][0]);
                    sums[i][k][1] = entry.mul_add(factors[k][1], sums[i][k][1]);
                }
            }
        }
        for i in 0..ROWS {
            for k in 0..VECTORS {
                let sum = &mut self.sums[rows[i] * count + first + k];
                *sum = (F8::load(simd, sum) + joined(sums[i][k])).into();
            }
        }
    }

    #[inline(always)]
    fn scatter<S: Simd, E: Entry, const ROWS: usize>(
        &mut self,
        simd: S,
        rows: [usize; ROWS],
        columns: &[u32],
        entries: &[[E; ROWS]],
        vector: usize,
    ) {
        let count = self.vectors.count;
        let zero = F8::splat(simd, 0.0);
        let mut factors = [[zero; 2]; ROWS];
        for i in 0..ROWS {
            factors[i] = parts(simd, &self.vectors.values[rows[i] * count + vector]);
        }
        for (&column, entries) in columns.iter().zip(entries) {
            let sum = &mut self.sums[column as usize * count + vector];
            let mut sums = [F8::load(simd, sum), zero];
            for i in 0..ROWS {
                let entry = F8::load(simd, &entries[i].lanes());
                sums = [entry.mul_add(factors[i][0], sums[0]), entry.mul_add(factors[i][1], sums[1])];
            }
            *sum = joined(sums).into();
        }
    }
}
