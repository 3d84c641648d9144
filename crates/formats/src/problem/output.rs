//! `[output]`: where and when the temperature is wanted.

use heatbem::{Boundary, Geometry, Problem};
use toml::Spanned;

use super::dimension::Dimension;
use super::keys::OutputKeys;
use super::peaks::NamedExtreme;
use super::probes;
use super::slice::Slice;
use super::source::Source;
use super::values::Coordinates;
use crate::{Error, Note};

/// The `[output]` table of a problem file.
#[derive(Clone, Debug)]
pub struct Output<D: Geometry = Boundary> {
    probes: Vec<D::Probe>,
    pub(super) extremes: Vec<NamedExtreme>,
    accuracy: Option<f64>,
    relative_accuracy: Option<f64>,
    slices: Option<Vec<Slice>>,
    field_times: Option<Vec<f64>>,
    field_time_count: Option<usize>,
    field_vertices: Option<usize>,
    field_window: Option<[D::Point; 2]>,
    is_si: bool,
}

impl<D: Geometry> Output<D> {
    /// `probes`, each `[t, x, y]` or `[t, x, y, z]` with t in [0, T] and the point in the domain or on its boundary. One
    /// that misses the domain by rounding has been moved onto its boundary. Then come the `points`, each at all `times`.
    /// In a steady problem the time of all is its end time.
    pub fn probes(&self) -> &[D::Probe] {
        &self.probes
    }

    /// `extremes`: the hottest and the coldest points to find.
    pub fn extremes(&self) -> &[NamedExtreme] {
        &self.extremes
    }

    /// `accuracy`: the error that the temperature may have at the probes and the extremes, which is positive.
    pub fn accuracy(&self) -> Option<f64> {
        self.accuracy
    }

    /// `relative_accuracy`: the same as a share of the largest change at each time, between 0 and 1.
    pub fn relative_accuracy(&self) -> Option<f64> {
        self.relative_accuracy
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

/// All but the extremes, which refer to the rest of the file. `hint` says why a part of the domain may be missing.
pub(super) fn read<D: Dimension>(
    source: &Source<'_>,
    keys: &OutputKeys,
    problem: &Problem<D>,
    hint: Option<&str>,
    notes: &mut Vec<Note>,
) -> Result<Output<D>, Error> {
    if problem.is_steady() {
        check_timeless(source, keys)?;
    }
    let slices = problem.geometry().slices(source, keys)?;
    let probes = probes::read(source, keys, problem, hint, notes)?;
    check_numbers(source, keys, problem.end_time())?;
    Ok(Output {
        probes,
        extremes: Vec::new(),
        slices,
        accuracy: keys.accuracy.as_ref().map(|accuracy| accuracy.get_ref().0),
        relative_accuracy: keys.relative_accuracy.as_ref().map(|share| share.get_ref().0),
        field_times: match &keys.field_times {
            None if problem.is_steady() => Some(vec![problem.end_time()]),
            times => times.as_ref().map(|times| times.get_ref().iter().map(|t| t.0).collect()),
        },
        field_time_count: keys.field_time_count.as_ref().map(|count| count.get_ref().0),
        field_vertices: keys.field_vertices.map(|count| count.0),
        field_window: keys.field_window.as_ref().map(|corners| window::<D>(source, corners)).transpose()?,
        is_si: is_si(source, keys)?,
    })
}

fn check_timeless(source: &Source<'_>, keys: &OutputKeys) -> Result<(), Error> {
    let of_time = [
        keys.times.as_ref().map(|key| Spanned::new(key.span(), "times")),
        keys.field_times.as_ref().map(|key| Spanned::new(key.span(), "field_times")),
        keys.field_time_count.as_ref().map(|key| Spanned::new(key.span(), "field_time_count")),
    ];
    match of_time.into_iter().flatten().next() {
        Some(key) => {
            Err(source.error(&key, format!("a steady state has no time, so leave out `{}`", key.get_ref())))
        }
        None => Ok(()),
    }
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
    if let Some(share) =
        keys.relative_accuracy.as_ref().filter(|share| share.get_ref().0 <= 0.0 || share.get_ref().0 >= 1.0)
    {
        return Err(source.error(share, "`relative_accuracy` must lie between 0 and 1: for 1%, write 0.01"));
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
