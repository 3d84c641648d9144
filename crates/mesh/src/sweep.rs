//! A sweep through time over a list of elements, which finds overlaps and gaps in O(n log n).

use std::collections::BTreeMap;

use crate::Element;

/// The elements that are present at one time. Positions and times are the keys of spans.
pub(crate) struct Sweep<'a> {
    elements: &'a [Element],
    /// The starts and ends of the elements that are still to come, the next one last.
    events: Vec<Event>,
    /// The index of each present element, by its start in space.
    present: BTreeMap<u128, usize>,
    covered: u128,
}

/// At equal times, ends come before starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    time: u128,
    is_start: bool,
    index: usize,
}

impl<'a> Sweep<'a> {
    pub fn new(elements: &'a [Element]) -> Self {
        let mut events = Vec::with_capacity(2 * elements.len());
        for (index, element) in elements.iter().enumerate() {
            let [start, end] = element.time().keys();
            events.push(Event { time: start, is_start: true, index });
            events.push(Event { time: end, is_start: false, index });
        }
        events.sort_unstable_by(|a, b| b.cmp(a));
        Self { elements, events, present: BTreeMap::new(), covered: 0 }
    }

    /// The next time at which an element starts or ends.
    pub fn next_time(&self) -> Option<u128> {
        self.events.last().map(|event| event.time)
    }

    /// Moves to just after `time`. Fails with the indices, in ascending order, of two elements that overlap.
    pub fn pass(&mut self, time: u128) -> Result<(), [usize; 2]> {
        while let Some(Event { is_start, index, .. }) = self.events.pop_if(|event| event.time <= time) {
            let [start, end] = self.elements[index].space().keys();
            if !is_start {
                self.present.remove(&start);
                self.covered -= end - start;
                continue;
            }
            if let Some((_, &other)) = self.present.range(..end).next_back()
                && self.elements[other].space().keys()[1] > start
            {
                return Err([index.min(other), index.max(other)]);
            }
            self.present.insert(start, index);
            self.covered += end - start;
        }
        Ok(())
    }

    /// The first position below `total` that no present element covers.
    pub fn first_gap(&self, total: u128) -> Option<u128> {
        (self.covered < total).then(|| {
            let spans = self.present.values().map(|&index| self.elements[index].space().keys());
            spans.fold(0, |reached, [start, end]| if start == reached { end } else { reached })
        })
    }
}
