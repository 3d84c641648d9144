//! What a problem file has in the plane alone.

use heatbem::mesh::Location;
use heatbem::{Boundary, Point, Problem, Region, Start, solid};
use toml::Spanned;

use super::datum::DataReader;
use super::demands::Demand;
use super::dimension::{Dimension, Domain, Placed, RegionTables};
use super::extremes::Extremes;
use super::keys::{Keys, OutputKeys, ShapeKeys};
use super::region_outlines::Outlines;
use super::slice::Slice;
use super::source::Source;
use super::values::Scalar;
use super::{domain, drawing_keys, initial, regions};
use crate::outline::{Content, Hints};
use crate::{Error, Note};

impl Dimension for Boundary {
    type Drawing = Content;

    fn domain(
        source: &Source<'_>,
        shape: &Spanned<ShapeKeys>,
        drawing: Option<Content>,
        keys: &Keys,
    ) -> Result<Domain<Self>, Error> {
        domain::read(source, shape, drawing, &drawing_keys::region_points(shape.get_ref(), &keys.region))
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
        regions::apply_source(data, problem, keys, demands)
    }

    fn with_initial(source: &Source<'_>, region: Region, key: &Spanned<Scalar>) -> Result<Region, Error> {
        initial::apply_to_region(source, region, key)
    }

    fn divide<'k>(
        data: &mut DataReader<'_>,
        keys: &'k Keys,
        problem: Problem,
        hints: &Hints,
        notes: &mut Vec<Note>,
    ) -> Result<(Problem, RegionTables<'k>), Error> {
        let mut outlines = Outlines::new(data.source, keys, problem.boundary(), hints);
        regions::apply(data, problem, keys, notes, |table, notes| outlines.of(table, notes))
    }

    fn initial_extremes(
        source: &Source<'_>,
        key: &Spanned<Scalar>,
        problem: &Problem,
        subdomain: usize,
    ) -> Result<Extremes, Error> {
        initial::extremes(source, key, problem.partition().subdomains()[subdomain].boundary())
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
