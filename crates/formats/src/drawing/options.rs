//! What a user says about a drawing.

use heatbem::Point;

/// The word of [`DrawingOptions::ignore`] for curves that close no outline.
pub(super) const OPEN_CURVES: &str = "open curves";

/// What to read of a DXF drawing: the keys beside `file` in a problem file.
///
/// ```no_run
/// use heatbem_formats::{DrawingOptions, OutlineFile};
///
/// let mut options = DrawingOptions::default();
/// options.scale = 0.001;
/// options.layers = vec!["CUT".into()];
/// let part = OutlineFile::read_drawing("part.dxf", &options)?;
/// println!("{} holes", part.outlines().len() - 1);
/// # Ok::<(), heatbem_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DrawingOptions {
    /// The factor for the drawing's coordinates, by default 1. `at` and `gap` are in the units that result.
    pub scale: f64,
    /// A point of the area to take, if there are several.
    pub at: Option<Point>,
    /// The layers to read, in either case. If there are none, all are read that are neither off nor frozen.
    pub layers: Vec<String>,
    /// The widest gap that is closed, by default at most 10⁻⁴ of the drawing's size.
    pub gap: Option<f64>,
    /// What is left out and would otherwise be refused: `"open curves"`, or a type of entity such as `"REGION"`.
    pub ignore: Vec<String>,
}

impl Default for DrawingOptions {
    fn default() -> Self {
        Self { scale: 1.0, at: None, layers: Vec::new(), gap: None, ignore: Vec::new() }
    }
}

impl DrawingOptions {
    pub(super) fn ignores(&self, what: &str) -> bool {
        self.ignore.iter().any(|word| word.trim().eq_ignore_ascii_case(what))
    }
}
