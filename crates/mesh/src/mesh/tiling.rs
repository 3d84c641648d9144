//! A mesh from a list of prisms.

use super::{MAX_LEN, Mesh};
use crate::span::{DEPTH, WHOLE};
use crate::sweep::Sweep;
use crate::{Boundary, Edge, Element, Error, Frame, MAX_LEVEL, Prism, Slabs, Span};

impl Mesh {
    /// The mesh with exactly these elements, in this order.
    ///
    /// Any tiling by dyadic pieces of the sides and of [0, `end_time`] will do, [closed](Self#closure) or not.
    /// The frame is that of [`Mesh::new`], so the [`prisms`](Self::prisms) of a mesh that started there give
    /// the same mesh again. Ends such as `end_time` · k / 2^l are recognised down to level 50 if they have full
    /// precision, and down to level 44 if they were rounded to 15 digits. The cost is O(n log n).
    ///
    /// # Errors
    /// [`UnknownSide`](Error::UnknownSide), [`NotDyadic`](Error::NotDyadic), [`Overlap`](Error::Overlap),
    /// [`Gap`](Error::Gap) and [`ShortLoop`](Error::ShortLoop), which name the [row](Error::row), and
    /// [`OutOfRange`](Error::OutOfRange) for the end time.
    pub fn from_prisms(boundary: &Boundary, end_time: f64, prisms: &[Prism]) -> Result<Self, Error> {
        Self::from_prisms_on(Frame::plain(boundary, end_time)?, prisms)
    }

    /// The same with dyadic pieces of the slabs of a `frame` that has one panel a side.
    #[doc(hidden)]
    pub fn from_prisms_on(frame: Frame, prisms: &[Prism]) -> Result<Self, Error> {
        if prisms.len() > MAX_LEN {
            return Err(Error::TooManyElements { limit: MAX_LEN });
        }
        let elements = prisms.iter().enumerate().map(|(row, prism)| element(&frame, row, prism));
        let elements = elements.collect::<Result<Vec<_>, _>>()?;
        check_tiling(&frame, &elements)?;
        let mesh = Self::from_tiling(frame, elements);
        (0..mesh.len()).try_for_each(|row| mesh.check_loop(row))?;
        let lonely = |(twin, element): (&Option<usize>, &Element)| {
            twin.is_none() && mesh.frame.twin(element.space()).is_some()
        };
        let row = mesh.twins().iter().zip(&mesh.elements).position(lonely);
        row.map_or(Ok(mesh), |row| Err(Error::NoTwin { row }))
    }

    fn check_loop(&self, row: usize) -> Result<(), Error> {
        let start = self.elements[row].space().keys()[0];
        let leads_back = |&other: &usize| {
            let space = self.elements[other].space();
            space.positions()[1] == WHOLE
                && Span::whole(self.frame.next_panel(space.root())).keys()[0] == start
        };
        let other = self.neighbours(row, Edge::Forward).find(leads_back);
        other.map_or(Ok(()), |other| Err(Error::ShortLoop { row, other }))
    }
}

fn element(frame: &Frame, row: usize, prism: &Prism) -> Result<Element, Error> {
    let (side, sides) = (prism.side, frame.panel_count());
    if side >= sides {
        return Err(Error::UnknownSide { row, side, sides });
    }
    let interval = [prism.s0, prism.s1];
    let space = recognise(interval, [0.0, 1.0]).ok_or(Error::NotDyadic {
        row,
        variable: 's',
        interval,
        whole: 1.0,
    })?;
    Ok(Element::new(space.with_root(side), time_span(frame.slabs(), row, [prism.t0, prism.t1])?))
}

/// The span of time that has the ends given in a row.
pub(crate) fn time_span(slabs: &Slabs, row: usize, interval: [f64; 2]) -> Result<Span, Error> {
    let (slab, ends) = slabs.slab_at(interval[0].midpoint(interval[1]));
    let span = recognise(interval, ends).map(|span| span.with_root(slab));
    span.ok_or(Error::NotDyadic { row, variable: 't', interval, whole: slabs.end_time() })
}

/// The span of the interval from `first` to `last` that has these ends.
fn recognise([start, end]: [f64; 2], [first, last]: [f64; 2]) -> Option<Span> {
    let whole = last - first;
    // At level 50 a correctly rounded end is off by an eighth of the width at most, and so both roundings
    // below still find the right integer.
    let level = (whole / (end - start)).log2().round();
    if !(0.0..=f64::from(MAX_LEVEL)).contains(&level) {
        return None;
    }
    let count = (1u64 << level as u32) as f64;
    let index = ((start - first) / whole * count).round();
    if !(0.0..count).contains(&index) {
        return None;
    }
    let span = Span::new(0, level as u32, index as u64);
    let matches = |given: f64, fraction: f64| {
        let exact = first + whole * fraction;
        (given - exact).abs() <= (1e-14 * exact).min(0.25 * whole / count)
    };
    let [from, to] = span.fractions();
    (matches(start, from) && matches(end, to)).then_some(span)
}

fn check_tiling(frame: &Frame, elements: &[Element]) -> Result<(), Error> {
    let mut sweep = Sweep::new(elements);
    let mut time = 0;
    while time < (frame.slab_count() as u128) << DEPTH {
        sweep.pass(time).map_err(|[other, row]| Error::Overlap { row, other })?;
        if let Some(position) = sweep.first_gap((frame.panel_count() as u128) << DEPTH) {
            return Err(gap(frame, elements, position, time));
        }
        time = sweep.next_time().unwrap_or(u128::MAX);
    }
    Ok(())
}

/// The error for a gap that starts at the given keys.
fn gap(frame: &Frame, elements: &[Element], position: u128, time: u128) -> Error {
    let side = (position >> DEPTH) as usize;
    let fraction = |key: u128| (key % u128::from(WHOLE)) as f64 / WHOLE as f64;
    // The element below the gap's corner borders it. At t = 0, the nearest one along the outline does.
    let outline = frame.outline_of(side);
    let candidates = elements.iter().enumerate().filter(|(_, element)| {
        outline.contains(&element.space().root()) && element.time().keys()[usize::from(time > 0)] == time
    });
    let distance = |element: &Element| {
        let [start, end] = element.space().keys();
        start.saturating_sub(position) + (position + 1).saturating_sub(end)
    };
    let row = candidates.min_by_key(|(_, element)| distance(element)).map(|(row, _)| row);
    let t = frame.time(Span::whole((time >> DEPTH) as usize), fraction(time));
    Error::Gap { side, s: fraction(position), t, row }
}
