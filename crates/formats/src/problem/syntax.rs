//! What is checked of a TOML file before its keys: the syntax and the version.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::Error;
use crate::error::quoted;
use crate::text::Text;

/// The version of the file formats. Later releases go on reading it; keys and columns may be added to it.
pub const FORMAT_VERSION: u32 = 1;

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

/// TOML has dates and clock times without quotes. That of a `start` becomes text, and no other key takes one.
pub(super) fn spell_dates(text: &Text, table: &mut DeTable<'_>) -> Result<(), Error> {
    table.iter_mut().try_for_each(|(key, value)| spell_date(text, key.get_ref(), value))
}

fn spell_date(text: &Text, key: &str, value: &mut Spanned<DeValue<'_>>) -> Result<(), Error> {
    let span = value.span();
    match value.get_mut() {
        DeValue::Table(table) => spell_dates(text, table),
        DeValue::Array(items) => items.iter_mut().try_for_each(|item| spell_date(text, key, item)),
        date @ DeValue::Datetime(_) if key == "start" => {
            *date = DeValue::String(text.as_str()[span].to_owned().into());
            Ok(())
        }
        DeValue::Datetime(_) => {
            let cause = format!(
                "{} in {} is a date or clock time, which only a `file` of data and its `start` can have; give times as \
                 numbers, and put names in quotes",
                quoted(&text.as_str()[span.clone()]),
                quoted(key)
            );
            Err(text.error(text.line_at(span.start), cause))
        }
        _ => Ok(()),
    }
}

/// Whether the byte at `offset` lies between the braces of a table in `value`.
fn is_in_braces(text: &Text, value: &Spanned<DeValue<'_>>, offset: usize) -> bool {
    let is_here = value.span().contains(&offset) && text.as_str()[value.span()].starts_with('{');
    match value.get_ref() {
        DeValue::Table(table) => is_here || table.values().any(|inner| is_in_braces(text, inner, offset)),
        DeValue::Array(items) => items.iter().any(|item| is_in_braces(text, item, offset)),
        _ => false,
    }
}

/// The parser's message in the user's words, with the line that it is about.
pub(crate) fn toml_error(text: &Text, error: &toml::de::Error) -> Error {
    let line = error.span().map(|span| text.line_at(span.start));
    let content = line.and_then(|line| text.as_str().lines().nth(line - 1)).unwrap_or_default();
    let message = error.message().trim().replace(" field `", " key `").replace("a sequence", "a list");
    let message: String = message.chars().map(|c| if c.is_control() { ' ' } else { c }).take(1000).collect();
    let shown = if content.trim().is_empty() { String::new() } else { format!(", in {}", quoted(content)) };
    let table = DeTable::parse(text.as_str()).ok().zip(error.span());
    let in_braces = table.is_some_and(|(table, span)| {
        table.get_ref().values().any(|value| is_in_braces(text, value, span.start))
    });
    let hint = hint(&message, content, in_braces).map(|hint| format!("; {hint}")).unwrap_or_default();
    text.error(line, format!("{message}{shown}{hint}"))
}

fn hint(message: &str, line: &str, in_braces: bool) -> Option<&'static str> {
    let (key, value) = line.split('#').next()?.split_once('=').unwrap_or((line, ""));
    let (key, value) = (key.trim(), value.trim());
    let top_keys = [
        "version",
        "end_time",
        "diffusivity",
        "initial",
        "celsius",
        "dirichlet",
        "method",
        "baseline",
        "conductivity",
        "heat_capacity",
        "density",
        "specific_heat",
        "source",
        "flux",
        "convection",
        "radiation",
    ];
    if line.contains(['“', '”', '„', '‘', '’']) {
        Some("use straight quotes")
    } else if message.starts_with("unknown key") {
        (top_keys.contains(&key) && !in_braces).then_some("this key belongs above the first [table]")
    } else if ["[boundary]", "[region]", "[contact]", "[domain.holes]", "[region.holes]"]
        .contains(&line.trim())
    {
        Some("this table needs double brackets")
    } else if (key == "file" || value.contains("file")) && value.contains('\\') {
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
