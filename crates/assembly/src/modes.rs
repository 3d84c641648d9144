//! The Legendre polynomials of one degree among those of a higher one.

use heatbem_operators::Degree;

#[derive(Clone, Debug)]
pub(crate) struct Modes {
    /// The numbers of the lower degree's functions among the higher's, and whether each of those is one.
    pub kept: Vec<usize>,
    is_kept: Vec<bool>,
}

impl Modes {
    pub fn new(lower: Degree, higher: Degree) -> Self {
        let width = higher.space() + 1;
        let is_kept = |k: usize| k % width <= lower.space() && k / width <= lower.time();
        let all = 0..higher.functions();
        Self { kept: all.clone().filter(|&k| is_kept(k)).collect(), is_kept: all.map(is_kept).collect() }
    }

    /// Whether an unknown of the higher degree is one of the lower.
    pub fn holds(&self, unknown: usize) -> bool {
        self.is_kept[unknown % self.is_kept.len()]
    }

    /// Sets the others to zero.
    pub fn project(&self, values: &mut [f64]) {
        values.iter_mut().zip(self.is_kept.iter().cycle()).filter(|own| !own.1).for_each(|own| *own.0 = 0.0);
    }

    /// Leaves the others out.
    pub fn narrowed(&self, values: &[f64]) -> Vec<f64> {
        values.chunks(self.is_kept.len()).flat_map(|own| self.kept.iter().map(|&k| own[k])).collect()
    }

    /// Puts in zeros for the others.
    pub fn widened(&self, values: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; values.len() / self.kept.len() * self.is_kept.len()];
        for (all, own) in all.chunks_mut(self.is_kept.len()).zip(values.chunks(self.kept.len())) {
            self.kept.iter().zip(own).for_each(|(&k, &value)| all[k] = value);
        }
        all
    }
}

/// The coefficients of the same function with time running backwards: P_a changes its sign for odd a. That turns V into
/// its transpose, and K′ into the transpose of K.
pub(crate) fn reversed_in_time(degree: Degree, values: &[f64]) -> Vec<f64> {
    let is_odd = |k: usize| k % degree.functions() / (degree.space() + 1) % 2 == 1;
    values.iter().enumerate().map(|(k, &value)| if is_odd(k) { -value } else { value }).collect()
}
