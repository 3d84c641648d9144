//! The polynomials on an element, and those of one degree among those of a higher one.

use std::ops::{Index, IndexMut};

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_operators::Degree;

/// One of the two directions in which an element can be split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Along the boundary.
    Space,
    /// In time.
    Time,
}

impl Direction {
    /// Space, then time.
    pub const BOTH: [Self; 2] = [Self::Space, Self::Time];

    /// The other one.
    pub fn across(self) -> Self {
        match self {
            Self::Space => Self::Time,
            Self::Time => Self::Space,
        }
    }
}

/// A value for each [`Direction`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Directions<T> {
    /// The value for space.
    pub space: T,
    /// The value for time.
    pub time: T,
}

impl<T> Directions<T> {
    /// The values of a function of the direction.
    pub fn from_fn(mut value: impl FnMut(Direction) -> T) -> Self {
        Self { space: value(Direction::Space), time: value(Direction::Time) }
    }

    /// Applies `map` to both.
    pub fn map<U>(self, mut map: impl FnMut(T) -> U) -> Directions<U> {
        Directions { space: map(self.space), time: map(self.time) }
    }
}

impl<T> Index<Direction> for Directions<T> {
    type Output = T;

    fn index(&self, direction: Direction) -> &T {
        match direction {
            Direction::Space => &self.space,
            Direction::Time => &self.time,
        }
    }
}

impl<T> IndexMut<Direction> for Directions<T> {
    fn index_mut(&mut self, direction: Direction) -> &mut T {
        match direction {
            Direction::Space => &mut self.space,
            Direction::Time => &mut self.time,
        }
    }
}

impl From<Degree> for Directions<usize> {
    fn from(degree: Degree) -> Self {
        Self { space: degree.space(), time: degree.time() }
    }
}

/// The shape of an element in space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// With Legendre's polynomials.
    Segment,
    /// With Dubiner's, up to a total degree.
    Triangle,
}

/// The functions of an element: Legendre's polynomial a in time, times function i of space, has the number
/// a · [`in_space`](Self::in_space) + i. They are orthogonal over the parameters, and the first is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Basis {
    /// The shape in space.
    pub shape: Shape,
    /// The highest degrees.
    pub degree: Degree,
}

impl Basis {
    /// The basis of another degree on the same shape.
    #[must_use]
    pub fn with_degree(self, degree: Degree) -> Self {
        Self { degree, ..self }
    }

    /// The number of functions of space.
    pub fn in_space(self) -> usize {
        match self.shape {
            Shape::Segment => self.degree.space() + 1,
            Shape::Triangle => Dubiner(self.degree.space()).len(),
        }
    }

    /// The number of functions of time.
    pub fn in_time(self) -> usize {
        self.degree.time() + 1
    }

    /// The number of their products.
    pub fn functions(self) -> usize {
        self.in_space() * self.in_time()
    }

    /// The degrees of function `k`.
    pub fn degrees_of(self, k: usize) -> Directions<usize> {
        let i = k % self.in_space();
        let space = match self.shape {
            Shape::Segment => i,
            Shape::Triangle => Dubiner::degree_of(i),
        };
        Directions { space, time: k / self.in_space() }
    }

    /// The mean square of each function, over the parameters.
    pub fn mean_squares(self) -> Vec<f64> {
        let mean_square = |k: usize| {
            let degrees = self.degrees_of(k);
            let of_space = match self.shape {
                Shape::Segment => 2 * degrees.space + 1,
                Shape::Triangle => 1,
            };
            1.0 / (of_space * (2 * degrees.time + 1)) as f64
        };
        (0..self.functions()).map(mean_square).collect()
    }

    /// The same polynomials in another basis, element by element: cut off, or filled with zeros.
    pub fn convert(self, coefficients: &[f64], to: Self) -> Vec<f64> {
        let mut converted = vec![0.0; coefficients.len() / self.functions() * to.functions()];
        for (new, old) in converted.chunks_mut(to.functions()).zip(coefficients.chunks(self.functions())) {
            for (new_row, old_row) in new.chunks_mut(to.in_space()).zip(old.chunks(self.in_space())) {
                add_scaled(new_row, 1.0, old_row);
            }
        }
        converted
    }
}

/// The functions of one degree among those of a basis of a higher one.
#[derive(Clone, Debug, PartialEq)]
pub struct Modes {
    /// Their numbers in the higher basis.
    pub(crate) kept: Vec<usize>,
    is_kept: Vec<bool>,
}

impl Modes {
    pub(crate) fn new(lower: Degree, basis: Basis) -> Self {
        let is_kept = |k: usize| {
            let degrees = basis.degrees_of(k);
            degrees.space <= lower.space() && degrees.time <= lower.time()
        };
        let all = 0..basis.functions();
        Self { kept: all.clone().filter(|&k| is_kept(k)).collect(), is_kept: all.map(is_kept).collect() }
    }

    pub(crate) fn all(basis: Basis) -> Self {
        Self::new(basis.degree, basis)
    }

    /// The highest degree in time among them, in a `basis`.
    pub(crate) fn degree_in_time(&self, basis: Basis) -> usize {
        self.kept.iter().map(|&k| basis.degrees_of(k).time).max().unwrap_or(0)
    }

    pub(crate) fn are_all(&self) -> bool {
        self.kept.len() == self.is_kept.len()
    }

    /// Whether an unknown of the higher degree is one of the lower.
    pub(crate) fn holds(&self, unknown: usize) -> bool {
        self.is_kept[unknown % self.is_kept.len()]
    }

    /// Sets the others to zero.
    pub(crate) fn project(&self, values: &mut [f64]) {
        if self.are_all() {
            return;
        }
        for (value, is_kept) in values.iter_mut().zip(self.is_kept.iter().cycle()) {
            if !is_kept {
                *value = 0.0;
            }
        }
    }

    /// Leaves the others out.
    pub(crate) fn narrowed(&self, values: &[f64]) -> Vec<f64> {
        values.chunks(self.is_kept.len()).flat_map(|element| self.kept.iter().map(|&k| element[k])).collect()
    }

    /// Puts in zeros for the others.
    pub(crate) fn widened(&self, values: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; values.len() / self.kept.len() * self.is_kept.len()];
        for (wide, narrow) in all.chunks_mut(self.is_kept.len()).zip(values.chunks(self.kept.len())) {
            self.kept.iter().zip(narrow).for_each(|(&k, &value)| wide[k] = value);
        }
        all
    }
}
