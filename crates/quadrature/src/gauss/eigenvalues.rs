//! Eigenvalues of a symmetric tridiagonal matrix, by the QR algorithm with Wilkinson's shift.

/// The eigenvalues, ascending, of a matrix of norm about 1. `off[k]` joins the rows k and k + 1.
pub(super) fn eigenvalues(mut diagonal: Vec<f64>, mut off: Vec<f64>) -> Vec<f64> {
    let negligible = |entry: f64| entry.abs() <= 0.25 * f64::EPSILON;
    for last in (1..diagonal.len()).rev() {
        // This shift converges for every matrix, as a rule in two or three sweeps.
        while !negligible(off[last - 1]) {
            let first = off[..last].iter().rposition(|&entry| negligible(entry)).map_or(0, |k| k + 1);
            sweep(&mut diagonal[first..=last], &mut off[first..last]);
        }
    }
    diagonal.sort_by(f64::total_cmp);
    diagonal
}

/// One implicit QR step on an unreduced block: plane rotations chase a bulge down the diagonal.
fn sweep(diagonal: &mut [f64], off: &mut [f64]) {
    let last = off.len();
    let (half_gap, square) = (0.5 * (diagonal[last - 1] - diagonal[last]), off[last - 1].powi(2));
    let shift =
        diagonal[last] - square / (half_gap + (half_gap * half_gap + square).sqrt().copysign(half_gap));
    let (mut pivot, mut bulge) = (diagonal[0] - shift, off[0]);
    for k in 0..last {
        let norm = (pivot * pivot + bulge * bulge).sqrt();
        let (cos, sin) = if norm > 0.0 { (pivot / norm, bulge / norm) } else { (1.0, 0.0) };
        if k > 0 {
            off[k - 1] = norm;
        }
        let mixed = sin * (diagonal[k + 1] - diagonal[k]) + 2.0 * cos * off[k];
        diagonal[k] += sin * mixed;
        diagonal[k + 1] -= sin * mixed;
        off[k] = cos * mixed - off[k];
        if k + 1 < last {
            (pivot, bulge) = (off[k], sin * off[k + 1]);
            off[k + 1] *= cos;
        }
    }
}
