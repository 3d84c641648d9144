//! Sample geometries, random meshes, and the invariants by brute force.

use std::f64::consts::{PI, TAU};

use heatbem_mesh::{Boundary, Edge, Element, Frame, Mesh, Outline, Point, Span, Split};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub const SQUARE: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
pub const SPLITS: [Split; 3] = [Split::Space, Split::Time, Split::Both];

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2108), failure_persistence: None, ..Default::default() }
}

pub fn square() -> Boundary {
    Boundary::polygon(&SQUARE).unwrap()
}

pub fn rectangle(width: f64, height: f64) -> Boundary {
    Boundary::polygon(&SQUARE.map(|[x, y]| [width * x, height * y])).unwrap()
}

pub fn inside(outline: Outline) -> Boundary {
    Boundary::interior(outline, vec![]).unwrap()
}

pub fn ellipse(s: f64) -> Point {
    [1.5 * (TAU * s).cos(), (TAU * s).sin()]
}

pub fn polar(radius: impl Fn(f64) -> f64) -> impl Fn(f64) -> Point {
    move |s| [radius(TAU * s) * (TAU * s).cos(), radius(TAU * s) * (TAU * s).sin()]
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub fn span(root: usize, level: u32, index: u64) -> Span {
    (0..level).rev().fold(Span::whole(root), |span, bit| span.halves()[(index >> bit) as usize % 2])
}

/// Boundaries of every kind: straight, with unequal sides, curved, with a hole, and exterior.
pub fn boundaries() -> Vec<Boundary> {
    let hole = Outline::circle([0.6, 0.5], 0.25).unwrap();
    let half_disk = Outline::with_arcs(&[[3.0, 0.0], [5.0, 0.0]], &[0.0, PI]).unwrap();
    vec![
        square(),
        Boundary::polygon(&[[0.1, 1e-17], [0.3, 2.7], [0.41, 2.6]]).unwrap(),
        Boundary::circle([5e5, 5e6], 30.0).unwrap(),
        Boundary::interior(Outline::polygon(&SQUARE).unwrap(), vec![hole]).unwrap(),
        Boundary::exterior(vec![Outline::curve(ellipse).unwrap(), half_disk]).unwrap(),
    ]
}

pub fn any_boundary() -> impl Strategy<Value = Boundary> {
    prop::sample::select(boundaries())
}

/// Rounds of marks, each a random element and a split.
pub type Rounds = Vec<Vec<(prop::sample::Index, Split)>>;

pub fn any_rounds() -> impl Strategy<Value = Rounds> {
    let mark = (any::<prop::sample::Index>(), prop::sample::select(&SPLITS[..]));
    prop::collection::vec(prop::collection::vec(mark, 1..4), 1..12)
}

/// Picks among the newest elements, which drives the refinement deep.
pub fn marks_of(mesh: &Mesh, round: &[(prop::sample::Index, Split)]) -> Vec<(usize, Split)> {
    round.iter().map(|(pick, split)| (mesh.len() - 1 - pick.index(mesh.len().min(12)), *split)).collect()
}

pub fn refined(mut mesh: Mesh, rounds: &Rounds) -> Mesh {
    for round in rounds {
        mesh.refine(&marks_of(&mesh, round)).unwrap();
    }
    mesh
}

fn follows(first: Span, second: Span, next_root: usize) -> bool {
    let (end, start) = (first.fractions()[1], second.fractions()[0]);
    if end == 1.0 {
        second.root() == next_root && start == 0.0
    } else {
        second.root() == first.root() && start == end
    }
}

fn is_neighbour(frame: &Frame, a: Element, b: Element, edge: Edge) -> bool {
    match edge {
        Edge::Forward => {
            a.time().overlaps(b.time()) && follows(a.space(), b.space(), frame.next_panel(a.space().root()))
        }
        Edge::Later => a.space().overlaps(b.space()) && follows(a.time(), b.time(), a.time().root() + 1),
        _ => is_neighbour(frame, b, a, edge.opposite()),
    }
}

pub fn assert_tiling(mesh: &Mesh) {
    let elements = mesh.elements();
    let area: u128 = elements.iter().map(|e| 1 << (100 - e.space().level() - e.time().level())).sum();
    assert_eq!(area, ((mesh.frame().panel_count() * mesh.frame().slab_count()) as u128) << 100);
    for (i, a) in elements.iter().enumerate() {
        assert!(!elements[..i].iter().any(|b| a.space().overlaps(b.space()) && a.time().overlaps(b.time())));
    }
}

pub fn assert_neighbours(mesh: &Mesh) {
    let elements = mesh.elements();
    for (i, &element) in elements.iter().enumerate() {
        for edge in Edge::ALL {
            let mut expected: Vec<_> =
                (0..mesh.len()).filter(|&j| is_neighbour(mesh.frame(), element, elements[j], edge)).collect();
            let along_time = matches!(edge, Edge::Backward | Edge::Forward);
            expected.sort_by_key(|&j| if along_time { elements[j].time() } else { elements[j].space() });
            assert_eq!(mesh.neighbours(i, edge).collect::<Vec<_>>(), expected, "{edge:?} of {i}");
        }
    }
}

/// The space level with its panel's offset, and the time level.
fn levels(mesh: &Mesh, index: usize) -> [u32; 2] {
    let (frame, element) = (mesh.frame(), mesh.elements()[index]);
    let length = |root| frame.length(Span::whole(root));
    let root = element.space().root();
    let others =
        std::iter::successors(Some(frame.next_panel(root)), |&r| (r != root).then(|| frame.next_panel(r)));
    let longest = others.map(length).fold(0.0, f64::max);
    let offset = (longest / length(root) + 1e-9).log2().floor() as u32;
    [element.space().level() + offset, element.time().level()]
}

pub fn is_closed_at(mesh: &Mesh, i: usize) -> bool {
    let mut neighbours = Edge::ALL.into_iter().flat_map(|edge| mesh.neighbours(i, edge));
    neighbours.all(|j| levels(mesh, i).iter().zip(levels(mesh, j)).all(|(a, b)| a.abs_diff(b) <= 1))
}

pub fn assert_sound(mesh: &Mesh) {
    assert_tiling(mesh);
    assert_neighbours(mesh);
    assert!((0..mesh.len()).all(|i| is_closed_at(mesh, i)));
}

/// Asserts that a result is the given error, and that its message holds some words.
macro_rules! assert_refused {
    ($result:expr, $pattern:pat, $words:expr) => {{
        let error = $result.unwrap_err();
        assert!(matches!(error, $pattern), "{error:?}");
        assert!(error.to_string().contains($words), "{error}");
    }};
}
pub(crate) use assert_refused;
