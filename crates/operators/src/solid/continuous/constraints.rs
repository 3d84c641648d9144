//! Sparse Gaussian elimination of homogeneous linear constraints.

use std::collections::BTreeMap;

/// Variables, each with its factor.
pub(super) type Combination = Vec<(usize, f64)>;

/// A sum below this share of its terms is rounding. Thirty levels between two neighbours give true shares of 1e-9.
const CANCELLED: f64 = 1e-12;
/// A pivot is at least this share of the largest factor, the usual threshold of sparse solvers.
const LEAST_PIVOT: f64 = 0.1;
/// The turn of a variable that is not eliminated.
const FREE: usize = usize::MAX;

pub(super) struct Constraints {
    /// For each variable, when it was eliminated.
    turns: Vec<usize>,
    /// For each turn, that variable as a combination of those that were still free.
    substitutes: Vec<Combination>,
}

impl Constraints {
    pub fn none(variables: usize) -> Self {
        Self { turns: vec![FREE; variables], substitutes: Vec::new() }
    }

    pub fn is_free(&self, variable: usize) -> bool {
        self.turns[variable] == FREE
    }

    /// Demands that a combination be zero. Unless it already is, that eliminates its variable of the highest `rank`.
    pub fn impose<R: Ord>(&mut self, zero: Combination, rank: impl Fn(usize) -> R) {
        let zero = self.in_free_variables(zero);
        let least = LEAST_PIVOT * zero.iter().fold(0.0, |largest, own| own.1.abs().max(largest));
        let Some(&(pivot, factor)) =
            zero.iter().filter(|own| own.1.abs() >= least).max_by_key(|own| rank(own.0))
        else {
            return;
        };
        self.turns[pivot] = self.substitutes.len();
        let others = zero.into_iter().filter(|own| own.0 != pivot);
        self.substitutes.push(others.map(|(variable, own)| (variable, -own / factor)).collect());
    }

    /// The same combination, of the variables that are free.
    pub fn in_free_variables(&self, combination: Combination) -> Combination {
        // By turn and variable: the sum of the factors, and that of their sizes. A substitute holds only variables of
        // later turns, so each sum is complete when it comes first.
        let mut sums: BTreeMap<(usize, usize), [f64; 2]> = BTreeMap::new();
        let add = |sums: &mut BTreeMap<_, [f64; 2]>, terms: &[(usize, f64)], factor: f64| {
            for &(variable, own) in terms {
                let [sum, size] = sums.entry((self.turns[variable], variable)).or_default();
                *sum += factor * own;
                *size += (factor * own).abs();
            }
        };
        add(&mut sums, &combination, 1.0);
        let mut free = Vec::new();
        while let Some(((turn, variable), [sum, size])) = sums.pop_first() {
            match turn {
                _ if sum.abs() <= CANCELLED * size => {}
                FREE => free.push((variable, sum)),
                _ => add(&mut sums, &self.substitutes[turn], sum),
            }
        }
        free
    }
}
