//! A function of time, as piecewise polynomials.

use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_quadrature::cached::gauss;

/// The most coefficients of a piece.
pub(crate) const MOST_TERMS: usize = 8;
/// A jump of a function is placed to this share of the end time. A time that is so close after one was meant to be at it.
pub(crate) const SLIVER: f64 = 2e-12;
/// A profile has the size 1, so a coefficient below this is the rounding of its samples.
const NOISE: f64 = 1e-13;

/// The polynomial of an interval in σ, the time before its end over its length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub duration: f64,
    /// The coefficients of the powers of σ, of which the first `terms` count.
    pub coefficients: [f64; MOST_TERMS],
    pub terms: usize,
}

impl Piece {
    pub fn at(&self, sigma: f64) -> f64 {
        self.coefficients[..self.terms].iter().rev().fold(0.0, |sum, coefficient| sum * sigma + coefficient)
    }

    pub fn integral(&self) -> f64 {
        self.duration * (0..self.terms).map(|j| self.coefficients[j] / (j + 1) as f64).sum::<f64>()
    }

    /// The same function on the first part of the interval, which lasts for `duration`.
    pub fn first_part(mut self, duration: f64) -> Self {
        let share = duration / self.duration;
        // Taylor's shift to the new end, by Horner's rule.
        for done in 0..self.terms {
            for j in (done..self.terms - 1).rev() {
                self.coefficients[j] += (1.0 - share) * self.coefficients[j + 1];
            }
        }
        (0..self.terms).for_each(|j| self.coefficients[j] *= share.powi(j as i32));
        Self { duration, ..self }
    }
}

/// g(t) from 0 to the end time, of about the size 1.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// The ends of the pieces, from 0.
    times: Vec<f64>,
    pieces: Vec<Piece>,
    /// About the largest error of the pieces.
    pub misfit: f64,
}

impl Profile {
    pub fn step(end_time: f64) -> Self {
        Self::through(&[0.0, end_time], 1, &[1.0])
    }

    /// Through the `values` at so many Gauss `nodes` between each of the `times` and the next.
    pub fn through(times: &[f64], nodes: usize, values: &[f64]) -> Self {
        let (to_legendre, to_powers) = (crate::legendre::analysis(nodes), powers_of_legendre(nodes));
        let end_time = times[times.len() - 1];
        let mut profile =
            Self { times: vec![0.0], pieces: Vec::new(), misfit: if nodes > 1 { NOISE } else { 0.0 } };
        for (ends, values) in times.windows(2).zip(values.chunks(nodes)) {
            let mut piece = Piece { duration: ends[1] - ends[0], coefficients: [0.0; MOST_TERMS], terms: 1 };
            // A sliver may hold a jump, and counts as constant.
            let degrees = if piece.duration > SLIVER * end_time { nodes } else { 1 };
            for degree in 0..degrees {
                let share: f64 = to_legendre.row(degree).iter().zip(values).map(|(a, b)| a * b).sum();
                if degree == 0 || share.abs() > NOISE {
                    (0..=degree).for_each(|j| piece.coefficients[j] += share * to_powers.row(degree)[j]);
                    piece.terms = degree + 1;
                }
                if degree == MOST_TERMS - 1 && piece.duration > 1e-9 * end_time {
                    // The next coefficient is a few hundredths of the last, and heat flow smooths it further.
                    profile.misfit = profile.misfit.max(0.05 * share.abs());
                }
            }
            profile.push(piece, ends[1]);
        }
        profile
    }

    /// Of these `pieces`, one between each of the `times` and the next.
    pub fn of_pieces(times: Vec<f64>, pieces: Vec<Piece>) -> Self {
        Self { times, pieces, misfit: 0.0 }
    }

    /// Equal constants join, which undoes the halvings that have led to a jump.
    fn push(&mut self, piece: Piece, end: f64) {
        let is_same = |last: &Piece| {
            last.terms == 1
                && piece.terms == 1
                && (last.coefficients[0] - piece.coefficients[0]).abs() < NOISE
        };
        if self.pieces.pop_if(|last| is_same(last)).is_some() {
            self.times.pop();
        }
        self.pieces.push(Piece { duration: end - self.times[self.pieces.len()], ..piece });
        self.times.push(end);
    }

    pub fn times(&self) -> &[f64] {
        &self.times
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub fn end_time(&self) -> f64 {
        self.times[self.pieces.len()]
    }

    pub fn mean(&self) -> f64 {
        self.pieces.iter().map(Piece::integral).sum::<f64>() / self.end_time()
    }

    /// About the integral of its absolute value.
    pub fn mass(&self) -> f64 {
        let of_piece =
            |piece: &Piece| piece.duration * gauss(piece.terms).integrate(|sigma| piece.at(sigma).abs());
        self.pieces.iter().map(of_piece).sum()
    }

    #[must_use]
    pub fn less(mut self, level: f64) -> Self {
        self.pieces.iter_mut().for_each(|piece| piece.coefficients[0] -= level);
        self
    }

    /// The piece that holds `t`, and its part up to then. At a jump it is the one before.
    pub fn until(&self, t: f64) -> (usize, Piece) {
        let sliver = (SLIVER * self.end_time()).min(1e-6 * t);
        let index = self.times.partition_point(|&time| time < t - sliver).clamp(1, self.pieces.len()) - 1;
        let piece = self.pieces[index];
        let duration = t - self.times[index];
        (index, if duration < piece.duration { piece.first_part(duration) } else { piece })
    }

    /// The time for which g has been as smooth as a polynomial at `t`, but for changes below `tolerance`.
    pub fn lag(&self, t: f64, tolerance: f64) -> f64 {
        /// So many pieces back, g has changed in any case.
        const PIECES: usize = 8;
        let (index, part) = self.until(t);
        let goes_on = |earlier: usize| {
            let piece = &self.pieces[earlier];
            (piece.at((self.times[earlier + 1] - t) / piece.duration) - part.at(0.0)).abs() <= tolerance
        };
        let first = index.saturating_sub(PIECES);
        let since = (first..index).rfind(|&earlier| !goes_on(earlier)).map_or(first, |earlier| earlier + 1);
        t - self.times[since]
    }

    /// The size of the jump at the start of each piece but the first, with its time.
    pub fn jumps(&self) -> impl Iterator<Item = (f64, f64)> {
        let jump = |k: usize| (self.times[k], (self.pieces[k].at(1.0) - self.pieces[k - 1].at(0.0)).abs());
        (1..self.pieces.len()).map(jump)
    }

    /// The times of `nodes` Gauss points between each of the `times` and the next.
    pub fn sample_times(times: &[f64], nodes: usize) -> Vec<f64> {
        let within = |ends: &[f64]| {
            let [start, end] = [ends[0], ends[1]];
            gauss(nodes).nodes().iter().map(move |x| (start + x * (end - start)).clamp(start.next_up(), end))
        };
        times.windows(2).flat_map(within).collect()
    }
}

/// Row n has the coefficients of Pₙ(1 − 2σ) = Σⱼ (−1)ʲ C(n, j) C(n + j, j) σʲ.
fn powers_of_legendre(count: usize) -> SmallMatrix {
    let ratio = |n: usize, j: usize| -((n - j) as f64) * (n + j + 1) as f64 / ((j + 1) * (j + 1)) as f64;
    SmallMatrix::from_fn(
        count,
        count,
        |n, j| if j <= n { (0..j).map(|i| ratio(n, i)).product() } else { 0.0 },
    )
}
