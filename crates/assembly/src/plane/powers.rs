//! The signs of the sources and fluxes, for the bounds of the maximum principle.

use super::tables::Tables;
use crate::bounds::Powers;
use crate::problem::Role;

impl Tables {
    pub(crate) fn powers(&self) -> Powers {
        let mut values = Vec::new();
        for (_, tiling) in self.exchanges.tilings.iter().filter(|(role, _)| *role == Role::Flux) {
            values.extend(tiling.range.into_iter().filter(|end| end.is_finite()));
        }
        for rise in self.subdomains.iter().filter_map(|terms| terms.rise.as_ref()) {
            values.extend(rise.samples());
        }
        Powers { values, are_all: true }
    }
}
