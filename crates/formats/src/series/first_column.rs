//! Whether the first column is the time, when the user has not chosen one.

use super::record::Record;
use crate::error::quoted;
use crate::table::header::{Heading, column_name};
use crate::units::{self, words};

const INDICES: [&str; 12] =
    ["index", "idx", "unnamed", "row", "record", "rec", "no", "nr", "id", "sample", "scan", "number"];
const TIMES: [&str; 7] = ["time", "date", "datetime", "date_time", "timestamp", "elapsed", "zeit"];

/// Why the numbers in the first column of the `records` may be no times.
pub(super) fn doubt(header: &Heading, records: &[Record]) -> Option<String> {
    let (name, others) = header.cells.split_first()?;
    let has_word = |list: &[&str]| words(name).iter().any(|word| list.contains(&word.as_str()));
    if has_word(&TIMES) || units::of_time(std::slice::from_ref(name)).is_some() {
        return None;
    }
    let numbers: Option<Vec<u32>> = records.iter().map(|record| record.time[0].parse().ok()).collect();
    let counts = |numbers: &[u32]| numbers.windows(2).all(|two| two[0].checked_add(1) == Some(two[1]));
    if numbers.is_some_and(|numbers| words(name).is_empty() || has_word(&INDICES) && counts(&numbers)) {
        return Some("the first column looks like an index that counts the rows, and not like a time".into());
    }
    // A capital T is a temperature.
    let is_time = |cell: &String| {
        let name = column_name(cell);
        TIMES.contains(&name.as_str()) || name == "t" && cell.starts_with('t')
    };
    let other = others.iter().find(|cell| is_time(cell)).filter(|_| !is_time(name))?;
    Some(format!(
        "the first column, {}, may be an index or a value, since there is a column {}",
        quoted(name),
        quoted(other)
    ))
}
