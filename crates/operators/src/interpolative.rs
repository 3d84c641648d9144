//! The interpolative decomposition of a small matrix.

use heatbem_kernels::simd::Simd;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot, dot_on};
use heatbem_kernels::vectorized;

/// Rows that span all rows to within `tolerance`, and each row in terms of them.
pub fn spanning_rows(mut rest: SmallMatrix, tolerance: f64) -> (Vec<usize>, SmallMatrix) {
    let mut chosen = Vec::new();
    // Gram–Schmidt with pivoting; `shares[k][i]` is the share of the k-th direction in row i.
    let mut shares: Vec<Vec<f64>> = Vec::new();
    let mut squares: Vec<f64> = (0..rest.rows).map(|i| dot(rest.row(i), rest.row(i))).collect();
    loop {
        let (pivot, square) = squares
            .iter()
            .copied()
            .enumerate()
            .fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
        let length = f64::sqrt(square);
        if !chosen.is_empty() && length <= tolerance {
            break;
        }
        let direction: Vec<f64> = rest.row(pivot).iter().map(|x| x / length).collect();
        let mut share = vec![0.0; rest.rows];
        (share[pivot], squares[pivot]) = (length, 0.0);
        take_out(&mut rest, &direction, &mut share, &mut squares);
        chosen.push(pivot);
        shares.push(share);
    }
    for k in (0..chosen.len()).rev() {
        let (own, later) = shares[k..].split_at_mut(1);
        let (own, factors) = (&mut own[0], chosen[k..].iter());
        let factors: Vec<f64> = factors.map(|&row| own[row]).collect();
        later.iter().zip(&factors[1..]).for_each(|(later, factor)| add_scaled(own, -factor, later));
        own.iter_mut().for_each(|value| *value /= factors[0]);
    }
    let all = SmallMatrix::from_fn(rest.rows, chosen.len(), |i, k| shares[k][i]);
    (chosen, all)
}

vectorized!(
    /// Takes the unit vector `direction` out of the rows that are not used up, and notes its share in each and
    /// the square of what is left.
    fn take_out = take_out_on(rest: &'a mut SmallMatrix, direction: &'a [f64], shares: &'a mut [f64], squares: &'a mut [f64])
);

#[inline(always)]
fn take_out_on<S: Simd>(
    simd: S,
    rest: &mut SmallMatrix,
    direction: &[f64],
    shares: &mut [f64],
    squares: &mut [f64],
) {
    for i in 0..rest.rows {
        if squares[i] > 0.0 {
            let row = rest.row_mut(i);
            let share = dot_on(simd, row, direction);
            for (value, along) in row.iter_mut().zip(direction) {
                *value -= share * along;
            }
            (shares[i], squares[i]) = (share, dot_on(simd, row, row));
        }
    }
}
