//! Refinement strategies: from the indicators on one mesh to the next mesh.

use heatbem_assembly::Degree;
use heatbem_estimators::Indicators;
use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::{Lineage, MAX_LEVEL, Split};

use crate::deepening::{self, deepen, with_narrow_elements};
use crate::marking::{check_theta, doerfler};
use crate::{Domain, Error};

/// Refinement has stalled once the part of η² that it can reach is below this share: removing all of
/// that part would lower η by 5%.
const STALLED_SHARE: f64 = 0.1;

/// Which elements are split, and how.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Refinement {
    /// Dörfler marking among all η^x and η^t together. A marked η^x bisects its element in space, a
    /// marked η^t in time. This finds the best shape of the elements by itself, and reaches the rate
    /// N^(−15/22) of smooth solutions on singular ones too.
    #[default]
    Anisotropic,
    /// Dörfler marking of the elements by η. Each marked one is cut in four, or in eight in three dimensions.
    Isotropic,
    /// Every element is cut in four, or in eight in three dimensions.
    Uniform,
}

/// Steps (iii) and (iv) of the adaptive algorithm, for a loop with any solver and estimator, on a mesh of either dimension.
///
/// ```
/// use heatbem_adaptivity::{Refinement, Strategy};
/// use heatbem_estimators::Indicators;
/// use heatbem_mesh::{Boundary, Mesh, Split};
///
/// let triangle = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.5, 0.8]])?;
/// let mut mesh = Mesh::new(&triangle, 1.0)?;
/// let (eta_x, eta_t) = (vec![5.0, 0.1, 0.1], vec![0.1, 0.1, 4.0]);
/// let indicators = Indicators::new(eta_x, eta_t, vec![0.0; 3], vec![0.0; 3])?;
///
/// let strategy = Strategy::new(Refinement::Anisotropic);
/// assert_eq!(strategy.mark(&mesh, &indicators)?, [(0, Split::Space), (2, Split::Time)]);
/// strategy.refine(&mut mesh, &indicators)?;
/// assert_eq!(mesh.len(), 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strategy {
    pub(crate) refinement: Refinement,
    theta: f64,
    /// The diffusivity, if the scaling is parabolic.
    parabolic: Option<f64>,
    max_elements: usize,
}

impl Strategy {
    /// The strategy with θ = 0.9, no parabolic scaling and no limit on the size.
    pub fn new(refinement: Refinement) -> Self {
        Self { refinement, theta: 0.9, parabolic: None, max_elements: usize::MAX }
    }

    /// Sets the marking parameter θ in (0, 1]: the marked indicators hold θ² of η².
    #[must_use]
    pub fn theta(self, theta: f64) -> Self {
        Self { theta, ..self }
    }

    /// Keeps the parabolic scaling h_x²/2 ≤ κ h_t ≤ 2 h_x², with κ = `diffusivity`.
    ///
    /// Under it η is proven to bound the error, at the price of a lower rate. Uniform refinement then
    /// bisects once in space and twice in time, which keeps the scaling of the first mesh. Both
    /// adaptive strategies mark isotropically, and restore the scaling by further bisections.
    /// [`Mesh::make_parabolic`](heatbem_mesh::Mesh::make_parabolic) gives a first mesh.
    #[must_use]
    pub fn parabolic(self, diffusivity: f64) -> Self {
        Self { parabolic: Some(diffusivity), ..self }
    }

    /// Makes [`Strategy::refine`] refuse a mesh of more than `limit` elements.
    #[must_use]
    pub fn max_elements(self, limit: usize) -> Self {
        Self { max_elements: limit, ..self }
    }

    /// The elements to split, ascending, before the closure.
    ///
    /// The adaptive strategies take a smallest set by [`doerfler`]. An indicator whose element cannot
    /// be split in its direction any more is left out, also from the total.
    ///
    /// # Errors
    /// [`Error::Theta`] and [`Error::Diffusivity`] for those options, and [`Error::OtherMesh`] unless
    /// there is an indicator for each element.
    pub fn mark(&self, mesh: &impl Refinable, indicators: &Indicators) -> Result<Vec<(usize, Split)>, Error> {
        self.check_with(mesh, indicators)?;
        let whole = |i| Some((i, split_of(self.freedom(mesh, i))?));
        if self.refinement == Refinement::Uniform {
            return Ok((0..mesh.len()).filter_map(whole).collect());
        }
        let reachable = self.reachable(mesh, indicators);
        if self.refinement == Refinement::Isotropic || self.parabolic.is_some() {
            let eta: Vec<_> = reachable.map(|[x, t]| x.hypot(t)).collect();
            return Ok(doerfler(&eta, self.theta)?.into_iter().filter_map(whole).collect());
        }
        // Entry 2i is η^x of element i, and entry 2i + 1 is η^t.
        let marked = doerfler(&reachable.flatten().collect::<Vec<_>>(), self.theta)?;
        let of_element = |entries: &[usize]| match entries {
            [entry] => (entry / 2, if entry % 2 == 0 { Split::Space } else { Split::Time }),
            _ => (entries[0] / 2, Split::Both),
        };
        Ok(marked.chunk_by(|a, b| a / 2 == b / 2).map(of_element).collect())
    }

    /// Marks and refines, and tells which old element each new one lies in.
    ///
    /// The adaptive strategies split further elements until neighbours differ by at most one level
    /// in each direction.
    ///
    /// # Errors
    /// Those of [`Strategy::mark`], and [`Error::TooManyElements`]. The mesh is then unchanged.
    pub fn refine(&self, mesh: &mut impl Refinable, indicators: &Indicators) -> Result<Lineage, Error> {
        let marks = self.mark(mesh, indicators)?;
        self.check_size(self.least_size(mesh, &marks))?;
        let mut next = mesh.clone();
        let everywhere = self.refinement == Refinement::Uniform
            && marks.len() == mesh.len()
            && marks.iter().all(|mark| mark.1 == Split::Both);
        let mut lineage = if everywhere { next.refine_uniformly(Split::Both)? } else { next.refine(&marks)? };
        if let Some(diffusivity) = self.parabolic {
            let scaling = if everywhere {
                next.refine_uniformly(Split::Time)?
            } else {
                make_parabolic(&mut next, diffusivity, self.max_elements)?
            };
            lineage = lineage.then(&scaling);
        }
        self.check_size(next.len())?;
        *mesh = next;
        Ok(lineage)
    }

    /// Marks and refines as [`Adaptive`](crate::Adaptive) does, for a solution of this `degree` and the indicators of
    /// [`Weights::for_marking`](crate::Weights::for_marking).
    ///
    /// For constants in the plane that is [`refine`](Self::refine). Otherwise one bisection gains far less at t = 0 or at
    /// a corner than elsewhere, so anisotropic refinement without parabolic scaling bisects there up to three times. With
    /// polynomials in space, ζ^x may also mark a narrow element for a split in time.
    ///
    /// # Errors
    /// Those of [`refine`](Self::refine). The mesh is then unchanged.
    pub fn refine_for<D: Domain>(
        &self,
        mesh: &mut D::Mesh,
        indicators: &Indicators,
        degree: Degree,
    ) -> Result<Lineage, Error> {
        let indicators = with_narrow_elements(indicators.clone(), degree)?;
        let is_free = self.refinement == Refinement::Anisotropic && self.parabolic.is_none();
        if !(is_free && deepening::pays::<D>(degree)) {
            return self.refine(mesh, &indicators);
        }
        let mut next = mesh.clone();
        let lineage = self.refine(&mut next, &indicators)?;
        let lineage = deepen::<D>(&mut next, lineage, &self.mark(mesh, &indicators)?, &indicators, degree)?;
        self.check_size(next.len())?;
        *mesh = next;
        Ok(lineage)
    }

    /// Whether further refinement is in vain, because at least 95% of η lies on elements that cannot
    /// be split any more, or because η is zero.
    ///
    /// # Errors
    /// Those of [`Strategy::mark`].
    pub fn is_stalled(&self, mesh: &impl Refinable, indicators: &Indicators) -> Result<bool, Error> {
        self.check_with(mesh, indicators)?;
        let eta = indicators.totals().eta();
        let share: f64 = self.reachable(mesh, indicators).flatten().map(|value| (value / eta).powi(2)).sum();
        Ok(eta == 0.0 || share < STALLED_SHARE)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check_theta(self.theta)?;
        match self.parabolic {
            Some(kappa) if !(kappa.is_finite() && kappa > 0.0) => Err(Error::Diffusivity(kappa)),
            _ => Ok(()),
        }
    }

    fn check_with(&self, mesh: &impl Refinable, indicators: &Indicators) -> Result<(), Error> {
        if indicators.len() != mesh.len() {
            return Err(Error::OtherMesh { indicators: indicators.len(), elements: mesh.len() });
        }
        self.check()
    }

    fn check_size(&self, elements: usize) -> Result<(), Error> {
        if elements > self.max_elements {
            Err(Error::TooManyElements { limit: self.max_elements })
        } else {
            Ok(())
        }
    }

    /// The number of elements after the marked splits alone.
    fn least_size<M: Refinable>(&self, mesh: &M, marks: &[(usize, Split)]) -> usize {
        let again = if self.refinement == Refinement::Uniform && self.parabolic.is_some() { 2 } else { 1 };
        let pieces =
            |split: Split| split.pieces(M::DIMENSIONS) * if split == Split::Both { again } else { 1 };
        mesh.len() + marks.iter().map(|mark| pieces(mark.1) - 1).sum::<usize>()
    }

    /// Whether element `i` may be bisected in space, and in time.
    fn freedom(&self, mesh: &impl Refinable, i: usize) -> [bool; 2] {
        if self.parabolic.is_some() {
            // A bisection in space takes two in time with it.
            [mesh.can_split(i, Split::Both) && mesh.time(i).level() + 2 <= MAX_LEVEL; 2]
        } else {
            [mesh.can_split(i, Split::Space), mesh.can_split(i, Split::Time)]
        }
    }

    /// η^x and η^t of each element, with zeros where it cannot be split.
    fn reachable(&self, mesh: &impl Refinable, indicators: &Indicators) -> impl Iterator<Item = [f64; 2]> {
        (0..mesh.len()).map(move |i| {
            let [space, time] = self.freedom(mesh, i);
            [if space { indicators.eta_x()[i] } else { 0.0 }, if time { indicators.eta_t()[i] } else { 0.0 }]
        })
    }
}

/// The split that goes in space, in time, or both.
fn split_of(directions: [bool; 2]) -> Option<Split> {
    match directions {
        [true, true] => Some(Split::Both),
        [true, false] => Some(Split::Space),
        [false, true] => Some(Split::Time),
        [false, false] => None,
    }
}

pub(crate) fn make_parabolic(
    mesh: &mut impl Refinable,
    diffusivity: f64,
    limit: usize,
) -> Result<Lineage, Error> {
    mesh.make_parabolic(diffusivity, limit).map_err(|error| match error {
        heatbem_mesh::Error::TooManyElements { .. } => Error::TooManyElements { limit },
        error => error.into(),
    })
}
