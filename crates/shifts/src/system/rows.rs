//! The representation formula at one point, as a row over the columns of its body.
//!
//! A row has an entry for each column and each group of shifts in turn.

use std::ops::Range;

use heatbem_kernels::shift::Complex64;
use heatbem_kernels::simd::{F8, Lanes, Simd, WithSimd, dispatch, flat, flat_mut};
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};

use super::integrals::{Integrals, Sample};
use super::laws::{Law, Transfer};
use super::layout::{Face, Strip};
use super::radial::{GROUP, SLOPE, Table, VALUE, VOLUME, add_to_shift, shift_of};
use crate::model::Body;
use crate::panels::{Panels, Rule, Target};

/// All that the rows of one body depend on.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub body: &'a Body,
    pub strip: &'a Strip,
    pub table: &'a Table,
    pub panels: &'a dyn Panels,
    pub laws: &'a [Law],
}

/// What a row is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    Temperature,
    /// The derivative along an axis.
    Slope(usize),
}

/// Some faces of a body, with the columns that they have in a row.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub faces: &'a [Face],
    /// For each face, a rule that serves all targets in question. It may have only the first functions. Without one, or with an
    /// empty list, each target gets its own.
    pub rules: &'a [Option<&'a Rule>],
    pub load_column: usize,
}

pub(super) struct Rows<'a> {
    setting: Setting<'a>,
    integrals: Integrals<'a>,
    scratch: Rule,
    /// For each function of a panel and each group: the factors of ∂u/∂n and of −w.
    single: Vec<Lanes>,
    double: Vec<Lanes>,
    /// N, for each group.
    volume: Vec<Lanes>,
}

impl<'a> Rows<'a> {
    pub fn new(setting: Setting<'a>, groups: Range<usize>) -> Self {
        let integrals = Integrals::new(setting.table, groups);
        Self {
            setting,
            integrals,
            scratch: Rule::default(),
            single: Vec::new(),
            double: Vec::new(),
            volume: Vec::new(),
        }
    }

    fn groups(&self) -> usize {
        self.integrals.groups.len()
    }

    pub fn len(&self) -> usize {
        self.setting.strip.columns.len() * self.groups()
    }

    /// The row of the equation at a node of a face, where the functions have these `values`.
    pub fn equation(&mut self, face: Face, node: &Target, values: &[f64], row: &mut [Lanes]) {
        let angle = self.potentials(node, Quantity::Temperature, row);
        self.add_own(face, self.setting.strip.load_column, angle, values, row);
    }

    /// Adds the left side of that equation, −θ w.
    pub fn add_own(&mut self, face: Face, load_column: usize, angle: f64, values: &[f64], row: &mut [Lanes]) {
        self.set_real(&[], &values.iter().map(|value| angle * value).collect::<Vec<_>>());
        dispatch(AddFace { rows: self, face, load_column, row });
    }

    /// Adds what the faces of a `view` give to the right side of the formula or to its derivative, and gives their part of θ.
    pub fn add_part(&mut self, view: View, target: &Target, quantity: Quantity, row: &mut [Lanes]) -> f64 {
        self.volume.clear();
        self.volume.resize(self.groups(), Lanes::ZERO);
        let angle = dispatch(Potentials { rows: self, view, target, quantity, row });
        self.add_volume(&mut row[view.load_column * self.groups()..]);
        angle
    }

    /// The row that fixes the temperature far away. It is zero, but at the shift 0 whatever lets no heat go there.
    pub fn far_equation(&mut self, row: &mut [Lanes]) {
        let Setting { strip, panels, table, .. } = self.setting;
        for &face in &strip.faces {
            self.set_real(panels.moments(face.panel), &[]);
            dispatch(AddFace { rows: self, face, load_column: strip.load_column, row });
        }
        let groups = self.integrals.groups.clone();
        for (entry, lanes) in row.iter_mut().enumerate() {
            for lane in 0..GROUP {
                let shift = table.shift((groups.start + entry % groups.len()) * GROUP + lane);
                if shift != Some(Complex64::ZERO) {
                    lanes[lane] = f64::from(Some(entry / groups.len()) == strip.far_column);
                }
            }
        }
    }

    /// The row of a quantity at a point of the body. On its boundary, only the temperature has one.
    pub fn of_point(&mut self, target: &Target, quantity: Quantity) -> Vec<Lanes> {
        let mut temperature = vec![Lanes::ZERO; self.len()];
        let angle = self.potentials(target, Quantity::Temperature, &mut temperature);
        let inverse = angle.recip();
        flat_mut(&mut temperature).iter_mut().for_each(|entry| *entry *= inverse);
        if quantity == Quantity::Temperature {
            return temperature;
        }
        // θ′ is zero but for the error of the rule, which thus cancels in θ u′ = (potentials)′ − θ′ u.
        let mut row = vec![Lanes::ZERO; self.len()];
        let change_of_angle = self.potentials(target, quantity, &mut row);
        add_scaled(flat_mut(&mut row), -change_of_angle, flat(&temperature));
        row
    }

    /// Adds the right side of the formula or its derivative to the `row`, and gives θ or its derivative.
    fn potentials(&mut self, target: &Target, quantity: Quantity, row: &mut [Lanes]) -> f64 {
        let Strip { faces, load_column, .. } = self.setting.strip;
        let mut angle =
            self.add_part(View { faces, rules: &[], load_column: *load_column }, target, quantity, row);
        if quantity == Quantity::Temperature {
            angle += f64::from(self.setting.body.is_exterior);
            for lanes in self
                .setting
                .strip
                .far_column
                .map_or(&mut [][..], |far| &mut row[far * self.groups()..][..self.groups()])
            {
                lanes[..GROUP].fill(1.0);
            }
        }
        angle
    }

    /// f N, with f = q/k for each load, and (s/κ) u₀ for the first.
    fn add_volume(&self, of_loads: &mut [Lanes]) {
        let Setting { body, table, .. } = self.setting;
        for (local, group) in self.integrals.groups.clone().enumerate().filter(|_| body.is_driven()) {
            for lane in 0..GROUP {
                let volume = shift_of(&self.volume[local], lane);
                let of_start = body.initial * table.shift(group * GROUP + lane).unwrap_or_default();
                for (load, source) in body.sources.iter().enumerate() {
                    let density =
                        source / body.conductivity + if load == 0 { of_start } else { Complex64::ZERO };
                    add_to_shift(&mut of_loads[load * self.groups() + local], lane, density * volume);
                }
            }
        }
    }

    /// Sets the factors of a panel's functions to numbers that are the same for all shifts. Either list may be empty.
    fn set_real(&mut self, single: &[f64], double: &[f64]) {
        let groups = self.groups();
        self.clear(single.len().max(double.len()));
        for (sums, values) in [(&mut self.single, single), (&mut self.double, double)] {
            for (of_function, &value) in sums.chunks_mut(groups).zip(values) {
                of_function.iter_mut().for_each(|lanes| lanes[..GROUP].fill(value));
            }
        }
    }

    #[inline(always)]
    fn clear(&mut self, functions: usize) {
        let len = functions * self.groups();
        for sums in [&mut self.single, &mut self.double] {
            sums.clear();
            sums.resize(len, Lanes::ZERO);
        }
    }

    /// V, K and N over one face, or their derivatives. Gives its part of −θ, or of the derivative of that.
    #[inline(always)]
    fn integrate<S: Simd>(
        &mut self,
        simd: S,
        face: Face,
        given: Option<&Rule>,
        target: &Target,
        quantity: Quantity,
    ) -> f64 {
        let Setting { panels, table, .. } = self.setting;
        let functions =
            given.map_or(panels.all()[face.panel].functions, |rule| rule.values.len() / rule.points.len());
        self.clear(functions);
        let rule = given.unwrap_or_else(|| panels.rule(face.panel, target, &mut self.scratch));
        let integrals = &mut self.integrals;
        integrals.look(rule, target.point, face.orientation);
        let Quantity::Slope(axis) = quantity else {
            integrals.add(simd, VALUE, |_| 1.0, rule, &mut self.single);
            // In the plane of the target, the rest vanishes.
            if integrals.samples.iter().all(|at| at.height == 0.0) {
                return 0.0;
            }
            integrals.add(simd, SLOPE, |at| at.height, rule, &mut self.double);
            if table.has_volume() {
                integrals.add(simd, VOLUME, |at| -at.height, rule, &mut self.volume);
            }
            return integrals.angle(rule, functions, |at| at.height);
        };
        // With S = −G′/r, the kernel S (x − y)·n has the gradient S n − ((s/κ) G + d S) (x − y) (x − y)·n / r².
        let dimensions = table.space.dimensions();
        let of_slope =
            |at: &Sample| (at.normal[axis] - dimensions * at.height * at.offset[axis]) * at.inverse_square;
        integrals.add(simd, VALUE, |at| -at.height * at.offset[axis], rule, &mut self.double);
        multiply_by_shifts(&mut self.double, table, integrals.groups.clone());
        integrals.add(simd, SLOPE, of_slope, rule, &mut self.double);
        integrals.add(simd, SLOPE, |at| -at.offset[axis] * at.inverse_square, rule, &mut self.single);
        integrals.add(simd, VALUE, |at| -at.normal[axis], rule, &mut self.volume);
        integrals.angle(rule, functions, of_slope)
    }

    /// Adds `single` · ∂u/∂n − `double` · w on a face to the `row`, in terms of the unknowns and the loads.
    #[inline(always)]
    fn add_face<S: Simd>(&self, simd: S, face: Face, load_column: usize, row: &mut [Lanes]) {
        let Setting { body, laws, .. } = self.setting;
        let groups = self.groups();
        let functions = self.single.len() / groups;
        let to_slope = face.orientation / body.conductivity;
        let (of_faces, of_loads) = row.split_at_mut(load_column * groups);
        let of_face = &mut of_faces[face.column * groups..];
        match &laws[face.panel] {
            Law::Given(data) => {
                add_multiple(simd, of_face, to_slope, &self.single);
                add_products(simd, of_loads, -1.0, data, &self.double, groups);
            }
            Law::Exchange { gain, transfer } => {
                add_multiple(simd, of_face, -1.0, &self.double);
                add_products(simd, of_loads, to_slope, gain, &self.single, groups);
                match transfer {
                    Transfer::Uniform(h) => add_multiple(simd, of_face, -h * to_slope, &self.single),
                    Transfer::Varying(matrix) => {
                        add_products(simd, of_face, -to_slope, &matrix.transposed(), &self.single, groups);
                    }
                }
            }
            Law::Interface { resistance } => {
                let (of_temperature, of_flux) = of_face.split_at_mut(functions * groups);
                add_multiple(simd, of_temperature, -1.0, &self.double);
                add_multiple(simd, of_flux, to_slope, &self.single);
                if face.jump * resistance != 0.0 {
                    add_multiple(simd, of_flux, -face.jump * resistance, &self.double);
                }
            }
        }
    }
}

fn multiply_by_shifts(sums: &mut [Lanes], table: &Table, groups: Range<usize>) {
    for (lanes, group) in sums.iter_mut().zip(groups.cycle()) {
        let before = std::mem::replace(lanes, Lanes::ZERO);
        for lane in 0..GROUP {
            add_to_shift(
                lanes,
                lane,
                shift_of(&before, lane) * table.shift(group * GROUP + lane).unwrap_or_default(),
            );
        }
    }
}

/// Adds `factor` times the `values` to the first of the `sums`.
#[inline(always)]
fn add_multiple<S: Simd>(simd: S, sums: &mut [Lanes], factor: f64, values: &[Lanes]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum = F8::load(simd, value).mul_add(F8::splat(simd, factor), F8::load(simd, sum)).into();
    }
}

/// The same with a `matrix`, whose columns stand for the functions of the `values`.
#[inline(always)]
fn add_products<S: Simd>(
    simd: S,
    sums: &mut [Lanes],
    factor: f64,
    matrix: &SmallMatrix,
    values: &[Lanes],
    groups: usize,
) {
    for (sums, entries) in sums.chunks_mut(groups).zip(matrix.values.chunks(matrix.columns)) {
        for (&entry, values) in entries.iter().zip(values.chunks(groups)) {
            if entry != 0.0 {
                add_multiple(simd, sums, factor * entry, values);
            }
        }
    }
}

struct Potentials<'a, 'b> {
    rows: &'b mut Rows<'a>,
    view: View<'b>,
    target: &'b Target,
    quantity: Quantity,
    row: &'b mut [Lanes],
}

impl WithSimd for Potentials<'_, '_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let mut angle = 0.0;
        for (index, &face) in self.view.faces.iter().enumerate() {
            let rule = self.view.rules.get(index).copied().flatten();
            angle -= self.rows.integrate(simd, face, rule, self.target, self.quantity);
            self.rows.add_face(simd, face, self.view.load_column, self.row);
        }
        angle
    }
}

struct AddFace<'a, 'b> {
    rows: &'b Rows<'a>,
    face: Face,
    load_column: usize,
    row: &'b mut [Lanes],
}

impl WithSimd for AddFace<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.rows.add_face(simd, self.face, self.load_column, self.row);
    }
}
