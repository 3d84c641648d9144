//! What a problem file has in three dimensions alone.

mod domain;
mod regions;

use heatbem::Start;
use heatbem::mesh::solid::Location;
use heatbem::solid::{Point, Problem, Region, Surface};
use toml::Spanned;

use self::domain::Wanted;
use super::datum::DataReader;
use super::demands::Demand;
use super::dimension::{Dimension, Domain, Placed, RegionTables};
use super::extremes::Extremes;
use super::keys::{Keys, OutputKeys, ShapeKeys};
use super::slice::{self, Slice};
use super::source::{Data, Source};
use super::values::Scalar;
use crate::outline::Hints;
use crate::surface::{Drawing, SurfaceFile};
use crate::{Error, Note};

const NO_NAMES: &str = "the domain has no names, which come from physical surfaces, OBJ groups, STL solids or `name` beside a `box` or `file`";

impl Dimension for Surface {
    type Drawing = Drawing;

    fn domain(
        source: &Source<'_>,
        shape: &Spanned<ShapeKeys>,
        drawing: Option<Drawing>,
        keys: &Keys,
    ) -> Result<Domain<Self>, Error> {
        let used_names = keys.boundary.iter().filter_map(|table| table.get_ref().name.as_ref());
        let used_names: Vec<&str> = used_names.map(|name| name.get_ref().as_str()).collect();
        let has_regions = keys.region.iter().any(|table| table.get_ref().shape().is_none());
        let SurfaceFile { surface, names, notes, mut hints } =
            domain::read(source, shape, drawing, Wanted { used_names: &used_names, has_regions })?;
        hints.names = hints.names.or(names.is_empty().then(|| NO_NAMES.into()));
        Ok(Domain { geometry: surface, names, notes, first_renumbered: None, hints })
    }

    fn fill(
        data: &mut DataReader<'_>,
        keys: &Keys,
        problem: Problem,
        demands: &mut Vec<Demand>,
    ) -> Result<Problem, Error> {
        if let Some(key) = &keys.baseline {
            return Err(data
                .source
                .error(key, "in three dimensions there is no `baseline`: `initial` is taken off all data"));
        }
        let initial = match keys.start() {
            Start::Given => {
                keys.initial.as_ref().map(|key| constant_initial(data.source, key)).transpose()?
            }
            _ => keys.far_temperature.as_ref().map(|key| key.get_ref().0),
        };
        super::regions::apply_source(data, problem.initial_value(initial.unwrap_or(0.0)), keys, demands)
    }

    fn divide<'k>(
        data: &mut DataReader<'_>,
        keys: &'k Keys,
        problem: Problem,
        hints: &Hints,
        notes: &mut Vec<Note>,
    ) -> Result<(Problem, RegionTables<'k>), Error> {
        let shapes = regions::Shapes { source: data.source, domain: problem.surface().clone(), hints };
        super::regions::apply(data, problem, keys, notes, |table, notes| Ok(vec![shapes.of(table, notes)?]))
    }

    fn with_initial(source: &Source<'_>, region: Region, key: &Spanned<Scalar>) -> Result<Region, Error> {
        Ok(region.initial_value(constant_initial(source, key)?))
    }

    fn initial_extremes(
        source: &Source<'_>,
        key: &Spanned<Scalar>,
        _: &Problem,
        _: usize,
    ) -> Result<Extremes, Error> {
        Ok(Extremes::of_values([constant_initial(source, key)?]))
    }

    fn side_samples(&self) -> impl Fn(usize) -> Vec<Point> {
        let samples = samples(self);
        move |side| samples[side].clone()
    }

    fn extent(&self) -> f64 {
        self.diameter()
    }

    fn uncertainty(&self, point: Point) -> f64 {
        self.doubt(self.nearest(point).triangle)
    }

    fn nearest_point(&self, point: Point) -> Placed<Point> {
        if self.locate(point) != Location::Outside {
            return Placed { point, moved: 0.0 };
        }
        let nearest = self.nearest(point);
        Placed { point: self.point(nearest.triangle, nearest.at), moved: nearest.distance }
    }

    fn slices(&self, source: &Source<'_>, keys: &OutputKeys) -> Result<Option<Vec<Slice>>, Error> {
        keys.slices.as_ref().map(|list| slice::read(source, list.get_ref(), self)).transpose()
    }
}

fn constant_initial(source: &Source<'_>, key: &Spanned<Scalar>) -> Result<f64, Error> {
    match source.data("initial", key, ["x", "y", "z"])? {
        Data::Value(value) => Ok(value),
        Data::Varying(_) => Err(source.error(key, "in three dimensions `initial` must be a constant")),
    }
}

/// For each side its middle, and the centres of a few of its triangles.
fn samples(surface: &Surface) -> Vec<Vec<Point>> {
    const FEW: usize = 16;
    let mut points: Vec<_> = (0..surface.side_count()).map(|side| vec![surface.side_point(side)]).collect();
    for triangle in 0..surface.len() {
        points[surface.side_of(triangle)].push(surface.point(triangle, [1.0 / 3.0; 2]));
    }
    points.iter().map(|all| all.iter().copied().step_by(all.len().div_ceil(FEW)).collect()).collect()
}
