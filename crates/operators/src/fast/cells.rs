//! The cluster tree: elements grouped into cells of a window of time by a region of the boundary.

use std::ops::Range;
use std::sync::Arc;

use heatbem_mesh::shape::Exact;
use heatbem_mesh::{Element, Span};
use rustc_hash::FxHashMap;

use super::regions::Regions;
use crate::basis::Basis;
use crate::plane::support::{Cloud, Support};
use crate::time::window::{TimeBasis, Window};

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub region: u32,
    pub window: u32,
    /// Whether all elements span the whole region, and the whole window. A cell that is both is one element.
    pub flat_in_space: bool,
    pub flat_in_time: bool,
    pub parent: Option<u32>,
    /// One past the last descendant: cells are numbered parent first.
    pub end: u32,
    /// The elements, by their place in [`Tree::order`].
    pub elements: Range<u32>,
}

impl Cell {
    pub fn is_leaf(&self) -> bool {
        self.flat_in_space && self.flat_in_time
    }

    /// A number that cells share exactly if they have the same functions of space.
    pub fn space_key(&self) -> u32 {
        2 * self.region + u32::from(self.flat_in_space)
    }

    /// The same for time.
    pub fn time_key(&self) -> u32 {
        2 * self.window + u32::from(self.flat_in_time)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub regions: Arc<Regions>,
    pub(crate) basis: Basis,
    pub(crate) cells: Vec<Cell>,
    pub(crate) windows: Vec<Window>,
    /// The caller's numbers of the elements, in the order of the leaves.
    pub(crate) order: Vec<u32>,
    /// The cell of each leaf.
    pub(crate) leaves: Vec<u32>,
}

impl Tree {
    /// The tree of `elements`, which do not overlap and whose spans `regions` were built for.
    pub fn new(regions: &Arc<Regions>, elements: &[Element], basis: Basis) -> Self {
        let item = |(i, e): (usize, &Element)| Item {
            number: i as u32,
            region: regions.of_span(e.space()),
            time: e.time(),
        };
        let mut items: Vec<Item> = elements.iter().enumerate().map(item).collect();
        let mut builder = Builder { tree: Self::empty(regions.clone(), basis), windows: Default::default() };
        if !items.is_empty() {
            builder.add(&mut items, None);
        }
        builder.tree
    }

    /// A leaf on its own for each of `points`: a time, in fractions of the end time, and the number of a region.
    pub fn of_points(regions: Regions, points: &[(f64, u32)]) -> Self {
        let mut tree = Self::empty(Arc::new(regions), Basis::points());
        let mut windows = FxHashMap::default();
        for (i, &(time, region)) in (0..).zip(points) {
            let window = *windows.entry(time.to_bits().rotate_left(20)).or_insert_with(|| {
                tree.windows.push(Window::new(Exact::from(time), Exact::from(time)));
                tree.windows.len() as u32 - 1
            });
            let (flat_in_space, flat_in_time, elements) = (true, true, i..i + 1);
            tree.cells.push(Cell {
                region,
                window,
                flat_in_space,
                flat_in_time,
                parent: None,
                end: i + 1,
                elements,
            });
            tree.leaves.push(i);
            tree.order.push(i);
        }
        tree
    }

    /// The same tree with time running backwards.
    pub fn reversed(&self) -> Self {
        Self { windows: self.windows.iter().map(|window| window.oriented(true)).collect(), ..self.clone() }
    }

    fn empty(regions: Arc<Regions>, basis: Basis) -> Self {
        Self { regions, basis, cells: Vec::new(), windows: Vec::new(), order: Vec::new(), leaves: Vec::new() }
    }

    /// The cells of `range` that have no parent in it.
    pub(crate) fn tops(&self, range: Range<u32>) -> impl Iterator<Item = u32> {
        let inside = move |cell: u32| (cell < range.end).then_some(cell);
        std::iter::successors(inside(range.start), move |&cell| inside(self.cells[cell as usize].end))
    }

    pub(crate) fn children(&self, cell: u32) -> impl Iterator<Item = u32> {
        self.tops(cell + 1..self.cells[cell as usize].end)
    }

    pub(crate) fn time(&self, cell: &Cell) -> (TimeBasis, &Window) {
        let basis_in_time = match &self.basis {
            _ if !cell.flat_in_time => TimeBasis::Nodes(self.regions.precision.time_nodes),
            Basis::Polynomials { time, .. } => TimeBasis::Polynomial(*time),
            Basis::Samples { time, .. } => TimeBasis::Samples(time.len()),
        };
        (basis_in_time, &self.windows[cell.window as usize])
    }

    /// The numbers of functions of time and of space. Coefficients have a row for each of the former.
    pub(crate) fn shape(&self, cell: &Cell) -> [usize; 2] {
        let space = match &self.basis {
            Basis::Polynomials { space, .. } if cell.flat_in_space => space.len(),
            Basis::Samples { space, .. } if cell.flat_in_space && !space.is_empty() => space.len(),
            _ => self.regions.rank(cell.region as usize),
        };
        [self.time(cell).0.len(), space]
    }

    /// The sample points of a cell that is flat in space, if that is what its functions are.
    pub(crate) fn samples(&self, cell: &Cell) -> Option<Cloud> {
        match (&self.basis, &self.regions.all[cell.region as usize].segment) {
            (Basis::Samples { space, .. }, Some(segment)) if cell.flat_in_space => {
                Some(Cloud::on(segment, space))
            }
            _ => None,
        }
    }

    /// The functions of space of a cell that has no [`Self::samples`].
    pub(crate) fn support(&self, cell: &Cell) -> Support<'_> {
        match (&self.basis, &self.regions.all[cell.region as usize].segment) {
            (Basis::Polynomials { space, .. }, Some(segment)) if cell.flat_in_space => {
                Support::Polynomial(segment, *space)
            }
            _ => Support::Points(self.regions.cloud(cell.region as usize)),
        }
    }
}

#[derive(Clone, Copy)]
struct Item {
    number: u32,
    region: u32,
    time: Span,
}

struct Builder {
    tree: Tree,
    /// Windows by their first and last span, which differ only for a run of slabs.
    windows: FxHashMap<[Span; 2], u32>,
}

impl Builder {
    /// Adds the smallest cell round `items`. It is cut across the direction in which it is larger, in the
    /// kernel's sense; the elements that the cut would cross form a third child, flat in that direction.
    fn add(&mut self, items: &mut [Item], parent: Option<u32>) {
        let first = items[0];
        let (mut regions, mut times, mut flat_in_time) = ([first.region; 2], [first.time; 2], true);
        for item in &items[1..] {
            regions = [regions[0].min(item.region), regions[1].max(item.region)];
            flat_in_time &= item.time == first.time;
            times = enclosing(times, item.time);
        }
        let region = self.tree.regions.common(regions[0] as usize, regions[1] as usize);
        let (index, start) = (self.tree.cells.len(), self.tree.order.len() as u32);
        let cell = Cell {
            region: region as u32,
            window: self.window(times),
            flat_in_space: regions[0] == regions[1],
            flat_in_time,
            parent,
            end: 0,
            elements: start..start + items.len() as u32,
        };
        let tree = &mut self.tree;
        let (precision, own) = (&tree.regions.precision, &tree.regions.all[region]);
        let wide = own.size.powi(2)
            > precision.spread * precision.lags.scale * tree.windows[cell.window as usize].length;
        let parts = if cell.is_leaf() {
            tree.order.push(first.number);
            tree.leaves.push(index as u32);
            Default::default()
        } else if !cell.flat_in_space && (wide || flat_in_time) {
            let second = tree.regions.all[region + 1].end as u32;
            partition(items, |item| {
                if item.region == region as u32 { 1 } else { 2 * usize::from(item.region >= second) }
            })
        } else if times[0] == times[1] {
            let later = times[0].halves()[1];
            partition(items, |item| {
                if item.time == times[0] { 1 } else { 2 * usize::from(later.contains(item.time)) }
            })
        } else {
            partition(items, |item| 2 * usize::from(2 * item.time.root() > times[0].root() + times[1].root()))
        };
        tree.cells.push(cell);
        for part in parts.into_iter().filter(|part| !part.is_empty()) {
            self.add(part, Some(index as u32));
        }
        self.tree.cells[index].end = self.tree.cells.len() as u32;
    }

    fn window(&mut self, spans: [Span; 2]) -> u32 {
        let Tree { regions, windows, .. } = &mut self.tree;
        *self.windows.entry(spans).or_insert_with(|| {
            let frame = regions.workspace.frame();
            windows.push(Window::new(frame.ends(spans[0])[0], frame.ends(spans[1])[1]));
            windows.len() as u32 - 1
        })
    }
}

/// The smallest span, or run of whole slabs, that holds `so_far` and `span`.
fn enclosing(so_far: [Span; 2], span: Span) -> [Span; 2] {
    let [first, last] = so_far;
    if first != last || first.root() != span.root() {
        return [first.root().min(span.root()), last.root().max(span.root())].map(Span::whole);
    }
    let level = first.level().min(span.level());
    let differing = (first.index() >> (first.level() - level)) ^ (span.index() >> (span.level() - level));
    [first.ancestor(level - (64 - differing.leading_zeros())); 2]
}

/// Sorts the items into the classes 0, 1 and 2.
fn partition(items: &mut [Item], class: impl Fn(&Item) -> usize) -> [&mut [Item]; 3] {
    let (mut low, mut next, mut high) = (0, 0, items.len());
    while next < high {
        match class(&items[next]) {
            0 => {
                items.swap(low, next);
                (low, next) = (low + 1, next + 1);
            }
            1 => next += 1,
            _ => {
                high -= 1;
                items.swap(next, high);
            }
        }
    }
    let (rest, last) = items.split_at_mut(high);
    let (first, middle) = rest.split_at_mut(low);
    [first, middle, last]
}
