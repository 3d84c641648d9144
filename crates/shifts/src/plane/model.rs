//! From an equation in the plane to its loads, its bodies and its first mesh.

use std::sync::Arc;

use heatbem_assembly::internal::{SideLaw, Sketch, Smoothness};
use heatbem_assembly::{Equation, Place};
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Boundary, Partition, Subdomain};
use heatbem_quadrature::cached::gauss;

use super::curve::Curve;
use super::grading::Survey;
use super::mesh::{Outline, PlaneMesh};
use crate::bodies::Bodies;
use crate::error::{Error, Obstacle};
use crate::history::History;
use crate::leaks::{Lump, behind_contacts};
use crate::model::Model;
use crate::panels::Beyond;
use crate::piece::Marks;
use crate::separation::{Separation, check_kind, holding};
use crate::shape::Shape;
use crate::shiftable::{Mesh, Separated, Shiftable};
use crate::space::Space;
use crate::time::profile::{MOST_TERMS, Profile};

/// More curves than these need more unknowns than a dense system can have.
const MOST_CURVES: usize = 10_000;

impl Shiftable for Boundary {
    fn separate(equation: &Equation, digits: f64, _: f64) -> Result<Separated<Self>, Error> {
        let problem = equation.problem();
        let laws: Vec<SideLaw> =
            (0..problem.boundary().side_count()).map(|side| equation.law_of(side)).collect();
        check_kind(problem, &laws)?;
        let bodies = Bodies { problem, source: &|index, t| equation.source_in(index, t) };
        bodies.check_initial()?;
        let [low, high] = equation.frame().boundary().bounding_box();
        let origin = Anchor::from([low[0].midpoint(high[0]), low[1].midpoint(high[1])]);
        let curves = Curve::all(equation, origin);
        if curves.len() > MOST_CURVES {
            return Err(Obstacle::TooLarge(3 * MOST_CURVES).into());
        }
        let smoothness = equation.smoothness();
        let pieces = [(0..laws.len()).collect()];
        let loads =
            separation(equation, &bodies, &laws, &curves, &smoothness, &pieces).loads(problem, digits)?;
        let model = Arc::new(Model {
            leakiness: leakiness(&bodies, &laws, loads.reference())?,
            shape: Shape::default(),
            space: Space::Plane,
            diameter: equation.frame().boundary().diameter(),
            bodies: bodies.all(&loads, equation.baseline())?,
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
    fn adapted(&self, marks: &[Marks], top: f64, precision: f64) -> Arc<dyn Mesh<Boundary>> {
        Arc::new(Self::new(&self.outline, self.refined_pieces(marks), top, precision))
    }

    fn sketch(&self, history: &History) -> Sketch<Boundary> {
        super::sketch::sketch(self, history)
    }
}

/// The sides with enough places to show all of their data, and the sources.
fn separation<'a>(
    equation: &Equation,
    bodies: &Bodies<'a, Boundary>,
    laws: &'a [SideLaw],
    curves: &[Curve],
    smoothness: &'a Smoothness,
    pieces: &'a [Vec<usize>],
) -> Separation<'a> {
    let mut sides: Vec<(&SideLaw, Vec<Place>)> = Vec::new();
    for curve in curves {
        let Beyond::Side(side) = curve.beyond else { continue };
        let breaks = &smoothness.places[curve.side];
        let parameters =
            if breaks.is_empty() { vec![0.5] } else { Profile::sample_times(breaks, MOST_TERMS) };
        sides.push((&laws[side], parameters.into_iter().map(|s| equation.place_on(curve.side, s)).collect()));
    }
    let conductance = bodies.conductivities()[0] / bodies.problem.boundary().diameter();
    Separation { sides, sources: bodies.channels(), smoothness, conductance, pieces }
}

/// Of the whole domain, or of what lies behind a contact.
fn leakiness(bodies: &Bodies<Boundary>, laws: &[SideLaw], t: f64) -> Result<f64, Error> {
    let problem = bodies.problem;
    let boundary = problem.boundary();
    let transfers = laws.iter().map(|law| mean_transfer(boundary, law, t)).collect::<Result<Vec<_>, _>>()?;
    let exchange = transfers.iter().enumerate().map(|(side, h)| h * boundary.side_length(side)).sum();
    let of_whole = bodies.leakiness(exchange, 1.0);
    if problem.contacts().is_empty() {
        return Ok(of_whole);
    }
    Ok(of_whole.max(behind_contacts(problem, &lumps(problem.partition()), &transfers)))
}

/// It is infinite if the temperature is given.
fn mean_transfer(boundary: &Boundary, law: &SideLaw, t: f64) -> Result<f64, Error> {
    /// So many points of a side give the mean of its h.
    const POINTS: usize = 8;
    if law.condition.is_dirichlet() {
        return Ok(f64::INFINITY);
    }
    let term =
        |(s, weight): (f64, f64)| Ok(weight * holding(law, t, Place::of(&boundary.point(law.side, s)))?);
    gauss(POINTS).iter().map(term).sum()
}

/// In the plane each subdomain is connected.
fn lumps(partition: &Partition) -> Vec<Lump> {
    let skeleton = partition.skeleton();
    let wall = |side: usize| {
        let beyond = match skeleton.twin(side) {
            Some(twin) => Beyond::Body(partition.subdomain_of(twin.side)),
            None => Beyond::Side(partition.outer_side(side)?),
        };
        Some((skeleton.side_length(side), beyond))
    };
    let lump = |(body, subdomain): (usize, &Subdomain)| Lump {
        body,
        volume: subdomain.boundary().area(),
        walls: subdomain.sides().filter_map(wall).collect(),
    };
    partition.subdomains().iter().enumerate().map(lump).collect()
}
