//! Builds the columns of a near field, and tells early if they will not fit.
//!
//! A column's size is known only once it is built. So a sample of the columns is built first, and its mean foretells the
//! whole: a surface that cannot fit is refused after a few per cent of the work, with about the memory that it needs.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::error::{Error, check_memory};

/// The columns of the sample. Their mean is then known to a tenth of their spread.
const SAMPLE: usize = 128;
/// The forecast is lowered by so many of its standard errors, so that what fits is not refused.
const DOUBT: f64 = 4.0;

/// Which columns are built.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Sample,
    All,
}

/// `build` of that `extent` of `count` columns, in their order, unless the `bytes` of all exceed `memory`.
pub(super) fn build_columns<T: Send>(
    extent: Extent,
    count: usize,
    memory: u64,
    build: impl Fn(usize) -> Result<T, Error> + Sync,
    bytes: impl Fn(&T) -> usize + Sync,
) -> Result<Vec<T>, Error> {
    let taken = AtomicU64::new(0);
    let build_these = |columns: Vec<usize>| -> Result<Vec<(usize, T)>, Error> {
        let of_column = |column: usize| {
            let built = build(column)?;
            let size = bytes(&built) as u64;
            check_memory(taken.fetch_add(size, Ordering::Relaxed) + size, memory)?;
            Ok((column, built))
        };
        columns.into_par_iter().with_max_len(8).map(of_column).collect()
    };
    // Steps of the golden ratio spread the sample evenly, and out of step with any pattern of the mesh.
    let is_sampled =
        |&column: &usize| (column as f64 * 0.618_033_988_749_895).fract() * (count as f64) < SAMPLE as f64;
    let (sample, rest): (Vec<usize>, Vec<usize>) = (0..count).partition(is_sampled);

    let mut all = build_these(sample)?;
    let sizes: Vec<f64> = all.iter().map(|(_, built)| bytes(built) as f64).collect();
    check_memory(
        taken.load(Ordering::Relaxed).saturating_add((least_mean(&sizes) * rest.len() as f64) as u64),
        memory,
    )?;
    if extent == Extent::All {
        all.extend(build_these(rest)?);
    }
    all.sort_unstable_by_key(|&(column, _)| column);
    Ok(all.into_iter().map(|(_, built)| built).collect())
}

/// The least that the mean of what a `sample` is drawn from may be.
fn least_mean(sample: &[f64]) -> f64 {
    let count = sample.len().max(1) as f64;
    let mean = sample.iter().sum::<f64>() / count;
    let variance = sample.iter().map(|size| (size - mean).powi(2)).sum::<f64>() / count;
    (mean - DOUBT * (variance / count).sqrt()).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Columns of 500 to 1,499 bytes, 9,995,000 in all; and how many were built.
    fn attempt(memory: u64) -> (Result<Vec<usize>, Error>, u64) {
        let built = AtomicU64::new(0);
        let build = |column| {
            built.fetch_add(1, Ordering::Relaxed);
            Ok(column)
        };
        (build_columns(Extent::All, 10_000, memory, build, |column| 500 + column % 1000), built.into_inner())
    }

    #[test]
    fn what_cannot_fit_is_refused_after_the_sample_and_what_just_fits_is_built() {
        let (refused, built) = attempt(5_000_000);
        assert!(
            matches!(refused, Err(Error::OutOfMemory { needed: 8_000_000..9_995_000, .. })) && built < 140
        );
        assert!(attempt(9_995_000).0.unwrap().into_iter().eq(0..10_000));
        assert!(attempt(9_994_999).0.is_err());
    }
}
