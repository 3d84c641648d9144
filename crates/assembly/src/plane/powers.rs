//! The signs of the sources and fluxes, for the bounds of the maximum principle.

use heatbem_quadrature::cached::gauss;

use super::tables::Tables;
use crate::bounds::Powers;
use crate::problem::Role;

/// A source is sampled at so many times of each tile: more than the polynomial that fits it there has turns.
const POINTS: usize = 12;

impl Tables {
    pub(crate) fn powers(&self) -> Powers {
        let mut values = Vec::new();
        for (_, tiling) in self.exchanges.tilings.iter().filter(|(role, _)| *role == Role::Flux) {
            values.extend(tiling.range.into_iter().filter(|end| end.is_finite()));
        }
        for rise in self.subdomains.iter().filter_map(|terms| terms.rise.as_ref()) {
            // Between these times the source is smooth.
            for ends in rise.features().named_times.windows(2) {
                let inner = gauss(POINTS).nodes().iter().map(|xi| ends[0] + xi * (ends[1] - ends[0]));
                let times = inner.chain([ends[0].next_up(), ends[1].next_down()]);
                values.extend(times.filter_map(|t| rise.source_at(t).ok()));
            }
        }
        Powers { values, are_all: true }
    }
}
