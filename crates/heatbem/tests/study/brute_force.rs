//! The extremes of a known temperature, from dense grids that close in on their best points. It shares nothing with the
//! search of a run, and makes no use of the maximum principle in the plane.

use heatbem::mesh::Location;
use heatbem::solid::Surface;
use heatbem::{Boundary, Domain, Problem};

/// The points of a first grid, and the best of them that are followed.
const POINTS: f64 = 10_000.0;
const FOLLOWED: usize = 6;
/// Each further grid has five points a side, and is this much smaller, down to a rounding.
const SHRINK: f64 = 0.7;
const GRIDS: usize = 90;

/// Where an extreme is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Among {
    All,
    Side(usize),
    Region(usize),
}

type Map<'a, Point> = Box<dyn Fn(&[f64]) -> Option<Point> + 'a>;

/// Points by so many `parameters` from 0 to 1. The third is used only at the first time.
pub struct Chart<'a, Point> {
    parameters: usize,
    point: Map<'a, Point>,
}

pub trait Charted: Domain {
    fn charts(problem: &Problem<Self>, among: Among) -> Vec<Chart<'_, Self::Point>>;
}

fn in_box<const N: usize>([low, high]: [[f64; N]; 2], margin: f64, at: &[f64]) -> [f64; N] {
    std::array::from_fn(|axis| low[axis] - margin + at[axis] * (high[axis] - low[axis] + 2.0 * margin))
}

/// How far heat gets from the obstacles of an exterior domain.
fn reach<D: Domain>(problem: &Problem<D>) -> f64 {
    12.0 * (problem.kappa() * problem.end_time()).sqrt()
}

impl Charted for Boundary {
    fn charts(problem: &Problem, among: Among) -> Vec<Chart<'_, [f64; 2]>> {
        fn along(boundary: &Boundary, side: usize) -> Chart<'_, [f64; 2]> {
            Chart { parameters: 1, point: Box::new(move |at| Some(boundary.point(side, at[0]))) }
        }
        if let Among::Side(side) = among {
            return vec![along(problem.boundary(), side)];
        }
        let mut charts = Vec::new();
        for subdomain in problem.partition().subdomains() {
            if among == Among::All || subdomain.region().map(Among::Region) == Some(among) {
                let boundary = subdomain.boundary();
                let margin = if boundary.is_exterior() { reach(problem) } else { 0.0 };
                let point = move |at: &[f64]| {
                    Some(in_box(boundary.bounding_box(), margin, at))
                        .filter(|&x| boundary.locate(x) == Location::Inside)
                };
                charts.push(Chart { parameters: 2, point: Box::new(point) });
                charts.extend((0..boundary.side_count()).map(|side| along(boundary, side)));
            }
        }
        charts
    }
}

impl Charted for Surface {
    fn charts(problem: &Problem<Self>, among: Among) -> Vec<Chart<'_, [f64; 3]>> {
        let surface = problem.surface();
        let on = |index: usize| {
            let point = move |at: &[f64]| Some(surface.triangle(index).point([at[0], at[1] * (1.0 - at[0])]));
            Chart { parameters: 2, point: Box::new(point) }
        };
        let is_chosen = |&index: &usize| among == Among::All || among == Among::Side(surface.side_of(index));
        let margin = if surface.is_exterior() { reach(problem) } else { 0.0 };
        let inside = move |at: &[f64]| {
            Some(in_box(surface.bounding_box(), margin, at))
                .filter(|&x| surface.locate(x) == heatbem::mesh::solid::Location::Inside)
        };
        let volume = (among == Among::All).then(|| Chart { parameters: 3, point: Box::new(inside) });
        (0..surface.len()).filter(is_chosen).map(on).chain(volume).collect()
    }
}

/// The greatest `height` on the `charts`, between each of the ascending `times` and the next.
pub fn greatest<Point>(
    charts: &[Chart<'_, Point>],
    times: &[f64],
    height: impl Fn(f64, Point) -> f64,
) -> f64 {
    let mut greatest = f64::NEG_INFINITY;
    for chart in charts {
        for ends in times.windows(2) {
            let at = |at: [f64; 3]| {
                // The square crowds the times towards a jump.
                let share = if chart.parameters < 3 { at[chart.parameters].powi(2) } else { 0.0 };
                (chart.point)(&at)
                    .map_or(f64::NEG_INFINITY, |x| height(ends[0] + share * (ends[1] - ends[0]), x))
            };
            let dimensions = if ends[0] < ends[1] { (chart.parameters + 1).min(3) } else { chart.parameters };
            if chart.parameters < 3 || ends[0] == times[0] {
                greatest = in_unit_cube(dimensions, POINTS / (times.len() as f64).sqrt(), greatest, at);
            }
        }
    }
    greatest
}

/// The nodes of a grid on the unit cube of so many `dimensions`, with so many `parts` of each edge.
fn grid(dimensions: usize, parts: usize) -> impl Iterator<Item = [f64; 3]> {
    let nodes = parts + 1;
    (0..nodes.pow(dimensions as u32))
        .map(move |k| [k % nodes, k / nodes % nodes, k / nodes / nodes].map(|k| k as f64 / parts as f64))
}

/// From a first grid of so many `points`. It is at `least` what has been found elsewhere.
fn in_unit_cube(dimensions: usize, points: f64, least: f64, height: impl Fn([f64; 3]) -> f64) -> f64 {
    let parts = points.powf(1.0 / dimensions.max(2) as f64) as usize;
    let mut samples: Vec<(f64, [f64; 3])> = grid(dimensions, parts).map(|at| (height(at), at)).collect();
    samples.retain(|sample| sample.0.is_finite());
    samples.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut followed: Vec<(f64, [f64; 3])> = Vec::new();
    for sample in samples {
        let is_apart = |other: &(f64, [f64; 3])| {
            (0..3).any(|axis| (other.1[axis] - sample.1[axis]).abs() * parts as f64 > 2.5)
        };
        if followed.len() < FOLLOWED && followed.iter().all(is_apart) {
            followed.push(sample);
        }
    }
    let close_in = |least: f64, mut best: (f64, [f64; 3])| {
        for level in 0..GRIDS {
            let width = 4.0 / parts as f64 * SHRINK.powi(level as i32);
            let centre = best.1;
            let mut lowest = best.0;
            for node in grid(dimensions, 4) {
                let mut at = centre;
                (0..dimensions)
                    .for_each(|axis| at[axis] = (at[axis] + (node[axis] - 0.5) * width).clamp(0.0, 1.0));
                let value = height(at);
                lowest = if value.is_finite() { lowest.min(value) } else { lowest };
                if value > best.0 {
                    best = (value, at);
                }
            }
            if best.0 + 4.0 * (best.0 - lowest) <= least {
                break;
            }
        }
        best.0.max(least)
    };
    followed.into_iter().fold(least, close_in)
}
