//! The two values of the temperature on a contact. A point on it has neither, and one just beside it has that of its side.

use super::contact::Contact;
use super::definition::Problem;
use super::geometry::Geometry;
use crate::error::{Error, Place};

/// A point within this share of the diameter lies on a contact. That is twice the share within which any solver takes a point to
/// be on a wall.
const ON_CONTACT: f64 = 2e-11;
/// The depths at which a point is tried, in units of that. Only faces in space that have been joined across a gap need more than
/// the first.
const DEPTHS: [f64; 4] = [4.0, 1e2, 1e4, 2e5];
/// How far it is slid along the wall, as shares of the way to the middle of the piece. It has to leave a corner by more, the
/// sharper that is.
const SLIDES: [f64; 10] = [0.0, 1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1];

impl<D: Geometry> Problem<D> {
    /// A contact that comes within `radius` of a point.
    #[doc(hidden)]
    pub fn contact_near(&self, point: D::Point, radius: f64) -> Option<&Contact> {
        if self.contacts().is_empty() {
            return None;
        }
        let near = D::interfaces_near(self.partition(), point, radius);
        near.into_iter().find_map(|subdomains| self.contact_between(subdomains))
    }

    fn width_of_contacts(&self, point: D::Point) -> f64 {
        let magnitude = point.as_ref().iter().fold(0.0, |most, x| x.abs().max(most));
        ON_CONTACT * self.geometry().diameter() + 16.0 * f64::EPSILON * magnitude
    }

    /// Refuses a point on a contact.
    #[doc(hidden)]
    pub fn check_off_contacts(&self, point: D::Point) -> Result<(), Error> {
        match self.contact_near(point, self.width_of_contacts(point)) {
            Some(contact) => Err(Error::OnContact { x: Place::of(point.as_ref()), between: contact.between }),
            None => Ok(()),
        }
    }

    /// A point that has the temperature which a `subdomain` has at `point`. It is that point itself, unless that lies on a
    /// contact or beyond the wall of the subdomain. Without any contacts it always is.
    #[doc(hidden)]
    pub fn off_contacts(&self, subdomain: usize, point: D::Point) -> D::Point {
        let serves = |&point: &D::Point| {
            self.check_off_contacts(point).is_ok()
                && self.geometry().holds(self.partition(), subdomain, point)
        };
        if self.contacts().is_empty() || serves(&point) {
            return point;
        }
        let width = self.width_of_contacts(point);
        let under =
            |depth: f64, slide: f64| D::under_wall(self.partition(), subdomain, point, slide, depth * width);
        let mut tries =
            DEPTHS.into_iter().flat_map(|depth| SLIDES.into_iter().map(move |slide| under(depth, slide)));
        tries.find(serves).unwrap_or(point)
    }
}
