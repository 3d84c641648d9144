//! The sections of the page that differ between the plane and space.

use std::fmt::Debug;

use heatbem::solid::Surface;
use heatbem::{Boundary, Solution};

use super::content::Content;
use super::page::Page;
use super::{boundary, sections, solid};
use crate::balance::Storing;
use crate::extremes::Extremes;
use crate::flow::{self, Group};
use crate::picture::arrival::Chartable;

/// A geometry that a [`Report`](crate::Report) can show: `Boundary` in the plane, and `Surface` in space.
pub trait Reportable: Chartable + Storing {
    /// The temperature for the pictures: [`Field`](crate::Field), or [`solid::Field`](crate::solid::Field).
    type Field: Clone + Debug + Send + Sync;

    /// The lowest and the highest temperature of a field.
    #[doc(hidden)]
    fn extremes(field: &Self::Field) -> Option<Extremes>;

    /// The `named` groups, and the other sides in some more.
    #[doc(hidden)]
    fn groups(&self, named: &[Group]) -> Vec<Group>;

    #[doc(hidden)]
    fn show_problem(page: &mut Page, content: &Content<'_, Self>, groups: &[Group]);

    #[doc(hidden)]
    fn show_field(page: &mut Page, field: &Self::Field);

    /// What was found on the boundary.
    #[doc(hidden)]
    fn show_traces(page: &mut Page, content: &Content<'_, Self>, groups: &[Group]);

    #[doc(hidden)]
    fn show_mesh(page: &mut Page, solution: &Solution<Self>);
}

impl Reportable for Boundary {
    type Field = crate::field::Field;

    fn extremes(field: &Self::Field) -> Option<Extremes> {
        field.all_extremes()
    }

    fn groups(&self, named: &[Group]) -> Vec<Group> {
        flow::grouped(self, named)
    }

    fn show_problem(page: &mut Page, content: &Content<'_, Self>, groups: &[Group]) {
        content.plane_problem(page, groups);
    }

    fn show_field(page: &mut Page, field: &Self::Field) {
        sections::temperature(page, field);
    }

    fn show_traces(page: &mut Page, content: &Content<'_, Self>, groups: &[Group]) {
        boundary::surface_temperature(page, content, groups);
        if !content.problem().is_steady() {
            boundary::density(page, content.last.solution());
        }
    }

    fn show_mesh(page: &mut Page, solution: &Solution) {
        if !solution.problem().is_steady() {
            sections::mesh(page, solution);
        }
    }
}

impl Reportable for Surface {
    type Field = crate::solid::Field;

    fn extremes(field: &Self::Field) -> Option<Extremes> {
        field.all_extremes()
    }

    fn groups(&self, named: &[Group]) -> Vec<Group> {
        flow::grouped_by_area(self, named)
    }

    fn show_problem(page: &mut Page, content: &Content<'_, Self>, groups: &[Group]) {
        content.solid_problem(page, groups);
    }

    fn show_field(page: &mut Page, field: &Self::Field) {
        solid::temperature(page, field);
    }

    fn show_traces(page: &mut Page, content: &Content<'_, Self>, _: &[Group]) {
        solid::density(page, content.last.solution());
    }

    fn show_mesh(page: &mut Page, solution: &Solution<Self>) {
        if !solution.problem().is_steady() {
            solid::mesh(page, solution.mesh());
        }
    }
}
