//! The right-hand side of one subdomain, and what else of its temperature is known beforehand.

use std::sync::Arc;

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::geometry::{corners_of, just_inside};
use heatbem_mesh::{Element, Frame, Grid, Location};
use heatbem_operators::{Degree, Space, Workspace};

use crate::error::Error;
use crate::plane::data::{Sampler, Tiling};
use crate::plane::double_layer::{DoubleLayer, add_jump};
use crate::plane::initial::squares::Volume;
use crate::plane::initial::trace::Trace;
use crate::plane::rise::Rise;
use crate::problem::{Method, Problem};

/// Points each way on which the range of u₀ is found. It sets scales only, so a narrow peak may be missed.
const LATTICE: usize = 48;

/// With all data less the baseline,
///
/// ```text
/// V φ − (K + ½) w = f = g + (K + ½) d − M₀v,      u = M₀v + V φ − K (d + w) + offset + s(t).
/// ```
///
/// s is the [`Rise`] of the source. The direct method has d = u_D − s where the temperature is given, and w = 0 there;
/// on the other sides d = −s, and w is the unknown temperature. The indirect method has g = u_D. A constant u₀ needs no
/// integral over the domain, since M₀1 = 1 + K1 inside: it goes to d and the offset, and any other u₀ is v.
#[derive(Debug)]
pub(crate) struct Terms {
    /// The subdomain's own boundary, material and u₀.
    pub problem: Problem,
    pub workspace: Arc<Workspace>,
    /// The numbers in the skeleton of its first side and panel.
    pub first_side: usize,
    pub first_panel: usize,
    /// κT.
    pub scale: f64,
    /// The temperature that all potentials are added to.
    pub offset: f64,
    pub plain: Option<Tiling>,
    pub double_layer: Option<DoubleLayer>,
    pub initial: Option<Trace>,
    pub rise: Option<Rise>,
    /// Whether it is the whole body, and has a given flux all round. The source then only adds s to all temperatures. So d
    /// leaves s out and w is counted from it, or else the two would have to cancel to more digits than the sums have.
    pub floats: bool,
}

impl Terms {
    /// The terms of a subdomain of `whole`, as yet without any data but its source.
    pub fn new(whole: &Problem, subdomain: usize, skeleton: &Frame) -> Result<Self, Error> {
        let (problem, first_side) =
            (whole.inside(subdomain)?, whole.partition().subdomains()[subdomain].sides().start);
        let (frame, first_panel) = skeleton.part(problem.boundary(), first_side)?;
        let workspace = Workspace::new(&frame, problem.kappa())?;
        let source = problem.interior.source.as_ref().zip(problem.material_of(None));
        let rise = source.map(|(q, material)| Rise::new(q, material.heat_capacity(), frame.end_time()));
        Ok(Self {
            scale: workspace.time_scale(),
            floats: whole.partition().subdomains().len() == 1
                && (0..whole.boundary().side_count()).all(|side| whole.condition_of(side).gives_flux()),
            rise: rise.transpose()?,
            problem,
            workspace,
            first_side,
            first_panel,
            offset: 0.0,
            plain: None,
            double_layer: None,
            initial: None,
        })
    }

    /// The tiles of u_D − s on the sides that have it, and of `elsewhere` − s on the others.
    pub fn tabulate(&self, whole: &Problem, elsewhere: f64, accuracy: f64) -> Result<Tiling, Error> {
        let outer = |side: usize| whole.partition().outer_side(self.first_side + side);
        tabulate(
            whole,
            self.workspace.frame(),
            outer,
            self.rise.as_ref().filter(|_| !self.floats),
            elsewhere,
            accuracy,
        )
    }

    /// Takes in those tiles, and u₀ with its `range`.
    pub fn set_data(&mut self, mut data: Tiling, method: Method, baseline: f64, range: [f64; 2]) {
        let constant = self.problem.initial.constant();
        self.offset = constant.unwrap_or(baseline);
        let (plain, dipoles) = if method == Method::Direct {
            data.subtract(self.offset);
            (None, data)
        } else {
            data.subtract(baseline);
            (Some(data), Tiling::constant(self.workspace.frame(), baseline - self.offset))
        };
        let volume = || Volume::new(&self.workspace, &self.problem, baseline, range);
        self.initial = constant.is_none().then(|| Trace::new(volume(), self.scale));
        self.double_layer = (!dipoles.is_zero()).then(|| DoubleLayer::new(&self.workspace, dipoles));
        self.plain = plain.filter(|data| !data.is_zero());
    }

    /// The tiles that hold u_D, unless they vanish.
    pub fn dirichlet(&self) -> Option<&Tiling> {
        self.plain.as_ref().or(self.double_layer.as_ref().map(|layer| &layer.data))
    }

    /// An element of the skeleton as one of the subdomain's own frame.
    pub fn local(&self, element: Element) -> Element {
        Element::new(element.space().with_root(element.space().root() - self.first_panel), element.time())
    }

    /// s(t).
    pub fn rise_at(&self, t: f64) -> Result<f64, Error> {
        self.rise.as_ref().map_or(Ok(0.0), |rise| rise.at(t))
    }

    /// The span of what w leaves out of the temperature.
    pub fn floating_rise(&self) -> f64 {
        self.rise.as_ref().filter(|_| self.floats).map_or(0.0, Rise::span)
    }

    /// About how far the source lifts the middle of the subdomain above its boundary.
    pub fn inner_rise(&self) -> f64 {
        let depth = self.problem.boundary().area() / perimeter(&self.problem);
        self.rise
            .as_ref()
            .filter(|_| !self.floats)
            .map_or(0.0, |rise| rise.inner(depth, self.problem.kappa()))
    }

    /// The integrals of f against the functions of `space`, which have that `degree`.
    pub fn load(&self, space: &Space, degree: Degree, accuracy: f64) -> Result<Vec<f64>, Error> {
        let Self { plain, double_layer, initial, scale, .. } = self;
        let (elements, mut load) = (space.elements(), vec![0.0; space.len()]);
        if let Some(data) = plain {
            add_scaled(&mut load, *scale, &data.moments(elements, degree));
        }
        if let Some(layer) = double_layer {
            add_scaled(&mut load, 0.5 * scale, &layer.data.moments(elements, degree));
            add_scaled(&mut load, 1.0, &layer.potential(space, accuracy, None)?);
        }
        if let Some(trace) = initial {
            add_scaled(&mut load, -scale, &trace.moments(elements, degree)?);
        }
        Ok(load)
    }

    /// Adds the values of f on `grid`, but for the potential of the double layer.
    pub fn add_on_grid(&self, grid: &Grid, values: &mut [f64]) -> Result<(), Error> {
        let (Self { plain, double_layer, initial, .. }, frame) = (self, self.workspace.frame());
        let corners =
            if double_layer.is_some() || initial.is_some() { corners_of(frame, grid) } else { Vec::new() };
        if let Some(data) = plain {
            data.add_on_grid(grid, 1.0, values);
        }
        if let Some(layer) = double_layer {
            add_jump(&layer.data, frame, grid, &corners, values);
        }
        initial.as_ref().map_or(Ok(()), |trace| trace.subtract_on_grid(grid, &corners, values))
    }

    /// Values of u₀, ascending: on a lattice and, for thin domains, along the sides.
    pub fn initial_samples(&self) -> Result<Vec<f64>, Error> {
        let problem = &self.problem;
        let boundary = problem.boundary();
        let [low, high] = boundary.bounding_box();
        let count = if problem.initial.constant().is_some() { 0 } else { LATTICE };
        let along = |k: usize, i: usize| low[k] + (i as f64 + 0.5) / count as f64 * (high[k] - low[k]);
        let lattice = (0..count * count).map(|i| [along(0, i % count), along(1, i / count)]);
        let inside = lattice.filter(|&x| matches!(boundary.locate(x), Location::Inside));
        let sides = (0..boundary.side_count())
            .take(1 + count * count)
            .map(|side| just_inside(boundary, side, 0.5, 0.0));
        let mut values = inside.chain(sides).map(|x| problem.initial_at(x)).collect::<Result<Vec<_>, _>>()?;
        values.sort_by(f64::total_cmp);
        Ok(values)
    }
}

/// The tiles on `frame` of u_D less the `rise`, where `outer` leads from a side to one of the problem that has a u_D, and
/// of `elsewhere` less the rise on the other sides. They serve temperatures within `accuracy`.
pub(crate) fn tabulate(
    problem: &Problem,
    frame: &Frame,
    outer: impl Fn(usize) -> Option<usize> + Sync,
    rise: Option<&Rise>,
    elsewhere: f64,
    accuracy: f64,
) -> Result<Tiling, Error> {
    let at = |side, t, x| {
        let given = outer(side).and_then(|side| problem.dirichlet_at(side, t, x)).unwrap_or(Ok(elsewhere))?;
        rise.map_or(Ok(given), |rise| Ok(given - rise.at(t)?))
    };
    let of_rise = rise.map(Rise::features);
    let features = |side| {
        let condition = outer(side).map(|side| problem.condition_of(side));
        let datum = condition.and_then(|own| own.given_temperature()).filter(|own| own.constant().is_none());
        let mut all = datum.map(|datum| datum.features.clone());
        of_rise.iter().for_each(|own| all.get_or_insert_default().include(own));
        all
    };
    let data = Sampler { at: &at, features: (0..frame.boundary().side_count()).map(features).collect() };
    let mut tiling = Tiling::fit(&data, frame, 1.0)?;
    if accuracy < tiling.tail {
        tiling = Tiling::fit(&data, frame, accuracy / (tiling.range[1] - tiling.range[0]))?;
    }
    if accuracy.is_finite() {
        tiling.project_rough_tiles(&data)?;
    }
    Ok(tiling)
}

/// The length of all sides.
pub(crate) fn perimeter(problem: &Problem) -> f64 {
    (0..problem.boundary().side_count()).map(|side| problem.boundary().side_length(side)).sum()
}
