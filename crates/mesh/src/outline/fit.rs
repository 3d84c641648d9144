//! A continuous curve as a chain: Chebyshev interpolation on dyadic pieces, bisected until resolved.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::bounds::{Bounds, check_size};
use crate::shape::{Anchor, Arc, Chain, DEGREE, Polynomial};
use crate::vector::{Vector, is_finite, minus, norm, plus, scaled};
use crate::{Error, Point, Span};

/// The degree of the interpolant. Its terms beyond an arc's degree measure the error.
const SAMPLED_DEGREE: usize = 16;
/// The number of equal steps in a first pass, which catches bumps that fall between a piece's samples.
const SURVEY: usize = 4096;
/// The same for one side of many.
const SIDE_SURVEY: usize = 256;
/// At this level the samples of a piece are only a few ulps of the parameter apart.
const DEEPEST: u32 = 44;
const MAX_PIECES: usize = 100_000;
/// The error aimed at, over the outline's size.
pub(super) const ACCURACY: f64 = 1e-14;
/// The widest gap between the ends that is closed, over the size. Rounding alone opens one of √ε in a
/// formula such as √|sin 2πs|.
const CLOSING_GAP: f64 = 1e-7;
/// A step longer than this, over the size, within a piece too short to resolve is a jump. A parameter with
/// infinite speed, such as s^(1/3), stays below.
const JUMP: f64 = 1e-4;

type Samples = [Vector; SAMPLED_DEGREE + 1];

/// cos(k π / SAMPLED_DEGREE) over one period.
static COSINES: LazyLock<[f64; 2 * SAMPLED_DEGREE]> =
    LazyLock::new(|| from_fn(|k| (k as f64 * PI / SAMPLED_DEGREE as f64).cos()));

/// What a fit has to achieve, in the user's lengths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    /// The size of the outline.
    size: f64,
    /// The rounding error of a point.
    noise: f64,
    /// The error allowed.
    tolerance: f64,
}

impl Precision {
    /// For an outline that fills `bounds`.
    fn within(bounds: &Bounds) -> Self {
        let (size, noise) = (bounds.diagonal(), bounds.ulp());
        Self { size, noise, tolerance: ACCURACY * size + 2.0 * noise }
    }
}

/// Fits a user's closed curve.
pub(super) fn closed_curve(curve: &dyn Fn(f64) -> Point) -> Result<(Precision, Chain), Error> {
    let point = |s: f64| Some(curve(s)).filter(|&p| is_finite(p)).ok_or(Error::CurveNotFinite { s });
    let points = (0..=SURVEY).map(|k| point(k as f64 / SURVEY as f64)).collect::<Result<Vec<_>, _>>()?;
    let bounds = Bounds::of(points.iter().copied());
    check_size(&bounds)?;
    let precision = Precision::within(&bounds);
    let gap = minus(points[SURVEY], points[0]);
    if norm(gap) > CLOSING_GAP * precision.size + 8.0 * precision.noise {
        return Err(Error::CurveNotClosed { gap: norm(gap) });
    }
    // Spreading the gap over the whole curve keeps it smooth.
    let closed = |s: f64, p: Point| {
        if s == 1.0 { Anchor::from(points[0]) } else { Anchor::from(p).shifted(scaled(gap, -s)) }
    };
    let survey: Vec<_> = (0..=SURVEY).map(|k| closed(k as f64 / SURVEY as f64, points[k])).collect();
    let fit = Fit { curve: &|s| Ok(closed(s, point(s)?)), precision, survey: &survey, drift: norm(gap) };
    Ok((precision, fit.chain([survey[0]; 2])?))
}

/// Fits a user's curve as one side of an outline whose `vertices` lie in a box. A linear function is added that takes
/// its ends to `ends`.
pub(super) fn open_curve(
    curve: &dyn Fn(f64) -> Point,
    ends: [Point; 2],
    vertices: Bounds,
) -> Result<(Precision, Chain), Error> {
    let point = |s: f64| Some(curve(s)).filter(|&p| is_finite(p)).ok_or(Error::CurveNotFinite { s });
    let shifts = [minus(ends[0], point(0.0)?), minus(ends[1], point(1.0)?)];
    let moved = |s: f64| match s {
        0.0 => Ok(Anchor::from(ends[0])),
        1.0 => Ok(Anchor::from(ends[1])),
        _ => Ok(Anchor::from(point(s)?).shifted(plus(scaled(shifts[0], 1.0 - s), scaled(shifts[1], s)))),
    };
    let survey = (0..=SIDE_SURVEY).map(|k| moved(k as f64 / SIDE_SURVEY as f64));
    let survey = survey.collect::<Result<Vec<_>, Error>>()?;
    let bounds = vertices.union(Bounds::of(survey.iter().map(|point| point.rounded())));
    check_size(&bounds)?;
    let precision = Precision::within(&bounds);
    let fit = Fit { curve: &moved, precision, survey: &survey, drift: norm(minus(shifts[1], shifts[0])) };
    Ok((precision, fit.chain(ends.map(Anchor::from))?))
}

/// Fits the part of `whole` from `s0` to `s1` anew, on dyadic pieces of its own parameter. A linear function
/// is added that takes its ends to `ends`.
pub(super) fn part(
    whole: &Chain,
    precision: Precision,
    [s0, s1]: [f64; 2],
    ends: [Anchor; 2],
) -> Result<Chain, Error> {
    let shifts = [ends[0].minus(whole.at(s0)), ends[1].minus(whole.at(s1))];
    let curve = |x: f64| match x {
        0.0 => ends[0],
        1.0 => ends[1],
        _ => whole.at(s0 + x * (s1 - s0)).shifted(plus(scaled(shifts[0], 1.0 - x), scaled(shifts[1], x))),
    };
    let survey: Vec<_> = (0..=SURVEY).map(|k| curve(k as f64 / SURVEY as f64)).collect();
    // The pieces of `whole` join smoothly only to its tolerance, and their joints are not to be resolved.
    let precision = Precision { tolerance: 4.0 * precision.tolerance, ..precision };
    Fit { curve: &|x| Ok(curve(x)), precision, survey: &survey, drift: 0.0 }
        .chain([survey[0], survey[SURVEY]])
}

struct Fit<'a> {
    curve: &'a dyn Fn(f64) -> Result<Anchor, Error>,
    precision: Precision,
    /// The curve at equal steps of its parameter, from 0 to 1.
    survey: &'a [Anchor],
    /// The speed that closing the gap between the ends has added.
    drift: f64,
}

impl Fit<'_> {
    fn chain(&self, ends: [Anchor; 2]) -> Result<Chain, Error> {
        let mut pieces = Vec::new();
        let mut pending = vec![(Span::whole(0), ends)];
        while let Some((span, [start, end])) = pending.pop() {
            if pieces.len() == MAX_PIECES {
                return Err(Error::CurveTooRough { limit: MAX_PIECES, s: span.fractions()[0] });
            }
            if let Some(arc) = self.piece(span, start, end)? {
                pieces.push((span, arc));
            } else {
                let [first, second] = span.halves();
                let middle = (self.curve)(second.fractions()[0])?;
                pending.extend([(second, [middle, end]), (first, [start, middle])]);
            }
        }
        Ok(Chain::new(pieces))
    }

    /// The arc over `span`, or `None` if the span has to be bisected.
    fn piece(&self, span: Span, start: Anchor, end: Anchor) -> Result<Option<Arc>, Error> {
        let s = span.fractions()[0];
        let mut samples: Samples = [[0.0; 2]; SAMPLED_DEGREE + 1];
        samples[0] = end.minus(start);
        for j in 1..SAMPLED_DEGREE {
            samples[j] = (self.curve)(s + 0.5 * span.size() * (1.0 + COSINES[j]))?.minus(start);
        }
        let extent = Bounds::of(samples).diagonal();
        // Rounding the parameter moves a point by up to ε times the speed.
        let jitter = f64::EPSILON * extent / span.size();
        let tolerance = self.precision.tolerance + 2.0 * jitter;

        // A kink, a cusp or a point of zero speed is never resolved: it ends in a tiny segment.
        if span.level() == DEEPEST || extent <= 64.0 * self.precision.tolerance {
            let segment = Arc::straight(start, end);
            if !self.follows_survey(span, &segment, 128.0 * tolerance) {
                return Ok(None);
            }
            let stands_still = extent <= self.precision.noise + self.drift * span.size();
            if stands_still || span.level() == DEEPEST {
                self.check_continuous(span)?;
            }
            // A piece round a cusp may end where it starts; its halves do not.
            return match (stands_still, segment.is_nearly_straight()) {
                (false, true) => Ok(Some(segment)),
                (false, false) if span.level() < DEEPEST => Ok(None),
                _ => Err(Error::CurveStandsStill { s }),
            };
        }

        let series = chebyshev_series(&samples);
        if series[DEGREE + 1..].iter().any(|&c| norm(c) > 0.5 * tolerance) {
            return Ok(None);
        }
        // Terms below the noise would only roughen the tangent.
        let degree = (2..=DEGREE).rfind(|&k| norm(series[k]) > self.precision.noise + jitter).unwrap_or(1);
        let arc = Arc::curved(start, end, &powers(&series[..=degree]));
        Ok((arc.is_nearly_straight() && self.follows_survey(span, &arc, 8.0 * tolerance)).then_some(arc))
    }

    /// Looks for a jump in a span that is too short to resolve, or in the other half of its parent.
    fn check_continuous(&self, span: Span) -> Result<(), Error> {
        let Some(parent) = span.parent().filter(|parent| parent.level() >= DEEPEST / 2) else {
            return Ok(());
        };
        let [s, end] = parent.fractions();
        let gap = norm((self.curve)(end)?.minus((self.curve)(s)?));
        if gap > JUMP * self.precision.size { Err(Error::CurveJumps { s, gap }) } else { Ok(()) }
    }

    fn follows_survey(&self, span: Span, arc: &Arc, tolerance: f64) -> bool {
        let [from, to] = span.fractions().map(|s| s * (self.survey.len() - 1) as f64);
        (from.ceil() as usize..=to as usize)
            .all(|k| norm(arc.at((k as f64 - from) / (to - from)).minus(self.survey[k])) <= tolerance)
    }
}

/// The coefficients of Σ c_k T_k(u) that takes the value `samples[j]` at u = cos(j π / SAMPLED_DEGREE).
fn chebyshev_series(samples: &Samples) -> Samples {
    let weight = |j: usize| if j == 0 || j == SAMPLED_DEGREE { 0.5 } else { 1.0 };
    from_fn(|k| {
        let term = |j: usize| scaled(samples[j], weight(j) * COSINES[j * k % COSINES.len()]);
        scaled((0..=SAMPLED_DEGREE).map(term).fold([0.0; 2], plus), 2.0 * weight(k) / SAMPLED_DEGREE as f64)
    })
}

/// A Chebyshev series in powers of u, by T_(k+1) = 2u T_k − T_(k−1) with T_(−1) = u.
fn powers(series: &[Vector]) -> Polynomial {
    let monomial = |power: usize| from_fn::<f64, { DEGREE + 1 }, _>(|j| f64::from(j == power));
    let (mut previous, mut current) = (monomial(1), monomial(0));
    let mut sum = [[0.0; 2]; DEGREE + 1];
    for &c in series {
        sum = from_fn(|j| plus(sum[j], scaled(c, current[j])));
        let next = from_fn(|j| if j == 0 { 0.0 } else { 2.0 * current[j - 1] } - previous[j]);
        (previous, current) = (current, next);
    }
    sum
}
