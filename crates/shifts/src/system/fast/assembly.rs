//! The sparse matrices of all groups of shifts, and their right-hand sides.
//!
//! The sources of a target panel are sorted by the points that it needs for them. Each such set gives a dense band, of the
//! functions that those points resolve times the columns of those sources.

use std::collections::BTreeMap;

use faer::Mat;
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::simd::{Lanes, flat, flat_mut};
use heatbem_kernels::small_matrix::{add_scaled, dot};
use rayon::prelude::*;

use super::bands::{Block, Class, Matrix, Storage};
use super::far::{Counts, FarField};
use super::order::Order;
use crate::panels::{Beyond, Rule};
use crate::system::laws::{Law, Transfer};
use crate::system::layout::Face;
use crate::system::operator::{Operator, project};
use crate::system::radial::{GROUP, shift_of};
use crate::system::rows::{Quantity, Rows, View};

/// A column of a band is left out if it changes no equation by more than this times the precision, for a temperature of 1. Some
/// dozens add up, and the weights amplify them. The higher functions have small coefficients, and may be so many times larger.
const NEGLIGIBLE: f64 = 3e-4;
const OF_HIGHER: f64 = 30.0;
/// Down to this precision, the entries are kept in single precision.
const SINGLE: f64 = 1e-6;
/// So many target panels tell the size of the matrices.
const SAMPLES: usize = 40;

/// Some sources, with their columns in a row of their own. The loads follow.
#[derive(Default)]
struct Sources<'a> {
    faces: Vec<Face>,
    rules: Vec<Option<&'a Rule>>,
    unknowns: Vec<usize>,
}

impl Sources<'_> {
    fn view(&self) -> View<'_> {
        View { faces: &self.faces, rules: &self.rules, load_column: self.unknowns.len() }
    }
}

/// The rows of one panel.
struct Equations {
    /// For each group.
    blocks: Vec<Block>,
    /// For each row, load and group in turn.
    loads: Vec<Lanes>,
}

struct Assembler<'a> {
    operator: &'a Operator,
    order: &'a Order,
    far: FarField<'a>,
    /// For each unknown, the square of the largest entry that is negligible.
    negligible: Vec<f64>,
}

/// The matrix of each group, and the right-hand sides of each shift with a column for each load.
pub(super) fn assemble(operator: &Operator, order: &Order) -> (Vec<Matrix>, Vec<Mat<Complex64>>) {
    let assembler = Assembler {
        operator,
        order,
        far: FarField::new(&*operator.panels, operator.far_precision()),
        negligible: negligible(operator),
    };
    let all: Vec<Equations> = (0..order.blocks.len())
        .into_par_iter()
        .with_max_len(8)
        .map_init(Vec::new, |buffer, block| assembler.equations(block, buffer))
        .collect();
    let (groups, count) = (operator.groups(), operator.layout.loads);
    let of_places: Vec<&[Lanes]> =
        all.iter().flat_map(|equations| equations.loads.chunks(count * groups)).collect();
    let loads = |shift: usize| {
        Mat::from_fn(order.places.len(), count, |unknown, load| {
            -shift_of(&of_places[order.places[unknown]][load * groups + shift / GROUP], shift % GROUP)
        })
    };
    let loads = (0..operator.shifts).map(loads).collect();
    let mut matrices: Vec<Matrix> = (0..groups).map(|_| Matrix::default()).collect();
    for equations in all {
        matrices.iter_mut().zip(equations.blocks).for_each(|(matrix, block)| matrix.blocks.push(block));
    }
    (matrices, loads)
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

/// The sources of a `target` in a body, by the points that it needs for them; under `None` those for which it needs all its nodes.
fn sources<'a>(
    operator: &Operator,
    far: &'a FarField,
    body: usize,
    target: usize,
) -> BTreeMap<Option<Counts>, Sources<'a>> {
    let mut all = BTreeMap::<_, Sources>::new();
    for &face in &operator.layout.strips[body].faces {
        let gap = if face.panel == target { 0.0 } else { far.gap(target, face.panel) };
        // An h that varies mixes all functions.
        let is_whole =
            matches!(operator.laws[face.panel], Law::Exchange { transfer: Transfer::Varying(_), .. });
        let rule = far.of_source(face.panel, gap).filter(|_| !is_whole).map(|sampled| &sampled.rule);
        let functions = operator.panels.all()[face.panel].functions;
        let first = rule.map_or(functions, |rule| rule.values.len() / rule.points.len());
        let sources = all.entry(far.of_target(target, gap)).or_default();
        sources.faces.push(Face { column: sources.unknowns.len(), ..face });
        sources.rules.push(rule);
        sources.unknowns.extend(
            operator.layout.of_panels[face.panel].chunks(functions).flat_map(|unknowns| &unknowns[..first]),
        );
    }
    all
}

fn storage(operator: &Operator, group: usize) -> Storage {
    Storage::of(
        (operator.shifts - GROUP * group).min(GROUP),
        operator.iterated_precision() / operator.stiffness >= SINGLE,
    )
}

/// About the most that a solve holds.
pub(crate) fn bytes(operator: &Operator) -> u64 {
    let far = FarField::new(&*operator.panels, operator.far_precision());
    let panels = operator.panels.all();
    let step = panels.len().div_ceil(SAMPLES);
    let mut of_samples = 0;
    for (target, panel) in panels.iter().enumerate().step_by(step) {
        for body in panel.bodies() {
            for (counts, sources) in sources(operator, &far, body, target) {
                let rows =
                    counts.map_or(panel.functions, |counts| far.sampled(target, counts).functions.len());
                let ends =
                    sources.faces.iter().skip(1).map(|face| face.column).chain([sources.unknowns.len()]);
                for (face, end) in sources.faces.iter().zip(ends) {
                    let gap = far.gap(target, face.panel);
                    let groups = operator.groups_that_reach(body, gap, NEGLIGIBLE * operator.far_precision());
                    of_samples += rows
                        * (end - face.column)
                        * groups.map(|group| storage(operator, group).bytes()).sum::<usize>();
                }
            }
        }
    }
    // The preconditioner has some hundred entries in a row, and each shift keeps its changes three times over.
    let of_unknown = 200 * Storage::Single.bytes() * operator.groups()
        + 40 * size_of::<Complex64>() * operator.shifts * operator.layout.loads;
    let of_iterations = super::gmres::RESTART
        * super::gmres::VECTOR_BYTES
        * rayon::current_num_threads().min(operator.groups());
    (of_samples * step + of_unknown * operator.layout.unknowns() + of_iterations) as u64
}

impl Assembler<'_> {
    fn equations(&self, block: usize, buffer: &mut Vec<Lanes>) -> Equations {
        let (panel, rows) = self.order.blocks[block].clone();
        let groups = self.operator.groups();
        let mut equations = Equations {
            blocks: (0..groups).map(|_| Block { rows: rows.clone(), bands: Vec::new() }).collect(),
            loads: vec![Lanes::ZERO; rows.len() * self.operator.layout.loads * groups],
        };
        match panel {
            Some(panel) => self.operator.panels.all()[panel]
                .bodies()
                .for_each(|body| self.add_face(body, panel, buffer, &mut equations)),
            None => self.add_far_equation(&mut equations),
        }
        equations
    }

    fn add_far_equation(&self, equations: &mut Equations) {
        for (body, strip) in self.operator.layout.strips.iter().enumerate() {
            let Some(far) = strip.far_column else { continue };
            let mut rows = self.operator.rows_of(body, 0..self.operator.groups());
            let mut row = vec![Lanes::ZERO; rows.len()];
            rows.far_equation(&mut row);
            self.store(&[strip.columns[far]], &strip.columns[..strip.load_column], &row, equations);
        }
    }

    /// The equations of a `body` on a panel.
    fn add_face(&self, body: usize, panel: usize, buffer: &mut Vec<Lanes>, equations: &mut Equations) {
        let Operator { layout, model, .. } = self.operator;
        let groups = self.operator.groups();
        let mut rows = self.operator.rows_of(body, 0..groups);
        let unknowns = layout.rows_of(panel, body);
        let mut all = sources(self.operator, &self.far, body, panel);
        let near = all.remove(&None).expect("a panel is near itself");

        // The coefficients of the part of θ that the far sources have.
        let mut angle = vec![0.0; unknowns.len()];
        angle[0] = f64::from(model.bodies[body].is_exterior);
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
            let chosen: Vec<usize> = sampled.functions.iter().map(|&function| unknowns[function]).collect();
            self.store(&chosen, &sources.unknowns, projected, equations);
        }
        self.add_near(&mut rows, (body, panel), &near, &angle, buffer, equations);

        let strip = &layout.strips[body];
        if let Some(far) = strip.far_column {
            let one = Lanes(std::array::from_fn(|lane| f64::from(lane < GROUP)));
            let row = [vec![one; groups], vec![Lanes::ZERO; layout.loads * groups]].concat();
            self.store(&unknowns[..1], &[strip.columns[far]], &row, equations);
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
        self.store(layout.rows_of(panel, body), &sources.unknowns, projected, equations);
    }

    /// Adds the `entries` of some `rows`, which have the `columns` and then the loads.
    fn store(&self, rows: &[usize], columns: &[usize], entries: &[Lanes], equations: &mut Equations) {
        let groups = self.operator.groups();
        let len = entries.len() / rows.len();
        let rows: Vec<usize> = rows.iter().map(|&row| self.order.places[row]).collect();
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
        for (group, block) in equations.blocks.iter_mut().enumerate() {
            // A NaN has to stay.
            let is_negligible = |j: usize| squares[j * groups + group] <= self.negligible[columns[j]];
            let kept: Vec<usize> = sorted.iter().copied().filter(|&j| !is_negligible(j)).collect();
            let places: Vec<(usize, Class)> =
                kept.iter().map(|&j| (self.order.places[columns[j]], class(j))).collect();
            let shifts = (self.operator.shifts - GROUP * group).min(GROUP);
            let entry = |i: usize, j: usize| entries[i * len + kept[j] * groups + group];
            if shifts == GROUP {
                block.add(&rows, &places, storage(self.operator, group), entry);
            } else {
                let lanes: [usize; 8] =
                    std::array::from_fn(|lane| lane / GROUP * GROUP + lane % GROUP % shifts);
                block.add(&rows, &places, storage(self.operator, group), |i, j| {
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
