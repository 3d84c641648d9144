//! Dated files each count from their own first row. That is refused unless it puts them all on one clock.

use toml::Spanned;

use super::source::Source;
use crate::Error;
use crate::error::quoted;
use crate::series::{Origin, Start};

/// A file of dates or clock times.
pub(super) struct DatedFile {
    name: Spanned<String>,
    origin: Origin,
    has_start: bool,
}

impl DatedFile {
    /// `None` if the user has said that it counts from its own first row.
    pub fn new(name: &Spanned<String>, origin: Origin, start: Option<&Start>) -> Option<Self> {
        (!matches!(start, Some(Start::First))).then(|| Self {
            name: name.clone(),
            origin,
            has_start: start.is_some(),
        })
    }
}

pub(super) fn check(source: &Source<'_>, files: &[DatedFile]) -> Result<(), Error> {
    let open = files.iter().filter(|file| !file.has_start);
    // Of two without a `start` the earlier is named, since it also has rows at the other's.
    let disagrees = |(file, other): &(&DatedFile, &DatedFile)| {
        let lead = other.origin.lead(&file.origin);
        lead > 0.0 || lead < 0.0 && other.has_start
    };
    let Some((file, other)) =
        open.flat_map(|file| files.iter().map(move |other| (file, other))).find(disagrees)
    else {
        return Ok(());
    };
    let own_start = file.origin.spelt_for(&file.origin);
    let others_start = other.origin.spelt_for(&file.origin);
    let cause = format!(
        "t = 0 is {own_start} in {}, but {others_start} in {} on line {}; add `start = \"{others_start}\"` here to put \
         both on one clock, or `start = \"first\"` to count from this file's first row",
        quoted(file.name.get_ref()),
        quoted(other.name.get_ref()),
        source.line(&other.name)
    );
    Err(source.error(&file.name, cause))
}
