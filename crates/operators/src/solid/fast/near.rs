//! The depths of the triangles, and the pairs of them that the near field joins.

use heatbem_mesh::solid::bounds::BoxTree;

use crate::error::Error;
use crate::solid::basis::sizes;
use crate::solid::layers::Layers;
use crate::solid::space::Column;
use crate::time::bands::{BANDS, band_top};

/// A triangle is in the far field of a band if each of its functions of space has at most this area over the shortest lag
/// and the square of the digits, to which the proxies of a box are proportional. The near field then costs about as much
/// as the far field: for constants, and for polynomials, whose near field is cheaper for each function. More test
/// functions, as a residual has, make only the near field dearer, and raise the area by the root of their ratio.
const AREA: [f64; 2] = [48.0, 2.7];
/// And if the square of its diameter is at most this many times that lag, so that a sliver lies in a few boxes.
const LENGTH: f64 = 256.0;
/// With fewer triangles, the near field would hold nearly all pairs anyway.
const LEAST_COLUMNS: usize = 64;

/// The columns of one depth.
struct Group {
    depth: usize,
    columns: Vec<usize>,
    tree: BoxTree,
    /// When the first of their elements starts, and when the last ends.
    times: [f64; 2],
}

pub(crate) struct Near<'a> {
    layers: &'a Layers,
    /// Of the test and of the trial columns.
    pub depths: [Vec<usize>; 2],
    /// The side whose columns ask for their partners, and the columns of the other.
    side: usize,
    groups: Vec<Group>,
}

impl<'a> Near<'a> {
    /// For the partners of the test columns (`side` 0), or of the trial columns.
    pub fn new(layers: &'a Layers, side: usize) -> Self {
        let (all, [tests, trials]) =
            (layers.columns(), [&layers.test, &layers.trial].map(|own| sizes(own.degree())[1]));
        let functions = ((tests.max(trials) * trials) as f64).sqrt();
        let compress = layers.options.compress && all[1].len() >= LEAST_COLUMNS;
        let area = AREA[usize::from(trials > 1)] * functions / f64::from(layers.digits).powi(2);
        let depth = |Column { piece, .. }: &Column| {
            let least = (piece.area / area).max(piece.triangle.diameter().powi(2) / LENGTH);
            (1..BANDS).take_while(|&next| compress && layers.lags.scale * band_top(next) >= least).count()
        };
        let (depths, others): ([Vec<usize>; 2], _) =
            (all.map(|own| own.iter().map(depth).collect()), all[1 - side]);
        let group = |depth| {
            let columns: Vec<usize> = (0..others.len()).filter(|&k| depths[1 - side][k] == depth).collect();
            let times =
                columns.iter().map(|&k| others[k].times()).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
            let tree = BoxTree::new(&columns.iter().map(|&k| others[k].bounds).collect::<Vec<_>>());
            Some(Group { depth, columns, tree, times })
        };
        let groups = (0..BANDS).filter_map(group).collect();
        Self { layers, depths, side, groups }
    }

    /// Visits the columns of the other side that may be within reach of a column, each with the first band of lags that
    /// the far field leaves to the two.
    pub fn for_partners(
        &self,
        column: usize,
        mut visit: impl FnMut(&Column, usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (all, mut result) = (self.layers.columns(), Ok(()));
        let (own, others) = (&all[self.side][column], all[1 - self.side]);
        for group in &self.groups {
            let (cut, times) = (group.depth.min(self.depths[self.side][column]), [own.times(), group.times]);
            let longest = band_top(cut).min(times[self.side][1] - times[1 - self.side][0]);
            let reach = if longest > 0.0 { self.layers.lags.reach(longest).powi(2) } else { -1.0 };
            group.tree.search(&|bounds| bounds.squared_gap(&own.bounds) <= reach, &mut |k| {
                if result.is_ok() {
                    result = visit(&others[group.columns[k]], cut);
                }
            });
        }
        result
    }
}
