//! Iterated integrals over the unit square, of data that jumps across curves or has spots.
//!
//! Cells that follow a jump gain a factor of two for twice as many. Along a line the jump is a point, which bisection finds
//! to any accuracy; and the integral along the line is continuous across the lines. So both integrals are adaptive rules in
//! one dimension, and one routine serves for the two.

use heatbem_kernels::polynomial::{Lagrange, Polynomials};
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use heatbem_operators::internal::Lazy;
use heatbem_quadrature::cached::gauss;

use crate::error::Error;
use crate::range::{EMPTY_RANGE, widened};

/// Gauss points on a piece of a line.
const POINTS: usize = 10;
/// Data is smooth on a piece if its last Chebyshev coefficients are below this share of its size. The Gauss rule errs by about
/// their square.
pub(super) const SMOOTH: f64 = 3e-5;
/// Otherwise it errs by up to this share of them: 0.82 at the worst place of a kink, and 0.57 at that of a jump.
const ERROR_OF_TAIL: f64 = 0.85;
/// A mean below this share of the data's size is not followed to its own digits.
const FAINT: f64 = 1e-6;
/// A jump is placed this much more finely than the tolerance, so that a narrow stripe gets its width right too.
const SLIVER: f64 = 1e-4;
/// Bisection has lost the jump once its step has shrunk to this share: it was a slope.
const LOST: f64 = 0.3;
/// The ends of a piece are read this share of it inside, so that a jump on an end is none.
const INSET: f64 = 1e-9;
/// A line has met a feature that a bound tells of, once it shows this share of its height.
const MET: f64 = 0.01;

/// Data on the unit square. The first parameter numbers the lines, and the second runs along them.
pub(super) struct Integrand<'a> {
    pub at: &'a dyn Fn([f64; 2]) -> Result<f64, Error>,
    /// How high a feature may be that samples of these ranges of the two parameters miss.
    pub hidden: &'a dyn Fn([[f64; 2]; 2]) -> f64,
    /// About its largest size, here or elsewhere.
    pub size: f64,
    /// The error to reach on a piece, over the mean size of the data; and the most pieces, each way.
    pub tolerance: f64,
    pub most_pieces: usize,
}

/// A node of a rule, with the value there and whatever else is known of it.
pub(super) struct Node<T> {
    pub at: f64,
    pub weight: f64,
    pub value: f64,
    pub more: T,
}

/// A rule from 0 to 1.
pub(super) struct Rule<T> {
    pub nodes: Vec<Node<T>>,
    /// An estimate of the error of its sum.
    pub doubt: f64,
    /// The greatest less the least value, unless one piece has done.
    rough_height: f64,
    pieces: Vec<[f64; 2]>,
}

/// The rule along one line.
pub(super) type Line = Rule<()>;

impl<T> Rule<T> {
    /// The integral of the size of the data.
    pub fn mean_size(&self) -> f64 {
        self.nodes.iter().map(|node| node.weight * node.value.abs()).sum()
    }

    /// The integral.
    pub fn sum(&self) -> f64 {
        self.nodes.iter().map(|node| node.weight * node.value).sum()
    }
}

impl Rule<Line> {
    /// The largest size of the data at its nodes.
    pub fn peak(&self) -> f64 {
        self.nodes.iter().flat_map(|line| &line.more.nodes).fold(0.0, |most, node| most.max(node.value.abs()))
    }

    /// The L² projection of the data on the polynomials with so many `nodes` each way, by its values there: a row for each
    /// first parameter.
    pub fn projection(&self, nodes: &[f64]) -> SmallMatrix {
        let n = nodes.len();
        let legendre = Polynomials::Legendre(n as u8);
        let mut coefficients = SmallMatrix::zeros(n, n);
        for line in &self.nodes {
            let mut moments = vec![0.0; n];
            for node in &line.more.nodes {
                add_scaled(&mut moments, node.weight * node.value, &legendre.at(node.at));
            }
            moments.iter_mut().enumerate().for_each(|(j, moment)| *moment *= (2 * j + 1) as f64);
            for (i, across) in legendre.at(line.at).into_iter().enumerate().take(n) {
                add_scaled(coefficients.row_mut(i), (2 * i + 1) as f64 * line.weight * across, &moments);
            }
        }
        let at_nodes = legendre.at_all(nodes.iter().copied());
        at_nodes.times(&coefficients).times(&at_nodes.transposed())
    }
}

impl Integrand<'_> {
    /// The rule across the lines, whose nodes have the rules along them.
    pub fn rule(&self) -> Result<Rule<Line>, Error> {
        // Where a bound is not sharp along one line, the others would spend their pieces in vain too.
        let height = self.height([[0.0, 1.0]; 2]);
        if height > 0.0 && self.line(gauss(POINTS).nodes()[POINTS / 2])?.doubt > 0.5 * height {
            let plain = Integrand { hidden: &|_| 0.0, most_pieces: 1, ..*self }.rule()?;
            return Ok(Rule { doubt: plain.doubt.max(height), ..plain });
        }
        let line = |across: f64| self.line(across).map(|line| (line.sum(), line));
        let hidden = |across: [f64; 2], lines: &[Node<Line>]| {
            let height = self.height([across, [0.0, 1.0]]);
            if height == 0.0 || lines.iter().any(|line| line.more.rough_height >= MET * height) {
                return 0.0;
            }
            // A bound may be sharp only on the pieces that the lines have found.
            let pieces = &lines[POINTS / 2].more.pieces;
            pieces.iter().map(|&along| (along[1] - along[0]) * self.height([across, along])).sum()
        };
        let mut rule = Axis { integrand: self, at: &line, hidden: &hidden }.rule()?;
        rule.doubt += rule.nodes.iter().map(|line| line.weight * line.more.doubt).sum::<f64>();
        Ok(rule)
    }

    /// The rule along one line.
    pub fn line(&self, across: f64) -> Result<Line, Error> {
        let at = |along: f64| Ok(((self.at)([across, along])?, ()));
        let hidden = |along: [f64; 2], _: &[Node<()>]| self.height([[across; 2], along]);
        Axis { integrand: self, at: &at, hidden: &hidden }.rule()
    }

    fn height(&self, ranges: [[f64; 2]; 2]) -> f64 {
        finite_height((self.hidden)(ranges), self.size)
    }
}

/// A bound that tells nothing stands for the `size` of the data.
pub(super) fn finite_height(height: f64, size: f64) -> f64 {
    if height < 1e100 { height } else { size.max(1e-100) }
}

/// How high a feature may be that the nodes in a range do not show.
type Hidden<'a, T> = &'a dyn Fn([f64; 2], &[Node<T>]) -> f64;

/// One of the two integrals.
struct Axis<'a, T> {
    integrand: &'a Integrand<'a>,
    at: &'a dyn Fn(f64) -> Result<(f64, T), Error>,
    hidden: Hidden<'a, T>,
}

struct Piece<T> {
    range: [f64; 2],
    nodes: Vec<Node<T>>,
    /// The two neighbouring places, with their values, between which it changes most; none if it is smooth.
    steepest: Option<[[f64; 2]; 2]>,
    error: f64,
}

impl<T> Axis<'_, T> {
    fn rule(&self) -> Result<Rule<T>, Error> {
        let Integrand { size, tolerance, most_pieces, .. } = *self.integrand;
        let mut pieces = vec![self.piece([0.0, 1.0])?];
        let mut of_slivers = 0.0;
        while pieces.len() < most_pieces {
            let nodes = pieces.iter().flat_map(|piece| &piece.nodes);
            let mean_size: f64 = nodes.map(|node| node.weight * node.value.abs()).sum();
            let worst = (1..pieces.len())
                .fold(0, |worst, k| if pieces[k].error > pieces[worst].error { k } else { worst });
            if pieces[worst].error <= tolerance * mean_size.max(FAINT * size) {
                break;
            }
            let Piece { range: [start, end], steepest, .. } = pieces.swap_remove(worst);
            let jump = steepest.and_then(|ends| self.jump_between(ends));
            let [[left, before], [right, after]] = jump.unwrap_or([[start.midpoint(end), 0.0]; 2]);
            of_slivers += (right - left) * before.abs().max(after.abs());
            pieces.push(self.piece([start, left])?);
            pieces.push(self.piece([right, end])?);
        }
        let doubt = of_slivers + pieces.iter().map(|piece| piece.error).sum::<f64>();
        let ranges: Vec<_> = pieces.iter().map(|piece| piece.range).collect();
        let nodes: Vec<_> = pieces.into_iter().flat_map(|piece| piece.nodes).collect();
        let [least, most] = widened(EMPTY_RANGE, nodes.iter().map(|node| node.value));
        Ok(Rule {
            nodes,
            doubt,
            rough_height: if ranges.len() > 1 { most - least } else { 0.0 },
            pieces: ranges,
        })
    }

    fn piece(&self, range @ [start, end]: [f64; 2]) -> Result<Piece<T>, Error> {
        static BASIS: Lazy<Lagrange> = Lazy::new(|| Lagrange::new(gauss(POINTS).nodes().to_vec()));
        static TAIL: Lazy<SmallMatrix> = Lazy::new(|| BASIS.tail());
        static ENDS: Lazy<SmallMatrix> = Lazy::new(|| BASIS.at_all([INSET, 1.0 - INSET]));
        let width = end - start;
        let node = |(xi, weight): (f64, f64)| {
            let at = start + xi * width;
            (self.at)(at).map(|(value, more)| Node { at, weight: weight * width, value, more })
        };
        let nodes = gauss(POINTS).iter().map(node).collect::<Result<Vec<_>, _>>()?;
        let values: [f64; POINTS] = std::array::from_fn(|k| nodes[k].value);
        let mut tail = dot(TAIL.row(0), &values).abs().max(dot(TAIL.row(1), &values).abs());

        // A jump may lie beyond the outermost nodes. Data may be singular right on an end, which then tells nothing.
        let mut samples: Vec<[f64; 2]> = nodes.iter().map(|node| [node.at, node.value]).collect();
        for (k, at) in [start + INSET * width, end - INSET * width].into_iter().enumerate() {
            if let Ok((value, _)) = (self.at)(at) {
                // A jump shows in the last coefficients with about a fifth of its height.
                tail = tail.max(0.2 * (value - dot(ENDS.row(k), &values)).abs());
                samples.insert(k * samples.len(), [at, value]);
            }
        }
        let size = values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let is_rough = tail > SMOOTH * size;
        let step = |pair: &&[[f64; 2]]| (pair[1][1] - pair[0][1]).abs();
        let steepest =
            samples.windows(2).max_by(|a, b| step(a).total_cmp(&step(b))).map(|pair| [pair[0], pair[1]]);
        let height = (self.hidden)(range, &nodes).max(if is_rough { ERROR_OF_TAIL * tail } else { 0.0 });
        Ok(Piece { range, nodes, steepest: steepest.filter(|_| is_rough), error: width * height })
    }

    /// The ends of the sliver that holds a jump between two `[place, value]`, if there is one.
    fn jump_between(&self, mut ends: [[f64; 2]; 2]) -> Option<[[f64; 2]; 2]> {
        let step = |[first, second]: [[f64; 2]; 2]| (second[1] - first[1]).abs();
        let least = LOST * step(ends);
        let [first, last] = ends.map(|end| end[0]);
        while ends[1][0] - ends[0][0]
            > (SLIVER * self.integrand.tolerance * (last - first)).max(4.0 * f64::EPSILON)
        {
            let at = ends[0][0].midpoint(ends[1][0]);
            // Bisection may close in on a point at which the data is singular.
            let (value, _) = (self.at)(at).ok()?;
            let halves = [[ends[0], [at, value]], [[at, value], ends[1]]];
            ends = halves[usize::from(step(halves[1]) > step(halves[0]))];
            if step(ends) <= least {
                return None;
            }
        }
        Some(ends)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    fn integral(at: impl Fn([f64; 2]) -> f64, hidden: impl Fn([[f64; 2]; 2]) -> f64) -> [f64; 2] {
        let at = |x| Ok(at(x));
        let rule = Integrand { at: &at, hidden: &hidden, size: 1.0, tolerance: 1e-6, most_pieces: 64 }
            .rule()
            .unwrap();
        [rule.sum(), rule.doubt]
    }

    #[test]
    fn jumps_across_lines_and_circles_are_integrated_within_their_doubt() {
        type Indicator = fn([f64; 2]) -> bool;
        let cases: [(Indicator, f64); 4] = [
            (|[x, _]| x < 0.3137, 0.3137),
            (|[_, y]| y < 0.997, 0.997),
            (|[x, y]| x + 3.0 * y < 0.9, 0.135),
            (|[x, y]| x.hypot(y) < 0.8, 0.16 * PI),
        ];
        for (is_inside, area) in cases {
            let [sum, doubt] = integral(|x| f64::from(is_inside(x)), |_| 0.0);
            assert!((sum - area).abs() <= doubt + 1e-14 && doubt < 1e-5, "{sum} ± {doubt}, not {area}");
        }
    }

    #[test]
    fn a_bound_leads_to_a_stripe_in_any_direction() {
        for [a, b] in [[1.0, 0.0], [0.0, 1.0], [1.0, 0.3], [0.3, 1.0]] {
            let edges = [0.6 - 1e-6, 0.6 + 1e-6];
            let at = |[x, y]: [f64; 2]| f64::from((edges[0]..edges[1]).contains(&(a * x + b * y)));
            let hidden = |[x, y]: [[f64; 2]; 2]| {
                f64::from(edges.iter().any(|&edge| a * x[0] + b * y[0] < edge && edge < a * x[1] + b * y[1]))
            };
            let [sum, doubt] = integral(at, hidden);
            assert!((sum - 2e-6).abs() <= doubt && doubt < 2e-9, "{a}, {b}: {sum} ± {doubt}");
        }
    }

    #[test]
    fn a_bound_that_is_never_sharp_costs_little_and_leaves_its_height_in_doubt() {
        let calls = std::cell::Cell::new(0);
        let at = |_| {
            calls.set(calls.get() + 1);
            0.25
        };
        let [sum, doubt] = integral(at, |_| 1.0);
        assert!(
            (sum - 0.25).abs() < 1e-14 && doubt == 1.0 && calls.get() < 2000,
            "{sum} ± {doubt}, {calls:?}"
        );
    }
}
