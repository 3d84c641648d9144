//! Dörfler marking.

use crate::Error;

/// Dörfler's criterion: the indices, ascending, of a smallest set M with
///
/// ```text
/// θ² Σ η_i²  ≤  Σ_{i ∈ M} η_i².
/// ```
///
/// `indicators` are norms, not squares, of any magnitude. Among equal ones the lower index is taken
/// first. Zeros are never marked, and θ = 1 marks all the others. The cost is that of sorting.
///
/// [`Strategy::mark`](crate::Strategy::mark) applies this to the indicators of a space-time mesh.
///
/// ```
/// // 0.81 × 30 = 24.3 ≤ 16 + 9.
/// assert_eq!(heatbem_adaptivity::doerfler(&[1.0, 4.0, 2.0, 3.0], 0.9)?, [1, 3]);
/// # Ok::<(), heatbem_adaptivity::Error>(())
/// ```
///
/// # Errors
/// [`Error::Theta`] unless 0 < θ ≤ 1, and [`Error::InvalidIndicator`] for an indicator that is
/// negative or not finite.
pub fn doerfler(indicators: &[f64], theta: f64) -> Result<Vec<usize>, Error> {
    check_theta(theta)?;
    if let Some(index) = indicators.iter().position(|value| !(value.is_finite() && *value >= 0.0)) {
        return Err(Error::InvalidIndicator { index, value: indicators[index] });
    }
    let nonzero = || (0..indicators.len()).filter(|&i| indicators[i] > 0.0);
    if theta == 1.0 || nonzero().next().is_none() {
        return Ok(nonzero().collect());
    }
    // Positive floats are ordered like their bits, which sort faster.
    let mut bits: Vec<u64> = nonzero().map(|i| indicators[i].to_bits()).collect();
    bits.sort_unstable();
    let marked = &bits[count_left_out(&bits, theta)..];
    let threshold = f64::from_bits(marked[0]);
    let mut ties = marked.partition_point(|&value| value == marked[0]);
    let is_marked = |&i: &usize| {
        let takes_tie = indicators[i] == threshold && ties > 0;
        ties -= usize::from(takes_tie);
        takes_tie || indicators[i] > threshold
    };
    Ok(nonzero().filter(is_marked).collect())
}

pub(crate) fn check_theta(theta: f64) -> Result<(), Error> {
    if theta > 0.0 && theta <= 1.0 { Ok(()) } else { Err(Error::Theta(theta)) }
}

/// How many of the `ascending` values hold at most 1 − θ² of the sum of squares; never all.
///
/// Summing from the smallest loses none of them to rounding when θ is close to one.
fn count_left_out(ascending: &[u64], theta: f64) -> usize {
    // Dividing by a power of two keeps the squares in range, and is exact.
    let largest = f64::from_bits(ascending[ascending.len() - 1]);
    let unit = largest.log2().floor().min(1023.0).exp2();
    let squares = ascending.iter().map(|&bits| (f64::from_bits(bits) / unit).powi(2));
    let mut allowance = (1.0 - theta) * (1.0 + theta) * squares.clone().sum::<f64>();
    let fits = |square: &f64| {
        allowance -= square;
        allowance >= 0.0
    };
    squares.take(ascending.len() - 1).take_while(fits).count()
}
