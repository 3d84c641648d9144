//! The norms and seminorms of the interpolated residual, on one element and on two neighbours.
//!
//! All are squares. The integral in the direction that a seminorm does not act in is the rule of
//! the sample nodes themselves, on the common part of the two elements.

use heatbem_mesh::Span;

use super::basis::{Axis, MAX_NODES};
use super::cells::Column;
use super::forms::{Forms, Key};
use super::plan::Plan;
use super::shape::Shape;
use super::subinterval::Subinterval;

/// A cell among those of one element, or of two above each other, in units of the first one's duration.
#[derive(Clone, Copy)]
struct Cell {
    start: f64,
    length: f64,
}

/// One task's tools for the seminorms.
pub struct Seminorms<'a> {
    plan: &'a Plan<'a>,
    samples: &'a [Vec<f64>],
    forms: Forms<'a>,
    /// The number of time nodes on every cell.
    times: usize,
    /// The blocks that a seminorm is being taken of, on common nodes.
    buffer: Vec<f64>,
    /// The cells of those blocks, for a seminorm in time.
    chain: Vec<Cell>,
}

impl<'a> Seminorms<'a> {
    pub fn new(plan: &'a Plan<'a>, samples: &'a [Vec<f64>]) -> Self {
        let forms = Forms::new(plan.mesh.frame(), &plan.curved_forms);
        Self { plan, samples, forms, times: plan.sampling.times(), buffer: Vec::new(), chain: Vec::new() }
    }

    fn column(&self, element: usize) -> Column<'a> {
        self.plan.sampling.column(element, self.samples)
    }

    fn segment(&self, element: usize) -> &'a Shape {
        self.plan.shapes.of(element)
    }

    /// ‖r‖² in L²(J × K).
    pub fn l2(&mut self, element: usize) -> f64 {
        let (column, segment, plan) = (self.column(element), self.segment(element), self.plan);
        let roots = self.forms.get(Key::root_weights(segment, column.width)).entries();
        let on_row = |row: &[f64]| row.iter().zip(roots).map(|(r, root)| (r * root).powi(2)).sum::<f64>();
        segment.length * integrate_rows(plan, column, on_row)
    }

    /// |r|² in L²(J; H^(1/2)(K)).
    pub fn space(&mut self, element: usize) -> f64 {
        let (column, plan) = (self.column(element), self.plan);
        let form = self.forms.get(Key::segment(self.plan.shapes.of(element), column.width));
        let mut x = [0.0; MAX_NODES];
        integrate_rows(plan, column, |row| {
            subtract(row, row[0], &mut x);
            form.form_on_row(&x[..row.len()])
        })
    }

    /// |r|² in L²(J ∩ J̃; H^(1/2)(K ∪ K̃)), where `b` follows `a` along the boundary.
    pub fn space_pair(&mut self, a: usize, b: usize) -> f64 {
        let (left, right) = (self.column(a), self.column(b));
        let [m, n] = [left.width, right.width];
        let key = Key::union(self.segment(a), self.segment(b), [m, n]);
        let mut x = [0.0; 2 * MAX_NODES];
        let mut sum = 0.0;
        for (left_time, left_block) in left.blocks() {
            for (right_time, right_block) in right.blocks().filter(|(time, _)| time.overlaps(left_time)) {
                let common = left_time.finer(right_time);
                self.buffer.clear();
                self.push_in_time(left_block, m, Subinterval::of(left_time, common));
                self.push_in_time(right_block, n, Subinterval::of(right_time, common));
                let (left_rows, right_rows) = self.buffer.split_at(self.times * m);
                let (form, duration) = (self.forms.get(key), self.plan.duration(common));
                for (k, weight) in Axis::Time.basis(self.times).weights.iter().enumerate() {
                    // Each side is measured from its own value at the junction. The two differ by
                    // the errors of interpolation in time, and H^(1/2) has no room for a jump.
                    let (left_row, right_row) = (&left_rows[k * m..][..m], &right_rows[k * n..][..n]);
                    subtract(left_row, left_row[m - 1], &mut x);
                    subtract(right_row, right_row[0], &mut x[m..]);
                    sum += duration * weight * form.form_on_row(&x[..m + n]);
                }
            }
        }
        sum
    }

    /// Appends the interpolant of `block` at the time nodes of `piece`.
    fn push_in_time(&mut self, block: &[f64], width: usize, piece: Subinterval) {
        if piece == Subinterval::WHOLE {
            self.buffer.extend_from_slice(block);
        } else {
            let key = Key::Restriction { axis: Axis::Time, nodes: [self.times; 2], piece };
            self.forms.get(key).map_columns(block, width, &mut self.buffer);
        }
    }

    /// |r|² in H^(1/4)(J; L²(K)) for one element, or in H^(1/4)(J ∪ J̃; L²(K ∩ K̃)) for two of
    /// which the second follows the first in time.
    pub fn time<const N: usize>(&mut self, elements: [usize; N]) -> f64 {
        let (first, last) = (elements[0], elements[N - 1]);
        let segment =
            std::cmp::max_by_key(self.segment(first), self.segment(last), |segment| segment.span.level());
        let width = self.column(first).width.max(self.column(last).width);
        let unit = self.plan.duration(self.plan.mesh.elements()[first].time());
        self.buffer.clear();
        self.chain.clear();
        for (k, element) in elements.into_iter().enumerate() {
            self.push_in_space(element, segment.span, width, k as f64, unit);
        }
        self.centre_and_weigh(segment, width);
        segment.length * unit.sqrt() * self.chain_seminorm(width)
    }

    /// Appends the interpolant on `element` at the `width` space nodes of `span`, and its cells.
    fn push_in_space(&mut self, element: usize, span: Span, width: usize, start: f64, unit: f64) {
        let (column, whole) = (self.column(element), self.plan.mesh.elements()[element]);
        let duration = self.plan.duration(whole.time()) / unit;
        for cell in column.cells {
            let piece = Subinterval::of(whole.time(), cell.time());
            let (start, length) = (start + duration * piece.at(0.0), duration * piece.length());
            self.chain.push(Cell { start, length });
        }
        let piece = Subinterval::of(whole.space(), span);
        if piece == Subinterval::WHOLE && column.width == width {
            self.buffer.extend_from_slice(column.values);
        } else {
            let key = Key::Restriction { axis: Axis::Space, nodes: [column.width, width], piece };
            self.forms.get(key).map_rows(column.values, column.width, &mut self.buffer);
        }
    }

    /// Subtracts the first row from all, against cancellation, and brings in the weights in space.
    fn centre_and_weigh(&mut self, segment: &Shape, width: usize) {
        let roots = self.forms.get(Key::root_weights(segment, width)).entries();
        let (first, others) = self.buffer.split_at_mut(width);
        for row in others.chunks_exact_mut(width) {
            for ((value, first), root) in row.iter_mut().zip(&*first).zip(roots) {
                *value = (*value - first) * root;
            }
        }
        first.fill(0.0);
    }

    /// The sum over all cells and pairs of cells.
    fn chain_seminorm(&mut self, width: usize) -> f64 {
        let block = |k: usize| &self.buffer[k * self.times * width..][..self.times * width];
        let mut sum = 0.0;
        for (k, later) in self.chain.iter().enumerate() {
            let mut terms =
                self.forms.get(Key::Cell { nodes: self.times }).form_on_columns([block(k)], width);
            for (j, earlier) in self.chain[..k].iter().enumerate() {
                let gap = (later.start - (earlier.start + earlier.length)).max(0.0);
                let key = Key::cell_pair(self.times, earlier.length / later.length, gap / later.length);
                terms += self.forms.get(key).form_on_columns([block(j), block(k)], width);
            }
            sum += later.length.sqrt() * terms;
        }
        sum
    }
}

/// The integral over the element's time interval of a function of the rows.
fn integrate_rows(plan: &Plan, column: Column, mut on_row: impl FnMut(&[f64]) -> f64) -> f64 {
    let weights = &Axis::Time.basis(column.times).weights;
    let on_cell = |(time, block): (Span, &[f64])| {
        let rows = block.chunks_exact(column.width).zip(weights);
        plan.duration(time) * rows.map(|(row, weight)| weight * on_row(row)).sum::<f64>()
    };
    column.blocks().map(on_cell).sum()
}

fn subtract(row: &[f64], constant: f64, out: &mut [f64]) {
    out.iter_mut().zip(row).for_each(|(out, value)| *out = value - constant);
}
