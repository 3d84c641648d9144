//! The temperature of a part in three dimensions: on its surface, and on slices through it.
//!
//! ```
//! use heatbem::solid::{Problem, Surface};
//! use heatbem::{Adaptive, Record};
//! use heatbem_report::solid::{Field, Plane, Sampling, vtk};
//! use heatbem_report::Report;
//!
//! // A cube at 0 whose faces are brought to 1.
//! let problem = Problem::new(Surface::cuboid([0.0; 3], [1.0; 3])?, 0.1)?.dirichlet_value(1.0);
//! let last = Adaptive::solid(&problem).until(50).last().expect("a run has a step")?;
//! let field = Field::new(last.solution(), &Sampling::new().times(vec![0.1]).slices(vec![Plane::Z(0.5)]))?;
//!
//! let (mut page, mut slices) = (Vec::new(), Vec::new());
//! Report::new("A cube", &[Record::from(&last)], &last).field(&field).write(&mut page)?;
//! vtk::write_slices(&mut slices, &field, 0)?;
//! assert!(page.starts_with(b"<!DOCTYPE html>") && slices.starts_with(b"<?xml"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod facets;
mod field;
mod plane;
mod sampling;
mod section;
mod skin;
mod skin_errors;
mod skin_extremes;
mod slice;
pub mod vtk;

pub use field::Field;
pub(crate) use plane::AXES;
pub use plane::Plane;
pub use sampling::Sampling;
pub(crate) use skin::Skin;
pub use slice::Slice;
