//! Polynomials on the elements of a mesh.

use std::sync::Arc;

use heatbem_kernels::polynomial::Dubiner;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::{Element, Mesh};
use heatbem_mesh::{Slabs, Span};
use rustc_hash::FxHashMap;

use super::basis::sizes;
use super::measure::cache::Piece;
use super::workspace::Workspace;
use crate::time::window::{TimeBasis, Window};
use crate::{Degree, Error};

/// The least square of the diameter of a sliver, over its area. A right isosceles triangle has 4.
const SLIVER: f64 = 10.0;

/// The polynomials of one [`Degree`] on each element of a mesh, with no continuity between elements. The degree in space
/// is a total degree, of at most 6. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Space {
    pub(super) workspace: Arc<Workspace>,
    degree: Degree,
    pub(super) layout: Arc<Layout>,
}

/// Elements by their triangles.
#[derive(Debug)]
pub(super) struct Layout {
    pub slabs: Slabs,
    /// The different intervals, with their ends in fractions of the end time.
    pub windows: Arc<[Window]>,
    pub columns: Vec<Column>,
    pub elements: Vec<Place>,
}

/// The elements over one triangle, in the order of time.
#[derive(Debug)]
pub(super) struct Column {
    pub piece: Piece,
    pub bounds: Bounds,
    /// Whether that box tells little of where the triangle is.
    pub is_sliver: bool,
    pub members: Vec<Member>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub element: u32,
    pub window: u32,
    /// Its start and end in fractions of the end time, rounded outwards.
    pub times: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub span: Span,
    pub column: u32,
    pub window: u32,
}

/// The ends of a window, rounded outwards.
pub(super) fn ends(window: &Window) -> [f64; 2] {
    [window.start.rounded().next_down().max(0.0), window.end.rounded().next_up()]
}

impl Column {
    /// When its first element starts, and its last ends.
    pub fn times(&self) -> [f64; 2] {
        [self.members[0].times[0], self.members[self.members.len() - 1].times[1]]
    }

    /// Its elements that have lags within a range to a `test` element.
    #[inline]
    pub fn felt_by(&self, test: &Member, [shortest, longest]: [f64; 2]) -> &[Member] {
        let recent =
            &self.members[self.members.partition_point(|own| own.times[1] <= test.times[0] - longest)..];
        &recent[..recent.partition_point(|own| test.times[1] - own.times[0] > shortest)]
    }

    /// The same for each element of a `test` column in turn. Both are in the order of time, so that nothing is searched.
    #[inline]
    pub fn felt_by_each<'a>(
        &'a self,
        test: &'a Self,
        [shortest, longest]: [f64; 2],
    ) -> impl Iterator<Item = (&'a Member, &'a [Member])> {
        let (mut first, mut end) = (0, 0);
        test.members.iter().map(move |row| {
            first +=
                self.members[first..].iter().take_while(|own| own.times[1] <= row.times[0] - longest).count();
            end +=
                self.members[end..].iter().take_while(|own| row.times[1] - own.times[0] > shortest).count();
            (row, &self.members[first..end.max(first)])
        })
    }
}

impl Layout {
    /// From each element's span, window, and a number that those with the same `piece` share.
    fn new(
        slabs: &Slabs,
        windows: Arc<[Window]>,
        elements: &[(Span, u32, u32)],
        piece: impl Fn(u32) -> Piece,
    ) -> Self {
        let (mut numbers, mut columns) = (FxHashMap::default(), Vec::new());
        let place = |(element, &(span, window, facet)): (usize, &(Span, u32, u32))| {
            let column = *numbers.entry(facet).or_insert_with(|| {
                let piece = piece(facet);
                let (bounds, is_sliver) =
                    (Bounds::of(piece.triangle.0), piece.triangle.diameter().powi(2) > SLIVER * piece.area);
                columns.push(Column { piece, bounds, is_sliver, members: Vec::new() });
                columns.len() - 1
            });
            let times = ends(&windows[window as usize]);
            columns[column].members.push(Member { element: element as u32, window, times });
            Place { span, column: column as u32, window }
        };
        let elements = elements.iter().enumerate().map(place).collect();
        columns
            .iter_mut()
            .for_each(|column| column.members.sort_by(|a, b| a.times[0].total_cmp(&b.times[0])));
        Self { slabs: slabs.clone(), windows, columns, elements }
    }

    /// Some of the elements, numbered in the order given. The windows keep their numbers.
    pub fn subset(&self, elements: &[usize]) -> Self {
        let own: Vec<_> =
            elements.iter().map(|&i| self.elements[i]).map(|at| (at.span, at.window, at.column)).collect();
        Self::new(&self.slabs, self.windows.clone(), &own, |column| self.columns[column as usize].piece)
    }
}

impl Space {
    /// The polynomials of `degree` on `mesh`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the mesh has the surface and the end time of the workspace; [`Error::Degree`].
    pub fn new(workspace: &Arc<Workspace>, mesh: &Mesh, degree: Degree) -> Result<Self, Error> {
        if *mesh.surface() != workspace.surface || mesh.end_time() != workspace.end_time {
            return Err(Error::ForeignMesh);
        }
        let (mut numbers, mut windows) = (FxHashMap::default(), Vec::new());
        let numbered = |element: &Element| {
            let window = *numbers.entry(element.time()).or_insert_with(|| {
                windows.push(Window::on(mesh.slabs(), element.time()));
                windows.len() as u32 - 1
            });
            (element.time(), window, element.facet())
        };
        let elements: Vec<_> = mesh.elements().iter().map(numbered).collect();
        let piece = |facet| Piece::new(mesh.triangle(facet), mesh.level(facet));
        let layout = Arc::new(Layout::new(mesh.slabs(), windows.into(), &elements, piece));
        Self { workspace: workspace.clone(), degree: Degree::CONSTANT, layout }.with_degree(degree)
    }

    /// The polynomials of another degree on the same mesh.
    ///
    /// # Errors
    /// [`Error::Degree`].
    pub fn with_degree(&self, degree: Degree) -> Result<Self, Error> {
        if degree.space() > Dubiner::MAX {
            return Err(Error::Degree { value: degree.space(), most: Dubiner::MAX });
        }
        Ok(Self { degree, ..self.clone() })
    }

    /// The degree.
    pub fn degree(&self) -> Degree {
        self.degree
    }

    /// The number of functions on an element, (p_t + 1)(p_x + 1)(p_x + 2)/2.
    pub fn functions(&self) -> usize {
        sizes(self.degree).iter().product()
    }

    /// The number of functions on all elements.
    #[expect(clippy::len_without_is_empty, reason = "a mesh is never empty")]
    pub fn len(&self) -> usize {
        self.layout.elements.len() * self.functions()
    }

    /// The integral of the square of each function, time being κt. The functions are orthogonal.
    pub fn masses(&self) -> Vec<f64> {
        let ([_, n], Layout { windows, columns, elements, .. }) = (sizes(self.degree), &*self.layout);
        let of = |place: &Place| {
            let duration = self.workspace.time_scale() * windows[place.window as usize].length;
            let size = duration * columns[place.column as usize].piece.area;
            (0..self.functions()).map(move |k| size / (2 * (k / n) + 1) as f64)
        };
        elements.iter().flat_map(of).collect()
    }

    /// The triangle of an element.
    pub(super) fn piece(&self, element: usize) -> &Piece {
        &self.layout.columns[self.layout.elements[element].column as usize].piece
    }

    pub(super) fn time_basis(&self) -> TimeBasis {
        TimeBasis::Polynomial(self.degree.polynomials()[0])
    }
}
