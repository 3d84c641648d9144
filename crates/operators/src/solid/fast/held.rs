//! Products with the near and the far field: once, or with both held.

use heatbem_kernels::small_matrix::add_scaled;
use rayon::prelude::*;

use super::fan::{Direction, Fan, Scratch};
use super::far::Far;
use super::near::Near;
use super::rows::Rows;
use super::within_memory::{Extent, build_columns};
use crate::error::{Error, check_length};
use crate::scratch::ScratchPool;
use crate::solid::blocks::Blocks;
use crate::solid::layers::Layers;

/// The shares of a sum that are formed apart, in this grouping for any number of threads.
const SHARES: usize = 16;

type Pool = ScratchPool<Scratch, Box<dyn Fn() -> Scratch + Send + Sync>>;

enum Field {
    /// By test element.
    Entries(Vec<Rows>),
    /// By trial column.
    Factors(Vec<Fan>, Pool),
}

/// [`Layers`] that are ready for many products.
pub struct Held {
    layers: Layers,
    near: Field,
    far: Far,
}

/// Adds to `sums` what `add` adds for each of so many items, which it gets share by share.
fn add_in_shares(
    sums: &mut [f64],
    items: usize,
    add: impl Fn(std::ops::Range<usize>, &mut [f64]) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let (len, shares) = (sums.len(), SHARES.min(items));
    let of_share = |k: usize| {
        let mut own = vec![0.0; len];
        add(k * items / shares..(k + 1) * items / shares, &mut own).map(|()| own)
    };
    for own in (0..shares).into_par_iter().with_max_len(1).map(of_share).collect::<Vec<_>>() {
        add_scaled(sums, 1.0, &own?);
    }
    Ok(())
}

impl Layers {
    /// The product, without holding anything. The density of a kind that is not wanted is not read.
    pub fn apply(&self, densities: [&[f64]; 2]) -> Result<Vec<f64>, Error> {
        Ok(self.apply_to_all(&[densities])?.swap_remove(0))
    }

    /// Several products, which share the integrals.
    pub(in crate::solid) fn apply_to_all(&self, all: &[[&[f64]; 2]]) -> Result<Vec<Vec<f64>>, Error> {
        all.iter().try_for_each(|&densities| self.check(densities))?;
        let (near, pool) = (Near::new(self, 1), ScratchPool::new(|| Scratch::new(self)));
        let mut products: Vec<f64> = {
            let far = Far::new(self, &near);
            all.iter().flat_map(|&densities| far.apply(densities)).collect()
        };
        add_in_shares(&mut products, self.columns()[1].len(), |columns, sums| {
            pool.with(|scratch| {
                for column in columns {
                    let fan = Fan::new(self, &near, column, scratch)?;
                    for (&densities, sums) in all.iter().zip(sums.chunks_exact_mut(self.test.len())) {
                        self.add(&fan, densities, sums, scratch);
                    }
                }
                Ok(())
            })
        })?;
        Ok(products.chunks_exact(self.test.len()).map(<[f64]>::to_vec).collect())
    }

    /// Holds the near field and the far field, for many products.
    pub fn hold(&self) -> Result<Held, Error> {
        let near = Near::new(self, self.side_of_columns());
        Ok(Held {
            layers: self.clone(),
            near: self.near_field(&near, Extent::All)?,
            far: Far::new(self, &near),
        })
    }

    /// Fails if [`hold`](Self::hold) would for lack of memory, as far as a small part of its work can tell.
    pub fn check_room(&self) -> Result<(), Error> {
        self.near_field(&Near::new(self, self.side_of_columns()), Extent::Sample).map(drop)
    }

    fn side_of_columns(&self) -> usize {
        usize::from(self.trial.degree().space() > 0)
    }

    fn near_field(&self, near: &Near, extent: Extent) -> Result<Field, Error> {
        let side = self.side_of_columns();
        let (count, memory) = (self.columns()[side].len(), self.options.memory);
        let field = if side == 0 {
            let pool = ScratchPool::new(|| (Blocks::new(self), Vec::new()));
            let of_column = |k| pool.with(|blocks| Rows::of_column(self, near, k, blocks));
            let columns =
                build_columns(extent, count, memory, of_column, |rows| rows.iter().map(Rows::bytes).sum())?;
            let mut rows: Vec<Rows> = columns.into_iter().flatten().collect();
            rows.sort_unstable_by_key(|own| own.element);
            Field::Entries(rows)
        } else {
            let layers = self.clone();
            let pool: Pool = ScratchPool::new(Box::new(move || Scratch::new(&layers)));
            let of_column = |k| pool.with(|scratch| Fan::new(self, near, k, scratch));
            Field::Factors(build_columns(extent, count, memory, of_column, Fan::bytes)?, pool)
        };
        Ok(field)
    }

    fn add(&self, fan: &Fan, densities: [&[f64]; 2], sums: &mut [f64], scratch: &mut Scratch) {
        for kind in (0..2).filter(|&kind| self.kinds[kind] && !densities[kind].is_empty()) {
            fan.add(self, kind, Direction::Forward(densities[kind], sums), scratch);
        }
    }
}

impl Held {
    /// Those of the near field, which count against the memory.
    pub(in crate::solid) fn bytes(&self) -> u64 {
        match &self.near {
            Field::Entries(rows) => rows.iter().map(|own| own.bytes() as u64).sum(),
            Field::Factors(fans, _) => fans.iter().map(|own| own.bytes() as u64).sum(),
        }
    }

    /// As [`Layers::apply`].
    pub fn apply(&self, densities: [&[f64]; 2]) -> Result<Vec<f64>, Error> {
        let layers = &self.layers;
        layers.check(densities)?;
        let mut product = self.far.apply(densities);
        // A density that is zero, as that of K is where the temperature is given, needs no near field.
        let used = [0, 1].map(|kind| layers.kinds[kind] && densities[kind].iter().any(|&own| own != 0.0));
        match &self.near {
            Field::Entries(rows) => {
                let of = |kind: usize| {
                    if used[kind] { densities[kind].to_vec() } else { vec![0.0; layers.trial.len()] }
                };
                let (both, n) = ([of(0), of(1)].concat(), layers.trial.functions());
                let all = product.par_chunks_mut(layers.test.functions()).zip(rows);
                all.for_each_init(Vec::new, |room, (sums, rows)| rows.add(sums, (&both, n), room));
            }
            Field::Factors(fans, pool) => add_in_shares(&mut product, fans.len(), |share, sums| {
                let densities = [0, 1].map(|kind| if used[kind] { densities[kind] } else { &[] });
                pool.with(|scratch| {
                    fans[share].iter().for_each(|fan| layers.add(fan, densities, sums, scratch))
                });
                Ok(())
            })?,
        }
        Ok(product)
    }

    /// The part of that product which passes through the far field.
    pub(in crate::solid) fn apply_far(&self, densities: [&[f64]; 2]) -> Result<Vec<f64>, Error> {
        self.layers.check(densities)?;
        Ok(self.far.apply(densities))
    }

    /// The products of the transposes of V and of K with `values`; zero for a kind that is not among the `wanted`.
    pub fn apply_transposed(&self, values: &[f64], wanted: [bool; 2]) -> Result<[Vec<f64>; 2], Error> {
        let layers = &self.layers;
        check_length(values, layers.test.len())?;
        let (m, n, len) = (layers.test.functions(), layers.trial.functions(), layers.trial.len());
        let mut both = vec![0.0; 2 * len];
        match &self.near {
            Field::Entries(rows) => add_in_shares(&mut both, rows.len(), |share, sums| {
                let mut room = Vec::new();
                share.for_each(|k| rows[k].add_transposed(&values[k * m..][..m], (sums, n), &mut room));
                Ok(())
            })?,
            Field::Factors(fans, pool) => {
                for kind in (0..2).filter(|&kind| layers.kinds[kind] && wanted[kind]) {
                    let of_fan = |(fan, column): (&Fan, &crate::solid::space::Column)| {
                        let mut sums = vec![0.0; column.members.len() * n];
                        pool.with(|scratch| {
                            fan.add(layers, kind, Direction::Backward(values, &mut sums), scratch)
                        });
                        sums
                    };
                    let all: Vec<_> = fans.par_iter().zip(layers.columns()[1]).map(of_fan).collect();
                    let members = layers.columns()[1].iter().flat_map(|column| &column.members);
                    for (member, own) in members.zip(all.iter().flat_map(|sums| sums.chunks_exact(n))) {
                        both[kind * len + member.element as usize * n..][..n].copy_from_slice(own);
                    }
                }
            }
        }
        let mut sums = [0, 1].map(|kind| both[kind * len..][..len].to_vec());
        self.far.add(1, [values; 2], &mut sums);
        (0..2).filter(|&kind| !wanted[kind]).for_each(|kind| sums[kind].fill(0.0));
        Ok(sums)
    }
}

impl std::fmt::Debug for Held {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Held")
            .field("elements", &self.layers.test.layout.elements.len())
            .finish_non_exhaustive()
    }
}
