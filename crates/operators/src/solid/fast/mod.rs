//! Products in nearly linear time.
//!
//! Each triangle has a *depth*: the number of bands of lags, from the longest on, in which the kernel is smooth over it.
//! In the bands that two triangles both have, they meet through the proxies of the boxes that they lie in: the far field.
//! The shorter lags do not reach far, and give the entries of the near field.

mod boxes;
mod fan;
mod far;
mod gaussians;
mod held;
mod near;
mod proxies;
mod rows;
mod within_memory;

pub use held::Held;
