//! What lies on either side of a wall, and whether the regions that are met there fit together.

use std::collections::BTreeMap;

use crate::solid::vector::{add, scaled};
use crate::solid::{Error, Location, Point, Surface};

/// What a point lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Owner {
    Outside,
    /// The innermost region, if any.
    Domain(Option<usize>),
}

/// The regions, from the smallest to the largest: so of those that hold a point, the first is the innermost.
#[derive(Debug)]
pub(super) struct Nest(Vec<(usize, Surface)>);

impl Nest {
    pub fn new(regions: &[Surface]) -> Self {
        let mut sized: Vec<_> =
            regions.iter().enumerate().map(|(index, shape)| (shape.volume(), index)).collect();
        sized.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self(sized.into_iter().map(|(_, index)| (index, regions[index].clone())).collect())
    }

    /// Those that hold a point, from the innermost.
    pub fn round(&self, point: Point) -> impl Iterator<Item = usize> {
        self.0
            .iter()
            .filter(move |(_, shape)| shape.locate(point) != Location::Outside)
            .map(|&(index, _)| index)
    }
}

/// Looks beside the walls, and remembers what it has seen.
pub(super) struct Owners<'a> {
    domain: &'a Surface,
    nest: &'a Nest,
    /// Each list of regions that has held a point, with such a point.
    seen: BTreeMap<Vec<usize>, Point>,
}

impl<'a> Owners<'a> {
    pub fn new(domain: &'a Surface, nest: &'a Nest) -> Self {
        Self { domain, nest, seen: BTreeMap::new() }
    }

    /// What lies a `step` behind a `point` of a wall, and what lies as far ahead.
    pub fn beside(&mut self, point: Point, step: Point) -> Result<[Owner; 2], Error> {
        let points = [-1.0, 1.0].map(|sign| add(point, scaled(step, sign)));
        let lists = points.map(|point| self.nest.round(point).collect::<Vec<_>>());
        let mut owners = [Owner::Outside; 2];
        for k in 0..2 {
            if self.domain.locate(points[k]) != Location::Outside {
                owners[k] = Owner::Domain(lists[k].first().copied());
            } else if let Some(&region) = lists[k].iter().find(|region| !lists[1 - k].contains(region)) {
                // A region may enclose a cavity, but its own wall has to lie in the domain.
                return Err(Error::RegionOutside { region, near: point });
            }
        }
        for list in lists {
            self.seen.entry(list).or_insert(point);
        }
        Ok(owners)
    }

    /// Of two regions with a common point, the larger has to hold all of the smaller. Every part of space borders on a wall, so
    /// all have been seen.
    pub fn check_nesting(&self) -> Result<(), Error> {
        let mut next_larger = BTreeMap::new();
        for (list, &near) in &self.seen {
            for (place, &region) in list.iter().enumerate() {
                let larger = list.get(place + 1).copied();
                let (earlier, there) = *next_larger.entry(region).or_insert((larger, near));
                if earlier == larger {
                    continue;
                }
                let (other, near) = match (earlier, larger) {
                    (Some(other), _) if !list.contains(&other) => (other, there),
                    (_, other) => (other.unwrap_or(region), near),
                };
                return Err(Error::RegionsOverlap {
                    first: region.min(other),
                    second: region.max(other),
                    near,
                });
            }
        }
        Ok(())
    }
}
