//! The `[[contact]]` tables.

use std::collections::BTreeSet;

use heatbem::assembly::{self, ContactFault};
use heatbem::{Geometry, Problem};
use toml::Spanned;

use super::keys::ContactKeys;
use super::peak_keys::Reference;
use super::peaks::regions_of;
use super::source::Source;
use crate::Error;
use crate::error::quoted;

/// Two regions, the lower first. `None` is what lies in no region.
type Pair = [Option<usize>; 2];

/// One of the two that a table names. A name may stand for several regions.
struct Party {
    label: String,
    regions: Vec<Option<usize>>,
}

/// Gives `problem`, whose regions have these `names`, its contacts.
pub(super) fn apply<D: Geometry>(
    source: &Source<'_>,
    mut problem: Problem<D>,
    tables: &[Spanned<ContactKeys>],
    names: &[Option<String>],
) -> Result<Problem<D>, Error> {
    if tables.is_empty() {
        return Ok(problem);
    }
    let touching = touching(&problem);
    for ContactKeys { between, conductance } in tables.iter().map(Spanned::get_ref) {
        let [first, second] = &between.get_ref()[..] else {
            return Err(source.error(between, "`between` takes two regions, such as [\"core\", 0]"));
        };
        let (first, second) = (party(source, names, first)?, party(source, names, second)?);
        let refusal = |fault: ContactFault| {
            let cause = format!("the contact between {} and {}: {fault}", first.label, second.label);
            match fault {
                ContactFault::Conductance(_) => source.error(conductance, cause),
                _ => source.error(between, cause),
            }
        };
        if first.regions.iter().any(|region| second.regions.contains(region)) {
            return Err(refusal(ContactFault::SameRegion));
        }
        let joins = |a, b| first.regions.contains(a) && second.regions.contains(b);
        let pairs: Vec<&Pair> = touching.iter().filter(|[a, b]| joins(a, b) || joins(b, a)).collect();
        if pairs.is_empty() {
            return Err(refusal(ContactFault::Apart));
        }
        for &pair in pairs {
            problem = problem.contact(pair, conductance.get_ref().0).map_err(|error| match error {
                assembly::Error::Contact { fault, .. } => refusal(fault),
                other => source.error(between, other.to_string()),
            })?;
        }
    }
    Ok(problem)
}

/// The regions that share an interface.
fn touching<D: Geometry>(problem: &Problem<D>) -> BTreeSet<Pair> {
    let pair = |subdomains: [usize; 2]| {
        let [a, b] = subdomains.map(|subdomain| D::region_of(problem.partition(), subdomain));
        [a.min(b), a.max(b)]
    };
    D::interfaces(problem.partition()).map(pair).collect()
}

fn party(
    source: &Source<'_>,
    names: &[Option<String>],
    reference: &Spanned<Reference>,
) -> Result<Party, Error> {
    if let Reference::Number(0) = reference.get_ref() {
        return Ok(Party { label: called(None), regions: vec![None] });
    }
    let (_, regions) =
        regions_of(names, reference.get_ref()).map_err(|cause| source.error(reference, cause))?;
    let label = match reference.get_ref() {
        Reference::Name(name) => quoted(name),
        Reference::Number(_) => called(Some(regions[0])),
    };
    Ok(Party { label, regions: regions.into_iter().map(Some).collect() })
}

/// A region by its number in the file.
fn called(region: Option<usize>) -> String {
    region.map_or("what lies in no region".to_owned(), |region| format!("region {}", region + 1))
}

/// Why the point of a probe cannot serve, if it lies on a contact but for the `rounding` of its coordinates.
pub(super) fn ambiguity<D: Geometry>(problem: &Problem<D>, point: D::Point, rounding: f64) -> Option<String> {
    /// In a layer that is thinner than the rounding, this share of its volume over its wall takes the place of that.
    const OF_LAYER: f64 = 0.1;
    problem.contact_near(point, rounding)?;
    let radius = problem.bulks().map(|bulk| OF_LAYER * bulk.volume / bulk.wall).fold(rounding, f64::min);
    let [first, second] = problem.contact_near(point, radius)?.between.map(called);
    Some(format!(
        "lies on the contact between {first} and {second}, where the temperature has two values; move it by {:.0e} or more \
         into the one that is meant",
        2.0 * radius
    ))
}
