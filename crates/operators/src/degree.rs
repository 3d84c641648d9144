//! The polynomial degrees of a space.

use std::fmt;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::dot;

use crate::error::Error;

/// The degree p_x in space and p_t in time of the polynomials on each element. The default is the constants.
///
/// The functions of an element are the products P_a(2τ − 1) P_i(2σ − 1) of Legendre polynomials, with τ and σ its
/// parameters from 0 to 1 in time and in space. That product has the number a (p_x + 1) + i, so the first
/// coefficient is the mean over the parameters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Degree {
    space: u8,
    time: u8,
}

impl Degree {
    /// Piecewise constants.
    pub const CONSTANT: Self = Self { space: 0, time: 0 };
    /// The highest degree in either direction: eight functions, as many as the vector loops have lanes.
    pub const MAX: usize = 7;

    /// The degrees in space and in time.
    ///
    /// # Errors
    /// [`Error::Degree`] above [`MAX`](Self::MAX).
    pub fn new(space: usize, time: usize) -> Result<Self, Error> {
        match space.max(time) {
            value if value > Self::MAX => Err(Error::Degree { value, most: Self::MAX }),
            _ => Ok(Self { space: space as u8, time: time as u8 }),
        }
    }

    /// p_x.
    pub fn space(self) -> usize {
        self.space.into()
    }

    /// p_t.
    pub fn time(self) -> usize {
        self.time.into()
    }

    /// The number of functions on an element, (p_x + 1) (p_t + 1).
    pub fn functions(self) -> usize {
        (self.space() + 1) * (self.time() + 1)
    }

    /// The value at the parameters `[τ, σ]` of the polynomial with these coefficients.
    ///
    /// # Panics
    /// If there are fewer coefficients than [`functions`](Self::functions).
    pub fn value(self, coefficients: &[f64], [tau, sigma]: [f64; 2]) -> f64 {
        let [time, space] = self.polynomials();
        let (rows, in_space) = (coefficients[..self.functions()].chunks(space.len()), space.at(sigma));
        rows.zip(time.at(tau)).map(|(row, in_time)| in_time * dot(row, &in_space)).sum()
    }

    /// The bases in time and in space.
    #[doc(hidden)]
    pub fn polynomials(self) -> [Polynomials; 2] {
        [self.time, self.space].map(|degree| Polynomials::Legendre(degree + 1))
    }
}

/// As "p_x,p_t".
impl fmt::Display for Degree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.space, self.time)
    }
}
