//! What the polynomials of a mesh miss of the data, and what the tiles themselves miss.

use heatbem_kernels::small_matrix::{add_product, add_scaled, dot};
use heatbem_mesh::{Element, Span};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::gauss;

use super::tiling::{MAX_LEVEL, NODES, Tiling, common};
use crate::change::{Change, NOTABLE};
use crate::engine::basis::Directions;

/// What takes 2⁻⁵ of an element can fall between the samples of η.
const SUDDEN: u32 = 5;

impl Tiling {
    /// The root mean square of the data less its projection on the polynomials of `degree`, as the part that
    /// splits in space would reduce and the part for time. It is zero within one tile, where the data is as
    /// smooth as its first modes show.
    pub fn oscillation(&self, element: Element, degree: Degree) -> Directions<f64> {
        let mut depths = [0; 2];
        self.visit(element, &mut |tile| {
            let deeper = |own: Span, whole: Span| own.level().saturating_sub(whole.level());
            let own =
                [deeper(tile.element.space(), element.space()), deeper(tile.element.time(), element.time())];
            depths = [depths[0].max(own[0]), depths[1].max(own[1])];
        });
        if depths == [0; 2] {
            return Directions::default();
        }
        let (rule, [times, places]) = (gauss(NODES), degree.polynomials());
        let (mut moments, mut square, mut centre) = (vec![0.0; degree.functions()], 0.0, None);
        self.visit(element, &mut |tile| {
            let ((part, share), mut values) = (common(tile, element), [0.0; NODES * NODES]);
            self.add_on_cell(part, rule.nodes(), rule.nodes(), 1.0, &mut values);
            // Measured from one of the values, the two sums of squares cancel less.
            let centre = *centre.get_or_insert(values[0]);
            let ([a, b], [c, d]) =
                (part.time().range_within(element.time()), part.space().range_within(element.space()));
            let in_space = places.at_all(rule.nodes().iter().map(|xi| c + xi * (d - c)));
            for (row, (tau, weight)) in values.chunks(NODES).zip(rule.iter()) {
                let row: [f64; NODES] = std::array::from_fn(|j| row[j] - centre);
                let weighted: [f64; NODES] =
                    std::array::from_fn(|j| row[j] * rule.weights()[j] * weight * share);
                let line = &mut [0.0; 8][..places.len()];
                add_product(line, &weighted, &in_space.values, places.len());
                square += dot(&row, &weighted);
                for (moments, in_time) in moments.chunks_mut(places.len()).zip(times.at(a + tau * (b - a))) {
                    add_scaled(moments, in_time, line);
                }
            }
        });
        let mass = |k: usize| ((2 * (k / places.len()) + 1) * (2 * (k % places.len()) + 1)) as f64;
        let projected: f64 = moments.iter().enumerate().map(|(k, moment)| mass(k) * moment * moment).sum();
        // The difference is rounding below 1e-14 of the sums.
        let missed = (square * (1.0 - 1e-14) - projected).max(0.0).sqrt();
        // The data is roughest in the direction in which its tiles are much the finer.
        let [space, time] =
            [0, 1].map(|k| if depths[k] > 0 && depths[k] + 1 >= depths[1 - k] { missed } else { 0.0 });
        Directions { space, time }
    }

    /// The largest change in time within a tile that is far shorter than `element`: a jump, or the flank of a pulse.
    pub fn sudden_change(&self, element: Element) -> f64 {
        let mut largest = 0.0f64;
        self.visit(element, &mut |tile| {
            if tile.element.time().level() >= element.time().level() + SUDDEN {
                largest = largest.max(tile.change_in_time());
            }
        });
        largest
    }

    /// The tiles in which the data changes notably in time.
    pub fn changes(&self) -> Vec<Change> {
        let least = NOTABLE * (self.range[1] - self.range[0]);
        let notable = self.tiles.iter().filter(|tile| tile.change_in_time() > least);
        notable
            .map(|tile| Change::during([0.0, 1.0].map(|xi| self.frame.time(tile.element.time(), xi))))
            .collect()
    }

    /// The mean over `element` of the errors of tiles that do not resolve the data.
    pub fn misfit(&self, element: Element) -> f64 {
        let mut mean = 0.0;
        self.visit(element, &mut |tile| {
            let (part, share) = common(tile, element);
            mean += share * tile.misfit_of_moments.filter(|_| part == tile.element).unwrap_or(tile.misfit);
        });
        mean
    }

    /// The times after 0 at which the data jumps by more than `least` on some stretch of the boundary, ascending.
    pub fn time_jumps(&self, least: f64) -> Vec<f64> {
        let (mut times, places) = (Vec::new(), gauss(3).nodes());
        for tile in self.tiles.iter().filter(|tile| tile.resolved[1]) {
            let (space, time) = (tile.element.space(), tile.element.time());
            let Some(next) = later(time, self.frame.slab_count()) else { continue };
            let (mut steps, other) = ([0.0; 3], Element::new(space, next));
            self.add_on_cell(tile.element, &[1.0], places, 1.0, &mut steps);
            self.add_on_cell(other, &[0.0], places, -1.0, &mut steps);
            let holds_jump = !tile.resolved[0] && time.level() >= MAX_LEVEL;
            let step = match holds_jump {
                true => tile.values.iter().map(|value| (value - tile.values[0]).abs()).fold(0.0, f64::max),
                false if tile.resolved[0] => steps.iter().map(|step| step.abs()).fold(0.0, f64::max),
                false => 0.0,
            };
            if step > least {
                times.push(self.frame.time(time, if holds_jump { 0.5 } else { 1.0 }));
            }
        }
        times.sort_by(f64::total_cmp);
        // A sliver that holds a jump may show it on its edge as well.
        times.dedup_by(|next, kept| {
            *next - *kept <= self.frame.end_time() * 0.5f64.powi(MAX_LEVEL as i32 - 1)
        });
        times
    }
}

/// The span of the same level that follows `time`.
fn later(time: Span, slabs: usize) -> Option<Span> {
    match time.parent() {
        None => (time.root() + 1 < slabs).then(|| Span::whole(time.root() + 1)),
        Some(parent) if time.index().is_multiple_of(2) => Some(parent.halves()[1]),
        Some(parent) => later(parent, slabs).map(|next| next.halves()[0]),
    }
}
