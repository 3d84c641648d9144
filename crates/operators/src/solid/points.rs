//! The potentials of the two layers at points, on the surface or off it.

use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, add_scaled, dot};
use heatbem_mesh::solid::vector::sub;
use heatbem_mesh::solid::{Point, Surface};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::basis::{sizes, times_parameter};
use super::measure::cache::{Buffers, Scaled};
use super::radial::Radials;
use super::space::{Column, Member, Space};
use crate::error::{Error, check_length};
use crate::scratch::ScratchPool;
use crate::time::bands::Lags;
use crate::time::window::{TimeBasis, Window};

/// Pairs of a time and a point, at which V a + K b is wanted for densities of one space. On the surface, K lacks its jump.
#[derive(Debug)]
pub struct Points<'a> {
    space: &'a Space,
    digits: u8,
    lags: Lags,
    /// From the time 0 to each time.
    windows: Vec<Window>,
    /// Each place with its points: their numbers, and those of their windows.
    places: Vec<(Point, Vec<(usize, u32)>)>,
    count: usize,
}

/// One point, with one element that it feels.
struct Meeting<'a> {
    /// Its number among the points of its place.
    point: usize,
    column: &'a Column,
    element: usize,
    radials: &'a mut Radials,
    radial: usize,
    scaled: &'a Scaled,
    functions: usize,
}

impl Meeting<'_> {
    /// Writes the integrals of the element's functions against k_m, for one kind of measure, unless they are zero.
    fn row(&mut self, m: usize, kind: usize, row: &mut [f64]) -> bool {
        self.radials.integrate(
            (self.radial, m),
            (self.scaled, kind),
            [1, self.functions],
            self.column.piece.area,
            row,
        )
    }
}

impl<'a> Points<'a> {
    /// The times must lie between 0 and the end time.
    pub fn new(space: &'a Space, points: &[(f64, Point)], accuracy: f64) -> Result<Self, Error> {
        let (digits, lags) = space.workspace.lags(accuracy)?;
        let (mut times, mut numbers, mut windows) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
        let mut places: Vec<(Point, Vec<_>)> = Vec::new();
        for (k, &(t, x)) in points.iter().enumerate() {
            let window = *times.entry(t.to_bits().swap_bytes()).or_insert_with(|| {
                windows.push(Window::new(0.0.into(), (t / space.workspace.end_time).into()));
                windows.len() as u32 - 1
            });
            let place = *numbers.entry(x.map(|own| own.to_bits().swap_bytes())).or_insert_with(|| {
                places.push((x, Vec::new()));
                places.len() - 1
            });
            places[place].1.push((k, window));
        }
        Ok(Self { space, digits, lags, windows, places, count: points.len() })
    }

    /// How far from a triangle a point lies on it: twice what [`Surface::locate`] allows.
    pub fn rounding(surface: &Surface) -> f64 {
        let largest = surface.bounding_box().as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
        2e-12 * surface.diameter() + 8.0 * f64::EPSILON * largest
    }

    /// V a + K b at each point, for each of several `[a, b]`.
    pub fn potentials(&self, sets: &[[&[f64]; 2]]) -> Result<Vec<Vec<f64>>, Error> {
        sets.iter().flatten().try_for_each(|density| check_length(density, self.space.len()))?;
        let n = self.space.functions();
        let add = |_, meeting: &mut Meeting, row: &mut [f64], sums: &mut [f64]| {
            for kind in 0..2 {
                if meeting.row(kind, kind, row) {
                    for (sum, set) in sums[meeting.point * sets.len()..].iter_mut().zip(sets) {
                        *sum += dot(row, &set[kind][meeting.element * n..]);
                    }
                }
            }
        };
        let sums = self.for_places(self.space.degree().space(), |points| points * sets.len(), add)?;
        let sums = self.in_order(&sums, sets.len());
        Ok((0..sets.len()).map(|k| sums.iter().map(|own| own[k]).collect()).collect())
    }

    /// The transpose: the sum of the potentials at the points, times `weights`, as a functional of a and of b.
    pub fn functional(&self, weights: &[f64]) -> Result<[Vec<f64>; 2], Error> {
        check_length(weights, self.count)?;
        let (n, len) = (self.space.functions(), self.space.len());
        let add = |place: usize, meeting: &mut Meeting, row: &mut [f64], sums: &mut [f64]| {
            let weight = weights[self.places[place].1[meeting.point].0];
            for kind in 0..2 {
                if meeting.row(kind, kind, row) {
                    add_scaled(&mut sums[kind * len + meeting.element * n..], weight, row);
                }
            }
        };
        let mut total = vec![0.0; 2 * len];
        let all = self.for_places(self.space.degree().space(), |_| 2 * len, add)?;
        all.iter().for_each(|own| add_scaled(&mut total, 1.0, own));
        let double = total.split_off(len);
        Ok([total, double])
    }

    /// The gradients of the [`potentials`](Self::potentials), at points off the surface.
    ///
    /// With d = x − y, which adds one to the degree, ∇V has the kernel −d k₁, and ∇K has n k₁ − (d · n) d k₂.
    pub fn gradients(&self, sets: &[[&[f64]; 2]]) -> Result<Vec<Vec<Point>>, Error> {
        sets.iter().flatten().try_for_each(|density| check_length(density, self.space.len()))?;
        let (degree, [times, n]) = (self.space.degree().space(), sizes(self.space.degree()));
        if degree == Dubiner::MAX {
            return Err(Error::Degree { value: degree, most: Dubiner::MAX - 1 });
        }
        // Takes integrals against the higher degree to those against each function times 1, times u, and times v.
        let [u, v] = [0, 1].map(|axis| times_parameter(degree, axis));
        let one = SmallMatrix::from_fn(n, u.columns, |i, j| f64::from(i == j));
        let products = SmallMatrix { rows: 3 * n, values: [one.values, u.values, v.values].concat(), ..one }
            .transposed();
        let add = |place: usize, meeting: &mut Meeting, row: &mut [f64], sums: &mut [f64]| {
            let ([a, b, c], normal) = (meeting.column.piece.triangle.0, meeting.column.piece.axes[2]);
            let minus_d = [sub(a, self.places[place].0), sub(b, a), sub(c, a)];
            for kind in 0..2 {
                if !meeting.row(kind + 1, kind, row) {
                    continue;
                }
                let mut integrals = vec![0.0; 3 * n * times];
                add_product(&mut integrals, row, &products.values, 3 * n);
                for (sums, set) in sums[3 * sets.len() * meeting.point..].chunks_exact_mut(3).zip(sets) {
                    for (j, integrals) in integrals.chunks_exact(3 * n).enumerate() {
                        let against = |k: usize, kind: usize| {
                            dot(&integrals[k * n..][..n], &set[kind][(meeting.element * times + j) * n..])
                        };
                        (0..3).for_each(|k| add_scaled(sums, against(k, kind), &minus_d[k]));
                        if kind == 0 {
                            add_scaled(sums, against(0, 1), &normal);
                        }
                    }
                }
            }
        };
        let sums = self.for_places(degree + 1, |points| 3 * points * sets.len(), add)?;
        let sums = self.in_order(&sums, 3 * sets.len());
        Ok((0..sets.len())
            .map(|k| sums.iter().map(|own| [0, 1, 2].map(|i| own[3 * k + i])).collect())
            .collect())
    }

    /// The `size` sums of each point, from those of each place.
    fn in_order<'s>(&self, sums: &'s [Vec<f64>], size: usize) -> Vec<&'s [f64]> {
        let mut ordered = vec![&[][..]; self.count];
        for ((_, points), sums) in self.places.iter().zip(sums) {
            points.iter().zip(sums.chunks(size.max(1))).for_each(|(point, own)| ordered[point.0] = own);
        }
        ordered
    }

    /// For each place, so many sums as `size` gives for the number of its points. `add` gets the number of the place,
    /// each of its meetings with the polynomials of `degree` in space, and room for a row.
    fn for_places(
        &self,
        degree: usize,
        size: impl Fn(usize) -> usize + Sync,
        add: impl Fn(usize, &mut Meeting, &mut [f64], &mut [f64]) + Sync,
    ) -> Result<Vec<Vec<f64>>, Error> {
        let (workspace, layout, functions) =
            (&self.space.workspace, &self.space.layout, Dubiner(degree).len());
        let (bases, windows) = (
            [TimeBasis::Samples(1), self.space.time_basis()],
            [self.windows.as_slice().into(), layout.windows.clone()],
        );
        let pool = ScratchPool::new(|| {
            (Radials::new(workspace, &self.lags, bases, windows.clone()), Buffers::default())
        });
        let rounding = Self::rounding(&workspace.surface);
        let of_place = |place: usize, (radials, buffers): &mut (Radials, Buffers)| {
            let (x, points) = &self.places[place];
            let (mut sums, mut row) = (vec![0.0; size(points.len())], vec![0.0; bases[1].len() * functions]);
            for column in &layout.columns {
                let shortest =
                    column.bounds.distance(*x).powi(2) / (4.0 * self.lags.cutoff * self.lags.scale);
                let mut measures = None;
                for (point, &(_, window)) in points.iter().enumerate() {
                    let is_felt =
                        |own: &&Member| self.windows[window as usize].length - own.times[0] > shortest;
                    for member in column.members.iter().take_while(is_felt) {
                        let Some(radial) = radials.find([window, member.window], 0) else { continue };
                        let (triangle, order) = (&column.piece.triangle, ([0, degree], self.digits));
                        let scaled = match &measures {
                            Some(known) => known,
                            None => measures.insert(workspace.measures.of_point(
                                (*x, rounding),
                                triangle,
                                order,
                                buffers,
                            )?),
                        };
                        let element = member.element as usize;
                        add(
                            place,
                            &mut Meeting { point, column, element, radials, radial, scaled, functions },
                            &mut row,
                            &mut sums,
                        );
                    }
                }
            }
            Ok(sums)
        };
        (0..self.places.len())
            .into_par_iter()
            .map(|place| pool.with(|scratch| of_place(place, scratch)))
            .collect()
    }
}
