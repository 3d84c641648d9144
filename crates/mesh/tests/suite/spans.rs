//! Spans against integer arithmetic, and grids.

use heatbem_mesh::{Boundary, Element, Error, Frame, Grid, Lineage, Mesh, Outline, Span};
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn spans_are_levels_and_indices(bits: u64, level in 0..=62u32, other_level in 0..=62u32, flip in 0..64u32) {
        let (index, other_index) = ((bits >> 2) >> (62 - level), ((bits ^ (1u64 << flip)) >> 2) >> (62 - other_level));
        let (a, b) = (span(3, level, index), span(3, other_level, other_index));
        assert_eq!((a.root(), a.level(), a.index()), (3, level, index));
        assert_eq!(a.fractions(), [index, index + 1].map(|k| k as f64 / 2f64.powi(level as i32)));
        assert_eq!(a.parent(), (level > 0).then(|| span(3, level - 1, index / 2)));
        let coarser = level.min(other_level);
        assert_eq!(a.ancestor(other_level), span(3, coarser, index >> (level - coarser)));

        let nested = index >> (level - coarser) == other_index >> (other_level - coarser);
        assert_eq!(a.overlaps(b), nested);
        assert_eq!(a.contains(b), nested && level <= other_level);
        assert!(!a.overlaps(Span::whole(2)) && Span::whole(2) < a);
        assert!(nested || (a < b) == (index << (62 - level) < other_index << (62 - other_level)));
    }
}

#[test]
fn grids_refuse_bad_nodes_and_overlapping_cells() {
    let cell = |level, index| Element::new(Span::whole(0), span(0, level, index));
    for nodes in [vec![], vec![0.5, 0.5], vec![1.0, 0.0], vec![-0.1], vec![f64::NAN]] {
        assert_refused!(Grid::new(vec![], nodes.clone(), vec![0.5]), Error::BadNodes { .. }, "time");
        assert_refused!(Grid::new(vec![], vec![0.5], nodes), Error::BadNodes { .. }, "space");
    }
    let grid = |cells| Grid::new(cells, vec![0.0, 1.0], vec![0.5]);
    assert_eq!(grid(vec![cell(1, 1), cell(62, 0), cell(2, 1)]).unwrap().len(), 6);
    assert_refused!(grid(vec![cell(1, 1), cell(1, 0), cell(9, 300)]), Error::CellsOverlap { .. }, "0 and 2");
}

#[test]
fn types_can_be_shared_between_threads() {
    fn shared<T: Send + Sync + Clone + std::fmt::Debug>() {}
    shared::<(Outline, Boundary, Frame, Mesh, Lineage, Grid, Error)>();
}
