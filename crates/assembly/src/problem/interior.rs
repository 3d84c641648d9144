//! What a domain holds beside its own material: regions, contacts and sources.

use std::sync::Arc;

use super::contact::Contact;
use super::datum::Datum;
use super::features::Features;
use super::geometry::Geometry;
use super::region::Region;

#[derive(Clone, Debug)]
pub(crate) struct Interior<D: Geometry> {
    pub source: Option<Datum>,
    pub regions: Arc<[Region<D>]>,
    pub partition: D::Partition,
    pub contacts: Vec<Contact>,
    /// These two serve an initial temperature that varies, as it may in the plane.
    pub baseline: Option<f64>,
    pub initial_features: Features,
}

impl<D: Geometry> Interior<D> {
    pub fn new(geometry: &D) -> Self {
        Self {
            source: None,
            regions: Arc::new([]),
            partition: geometry.whole(),
            contacts: Vec::new(),
            baseline: None,
            initial_features: Features::default(),
        }
    }

    /// Whether no part has the domain's own material.
    pub fn is_filled_by_regions(&self) -> bool {
        !self.regions.is_empty() && D::bulks(&self.partition).all(|bulk| bulk.region.is_some())
    }

    /// The sources of all parts.
    pub fn sources(&self) -> Vec<&Datum> {
        self.regions.iter().map(|region| &region.source).chain([&self.source]).flatten().collect()
    }

    /// The source of a region, or for `None` of what lies in none, unless it is zero.
    pub fn source_of(&self, region: Option<usize>) -> Option<&Datum> {
        let source = region.map_or(&self.source, |region| &self.regions[region].source);
        source.as_ref().filter(|power| power.constant() != Some(0.0))
    }

    /// Takes the initial temperatures from the regions.
    pub fn forget_initial(&mut self) {
        self.regions = self.regions.iter().map(|region| Region { initial: None, ..region.clone() }).collect();
    }
}
