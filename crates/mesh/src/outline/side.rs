//! One side of an outline.

use std::sync::Arc as Shared;

use super::circular::Circular;
use super::fit::{self, Precision};
use crate::bounds::Bounds;
use crate::shape::{Anchor, Chain};
use crate::vector::norm;
use crate::{Error, Point};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Side {
    kind: Kind,
    pub chain: Shared<Chain>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Straight,
    Circular(Circular),
    Fitted(Precision),
}

impl Side {
    fn new(kind: Kind, chain: Chain) -> Self {
        Self { kind, chain: Shared::new(chain) }
    }

    /// The circular arc that turns by `angle` between two vertices; a segment if its bulge is below rounding.
    pub(super) fn between(start: Point, end: Point, angle: f64) -> Self {
        if angle.abs() < f64::EPSILON {
            return Self::new(Kind::Straight, Chain::straight(start.into(), end.into()));
        }
        let (shape, chain) = Circular::arc(start.into(), end.into(), angle);
        Self::new(Kind::Circular(shape), chain)
    }

    pub(super) fn circle(center: Point, radius: f64) -> Self {
        let (shape, chain) = Circular::circle(center, radius);
        Self::new(Kind::Circular(shape), chain)
    }

    pub(super) fn curve(curve: &dyn Fn(f64) -> Point) -> Result<Self, Error> {
        let (precision, chain) = fit::closed_curve(curve)?;
        Ok(Self::new(Kind::Fitted(precision), chain))
    }

    /// The open `curve`, moved onto its `ends`. `vertices` holds those of its outline.
    pub(super) fn along(
        curve: &dyn Fn(f64) -> Point,
        ends: [Point; 2],
        vertices: Bounds,
    ) -> Result<Self, Error> {
        let (precision, chain) = fit::open_curve(curve, ends, vertices)?;
        Ok(Self::new(Kind::Fitted(precision), chain))
    }

    pub fn is_straight(&self) -> bool {
        self.kind == Kind::Straight
    }

    /// The part between two values of s, as a chain of its own. Adjacent parts share their end bit for bit.
    pub fn part(&self, interval: [f64; 2]) -> Result<Shared<Chain>, Error> {
        if interval == [0.0, 1.0] {
            return Ok(self.chain.clone());
        }
        let [start, end] = interval.map(|s| self.chain.at(s));
        Ok(Shared::new(match self.kind {
            Kind::Straight => Chain::straight(start, end),
            Kind::Circular(shape) => shape.part(interval).between(start, end),
            Kind::Fitted(precision) => fit::part(&self.chain, precision, interval, [start, end])?,
        }))
    }

    /// The part between two values of s, as a side of its own whose ends are moved a little, to `ends`.
    ///
    /// On a circle the interval may reach beyond 1.
    pub fn snapped_part(&self, interval: [f64; 2], ends: [Anchor; 2]) -> Result<Self, Error> {
        if interval == [0.0, 1.0] && ends == interval.map(|s| self.chain.at(s)) {
            return Ok(self.clone());
        }
        Ok(match self.kind {
            Kind::Straight => Self::new(self.kind, Chain::straight(ends[0], ends[1])),
            Kind::Circular(shape) => {
                let (shape, chain) = shape.part(interval).stretched(ends[0], ends[1]);
                Self::new(Kind::Circular(shape), chain)
            }
            Kind::Fitted(precision) => {
                Self::new(self.kind, fit::part(&self.chain, precision, interval, ends)?)
            }
        })
    }

    /// The same curve with the parameter 1 − s.
    pub fn reversed(&self) -> Self {
        let kind =
            if let Kind::Circular(shape) = self.kind { Kind::Circular(shape.reversed()) } else { self.kind };
        Self::new(kind, self.chain.reversed())
    }

    /// The centre and the radius, if it is circular.
    pub fn center_and_radius(&self) -> Option<(Anchor, f64)> {
        let Kind::Circular(shape) = self.kind else { return None };
        Some((self.chain.pieces()[0].1.start().shifted(shape.to_center()), norm(shape.to_center())))
    }

    /// A box that holds it, up to the rounding of its coordinates.
    pub fn bounds(&self) -> Bounds {
        self.chain.pieces().iter().fold(Bounds::EMPTY, |all, (_, arc)| all.union(arc.bounds()))
    }
}
