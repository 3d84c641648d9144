//! The exact geometry that the higher crates build on.

use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use heatbem_mesh::shape::{Anchor, Arc, Exact};
use heatbem_mesh::{Boundary, Frame, Mesh, Outline, Span};
use proptest::prelude::*;

use crate::support::*;

fn frame_of(boundary: &Boundary) -> Frame {
    Mesh::new(boundary, 1.0).unwrap().frame().clone()
}

fn only_arc(frame: &Frame, span: Span) -> Arc {
    let [(own, arc)] = frame.arcs(span).try_into().unwrap();
    assert_eq!(own, span);
    arc
}

/// All arcs are nearly straight, tile their panel, and share their ends bit for bit.
pub fn assert_arcs_join(frame: &Frame) {
    for root in 0..frame.panel_count() {
        let arcs = frame.arcs(Span::whole(root));
        let next = frame.arcs(Span::whole(frame.next_panel(root))).swap_remove(0);
        for ((span, arc), (next_span, next_arc)) in arcs.iter().zip(arcs[1..].iter().chain([&next])) {
            assert_eq!(arc.end(), next_arc.start());
            assert_eq!((span.root(), span.fractions()[1].fract()), (root, next_span.fractions()[0]));
            for xi in [0.0, 0.2, 0.5, 0.9, 1.0] {
                assert!(distance(arc.velocity(xi), arc.chord()) <= 0.25 * distance([0.0; 2], arc.chord()));
                assert!(distance(arc.bulge(xi), [0.0; 2]) <= arc.sagitta() * (1.0 + 1e-15));
            }
        }
    }
}

#[test]
fn arcs_join_across_pieces_sides_and_the_seam() {
    boundaries().iter().for_each(|boundary| assert_arcs_join(&frame_of(boundary)));
    let cardioid = Outline::curve(polar(|angle| 1.0 - (angle - 1.0).cos())).unwrap();
    assert_arcs_join(&frame_of(&inside(cardioid)));
}

#[test]
fn exact_numbers_keep_small_differences() {
    let (a, b) = (Exact::from(5e6).plus(1e-20), Exact::from(5e6).plus(-3e-21));
    assert_eq!((a.minus(b), a.rounded()), (1e-20 + 3e-21, 5e6));
    assert_eq!(a.midpoint(b).minus(5e6.into()), 0.5 * (1e-20 - 3e-21));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn anchors_are_exact_at_depth_50_far_from_the_origin(index in 0..1u64 << 50, other in 0..1u64 << 50) {
        let vertices = [[500_000.123, 5_000_000.456], [500_087.7, 5_000_031.9], [500_001.0, 5_000_100.0]];
        let frame = frame_of(&Boundary::polygon(&vertices).unwrap());
        let step = [0, 1].map(|axis| (vertices[1][axis] - vertices[0][axis]) / 2f64.powi(50));
        let [arc, far] = [index, other].map(|k| only_arc(&frame, span(0, 50, k)));
        assert_eq!(arc.chord(), step);
        assert_eq!(far.start().minus(arc.start()), step.map(|x| x * (other as f64 - index as f64)));
        assert_eq!(frame.length(span(0, 50, index)), frame.boundary().side_length(0) / 2f64.powi(50));
    }

    #[test]
    fn the_arc_of_a_half_is_the_half_of_the_arc(boundary in any_boundary(), cut in 0.1..0.9, path: u64, panel: prop::sample::Index) {
        let frame = Mesh::tensor(&boundary, &[(0, cut)], &[1.0]).unwrap().frame().clone();
        let mut span = Span::whole(panel.index(frame.panel_count()));
        for level in 0..62 {
            let halves = span.halves();
            if let [(_, arc)] = &frame.arcs(span)[..] {
                assert_eq!(halves.map(|half| only_arc(&frame, half)), arc.halves());
                assert_relative_eq!(frame.length(span), arc.length(), epsilon = 0.0, max_relative = 1e-8);
                assert!(distance(frame.point(span, 0.3), arc.at(0.3).rounded()) < 1e-8);
            }
            let parts = frame.length(halves[0]) + frame.length(halves[1]);
            assert_relative_eq!(parts, frame.length(span), epsilon = 0.0, max_relative = 1e-14);
            span = halves[(path >> level) as usize % 2];
        }
    }

    #[test]
    fn a_circle_keeps_its_curvature_at_any_depth(level in 4..=50u32, bits: u64) {
        let (center, radius) = ([5e5, 5e6], 30.0);
        let span = span(0, level, bits >> (64 - level));
        let arc = only_arc(&frame_of(&Boundary::circle(center, radius).unwrap()), span);
        let half_angle = PI / 2f64.powi(level as i32);
        let sagitta = 2.0 * radius * (0.5 * half_angle).sin().powi(2);
        assert_relative_eq!(distance(arc.bulge(0.5), [0.0; 2]), sagitta, epsilon = 0.0, max_relative = 1e-13);
        // The anchors have 106 bits, of which the offset takes 17 and the depth up to 50.
        let tolerance = 1e-14 + 2f64.powi(level as i32 - 88);
        assert_relative_eq!(arc.length(), 2.0 * radius * half_angle, epsilon = 0.0, max_relative = tolerance);
        let angle = TAU * span.fractions()[0] + 0.6 * half_angle;
        assert!(distance(arc.at(0.3).minus(Anchor::from(center)), [angle.cos(), angle.sin()].map(|x| radius * x)) < 1e-13);
    }

    #[test]
    fn times_keep_their_differences(level in 0..=62u32, bits: u64) {
        let index = (bits >> 2) >> (62 - level);
        let size = 2f64.powi(-(level as i32));
        let [start, end] = frame_of(&square()).ends(span(0, level, index));
        assert_eq!((end.minus(start), start.rounded()), (size, index as f64 * size));

        let mesh = Mesh::tensor(&square(), &[], &[0.1, 0.7, 3.0]).unwrap();
        let (frame, time) = (mesh.frame(), span(1, level, index));
        let [start, end] = frame.ends(time);
        assert_relative_eq!(3.0 * end.minus(start), frame.duration(time), epsilon = 1e-31, max_relative = 1e-15);
        assert_relative_eq!(3.0 * start.rounded(), frame.time(time, 0.0), max_relative = 1e-15);
        assert_eq!(frame.ends(span(1, level, (1 << level) - 1))[1], frame.ends(Span::whole(2))[0]);
    }
}
