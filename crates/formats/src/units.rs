//! The units that a file states in the labels of its columns, or in a title.

use std::fmt;

/// A unit of time or length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    /// As a message calls it.
    pub name: &'static str,
    /// In seconds or metres.
    pub size: f64,
}

/// The name of each unit, its size, and its spellings in lower case.
type Units = [(&'static str, f64, &'static str)];

const TIMES: &Units = &[
    ("nanoseconds", 1e-9, "ns nsec nanosecond nanoseconds"),
    ("microseconds", 1e-6, "us µs μs usec microsecond microseconds"),
    ("milliseconds", 1e-3, "ms msec msecs millis millisecond milliseconds"),
    ("seconds", 1.0, "s sec secs second seconds sek sekunden"),
    ("minutes", 60.0, "m min mins minute minutes minuten"),
    ("hours", 3600.0, "h hr hrs hour hours std stunde stunden heures"),
    ("days", 86_400.0, "d day days doy tag tage jours"),
    ("weeks", 604_800.0, "wk week weeks"),
    ("months", 2_629_800.0, "month months"),
    ("years", 31_557_600.0, "a y yr yrs year years"),
];

const LENGTHS: &Units = &[
    ("nanometres", 1e-9, "nm"),
    ("micrometres", 1e-6, "um µm μm micron microns micrometres micrometers"),
    ("mils", 2.54e-5, "mil mils"),
    ("millimetres", 1e-3, "mm millimetre millimetres millimeter millimeters"),
    ("centimetres", 1e-2, "cm centimetre centimetres centimeter centimeters"),
    ("inches", 0.0254, "in inch inches"),
    ("decimetres", 0.1, "dm"),
    ("feet", 0.3048, "ft foot feet"),
    ("metres", 1.0, "m metre metres meter meters"),
    ("kilometres", 1e3, "km kilometres kilometers"),
];

fn find(units: &Units, word: &str) -> Option<Unit> {
    let found = units.iter().find(|(.., spellings)| spellings.split(' ').any(|spelling| spelling == word));
    found.map(|&(name, size, _)| Unit { name, size })
}

/// The words of a label in lower case, also those of `timeMin`. A degree sign is the word `deg`, and so is a letter of
/// a legacy code page before C or F.
pub(crate) fn words(label: &str) -> Vec<String> {
    let label =
        label.replace('℃', "°C").replace('℉', "°F").replace("\u{FFFD}m", "um").replace("\u{FFFD}s", "us");
    let mut spaced = String::new();
    let mut before = ' ';
    for c in label.chars() {
        match c {
            '°' | 'º' | '˚' | char::REPLACEMENT_CHARACTER => spaced += " deg ",
            _ if before.is_lowercase() && c.is_uppercase() => spaced.extend([' ', c]),
            _ => spaced.push(if c.is_alphanumeric() { c } else { ' ' }),
        }
        before = c;
    }
    spaced.to_lowercase().split_whitespace().map(String::from).collect()
}

/// The words in each pair of brackets.
fn bracketed(label: &str) -> impl Iterator<Item = Vec<String>> {
    label.split(['(', '[', '{']).skip(1).filter_map(|rest| rest.split([')', ']', '}']).next()).map(words)
}

/// The unit in `t [min]`, `t/min`, `time_min` or `minutes since noon`. That in `run of 5 min` is none of the column's.
fn of_label(units: &Units, label: &str) -> Option<Unit> {
    let is_count = |word: &String| word.starts_with(|c: char| c.is_ascii_digit());
    let of_words = |words: &[String], is_bracketed: bool| {
        // Outside brackets these are more often something else: `sensor A`, `y`.
        let is_clear = |word: &&String| is_bracketed || !["a", "y"].contains(&word.as_str());
        let last = words.last().filter(|_| !words.iter().rev().nth(1).is_some_and(is_count));
        let first = words.first().filter(|word| is_bracketed || word.len() > 2);
        last.into_iter().chain(first).filter(is_clear).find_map(|word| find(units, word))
    };
    let name = label.split(['(', '[', '{']).next().unwrap_or_default();
    bracketed(label).find_map(|words| of_words(&words, true)).or_else(|| of_words(&words(name), false))
}

/// The unit of time that the `labels` above a column give. A row of units counts more than the name above it.
pub(crate) fn of_time(labels: &[String]) -> Option<Unit> {
    labels.iter().rev().find_map(|label| of_label(TIMES, label))
}

/// The same for a length.
pub(crate) fn of_length(labels: &[String]) -> Option<Unit> {
    labels.iter().rev().find_map(|label| of_label(LENGTHS, label))
}

/// The unit of length with this spelling in lower case.
pub(crate) fn length(spelling: &str) -> Option<Unit> {
    find(LENGTHS, spelling)
}

/// The unit of length in a title or comment such as `UNITS=mm`, `uses inches as units` or `all lengths in cm`.
pub(crate) fn stated_length(sentence: &str) -> Option<Unit> {
    let words = words(sentence);
    let is_unit = |word: &String| word == "unit" || word == "units";
    let has_unit = words.iter().any(is_unit);
    (0..words.len()).find_map(|k| {
        let before = words[..k].last();
        let is_stated = match words[k].as_str() {
            "in" => k + 1 == words.len() && before.is_some_and(is_unit),
            _ => before.is_some_and(|word| word == "in" || has_unit && !word.starts_with(char::is_numeric)),
        };
        find(LENGTHS, &words[k]).filter(|_| is_stated)
    })
}

/// A scale of temperature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    Celsius,
    Fahrenheit,
    Kelvin,
}

impl Scale {
    /// From `C`, `°C`, `degC` or `Celsius`, and the like.
    pub fn named(name: &str) -> Option<Self> {
        let name = words(name).concat();
        match name.strip_prefix("deg").unwrap_or(&name) {
            "c" | "celsius" | "centigrade" => Some(Self::Celsius),
            "f" | "fahrenheit" => Some(Self::Fahrenheit),
            "k" | "kelvin" => Some(Self::Kelvin),
            _ => None,
        }
    }

    /// The scale that the `labels` above a column give. A lone letter may be a sensor's, so it counts only in brackets,
    /// in a row of units, or after a word for a degree or a temperature.
    pub fn of_labels(labels: &[String]) -> Option<Self> {
        const BEFORE: [&str; 12] = [
            "deg",
            "degree",
            "degrees",
            "grad",
            "o",
            "in",
            "t",
            "temp",
            "temperature",
            "air",
            "ambient",
            "bulb",
        ];
        let of_label = |(row, label): (usize, &String)| {
            let words = words(label);
            let counts = |k: &usize| match k.checked_sub(1) {
                _ if words[*k].len() > 1 => true,
                Some(before) => {
                    BEFORE.contains(&words[before].as_str())
                        && (words[before] == "deg" || k + 1 == words.len())
                }
                None => row > 0 && words.len() == 1,
            };
            let in_brackets = bracketed(label).find_map(|words| Self::named(&words.concat()));
            in_brackets.or_else(|| (0..words.len()).filter(counts).find_map(|k| Self::named(&words[k])))
        };
        labels.iter().enumerate().rev().find_map(of_label)
    }

    pub fn letter(self) -> char {
        match self {
            Self::Celsius => 'C',
            Self::Fahrenheit => 'F',
            Self::Kelvin => 'K',
        }
    }

    /// A temperature on this scale in the `other`.
    pub fn convert(self, value: f64, other: Self) -> f64 {
        let celsius = match self {
            Self::Celsius => value,
            Self::Fahrenheit => (value - 32.0) / 1.8,
            Self::Kelvin => value - 273.15,
        };
        match other {
            Self::Celsius => celsius,
            Self::Fahrenheit => 1.8 * celsius + 32.0,
            Self::Kelvin => celsius + 273.15,
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::Kelvin { f.write_str("kelvin") } else { write!(f, "°{}", self.letter()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_give_their_unit_of_time() {
        let size = |label: &str| of_time(&[label.into()]).map(|unit| unit.size);
        for label in
            ["t [min]", "Time (minutes)", "t/min", "time_min", "elapsedMinutes", "Minutes since noon", "min"]
        {
            assert_eq!(size(label), Some(60.0), "{label}");
        }
        assert_eq!(
            ["Day of run (s)", "t [\u{FFFD}s]", "t (a)"].map(size),
            [1.0, 1e-6, 31_557_600.0].map(Some)
        );
        assert_eq!(["t", "time", "logger A", "run of 5 min", "Time (UTC)"].map(size), [None; 5]);
    }

    #[test]
    fn labels_give_their_scale() {
        let scale = |label: &str| Scale::of_labels(&[label.into()]);
        let labels =
            ["Air (°F)", "T [F]", "temp_f", "TempF", "T_degF", "Temp, °F (S/N 7)", "Air \u{FFFD}F", "Air ℉"];
        for label in labels {
            assert_eq!(scale(label), Some(Scale::Fahrenheit), "{label}");
        }
        assert_eq!(["C", "sensor F", "Temp (type K)", "air"].map(scale), [None; 4]);
        assert_eq!(Scale::of_labels(&["air".into(), "K".into()]), Some(Scale::Kelvin));
    }

    #[test]
    fn titles_state_a_length_only_in_so_many_words() {
        let size = |title: &str| stated_length(title).map(|unit| unit.size);
        assert_eq!(["UNITS=mm", "uses millimeters as units", "Profile in mm"].map(size), [Some(1e-3); 3]);
        assert_eq!(size("units: in"), Some(0.0254));
        assert_eq!(["bolt of 8 mm", "unit chord, drawn in May", "MM 007"].map(size), [None; 3]);
    }
}
