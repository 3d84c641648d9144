//! Formulas as people write them: text → tokens → a program for a small stack machine.

mod functions;
mod parse;
mod program;
mod token;

use crate::{Error, limits};
use program::Program;

/// A real function of `N` named variables, compiled from text.
///
/// | | from the loosest to the tightest binding |
/// |---|---|
/// | conditional | `c ? a : b`, also written `if(c, a, b)`; `c` holds if it is not 0 |
/// | logic | `or` (`\|\|`), then `and` (`&&`), then `not` (`!`) |
/// | comparisons | `<` `<=` `>` `>=` `==` `!=`, which give 1 or 0; `0 < x < 1` means what it says |
/// | sums, products | `+` `-`, then `*` `/` |
/// | signs | `-x^2` is −(x²) |
/// | powers | `^` or `**`, from the right: `2^3^2` is 512 |
///
/// The constants are `pi` and `e`. The functions are `sin cos tan asin acos atan atan2 sinh cosh tanh asinh
/// acosh atanh exp expm1 log ln log1p log2 log10 sqrt cbrt pow hypot abs sign floor ceil round mod erf erfc
/// gamma j0 j1 y0 y1 min max clamp step`. `log` is the natural logarithm, `step(a)` is 0 for a < 0 and else
/// 1, and `mod(a, b)` has the sign of `b`.
///
/// All arithmetic is in `f64`, in the order written; parts without variables are computed once. A NaN is
/// never hidden by `min`, `max`, `step` or a comparison; only a conditional's other branch may be undefined.
/// Evaluating allocates nothing, and may be done from many threads at once.
///
/// ```
/// use heatbem_formats::Formula;
///
/// let ramp = Formula::parse("293 + 80*min(t/10, 1) - x^2", ["t", "x"])?;
/// assert_eq!(ramp.evaluate([5.0, 2.0]), 329.0);
/// assert_eq!(Formula::parse("2^3^2 / 1024", ["x"])?.constant(), Some(0.5));
/// # Ok::<(), heatbem_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula<const N: usize> {
    program: Program,
}

impl<const N: usize> Formula<N> {
    /// Compiles `text`, in which the names `variables` may occur.
    ///
    /// # Errors
    /// [`Error::Formula`] for wrong syntax, an unknown name, a wrong number of arguments, or a formula
    /// beyond [`limits::FORMULA_LENGTH`] or [`limits::FORMULA_DEPTH`].
    pub fn parse(text: &str, variables: [&str; N]) -> Result<Self, Error> {
        if text.chars().nth(limits::FORMULA_LENGTH).is_some() {
            let cause =
                format!("the formula is longer than the limit of {} characters", limits::FORMULA_LENGTH);
            return Err(Error::Formula { position: limits::FORMULA_LENGTH + 1, cause });
        }
        Ok(Self { program: Program::new(parse::parse(text, &variables)?) })
    }

    /// The value at `values`, given in the order of the variables. It is NaN or infinite where the formula is.
    #[inline]
    pub fn evaluate(&self, values: [f64; N]) -> f64 {
        self.program.run(&values)
    }

    /// The value, if no variable is left in the formula.
    pub fn constant(&self) -> Option<f64> {
        self.program.constant()
    }
}

/// A fault at the byte `offset` of `text`.
fn fault(text: &str, offset: usize, cause: impl Into<String>) -> Error {
    Error::Formula { position: text[..offset].chars().count() + 1, cause: cause.into() }
}
