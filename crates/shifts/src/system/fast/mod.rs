//! Large systems: a sparse matrix of what matters to the precision, and GMRES.
//!
//! The field of a distant panel is smooth, so only its lowest polynomials count, and only against the lowest of the target. Such a
//! pair has three by three entries or fewer in place of hundreds, and takes a few Gauss points on either panel. At a large shift it
//! has none. In a large body, a whole cluster of panels has rows only at a few of its nodes, and the others are interpolated. So the
//! entries grow like N log N.
//!
//! | module | its job |
//! |---|---|
//! | `order` | numbers the unknowns by clusters of panels |
//! | `far` | how many points and functions a pair of panels needs |
//! | `clusters` | which panels are far from which cluster |
//! | `skeletons` | the nodes that stand for a cluster, and the interpolation from them |
//! | `assembly`, `size` | the matrices of all shifts, and the memory that they will take |
//! | `bands`, `matrix` | how they are stored and multiplied |
//! | `preconditioner` | exact solves within each cluster, and for the means of all panels |
//! | `gmres` | the iteration, for several shifts and right-hand sides in step |

mod assembly;
mod bands;
mod clusters;
mod far;
mod gmres;
mod matrix;
mod order;
mod preconditioner;
mod size;
mod skeletons;
#[cfg(test)]
mod tests;

use std::ops::Range;

use faer::Mat;
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::simd::Lanes;
use rayon::prelude::*;

use self::bands::{Class, Vectors};
use self::matrix::Compressed;
use self::order::Order;
use self::preconditioner::Preconditioner;
pub(crate) use self::size::bytes;
use super::operator::Operator;
use super::radial::{GROUP, add_to_shift, shift_of};
use crate::error::Error;

/// The residual that GMRES leaves, over the precision of the sums. Unlike their error it is not smooth in the shift, so the weights
/// amplify it.
pub(crate) const OF_PRECISION: f64 = 0.01;
/// What the distant pairs miss of a temperature, over the precision. The most was seen in a shell with given temperatures, whose
/// equation is of the first kind.
pub(crate) const TRUNCATION: f64 = 0.6;
/// The residual of a dual solution, which only tells where to refine.
const OF_DUALS: f64 = 1e-4;

/// The systems of up to four shifts, side by side in the lanes of a vector. Fewer are repeated, each time with other right-hand sides.
#[derive(Debug)]
struct Group {
    shifts: Range<usize>,
    matrix: Compressed,
    preconditioner: Preconditioner,
}

#[derive(Debug)]
pub(crate) struct Iterated {
    order: Order,
    groups: Vec<Group>,
    higher: Range<usize>,
    /// For each shift, with a column for each load: the lower solution, its residual in the higher equations, and the norm that
    /// a residual may have.
    solutions: Vec<Mat<Complex64>>,
    pub residuals: Vec<Mat<Complex64>>,
    tolerances: Vec<Vec<f64>>,
}

/// One way to iterate.
#[derive(Clone, Copy)]
struct Task {
    /// The last class of the unknowns that take part.
    class: Class,
    is_transposed: bool,
}

impl Iterated {
    /// Assembles, and solves for the lower unknowns.
    pub fn new(operator: &Operator) -> Result<Self, Error> {
        let order = Order::new(operator);
        let (matrices, loads) = assembly::assemble(operator, &order);
        let group = |(index, matrix): (usize, Compressed)| {
            let shifts = GROUP * index..(GROUP * (index + 1)).min(operator.shifts);
            Group { preconditioner: Preconditioner::new(&matrix, &order, shifts.len()), shifts, matrix }
        };
        let groups = matrices.into_par_iter().enumerate().map(group).collect();
        let share = OF_PRECISION * operator.iterated_precision() / operator.stiffness;
        let tolerances =
            loads.iter().map(|loads| loads.col_iter().map(|load| share * load.norm_l2()).collect());
        let mut iterated = Self {
            tolerances: tolerances.collect(),
            higher: operator.layout.higher.clone(),
            solutions: Vec::new(),
            residuals: Vec::new(),
            groups,
            order,
        };
        let task = Task { class: Class::Lower, is_transposed: false };
        iterated.solutions =
            iterated.iterate(task, &loads, &|shift, load| iterated.tolerances[shift][load])?;
        let products = iterated
            .each_group(&iterated.solutions, |group, _, lower| Ok(group.matrix.times(lower, Class::Lower)))?;
        let rest =
            |(loads, product): (&Mat<Complex64>, Mat<Complex64>)| iterated.higher_rows(&(loads - product));
        iterated.residuals = loads.iter().zip(products).map(rest).collect();
        Ok(iterated)
    }

    fn higher_rows(&self, all: &Mat<Complex64>) -> Mat<Complex64> {
        all.subrows(self.higher.start, self.higher.len()).to_owned()
    }

    /// As [`Eliminated::solve`](super::elimination::Eliminated::solve), for each shift. The columns go through the loads in turn.
    pub fn solve(&self, residuals: Vec<Mat<Complex64>>) -> Result<Vec<Mat<Complex64>>, Error> {
        let Range { start, end } = self.higher;
        let in_all = |residuals: Mat<Complex64>| {
            let mut all = Mat::zeros(end, residuals.ncols());
            all.subrows_mut(start, end - start).copy_from(&residuals);
            all
        };
        let sides: Vec<Mat<Complex64>> = residuals.into_iter().map(in_all).collect();
        let tolerance =
            |shift: usize, column: usize| self.tolerances[shift][column % self.tolerances[shift].len()];
        let changes =
            self.iterate(Task { class: Class::Higher, is_transposed: false }, &sides, &tolerance)?;
        let with_loads = |(solution, changes): (&Mat<Complex64>, Mat<Complex64>)| {
            let loads = solution.ncols();
            let mut all = Mat::zeros(end + loads, loads + changes.ncols());
            all.submatrix_mut(0, 0, end, loads).copy_from(solution);
            all.submatrix_mut(0, loads, end, changes.ncols()).copy_from(&changes);
            (0..loads).for_each(|load| all[(end + load, load)] = Complex64::ONE);
            all
        };
        Ok(self.solutions.iter().zip(changes).map(with_loads).collect())
    }

    /// As [`Eliminated::duals`](super::elimination::Eliminated::duals), for each shift.
    pub fn duals(&self, functionals: &[Mat<Complex64>]) -> Result<Vec<Mat<Complex64>>, Error> {
        let tolerance = |shift: usize, column: usize| {
            OF_DUALS * functionals[shift].col(column).subrows(0, self.higher.end).norm_l2()
        };
        let duals =
            self.iterate(Task { class: Class::Higher, is_transposed: true }, functionals, &tolerance)?;
        Ok(duals.iter().map(|duals| self.higher_rows(duals)).collect())
    }

    /// Solves for the `sides` of each shift, until each residual is within the `tolerance` of its shift and column.
    fn iterate(
        &self,
        task: Task,
        sides: &[Mat<Complex64>],
        tolerance: &(dyn Fn(usize, usize) -> f64 + Sync),
    ) -> Result<Vec<Mat<Complex64>>, Error> {
        self.each_group(sides, |group, slots, sides| {
            let tolerances: Vec<f64> = slots
                .iter()
                .map(|slot| slot.map_or(f64::INFINITY, |(shift, column)| tolerance(shift, column)))
                .collect();
            let mut sides = sides.clone();
            self.order.keep(&mut sides, task.class);
            let precondition = |vectors: &Vectors| {
                group.preconditioner.apply(&group.matrix, vectors, task.class, task.is_transposed)
            };
            let multiply = |vectors: &Vectors| {
                let mut product = match task.is_transposed {
                    true => group.matrix.transposed_times(vectors, task.class),
                    false => group.matrix.times(vectors, task.class),
                };
                self.order.keep(&mut product, task.class);
                product
            };
            gmres::solve(&multiply, &precondition, &sides, &tolerances)
        })
    }

    /// What a `map` makes of the `columns` of each shift, a few of a group at a time. It is told the shift and the column of each
    /// lane of its vectors, if it has one.
    fn each_group(
        &self,
        columns: &[Mat<Complex64>],
        map: impl Fn(&Group, &[Option<(usize, usize)>], &Vectors) -> Result<Vectors, Error> + Sync,
    ) -> Result<Vec<Mat<Complex64>>, Error> {
        let len = self.higher.end;
        let of_group = |group: &Group| {
            let count = columns[group.shifts.start].ncols();
            let mut results = vec![Mat::zeros(len, count); group.shifts.len()];
            let repeats = GROUP / group.shifts.len();
            let slot = |index: usize| {
                let (vector, lane) = (index / GROUP, index % GROUP);
                let column = vector * repeats + lane / group.shifts.len();
                let is_used = lane < repeats * group.shifts.len() && column < count;
                is_used.then_some((group.shifts.start + lane % group.shifts.len(), column))
            };
            let vectors = count.div_ceil(repeats);
            let slots: Vec<_> = (0..GROUP * vectors).map(slot).collect();
            let batches = (vectors * len * size_of::<Lanes>()).div_ceil(gmres::VECTOR_BYTES);
            for slots in slots.chunks(GROUP * vectors.div_ceil(batches.max(1)).next_multiple_of(2).max(2)) {
                let used = || slots.iter().enumerate().filter_map(|(index, slot)| Some((index, (*slot)?)));
                let mut packed = Vectors::zeros(len, slots.len() / GROUP);
                for (unknown, &place) in self.order.places.iter().enumerate() {
                    for (index, (shift, column)) in used() {
                        add_to_shift(
                            &mut packed.row_mut(place)[index / GROUP],
                            index % GROUP,
                            columns[shift][(unknown, column)],
                        );
                    }
                }
                let mapped = map(group, slots, &packed)?;
                for (unknown, &place) in self.order.places.iter().enumerate() {
                    for (index, (shift, column)) in used() {
                        results[shift - group.shifts.start][(unknown, column)] =
                            shift_of(&mapped.row(place)[index / GROUP], index % GROUP);
                    }
                }
            }
            Ok(results)
        };
        let all: Vec<Vec<Mat<Complex64>>> =
            self.groups.par_iter().map(of_group).collect::<Result<_, Error>>()?;
        Ok(all.into_iter().flatten().collect())
    }
}
