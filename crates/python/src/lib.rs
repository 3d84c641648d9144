//! `heatbem._native`, the compiled part of the Python package: a thin front on `heatbem-run`.
//!
//! Users call the Python code in `python/heatbem`, whose `_native.pyi` lists what this module has. It is compiled only with
//! the feature `extension`, which maturin sets, so that the rest of the workspace needs no Python.

#[cfg(feature = "extension")]
mod answers;
#[cfg(feature = "extension")]
mod columns;
#[cfg(any(feature = "extension", test))]
mod job;
#[cfg(feature = "extension")]
mod module;
#[cfg(feature = "extension")]
mod waiting;
