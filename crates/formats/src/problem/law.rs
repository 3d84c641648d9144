//! One boundary condition: `dirichlet`, or the sum of `flux`, `convection` and `radiation`.

use heatbem::Condition;
use heatbem::solid::Point;
use toml::Spanned;

use super::datum::{DataReader, Quantity};
use super::demands::Demand;
use super::given::Given;
use super::in_u;
use super::keys::{BoundaryKeys, ConvectionKeys, Keys, RadiationKeys};
use crate::Error;

/// The keys of a condition, at the top of the file or in a `[[boundary]]` table.
#[derive(Clone, Copy)]
pub(super) struct Law<'a> {
    dirichlet: &'a Option<Spanned<Given>>,
    flux: &'a Option<Spanned<Given>>,
    convection: &'a Option<Spanned<ConvectionKeys>>,
    radiation: &'a Option<Spanned<RadiationKeys>>,
}

impl<'a> Law<'a> {
    pub fn of_top(Keys { dirichlet, flux, convection, radiation, .. }: &'a Keys) -> Self {
        Self { dirichlet, flux, convection, radiation }
    }

    pub fn of_table(BoundaryKeys { dirichlet, flux, convection, radiation, .. }: &'a BoundaryKeys) -> Self {
        Self { dirichlet, flux, convection, radiation }
    }

    /// The names of the keys that are there, `dirichlet` first.
    fn keys(self) -> impl Iterator<Item = Spanned<&'static str>> {
        let spans = [
            ("dirichlet", self.dirichlet.as_ref().map(Spanned::span)),
            ("flux", self.flux.as_ref().map(Spanned::span)),
            ("convection", self.convection.as_ref().map(Spanned::span)),
            ("radiation", self.radiation.as_ref().map(Spanned::span)),
        ];
        spans.into_iter().filter_map(|(key, span)| Some(Spanned::new(span?, key)))
    }

    pub fn first_key(self) -> Option<Spanned<&'static str>> {
        self.keys().next()
    }

    /// The key `radiation`, if it is there.
    pub fn radiation(self) -> Option<Spanned<&'static str>> {
        self.keys().find(|key| *key.get_ref() == "radiation")
    }

    pub fn spelling(self) -> String {
        let spelt = |given: &Spanned<Given>| given.get_ref().spelling();
        let parts = [
            self.dirichlet.as_ref().map(|given| format!("dirichlet = {}", spelt(given))),
            self.flux.as_ref().map(|given| format!("flux = {}", spelt(given))),
            self.convection.as_ref().map(Spanned::get_ref).map(|ConvectionKeys { h, ambient }| {
                format!("convection = {{ h = {}, ambient = {} }}", spelt(h), spelt(ambient))
            }),
            self.radiation.as_ref().map(Spanned::get_ref).map(|RadiationKeys { emissivity, ambient }| {
                format!(
                    "radiation = {{ emissivity = {}, ambient = {} }}",
                    emissivity.get_ref().0,
                    spelt(ambient)
                )
            }),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The condition on sides that pass through `points`.
    pub fn condition(
        self,
        data: &mut DataReader<'_>,
        points: &[Point],
        demands: &mut Vec<Demand>,
    ) -> Result<Condition, Error> {
        if let Some(given) = self.dirichlet {
            if let Some(other) = self.keys().nth(1) {
                let (key, line) = (other.get_ref(), data.source.line(given));
                let cause = format!(
                    "`{key}` cannot hold together with the `dirichlet` on line {line}, which fixes the temperature"
                );
                return Err(data.source.error(&other, cause));
            }
            return Ok(Condition::temperature(data.on_sides(
                "dirichlet",
                given,
                Quantity::Temperature,
                points,
            )?));
        }
        let mut sum = Condition::insulated();
        if let Some(given) = self.flux {
            sum = match in_u::read(data, "flux", given)? {
                Some(law) => Condition::flux_in_u(law),
                None => Condition::flux(data.on_sides("flux", given, Quantity::Power, points)?),
            };
            demands.push(Demand::new(given, "`flux`", !sum.is_insulated()));
        }
        if let Some(table) = self.convection {
            let ConvectionKeys { h, ambient } = table.get_ref();
            let ambient =
                |data: &mut DataReader<'_>| data.on_sides("ambient", ambient, Quantity::Temperature, points);
            sum = sum.and(match in_u::read(data, "h", h)? {
                Some(law) => Condition::convection_in_u(law, ambient(data)?),
                None => {
                    Condition::convection(data.on_sides("h", h, Quantity::Transfer, points)?, ambient(data)?)
                }
            });
            demands.push(Demand::new(table, "`convection`", true));
        }
        if let Some(table) = self.radiation {
            let RadiationKeys { emissivity, ambient } = table.get_ref();
            let value = emissivity.get_ref().0;
            if !(0.0..=1.0).contains(&value) {
                return Err(data
                    .source
                    .error(emissivity, format!("`emissivity` must lie between 0 and 1, not {value}")));
            }
            sum = sum.and(Condition::radiation(
                value,
                data.on_sides("ambient", ambient, Quantity::Temperature, points)?,
            ));
            demands.push(Demand::new(table, "`radiation`", true));
        }
        Ok(sum)
    }
}
