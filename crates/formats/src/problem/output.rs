//! `[output]`: where and when the temperature is wanted.

use heatbem::{Boundary, Geometry, Problem};
use toml::Spanned;

use super::dimension::Dimension;
use super::keys::OutputKeys;
use super::slice::Slice;
use super::source::Source;
use super::values::Coordinates;
use crate::{Error, Note, Remark, limits};

/// The `[output]` table of a problem file.
#[derive(Clone, Debug)]
pub struct Output<D: Geometry = Boundary> {
    probes: Vec<D::Probe>,
    accuracy: Option<f64>,
    slices: Option<Vec<Slice>>,
    field_times: Option<Vec<f64>>,
    field_time_count: Option<usize>,
    field_vertices: Option<usize>,
    field_window: Option<[D::Point; 2]>,
    is_si: bool,
}

impl<D: Geometry> Output<D> {
    /// `probes`, each `[t, x, y]` or `[t, x, y, z]` with t in [0, T] and the point in the domain or on its boundary. One
    /// that misses the domain by rounding has been moved onto its boundary.
    pub fn probes(&self) -> &[D::Probe] {
        &self.probes
    }

    /// `accuracy`: the error that the temperature may have at the probes, which is positive.
    pub fn accuracy(&self) -> Option<f64> {
        self.accuracy
    }

    /// `slices`: the planes on which to sample the temperature of a solid. An empty list asks for none.
    pub fn slices(&self) -> Option<&[Slice]> {
        self.slices.as_deref()
    }

    /// `field_times`: the times at which to sample the temperature field, each in [0, T].
    pub fn field_times(&self) -> Option<&[f64]> {
        self.field_times.as_deref()
    }

    /// `field_time_count`: at how many times to sample it, if they are not listed.
    pub fn field_time_count(&self) -> Option<usize> {
        self.field_time_count
    }

    /// `field_vertices`: at about how many points to sample it, or each slice.
    pub fn field_vertices(&self) -> Option<usize> {
        self.field_vertices
    }

    /// `field_window`: the lowest and the highest corner of the part of the domain to sample.
    pub fn field_window(&self) -> Option<[D::Point; 2]> {
        self.field_window
    }

    /// Whether `units = "SI"` states that times are in seconds and lengths in metres.
    pub fn is_si(&self) -> bool {
        self.is_si
    }
}

/// `hint` says why a part of the domain may be missing.
pub(super) fn read<D: Dimension>(
    source: &Source<'_>,
    keys: &OutputKeys,
    problem: &Problem<D>,
    hint: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<Output<D>, Error> {
    let slices = problem.geometry().slices(source, keys)?;
    let probes = probes(source, keys, problem, hint, notes)?;
    check_numbers(source, keys, problem.end_time())?;
    Ok(Output {
        probes,
        slices,
        accuracy: keys.accuracy.as_ref().map(|accuracy| accuracy.get_ref().0),
        field_times: keys.field_times.as_ref().map(|times| times.get_ref().iter().map(|t| t.0).collect()),
        field_time_count: keys.field_time_count.as_ref().map(|count| count.get_ref().0),
        field_vertices: keys.field_vertices.map(|count| count.0),
        field_window: keys.field_window.as_ref().map(|corners| window::<D>(source, corners)).transpose()?,
        is_si: is_si(source, keys)?,
    })
}

fn is_si(source: &Source<'_>, keys: &OutputKeys) -> Result<bool, Error> {
    match &keys.units {
        Some(units) if !units.get_ref().eq_ignore_ascii_case("SI") => {
            let cause = "`units` can only be \"SI\": it states that the problem is in seconds and metres, and converts nothing";
            Err(source.error(units, cause))
        }
        units => Ok(units.is_some()),
    }
}

fn check_numbers(source: &Source<'_>, keys: &OutputKeys, end: f64) -> Result<(), Error> {
    if let Some(accuracy) = keys.accuracy.as_ref().filter(|accuracy| accuracy.get_ref().0 <= 0.0) {
        let cause = "`accuracy` must be positive: it is the error that a temperature may have";
        return Err(source.error(accuracy, cause));
    }
    if let Some(times) = &keys.field_times {
        if let Some(count) = &keys.field_time_count {
            return Err(source.error(count, "give only one of `field_times` and `field_time_count`"));
        }
        if times.get_ref().is_empty() || !times.get_ref().iter().all(|t| (0.0..=end).contains(&t.0)) {
            return Err(source.error(times, format!("`field_times` must list times in [0, {end}]")));
        }
    }
    Ok(())
}

fn window<D: Geometry>(
    source: &Source<'_>,
    given: &Spanned<Vec<Coordinates>>,
) -> Result<[D::Point; 2], Error> {
    let is_ordered = |[low, high]: &[D::Point; 2]| low.as_ref().iter().zip(high.as_ref()).all(|(a, b)| a < b);
    Coordinates::corners(given.get_ref()).filter(is_ordered).ok_or_else(|| {
        let corner = D::AXES.join(", ");
        let cause =
            format!("`field_window` is two corners, the lowest and the highest: [[{corner}], [{corner}]]");
        source.error(given, cause)
    })
}

fn probes<D: Dimension>(
    source: &Source<'_>,
    keys: &OutputKeys,
    problem: &Problem<D>,
    hint: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<Vec<D::Probe>, Error> {
    if let Some(beyond) = keys.probes.get(limits::PROBES) {
        return Err(source.error(beyond, format!("more probes than the limit of {}", limits::PROBES)));
    }
    let names = [&["t"], D::AXES].concat();
    let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
    let end = problem.end_time();
    let mut probes = Vec::with_capacity(keys.probes.len());
    let mut farthest = 0.0f64;
    for given in &keys.probes {
        let Some(probe) = given.get_ref().exactly::<D::Probe>() else {
            let found = given.get_ref().len();
            let cause =
                format!("expected a probe [{}], but found a list of length {found}", names.join(", "));
            return Err(source.error(given, cause));
        };
        let outside = |what: String| {
            let values: Vec<_> =
                names.iter().zip(probe.as_ref()).map(|(name, value)| format!("{name} = {value}")).collect();
            source.error(given, format!("the probe {} is outside {what}", values.join(", ")))
        };
        let t = D::time_of(probe);
        if !(0.0..=end).contains(&t) {
            return Err(outside(format!("the time interval [0, {end}]")));
        }
        let placed = problem.geometry().place(D::point_of(probe));
        let placed = placed.map_err(|distance| outside(format!("the domain, {distance}{hint}")))?;
        farthest = farthest.max(placed.moved);
        probes.push(D::probe(t, placed.point));
    }
    if farthest > 0.0 {
        notes.push(Note::on(source.0.file(), Remark::MovedProbes { distance: farthest }));
    }
    Ok(probes)
}
