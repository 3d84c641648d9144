//! From the data of a problem in either dimension to its loads, if shifts apply to it.

use heatbem_assembly::internal::{SideLaw, Smoothness};
use heatbem_assembly::{Geometry, Method, Place, Problem, Start};

use crate::error::{Error, Obstacle};
use crate::model::drive;
use crate::time::loads::{self, Channel, Data, Loads, Marched};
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
/// A smaller jump of the data, over its value, is no concern of a march.
const JUMP: f64 = 1e-6;
/// In kelvin.
const ROOM: f64 = 300.0;

/// Whether laws that are not linear, or that change, are [marched](crate::march). Elements in time take them wherever they can.
fn marches<D: Geometry>(problem: &Problem<D>) -> bool {
    matches!(problem.check_elements_apply(), Err(heatbem_assembly::Error::OnlyByShifts { .. }))
}

/// What can be told without samples of the data.
pub(crate) fn check_kind<D: Geometry>(problem: &Problem<D>, laws: &[SideLaw]) -> Result<(), Obstacle> {
    if problem.formulation() != Method::Direct {
        Err(Obstacle::Indirect)
    } else if problem.is_steady() || marches(problem) {
        Ok(())
    } else if let Some(law) = laws.iter().find(|law| law.emission() > 0.0) {
        Err(Obstacle::Radiation(law.side))
    } else if let Some(law) = laws.iter().find(|law| law.has_law_in_u()) {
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
        let mut sides = self.changing_transfers(&data.sample_times())?;
        if let Some(&side) = sides.first().filter(|_| !marches(problem)) {
            return Err(Obstacle::ChangingTransfer(side).into());
        }
        self.check_held(data.sample_times()[0], problem.starts_from())?;
        let tolerance = (DATA_SHARE * 0.1f64.powf(digits)).clamp(DATA_ACCURACY[0], DATA_ACCURACY[1]);
        let mut loads = Loads::new(data, problem.starts_from(), tolerance)?;
        if marches(problem) {
            sides.extend(self.sides.iter().filter(|(law, _)| !law.is_linear()).map(|(law, _)| law.side));
            sides.sort_unstable();
            sides.dedup();
        }
        if !sides.is_empty() {
            loads.marched = Marched { sides, breaks: self.breaks()? };
        }
        if problem.is_steady() && loads.count() > 1 { Err(Error::UnsteadyData) } else { Ok(loads) }
    }

    /// The sides whose h is not the same at all of the `times`.
    fn changing_transfers(&self, times: &[f64]) -> Result<Vec<usize>, Error> {
        let mut sides = Vec::new();
        'sides: for (law, places) in self.sides.iter().filter(|(law, _)| !law.has_constant_transfer()) {
            for &place in places {
                let transfer = law.at(times[0], place)?.transfer;
                for &t in times {
                    if law.at(t, place)?.transfer != transfer {
                        sides.push(law.side);
                        continue 'sides;
                    }
                }
            }
        }
        Ok(sides)
    }

    /// The times after 0 that a march has to stop at. A jump of a function is found by some forty halvings, which are of no use to
    /// it. So an interval that is much longer than a neighbour has no ends of its own, unless the data jumps there or is all tables.
    fn breaks(&self) -> Result<Vec<f64>, Error> {
        let Smoothness { times, is_linear, .. } = self.smoothness;
        let end_time = times[times.len() - 1];
        let sliver = 2.0 * SLIVER * end_time;
        let lengths: Vec<f64> = times.windows(2).map(|ends| ends[1] - ends[0]).collect();
        let is_short = |k: usize| {
            let around = &lengths[k.saturating_sub(1)..lengths.len().min(k + 2)];
            around.iter().all(|other| lengths[k] < 1.5 * other)
        };
        let mut breaks = Vec::new();
        for k in (1..lengths.len()).filter(|&k| sliver < times[k] && times[k] < end_time - sliver) {
            if *is_linear || is_short(k - 1) || is_short(k) || self.jumps(times[k], 0.25 * sliver)? {
                breaks.push(times[k]);
            }
        }
        breaks.dedup_by(|later, earlier| *later - *earlier <= sliver);
        breaks.push(end_time);
        Ok(breaks)
    }

    /// Whether the data or the h of some side jumps within a `margin` of the time `t`.
    fn jumps(&self, t: f64, margin: f64) -> Result<bool, Error> {
        let differ = |a: f64, b: f64| (a - b).abs() > JUMP * a.abs().max(b.abs());
        for (law, places) in self.sides.iter().filter(|(law, _)| !law.is_constant()) {
            for &place in places {
                if differ(drive(law, t - margin, place)?, drive(law, t + margin, place)?)
                    || differ(law.at(t - margin, place)?.transfer, law.at(t + margin, place)?.transfer)
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Unless the start is given, something has to hold the temperature of each piece at the time `t`.
    fn check_held(&self, t: f64, start: Start) -> Result<(), Error> {
        let mut holds =
            vec![start == Start::Given; self.sides.iter().map(|(law, _)| law.side + 1).max().unwrap_or(0)];
        for (law, places) in &self.sides {
            for &place in places {
                let transfer = law.at(t, place)?.transfer;
                holds[law.side] |= transfer > 0.0 || !law.is_linear() || law.condition.is_dirichlet();
            }
        }
        match self.pieces.iter().find(|sides| !sides.iter().any(|&side| holds[side])) {
            None => Ok(()),
            Some(sides) if sides.len() == holds.len() => Err(Error::NoSteadyState),
            Some(sides) => Err(Error::FloatingBody { side: sides[0] }),
        }
    }
}
