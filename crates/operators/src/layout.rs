//! The distinct supports and windows of a list of elements, for each of which integrals are computed once.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_mesh::geometry::{Capsule, Segment};
use heatbem_mesh::shape::Exact;
use heatbem_mesh::{Element, Frame, Span};
use rustc_hash::FxHashMap;

use crate::plane::support::{Cloud, Support};
use crate::time::window::{TimeBasis, Window};

/// An element by the numbers of its support in space and its window in time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub support: u32,
    pub window: u32,
}

#[derive(Debug)]
enum Supports {
    Segments(Vec<Segment>, Polynomials),
    Points(Vec<Cloud>),
}

#[derive(Debug)]
pub(crate) struct Layout {
    supports: Supports,
    pub bounds: Vec<Capsule>,
    pub time: TimeBasis,
    pub windows: Vec<Window>,
    pub places: Vec<Place>,
}

impl Layout {
    /// Polynomials of time and of space on `elements`, with time running backwards if `reversed`.
    pub fn new(
        frame: &Frame,
        elements: impl Iterator<Item = Element>,
        [time, space]: [Polynomials; 2],
        reversed: bool,
    ) -> Self {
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
        let (mut spaces, mut times, mut segments, mut windows) = Default::default();
        let place = |e: Element| Place {
            support: number(&mut spaces, &mut segments, e.space(), || Segment::new(frame, e.space())),
            window: number(&mut times, &mut windows, e.time(), || {
                Window::of(frame, e.time()).oriented(reversed)
            }),
        };
        let places = elements.map(place).collect();
        let bounds = segments.iter().map(Segment::bound).collect();
        Self {
            supports: Supports::Segments(segments, space),
            bounds,
            time: TimeBasis::Polynomial(time),
            windows,
            places,
        }
    }

    /// Values at `points`: each a time, in fractions of the end time, and the number of one of `clouds`.
    pub fn of_points(clouds: &[Cloud], points: &[(f64, u32)]) -> Self {
        let places = (0..).zip(points).map(|(window, &(_, support))| Place { support, window }).collect();
        let windows = points.iter().map(|&(t, _)| Window::new(Exact::from(t), Exact::from(t))).collect();
        let bounds = clouds.iter().map(Cloud::bound).collect();
        Self {
            supports: Supports::Points(clouds.to_vec()),
            bounds,
            time: TimeBasis::Samples(1),
            windows,
            places,
        }
    }

    /// The nodes in time at which values are taken, if they are.
    pub fn sample_times(&self) -> &[f64] {
        if let Supports::Points(_) = self.supports { &[0.0] } else { &[] }
    }

    #[inline]
    pub fn support(&self, number: u32) -> Support<'_> {
        match &self.supports {
            Supports::Segments(segments, basis) => Support::Polynomial(&segments[number as usize], *basis),
            Supports::Points(clouds) => Support::Points(&clouds[number as usize]),
        }
    }

    /// Sorts what belongs to each element by the element's support.
    pub fn by_support<T>(&self, items: impl IntoIterator<Item = T>) -> Vec<Vec<(usize, T)>> {
        let mut groups: Vec<Vec<_>> = self.bounds.iter().map(|_| Vec::new()).collect();
        for (i, item) in items.into_iter().enumerate() {
            groups[self.places[i].support as usize].push((i, item));
        }
        groups
    }
}
