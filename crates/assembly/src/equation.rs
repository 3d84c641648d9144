//! The boundary integral equation V φ = f of a problem, and its right-hand side.

use std::sync::Arc;

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::geometry::{corners_of, just_inside};
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Frame, Grid, Location, Mesh};
use heatbem_operators::{Degree, Space, Workspace};

use crate::data::{Tiling, jumps};
use crate::double_layer::DoubleLayer;
use crate::error::Error;
use crate::initial::squares::Volume;
use crate::initial::trace::Trace;
use crate::points::Query;
use crate::problem::{Method, Problem};
use crate::solver::Solver;

/// The error of the right-hand side, over the span of the data.
const NOISE: f64 = 5e-8;

/// Points each way on which the range of u₀ is found. It sets scales only, so a narrow peak may be missed.
const LATTICE: usize = 48;

/// The equation V φ = f of a [`Problem`], for all meshes of one [`Frame`].
///
/// It tabulates u_D, and M₀u₀ as far as meshes need it, so keep it from one mesh to the next. Clones share the
/// tables. u_D is sampled at over a thousand times and places on each side, and u₀ on 320 × 320 points of the
/// bounding box; both are then followed wherever they turn out to be rough. A pulse or spot that slips between
/// all those samples is missed, unless its [`Condition`](crate::Condition) or [`Problem::search_initial`]
/// leads to it.
#[derive(Clone, Debug)]
pub struct Equation(pub(crate) Arc<Terms>);

/// With all data less the baseline, f = g + (K + ½) d − M₀v and u = M₀v + V φ − K d + `offset`.
///
/// The direct method has d = u_D and the indirect one g = u_D. A constant u₀ needs no integral over the
/// domain, since M₀1 = 1 + K1 inside: it goes to d and the offset, and any other u₀ is v.
#[derive(Debug)]
pub(crate) struct Terms {
    pub problem: Problem,
    pub workspace: Arc<Workspace>,
    /// κT.
    pub scale: f64,
    baseline: f64,
    /// The temperature that all potentials are added to.
    pub offset: f64,
    pub plain: Option<Tiling>,
    pub double_layer: Option<DoubleLayer>,
    pub initial: Option<Trace>,
    /// Where u_D jumps along the boundary, and when it jumps in time.
    pub jumps: Vec<Anchor>,
    pub time_jumps: Vec<f64>,
    data_error: f64,
    /// The span of u₀ and the bulk of u_D.
    bulk: f64,
    /// The span of u₀ and all of u_D.
    span: f64,
}

impl Equation {
    /// Checks `problem` and tabulates its Dirichlet data.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless `frame` has the problem's boundary and end time, and the error of any
    /// value that a setter of the problem was given: [`Error::Diffusivity`], [`Error::Scale`],
    /// [`Error::UnknownSide`], [`Error::Baseline`], [`Error::ExteriorInitialData`], [`Error::DirichletData`],
    /// [`Error::InitialData`].
    pub fn new(problem: &Problem, frame: &Frame) -> Result<Self, Error> {
        Self::for_accuracy(problem, frame, f64::INFINITY)
    }

    /// The same for temperatures within `accuracy`. Below 1e-7 of their [span](Self::span) the data is tabulated
    /// more finely.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn for_accuracy(problem: &Problem, frame: &Frame, accuracy: f64) -> Result<Self, Error> {
        let scale = problem.check(frame)?;
        let (initial_range, mut data) = (initial_range(problem)?, Tiling::fit(problem, frame, 1.0)?);
        let relative = accuracy / (data.range[1] - data.range[0]);
        if accuracy < data.tail {
            data = Tiling::fit(problem, frame, relative)?;
        }
        let (least, most) = (initial_range[0].min(data.range[0]), initial_range[1].max(data.range[1]));
        let baseline =
            problem.baseline.unwrap_or_else(|| default_baseline(problem, initial_range, [least, most]));
        let bulk = initial_range[1].max(data.bulk[1]) - initial_range[0].min(data.bulk[0]);
        let (jumps, data_error) = (jumps::find(&data), data.relative_error());
        let time_jumps = data.time_jumps(jumps::least(&data));
        let (workspace, constant) = (Workspace::new(frame, problem.kappa())?, problem.initial.constant());
        let offset = constant.unwrap_or(baseline);
        let (plain, dipoles) = if problem.formulation() == Method::Direct {
            data.subtract(offset);
            (None, data)
        } else {
            data.subtract(baseline);
            (Some(data), Tiling::constant(frame, baseline - offset))
        };
        Ok(Self(Arc::new(Terms {
            initial: constant
                .is_none()
                .then(|| Trace::new(Volume::new(&workspace, problem, baseline, initial_range), scale)),
            double_layer: (!dipoles.is_zero()).then(|| DoubleLayer::new(&workspace, dipoles)),
            plain: plain.filter(|data| !data.is_zero()),
            problem: problem.clone(),
            workspace,
            scale,
            baseline,
            offset,
            jumps,
            data_error,
            time_jumps,
            bulk,
            span: most - least,
        })))
    }

    /// The problem that this is the equation of.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The frame of the meshes that it is solved on.
    pub fn frame(&self) -> &Frame {
        self.0.workspace.frame()
    }

    /// The temperature that has been subtracted from the data; see [`Problem::baseline`].
    pub fn baseline(&self) -> f64 {
        self.0.baseline
    }

    /// An estimate of the largest error of the tabulated u_D, over its span, leaving out slivers of 1e-12 round
    /// its jumps. It is 1e-7 or less unless a jump or kink moves along the boundary; the error is then confined
    /// to a band along that path. It is also larger if the data needs more than 130,000 tiles, and up to 1 if a
    /// [search](crate::Condition::search) could not rule out a pulse.
    pub fn data_error(&self) -> f64 {
        self.0.data_error
    }

    /// The greatest less the least temperature of the data, between which all temperatures lie.
    pub fn span(&self) -> f64 {
        self.0.span
    }

    /// The size of η that the errors of the tabulated data can cause on their own. Refining below it gains nothing.
    pub fn noise(&self) -> f64 {
        NOISE * self.data_size()
    }

    /// The size of the data in the units of η: its span times √(κT + |Γ| √(κT)), which is the norm of a function
    /// of size 1 that changes in space and in time. Errors in the right-hand side are relative to this.
    pub fn data_size(&self) -> f64 {
        let Terms { scale, bulk, problem, .. } = &*self.0;
        let (boundary, spread) = (problem.boundary(), scale.sqrt());
        let length: f64 = (0..boundary.side_count()).map(|side| boundary.side_length(side)).sum();
        bulk * (scale + length * spread).sqrt()
    }

    /// If u_D jumps along the boundary: a factor of at most 1 for the error indicators of each element.
    ///
    /// At such a jump φ is like 1/r and its energy is infinite, so no refinement reduces η. The factor
    /// √((r + h_x)/ℓ), with r the distance from the jump and ℓ the lesser of √(κT) and a quarter of the
    /// domain's diameter, measures the error in a weighted norm in which it does converge.
    pub fn jump_weights(&self, mesh: &Mesh) -> Option<Vec<f64>> {
        let length = self.0.scale.sqrt().min(0.25 * self.problem().boundary().diameter());
        (!self.0.jumps.is_empty()).then(|| jumps::weights(&self.0.jumps, mesh, length))
    }

    /// The right-hand side of the Galerkin system: the integral of f over each element, time being κt, to
    /// about 1e-8 of the data.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`]; [`Error::InitialData`].
    pub fn load(&self, mesh: &Mesh) -> Result<Vec<f64>, Error> {
        self.load_on(
            &self.space(mesh, Degree::CONSTANT)?,
            Degree::CONSTANT,
            Solver::new().summation_accuracy()?,
        )
    }

    /// Whether each `[t, x, y]` lies in the time and the domain.
    #[doc(hidden)]
    pub fn check_probes(&self, probes: &[[f64; 3]]) -> Result<(), Error> {
        Query::scattered(probes).sides(self.frame()).map(drop)
    }

    /// The polynomials of `degree` on `mesh`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`].
    pub fn space(&self, mesh: &Mesh, degree: Degree) -> Result<Space, Error> {
        Ok(Space::new(&self.0.workspace, mesh, degree)?)
    }

    /// The integrals of f against the functions of `space`, which have that `degree`.
    pub(crate) fn load_on(&self, space: &Space, degree: Degree, accuracy: f64) -> Result<Vec<f64>, Error> {
        let Terms { plain, double_layer, initial, scale, .. } = &*self.0;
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
    pub(crate) fn add_on_grid(&self, grid: &Grid, values: &mut [f64]) -> Result<(), Error> {
        let Terms { plain, double_layer, initial, workspace, .. } = &*self.0;
        let corners = if double_layer.is_some() || initial.is_some() {
            corners_of(workspace.frame(), grid)
        } else {
            Vec::new()
        };
        if let Some(data) = plain {
            data.add_on_grid(grid, 1.0, values);
        }
        if let Some(layer) = double_layer {
            layer.data.add_on_grid(grid, 0.5, values);
            layer.add_at_corners(workspace.frame(), grid, &corners, values);
        }
        initial.as_ref().map_or(Ok(()), |trace| trace.subtract_on_grid(grid, &corners, values))
    }
}

/// The least and the greatest value of u₀, on a lattice and, for thin domains, along the sides.
fn initial_range(problem: &Problem) -> Result<[f64; 2], Error> {
    let boundary = problem.boundary();
    let ([low, high], count) =
        (boundary.bounding_box(), if problem.initial.constant().is_some() { 0 } else { LATTICE });
    let along = |k: usize, i: usize| low[k] + (i as f64 + 0.5) / count as f64 * (high[k] - low[k]);
    let lattice = (0..count * count).map(|i| [along(0, i % count), along(1, i / count)]);
    let inside = lattice.filter(|&x| matches!(boundary.locate(x), Location::Inside));
    let sides =
        (0..boundary.side_count()).take(1 + count * count).map(|side| just_inside(boundary, side, 0.5, 0.0));
    inside.chain(sides).try_fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], x| {
        problem.initial_at(x).map(|value| [least.min(value), most.max(value)])
    })
}

fn default_baseline(problem: &Problem, initial: [f64; 2], [least, most]: [f64; 2]) -> f64 {
    let far_from_zero = least.max(-most) > 2.0 * (most - least);
    let shifts = problem.formulation() == Method::Direct || problem.boundary().is_exterior() || far_from_zero;
    if shifts { 0.5 * (initial[0] + initial[1]) } else { 0.0 }
}
