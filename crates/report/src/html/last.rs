//! The step that a page is about, and what its sections ask of it in either dimension.

use heatbem::{Method, Operator, Step, Stop, solid};

use crate::error::Error;
use crate::flow::{self, Flows, Group, HeatTable};

#[derive(Debug, Clone, Copy)]
pub(super) enum Last<'a> {
    Plane(&'a Step),
    Solid(&'a solid::Step),
}

/// Evaluates what reads the same for both kinds of step.
macro_rules! either {
    ($last:expr, $step:ident => $value:expr) => {
        match $last {
            Last::Plane($step) => $value,
            Last::Solid($step) => $value,
        }
    };
}

impl Last<'_> {
    pub fn index(self) -> usize {
        either!(self, step => step.index())
    }

    pub fn stop(self) -> Option<Stop> {
        either!(self, step => step.stop())
    }

    pub fn elements(self) -> usize {
        either!(self, step => step.mesh().len())
    }

    pub fn eta(self) -> f64 {
        either!(self, step => step.eta())
    }

    pub fn seconds(self) -> f64 {
        either!(self, step => step.seconds())
    }

    /// The operator of its solve, and the iterations.
    pub fn solver(self) -> (Operator, Option<usize>) {
        either!(self, step => (step.solution().operator(), step.solution().iterations()))
    }

    /// The names of the coordinates.
    pub fn axes(self) -> &'static [&'static str] {
        &crate::solid::AXES[..if matches!(self, Last::Plane(_)) { 2 } else { 3 }]
    }

    pub fn has_conductivity(self) -> bool {
        match self {
            Last::Plane(step) => step.solution().equation().problem().has_conductivity(),
            Last::Solid(step) => step.solution().problem().conductivity().is_some(),
        }
    }

    pub fn is_direct(self) -> bool {
        match self {
            Last::Plane(step) => step.solution().equation().problem().formulation() == Method::Direct,
            Last::Solid(step) => step.solution().problem().formulation() == Method::Direct,
        }
    }

    pub fn side_count(self) -> usize {
        match self {
            Last::Plane(step) => step.solution().equation().problem().boundary().side_count(),
            Last::Solid(step) => step.mesh().surface().side_count(),
        }
    }

    /// The `named` groups, and the other sides in some more.
    pub fn groups(self, named: &[Group]) -> Vec<Group> {
        match self {
            Last::Plane(step) => flow::grouped(step.solution().equation().problem().boundary(), named),
            Last::Solid(step) => flow::grouped_by_area(step.mesh().surface(), named),
        }
    }

    pub fn heat_table(self) -> Result<HeatTable, Error> {
        match self {
            Last::Plane(step) => HeatTable::new(step.solution()),
            Last::Solid(step) => HeatTable::solid(step.solution()),
        }
    }

    pub fn flows(self, groups: &[Group]) -> Flows {
        match self {
            Last::Plane(step) => Flows::new(step.solution(), groups),
            Last::Solid(step) => Flows::solid(step.solution(), groups),
        }
    }
}
