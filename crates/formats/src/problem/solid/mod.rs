//! What a problem file has in three dimensions alone.

mod domain;

use heatbem::Start;
use heatbem::mesh::solid::Location;
use heatbem::solid::{Point, Problem, Surface};
use toml::Spanned;

use super::datum::DataReader;
use super::demands::Demand;
use super::dimension::{Dimension, Domain, Initial, Placed, RegionTables};
use super::extremes::Extremes;
use super::keys::{Keys, OutputKeys, ShapeKeys};
use super::slice::{self, Slice};
use super::source::{Data, Source};
use super::temperatures::Temperature;
use crate::surface::{Drawing, SurfaceFile};
use crate::{Error, Note};

const NO_NAMES: &str = "the domain has no names, which come from physical surfaces, OBJ groups, STL solids or `name` beside a `box` or `file`";

impl Dimension for Surface {
    type Drawing = Drawing;

    fn domain(
        source: &Source<'_>,
        shape: &Spanned<ShapeKeys>,
        drawing: Option<Drawing>,
        used_names: &[&str],
    ) -> Result<Domain<Self>, Error> {
        let SurfaceFile { surface, names, notes, mut hints } =
            domain::read(source, shape, drawing, used_names)?;
        hints.names = hints.names.or(names.is_empty().then(|| NO_NAMES.into()));
        Ok(Domain { geometry: surface, names, notes, first_renumbered: None, hints })
    }

    fn fill(
        data: &mut DataReader<'_>,
        keys: &Keys,
        problem: Problem,
        _: &mut Vec<Demand>,
    ) -> Result<Problem, Error> {
        check_offered(data, keys)?;
        if keys.start() != Start::Given {
            return Ok(
                problem.initial_value(keys.far_temperature.as_ref().map_or(0.0, |key| key.get_ref().0))
            );
        }
        let Some(key) = &keys.initial else { return Ok(problem) };
        match data.source.data("initial", key, ["x", "y", "z"])? {
            Data::Value(value) => Ok(problem.initial_value(value)),
            Data::Varying(_) => {
                Err(data.source.error(key, "in three dimensions `initial` must be a constant"))
            }
        }
    }

    fn divide<'k>(
        _: &mut DataReader<'_>,
        _: &'k Keys,
        problem: Problem,
        _: &mut Vec<Note>,
    ) -> Result<(Problem, RegionTables<'k>), Error> {
        Ok((problem, Vec::new()))
    }

    fn initial(
        _: &Source<'_>,
        keys: &Keys,
        problem: &Problem,
        _: &RegionTables<'_>,
    ) -> Result<Initial, Error> {
        let extremes = Extremes::of_values([problem.initial_temperature()]);
        let given = keys.initial.iter().map(|key| Temperature::new("initial", key, extremes)).collect();
        Ok(Initial { given, has_default: keys.initial.is_none() })
    }

    fn side_samples(&self) -> impl Fn(usize) -> Vec<Point> {
        let samples = samples(self);
        move |side| samples[side].clone()
    }

    fn extent(&self) -> f64 {
        self.diameter()
    }

    fn nearest_point(&self, point: Point) -> Placed<Point> {
        if self.locate(point) != Location::Outside {
            return Placed { point, moved: 0.0 };
        }
        let nearest = self.nearest(point);
        Placed { point: self.triangle(nearest.triangle).point(nearest.at), moved: nearest.distance }
    }

    fn slices(&self, source: &Source<'_>, keys: &OutputKeys) -> Result<Option<Vec<Slice>>, Error> {
        keys.slices.as_ref().map(|list| slice::read(source, list.get_ref(), self)).transpose()
    }
}

fn check_offered(data: &mut DataReader<'_>, keys: &Keys) -> Result<(), Error> {
    let source = data.source;
    if let Some(region) = keys.region.first() {
        return Err(source.error(region, "in three dimensions there is one material, and no [[region]]"));
    }
    if let Some(given) = &keys.source
        && !matches!(data.source_term(given), Ok(None))
    {
        return Err(source.error(
            given,
            "in three dimensions there is no `source`; heat enters through the sides, as a `flux`",
        ));
    }
    match &keys.baseline {
        Some(key) => {
            Err(source
                .error(key, "in three dimensions there is no `baseline`: `initial` is taken off all data"))
        }
        None => Ok(()),
    }
}

/// For each side its middle, and the centres of a few of its triangles.
fn samples(surface: &Surface) -> Vec<Vec<Point>> {
    const FEW: usize = 16;
    let mut points: Vec<_> = (0..surface.side_count()).map(|side| vec![surface.side_point(side)]).collect();
    for triangle in 0..surface.len() {
        points[surface.side_of(triangle)].push(surface.triangle(triangle).centroid());
    }
    points.iter().map(|all| all.iter().copied().step_by(all.len().div_ceil(FEW)).collect()).collect()
}
