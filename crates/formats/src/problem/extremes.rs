//! The least and the greatest value of some data, as far as a quick look finds them. The solver finds the rest.

use heatbem::solid::Point;

use super::source::Data;
use crate::Formula;

/// At so many times a formula is tried at each point.
const SAMPLE_TIMES: u32 = 64;
/// At so many of the points it is also followed towards a pulse, by halving the run so often.
const SEARCHED_POINTS: usize = 5;
const HALVINGS: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct Found {
    pub value: f64,
    /// The time and the point, if the data is a formula.
    pub at: Option<(f64, Point)>,
}

#[derive(Clone, Copy)]
pub(super) struct Extremes {
    pub least: Found,
    pub greatest: Found,
}

impl Extremes {
    /// Values that are not finite are left to the solver, which names their place.
    fn of(found: impl IntoIterator<Item = Found>) -> Self {
        let [least, greatest] = [f64::INFINITY, f64::NEG_INFINITY].map(|value| Found { value, at: None });
        found.into_iter().filter(|found| found.value.is_finite()).fold(
            Self { least, greatest },
            |known, found| Self {
                least: if found.value < known.least.value { found } else { known.least },
                greatest: if found.value > known.greatest.value { found } else { known.greatest },
            },
        )
    }

    pub fn of_values(values: impl IntoIterator<Item = f64>) -> Self {
        Self::of(values.into_iter().map(|value| Found { value, at: None }))
    }

    /// At the `points`, up to `end_time`. The variables of `data` are the first `N` of t, x, y and z.
    pub fn of_data<const N: usize>(data: &Data<N>, end_time: f64, points: &[Point]) -> Self {
        let formula = match data {
            Data::Value(value) => return Self::of_values([*value]),
            Data::Varying(formula) => formula,
        };
        let mut places = Vec::new();
        for (k, &point) in points.iter().enumerate() {
            let times = (0..SAMPLE_TIMES).map(|k| end_time * (f64::from(k) + 0.5) / f64::from(SAMPLE_TIMES));
            places.extend(times.map(|t| (t, point)));
            if k % points.len().div_ceil(SEARCHED_POINTS) == 0 {
                let ways = [-1.0, 1.0].map(|sign| times_towards_peak(formula, sign, end_time, point));
                places.extend(ways.into_iter().flatten().map(|t| (t, point)));
            }
        }
        let value = |t, [x, y, z]: Point| formula.evaluate(std::array::from_fn(|k| [t, x, y, z][k]));
        Self::of(places.into_iter().map(|(t, point)| Found { value: value(t, point), at: Some((t, point)) }))
    }
}

/// The middles of ever shorter intervals, each the half on which `sign` times the formula has the higher bound.
fn times_towards_peak<const N: usize>(
    formula: &Formula<N>,
    sign: f64,
    end_time: f64,
    point: Point,
) -> Vec<f64> {
    let bound = |times: [f64; 2]| {
        let [low, high] =
            formula.bounds(std::array::from_fn(|k| if k == 0 { times } else { [point[k - 1]; 2] }));
        (sign * low).max(sign * high)
    };
    let higher_half = |&[start, end]: &[f64; 2]| {
        let [first, second] = [[start, start.midpoint(end)], [start.midpoint(end), end]];
        Some(if bound(second) > bound(first) { second } else { first })
    };
    let intervals = std::iter::successors(Some([0.0, end_time]), higher_half);
    intervals.take(HALVINGS).map(|[start, end]| start.midpoint(end)).collect()
}
