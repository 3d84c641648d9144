//! The kernels of all shifts as functions of the distance, in one table of piecewise polynomials.
//!
//! A look-up then gives four shifts for the cost of one short polynomial. With d dimensions, it holds
//!
//! | kernel | what it is |
//! |---|---|
//! | `VALUE` | G rᵈ⁻² |
//! | `SLOPE` | −G′ rᵈ⁻¹, which tends to 1 over the measure of the unit sphere |
//! | `VOLUME` | ∫₀ʳ G ρᵈ⁻¹ dρ, which is that limit less `SLOPE`, over s/κ |

use std::f64::consts::{PI, TAU};
use std::sync::{Arc, OnceLock};

use heatbem_kernels::shift::{Complex64, PlaneKernel, SolidKernel, Values};
use heatbem_kernels::simd::Lanes;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::{Rule, smith_log};

use crate::error::Error;
use crate::space::Space;

pub(super) const VALUE: usize = 0;
pub(super) const SLOPE: usize = 1;
pub(super) const VOLUME: usize = 2;
/// The shifts of one `Lanes`: their real parts, and then their imaginary parts.
pub(crate) const GROUP: usize = 4;

/// A cell is a quarter of an octave of r²: the exponent and the first two bits of that number.
const CELL_BITS: u32 = 50;
/// Each term of a cell's polynomial gains this factor: the cell is a ninth as wide as it is far from r = 0.
const GAIN: f64 = 17.0;
/// The table reaches this factor of r² either way from the square of the diameter; beyond, it keeps its last value.
const REACH: f64 = 1e40;
/// Below this |z|², the closed form of `VOLUME` would lose more than three digits, and a rule of so many points is exact.
const SMALL: f64 = 4e-3;
const POINTS: usize = 10;

pub(crate) fn shift_of(lanes: &Lanes, lane: usize) -> Complex64 {
    Complex64::new(lanes[lane], lanes[GROUP + lane])
}

pub(crate) fn add_to_shift(lanes: &mut Lanes, lane: usize, value: Complex64) {
    lanes[lane] += value.re;
    lanes[GROUP + lane] += value.im;
}

/// That of a shift of the size 1, or of the shift 0.
#[derive(Debug)]
enum UnitKernel {
    Plane(Box<PlaneKernel>),
    Solid(SolidKernel),
}

/// `VALUE` and `SLOPE` depend only on s r², so the shifts of a ray share their polynomials.
#[derive(Debug)]
struct Kernel {
    /// Over κ.
    shift: Complex64,
    modulus: f64,
    unit: Arc<UnitKernel>,
}

impl Kernel {
    fn new(space: Space, shift: Complex64, previous: Option<&Self>) -> Result<Self, heatbem_kernels::Error> {
        let modulus = if shift == Complex64::ZERO { 1.0 } else { shift.norm() };
        let direction = shift / modulus;
        let is_alike = |other: &&Self| (other.shift / other.modulus - direction).norm() < 4.0 * f64::EPSILON;
        let unit = match (previous.filter(is_alike), space) {
            (Some(other), _) => other.unit.clone(),
            (None, Space::Plane) => Arc::new(UnitKernel::Plane(Box::new(PlaneKernel::new(direction)?))),
            (None, Space::Solid) => Arc::new(UnitKernel::Solid(SolidKernel::new(direction)?)),
        };
        Ok(Self { shift, modulus, unit })
    }

    /// `VALUE` and `SLOPE` at each squared distance.
    fn at_each(&self, squares: &[f64], found: &mut Vec<Values>) {
        let scaled: Vec<f64> = squares.iter().map(|r2| r2 * self.modulus).collect();
        match &*self.unit {
            UnitKernel::Plane(kernel) => kernel.at_each(&scaled, found),
            UnitKernel::Solid(kernel) => kernel.at_each(&scaled, found),
        }
        for (values, r2) in found.iter_mut().zip(scaled) {
            let factor = if let UnitKernel::Solid(_) = *self.unit { r2.sqrt() } else { 1.0 };
            values.value *= factor;
            values.slope *= factor * r2;
        }
    }
}

#[derive(Debug)]
pub(super) struct Table {
    pub space: Space,
    kernels: Vec<Kernel>,
    /// What the value at the shift 0 is raised by, so that it is positive all over the domain and V is regular.
    offset: f64,
    /// Two, or three with `VOLUME`.
    count: usize,
    pub terms: usize,
    /// From the values at the Chebyshev nodes of a cell to the coefficients of the powers.
    to_powers: SmallMatrix,
    rule: Rule,
    bounds: [f64; 2],
    first_cell: u64,
    /// For each group, kernel and power in turn. They are filled in as they are needed.
    cells: Vec<OnceLock<Box<[Lanes]>>>,
}

impl Table {
    /// For the `shifts` over κ, to that relative `accuracy`.
    pub fn new(
        space: Space,
        shifts: &[Complex64],
        diameter: f64,
        accuracy: f64,
        has_volume: bool,
    ) -> Result<Self, Error> {
        let mut kernels = Vec::new();
        for &shift in shifts {
            kernels.push(Kernel::new(space, shift, kernels.last()).map_err(|_| Error::Singular)?);
        }
        let terms = (-accuracy.ln() / GAIN.ln()).ceil().clamp(4.0, 11.0) as usize;
        let bounds = [1.0 / REACH, REACH].map(|factor| (factor * diameter * diameter).clamp(1e-300, 1e300));
        let [first_cell, last_cell] = bounds.map(|r2| r2.to_bits() >> CELL_BITS);
        Ok(Self {
            space,
            kernels,
            offset: if space == Space::Plane { (2.0 * diameter).ln() / TAU } else { 0.0 },
            count: if has_volume { 3 } else { 2 },
            terms,
            to_powers: to_powers(terms),
            rule: smith_log(POINTS).map_err(|_| Error::Singular)?,
            bounds,
            first_cell,
            cells: (first_cell..=last_cell).map(|_| OnceLock::new()).collect(),
        })
    }

    pub fn shift(&self, index: usize) -> Option<Complex64> {
        self.kernels.get(index).map(|kernel| kernel.shift)
    }

    pub fn has_volume(&self) -> bool {
        self.count > VOLUME
    }

    /// The cell of a squared distance, and where in it that lies, from −1 to 1.
    #[inline]
    pub fn cell(&self, r2: f64) -> (&[Lanes], f64) {
        let bits = r2.max(self.bounds[0]).min(self.bounds[1]).to_bits();
        let number = bits >> CELL_BITS;
        let place = (bits & ((1 << CELL_BITS) - 1)) as f64 / (1u64 << (CELL_BITS - 1)) as f64 - 1.0;
        let slot = &self.cells[(number - self.first_cell) as usize];
        (&get_or_build(slot, || self.fill(number))[..], place)
    }

    /// Where the coefficients of a kernel start in a cell.
    #[inline]
    pub fn start(&self, group: usize, kernel: usize) -> usize {
        (group * self.count + kernel) * self.terms
    }

    fn fill(&self, number: u64) -> Box<[Lanes]> {
        let [low, high] = [number, number + 1].map(|end| f64::from_bits(end << CELL_BITS));
        let nodes: Vec<f64> = (0..self.terms)
            .map(|j| low + 0.5 * (1.0 + chebyshev_node(j, self.terms)) * (high - low))
            .collect();
        let mut cell = vec![Lanes::ZERO; self.start(self.kernels.len().div_ceil(GROUP), 0)];
        let mut found = Vec::new();
        for (index, kernel) in self.kernels.iter().enumerate() {
            kernel.at_each(&nodes, &mut found);
            let offset = if kernel.shift == Complex64::ZERO { self.offset } else { 0.0 };
            let mut kernels = vec![
                found.iter().map(|values| values.value + offset).collect::<Vec<_>>(),
                found.iter().map(|values| values.slope).collect(),
            ];
            if self.has_volume() {
                let volumes = self.volumes(kernel, &nodes, &kernels[SLOPE]);
                kernels.push(
                    volumes.into_iter().zip(&nodes).map(|(volume, r2)| volume + 0.5 * offset * r2).collect(),
                );
            }
            for (kind, values) in kernels.iter().enumerate() {
                let coefficients = &mut cell[self.start(index / GROUP, kind)..][..self.terms];
                // Without the first value the others are small, and so is the rounding of the higher powers.
                add_to_shift(&mut coefficients[0], index % GROUP, values[0]);
                for (power, lanes) in coefficients.iter_mut().enumerate() {
                    let terms = self.to_powers.row(power).iter().zip(values);
                    add_to_shift(
                        lanes,
                        index % GROUP,
                        terms.map(|(factor, value)| factor * (value - values[0])).sum(),
                    );
                }
            }
        }
        cell.into()
    }

    fn volumes(&self, kernel: &Kernel, nodes: &[f64], slopes: &[Complex64]) -> Vec<Complex64> {
        let shift = kernel.shift;
        if shift.norm() * nodes[0] > SMALL {
            return slopes.iter().map(|slope| (self.space.full_angle().recip() - slope) / shift).collect();
        }
        // r² ∫₀¹ `VALUE`(r x) x dx, of a power series in x and its logarithm.
        let inner: Vec<f64> =
            nodes.iter().flat_map(|r2| self.rule.nodes().iter().map(move |x| x * x * r2)).collect();
        let mut found = Vec::new();
        kernel.at_each(&inner, &mut found);
        let integral = |(values, r2): (&[Values], &f64)| {
            r2 * values
                .iter()
                .zip(self.rule.iter())
                .map(|(values, (x, weight))| weight * x * values.value)
                .sum::<Complex64>()
        };
        found.chunks(POINTS).zip(nodes).map(integral).collect()
    }
}

fn chebyshev_node(j: usize, count: usize) -> f64 {
    (PI * (j as f64 + 0.5) / count as f64).cos()
}

/// Column j has the coefficients of the Lagrange polynomial of node j.
fn to_powers(count: usize) -> SmallMatrix {
    let mut columns = SmallMatrix::zeros(count, count);
    for j in 0..count {
        let product = columns.row_mut(j);
        product[0] = 1.0;
        for other in (0..count).filter(|&other| other != j).map(|other| chebyshev_node(other, count)) {
            for power in (0..count).rev() {
                let raised = if power == 0 { 0.0 } else { product[power - 1] };
                product[power] = (raised - other * product[power]) / (chebyshev_node(j, count) - other);
            }
        }
    }
    columns.transposed()
}
