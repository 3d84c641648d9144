//! A patch before the subdomains have their numbers.

use super::atlas::{Beyond, Patch};
use super::owners::Owner;
use crate::solid::chart::Chart;

/// With what lies behind it and ahead of it, and its side if it is on one.
pub(super) struct Wall {
    pub chart: Chart,
    pub owners: [Owner; 2],
    pub side: Option<usize>,
}

impl Wall {
    /// `regions` has that of each subdomain, ascending.
    pub fn numbered(&self, regions: &[Option<usize>]) -> Option<Patch> {
        let number = |region: Option<usize>| regions.partition_point(|&other| other < region);
        let (chart, region, beyond) = match self.owners {
            [Owner::Domain(behind), Owner::Domain(ahead)] => {
                (self.chart, behind, Beyond::Subdomain(number(ahead)))
            }
            [Owner::Domain(behind), Owner::Outside] => (self.chart, behind, Beyond::Side(self.side?)),
            [Owner::Outside, Owner::Domain(ahead)] => (self.chart.turned(), ahead, Beyond::Side(self.side?)),
            [Owner::Outside, Owner::Outside] => return None,
        };
        (self.owners[0] != self.owners[1]).then_some(Patch { chart, subdomain: number(region), beyond })
    }
}
