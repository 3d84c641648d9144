//! What the tests of series share.

use std::sync::atomic::{AtomicUsize, Ordering};

use heatbem::assembly::Equation;
use heatbem_formats::{Error, ProblemFile};

use crate::common::scratch;

pub const HOUR: f64 = 3600.0;
pub const DAY: f64 = 86_400.0;

/// The key `file` for a new file with this `content`.
pub fn file_key(content: &str) -> String {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let name = format!("measured-{}.csv", COUNT.fetch_add(1, Ordering::Relaxed));
    format!("file = '{}'", scratch(&name, content).display())
}

/// A unit square whose `source`, on line 1, has these `keys`.
pub fn with_source(keys: &str, end_time: f64) -> Result<ProblemFile, Error> {
    let text = format!(
        "source = {{ {keys} }}\nend_time = {end_time}\nconductivity = 1\nheat_capacity = 1\nflux = 0\n\
         domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]"
    );
    ProblemFile::parse("problem.toml", text)
}

/// The same with a file of this `content`.
pub fn read(content: &str, keys: &str, end_time: f64) -> Result<ProblemFile, Error> {
    with_source(&format!("{}, {keys}", file_key(content)), end_time)
}

/// Asserts that the source has the value of each `[time, value]`.
#[track_caller]
pub fn assert_source(file: Result<ProblemFile, Error>, want: &[[f64; 2]]) {
    let file = file.unwrap_or_else(|error| panic!("{error}"));
    let equation = Equation::new(file.problem(), file.problem().mesh().unwrap().frame()).unwrap();
    for &[t, value] in want {
        let found = equation.source_heat(t).unwrap()[0];
        assert!((found - value).abs() < 1e-6, "{found} at t = {t}, not {value}");
    }
}

/// Rows with these `times`, and the values 1, 2, 3, …
pub fn counting(header: &str, times: &[&str]) -> String {
    let rows = times.iter().enumerate().map(|(k, time)| format!("{time},{}\n", k + 1));
    format!("{header}\n{}", rows.collect::<String>())
}

/// Asserts that the rows of such a file lie at these `seconds`.
#[track_caller]
pub fn assert_times(header: &str, times: &[&str], keys: &str, seconds: &[f64]) {
    let want: Vec<_> = seconds
        .iter()
        .zip(1..)
        .map(|(&t, value)| [t, f64::from(value)])
        .filter(|row| row[0] >= 0.0)
        .collect();
    assert_source(read(&counting(header, times), keys, seconds[seconds.len() - 1]), &want);
}
