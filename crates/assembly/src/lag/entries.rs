//! Single entries of the Galerkin matrix of V, a row at a time.

use heatbem_kernels::simd::{F8, Simd};
use heatbem_mesh::{Element, Frame, Span};
use rustc_hash::FxHashMap;

use super::Lags;
use super::shelf::{Loan, Shelf};
use super::support::{Segment, Support};
use super::table::{Kernel, Table, ZERO};
use super::weights::{Pairing, Timing, Weights, Window};
use crate::plane::Capsule;
use crate::vectorized::vectorized;

/// An element by the numbers of its span in space, its *column*, and in time, its *row*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub column: u32,
    pub row: u32,
}

/// The distinct spans of a list of elements.
#[derive(Debug)]
pub(crate) struct Layout {
    pub segments: Vec<(Segment, Capsule)>,
    pub windows: Vec<Window>,
    pub places: Vec<Place>,
}

impl Layout {
    pub fn new(frame: &Frame, elements: impl Iterator<Item = Element>) -> Self {
        fn number<T>(
            known: &mut FxHashMap<Span, u32>,
            list: &mut Vec<T>,
            span: Span,
            new: impl Fn() -> T,
        ) -> u32 {
            *known.entry(span).or_insert_with(|| {
                list.push(new());
                list.len() as u32 - 1
            })
        }
        let (mut columns, mut rows, mut segments, mut windows) = Default::default();
        let bounded = |segment: Segment| (segment.clone(), segment.bound());
        let places = elements
            .map(|e| Place {
                column: number(&mut columns, &mut segments, e.space(), || {
                    bounded(Segment::new(frame, e.space()))
                }),
                row: number(&mut rows, &mut windows, e.time(), || Window::of(frame, e.time())),
            })
            .collect();
        Self { segments, windows, places }
    }

    /// Sorts what belongs to each element by the element's column.
    pub fn by_column<T>(&self, items: impl IntoIterator<Item = T>) -> Vec<Vec<(usize, T)>> {
        let mut columns: Vec<Vec<_>> = self.segments.iter().map(|_| Vec::new()).collect();
        for (i, item) in items.into_iter().enumerate() {
            columns[self.places[i].column as usize].push((i, item));
        }
        columns
    }
}

/// One thread's caches. It is fastest when the test elements come column by column.
#[derive(Debug)]
pub(crate) struct Entries<'a> {
    layout: &'a Layout,
    chunks: usize,
    table: Table,
    weights: Loan<'a>,
    cache_bytes: usize,
    test: Place,
    /// For each trial row: the test element that it was last paired with, counted from 1, and the weights.
    pairings: Vec<(u32, Pairing)>,
    visit: u32,
}

impl<'a> Entries<'a> {
    pub fn new(layout: &'a Layout, lags: &Lags, shelf: &'a Shelf, cache_bytes: usize) -> Self {
        Self {
            layout,
            chunks: lags.chunks,
            table: Table::new(lags, Kernel::default(), layout.segments.len()),
            weights: shelf.borrow(lags, &[]),
            cache_bytes,
            test: Place { column: u32::MAX, row: 0 },
            pairings: vec![(0, Pairing::default()); layout.windows.len()],
            visit: 0,
        }
    }

    /// Chooses the test element.
    pub fn start_row(&mut self, test: usize) {
        let test = self.layout.places[test];
        if test.column != self.test.column {
            self.table.clear();
        }
        self.weights.trim(self.cache_bytes);
        self.test = test;
        self.visit += 1;
    }

    /// The entries of the trial elements from `first` on.
    pub fn fill(&mut self, first: usize, values: &mut [f64]) {
        vectorized!(fn fill = fill_on(filler: Filler<'a>, trials: &'a [Place], values: &'a mut [f64]));
        let Self { layout, chunks, test, visit, .. } = *self;
        let (table, weights, pairings) = (&mut self.table, &mut *self.weights, self.pairings.as_mut_slice());
        fill(
            Filler { layout, chunks, table, weights, test, pairings, visit },
            &layout.places[first..],
            values,
        );
    }
}

struct Filler<'a> {
    layout: &'a Layout,
    chunks: usize,
    table: &'a mut Table,
    weights: &'a mut Weights,
    test: Place,
    pairings: &'a mut [(u32, Pairing)],
    visit: u32,
}

#[inline(always)]
fn fill_on<S: Simd>(simd: S, filler: Filler, trials: &[Place], values: &mut [f64]) {
    let Filler { layout, chunks, table, weights, test, pairings, visit } = filler;
    let (segment, bound) = &layout.segments[test.column as usize];
    let window = |place: Place| (Timing::Polynomial(1), &layout.windows[place.row as usize]);
    for (value, &trial) in values.iter_mut().zip(trials) {
        let known = &mut pairings[trial.row as usize];
        if known.0 != visit {
            *known = (visit, weights.pairing(window(test), window(trial)));
        }
        let source = || &layout.segments[trial.column as usize];
        let opened = table.find(trial.column).unwrap_or_else(|| table.open(trial.column, bound, &source().1));
        let mut sum = F8::splat(simd, 0.0);
        for term in weights.terms(known.1) {
            let place = table.known(opened, term.slot).unwrap_or_else(|| {
                table.place(
                    opened,
                    term.slot,
                    Support::Polynomial(segment, 1),
                    Support::Polynomial(&source().0, 1),
                )
            });
            if place != ZERO {
                let (profile, weight) = (&table.lanes[place as usize..], &weights.lanes[term.at as usize..]);
                sum = F8::load(simd, &profile[0]).mul_add(F8::load(simd, &weight[0]), sum);
                if chunks == 2 {
                    sum = F8::load(simd, &profile[1]).mul_add(F8::load(simd, &weight[1]), sum);
                }
            }
        }
        *value = sum.sum();
    }
}
