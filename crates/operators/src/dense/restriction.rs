//! A dense operator on a part of its space: some of the unknowns, or the continuous functions.

use heatbem_kernels::small_matrix::add_scaled;
use rayon::prelude::*;

use super::matrix::DenseLayer;
use super::slab::Slab;
use super::storage::Storage;
use crate::continuous::Continuous;
use crate::error::Error;

impl DenseLayer {
    /// The rows and columns of the unknowns that are `kept`, which are numbered anew in their order. Each element has to
    /// keep some.
    #[doc(hidden)]
    pub fn among(&self, kept: impl Fn(usize) -> bool) -> Self {
        let mut old_places: Vec<usize> =
            (0..self.len()).filter(|&i| kept(i)).map(|i| self.places[i]).collect();
        let mut order: Vec<usize> = (0..old_places.len()).collect();
        order.sort_unstable_by_key(|&i| old_places[i]);
        old_places.sort_unstable();
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &i)| places[i] = place);

        let narrowed = |slab: &Slab| {
            let [first, end] =
                [slab.first, slab.end].map(|end| old_places.partition_point(|&place| place < end));
            let mut values = Storage::zeros((end - first) * end);
            for (new, old) in
                values.chunks_mut(end).zip(old_places[first..end].iter().map(|&place| slab.row(place)))
            {
                new.iter_mut().zip(&old_places).for_each(|(value, &column)| *value = old[column]);
            }
            Slab { first, end, values }
        };
        Self { slabs: self.slabs.iter().map(narrowed).collect(), order, places }
    }

    /// Cᵀ A C, for this operator A on the [broken](Continuous::broken) space of `space`. It takes less memory than
    /// A, and can be factorized in the same way.
    ///
    /// # Errors
    /// [`Error::Length`] or [`Error::ForeignMesh`] if the unknowns of this operator do not fit that space.
    pub fn restrict<S: Sync>(&self, space: &Continuous<S>) -> Result<Self, Error> {
        if self.len() != space.rows {
            return Err(Error::Length { expected: space.rows, found: self.len() });
        }
        // A continuous function lives on elements that overlap in time, and so within one slab.
        let slab_of = |&(i, _): &(usize, f64)| self.slabs.partition_point(|slab| slab.end <= self.places[i]);
        let homes: Vec<usize> = (0..space.len()).map(|k| slab_of(&space.column(k)[0])).collect();
        if (0..space.len()).any(|k| space.column(k).iter().any(|entry| slab_of(entry) != homes[k])) {
            return Err(Error::ForeignMesh);
        }
        let mut order: Vec<usize> = (0..space.len()).collect();
        order.sort_by_key(|&k| self.places[space.column(k)[0].0]);
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &k)| places[k] = place);

        let mut slabs: Vec<Slab> = Vec::new();
        for own in order.chunk_by(|&a, &b| homes[a] == homes[b]) {
            let (broken, first) = (&self.slabs[homes[own[0]]], places[own[0]]);
            let end = first + own.len();
            let mut values = Storage::zeros(own.len() * end);
            values.par_chunks_mut(end).zip(own).for_each(|(row, &test)| {
                let mut tested = vec![0.0; broken.end];
                for &(i, factor) in space.column(test) {
                    add_scaled(&mut tested, factor, broken.row(self.places[i]));
                }
                for (value, &trial) in row.iter_mut().zip(&order) {
                    *value =
                        space.column(trial).iter().map(|&(j, factor)| factor * tested[self.places[j]]).sum();
                }
            });
            slabs.push(Slab { first, end, values });
        }
        Ok(Self { order, places, slabs })
    }
}
