//! The octree of one space: the boxes of each band, with the maps from elements to their proxies and back.

use std::collections::BTreeMap;
use std::ops::Range;

use heatbem_kernels::small_matrix::{SmallMatrix, add_product, add_scaled};
use heatbem_mesh::solid::Point;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::vector::scaled;
use rayon::prelude::*;

use super::proxies::{Source, Sources, choose};
use crate::solid::basis::{dubiner, from_monomials, sizes};
use crate::solid::measure::patch::{Patch, Simplex, Vertex};
use crate::solid::space::Space;
use crate::time::bands::{Lags, band_top};

/// The side of a box over the root of the shortest lag of its band. Larger boxes need fewer proxies for their area, but
/// join more pairs of them that are out of each other's reach.
const SIDE: f64 = 4.0;
/// The last pivot of the proxies is the tolerance to this power. The bound asks for 2, but holds for the worst point
/// and lag; in integrals this gives at most twice the tolerance, as the tests check.
const PIVOT_POWER: f64 = 1.55;

/// One box of a band.
#[derive(Debug)]
pub(super) struct Cell {
    key: [i64; 3],
    pub bounds: Bounds,
    pub proxies: Vec<Source>,
    pub lanes: Sources,
    /// Those of all elements in it, in rising order.
    pub windows: Vec<u32>,
    parts: Vec<Part>,
}

/// What a box holds, as combinations of its proxies: a row for each function or proxy.
#[derive(Debug)]
struct Part {
    origin: Origin,
    matrix: SmallMatrix,
}

#[derive(Clone, Copy, Debug)]
enum Origin {
    /// A box of the next band.
    Child(usize),
    /// As much as lies in the box of a column whose last band this is, for the single (0) or the double layer.
    Column { column: usize, kind: usize, multipole: Multipole },
}

/// What the functions of one kind take of the kernel: its value, or its derivative along the normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Multipole {
    Pole,
    Dipole,
}

impl Multipole {
    /// The order of that derivative.
    fn order(self) -> i32 {
        i32::from(self == Self::Dipole)
    }
}

/// A part before the proxies are chosen, with the Gauss points of a column.
type Draft = (Origin, Vec<(Vertex, f64)>);

/// For each box of a band: for each of its windows and each function of time, a value for each proxy.
pub(super) type Charges = Vec<Vec<f64>>;

#[derive(Debug)]
pub(super) struct Boxes {
    pub space: Space,
    pub bands: Vec<Vec<Cell>>,
}

impl Cell {
    /// The number of proxies, with the zeros that fill the last eight.
    pub fn width(&self) -> usize {
        8 * self.lanes.groups()
    }

    fn place(&self, window: u32) -> usize {
        self.windows.partition_point(|&own| own < window)
    }
}

impl Boxes {
    /// The boxes of the first `count` bands, for the `kinds` that there are, and columns of these `depths`.
    pub fn new(
        space: &Space,
        kinds: [Option<Multipole>; 2],
        (depths, count): (&[usize], usize),
        lags: &Lags,
    ) -> Self {
        let columns = &space.layout.columns;
        // A little off the corner, so that the faces of a box do not lie between two cells.
        let origin = space.workspace.surface.bounding_box()[0]
            .map(|low| low - 1e-3 * space.workspace.surface.diameter());
        let mut bands: Vec<Vec<Cell>> = Vec::new();
        for band in (0..count).rev() {
            let (shortest, children) =
                (lags.scale * band_top(band + 1), bands.last().map_or(&[][..], Vec::as_slice));
            let key =
                |x: Point| [0, 1, 2].map(|k| ((x[k] - origin[k]) / (SIDE * shortest.sqrt())).floor() as i64);
            let mut drafts: BTreeMap<[i64; 3], Vec<Draft>> = BTreeMap::new();
            for (k, child) in children.iter().enumerate() {
                drafts
                    .entry(child.key.map(|index| index >> 1))
                    .or_default()
                    .push((Origin::Child(k), Vec::new()));
            }
            for column in (0..columns.len()).filter(|&k| depths[k].min(count) == band + 1) {
                let mut points: BTreeMap<_, Vec<_>> = BTreeMap::new();
                for patch in Simplex::triangle(&columns[column].piece.triangle).patches() {
                    sample(&patch, space.degree().space(), (lags, shortest), &mut |point, weight| {
                        points.entry(key(point.x)).or_default().push((point, weight));
                    });
                }
                for (key, points) in points {
                    let draft = |kind: usize| {
                        Some((Origin::Column { column, kind, multipole: kinds[kind]? }, points.clone()))
                    };
                    drafts.entry(key).or_default().extend((0..2).filter_map(draft));
                }
            }
            let cell =
                |(key, drafts): (_, Vec<Draft>)| build(key, &drafts, space, children, (lags, shortest));
            let cells = drafts.into_iter().collect::<Vec<_>>().into_par_iter().map(cell).collect();
            bands.push(cells);
        }
        bands.reverse();
        Self { space: space.clone(), bands }
    }

    /// The charges of the proxies in each band that stand for a density of each kind.
    pub fn gather(&self, densities: [&[f64]; 2]) -> Vec<Charges> {
        let ([times, n], columns) = (sizes(self.space.degree()), &self.space.layout.columns);
        let mut all: Vec<Charges> = Vec::new();
        for (band, cells) in self.bands.iter().enumerate().rev() {
            let of_cell = |cell: &Cell| {
                let size = times * cell.width();
                let mut charges = vec![0.0; cell.windows.len() * size];
                for Part { origin, matrix } in &cell.parts {
                    let mut add = |window: u32, own: &[f64]| {
                        add_product(
                            &mut charges[cell.place(window) * size..][..size],
                            own,
                            &matrix.values,
                            matrix.columns,
                        );
                    };
                    match *origin {
                        Origin::Child(k) => {
                            let theirs = all[all.len() - 1][k].chunks_exact(times * matrix.rows);
                            self.bands[band + 1][k]
                                .windows
                                .iter()
                                .zip(theirs)
                                .for_each(|(&at, own)| add(at, own));
                        }
                        Origin::Column { column, kind, .. } => {
                            columns[column].members.iter().for_each(|member| {
                                add(
                                    member.window,
                                    &densities[kind][member.element as usize * times * n..][..times * n],
                                );
                            })
                        }
                    }
                }
                charges
            };
            let charges = cells.par_iter().map(of_cell).collect();
            all.push(charges);
        }
        all.reverse();
        all
    }

    /// The transpose of [`gather`](Self::gather): adds the integrals of the fields that the proxies see.
    pub fn scatter(&self, mut fields: Vec<Charges>, sums: &mut [Vec<f64>; 2]) {
        let ([times, _], columns) = (sizes(self.space.degree()), &self.space.layout.columns);
        for (band, cells) in self.bands.iter().enumerate() {
            let of_part = |cell: &Cell, field: &[f64], Part { origin, matrix }: &Part| {
                let windows: Vec<u32> = match *origin {
                    Origin::Child(k) => self.bands[band + 1][k].windows.clone(),
                    Origin::Column { column, .. } => {
                        columns[column].members.iter().map(|own| own.window).collect()
                    }
                };
                let (mut values, size) =
                    (vec![0.0; windows.len() * times * matrix.rows], times * cell.width());
                let rows = windows
                    .iter()
                    .flat_map(|&at| field[cell.place(at) * size..][..size].chunks(cell.width()));
                for (values, row) in values.chunks_exact_mut(matrix.rows).zip(rows) {
                    add_product(values, &matrix.values, row, 1);
                }
                (*origin, values)
            };
            let all = cells.par_iter().zip(&fields[band]);
            let all: Vec<_> = all
                .flat_map(|(cell, field)| cell.parts.par_iter().map(move |own| of_part(cell, field, own)))
                .collect();
            for (origin, values) in all {
                match origin {
                    Origin::Child(k) => add_scaled(&mut fields[band + 1][k], 1.0, &values),
                    Origin::Column { column, kind, .. } => {
                        let size = self.space.functions();
                        for (member, own) in columns[column].members.iter().zip(values.chunks_exact(size)) {
                            add_scaled(&mut sums[kind][member.element as usize * size..], 1.0, own);
                        }
                    }
                }
            }
        }
    }
}

/// Visits the Gauss points that integrate polynomials of `degree` times Gaussians of the lag `shortest` over a patch.
fn sample(patch: &Patch, degree: usize, (lags, shortest): (&Lags, f64), visit: &mut impl FnMut(Vertex, f64)) {
    match patch.lengths.map(|length| lags.order(length, shortest)) {
        [Some(along), Some(across)] => {
            patch.for_points([along + degree / 2 + 1, across + degree.div_ceil(2)], visit)
        }
        [along, _] => {
            let halves = patch.halves(usize::from(along.is_some()));
            halves.iter().for_each(|half| sample(half, degree, (lags, shortest), visit));
        }
    }
}

fn build(
    key: [i64; 3],
    drafts: &[Draft],
    space: &Space,
    children: &[Cell],
    (lags, shortest): (&Lags, f64),
) -> Cell {
    // A dipole of this length has the norm of a pole.
    let (length, columns) = ((2.0 * shortest).sqrt(), &space.layout.columns);
    let (mut candidates, mut windows, mut ranges) = (Vec::new(), Vec::new(), Vec::<Range<usize>>::new());
    for (origin, points) in drafts {
        let first = candidates.len();
        match *origin {
            Origin::Child(k) => {
                candidates.extend(
                    children[k].proxies.iter().map(|own| Source { dipole: scaled(own.dipole, 2.0), ..*own }),
                );
                windows.extend(&children[k].windows);
            }
            Origin::Column { column, multipole, .. } => {
                let order = f64::from(multipole.order());
                let (pole, dipole) = (1.0 - order, scaled(columns[column].piece.axes[2], order * length));
                candidates.extend(points.iter().map(|(point, _)| Source { x: point.x, pole, dipole }));
                windows.extend(columns[column].members.iter().map(|member| member.window));
            }
        }
        ranges.push(first..candidates.len());
    }
    windows.sort_unstable();
    windows.dedup();
    let (proxies, shares) = choose(&candidates, 0.25 / shortest, (-PIVOT_POWER * lags.cutoff).exp());
    let (width, degree) = (proxies.len().next_multiple_of(8), space.degree().space());
    let part = |((origin, points), range): (&Draft, Range<usize>)| {
        let share = |i: usize, p: usize| {
            if i < range.len() && p < shares.rows { shares.row(p)[range.start + i] } else { 0.0 }
        };
        let matrix = match *origin {
            Origin::Child(k) => {
                let factor = |i| {
                    if children[k].proxies.get(i).is_some_and(|own: &Source| own.pole == 0.0) {
                        0.5
                    } else {
                        1.0
                    }
                };
                SmallMatrix::from_fn(children[k].width(), width, |i, p| factor(i) * share(i, p))
            }
            Origin::Column { column, multipole, .. } => {
                let (basis, factor) =
                    (from_monomials(degree), columns[column].piece.area / length.powi(multipole.order()));
                let mut values = SmallMatrix::zeros(points.len(), basis.rows);
                for (i, (point, weight)) in points.iter().enumerate() {
                    dubiner(basis, degree, point.at, factor * weight, values.row_mut(i));
                }
                values.transposed().times(&SmallMatrix::from_fn(points.len(), width, share))
            }
        };
        Part { origin: *origin, matrix }
    };
    let parts = drafts.iter().zip(ranges).map(part).collect();
    let bounds = Bounds::of(candidates.iter().map(|own| own.x));
    Cell { key, bounds, lanes: Sources::new(&proxies), proxies, windows, parts }
}
