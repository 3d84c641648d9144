//! Dates and clock times in a cell, as far as they can be read without knowing the order of day and month.

use chrono::{Month, Weekday};

use super::number;

/// One of the parts of a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Field {
    /// One or two digits.
    Short(u32),
    /// Four digits.
    Year(u32),
    /// A name, as its number from 1.
    Month(u32),
}

impl Field {
    /// From a `word` in lower case.
    pub fn parse(word: &str) -> Option<Self> {
        let ordinal = ["st", "nd", "rd", "th"].iter().find_map(|suffix| word.strip_suffix(suffix));
        let month = || if word == "sept" { Some(Month::September) } else { word.parse().ok() };
        (natural(ordinal.unwrap_or(word), 1..=2).map(Self::Short))
            .or_else(|| natural(word, 4..=4).map(Self::Year))
            .or_else(|| month().map(|month| Self::Month(month.number_from_month())))
    }
}

/// The parts of a date in the order written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Date {
    Whole([Field; 3]),
    WithoutYear([Field; 2]),
}

/// A date, a clock time, or both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timestamp {
    pub date: Option<Date>,
    /// The seconds since midnight.
    pub clock: Option<f64>,
    /// The seconds by which the clock is ahead of UTC.
    pub zone: Option<f64>,
}

pub(crate) fn parse(cell: &str) -> Option<Timestamp> {
    // `Wednesday, September 30, 2020 at 11:59:59.123456789 p.m. UTC+05:30` has fewer.
    const LONGEST: usize = 80;
    if cell.len() > LONGEST || !cell.is_ascii() {
        return None;
    }
    let text = cell.to_ascii_lowercase();
    let text = extended(&text).unwrap_or(text);
    let Some(colon) = text.find(':') else {
        // `1.5` is a number.
        let date = date(&text).filter(|_| number::parse(&text).is_none())?;
        return Some(Timestamp { date: Some(date), clock: None, zone: None });
    };
    let (day, time) = text.split_at(text[..colon].trim_end_matches(is_digit).len());
    let date = match day {
        "" => None,
        _ => Some(date(day.strip_suffix(" at ").or(day.strip_suffix(['t', ' ', '_']))?)?),
    };
    let (clock, rest) = clock(time)?;
    let zone = if rest.is_empty() { None } else { Some(zone(rest)?) };
    // Without a date the hours may run on, as those of a stopwatch do.
    (date.is_none() || clock <= 86_400.0).then_some(Timestamp { date, clock: Some(clock), zone })
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// The value of so many `digits` and nothing else.
pub(crate) fn natural(text: &str, digits: std::ops::RangeInclusive<usize>) -> Option<u32> {
    (digits.contains(&text.len()) && text.chars().all(is_digit)).then(|| text.parse().ok())?
}

/// ISO 8601's basic format, `20240517` or `20240517t0930z`, in the extended one.
fn extended(text: &str) -> Option<String> {
    let (day, rest) = text.split_at_checked(8)?;
    natural(day, 8..=8).filter(|day| (18_000_000..22_000_000).contains(day))?;
    let day = format!("{}-{}-{}", &day[..4], &day[4..6], &day[6..]);
    let time = rest.strip_prefix(['t', ' ']).unwrap_or(rest);
    match time.len() - time.trim_start_matches(is_digit).len() {
        0 if rest.is_empty() => Some(day),
        1 | 2 if time.contains(':') => Some(format!("{day} {time}")),
        4 => Some(format!("{day} {}:{}", &time[..2], &time[2..])),
        6 => Some(format!("{day} {}:{}:{}", &time[..2], &time[2..4], &time[4..])),
        _ => None,
    }
}

fn date(text: &str) -> Option<Date> {
    let words = text.split(['-', '/', '.', ' ']).map(|word| word.trim_end_matches(','));
    let words = words.filter(|word| !word.is_empty() && word.parse::<Weekday>().is_err());
    let fields: Vec<Field> = words.map(Field::parse).collect::<Option<_>>()?;
    let has_words = text.contains(char::is_alphabetic);
    let has_marks =
        |marks: &[char], least| marks.iter().any(|&mark| text.trim().matches(mark).count() >= least);
    // `1.5 12` and `1 -2` are two numbers.
    match fields[..] {
        [a, b, c] if has_words || has_marks(&['-', '/', '.', ' '], 2) => Some(Date::Whole([a, b, c])),
        [Field::Year(_), _] | [_, Field::Year(_)] => None,
        [a, b] if has_words || has_marks(&['-', '/', '.'], 1) && !has_marks(&[' '], 1) => {
            Some(Date::WithoutYear([a, b]))
        }
        _ => None,
    }
}

/// The seconds of `h:mm` or `h:mm:ss.s` on a clock of 12 or 24 hours, and the text behind it.
fn clock(text: &str) -> Option<(f64, &str)> {
    let rest = text.trim_start_matches(|c| is_digit(c) || ":.,".contains(c));
    let mut parts = text[..text.len() - rest.len()].splitn(3, ':');
    let (hours, minutes) = (natural(parts.next()?, 1..=6)?, natural(parts.next()?, 2..=2)?);
    let seconds = parts.next().map_or(Some(0.0), number::parse)?;
    let half_days = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)];
    let rest = rest.trim();
    let (hours, rest) =
        match half_days.iter().find_map(|(mark, start)| Some((start, rest.strip_prefix(mark)?))) {
            Some((start, rest)) => ((hours <= 12).then_some(start + hours % 12)?, rest.trim()),
            None => (hours, rest),
        };
    (minutes < 60 && seconds < 61.0).then_some((f64::from(60 * hours + minutes) * 60.0 + seconds, rest))
}

/// The seconds of `z`, `utc`, `+01:00`, `-0530` or `gmt+1`.
fn zone(text: &str) -> Option<f64> {
    let offset = ["z", "utc", "gmt"].iter().find_map(|name| text.strip_prefix(name)).unwrap_or(text).trim();
    if offset.is_empty() {
        return Some(0.0);
    }
    let digits = offset.strip_prefix(['+', '-'])?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at(2),
        None => (digits, "00"),
    };
    let (hours, minutes) = (natural(hours, 1..=2)?, natural(minutes, 2..=2)?);
    let sign = if offset.starts_with('-') { -60.0 } else { 60.0 };
    (hours < 24 && minutes < 60).then_some(sign * f64::from(60 * hours + minutes))
}
