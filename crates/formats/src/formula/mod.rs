//! Formulas as people write them: text → tokens → a program for a small stack machine.

mod enclosure;
mod functions;
mod parse;
mod program;
mod token;

use crate::{Error, limits};
use enclosure::Enclosure;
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

    /// How high a feature may be that a dozen samples miss, while each variable stays in its range. It is 0 where
    /// the formula is smooth on the scale of the ranges. This is what [`heatbem::Datum::search`] asks for.
    ///
    /// ```
    /// let pulse = heatbem_formats::Formula::parse("t + 80*(3 < t < 3.001)", ["t"])?;
    /// assert_eq!([[0.0, 2.0], [2.0, 4.0]].map(|range| pulse.hidden_height([range])), [0.0, 80.0]);
    /// # Ok::<(), heatbem_formats::Error>(())
    /// ```
    pub fn hidden_height(&self, ranges: [[f64; 2]; N]) -> f64 {
        self.enclose(ranges).hidden
    }

    /// A lower and an upper bound of the values, while each variable stays in its range.
    pub(crate) fn bounds(&self, ranges: [[f64; 2]; N]) -> [f64; 2] {
        let Enclosure { low, high, .. } = self.enclose(ranges);
        [low, high]
    }

    fn enclose(&self, ranges: [[f64; 2]; N]) -> Enclosure {
        self.program.enclose(&ranges.map(|range| Enclosure::new(range, 0.0)))
    }

    /// Whether the variable with this number is left in the formula.
    pub(crate) fn uses(&self, variable: usize) -> bool {
        self.program.uses(variable)
    }

    /// The value, if no variable is left in the formula.
    pub fn constant(&self) -> Option<f64> {
        self.program.constant()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    /// Every function and operator, on the variables a and b.
    fn operations() -> Vec<Formula<2>> {
        let names = functions::function_names();
        let calls =
            names.split(", ").flat_map(|name| ["a", "a, b", "a, b, 1"].map(|list| format!("{name}({list})")));
        let symbols = "+ - * / ^ < <= > >= == != and or".split(' ');
        let infixes =
            symbols.flat_map(|symbol| [format!("a {symbol} b"), format!("floor(a) {symbol} floor(b)")]);
        let others =
            ["not floor(a)", "a^2", "a^3", "a^5", "a^-1", "a^-2", "a^0.3", "a/-3", "floor(a) ? a : b"];
        let texts = calls.chain(infixes).chain(others.map(String::from));
        texts.filter_map(|text| Formula::parse(&text, ["a", "b"]).ok()).collect()
    }

    fn range() -> impl Strategy<Value = [f64; 2]> {
        let start = prop_oneof![-9.0..9.0, -1.0..1.0, Just(0.0)];
        (start, -3.0..1.3f64).prop_map(|(start, digits)| [start, start + 10f64.powf(digits)])
    }

    proptest! {
           #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

           #[test]
           fn every_operation_stays_in_its_enclosure(a in range(), b in range()) {
               for (index, formula) in operations().iter().enumerate() {
                   let Enclosure { low, high, .. } = formula.enclose([a, b]);
                   for k in 1..100 {
                       let at = |[start, end]: [f64; 2], k: i32| start + (end - start) * f64::from(k % 100) / 100.0;
                       let value = formula.evaluate([at(a, k), at(b, 37 * k)]);
                       let slack = 1e-12 * value.abs().max(1.0);
    let is_enclosed = (low - slack..=high + slack).contains(&value);
                       prop_assert!(is_enclosed || !value.is_finite(), "{index}: {value} in {low}, {high}");
                   }
               }
           }
       }
}
