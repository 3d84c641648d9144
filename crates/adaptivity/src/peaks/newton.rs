//! Steps towards the top of a quadratic g·s − ½ s·A s, by the method of Levenberg and Marquardt: (A + μ) s = g.

/// The dampings μ that are tried, over the largest coefficient. The least follows a narrow ridge, and the greatest makes any
/// A with four rows definite.
const DAMPINGS: [f64; 4] = [1e-4, 1e-2, 0.3, 4.5];
/// So many of those that do are taken.
const TRIALS: usize = 3;
/// No component of a step exceeds this, in the units of the differences that the quadratic comes from.
const FURTHEST: f64 = 32.0;

#[derive(Debug, Default)]
pub(super) struct Quadratic {
    pub gradient: [f64; 4],
    /// A, which is less the Hessian: its diagonal, and what lies below that.
    pub curvature: [[f64; 4]; 4],
}

impl Quadratic {
    /// None if it is flat.
    pub fn steps(&self) -> impl Iterator<Item = [f64; 4]> {
        let largest =
            self.curvature.iter().flatten().chain(&self.gradient).fold(0.0, |most: f64, x| most.max(x.abs()));
        let steps = DAMPINGS.into_iter().filter_map(move |damping| self.solve(damping * largest));
        steps.take(TRIALS).map(|step| step.map(|x| x.clamp(-FURTHEST, FURTHEST)))
    }

    /// By Gauss's elimination; none unless A + μ is positive definite.
    fn solve(&self, damping: f64) -> Option<[f64; 4]> {
        let mut matrix = self.curvature;
        let mut step = self.gradient;
        for k in 0..4 {
            matrix[k][k] += damping;
            if matrix[k][k] <= 0.0 {
                return None;
            }
            for i in k + 1..4 {
                let factor = matrix[i][k] / matrix[k][k];
                (k + 1..=i).for_each(|j| matrix[i][j] -= factor * matrix[j][k]);
                step[i] -= factor * step[k];
            }
        }
        for k in (0..4).rev() {
            step[k] = (step[k] - (k + 1..4).map(|i| matrix[i][k] * step[i]).sum::<f64>()) / matrix[k][k];
        }
        step.iter().all(|x| x.is_finite()).then_some(step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_step_reaches_the_top_of_a_slanted_ridge() {
        // The top is at (3, −2).
        let mut quadratic = Quadratic { gradient: [1.2, 0.7, 0.0, 0.0], ..Quadratic::default() };
        quadratic.curvature[0][0] = 1.0;
        quadratic.curvature[1][..2].copy_from_slice(&[0.9, 1.0]);
        let step = quadratic.steps().next().unwrap();
        assert!(
            (step[0] - 3.0).abs() < 0.01 && (step[1] + 2.0).abs() < 0.01 && step[2..] == [0.0; 2],
            "{step:?}"
        );
        assert_eq!(Quadratic::default().steps().count(), 0);
    }
}
