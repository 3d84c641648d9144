//! Quasi-Monte Carlo integration over bodies in space, of a function that is costly.
//!
//! A Gauss rule with an estimate takes 216 points on each piece of a body, and a part has hundreds of pieces. Halton's sequence
//! serves any shape at a cost that is known. The volume V is known too, so with the weights w of the nodes
//!
//! ```text
//! ∫ f = c V + mean of w (f − c),      c = Σ w² f / Σ w².
//! ```
//!
//! This c has the least variance: it is about f in the bulk, whose nodes weigh most. The error comes from the scatter of the same
//! mean over parts of the sequence.

use heatbem::solid::Point;

use super::cubature::Integral;
use super::shafts::Body;
use crate::error::Error;

/// The parts of the sequence, and the error in standard deviations of their mean: Student's factor for 98%, were they random.
const PARTS: usize = 8;
const DEVIATIONS: f64 = 3.0;
/// The indices of all bodies together, in the first round and at most. A thousand temperatures cost about a small solve.
const AT_FIRST: usize = 256;
const MOST: usize = 1024;

/// The function at a node of this `index` of the sequence.
struct Sample {
    index: usize,
    point: Point,
    weight: f64,
    value: f64,
}

/// What is known of one body.
#[derive(Default)]
struct Tally {
    /// The indices that have been taken: a multiple of [`PARTS`].
    count: usize,
    samples: Vec<Sample>,
}

impl Tally {
    /// The integral over a body, and its error.
    fn integral(&self, body: &Body) -> [f64; 2] {
        let sum =
            |of: &dyn Fn(&Sample) -> f64| self.samples.iter().map(|own| own.weight * of(own)).sum::<f64>();
        let bulk = sum(&|own| own.weight * own.value) / sum(&|own| own.weight).max(f64::MIN_POSITIVE);
        let each = self.count / PARTS;
        let mut parts = [0.0; PARTS];
        for sample in &self.samples {
            parts[sample.index / each] += sample.weight * (sample.value - bulk) / each as f64;
        }
        let mean = parts.iter().sum::<f64>() / PARTS as f64;
        let variance =
            parts.iter().map(|part| (part - mean).powi(2)).sum::<f64>() / (PARTS * (PARTS - 1)) as f64;
        [body.weight * (bulk * body.volume + mean), body.weight * DEVIATIONS * variance.sqrt()]
    }

    /// Its nodes, each with its weight in the whole integral.
    fn rule<'a>(&'a self, body: &'a Body) -> impl Iterator<Item = (&'a Sample, f64)> {
        self.samples.iter().map(|sample| (sample, body.weight * sample.weight / self.count as f64))
    }
}

/// The weighted sum of the integrals of `function`, to `tolerance` times that of its magnitude, as far as [`MOST`] allows. Values
/// below `floor` count as noise.
pub(super) fn integrate(
    bodies: &[Body],
    tolerance: f64,
    floor: f64,
    function: impl Fn(&[Point]) -> Result<Vec<f64>, Error>,
) -> Result<Integral<Point>, Error> {
    let noise = floor * bodies.iter().map(|body| body.weight * body.volume).sum::<f64>();
    let mut tallies: Vec<Tally> = bodies.iter().map(|_| Tally::default()).collect();
    let mut counts = vec![(AT_FIRST / bodies.len().max(1)).next_power_of_two().max(2 * PARTS); bodies.len()];
    loop {
        extend(&mut tallies, bodies, &counts, &function)?;
        let integrals: Vec<[f64; 2]> =
            tallies.iter().zip(bodies).map(|(tally, body)| tally.integral(body)).collect();
        // The errors of the bodies are independent.
        let error = integrals.iter().map(|[_, error]| error * error).sum::<f64>().sqrt();
        let rule = || tallies.iter().zip(bodies).flat_map(|(tally, body)| tally.rule(body));
        let magnitude: f64 = rule().map(|(sample, weight)| weight * sample.value.abs()).sum();

        let room = MOST.saturating_sub(counts.iter().sum());
        let worst = (0..bodies.len()).max_by(|&a, &b| integrals[a][1].total_cmp(&integrals[b][1]));
        match worst {
            Some(body) if error > (tolerance * magnitude).max(noise) && room >= PARTS => {
                counts[body] += counts[body].min(room / PARTS * PARTS);
            }
            _ => {
                let middles = rule().map(|(sample, weight)| (sample.point, weight)).collect();
                return Ok(Integral {
                    value: integrals.iter().map(|[value, _]| value).sum(),
                    error,
                    middles,
                });
            }
        }
    }
}

/// Takes the indices of each body up to its one of the `counts`, in one call of the `function`.
fn extend(
    tallies: &mut [Tally],
    bodies: &[Body],
    counts: &[usize],
    function: impl Fn(&[Point]) -> Result<Vec<f64>, Error>,
) -> Result<(), Error> {
    let fresh = |body: usize| (tallies[body].count..counts[body]).map(move |index| (body, index));
    let indices: Vec<(usize, usize)> = (0..bodies.len()).flat_map(fresh).collect();
    let nodes_of = |&(body, index): &(usize, usize)| {
        bodies[body].nodes(index, halton).into_iter().map(move |node| (body, index, node))
    };
    let nodes: Vec<_> = indices.iter().flat_map(nodes_of).collect();
    let points: Vec<Point> = nodes.iter().map(|&(_, _, (point, _))| point).collect();
    for ((body, index, (point, weight)), value) in nodes.into_iter().zip(function(&points)?) {
        tallies[body].samples.push(Sample { index, point, weight, value });
    }
    tallies.iter_mut().zip(counts).for_each(|(tally, &count)| tally.count = count);
    Ok(())
}

/// The digits of the index in the bases 2, 3 and 5, mirrored at the point. They are shifted by irrational numbers, so that no node
/// lies on a seam between patches.
fn halton(index: usize) -> [f64; 3] {
    [2, 3, 5].map(|base: usize| {
        let (mut rest, mut unit, mut sum) = (index, 1.0, (base as f64).sqrt());
        while rest > 0 {
            unit /= base as f64;
            sum += unit * (rest % base) as f64;
            rest /= base;
        }
        sum.fract()
    })
}

#[cfg(test)]
mod tests;
