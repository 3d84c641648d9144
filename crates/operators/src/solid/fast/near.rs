//! The depths of the triangles, and the pairs of them that the near field joins.

use heatbem_mesh::solid::bounds::BoxTree;

use crate::error::Error;
use crate::solid::basis::sizes;
use crate::solid::blocks::Blocks;
use crate::solid::layers::Layers;
use crate::solid::space::Column;
use crate::time::bands::{BANDS, band_top};

/// A triangle is in the far field of a band if each of its functions of space has at most this area over the shortest
/// lag. Twice as much would give it more proxies than functions; half as much doubles the near field.
const AREA: f64 = 1.0;
/// And if the square of its diameter is at most this many times that lag, so that a sliver lies in a few boxes.
const LENGTH: f64 = 256.0;
/// With fewer triangles, the near field would hold nearly all pairs anyway.
const LEAST_COLUMNS: usize = 64;

/// The trial columns of one depth.
struct Group {
    depth: usize,
    columns: Vec<usize>,
    tree: BoxTree,
    /// When the first of their elements starts.
    start: f64,
}

pub(crate) struct Near<'a> {
    layers: &'a Layers,
    /// Of the test and of the trial columns.
    pub depths: [Vec<usize>; 2],
    groups: Vec<Group>,
}

impl<'a> Near<'a> {
    pub fn new(layers: &'a Layers) -> Self {
        let (trials, functions) = (&layers.trial.layout.columns, sizes(layers.trial.degree())[1]);
        let compress = layers.options.compress && trials.len() >= LEAST_COLUMNS;
        let tune: f64 = std::env::var("HB_AREA").map_or(AREA, |x| x.parse().unwrap());
        let depth = |Column { piece, .. }: &Column| {
            let least =
                (piece.area / (tune * functions as f64)).max(piece.triangle.diameter().powi(2) / LENGTH);
            (1..BANDS).take_while(|&next| compress && layers.lags.scale * band_top(next) >= least).count()
        };
        let depths: [Vec<usize>; 2] =
            [&layers.test, &layers.trial].map(|space| space.layout.columns.iter().map(depth).collect());
        let group = |depth| {
            let columns: Vec<usize> = (0..trials.len()).filter(|&k| depths[1][k] == depth).collect();
            let start = columns.iter().map(|&k| trials[k].members[0].times[0]).reduce(f64::min)?;
            let tree = BoxTree::new(&columns.iter().map(|&k| trials[k].bounds).collect::<Vec<_>>());
            Some(Group { depth, columns, tree, start })
        };
        let groups = (0..BANDS).filter_map(group).collect();
        Self { layers, depths, groups }
    }

    /// Visits the blocks of the near field in the rows of a test column, as [`Blocks::between`] does.
    pub fn for_blocks(
        &self,
        blocks: &mut Blocks,
        column: usize,
        mut visit: impl FnMut(usize, usize, usize, &[f64]),
    ) -> Result<(), Error> {
        let (test, trials) = (&self.layers.test.layout.columns[column], &self.layers.trial.layout.columns);
        let (end, mut result) = (test.members[test.members.len() - 1].times[1], Ok(()));
        for group in self.groups.iter().filter(|group| group.start < end) {
            let cut = group.depth.min(self.depths[0][column]);
            let reach = self.layers.lags.reach(band_top(cut).min(end - group.start));
            group.tree.search(&|bounds| bounds.gap(&test.bounds) <= reach, &mut |k| {
                if result.is_ok() {
                    result = blocks.between([test, &trials[group.columns[k]]], cut, &mut visit);
                }
            });
        }
        result
    }
}
