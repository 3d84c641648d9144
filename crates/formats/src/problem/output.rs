//! `[output]`: where and when the temperature is wanted.

use heatbem::mesh::Location;
use heatbem::{Point, Problem};

use super::keys::OutputKeys;
use super::source::Source;
use super::values::Coordinates;
use crate::{Error, limits};

/// The `[output]` table of a problem file.
#[derive(Clone, Debug)]
pub struct Output {
    probes: Vec<[f64; 3]>,
    accuracy: Option<f64>,
    field_times: Option<Vec<f64>>,
    field_time_count: Option<usize>,
    field_vertices: Option<usize>,
    field_window: Option<[Point; 2]>,
}

impl Output {
    /// `probes`, each `[t, x, y]` with t in [0, T] and the point in the domain or on its boundary.
    pub fn probes(&self) -> &[[f64; 3]] {
        &self.probes
    }

    /// `accuracy`: the error that the temperature may have at the probes, which is positive.
    pub fn accuracy(&self) -> Option<f64> {
        self.accuracy
    }

    /// `field_times`: the times at which to sample the temperature field, each in [0, T].
    pub fn field_times(&self) -> Option<&[f64]> {
        self.field_times.as_deref()
    }

    /// `field_time_count`: at how many times to sample it, if they are not listed.
    pub fn field_time_count(&self) -> Option<usize> {
        self.field_time_count
    }

    /// `field_vertices`: at about how many points to sample it.
    pub fn field_vertices(&self) -> Option<usize> {
        self.field_vertices
    }

    /// `field_window`: the lower left and upper right corner of the part of an exterior domain to sample.
    pub fn field_window(&self) -> Option<[Point; 2]> {
        self.field_window
    }

    /// `hint` says why a part of the domain may be missing.
    pub(super) fn read(
        source: &Source<'_>,
        keys: &OutputKeys,
        problem: &Problem,
        hint: Option<&str>,
    ) -> Result<Self, Error> {
        if let Some(slices) = &keys.slices {
            return Err(source
                .error(slices, "`slices` cut a body in three dimensions, but the domain lies in the plane"));
        }
        let probes = probes(source, keys, problem.end_time(), |[t, x, y]| {
            if matches!(problem.boundary().locate([x, y]), Location::Outside) {
                let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
                return Err(format!(
                    "{:.1e} from its boundary{hint}",
                    problem.boundary().nearest([x, y]).distance
                ));
            }
            Ok([t, x, y])
        })?;
        let shared = Self::without_places(source, keys, problem.end_time())?;
        let window = keys.field_window.as_ref().map(|window| {
            let cause = "`field_window` is two corners, [[left, bottom], [right, top]]";
            Coordinates::corners(window.get_ref()).ok_or_else(|| source.error(window, cause))
        });
        Ok(Self { probes, field_window: window.transpose()?, ..shared })
    }

    /// The keys that do not depend on the dimension.
    pub(super) fn without_places(source: &Source<'_>, keys: &OutputKeys, end: f64) -> Result<Self, Error> {
        if let Some(accuracy) = keys.accuracy.as_ref().filter(|accuracy| accuracy.get_ref().0 <= 0.0) {
            return Err(source.error(
                accuracy,
                "`accuracy` must be positive: it is the error that a temperature may have",
            ));
        }
        if let Some(times) = &keys.field_times {
            if let Some(count) = &keys.field_time_count {
                return Err(source.error(count, "give only one of `field_times` and `field_time_count`"));
            }
            if times.get_ref().is_empty() || !times.get_ref().iter().all(|t| (0.0..=end).contains(&t.0)) {
                return Err(source.error(times, format!("`field_times` must list times in [0, {end}]")));
            }
        }
        Ok(Self {
            probes: Vec::new(),
            accuracy: keys.accuracy.as_ref().map(|accuracy| accuracy.get_ref().0),
            field_times: keys.field_times.as_ref().map(|times| times.get_ref().iter().map(|t| t.0).collect()),
            field_time_count: keys.field_time_count.as_ref().map(|count| count.get_ref().0),
            field_vertices: keys.field_vertices.map(|count| count.0),
            field_window: None,
        })
    }
}

/// The probes, of `N` numbers each. `place` accepts one, or tells how far it is from the domain.
pub(super) fn probes<const N: usize>(
    source: &Source<'_>,
    keys: &OutputKeys,
    end: f64,
    mut place: impl FnMut([f64; N]) -> Result<[f64; N], String>,
) -> Result<Vec<[f64; N]>, Error> {
    if let Some(beyond) = keys.probes.get(limits::PROBES) {
        return Err(source.error(beyond, format!("more probes than the limit of {}", limits::PROBES)));
    }
    let names = &["t", "x", "y", "z"][..N];
    let mut probes = Vec::with_capacity(keys.probes.len());
    for given in &keys.probes {
        let Some(probe) = given.get_ref().exactly::<N>() else {
            let (form, found) = (names.join(", "), given.get_ref().len());
            return Err(
                source.error(given, format!("expected a probe [{form}], but found a list of length {found}"))
            );
        };
        let placed = match (0.0..=end).contains(&probe[0]) {
            true => place(probe).map_err(|distance| format!("the domain, {distance}")),
            false => Err(format!("the time interval [0, {end}]")),
        };
        probes.push(placed.map_err(|cause| {
            let values: Vec<_> =
                names.iter().zip(probe).map(|(name, value)| format!("{name} = {value}")).collect();
            source.error(given, format!("the probe {} is outside {cause}", values.join(", ")))
        })?);
    }
    Ok(probes)
}
