//! The rounds of a solve by shifts: choose them, solve, and refine.

use std::cell::RefCell;
use std::sync::Arc;

use heatbem_assembly::internal::Unit;
use heatbem_assembly::{Equation, Solver, Start};
use heatbem_estimators::{Assessed, Goal};
use rustc_hash::FxHashMap;

use crate::error::{Error, Obstacle};
use crate::estimate::{Estimate, vector_of};
use crate::history::{Causes, FINEST_PRECISION, History, SideTerms, side_terms};
use crate::march::rounds::{Excess, March, Round as Marching};
use crate::marking::{Aim, marks};
use crate::model::Model;
use crate::nonlinear;
use crate::oscillation::Oscillation;
use crate::panels::Panel;
use crate::piece::Marks;
use crate::shiftable::{Mesh, Separated, Shiftable};
use crate::solved::Solved;
use crate::space::Space;
use crate::system::laws::{self, Law};
use crate::system::operator::{Functional, Operator};
use crate::system::rows::Quantity;
use crate::system::systems::Systems;
use crate::system::workspace::Workspace;
use crate::time::choice::{Demand, Sizes, choose};
use crate::time::fit::{Fit, When};

/// The shares of a tolerance that the fit and the mesh aim at. A digit of the fit costs a sixth more shifts, and a round
/// that just fails costs as much again as all before it.
const FIT_SHARE: f64 = 0.1;
const MESH_SHARE: f64 = 0.4;
/// A part of the mesh's error that is below this much of that share is not refined for.
const MINOR: f64 = 0.25;
/// That of the shape. If it takes over twice as much, the patches are made anew.
const SHAPE_SHARE: f64 = 0.25;
/// The like share of the oscillation of the data, and the steps that one round takes towards it.
const DATA_SHARE: f64 = 0.2;
const DATA_STEPS: usize = 4;
/// The relative accuracy of a first round whose scale is not known, and of the fit at the end time in any round.
const ROUGH: f64 = 1e-3;
/// The shortest lag that a chart can show, over the end time.
const PICTURED_LAG: f64 = 1e-3;
/// The same on a solid whose first mesh has more than so many panels. Layers along all its edges would take three times the panels
/// and nine times the time.
const LAG_OF_PARTS: f64 = 3e-2;
const INTRICATE: usize = 60;

/// A problem that is solved by shifts, round by round.
///
/// [`solve`](Self::solve) gives a solution with the estimates of its errors, and [`refine`](Self::refine) improves the mesh and
/// the shifts for the goals that it has failed.
#[derive(Debug)]
pub struct Shifts<D: Shiftable> {
    equation: Equation<D>,
    /// What the model has been made for.
    digits: f64,
    of_shape: f64,
    model: Arc<Model>,
    mesh: Arc<dyn Mesh<D>>,
    /// What the next round asks of the panels, and of the fit beside the probes.
    marks: Vec<Marks>,
    demands: Vec<Demand>,
    /// What the panels may miss of the data, once that has mattered to a goal.
    data_tolerance: f64,
    for_pictures: bool,
    is_intricate: bool,
    most_unknowns: usize,
    budget: u64,
    workspace: Workspace,
    last: Option<Round>,
    /// The span of the temperatures and the sizes of their mixtures, as last seen.
    span: f64,
    sizes: Option<Sizes>,
    /// If some laws are not linear, or change.
    march: Option<March>,
}

#[derive(Debug)]
struct Round {
    history: Arc<History>,
    systems: Systems,
}

impl<D: Shiftable> Shifts<D> {
    /// For temperatures within about `accuracy`, and within the memory budget of the `solver`.
    ///
    /// # Errors
    /// [`Error::DoNotApply`], the errors of a steady or a periodic start that the problem cannot have, and those of its data.
    pub fn new(equation: &Equation<D>, accuracy: f64, solver: &Solver) -> Result<Self, Error> {
        let span = equation.span() + equation.survey().inner_rise + equation.survey().floating_rise;
        let share = if span > 0.0 { accuracy / span } else { ROUGH };
        let digits = -share.min(ROUGH).log10();
        let of_shape = SHAPE_SHARE * share;
        let Separated { model, mesh } = D::separate(equation, digits, of_shape)?;
        Ok(Self {
            digits,
            of_shape,
            is_intricate: model.space == Space::Solid && mesh.all().len() > INTRICATE,
            equation: equation.clone(),
            march: March::new(&model),
            model,
            mesh,
            marks: Vec::new(),
            demands: Vec::new(),
            data_tolerance: f64::INFINITY,
            for_pictures: false,
            most_unknowns: usize::MAX,
            budget: solver.budget(),
            workspace: Workspace::default(),
            last: None,
            span,
            sizes: None,
        })
    }

    /// Lets a round fail with [`Obstacle::TooLarge`] if a system would have more unknowns than these.
    #[must_use]
    #[doc(hidden)]
    pub fn most_unknowns(self, most_unknowns: usize) -> Self {
        Self { most_unknowns, ..self }
    }

    /// Sets whether the shifts also hold the short lags that pictures and the first rows of the heat flows show.
    #[must_use]
    #[doc(hidden)]
    pub fn for_pictures(self, for_pictures: bool) -> Self {
        Self { for_pictures, ..self }
    }

    /// The panels of the last round.
    pub fn panels(&self) -> usize {
        self.mesh.all().len()
    }

    /// The unknowns of each of its systems, with those of the estimate.
    pub fn unknowns(&self) -> usize {
        self.last.as_ref().map_or(0, |round| round.history.solved.operator.layout.unknowns())
    }

    /// About the span of the temperatures, from what is known so far.
    pub fn span(&self) -> f64 {
        self.span
    }

    /// Solves with shifts and sums that meet the tolerance at each of the `wanted` times.
    ///
    /// # Errors
    /// [`Error::Assembly`] if the systems do not fit the memory budget, for data that is not valid, and if the iteration for
    /// radiation fails; [`Obstacle::TooLarge`] and [`Error::Singular`].
    pub fn solve(&mut self, wanted: &[(f64, f64)]) -> Result<Arc<dyn Assessed<D>>, Error> {
        self.last = None;
        let finest = wanted.iter().map(|&(_, tolerance)| tolerance).fold(f64::INFINITY, f64::min);
        let share = if self.span > 0.0 { finest / self.span } else { ROUGH };
        let tuning = self.model.space.tuning();
        let of_march = self.march.as_ref().map_or(1.0, March::share_of_sums);
        let precision = (of_march * tuning.share_of_sums * share / self.model.leakiness)
            .clamp(FINEST_PRECISION, tuning.coarsest_sums);
        let fit = Arc::new(self.choose_shifts(wanted));
        let marks = std::mem::take(&mut self.marks);
        self.adapt(&marks, fit.top(), precision)?;
        let oscillation = self.follow_data(
            self.data_tolerance.min(tuning.coarsest_data * self.span),
            fit.top(),
            precision,
        )?;
        let workspace = RefCell::new(std::mem::take(&mut self.workspace));
        let (history, systems) = match self.march.take() {
            None => self.iterate(&fit, precision, oscillation, &workspace)?,
            Some(mut march) => {
                let round = Marching {
                    model: &self.model,
                    panels: self.mesh.clone(),
                    fit: &fit,
                    wanted,
                    span: self.span,
                };
                let marched = march.solve(&round, |model, laws, fit| {
                    self.solve_linear(model, laws, fit, precision, &mut workspace.borrow_mut())
                });
                self.march = Some(march);
                let ((solved, systems), feedback) = marched?;
                (History::new(solved, oscillation, Some(feedback), precision), systems)
            }
        };
        self.workspace = workspace.into_inner();
        let history = Arc::new(history);
        let estimate = Estimate::new(&self.equation, self.mesh.clone(), history.clone());
        self.span = estimate.solution().span();
        // The loads of a march are other ones in each round.
        self.sizes = self.march.is_none().then(|| history.solved.for_choice(&history.sizes));
        self.last = Some(Round { history, systems });
        Ok(Arc::new(estimate))
    }

    /// Solves once if the laws are linear, and else iterates for a steady state.
    fn iterate(
        &mut self,
        fit: &Arc<Fit>,
        precision: f64,
        mut oscillation: Oscillation,
        workspace: &RefCell<Workspace>,
    ) -> Result<(History, Systems), Error> {
        let mut halvings = 0;
        loop {
            let solve = |at: &laws::Linearization| {
                let laws = laws::of_panels(&self.model, &*self.mesh, at)?;
                self.solve_linear(&self.model, laws, fit, precision, &mut workspace.borrow_mut())
            };
            match nonlinear::iterate(&self.model, &*self.mesh, precision, self.span, halvings, solve)? {
                nonlinear::Outcome::Solved((solved, systems)) => {
                    return Ok((History::new(solved, oscillation, None, precision), systems));
                }
                nonlinear::Outcome::TooCoarse(marks) => self.adapt(&marks, fit.top(), precision)?,
            }
            oscillation = Oscillation::new(&self.model, &*self.mesh)?;
            halvings += 1;
        }
    }

    fn adapt(&mut self, marks: &[Marks], top: f64, precision: f64) -> Result<(), Error> {
        self.check_size()?;
        self.mesh = self.mesh.adapted(marks, top, precision);
        self.check_size()
    }

    /// Fails if a system would have too many unknowns.
    fn check_size(&self) -> Result<(), Error> {
        let unknowns: usize = self.mesh.all().iter().map(Panel::unknowns).sum();
        if unknowns > self.most_unknowns {
            Err(Obstacle::TooLarge(self.most_unknowns).into())
        } else {
            Ok(())
        }
    }

    /// Refines the mesh until its polynomials miss no more of the data than the `tolerance`, unless that is still unknown.
    fn follow_data(&mut self, tolerance: f64, top: f64, precision: f64) -> Result<Oscillation, Error> {
        let tolerance = tolerance.max(FINEST_PRECISION * self.span);
        let mut oscillation = Oscillation::new(&self.model, &*self.mesh)?;
        for _ in (0..DATA_STEPS).filter(|_| tolerance > 0.0) {
            let Some(marks) = oscillation.marks(self.mesh.all().len(), tolerance) else { break };
            self.adapt(&marks, top, precision)?;
            oscillation = Oscillation::new(&self.model, &*self.mesh)?;
        }
        Ok(oscillation)
    }

    fn choose_shifts(&self, wanted: &[(f64, f64)]) -> Fit {
        let loads = &self.model.loads;
        let scale = if self.span > 0.0 { self.span } else { 1.0 };
        let mut demands = self.demands.clone();
        demands.push(Demand { when: When::At(loads.end_time), tolerance: ROUGH * scale });
        if self.for_pictures {
            let (lag, share) =
                if self.is_intricate { (LAG_OF_PARTS, 10.0 * ROUGH) } else { (PICTURED_LAG, ROUGH) };
            demands.push(Demand { when: When::At(lag * loads.end_time), tolerance: share * scale });
        }
        for &(t, tolerance) in wanted.iter().filter(|&&(t, _)| t > 0.0 || loads.start == Start::Periodic) {
            let tolerance = if self.span > 0.0 { FIT_SHARE * tolerance } else { ROUGH };
            demands.push(Demand { when: When::At(t), tolerance });
        }
        if let Some(march) = &self.march {
            march.add_demands(&mut demands);
        }
        choose(loads, &demands, &self.sizes.clone().unwrap_or_else(|| Sizes::uniform(scale, loads)))
    }

    fn solve_linear(
        &self,
        model: &Arc<Model>,
        laws: Vec<Law>,
        fit: &Arc<Fit>,
        precision: f64,
        workspace: &mut Workspace,
    ) -> Result<(Solved, Systems), Error> {
        let operator = Operator::new(model, self.mesh.clone(), laws, &fit.shifts, precision)?;
        let systems = Systems::new(&operator, self.budget, workspace)?;
        Ok((Solved::new(operator, fit, &systems)?, systems))
    }

    /// Prepares the next round for the `goals` that the last has failed, each with its tolerance.
    ///
    /// # Errors
    /// [`Error::Assembly`] for a probe outside the domain.
    pub fn refine(&mut self, goals: &[(Goal<D::Probe>, f64)]) -> Result<(), Error> {
        let Some(Round { history, systems }) = &self.last else { return Ok(()) };
        let mut functionals = Functionals::new(history);
        let mut aims = Vec::new();
        let mut excess_of_shape = 0.0f64;
        let mut excess = Excess::default();
        for &(goal, tolerance) in goals {
            let Judged { functional, when, causes, tolerance } = functionals.judge(goal, tolerance)?;
            // With a march, the two parts of the mesh's error share its tolerance as they share the error.
            let reduction = (causes.mesh + causes.feedback) / (MESH_SHARE * tolerance);
            if reduction > 1.0 && causes.mesh > MINOR * MESH_SHARE * tolerance {
                aims.push((functional, history.weights(when), reduction));
            }
            if reduction > 1.0 && causes.feedback > MINOR * MESH_SHARE * tolerance {
                excess.add_feedback(when, reduction);
            }
            excess.add([causes.fit, causes.sums, causes.basis, causes.steps].map(|error| error / tolerance));
            if let Goal::Temperature(_) = goal {
                excess_of_shape = excess_of_shape.max(causes.shape / (SHAPE_SHARE * tolerance));
            }
            if causes.oscillation > DATA_SHARE * tolerance {
                self.data_tolerance = self.data_tolerance.min(DATA_SHARE * tolerance);
            }
            if let Some(sizes) = self.sizes.as_ref().filter(|_| causes.fit > 2.0 * FIT_SHARE * tolerance) {
                let tolerance = sizes.error(&history.solved.fit, when) * FIT_SHARE * tolerance / causes.fit;
                self.demands.push(Demand { when, tolerance });
            }
        }
        if let Some(march) = &mut self.march {
            march.tighten(&excess)?;
            for (functional, t) in march.sensitivities(&history.solved.operator, excess.latest)? {
                aims.push((functionals.all.len(), history.weights(When::At(t)), excess.feedback));
                functionals.all.push(functional);
            }
        }
        if excess_of_shape > 2.0 {
            self.of_shape = self.of_shape.min(self.model.shape.overall.of_fit) / excess_of_shape;
            let closer = D::separate(&self.equation, self.digits, self.of_shape);
            // Short of the whole tolerance, the panels may still make up for it.
            if closer.is_ok() || excess_of_shape * SHAPE_SHARE > 1.0 {
                Separated { model: self.model, mesh: self.mesh } = closer?;
                self.march.iter_mut().for_each(March::forget_mesh);
                return Ok(());
            }
        }
        let aims: Vec<Aim> = aims
            .iter()
            .map(|(functional, weights, reduction)| Aim {
                functional: *functional,
                weights,
                reduction: *reduction,
            })
            .collect();
        self.marks = marks(&history.solved, systems, &functionals.all, &aims)?;
        Ok(())
    }
}

/// A goal as a functional at a time, with the causes of its error.
struct Judged {
    functional: usize,
    when: When,
    causes: Causes,
    tolerance: f64,
}

/// Those of the goals, each once.
struct Functionals<'a> {
    history: &'a History,
    all: Vec<Functional>,
    of_points: FxHashMap<[u64; 3], usize>,
    sides: Vec<SideTerms>,
}

impl<'a> Functionals<'a> {
    fn new(history: &'a History) -> Self {
        Self { history, all: Vec::new(), of_points: FxHashMap::default(), sides: side_terms(&history.solved) }
    }

    fn judge<Probe: AsRef<[f64]>>(&mut self, goal: Goal<Probe>, tolerance: f64) -> Result<Judged, Error> {
        let end_time = self.history.solved.fit.loads.end_time;
        Ok(match goal {
            Goal::Total(side) => self.of_flow(side, When::During([0.0, end_time]), tolerance / end_time),
            Goal::LastRate(side) => self.of_flow(side, When::At(end_time), tolerance),
            Goal::Temperature(probe) => {
                let (t, point) = (probe.as_ref()[0], vector_of(probe.as_ref()));
                let gauge = self.history.gauges(&[point], Quantity::Temperature)?.swap_remove(0);
                let functional = *self.of_points.entry(point.map(f64::to_bits)).or_insert_with(|| {
                    self.all.push(self.history.solved.operator.at_site(&gauge.site, Quantity::Temperature));
                    self.all.len() - 1
                });
                Judged {
                    functional,
                    when: When::At(t),
                    causes: self.history.temperature_error(&gauge, t),
                    tolerance,
                }
            }
        })
    }

    fn of_flow(&mut self, side: usize, when: When, tolerance: f64) -> Judged {
        self.all.push(Functional::Local(self.sides[side].power.clone()));
        let causes = self.history.flow_error(side, Unit::Power, when);
        Judged { functional: self.all.len() - 1, when, causes, tolerance }
    }
}
