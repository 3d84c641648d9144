//! The choices with which a file becomes a surface.

/// What becomes of the cells of a mesh in space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cells {
    /// Those of higher order keep their curved faces.
    #[default]
    Curved,
    /// They are flat between their corners, as elements in time and so runs by η need them.
    Flat,
}

/// How a file is to be turned into a surface.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub scale: f64,
    /// The sides are cut as far as these names need.
    pub used_names: &'a [&'a str],
    pub cells: Cells,
    /// Whether regions are volumes of the file, which share their cells with its surface.
    pub has_regions: bool,
}

impl Reading<'_> {
    pub(super) fn scaled(scale: f64) -> Self {
        Self { scale, used_names: &[], cells: Cells::Curved, has_regions: false }
    }
}
