//! The single-layer operator on one element: its Galerkin entries and its point values.

use heatbem_mesh::vector::{cross, inner, minus};
use heatbem_mesh::{Element, Point, Span};

use super::error::Error;
use super::integrator::{FINEST, Integrator};
use super::kernel::Kernel;
use super::shapes::{Line, combine, square};

impl Integrator {
    /// The Galerkin entry ⟨V 1_trial, 1_test⟩, as in [`DenseMatrix`](crate::DenseMatrix).
    ///
    /// Overlapping segments are split into identical, touching and disjoint pairs. These take Duffy's maps
    /// with Smith's rule in both directions, the same with Smith's and Gauss's, and plain Gauss rules.
    ///
    /// # Errors
    /// [`Error::ForeignElement`].
    pub fn entry(&self, test: Element, trial: Element) -> Result<f64, Error> {
        let kernel = Kernel::two_intervals(self.times(test)?, self.times(trial)?, self.diffusivity)?;
        Ok(self.diffusivity * self.over_spans(&kernel, test.space(), trial.space()))
    }

    /// (V 1_trial)(t, x), for any x in the plane.
    ///
    /// The segment is split at the foot of x. A part that ends in x takes Smith's rule; any other takes Gauss
    /// rules, on pieces no longer than their distance from x.
    ///
    /// # Errors
    /// [`Error::ForeignElement`], [`Error::Argument`].
    pub fn single_layer(&self, trial: Element, t: f64, x: Point) -> Result<f64, Error> {
        if !(t.is_finite() && square(x).is_finite()) {
            return Err(Error::Argument { t, x });
        }
        let kernel = Kernel::one_interval(t, self.times(trial)?, self.diffusivity)?;
        let segment = self.segment(trial.space(), x.into());
        let length = self.frame.length(trial.space());
        let tangent = combine([1.0 / length], [self.segment(trial.space(), self.start(trial.space())).1]);
        // A point of a slanted side is off it by the rounding of its coordinates.
        let rounding = 2.0 * f64::EPSILON * x[0].abs().max(x[1].abs());
        let across = Some(cross(tangent, segment.0).abs()).filter(|&d| d > rounding).unwrap_or(0.0);
        let (start, end) = (inner(tangent, segment.0), inner(tangent, segment.1));
        Ok(if start >= 0.0 || end <= 0.0 {
            self.beside_foot(&kernel, across, start.max(-end), length)
        } else {
            self.beside_foot(&kernel, across, 0.0, -start) + self.beside_foot(&kernel, across, 0.0, end)
        })
    }

    /// The integral over a piece of a line at the distance `across`, from `start` ≥ 0 beyond the foot.
    fn beside_foot(&self, kernel: &Kernel, across: f64, start: f64, length: f64) -> f64 {
        let (mut offset, mut sum) = (0.0, 0.0);
        while offset < length {
            let distance = across.hypot(start + offset);
            let (rule, next) = if distance <= f64::EPSILON * length {
                (&self.rules.log, length)
            } else {
                (&self.rules.gauss, length.min(offset + distance))
            };
            let (from, width) = (start + offset, next - offset);
            sum += width * kernel.sum(rule.iter().map(|(y, w)| ([from + width * y, across], w)));
            offset = next;
        }
        sum
    }

    fn over_spans(&self, kernel: &Kernel, a: Span, b: Span) -> f64 {
        let (long, short) = if self.frame.length(a) >= self.frame.length(b) { (a, b) } else { (b, a) };
        if a != b && long.contains(short) {
            return long.halves().iter().map(|&half| self.over_spans(kernel, half, short)).sum();
        }
        let [long, short] = [long, short].map(|span| self.segment(span, self.start(short)));
        if a == b {
            let chord = short.chord();
            let points = self.rules.identical.iter().map(|([x, y], w)| (combine([x - y], [chord]), w));
            return square(chord) * kernel.sum(points);
        }
        self.over_segments(kernel, [long, short], FINEST * short.length())
    }

    /// The integral over two segments that share at most an end. None is split below the length `finest`.
    fn over_segments(&self, kernel: &Kernel, [a, b]: [Line; 2], finest: f64) -> f64 {
        let (long, short) = if a.length() >= b.length() { (a, b) } else { (b, a) };
        let mut pairs = long.both_ways().into_iter().flat_map(|a| short.both_ways().map(|b| (a, b)));
        let touching = pairs.find(|(a, b)| a.0 == b.0);
        let (rule, (a, b), suits) = match touching {
            Some(pair) => (&self.rules.touching, pair, long.length() <= 1.5 * short.length()),
            None => (&self.rules.square, (long, short), long.length() <= 1.5 * long.gap(short)),
        };
        if !suits && long.length() > finest {
            return long.halves().iter().map(|&half| self.over_segments(kernel, [half, short], finest)).sum();
        }
        let vectors = [minus(a.0, b.0), a.chord(), b.chord()];
        a.length()
            * b.length()
            * kernel.sum(rule.iter().map(|([x, y], w)| (combine([1.0, x, -y], vectors), w)))
    }
}
