//! Distance measures that are kept from one mesh to the next. Pairs of triangles that are congruent, up to a power of
//! two in size, share theirs.

use std::sync::{Arc, Mutex};

use heatbem_kernels::polynomial::Dubiner;
use heatbem_mesh::solid::vector::{cross, dot, norm, scaled, sub};
use heatbem_mesh::solid::{Point, Triangle};
use rustc_hash::FxHashMap;

use super::patch::Simplex;
pub(crate) use super::separated::Buffers;
use super::separated::{Integrator, TooClose};
use super::{Measure, Measures};
use crate::error::Error;
use crate::layer::Layer;
use crate::scratch::locked;
use crate::solid::basis::restriction;

/// Parts of the cache with a lock each, and the bytes at which one is emptied: 512 MB in all.
const SHARDS: usize = 64;
const SHARD_BYTES: usize = 1 << 23;
/// Triangles whose distances span so many octaves are close, and need several patches.
const CLOSE_OCTAVES: i32 = 4;
/// 2¹²⁸ over the golden ratio, made odd.
const MIXER: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;
/// Coordinates are rounded to 2⁻³⁴ of an edge: above their own rounding, and far below any tolerance.
const GRID: f64 = (1u64 << 34) as f64;
/// A coarser triangle is split if it is nearer than this share of the root of its area. The pairs of its children repeat.
const NEAR: f64 = 0.25;

/// A triangle of a mesh, with its frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub triangle: Triangle,
    /// How often a triangle of the surface has been split for it. Those of one level touch only with common vertices.
    pub level: u32,
    pub area: f64,
    /// Along its first edge, across that, and its normal.
    pub axes: [Point; 3],
    /// The length of that edge.
    edge: f64,
}

impl Piece {
    pub fn new(triangle: Triangle, level: u32) -> Self {
        let (along, normal) = (sub(triangle.0[1], triangle.0[0]), triangle.normal());
        let first = scaled(along, 1.0 / norm(along));
        Self {
            triangle,
            level,
            area: triangle.area(),
            axes: [first, cross(normal, first), normal],
            edge: norm(along),
        }
    }

    /// A lower bound of the distance to another.
    pub fn separation(&self, other: &Self) -> f64 {
        let ([own, theirs], normals) = (
            [self, other].map(|piece| Simplex::triangle(&piece.triangle).patches()),
            [self.axes[2], other.axes[2]],
        );
        let least = |a| theirs.clone().map(move |b| b.separation(&a, &normals));
        own.flat_map(least).fold(f64::INFINITY, f64::min)
    }
}

/// Measures in a unit of length that is 2⁻ˢʰⁱᶠᵗ √(κT).
#[derive(Clone, Debug)]
pub(crate) struct Scaled {
    pub measures: Arc<Measures>,
    pub shift: i32,
}

impl Scaled {
    /// The first octave of one kind and that after its last, in units of √(κT); none if it is zero.
    #[inline(always)]
    pub fn octaves(&self, kind: usize) -> Option<[i32; 2]> {
        let measure = &self.measures[kind];
        (!measure.is_empty()).then(|| [measure.top + self.shift, measure.end() + self.shift])
    }

    /// The factor that takes the heights in one kind to lengths, given the `unit` √(κT).
    #[inline(always)]
    pub fn height(&self, kind: usize, unit: f64) -> f64 {
        if kind == 0 { 1.0 } else { unit * power_of_two(-self.shift) }
    }
}

/// The degrees of the test and the trial functions, and the digits of the integrals.
pub(crate) type Order = ([usize; 2], u8);

/// The triangle of a pair along whose normal the kernel is differentiated: for K and for K′.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Normal {
    Trial,
    Test,
}

/// The kind of measure that a layer is computed from, and its normal. D is made of single layers.
pub(crate) fn measure_of(layer: Layer) -> (usize, Normal) {
    match layer {
        Layer::Single | Layer::Hypersingular => (0, Normal::Trial),
        Layer::Double => (1, Normal::Trial),
        Layer::AdjointDouble => (1, Normal::Test),
    }
}

/// How the measures under a key are found.
#[derive(Clone, Copy)]
enum Way {
    Integrated,
    FromChildren,
}

/// A hash of all coordinates and the order. Two of 10⁹ pairs share one with a chance of 10⁻²¹.
type Key = u128;

#[derive(Debug, Default)]
struct Shard {
    known: FxHashMap<Key, Arc<Measures>>,
    bytes: usize,
}

#[derive(Debug)]
pub(crate) struct MeasureCache {
    /// √(κT).
    unit: f64,
    shards: Vec<Mutex<Shard>>,
}

impl MeasureCache {
    pub fn new(unit: f64) -> Self {
        Self { unit, shards: (0..SHARDS).map(|_| Mutex::default()).collect() }
    }

    /// The measures of a test and a trial triangle. They are computed from their key alone, so that it does not matter
    /// which pair or thread comes first.
    pub fn of_pair(
        &self,
        pair: [&Piece; 2],
        normal: Normal,
        order: Order,
        buffers: &mut Buffers,
    ) -> Result<Scaled, Error> {
        let (coarser, [test, trial]) = (usize::from(pair[1].level < pair[0].level), pair);
        if test.level != trial.level && is_near(pair[coarser], pair[1 - coarser]) {
            let sum = || self.of_children(pair, coarser, normal, order, buffers);
            return Ok(Scaled {
                measures: self.find(
                    [test.triangle, trial.triangle],
                    normal,
                    order,
                    Way::FromChildren,
                    sum,
                )?,
                shift: 0,
            });
        }
        let shift = 1023 - ((test.edge / self.unit * std::f64::consts::SQRT_2).to_bits() >> 52) as i32;
        let factor = GRID * power_of_two(shift) / self.unit;
        let local = |x| {
            let offset = sub(x, test.triangle.0[0]);
            test.axes.map(|axis| rounded(dot(offset, axis) * factor) / GRID)
        };
        let [a, b] = pair.map(|piece| Triangle(piece.triangle.0.map(local)));
        let integrate = || {
            integrate([&a, &b], normal, order, buffers)
                .map_err(|TooClose| Error::TooClose { x: test.triangle.centroid() })
        };
        Ok(Scaled { measures: self.find([a, b], normal, order, Way::Integrated, integrate)?, shift })
    }

    /// Those of the point `x` and a triangle, on which it lies if it is no further away than `rounding`.
    pub fn of_point(
        &self,
        (x, rounding): (Point, f64),
        triangle: &Triangle,
        order: Order,
        buffers: &mut Buffers,
    ) -> Result<Scaled, Error> {
        let local = Triangle(triangle.0.map(|corner| scaled(sub(corner, x), 1.0 / self.unit)));
        let mut integrator = Integrator::new(([[0.0; 3]; 3], None), &local, order, buffers);
        let in_plane = dot(local.0[0], local.normal()).abs() <= rounding / self.unit;
        if in_plane {
            integrator.flatten();
        }
        let measures = if in_plane && triangle.distance(x) <= rounding {
            integrator.measures_within(&local, triangle.nearest(x))
        } else {
            integrator.measures([&Simplex::point([0.0; 3]), &Simplex::triangle(&local)])
        };
        Ok(Scaled { measures: Arc::new(measures.map_err(|TooClose| Error::TooClose { x })?), shift: 0 })
    }

    fn of_children(
        &self,
        pair: [&Piece; 2],
        side: usize,
        normal: Normal,
        order: Order,
        buffers: &mut Buffers,
    ) -> Result<Measures, Error> {
        let mut sums = Measure::zeros(order.0.map(|degree| restriction(degree, 0).rows).iter().product());
        for (k, child) in pair[side].triangle.children().into_iter().enumerate() {
            let (child, mut children) = (Piece::new(child, pair[side].level + 1), pair);
            children[side] = &child;
            let Scaled { measures, shift } = self.of_pair(children, normal, order, buffers)?;
            for (height, (sum, own)) in sums.iter_mut().zip(&*measures).enumerate() {
                let mut own = own.combined(side, restriction(order.0[side], k));
                own.top += shift;
                sum.add(0.25 * power_of_two(-shift * height as i32), own);
            }
        }
        Ok(sums)
    }

    fn find(
        &self,
        triangles: [Triangle; 2],
        normal: Normal,
        ([tests, trials], digits): Order,
        way: Way,
        compute: impl FnOnce() -> Result<Measures, Error>,
    ) -> Result<Arc<Measures>, Error> {
        let kind = (normal as u64) << 1 | way as u64;
        let order = kind << 24 | (tests as u64) << 16 | (trials as u64) << 8 | u64::from(digits);
        let mix = |key: Key, [a, b]: [u64; 2]| {
            // An odd factor and a rotation: one to one, and every bit soon reaches all others.
            let mixed = (key ^ (Key::from(a) << 64 | Key::from(b))).rotate_left(12).wrapping_mul(MIXER);
            (mixed ^ mixed >> 61).wrapping_mul(MIXER).rotate_left(64)
        };
        let [a, b] = triangles.each_ref().map(|own| own.0.as_flattened());
        let key = a
            .iter()
            .zip(b)
            .fold(Key::from(order).wrapping_mul(MIXER), |key, (a, b)| mix(key, [a.to_bits(), b.to_bits()]));
        let shard = &self.shards[(key >> 32) as usize % SHARDS];
        if let Some(known) = locked(shard).known.get(&key) {
            return Ok(known.clone());
        }
        let mut measures = compute()?;
        measures.iter_mut().for_each(|own| own.body.shrink_to_fit());
        let (measures, mut shard) = (Arc::new(measures), locked(shard));
        // The key, its place in the map, and what the allocator adds.
        let bytes = |own: &Arc<Measures>| 256 + own.iter().map(Measure::bytes).sum::<usize>();
        if shard.bytes > SHARD_BYTES {
            // Those of distant triangles, which cover few octaves, are the quickest to compute again.
            shard
                .known
                .retain(|_, own| own[0].end() - own[0].top >= CLOSE_OCTAVES || !own[0].tail.is_empty());
            shard.bytes = shard.known.values().map(bytes).sum();
            if 4 * shard.bytes > 3 * SHARD_BYTES {
                *shard = Shard::default();
            }
        }
        shard.bytes += bytes(&measures);
        shard.known.insert(key, measures.clone());
        Ok(measures)
    }
}

fn integrate(
    [test, trial]: [&Triangle; 2],
    normal: Normal,
    ([tests, trials], digits): Order,
    buffers: &mut Buffers,
) -> Result<Measures, TooClose> {
    if normal == Normal::Test {
        let exchanged = integrate([trial, test], Normal::Trial, ([trials, tests], digits), buffers)?;
        return Ok(exchanged.map(|own| own.transposed(Dubiner(trials).len())));
    }
    Integrator::new((test.0, Some(test.normal())), trial, ([tests, trials], digits), buffers)
        .measures([&Simplex::triangle(test), &Simplex::triangle(trial)])
}

fn is_near(coarse: &Piece, fine: &Piece) -> bool {
    let [a, b] = [coarse, fine].map(|piece| heatbem_mesh::solid::bounds::Bounds::of(piece.triangle.0));
    let least = NEAR * coarse.area.sqrt();
    a.squared_gap(&b) < least * least && coarse.separation(fine) < least
}

#[inline]
pub(crate) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// A whole number next to `x`, and never −0. Unlike `round`, this is no call of a library.
#[inline]
fn rounded(x: f64) -> f64 {
    const LARGE: f64 = (3u64 << 51) as f64;
    (x + LARGE) - LARGE
}
