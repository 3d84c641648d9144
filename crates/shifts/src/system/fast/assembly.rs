//! The sparse matrices of all groups of shifts, and their right-hand sides.
//!
//! The sources of a target panel are sorted by the points that it needs for them. Each such set gives a dense band, of the
//! functions that those points resolve times the columns of those sources. A skeleton has the bands of its points times
//! the columns of its far sources.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use faer::Mat;
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::simd::{Lanes, flat, flat_mut};
use heatbem_kernels::small_matrix::{add_scaled, dot};
use rayon::prelude::*;

use super::bands::{Block, Class, Matrix, Storage};
use super::clusters::Cluster;
use super::far::{Counts, FarField};
use super::matrix::Compressed;
use super::order::Order;
use super::skeletons::{Skeleton, skeletons};
use crate::panels::{Beyond, Rule};
use crate::system::laws::{Law, Transfer};
use crate::system::layout::Face;
use crate::system::operator::{Operator, project};
use crate::system::radial::{GROUP, shift_of};
use crate::system::rows::{Quantity, Rows, View};

/// A column of a band is left out if it changes no equation by more than this times the precision, for a temperature of 1. Some
/// dozens add up, and the weights amplify them. The higher functions have small coefficients, and may be so many times larger.
pub(super) const NEGLIGIBLE: f64 = 3e-4;
const OF_HIGHER: f64 = 30.0;
/// Down to this precision, the entries are kept in single precision.
const SINGLE: f64 = 1e-6;
/// The rows of a skeleton are summed for so many sources at a time, which bounds their buffer.
const SOURCES_AT_ONCE: usize = 48;

/// Some sources, with their columns in a row of their own. The loads follow.
#[derive(Default)]
pub(super) struct Sources<'a> {
    pub faces: Vec<Face>,
    rules: Vec<Option<&'a Rule>>,
    pub unknowns: Vec<usize>,
}

impl<'a> Sources<'a> {
    /// Adds a `face` that keeps a `gap` from the targets.
    fn add(&mut self, operator: &Operator, far: &'a FarField, face: Face, gap: f64) {
        // An h that varies mixes all functions.
        let is_whole =
            matches!(operator.laws[face.panel], Law::Exchange { transfer: Transfer::Varying(_), .. });
        let rule = far.of_source(face.panel, gap).filter(|_| !is_whole).map(|sampled| &sampled.rule);
        let first = rule.map_or(face.functions, |rule| rule.values.len() / rule.points.len());
        self.faces.push(Face { column: self.unknowns.len(), ..face });
        self.rules.push(rule);
        let of_panel = &operator.layout.of_panels[face.panel];
        self.unknowns.extend(of_panel.chunks(face.functions).flat_map(|unknowns| &unknowns[..first]));
    }

    /// Some `faces` that are far from a `cluster`.
    pub fn far_from(operator: &Operator, far: &'a FarField, cluster: &Cluster, faces: &[Face]) -> Self {
        let mut sources = Self::default();
        for &face in faces {
            sources.add(operator, far, face, far.gap_from(&cluster.bounds, face.panel));
        }
        sources
    }

    /// The `faces` that are near a `target`, by the points that it needs for them; under `None` those for which it needs all its nodes.
    pub fn near(
        operator: &Operator,
        far: &'a FarField,
        target: usize,
        faces: &[Face],
    ) -> BTreeMap<Option<Counts>, Self> {
        let mut all = BTreeMap::<_, Self>::new();
        for &face in faces {
            let gap = if face.panel == target { 0.0 } else { far.gap(target, face.panel) };
            all.entry(far.of_target(target, gap)).or_default().add(operator, far, face, gap);
        }
        all
    }

    fn view(&self) -> View<'_> {
        View { faces: &self.faces, rules: &self.rules, load_column: self.unknowns.len() }
    }
}

/// The rows of one panel, or of one skeleton.
struct Equations {
    /// For each group.
    blocks: Vec<Block>,
    /// For each row, load and group in turn.
    loads: Vec<Lanes>,
}

impl Equations {
    fn new(operator: &Operator, rows: Range<usize>) -> Self {
        Self {
            blocks: (0..operator.groups()).map(|_| Block { rows: rows.clone(), bands: Vec::new() }).collect(),
            loads: vec![Lanes::ZERO; rows.len() * operator.layout.loads * operator.groups()],
        }
    }
}

struct Assembler<'a> {
    operator: &'a Operator,
    order: &'a Order,
    far: &'a FarField<'a>,
    /// For each unknown, the square of the largest entry that is negligible.
    negligible: Vec<f64>,
}

/// The matrix of each group, and the right-hand sides of each shift with a column for each load.
pub(super) fn assemble(operator: &Operator, order: &Order) -> (Vec<Compressed>, Vec<Mat<Complex64>>) {
    let far = FarField::new(&*operator.panels, operator.far_precision());
    let roots = Cluster::roots(operator, order, &far);
    let (skeletons, interpolation) = skeletons(operator, order, &far, &roots);
    let assembler = Assembler { operator, order, far: &far, negligible: negligible(operator) };

    let (of_skeletons, angles): (Vec<Equations>, Vec<Vec<f64>>) = skeletons
        .par_iter()
        .with_max_len(2)
        .map_init(Vec::new, |buffer, skeleton| assembler.of_skeleton(skeleton, buffer))
        .unzip();
    let mut angles = [vec![0.0; order.places.len()], angles.concat()].concat();
    interpolation.spread(&mut angles, 1);

    let mut leaves = vec![Vec::new(); operator.panels.all().len()];
    for leaf in roots.iter().flat_map(Cluster::all).filter(|cluster| cluster.children.is_empty()) {
        leaf.panels.iter().for_each(|&panel| leaves[panel].push(leaf));
    }
    let of_block = |buffer: &mut Vec<Lanes>, (panel, rows): &(Option<usize>, Range<usize>)| {
        let mut equations = Equations::new(operator, rows.clone());
        match *panel {
            Some(panel) => leaves[panel]
                .iter()
                .for_each(|leaf| assembler.add_face(leaf, panel, &angles, buffer, &mut equations)),
            None => assembler.add_far_equation(&mut equations),
        }
        equations
    };
    let of_unknowns: Vec<Equations> =
        order.blocks.par_iter().with_max_len(8).map_init(Vec::new, of_block).collect();

    let (groups, count) = (operator.groups(), operator.layout.loads);
    let mut of_rows = Vec::new();
    let mut matrices: Vec<Matrix> = (0..groups).map(|_| Matrix::default()).collect();
    for Equations { blocks, loads } in of_unknowns.into_iter().chain(of_skeletons) {
        matrices.iter_mut().zip(blocks).for_each(|(matrix, block)| matrix.blocks.push(block));
        of_rows.extend(loads);
    }
    interpolation.spread(flat_mut(&mut of_rows), 8 * count * groups);
    let loads = |shift: usize| {
        Mat::from_fn(order.places.len(), count, |unknown, load| {
            -shift_of(
                &of_rows[(order.places[unknown] * count + load) * groups + shift / GROUP],
                shift % GROUP,
            )
        })
    };
    let interpolation = Arc::new(interpolation);
    let compressed = |entries: Matrix| Compressed { entries, interpolation: interpolation.clone() };
    (matrices.into_iter().map(compressed).collect(), (0..operator.shifts).map(loads).collect())
}

/// A flux is at most k over the width of its panel, for a temperature of 1.
fn negligible(operator: &Operator) -> Vec<f64> {
    let mut squares = vec![0.0; operator.layout.unknowns()];
    for ((panel, law), unknowns) in
        operator.panels.all().iter().zip(&operator.laws).zip(&operator.layout.of_panels)
    {
        let conductivity = |body: usize| operator.model.bodies[body].conductivity;
        let beyond = if let Beyond::Body(other) = panel.beyond { conductivity(other) } else { f64::INFINITY };
        for (index, &unknown) in unknowns.iter().enumerate() {
            let is_flux = matches!(law, Law::Given(_)) || index >= panel.functions;
            let size = if is_flux { conductivity(panel.body).min(beyond) / panel.width } else { 1.0 };
            let factor = if operator.layout.higher.contains(&unknown) { OF_HIGHER } else { 1.0 };
            squares[unknown] = (NEGLIGIBLE * factor * operator.far_precision() / size).powi(2);
        }
    }
    squares
}

pub(super) fn storage(operator: &Operator, group: usize) -> Storage {
    Storage::of(
        (operator.shifts - GROUP * group).min(GROUP),
        operator.iterated_precision() / operator.stiffness >= SINGLE,
    )
}

impl Assembler<'_> {
    /// Its rows, and the part of θ that its sources have at each point.
    fn of_skeleton(&self, skeleton: &Skeleton, buffer: &mut Vec<Lanes>) -> (Equations, Vec<f64>) {
        let Skeleton { cluster, points, .. } = skeleton;
        let groups = self.operator.groups();
        let mut rows = self.operator.rows_of(cluster.body, 0..groups);
        let places: Vec<usize> = skeleton.rows.clone().collect();
        let mut equations = Equations::new(self.operator, skeleton.rows.clone());
        let mut angles = vec![0.0; points.len()];
        for faces in cluster.far.chunks(SOURCES_AT_ONCE) {
            let sources = Sources::far_from(self.operator, self.far, cluster, faces);
            let len = (sources.unknowns.len() + self.operator.layout.loads) * groups;
            let (at_points, _) = split(buffer, points.len() * len, 0);
            for ((target, row), angle) in points.iter().zip(at_points.chunks_mut(len)).zip(&mut angles) {
                *angle += rows.add_part(sources.view(), target, Quantity::Temperature, row);
            }
            self.store(&places, &sources.unknowns, at_points, &mut equations);
        }
        (equations, angles)
    }

    fn add_far_equation(&self, equations: &mut Equations) {
        for (body, strip) in self.operator.layout.strips.iter().enumerate() {
            let Some(far) = strip.far_column else { continue };
            let mut rows = self.operator.rows_of(body, 0..self.operator.groups());
            let mut row = vec![Lanes::ZERO; rows.len()];
            rows.far_equation(&mut row);
            self.store(
                &self.places(&[strip.columns[far]]),
                &strip.columns[..strip.load_column],
                &row,
                equations,
            );
        }
    }

    /// The equations that the body of a `leaf` has on one of its panels. The skeletons have given the rows these parts of θ.
    fn add_face(
        &self,
        leaf: &Cluster,
        panel: usize,
        angles: &[f64],
        buffer: &mut Vec<Lanes>,
        equations: &mut Equations,
    ) {
        let body = leaf.body;
        let Operator { layout, model, .. } = self.operator;
        let groups = self.operator.groups();
        let mut rows = self.operator.rows_of(body, 0..groups);
        let places = self.places(layout.rows_of(panel, body));
        let mut all = Sources::near(self.operator, self.far, panel, &leaf.near);
        let near = all.remove(&None).expect("a panel is near itself");

        // The coefficients of the part of θ that the far sources have.
        let mut angle: Vec<f64> = places.iter().map(|&place| angles[place]).collect();
        angle[0] += f64::from(model.bodies[body].is_exterior);
        for (counts, sources) in all.iter().filter_map(|(counts, sources)| Some(((*counts)?, sources))) {
            let sampled = self.far.sampled(panel, counts);
            let len = (sources.unknowns.len() + layout.loads) * groups;
            let (at_points, projected) =
                split(buffer, sampled.targets.len() * len, sampled.functions.len() * len);
            let part = |(target, row)| rows.add_part(sources.view(), target, Quantity::Temperature, row);
            let angles: Vec<f64> = sampled.targets.iter().zip(at_points.chunks_mut(len)).map(part).collect();
            for (row, &function) in sampled.functions.iter().enumerate() {
                angle[function] += dot(sampled.analysis.row(row), &angles);
            }
            project(&sampled.analysis, flat(at_points), flat_mut(projected));
            let chosen: Vec<usize> = sampled.functions.iter().map(|&function| places[function]).collect();
            self.store(&chosen, &sources.unknowns, projected, equations);
        }
        self.add_near(&mut rows, (body, panel), &near, &angle, buffer, equations);

        let strip = &layout.strips[body];
        if let Some(far) = strip.far_column {
            let one = Lanes(std::array::from_fn(|lane| f64::from(lane < GROUP)));
            let row = [vec![one; groups], vec![Lanes::ZERO; layout.loads * groups]].concat();
            self.store(&places[..1], &[strip.columns[far]], &row, equations);
        }
    }

    /// The band of all nodes, with θ w. The other sources have given it a part with the coefficients `angle`.
    fn add_near(
        &self,
        rows: &mut Rows,
        (body, panel): (usize, usize),
        sources: &Sources,
        angle: &[f64],
        buffer: &mut Vec<Lanes>,
        equations: &mut Equations,
    ) {
        let Operator { layout, panels, .. } = self.operator;
        let own = sources.faces[sources.faces.partition_point(|face| face.panel < panel)];
        let synthesis = panels.synthesis(panel);
        let len = (sources.unknowns.len() + layout.loads) * self.operator.groups();
        let (at_nodes, projected) = split(buffer, synthesis.rows * len, synthesis.columns * len);
        for (index, (node, row)) in panels.nodes(panel).iter().zip(at_nodes.chunks_mut(len)).enumerate() {
            let of_near = rows.add_part(sources.view(), node, Quantity::Temperature, row);
            let values = synthesis.row(index);
            rows.add_own(own, sources.unknowns.len(), of_near + dot(values, angle), values, row);
        }
        project(panels.analysis(panel), flat(at_nodes), flat_mut(projected));
        self.store(&self.places(layout.rows_of(panel, body)), &sources.unknowns, projected, equations);
    }

    fn places(&self, unknowns: &[usize]) -> Vec<usize> {
        unknowns.iter().map(|&unknown| self.order.places[unknown]).collect()
    }

    /// Adds the `entries` of the `rows` at some places, which have the `columns` and then the loads.
    fn store(&self, rows: &[usize], columns: &[usize], entries: &[Lanes], equations: &mut Equations) {
        let groups = self.operator.groups();
        let len = entries.len() / rows.len();
        let of_loads = len - columns.len() * groups;
        for (row, entries) in rows.iter().zip(entries.chunks(len)) {
            let loads = &mut equations.loads[(row - equations.blocks[0].rows.start) * of_loads..][..of_loads];
            add_scaled(flat_mut(loads), 1.0, flat(&entries[len - of_loads..]));
        }
        let mut squares = vec![0.0f64; columns.len() * groups];
        for entries in entries.chunks(len) {
            squares
                .iter_mut()
                .zip(entries)
                .for_each(|(sum, entry)| *sum += entry.iter().map(|x| x * x).sum::<f64>());
        }
        let class = |j: usize| self.order.classes[self.order.places[columns[j]]];
        let sorted: Vec<usize> = [Class::Mean, Class::Lower, Class::Higher]
            .into_iter()
            .flat_map(|wanted| (0..columns.len()).filter(move |&j| class(j) == wanted))
            .collect();
        // The rows of a panel are coefficients, and those of a skeleton values.
        let share = if rows[0] < self.order.places.len() { 1.0 } else { (rows.len() as f64).recip() };
        for (group, block) in equations.blocks.iter_mut().enumerate() {
            // A NaN has to stay.
            let is_negligible = |j: usize| share * squares[j * groups + group] <= self.negligible[columns[j]];
            let kept: Vec<usize> = sorted.iter().copied().filter(|&j| !is_negligible(j)).collect();
            let places: Vec<(usize, Class)> =
                kept.iter().map(|&j| (self.order.places[columns[j]], class(j))).collect();
            let shifts = (self.operator.shifts - GROUP * group).min(GROUP);
            let entry = |i: usize, j: usize| entries[i * len + kept[j] * groups + group];
            if shifts == GROUP {
                block.add(rows, &places, storage(self.operator, group), entry);
            } else {
                let lanes: [usize; 8] =
                    std::array::from_fn(|lane| lane / GROUP * GROUP + lane % GROUP % shifts);
                block.add(rows, &places, storage(self.operator, group), |i, j| {
                    Lanes(lanes.map(|lane| entry(i, j)[lane]))
                });
            }
        }
    }
}

/// Two parts of the `buffer` with these lengths. The first is zero.
fn split(buffer: &mut Vec<Lanes>, first: usize, second: usize) -> (&mut [Lanes], &mut [Lanes]) {
    buffer.resize(buffer.len().max(first + second), Lanes::ZERO);
    buffer[..first].fill(Lanes::ZERO);
    buffer[..first + second].split_at_mut(first)
}
