//! The unknowns in an order in which those of nearby panels follow each other.

use std::collections::BTreeMap;
use std::ops::Range;

use heatbem_kernels::simd::Lanes;

use super::bands::{Class, Vectors};
use crate::panels::{Beyond, Vector};
use crate::system::laws::Law;
use crate::system::operator::Operator;

/// A leaf has at most so many unknowns, unless it is one panel.
const LEAF: usize = 160;
/// The coarse system has at most about so many unknowns. Its inverse then costs as much as a few iterations.
const COARSE: usize = 600;

/// Unknowns that the coarse system takes for one: the constants of some panels, each with its share of their area.
pub(super) type Aggregate = Vec<(usize, f64)>;

#[derive(Debug)]
pub(super) struct Order {
    /// For each unknown its place, and for each place its class.
    pub places: Vec<usize>,
    pub classes: Vec<Class>,
    /// The panels in turn, each with its places. The temperature far away comes last, and has none.
    pub blocks: Vec<(Option<usize>, Range<usize>)>,
    /// The blocks of the panels, halved until they are small.
    pub tree: Node,
    pub aggregates: Vec<Aggregate>,
}

/// Consecutive panels, with their two halves unless they are few.
#[derive(Debug)]
pub(super) struct Node {
    pub range: Range<usize>,
    pub children: Vec<Node>,
}

impl Node {
    pub fn leaves(&self) -> Vec<Range<usize>> {
        if self.children.is_empty() {
            vec![self.range.clone()]
        } else {
            self.children.iter().flat_map(Self::leaves).collect()
        }
    }
}

/// A panel, with its centre and its unknowns.
#[derive(Clone, Copy)]
struct Item {
    panel: usize,
    centre: Vector,
    unknowns: usize,
}

/// Halves the `items` across their longest extent, until each part `is_small`. The first has the place `start`.
fn bisect(items: &mut [Item], start: usize, is_small: &dyn Fn(&[Item]) -> bool) -> Node {
    let whole = start..start + items.len();
    if items.len() == 1 || is_small(items) {
        return Node { range: whole, children: Vec::new() };
    }
    let range = |axis: usize| {
        let coordinates = items.iter().map(|item| item.centre[axis]);
        coordinates.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)])
    };
    let extent = |axis: usize| range(axis)[1] - range(axis)[0];
    let axis = (1..3).fold(0, |best, axis| if extent(axis) > extent(best) { axis } else { best });
    items.sort_by(|a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    // The widest gap near the middle is most likely one between two bodies, or between two rows of panels.
    let gap = |place: usize| items[place].centre[axis] - items[place - 1].centre[axis];
    let places = (2 * items.len() / 5).max(1)..=(3 * items.len()).div_ceil(5).min(items.len() - 1);
    let cut = places.max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
    let (first, second) = items.split_at_mut(cut);
    Node {
        range: whole,
        children: vec![bisect(first, start, is_small), bisect(second, start + cut, is_small)],
    }
}

impl Order {
    pub fn new(operator: &Operator) -> Self {
        let (panels, layout) = (&*operator.panels, &operator.layout);
        let item = |panel: usize| Item {
            panel,
            centre: panels.spot(panel, [0.5; 2]).point,
            unknowns: layout.of_panels[panel].len(),
        };
        let mut items: Vec<Item> = (0..panels.all().len()).map(item).collect();
        let tree =
            bisect(&mut items, 0, &|items| items.iter().map(|item| item.unknowns).sum::<usize>() <= LEAF);

        let mut order = Self {
            places: vec![0; layout.unknowns()],
            classes: Vec::new(),
            blocks: Vec::new(),
            tree,
            aggregates: Vec::new(),
        };
        for &Item { panel, .. } in &items {
            let functions = panels.all()[panel].functions;
            let class = |(index, &unknown): (usize, &usize)| match index % functions {
                0 => (unknown, Class::Mean),
                _ if layout.higher.contains(&unknown) => (unknown, Class::Higher),
                _ => (unknown, Class::Lower),
            };
            order.add_block(Some(panel), layout.of_panels[panel].iter().enumerate().map(class));
        }
        order.aggregates = order.aggregates_of(operator, items);
        for strip in &layout.strips {
            if let Some(far) = strip.far_column {
                order.add_block(None, [(strip.columns[far], Class::Mean)].into_iter());
                order.aggregates.push(vec![(order.classes.len() - 1, 1.0)]);
            }
        }
        order
    }

    fn add_block(&mut self, panel: Option<usize>, unknowns: impl Iterator<Item = (usize, Class)>) {
        let start = self.classes.len();
        for (unknown, class) in unknowns {
            self.places[unknown] = self.classes.len();
            self.classes.push(class);
        }
        self.blocks.push((panel, start..self.classes.len()));
    }

    /// The constants of nearby panels join as far as they have to, if they are the same quantity between the same bodies.
    fn aggregates_of(&self, operator: &Operator, mut items: Vec<Item>) -> Vec<Aggregate> {
        let panels = &*operator.panels;
        let constants = self.classes.iter().filter(|&&class| class == Class::Mean).count();
        let mut most = if constants <= COARSE { 1 } else { constants.div_ceil(COARSE) + 1 };
        loop {
            let leaves = bisect(&mut items, 0, &|items| items.len() <= most).leaves();
            let parts = leaves.into_iter().enumerate().flat_map(|(part, range)| range.map(move |_| part));
            let mut aggregates = BTreeMap::<_, Aggregate>::new();
            for (part, &Item { panel, .. }) in parts.zip(&items) {
                let own = panels.all()[panel];
                let beyond = if let Beyond::Body(other) = own.beyond { Some(other) } else { None };
                let is_given = matches!(operator.laws[panel], Law::Given(_));
                for (slot, &unknown) in
                    operator.layout.of_panels[panel].iter().step_by(own.functions).enumerate()
                {
                    let member = (self.places[unknown], panels.moments(panel)[0]);
                    aggregates.entry((part, own.body, beyond, is_given, slot)).or_default().push(member);
                }
            }
            if aggregates.len() <= 3 * COARSE / 2 || most >= items.len() {
                let normalized = |members: Aggregate| {
                    let area: f64 = members.iter().map(|&(_, area)| area).sum();
                    members.into_iter().map(|(place, own)| (place, own / area)).collect()
                };
                return aggregates.into_values().map(normalized).collect();
            }
            most *= 2;
        }
    }

    /// Sets to zero what is beyond a `class`.
    pub fn keep(&self, vectors: &mut Vectors, class: Class) {
        for place in (0..self.classes.len()).filter(|&place| self.classes[place] > class) {
            vectors.row_mut(place).fill(Lanes::ZERO);
        }
    }
}
