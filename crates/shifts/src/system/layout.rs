//! The numbering of the unknowns and the equations.
//!
//! Each function of a panel has one unknown and one equation for each body that the panel bounds. On an interface, the body
//! that is eliminated first owns ψ and the other w. So each but the last solves a problem with given temperatures towards all
//! later ones, which is regular even for a steady state. Across a contact w is the temperature of the body that owns it, and the
//! other has w ∓ ψ/c: so that one solves a problem with a heat exchange, and no digits are lost however small c is.
//!
//! The lower functions come first, body by body; then the others; and then the loads, which count as unknowns that are given.

use std::ops::Range;

use crate::model::Model;
use crate::panels::{Beyond, Panel};
use crate::space::Space;

/// A panel as one body sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Face {
    pub panel: usize,
    /// 1 if the panel's normal points out of the body, and else −1.
    pub orientation: f64,
    /// The first of the body's columns that belong to it: one for each function, or on an interface those of w and then of ψ.
    pub column: usize,
    /// ψ/c times this is the body's temperature less w: 0 unless it owns the ψ of an interface.
    pub jump: f64,
    /// The first of the body's rows that belong to it, and their number.
    pub row: usize,
    pub functions: usize,
}

impl Face {
    fn rows(self) -> Range<usize> {
        self.row..self.row + self.functions
    }
}

/// The part of the system that belongs to one body.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strip {
    /// In the order of their panels.
    pub faces: Vec<Face>,
    /// The number of each equation: those of the faces in turn, and then that of the temperature far away, if there is one.
    pub rows: Vec<usize>,
    /// The number of the unknown of each column: those of the faces, the temperature far away, and the loads.
    pub columns: Vec<usize>,
    pub far_column: Option<usize>,
    pub load_column: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// For each body.
    pub strips: Vec<Strip>,
    /// The lower unknowns of each body, in the order of elimination.
    pub blocks: Vec<Range<usize>>,
    /// The higher unknowns, and the number of each among the higher functions. The two of a function on an interface share it.
    pub higher: Range<usize>,
    pub higher_functions: Vec<usize>,
    /// For each panel, the unknowns of its columns.
    pub of_panels: Vec<Vec<usize>>,
    pub loads: usize,
}

impl Layout {
    pub fn new(model: &Model, panels: &[Panel]) -> Self {
        let mut strips = vec![Strip::default(); model.bodies.len()];
        for (index, panel) in panels.iter().enumerate() {
            for (body, orientation) in panel.bodies().zip([1.0, -1.0]) {
                let face = Face {
                    panel: index,
                    orientation,
                    column: 0,
                    jump: 0.0,
                    row: 0,
                    functions: panel.functions,
                };
                strips[body].faces.push(face);
            }
        }
        // Small bodies first, so that an inclusion never fills in more than the body round it.
        let mut order: Vec<usize> = (0..strips.len()).collect();
        order.sort_by_key(|&body| {
            let functions: usize = strips[body].faces.iter().map(|face| panels[face.panel].functions).sum();
            (model.bodies[body].is_exterior, functions)
        });

        let has_far = |body: usize| model.bodies[body].is_exterior && model.space == Space::Plane;
        let lower_of = |body: usize| {
            strips[body].faces.iter().map(|face| panels[face.panel].lower).sum::<usize>()
                + usize::from(has_far(body))
        };
        let lower: usize = order.iter().map(|&body| lower_of(body)).sum();
        let mut layout = Self {
            strips: Vec::new(),
            blocks: Vec::new(),
            higher: lower..lower,
            higher_functions: Vec::new(),
            of_panels: vec![Vec::new(); panels.len()],
            loads: model.loads.count(),
        };
        for &body in &order {
            layout.number_rows(&mut strips[body], panels, has_far(body));
        }
        for (body, strip) in strips.iter_mut().enumerate() {
            layout.number_columns(strip, has_far(body));
        }
        let mut higher_functions = vec![0; layout.higher.len()];
        let mut first = 0;
        for (panel, unknowns) in panels.iter().zip(&layout.of_panels) {
            let count = panel.functions - panel.lower;
            for (index, unknown) in
                unknowns.iter().filter(|unknown| layout.higher.contains(unknown)).enumerate()
            {
                higher_functions[unknown - layout.higher.start] = first + index % count;
            }
            first += count;
        }
        Self { strips, higher_functions, ..layout }
    }

    /// The unknowns that a body owns get the numbers of its equations.
    fn number_rows(&mut self, strip: &mut Strip, panels: &[Panel], has_far: bool) {
        let start = self.blocks.last().map_or(0, |block| block.end);
        let mut next = start;
        for face in &mut strip.faces {
            let Panel { lower, functions, beyond, .. } = panels[face.panel];
            if matches!(beyond, Beyond::Body(_)) && self.of_panels[face.panel].is_empty() {
                face.jump = -face.orientation;
            }
            let higher = self.higher.end..self.higher.end + functions - lower;
            let numbers: Vec<usize> = (next..next + lower).chain(higher.clone()).collect();
            next += lower;
            self.higher.end = higher.end;
            face.row = strip.rows.len();
            strip.rows.extend(&numbers);
            // The second body to come puts its w before the ψ of the first.
            self.of_panels[face.panel].splice(..0, numbers);
        }
        if has_far {
            strip.rows.push(next);
            next += 1;
        }
        self.blocks.push(start..next);
    }

    fn number_columns(&self, strip: &mut Strip, has_far: bool) {
        for face in &mut strip.faces {
            face.column = strip.columns.len();
            strip.columns.extend(&self.of_panels[face.panel]);
        }
        if has_far {
            strip.far_column = Some(strip.columns.len());
            strip.columns.extend(strip.rows.last());
        }
        strip.load_column = strip.columns.len();
        strip.columns.extend(self.unknowns()..self.width());
    }

    /// A panel as a body that it bounds sees it.
    pub fn face(&self, panel: usize, body: usize) -> Face {
        let faces = &self.strips[body].faces;
        faces[faces.partition_point(|face| face.panel < panel)]
    }

    /// The equations that a body has on a panel, which are the unknowns that it owns there.
    pub fn rows_of(&self, panel: usize, body: usize) -> &[usize] {
        &self.strips[body].rows[self.face(panel, body).rows()]
    }

    pub fn unknowns(&self) -> usize {
        self.higher.end
    }

    /// With the loads.
    pub fn width(&self) -> usize {
        self.unknowns() + self.loads
    }
}
