//! The near field of one trial column, in its two factors.
//!
//! With polynomials, a block has far more entries than its measure and its radial kernel together. So the density is first
//! multiplied with the kernels, once for each test window, and each test element then needs one product with a measure.

use std::ops::Range;

use heatbem_kernels::simd::{F8, Lanes, Simd, prefetch};
use heatbem_kernels::vectorized;
use rustc_hash::FxHashMap;

use super::near::Near;
use crate::error::Error;
use crate::solid::basis::sizes;
use crate::solid::layers::Layers;
use crate::solid::measure::cache::{Buffers, Scaled};
use crate::solid::radial::Radials;
use crate::solid::space::Member;
use crate::time::bands::band_top;

/// Measures are shared, and so lie all over the memory. Unless they are asked for so many links ahead, and their headers
/// twice as many, a product spends four fifths of its time waiting for them.
const AHEAD: usize = 4;

/// All test elements that the near field of a trial column reaches.
#[derive(Debug, Default)]
pub(crate) struct Fan {
    column: usize,
    groups: Vec<Group>,
    links: Vec<Link>,
    /// The test elements, link by link, with their groups.
    targets: Vec<[u32; 2]>,
    /// For each kind, the octaves at which the tails of its measures begin.
    tails: [Vec<i32>; 2],
}

/// The test elements with one window and one first band.
#[derive(Debug)]
struct Group {
    member: Member,
    cut: usize,
    /// For each kind, the octaves that their measures cover.
    octaves: [[i32; 2]; 2],
}

/// One test column.
#[derive(Debug)]
struct Link {
    scaled: Scaled,
    /// The product of the two areas.
    area: f64,
    targets: Range<u32>,
}

/// What one thread keeps from one fan to the next.
pub(crate) struct Scratch {
    radials: Radials,
    buffers: Buffers,
    /// For each group: slot by slot, for each trial function of space and each test function of time.
    fields: Vec<Lanes>,
    /// For each group: where its field begins, and the first octave in which it is not zero.
    places: Vec<(usize, i32)>,
}

impl Scratch {
    pub fn new(layers: &Layers) -> Self {
        Self {
            radials: layers.radials(),
            buffers: Buffers::default(),
            fields: Vec::new(),
            places: Vec::new(),
        }
    }
}

/// A product with the operator, from a density to sums; or one with its transpose, from values to sums.
pub(crate) enum Direction<'a> {
    Forward(&'a [f64], &'a mut [f64]),
    /// The sums are those of the column's own elements, in their order.
    Backward(&'a [f64], &'a mut [f64]),
}

impl Fan {
    pub fn new(layers: &Layers, near: &Near, column: usize, scratch: &mut Scratch) -> Result<Self, Error> {
        let (mut fan, mut numbers) = (Self { column, ..Self::default() }, FxHashMap::default());
        let trial = &layers.trial.layout.columns[column];
        near.for_partners(column, |test, cut| {
            let Some(shortest) = layers.shortest_lag([test, trial], cut) else { return Ok(()) };
            let reached = trial.felt_by_each(test, [shortest, band_top(cut)]).filter(|own| !own.1.is_empty());
            let mut rows = reached.map(|own| own.0).peekable();
            if rows.peek().is_none() {
                return Ok(());
            }
            let (scaled, first) = (layers.measures([test, trial], &mut scratch.buffers)?, fan.targets.len());
            let ranges = [0, 1].map(|kind| scaled.octaves(kind).filter(|_| layers.kinds[kind]));
            if ranges == [None; 2] {
                return Ok(());
            }
            for row in rows {
                let number = *numbers.entry((row.window, cut)).or_insert_with(|| {
                    fan.groups.push(Group { member: *row, cut, octaves: [[i32::MAX, i32::MIN]; 2] });
                    fan.groups.len() - 1
                });
                for (all, own) in fan.groups[number].octaves.iter_mut().zip(ranges) {
                    *all = own.map_or(*all, |own| [all[0].min(own[0]), all[1].max(own[1])]);
                }
                fan.targets.push([row.element, number as u32]);
            }
            for (kind, [_, end]) in (0..2).filter_map(|kind| Some((kind, ranges[kind]?))) {
                if !scaled.measures[kind].tail.is_empty() && !fan.tails[kind].contains(&end) {
                    fan.tails[kind].push(end);
                }
            }
            let (area, targets) =
                (test.piece.area * trial.piece.area, first as u32..fan.targets.len() as u32);
            fan.links.push(Link { scaled, area, targets });
            Ok(())
        })?;
        Ok(fan)
    }

    /// Its bytes, with its share of the measures.
    pub fn bytes(&self) -> usize {
        let share = |link: &Link| {
            let holders = std::sync::Arc::strong_count(&link.scaled.measures);
            link.scaled.measures.iter().map(|own| own.bytes()).sum::<usize>()
                / holders.saturating_sub(1).max(1)
        };
        size_of_val(&self.links[..])
            + size_of_val(&self.targets[..])
            + self.links.iter().map(share).sum::<usize>()
    }

    /// Adds the product for one `kind`.
    pub fn add(&self, layers: &Layers, kind: usize, mut direction: Direction, scratch: &mut Scratch) {
        let size = sizes(layers.test.degree())[0] * sizes(layers.trial.degree())[1];
        scratch.fields.clear();
        scratch.places.clear();
        for Group { member, cut, octaves } in &self.groups {
            let [start, end] = octaves[kind];
            let top = |own: &Member| {
                scratch.radials.find([member.window, own.window], *cut).map(|k| scratch.radials.top(k))
            };
            let felt = layers.trial.layout.columns[self.column].felt_by(member, [0.0, band_top(*cut)]);
            let first = felt.iter().filter_map(top).min().unwrap_or(i32::MAX).max(start).min(end);
            let slots = if start < end { 2 * self.tails[kind].len() + (end - first) as usize } else { 0 };
            scratch.places.push((scratch.fields.len(), first));
            scratch.fields.resize(scratch.fields.len() + slots * size, Lanes::ZERO);
        }
        if matches!(direction, Direction::Forward(..)) {
            in_time(self, layers, kind, &mut direction, scratch);
            in_space(self, layers, kind, &mut direction, scratch);
        } else {
            in_space(self, layers, kind, &mut direction, scratch);
            in_time(self, layers, kind, &mut direction, scratch);
        }
    }
}

/// Between the trial elements and the fields.
fn in_time(fan: &Fan, layers: &Layers, kind: usize, direction: &mut Direction, scratch: &mut Scratch) {
    let ([tests, _], [trials, n]) = (sizes(layers.test.degree()), sizes(layers.trial.degree()));
    let (column, size, tails) = (&layers.trial.layout.columns[fan.column], tests * n, &fan.tails[kind]);
    for (group, &(place, first)) in fan.groups.iter().zip(&scratch.places) {
        let [start, end] = group.octaves[kind];
        for member in column.felt_by(&group.member, [0.0, band_top(group.cut)]).iter().filter(|_| start < end)
        {
            let Some(number) = scratch.radials.find([group.member.window, member.window], group.cut) else {
                continue;
            };
            let mut exchange = |slot: usize, kernels: &[Lanes]| {
                let fields = &mut scratch.fields[place + slot * size..];
                match direction {
                    Direction::Forward(density, _) => {
                        spread(
                            fields,
                            kernels,
                            &density[member.element as usize * trials * n..][..trials * n],
                            [tests, n],
                        );
                    }
                    Direction::Backward(_, sums) => {
                        let own =
                            column.members.iter().take_while(|own| own.element != member.element).count();
                        collect(&mut sums[own * trials * n..][..trials * n], kernels, fields, [tests, n]);
                    }
                }
            };
            for (k, &octave) in tails.iter().enumerate() {
                exchange(2 * k, scratch.radials.tail(number, kind, octave));
            }
            let own = scratch.radials.top(number).max(first);
            if own < end {
                exchange(
                    2 * tails.len() + (own - first) as usize,
                    scratch.radials.body(number, kind, [own, end]),
                );
            }
        }
    }
}

vectorized!(
    /// fields[slot][b][i] += Σⱼ kernels[slot][i][j] density[j][b], with so many i and b.
    fn spread = spread_on(fields: &'a mut [Lanes], kernels: &'a [Lanes], density: &'a [f64], sizes: [usize; 2])
);

#[inline(always)]
fn spread_on<S: Simd>(
    simd: S,
    fields: &mut [Lanes],
    kernels: &[Lanes],
    density: &[f64],
    [tests, n]: [usize; 2],
) {
    let trials = density.len() / n;
    for (fields, kernels) in fields.chunks_exact_mut(n * tests).zip(kernels.chunks_exact(tests * trials)) {
        for (b, fields) in fields.chunks_exact_mut(tests).enumerate() {
            for (field, kernels) in fields.iter_mut().zip(kernels.chunks_exact(trials)) {
                let mut sum = F8::load(simd, field);
                for (j, kernel) in kernels.iter().enumerate() {
                    sum = F8::load(simd, kernel).mul_add(F8::splat(simd, density[j * n + b]), sum);
                }
                *field = sum.into();
            }
        }
    }
}

vectorized!(
    /// The transpose of [`spread`].
    fn collect = collect_on(sums: &'a mut [f64], kernels: &'a [Lanes], fields: &'a [Lanes], sizes: [usize; 2])
);

#[inline(always)]
fn collect_on<S: Simd>(
    simd: S,
    sums: &mut [f64],
    kernels: &[Lanes],
    fields: &[Lanes],
    [tests, n]: [usize; 2],
) {
    let trials = sums.len() / n;
    for (k, total) in sums.iter_mut().enumerate() {
        let mut sum = F8::splat(simd, 0.0);
        for (fields, kernels) in fields.chunks_exact(n * tests).zip(kernels.chunks_exact(tests * trials)) {
            for (i, field) in fields[k % n * tests..][..tests].iter().enumerate() {
                sum = F8::load(simd, &kernels[i * trials + k / n]).mul_add(F8::load(simd, field), sum);
            }
        }
        *total += sum.sum();
    }
}

/// Between the fields and the test elements.
fn in_space(fan: &Fan, layers: &Layers, kind: usize, direction: &mut Direction, scratch: &mut Scratch) {
    let (sizes, unit) = ([layers.test.degree(), layers.trial.degree()].map(sizes), layers.lags.scale.sqrt());
    let (given, sums): (&[f64], &mut [f64]) = match direction {
        Direction::Forward(_, sums) => (&[], sums),
        Direction::Backward(values, _) => (values, &mut []),
    };
    along_links(fan, (kind, unit), [sizes[0][0], sizes[0][1], sizes[1][1]], (given, sums), scratch);
}

vectorized!(
    /// Adds to the sums, or if values are given to the fields, with so many test functions of time and of space and
    /// trial functions of space.
    fn along_links = along_links_on(
        fan: &'a Fan,
        kind: (usize, f64),
        sizes: [usize; 3],
        vectors: (&'a [f64], &'a mut [f64]),
        scratch: &'a mut Scratch,
    )
);

#[inline(always)]
fn along_links_on<S: Simd>(
    simd: S,
    fan: &Fan,
    (kind, unit): (usize, f64),
    [tests, m, n]: [usize; 3],
    (given, sums): (&[f64], &mut [f64]),
    Scratch { fields, places, .. }: &mut Scratch,
) {
    let (size, tails) = (tests * n, &fan.tails[kind]);
    let targets = |link: &Link| &fan.targets[link.targets.start as usize..link.targets.end as usize];
    for (k, link @ Link { scaled, area, .. }) in fan.links.iter().enumerate() {
        if let Some(Link { scaled, .. }) = fan.links.get(k + 2 * AHEAD) {
            prefetch(simd, &scaled.measures[kind].body);
            prefetch(simd, &scaled.measures[kind].top);
        }
        if let Some(next) = fan.links.get(k + AHEAD) {
            let first =
                targets(next).iter().fold(i32::MAX, |first, own| first.min(places[own[1] as usize].1));
            let measure = &next.scaled.measures[kind];
            let unused = first.saturating_sub(measure.top + next.scaled.shift).max(0) as usize;
            for masses in measure.body.iter().skip(unused * m * n) {
                prefetch(simd, masses);
            }
        }
        let (own, measure) = (targets(link), &scaled.measures[kind]);
        let Some([start, end]) = scaled.octaves(kind) else { continue };
        let (factor, tail) =
            (area * scaled.height(kind, unit), tails.iter().position(|&own| own == end).unwrap_or(0));
        for &[element, group] in own {
            let (place, first) = places[group as usize];
            let top = start.max(first).min(end);
            let body = &measure.body[(top - start) as usize * m * n..];
            for (masses, slot) in
                [(body, 2 * tails.len() + (top - first).max(0) as usize), (&measure.tail, 2 * tail)]
            {
                if masses.is_empty() {
                    continue;
                }
                let (fields, row) = (&mut fields[place + slot * size..], element as usize * tests * m);
                let mut i = 0;
                while i < tests {
                    let (at, sizes) = (row + i * m, [tests, m, n]);
                    // Four sums and their operands fill the registers of AVX2.
                    i += match tests - i {
                        1 => some_times::<S, 1>(simd, masses, (fields, i), sizes, (given, sums, at), factor),
                        2 => some_times::<S, 2>(simd, masses, (fields, i), sizes, (given, sums, at), factor),
                        3 | 5 | 6 => {
                            some_times::<S, 3>(simd, masses, (fields, i), sizes, (given, sums, at), factor)
                        }
                        _ => some_times::<S, 4>(simd, masses, (fields, i), sizes, (given, sums, at), factor),
                    };
                }
            }
        }
    }
}

/// sums[i][a] += Σ masses[slot][a][b] · fields[slot][b][i], or its transpose, for `N` test functions of time from `first` on.
#[inline(always)]
fn some_times<S: Simd, const N: usize>(
    simd: S,
    masses: &[Lanes],
    (fields, first): (&mut [Lanes], usize),
    [tests, m, n]: [usize; 3],
    (given, sums, at): (&[f64], &mut [f64], usize),
    factor: f64,
) -> usize {
    for a in 0..m {
        let mut lanes = [F8::splat(simd, 0.0); N];
        for i in 0..if given.is_empty() { 0 } else { N } {
            lanes[i] = F8::splat(simd, factor * given[at + i * m + a]);
        }
        let (mut row, mut place) = (a * n, first);
        while row < masses.len() {
            for mass in &masses[row..row + n] {
                let (mass, fields) = (F8::load(simd, mass), &mut fields[place..place + N]);
                for i in 0..N {
                    if given.is_empty() {
                        lanes[i] = mass.mul_add(F8::load(simd, &fields[i]), lanes[i]);
                    } else {
                        fields[i] = mass.mul_add(lanes[i], F8::load(simd, &fields[i])).into();
                    }
                }
                place += tests;
            }
            row += m * n;
        }
        for i in 0..if given.is_empty() { N } else { 0 } {
            sums[at + i * m + a] += factor * lanes[i].sum();
        }
    }
    N
}
