//! The keys of a problem file and the types of their values.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::text::Text;
use crate::{Error, Formula};

/// The version of the file formats. Later releases go on reading it; keys and columns may be added to it.
pub const FORMAT_VERSION: u32 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Keys {
    /// Checked before all others, by [`check_version`].
    #[serde(rename = "version")]
    _version: Option<de::IgnoredAny>,
    pub end_time: Option<Spanned<Number>>,
    pub diffusivity: Option<Spanned<Number>>,
    pub initial: Option<Spanned<Datum>>,
    pub dirichlet: Option<Spanned<Datum>>,
    pub method: Option<Spanned<String>>,
    pub baseline: Option<Number>,
    pub domain: Option<Spanned<ShapeKeys>>,
    #[serde(default)]
    pub boundary: Vec<Spanned<BoundaryKeys>>,
    #[serde(default)]
    pub output: OutputKeys,
}

/// `[domain]`, or one of its holes.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `polygon`, `circle`, `curve` or `file`")]
pub(super) struct ShapeKeys {
    pub polygon: Option<Spanned<Vec<Numbers<2>>>>,
    pub arcs: Option<Spanned<Vec<Spanned<ArcKeys>>>>,
    pub circle: Option<Spanned<CircleKeys>>,
    pub curve: Option<Spanned<CurveKeys>>,
    pub file: Option<Spanned<String>>,
    pub name: Option<Spanned<String>>,
    pub exterior: Option<Spanned<bool>>,
    #[serde(default)]
    pub holes: Vec<Spanned<ShapeKeys>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { side = 1, degrees = 90 }")]
pub(super) struct ArcKeys {
    pub side: Count,
    pub degrees: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { center = [0, 0], radius = 1 }")]
pub(super) struct CircleKeys {
    pub center: Numbers<2>,
    pub radius: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with formulas `x` and `y` in s")]
pub(super) struct CurveKeys {
    pub x: Spanned<Datum>,
    pub y: Spanned<Datum>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `sides` or `name`, and `dirichlet`")]
pub(super) struct BoundaryKeys {
    pub sides: Option<Spanned<Vec<Count>>>,
    pub name: Option<Spanned<String>>,
    pub dirichlet: Spanned<Datum>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the table [output]")]
pub(super) struct OutputKeys {
    #[serde(default)]
    pub probes: Vec<Spanned<Numbers<3>>>,
    pub accuracy: Option<Spanned<Number>>,
    pub field_times: Option<Spanned<Vec<Number>>>,
    pub field_time_count: Option<Spanned<Count>>,
    pub field_vertices: Option<Count>,
    pub field_window: Option<Spanned<Vec<Numbers<2>>>>,
}

impl Keys {
    pub fn read(text: &Text) -> Result<Self, Error> {
        let table = DeTable::parse(text.as_str()).map_err(|error| toml_error(text, &error))?;
        check_version(text, table.get_ref())?;
        Self::deserialize(toml::de::Deserializer::from(table)).map_err(|error| toml_error(text, &error))
    }
}

/// A later version may have keys that we do not know, and the version is the thing to report.
pub(crate) fn check_version(text: &Text, table: &DeTable<'_>) -> Result<(), Error> {
    let Some(value) = table.get("version") else { return Ok(()) };
    let version = match value.get_ref() {
        DeValue::Integer(number) => number.as_str().parse().ok(),
        DeValue::Float(number) => number.as_str().parse().ok(),
        DeValue::String(number) => number.trim().parse::<f64>().ok(),
        _ => None,
    };
    let cause = match version {
        Some(version) if version == f64::from(FORMAT_VERSION) => return Ok(()),
        Some(version) if version > f64::from(FORMAT_VERSION) => format!(
            "the file has format version {version}, but this heatbem reads only version {FORMAT_VERSION}; \
             use a later release"
        ),
        _ => format!("`version` is that of the file format, and must be {FORMAT_VERSION}"),
    };
    Err(text.error(text.line_at(value.span().start), cause))
}

/// The parser's message in the user's words, with the line that it is about.
pub(crate) fn toml_error(text: &Text, error: &toml::de::Error) -> Error {
    let line = error.span().map(|span| text.line_at(span.start));
    let content = line.and_then(|line| text.as_str().lines().nth(line - 1)).unwrap_or_default();
    let message = error.message().trim().replace(" field `", " key `").replace("a sequence", "a list");
    let message: String = message.chars().map(|c| if c.is_control() { ' ' } else { c }).take(1000).collect();
    let shown = if content.trim().is_empty() {
        String::new()
    } else {
        format!(", in {}", crate::error::quoted(content))
    };
    let hint = hint(&message, content).map(|hint| format!("; {hint}")).unwrap_or_default();
    text.error(line, format!("{message}{shown}{hint}"))
}

fn hint(message: &str, line: &str) -> Option<&'static str> {
    let (key, value) = line.split('#').next()?.split_once('=').unwrap_or((line, ""));
    let (key, value) = (key.trim(), value.trim());
    let top_keys = ["version", "end_time", "diffusivity", "initial", "dirichlet", "method", "baseline"];
    if line.contains(['“', '”', '„', '‘', '’']) {
        Some("use straight quotes")
    } else if message.starts_with("unknown key") {
        top_keys.contains(&key).then_some("this key belongs above the first [table]")
    } else if ["[boundary]", "[domain.holes]"].contains(&line.trim()) {
        Some("this table needs double brackets")
    } else if key == "file" && value.contains('\\') {
        Some("write a path with `/`, or in single quotes")
    } else if value.is_empty() || value.starts_with(['"', '\'', '[', '{']) || !top_keys.contains(&key) {
        None
    } else if value.replacen(',', ".", 1).parse::<f64>().is_ok() && value.contains(',') {
        Some("numbers have a decimal point, and no commas")
    } else if value.trim_start_matches('-').starts_with('.') || value.ends_with('.') {
        Some("a decimal point needs a digit on both sides")
    } else {
        value.parse::<f64>().is_err().then_some("formulas and words go in quotes, and numbers have no units")
    }
}

/// A number, or the text of a formula.
pub(super) enum Datum {
    Number(f64),
    Formula(String),
}

impl<'de> Deserialize<'de> for Datum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(DatumVisitor)
    }
}

struct DatumVisitor;

impl Visitor<'_> for DatumVisitor {
    type Value = Datum;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or a formula in quotes")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Datum, E> {
        self.visit_f64(value as f64)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Datum, E> {
        if value.is_finite() { Ok(Datum::Number(value)) } else { Err(E::custom("the number is not finite")) }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Datum, E> {
        Ok(Datum::Formula(text.into()))
    }
}

/// A finite number, which may be given as a constant formula such as `"sqrt(3)/2"`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Datum")]
pub(super) struct Number(pub f64);

impl TryFrom<Datum> for Number {
    type Error = String;

    fn try_from(datum: Datum) -> Result<Self, String> {
        let value = match datum {
            Datum::Number(value) => value,
            Datum::Formula(text) => {
                Formula::parse(&text, []).map_err(|error| error.to_string())?.evaluate([])
            }
        };
        if value.is_finite() { Ok(Self(value)) } else { Err("the number is not finite".into()) }
    }
}

/// A whole number from 0 on.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Number")]
pub(super) struct Count(pub usize);

impl TryFrom<Number> for Count {
    type Error = String;

    fn try_from(Number(value): Number) -> Result<Self, String> {
        if value >= 0.0 && value.fract() == 0.0 {
            Ok(Self(value as usize))
        } else {
            Err(format!("expected a whole number from 0 on, but found {value}"))
        }
    }
}

/// `[x, y]` or `[t, x, y]`. A plain array would let further numbers pass unseen.
#[derive(Clone, Copy)]
pub(super) struct Numbers<const N: usize>(pub [f64; N]);

impl<'de, const N: usize> Deserialize<'de> for Numbers<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Numbers([0.0; N]))
    }
}

impl<'de, const N: usize> Visitor<'de> for Numbers<N> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if N == 2 { "a point [x, y]" } else { "a probe [t, x, y]" })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self, A::Error> {
        let mut values = Vec::with_capacity(N);
        while let Some(Number(value)) = list.next_element()? {
            values.push(value);
        }
        values[..].try_into().map(Self).map_err(|_| de::Error::invalid_length(values.len(), &self))
    }
}
