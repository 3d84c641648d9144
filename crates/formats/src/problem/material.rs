//! A material from any two of k, ρc and κ.

use heatbem::{Geometry, Material, Problem};
use toml::Spanned;

use super::keys::{Keys, RegionKeys};
use super::source::Source;
use super::values::Number;
use crate::Error;

/// How far values that say the same twice may differ, relative to their size.
const AGREEMENT: f64 = 1e-6;
const NAMES: [&str; 5] = ["conductivity", "heat_capacity", "density", "specific_heat", "diffusivity"];
/// The keys that go with `conductivity`.
pub(super) const CAPACITY_KEYS: &str = "`heat_capacity`, or `density` and `specific_heat`, or `diffusivity`";

/// The keys of a material, in the order of [`NAMES`].
pub(super) struct MaterialKeys<'a>([&'a Option<Spanned<Number>>; 5]);

/// What the keys say.
pub(super) enum Constants {
    Absent,
    Diffusivity(f64),
    Material(Material),
}

impl Constants {
    pub fn apply<D: Geometry>(self, problem: Problem<D>) -> Problem<D> {
        match self {
            Self::Absent => problem,
            Self::Diffusivity(diffusivity) => problem.diffusivity(diffusivity),
            Self::Material(material) => problem.material(material),
        }
    }
}

/// A positive value, with the place of its key.
type Value = Spanned<f64>;

impl<'a> MaterialKeys<'a> {
    pub fn of_top(keys: &'a Keys) -> Self {
        Self([&keys.conductivity, &keys.heat_capacity, &keys.density, &keys.specific_heat, &keys.diffusivity])
    }

    pub fn of_region(keys: &'a RegionKeys) -> Self {
        Self([&keys.conductivity, &keys.heat_capacity, &keys.density, &keys.specific_heat, &keys.diffusivity])
    }

    pub fn first(&self) -> Option<&'a Spanned<Number>> {
        self.0.into_iter().flatten().next()
    }

    pub fn read<D: Geometry>(&self, source: &Source<'_>, problem: &Problem<D>) -> Result<Constants, Error> {
        let [conductivity, capacity, density, specific_heat, diffusivity] = std::array::from_fn(|k| {
            let positive =
                |key: &Spanned<Number>| Ok(Value::new(key.span(), source.positive(NAMES[k], key)?));
            self.0[k].as_ref().map(positive).transpose()
        });
        let (conductivity, diffusivity) = (conductivity?, diffusivity?);
        let capacity = heat_capacity(source, capacity?, density?, specific_heat?)?;
        // It makes no difference to a steady state. With this one heat has crossed the domain long before the end time 1,
        // so that pictures and default probes reach all of it.
        let quick = 100.0 * problem.geometry().diameter().powi(2);
        let (material, key) = match (&conductivity, &capacity, &diffusivity) {
            (None, None, _) if problem.is_steady() => return Ok(Constants::Diffusivity(quick)),
            (Some(k), _, _) if problem.is_steady() => (Material::new(*k.get_ref(), k.get_ref() / quick), k),
            (None, None, None) => return Ok(Constants::Absent),
            (None, None, Some(kappa)) => return Ok(Constants::Diffusivity(*kappa.get_ref())),
            (Some(k), None, None) => {
                return Err(source.error(k, format!("`conductivity` needs {CAPACITY_KEYS} beside it")));
            }
            (None, Some(c), None) => {
                return Err(
                    source.error(c, "a heat capacity needs `conductivity` or `diffusivity` beside it")
                );
            }
            (Some(k), Some(c), kappa) => {
                if let Some(kappa) = kappa {
                    let ratio = k.get_ref() / c.get_ref();
                    check_agrees(source, "diffusivity", kappa, "conductivity / heat capacity", ratio)?;
                }
                (Material::new(*k.get_ref(), *c.get_ref()), k)
            }
            (Some(k), None, Some(kappa)) => (Material::new(*k.get_ref(), k.get_ref() / kappa.get_ref()), k),
            (None, Some(c), Some(kappa)) => (Material::new(kappa.get_ref() * c.get_ref(), *c.get_ref()), c),
        };
        let beyond =
            |_| source.error(key, "the conductivity and the heat capacity must lie between 1e-100 and 1e100");
        material.map(Constants::Material).map_err(beyond)
    }
}

/// ρc, given as such or as its two factors.
fn heat_capacity(
    source: &Source<'_>,
    capacity: Option<Value>,
    density: Option<Value>,
    specific_heat: Option<Value>,
) -> Result<Option<Value>, Error> {
    let product = match (density, specific_heat) {
        (None, None) => return Ok(capacity),
        (Some(density), Some(heat)) => Value::new(density.span(), density.get_ref() * heat.get_ref()),
        (Some(alone), None) | (None, Some(alone)) => {
            let cause = "`density` and `specific_heat` go together, and one is missing; `heat_capacity` is their product";
            return Err(source.error(&alone, cause));
        }
    };
    if let Some(capacity) = &capacity {
        check_agrees(source, "heat_capacity", capacity, "density · specific heat", *product.get_ref())?;
    }
    Ok(Some(product))
}

fn check_agrees(
    source: &Source<'_>,
    key: &str,
    given: &Value,
    rule: &str,
    derived: f64,
) -> Result<(), Error> {
    let value = *given.get_ref();
    if (value - derived).abs() <= AGREEMENT * value {
        return Ok(());
    }
    Err(source.error(
        given,
        format!("`{key}` = {value:e} contradicts {rule} = {derived:.7e}; leave one of them out"),
    ))
}
