//! The range of a function on the unit cube: a lattice finds the neighbourhoods of its extremes, and a compass search
//! the extremes themselves.

/// The points of the lattices of all parts together, which take about a millisecond.
const SAMPLES: usize = 10_000;
/// The search halves its step so often. A smooth peak is then found to a millionth of the lattice's error.
const HALVINGS: usize = 10;
/// Samples keep this far from the rim of the cube, where data may jump to that of a neighbour.
const MARGIN: f64 = 1e-12;

/// The least and the greatest value, unless it has none, of a function on one of so many `parts`.
pub(super) fn range_over<const N: usize>(
    parts: usize,
    mut function: impl FnMut([f64; N]) -> Option<f64>,
) -> Option<[f64; 2]> {
    let count = (((SAMPLES / parts) as f64).powf(1.0 / N as f64) as usize).max(2);
    // An irrational offset keeps the lattice out of step with periodic data.
    let coordinate = |k: usize| (k as f64 + std::f64::consts::FRAC_1_SQRT_2) / count as f64;
    let point = |index: usize| std::array::from_fn(|axis| coordinate(index / count.pow(axis as u32) % count));
    let lattice = (0..count.pow(N as u32)).map(point);
    let samples: Vec<([f64; N], f64)> = lattice.filter_map(|x| Some((x, function(x)?))).collect();

    let mut extreme = |sign: f64| {
        let &(start, value) = samples.iter().max_by(|a, b| (sign * a.1).total_cmp(&(sign * b.1)))?;
        Some(sign * climb(start, sign * value, 1.0 / count as f64, |x| Some(sign * function(x)?)))
    };
    Some([extreme(-1.0)?, extreme(1.0)?])
}

/// The greatest value that steps along the axes find, from a point with its `value`.
fn climb<const N: usize>(
    mut at: [f64; N],
    mut value: f64,
    mut step: f64,
    mut function: impl FnMut([f64; N]) -> Option<f64>,
) -> f64 {
    for _ in 0..HALVINGS {
        for axis in 0..N {
            for shift in [-step, step] {
                let mut next = at;
                next[axis] = (at[axis] + shift).clamp(MARGIN, 1.0 - MARGIN);
                if let Some(higher) = function(next).filter(|&found| found > value) {
                    at = next;
                    value = higher;
                }
            }
        }
        step *= 0.5;
    }
    value
}
