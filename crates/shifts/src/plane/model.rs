//! From an equation in the plane to its loads, its bodies and its first mesh.

use std::sync::Arc;

use heatbem_assembly::internal::{SideLaw, Sketch, Smoothness};
use heatbem_assembly::{Equation, Place, Start};
use heatbem_mesh::Boundary;
use heatbem_mesh::shape::Anchor;
use heatbem_quadrature::cached::gauss;

use super::curve::Curve;
use super::grading::Survey;
use super::mesh::{Outline, PlaneMesh};
use crate::error::{Error, Obstacle};
use crate::history::History;
use crate::model::{Body, Model};
use crate::panels::Beyond;
use crate::piece::Marks;
use crate::separation::{Separation, check_kind, holding};
use crate::shiftable::{Mesh, Separated, Shiftable};
use crate::space::Space;
use crate::time::loads::{Channel, Loads};
use crate::time::profile::{MOST_TERMS, Profile};

/// More curves than these need more unknowns than a dense system can have.
const MOST_CURVES: usize = 10_000;

impl Shiftable for Boundary {
    fn separate(equation: &Equation, digits: f64) -> Result<Separated<Self>, Error> {
        let problem = equation.problem();
        let laws: Vec<SideLaw> =
            (0..problem.boundary().side_count()).map(|side| equation.law_of(side)).collect();
        check_kind(problem, &laws)?;
        if (0..problem.partition().subdomains().len()).any(|index| equation.initial_in(index).is_none()) {
            return Err(Obstacle::VaryingInitial.into());
        }
        let [low, high] = equation.frame().boundary().bounding_box();
        let origin = Anchor::from([low[0].midpoint(high[0]), low[1].midpoint(high[1])]);
        let curves = Curve::all(equation, origin);
        if curves.len() > MOST_CURVES {
            return Err(Obstacle::TooLarge(3 * MOST_CURVES).into());
        }
        let smoothness = equation.smoothness();
        let loads = separation(equation, &laws, &curves, &smoothness).loads(problem, digits)?;
        let bodies = (0..problem.partition().subdomains().len()).map(|index| body(equation, index, &loads));
        let model = Arc::new(Model {
            leakiness: leakiness(equation, &laws, loads.reference())?,
            space: Space::Plane,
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
    fn adapted(&self, marks: &[Marks], top: f64, precision: f64) -> Arc<dyn Mesh<Boundary>> {
        Arc::new(Self::new(&self.outline, self.refined_pieces(marks), top, precision))
    }

    fn sketch(&self, history: &History) -> Sketch<Boundary> {
        super::sketch::sketch(self, history)
    }
}

/// The sides with enough places to show all of their data, and the sources.
fn separation<'a>(
    equation: &'a Equation,
    laws: &'a [SideLaw],
    curves: &[Curve],
    smoothness: &'a Smoothness,
) -> Separation<'a> {
    let problem = equation.problem();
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
    let mut sources = Vec::new();
    for (index, subdomain) in problem.partition().subdomains().iter().enumerate() {
        if equation.source_in(index, 0.0).is_some() {
            let history = Box::new(move |t| equation.source_in(index, t).unwrap_or(Ok(0.0)));
            sources.push(Channel {
                histories: vec![history],
                to_kelvin: subdomain.boundary().area() / least_conductivity,
            });
        }
    }
    let conductance = least_conductivity / problem.boundary().diameter();
    Separation { sides, sources, smoothness, conductance, is_held: false }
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
    let mut held = 0.0;
    for law in laws {
        for (s, weight) in gauss(POINTS).iter() {
            let transfer = holding(law, t, Place::of(&boundary.point(law.side, s)))?;
            held += weight * boundary.side_length(law.side) * transfer;
        }
    }
    let mut best = 0.0f64;
    for subdomain in problem.partition().subdomains() {
        let conductivity = problem.conductivity_on(subdomain.sides().start);
        best = best.max(conductivity);
        if is_given {
            held += conductivity / problem.kappa_of(subdomain.region()) * subdomain.boundary().area()
                / problem.end_time();
        }
    }
    // An h may vanish but for a patch between the points.
    Ok(if held > 0.0 { (best / held).max(1.0) } else { 1.0 })
}
