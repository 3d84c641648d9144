//! The radial kernels of one shift, at the nodes and against the tails of the distance measures.
//!
//! The kernel is ∫₀^∞ e⁻ˢᵗ G(t, r) dt, a sum of Gaussians whose weights are no larger than 1. So the measures, which
//! hold for Gaussians of any width, serve every shift with Re s ≥ 0.

use heatbem_kernels::shift::{Complex64, SolidKernel};
use heatbem_kernels::simd::Lanes;

use crate::error::Error;
use crate::solid::measure::cache::{Scaled, power_of_two};
use crate::solid::measure::octave::{LEAST_POWER, Octave};

/// The first octave of the table. Only rounding takes a distance beyond the size of the surface.
const FIRST: i32 = -1;
/// Its octaves. Distances are at least 2⁻¹⁰⁰ of that size, and the means of a tail need 40 octaves more.
const OCTAVES: usize = 150;
/// The most that the size of the surface may be over the depth 1/|√s| which heat reaches, as over √(κT) in time.
const LARGEST_ROOT: f64 = 1e12;

/// The real or the imaginary part of a kernel in one octave.
#[derive(Clone, Copy, Debug, Default)]
struct Row {
    nodes: Lanes,
    /// The means against the first eight powers of a tail that begins with this octave, and against the second eight.
    tail: [Lanes; 2],
}

/// The kernel of the single layer (`kind` 0), or that of the double layer over the height.
#[derive(Clone, Debug)]
pub(super) struct Kernel {
    kind: usize,
    /// The real and the imaginary part, in units of the size of the surface.
    parts: [Vec<Row>; 2],
}

/// The kernel with lengths in units of the `size` of the surface, if the shift is in range.
pub(super) fn scaled_kernel(shift: Complex64, size: f64) -> Result<SolidKernel, Error> {
    let most = (LARGEST_ROOT / size).powi(2);
    let kernel = SolidKernel::new(shift * size * size).ok().filter(|_| shift.norm() <= most);
    kernel.ok_or(Error::Shift { value: shift, most })
}

impl Kernel {
    /// On a surface of this `size`.
    pub fn new(shift: Complex64, kind: usize, size: f64) -> Result<Self, Error> {
        let kernel = scaled_kernel(shift, size)?;
        let at = |octave: i32| {
            Octave::get().squares.map(|square| {
                let values = kernel.at(square * power_of_two(-2 * octave));
                if kind == 0 { values.value } else { values.slope }
            })
        };
        let values: Vec<_> = (FIRST..).take(OCTAVES).map(at).collect();
        let real = with_tails(values.iter().map(|own| Lanes(own.map(|value| value.re))));
        let imaginary = with_tails(values.iter().map(|own| Lanes(own.map(|value| value.im))));
        Ok(Self { kind, parts: [real, imaginary] })
    }

    /// Writes the real and the imaginary parts of `factor` ∫ k dμ for each pair of functions, with lengths in units of the
    /// size of the surface.
    pub fn integrate(&self, scaled: &Scaled, factor: f64, blocks: &mut [Vec<f64>; 2]) {
        blocks.iter_mut().for_each(|block| block.fill(0.0));
        let Some([start, end]) = scaled.octaves(self.kind) else { return };
        let (measure, factor) = (&scaled.measures[self.kind], factor * scaled.height(self.kind, 1.0));
        for (rows, block) in self.parts.iter().zip(blocks) {
            let row = |octave: i32| &rows[((octave - FIRST) as usize).min(OCTAVES - 1)];
            let body =
                measure.body.chunks_exact(measure.pairs).zip((start..end).map(|octave| &row(octave).nodes));
            for (masses, values) in body.chain(measure.tail.chunks_exact(measure.pairs).zip(&row(end).tail)) {
                for (entry, masses) in block.iter_mut().zip(masses) {
                    *entry += factor * (0..8).map(|k| masses[k] * values[k]).sum::<f64>();
                }
            }
        }
    }
}

/// The rows of a kernel with these values. For the double layer the means of the powers below 4 diverge, but
/// its measures have no mass there.
fn with_tails(values: impl Iterator<Item = Lanes>) -> Vec<Row> {
    let mut rows: Vec<Row> = values.map(|nodes| Row { nodes, ..Row::default() }).collect();
    for d in (0..OCTAVES - 1).rev() {
        for k in 0..16 {
            let below = rows[d + 1].tail[k / 8][k % 8];
            rows[d].tail[k / 8][k % 8] = Octave::get().tail_mean(LEAST_POWER + k, &rows[d].nodes, below);
        }
    }
    rows
}
