//! Nearly straight polynomial arcs.

use std::sync::LazyLock;

use heatbem_quadrature::{Rule, gauss_legendre};

use super::{Anchor, Exact};
use crate::Span;
use crate::bounds::Bounds;
use crate::span::DEPTH;
use crate::vector::{Vector, angle, cross, inner, minus, norm, plus, scaled};

/// The highest degree of an arc.
pub(crate) const DEGREE: usize = 11;

/// Coefficients of the powers of u = 2ξ − 1. They decay quickly on a resolved arc, so this basis is stable.
pub(crate) type Polynomial = [Vector; DEGREE + 1];

/// Exact for the area under an arc, and at rounding level for its length.
static GAUSS: LazyLock<Rule> = LazyLock::new(|| gauss_legendre(DEGREE + 1).expect("the order is positive"));

/// The curve γ(ξ) = start + ξ (end − start) + ξ (1 − ξ) q(ξ) for ξ in [0, 1], with a polynomial q.
///
/// The arcs of a boundary are nearly straight, |γ′(ξ) − chord| ≤ |chord| / 4, and consecutive ones share
/// their end bit for bit.
#[derive(Clone, Debug, PartialEq)]
pub struct Arc {
    start: Anchor,
    end: Anchor,
    chord: Vector,
    form: Form,
}

#[derive(Clone, Debug, PartialEq)]
enum Form {
    /// The part `span` of the segment `line`. Every point is computed from the line's ends, so it has the
    /// same bits whether it is reached in one step or by repeated halving.
    Straight { line: [Anchor; 2], span: Span },
    /// The first `terms` coefficients of q, in powers of u = 2ξ − 1.
    Curved { q: [Vector; DEGREE - 1], terms: usize },
}

impl Arc {
    /// The segment from `start` to `end`.
    pub fn straight(start: Anchor, end: Anchor) -> Self {
        Self::new(start, end, Form::Straight { line: [start, end], span: Span::whole(0) })
    }

    /// The arc between the given ends that differs from the polynomial `p` by a linear function.
    pub(crate) fn curved(start: Anchor, end: Anchor, p: &[Vector]) -> Self {
        // Divide by ξ (1 − ξ) = (1 − u²) / 4 and drop the remainder.
        let mut q = [[0.0; 2]; DEGREE - 1];
        let mut terms = p.len().saturating_sub(2);
        for k in (0..terms).rev() {
            q[k] = minus(q.get(k + 2).copied().unwrap_or_default(), scaled(p[k + 2], 4.0));
        }
        // Terms are dropped against q itself, not the chord, so that the curvature keeps its accuracy.
        let size = |c: &Vector| c[0].abs() + c[1].abs();
        let negligible = 0.25 * f64::EPSILON * q[..terms].iter().map(size).sum::<f64>();
        while terms > 0 && size(&q[terms - 1]) <= negligible {
            terms -= 1;
        }
        if terms == 0 { Self::straight(start, end) } else { Self::new(start, end, Form::Curved { q, terms }) }
    }

    #[inline]
    fn new(start: Anchor, end: Anchor, form: Form) -> Self {
        Self { start, end, chord: end.minus(start), form }
    }

    /// γ(0).
    #[inline]
    pub fn start(&self) -> Anchor {
        self.start
    }

    /// γ(1).
    #[inline]
    pub fn end(&self) -> Anchor {
        self.end
    }

    /// γ(1) − γ(0).
    #[inline]
    pub fn chord(&self) -> [f64; 2] {
        self.chord
    }

    /// Whether q vanishes.
    #[inline]
    pub fn is_straight(&self) -> bool {
        matches!(self.form, Form::Straight { .. })
    }

    /// The coefficients of q in ascending powers of 2ξ − 1: at most ten, and none if the arc is straight.
    #[inline]
    pub fn coefficients(&self) -> &[[f64; 2]] {
        match &self.form {
            Form::Straight { .. } => &[],
            Form::Curved { q, terms } => &q[..*terms],
        }
    }

    /// ξ (1 − ξ) q(ξ), the offset from the chord.
    #[inline]
    pub fn bulge(&self, xi: f64) -> [f64; 2] {
        let u = 2.0 * xi - 1.0;
        let q = self.coefficients().iter().rev().fold([0.0; 2], |q, &c| plus(scaled(q, u), c));
        scaled(q, xi * (1.0 - xi))
    }

    /// γ(ξ) − γ(0).
    #[inline]
    pub fn offset(&self, xi: f64) -> [f64; 2] {
        let along = scaled(self.chord, xi);
        if self.is_straight() { along } else { plus(along, self.bulge(xi)) }
    }

    /// γ′(ξ).
    #[inline]
    pub fn velocity(&self, xi: f64) -> [f64; 2] {
        let u = 2.0 * xi - 1.0;
        let (mut q, mut dq_du) = ([0.0; 2], [0.0; 2]);
        for &c in self.coefficients().iter().rev() {
            dq_du = plus(scaled(dq_du, u), q);
            q = plus(scaled(q, u), c);
        }
        plus(self.chord, minus(scaled(dq_du, 2.0 * xi * (1.0 - xi)), scaled(q, u)))
    }

    /// γ(ξ), with an error of about 1e-16 of its distance from the nearer end.
    #[inline]
    pub fn at(&self, xi: f64) -> Anchor {
        let (end, along) = if xi <= 0.5 { (self.start, xi) } else { (self.end, xi - 1.0) };
        end.shifted(plus(scaled(self.chord, along), self.bulge(xi)))
    }

    /// An upper bound of |bulge(ξ)|.
    #[inline]
    pub fn sagitta(&self) -> f64 {
        norm(self.largest_bulge())
    }

    /// The arc length, to about 1e-15.
    pub fn length(&self) -> f64 {
        self.length_of(Span::whole(0))
    }

    /// The arcs over [0, 1/2] and [1/2, 1]. Their errors are about 1e-16 of this arc's bulge.
    pub fn halves(&self) -> [Self; 2] {
        match self.form {
            Form::Straight { span, .. } if span.level() == DEPTH => {
                Self::straight(self.start, self.end).halves()
            }
            Form::Straight { line, span } => {
                let [first, second] = span.halves();
                let middle = line[0].towards(line[1], Exact::fraction(second.positions()[0]));
                [
                    Self::new(self.start, middle, Form::Straight { line, span: first }),
                    Self::new(middle, self.end, Form::Straight { line, span: second }),
                ]
            }
            Form::Curved { .. } => [self.curved_half(false), self.curved_half(true)],
        }
    }

    /// The same curve with the parameter 1 − ξ.
    pub(crate) fn reversed(&self) -> Self {
        match self.form {
            Form::Straight { .. } => Self::straight(self.end, self.start),
            Form::Curved { mut q, terms } => {
                q.iter_mut().skip(1).step_by(2).for_each(|odd| *odd = scaled(*odd, -1.0));
                Self::new(self.end, self.start, Form::Curved { q, terms })
            }
        }
    }

    fn curved_half(&self, second: bool) -> Self {
        let q = self.coefficients();
        let middle = self.start.midpoint(self.end).shifted(scaled(q[0], 0.25));
        let (centre, start, end) = if second { (0.5, middle, self.end) } else { (-0.5, self.start, middle) };
        // Substitute u = centre + v/2 in the bulge: a Taylor shift, then a scaling.
        let mut bulge = self.bulge_polynomial();
        let p = &mut bulge[..q.len() + 2];
        let mut factor = 1.0;
        for done in 0..p.len() {
            for k in (done..p.len() - 1).rev() {
                p[k] = plus(p[k], scaled(p[k + 1], centre));
            }
            p[done] = scaled(p[done], factor);
            factor *= 0.5;
        }
        Self::curved(start, end, p)
    }

    fn bulge_polynomial(&self) -> Polynomial {
        let mut p = [[0.0; 2]; DEGREE + 1];
        for (k, &c) in self.coefficients().iter().enumerate() {
            p[k] = plus(p[k], scaled(c, 0.25));
            p[k + 2] = scaled(c, -0.25);
        }
        p
    }

    /// The part over `part`, bit for bit as by repeated halving. O(1) on a segment that is a whole line.
    pub(crate) fn part(&self, part: Span) -> Self {
        let mut arc = self.clone();
        for level in 0..part.level() {
            let second = part.ancestor(level + 1).index() % 2 == 1;
            match arc.form {
                Form::Curved { .. } => arc = arc.curved_half(second),
                Form::Straight { line, span } => {
                    debug_assert_eq!(span.level(), 0);
                    let span = part.within(part.ancestor(level));
                    let [start, end] = span.positions().map(|p| line[0].towards(line[1], Exact::fraction(p)));
                    return Self::new(start, end, Form::Straight { line, span });
                }
            }
        }
        arc
    }

    /// The length of the part over `part`.
    pub(crate) fn length_of(&self, part: Span) -> f64 {
        let (from, size) = (part.fractions()[0], part.size());
        if self.is_straight() {
            size * norm(self.chord)
        } else {
            size * GAUSS.integrate(|x| norm(self.velocity(from + size * x)))
        }
    }

    /// The signed area that the ray from `origin` sweeps along the arc.
    pub(crate) fn swept_area(&self, origin: Anchor) -> f64 {
        0.5 * GAUSS.integrate(|xi| cross(self.at(xi).minus(origin), self.velocity(xi)))
    }

    /// The angle through which the tangent turns, to either side.
    pub(crate) fn turning(&self) -> f64 {
        let [first, middle, last] = [0.0, 0.5, 1.0].map(|xi| self.velocity(xi));
        angle(first, middle) + angle(middle, last)
    }

    /// A sufficient test of |γ′(ξ) − chord| ≤ |chord| / 4.
    pub(crate) fn is_nearly_straight(&self) -> bool {
        let p = self.bulge_polynomial();
        let deviation: f64 = (1..=DEGREE).map(|k| 2.0 * k as f64 * norm(p[k])).sum();
        deviation <= 0.25 * norm(self.chord) && inner(self.chord, self.chord) > 0.0
    }

    /// A box that holds the arc, up to the rounding of its coordinates.
    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of([self.start.rounded(), self.end.rounded()]).padded(self.largest_bulge())
    }

    #[inline]
    fn largest_bulge(&self) -> Vector {
        scaled(self.coefficients().iter().fold([0.0; 2], |sum, c| plus(sum, c.map(f64::abs))), 0.25)
    }
}
