//! Rules that are fitted to given triangles, however slender and close they are.

mod faces;
mod ray;

use faces::{Closest, Face, Pair};
use ray::Aim;

use crate::flat::{Point, check_point, length, minus};
use crate::{Cubature, Error, Triangle, cached};

const ACCURACIES: [f64; 2] = [1e-9, 1e-2];
const MAX_DEGREE: usize = 20;

/// Makes rules for a pair of flat triangles, or for a triangle and a point, to a given accuracy.
///
/// The triangles may be the same, touch in any way, nearly touch or lie far apart, and their corners may come in any order.
/// The integrand is a polynomial times a kernel that behaves like a power of the distance r, down to r⁻² where that is integrable:
/// the single and the double layer of Laplace's equation, for example. A kernel with a length of its own, such as e^(−r/ℓ)/r, needs triangles
/// no larger than ℓ, or a higher degree.
///
/// The error is at most the accuracy times the integral of the kernel's size and the polynomial's largest value. Tests hold that for triangles
/// up to 1000 times as long as they are high, and gaps down to 10⁻⁶ of their length. A kernel that is evaluated from rounded points
/// adds 10⁻¹⁶ of their coordinates over the gap.
///
/// ```
/// use heatbem_quadrature::{Triangle, TriangleRules};
///
/// let needle = Triangle::new([[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.001, 0.0]])?;
/// let rule = TriangleRules::new(1e-6, 0)?.pair(&needle, &needle);
/// let energy = needle.jacobian().powi(2) * rule.integrate(|[u, v, s, t]| {
///     let (x, y) = (needle.point([u, v]), needle.point([s, t]));
///     1.0 / (x[0] - y[0]).hypot(x[1] - y[1])
/// });
/// assert!((energy / 5.400_933_8e-6 - 1.0).abs() < 1e-6);
/// # Ok::<(), heatbem_quadrature::Error>(())
/// ```
///
/// # Method
///
/// The pairs (x, y) form a polytope, on which |x − y| is convex. It is the union of the cones from its closest pair over its facets,
/// each facet is that of the cones from its own closest pair, and so on down to the corners. So the distance only grows along every
/// ray, and a Gauss rule that is graded towards the apex by a sinh map resolves it. Where the triangles touch, the cone's Jacobian cancels the
/// singularity, as in the maps of [Sauter and Schwab](crate::sauter_schwab). Triangles that are well apart get products of Gauss rules.
///
/// # Cost
///
/// The points of a rule for degree 0, by `cargo bench --bench triangles` in the heatbem repository.
///
/// | a triangle of 1000 to 1, with | to 10⁻³ | to 10⁻⁶ | to 10⁻⁹ |
/// |---|---|---|---|
/// | itself | 220 | 370 | 490 |
/// | one that shares its long edge | 1,800 | 4,600 | 8,200 |
/// | its copy, 10⁻⁶ of its length away | 33,000 | 250,000 | 910,000 |
/// | its copy, two lengths away | 81 | 630 | 2,400 |
/// | a point, 10⁻⁶ of its length away | 550 | 1,400 | 2,600 |
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TriangleRules {
    aim: Aim,
}

impl TriangleRules {
    /// For a relative `accuracy`, and polynomials up to a total `degree` in both points together: 2p for two shape functions of degree p.
    ///
    /// # Errors
    /// [`Error::Range`] unless 10⁻⁹ ≤ `accuracy` ≤ 10⁻² and `degree` ≤ 20.
    pub fn new(accuracy: f64, degree: usize) -> Result<Self, Error> {
        let [min, max] = ACCURACIES;
        if !(min..=max).contains(&accuracy) {
            return Err(Error::Range { what: "accuracy", value: accuracy, min, max });
        }
        if degree > MAX_DEGREE {
            return Err(Error::Range {
                what: "degree",
                value: degree as f64,
                min: 0.0,
                max: MAX_DEGREE as f64,
            });
        }
        Ok(Self { aim: Aim { digits: (MARGIN / accuracy).ln(), degree } })
    }

    /// A rule whose nodes `[u, v, u′, v′]` are a [point](Triangle::point) of the `first` triangle and one of the `second`.
    ///
    /// The weights are positive and add up to 1/4, so an integral over the areas takes both [Jacobians](Triangle::jacobian).
    pub fn pair(&self, first: &Triangle, second: &Triangle) -> Cubature<4> {
        let mut closest = Closest::new(first.corners(), second.corners());
        let whole = Face(0b111_111);
        let gap = length(closest.on(whole).offset);
        if let [Some(outer), Some(inner)] = [first, second].map(|triangle| self.apart(triangle, gap)) {
            let row =
                |([u, v], w): ([f64; 2], f64)| inner.iter().map(move |([s, t], z)| ([u, v, s, t], w * z));
            return Cubature::from_points(outer.iter().flat_map(row));
        }
        let (mut nodes, mut weights) = (Vec::new(), Vec::new());
        self.cones(&mut closest, whole, &mut |pair, weight| {
            nodes.push([1, 2, 4, 5].map(|corner| pair.shares[corner]));
            weights.push(weight);
        });
        Cubature::from_parts(nodes, weights)
    }

    /// A rule on a `triangle` for a kernel that is singular at a `point`, which may lie on it, next to it or far away.
    ///
    /// The weights are positive and add up to 1/2.
    ///
    /// # Errors
    /// [`Error::NotFinite`] if a coordinate is not.
    pub fn near(&self, triangle: &Triangle, point: [f64; 3]) -> Result<Cubature<2>, Error> {
        check_point(point)?;
        let mut closest = Closest::new(triangle.corners(), [point; 3]);
        let whole = Face(0b001_111);
        if let Some(rule) = self.apart(triangle, length(closest.on(whole).offset)) {
            return Ok(rule.clone());
        }
        let mut points = Vec::new();
        self.cones(&mut closest, whole, &mut |pair, weight| {
            points.push(([pair.shares[1], pair.shares[2]], weight))
        });
        Ok(Cubature::from_points(points.into_iter()))
    }

    /// The Gauss rule for a triangle that keeps a `gap` from the singularity, if that is wide enough.
    fn apart(&self, triangle: &Triangle, gap: f64) -> Option<&'static Cubature<2>> {
        let diameter = triangle.diameter();
        (gap >= APART * diameter).then(|| {
            let points = self.aim.points_near(0.0, 2.0 * gap / diameter) + 0.25 * self.aim.degree as f64;
            cached::triangle((points.ceil() as usize).max(self.aim.points_if_smooth(0)))
        })
    }

    /// Visits the points of the rule on a `face`, with their weights.
    fn cones(&self, closest: &mut Closest, face: Face, visit: &mut dyn FnMut(&Pair, f64)) {
        let apex = closest.on(face);
        let Some(m) = face.dimension().checked_sub(1) else {
            return visit(&apex, 1.0);
        };
        let gap = Some(length(apex.offset)).filter(|&gap| gap > closest.rounding).unwrap_or(0.0);
        let mut ray = Vec::new();
        // The height of the apex over a facet is its share of the corner that the facet lacks.
        for (corner, facet) in face.facets().filter(|&(corner, _)| apex.shares[corner] > 0.0) {
            self.cones(closest, facet, &mut |base, weight| {
                let reach: Point = minus(base.offset, apex.offset);
                self.aim.ray(m, if gap > 0.0 { gap / length(reach) } else { 0.0 }, &mut ray);
                ray.iter()
                    .for_each(|&(s, w)| visit(&apex.towards(base, s), weight * apex.shares[corner] * w));
            });
        }
    }
}

/// The errors of four directions add up, and each has a constant.
const MARGIN: f64 = 30.0;
/// With a narrower gap, over the diameter, cones need fewer points than a product of Gauss rules.
const APART: f64 = 0.4;
