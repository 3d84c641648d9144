//! The regions and the sources of a problem.

use std::sync::Arc;

use super::datum::Datum;
use super::definition::{Method, Problem};
use super::geometry::{Bulk, Geometry};
use super::region::{Material, Region};
use crate::error::Error;

impl<D: Geometry> Problem<D> {
    /// Sets the source q of what lies in no region: a power per volume that depends on time alone. A closure is
    /// called with the origin as its point. An exterior domain can have sources only in its regions.
    #[must_use]
    pub fn source(mut self, power_density: impl Into<Datum>) -> Self {
        self.interior.source = Some(power_density.into());
        self
    }

    /// Sets the parts of the domain that have materials of their own, in place of any earlier ones. They may touch
    /// each other and the boundary, and one may lie within another.
    ///
    /// The sides keep their numbers, but meshes in the plane lie on the skeleton of the [`partition`](Self::partition).
    ///
    /// # Errors
    /// Those of [`heatbem_mesh::Partition::new`], or of [`heatbem_mesh::solid::Partition::new`].
    pub fn regions(
        mut self,
        regions: impl IntoIterator<Item = Region<D>>,
    ) -> Result<Self, heatbem_mesh::Error> {
        let regions: Arc<[Region<D>]> = regions.into_iter().collect();
        let shapes: Vec<D> = regions.iter().map(|region| region.shape.clone()).collect();
        self.interior.partition = self.geometry().cut_by(&shapes)?;
        self.interior.regions = regions;
        Ok(self)
    }

    /// The subdomains into which the regions cut the domain.
    pub fn partition(&self) -> &D::Partition {
        &self.interior.partition
    }

    /// The regions.
    pub fn region_list(&self) -> &[Region<D>] {
        &self.interior.regions
    }

    /// The material of a region, or for `None` of what lies in none; there is none if only κ was set.
    pub fn material_of(&self, region: Option<usize>) -> Option<Material> {
        region.map_or(self.material, |region| Some(self.interior.regions.get(region)?.material))
    }

    /// The diffusivity of a region, or for `None` of what lies in none.
    pub fn kappa_of(&self, region: Option<usize>) -> f64 {
        self.material_of(region).map_or(self.diffusivity, Material::diffusivity)
    }

    /// The conductivity of a region, or for `None` of what lies in none; 1 if only κ was set.
    #[doc(hidden)]
    pub fn conductivity_of(&self, region: Option<usize>) -> f64 {
        self.material_of(region).map_or(1.0, Material::conductivity)
    }

    /// Its u₀.
    pub(crate) fn initial_in(&self, region: Option<usize>) -> &Datum {
        region.and_then(|region| self.interior.regions[region].initial.as_ref()).unwrap_or(&self.initial)
    }

    /// That, if it is constant.
    #[doc(hidden)]
    pub fn initial_value_of(&self, region: Option<usize>) -> Option<f64> {
        self.initial_in(region).constant()
    }

    /// Each subdomain.
    #[doc(hidden)]
    pub fn bulks(&self) -> impl ExactSizeIterator<Item = Bulk> {
        D::bulks(&self.interior.partition)
    }

    pub(crate) fn check_interior(&self) -> Result<(), Error> {
        // The regions may have been set anew.
        self.contacts().iter().try_for_each(|&contact| self.check_contact(contact))?;
        let has_source = self.interior.source_of(None).is_some();
        let what = match self.region_list() {
            _ if has_source => "a source",
            [] => return Ok(()),
            _ => "a domain with regions",
        };
        if !self.has_conductivity() {
            Err(Error::NeedsConductivity { what })
        } else if has_source && self.geometry().is_exterior() {
            Err(Error::ExteriorSource)
        } else if self.formulation() == Method::Indirect {
            Err(Error::IndirectMethod)
        } else {
            Ok(())
        }
    }
}
