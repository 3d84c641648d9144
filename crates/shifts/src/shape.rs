//! The error that comes from panels which only approximate the surface. It knows no dimension.
//!
//! A wall that is moved by δ changes the temperature next to it by δ |∇u|. It also changes the volume and the area of its body by
//! a share of about δ/ℓ, with ℓ their ratio or the radius of the wall, and with them all temperatures and flows.

use heatbem_mesh::solid::Deviation;

use crate::panels::{Site, Vector};

/// The error over the size of the temperatures, for a given strain. The mean of δ is a third of its largest value, and a decay
/// changes by at most 1/e of the share that its rate does, which is up to three strains.
const FELT: f64 = 0.35;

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
        self.of_fit += FELT * factor * deviation.of_fit;
        self.of_cells += FELT * factor * deviation.of_cells;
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
    /// From all patches. Each body counts with the mean over the `walls` that it has, given by their numbers.
    pub fn new(patches: &[Misfit], walls: impl Iterator<Item = Vec<usize>>, sides: usize) -> Self {
        let mean = |chosen: &mut dyn Iterator<Item = &Misfit>| {
            let mut shares = Shares::default();
            let mut area = f64::MIN_POSITIVE;
            for patch in chosen {
                shares.add(patch.deviation, patch.area / patch.length);
                area += patch.area;
            }
            shares.times(area.recip())
        };
        let misfits: Vec<Misfit> =
            patches.iter().copied().filter(|patch| patch.deviation.sum() > 0.0).collect();
        if misfits.is_empty() {
            return Self::default();
        }
        let of_bodies = walls.map(|walls| mean(&mut walls.into_iter().map(|patch| &patches[patch])));
        let of_side = |side: usize| mean(&mut patches.iter().filter(|patch| patch.side == Some(side)));
        Self {
            overall: of_bodies.fold(Shares::default(), Shares::max),
            of_sides: (0..sides).map(of_side).collect(),
            misfits,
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
        let lengths = lengths.times(f64::max(views, 1.0).recip());
        Shares { of_fit: lengths.of_fit + site.moved, ..lengths }
    }
}
