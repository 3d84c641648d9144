//! The patches that cover all sides and interfaces of a domain, and the subdomains that they bound.

use crate::solid::bounds::BoxTree;
use crate::solid::chart::Chart;
use crate::solid::cover::Deviation;
use crate::solid::vector::distance;
use crate::solid::{Point, Surface};

/// All of the domain whose innermost region is the same. It need not be connected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Subdomain {
    region: Option<usize>,
    volume: f64,
    area: f64,
}

impl Subdomain {
    pub(super) fn whole(domain: &Surface) -> Self {
        Self { region: None, volume: domain.volume(), area: domain.area() }
    }

    /// That region, unless it lies in none.
    pub fn region(&self) -> Option<usize> {
        self.region
    }

    /// Its volume; infinite if it is unbounded.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    /// The area of its sides and interfaces.
    pub fn area(&self) -> f64 {
        self.area
    }
}

/// A smooth piece of a side or of an interface.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Patch {
    pub chart: Chart,
    pub deviation: Deviation,
    /// That which its normal points out of.
    pub subdomain: usize,
    pub beyond: Beyond,
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beyond {
    /// The surroundings, behind this side of the domain.
    Side(usize),
    Subdomain(usize),
}

/// The point of a patch that is nearest to a given one.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub patch: usize,
    pub at: [f64; 2],
    pub distance: f64,
}

impl Patch {
    /// 1 if its normal points out of a subdomain, −1 if into it, and none if it does not bound it.
    pub fn orientation(&self, subdomain: usize) -> Option<f64> {
        if self.subdomain == subdomain {
            Some(1.0)
        } else {
            (self.beyond == Beyond::Subdomain(subdomain)).then_some(-1.0)
        }
    }

    pub fn side(&self) -> Option<usize> {
        if let Beyond::Side(side) = self.beyond { Some(side) } else { None }
    }
}

#[derive(Debug)]
pub(super) struct Atlas {
    pub patches: Vec<Patch>,
    pub tree: BoxTree,
}

impl Atlas {
    pub fn new(patches: Vec<Patch>) -> Self {
        Self {
            tree: BoxTree::new(&patches.iter().map(|patch| patch.chart.bounds()).collect::<Vec<_>>()),
            patches,
        }
    }

    pub fn subdomain(&self, domain: &Surface, index: usize, region: Option<usize>) -> Subdomain {
        let mut subdomain = Subdomain { region, volume: 0.0, area: 0.0 };
        for patch in &self.patches {
            if let Some(orientation) = patch.orientation(index) {
                subdomain.volume += orientation * patch.chart.cone_volume(domain.vertices()[0]);
                subdomain.area += patch.chart.area();
            }
        }
        if domain.is_exterior() && region.is_none() {
            Subdomain { volume: f64::INFINITY, ..subdomain }
        } else {
            subdomain
        }
    }

    pub fn place(&self, patch: usize, point: Point) -> Place {
        let chart = &self.patches[patch].chart;
        let at = chart.nearest(point);
        Place { patch, at, distance: distance(chart.point(at), point) }
    }
}
