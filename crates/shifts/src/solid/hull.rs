//! What all meshes of an equation in space share.

use heatbem_assembly::solid::Equation;
use heatbem_mesh::solid::chart::Chart;
use heatbem_mesh::solid::{self, Partition};

use super::edges::slack;
use super::grading::Grading;
use crate::panels::{Beyond, Vector};

#[derive(Debug)]
pub(super) struct Hull {
    pub equation: Equation,
    pub origin: Vector,
    /// That of the problem, with the patches that the panels lie on.
    pub partition: Partition,
    pub patches: Vec<Patch>,
    pub grading: Grading,
    /// For each side, whether its data may depend on the place.
    pub has_function: Vec<bool>,
}

#[derive(Clone, Debug)]
pub(super) struct Patch {
    /// It counts from the origin of the hull.
    pub chart: Chart,
    pub body: usize,
    pub beyond: Beyond,
    /// How far it may be from where its neighbours expect it.
    pub slack: f64,
}

impl Patch {
    pub fn new(patch: &solid::Patch, origin: Vector) -> Self {
        let beyond = match patch.beyond {
            solid::Beyond::Side(side) => Beyond::Side(side),
            solid::Beyond::Subdomain(body) => Beyond::Body(body),
        };
        Self { chart: patch.chart.seen_from(origin), body: patch.subdomain, beyond, slack: slack(patch) }
    }

    /// That on which it lies, and the one beyond an interface.
    pub fn bodies(&self) -> impl Iterator<Item = usize> + use<> {
        [self.body].into_iter().chain(if let Beyond::Body(other) = self.beyond { Some(other) } else { None })
    }
}

impl Hull {
    /// The side of a patch, if its data may depend on the place.
    pub fn side_with_function(&self, patch: usize) -> Option<usize> {
        self.partition.patches()[patch].side().filter(|&side| self.has_function[side])
    }
}
