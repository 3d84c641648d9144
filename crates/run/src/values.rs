//! The temperature of a finished run at any times and points, with its error.

use std::cmp::Ordering;

use heatbem::Step;
use heatbem::assembly::Bounds;

use crate::failure::Failure;
use crate::findings::Findings;
use crate::runnable::Runnable;

/// So many values are computed at once. That bounds the memory, and the work that is left when a caller gives up.
const BATCH: usize = 50_000;

/// See [`Solved::temperatures`](crate::Solved::temperatures).
pub fn temperatures<D: Runnable>(
    step: &Step<D>,
    findings: &Findings<D>,
    probes: &[D::Probe],
    before_batch: impl Fn(),
) -> Result<Vec<[f64; 2]>, Failure> {
    let problem = step.solution().problem();
    let timed = |&probe: &D::Probe| {
        if problem.is_steady() { D::probe(problem.end_time(), D::point_of(probe)) } else { probe }
    };
    let probes: Vec<D::Probe> = probes.iter().map(timed).collect();
    if let Some(probe) = probes.iter().find(|probe| !probe.as_ref().iter().all(|x| x.is_finite())) {
        return Err(Failure::BadInput(format!("the time and the point {probe:?} must be finite")));
    }
    // A place costs far more than a further time at it, so the times of one place go into one batch.
    let mut order: Vec<usize> = (0..probes.len()).collect();
    order.sort_by(|&a, &b| by_place::<D>(&probes[a], &probes[b]));

    let bounds = Bounds::of(step.solution().equation());
    let mut values = vec![[f64::NAN; 2]; probes.len()];
    for batch in order.chunks(BATCH) {
        before_batch();
        let at: Vec<D::Probe> = batch.iter().map(|&k| probes[k]).collect();
        let temperatures = step.solution().temperatures_at(&at)?;
        let errors =
            findings.errors.as_ref().map(|errors| errors.of_values(&at, &temperatures)).transpose()?;
        for (i, &k) in batch.iter().enumerate() {
            values[k] = match &errors {
                Some(errors) => bounds.confine(temperatures[i], errors[i]).into(),
                None => [bounds.confine(temperatures[i], 0.0).0, f64::NAN],
            };
        }
    }
    // The mesh is graded for the run's own probes, so their errors need no margin.
    for (probe, row) in step.probes().iter().zip(&findings.probes) {
        let first = order.partition_point(|&k| by_place::<D>(&probes[k], probe).is_lt());
        for &k in order[first..].iter().take_while(|&&k| probes[k] == *probe) {
            values[k] = [row.u, row.error.unwrap_or(f64::NAN)];
        }
    }
    Ok(values)
}

/// By the point, and then by the time. Both are finite.
fn by_place<D: Runnable>(a: &D::Probe, b: &D::Probe) -> Ordering {
    a.as_ref().iter().rev().partial_cmp(b.as_ref().iter().rev()).unwrap_or(Ordering::Equal)
}
