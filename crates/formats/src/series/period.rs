//! A series that repeats.

use heatbem::TimeSeries;

use super::options::Options;

/// Times within this share of the period are the same but for rounding.
const ROUNDING: f64 = 1e-12;

/// The rows of `series`, repeated with the `period` until they cover the run.
pub(crate) fn repeated(
    series: &TimeSeries,
    period: f64,
    options: &Options<'_>,
) -> Result<Vec<[f64; 2]>, String> {
    let cycle = cycle(series, period, options)?;
    let first = cycle[0][0];
    let [from, to] = [0.0, options.end_time].map(|time| ((time - first) / period).floor());
    let too_many = || {
        let most = TimeSeries::MAX_ROWS;
        format!(
            "with `period` = {period} the run has more rows than the limit of {most}; shorten it, or use a formula"
        )
    };
    if (to - from - 1.0) * cycle.len() as f64 > TimeSeries::MAX_ROWS as f64 || from.abs() > 1e15 {
        return Err(too_many());
    }
    // A row at the end of a cycle gets the very time of the next one's first, so that the two are a jump.
    let time = |count: f64, time: f64| match (time - first) / period {
        share if share >= 1.0 - ROUNDING => first + (count + 1.0) * period,
        _ => time + count * period,
    };
    let counts = (from as i64 - 1..=to as i64 + 1).map(|count| count as f64);
    let mut rows: Vec<_> =
        counts.flat_map(|count| cycle.iter().map(move |row| [time(count, row[0]), row[1]])).collect();
    rows.dedup();
    rows.truncate(rows.partition_point(|row| row[0] < options.end_time) + 1);
    rows.drain(..rows.partition_point(|row| row[0] <= 0.0).saturating_sub(1));
    if rows.len() > TimeSeries::MAX_ROWS { Err(too_many()) } else { Ok(rows) }
}

/// The rows of one period. Of a longer series that is the one from t = 0, or else the nearest to it.
fn cycle(series: &TimeSeries, period: f64, options: &Options<'_>) -> Result<Vec<[f64; 2]>, String> {
    let rows = series.rows();
    let [first, last] = [rows[0][0], rows[rows.len() - 1][0]];
    if last - first <= period * (1.0 + ROUNDING) {
        return Ok(rows.to_vec());
    }
    let start = first.max(0.0).min(last - period);
    let end = start + period;
    let inner: Vec<_> = rows.iter().copied().filter(|row| start < row[0] && row[0] < end).collect();
    if inner.is_empty() || period * options.time_unit.unwrap_or(1.0) >= last - first {
        let span = last - first;
        return Err(format!(
            "`period` is {period}, but the rows span {span}; it is in the unit of `end_time`, whatever the `time_unit`"
        ));
    }
    Ok([vec![[start, series.at(start.next_up())]], inner, vec![[end, series.at(end)]]].concat())
}
