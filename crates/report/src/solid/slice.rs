//! The temperature on a plane through the domain, sampled as that of a domain in the plane is.

use heatbem::Boundary;
use heatbem::assembly::Bounds;
use heatbem::mesh::solid::Location;
use heatbem::mesh::{Partition, Subdomain};
use heatbem::solid::{Errors, Point, Problem, Region, Solution, Surface};

use super::plane::Plane;
use super::section::{SLACK, Section};
use crate::error::Error;
use crate::field::{self, Plan, Triangulation};

/// The temperature on the part of a plane that lies in the domain. It is cut to the
/// [window](super::Sampling::window).
#[derive(Debug, Clone)]
pub struct Slice {
    plane: Plane,
    points: Vec<Point>,
    field: field::Field,
}

impl Slice {
    pub(super) fn new(
        solution: &Solution,
        bounds: Bounds,
        plane: Plane,
        window: [Point; 2],
        times: &[f64],
        vertices: usize,
    ) -> Result<Self, Error> {
        let (problem, surface) = (solution.problem(), solution.problem().surface());
        let pieces = pieces(surface, plane, window)?;
        let (triangulation, subdomains) =
            triangulate(problem, &pieces, plane, flat_window(surface, plane, window), times, vertices)?;
        let point = |(&x, subdomain)| on_own_side(problem, subdomain, settled(surface, plane.lift(x)));
        let points: Vec<_> = triangulation.vertices().iter().zip(subdomains).map(point).collect();
        let probes: Vec<_> =
            times.iter().flat_map(|&t| points.iter().map(move |&[x, y, z]| [t, x, y, z])).collect();
        let temperatures = solution.temperatures_at(&probes)?;
        Ok(Slice {
            plane,
            points,
            field: field::Field::of(triangulation, times.to_vec(), temperatures, bounds),
        })
    }

    pub(super) fn estimate(&mut self, errors: &Errors) -> Result<(), Error> {
        self.field.estimate_at(errors, &self.points)
    }

    /// Its plane.
    pub fn plane(&self) -> Plane {
        self.plane
    }

    /// The points at which the temperature is evaluated. Those of the rim lie on the surface, and may be off the plane
    /// by 1e-5 of its diameter for that, or by 1% of the radius of a curved face. Those of a contact lie as near, on their own side of it.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The triangles and the temperatures, in the plane's own two coordinates. Its vertices are the
    /// [`points`](Self::points), in their order.
    pub fn field(&self) -> &field::Field {
        &self.field
    }
}

/// With about so many `vertices` on the `pieces` of the domain, and with edges along the interfaces. With it comes the
/// subdomain of each vertex, where the interfaces could be drawn.
fn triangulate(
    problem: &Problem,
    pieces: &[Boundary],
    plane: Plane,
    window: Option<[heatbem::Point; 2]>,
    times: &[f64],
    vertices: usize,
) -> Result<(Triangulation, Vec<Option<usize>>), Error> {
    let shapes: Vec<&Surface> = problem.region_list().iter().map(Region::shape).collect();
    let mut outlines = Vec::new();
    for (region, section) in Section::of_regions(problem.surface(), &shapes, plane).iter().enumerate() {
        let pieces = section.pieces().map_err(|source| Error::Slice { plane, source })?;
        outlines.extend(pieces.into_iter().map(|outline| (region, outline)));
    }
    let mut triangulation = Triangulation::empty();
    let mut owners = Vec::new();
    for (piece, share) in pieces.iter().zip(field::shares(pieces.iter().map(|piece| (piece, piece)), window))
    {
        let within = outlines
            .iter()
            .filter(|(_, outline)| piece.locate(outline.point(0, 0.5)) != heatbem::mesh::Location::Outside);
        let (regions, outlines): (Vec<usize>, Vec<Boundary>) = within.cloned().unzip();
        // Outlines that meet in just a point of the plane cannot be drawn. The temperatures are right without them.
        let drawn = Partition::new(piece, &outlines).ok();
        let partition = drawn.clone().unwrap_or_else(|| Partition::whole(piece));
        let subdomains = partition.subdomains();
        let parts = field::shares(
            subdomains.iter().map(|subdomain| (subdomain.boundary(), partition.skeleton())),
            window,
        );
        let plan = |(subdomain, part): (&Subdomain, f64)| {
            let kappa = problem.kappa_of(subdomain.region().map(|outline| regions[outline]));
            Plan {
                vertices: ((share * part * vertices as f64) as usize).max(1),
                diffusion_lengths: field::diffusion_times(times, problem.end_time())
                    .map(|t| (kappa * t).sqrt()),
                window,
            }
        };
        triangulation.add(&partition, &subdomains.iter().zip(parts).map(plan).collect::<Vec<_>>())?;
        let owner = |&subdomain: &usize| {
            let region = drawn.as_ref()?.subdomains()[subdomain].region().map(|outline| regions[outline]);
            problem.bulks().position(|bulk| bulk.region == region)
        };
        owners.extend(triangulation.subdomains()[owners.len()..].iter().map(owner));
    }
    Ok((triangulation, owners))
}

/// A vertex of a `subdomain`, moved to that side of a contact. Its outline is that of flat triangles, which cut into a round body.
fn on_own_side(problem: &Problem, subdomain: Option<usize>, point: Point) -> Point {
    /// Those triangles keep within this share of the diameter.
    const SAG: f64 = 0.01;
    if problem.contact_near(point, SAG * problem.surface().diameter()).is_none() {
        return point;
    }
    problem.off_contacts(subdomain.unwrap_or_else(|| problem.partition().subdomain_at(point)), point)
}

/// The pieces of the domain in a plane, of which there is at least one.
pub(super) fn pieces(surface: &Surface, plane: Plane, window: [Point; 2]) -> Result<Vec<Boundary>, Error> {
    let (axis, level) = plane.crossing();
    let missing = Error::EmptySlice { plane, extent: window.map(|corner| corner[axis]) };
    let slack = SLACK * surface.diameter();
    if !(window[0][axis] - slack..=window[1][axis] + slack).contains(&level) {
        return Err(missing);
    }
    let section = Section::new(surface, plane);
    let pieces = match (section.is_empty(), surface.is_exterior()) {
        (true, false) => return Err(missing),
        (true, true) => {
            let [low, high] = window.map(|corner| plane.flatten(corner));
            Boundary::polygon(&[low, [high[0], low[1]], high, [low[0], high[1]]]).map(|whole| vec![whole])
        }
        (false, _) => section.pieces(),
    };
    let pieces = pieces.map_err(|source| Error::Slice { plane, source })?;
    let shares =
        field::shares(pieces.iter().map(|piece| (piece, piece)), flat_window(surface, plane, window));
    if shares.iter().all(|&share| share == 0.0) {
        return Err(Error::window(window, surface.bounding_box()));
    }
    Ok(pieces)
}

/// The window in the coordinates of a plane, unless it is just the box round a bounded domain.
fn flat_window(surface: &Surface, plane: Plane, window: [Point; 2]) -> Option<[heatbem::Point; 2]> {
    (surface.is_exterior() || window != surface.bounding_box())
        .then(|| window.map(|corner| plane.flatten(corner)))
}

/// The point itself if it is well inside the domain, and else the nearest of the surface.
fn settled(surface: &Surface, point: Point) -> Point {
    let near = surface.nearest(point);
    if near.distance > 2.0 * SLACK * surface.diameter() && surface.locate(point) == Location::Inside {
        return point;
    }
    surface.point(near.triangle, near.at)
}

/// The plane that shows most of the domain, or of the bodies that it surrounds.
pub(super) fn best_plane(surface: &Surface, window: [Point; 2]) -> Result<Plane, Error> {
    /// A plane through the middle is the one that a reader expects, unless another shows so many times as much. One
    /// that only grazes the wall of a tube shows about five times as much.
    const MIDDLE: f64 = 10.0;
    /// So many other levels of each axis are tried.
    const LEVELS: usize = 8;
    let [low, high] = shown_box(surface, window);
    let mut candidates = Vec::new();
    for axis in [2, 1, 0] {
        // A hundredth of the width is near enough, and reads well.
        let decimals = 2 - (high[axis] - low[axis]).log10().floor() as i32;
        let round = |level: f64| match usize::try_from(decimals) {
            Ok(decimals) => format!("{level:.decimals$}").parse().unwrap_or(level),
            Err(_) => level.round(),
        };
        // The centres of triangles find bodies that are small against the gaps between them.
        let triangles = (0..surface.len()).step_by(surface.len().div_ceil(LEVELS));
        let others = triangles.map(|index| (surface.triangle(index).centroid()[axis], 1.0));
        let others = others.filter(|&(level, _)| low[axis] < round(level) && round(level) < high[axis]);
        for (level, weight) in [(low[axis].midpoint(high[axis]), MIDDLE)].into_iter().chain(others) {
            let plane = Plane::across(axis, round(level));
            // In single precision, so that rounding does not choose among equals.
            let share = (weight * Section::new(surface, plane).area() / surface.area()) as f32;
            candidates.push((plane, share));
        }
    }
    candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut planes = candidates.iter().map(|&(plane, _)| pieces(surface, plane, window).map(|_| plane));
    let first = planes.next().expect("each axis has a middle");
    first.or_else(|error| planes.find(Result::is_ok).unwrap_or(Err(error)))
}

/// What the window shows of the box round the surface, or if that is nothing, the window.
fn shown_box(surface: &Surface, window: [Point; 2]) -> [Point; 2] {
    let [low, high] = surface.bounding_box();
    let low = [0, 1, 2].map(|axis| low[axis].max(window[0][axis]));
    let high = [0, 1, 2].map(|axis| high[axis].min(window[1][axis]));
    if (0..3).all(|axis| low[axis] < high[axis]) { [low, high] } else { window }
}
