//! The data of the sides that exchange heat with their surroundings.
//!
//! A mesh needs only the integrals of G and h against its polynomials. They are taken of the data itself, on cells
//! in which it is smooth: the tiles of its functions, cut at the rows of its series.

use std::sync::Arc;

use heatbem_mesh::{Element, Frame};
use rustc_hash::FxHashMap;

use super::data::{Projected, Sampler, Tiling, jumps};

use crate::change::Change;

use crate::error::{Error, Place};
use crate::problem::{Datum, Problem, Role, SideLaw};
use crate::range::{EMPTY_RANGE, widened};

/// A side of the skeleton that exchanges heat.
#[derive(Debug)]
pub(super) struct Side {
    pub law: SideLaw,
    /// The times of the rows of its series, ascending.
    pub kinks: Arc<[f64]>,
}

#[derive(Debug)]
pub(crate) struct Exchanges {
    pub(super) frame: Frame,
    pub(super) sides: Vec<Option<Side>>,
    /// For each role that some function has, the tiles of the sum of those functions.
    pub(super) tilings: Vec<(Role, Tiling)>,
    /// `[G, h]` on the cells that a moving jump crosses, if they have been projected.
    pub(super) rough: FxHashMap<Element, [Projected; 2]>,
    /// The least and the greatest ambient temperature.
    pub ambient: [f64; 2],
    /// The times at which the data jumps, in no order.
    pub time_jumps: Vec<f64>,
    /// Where it changes notably, in no order.
    pub changes: Vec<Change>,
}

impl Exchanges {
    /// Checks and tabulates the data on the skeleton's `frame`.
    pub fn new(problem: &Problem, frame: &Frame, baseline: f64) -> Result<Self, Error> {
        let side = |side: usize| {
            let outer = problem.partition().outer_side(side)?;
            let condition =
                Some(problem.condition_of(outer)).filter(|known| !known.is_dirichlet())?.frozen_at(baseline);
            let conductivity = problem.conductivity_on(side);
            let law =
                SideLaw { side: outer, condition, conductivity, baseline, to_kelvin: problem.to_kelvin };
            let kinks = Datum::features_of(law.data().filter(|datum| !datum.is_function())).named_times;
            Some(Side { law, kinks })
        };
        let mut exchange = Self {
            frame: frame.clone(),
            sides: (0..frame.boundary().side_count()).map(side).collect(),
            tilings: Vec::new(),
            rough: FxHashMap::default(),
            ambient: EMPTY_RANGE,
            time_jumps: Vec::new(),
            changes: Vec::new(),
        };
        for role in Role::OF_EXCHANGE {
            exchange.check_numbers(role)?;
            exchange.tabulate(role)?;
        }
        Ok(exchange)
    }

    /// Checks the constants and series of a role, and notes their range and their jumps.
    fn check_numbers(&mut self, role: Role) -> Result<(), Error> {
        let (end_time, mut last) = (self.frame.end_time(), None);
        for (number, side) in self.sides.iter().enumerate().filter_map(|(k, side)| Some((k, side.as_ref()?)))
        {
            for datum in role.data(&side.law.condition).filter(|datum| !datum.is_function()) {
                // Many sides in a row share one long series.
                if !datum.rows().is_empty()
                    && last.replace(datum.rows().as_ptr()) == Some(datum.rows().as_ptr())
                {
                    continue;
                }
                let rows = datum.rows().iter().map(|row| row[0]).filter(|t| (0.0..end_time).contains(t));
                for t in rows.flat_map(|t| [t, t.next_up()]).chain([0.0, end_time]) {
                    let value = role.value(
                        datum,
                        side.law.side,
                        t,
                        Place::new(self.frame.boundary().point(number, 0.5)),
                    )?;
                    if matches!(role, Role::Ambient | Role::Surroundings) {
                        self.ambient = widened(self.ambient, [value]);
                    }
                }
                self.time_jumps.extend(datum.jumps());
                self.changes.extend(datum.changes());
            }
        }
        Ok(())
    }

    /// The same for its functions, which get tiles.
    fn tabulate(&mut self, role: Role) -> Result<(), Error> {
        let functions = |side: usize| {
            self.sides[side]
                .iter()
                .flat_map(move |known| role.data(&known.law.condition))
                .filter(|known| known.is_function())
        };
        let features = |side: usize| {
            functions(side).next()?;
            Some(Datum::features_of(functions(side)))
        };
        let at = |side: usize, t, x| {
            let outer = self.sides[side].as_ref().map_or(side, |known| known.law.side);
            functions(side).map(|datum| role.value(datum, outer, t, Place::new(x))).sum()
        };
        let data = Sampler { at: &at, features: (0..self.sides.len()).map(features).collect() };
        if data.features.iter().all(Option::is_none) {
            return Ok(());
        }
        let tiling = Tiling::fit(&data, &self.frame, 1.0)?;
        let [least, most] = tiling.range_on(|side| functions(side).count() == 1);
        if matches!(role, Role::Ambient | Role::Surroundings) {
            self.ambient = [self.ambient[0].min(least), self.ambient[1].max(most)];
        }
        self.time_jumps.extend(tiling.time_jumps(jumps::least(&tiling)));
        self.changes.extend(tiling.changes());
        self.tilings.push((role, tiling));
        Ok(())
    }

    /// Whether some h depends on time or place.
    pub fn have_varying_transfer(&self) -> bool {
        self.sides.iter().flatten().any(|side| !side.law.has_constant_transfer())
    }

    /// Whether some side radiates.
    pub fn radiate(&self) -> bool {
        self.sides.iter().flatten().any(|side| side.law.emission() > 0.0)
    }

    /// Whether all laws are linear, and no data depends on time or place.
    pub fn are_constant(&self) -> bool {
        self.sides.iter().flatten().all(|side| side.law.is_linear() && side.law.is_constant())
    }

    /// The largest error of the tiles, over the span of their data.
    pub fn relative_error(&self) -> f64 {
        self.tilings.iter().map(|(_, tiling)| tiling.relative_error()).fold(0.0, f64::max)
    }
}
