//! The error that comes from panels which only approximate the surface. It knows no dimension.
//!
//! A wall that is moved by δ changes the temperature next to it by δ |∇u|. It also changes the volume and the area of its body by
//! a share of about δ/ℓ, with ℓ their ratio or the radius of the wall, and with them all temperatures and flows.

use heatbem_mesh::solid::Deviation;

use crate::panels::{Site, Vector};

/// The error over the size of the temperatures, for a strain δ/ℓ. The deviation changes its sign all over a patch: on spheres, tubes
/// and lofts of cells of the orders 2 to 6 its mean has been 0.03 to 0.2 of what is given for it.
const OF_STRAIN: f64 = 0.1;
/// The same for the shares by which the patches miss the volume and the area of a body, which are known. A decay changes by at most
/// 1/e of the share that its rate does, and a steady state by all of it; but both have the same sign, and partly cancel.
const OF_MEASURES: f64 = 0.5;
/// What a point within the body feels of the largest deviation nearby; and what one on a wall does of that given for cells, which
/// errs on the safe side.
const WITHIN: f64 = 0.35;
const OF_CELLS: f64 = 0.5;

/// A patch that is not exact.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Misfit {
    pub centre: Vector,
    pub area: f64,
    pub side: Option<usize>,
    pub deviation: Deviation,
    /// ℓ.
    pub length: f64,
}

/// An error over the size of what it is an error of.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shares {
    /// What patches that keep closer to the given surface would take away, and what is left then.
    pub of_fit: f64,
    pub of_cells: f64,
}

impl Shares {
    fn add(&mut self, deviation: Deviation, factor: f64) {
        self.of_fit += factor * deviation.of_fit;
        self.of_cells += factor * deviation.of_cells;
    }

    pub fn sum(self) -> f64 {
        self.of_fit + self.of_cells
    }

    pub fn max(self, other: Self) -> Self {
        Self { of_fit: self.of_fit.max(other.of_fit), of_cells: self.of_cells.max(other.of_cells) }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { of_fit: factor * self.of_fit, of_cells: factor * self.of_cells }
    }
}

/// In the plane, and on boxes, spheres and cylinders, it has no misfits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    misfits: Vec<Misfit>,
    /// Of any temperature, and of the flow through each side.
    pub overall: Shares,
    of_sides: Vec<Shares>,
}

impl Shape {
    /// From all `patches`. Each of the `bodies` has the numbers of its patches, and the sum of the shares by which those miss its
    /// volume and its area. The `sides` have the like share of their area.
    pub fn new(patches: &[Misfit], bodies: impl Iterator<Item = (Vec<usize>, f64)>, sides: &[f64]) -> Self {
        let mean = |chosen: &mut dyn Iterator<Item = &Misfit>, missed: f64| {
            let mut shares = Shares::default();
            let mut area = f64::MIN_POSITIVE;
            for patch in chosen {
                shares.add(patch.deviation, patch.area / patch.length);
                area += patch.area;
            }
            shares.times(OF_STRAIN / area).max(Shares { of_fit: OF_MEASURES * missed, of_cells: 0.0 })
        };
        let of_body = |(walls, missed): (Vec<usize>, f64)| {
            mean(&mut walls.into_iter().map(|patch| &patches[patch]), missed)
        };
        let of_side = |(side, &missed): (usize, &f64)| {
            mean(&mut patches.iter().filter(|patch| patch.side == Some(side)), missed)
        };
        Self {
            overall: bodies.map(of_body).fold(Shares::default(), Shares::max),
            of_sides: sides.iter().enumerate().map(of_side).collect(),
            misfits: patches.iter().copied().filter(|patch| patch.deviation.sum() > 0.0).collect(),
        }
    }

    pub fn is_exact(&self) -> bool {
        self.misfits.is_empty()
    }

    pub fn of_side(&self, side: usize) -> Shares {
        self.of_sides.get(side).copied().unwrap_or_default()
    }

    /// How far the walls round a site are off, by the share of its view that each takes. Over the distance within which the
    /// temperature changes, that is its error.
    pub fn round(&self, site: &Site) -> Shares {
        let mut lengths = Shares::default();
        let mut views = 0.0;
        for patch in &self.misfits {
            let square: f64 = (0..3).map(|axis| (patch.centre[axis] - site.target.point[axis]).powi(2)).sum();
            let view = (patch.area / (patch.area + 4.0 * square)).powf(1.5);
            lengths.add(patch.deviation, view);
            views += view;
        }
        let lengths =
            lengths.times(if site.target.foot.is_some() { 1.0 } else { WITHIN } / f64::max(views, 1.0));
        Shares { of_fit: lengths.of_fit + site.moved, of_cells: OF_CELLS * lengths.of_cells }
    }
}
