//! Further bisections towards the singularities, for polynomials and in three dimensions.
//!
//! One bisection divides the error of a smooth element by about 2^(p + 1), and that at t = 0 or a corner by little
//! more than 1, whatever the degree. With one a step, these would lead η while marking refines the rest in vain.
//! In three dimensions that holds for constants too, since a split in space is dear. On a quenched cube the further
//! bisections at t = 0 reach the same η in half the steps, and with a tenth fewer elements.

use heatbem_assembly::Degree;
use heatbem_estimators::Indicators;
use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::{Lineage, Split};

use crate::{Domain, Error};

/// For the second and the third bisection, in space and in time: how many times the least marked indicator an
/// element's must be. These give the least η for the elements on the paper's singular problem.
const THRESHOLDS: [[f64; 2]; 2] = [[2.0, 1.0], [f64::INFINITY, 6.0]];

/// Narrow elements count from this degree in space on, and with lower polynomials once ζ is this many times η. Until then they
/// cost an L-shape nothing of its rate.
const NARROW_FROM: usize = 3;
const NARROW_LEAD: f64 = 3.0;

/// The indicators, with η^t raised on narrow elements.
///
/// An element that is narrow for its duration, as at a corner, has almost no η^t, whatever its residual in time. Where it
/// meets a shorter one that residual ends abruptly, which is in η^x, and splits in space only sharpen that edge. ζ^x is what
/// such an edge costs. At a high degree in space nothing else outweighs it, and η would stall.
pub(crate) fn with_narrow_elements(indicators: Indicators, degree: Degree) -> Result<Indicators, Error> {
    let do_lead = degree.space() > 0 && indicators.totals().zeta() > NARROW_LEAD * indicators.totals().eta();
    if degree.space() < NARROW_FROM && !do_lead {
        return Ok(indicators);
    }

    let raised = |(eta_t, zeta_x): (&f64, &f64)| eta_t.max(*zeta_x);
    let eta_t = indicators.eta_t().iter().zip(indicators.zeta_x()).map(raised).collect();
    Ok(Indicators::new(
        indicators.eta_x().to_vec(),
        eta_t,
        indicators.zeta_x().to_vec(),
        indicators.zeta_t().to_vec(),
    )?)
}

/// Whether there is anything to split again.
pub(crate) fn pays<D: Domain>(degree: Degree) -> bool {
    degree.space() > 0 || in_time_pays::<D>(degree)
}

fn in_time_pays<D: Domain>(degree: Degree) -> bool {
    degree.time() > 0 || D::Mesh::DIMENSIONS == 3
}

/// Splits again the children that touch t = 0 or a corner, where `marks` have split towards it. `lineage` leads from
/// the mesh of the marks to `mesh`, and the result to the new one.
pub(crate) fn deepen<D: Domain>(
    mesh: &mut D::Mesh,
    mut lineage: Lineage,
    marks: &[(usize, Split)],
    indicators: &Indicators,
    degree: Degree,
) -> Result<Lineage, Error> {
    let marked = |&(i, split): &(usize, Split)| {
        [(Split::Time, indicators.eta_x()[i]), (Split::Space, indicators.eta_t()[i])]
            .map(|(other, eta)| (split != other).then_some(eta))
    };
    let least = marks.iter().flat_map(marked).flatten().fold(f64::INFINITY, f64::min);
    for [in_space, in_time] in THRESHOLDS {
        let mut further = Vec::new();
        for i in 0..mesh.len() {
            let Ok(mark) = marks.binary_search_by_key(&lineage.parent(i), |mark| mark.0) else { continue };
            let [eta_x, eta_t] = marked(&marks[mark]).map(Option::unwrap_or_default);
            if degree.space() > 0 && eta_x >= in_space * least && D::is_at_corner(mesh, i) {
                further.push((i, Split::Space));
            }
            if in_time_pays::<D>(degree)
                && eta_t >= in_time * least
                && (mesh.time(i).root(), mesh.time(i).index()) == (0, 0)
            {
                further.push((i, Split::Time));
            }
        }
        further.retain(|&(i, split)| mesh.can_split(i, split));
        lineage = lineage.then(&mesh.refine(&further)?);
    }
    Ok(lineage)
}
