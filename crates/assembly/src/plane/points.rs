//! Points of the domain at given times, grouped so that their potentials share tables.

use std::collections::HashMap;
use std::sync::Arc;

use heatbem_mesh::Point;
use heatbem_mesh::geometry::just_inside;
use heatbem_operators::internal::Places;
use heatbem_operators::{Space, Workspace};

use crate::error::Error;
use crate::plane::site::{Kind, Site};
use crate::plane::tables::Tables;
use crate::problem::Condition;

/// Points that share their tables: as many as a vector has lanes.
const CLOUD: usize = 8;
/// A gradient is taken at least this far from the boundary, over the lesser of √(κT) and the diameter: the
/// derivative of the double layer loses as many digits.
const LEAST_DEPTH: f64 = 1e-7;

/// Values that are wanted: distinct places, and for each value its time and the number of its place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Query {
    pub places: Vec<Point>,
    pub values: Vec<(f64, usize)>,
}

impl Query {
    /// All `points` at each of `times` in turn.
    pub fn product(times: &[f64], points: &[Point]) -> Self {
        let values = times.iter().flat_map(|&t| (0..points.len()).map(move |place| (t, place))).collect();
        Self { places: points.to_vec(), values }
    }

    /// Each `[t, x, y]` in turn.
    pub fn scattered(probes: &[[f64; 3]]) -> Self {
        let (mut query, mut known) = (Self::default(), HashMap::new());
        for &[t, x, y] in probes {
            let place = *known.entry([x, y].map(f64::to_bits)).or_insert_with(|| {
                query.places.push([x, y]);
                query.places.len() - 1
            });
            query.values.push((t, place));
        }
        query
    }

    /// Checks the times and places, and finds the site of each place.
    pub fn sites(&self, tables: &Tables) -> Result<Vec<Site>, Error> {
        let end_time = tables.frame.end_time();
        if let Some(&(t, _)) = self.values.iter().find(|(t, _)| !(0.0..=end_time).contains(t)) {
            return Err(Error::OutsideTime { t, end_time });
        }
        self.places.iter().map(|&x| Site::of(tables, x)).collect()
    }

    /// The same for gradients. Places on and at a side with a given temperature are moved to where a gradient can be
    /// taken, and those at another side are put on it. With the sites comes the depth of the shallowest place over
    /// √(κT), at most 1: the sums of a gradient lose as many digits.
    pub fn sites_for_gradients(&mut self, tables: &Tables) -> Result<(Vec<Site>, f64), Error> {
        let (mut sites, mut least) = (self.sites(tables)?, 1.0f64);
        for (x, site) in self.places.iter_mut().zip(&mut sites) {
            let terms = &tables.subdomains[site.subdomain];
            let boundary = terms.problem.boundary();
            let (near, length) = (boundary.nearest(*x), terms.scale.sqrt().min(boundary.diameter()));
            if near.distance < LEAST_DEPTH * length || site.kind != Kind::Inside {
                let condition = tables.problem.condition_on(terms.first_side + near.side);
                if !condition.is_some_and(Condition::is_dirichlet) {
                    site.kind = Kind::surface(terms, near.side, near.s);
                    continue;
                }
                (*x, site.kind) =
                    (just_inside(boundary, near.side, near.s, LEAST_DEPTH * length), Kind::Inside);
            }
            least = least.min(near.distance / length);
        }
        Ok((sites, least))
    }

    /// The numbers of the `wanted` values, in groups of one time.
    pub fn by_time(&self, wanted: impl Fn(f64, usize) -> bool) -> Vec<Vec<usize>> {
        let time = |&k: &usize| self.values[k].0;
        let mut numbers: Vec<usize> =
            (0..self.values.len()).filter(|&k| wanted(time(&k), self.values[k].1)).collect();
        numbers.sort_by(|a, b| time(a).total_cmp(&time(b)));
        numbers.chunk_by(|a, b| time(a) == time(b)).map(<[_]>::to_vec).collect()
    }
}

/// A test space of values at points of one subdomain, and which value of a query each of its functionals is.
pub(crate) struct Points {
    pub space: Space,
    pub numbers: Vec<usize>,
}

impl Points {
    /// For `groups` of values of one time, which is raised to `earliest`, a fraction of the end time. Groups with
    /// the same places share their tables.
    pub fn new(
        workspace: &Arc<Workspace>,
        query: &Query,
        sites: &[Site],
        groups: &[Vec<usize>],
        earliest: f64,
    ) -> Self {
        let (mut clouds, mut cells, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
        let mut known = HashMap::new();
        for group in groups {
            let places: Vec<usize> = group.iter().map(|&k| query.values[k].1).collect();
            let (own, order) = known.entry(places).or_insert_with_key(|places| {
                let points: Vec<Point> = places.iter().map(|&place| query.places[place]).collect();
                let foot = |i: usize| sites[places[i]].foot();
                let (mut order, on): (Vec<usize>, Vec<_>) =
                    (0..points.len()).partition(|&i| foot(i).is_none());
                cluster(&mut order, &points);
                let first = clouds.len() as u32;
                clouds.extend(
                    order.chunks(CLOUD).map(|own| Places::Off(own.iter().map(|&i| points[i]).collect())),
                );
                clouds.extend(on.iter().filter_map(|&i| foot(i)).map(|foot| Places::On(foot.span, foot.end)));
                order.extend(on);
                (first..clouds.len() as u32, order)
            });
            let time = (query.values[group[0]].0 / workspace.frame().end_time()).max(earliest);
            cells.extend(own.clone().map(|cloud| (time, cloud)));
            numbers.extend(order.iter().map(|&i| group[i]));
        }
        Self { space: Space::of_points(workspace, &clouds, cells), numbers }
    }
}

/// Orders points so that each run of [`CLOUD`] lies close together.
fn cluster(order: &mut [usize], points: &[Point]) {
    if order.len() <= CLOUD {
        return;
    }
    let extent = |axis: usize| {
        let values = || order.iter().map(|&i| points[i][axis]);
        values().fold(f64::NEG_INFINITY, f64::max) - values().fold(f64::INFINITY, f64::min)
    };
    let (axis, middle) = (usize::from(extent(1) > extent(0)), order.len().div_ceil(2 * CLOUD) * CLOUD);
    order.select_nth_unstable_by(middle, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (first, second) = order.split_at_mut(middle);
    cluster(first, points);
    cluster(second, points);
}
