//! Whether the first column is the time, when the user has not chosen one.

use super::record::Record;
use crate::error::quoted;
use crate::table::header::{Heading, column_name};
use crate::units::{self, words};

const INDICES: [&str; 12] =
    ["index", "idx", "unnamed", "row", "record", "rec", "no", "nr", "id", "sample", "scan", "number"];
const TIMES: [&str; 7] = ["time", "date", "datetime", "date_time", "timestamp", "elapsed", "zeit"];

/// Why the numbers in the first column of the `records` may be no times. Their rows have `width` cells.
pub(super) fn doubt(header: &Heading, records: &[Record], width: usize) -> Option<String> {
    let (name, others) = header.cells.split_first()?;
    let has_word = |list: &[&str]| words(name).iter().any(|word| list.contains(&word.as_str()));
    let is_timed = has_word(&TIMES) || units::of_time(std::slice::from_ref(name)).is_some();
    let is_index = |numbers: Vec<u32>| {
        let counts = numbers.windows(2).all(|two| two[0].checked_add(1) == Some(two[1]));
        // R leaves the cell above the index out.
        let is_headless = header.cells.len() + 1 == width;
        words(name).is_empty() || counts && (is_headless || has_word(&INDICES) && !is_timed)
    };
    if records.iter().map(|record| record.time[0].parse().ok()).collect::<Option<_>>().is_some_and(is_index) {
        return Some("the first column looks like an index that counts the rows, and not like a time".into());
    } else if is_timed {
        return None;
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
