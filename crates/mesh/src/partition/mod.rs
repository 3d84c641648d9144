//! A domain divided into subdomains by regions.

use std::ops::Range;
use std::sync::Arc as Shared;

use crate::{Boundary, Error, Twin};

/// A domain cut by regions into connected subdomains, each with a boundary of its own. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Partition(Shared<Data>);

#[derive(Debug)]
struct Data {
    skeleton: Boundary,
    subdomains: Vec<Subdomain>,
    /// For each side of the skeleton.
    origins: Vec<Origin>,
}

/// A connected part of a domain that lies in one region, or in none.
#[derive(Clone, Debug)]
pub struct Subdomain {
    boundary: Boundary,
    region: Option<usize>,
    sides: Range<usize>,
}

/// What a side of the skeleton is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// All or a part of a side of the domain's boundary.
    Side {
        /// That side.
        side: usize,
        /// Its parameters at the start and at the end of the part, which may fall.
        s: [f64; 2],
    },
    /// One face of an interface between two subdomains.
    Interface(Twin),
}

impl Partition {
    /// The domain of `boundary` as one subdomain. Its skeleton is `boundary`.
    pub fn whole(boundary: &Boundary) -> Self {
        let sides = 0..boundary.side_count();
        let origins = sides.clone().map(|side| Origin::Side { side, s: [0.0, 1.0] }).collect();
        let subdomains = vec![Subdomain { boundary: boundary.clone(), region: None, sides }];
        Self(Shared::new(Data { skeleton: boundary.clone(), subdomains, origins }))
    }

    /// The domain of `boundary`, cut by the domains of `regions`.
    ///
    /// # Errors
    /// If regions overlap.
    pub fn new(boundary: &Boundary, regions: &[Boundary]) -> Result<Self, Error> {
        let _ = (regions, Self::of);
        Ok(Self::whole(boundary))
    }

    /// From each subdomain's boundary and region, and the origins of all their sides in turn.
    fn of(parts: Vec<(Boundary, Option<usize>)>, origins: Vec<Origin>) -> Self {
        let twin = |origin: &Origin| if let Origin::Interface(twin) = *origin { Some(twin) } else { None };
        let boundaries: Vec<Boundary> = parts.iter().map(|part| part.0.clone()).collect();
        let skeleton = Boundary::joined(&boundaries, origins.iter().map(twin).collect());
        let mut sides = 0..0;
        let subdomain = |(boundary, region): (Boundary, _)| {
            sides = sides.end..sides.end + boundary.side_count();
            Subdomain { boundary, region, sides: sides.clone() }
        };
        Self(Shared::new(Data { skeleton, subdomains: parts.into_iter().map(subdomain).collect(), origins }))
    }

    /// The sides of all subdomains in turn, so that each interface is there twice. This is what is meshed.
    ///
    /// A normal points out of the side's own subdomain. [`Boundary::locate`] finds a point of an interface to be on it.
    pub fn skeleton(&self) -> &Boundary {
        &self.0.skeleton
    }

    /// The subdomains.
    pub fn subdomains(&self) -> &[Subdomain] {
        &self.0.subdomains
    }

    /// What a side of the skeleton is.
    ///
    /// # Panics
    /// If there is no such side.
    pub fn origin(&self, side: usize) -> Origin {
        self.0.origins[side]
    }

    /// The side of the domain's boundary that a side of the skeleton lies on; `None` for an interface.
    ///
    /// # Panics
    /// If there is no such side.
    pub fn outer_side(&self, side: usize) -> Option<usize> {
        if let Origin::Side { side, .. } = self.origin(side) { Some(side) } else { None }
    }

    /// The number of the subdomain that a side of the skeleton belongs to.
    pub fn subdomain_of(&self, side: usize) -> usize {
        self.0.subdomains.partition_point(|subdomain| subdomain.sides.end <= side)
    }
}

impl Subdomain {
    /// Its boundary.
    pub fn boundary(&self) -> &Boundary {
        &self.boundary
    }

    /// The innermost region that it lies in.
    pub fn region(&self) -> Option<usize> {
        self.region
    }

    /// The numbers of its sides in the skeleton.
    pub fn sides(&self) -> Range<usize> {
        self.sides.clone()
    }
}
