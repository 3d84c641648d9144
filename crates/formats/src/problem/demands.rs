//! What a problem needs once it has more than given temperatures: the direct method, and mostly a conductivity.

use heatbem::Method;
use toml::Spanned;

use super::material::CAPACITY_KEYS;
use super::source::Source;
use crate::Error;

/// A key that goes beyond given temperatures in one material.
pub(super) struct Demand {
    what: Spanned<&'static str>,
    needs_conductivity: bool,
}

impl Demand {
    pub fn new<T>(place: &Spanned<T>, what: &'static str, needs_conductivity: bool) -> Self {
        Self { what: Spanned::new(place.span(), what), needs_conductivity }
    }
}

pub(super) fn check(
    source: &Source<'_>,
    method: Method,
    has_conductivity: bool,
    demands: &[Demand],
) -> Result<(), Error> {
    if let Some(Demand { what, .. }) = demands.first().filter(|_| method == Method::Indirect) {
        let cause =
            "the indirect method needs `dirichlet` on all sides, and no region or source; leave out `method`";
        return Err(source.error(what, cause));
    }
    match demands.iter().find(|demand| demand.needs_conductivity) {
        Some(Demand { what, .. }) if !has_conductivity => {
            let cause = format!(
                "{} needs `conductivity` at the top of the file, with {CAPACITY_KEYS}",
                what.get_ref()
            );
            Err(source.error(what, cause))
        }
        _ => Ok(()),
    }
}
