//! The pictures of the page, each as a file of its own.

/// What a picture shows, which gives it its name.
#[derive(Clone, Copy, Debug)]
pub(super) enum Subject {
    Domain,
    Temperature,
    Detail,
    Slice,
    Probes,
    SurfaceTemperature,
    SurfaceError,
    Flux,
    HeatFlow,
    HeatTotal,
    Convergence,
    Mesh,
}

/// In the order of [`Subject`]. Scripts depend on them.
const NAMES: [&str; Subject::Mesh as usize + 1] = [
    "domain",
    "temperature",
    "detail",
    "slice",
    "probes",
    "surface-temperature",
    "surface-error",
    "flux",
    "heat-flow",
    "heat-total",
    "convergence",
    "mesh",
];

const LOGARITHMIC: &str = "-log";

impl Subject {
    pub(super) fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    /// The name of its picture on a logarithmic time axis.
    pub(super) fn logarithmic_name(self) -> String {
        format!("{}{LOGARITHMIC}", self.name())
    }
}

/// A picture of a [`Report`](crate::Report), as an SVG document that needs no other file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Figure {
    /// What it shows, such as `probes` or `temperature`. With a logarithmic time axis `-log` follows, and further pictures
    /// of one subject end in `-2`, `-3`, ….
    pub name: String,
    /// The document.
    pub svg: String,
}

impl Figure {
    /// How each document begins. That tells it from one which an editor has saved, so it must not change.
    pub const OPENING: &str = "<!-- heatbem picture -->\n<svg ";

    /// Whether a report may give a picture this name.
    pub fn is_name(name: &str) -> bool {
        let numbered = name.rsplit_once('-').filter(|(_, number)| number.parse::<u8>().is_ok());
        let stem = numbered.map_or(name, |(stem, _)| stem);
        NAMES.contains(&stem.strip_suffix(LOGARITHMIC).unwrap_or(stem))
    }

    /// One of this crate's pictures, under the first name from `stem` that no `earlier` one has.
    pub(super) fn after(earlier: &[Self], stem: &str, svg: &str) -> Self {
        let mut name = stem.to_owned();
        let mut number = 1;
        while earlier.iter().any(|figure| figure.name == name) {
            number += 1;
            name = format!("{stem}-{number}");
        }
        Self { name, svg: svg.replacen("<svg ", Self::OPENING, 1) }
    }
}
