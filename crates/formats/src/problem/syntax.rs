//! What is checked of a TOML file before its keys: the syntax and the version.

use toml::de::{DeTable, DeValue};

use crate::Error;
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
    let top_keys = [
        "version",
        "end_time",
        "diffusivity",
        "initial",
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
        top_keys.contains(&key).then_some("this key belongs above the first [table]")
    } else if ["[boundary]", "[region]", "[domain.holes]", "[region.holes]"].contains(&line.trim()) {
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
