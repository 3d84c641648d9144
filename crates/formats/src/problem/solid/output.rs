//! `[output]` in three dimensions.

use heatbem::mesh::solid::Location;
use heatbem::solid::{Point, Problem, Surface};
use toml::Spanned;

use crate::problem::keys::{OutputKeys, SliceKeys};
use crate::problem::output;
use crate::problem::source::Source;
use crate::problem::values::Coordinates;
use crate::{Error, limits};

/// A probe that misses the domain by less than this share of its diameter is meant to lie on the surface: STL and OBJ
/// files keep about seven digits, so a face at 12.7 lies at 12.6999998.
const ROUNDING: f64 = 2e-6;

/// The `[output]` table of a problem file in three dimensions.
#[derive(Clone, Debug)]
pub struct Output {
    shared: crate::Output,
    probes: Vec<[f64; 4]>,
    slices: Option<Vec<Slice>>,
    field_window: Option<[Point; 2]>,
}

/// A plane on which one coordinate is constant, such as `{ z = 0.05 }`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slice {
    axis: usize,
    position: f64,
}

impl Slice {
    /// The coordinate that is constant: 0 for x, 1 for y, 2 for z.
    pub fn axis(self) -> usize {
        self.axis
    }

    /// Its value.
    pub fn position(self) -> f64 {
        self.position
    }
}

impl Output {
    /// `probes`, each `[t, x, y, z]` with t in [0, T] and the point in the domain or on its surface. One that misses it by
    /// the rounding of a CAD file has been moved onto the surface.
    pub fn probes(&self) -> &[[f64; 4]] {
        &self.probes
    }

    /// `accuracy`: the error that the temperature may have at the probes, which is positive.
    pub fn accuracy(&self) -> Option<f64> {
        self.shared.accuracy()
    }

    /// `slices`: the planes on which to sample the temperature. An empty list asks for none.
    pub fn slices(&self) -> Option<&[Slice]> {
        self.slices.as_deref()
    }

    /// `field_times`: the times at which to sample the surface and the slices, each in [0, T].
    pub fn field_times(&self) -> Option<&[f64]> {
        self.shared.field_times()
    }

    /// `field_time_count`: at how many times to sample them, if they are not listed.
    pub fn field_time_count(&self) -> Option<usize> {
        self.shared.field_time_count()
    }

    /// `field_vertices`: at about how many points to sample a slice.
    pub fn field_vertices(&self) -> Option<usize> {
        self.shared.field_vertices()
    }

    /// `field_window`: the lowest and the highest corner of the part of an exterior domain to sample.
    pub fn field_window(&self) -> Option<[Point; 2]> {
        self.field_window
    }

    pub(super) fn read(
        source: &Source<'_>,
        keys: &OutputKeys,
        problem: &Problem,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let (surface, mut moved) = (problem.surface(), 0.0f64);
        let probes = output::probes(source, keys, problem.end_time(), |[t, point @ ..]: [f64; 4]| {
            let mut point = point;
            if surface.locate(point) == Location::Outside {
                let nearest = surface.nearest(point);
                if nearest.distance > ROUNDING * surface.diameter() {
                    return Err(format!("{:.1e} from its surface", nearest.distance));
                }
                (point, moved) =
                    (surface.triangle(nearest.triangle).point(nearest.at), moved.max(nearest.distance));
            }
            Ok([t, point[0], point[1], point[2]])
        })?;
        if moved > 0.0 {
            let remark =
                format!("probes that miss the domain by up to {moved:.1e} were moved onto its surface");
            notes.push(format!("{}: {remark}", source.0.file().display()));
        }
        let slices = keys.slices.as_ref().map(|list| match list.get_ref().get(limits::SLICES) {
            Some(beyond) => {
                Err(source.error(beyond, format!("more slices than the limit of {}", limits::SLICES)))
            }
            None => list.get_ref().iter().map(|keys| slice(source, keys, surface)).collect(),
        });
        let window = keys.field_window.as_ref().map(|window| {
            let cause =
                "`field_window` is the lowest and the highest corner of a box, [[x, y, z], [x, y, z]]";
            let corners = Coordinates::corners::<3>(window.get_ref());
            corners
                .filter(|[low, high]| (0..3).all(|k| low[k] < high[k]))
                .ok_or_else(|| source.error(window, cause))
        });
        let shared = crate::Output::without_places(source, keys, problem.end_time())?;
        Ok(Self { shared, probes, slices: slices.transpose()?, field_window: window.transpose()? })
    }
}

fn slice(source: &Source<'_>, keys: &Spanned<SliceKeys>, surface: &Surface) -> Result<Slice, Error> {
    let (axis, position) = match *keys.get_ref() {
        SliceKeys { x: Some(x), y: None, z: None } => (0, x.0),
        SliceKeys { x: None, y: Some(y), z: None } => (1, y.0),
        SliceKeys { x: None, y: None, z: Some(z) } => (2, z.0),
        _ => {
            return Err(
                source.error(keys, "a slice has exactly one of `x`, `y` and `z`, such as { z = 0.05 }")
            );
        }
    };
    let [low, high] = surface.bounding_box().map(|corner| corner[axis]);
    if surface.is_exterior() || (low < position && position < high) {
        return Ok(Slice { axis, position });
    }
    let name = ["x", "y", "z"][axis];
    Err(source.error(
        keys,
        format!("the slice {name} = {position} does not cut the body, which lies between {low} and {high}"),
    ))
}
