//! A polynomial image of the unit square.

use std::sync::Arc;

use heatbem_quadrature::cached::gauss;

use super::cone::along;
use super::series::Series;
use crate::solid::Point;
use crate::solid::bounds::Bounds;
use crate::solid::cell::{Cell, Ranges, WHOLE};
use crate::solid::vector::{add, distance, dot, norm, scaled, sub};

/// A search starts from the best of the points with these parameters each way.
const STARTS: [f64; 4] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0];
/// Newton's method needs five steps for a point on the chart, and more the farther it is.
const MOST_STEPS: usize = 30;
/// A search for the extent nearly halves its steps so often. The result is then right to 1e-8 of the sag.
const HALVINGS: usize = 16;

/// The whole map, less its anchor: Σ cᵢⱼ xⁱ yʲ with x = 2u − 1 and y = 2v − 1, times 1 − v if it has a tip.
#[derive(Debug, PartialEq)]
struct Map {
    /// The powers of x.
    count: usize,
    /// For each j and i in turn.
    powers: Vec<Point>,
    has_tip: bool,
    /// About the largest second derivative by each parameter.
    bends: [f64; 2],
}

/// A part of a polynomial map. Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Bent {
    map: Arc<Map>,
    ranges: Ranges,
    anchor: Point,
}

/// `sum` times `factor`, plus a `term`: a step of Horner's scheme.
#[inline(always)]
fn horner(sum: Point, factor: f64, term: Point) -> Point {
    add(scaled(sum, factor), term)
}

impl Map {
    #[inline(always)]
    fn at(&self, [u, v]: [f64; 2]) -> (Point, [Point; 2]) {
        let [x, y] = [2.0 * u - 1.0, 2.0 * v - 1.0];
        let [mut value, mut by_x, mut by_y] = [[0.0; 3]; 3];
        for row in self.powers.chunks_exact(self.count).rev() {
            let [mut of_row, mut slope] = [[0.0; 3]; 2];
            for &coefficient in row.iter().rev() {
                slope = horner(slope, x, of_row);
                of_row = horner(of_row, x, coefficient);
            }
            by_y = horner(by_y, y, value);
            value = horner(value, y, of_row);
            by_x = horner(by_x, y, slope);
        }
        if self.has_tip {
            let rest = 1.0 - v;
            (scaled(value, rest), [scaled(by_x, 2.0 * rest), sub(scaled(by_y, 2.0 * rest), value)])
        } else {
            (value, [scaled(by_x, 2.0), scaled(by_y, 2.0)])
        }
    }

    /// From the differences of the tangents between the starts. Towards a tip, that by u counts without its factor 1 − v.
    fn find_bends(&self) -> [f64; 2] {
        let tangents = STARTS.map(|u| STARTS.map(|v| self.at([u, v]).1));
        let mut bends = [0.0f64; 2];
        for (step, line) in
            (0..STARTS.len() - 1).flat_map(|step| (0..STARTS.len()).map(move |line| (step, line)))
        {
            let rest = if self.has_tip { (1.0 - STARTS[line]).max(STARTS[1]) } else { 1.0 };
            bends[0] = bends[0].max(distance(tangents[step][line][0], tangents[step + 1][line][0]) / rest);
            bends[1] = bends[1].max(distance(tangents[line][step][1], tangents[line][step + 1][1]));
        }
        bends.map(|bend| bend / STARTS[1])
    }
}

impl Bent {
    /// The map `origin` + `series`. If it `has_tip`, its line v = 1 is drawn together into its mean.
    pub(crate) fn new(origin: Point, series: &Series, has_tip: bool) -> Self {
        let count = series.counts[0];
        let mut powers = series.powers();
        let mut anchor = origin;
        if has_tip {
            anchor = add(origin, draw_together(&mut powers, count));
        }
        let mut map = Map { count, powers, has_tip, bends: [0.0; 2] };
        map.bends = map.find_bends();
        Self { map: Arc::new(map), ranges: WHOLE, anchor }
    }

    /// Its degree in u.
    pub(crate) fn degree(&self) -> usize {
        self.map.count - 1
    }

    #[inline(always)]
    fn on_map(&self, at: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|k| if at[k] == 1.0 { self.ranges[k][1] } else { along(self.ranges[k], at[k]) })
    }

    #[inline]
    pub(crate) fn at(&self, at: [f64; 2]) -> (Point, [Point; 2]) {
        let (point, tangents) = self.map.at(self.on_map(at));
        (add(self.anchor, point), [0, 1].map(|k| scaled(tangents[k], self.ranges[k][1] - self.ranges[k][0])))
    }

    #[inline]
    pub(crate) fn point(&self, at: [f64; 2]) -> Point {
        add(self.anchor, self.map.at(self.on_map(at)).0)
    }

    pub(super) fn has_tip(&self) -> bool {
        self.map.has_tip && self.ranges[1][1] == 1.0
    }

    pub(crate) fn part(&self, [us, vs]: Ranges) -> Self {
        let [start, end] = [0, 1].map(|k| self.on_map([us[k], vs[k]]));
        Self { ranges: [0, 1].map(|k| [start[k], end[k]]), ..self.clone() }
    }

    pub(super) fn seen_from(&self, origin: Point) -> Self {
        Self { anchor: sub(self.anchor, origin), ..self.clone() }
    }

    /// The point at `to`, less that at `from`, without the rounding of the anchor.
    pub(super) fn offset(&self, from: [f64; 2], to: [f64; 2]) -> Point {
        sub(self.map.at(self.on_map(to)).0, self.map.at(self.on_map(from)).0)
    }

    pub(super) fn chord_of(&self, [us, vs]: Ranges) -> Cell {
        Cell(us.map(|u| vs.map(|v| self.point([u, v]))))
    }

    /// How much the tangents of a part with these `widths` change along its lines, over their length.
    pub(super) fn turning_of(&self, ranges: Ranges, widths: [f64; 2]) -> [f64; 2] {
        let [start, end] = [0, 1].map(|k| self.on_map([ranges[0][k], ranges[1][k]]));
        let mut bends = self.map.bends;
        if self.map.has_tip {
            bends[0] *= 1.0 - start[1];
        }
        [0, 1].map(|k| bends[k] * (end[k] - start[k]).powi(2) / widths[k].max(f64::MIN_POSITIVE))
    }

    /// The start with the least `cost`, which it comes with. A tip has no direction to leave it in, and is passed over.
    fn best_start(&self, cost: impl Fn(Point) -> f64) -> ([f64; 2], f64) {
        let last = if self.has_tip() { 0.95 } else { 1.0 };
        let starts = STARTS.into_iter().flat_map(|u| STARTS.map(|v| [u, v.min(last)]));
        let costs = starts.map(|at| (at, cost(self.point(at))));
        costs.reduce(|best, other| if other.1 < best.1 { other } else { best }).unwrap_or_default()
    }

    /// By the method of Gauss and Newton, within the square.
    pub(super) fn nearest(&self, point: Point) -> [f64; 2] {
        let (mut at, mut least) = self.best_start(|other| distance(other, point));
        for _ in 0..MOST_STEPS {
            let step = self.step_towards(at, point);
            let shortened = [1.0, 0.5, 0.2, 0.03].into_iter().map(|share| {
                let next = [0, 1].map(|k| (at[k] + share * step[k]).clamp(0.0, 1.0));
                (next, distance(self.point(next), point))
            });
            let Some((next, less)) = shortened.into_iter().find(|&(_, other)| other < least) else { break };
            let has_settled = least - less <= 1e-12 * least;
            (at, least) = (next, less);
            if has_settled {
                break;
            }
        }
        at
    }

    /// The step to the nearest point of the tangent plane that lies within the square.
    fn step_towards(&self, at: [f64; 2], point: Point) -> [f64; 2] {
        // At a tip the tangent by u vanishes. Just before it, it still tells on which line the point lies.
        let at = [at[0], if self.has_tip() { at[1].min(1.0 - 1e-13) } else { at[1] }];
        let (own, tangents) = self.at(at);
        let pulls = tangents.map(|tangent| dot(tangent, sub(point, own)));
        let squares = tangents.map(|tangent| dot(tangent, tangent).max(f64::MIN_POSITIVE));
        let mixed = dot(tangents[0], tangents[1]);
        let determinant = squares[0] * squares[1] - mixed * mixed;
        let free = [0, 1].map(|k| (pulls[k] * squares[1 - k] - pulls[1 - k] * mixed) / determinant);
        if (0..2).all(|k| (0.0..=1.0).contains(&(at[k] + free[k]))) {
            return free;
        }
        let on_edge = |(k, end): (usize, f64)| {
            let mut step = [end - at[k]; 2];
            step[1 - k] =
                ((pulls[1 - k] - mixed * step[k]) / squares[1 - k]).clamp(-at[1 - k], 1.0 - at[1 - k]);
            let reached = add(own, add(scaled(tangents[0], step[0]), scaled(tangents[1], step[1])));
            (distance(reached, point), step)
        };
        let on_edges = [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)].map(on_edge);
        on_edges.into_iter().fold(on_edges[0], |best, other| if other.0 < best.0 { other } else { best }).1
    }

    pub(super) fn bounds(&self) -> Bounds {
        let corners = Bounds::of(self.chord_of(WHOLE).corners());
        let extremes = (0..3).flat_map(|axis| [-1.0, 1.0].map(|sign| self.outermost(axis, sign, &corners)));
        corners.union(Bounds::of(extremes))
    }

    /// Its farthest point along an `axis`, by a search in ever shorter steps.
    fn outermost(&self, axis: usize, sign: f64, corners: &Bounds) -> Point {
        let cost = |point: Point| -sign * point[axis];
        let (mut at, mut least) = self.best_start(cost);
        // Most charts have it in a corner, from which they lead inwards both ways.
        let tangents = self.at(at).1;
        let slack = 1e-13 * corners.diagonal();
        let leads_inwards = |k: usize| match at[k] {
            0.0 => sign * tangents[k][axis] <= slack,
            1.0 => sign * tangents[k][axis] >= -slack,
            _ => tangents[k][axis].abs() <= slack,
        };
        if (0..2).all(leads_inwards) {
            return self.point(at);
        }
        let mut step = STARTS[1];
        for _ in 0..HALVINGS {
            step *= 0.55;
            for (k, change) in [(0, -step), (0, step), (1, -step), (1, step)] {
                let mut next = at;
                next[k] = (next[k] + change).clamp(0.0, 1.0);
                if next != at && cost(self.point(next)) < least {
                    (at, least) = (next, cost(self.point(next)));
                }
            }
        }
        self.point(at)
    }

    /// The length of its line v = 0.
    pub(crate) fn length(&self) -> f64 {
        gauss(self.map.count).iter().map(|(u, weight)| weight * norm(self.at([u, 0.0]).1[0])).sum()
    }
}

/// Turns the `powers` of a map P into those of Q with P = tip + (1 − v) Q, and gives the tip. What the line v = 1 has beside its
/// mean is taken off in proportion to v.
fn draw_together(powers: &mut Vec<Point>, count: usize) -> Point {
    let at_end: Vec<Point> = (0..count)
        .map(|i| powers.iter().skip(i).step_by(count).fold([0.0; 3], |sum, &c| add(sum, c)))
        .collect();
    let tip =
        (0..count).step_by(2).fold([0.0; 3], |sum, i| add(sum, scaled(at_end[i], 1.0 / (i + 1) as f64)));
    let rows = powers.len() / count;
    for i in 0..count {
        // v is (1 + y)/2, and 1 − v is (1 − y)/2. The division runs from the highest power down.
        let excess = if i == 0 { sub(at_end[0], tip) } else { at_end[i] };
        powers[count + i] = sub(powers[count + i], scaled(excess, 0.5));
        let mut sum = [0.0; 3];
        let mut above = [0.0; 3];
        for j in (0..rows).rev() {
            sum = add(sum, std::mem::replace(&mut above, powers[j * count + i]));
            powers[j * count + i] = scaled(sum, -2.0);
        }
    }
    powers.truncate((rows - 1) * count);
    tip
}
