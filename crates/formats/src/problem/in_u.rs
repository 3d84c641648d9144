//! A `flux` or an `h` that depends on the temperature: a formula in u, or a `table_in_u`.

use heatbem::TemperatureLaw;
use toml::Spanned;

use super::datum::DataReader;
use super::given::Given;
use super::series_keys::SeriesKeys;
use super::source::{Data, Source};
use super::values::{Number, Scalar};
use crate::{Error, Formula};

/// The law that is `given` for a `key`; none if that does not depend on u.
pub(super) fn read(
    data: &DataReader<'_>,
    key: &str,
    given: &Spanned<Given>,
) -> Result<Option<TemperatureLaw>, Error> {
    let source = data.source;
    match given.get_ref() {
        Given::Series(keys) => table(source, given, keys),
        Given::Scalar(Scalar::Formula(text)) if Formula::parse(text, ["t", "x", "y", "z"]).is_ok() => {
            Ok(None)
        }
        Given::Scalar(Scalar::Number(_)) => Ok(None),
        Given::Scalar(scalar) if data.in_space => {
            Ok(Some(of_formula(source.data_at(given, key, scalar, ["u", "t", "x", "y", "z"])?)))
        }
        Given::Scalar(scalar) => {
            Ok(Some(of_formula(source.data_at(given, key, scalar, ["u", "t", "x", "y"])?)))
        }
    }
}

/// The variables are the first `N` of u, t, x, y and z.
fn of_formula<const N: usize>(data: Data<N>) -> TemperatureLaw {
    let formula: Formula<N> = match data {
        Data::Varying(formula) => formula,
        Data::Value(value) => return TemperatureLaw::function(move |_| value),
    };
    if !(1..N).any(|variable| formula.uses(variable)) {
        return TemperatureLaw::function(move |u| formula.evaluate([u; N]));
    }
    let searched = formula.clone();
    let law = TemperatureLaw::varying(move |u, t, [x, y, z]| {
        formula.evaluate(std::array::from_fn(|k| [u, t, x, y, z][k]))
    });
    law.search(move |u, times, [low, high]| {
        let [x, y, z] = [0, 1, 2].map(|axis| [low[axis], high[axis]]);
        searched.hidden_height(std::array::from_fn(|k| [[u; 2], times, x, y, z][k]))
    })
}

fn table(
    source: &Source<'_>,
    given: &Spanned<Given>,
    keys: &SeriesKeys,
) -> Result<Option<TemperatureLaw>, Error> {
    let Some(rows) = &keys.table_in_u else { return Ok(None) };
    if let Some(other) = keys.key_of_series() {
        return Err(
            source.error(given, format!("`{other}` is for data in time, and cannot go with `table_in_u`"))
        );
    }
    let pair = |row: &Spanned<Vec<Number>>| match row.get_ref()[..] {
        [Number(u), Number(value)] => Ok([u, value]),
        _ => Err(source.error(row, "a row of `table_in_u` is [temperature, value]")),
    };
    let pairs = rows.iter().map(pair).collect::<Result<Vec<_>, _>>()?;
    TemperatureLaw::table(pairs.iter().copied()).map(Some).map_err(|error| match error {
        heatbem::assembly::Error::LawTable { row: Some(row), fault, .. } => {
            source.error(&rows[row], format!("the row {:?} of `table_in_u` {fault}", pairs[row]))
        }
        other => source.error(given, other.to_string()),
    })
}
