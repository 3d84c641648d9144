//! The few nodes of a cluster from which the field of all far sources follows at the others.
//!
//! ```text
//! u(xᵢ) ≈ Σₖ Pᵢₖ u(zₖ)
//! ```
//!
//! The *skeleton* zₖ and the matrix P come from an interpolative decomposition of the fields of some of those sources. A leaf chooses
//! among the nodes of its panels, and any other cluster among the skeletons of its children. P is real and the same for all shifts.
//! So its error is smooth in the shift, and a uniform temperature stays exact.

use std::ops::Range;

use heatbem_kernels::simd::{F8, Lanes, Simd, WithSimd, dispatch, flat};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, add_scaled};
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::vector::{distance, unit};
use heatbem_operators::internal::spanning_rows;
use rayon::prelude::*;

use super::clusters::Cluster;
use super::far::FarField;
use super::order::Order;
use crate::panels::{Rule, Target, Vector};
use crate::space::Space;
use crate::system::integrals::Integrals;
use crate::system::operator::Operator;
use crate::system::radial::{SLOPE, VALUE, VOLUME};

/// What P may miss of a field of the size 1 at the worst node, in the root mean square over the sources and over the precision.
/// With 10, the error of a solve begins to rise above that of the rules.
const OF_PRECISION: f64 = 2.0;
/// So many sources for each point of a usual skeleton stand for all. Twice as many changed no error.
const SOURCES_EACH: usize = 3;

pub(super) struct Skeleton<'a> {
    pub cluster: &'a Cluster,
    pub points: Vec<Target>,
    /// Its rows in the matrix. They follow those of the unknowns.
    pub rows: Range<usize>,
}

/// From the rows of one skeleton to those of its children, or to the equations of its panels.
#[derive(Debug)]
struct Transfer {
    from: Range<usize>,
    to: Vec<usize>,
    matrix: SmallMatrix,
}

/// The matrices P of all skeletons, each before those of its children.
#[derive(Debug, Default)]
pub(super) struct Interpolation(Vec<Transfer>);

impl Interpolation {
    /// Adds what the rows of the skeletons give to all others. Each row has `width` of the `values`.
    pub fn spread(&self, values: &mut [f64], width: usize) {
        let mut product = Vec::new();
        for Transfer { from, to, matrix } in &self.0 {
            product.clear();
            product.resize(to.len() * width, 0.0);
            add_product(&mut product, &matrix.values, &values[from.start * width..from.end * width], width);
            for (&row, part) in to.iter().zip(product.chunks(width)) {
                add_scaled(&mut values[row * width..], 1.0, part);
            }
        }
    }

    /// The transpose of [`spread`](Self::spread).
    pub fn collect(&self, values: &mut [f64], width: usize) {
        let mut of_rows = Vec::new();
        for Transfer { from, to, matrix } in self.0.iter().rev() {
            of_rows.clear();
            to.iter().for_each(|&row| of_rows.extend_from_slice(&values[row * width..][..width]));
            let sums = &mut values[from.start * width..from.end * width];
            add_product(sums, &matrix.transposed().values, &of_rows, width);
        }
    }

    /// The same for sparse rows, each a list of columns with their entries. Those of the skeletons are added.
    pub fn collect_sparse(&self, rows: &mut [Vec<(usize, f64)>]) {
        for Transfer { from, to, matrix } in self.0.iter().rev() {
            let mut columns: Vec<usize> =
                to.iter().flat_map(|&row| &rows[row]).map(|entry| entry.0).collect();
            columns.sort_unstable();
            columns.dedup();
            let mut sums = SmallMatrix::zeros(columns.len(), from.len());
            for (i, &row) in to.iter().enumerate() {
                for &(column, entry) in &rows[row] {
                    add_scaled(
                        sums.row_mut(columns.partition_point(|&other| other < column)),
                        entry,
                        matrix.row(i),
                    );
                }
            }
            for (k, row) in from.clone().enumerate() {
                rows[row] = columns.iter().enumerate().map(|(j, &column)| (column, sums.row(j)[k])).collect();
            }
        }
    }
}

/// The skeletons of all clusters that have far sources or lie within one that has, in the order of their rows.
pub(super) fn skeletons<'a>(
    operator: &Operator,
    order: &Order,
    field: &FarField,
    roots: &'a [Cluster],
) -> (Vec<Skeleton<'a>>, Interpolation) {
    let chooser = Chooser { operator, field };
    let chosen: Vec<Chosen> = roots.par_iter().flat_map_iter(|root| chooser.choose(root, &[])).collect();
    let mut numbering = Numbering { operator, order, skeletons: Vec::new(), transfers: Vec::new() };
    for tree in chosen {
        numbering.add(tree);
    }
    numbering.transfers.reverse();
    (numbering.skeletons, Interpolation(numbering.transfers))
}

/// A skeleton that has no rows yet.
struct Chosen<'a> {
    cluster: &'a Cluster,
    points: Vec<Target>,
    /// P, with a row for each candidate.
    matrix: SmallMatrix,
    children: Vec<Chosen<'a>>,
}

struct Numbering<'a, 'b> {
    operator: &'b Operator,
    order: &'b Order,
    skeletons: Vec<Skeleton<'a>>,
    transfers: Vec<Transfer>,
}

impl<'a> Numbering<'a, '_> {
    /// Adds a skeleton after its children, and gives its rows.
    fn add(&mut self, Chosen { cluster, points, mut matrix, children }: Chosen<'a>) -> Range<usize> {
        let mut to: Vec<usize> = children.into_iter().flat_map(|child| self.add(child)).collect();
        if to.is_empty() {
            (to, matrix) = self.to_equations(cluster, &matrix);
        }
        let start = self.skeletons.last().map_or(self.order.places.len(), |last| last.rows.end);
        let rows = start..start + points.len();
        self.transfers.push(Transfer { from: rows.clone(), to, matrix });
        self.skeletons.push(Skeleton { cluster, points, rows: rows.clone() });
        rows
    }

    /// The rows of the equations of a leaf, and the matrix that leads to them if this one leads `to_nodes`.
    fn to_equations(&self, leaf: &Cluster, to_nodes: &SmallMatrix) -> (Vec<usize>, SmallMatrix) {
        let columns = to_nodes.columns;
        let mut rows = Vec::new();
        let mut values = Vec::new();
        let mut rest = &to_nodes.values[..];
        for &panel in &leaf.panels {
            let analysis = self.operator.panels.analysis(panel);
            let of_panel;
            (of_panel, rest) = rest.split_at(analysis.columns * columns);
            values.resize((rows.len() + analysis.rows) * columns, 0.0);
            add_product(&mut values[rows.len() * columns..], &analysis.values, of_panel, columns);
            rows.extend(
                self.operator.layout.rows_of(panel, leaf.body).iter().map(|&row| self.order.places[row]),
            );
        }
        let matrix = SmallMatrix { rows: rows.len(), columns, values };
        (rows, matrix)
    }
}

struct Chooser<'a> {
    operator: &'a Operator,
    field: &'a FarField<'a>,
}

impl Chooser<'_> {
    /// The skeleton of a `cluster`, or if it needs none, the largest below it. Those above it have the far sources `inherited`.
    fn choose<'c>(&self, cluster: &'c Cluster, inherited: &[Vector]) -> Vec<Chosen<'c>> {
        let mut pool = inherited.to_vec();
        for face in &cluster.far {
            let sampled = self.field.of_source(face.panel, self.field.gap_from(&cluster.bounds, face.panel));
            pool.extend(sampled.iter().flat_map(|sampled| &sampled.rule.points));
        }
        let sources = spread_out(&pool, &cluster.bounds, SOURCES_EACH * usual_points(self.operator));
        let children: Vec<Chosen> =
            cluster.children.par_iter().flat_map_iter(|child| self.choose(child, &sources)).collect();
        if sources.is_empty() {
            return children;
        }
        let candidates: Vec<Target> = if children.is_empty() {
            cluster.panels.iter().flat_map(|&panel| self.operator.panels.nodes(panel)).collect()
        } else {
            children.iter().flat_map(|child| child.points.iter().copied()).collect()
        };
        let fields =
            dispatch(Fields { operator: self.operator, cluster, sources: &sources, targets: &candidates });
        let tolerance = OF_PRECISION * self.operator.far_precision() * (sources.len() as f64).sqrt();
        let (chosen, matrix) = spanning_rows(fields, tolerance);
        let points = chosen.into_iter().map(|candidate| candidates[candidate]).collect();
        vec![Chosen { cluster, points, matrix, children }]
    }
}

/// About the points of a skeleton. They grow like the harmonic polynomials up to a degree that is proportional to the digits. The
/// factors are from the fibres and the bores of the benchmarks.
pub(super) fn usual_points(operator: &Operator) -> usize {
    let digits = -operator.far_precision().log10();
    match operator.model.space {
        Space::Plane => (8.0 * digits) as usize,
        Space::Solid => (4.0 * digits * digits) as usize,
    }
}

/// So many points of a `pool`, each as far as can be from those before it, after an inversion about the `bounds`. In those
/// coordinates the field on the cluster changes evenly with its source.
fn spread_out(pool: &[Vector], bounds: &Bounds, count: usize) -> Vec<Vector> {
    let nearness: Vec<f64> = pool.iter().map(|&point| bounds.distance(point).recip()).collect();
    let mut apart = nearness.clone();
    let mut chosen = Vec::new();
    while chosen.len() < count.min(pool.len()) {
        let next = (0..pool.len()).fold(0, |best, k| if apart[k] > apart[best] { k } else { best });
        for k in 0..pool.len() {
            apart[k] = apart[k].min(distance(pool[k], pool[next]) * nearness[k] * nearness[next]);
        }
        chosen.push(pool[next]);
    }
    chosen
}

/// A row for each target, with eight numbers for each source. They are sums with random signs: of the kernels of V, K, N and θ,
/// each over its size at the shift 0, and of all groups of shifts. What interpolates many such sums interpolates their terms.
struct Fields<'a> {
    operator: &'a Operator,
    cluster: &'a Cluster,
    sources: &'a [Vector],
    targets: &'a [Target],
}

impl WithSimd for Fields<'_> {
    type Output = SmallMatrix;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> SmallMatrix {
        let Self { operator, cluster, sources, targets } = self;
        let space = operator.model.space;
        let table = operator.table(cluster.body);
        let groups = operator.groups();
        let kernels: &[usize] = if table.has_volume() { &[VALUE, SLOPE, VOLUME] } else { &[VALUE, SLOPE] };
        let mut random = Random(0);
        // The dipoles point anywhere, since panels of any direction may lie between the sources.
        let mut direction =
            || unit([random.next(), random.next(), if space == Space::Solid { random.next() } else { 0.0 }]);
        let normals = sources.iter().map(|_| direction()).collect();
        let rule = Rule { points: sources.to_vec(), normals, ..Rule::default() };
        let mut signs = || Lanes(std::array::from_fn(|_| random.next().signum()));
        let each = kernels.len() * groups + 1;
        let signs: Vec<Lanes> = (0..sources.len() * each).map(|_| signs()).collect();
        let lengths: Vec<f64> = sources
            .iter()
            .map(|&source| cluster.bounds.distance(source) + 0.5 * cluster.bounds.diagonal())
            .collect();

        let mut integrals = Integrals::new(table, 0..groups);
        let mut fields = vec![Lanes::ZERO; targets.len() * sources.len()];
        for (target, row) in targets.iter().zip(fields.chunks_mut(sources.len())) {
            integrals.look(&rule, target.point, 1.0);
            for (source, sample) in integrals.samples.iter().enumerate() {
                let length = lengths[source];
                let signs = &signs[source * each..][..each];
                let of_pole = sample.scale * if space == Space::Solid { length } else { 1.0 };
                let of_dipole = of_pole * length * sample.height;
                let factors = [of_pole, of_dipole, of_dipole / (length * length)];
                let mut sum = F8::load(simd, &signs[each - 1]) * (of_dipole / space.full_angle());
                for group in 0..groups {
                    for (k, &kernel) in kernels.iter().enumerate() {
                        let value = sample.kernel(simd, table, group, kernel) * factors[k];
                        sum = value.mul_add(F8::load(simd, &signs[group * kernels.len() + k]), sum);
                    }
                }
                row[source] = (sum * (space.full_angle() / 8f64.sqrt())).into();
            }
        }
        SmallMatrix { rows: targets.len(), columns: 8 * sources.len(), values: flat(&fields).to_vec() }
    }
}

/// Numbers between −1 and 1 from a linear congruence, which are the same in each run.
struct Random(u64);

impl Random {
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 as i64 as f64 / i64::MAX as f64
    }
}
