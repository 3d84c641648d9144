//! The potentials at points of a domain in the plane, and the checks of such points in either dimension.

use std::sync::Arc;

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::{Location, Point};
use rustc_hash::FxHashMap;

use crate::error::{Error, check_finite};
use crate::layer::Layer;
use crate::operator::{DEFAULT_ACCURACY, LayerOperator};
use crate::space::{Places, Space};
use crate::workspace::Workspace;

/// Points that share their tables: as many as a vector has lanes.
const LANES: usize = 8;

/// Times and points inside the domain, at which the potentials of densities on the boundary are wanted.
///
/// A solution that starts at zero, with the traces w and φ = ∂u/∂n, is u = Vφ − Kw there. The integrals hold at any
/// distance from the boundary. One call for many points is far faster than one for each.
///
/// ```
/// use heatbem_mesh::{Boundary, Mesh};
/// use heatbem_operators::{Degree, Probes, Space, Workspace};
///
/// let mesh = Mesh::new(&Boundary::circle([0.0, 0.0], 1.0)?, 1.0)?;
/// let space = Space::new(&Workspace::new(mesh.frame(), 1.0)?, &mesh, Degree::CONSTANT)?;
/// let centre = Probes::new(space.workspace(), &[[1.0, 0.0, 0.0]])?;
/// // At the centre of the unit disc, K1 = −exp(−1/(4κt)).
/// let found = centre.double_layer(&space, &space.project(|_| 1.0)?)?;
/// assert!((found[0] + (-0.25f64).exp()).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Probes {
    /// The values after the time 0, and the probe that each of them belongs to.
    values: Space,
    numbers: Vec<usize>,
    count: usize,
    accuracy: f64,
}

impl Probes {
    /// Each `[t, x, y]`, with t not multiplied by κ. They serve all spaces of `workspace`.
    ///
    /// # Errors
    /// [`Error::OutsideTime`], [`Error::OutsideDomain`] and [`Error::OnBoundary`], for the first such probe.
    pub fn new(workspace: &Arc<Workspace>, probes: &[[f64; 3]]) -> Result<Self, Error> {
        let (boundary, end_time) = (workspace.frame().boundary(), workspace.frame().end_time());
        let point = |k: usize| -> Point { [probes[k][1], probes[k][2]] };
        check_probes(probes, end_time, |k| match boundary.locate(point(k)) {
            Location::Inside => Position::Inside,
            Location::On { .. } => Position::OnBoundary,
            _ => Position::Outside,
        })?;

        // In the order of their feet on the boundary, points that share their tables are near the same elements.
        let time = |k: usize| probes[k][0] / end_time;
        let mut numbers: Vec<usize> = (0..probes.len()).filter(|&k| time(k) > 0.0).collect();
        numbers.sort_by_cached_key(|&k| {
            let foot = boundary.nearest(point(k));
            (time(k).to_bits(), foot.side, foot.s.to_bits())
        });
        let (mut clouds, mut known, mut cells) = (Vec::new(), FxHashMap::default(), Vec::new());
        for group in numbers.chunk_by(|&a, &b| time(a) == time(b)).flat_map(|group| group.chunks(LANES)) {
            let points: Vec<Point> = group.iter().map(|&k| point(k)).collect();
            let key: Vec<[u64; 2]> = points.iter().map(|x| x.map(f64::to_bits)).collect();
            let cloud = *known.entry(key).or_insert_with(|| {
                clouds.push(Places::Off(points));
                clouds.len() as u32 - 1
            });
            cells.push((time(group[0]), cloud));
        }
        let values = Space::of_points(workspace, &clouds, cells);
        Ok(Self { values, numbers, count: probes.len(), accuracy: DEFAULT_ACCURACY })
    }

    /// Sets the accuracy of the sums, as [`LayerOperator::accuracy`] does. By default it is 1e-9.
    #[must_use]
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { accuracy, ..self }
    }

    /// Vφ at each probe, for the `coefficients` of φ in `space`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] for a space of another workspace; [`Error::NoPolynomials`] for the values on a grid;
    /// [`Error::Length`]; [`Error::NotFinite`]; [`Error::Accuracy`].
    pub fn single_layer(&self, space: &Space, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.potential(Layer::Single, space, coefficients)
    }

    /// Kw at each probe, for the `coefficients` of w in `space`. Towards a side it tends to (K − ½) w.
    ///
    /// # Errors
    /// Those of [`single_layer`](Self::single_layer).
    pub fn double_layer(&self, space: &Space, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        self.potential(Layer::Double, space, coefficients)
    }

    /// Vφ − Kw at each probe, for the `flux` φ and the `trace` w. Each is a space with coefficients.
    ///
    /// # Errors
    /// Those of [`single_layer`](Self::single_layer).
    pub fn temperatures(&self, flux: (&Space, &[f64]), trace: (&Space, &[f64])) -> Result<Vec<f64>, Error> {
        let mut values = self.single_layer(flux.0, flux.1)?;
        add_scaled(&mut values, -1.0, &self.double_layer(trace.0, trace.1)?);
        Ok(values)
    }

    fn potential(&self, layer: Layer, space: &Space, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        space.polynomials().ok_or(Error::NoPolynomials)?;
        check_finite(coefficients, "the density")?;
        let sums =
            LayerOperator::new(layer, &self.values, space)?.accuracy(self.accuracy).apply(coefficients)?;
        let mut values = vec![0.0; self.count];
        self.numbers.iter().zip(sums).for_each(|(&k, sum)| values[k] = sum);
        check_finite(&values, "the potential").map(|()| values)
    }
}

/// Where a point lies, in either dimension.
pub(crate) enum Position {
    Inside,
    OnBoundary,
    Outside,
}

/// Whether each probe, a time followed by a point, lies in the time interval and by its `position` inside the domain.
pub(crate) fn check_probes<const N: usize>(
    probes: &[[f64; N]],
    end_time: f64,
    position: impl Fn(usize) -> Position,
) -> Result<(), Error> {
    for (probe, values) in probes.iter().enumerate() {
        let (t, x) = (values[0], &values[1..]);
        if !(0.0..=end_time).contains(&t) {
            return Err(Error::OutsideTime { probe, t, end_time });
        }
        match position(probe) {
            Position::Inside => {}
            Position::OnBoundary => return Err(Error::OnBoundary { probe, x: x.to_vec() }),
            Position::Outside => return Err(Error::OutsideDomain { probe, x: x.to_vec() }),
        }
    }
    Ok(())
}
