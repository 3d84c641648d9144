//! What the temperatures of a problem, taken together, leave open: their scale, the start and the material.

use toml::Spanned;

use super::extremes::Extremes;
use super::source::Source;
use crate::Error;
use crate::units::Scale;

/// Above this a temperature is hardly one of the paper's, which have no units; below it, hardly one in kelvin.
const THRESHOLD: f64 = 150.0;

/// The value of a `dirichlet`, an `ambient` or an `initial`.
pub(super) struct Temperature {
    key: Spanned<&'static str>,
    least: f64,
    greatest: f64,
    /// Its scale by a header or by `convert`.
    scale: Option<Scale>,
    /// That of its numbers before `convert`.
    written_scale: Option<Scale>,
}

impl Temperature {
    pub fn new<T>(key: &'static str, place: &Spanned<T>, extremes: Extremes) -> Self {
        let key = Spanned::new(place.span(), key);
        Self {
            key,
            least: extremes.least.value,
            greatest: extremes.greatest.value,
            scale: None,
            written_scale: None,
        }
    }

    pub fn on_scale(self, scale: Option<Scale>, written_scale: Option<Scale>) -> Self {
        Self { scale, written_scale, ..self }
    }

    /// The start of a sentence on one of its values.
    fn reaches(&self, value: f64) -> String {
        let verb = if self.least == self.greatest { "is" } else { "reaches" };
        let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
        format!("`{}` {verb} {rounded}", self.key.get_ref())
    }
}

/// All temperatures of a problem, with what else bears on their meaning.
pub(super) struct Temperatures<'a> {
    pub source: &'a Source<'a>,
    pub all: Vec<Temperature>,
    /// The first `radiation` that holds on a side.
    pub radiation: Option<Spanned<&'static str>>,
    pub celsius: Option<bool>,
}

/// The keys that a file leaves to their defaults, somewhere in its domain.
#[derive(Clone, Copy)]
pub(super) struct Defaults {
    pub initial: bool,
    pub far: bool,
    pub material: bool,
}

impl Defaults {
    /// The lines that would say the same.
    pub fn lines(self) -> Vec<&'static str> {
        self.initial
            .then_some("initial = 0")
            .into_iter()
            .chain(self.far.then_some("far_temperature = 0"))
            .chain(self.material.then_some("diffusivity = 1"))
            .collect()
    }
}

impl Temperatures<'_> {
    pub fn check(&self, defaults: Defaults) -> Result<(), Error> {
        self.check_scales()?;
        self.check_defaults(defaults)?;
        if self.radiation.is_some() { self.check_radiation() } else { Ok(()) }
    }

    /// Refuses a series whose scale is not that of the problem, or else of the first series that has one.
    fn check_scales(&self) -> Result<(), Error> {
        let mut scaled = self.all.iter().filter_map(|own| Some((own, own.scale?)));
        let (wanted, reason) = match (self.celsius, &self.radiation, scaled.clone().next()) {
            (_, _, None) => return Ok(()),
            (Some(true), ..) => (Scale::Celsius, "`celsius = true` says that all are in °C".into()),
            (Some(false), ..) => (Scale::Kelvin, "`celsius = false` says that all are in kelvin".into()),
            (None, Some(_), _) => {
                (Scale::Kelvin, "radiation needs kelvin, or `celsius = true` at the top of the file".into())
            }
            (None, None, Some((first, scale))) => {
                // Whoever has both is more likely to have written the other temperatures in °C or kelvin.
                let (first, scale) =
                    scaled.clone().find(|own| own.1 != Scale::Fahrenheit).unwrap_or((first, scale));
                let line = self.source.line(&first.key);
                (scale, format!("the `{}` on line {line} is in {scale}", first.key.get_ref()))
            }
        };
        let Some((own, scale)) = scaled.find(|own| own.1 != wanted) else { return Ok(()) };
        let (from, to) = (own.written_scale.unwrap_or(scale).letter(), wanted.letter());
        let cause = format!(
            "this `{}` is in {scale}, but {reason}; beside its `file` add `convert = \"{from} to {to}\"`, or \
             `convert = \"none\"` to take the numbers as they stand",
            own.key.get_ref()
        );
        Err(self.source.error(&own.key, cause))
    }

    /// Refuses the paper's defaults in a problem that has physical units.
    fn check_defaults(&self, defaults: Defaults) -> Result<(), Error> {
        let (place, sign) = match (self.all.iter().find(|own| own.greatest > THRESHOLD), &self.radiation) {
            (Some(hot), _) => (&hot.key, hot.reaches(hot.greatest)),
            (None, Some(radiation)) => (radiation, "a side radiates".into()),
            (None, None) => return Ok(()),
        };
        let cause = if defaults.initial {
            "there is no `initial`; add the temperature at t = 0 at the top of the file, or `initial = 0` to start from 0"
        } else if defaults.far {
            "there is no `far_temperature`; add the temperature far from the body at the top of the file, or `far_temperature = 0`"
        } else if defaults.material {
            "there is no material; add `conductivity` and `heat_capacity` at the top of the file, or `diffusivity = 1` \
             for a problem without units"
        } else {
            return Ok(());
        };
        Err(self.source.error(place, format!("{sign}, and {cause}")))
    }

    /// Refuses temperatures that may be in °C and are not said to be, and those below 0 K.
    fn check_radiation(&self) -> Result<(), Error> {
        let Some(coldest) = self.all.iter().min_by(|a, b| a.least.total_cmp(&b.least)) else { return Ok(()) };
        let scale = if self.celsius == Some(true) { Scale::Celsius } else { Scale::Kelvin };
        let cause = match self.celsius {
            None if coldest.least < 0.0 => {
                "below 0 K, and a side radiates; for °C add `celsius = true` at the top of the file"
            }
            None if coldest.least < THRESHOLD => {
                "and a side radiates; at the top of the file add `celsius = true` if the temperatures are in °C, or \
                 `celsius = false` if they are in kelvin"
            }
            Some(_) if scale.convert(coldest.least, Scale::Kelvin) < 0.0 => {
                "which is below 0 K, and a side radiates"
            }
            _ => return Ok(()),
        };
        Err(self.source.error(&coldest.key, format!("{}, {cause}", coldest.reaches(coldest.least))))
    }
}
