//! What a domain holds beside its own material.

use std::fmt::Debug;
use std::sync::Arc;

use heatbem_mesh::{Boundary, Partition};

use super::datum::Datum;
use super::features::Features;
use super::region::Region;

/// What a problem asks of that in any dimension.
pub trait Interior: Clone + Debug + Send + Sync {
    /// The number of parts that have one material each.
    fn subdomains(&self) -> usize;

    /// Whether no part has the domain's own material.
    fn is_filled_by_regions(&self) -> bool;

    /// The sources of all parts.
    fn sources(&self) -> Vec<&Datum>;
}

/// One material, and no source.
#[derive(Clone, Debug)]
pub struct Homogeneous;

impl Interior for Homogeneous {
    fn subdomains(&self) -> usize {
        1
    }

    fn is_filled_by_regions(&self) -> bool {
        false
    }

    fn sources(&self) -> Vec<&Datum> {
        Vec::new()
    }
}

/// Regions and sources, and an initial temperature that may vary.
#[derive(Clone, Debug)]
pub struct Composite {
    pub(crate) source: Option<Datum>,
    pub(crate) regions: Arc<[Region]>,
    pub(crate) partition: Partition,
    pub(crate) baseline: Option<f64>,
    pub(crate) initial_features: Features,
}

impl Composite {
    pub(super) fn new(boundary: &Boundary) -> Self {
        Self {
            source: None,
            regions: Arc::new([]),
            partition: Partition::whole(boundary),
            baseline: None,
            initial_features: Features::default(),
        }
    }
}

impl Interior for Composite {
    fn subdomains(&self) -> usize {
        self.partition.subdomains().len()
    }

    fn is_filled_by_regions(&self) -> bool {
        self.partition.subdomains().iter().all(|subdomain| subdomain.region().is_some())
    }

    fn sources(&self) -> Vec<&Datum> {
        self.regions.iter().map(|region| &region.source).chain([&self.source]).flatten().collect()
    }
}
