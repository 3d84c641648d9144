//! Why a problem cannot be solved by shifts.

/// What keeps shifts from a problem. Elements in time serve all of these, if the start is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// It asks for the indirect method.
    #[error("the method is the indirect one")]
    Indirect,
    /// A side radiates, the problem is not steady, and its start is not given or elements in time can take it.
    #[error("side {0} radiates, which is not linear")]
    Radiation(usize),
    /// The flux or h of a side depends on its temperature, in such a problem.
    #[error("the flux or h of side {0} depends on the temperature u, which is not linear")]
    LawInU(usize),
    /// The heat transfer coefficient of a side changes, in such a problem.
    #[error("h on side {0} changes with time")]
    ChangingTransfer(usize),
    /// The initial temperature is a function.
    #[error("the initial temperature varies within a region")]
    VaryingInitial,
    /// The data is no sum of a few products of a function of time and a function of place.
    #[error("the data moves along the boundary, or varies too much in time and place together")]
    MovingData,
    /// The data has features that its tables do not resolve.
    #[error("the data is too rough to be tabulated")]
    RoughData,
    /// The boundary is more intricate than the caller allows.
    #[error("the boundary needs more than {0} unknowns")]
    TooLarge(usize),
    /// A surface has more smooth pieces than the stated limit.
    #[error("the surface takes {found} curved or flat patches, and the limit is {most}")]
    TooManyPatches {
        /// Those that it takes.
        found: usize,
        /// The limit.
        most: usize,
    },
}

/// Why a solve by shifts has failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem is not of their kind.
    #[error("shifts in time do not apply: {0}")]
    DoNotApply(#[from] Obstacle),
    /// Nothing holds the temperature, so that a steady or a periodic state does not exist, or not only one.
    #[error(
        "there is no steady or periodic state: every side has a given flux, so nothing holds the temperature. Give one a temperature, convection or radiation"
    )]
    NoSteadyState,
    /// The same for one of several bodies that do not touch.
    #[error(
        "there is no steady or periodic state: the body with side {side} touches no other, and all its sides have a given flux. Give one a temperature, convection or radiation"
    )]
    #[non_exhaustive]
    FloatingBody {
        /// The first of its sides.
        side: usize,
    },
    /// The iteration for laws in u has found no steady state that something holds in its place.
    #[error(
        "no steady state was found: with these laws in u the temperature runs away, or nothing fixes it, or a law jumps in u. A run in time, with `end_time` and `initial`, shows what happens"
    )]
    SteadyStateNotFound,
    /// No panels are short enough for the quadrature of a law in u.
    #[error("a law in u is too rough to be integrated to this accuracy; smooth it, or ask for less")]
    KinkNotResolved,
    /// The flux through sides whose laws are not linear, or change, is no sum of a few products of a profile and a shape.
    #[error(
        "the flux of the laws in u or in time takes more than {0} shapes in space at this accuracy, as a sharp quench front does. Ask for less, or smooth the law"
    )]
    TooManyShapes(usize),
    /// Laws in u allow more than one steady state.
    #[error(
        "the steady state is not unique: a part of side {side} settles at {:.4} or at {:.4}, depending on the start. A run in time, with `end_time` and `initial`, finds the one that is reached",
        .temperatures[0],
        .temperatures[1]
    )]
    #[non_exhaustive]
    SeveralSteadyStates {
        /// The side on which two of them differ most.
        side: usize,
        /// Their temperatures there, ascending.
        temperatures: [f64; 2],
    },
    /// The steady state alone was asked for, with data that changes.
    #[error("a steady state needs data that does not depend on time")]
    UnsteadyData,
    /// A periodic start was asked for, with data that ends elsewhere than it starts.
    #[error(
        "the data does not repeat: at the end time it is {:.2}% of its range from its value at time 0. Make the end time a whole number of its periods, and let a series end with its first value",
        100.0 * .gap
    )]
    #[non_exhaustive]
    NotPeriodic {
        /// That distance, over the range of the data.
        gap: f64,
    },
    /// A system is singular.
    #[error("the system of a shift has no finite solution")]
    Singular,
    /// The data or a probe is not valid, or the systems do not fit the memory budget.
    #[error(transparent)]
    Assembly(#[from] heatbem_assembly::Error),
}

impl Error {
    /// Whether the cause lies in the problem, and not in the computation.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Singular
            | Self::TooManyShapes(_)
            | Self::DoNotApply(Obstacle::TooLarge(_) | Obstacle::TooManyPatches { .. }) => false,
            Self::Assembly(error) => error.is_bad_input(),
            _ => true,
        }
    }
}
