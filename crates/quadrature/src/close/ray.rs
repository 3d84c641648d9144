//! The rule along a ray of a cone: ∫₀¹ sᵐ f(s) ds, where f is singular at s = ± i ε.

use crate::cached::{MAX_POINTS, gauss};

/// What the rules have to reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Aim {
    /// −ln of the relative error.
    pub digits: f64,
    /// Of the polynomial that multiplies the kernel.
    pub degree: usize,
}

impl Aim {
    /// The Gauss points for sᵐ times the polynomial alone.
    pub fn points_if_smooth(&self, m: usize) -> usize {
        (m + self.degree) / 2 + 1
    }

    /// The Gauss points for a singularity at x + i y, seen from [−1, 1]. The error falls like ρ⁻²ⁿ, for the Bernstein ellipse through it.
    pub fn points_near(&self, x: f64, y: f64) -> f64 {
        let half_axis = 0.5 * ((x - 1.0).hypot(y) + (x + 1.0).hypot(y));
        FOR_DOUBLE_LAYER * self.digits / (2.0 * half_axis.acosh())
    }

    /// The nodes s and the weights, with sᵐ. ε is the distance at the apex over the length of the ray, and 0 where the triangles touch.
    pub fn ray(&self, m: usize, epsilon: f64, nodes: &mut Vec<(f64, f64)>) {
        nodes.clear();
        let rule = |points: f64| gauss((points.ceil() as usize).clamp(1, MAX_POINTS)).iter();
        let smooth = self.points_if_smooth(m) as f64;
        // A kernel like r⁻² has the share ε^(m − 1) of its integral below s = ε.
        let negligible = if m >= 2 { (-self.digits / (m - 1) as f64).exp() } else { 0.0 };
        if epsilon <= negligible * NEGLECTED {
            nodes.extend(rule(smooth).map(|(s, w)| (s, w * s.powi(m as i32))));
            return;
        }
        let epsilon = epsilon.max(negligible);
        let power = (m + self.degree) as f64;
        let plain = (self.points_near(-1.0, 2.0 * epsilon) + SHARE_OF_DEGREE * power).max(smooth);
        if epsilon >= GRADED_BELOW {
            nodes.extend(rule(plain).map(|(s, w)| (s, w * s.powi(m as i32))));
            return;
        }
        // s = ε sinh(μ t) moves the singularity to t = i π/2μ. It turns sᵏ ds into about e^((k + 1) μ t) dt, and n
        // points miss the share exp(−4n²/c) of e^(c t).
        let mu = epsilon.recip().asinh();
        let of_growth = 0.5 * (power * mu * self.digits).sqrt();
        let points = self.points_near(-1.0, std::f64::consts::PI / mu).max(of_growth).max(smooth) + 1.0;
        nodes.extend(rule(points).map(|(t, w)| {
            let grown = (mu * t).exp();
            let (s, slope) =
                (0.5 * epsilon * (grown - grown.recip()), 0.5 * epsilon * mu * (grown + grown.recip()));
            (s, w * slope * s.powi(m as i32))
        }));
    }
}

/// From here on the substitution saves points.
const GRADED_BELOW: f64 = 0.25;
/// Each degree of the polynomial uses up half a point.
const SHARE_OF_DEGREE: f64 = 0.5;
/// The share of the negligible ε at which the rule is that for touching triangles, whose error has a larger constant.
const NEGLECTED: f64 = 0.1;
/// The error for r⁻³ has a power of n before its ρ⁻²ⁿ. So many times the points make up for that.
const FOR_DOUBLE_LAYER: f64 = 1.12;
