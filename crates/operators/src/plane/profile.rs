//! The factor of space: a profile on one band, for any pair of supports.
//!
//! On a band the kernel has one width, √τ. Pieces that are short against it take a Gauss rule, and long ones
//! a closed form, or are halved, dropping what is out of reach. So layers at corners, slots and wedges need
//! no case of their own.

use std::f64::consts::PI;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::simd::{Lanes, flat, flat_mut};
use heatbem_kernels::small_matrix::add_product;
use heatbem_mesh::geometry::Piece;
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::{cross, inner, norm, scaled};
use heatbem_quadrature::cached::gauss;

use super::collinear::{add_correlated, holds_cloud, in_line};
use super::gaussians::{Kernel, Ruled, add_collinear, add_each, add_line, add_sum, add_tensor};
use super::sources::{Source, place};
use super::support::{Cloud, Support};
use super::trace::Traces;
use crate::layer::Layer;
use crate::time::bands::{Lags, band_top};

/// A closed form costs about as much as this many Gauss points.
const CLOSED_FORM_COST: usize = 5;

/// A point at which the kernel is evaluated: its weight, and the test function that it adds to.
#[derive(Clone, Copy, Debug)]
struct Target {
    at: Anchor,
    weight: f64,
    test: usize,
}

/// Buffers that are kept from call to call.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    targets: Vec<Target>,
    sources: Vec<Source>,
    /// For polynomial test functions: their weights at each target, the transpose of that, and the targets' rows.
    tests: Vec<[f64; 8]>,
    rule: Vec<f64>,
    values: Vec<Lanes>,
}

pub(super) struct Integrator<'a> {
    lags: &'a Lags,
    kernel: Kernel,
    test: Traces,
    rates: &'a [Lanes],
    /// The shortest lag of the band, and how far heat gets within the longest.
    shortest: f64,
    reach: f64,
    scratch: &'a mut Scratch,
    /// A row for each test function and, within that, each trial function.
    rows: &'a mut [Lanes],
    /// Lanes for each test function.
    stride: usize,
}

impl<'a> Integrator<'a> {
    pub fn new(
        lags: &'a Lags,
        kernel: Kernel,
        (band, rates): (usize, &'a [Lanes]),
        scratch: &'a mut Scratch,
        rows: &'a mut [Lanes],
    ) -> Self {
        let top = band_top(band);
        Self {
            lags,
            kernel,
            test: Traces { basis: Polynomials::CONSTANT, trace: kernel.trace, orientation: 1.0 },
            rates,
            shortest: 0.25 * top * lags.scale,
            reach: lags.reach(top),
            scratch,
            rows,
            stride: 0,
        }
    }

    /// Writes the profiles of all pairs of a test and a trial function to the rows, which hold zeros. The closed forms
    /// for constants know no trace but the value: D has no constants in space.
    pub fn run(mut self, test: Support, trial: Support) {
        self.stride = trial.len() * self.rates.len();
        self.scratch.targets.clear();
        match test {
            Support::Points(cloud) => {
                let points = cloud.points.iter().enumerate();
                self.scratch.targets.extend(points.map(|(test, &at)| Target { at, weight: 1.0, test }));
                match trial {
                    Support::Points(sources) => self.over_cloud(sources),
                    Support::Polynomial(segment, basis) => {
                        let trial = Traces::on(segment, basis, self.kernel.trace);
                        for piece in &segment.pieces {
                            if !(self.is_double() && holds_cloud(piece, cloud)) {
                                self.over_piece(piece, trial, 0);
                            }
                        }
                    }
                }
            }
            Support::Polynomial(segment, basis) => {
                self.test = Traces::on(segment, basis, self.kernel.trace);
                for piece in &segment.pieces {
                    match trial {
                        Support::Points(sources) => self.piece_and_cloud(piece, sources),
                        Support::Polynomial(other, basis) => {
                            let trial = Traces::on(other, basis, self.kernel.trace);
                            other.pieces.iter().for_each(|source| self.two_pieces(piece, source, trial));
                        }
                    }
                }
            }
        }
        flat_mut(self.rows).iter_mut().for_each(|value| *value *= 0.25 / PI);
    }

    /// The double layer of a straight piece is zero on its line.
    fn is_double(&self) -> bool {
        self.kernel.layer == Layer::Double
    }

    /// The Gauss points that a Gaussian needs over `length`, unless that is too many.
    fn order(&self, length: f64) -> Option<usize> {
        self.lags.order(length, self.shortest)
    }

    /// The points that come on top for the kernel's factor, `trials` polynomials and the bend of `piece`.
    fn extra_order(&self, piece: &Piece, trials: usize) -> usize {
        // Each further point gains the square of the bend, which is below a tenth on the arcs of a boundary.
        let bend = (piece.bound.radius / piece.length).min(0.1);
        let curved = if bend > 0.0 { (0.5 * self.lags.cutoff / -bend.ln()).ceil() as usize } else { 0 };
        usize::from(!self.kernel.is_plain()) + trials / 2 + curved
    }

    /// Appends the targets of a rule on a test piece. For a constant they all add to its row. For polynomials each
    /// has a row of its own, and [`Self::over_targets`] sums these.
    fn push_rule(&mut self, piece: &Piece, order: usize) {
        let Scratch { targets, sources, tests, .. } = &mut *self.scratch;
        place(sources, piece, self.test, order);
        tests.truncate(targets.len());
        for x in &*sources {
            let at = piece.bound.ends[0].shifted(x.at);
            if self.test.basis.len() == 1 {
                targets.push(Target { at, weight: x.weights[0], test: 0 });
            } else {
                targets.push(Target { at, weight: 1.0, test: targets.len() });
                tests.push(x.weights);
            }
        }
    }

    /// Adds what `integrate` finds at the targets of [`Self::push_rule`] to the rows of the test functions.
    fn over_targets(&mut self, integrate: impl FnOnce(&mut Integrator)) {
        if self.test.basis.len() == 1 {
            return integrate(self);
        }
        let mut values = std::mem::take(&mut self.scratch.values);
        values.clear();
        values.resize(self.scratch.targets.len() * self.stride, Lanes::ZERO);
        integrate(&mut Integrator { scratch: self.scratch, rows: &mut values, ..*self });
        let Scratch { tests, rule, .. } = &mut *self.scratch;
        rule.clear();
        (0..self.test.basis.len()).for_each(|i| rule.extend(tests.iter().map(|weights| weights[i])));
        add_product(flat_mut(self.rows), rule, flat(&values), 8 * self.stride);
        self.scratch.values = values;
    }

    fn over_cloud(&mut self, cloud: &Cloud) {
        let Scratch { targets, sources, .. } = &mut *self.scratch;
        let origin = cloud.points[0];
        sources.clear();
        sources.extend(cloud.points.iter().enumerate().map(|(j, y)| Source {
            at: y.minus(origin),
            normal: cloud.normals.get(j).copied().unwrap_or_default(),
            weights: [0.0; 8],
        }));
        for target in targets {
            let rows = &mut self.rows[target.test * self.stride..][..self.stride];
            add_each(rows, self.rates, &self.kernel, target.at.minus(origin), target.weight, sources);
        }
    }

    /// Integrates over `piece` for the targets from `first` on.
    fn over_piece(&mut self, piece: &Piece, trial: Traces, first: usize) {
        let order = self.order(piece.length);
        let has_closed_form = self.kernel.is_plain() && piece.arc.is_straight() && trial.basis.len() == 1;
        match order {
            Some(order) if order <= CLOSED_FORM_COST || !has_closed_form => {
                self.by_rule(piece, trial, first, order)
            }
            _ if has_closed_form => self.by_closed_form(piece, first),
            _ => {
                let last = self.scratch.targets.len();
                for half in piece.halves() {
                    for i in first..last {
                        let target = self.scratch.targets[i];
                        if half.bound.is_within(self.reach, target.at) {
                            self.scratch.targets.push(target);
                        }
                    }
                    if self.scratch.targets.len() > last {
                        self.over_piece(&half, trial, last);
                        self.scratch.targets.truncate(last);
                    }
                }
            }
        }
    }

    fn by_rule(&mut self, piece: &Piece, trial: Traces, first: usize, order: usize) {
        let order = order + self.extra_order(piece, trial.basis.len());
        let Scratch { targets, sources, .. } = &mut *self.scratch;
        place(sources, piece, trial, order);
        for target in &targets[first..] {
            let rows = &mut self.rows[target.test * self.stride..][..self.stride];
            add_sum(
                rows,
                self.rates,
                &self.kernel,
                target.at.minus(piece.bound.ends[0]),
                target.weight,
                sources,
            );
        }
    }

    fn by_closed_form(&mut self, piece: &Piece, first: usize) {
        let direction = scaled(piece.bound.axis, 1.0 / piece.length);
        for target in &self.scratch.targets[first..] {
            let to_ends = [piece.bound.ends[0].minus(target.at), piece.bound.ends[1].minus(target.at)];
            let ends = [inner(to_ends[0], direction), inner(to_ends[1], direction)];
            let height = cross(to_ends[usize::from(ends[0] + ends[1] < 0.0)], direction);
            if height.abs().max(ends[0]).max(-ends[1]) < self.reach {
                add_line(
                    &mut self.rows[target.test * self.stride..][..self.stride],
                    self.rates,
                    target.weight,
                    height,
                    ends,
                );
            }
        }
    }

    fn piece_and_cloud(&mut self, piece: &Piece, cloud: &Cloud) {
        if cloud.points.iter().all(|&y| !piece.bound.is_within(self.reach, y)) {
            return;
        }
        if let Some(order) = self.order(piece.length) {
            self.scratch.targets.clear();
            self.push_rule(piece, order + self.extra_order(piece, self.test.basis.len()));
            self.over_targets(|targets| targets.over_cloud(cloud));
        } else {
            piece.halves().iter().for_each(|half| self.piece_and_cloud(half, cloud));
        }
    }

    fn two_pieces(&mut self, test: &Piece, source: &Piece, trial: Traces) {
        let straight = test.arc.is_straight() && source.arc.is_straight();
        if self.kernel.is_plain() && straight && trial.basis.len() == 1 && self.test.basis.len() == 1 {
            let (short, long) = if test.length <= source.length { (test, source) } else { (source, test) };
            let orders = [self.order(short.length), self.order(long.length)];
            // The closed form on one line cancels to the size of τ, so it needs lengths near √τ or more.
            let collinear = short.length.powi(2) > 0.1 * self.shortest && in_line(test, source);
            match orders {
                _ if collinear => self.on_one_line(short, long),
                [Some(n), Some(m)] if m <= CLOSED_FORM_COST + 1 => self.by_tensor_rule((short, n), (long, m)),
                _ => self.by_outer_rule(short, long, trial),
            }
        } else if self.kernel.is_plain()
            && self.order(test.length.max(source.length)).is_none()
            && in_line(test, source)
        {
            let (lags, shortest) = (self.lags, self.shortest);
            let pieces = [(test, self.test), (source, trial)];
            add_correlated(self.rows, self.rates, pieces, self.reach, |length| lags.order(length, shortest));
        } else if test.bound.radius.max(source.bound.radius) > self.reach && !source.span.contains(test.span)
        {
            // Bounds that are thicker than the reach would hold long stretches that are not near at all.
            if test.bound.gap(&source.bound) >= self.reach {
                return;
            }
            if test.span.contains(source.span) || test.bound.radius > source.bound.radius {
                test.halves().iter().for_each(|half| self.two_pieces(half, source, trial));
            } else {
                source.halves().iter().for_each(|half| self.two_pieces(test, half, trial));
            }
        } else if !(self.is_double() && in_line(test, source)) {
            self.by_outer_rule(test, source, trial);
        }
    }

    fn on_one_line(&mut self, short: &Piece, long: &Piece) {
        let distance = |i: usize, j: usize| norm(short.bound.ends[i].minus(long.bound.ends[j]));
        let overlap = if short.span.overlaps(long.span) { short.length } else { 0.0 };
        add_collinear(
            self.rows,
            self.rates,
            overlap,
            [distance(0, 1), distance(1, 0), distance(0, 0), distance(1, 1)],
        );
    }

    fn by_tensor_rule(&mut self, test: (&Piece, usize), source: (&Piece, usize)) {
        let ruled = |(piece, order): (&Piece, usize)| Ruled {
            axis: piece.bound.axis,
            nodes: gauss(order).nodes(),
            weights: gauss(order).weights(),
        };
        let shift = test.0.bound.ends[0].minus(source.0.bound.ends[0]);
        add_tensor(self.rows, self.rates, shift, test.0.length * source.0.length, ruled(test), ruled(source));
    }

    fn by_outer_rule(&mut self, test: &Piece, source: &Piece, trial: Traces) {
        self.scratch.targets.clear();
        self.push_outer_rule(test, source, trial.basis.len());
        if !self.scratch.targets.is_empty() {
            self.over_targets(|targets| targets.over_piece(source, trial, 0));
        }
    }

    /// A rule on `test` for the potential of `source`.
    fn push_outer_rule(&mut self, test: &Piece, source: &Piece, trials: usize) {
        if test.bound.gap(&source.bound) >= self.reach {
            return;
        }
        match self
            .order(test.length)
            .or_else(|| self.order_alongside(test, source).map(|order| order + trials / 2))
        {
            Some(order) => self.push_rule(test, order + self.extra_order(test, self.test.basis.len())),
            None => test.halves().iter().for_each(|half| self.push_outer_rule(half, source, trials)),
        }
    }

    /// Away from the ends of `source`, its potential changes only with the distance from it and its bend.
    fn order_alongside(&self, test: &Piece, source: &Piece) -> Option<usize> {
        if source.bound.ends.iter().any(|&end| test.bound.is_within(self.reach, end)) {
            None
        } else if source.span.contains(test.span) {
            Some(2)
        } else {
            // Along `test` the distance changes by the tilt of the chords. A sagitta goes there and back, and with twice its mean slope.
            let tilt = cross(test.bound.axis, source.bound.axis).abs() / source.length;
            let alongside = (test.length / source.length).min(1.0);
            self.order(tilt + 4.0 * (test.bound.radius + alongside * source.bound.radius))
        }
    }
}
