//! From an equation in the plane to its loads, its bodies and its first mesh.

use std::sync::Arc;

use heatbem_assembly::internal::{SideLaw, Sketch, Smoothness};
use heatbem_assembly::{Equation, Method, Place, Start};
use heatbem_mesh::Boundary;
use heatbem_mesh::shape::Anchor;
use heatbem_quadrature::cached::gauss;

use super::curve::Curve;
use super::grading::Survey;
use super::mesh::{Outline, PlaneMesh};
use crate::error::{Error, Obstacle};
use crate::history::History;
use crate::marking::Mark;
use crate::model::{Body, Model, drive};
use crate::panels::Beyond;
use crate::shiftable::{Mesh, Separated, Shiftable};
use crate::time::loads::{self, Channel, Data, Loads};
use crate::time::profile::{MOST_TERMS, Profile};

/// Tiles that miss more than this of their data have not followed it, as with a jump that moves.
const ROUGH: f64 = 2e-7;
/// The loads hold the data to this share of the accuracy, within these bounds.
const DATA_SHARE: f64 = 1e-3;
const DATA_ACCURACY: [f64; 2] = [1e-12, 1e-8];
/// In kelvin.
const ROOM: f64 = 300.0;
/// More curves than these need more unknowns than a dense system can have.
const MOST_CURVES: usize = 10_000;

impl Shiftable for Boundary {
    fn separate(equation: &Equation, digits: f64) -> Result<Separated<Self>, Error> {
        let problem = equation.problem();
        let laws: Vec<SideLaw> =
            (0..problem.boundary().side_count()).map(|side| equation.law_of(side)).collect();
        check_kind(equation, &laws)?;
        let [low, high] = equation.frame().boundary().bounding_box();
        let origin = Anchor::from([low[0].midpoint(high[0]), low[1].midpoint(high[1])]);
        let curves = Curve::all(equation, origin);
        if curves.len() > MOST_CURVES {
            return Err(Obstacle::TooLarge(3 * MOST_CURVES).into());
        }
        let smoothness = equation.smoothness();
        let tolerance = (DATA_SHARE * 0.1f64.powf(digits)).clamp(DATA_ACCURACY[0], DATA_ACCURACY[1]);
        let loads = separate_data(equation, &laws, &curves, &smoothness, tolerance)?;
        let bodies = (0..problem.partition().subdomains().len()).map(|index| body(equation, index, &loads));
        let model = Arc::new(Model {
            leakiness: leakiness(equation, &laws, loads.reference())?,
            dimensions: 2,
            diameter: equation.frame().boundary().diameter(),
            bodies: bodies.collect::<Result<_, _>>()?,
            laws,
            loads: Arc::new(loads),
            baseline: equation.baseline(),
            range: equation.survey().range,
        });
        let survey = Survey { equation, model: &model, curves: &curves, smoothness: &smoothness };
        let (pieces, features) = survey.first_mesh(digits)?;
        let diffusivities = model.bodies.iter().map(|body| body.diffusivity).collect();
        let outline = Arc::new(Outline {
            equation: equation.clone(),
            origin,
            curves,
            features,
            breaks: smoothness.places,
            diffusivities,
        });
        Ok(Separated { model, mesh: Arc::new(PlaneMesh::new(&outline, pieces, 0.0, 1.0)) })
    }
}

impl Mesh<Boundary> for PlaneMesh {
    fn adapted(&self, marks: &[Mark], top: f64, precision: f64) -> Arc<dyn Mesh<Boundary>> {
        Arc::new(Self::new(&self.outline, self.refined_pieces(marks), top, precision))
    }

    fn sketch(&self, history: &History) -> Sketch<Boundary> {
        super::sketch::sketch(self, history)
    }
}

/// What can be told without samples of the data.
fn check_kind(equation: &Equation, laws: &[SideLaw]) -> Result<(), Obstacle> {
    let problem = equation.problem();
    if problem.formulation() != Method::Direct {
        Err(Obstacle::Indirect)
    } else if let Some(law) = laws.iter().find(|law| law.emission() > 0.0 && !problem.is_steady()) {
        Err(Obstacle::Radiation(law.side))
    } else if (0..problem.partition().subdomains().len()).any(|index| equation.initial_in(index).is_none()) {
        Err(Obstacle::VaryingInitial)
    } else {
        Ok(())
    }
}

fn separate_data(
    equation: &Equation,
    laws: &[SideLaw],
    curves: &[Curve],
    smoothness: &Smoothness,
    tolerance: f64,
) -> Result<Loads, Error> {
    let problem = equation.problem();
    if smoothness.error > ROUGH {
        let moves = smoothness.times.len() > 2 && smoothness.places.iter().any(|breaks| breaks.len() > 2);
        return Err(if moves { Obstacle::MovingData } else { Obstacle::RoughData }.into());
    }
    let mut data = Data { channels: Vec::new(), times: &smoothness.times, is_linear: smoothness.is_linear };
    let least_conductivity =
        curves.iter().map(|curve| problem.conductivity_on(curve.side)).fold(f64::INFINITY, f64::min);
    let mut sides: Vec<(&SideLaw, Vec<Place>)> = Vec::new();
    for curve in curves {
        let Beyond::Side(side) = curve.beyond else { continue };
        let breaks = &smoothness.places[curve.side];
        let parameters =
            if breaks.is_empty() { vec![0.5] } else { Profile::sample_times(breaks, MOST_TERMS) };
        sides.push((&laws[side], parameters.into_iter().map(|s| equation.place_on(curve.side, s)).collect()));
    }
    for &(law, ref places) in sides.iter().filter(|(law, _)| !law.is_constant()) {
        let history = |&place: &Place| -> loads::History { Box::new(move |t| drive(law, t, place)) };
        let conductance = law.at(problem.end_time(), places[0])?.transfer
            + least_conductivity / problem.boundary().diameter();
        let to_kelvin = if law.condition.is_dirichlet() { 1.0 } else { conductance.recip() };
        data.channels.push(Channel { histories: places.iter().map(history).collect(), to_kelvin });
    }
    for index in
        (0..problem.partition().subdomains().len()).filter(|&index| equation.source_in(index, 0.0).is_some())
    {
        let history = Box::new(move |t| equation.source_in(index, t).unwrap_or(Ok(0.0)));
        let to_kelvin = problem.partition().subdomains()[index].boundary().area() / least_conductivity;
        data.channels.push(Channel { histories: vec![history], to_kelvin });
    }
    data.check_size()?;
    check_transfers(&sides, &data.sample_times(), problem.starts_from())?;
    let loads = Loads::new(&data, problem.starts_from(), tolerance)?;
    if problem.is_steady() && loads.count() > 1 { Err(Error::UnsteadyData) } else { Ok(loads) }
}

/// No h may change; and unless the start is given, something has to hold the temperature.
fn check_transfers(sides: &[(&SideLaw, Vec<Place>)], times: &[f64], start: Start) -> Result<(), Error> {
    let mut is_held = start == Start::Given;
    for (law, places) in sides {
        for &place in places {
            let transfer = law.at(times[0], place)?.transfer;
            is_held |= transfer > 0.0 || law.emission() > 0.0 || law.condition.is_dirichlet();
            for &t in times.iter().filter(|_| !law.has_constant_transfer()) {
                if law.at(t, place)?.transfer != transfer {
                    return Err(Obstacle::ChangingTransfer(law.side).into());
                }
            }
        }
    }
    if is_held { Ok(()) } else { Err(Error::NoSteadyState) }
}

fn body(equation: &Equation, index: usize, loads: &Loads) -> Result<Body, Error> {
    let problem = equation.problem();
    let subdomain = &problem.partition().subdomains()[index];
    let boundary = subdomain.boundary();
    let perimeter: f64 = (0..boundary.side_count()).map(|side| boundary.side_length(side)).sum();
    Ok(Body {
        conductivity: problem.conductivity_on(subdomain.sides().start),
        diffusivity: problem.kappa_of(subdomain.region()),
        is_exterior: boundary.is_exterior(),
        initial: equation.initial_in(index).map_or(0.0, |initial| initial - equation.baseline()),
        sources: loads.shapes(|t| equation.source_in(index, t).unwrap_or(Ok(0.0)))?,
        depth: boundary.area() / perimeter,
    })
}

/// The best conductivity over all that holds the temperature: the exchange through the sides, and the heat capacity over the end
/// time. A steady or a periodic start has only the former.
fn leakiness(equation: &Equation, laws: &[SideLaw], t: f64) -> Result<f64, Error> {
    /// So many points of a side give the mean of its h.
    const POINTS: usize = 8;
    let problem = equation.problem();
    let boundary = problem.boundary();
    let is_given = problem.starts_from() == Start::Given;
    if laws.iter().any(|law| law.condition.is_dirichlet()) || boundary.is_exterior() && is_given {
        return Ok(1.0);
    }
    let mut holding = 0.0;
    for law in laws {
        // A side that radiates is at least about as warm as a room.
        let warm = (ROOM - law.baseline - law.to_kelvin).max(0.0);
        for (s, weight) in gauss(POINTS).iter() {
            let transfer = law.linearized(t, Place::of(&boundary.point(law.side, s)), warm)?.transfer;
            holding += weight * boundary.side_length(law.side) * transfer;
        }
    }
    let mut best = 0.0f64;
    for subdomain in problem.partition().subdomains() {
        let conductivity = problem.conductivity_on(subdomain.sides().start);
        best = best.max(conductivity);
        if is_given {
            holding += conductivity / problem.kappa_of(subdomain.region()) * subdomain.boundary().area()
                / problem.end_time();
        }
    }
    // An h may vanish but for a patch between the points.
    Ok(if holding > 0.0 { (best / holding).max(1.0) } else { 1.0 })
}
