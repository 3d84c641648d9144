//! The options of a run, and their checks.

use std::sync::Arc;

use heatbem_assembly::{Degree, Equation, Operator, Problem, Solver, Start};
use heatbem_mesh::refinable::Refinable;
use heatbem_shifts::Shifts;

use crate::accuracy::request::Request;
use crate::strategy::make_parabolic;
use crate::{Domain, Error, Extreme, Phase, Progress, Refinement, Strategy, Time};

/// What the setters of [`Adaptive`](crate::Adaptive) have set.
pub(crate) struct Options<D: Domain> {
    pub problem: Problem<D>,
    pub strategy: Strategy,
    pub parabolic: bool,
    pub until: Option<usize>,
    pub tolerance: Option<f64>,
    pub accuracy: Option<Request>,
    pub relative_accuracy: Option<f64>,
    pub time: Time,
    pub probes: Arc<[D::Probe]>,
    pub extremes: Arc<[Extreme]>,
    pub field: bool,
    pub degree: Option<Degree>,
    pub hh2: bool,
    pub mesh: Option<D::Mesh>,
    /// The density and η of an earlier run on that mesh.
    pub earlier: Option<(Vec<f64>, f64)>,
    pub solver: Solver,
    pub progress: Option<Box<dyn Fn(Progress) + Send + Sync>>,
}

impl<D: Domain> Options<D> {
    pub fn new(problem: &Problem<D>) -> Self {
        Self {
            problem: problem.clone(),
            strategy: Strategy::new(Refinement::default()),
            parabolic: false,
            until: None,
            tolerance: None,
            accuracy: None,
            relative_accuracy: None,
            time: Time::Auto,
            probes: Arc::new([]),
            extremes: Arc::new([]),
            field: true,
            degree: None,
            hh2: false,
            mesh: None,
            earlier: None,
            solver: Solver::default(),
            progress: None,
        }
    }

    pub fn strategy(&self) -> Strategy {
        if self.parabolic { self.strategy.parabolic(D::scaling(&self.problem)) } else { self.strategy }
    }

    pub fn report(&self, step: usize, elements: usize, phase: Phase) {
        if let Some(report) = &self.progress {
            report(Progress { step, elements, phase });
        }
    }

    /// Settles the degree between the options and the solver, and checks them.
    pub fn settle(&mut self) -> Result<(), Error> {
        let of_solver = self.solver.polynomial_degree();
        self.degree = self.degree.or((of_solver != Degree::CONSTANT).then_some(of_solver));
        self.solver = self.solver.clone().degree(self.degree.unwrap_or(of_solver));

        self.strategy().check()?;
        if let Some(tolerance) = self.tolerance.filter(|x| !(x.is_finite() && *x > 0.0)) {
            return Err(Error::Tolerance(tolerance));
        }
        self.accuracy.map_or(Ok(()), |accuracy| self.check_for(accuracy))?;
        if let Some(share) = self.relative_accuracy {
            self.accuracy = Some(self.relative_request(share)?);
        }
        if self.extremes.len() > Extreme::MOST {
            return Err(Error::TooManyExtremes { most: Extreme::MOST });
        }
        self.extremes.iter().try_for_each(|extreme| extreme.check(&self.problem))?;
        self.time = self.settled_time()?;
        if self.until == Some(0) { Err(Error::UntilZero) } else { Ok(()) }
    }

    fn relative_request(&self, share: f64) -> Result<Request, Error> {
        if !(0.0 < share && share < 1.0) {
            return Err(Error::RelativeAccuracy(share));
        }
        let least =
            if let Some(Request::Kelvin(accuracy)) = self.accuracy { accuracy } else { f64::MIN_POSITIVE };
        let request = Request::Relative { share, least };
        self.check_for(request).map(|()| request)
    }

    /// `Auto` stays only if both ways may be taken.
    fn settled_time(&self) -> Result<Time, Error> {
        let of_elements = [
            (self.accuracy.is_none(), "a run by eta"),
            (self.degree.is_some(), "a degree"),
            (self.mesh.is_some(), "a mesh"),
            (self.until.is_some(), "a number of elements to stop at"),
            (self.solver.chosen_operator() != Operator::Auto, "an operator"),
        ];
        let option = of_elements.into_iter().find_map(|(is_set, option)| is_set.then_some(option));
        let elements = self.problem.check_elements_apply();
        match (self.time, option) {
            (Time::Elements, _) => Ok(elements.map(|()| Time::Elements)?),
            (Time::Auto, Some(_)) if elements.is_ok() => Ok(Time::Elements),
            (Time::Auto, None) if elements.is_ok() => Ok(Time::Auto),
            (Time::Auto, Some(_)) if self.problem.starts_from() == Start::Given => {
                Ok(elements.map(|()| Time::Auto)?)
            }
            (_, Some(option)) => Err(self.refusal(option)),
            (_, None) => Ok(Time::Shifts),
        }
    }

    /// A fault of the problem goes before one of the options.
    fn refusal(&self, option: &'static str) -> Error {
        let check = || {
            let equation = Equation::new(&self.problem, D::frame(&self.problem.mesh()?))?;
            Ok(Shifts::new(&equation, f64::MAX, &self.solver)?)
        };
        check().err().unwrap_or(Error::NeedsElements(option))
    }

    fn check_for(&self, request: Request) -> Result<(), Error> {
        if let Request::Kelvin(accuracy) = request
            && !(accuracy.is_finite() && accuracy > 0.0)
        {
            return Err(Error::Accuracy(accuracy));
        }
        let conflicts = [
            (self.tolerance.is_some(), "a tolerance"),
            (self.hh2, "h - h/2"),
            (self.parabolic, "parabolic scaling"),
            (self.strategy.refinement != Refinement::default(), "another refinement"),
        ];
        if let Some((_, option)) = conflicts.into_iter().find(|&(is_set, _)| is_set) {
            return Err(Error::NeedsEta(option));
        }
        match self.degree {
            Some(degree) if degree.space() > D::TUNING.most_degree => {
                Err(Error::DegreeOfAccuracy(D::TUNING.most_degree))
            }
            Some(degree) if degree.time() == Degree::MAX => Err(Error::DegreeOfAccuracy(Degree::MAX - 1)),
            _ => Ok(()),
        }
    }

    /// The mesh that was given, or else the problem's.
    pub fn take_first_mesh(&mut self) -> Result<D::Mesh, Error> {
        let problem = &self.problem;
        let Some(mesh) = self.mesh.take() else {
            let mut mesh = problem.mesh()?;
            if self.parabolic {
                make_parabolic(&mut mesh, D::scaling(problem), self.solver.max_elements::<D>())?;
            }
            return Ok(mesh);
        };
        let end_time = mesh.slabs().end_time();
        if !D::is_mesh_of(problem, &mesh) {
            Err(Error::OtherBoundary)
        } else if end_time != problem.end_time() {
            Err(Error::OtherEndTime { mesh: end_time, problem: problem.end_time() })
        } else {
            Ok(mesh)
        }
    }
}
