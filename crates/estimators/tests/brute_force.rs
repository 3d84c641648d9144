//! The indicators of smooth residuals against their definition, integrated by large Gauss rules.

mod common;

use std::f64::consts::PI;

use heatbem_estimators::Faermann;
use heatbem_mesh::{Boundary, Edge, Mesh, Outline, Point, Prism, Split};
use heatbem_quadrature::{Rule, gauss_legendre};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const DIFFUSIVITY: f64 = 0.7;

fn residual(t: f64, [x, y]: Point) -> f64 {
    (1.0 + t) * (x + 0.7 * y).sin() + t * y + 0.3
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The points and weights of `rule` on a piece of a side, with the speed by central differences.
fn along(boundary: &Boundary, side: usize, [s0, s1]: [f64; 2], rule: &Rule) -> Vec<(Point, f64)> {
    let at = |xi: f64| boundary.point(side, s0 + xi * (s1 - s0));
    rule.iter().map(|(xi, w)| (at(xi), w * distance(at(xi - 1e-5), at(xi + 1e-5)) / 2e-5)).collect()
}

struct Definition<'a> {
    mesh: &'a Mesh,
    short: Rule,
    /// Their points interlace, so that x ≠ y.
    long: [Rule; 2],
}

impl Definition<'_> {
    /// The seminorm in space on the union of the prisms' arcs, over their common time.
    fn space(&self, prisms: &[Prism]) -> f64 {
        let [xs, ys] = self.long.each_ref().map(|rule| {
            prisms
                .iter()
                .flat_map(|p| along(self.mesh.boundary(), p.side, [p.s0, p.s1], rule))
                .collect::<Vec<_>>()
        });
        let (first, last) = (prisms[0], prisms[prisms.len() - 1]);
        let seminorm = |t| {
            let at_ys: Vec<_> = ys.iter().map(|&(y, _)| residual(t, y)).collect();
            let row = |&(x, v): &(Point, f64)| {
                let at_x = residual(t, x);
                let term =
                    |(&(y, w), at_y): (&(Point, f64), &f64)| w * ((at_x - at_y) / distance(x, y)).powi(2);
                v * ys.iter().zip(&at_ys).map(term).sum::<f64>()
            };
            xs.iter().map(row).sum()
        };
        // The residual is linear in time.
        let time = [first.t0.max(last.t0), first.t1.min(last.t1)];
        DIFFUSIVITY * gauss_legendre(2).unwrap().integrate_over(time, seminorm)
    }

    /// The seminorm in time on the union of the prisms' intervals, over their common arc.
    fn time(&self, a: Prism, b: Prism) -> f64 {
        let (start, end) = (a.t0.min(b.t0), a.t1.max(b.t1));
        let seminorm = |x| {
            // The lag is z².
            self.short.integrate_over([0.0, (end - start).sqrt()], |z| {
                let quotient = |t| ((residual(t + z * z, x) - residual(t, x)) / z).powi(2);
                4.0 * self.short.integrate_over([start, end - z * z], quotient)
            })
        };
        let points = along(self.mesh.boundary(), a.side, [a.s0.max(b.s0), a.s1.min(b.s1)], &self.short);
        DIFFUSIVITY.sqrt() * points.into_iter().map(|(x, w)| w * seminorm(x)).sum::<f64>()
    }

    fn indicators(&self, i: usize) -> [f64; 4] {
        let (mesh, prism) = (self.mesh, self.mesh.prism(i));
        let others = |edges: [Edge; 2]| {
            edges.into_iter().flat_map(|edge| mesh.neighbours(i, edge)).map(|j| mesh.prism(j))
        };
        let space: f64 =
            others([Edge::Backward, Edge::Forward]).map(|other| self.space(&[prism, other])).sum();
        let time: f64 = others([Edge::Earlier, Edge::Later]).map(|other| self.time(prism, other)).sum();
        let points = along(mesh.boundary(), prism.side, [prism.s0, prism.s1], &self.long[0]);
        let slice = |t| points.iter().map(|&(x, w)| w * residual(t, x).powi(2)).sum();
        let l2 = DIFFUSIVITY * self.short.integrate_over([prism.t0, prism.t1], slice);
        let at =
            |k| mesh.boundary().point(prism.side, prism.s0 + f64::from(k) / 32.0 * (prism.s1 - prism.s0));
        let diameter = (0..=32).flat_map(|k| (0..k).map(move |l| distance(at(k), at(l)))).fold(0.0, f64::max);
        let duration = DIFFUSIVITY * (prism.t1 - prism.t0);
        [space + self.space(&[prism]), time + self.time(prism, prism), l2 / diameter, l2 / duration.sqrt()]
            .map(f64::sqrt)
    }
}

/// Asserts that every indicator is within 0.3% of its definition.
fn check(mesh: &Mesh, points: usize) {
    let rule = |n| gauss_legendre(n).unwrap();
    let definition = Definition { mesh, short: rule(12), long: [rule(points), rule(points + 1)] };
    let indicators =
        Faermann::new(mesh, DIFFUSIVITY).unwrap().estimate_pointwise(|_, t, x| residual(t, x)).unwrap();
    for i in 0..mesh.len() {
        let computed = common::vectors(&indicators).map(|vector| vector[i]);
        let expected = definition.indicators(i);
        let agree = computed
            .iter()
            .zip(expected)
            .all(|(computed, expected)| (computed / expected - 1.0).abs() < 3e-3);
        assert!(agree, "{:?}: {computed:?} against {expected:?}", mesh.prism(i));
    }
}

fn graded(boundary: &Boundary, picks: &[(usize, usize)]) -> Mesh {
    let mut mesh = Mesh::tensor(boundary, &[], &[0.0, 0.3, 1.0]).unwrap();
    for &(element, split) in picks {
        mesh.refine(&[(element % mesh.len(), [Split::Space, Split::Time, Split::Both][split])]).unwrap();
    }
    mesh
}

const PICKS: [(usize, usize); 6] = [(0, 2), (0, 0), (1, 1), (5, 0), (0, 1), (2, 2)];

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn graded_meshes_on_polygons(
        radii in prop::collection::vec(0.3..1.0, 4..7),
        picks in prop::collection::vec((0..12usize, 0..3usize), 0..10),
    ) {
        let corner = |(k, radius): (usize, &f64)| {
            let angle = 2.0 * PI * k as f64 / radii.len() as f64;
            [radius * angle.cos(), radius * angle.sin()]
        };
        let corners: Vec<_> = radii.iter().enumerate().map(corner).collect();
        check(&graded(&Boundary::polygon(&corners).unwrap(), &picks), 40);
    }
}

#[test]
fn a_wedge_of_four_degrees() {
    let wedge = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.9, 0.9 * 4f64.to_radians().tan()]]).unwrap();
    check(&graded(&wedge, &PICKS[..3]), 120);
}

#[test]
fn curves() {
    let ellipse = Outline::curve(|s| [1.2 * (2.0 * PI * s).cos(), 0.5 * (2.0 * PI * s).sin()]).unwrap();
    let lens = Outline::with_arcs(&[[0.0, 0.0], [1.0, 0.0], [0.5, 0.3]], &[1.0, 0.0, -0.4]).unwrap();
    let hole = Outline::circle([0.1, 0.0], 0.2).unwrap();
    check(&graded(&Boundary::interior(ellipse, vec![hole]).unwrap(), &PICKS), 40);
    check(&graded(&Boundary::exterior(vec![lens]).unwrap(), &PICKS), 60);
}

#[test]
fn elements_that_go_far_round_a_circle() {
    let circle = Boundary::circle([0.2, 0.1], 0.5).unwrap();
    let prisms = [[0.0, 0.5], [0.5, 0.75], [0.75, 1.0]].map(|s| Prism::new(0, s, [0.0, 1.0]));
    check(&Mesh::from_prisms(&circle, 1.0, &prisms).unwrap(), 60);
}

#[test]
fn a_mesh_that_is_not_closed() {
    let triangle = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.3, 0.8]]).unwrap();
    let piece = |k: u32, n: u32| [k, k + 1].map(|end| f64::from(end) / f64::from(n));
    let mut prisms = vec![Prism::new(0, [0.0, 1.0], [0.0, 1.0]), Prism::new(2, [0.0, 1.0], [0.0, 0.5])];
    prisms.extend((0..64).map(|k| Prism::new(1, [0.0, 1.0], piece(k, 64))));
    prisms.extend((0..16).map(|k| Prism::new(2, piece(k, 16), [0.5, 1.0])));
    check(&Mesh::from_prisms(&triangle, 1.0, &prisms).unwrap(), 40);
}
