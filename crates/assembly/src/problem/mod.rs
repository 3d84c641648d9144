//! The initial-boundary value problem.

mod condition;
mod conditions;
mod contact;
mod contacts;
mod datum;
mod definition;
mod features;
mod geometry;
mod interior;
mod lookup;
mod materials;
mod region;
mod remainder;
mod series;
mod side_law;
mod start;
mod temperature_law;
mod two_values;

pub use self::condition::Condition;
pub(crate) use self::condition::Term;
pub use self::contact::{Contact, ContactFault};
pub use self::contacts::HIGH_BIOT;
pub use self::datum::Datum;
pub use self::definition::{Method, Problem};
pub(crate) use self::features::Features;
pub(crate) use self::geometry::Footprint;
pub use self::geometry::{Bulk, Geometry};
pub use self::region::{Material, Region};
pub use self::remainder::State;
pub(crate) use self::series::LARGEST_DATA;
pub use self::series::TimeSeries;
pub(crate) use self::side_law::Role;
pub use self::side_law::{Coefficients, SideLaw};
pub use self::start::Start;
pub use self::temperature_law::TemperatureLaw;
