//! The date and clock time at which a series has t = 0, for comparing it with that of another.

use chrono::{Datelike, Days};

use super::calendar::{Moment, Reading, Years};
use super::parts::DAY;

#[derive(Clone)]
pub(crate) struct Origin {
    /// One for each order of day and month that the file allows.
    moments: Vec<Moment>,
    has_year: bool,
    written: String,
}

impl Origin {
    pub(super) fn new(readings: &[Reading], written: String) -> Self {
        let moments = readings.iter().map(|reading| reading.start).collect();
        Self { moments, has_year: readings[0].years == Years::Written, written }
    }

    /// The seconds by which it lies after `other`; 0 if the two may be the same, or only one has a date.
    pub fn lead(&self, other: &Self) -> f64 {
        let lead = |(own, others): (&Moment, &Moment)| match (own.date, others.date) {
            (Some(_), None) | (None, Some(_)) => 0.0,
            (Some(date), Some(others_date)) if !(self.has_year && other.has_year) => {
                Moment { date: date.with_year(others_date.year()).or(Some(date)), ..*own }.since(*others)
            }
            _ => own.since(*others),
        };
        let pairs = self.moments.iter().flat_map(|own| other.moments.iter().map(move |others| (own, others)));
        pairs.map(lead).min_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    /// As a `start` that the file of `other` takes: in the order of ISO 8601, unless day and month are open.
    pub fn spelt_for(&self, other: &Self) -> String {
        let Moment { date, clock, zone } = self.moments[0];
        let Some(date) = date.filter(|_| self.moments.iter().all(|moment| moment.date == date)) else {
            return self.written.clone();
        };
        let (date, clock) =
            (date.checked_add_days(Days::new((clock / DAY) as u64)).unwrap_or(date), clock % DAY);
        let year = if self.has_year { format!("{:04}-", date.year()) } else { String::new() };
        let sexagesimal = |seconds: f64| {
            format!("{:02}:{:02}", (seconds / 3600.0).floor(), (seconds / 60.0).floor() % 60.0)
        };
        let seconds = if clock % 60.0 == 0.0 { String::new() } else { format!(":{:06.3}", clock % 60.0) };
        let zone = zone.filter(|_| other.moments[0].zone.is_some());
        let zone =
            zone.map(|zone| format!("{}{}", if zone < 0.0 { '-' } else { '+' }, sexagesimal(zone.abs())));
        let (month, day, clock) = (date.month(), date.day(), sexagesimal(clock));
        format!(
            "{year}{month:02}-{day:02} {clock}{}{}",
            seconds.trim_end_matches(".000"),
            zone.unwrap_or_default()
        )
    }
}
