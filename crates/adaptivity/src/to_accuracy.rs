//! The steps of a run to an accuracy, in whichever way it treats time.

use std::time::Instant;

use heatbem_assembly::Equation;
use heatbem_mesh::refinable::Refinable;
use heatbem_shifts::Shifts;

use crate::accuracy::elements::Elements;
use crate::accuracy::pursuit::{Pursuit, Round, Wish};
use crate::accuracy::request::Request;
use crate::options::Options;
use crate::step::Measure;
use crate::{Domain, Error, Errors, Phase, Step, Time};

pub(crate) struct Run<D: Domain> {
    start: Instant,
    /// The number of the next step, and whether the pursuit has solved before it.
    index: usize,
    has_solved: bool,
    equation: Equation<D>,
    wish: Wish<D::Probe>,
    pursuit: Pursuit<D>,
    /// Whether it has chosen shifts, and so may turn to elements.
    may_turn: bool,
}

impl<D: Domain> Run<D> {
    pub fn new(options: &mut Options<D>, accuracy: Request, start: Instant) -> Result<Self, Error> {
        let is_given = options.mesh.is_some();
        let mesh = options.take_first_mesh()?;
        options.report(0, mesh.len(), Phase::Prepare);
        if options.probes.is_empty() && options.extremes.is_empty() {
            let (problem, mut probes) = (&options.problem, D::default_probes(&options.problem));
            probes.retain(|&probe| !problem.is_steady() || D::time_of(probe) == problem.end_time());
            options.probes = probes.into();
        }
        let equation = Equation::for_accuracy(&options.problem, D::frame(&mesh), accuracy.of_tables())?;
        let wish = Wish {
            probes: options.probes.to_vec(),
            extremes: options.extremes.to_vec(),
            accuracy,
            field: options.field,
            until: options.until,
        };
        let shifts = shifts(options, &equation, accuracy)?;
        let may_turn = shifts.is_some() && options.time == Time::Auto;
        let pursuit = match shifts {
            Some(shifts) => Pursuit::new(&options.problem, Box::new(shifts), wish.clone()),
            None => by_elements(options, &equation, is_given.then_some(mesh), &wish)?,
        };
        Ok(Self { start, index: 0, has_solved: false, equation, wish, pursuit, may_turn })
    }

    pub fn next_step(&mut self, options: &Options<D>) -> Result<Step<D>, Error> {
        let mut round = self.next_round(options);
        let has_failed = match &round {
            Ok(round) => round.stop.is_some_and(|stop| !stop.is_success()),
            Err(error) => !error.is_bad_input(),
        };
        if has_failed && std::mem::take(&mut self.may_turn) {
            self.pursuit = by_elements(options, &self.equation, None, &self.wish)?;
            self.has_solved = false;
            round = self.next_round(options);
        }
        let round = round?;
        self.index += 1;
        Ok(Step {
            index: self.index - 1,
            solution: round.estimate.solution().clone(),
            hh2: None,
            seconds: self.start.elapsed().as_secs_f64(),
            stop: round.stop,
            probes: options.probes.clone(),
            extremes: options.extremes.clone(),
            measure: Measure::Goals {
                errors: Errors::of_estimate(round.estimate, round.peaks),
                largest: round.error,
                accuracy: round.accuracy,
            },
        })
    }

    fn next_round(&mut self, options: &Options<D>) -> Result<Round<D>, Error> {
        let mut next = || {
            if std::mem::replace(&mut self.has_solved, true) {
                options.report(self.index, self.pursuit.elements(), Phase::Refine);
                self.pursuit.refine()?;
            }
            options.report(self.index, self.pursuit.elements(), Phase::Solve);
            self.pursuit.solve()
        };
        next().or_else(|error| self.pursuit.fallback().ok_or(error))
    }
}

/// None if the run takes elements.
fn shifts<D: Domain>(
    options: &Options<D>,
    equation: &Equation<D>,
    request: Request,
) -> Result<Option<Shifts<D>>, Error> {
    let accuracy = match request {
        Request::Relative { share, least } => least.max(share * equation.span()),
        _ => request.of_tables(),
    };
    let new =
        || Shifts::new(equation, accuracy, &options.solver).map(|shifts| shifts.for_pictures(options.field));
    match options.time {
        Time::Elements => Ok(None),
        Time::Shifts => match (new(), options.problem.check_elements_apply()) {
            (
                Err(heatbem_shifts::Error::DoNotApply(obstacle)),
                Err(heatbem_assembly::Error::OnlyByShifts { what, .. }),
            ) => Err(Error::NoWayOfTime { what, obstacle }),
            (shifts, _) => Ok(Some(shifts?)),
        },
        Time::Auto => match new() {
            Err(heatbem_shifts::Error::DoNotApply(_)) => Ok(None),
            shifts => Ok(Some(shifts?.most_unknowns(D::TUNING.most_of_shifts))),
        },
    }
}

fn by_elements<D: Domain>(
    options: &Options<D>,
    equation: &Equation<D>,
    mesh: Option<D::Mesh>,
    wish: &Wish<D::Probe>,
) -> Result<Pursuit<D>, Error> {
    let elements = Elements::new(equation, mesh, &wish.probes, &options.solver, options.degree)?;
    Ok(Pursuit::new(&options.problem, Box::new(elements), wish.clone()))
}
