//! Imperfect contact between regions: the flux from the one to the other is c (u − u′), with u′ the other's temperature.

/// A thermal resistance on all of the interface between two regions, as [`Problem::contact`](crate::Problem::contact)
/// sets it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The regions, by their places in [`Problem::region_list`](crate::Problem::region_list).
    /// `None` is what lies in no region.
    pub between: [Option<usize>; 2],
    /// c, the flux for each unit of the jump of the temperature. In SI it is in W/(m² K).
    pub conductance: f64,
}

impl Contact {
    pub(super) fn joins(&self, [first, second]: [Option<usize>; 2]) -> bool {
        self.between == [first, second] || self.between == [second, first]
    }
}

/// Why two regions cannot have a [`Contact`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ContactFault {
    /// The problem does not have one of them.
    #[error("there is no such region")]
    UnknownRegion,
    /// They are one.
    #[error("a contact needs two different regions")]
    SameRegion,
    /// They share no interface.
    #[error("they do not touch, or only at corners and edges")]
    Apart,
    /// They have one already.
    #[error("this pair has a contact already")]
    Repeated,
    /// The conductance is this, which is not positive and finite.
    #[error("the conductance must be positive and finite, from 1e-100 to 1e100, not {0:?}")]
    Conductance(f64),
}
