//! The numbers that differ between the plane and space.

use std::f64::consts::TAU;

/// Where the bodies lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Plane,
    Solid,
}

/// Each has its reason where it is set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The accuracy of the sums over that of the run, and the coarsest that they have.
    pub share_of_sums: f64,
    pub coarsest_sums: f64,
    /// The panels follow the data to this share of the span in any case, as pictures need.
    pub coarsest_data: f64,
    /// The largest reduction that one step asks of a panel.
    pub boldest: f64,
    /// The entries of as many shifts as fit in so many bytes are summed at once.
    pub bytes_at_once: usize,
    /// Up to so many unknowns elimination is faster than iteration, for one or two loads.
    pub most_eliminated: usize,
    /// The least share of the precision of the sums that an iteration works to.
    pub finest_iteration: f64,
    /// The mixture at a point also ripples faster than the shifts can show, most of all at the centre of a body. This is the factor
    /// of what they do show.
    pub margin_of_ripples: f64,
    /// For the value at a point, and for the flow through a side.
    pub at_points: Margins,
    pub of_flows: Margins,
}

/// The factors of two causes of an error. Fitted to the `errors` benchmark.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margins {
    pub mesh: f64,
    /// Of its bound. It changes its sign from place to place.
    pub sums: f64,
}

impl Space {
    pub fn dimensions(self) -> f64 {
        if self == Self::Plane { 2.0 } else { 3.0 }
    }

    /// The measure of the unit sphere.
    pub fn full_angle(self) -> f64 {
        if self == Self::Plane { TAU } else { 2.0 * TAU }
    }

    pub fn tuning(self) -> Tuning {
        match self {
            Self::Plane => Tuning {
                // Thin layers amplify the errors of the sums, and a digit costs only a tenth.
                share_of_sums: 2e-3,
                coarsest_sums: 1e-5,
                coarsest_data: 2e-3,
                // With 3e3, a corner between a given temperature and convection takes a round more to six digits.
                boldest: 3e5,
                // More save some geometry, but leave the caches.
                bytes_at_once: 8 << 20,
                most_eliminated: 1500,
                // The sums have room to spare.
                finest_iteration: 1.0,
                // Fitted to the centre of a quenched square.
                margin_of_ripples: 8.0,
                at_points: Margins { mesh: 1.0, sums: 0.125 },
                // The flux at a given temperature comes from an equation of the first kind, which amplifies those errors.
                of_flows: Margins { mesh: 1.0, sums: 1.0 },
            },
            Self::Solid => Tuning {
                // A digit costs a third.
                share_of_sums: 0.1,
                coarsest_sums: 5e-4,
                coarsest_data: 2e-2,
                // A panel too many is dear.
                boldest: 100.0,
                // The rules cost as much as the sums of a few groups of shifts.
                bytes_at_once: 400 << 20,
                most_eliminated: 700,
                finest_iteration: 0.1,
                // Fitted to that of a ball, where all modes have the same amplitude.
                margin_of_ripples: 24.0,
                // The tails know of the edges, and not of the vertices.
                at_points: Margins { mesh: 1.4, sums: 0.25 },
                of_flows: Margins { mesh: 2.0, sums: 0.25 },
            },
        }
    }
}
