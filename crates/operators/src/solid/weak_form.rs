//! The hypersingular operator, as single layers of two vector fields:
//!
//! ```text
//! ⟨Du, v⟩ = ⟨V (n × ∇u), n × ∇v⟩ + ⟨∂ₜV (u n), v n⟩.
//! ```
//!
//! On flat triangles both fields are polynomials again. So each term is one scalar operator, which serves all three
//! components.

use heatbem_mesh::solid::vector::dot;
use rayon::prelude::*;

use super::basis::sizes;
use super::fast::Held;
use super::layers::{Layers, Options, Tested};
use super::measure::cache::Piece;
use super::space::Space;
use super::traces::Trace;
use crate::error::{Error, check_length};
use crate::{Degree, DenseLayer};

/// D, with its scalar operators held as `T`.
#[derive(Debug)]
pub(super) struct WeakForm<T> {
    curls: Term<T>,
    normals: Term<T>,
}

#[derive(Debug)]
struct Term<T> {
    scalar: T,
    /// Of the test and of the trial functions.
    fields: [Fields; 2],
}

/// The map from the functions of a space to the three components of a field.
#[derive(Debug)]
struct Fields {
    functions: Space,
    components: Space,
    by_column: Vec<Trace>,
}

impl Fields {
    fn new(space: &Space, trace: fn(&Piece, usize) -> Trace, degree_of_field: usize) -> Result<Self, Error> {
        let degree = space.degree();
        Ok(Self {
            functions: space.clone(),
            components: space.with_degree(Degree::new(degree_of_field, degree.time())?)?,
            by_column: space.layout.columns.iter().map(|own| trace(&own.piece, degree.space())).collect(),
        })
    }

    fn curls(space: &Space) -> Result<Self, Error> {
        Self::new(space, Trace::curl, space.degree().space() - 1)
    }

    fn normals(space: &Space) -> Result<Self, Error> {
        Self::new(space, Trace::normal, space.degree().space())
    }

    fn trace(&self, element: usize) -> &Trace {
        &self.by_column[self.functions.layout.elements[element].column as usize]
    }

    /// One component of the field of a function.
    fn of(&self, component: usize, coefficients: &[f64]) -> Vec<f64> {
        let mut field = vec![0.0; self.components.len()];
        let given = coefficients.chunks_exact(self.functions.functions());
        for (element, (own, field)) in
            given.zip(field.chunks_exact_mut(self.components.functions())).enumerate()
        {
            self.trace(element).add(component, own, field);
        }
        field
    }

    /// The transpose of [`of`](Self::of), added to `sums`.
    fn add_tested(&self, component: usize, integrals: &[f64], sums: &mut [f64]) {
        let given = integrals.chunks_exact(self.components.functions());
        for (element, (own, sums)) in given.zip(sums.chunks_exact_mut(self.functions.functions())).enumerate()
        {
            self.trace(element).add_transposed(component, own, sums);
        }
    }
}

impl Term<Layers> {
    fn new(fields: [Fields; 2], tested: Tested, options: Options) -> Result<Self, Error> {
        let single = Layers::new(fields.each_ref().map(|own| &own.components), [true, false], options)?;
        Ok(Self { scalar: Layers { tested, ..single }, fields })
    }

    /// Held beside so many bytes that are `taken` already.
    fn hold(self, taken: u64) -> Result<Term<Held>, Error> {
        let budget = self.scalar.options.memory;
        let held = self.scalar.with_memory(budget.saturating_sub(taken)).hold();
        let scalar = held.map_err(|error| in_all(error, budget, |needed| needed.saturating_add(taken)))?;
        Ok(Term { scalar, fields: self.fields })
    }
}

/// The `error` of one term, with the bytes that the whole then needs of its `budget`.
fn in_all(error: Error, budget: u64, whole: impl Fn(u64) -> u64) -> Error {
    match error {
        Error::OutOfMemory { needed, .. } => Error::OutOfMemory { needed: whole(needed), budget },
        other => other,
    }
}

impl WeakForm<Layers> {
    /// Between spaces of at least the degree 1 in space.
    pub fn new([test, trial]: [&Space; 2], options: Options) -> Result<Self, Error> {
        Ok(Self {
            curls: Term::new([Fields::curls(test)?, Fields::curls(trial)?], Tested::Value, options)?,
            normals: Term::new([Fields::normals(test)?, Fields::normals(trial)?], Tested::Rate, options)?,
        })
    }

    pub fn hold(self) -> Result<WeakForm<Held>, Error> {
        let normals = self.normals.hold(0)?;
        Ok(WeakForm { curls: self.curls.hold(normals.scalar.bytes())?, normals })
    }

    /// All entries, in the place of those of ∂ₜV.
    pub fn dense(&self) -> Result<DenseLayer, Error> {
        let Fields { functions: space, components, .. } = &self.curls.fields[0];
        let ([times, n], [_, m]) = (sizes(space.degree()), sizes(components.degree()));
        // The two matrices have the same blocks, so the first tells whether both fit.
        let (budget, own, both) =
            (self.normals.scalar.options.memory, (n * n) as u64, (n * n + m * m) as u64);
        let rates = self.normals.scalar.with_memory(budget / both * own).dense();
        let mut matrix = rates.map_err(|error| in_all(error, budget, |needed| needed / own * both))?;
        let single = self.curls.scalar.dense()?;

        let (rows, places) = matrix.rows_mut(times * n);
        rows.into_par_iter().enumerate().for_each(|(test, rows)| {
            let (width, mut block) = (rows.len() / (times * n), vec![0.0; (times * m).pow(2)]);
            for trial in 0..space.layout.elements.len() {
                if !single.copy_block([test, trial], times * m, &mut block) {
                    continue;
                }
                let first = places[trial * times * n];
                let cosine = dot(space.piece(test).axes[2], space.piece(trial).axes[2]);
                for row in rows.chunks_exact_mut(width) {
                    row[first..][..times * n].iter_mut().for_each(|entry| *entry *= cosine);
                }
                let curls = [test, trial].map(|element| self.curls.fields[0].trace(element));
                for (a, b) in (0..times).flat_map(|a| (0..times).map(move |b| (a, b))) {
                    let entry = |i: usize, j: usize| block[(a * m + i) * times * m + b * m + j];
                    Trace::add_form(curls, entry, &mut rows[a * n * width + first + b * n..], width);
                }
            }
        });
        Ok(matrix)
    }
}

impl<T> WeakForm<T> {
    /// What the test (`side` 0) or the trial space receives from `vectors` on the other, if `apply` gives that for a
    /// scalar operator.
    pub fn products(
        &self,
        side: usize,
        vectors: &[&[f64]],
        apply: impl Fn(&T, &[&[f64]]) -> Result<Vec<Vec<f64>>, Error>,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let lengths = self.curls.fields.each_ref().map(|own| own.functions.len());
        vectors.iter().try_for_each(|vector| check_length(vector, lengths[1 - side]))?;
        let mut products = vec![vec![0.0; lengths[side]]; vectors.len()];
        for Term { scalar, fields } in [&self.curls, &self.normals] {
            let sent: Vec<_> =
                vectors.iter().flat_map(|own| [0, 1, 2].map(|k| fields[1 - side].of(k, own))).collect();
            let received = apply(scalar, &sent.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
            for (k, integrals) in received.iter().enumerate() {
                fields[side].add_tested(k % 3, integrals, &mut products[k / 3]);
            }
        }
        Ok(products)
    }
}
