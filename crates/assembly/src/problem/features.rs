//! What a user knows of the pulses and patches in data that is otherwise only a function to sample.

use std::fmt;
use std::sync::Arc;

use heatbem_mesh::{Point, solid};

use crate::range::{EMPTY_RANGE, widened};

/// The arguments are a start and an end time, and the lowest and the highest corner of a box. The plane is z = 0.
type Bound = Arc<dyn Fn([f64; 2], [solid::Point; 2]) -> f64 + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Features {
    /// Ascending, and each once.
    pub named_times: Arc<[f64]>,
    bounds: Vec<Bound>,
}

impl Features {
    pub fn add_times(&mut self, times: impl IntoIterator<Item = f64>) {
        let finite = times.into_iter().filter(|time| time.is_finite());
        let mut times: Vec<f64> = finite.chain(self.named_times.iter().copied()).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        self.named_times = times.into();
    }

    pub fn add_points(&mut self, points: Vec<Point>) {
        // A point that is only close to the boundary leads to the part of it that is closest.
        let is_near = |point: &Point, [low, high]: [Point; 2]| {
            let size = (high[0] - low[0]).max(high[1] - low[1]);
            size > 0.0 && (0..2).all(|k| (low[k] - size..=high[k] + size).contains(&point[k]))
        };
        self.add_bound(move |_, corners| match points.iter().any(|point| is_near(point, corners)) {
            true => f64::INFINITY,
            false => 0.0,
        });
    }

    pub fn add_bound(&mut self, bound: impl Fn([f64; 2], [Point; 2]) -> f64 + Send + Sync + 'static) {
        self.add_bound_in_space(move |times, corners| bound(times, corners.map(|[x, y, _]| [x, y])));
    }

    pub fn add_bound_in_space(
        &mut self,
        bound: impl Fn([f64; 2], [solid::Point; 2]) -> f64 + Send + Sync + 'static,
    ) {
        self.bounds.push(Arc::new(bound));
    }

    /// Those of the function of time that is the data at `x`.
    pub fn at_point(&self, x: solid::Point) -> Self {
        let fixed = |bound: &Bound| -> Bound {
            let bound = bound.clone();
            Arc::new(move |times, _| bound(times, [x; 2]))
        };
        Self { named_times: self.named_times.clone(), bounds: self.bounds.iter().map(fixed).collect() }
    }

    /// Adds those of `other`.
    pub fn include(&mut self, other: &Self) {
        if self.named_times.is_empty() {
            self.named_times = other.named_times.clone();
        } else if !other.named_times.is_empty() {
            self.add_times(other.named_times.iter().copied());
        }
        self.bounds.extend(other.bounds.iter().cloned());
    }

    /// The named times, and those halfway between two of them, that lie between `start` and `end`.
    pub fn times_within(&self, [start, end]: [f64; 2]) -> impl Iterator<Item = f64> {
        let all = &self.named_times;
        let [first, last] = [start, end].map(|end| all.partition_point(|&time| time < end));
        let around = &all[first.saturating_sub(1)..all.len().min(last + 1)];
        let middles = around.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        around.iter().copied().chain(middles).filter(move |&time| start < time && time < end)
    }

    /// How high a feature may be that samples of these times and this rectangle miss.
    pub fn height(&self, times: [f64; 2], corners: [Point; 2]) -> f64 {
        self.height_in_space(times, corners.map(|[x, y]| [x, y, 0.0]))
    }

    /// The same for the rectangle round some `points`.
    pub fn height_around(&self, times: [f64; 2], points: &[Point]) -> f64 {
        let ranges = [0, 1].map(|axis| widened(EMPTY_RANGE, points.iter().map(|point| point[axis])));
        self.height(times, [0, 1].map(|end| ranges.map(|range| range[end])))
    }

    /// How high a feature may be that samples of these times and this box miss.
    pub fn height_in_space(&self, times: [f64; 2], [low, high]: [solid::Point; 2]) -> f64 {
        let (times, ranges) = (interior(times), [0, 1, 2].map(|axis| interior([low[axis], high[axis]])));
        let corners = [0, 1].map(|end| ranges.map(|range| range[end]));
        let heights = self.bounds.iter().map(|bound| bound(times, corners));
        heights.map(|height| if height.is_nan() { f64::INFINITY } else { height }).fold(0.0, f64::max)
    }
}

/// An interval less a rounding at each end, so that a jump on the edge of a cell is none inside it.
pub(super) fn interior([low, high]: [f64; 2]) -> [f64; 2] {
    let margin = (2.0 * f64::EPSILON * low.abs().max(high.abs())).min(0.25 * (high - low));
    [low + margin, high - margin]
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} times and {} bounds", self.named_times.len(), self.bounds.len())
    }
}
