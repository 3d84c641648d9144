//! The entries of V and K, block by block, for a caller that keeps only a combination of them.

use rayon::prelude::*;

use crate::entries::Entries;
use crate::error::Error;
use crate::layer::Layer;
use crate::plane::gaussians::Kernel;
use crate::precision::check_accuracy;
use crate::scratch::ScratchPool;
use crate::space::Space;
use crate::time::bands::Lags;
use crate::time::cache::CACHE_BYTES;

/// The rows of one test element.
#[derive(Debug)]
pub struct Blocks<'a> {
    entries: [Entries<'a>; 2],
    functions: usize,
}

impl Blocks<'_> {
    /// Writes the entries of V (0) or K (1) with a `trial` element to `block`, a row for each test function.
    pub fn fill(&mut self, layer: usize, trial: usize, block: &mut [f64]) {
        block.fill(0.0);
        self.entries[layer].fill(trial..trial + 1, block, self.functions);
    }
}

/// Calls `visit` for each element of `space`, with its one of `items` and its rows of that `accuracy`.
///
/// # Errors
/// [`Error::Accuracy`]; [`Error::NotSquare`] if the space is a grid.
pub fn by_rows<T: Send>(
    space: &Space,
    accuracy: f64,
    items: Vec<T>,
    visit: impl Fn(usize, T, &mut Blocks) + Sync,
) -> Result<(), Error> {
    check_accuracy(accuracy)?;
    let (layout, workspace) = (space.layout().ok_or(Error::NotSquare)?, space.workspace());
    let (lags, functions) = (Lags::new(workspace.time_scale(), accuracy), space.sizes().next().unwrap_or(0));
    let entries = |layer| Entries::new([&layout; 2], Kernel::new(layer), &lags, workspace, CACHE_BYTES);
    let pool =
        ScratchPool::new(|| Blocks { entries: [Layer::Single, Layer::Double].map(entries), functions });
    layout.by_support(items).into_par_iter().with_max_len(1).for_each(|members| {
        pool.with(|blocks| {
            for (i, item) in members {
                blocks.entries.iter_mut().for_each(|entries| entries.start_row(i));
                visit(i, item, blocks);
            }
        });
    });
    Ok(())
}
