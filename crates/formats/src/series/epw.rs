//! EnergyPlus weather files: eight lines of header, then year, month, day, hour, minute and fixed fields in each row.

use super::columns::Column;
use super::options::Options;
use super::record::{Record, Records};
use super::records::check_count;
use crate::Error;
use crate::error::listed;
use crate::table::header::column_name;
use crate::table::number::without_zero_decimals;
use crate::table::timestamp::natural;
use crate::table::{Separator, dialect};
use crate::text::Text;

/// The first and the last line of the header start so.
const FIRST: &str = "LOCATION";
const LAST: &str = "DATA PERIODS";

/// The name of a field, its column from 1, and the least value that stands for a missing one.
const FIELDS: [(&str, usize, f64); 27] = [
    ("dry_bulb", 7, 99.9),
    ("dew_point", 8, 99.9),
    ("relative_humidity", 9, 999.0),
    ("pressure", 10, 999_999.0),
    ("extraterrestrial_horizontal", 11, 9999.0),
    ("extraterrestrial_normal", 12, 9999.0),
    ("horizontal_infrared", 13, 9999.0),
    ("global_horizontal", 14, 9999.0),
    ("direct_normal", 15, 9999.0),
    ("diffuse_horizontal", 16, 9999.0),
    ("global_illuminance", 17, 999_900.0),
    ("direct_illuminance", 18, 999_900.0),
    ("diffuse_illuminance", 19, 999_900.0),
    ("zenith_luminance", 20, 9999.0),
    ("wind_direction", 21, 999.0),
    ("wind_speed", 22, 999.0),
    ("total_sky_cover", 23, 99.0),
    ("opaque_sky_cover", 24, 99.0),
    ("visibility", 25, 9999.0),
    ("ceiling_height", 26, 99_999.0),
    ("precipitable_water", 29, 999.0),
    ("aerosol_optical_depth", 30, 0.999),
    ("snow_depth", 31, 999.0),
    ("days_since_snowfall", 32, 99.0),
    ("albedo", 33, 999.0),
    ("precipitation_depth", 34, 999.0),
    ("precipitation_hours", 35, 99.0),
];
/// The columns of temperatures, which are in °C.
const TEMPERATURES: [usize; 2] = [7, 8];
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

pub(super) fn recognizes(text: &Text) -> bool {
    // The header, with room for titles and blank lines.
    const LINES: usize = 40;
    let has = |word| {
        text.lines().take(LINES).any(|(_, line)| line.trim_start_matches([' ', '"']).starts_with(word))
    };
    has(FIRST) && has(LAST)
}

pub(super) fn read<'a>(text: &'a Text, options: &Options<'_>) -> Result<Records<'a>, Error> {
    let is_chosen = |&&(name, column, _): &&(&str, usize, f64)| match options.value {
        Some(Column::Index(index)) => index + 1 == column,
        Some(Column::Name(given)) => column_name(given) == name,
        None => false,
    };
    let Some(&(name, column, code)) = FIELDS.iter().find(is_chosen) else {
        let names = listed(FIELDS.map(|field| field.0));
        return Err(text.error(None, format!("this is an EPW weather file, whose `value` is one of {names}")));
    };

    let separator = Separator::of_series(text, &|_| false);
    let mut has_started = false;
    let mut hours = Vec::new();
    dialect::for_each_row(text, separator, |row| {
        if has_started && !row.is_comment {
            check_count(text, &row, hours.len())?;
            let cause = "a row of an EPW file starts with year, month, day, hour (1 to 24) and minute";
            let hour = Hour::parse(&row.cells).ok_or_else(|| text.error(row.line, cause))?;
            hours.push((hour, row.line, row.cells.get(column - 1).copied().unwrap_or_default().to_owned()));
        }
        has_started |= row.cells[0] == LAST;
        Ok(())
    })?;
    if hours.is_empty() {
        return Err(text.error(None, "this EPW file has no rows below its header"));
    }

    // Only a leap day gives the years a meaning: they tell whether it is one of a real year.
    let has_leap_day = hours.iter().any(|(hour, ..)| (hour.month, hour.day) == ("Feb", 29));
    let record =
        |(hour, line, value): (Hour, _, _)| Record { line, time: vec![hour.spelt(has_leap_day)], value };
    Ok(Records {
        text,
        separator,
        rows: hours.into_iter().map(record).collect(),
        time_labels: vec![Vec::new()],
        value_labels: TEMPERATURES.contains(&column).then(|| "°C".into()).into_iter().collect(),
        value_column: format!("column `{name}`"),
        missing_code: Some(code),
        first_row_advice: String::new(),
    })
}

/// The time of a row, which is the end of its interval.
struct Hour {
    year: u32,
    month: &'static str,
    day: u32,
    /// Since midnight.
    minutes: u32,
}

impl Hour {
    /// The hour counts from 1, and the minute runs within it. Hourly files give the full hour as 0 or as 60.
    fn parse(cells: &[&str]) -> Option<Self> {
        let [year, month, day, hour, minute] =
            cells.first_chunk()?.map(|cell| natural(without_zero_decimals(cell), 1..=4));
        let minute = Some(minute?).filter(|minute| (1..60).contains(minute)).unwrap_or(60);
        Some(Self {
            year: year?,
            month: MONTHS.get(month?.checked_sub(1)? as usize)?,
            day: day?,
            minutes: 60 * (hour.filter(|hour| (1..=24).contains(hour))? - 1) + minute,
        })
    }

    fn spelt(&self, has_year: bool) -> String {
        let Self { year, month, day, minutes } = self;
        let year = if has_year { format!("{year:04} ") } else { String::new() };
        format!("{year}{month} {day} {:02}:{:02}", minutes / 60, minutes % 60)
    }
}
