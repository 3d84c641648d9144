//! What a method that separates time from space asks of an equation in space.

use heatbem_mesh::solid::{Point, Surface};
use rayon::prelude::*;

use super::data::Quantity;
use super::jumps;
use crate::equation::Equation;
use crate::error::{Error, Place};
use crate::plane::data::Tiling;
use crate::problem::{Datum, SideLaw};
use crate::smoothness::Smoothness;

/// Functions are followed in time at no more points than these, each of which takes about a millisecond.
const MOST_POINTS: usize = 64;

impl Equation<Surface> {
    /// The law of a side, in units of power.
    #[doc(hidden)]
    pub fn law_of(&self, side: usize) -> SideLaw {
        SideLaw { conductivity: 1.0, ..self.0.laws[side].clone() }
    }

    /// q at the time `t`, if a subdomain has a source.
    #[doc(hidden)]
    pub fn source_in(&self, subdomain: usize, t: f64) -> Option<Result<f64, Error>> {
        Some(self.0.rises[subdomain].as_ref()?.source_at(t))
    }

    /// Whether a point lies within a `slack` of an edge across which the given temperature jumps.
    #[doc(hidden)]
    pub fn jumps_near(&self, x: Point, slack: f64) -> bool {
        jumps::is_on(&self.0.jumps, self.problem().surface(), x, slack)
    }

    /// In time alone: of the series and the sources, and of the functions at some of these `points`, each with its side.
    #[doc(hidden)]
    pub fn smoothness(&self, points: &[(usize, Point)]) -> Result<Smoothness, Error> {
        let end_time = self.problem().end_time();
        // An odd step does not keep to one corner of the patches.
        let chosen: Vec<_> = points.iter().step_by(points.len().div_ceil(MOST_POINTS) | 1).collect();
        let tile = |&&(side, x): &&(usize, Point)| {
            let law = &self.0.laws[side];
            let features = Datum::features_of(law.data().filter(|datum| datum.is_function())).at_point(x);
            let transfer = |t| Ok(law.at(t, Place::new(x))?.transfer);
            let mut tilings =
                vec![Tiling::in_time(&|t| Quantity::Given.value(law, t, x), features.clone(), end_time)?];
            if !law.has_constant_transfer() {
                tilings.push(Tiling::in_time(&transfer, features, end_time)?);
            }
            Ok(tilings)
        };
        let tilings = chosen.par_iter().map(tile).collect::<Vec<Result<_, Error>>>();
        let tilings: Vec<Tiling> =
            tilings.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
        let mut found = Smoothness::of_series(&self.0.laws);
        self.0.rises.iter().flatten().for_each(|rise| rise.add_to(&mut found));
        for tiling in &tilings {
            found.error = found.error.max(tiling.relative_error());
            for (prism, [in_time, _]) in tiling.variations() {
                found.times.push(prism.t1);
                found.is_linear &= !in_time;
            }
        }
        Ok(found.settled(end_time))
    }

    /// How high a feature of the data of a side may be that samples of these times and this box miss, over the size of that data.
    #[doc(hidden)]
    pub fn hidden_on(&self, side: usize, times: [f64; 2], corners: [Point; 2]) -> f64 {
        let law = &self.0.laws[side];
        let of_data =
            Quantity::Given.hidden(law, times, corners) / self.0.scales[side].max(f64::MIN_POSITIVE);
        of_data + Quantity::Transfer.hidden(law, times, corners) * self.problem().surface().diameter()
    }
}
