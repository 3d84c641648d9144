//! DXF drawings give the areas that their entities enclose, in closed form.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use approx::assert_relative_eq;
use heatbem::Boundary;
use heatbem_formats::{OutlineFile, ProblemFile, Remark};
use proptest::prelude::*;

use crate::common::{seeded, stored};
use crate::dxf::{assert_area, binary, domain, drawing, file, lines, problem, rectangle, with_blocks};

const MATERIAL: &str = "conductivity = 2\nheat_capacity = 1";

fn assert_box(boundary: &Boundary, corners: [[f64; 2]; 2]) {
    assert_relative_eq!(boundary.bounding_box().as_flattened(), corners.as_flattened(), epsilon = 1e-12);
}

fn areas(file: &ProblemFile) -> Vec<f64> {
    let mut areas: Vec<_> =
        file.problem().partition().subdomains().iter().map(|part| part.boundary().area()).collect();
    areas.sort_by(f64::total_cmp);
    areas
}

#[test]
fn arcs_bulges_and_circles_are_exact() {
    let loose = "0 LINE 10 0 20 1 11 4 21 1 0 ARC 10 4 20 0 40 1 50 270 51 90 0 LINE 10 0 20 -1 11 4 21 -1 \
                 0 ARC 10 0 20 0 40 1 50 90 51 -90";
    let light = "0 LWPOLYLINE 70 1 10 0 20 1 10 4 20 1 42 -1 10 4 20 -1 10 0 20 -1 42 -1";
    let heavy = "0 POLYLINE 70 1 0 VERTEX 10 0 20 -1 0 VERTEX 10 4 20 -1 42 1 0 VERTEX 10 9 20 9 70 16 \
                 0 VERTEX 10 4 20 1 0 VERTEX 10 0 20 1 42 1 0 SEQEND";
    for entities in [loose, light, heavy] {
        let slot =
            domain(&drawing(&format!("0 CIRCLE 10 2 20 0 40 0.5 0 TEXT 1 a 0 HATCH 0 DIMENSION {entities}")));
        assert_area(&slot, 8.0 + 0.75 * PI);
        let lengths: Vec<_> = (0..slot.side_count()).map(|side| slot.side_length(side)).collect();
        assert_relative_eq!(&lengths[..], &[4.0, PI, 4.0, PI, PI][..], epsilon = 1e-14);
        assert_eq!(slot.point(0, 0.0), [0.0, -1.0]);
    }
}

#[test]
fn an_arc_of_nearly_a_full_turn_keeps_its_circle() {
    let disk = domain(&drawing("0 ARC 40 1 50 0.01 51 0 0 ARC 40 1 50 0 51 0.01"));
    assert_area(&disk, PI);
    assert_area(&domain(&drawing("0 ARC 40 1 50 0 51 360")), PI);
}

#[test]
fn entities_that_face_down_are_mirrored() {
    let base = lines(&[[-4.0, 0.0], [-2.0, 0.0]]);
    for cap in [
        "0 ARC 10 3 20 0 40 1 50 0 51 180",
        "0 LWPOLYLINE 10 4 20 0 42 1 10 2 20 0",
        &format!("0 ELLIPSE 10 -3 20 0 11 -1 21 0 40 1 41 0 42 {PI}"),
    ] {
        assert_box(
            &domain(&drawing(&format!("{base} {cap} 210 0 220 0 230 -1"))),
            [[-4.0, 0.0], [-2.0, 1.0]],
        );
    }
}

#[test]
fn ellipses_are_curves() {
    for angles in ["", "41 0 42 0", "41 0 42 6.28319", "41 1 42 7.283185307"] {
        let ellipse = domain(&drawing(&format!("0 ELLIPSE 10 7 20 1 11 3 21 4 40 0.2 {angles}")));
        assert_area(&ellipse, 5.0 * PI);
        assert_eq!(ellipse.side_count(), 1);
    }
    let quarter =
        format!("0 ELLIPSE 11 2 40 0.5 41 0 42 {} {}", PI / 2.0, lines(&[[0.0, 1.0], [0.0; 2], [2.0, 0.0]]));
    assert_area(&domain(&drawing(&quarter)), PI / 2.0);
}

#[test]
fn splines_follow_their_control_points_weights_and_knots() {
    let points = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let controls = (points.iter().enumerate()).map(|(k, [x, y])| {
        format!("10 {} 20 {y} 41 {} ", x + 1000, if k % 2 == 0 { 1.0 } else { FRAC_1_SQRT_2 })
    });
    let knots = [0, 0, 0, 1, 1, 3, 3, 4, 4, 7, 7, 7].map(|knot| format!("40 {knot} ")).concat();
    assert_area(&domain(&drawing(&format!("0 SPLINE 71 2 {knots} {}", controls.collect::<String>()))), PI);

    // Four parabolas between the middles of a square's sides each cut off a third of a corner.
    let periodic = "0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 40 8 \
                    10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2 10 0 20 0 10 2 20 0";
    assert_area(&domain(&drawing(periodic)), 4.0 - 4.0 / 6.0);

    // (s³, 3s² − 2s³) starts with no speed, and has 3/5 · 3 − 1 beneath it. The straight cubic is a segment.
    let stalling = "0 SPLINE 71 3 10 0 20 0 10 0 20 0 10 0 20 1 10 1 20 1 \
                    0 SPLINE 71 3 10 0 20 0 10 0 20 0 10 1 20 0 10 1 20 0 0 LINE 10 1 20 0 11 1 21 1";
    let horn = domain(&drawing(stalling));
    assert_area(&horn, 0.8);
    assert!(horn.is_straight(0));
}

#[test]
fn splines_pass_through_their_fit_points() {
    // Each half is x = t, y = (3t − t³) / 2.
    let natural = format!("0 SPLINE 11 0 21 0 11 1 21 1 11 2 21 0 {}", lines(&[[0.0; 2], [2.0, 0.0]]));
    assert_area(&domain(&drawing(&natural)), 1.25);
    // x = 3t² − 2t³, y = t − t².
    let steep =
        format!("0 SPLINE 12 0 22 5 13 0 23 -1 11 0 21 0 11 1 21 0 {}", lines(&[[0.0; 2], [1.0, 0.0]]));
    assert_area(&domain(&drawing(&steep)), 0.2);
    // By symmetry the slope at a corner is 3/4 along each axis, so each side bulges by 21/160.
    let closed = "0 SPLINE 70 1 11 0 21 0 11 1 21 0 11 1 21 1 11 0 21 1";
    assert_area(&domain(&drawing(closed)), 1.0 + 4.0 * 21.0 / 160.0);
}

#[test]
fn blocks_are_placed_turned_mirrored_stretched_and_repeated() {
    let blocks = "0 BLOCK 2 Cap 10 1 20 1 0 LWPOLYLINE 70 1 10 3 20 1 42 1 10 1 20 1 0 ENDBLK \
                  0 BLOCK 2 turned 0 INSERT 2 CAP 50 90 0 ENDBLK 0 BLOCK 2 unused 0 REGION 0 ENDBLK";
    for (insert, corners, area) in [
        ("2 cap 10 5 20 5", [[5.0, 5.0], [7.0, 6.0]], 0.5),
        ("2 cap 10 5 41 -1", [[3.0, 0.0], [5.0, 1.0]], 0.5),
        ("2 cap 10 5 230 -1", [[-7.0, 0.0], [-5.0, 1.0]], 0.5),
        ("2 cap 41 3 42 -2 50 90", [[0.0, 0.0], [2.0, 6.0]], 3.0),
        ("2 turned 41 3 42 -2", [[-3.0, -4.0], [0.0, 0.0]], 3.0),
    ] {
        let cap = domain(&with_blocks(blocks, &format!("0 INSERT {insert} 0 ATTRIB 0 SEQEND")));
        assert_box(&cap, corners);
        assert_area(&cap, area * PI);
    }
    // The spacing turns with the array, and is not scaled.
    let array = "0 INSERT 2 cap 41 0.5 42 0.5 50 90 70 3 71 2 44 2 45 3";
    let plate = domain(&with_blocks(blocks, &(rectangle([-3.6, -0.1], [0.1, 5.1]) + array)));
    assert_area(&plate, 3.7 * 5.2 - 6.0 * PI / 8.0);
}

#[test]
fn what_is_drawn_twice_counts_once() {
    let again = lines(&[[3.0, 0.0], [1.0, 1e-9]]) + &lines(&[[2.0, 0.0], [4.0, 0.0], [4.0, 0.0]]);
    let circles = "0 CIRCLE 10 2 20 2 40 1 0 CIRCLE 10 -2 20 2 40 1 230 -1 0 ARC 10 2 20 2 40 1 50 350 51 20";
    let plate = domain(&drawing(&(rectangle([0.0; 2], [4.0; 2]).repeat(2) + &again + circles)));
    assert_relative_eq!(plate.area(), 16.0 - PI, max_relative = 1e-9);
}

#[test]
fn small_gaps_are_closed_with_a_note_and_small_sides_stay() {
    let gapped = lines(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [1e-5, 1.0], [0.0, 0.99999], [0.0, 2e-5]]);
    let file = OutlineFile::parse("part.dxf", drawing(&gapped)).unwrap();
    assert_eq!(file.outlines()[0].side_count(), 5);
    assert!(matches!(file.notes()[0].remark, Remark::ClosedGaps { count: 1, widest: 2e-5, .. }));
}

#[test]
fn a_stray_line_far_away_does_not_blur_the_part() {
    let far = lines(&[[1e6, 0.0], [1e6, 1.0]]);
    let plate = domain(&drawing(&(rectangle([0.0; 2], [1.0; 2]) + &far + "0 CIRCLE 10 0.5 20 0.5 40 0.01")));
    assert_area(&plate, 1.0 - 1e-4 * PI);
}

#[test]
fn centre_lines_divide_nothing() {
    let part = "0 LWPOLYLINE 70 1 10 2 20 0 10 0 20 2 10 -2 20 0 10 0 20 -2 0 CIRCLE 40 1";
    let centre = lines(&[[-3.0, 0.0], [3.0, 0.0]]) + &lines(&[[0.0, -3.0], [0.0, 3.0]]);
    let file = problem("centre", drawing(&(centre + part)), "").unwrap();
    assert_area(file.problem().boundary(), 8.0 - PI);
    assert!(matches!(file.notes()[0].remark, Remark::LooseLines { count: 2, .. }));
}

#[test]
fn only_what_is_shown_in_the_model_counts_unless_a_layer_is_asked_for() {
    let layers = "0 LAYER 2 Off 62 -7 0 LAYER 2 Cold 70 1";
    let blocks = "0 BLOCK 2 b 0 CIRCLE 8 Shown 40 0.5 0 ENDBLK";
    let entities = "0 CIRCLE 40 1 0 CIRCLE 8 OFF 40 2 0 CIRCLE 8 cold 40 3 0 CIRCLE 67 1 40 4 0 CIRCLE 60 1 40 5 \
                    0 INSERT 8 Cold 2 b 0 REGION 8 Off";
    let sheet = file(&[("TABLES", layers), ("BLOCKS", blocks), ("ENTITIES", entities)]);
    let shown = problem("shown", &sheet, "").unwrap();
    assert_area(shown.problem().boundary(), PI);
    assert_eq!(shown.notes()[0].remark, Remark::HiddenLayers { names: vec!["Off".into(), "Cold".into()] });
    assert_area(problem("shown", &sheet, "layers = ['COLD', '0']").unwrap().problem().boundary(), 8.0 * PI);
}

#[test]
fn layers_name_sides_in_any_encoding() {
    let header = "9 $DWGCODEPAGE 3 ANSI_1251";
    let sheet =
        file(&[("HEADER", header), ("ENTITIES", &(rectangle([0.0; 2], [3.0; 2]) + "0 LINE 8 @ 10 1 11 2"))]);
    let (before, after) = sheet.split_once('@').unwrap();
    for name in ["Жар".as_bytes(), b"\xC6\xE0\xF0", b"\\U+0416\\U+0430\\U+0440"] {
        let text = [before.as_bytes(), name, after.as_bytes()].concat();
        let padded = text.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b" \r\n"[..]);
        for bytes in [binary(&text, true), binary(&text, false), padded, text] {
            let file = OutlineFile::parse("part", bytes).unwrap();
            assert_eq!(file.names().collect::<Vec<_>>(), [("0", &[0, 1, 2, 3, 4, 5][..]), ("Жар", &[1])]);
        }
    }
}

#[test]
fn at_chooses_among_areas_that_nest_touch_and_are_tangent() {
    let rings = drawing("0 CIRCLE 40 3 0 CIRCLE 40 2 0 CIRCLE 40 1.9999 0 ARC 10 9 40 1 50 0 51 90");
    for (x, area) in [(2.5, 5.0), (1.99995, 4.0 - 1.9999 * 1.9999), (0.0, 1.9999 * 1.9999)] {
        let file = problem("rings", &rings, &format!("at = [{}, {}]", 0.6 * x, 0.8 * x)).unwrap();
        assert_relative_eq!(file.problem().boundary().area(), area * PI, max_relative = 1e-9);
    }
    let fillet = drawing(&(rectangle([0.0; 2], [3.0; 2]) + "0 ARC 10 1 20 1 40 1 50 180 51 270"));
    assert_area(problem("fillet", &fillet, "at = [0.1, 0.1]").unwrap().problem().boundary(), 1.0 - PI / 4.0);
    assert_area(
        problem("fillet", &fillet, "at = [4, 4]\nscale = 2").unwrap().problem().boundary(),
        32.0 + PI,
    );
}

#[test]
fn the_areas_of_regions_join_the_domain() {
    let arch = "0 SPLINE 71 2 10 0 20 0 10 2 20 3 10 4 20 0 0 ELLIPSE 10 2 20 3 11 1 40 0.5";
    let sheet = drawing(&(rectangle([0.0; 2], [4.0; 2]) + arch));
    let regions = format!(
        "[[region]]\nat = [2, 1]\n{MATERIAL}\n[[region]]\nfile = 'arch.dxf'\nat = [2, 3]\n{MATERIAL}"
    );
    let file = problem("arch", sheet, &regions).unwrap();
    assert_area(file.problem().boundary(), 16.0);
    assert_relative_eq!(&areas(&file)[..], &[PI / 2.0, 4.0, 12.0 - PI / 2.0][..], max_relative = 1e-12);
}

#[test]
fn obstacles_may_be_several_and_have_no_holes() {
    let pipes = drawing("0 CIRCLE 40 2 0 CIRCLE 40 1 0 CIRCLE 10 9 40 3");
    let lengths = |keys: &str| {
        let boundary = problem("pipes", &pipes, keys).unwrap().problem().boundary().clone();
        (0..boundary.side_count()).map(|side| (boundary.side_length(side) / PI).round()).collect::<Vec<_>>()
    };
    assert_eq!(lengths("exterior = true"), [4.0, 6.0]);
    assert_eq!(lengths("exterior = true\nat = [1.5, 0]"), [4.0]);
}

#[test]
fn the_stored_problem_with_every_key_of_a_drawing_opens() {
    let file = ProblemFile::read(stored("v1-drawing/problem.toml")).unwrap();
    let whole = 800.0 + 50.0 * PI + 80.0 - 4.0 * PI;
    let (core, inlay) = (8.0 * PI, 25.0 + 6.25 * PI);
    let found: Vec<_> = areas(&file).iter().map(|area| 1e6 * area).collect();
    // Closing the gap bends the inlay's arc a little.
    assert_relative_eq!(&found[..], &[core, inlay, whole - core - inlay][..], max_relative = 2e-3);
    assert_area(file.problem().boundary(), 1e-6 * whole);
    assert_eq!(file.groups()[0].sides(), [6, 7]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn order_direction_and_place_do_not_matter(
        sides in Just(Vec::from_iter(0..6)).prop_shuffle(), flips: [bool; 6], degrees in 0.0..360.0, offset in -1e3..1e3,
    ) {
        let corners = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 2.0]];
        let side = |k: usize| lines(&if flips[k] { [corners[(k + 1) % 6], corners[k]] } else { [corners[k], corners[(k + 1) % 6]] });
        let block = format!("0 BLOCK 2 L {} 0 CIRCLE 10 0.5 20 0.5 40 0.25 0 ENDBLK", sides.into_iter().map(side).collect::<String>());
        let part = domain(&with_blocks(&block, &format!("0 INSERT 2 L 10 {offset} 41 -2 50 {degrees}")));
        assert_relative_eq!(part.area(), 2.0 * (3.0 - PI / 16.0), max_relative = 1e-11);
    }
}
