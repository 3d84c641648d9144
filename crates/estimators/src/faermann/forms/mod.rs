//! The small matrices that act on the samples, each computed once and then looked up.

mod cross;
mod space;
pub mod time;

use std::f64::consts::PI;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use heatbem_mesh::geometry::Segment;
use heatbem_mesh::{Frame, Span};
use heatbem_operators::internal::Lazy;
use rustc_hash::FxHashMap;

use self::space::Ray;
use super::basis::Axis;
use super::matrix::Matrix;
use super::shape::{Shape, hypot};
use super::subinterval::Subinterval;

/// Angles and ratios of lengths are rounded to this many steps for each factor of two, so that
/// nearly equal corners share a form. That changes a seminorm by 0.14% at most.
const STEPS: f64 = 128.0;

/// The form of a corner has reached its limit at ratios of 2^±24. Angles below 2^−24 π count as that.
const OCTAVES: f64 = 24.0;

/// Along a smooth curve |γ′(x)| |γ′(y)| / |γ(x) − γ(y)|² = 1/(x − y)² + O(bend²), so up to this
/// bend the forms of straight segments are right to 0.1%.
const SMOOTH_BEND: f64 = 0.04;

/// At a corner the error is of first order: the bend, over the angle if that is sharp.
const CORNER_BEND: f64 = 0.01;

/// Up to this bend the length element counts as constant.
const EVEN_BEND: f64 = 0.002;

/// Names a matrix. `nodes` are the sizes of the bases that it acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// Entry (i, j) is the ith polynomial of the first basis at the jth node of the second on `piece`.
    Restriction { axis: Axis, nodes: [usize; 2], piece: Subinterval },
    /// The H^(1/4) seminorm on a cell of length one.
    Cell { nodes: usize },
    /// The mixed terms of that seminorm for two cells. `length` and `gap` are the bits of floats.
    CellPair { nodes: usize, length: u64, gap: u64 },
    /// The H^(1/2) seminorm on a straight segment.
    Straight { nodes: usize },
    /// The same on two, in steps of the logarithms of the ratio of lengths and of angle / π.
    Corner { nodes: [usize; 2], ratio: i32, angle: i32 },
    /// The H^(1/2) seminorm on a curved segment.
    Curved { nodes: usize, span: Span },
    /// The same on two.
    CurvedPair { nodes: [usize; 2], spans: [Span; 2] },
    /// One row: the square roots of the nodes' weights on a straight segment of length one.
    EvenWeights { nodes: usize },
    /// The same on a curved segment, scaled to length one.
    CurvedWeights { nodes: usize, span: Span },
}

impl Key {
    /// The earlier cell is `length` times as long as the later one, and `gap` times it away.
    pub fn cell_pair(nodes: usize, length: f64, gap: f64) -> Self {
        Self::CellPair { nodes, length: length.to_bits(), gap: gap.to_bits() }
    }

    pub fn root_weights(segment: &Shape, nodes: usize) -> Self {
        if segment.bend <= EVEN_BEND {
            Self::EvenWeights { nodes }
        } else {
            Self::CurvedWeights { nodes, span: segment.span }
        }
    }

    pub fn segment(segment: &Shape, nodes: usize) -> Self {
        if segment.bend <= SMOOTH_BEND {
            Self::Straight { nodes }
        } else {
            Self::Curved { nodes, span: segment.span }
        }
    }

    /// The seminorm on the union of `a` and the segment `b` that follows it.
    pub fn union(a: &Shape, b: &Shape, nodes: [usize; 2]) -> Self {
        let (incoming, outgoing) = (a.velocities[1], b.velocities[0]);
        let speeds = [hypot(incoming), hypot(outgoing)];
        let (p, q) = (incoming.map(|c| c / speeds[0]), outgoing.map(|c| c / speeds[1]));
        let angle = (p[0] * q[1] - p[1] * q[0]).abs().atan2(-(p[0] * q[0] + p[1] * q[1]));
        let allowed = if angle > PI - SMOOTH_BEND { SMOOTH_BEND } else { CORNER_BEND * angle.min(1.0) };
        if a.bend <= allowed && b.bend <= allowed {
            let steps = |x: f64| (x.log2().clamp(-OCTAVES, OCTAVES) * STEPS).round() as i32;
            Self::Corner { nodes, ratio: steps(speeds[1] / speeds[0]), angle: steps(angle / PI) }
        } else {
            Self::CurvedPair { nodes, spans: [a.span, b.span] }
        }
    }

    fn depends_on_frame(self) -> bool {
        matches!(self, Self::Curved { .. } | Self::CurvedPair { .. } | Self::CurvedWeights { .. })
    }

    fn build(self, frame: &Frame) -> Matrix {
        match self {
            Self::Restriction { axis, nodes, piece } => restriction(axis, nodes, piece),
            Self::Cell { nodes } => time::cell_form(nodes),
            Self::CellPair { nodes, length, gap } => {
                time::mixed_form(nodes, f64::from_bits(length), f64::from_bits(gap))
            }
            Self::Straight { nodes } => space::segment_form(&Ray::Straight([1.0, 0.0]), nodes),
            Self::Corner { nodes, ratio, angle } => {
                let [ratio, angle] = [ratio, angle].map(|steps| (f64::from(steps) / STEPS).exp2());
                let (sin, cos) = (PI * angle).sin_cos();
                space::union_form(
                    &Ray::Straight([1.0, 0.0]),
                    &Ray::Straight([ratio * cos, ratio * sin]),
                    nodes,
                )
            }
            Self::Curved { nodes, span } => {
                let curve = &Segment::new(frame, span);
                space::segment_form(
                    &Ray::Curved { curve, origin: curve.at(0.0), unit: frame.length(span) },
                    nodes,
                )
            }
            Self::CurvedPair { nodes, spans } => {
                let curves = spans.map(|span| Segment::new(frame, span));
                let (origin, unit) = (curves[1].at(0.0), frame.length(spans[1]));
                let [a, b] = curves.each_ref().map(|curve| Ray::Curved { curve, origin, unit });
                space::union_form(&a, &b, nodes)
            }
            Self::EvenWeights { nodes } => root_weights(nodes, |_| 1.0),
            Self::CurvedWeights { nodes, span } => {
                let (curve, length) = (Segment::new(frame, span), frame.length(span));
                root_weights(nodes, |xi| hypot(curve.velocity(xi)) / length)
            }
        }
    }
}

fn restriction(axis: Axis, [from, to]: [usize; 2], piece: Subinterval) -> Matrix {
    let column = |&xi: &f64| axis.basis(from).at(axis.parameter(piece.at(xi)));
    let columns: Vec<_> = axis.basis(to).fractions.iter().map(column).collect();
    Matrix::new(to, (0..from * to).map(|k| columns[k % to][k / to]).collect())
}

fn root_weights(nodes: usize, speed: impl Fn(f64) -> f64) -> Matrix {
    let basis = Axis::Space.basis(nodes);
    Matrix::new(
        nodes,
        basis.fractions.iter().zip(&basis.weights).map(|(&xi, w)| (w * speed(xi)).sqrt()).collect(),
    )
}

/// Matrices that threads share. A matrix depends on its key alone, so it does not matter to the
/// result who computes it, or how often.
#[derive(Debug)]
pub struct Store<K = Key>(Mutex<Matrices<K>>);

#[derive(Debug)]
struct Matrices<K> {
    matrices: FxHashMap<K, Arc<Matrix>>,
    entries: usize,
}

impl<K> Default for Store<K> {
    fn default() -> Self {
        Self(Mutex::new(Matrices { matrices: FxHashMap::default(), entries: 0 }))
    }
}

impl<K: Eq + Hash> Store<K> {
    /// A store starts afresh at 32 MB.
    const MAX_ENTRIES: usize = 1 << 22;

    pub fn get(&self, key: K, build: impl FnOnce() -> Matrix) -> Arc<Matrix> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(matrix) = lock().matrices.get(&key) {
            return Arc::clone(matrix);
        }
        let matrix = Arc::new(build());
        let mut known = lock();
        if known.entries > Self::MAX_ENTRIES {
            *known = Matrices { matrices: FxHashMap::default(), entries: 0 };
        }
        // The smallest matrices take about as much again for their key and their allocation.
        known.entries += matrix.entries().len() + 16;
        known.matrices.insert(key, Arc::clone(&matrix));
        matrix
    }
}

/// The matrices that hold for every mesh, kept from one step of an adaptive loop to the next.
static UNIVERSAL: Lazy<Store> = Lazy::new(Store::default);

/// One task's view of the stores, which takes no lock for a matrix that it has seen.
pub struct Forms<'a> {
    frame: &'a Frame,
    of_frame: &'a Store,
    seen: FxHashMap<Key, Arc<Matrix>>,
}

impl<'a> Forms<'a> {
    pub fn new(frame: &'a Frame, of_frame: &'a Store) -> Self {
        Self { frame, of_frame, seen: FxHashMap::with_capacity_and_hasher(100, Default::default()) }
    }

    #[inline]
    pub fn get(&mut self, key: Key) -> &Matrix {
        let store = if key.depends_on_frame() { self.of_frame } else { &UNIVERSAL };
        self.seen.entry(key).or_insert_with(|| store.get(key, || key.build(self.frame)))
    }
}
