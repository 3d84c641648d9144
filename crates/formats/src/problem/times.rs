//! `times` in `[output]`: a list, or a progression up to the end time.

use std::fmt;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};

use super::values::Number;

const FORMS: &str = "a list of times, { every = 3600 } or { from = 1e-5, per_decade = 4 }";
/// A time that passes the end time by less than this share of it is the end time.
const ROUNDING: f64 = 1e-12;

pub(super) enum TimesKeys {
    List(Vec<Number>),
    Progression(Progression),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Progression {
    every: Option<Number>,
    from: Option<Number>,
    per_decade: Option<Number>,
}

impl TimesKeys {
    /// The times, of which there is at least one, or what is wrong with them. Of more than `most`, one more is given.
    pub fn up_to(&self, end: f64, most: usize) -> Result<Vec<f64>, String> {
        let progression = |time: &dyn Fn(f64) -> f64| {
            let all = (0..=most).map(|k| time(k as f64)).take_while(|&t| t <= end * (1.0 + ROUNDING));
            all.map(|t| if t >= end * (1.0 - ROUNDING) { end } else { t }).collect::<Vec<f64>>()
        };
        let times = match self {
            Self::List(times) => times.iter().map(|time| time.0).collect(),
            Self::Progression(Progression { every: Some(Number(step)), from: None, per_decade: None })
                if *step > 0.0 =>
            {
                // Fifteen digits make three steps of 0.05 the 0.15 that was meant.
                progression(&|k| format!("{:.14e}", (k + 1.0) * step).parse().unwrap_or(f64::NAN))
            }
            Self::Progression(Progression {
                every: None,
                from: Some(Number(first)),
                per_decade: Some(Number(count)),
            }) if *first > 0.0 && *count > 0.0 => progression(&|k| first * 10f64.powf(k / count)),
            Self::Progression(_) => return Err(format!("`times` is {FORMS}, with positive numbers")),
        };
        match times.iter().find(|t| !(0.0..=end).contains(*t)) {
            Some(t) => Err(format!("the time {t} is outside the time interval [0, {end}]")),
            None if times.is_empty() => Err(format!("`times` has no time up to the end time {end}")),
            None => Ok(times),
        }
    }
}

impl<'de> Deserialize<'de> for TimesKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TimesVisitor)
    }
}

struct TimesVisitor;

impl<'de> Visitor<'de> for TimesVisitor {
    type Value = TimesKeys;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(FORMS)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<TimesKeys, A::Error> {
        Deserialize::deserialize(SeqAccessDeserializer::new(list)).map(TimesKeys::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<TimesKeys, A::Error> {
        Deserialize::deserialize(MapAccessDeserializer::new(map)).map(TimesKeys::Progression)
    }
}
