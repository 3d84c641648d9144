//! The errors of temperatures that are sampled at the same points at several times.

use heatbem::{Domain, Errors};

use crate::error::Error;

/// So many values are estimated at once. Each takes some hundred bytes meanwhile, and a field may have 10⁸.
const BATCH: usize = 200_000;

/// The errors of `values`, which like the result are laid out `[time][point]`.
///
/// A place costs far more than a further time at it, so each batch has all times of its points.
pub(crate) fn errors_at<D: Domain>(
    errors: &Errors<D>,
    times: &[f64],
    points: &[D::Point],
    values: &[f64],
) -> Result<Vec<f64>, Error> {
    let mut result = vec![0.0; values.len()];
    let indices: Vec<usize> = (0..points.len()).collect();
    for batch in indices.chunks(BATCH.div_ceil(times.len().max(1))) {
        let slots: Vec<usize> = (0..times.len())
            .flat_map(|time| batch.iter().map(move |point| time * points.len() + point))
            .collect();
        let probe = |slot: &usize| D::probe(times[slot / points.len()], points[slot % points.len()]);
        let probes: Vec<_> = slots.iter().map(probe).collect();
        let shown: Vec<_> = slots.iter().map(|&slot| values[slot]).collect();
        for (slot, error) in slots.into_iter().zip(errors.of_values(&probes, &shown)?) {
            result[slot] = error;
        }
    }
    Ok(result)
}
