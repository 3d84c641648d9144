//! Patches before the subdomains have their numbers.

use super::atlas::{Beyond, Patch};
use super::owners::Owner;
use crate::solid::Surface;
use crate::solid::chart::Chart;
use crate::solid::cover::{Deviation, cover};

/// With what lies behind it and ahead of it, and its side if it is on one.
#[derive(Clone, Debug)]
pub(super) struct Wall {
    pub chart: Chart,
    pub deviation: Deviation,
    pub owners: [Owner; 2],
    pub side: Option<usize>,
}

impl Wall {
    /// `regions` has that of each subdomain, ascending.
    pub fn numbered(&self, regions: &[Option<usize>]) -> Option<Patch> {
        let number = |region: Option<usize>| regions.partition_point(|&other| other < region);
        let (chart, region, beyond) = match self.owners {
            [Owner::Domain(behind), Owner::Domain(ahead)] => {
                (self.chart.clone(), behind, Beyond::Subdomain(number(ahead)))
            }
            [Owner::Domain(behind), Owner::Outside] => (self.chart.clone(), behind, Beyond::Side(self.side?)),
            [Owner::Outside, Owner::Domain(ahead)] => (self.chart.turned(), ahead, Beyond::Side(self.side?)),
            [Owner::Outside, Owner::Outside] => return None,
        };
        (self.owners[0] != self.owners[1]).then_some(Patch {
            chart,
            deviation: self.deviation,
            subdomain: number(region),
            beyond,
        })
    }
}

/// Those triangles of a surface that are walls, each with what lies behind it and ahead of it.
#[derive(Debug)]
pub(super) struct Sheet {
    pub shape: Surface,
    pub is_domain: bool,
    pub owners: Vec<Option<[Owner; 2]>>,
}

/// All walls of a domain: the rectangles of boxes, and the triangles of other bodies.
#[derive(Debug, Default)]
pub(super) struct Walls {
    pub rectangles: Vec<Wall>,
    pub sheets: Vec<Sheet>,
}

impl Walls {
    pub fn of_whole(domain: &Surface) -> Self {
        let owners = vec![Some([Owner::Domain(None), Owner::Outside]); domain.len()];
        Self {
            rectangles: Vec::new(),
            sheets: vec![Sheet { shape: domain.clone(), is_domain: true, owners }],
        }
    }

    /// All that they border on.
    pub fn owners(&self) -> impl Iterator<Item = Owner> {
        let of_sheets = self.sheets.iter().flat_map(|sheet| sheet.owners.iter().flatten().copied());
        of_sheets.chain(self.rectangles.iter().map(|wall| wall.owners)).flatten()
    }

    /// Patches that keep within the `tolerance` of them. `regions` has that of each subdomain, ascending.
    pub fn patches(&self, tolerance: f64, regions: &[Option<usize>]) -> Vec<Patch> {
        let mut walls = Vec::new();
        for Sheet { shape, is_domain, owners } in &self.sheets {
            for found in cover(shape.shells(), owners, tolerance) {
                let side = is_domain.then(|| shape.side_of(found.triangle));
                let wall = |owners| Wall { chart: found.chart, deviation: found.deviation, owners, side };
                walls.extend(owners[found.triangle].map(wall));
            }
        }
        walls.iter().chain(&self.rectangles).filter_map(|wall| wall.numbered(regions)).collect()
    }
}
