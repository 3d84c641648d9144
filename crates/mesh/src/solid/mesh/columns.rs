//! The elements of each facet in order of time, from which neighbours are found without links.

use super::Element;

#[derive(Clone)]
pub(super) struct Columns {
    /// Where the column of each facet starts, and the last one ends.
    starts: Vec<u32>,
    indices: Vec<u32>,
}

impl Columns {
    pub fn new(facets: usize, elements: &[Element]) -> Self {
        let mut starts = vec![0; facets + 1];
        elements.iter().for_each(|element| starts[element.facet as usize] += 1);
        (0..facets).for_each(|facet| starts[facet + 1] += starts[facet]);
        let mut indices = vec![0; elements.len()];
        for (index, element) in elements.iter().enumerate() {
            starts[element.facet as usize] -= 1;
            indices[starts[element.facet as usize] as usize] = index as u32;
        }
        for ends in starts.windows(2) {
            indices[ends[0] as usize..ends[1] as usize].sort_unstable_by_key(|&i| elements[i as usize].time);
        }
        Self { starts, indices }
    }

    #[inline]
    pub fn of(&self, facet: u32) -> &[u32] {
        &self.indices[self.starts[facet as usize] as usize..self.starts[facet as usize + 1] as usize]
    }
}
