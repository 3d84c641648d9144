//! `probes`, and `points` at `times`.

use heatbem::Problem;
use toml::Spanned;

use super::contacts::ambiguity;
use super::dimension::{Dimension, ROUNDING};
use super::keys::OutputKeys;
use super::source::Source;
use super::values::Coordinates;
use crate::{Error, Note, Remark, limits};

/// `hint` says why a part of the domain may be missing.
pub(super) fn read<D: Dimension>(
    source: &Source<'_>,
    keys: &OutputKeys,
    problem: &Problem<D>,
    hint: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<Vec<D::Probe>, Error> {
    if let Some(beyond) = keys.probes.get(limits::PROBES) {
        return Err(source.error(beyond, format!("more probes than the limit of {}", limits::PROBES)));
    }
    let times = times(source, keys, problem)?;
    let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
    let mut placer = Placer { source, problem, hint, farthest: 0.0 };
    let mut probes = keys.probes.iter().map(|given| placer.probe(given)).collect::<Result<Vec<_>, _>>()?;
    for given in keys.points.iter().flat_map(Spanned::get_ref) {
        let point = placer.point(given, "point")?;
        probes.extend(times.iter().map(|&t| D::probe(t, point)));
    }
    if placer.farthest > 0.0 {
        notes.push(Note::on(source.0.file(), Remark::MovedProbes { distance: placer.farthest }));
    }
    Ok(probes)
}

/// Those of the `points`.
fn times<D: Dimension>(
    source: &Source<'_>,
    keys: &OutputKeys,
    problem: &Problem<D>,
) -> Result<Vec<f64>, Error> {
    let (points, times) = match (&keys.points, &keys.times) {
        (None, None) => return Ok(Vec::new()),
        (None, Some(times)) => return Err(source.error(times, "`times` needs `points` beside it")),
        (Some(points), None) if problem.is_steady() => (points, vec![problem.end_time()]),
        (Some(points), None) => {
            return Err(source.error(points, "`points` needs `times` beside it, such as { every = 60 }"));
        }
        (Some(points), Some(times)) => (
            points,
            times
                .get_ref()
                .up_to(problem.end_time(), limits::PROBES)
                .map_err(|cause| source.error(times, cause))?,
        ),
    };
    if keys.probes.len() + points.get_ref().len() * times.len() > limits::PROBES {
        let cause =
            format!("the `points` times the `times` are more probes than the limit of {}", limits::PROBES);
        return Err(source.error(points, cause));
    }
    Ok(times)
}

struct Placer<'a, D: Dimension> {
    source: &'a Source<'a>,
    problem: &'a Problem<D>,
    hint: String,
    /// The most that a point has been moved, to lie in the domain.
    farthest: f64,
}

impl<D: Dimension> Placer<'_, D> {
    fn probe(&mut self, given: &Spanned<Coordinates>) -> Result<D::Probe, Error> {
        let end = self.problem.end_time();
        if self.problem.is_steady() {
            return Ok(D::probe(end, self.point(given, "probe")?));
        }
        let names = [&["t"], D::AXES].concat();
        let probe: D::Probe = self.numbers(given, "probe", &names)?;
        let called = called("probe", &names, probe.as_ref());
        if !(0.0..=end).contains(&D::time_of(probe)) {
            return Err(self
                .source
                .error(given, format!("{called} is outside the time interval [0, {end}]")));
        }
        Ok(D::probe(D::time_of(probe), self.place(given, D::point_of(probe), &called)?))
    }

    fn point(&mut self, given: &Spanned<Coordinates>, what: &str) -> Result<D::Point, Error> {
        let point: D::Point = self.numbers(given, what, D::AXES)?;
        self.place(given, point, &called(what, D::AXES, point.as_ref()))
    }

    fn numbers<X: Default + AsMut<[f64]>>(
        &self,
        given: &Spanned<Coordinates>,
        what: &str,
        names: &[&str],
    ) -> Result<X, Error> {
        given.get_ref().exactly().ok_or_else(|| {
            let found = given.get_ref().len();
            self.source.error(
                given,
                format!("expected a {what} [{}], but found a list of length {found}", names.join(", ")),
            )
        })
    }

    fn place(
        &mut self,
        given: &Spanned<Coordinates>,
        point: D::Point,
        called: &str,
    ) -> Result<D::Point, Error> {
        let outside = |distance| {
            self.source.error(given, format!("{called} is outside the domain, {distance}{}", self.hint))
        };
        let placed = self.problem.geometry().place(point).map_err(outside)?;
        if let Some(cause) =
            ambiguity(self.problem, placed.point, ROUNDING * self.problem.geometry().extent())
        {
            return Err(self.source.error(given, format!("{called} {cause}")));
        }
        self.farthest = self.farthest.max(placed.moved);
        Ok(placed.point)
    }
}

fn called(what: &str, names: &[&str], values: &[f64]) -> String {
    let values: Vec<String> =
        names.iter().zip(values).map(|(name, value)| format!("{name} = {value}")).collect();
    format!("the {what} {}", values.join(", "))
}
