//! A solution: its flux and its temperature on the boundary, and the temperature inside.

use std::sync::{Arc, OnceLock};

use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::{Boundary, Lineage};
use heatbem_operators::Degree;
use heatbem_operators::internal::get_or_build;

use crate::discretization::{Discretization, Precision, Purpose, Solvable, Storage};
use crate::engine::basis::Directions;
use crate::engine::cauchy::Cauchy;
use crate::engine::system::Found;
use crate::equation::Equation;
use crate::error::Error;
use crate::guess::Guess;
use crate::problem::Problem;
use crate::range::{EMPTY_RANGE, widened};
use crate::response::{Response, Size, Sketch};
use crate::solver::{Operator, Solver};

/// An element that has been split more often than this covers a speck of its side.
const BROAD_LEVEL: u32 = 5;

/// The Galerkin solution Φ on a mesh, and the temperature that it stands for. Clones are cheap.
///
/// A solution [by shifts](Size::shifts) has no elements in time, and gives its temperatures and heat flows directly. Its
/// [`mesh`](Self::mesh) is made when it is first asked for, and Φ is the projection of its flux onto that.
#[derive(Clone)]
pub struct Solution<D: Solvable = Boundary> {
    equation: Equation<D>,
    source: Arc<Source<D>>,
}

enum Source<D: Solvable> {
    Elements(Parts<D>),
    Response(Arc<dyn Response<D>>, OnceLock<Parts<D>>),
}

/// Polynomials on a mesh.
pub(crate) struct Parts<D: Solvable> {
    /// The degree of the unknowns.
    degree: Degree,
    /// The Cauchy data with its polynomials. What is given of it may have a higher degree.
    pub spaces: D::Discretization,
    pub data: Cauchy,
    /// Φ in the degree of the unknowns, and its means, unless the data has them as they are.
    coefficients: Option<Vec<f64>>,
    means: Option<Vec<f64>>,
    /// The squares of the energy and of the correction.
    energy: OnceLock<f64>,
    correction: Option<f64>,
    iterations: Option<usize>,
    /// For each element, the size in the units of η of what it misses of the heat exchange.
    pub missed: Vec<Directions<f64>>,
    pub precision: Precision,
}

impl<D: Solvable> Parts<D> {
    fn new(
        mut spaces: D::Discretization,
        mut found: Found,
        known: Option<(Degree, Cauchy)>,
        precision: Precision,
        storage: Storage,
    ) -> Result<Self, Error> {
        let unknowns = spaces.basis();
        if let Some((degree, known)) = known {
            spaces = spaces.with_degree(degree)?;
            found.data = found.data.map(|half| unknowns.convert(half, spaces.basis())).plus(1.0, &known);
            if spaces.basis().convert(&known.flux, unknowns).iter().any(|&value| value != 0.0) {
                found.energy = None;
            }
        }
        let flux = &found.data.flux;
        Ok(Self {
            degree: unknowns.degree,
            coefficients: (spaces.basis() != unknowns).then(|| spaces.basis().convert(flux, unknowns)),
            means: (unknowns.degree != Degree::CONSTANT).then(|| spaces.means(flux)),
            spaces,
            data: found.data,
            energy: found.energy.map_or_else(OnceLock::new, OnceLock::from),
            correction: found.correction,
            iterations: (storage == Storage::Fast).then_some(found.iterations),
            missed: found.missed,
            precision,
        })
    }

    fn of_sketch(equation: &Equation<D>, sketch: Sketch<D>) -> Result<Self, Error> {
        let spaces = D::Discretization::new(&equation.0, &sketch.mesh, sketch.degree)?;
        // The Cauchy data holds only the part of the temperature that the data of the problem does not.
        let mut temperature = sketch.temperature;
        let known =
            spaces.mean_temperatures(&Cauchy { flux: Vec::new(), temperature: vec![0.0; temperature.len()] });
        for (e, coefficients) in temperature.chunks_mut(spaces.basis().functions()).enumerate() {
            coefficients[0] -= known[e];
            let is_given = spaces.side_of(e).is_some_and(|side| equation.problem().is_given_on(side));
            if is_given && D::Discretization::TABLES_HOLD_TEMPERATURES {
                coefficients.fill(0.0);
            }
        }
        let data = Cauchy { flux: sketch.flux, temperature };
        let found = Found { data, energy: None, correction: None, iterations: 0, missed: Vec::new() };
        let precision = D::Discretization::precision(&Solver::new(), Purpose::Solution)?;
        Self::new(spaces, found, None, precision, Storage::Dense)
    }
}

impl<D: Solvable> Solution<D> {
    /// From what has been `found` on `spaces`, and the data that was `known` beforehand.
    pub(crate) fn new(
        equation: &Equation<D>,
        spaces: D::Discretization,
        found: Found,
        known: Option<(Degree, Cauchy)>,
        precision: Precision,
        storage: Storage,
    ) -> Result<Self, Error> {
        let parts = Parts::new(spaces, found, known, precision, storage)?;
        Ok(Self { equation: equation.clone(), source: Arc::new(Source::Elements(parts)) })
    }

    #[doc(hidden)]
    pub fn of_response(equation: &Equation<D>, response: Arc<dyn Response<D>>) -> Self {
        Self { equation: equation.clone(), source: Arc::new(Source::Response(response, OnceLock::new())) }
    }

    pub(crate) fn parts(&self) -> &Parts<D> {
        match &*self.source {
            Source::Elements(parts) => parts,
            Source::Response(response, parts) => get_or_build(parts, || {
                Parts::of_sketch(&self.equation, response.sketch())
                    .expect("a sketch lies on the equation's frame")
            }),
        }
    }

    pub(crate) fn response(&self) -> Option<&dyn Response<D>> {
        if let Source::Response(response, _) = &*self.source { Some(&**response) } else { None }
    }

    /// How large its systems were.
    pub fn size(&self) -> Size {
        let of_elements = || Size {
            elements: self.mesh().len(),
            unknowns: self.coefficients().len(),
            degree_in_space: self.degree().space(),
            shifts: None,
        };
        self.response().map_or_else(of_elements, Response::size)
    }

    /// The least and the greatest mean temperature on more than a speck of a side.
    #[doc(hidden)]
    pub fn broad_range(&self) -> [f64; 2] {
        if let Some(response) = self.response() {
            return response.broad_range();
        }
        let means = self.mean_temperatures().into_iter().enumerate();
        let broad = means.filter(|&(e, _)| self.mesh().level_in_space(e) <= BROAD_LEVEL);
        widened(EMPTY_RANGE, broad.map(|(_, mean)| mean))
    }

    /// The equation that has been solved.
    pub fn equation(&self) -> &Equation<D> {
        &self.equation
    }

    /// Its problem.
    pub fn problem(&self) -> &Problem<D> {
        self.equation.problem()
    }

    /// The mesh. With regions in the plane it lies on the skeleton of the problem's subdomains.
    pub fn mesh(&self) -> &D::Mesh {
        self.parts().spaces.mesh()
    }

    /// The degree of Φ on each element.
    pub fn degree(&self) -> Degree {
        self.parts().degree
    }

    /// The mean of Φ on each element. With the direct method it is ∂u/∂n, n pointing out of the subdomain.
    pub fn density(&self) -> &[f64] {
        self.parts().means.as_deref().unwrap_or(self.coefficients())
    }

    /// The coefficients of Φ, element by element, as [`Degree`] orders them on a segment, and
    /// [`heatbem_operators::solid`] on a triangle.
    pub fn coefficients(&self) -> &[f64] {
        self.parts().coefficients.as_deref().unwrap_or(&self.parts().data.flux)
    }

    /// The mean of the temperature on each element: that of u_D where it is given.
    pub fn mean_temperatures(&self) -> Vec<f64> {
        self.parts().spaces.mean_temperatures(&self.parts().data)
    }

    /// About the greatest less the least temperature: the [span of the data](Equation::span), widened by the
    /// temperatures that were found on the sides and interfaces, and by what sources add inside.
    pub fn span(&self) -> f64 {
        if let Some(response) = self.response() {
            return response.span();
        }
        let Parts { spaces, data, .. } = self.parts();
        let survey = self.equation().survey();
        let is_unknown = |e: usize| !spaces.side_of(e).is_some_and(|side| self.problem().is_given_on(side));
        let means = spaces.means(&data.temperature);
        let found = (0..means.len()).filter(|&e| is_unknown(e)).map(|e| survey.baseline + means[e]);
        let [least, most] = widened(survey.range, found);
        most - least + survey.inner_rise + survey.floating_rise
    }

    /// The temperature at the time `t` and the point `x`: u = M₀u₀ + VΦ − K u, with the temperature on the boundary of
    /// the point's subdomain, and the rise of its source. The indirect method lacks the last term.
    ///
    /// The integrals are accurate at any distance from the boundary and at any time, so the error is that of Φ.
    /// Where the temperature is given the result is u_D, and elsewhere at time 0 it is u₀. On the other sides and on
    /// interfaces it comes from the same integrals, which are more accurate than the polynomials there.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], [`Error::OnContact`], [`Error::OutsideTime`], and the errors of data that is not finite.
    pub fn temperature(&self, t: f64, x: D::Point) -> Result<f64, Error> {
        Ok(self.temperatures_at(&[D::probe(t, x)])?[0])
    }

    /// The [`temperature`](Self::temperature) at each `[t, x, y]` or `[t, x, y, z]`, far faster than one by one.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures_at(&self, probes: &[D::Probe]) -> Result<Vec<f64>, Error> {
        if let Some(response) = self.response() {
            return response.temperatures(probes);
        }
        let Parts { spaces, data, precision, .. } = self.parts();
        spaces.temperatures(data, probes, precision.of_points)
    }

    /// The gradient of the [`temperature`](Self::temperature); the heat flux is −k times that. On the boundary it is the
    /// limit from inside, on an edge that of one of the sides, and on an interface that from the better conductor.
    ///
    /// Within an element's width of the boundary it is as rough as Φ.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradient(&self, t: f64, x: D::Point) -> Result<D::Point, Error> {
        Ok(self.gradients_at(&[D::probe(t, x)])?[0])
    }

    /// The [`gradient`](Self::gradient) at each `[t, x, y]` or `[t, x, y, z]`.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients_at(&self, probes: &[D::Probe]) -> Result<Vec<D::Point>, Error> {
        if let Some(response) = self.response() {
            return response.gradients(probes);
        }
        let Parts { spaces, data, precision, .. } = self.parts();
        spaces.gradients(data, probes, precision.accuracy)
    }

    /// The solution as a guess for [`Equation::solve_from`] on the same mesh.
    pub fn as_guess(&self) -> Guess {
        let basis = self.parts().spaces.basis();
        let data = self.parts().data.map(|half| basis.convert(half, basis.with_degree(self.degree())));
        Guess { degree: self.degree(), data }
    }

    /// The same on the `fine` mesh that `lineage` leads to.
    ///
    /// # Errors
    /// [`Error::Operator`] unless the lineage leads from this solution's mesh to `fine`.
    pub fn prolong(&self, lineage: &Lineage, fine: &D::Mesh) -> Result<Guess, Error> {
        let spaces = self.unknowns()?;
        let mut guess = self.as_guess();
        guess.data.flux = spaces.prolong(&guess.data.flux, lineage, fine)?;
        if !guess.data.temperature.is_empty() {
            guess.data.temperature = spaces.prolong(&guess.data.temperature, lineage, fine)?;
        }
        Ok(guess)
    }

    /// The polynomials of the unknowns.
    pub(crate) fn unknowns(&self) -> Result<D::Discretization, Error> {
        self.parts().spaces.with_degree(self.degree())
    }

    /// The energy norm √⟨VΦ, Φ⟩, in the units of η.
    pub fn energy(&self) -> f64 {
        // The product fails only where the solve has failed.
        let square =
            || self.unknowns().and_then(|spaces| spaces.energy(self.coefficients(), self.parts().precision));
        root(*get_or_build(&self.parts().energy, || square().unwrap_or(f64::NAN)))
    }

    /// The energy norm of Φ less the guess that [`Equation::solve_from`] was given. The change of an unknown temperature
    /// counts as a residual does in ζ.
    #[doc(hidden)]
    pub fn correction(&self) -> f64 {
        self.parts().correction.map_or_else(|| self.energy(), root)
    }

    /// The operator that was used; never [`Operator::Auto`].
    pub fn operator(&self) -> Operator {
        if self.iterations().is_some() { Operator::Fast } else { Operator::Dense }
    }

    /// The steps that GMRES took, if the system was solved by iteration.
    pub fn iterations(&self) -> Option<usize> {
        if let Source::Elements(parts) = &*self.source { parts.iterations } else { None }
    }
}

/// The root of a square that rounding may have taken below zero.
fn root(square: f64) -> f64 {
    if square < 0.0 { 0.0 } else { square.sqrt() }
}

impl<D: Solvable> std::fmt::Debug for Solution<D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solution").field("size", &self.size()).finish_non_exhaustive()
    }
}
