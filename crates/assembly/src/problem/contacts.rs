//! The contacts of a problem.

use super::contact::{Contact, ContactFault};
use super::definition::Problem;
use super::geometry::Geometry;
use crate::error::Error;

/// Above this Biot number, the corners of a side act on most scales as if its temperature were given, and those of a contact as
/// if it were perfect.
pub const HIGH_BIOT: f64 = 30.0;

impl<D: Geometry> Problem<D> {
    /// Puts a `conductance` c on the interface `between` two of the [`regions`](Self::regions), which have to be set first.
    /// They count from 0, and `None` is what lies in no region. The flux through the interface is c times the jump of the
    /// temperature, which has two values there. So a solution refuses a point on it, with [`Error::OnContact`].
    ///
    /// ```
    /// use heatbem_assembly::{Material, Problem, Region};
    /// use heatbem_mesh::Boundary;
    ///
    /// let core = Region::new(Boundary::circle([0.0, 0.0], 0.01)?, Material::new(150.0, 1.6e6)?);
    /// let rod = Problem::new(Boundary::circle([0.0, 0.0], 0.02)?, 600.0)?.material(Material::new(2.0, 2e6)?);
    /// let rod = rod.regions([core])?.contact([Some(0), None], 800.0)?;
    /// assert_eq!(rod.contacts()[0].conductance, 800.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Contact`], with its [`ContactFault`].
    pub fn contact(mut self, between: [Option<usize>; 2], conductance: f64) -> Result<Self, Error> {
        if self.contacts().iter().any(|contact| contact.joins(between)) {
            return Err(Error::Contact { between, fault: ContactFault::Repeated });
        }
        let contact = Contact { between, conductance };
        self.check_contact(contact)?;
        self.interior.contacts.push(contact);
        Ok(self)
    }

    /// Its contacts. All other interfaces are perfect.
    pub fn contacts(&self) -> &[Contact] {
        &self.interior.contacts
    }

    pub(super) fn check_contact(&self, contact: Contact) -> Result<(), Error> {
        let Contact { between, conductance } = contact;
        let partition = self.partition();
        let is_at =
            |subdomains: [usize; 2]| contact.joins(subdomains.map(|own| D::region_of(partition, own)));
        let fault = if between.iter().flatten().any(|&region| region >= self.region_list().len()) {
            ContactFault::UnknownRegion
        } else if between[0] == between[1] {
            ContactFault::SameRegion
        } else if !(1e-100..=1e100).contains(&conductance) {
            ContactFault::Conductance(conductance)
        } else if !D::interfaces(partition).any(is_at) {
            ContactFault::Apart
        } else {
            return Ok(());
        };
        Err(Error::Contact { between, fault })
    }

    pub(super) fn contact_between(&self, subdomains: [usize; 2]) -> Option<&Contact> {
        let regions = subdomains.map(|subdomain| D::region_of(self.partition(), subdomain));
        self.contacts().iter().find(|contact| contact.joins(regions))
    }

    /// 1/c between two subdomains, and 0 if they have no contact.
    #[doc(hidden)]
    pub fn resistance_between(&self, subdomains: [usize; 2]) -> f64 {
        self.contact_between(subdomains).map_or(0.0, |contact| contact.conductance.recip())
    }

    /// Whether an interface of this `size` between two subdomains is perfect on most scales, to the poorer conductor at least.
    #[doc(hidden)]
    pub fn is_tight(&self, subdomains: [usize; 2], size: f64) -> bool {
        let [first, second] = subdomains.map(|own| self.conductivity_of(D::region_of(self.partition(), own)));
        size > HIGH_BIOT * first.min(second) * self.resistance_between(subdomains)
    }
}
