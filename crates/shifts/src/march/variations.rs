//! What small errors make of the profiles, by the march that is linearized about its solution.
//!
//! An error e of the temperature on the walls, or d of the amplitudes, changes the profiles by δa with
//!
//! ```text
//! δa = ⟨φ, ∂g/∂w (e + δw)⟩ + d,
//! ```
//!
//! where δw is the temperature that δa has caused. A law that cools damps that, and a boiling curve magnifies it.

use faer::Mat;
use heatbem_assembly::Error;
use heatbem_kernels::small_matrix::add_scaled;

use super::dense::{combination, norm, product};
use super::element::{LAST, NODES, Past, RADAU, Step, Volterra, to_amplitudes};
use super::fronts::Fronts;
use super::transfer::Set;

/// The errors that are followed: the two tails of the mesh, the difference of the two sets of weights, the temperature itself for
/// errors that are a share of it, what the basis misses, and what the panels miss of a front.
const TAILS: [usize; 2] = [0, 1];
pub(super) const FIT: usize = 2;
pub(super) const STRAIN: usize = 3;
pub(super) const BASIS: usize = 4;
const FRONTS: usize = 5;
pub(super) const COUNT: usize = 6;
/// Those that a finer mesh reduces.
pub(super) const MESH: [usize; 3] = [TAILS[0], TAILS[1], FRONTS];

/// No solve has the temperature that the missed flux causes. It is taken to act like a flux of the same norm in the last of every so
/// many shapes, which the march before has missed in its turn.
const STAND_INS: usize = 3;

/// The errors at the end of one step.
pub(super) struct Sample {
    /// The typical size of e + δw on the walls, for the basis and for the mesh.
    pub basis: f64,
    pub mesh: f64,
    /// The largest anywhere, of these and the fit together.
    pub largest: f64,
    /// The norm of the gain that the error of the mesh causes at once.
    pub feedback: f64,
    /// For each wall, the largest temperature there that its polynomials have missed of a front, and that the basis has.
    pub fronts: Vec<f64>,
    pub spots: Vec<f64>,
}

pub(super) struct Variations {
    pub all: [Past; COUNT],
    fronts: Fronts,
}

impl Variations {
    pub fn new(volterra: Volterra) -> Self {
        Self { all: std::array::from_fn(|_| Past::new(volterra)), fronts: Fronts::new(volterra.walls) }
    }

    /// Follows a `step` that has come after the `past`.
    pub fn push(&mut self, volterra: Volterra, step: &Step, past: &Past) -> Result<Sample, Error> {
        let count = volterra.basis.count();
        let stand_ins = count.div_ceil(STAND_INS);
        let mut sides = [(); COUNT].map(|()| vec![0.0; NODES * count]);
        let mut errors = Mat::new();
        let mut fronts = vec![0.0f64; volterra.walls.all.len()];
        for node in 0..NODES {
            errors = self.errors(volterra, step, past, node);
            let gains = product(to_amplitudes(&step.derivatives[node]), errors.as_ref());
            for (variation, side) in sides.iter_mut().enumerate() {
                (0..count).for_each(|shape| side[NODES * shape + node] = gains[(shape, variation)]);
            }
            let missed = self.fronts.missed(
                volterra.walls,
                step.element.time(RADAU[node]),
                &step.temperatures[node],
            )?;
            for (shape, amplitude) in volterra.basis.analyse(&missed.gain).0.into_iter().enumerate() {
                sides[FRONTS][NODES * shape + node] += amplitude;
            }
            fronts.iter_mut().zip(missed.errors).for_each(|(most, error)| *most = most.max(error));
            for shape in count - stand_ins..count {
                sides[BASIS][NODES * shape + node] += norm(&step.missed[node]) / (stand_ins as f64).sqrt();
            }
        }
        for (variation, side) in sides.iter().enumerate() {
            let values = step.jacobian.solve(side);
            add_scaled(errors.col_as_slice_mut(variation), 1.0, &step.element.caused(LAST, &values));
            self.all[variation].push(&step.element, values);
        }
        let typical = |variation: usize| volterra.walls.typical(errors.col_as_slice(variation));
        let largest = |variation: usize| volterra.walls.largest(errors.col_as_slice(variation));
        Ok(Sample {
            basis: typical(BASIS),
            mesh: norm(&MESH.map(typical)),
            largest: MESH.into_iter().chain([FIT, BASIS]).map(largest).sum::<f64>()
                + fronts.iter().copied().fold(0.0, f64::max),
            feedback: norm(&MESH.map(|variation| norm(&sides[variation]))),
            fronts,
            spots: self.fronts.caused(volterra.walls, step.element.end, &step.missed[LAST]),
        })
    }

    /// e at a node, with the δw of the earlier elements: a column for each variation.
    fn errors(&self, volterra: Volterra, step: &Step, past: &Past, node: usize) -> Mat<f64> {
        let (transfer, element) = (volterra.transfer, &step.element);
        let responses = element.responses(node, &past.responses, &step.values);
        let [first, second] = [Set::First, Set::Second]
            .map(|set| transfer.pairs(Some(element.time(RADAU[node])), &responses, set));
        let mut pairs = self
            .all
            .each_ref()
            .map(|own| transfer.pairs(None, &element.responses(node, &own.responses, &[]), Set::First));
        add_scaled(&mut pairs[FIT], 1.0, &second);
        add_scaled(&mut pairs[FIT], -1.0, &first);
        let pairs = Mat::from_fn(first.len(), COUNT, |i, variation| pairs[variation][i]);
        let mut errors = product(transfer.matrix.as_ref(), pairs.as_ref());
        for (variation, tail) in TAILS.into_iter().zip(&transfer.tails) {
            add_scaled(errors.col_as_slice_mut(variation), 1.0, &combination(tail, &first));
        }
        add_scaled(errors.col_as_slice_mut(STRAIN), 1.0, &step.temperatures[node]);
        errors
    }
}
