//! `slices`: the planes on which the temperature of a solid is sampled.

use heatbem::solid::Surface;
use toml::Spanned;

use super::keys::SliceKeys;
use super::source::Source;
use crate::{Error, limits};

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

pub(super) fn read(
    source: &Source<'_>,
    list: &[Spanned<SliceKeys>],
    surface: &Surface,
) -> Result<Vec<Slice>, Error> {
    if let Some(beyond) = list.get(limits::SLICES) {
        return Err(source.error(beyond, format!("more slices than the limit of {}", limits::SLICES)));
    }
    list.iter().map(|keys| slice(source, keys, surface)).collect()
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
