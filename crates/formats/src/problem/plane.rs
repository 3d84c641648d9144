//! What a problem file has in the plane alone.

use heatbem::mesh::Location;
use heatbem::{Boundary, Point, Problem, Start, solid};
use toml::Spanned;

use super::datum::DataReader;
use super::demands::Demand;
use super::dimension::{Dimension, Domain, Initial, Placed, RegionTables};
use super::keys::{Keys, OutputKeys, ShapeKeys};
use super::slice::Slice;
use super::source::Source;
use super::{domain, initial, regions};
use crate::outline::Content;
use crate::{Error, Note};

impl Dimension for Boundary {
    type Drawing = Content;

    fn domain(
        source: &Source<'_>,
        shape: &Spanned<ShapeKeys>,
        drawing: Option<Content>,
        _: &[&str],
    ) -> Result<Domain<Self>, Error> {
        domain::read(source, shape, drawing)
    }

    fn fill(
        data: &mut DataReader<'_>,
        keys: &Keys,
        mut problem: Problem,
        demands: &mut Vec<Demand>,
    ) -> Result<Problem, Error> {
        if let Some(baseline) = &keys.baseline {
            problem = problem.baseline(baseline.get_ref().0);
        }
        problem = initial::apply(
            data.source,
            problem,
            keys.initial.as_ref().filter(|_| keys.start() == Start::Given),
        )?;
        if let Some(given) = &keys.source
            && let Some(datum) = data.source_term(given)?
        {
            if problem.boundary().is_exterior() {
                let cause = "on an exterior domain only a [[region]] can have a `source`";
                return Err(data.source.error(given, cause));
            }
            demands.push(Demand::new(given, "`source`", true));
            problem = problem.source(datum);
        }
        Ok(problem)
    }

    fn divide<'k>(
        data: &mut DataReader<'_>,
        keys: &'k Keys,
        problem: Problem,
        notes: &mut Vec<Note>,
    ) -> Result<(Problem, RegionTables<'k>), Error> {
        regions::apply(data, problem, keys, notes)
    }

    fn initial(
        source: &Source<'_>,
        keys: &Keys,
        problem: &Problem,
        regions: &RegionTables<'_>,
    ) -> Result<Initial, Error> {
        initial::temperatures(source, problem, keys.initial.as_ref(), regions)
    }

    fn side_samples(&self) -> impl Fn(usize) -> Vec<solid::Point> {
        |side| [0.5, 0.01, 0.25, 0.75, 0.99].map(|s| self.point(side, s)).map(|[x, y]| [x, y, 0.0]).into()
    }

    fn extent(&self) -> f64 {
        self.diameter()
    }

    fn nearest_point(&self, point: Point) -> Placed<Point> {
        if self.locate(point) != Location::Outside {
            return Placed { point, moved: 0.0 };
        }
        let nearest = self.nearest(point);
        Placed { point: self.point(nearest.side, nearest.s), moved: nearest.distance }
    }

    fn slices(&self, source: &Source<'_>, keys: &OutputKeys) -> Result<Option<Vec<Slice>>, Error> {
        let cause = "`slices` cut a body in three dimensions, but the domain lies in the plane";
        keys.slices.as_ref().map_or(Ok(None), |slices| Err(source.error(slices, cause)))
    }
}
