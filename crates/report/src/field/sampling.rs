//! Where and when a field samples the solution.

use heatbem::mesh::Subdomain;
use heatbem::{Boundary, Point, Problem};

use super::rim::Size;
use super::triangulation::Plan;
use super::window::Window;
use crate::error::Error;
use crate::text::rounded;

/// The narrowest window, over the diameter of the boundary. Its clearance from the sides is then down to rounding.
pub(super) const NARROWEST: f64 = 1e-7;

/// The resolution, times and window of a [`Field`](crate::Field).
///
/// By default they grow with the solution's mesh, so that the field costs a small part of the run: from 300
/// vertices at 6 times, for up to 400 elements, to 4,000 vertices at 12 times, from about 10,000 elements.
/// Up to four subdomains each count as a domain, within the same 4,000.
#[derive(Debug, Clone, Default)]
pub struct Sampling {
    vertices: Option<usize>,
    times: Option<Times>,
    window: Option<[Point; 2]>,
}

#[derive(Debug, Clone)]
enum Times {
    Count(usize),
    Listed(Vec<f64>),
}

impl Sampling {
    /// The most vertices that can be asked for.
    pub const MAX_VERTICES: usize = 1_000_000;

    /// The most times that can be asked for.
    pub const MAX_TIMES: usize = 1000;

    /// The most temperatures, over all vertices and times, that can be asked for: 800 MB.
    pub const MAX_VALUES: usize = 100_000_000;

    /// The default sampling.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for about this many vertices.
    ///
    /// There are more if the boundary needs them: each corner is a vertex, and curves are always followed
    /// closely. There may be fewer in a domain too thin to hold them.
    #[must_use]
    pub fn vertices(mut self, count: usize) -> Self {
        self.vertices = Some(count);
        self
    }

    /// Asks for the `count` times T (k / count)², k = 1, …, count, rounded to a few digits.
    ///
    /// Heat spreads like √t, so it advances equally far from each of these times to the next.
    #[must_use]
    pub fn time_count(mut self, count: usize) -> Self {
        self.times = Some(Times::Count(count));
        self
    }

    /// Asks for exactly these times, in any order, each in [0, T]. Repeated ones count once.
    #[must_use]
    pub fn times(mut self, times: Vec<f64>) -> Self {
        self.times = Some(Times::Listed(times));
        self
    }

    /// Sets the rectangle to which the domain is cut, by its lower left and upper right corner.
    ///
    /// By default a bounded domain is whole. An exterior one has a margin of 3√(κT) round the obstacles and the regions,
    /// which is the reach of the heat, but at least a quarter and at most one and a half times their diameter.
    #[must_use]
    pub fn window(mut self, corners: [Point; 2]) -> Self {
        self.window = Some(corners);
        self
    }

    /// Checks the options against a problem, so that bad ones can be refused before it is solved.
    ///
    /// # Errors
    ///
    /// [`Error::Count`], [`Error::Time`] or [`Error::Window`].
    pub fn check(&self, problem: &Problem) -> Result<(), Error> {
        self.resolve(problem, 1).map(drop)
    }

    /// The times and the plan of each subdomain's triangulation, for a solution with this many elements.
    pub(super) fn resolve(&self, problem: &Problem, elements: usize) -> Result<(Vec<f64>, Vec<Plan>), Error> {
        // 300 vertices give smooth contours in a small panel, and beyond 4,000 a panel shows no more. The
        // power is below one so that the field takes a falling share of the run.
        let growth = (elements as f64 / 400.0).max(1.0);
        let subdomains = problem.partition().subdomains();
        let least = 300.0 * subdomains.len().min(4) as f64;
        let vertices = (least * growth.powf(0.8)).min(4000.0) as usize;
        let (times, vertices) =
            self.counts(problem.end_time(), vertices, if elements < 3000 { 6 } else { 12 }, 1)?;
        let [first, last] = diffusion_times(&times, problem.end_time());
        let window = self.resolve_window(problem)?;
        let plan = |(subdomain, share): (&Subdomain, f64)| Plan {
            vertices: ((share * vertices as f64) as usize).max(1),
            diffusion_lengths: [first, last].map(|t| (problem.kappa_of(subdomain.region()) * t).sqrt()),
            window,
        };
        let skeleton = problem.partition().skeleton();
        let shares = shares(subdomains.iter().map(|subdomain| (subdomain.boundary(), skeleton)), window);
        if let Some(window) = window.filter(|_| shares.iter().all(|&share| share == 0.0)) {
            return Err(Error::window(window, skeleton.bounding_box()));
        }
        Ok((times, subdomains.iter().zip(shares).map(plan).collect()))
    }

    /// The times, and the vertices of each of some `parts`. Those that are not set have the given defaults.
    pub(crate) fn counts(
        &self,
        end_time: f64,
        vertices: usize,
        time_count: usize,
        parts: usize,
    ) -> Result<(Vec<f64>, usize), Error> {
        let vertices = self.vertices.unwrap_or(vertices);
        check_count("vertices", vertices, Self::MAX_VERTICES)?;
        let times = match &self.times {
            Some(Times::Listed(times)) => listed_times(times, end_time)?,
            Some(Times::Count(count)) => spread_times(*count, end_time)?,
            None => spread_times(time_count, end_time)?,
        };
        check_count(
            "values (vertices × times)",
            (vertices * times.len()).saturating_mul(parts),
            Self::MAX_VALUES,
        )?;
        Ok((times, vertices))
    }

    fn resolve_window(&self, problem: &Problem) -> Result<Option<[Point; 2]>, Error> {
        let boundary = problem.partition().skeleton();
        let extent = boundary.bounding_box();
        let diameter = boundary.diameter();
        match self.window {
            None if boundary.is_exterior() => {
                Ok(Some(window_round(extent, diameter, problem.kappa() * problem.end_time())))
            }
            Some(window) if !is_usable(window, extent, diameter) => Err(Error::window(window, extent)),
            window => Ok(window),
        }
    }
}

/// The default window round a box with this diameter, from κT.
pub(crate) fn window_round<const N: usize>(
    [low, high]: [[f64; N]; 2],
    diameter: f64,
    spread: f64,
) -> [[f64; N]; 2] {
    let margin = (3.0 * spread.sqrt()).max(0.25 * diameter).min(1.5 * diameter);
    [low.map(|x| x - margin), high.map(|x| x + margin)]
}

/// Whether a window on a boundary with such a box is neither so wide nor so narrow that triangles would be lost to rounding.
pub(crate) fn is_usable<const N: usize>(
    window: [[f64; N]; 2],
    [low, high]: [[f64; N]; 2],
    diameter: f64,
) -> bool {
    (0..N).all(|axis| {
        let margins = [low[axis] - window[0][axis], window[1][axis] - high[axis]];
        window[1][axis] - window[0][axis] >= NARROWEST * diameter
            && margins.iter().all(|margin| margin.abs() <= 1e6 * diameter)
    })
}

/// The first and the last of some ascending times at which heat has spread.
pub(crate) fn diffusion_times(times: &[f64], end_time: f64) -> [f64; 2] {
    let first = times.iter().copied().find(|&t| t > 0.0).unwrap_or(end_time);
    [first, times[times.len() - 1].max(first)]
}

/// Each subdomain's share of the vertices: the mean of its shares of the area and of the perimeter, and of an equal
/// one, so that neither a thin layer nor a small part goes short. One that the `window` does not show has none.
///
/// Each comes with the skeleton that it is a part of.
pub(crate) fn shares<'a>(
    subdomains: impl Iterator<Item = (&'a Boundary, &'a Boundary)>,
    window: Option<[Point; 2]>,
) -> Vec<f64> {
    let sizes = |(boundary, skeleton)| {
        let Size { area, perimeter } =
            Size::of(boundary, window.map(|corners| Window::new(corners, skeleton)));
        [area, perimeter, if perimeter > 0.0 { 1.0 } else { 0.0 }]
    };
    let sizes: Vec<_> = subdomains.map(sizes).collect();
    let totals = [0, 1, 2].map(|k| sizes.iter().map(|size| size[k]).sum::<f64>().max(f64::MIN_POSITIVE));
    sizes.iter().map(|size| (0..3).map(|k| size[k] / totals[k]).sum::<f64>() / 3.0).collect()
}

pub(crate) fn check_count(what: &'static str, count: usize, limit: usize) -> Result<(), Error> {
    if (1..=limit).contains(&count) { Ok(()) } else { Err(Error::Count { what, count, limit }) }
}

fn listed_times(times: &[f64], end_time: f64) -> Result<Vec<f64>, Error> {
    check_count("times", times.len(), Sampling::MAX_TIMES)?;
    if let Some(&time) = times.iter().find(|t| !(0.0..=end_time).contains(*t)) {
        return Err(Error::Time { time, end_time });
    }
    let mut times = times.to_vec();
    times.sort_by(f64::total_cmp);
    times.dedup();
    Ok(times)
}

fn spread_times(count: usize, end_time: f64) -> Result<Vec<f64>, Error> {
    check_count("times", count, Sampling::MAX_TIMES)?;
    // Neighbours differ by more than 2/count of their size, so rounding to these digits keeps them apart.
    let digits = 1 + (count as f64 / 1.5).log10().ceil().max(1.0) as usize;
    let earlier = (1..count).map(|k| rounded(end_time * (k as f64 / count as f64).powi(2), digits));
    Ok(earlier.chain([end_time]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spread_times_are_round_distinct_and_end_at_the_end_time() {
        assert_eq!(spread_times(6, 60.0).unwrap(), [1.7, 6.7, 15.0, 27.0, 42.0, 60.0]);
        for count in (1..160).chain([Sampling::MAX_TIMES]) {
            for end_time in [1.0, 1.049, 1.234567e-9, 9.99e7] {
                let times = spread_times(count, end_time).unwrap();
                assert!(times[0] > 0.0 && times.is_sorted_by(|a, b| a < b), "{count} times to {end_time}");
                assert_eq!((times.len(), times[count - 1]), (count, end_time));
            }
        }
    }
}
