//! Profiles of polynomials that are kept from one mesh to the next, which has mostly the same segments.

use std::sync::Mutex;

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::simd::Lanes;
use heatbem_mesh::Span;
use rustc_hash::FxHashMap;

use super::trace::Trace;
use crate::layer::Layer;
use crate::scratch::locked;

/// The most that is kept: some ten thousand profiles, which are all the costly ones of a few hundred segments.
const MOST_LANES: usize = (1 << 25) / size_of::<Lanes>();

/// All that a profile depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    /// The test and the trial functions.
    pub supports: [(Span, Polynomials); 2],
    pub layer: Layer,
    pub trace: Trace,
    pub band: usize,
    /// The bits of the cutoff.
    pub cutoff: u64,
}

#[derive(Debug, Default)]
pub(crate) struct ProfileCache(Mutex<Kept>);

#[derive(Debug, Default)]
struct Kept {
    profiles: FxHashMap<Key, Box<[Lanes]>>,
    lanes: usize,
}

impl ProfileCache {
    /// Fills `rows` with the profile, from the cache or else by `compute`. A full cache starts afresh.
    pub(super) fn fill(&self, key: Key, rows: &mut [Lanes], compute: impl FnOnce(&mut [Lanes])) {
        if let Some(known) = locked(&self.0).profiles.get(&key) {
            return rows.copy_from_slice(known);
        }
        compute(rows);
        let (rows, mut kept) = (Box::<[Lanes]>::from(&*rows), locked(&self.0));
        if kept.lanes > MOST_LANES {
            *kept = Kept::default();
        }
        kept.lanes += rows.len();
        kept.profiles.insert(key, rows);
    }
}
