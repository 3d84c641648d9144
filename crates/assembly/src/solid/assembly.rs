//! The laws, the load and the layers of a mesh in space.
//!
//! Given temperatures, and fluxes that do not depend on the temperature, are *known* Cauchy data: they go to the load, and
//! the system is left with what is unknown. V need not be held if that is no flux.

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_mesh::solid::Surface;
use heatbem_operators::Degree;
use heatbem_operators::solid::internal::Options;
use rayon::prelude::*;

use super::data::{Care, Quantity, nonlinear, project};
use super::layers::{Kinds, SolidLayers};
use super::projection::Projection;
use super::spaces::{Spaces, two_more};
use super::sums::{self, negated};
use super::tables::LEAST_CELLS;
use crate::discretization::{Assembled, Precision, Purpose, Storage};
use crate::engine::basis::{Basis, Directions, Modes};
use crate::engine::block::BlockSystem;
use crate::engine::branches;
use crate::engine::cauchy::{Cauchy, is_zero};
use crate::engine::laws::{Exchange, Law, Laws, Local, Transfer, Unresolved};
use crate::engine::layers::Layers;
use crate::engine::rule::Rule;
use crate::engine::system::System;
use crate::error::Error;
use crate::problem::{Datum, Geometry, Method, SideLaw};
use crate::solver::Solver;

/// The integrals over pairs of triangles that the equation keeps, and those of time.
const CACHE_BYTES: u64 = 800_000_000;
/// An estimate counts the error of the data in full, with one sign. So it follows the data this much more closely than
/// the sums, and with this many times the cells.
const CLOSER: f64 = 0.03;
const MORE_CELLS: usize = 8;

/// The data of all elements.
struct Projections<'a> {
    care: Care<'a>,
    /// Of w or G / k, in `basis`.
    given: Vec<Projection>,
    basis: Basis,
    /// Of h / k, with a rule that gives their values, and one that multiplies the unknowns by such values.
    transfers: Vec<Projection>,
    for_transfers: Rule,
    for_unknowns: Rule,
}

impl Spaces {
    pub(super) fn system(
        &self,
        solver: &Solver,
        precision: Precision,
        purpose: Purpose,
        storage: Storage,
    ) -> Result<Assembled<SolidLayers>, Error> {
        let data = self.projections(precision.accuracy, purpose)?;
        let elements = (0..self.mesh.len()).into_par_iter().with_min_len(64);
        // Collected in order, so that the error is that of the first for any number of threads.
        let locals: Vec<_> = elements.map(|e| self.local(e, &data)).collect();
        let locals = locals.into_iter().collect::<Result<_, _>>()?;
        let laws = Laws::new(self.functions(), locals, self.tables.survey.baseline, self.tables.survey.range)
            .in_kelvin(self.tables.problem.to_kelvin);
        let known = self.known(&laws, &data);

        let memory = self.memory_for_layers(solver);
        let options = Options { accuracy: precision.accuracy, compress: storage == Storage::Fast, memory };
        let single = purpose == Purpose::Estimate || !self.tables.laws.iter().all(SideLaw::gives_flux);
        let layers = SolidLayers::new(self, &laws, Kinds { single, double: !laws.are_given() }, options)?;
        let load = self.load(&laws, &layers, &known, data.basis, options)?;

        let unresolved = match purpose {
            Purpose::Solution => Vec::new(),
            Purpose::Estimate => (0..self.mesh.len()).map(|e| self.unresolved(e, &data)).collect(),
        };
        let system = System::Block(BlockSystem { laws, load, layers });
        Ok(Assembled { system, known: Some((data.basis.degree, known)), unresolved })
    }

    pub(super) fn memory_for_layers(&self, solver: &Solver) -> u64 {
        let taken = Surface::FOOTPRINT.fast * self.space.len() as u64;
        solver.budget().saturating_sub(taken + CACHE_BYTES.min(solver.budget() / 4))
    }

    fn law_of(&self, e: usize) -> &SideLaw {
        &self.tables.laws[self.mesh.side(self.mesh.elements()[e].facet())]
    }

    fn projections(&self, accuracy: f64, purpose: Purpose) -> Result<Projections<'_>, Error> {
        let laws = &self.tables.laws;
        let unknowns = self.functions();
        let scales = &self.tables.scales;
        let (degree, care) = match purpose {
            Purpose::Solution => (
                self.data_degree()?,
                Care { tolerance: accuracy, scales, cells: LEAST_CELLS, with_missed: false },
            ),
            Purpose::Estimate => (
                unknowns.degree,
                Care {
                    tolerance: CLOSER * accuracy,
                    scales,
                    cells: MORE_CELLS * LEAST_CELLS,
                    with_missed: true,
                },
            ),
        };
        // Against two polynomials, h counts up to twice their degree.
        let twice = Directions::from(unknowns.degree).map(|degree| 2 * degree);
        let of_transfer = if laws.iter().all(SideLaw::has_constant_transfer) {
            Degree::CONSTANT
        } else {
            Degree::new(twice.space.min(Dubiner::MAX), twice.time.min(Degree::MAX))?
        };
        let no_scales = vec![0.0; laws.len()];
        Ok(Projections {
            care,
            given: project(laws, &self.mesh, Quantity::Given, degree, care)?,
            basis: unknowns.with_degree(degree),
            transfers: project(
                laws,
                &self.mesh,
                Quantity::Transfer,
                of_transfer,
                Care { scales: &no_scales, ..care },
            )?,
            for_transfers: Rule::for_products(unknowns.with_degree(of_transfer), unknowns.degree),
            for_unknowns: Rule::for_products(unknowns, unknowns.degree),
        })
    }

    /// The degree of the data in a plain solve: two more where it varies, so that its error stays below that of the
    /// solution and shows in the residual.
    fn data_degree(&self) -> Result<Degree, Error> {
        let data = || self.tables.laws.iter().flat_map(SideLaw::data);
        let degree = self.space.degree();
        let higher = two_more(degree)?;
        let in_space = if data().any(Datum::is_function) { higher } else { degree };
        let in_time = if data().any(|datum| datum.constant().is_none()) { higher } else { degree };
        Ok(Degree::new(in_space.space(), in_time.time())?)
    }

    fn local(&self, e: usize, data: &Projections) -> Result<Local, Error> {
        let element = self.mesh.elements()[e];
        let area = self.mesh.triangle(element.facet()).area();
        let spread = self.tables.problem.kappa() * self.mesh.slabs().duration(element.time());
        let law = if self.law_of(e).condition.is_dirichlet() {
            Law::Given
        } else {
            Law::Exchange(Box::new(self.exchange(e, data)?))
        };
        Ok(Local { law, length: self.length(e), size: area * spread, curved_mass: None })
    }

    fn exchange(&self, e: usize, data: &Projections) -> Result<Exchange, Error> {
        let law = self.law_of(e);
        let unknowns = self.functions();
        let n = unknowns.functions();
        let (gain, h) = (&data.given[e], &data.transfers[e]);
        let transfer = if law.has_constant_transfer() {
            Transfer::Uniform(h.coefficients[0])
        } else {
            let mut matrix = SmallMatrix::zeros(n, n);
            data.for_unknowns.add_multiplier(&data.for_transfers.values(&h.coefficients), &mut matrix);
            Transfer::Varying(matrix)
        };
        // Where h varies, G is about h times the mean ambient temperature, and what is missed of the two cancels in
        // G − h w as w comes close to that.
        let ambient = if transfer.mean() > 0.0 { gain.coefficients[0] / transfer.mean() } else { 0.0 };
        let products = |way| {
            let of_gain: f64 = gain.missed[way];
            let of_transfer =
                if law.has_constant_transfer() || ambient == 0.0 { 0.0 } else { of_gain / ambient };
            [of_gain * of_gain, of_gain * of_transfer, of_transfer * of_transfer + h.missed[way].powi(2)]
        };
        let [least, most] = self.tables.survey.range;
        let spread = self.tables.problem.kappa() * self.mesh.slabs().duration(self.mesh.elements()[e].time());
        let response = branches::response(spread, self.tables.area_per_volume);
        let remainder = || {
            nonlinear(law, &self.mesh, self.mesh.elements()[e], unknowns, most - least, response, data.care)
        };
        Ok(Exchange {
            gain: if law.gives_flux() {
                vec![0.0; n]
            } else {
                data.basis.convert(&gain.coefficients, unknowns)
            },
            transfer,
            least_transfer: if h.range[0].is_finite() { h.range[0] } else { 0.0 },
            nonlinear: (!law.is_linear()).then(remainder).transpose()?,
            missed: Directions::from_fn(products),
            misfit: gain.misfit,
        })
    }

    /// The known Cauchy data, in the basis of the data. Of an exchange, that is the modes above those of the unknowns.
    fn known(&self, laws: &Laws, data: &Projections) -> Cauchy {
        let n = data.basis.functions();
        let lower = Modes::new(self.space.degree(), data.basis);
        let mut known =
            Cauchy { flux: vec![0.0; n * self.mesh.len()], temperature: vec![0.0; n * self.mesh.len()] };
        for (e, (flux, w)) in known.flux.chunks_mut(n).zip(known.temperature.chunks_mut(n)).enumerate() {
            let given = &data.given[e].coefficients;
            let Some(exchange) = laws.exchange(e) else {
                w.copy_from_slice(given);
                continue;
            };
            flux.copy_from_slice(given);
            if self.law_of(e).gives_flux() {
                continue;
            }
            lower.kept.iter().for_each(|&k| flux[k] = 0.0);
            // φ + R w = G. Beyond a Biot number of 1, the temperature follows G and the flux does not.
            let biot = exchange.transfer.mean() * laws.elements[e].length;
            if biot > 1.0 {
                if let Transfer::Uniform(transfer) = exchange.transfer {
                    add_scaled(w, (1.0 - 1.0 / biot) / transfer, flux);
                }
                flux.iter_mut().for_each(|value| *value /= biot);
            }
        }
        known
    }

    /// The moments of f, from the `known` data in `basis`.
    fn load(
        &self,
        laws: &Laws,
        layers: &SolidLayers,
        known: &Cauchy,
        basis: Basis,
        options: Options,
    ) -> Result<Vec<f64>, Error> {
        let method = self.tables.problem.formulation();
        let has_nothing = is_zero(&known.flux) && is_zero(&known.temperature);
        let is_held = (layers.kinds.single || is_zero(&known.flux))
            && (layers.kinds.double || is_zero(&known.temperature));
        if has_nothing || !is_held || basis != self.functions() {
            return sums::residual(
                &self.space,
                &self.space.with_degree(basis.degree)?,
                known,
                method,
                options,
            );
        }
        debug_assert_eq!(method, Method::Direct, "the indirect method holds no K");
        let mut load = negated(&layers.apply(known)?);
        laws.add_mass(&mut load, 0.5, &known.temperature);
        Ok(load)
    }

    fn unresolved(&self, e: usize, data: &Projections) -> Unresolved {
        if self.law_of(e).condition.is_dirichlet() {
            Unresolved {
                oscillation: data.given[e].missed,
                misfit: data.given[e].misfit,
                ..Unresolved::default()
            }
        } else {
            Unresolved::default()
        }
    }
}
