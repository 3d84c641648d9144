//! The keys of a problem file.

use heatbem::Start;
use serde::Deserialize;
use serde::de;
use toml::Spanned;
use toml::de::DeTable;

use super::given::Given;
use super::peak_keys::{ExtremeKeys, Reference};
use super::syntax::{check_version, spell_dates, toml_error};
use super::times::TimesKeys;
use super::values::{Coordinates, Count, Number, Pair, PointList, Scalar};
use crate::Error;
use crate::text::Text;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Keys {
    /// Checked before all others, by [`check_version`].
    #[serde(rename = "version")]
    _version: Option<de::IgnoredAny>,
    pub end_time: Option<Spanned<Number>>,
    pub steady: Option<Spanned<bool>>,
    pub conductivity: Option<Spanned<Number>>,
    pub heat_capacity: Option<Spanned<Number>>,
    pub density: Option<Spanned<Number>>,
    pub specific_heat: Option<Spanned<Number>>,
    pub diffusivity: Option<Spanned<Number>>,
    pub source: Option<Spanned<Given>>,
    pub initial: Option<Spanned<Scalar>>,
    pub far_temperature: Option<Spanned<Number>>,
    pub celsius: Option<Spanned<bool>>,
    pub dirichlet: Option<Spanned<Given>>,
    pub flux: Option<Spanned<Given>>,
    pub convection: Option<Spanned<ConvectionKeys>>,
    pub radiation: Option<Spanned<RadiationKeys>>,
    pub method: Option<Spanned<String>>,
    pub baseline: Option<Spanned<Number>>,
    pub domain: Option<Spanned<ShapeKeys>>,
    #[serde(default)]
    pub boundary: Vec<Spanned<BoundaryKeys>>,
    #[serde(default)]
    pub region: Vec<Spanned<RegionKeys>>,
    #[serde(default)]
    pub contact: Vec<Spanned<ContactKeys>>,
    #[serde(default)]
    pub output: OutputKeys,
}

/// `[domain]`, the outline of a region, or a hole in either.
#[derive(Clone, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a table with `polygon`, `circle`, `curve`, `box`, `boxes`, `sphere`, `cylinder` or `file`"
)]
pub(super) struct ShapeKeys {
    pub polygon: Option<Spanned<Vec<Pair>>>,
    pub arcs: Option<Spanned<Vec<Spanned<ArcKeys>>>>,
    pub circle: Option<Spanned<CircleKeys>>,
    pub curve: Option<Spanned<CurveKeys>>,
    #[serde(rename = "box")]
    pub cuboid: Option<Spanned<Vec<Coordinates>>>,
    pub boxes: Option<Spanned<Vec<Spanned<Vec<Coordinates>>>>>,
    pub sphere: Option<Spanned<SphereKeys>>,
    pub cylinder: Option<Spanned<CylinderKeys>>,
    pub file: Option<Spanned<String>>,
    pub scale: Option<Spanned<Number>>,
    pub partial: Option<Spanned<bool>>,
    pub at: Option<Spanned<Coordinates>>,
    pub layers: Option<Spanned<Vec<String>>>,
    pub gap: Option<Spanned<Number>>,
    pub ignore: Option<Spanned<Vec<String>>>,
    pub name: Option<Spanned<String>>,
    pub exterior: Option<Spanned<bool>>,
    #[serde(default)]
    pub holes: Vec<Spanned<ShapeKeys>>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { side = 1, degrees = 90 }")]
pub(super) struct ArcKeys {
    pub side: Count,
    pub degrees: Number,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { center = [0, 0], radius = 1 }")]
pub(super) struct CircleKeys {
    pub center: Pair,
    pub radius: Number,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { center = [0, 0, 0], radius = 1 }")]
pub(super) struct SphereKeys {
    pub center: Coordinates,
    pub radius: Number,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { from = [0, 0, 0], to = [0, 0, 2], radius = 1 }")]
pub(super) struct CylinderKeys {
    pub from: Coordinates,
    pub to: Coordinates,
    pub radius: Number,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with formulas `x` and `y` in s")]
pub(super) struct CurveKeys {
    pub x: Spanned<Scalar>,
    pub y: Spanned<Scalar>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `sides`, `name`, `at` or `within`, and a condition")]
pub(super) struct BoundaryKeys {
    pub sides: Option<Spanned<Vec<Count>>>,
    pub name: Option<Spanned<String>>,
    pub at: Option<Spanned<PointList>>,
    pub within: Option<Spanned<PointList>>,
    pub dirichlet: Option<Spanned<Given>>,
    pub flux: Option<Spanned<Given>>,
    pub convection: Option<Spanned<ConvectionKeys>>,
    pub radiation: Option<Spanned<RadiationKeys>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { h = 25, ambient = 293 }")]
pub(super) struct ConvectionKeys {
    pub h: Spanned<Given>,
    pub ambient: Spanned<Given>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { emissivity = 0.8, ambient = 293 }")]
pub(super) struct RadiationKeys {
    pub emissivity: Spanned<Number>,
    pub ambient: Spanned<Given>,
}

/// `[[region]]`. Serde cannot flatten structs that keep their lines, so the keys of an outline are repeated.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with an outline or a `name`, and a material")]
pub(super) struct RegionKeys {
    polygon: Option<Spanned<Vec<Pair>>>,
    arcs: Option<Spanned<Vec<Spanned<ArcKeys>>>>,
    circle: Option<Spanned<CircleKeys>>,
    curve: Option<Spanned<CurveKeys>>,
    #[serde(rename = "box")]
    cuboid: Option<Spanned<Vec<Coordinates>>>,
    boxes: Option<Spanned<Vec<Spanned<Vec<Coordinates>>>>>,
    sphere: Option<Spanned<SphereKeys>>,
    cylinder: Option<Spanned<CylinderKeys>>,
    file: Option<Spanned<String>>,
    scale: Option<Spanned<Number>>,
    partial: Option<Spanned<bool>>,
    layers: Option<Spanned<Vec<String>>>,
    gap: Option<Spanned<Number>>,
    ignore: Option<Spanned<Vec<String>>>,
    #[serde(default)]
    holes: Vec<Spanned<ShapeKeys>>,
    pub at: Option<Spanned<Coordinates>>,
    pub name: Option<Spanned<String>>,
    pub conductivity: Option<Spanned<Number>>,
    pub heat_capacity: Option<Spanned<Number>>,
    pub density: Option<Spanned<Number>>,
    pub specific_heat: Option<Spanned<Number>>,
    pub diffusivity: Option<Spanned<Number>>,
    pub source: Option<Spanned<Given>>,
    pub initial: Option<Spanned<Scalar>>,
}

impl RegionKeys {
    /// The keys of its shape, if it has any.
    pub fn shape(&self) -> Option<ShapeKeys> {
        let shape = ShapeKeys {
            polygon: self.polygon.clone(),
            arcs: self.arcs.clone(),
            circle: self.circle.clone(),
            curve: self.curve.clone(),
            file: self.file.clone(),
            cuboid: self.cuboid.clone(),
            boxes: self.boxes.clone(),
            sphere: self.sphere.clone(),
            cylinder: self.cylinder.clone(),
            scale: self.scale.clone(),
            partial: self.partial.clone(),
            at: self.at.clone(),
            layers: self.layers.clone(),
            gap: self.gap.clone(),
            ignore: self.ignore.clone(),
            name: None,
            exterior: None,
            holes: self.holes.clone(),
        };
        let has_form = shape.is_drawn_in_plane() || shape.is_drawn_in_space() || shape.file.is_some();
        let has_detail = shape.scale.is_some() || shape.partial.is_some() || !shape.holes.is_empty();
        let reads_drawing = shape.layers.is_some() || shape.gap.is_some() || shape.ignore.is_some();
        (has_form || has_detail || reads_drawing).then_some(shape)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `between` and `conductance`")]
pub(super) struct ContactKeys {
    pub between: Spanned<Vec<Spanned<Reference>>>,
    pub conductance: Spanned<Number>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "the table [output]")]
pub(super) struct OutputKeys {
    #[serde(default)]
    pub probes: Vec<Spanned<Coordinates>>,
    pub points: Option<Spanned<Vec<Spanned<Coordinates>>>>,
    pub times: Option<Spanned<TimesKeys>>,
    #[serde(default)]
    pub extremes: Vec<Spanned<ExtremeKeys>>,
    pub accuracy: Option<Spanned<Number>>,
    pub relative_accuracy: Option<Spanned<Number>>,
    pub field_times: Option<Spanned<Vec<Number>>>,
    pub field_time_count: Option<Spanned<Count>>,
    pub field_vertices: Option<Count>,
    pub field_window: Option<Spanned<Vec<Coordinates>>>,
    pub slices: Option<Spanned<Vec<Spanned<SliceKeys>>>>,
    pub units: Option<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { z = 0.05 }")]
pub(super) struct SliceKeys {
    pub x: Option<Number>,
    pub y: Option<Number>,
    pub z: Option<Number>,
}

impl Keys {
    /// Whether the steady state alone is asked for.
    pub fn is_steady(&self) -> bool {
        self.steady.as_ref().is_some_and(|steady| *steady.get_ref())
    }

    /// What `initial` names, unless it is a temperature.
    pub fn start(&self) -> Start {
        match self.initial.as_ref().map(Spanned::get_ref) {
            _ if self.is_steady() => Start::Steady,
            Some(Scalar::Formula(word)) if word.trim().eq_ignore_ascii_case("steady") => Start::Steady,
            Some(Scalar::Formula(word)) if word.trim().eq_ignore_ascii_case("periodic") => Start::Periodic,
            _ => Start::Given,
        }
    }

    pub fn read(text: &Text) -> Result<Self, Error> {
        let mut table = DeTable::parse(text.as_str()).map_err(|error| toml_error(text, &error))?;
        check_version(text, table.get_ref())?;
        spell_dates(text, table.get_mut())?;
        Self::deserialize(toml::de::Deserializer::from(table)).map_err(|error| toml_error(text, &error))
    }
}
