//! From the data of a problem in either dimension to its loads, if shifts apply to it.

use heatbem_assembly::internal::{SideLaw, Smoothness};
use heatbem_assembly::{Geometry, Method, Place, Problem, Start};

use crate::error::{Error, Obstacle};
use crate::model::drive;
use crate::time::loads::{self, Channel, Data, Loads};
use crate::time::profile::SLIVER;

/// Tiles that miss more than this of their data have not followed it, as with a jump that moves.
const ROUGH: f64 = 2e-7;
/// The loads hold the data to this share of the accuracy, within these bounds.
const DATA_SHARE: f64 = 1e-3;
const DATA_ACCURACY: [f64; 2] = [1e-12, 1e-8];
/// Between the places of their samples they may miss this share of a side's data, at so many times. A torch that passes between
/// the samples leaves far more.
const MISSED_ELSEWHERE: f64 = 1e-6;
const CHECKED_TIMES: usize = 32;
/// In kelvin.
const ROOM: f64 = 300.0;

/// What can be told without samples of the data.
pub(crate) fn check_kind<D: Geometry>(problem: &Problem<D>, laws: &[SideLaw]) -> Result<(), Obstacle> {
    if problem.formulation() != Method::Direct {
        Err(Obstacle::Indirect)
    } else if let Some(law) = laws.iter().find(|law| law.emission() > 0.0 && !problem.is_steady()) {
        Err(Obstacle::Radiation(law.side))
    } else if let Some(law) = laws.iter().find(|law| law.has_law_in_u() && !problem.is_steady()) {
        Err(Obstacle::LawInU(law.side))
    } else {
        Ok(())
    }
}

/// h at a place, with what a side radiates that is at least about as warm as a room.
pub(crate) fn holding(law: &SideLaw, t: f64, place: Place) -> Result<f64, Error> {
    Ok(law.linearized(t, place, (ROOM - law.baseline - law.to_kelvin).max(0.0), 0.0)?.transfer.max(0.0))
}

/// Checks that the `loads` also hold the data at places that they were not made from, in each of some intervals of `times`.
pub(crate) fn check_elsewhere(
    loads: &Loads,
    sides: &[(&SideLaw, Vec<Place>)],
    times: &[f64],
) -> Result<(), Error> {
    let intervals = times.windows(2).filter(|ends| ends[1] - ends[0] > 1e3 * SLIVER * loads.end_time);
    let checked: Vec<f64> = intervals
        .step_by(times.len().div_ceil(CHECKED_TIMES))
        .map(|ends| ends[0].midpoint(ends[1]))
        .collect();
    for (law, places) in sides.iter().filter(|(law, _)| law.has_function()) {
        // The loads follow a side's data no further than the rounding of the temperatures that it is made of.
        let mut size = 1e-6 * law.baseline.abs();
        let mut missed = 0.0f64;
        for &place in places {
            let shapes = loads.shapes(|t| drive(law, t, place))?;
            for &t in &checked {
                let value = drive(law, t, place)?;
                size = size.max(value.abs());
                missed = missed.max((value - loads.data(&shapes, t)).abs());
            }
        }
        if missed > MISSED_ELSEWHERE * size {
            return Err(Obstacle::MovingData.into());
        }
    }
    Ok(())
}

pub(crate) struct Separation<'a> {
    /// The laws, each with enough places to show all of its data.
    pub sides: Vec<(&'a SideLaw, Vec<Place>)>,
    pub sources: Vec<Channel<'a>>,
    pub smoothness: &'a Smoothness,
    /// The least conductivity over the diameter.
    pub conductance: f64,
    /// The sides of each connected piece of the domain, unless the temperature far away holds it.
    pub pieces: &'a [Vec<usize>],
}

impl Separation<'_> {
    /// For results with about so many `digits`.
    pub fn loads<D: Geometry>(mut self, problem: &Problem<D>, digits: f64) -> Result<Loads, Error> {
        let Smoothness { times, is_linear, places, error } = self.smoothness;
        if *error > ROUGH {
            let moves = times.len() > 2 && places.iter().any(|breaks| breaks.len() > 2);
            return Err(if moves { Obstacle::MovingData } else { Obstacle::RoughData }.into());
        }
        let mut data = Data { channels: Vec::new(), times: times.clone(), is_linear: *is_linear };
        for &(law, ref places) in self.sides.iter().filter(|(law, _)| !law.is_constant()) {
            let history = |&place: &Place| -> loads::History { Box::new(move |t| drive(law, t, place)) };
            let conductance = law.at(problem.end_time(), places[0])?.transfer + self.conductance;
            let to_kelvin = if law.condition.is_dirichlet() { 1.0 } else { conductance.recip() };
            data.channels.push(Channel { histories: places.iter().map(history).collect(), to_kelvin });
        }
        data.channels.append(&mut self.sources);
        data.check_size()?;
        self.check_transfers(&data.sample_times(), problem.starts_from())?;
        let tolerance = (DATA_SHARE * 0.1f64.powf(digits)).clamp(DATA_ACCURACY[0], DATA_ACCURACY[1]);
        let loads = Loads::new(data, problem.starts_from(), tolerance)?;
        if problem.is_steady() && loads.count() > 1 { Err(Error::UnsteadyData) } else { Ok(loads) }
    }

    /// No h may change; and unless the start is given, something has to hold the temperature of each piece.
    fn check_transfers(&self, times: &[f64], start: Start) -> Result<(), Error> {
        let mut holds =
            vec![start == Start::Given; self.sides.iter().map(|(law, _)| law.side + 1).max().unwrap_or(0)];
        for (law, places) in &self.sides {
            for &place in places {
                let transfer = law.at(times[0], place)?.transfer;
                holds[law.side] |= transfer > 0.0 || !law.is_linear() || law.condition.is_dirichlet();
                for &t in times.iter().filter(|_| !law.has_constant_transfer()) {
                    if law.at(t, place)?.transfer != transfer {
                        return Err(Obstacle::ChangingTransfer(law.side).into());
                    }
                }
            }
        }
        match self.pieces.iter().find(|sides| !sides.iter().any(|&side| holds[side])) {
            None => Ok(()),
            Some(sides) if sides.len() == holds.len() => Err(Error::NoSteadyState),
            Some(sides) => Err(Error::FloatingBody { side: sides[0] }),
        }
    }
}
