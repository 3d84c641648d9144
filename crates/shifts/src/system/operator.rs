//! The equations of all bodies on one mesh: their matrices at all shifts, and their rows at any point.

use std::ops::Range;
use std::sync::Arc;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::simd::{Lanes, flat, flat_mut};
use heatbem_kernels::small_matrix::SmallMatrix;
use rayon::iter::Either;
use rayon::prelude::*;

use super::elimination::Eliminated;
use super::laws::{Law, Transfer};
use super::layout::{Layout, Strip};
use super::radial::{GROUP, Table, shift_of};
use super::rows::{Quantity, Rows, Setting};
use super::workspace::{Spares, Workspace};
use crate::error::Error;
use crate::model::{Body, Model};
use crate::panels::{Panel, Panels, Site};

/// With fewer, choosing the skeletons takes longer than they save: on the thermal bridges of ISO 10211, they added 10 to 15%.
const LEAST_FAR: usize = 200;

/// A linear function of the unknowns and the loads.
pub(crate) enum Functional {
    /// The row of a body, with all groups of shifts.
    Row { body: usize, entries: Vec<Lanes> },
    /// Some of them with their factors, which are the same for all shifts.
    Local(Vec<(usize, f64)>),
}

#[derive(Debug)]
pub(crate) struct Operator {
    pub model: Arc<Model>,
    pub panels: Arc<dyn Panels>,
    pub layout: Layout,
    pub laws: Vec<Law>,
    pub shifts: usize,
    /// The relative accuracy of the sums.
    pub precision: f64,
    /// How many times the terms of an equation may exceed the temperatures. With a high Biot number, V G and V h w nearly cancel, so
    /// an iteration has to go on, and the entries have to be kept, to so much more than the precision.
    pub(super) stiffness: f64,
    /// A body gets skeletons if they stand for so many far sources of each panel, in the mean.
    pub(super) least_far: usize,
    /// For each body.
    tables: Vec<Arc<Table>>,
}

/// About V h/k on the side with the highest Biot number, and at least 1.
fn stiffness(model: &Model, panels: &dyn Panels, laws: &[Law]) -> f64 {
    /// The potential of a unit density over the diameter, as far as it reaches a temperature. A quenched cube shows 0.015.
    const POTENTIAL: f64 = 0.05;
    let of_panel = |(panel, law): (&Panel, &Law)| {
        let h = match law {
            Law::Exchange { transfer: Transfer::Uniform(h), .. } => *h,
            Law::Exchange { transfer: Transfer::Varying(product), .. } => product.row(0)[0],
            Law::Given(_) | Law::Interface { .. } => 0.0,
        };
        POTENTIAL * model.diameter * h / model.bodies[panel.body].conductivity
    };
    panels.all().iter().zip(laws).map(of_panel).fold(1.0, f64::max)
}

impl Operator {
    /// With kernels of that relative `accuracy`.
    pub fn new(
        model: &Arc<Model>,
        panels: Arc<dyn Panels>,
        laws: Vec<Law>,
        shifts: &[Complex64],
        accuracy: f64,
    ) -> Result<Self, Error> {
        let mut tables: Vec<Arc<Table>> = Vec::new();
        for (index, body) in model.bodies.iter().enumerate() {
            let is_alike =
                |other: &Body| other.diffusivity == body.diffusivity && other.is_driven() == body.is_driven();
            tables.push(match model.bodies[..index].iter().position(is_alike) {
                Some(other) => tables[other].clone(),
                None => {
                    let scaled: Vec<Complex64> =
                        shifts.iter().map(|shift| shift / body.diffusivity).collect();
                    Arc::new(Table::new(model.space, &scaled, model.diameter, accuracy, body.is_driven())?)
                }
            });
        }
        let layout = Layout::new(model, panels.all());
        Ok(Self {
            stiffness: stiffness(model, &*panels, &laws),
            least_far: LEAST_FAR,
            model: model.clone(),
            panels,
            layout,
            laws,
            shifts: shifts.len(),
            precision: accuracy,
            tables,
        })
    }

    /// The panel of each higher function, and its number there.
    pub fn higher_functions(&self) -> impl Iterator<Item = (usize, usize)> {
        let panels = self.panels.all().iter().enumerate();
        panels
            .flat_map(|(index, panel)| (panel.lower..panel.functions).map(move |function| (index, function)))
    }

    pub(super) fn groups(&self) -> usize {
        self.shifts.div_ceil(GROUP)
    }

    pub(super) fn table(&self, body: usize) -> &Table {
        &self.tables[body]
    }

    pub(super) fn rows_of(&self, body: usize, groups: Range<usize>) -> Rows<'_> {
        let setting = Setting {
            body: &self.model.bodies[body],
            strip: &self.layout.strips[body],
            table: &self.tables[body],
            panels: &*self.panels,
            laws: &self.laws,
        };
        Rows::new(setting, groups)
    }

    /// The groups in which a kernel of a `body` has more than a `share` left at a `distance`.
    pub(super) fn groups_that_reach(
        &self,
        body: usize,
        distance: f64,
        share: f64,
    ) -> impl Iterator<Item = usize> {
        let reaches = move |shift: Complex64| shift.sqrt().re * distance < -0.6 * share.ln();
        let of_group = move |group: usize| {
            (GROUP * group..GROUP * (group + 1)).filter_map(move |shift| self.tables[body].shift(shift))
        };
        (0..self.groups()).filter(move |&group| of_group(group).any(reaches))
    }

    /// What an iteration works to. A finer run has more shifts, whose weights amplify what it leaves out: on the face of a quenched
    /// block, to four times the precision at 10⁻⁶.
    pub(super) fn iterated_precision(&self) -> f64 {
        /// Above this precision no such growth was seen.
        const ROUGH: f64 = 1e-4;
        self.precision * (self.precision / ROUGH).clamp(self.model.space.tuning().finest_iteration, 1.0)
    }

    /// What the entries of distant panels are summed to. A high Biot number amplifies their errors, most of all in a corner.
    pub(super) fn far_precision(&self) -> f64 {
        /// Up to this stiffness that was not seen, as on the walls of a building. From its square on it counts in full.
        const SOFT: f64 = 50.0;
        self.iterated_precision() / (self.stiffness / SOFT).powi(2).clamp(1.0, self.stiffness)
    }

    /// The unknowns of a dense system whose elimination would cost as much as that of this one.
    pub(super) fn effective_size(&self) -> usize {
        let cubes = self.layout.blocks.iter().map(|block| (block.len() as f64).powi(3)).sum::<f64>();
        cubes.cbrt() as usize + self.layout.higher.len()
    }

    fn entries_of_group(&self) -> usize {
        self.layout.strips.iter().map(|strip| strip.rows.len() * strip.columns.len()).sum()
    }

    fn groups_at_once(&self) -> usize {
        let bytes = self.model.space.tuning().bytes_at_once;
        (bytes / (size_of::<Lanes>() * self.entries_of_group())).clamp(1, self.groups())
    }

    /// About the most that [`eliminate`](Self::eliminate) holds.
    pub fn bytes(&self) -> u64 {
        let Layout { higher, strips, .. } = &self.layout;
        let working = rayon::current_num_threads().min(self.shifts).min(GROUP * self.groups_at_once());
        // A body is coupled to its own higher unknowns, and to those of its neighbours.
        let coupled = |strip: &Strip| {
            strip.rows.len()
                * (strip.columns.len() - strip.rows.len() + higher.len().min(strip.columns.len()))
        };
        let kept = higher.len().pow(2) + strips.iter().map(coupled).sum::<usize>();
        let numbers = 3 * working * self.layout.width().pow(2) / 2 + self.shifts * kept;
        (size_of::<Complex64>() * numbers
            + size_of::<Lanes>() * self.groups_at_once() * self.entries_of_group()) as u64
    }

    /// The system of each shift.
    pub fn eliminate(&self, workspace: &mut Workspace) -> Vec<Eliminated> {
        let mut systems = Vec::with_capacity(self.shifts);
        let Workspace { strips, at_nodes, matrices } = workspace;
        strips.resize(self.layout.strips.len(), Vec::new());
        for first in (0..self.groups()).step_by(self.groups_at_once()) {
            let groups = first..(first + self.groups_at_once()).min(self.groups());
            strips
                .par_iter_mut()
                .enumerate()
                .for_each(|(body, entries)| self.assemble(body, groups.clone(), entries, at_nodes));
            let system = |shift: usize| {
                let new = || Mat::zeros(self.layout.unknowns(), self.layout.width());
                matrices.lend(new, |matrix| {
                    self.gather(strips, groups.len(), shift - GROUP * first, matrix);
                    Eliminated::new(matrix.as_mut(), &self.layout)
                })
            };
            let shifts = GROUP * first..(GROUP * groups.end).min(self.shifts);
            systems.par_extend(shifts.into_par_iter().with_max_len(1).map(system));
        }
        workspace.end_round();
        systems
    }

    /// The equations of a body, row by row.
    fn assemble(
        &self,
        body: usize,
        groups: Range<usize>,
        entries: &mut Vec<Lanes>,
        spares: &Spares<Vec<Lanes>>,
    ) {
        let strip = &self.layout.strips[body];
        let len = strip.columns.len() * groups.len();
        entries.resize(strip.rows.len() * len, Lanes::ZERO);
        let mut rest = &mut entries[..];
        let mut of_faces = Vec::new();
        for face in &strip.faces {
            let of_face;
            (of_face, rest) = rest.split_at_mut(self.panels.all()[face.panel].functions * len);
            of_faces.push((*face, of_face));
        }
        if strip.far_column.is_some() {
            rest.fill(Lanes::ZERO);
            self.rows_of(body, groups.clone()).far_equation(rest);
        }
        let tools = || self.rows_of(body, groups.clone());
        of_faces.into_par_iter().for_each_init(tools, |rows, (face, of_face)| {
            spares.lend(Vec::new, |at_nodes| {
                let synthesis = self.panels.synthesis(face.panel);
                at_nodes.clear();
                at_nodes.resize(synthesis.rows * len, Lanes::ZERO);
                for (index, (node, row)) in
                    self.panels.nodes(face.panel).iter().zip(at_nodes.chunks_mut(len)).enumerate()
                {
                    rows.equation(face, node, synthesis.row(index), row);
                }
                project(self.panels.analysis(face.panel), flat(at_nodes), flat_mut(of_face));
            });
        });
    }

    /// The `matrix` of one of the shifts that the `strips` hold in so many `groups`.
    fn gather(&self, strips: &[Vec<Lanes>], groups: usize, shift: usize, matrix: &mut Mat<Complex64>) {
        /// So many rows are read side by side, which fills whole cache lines of the columns.
        const ROWS: usize = 16;
        if strips.len() > 1 {
            matrix.fill(Complex64::ZERO);
        }
        for (strip, entries) in self.layout.strips.iter().zip(strips) {
            let len = strip.columns.len() * groups;
            for (rows, entries) in strip.rows.chunks(ROWS).zip(entries.chunks(ROWS * len)) {
                for (j, &column) in strip.columns.iter().enumerate() {
                    let column = matrix.col_as_slice_mut(column);
                    for (i, &row) in rows.iter().enumerate() {
                        column[row] = shift_of(&entries[i * len + j * groups + shift / GROUP], shift % GROUP);
                    }
                }
            }
        }
    }

    /// A quantity at a site. On the boundary the gradient is ∂u/∂n n plus that of w: the potentials would give that of the
    /// jumps of w from one panel to the next.
    pub fn at_site(&self, site: &Site, quantity: Quantity) -> Functional {
        let (Some(foot), Quantity::Slope(axis)) = (site.target.foot, quantity) else {
            let entries = self.rows_of(site.body, 0..self.groups()).of_point(&site.target, quantity);
            return Functional::Row { body: site.body, entries };
        };
        let trace = self.panels.trace(foot);
        let to_slope = trace.normal[axis] / self.model.bodies[site.body].conductivity;
        let of_flux: Vec<f64> = trace.values.iter().map(|value| value * to_slope).collect();
        let of_temperature: Vec<f64> = trace.slopes.iter().map(|slope| slope[axis]).collect();
        Functional::Local(self.on_face(foot.0, site.body, &of_temperature, &of_flux))
    }

    /// The terms of `of_temperature` · w + `of_flux` · ψ on a panel. Either list may be short, or empty.
    pub fn on_panel(&self, panel: usize, of_temperature: &[f64], of_flux: &[f64]) -> Vec<(usize, f64)> {
        self.on_face(panel, self.panels.all()[panel].body, of_temperature, of_flux)
    }

    /// The same with the temperature that one `body` has there, which across a contact is not that of the other.
    pub fn on_face(
        &self,
        panel: usize,
        body: usize,
        of_temperature: &[f64],
        of_flux: &[f64],
    ) -> Vec<(usize, f64)> {
        let unknowns = &self.layout.of_panels[panel];
        let functions = self.panels.all()[panel].functions;
        let of_unknowns = |unknowns: &[usize], factors: &[f64]| {
            unknowns.iter().copied().zip(factors.iter().copied()).collect::<Vec<_>>()
        };
        let of_data = |data: &[f64], factors: &[f64]| {
            let sums = data.chunks(functions).map(|row| row.iter().zip(factors).map(|(a, b)| a * b).sum());
            (self.layout.unknowns()..).zip(sums).collect::<Vec<(usize, f64)>>()
        };
        match &self.laws[panel] {
            Law::Given(data) => {
                [of_unknowns(unknowns, of_flux), of_data(&data.values, of_temperature)].concat()
            }
            Law::Interface { resistance } => {
                let fluxes = &unknowns[functions..];
                let mut terms =
                    [of_unknowns(unknowns, of_temperature), of_unknowns(fluxes, of_flux)].concat();
                let jump = self.layout.face(panel, body).jump * resistance;
                if jump != 0.0 {
                    terms.extend(
                        fluxes.iter().zip(of_temperature).map(|(&flux, factor)| (flux, jump * factor)),
                    );
                }
                terms
            }
            Law::Exchange { gain, transfer } => {
                let mut terms =
                    [of_unknowns(unknowns, of_temperature), of_data(&gain.values, of_flux)].concat();
                for (i, factor) in of_flux.iter().enumerate() {
                    match transfer {
                        Transfer::Uniform(h) => terms.push((unknowns[i], -factor * h)),
                        Transfer::Varying(matrix) => {
                            terms.extend(
                                unknowns
                                    .iter()
                                    .zip(matrix.row(i))
                                    .map(|(&unknown, h)| (unknown, -factor * h)),
                            );
                        }
                    }
                }
                terms
            }
        }
    }

    /// The unknowns of a functional, each with its factor at one shift.
    pub fn terms<'a>(
        &'a self,
        functional: &'a Functional,
        shift: usize,
    ) -> impl Iterator<Item = (usize, Complex64)> {
        match functional {
            Functional::Row { body, entries } => {
                let of_columns = entries.chunks_exact(self.groups());
                let factors = of_columns.map(move |groups| shift_of(&groups[shift / GROUP], shift % GROUP));
                Either::Left(self.layout.strips[*body].columns.iter().copied().zip(factors))
            }
            Functional::Local(terms) => {
                Either::Right(terms.iter().map(|&(unknown, factor)| (unknown, factor.into())))
            }
        }
    }

    /// The `functionals` at one shift, each as a column.
    pub fn columns(&self, functionals: &[Functional], shift: usize) -> Mat<Complex64> {
        let mut matrix = Mat::zeros(self.layout.width(), functionals.len());
        for (j, functional) in functionals.iter().enumerate() {
            let column = matrix.col_as_slice_mut(j);
            self.terms(functional, shift).for_each(|(unknown, factor)| column[unknown] += factor);
        }
        matrix
    }
}

/// From the rows `at_nodes` to those of the functions.
pub(super) fn project(analysis: &SmallMatrix, at_nodes: &[f64], of_functions: &mut [f64]) {
    let len = at_nodes.len() / analysis.columns;
    matmul(
        MatMut::from_column_major_slice_mut(of_functions, len, analysis.rows),
        Accum::Replace,
        MatRef::from_column_major_slice(at_nodes, len, analysis.columns),
        MatRef::from_column_major_slice(&analysis.values, analysis.columns, analysis.rows),
        1.0,
        Par::Seq,
    );
}
