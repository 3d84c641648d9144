//! The initial-boundary value problem.

use std::fmt;
use std::sync::Arc;

use heatbem_mesh::{Boundary, Frame, Point};
use heatbem_operators::internal::time_scale;

use crate::error::Error;
use crate::features::Features;

/// The largest size of data, so that squares and products stay finite.
const LARGEST_DATA: f64 = 1e100;

/// Which boundary integral equation is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// V φ = (K + ½) u_D − M₀u₀, whose φ is the flux ∂u/∂n, with n pointing out of the domain.
    #[default]
    Direct,
    /// V φ = u_D − M₀u₀, for the ansatz u = M₀u₀ + V φ. Its φ has no physical meaning.
    Indirect,
}

/// A constant, or a function of time and place.
#[derive(Clone)]
pub(crate) enum Data {
    Constant(f64),
    Function(Arc<dyn Fn(f64, Point) -> f64 + Send + Sync>),
}

impl Data {
    /// The value, or as the error the value that is not acceptable.
    fn at(&self, t: f64, x: Point) -> Result<f64, f64> {
        let value = match self {
            Self::Constant(value) => *value,
            Self::Function(function) => function(t, x),
        };
        if value.abs() <= LARGEST_DATA { Ok(value) } else { Err(value) }
    }

    pub fn constant(&self) -> Option<f64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Function(_) => None,
        }
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => value.fmt(f),
            Self::Function(_) => f.write_str("a function"),
        }
    }
}

/// What holds on a side of the boundary.
///
/// # Pulses and patches
/// A function can only be sampled, here at over a thousand times and places on each side. Whatever one sample
/// touches is followed to its edges, but a narrower pulse or patch may slip through. Name it by
/// [`sample_at_times`](Self::sample_at_times) and [`sample_at_points`](Self::sample_at_points), or let it be
/// found by [`search`](Self::search). Nothing narrower than 1e-12 of the end time or of a side is resolved.
///
/// ```
/// use heatbem_assembly::{Condition, Equation, Method, Problem};
/// use heatbem_mesh::{Boundary, Mesh};
///
/// let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let flash = Condition::dirichlet(|t, _| f64::from(37.3 < t && t < 37.301)).sample_at_times([37.3, 37.301]);
/// let problem = Problem::new(square.clone(), 100.0)?.method(Method::Indirect).condition([0], flash);
/// // The indirect method's load is the integral of the data.
/// let mesh = Mesh::new(&square, 100.0)?;
/// assert!((Equation::new(&problem, mesh.frame())?.load(&mesh)?[0] - 0.001).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Condition {
    temperature: Data,
    features: Features,
}

impl Condition {
    /// The temperature is `data(t, x)`. It may jump in time and along the boundary.
    pub fn dirichlet(data: impl Fn(f64, Point) -> f64 + Send + Sync + 'static) -> Self {
        Self { temperature: Data::Function(Arc::new(data)), features: Features::default() }
    }

    /// The temperature is constant.
    pub fn dirichlet_value(value: f64) -> Self {
        Self { temperature: Data::Constant(value), features: Features::default() }
    }

    /// Also samples the data at these times, and halfway between each and the next. Name the peak of a pulse,
    /// or its start and end, or the rows of a table. The order is free, and times outside the run do no harm.
    #[must_use]
    pub fn sample_at_times(mut self, times: impl IntoIterator<Item = f64>) -> Self {
        self.features.add_times(times);
        self
    }

    /// Also samples the data at and around these points of the boundary. Name the middle of each patch, and if
    /// it lasts for less than a tenth of the run, its [times](Self::sample_at_times) as well.
    #[must_use]
    pub fn sample_at_points(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        self.features.add_points(points.into_iter().collect());
        self
    }

    /// Searches for pulses and patches, also moving ones, wherever `height` says that there may be any.
    ///
    /// `height([start, end], [lower_left, upper_right])` bounds the features that a dozen samples of those times
    /// and that rectangle could miss: it is 0 where the data is smooth on their scale. Times and rectangle may
    /// have no extent. Where it is not negligible they are halved and sampled in turn. A search that comes to no
    /// end shows in [`Equation::data_error`](crate::Equation::data_error).
    ///
    /// ```
    /// # use heatbem_assembly::Condition;
    /// // A torch of half width w moves along x = t.
    /// let w = 1e-3;
    /// let torch = Condition::dirichlet(move |t, [x, _]| 900.0 * (-((x - t) / w).powi(2)).exp()).search(
    ///     move |[start, end], [low, high]| {
    ///         let is_far = low[0] - end > 6.0 * w || start - high[0] > 6.0 * w;
    ///         let is_small = end - start < w && high[0] - low[0] < w;
    ///         if is_far || is_small { 0.0 } else { 900.0 }
    ///     },
    /// );
    /// ```
    #[must_use]
    pub fn search(mut self, height: impl Fn([f64; 2], [Point; 2]) -> f64 + Send + Sync + 'static) -> Self {
        self.features.add_bound(height);
        self
    }
}

/// The heat equation u_t = κ Δu on a domain from time 0 to T, with u = u₀ at time 0 and u = u_D on the boundary.
///
/// Data is zero and κ is 1 unless set. The setters cannot fail: [`Equation::new`](crate::Equation::new) checks
/// their values. Any consistent units will do.
#[derive(Clone, Debug)]
pub struct Problem {
    boundary: Boundary,
    end_time: f64,
    diffusivity: f64,
    method: Method,
    pub(crate) baseline: Option<f64>,
    pub(crate) initial: Data,
    pub(crate) initial_features: Features,
    everywhere: Condition,
    /// The sides' own conditions, and the first side that was named but does not exist.
    own: Arc<Vec<Option<Condition>>>,
    unknown_side: Option<usize>,
}

impl Problem {
    /// The problem on the domain of `boundary`, up to `end_time`.
    ///
    /// # Errors
    /// [`Error::EndTime`] unless that is positive and finite.
    pub fn new(boundary: Boundary, end_time: f64) -> Result<Self, Error> {
        if !(end_time > 0.0 && end_time.is_finite()) {
            return Err(Error::EndTime { value: end_time });
        }
        Ok(Self {
            own: Arc::new(vec![None; boundary.side_count()]),
            boundary,
            end_time,
            diffusivity: 1.0,
            method: Method::default(),
            baseline: None,
            initial: Data::Constant(0.0),
            initial_features: Features::default(),
            everywhere: Condition::dirichlet_value(0.0),
            unknown_side: None,
        })
    }

    /// Sets κ.
    #[must_use]
    pub fn diffusivity(self, diffusivity: f64) -> Self {
        Self { diffusivity, ..self }
    }

    /// Sets u₀, which is evaluated only in the domain and may jump. An exterior domain needs
    /// [`initial_value`](Self::initial_value).
    #[must_use]
    pub fn initial(self, data: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self { initial: Data::Function(Arc::new(move |_, x| data(x))), ..self }
    }

    /// Searches u₀ for spots that its samples would miss, wherever `height([lower_left, upper_right])` says that
    /// there may be any; see [`Condition::search`]. A spot is found down to 1e-9 of the domain's size, and a long
    /// stripe down to 1e-4.
    #[must_use]
    pub fn search_initial(mut self, height: impl Fn([Point; 2]) -> f64 + Send + Sync + 'static) -> Self {
        self.initial_features.add_bound(move |_, corners| height(corners));
        self
    }

    /// Sets a constant u₀, which needs no integrals over the domain.
    #[must_use]
    pub fn initial_value(self, value: f64) -> Self {
        Self { initial: Data::Constant(value), ..self }
    }

    /// Sets u_D(t, x) on the sides that have no [`condition`](Self::condition) of their own.
    #[must_use]
    pub fn dirichlet(self, data: impl Fn(f64, Point) -> f64 + Send + Sync + 'static) -> Self {
        Self { everywhere: Condition::dirichlet(data), ..self }
    }

    /// Sets a constant u_D on the sides that have no [`condition`](Self::condition) of their own.
    #[must_use]
    pub fn dirichlet_value(self, value: f64) -> Self {
        Self { everywhere: Condition::dirichlet_value(value), ..self }
    }

    /// Gives `sides` a condition of their own, in place of any earlier one.
    #[must_use]
    pub fn condition(mut self, sides: impl IntoIterator<Item = usize>, condition: Condition) -> Self {
        let own = Arc::make_mut(&mut self.own);
        for side in sides {
            let Some(place) = own.get_mut(side) else {
                self.unknown_side.get_or_insert(side);
                break;
            };
            *place = Some(condition.clone());
        }
        self
    }

    /// Chooses the integral equation.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the temperature that is subtracted from all data before solving and added to all results, so that
    /// a millikelvin on 297 K is as accurate as a kelvin on zero.
    ///
    /// The direct method's flux does not depend on it, and by default it is the middle of the range of u₀. The
    /// indirect method's density does, so there it is zero unless all data is further from zero than twice its
    /// span. On an exterior domain it is u₀.
    #[must_use]
    pub fn baseline(self, temperature: f64) -> Self {
        Self { baseline: Some(temperature), ..self }
    }

    /// The boundary of the domain.
    pub fn boundary(&self) -> &Boundary {
        &self.boundary
    }

    /// T.
    pub fn end_time(&self) -> f64 {
        self.end_time
    }

    /// The diffusivity κ.
    pub fn kappa(&self) -> f64 {
        self.diffusivity
    }

    /// The integral equation that is solved.
    pub fn formulation(&self) -> Method {
        self.method
    }

    /// Checks what the setters took, and that `frame` is this problem's. Returns κT.
    pub(crate) fn check(&self, frame: &Frame) -> Result<f64, Error> {
        if frame.end_time() != self.end_time || *frame.boundary() != self.boundary {
            return Err(Error::ForeignMesh);
        }
        if let Some(side) = self.unknown_side {
            return Err(Error::UnknownSide { side, count: self.own.len() });
        }
        if self.boundary.is_exterior() && self.initial.constant().is_none() {
            return Err(Error::ExteriorInitialData);
        }
        let allowed = |value: f64| match self.boundary.is_exterior() {
            true => Some(value) == self.initial.constant(),
            false => value.abs() <= LARGEST_DATA,
        };
        match self.baseline {
            Some(value) if !allowed(value) => Err(Error::Baseline { value }),
            _ => Ok(time_scale(self.diffusivity, frame)?),
        }
    }

    pub(crate) fn data_of(&self, side: usize) -> &Data {
        &self.own[side].as_ref().unwrap_or(&self.everywhere).temperature
    }

    pub(crate) fn features_of(&self, side: usize) -> &Features {
        &self.own[side].as_ref().unwrap_or(&self.everywhere).features
    }

    pub(crate) fn dirichlet_at(&self, side: usize, t: f64, x: Point) -> Result<f64, Error> {
        self.data_of(side).at(t, x).map_err(|value| Error::DirichletData { side, t, x, value })
    }

    pub(crate) fn initial_at(&self, x: Point) -> Result<f64, Error> {
        self.initial.at(0.0, x).map_err(|value| Error::InitialData { x, value })
    }
}
