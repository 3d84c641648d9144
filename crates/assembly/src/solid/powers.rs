//! The signs of the sources and fluxes, for the bounds of the maximum principle.

use super::tables::Tables;
use crate::bounds::Powers;
use crate::plane::rise::Rise;
use crate::problem::{Datum, Role};

impl Tables {
    /// The tables have only the sum G of flux and exchange at u₀. A sign of that is the flux's own unless an ambient
    /// temperature lies on the same side of u₀.
    pub(crate) fn powers(&self) -> Powers {
        let mut powers =
            Powers { values: self.rises.iter().flatten().flat_map(Rise::samples).collect(), are_all: true };
        if !self.laws.iter().any(|law| Role::Flux.data(&law.condition).any(Datum::is_function)) {
            return powers;
        }
        let exchanges = self.laws.iter().any(|law| !law.condition.is_dirichlet() && !law.gives_flux());
        for (gain, temperature) in self.gains.into_iter().zip(self.survey.range) {
            if exchanges && temperature != self.survey.baseline {
                powers.are_all &= gain == 0.0;
            } else {
                powers.values.push(gain);
            }
        }
        powers
    }
}
