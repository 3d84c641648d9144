//! The memory of a large matrix.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

/// The size of a huge page. With small pages, the kernel takes as long to hand out a matrix as its entries take to
/// compute.
const HUGE_PAGE: usize = 2 << 20;

/// Numbers that start as zeros, in huge pages where the system has them.
pub(super) enum Storage {
    Heap(Vec<f64>),
    Mapped(MmapMut, usize),
}

impl Storage {
    pub fn zeros(len: usize) -> Self {
        let bytes = len * size_of::<f64>();
        // Whole huge pages make the system align the mapping to them.
        match (bytes >= HUGE_PAGE / 2).then(|| MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE))) {
            Some(Ok(map)) => {
                // Without huge pages the mapping works all the same.
                #[cfg(target_os = "linux")]
                let _ = map.advise(memmap2::Advice::HugePage);
                Self::Mapped(map, len)
            }
            _ => Self::Heap(vec![0.0; len]),
        }
    }
}

impl Clone for Storage {
    fn clone(&self) -> Self {
        Self::Heap(self.to_vec())
    }
}

impl Deref for Storage {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped(map, len) => &bytemuck::cast_slice(map)[..*len],
        }
    }
}

impl DerefMut for Storage {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        match self {
            Self::Heap(values) => values,
            Self::Mapped(map, len) => &mut bytemuck::cast_slice_mut(map)[..*len],
        }
    }
}
