/// Why marking, refinement or a step of the loop failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The marking parameter is not in (0, 1].
    #[error("the marking parameter theta must lie in (0, 1], but it is {0}")]
    Theta(f64),
    /// The tolerance is not a positive number.
    #[error("the tolerance must be positive and finite, but it is {0}")]
    Tolerance(f64),
    /// The accuracy is not a positive number.
    #[error("the accuracy must be positive and finite, but it is {0}")]
    Accuracy(f64),
    /// A run to an accuracy was given an option that belongs to η.
    #[error("a run to an accuracy refines for the probes and has no eta, so it cannot take {0}")]
    NeedsEta(&'static str),
    /// A run to an accuracy was given the highest degree, and has none left for its estimate.
    #[error("the degree of a run to an accuracy must be at most {0}: its estimate takes one more")]
    DegreeOfAccuracy(usize),
    /// The relative accuracy is not between 0 and 1.
    #[error("the relative accuracy must lie between 0 and 1, but it is {0}")]
    RelativeAccuracy(f64),
    /// A run by shifts was given an option that belongs to elements in time.
    #[error("shifts in time, which any steady or periodic state needs, cannot take {0}")]
    NeedsElements(&'static str),
    /// A problem in space needs shifts in time, and they do not apply to it.
    #[error(
        "in three dimensions, a problem with {what} needs shifts in time, which do not apply: {obstacle}"
    )]
    #[non_exhaustive]
    NoWayOfTime {
        /// What elements in time do not take: a curved face, a region or a source.
        what: &'static str,
        /// What keeps shifts from it.
        obstacle: heatbem_shifts::Obstacle,
    },
    /// There are more extremes than a run takes.
    #[error("a run finds at most {most} extremes")]
    #[non_exhaustive]
    TooManyExtremes {
        /// That limit.
        most: usize,
    },
    /// An extreme is wanted from a time on that lies outside the run.
    #[error("an extreme is wanted from the time {t} on, which is outside the time interval [0, {end_time}]")]
    #[non_exhaustive]
    ExtremeTime {
        /// That time.
        t: f64,
        /// The end time of the problem.
        end_time: f64,
    },
    /// An extreme of a steady state was given a first time.
    #[error("a steady state has no time, so its extremes cannot have a first one")]
    SteadyExtreme,
    /// An extreme is wanted on a side or in a region that the problem does not have.
    #[error("an extreme is wanted in {what} {number}, but the problem has {count} of them, numbered from 0")]
    #[non_exhaustive]
    ExtremePlace {
        /// `side` or `region`.
        what: &'static str,
        /// Its number.
        number: usize,
        /// How many there are.
        count: usize,
    },
    /// An extreme was given an empty list of sides or of regions.
    #[error("an extreme needs at least one {0} to look at")]
    EmptyExtreme(&'static str),
    /// The loop was asked to stop at zero elements.
    #[error("the number of elements to stop at (until) must be at least 1")]
    UntilZero,
    /// The diffusivity of a parabolic strategy is not a positive number.
    #[error("the diffusivity must be positive and finite, but it is {0}")]
    Diffusivity(f64),
    /// The initial mesh was made for another boundary than the problem's.
    #[error("the initial mesh lies on another boundary than the problem")]
    OtherBoundary,
    /// The initial mesh covers another time interval than the problem.
    #[error("the initial mesh has the end time {mesh}, but the problem has {problem}")]
    #[non_exhaustive]
    OtherEndTime {
        /// The end time of the mesh.
        mesh: f64,
        /// The end time of the problem.
        problem: f64,
    },
    /// An indicator is negative, infinite or not a number.
    #[error("indicator {index} is {value}, but must be finite and not negative")]
    #[non_exhaustive]
    InvalidIndicator {
        /// Its place among the indicators.
        index: usize,
        /// Its value.
        value: f64,
    },
    /// The indicators belong to another mesh.
    #[error("there are indicators for {indicators} elements, but the mesh has {elements}")]
    #[non_exhaustive]
    OtherMesh {
        /// The number of indicators.
        indicators: usize,
        /// The number of elements.
        elements: usize,
    },
    /// The next mesh would be larger than the memory budget allows.
    #[error("the next mesh would have more than {limit} elements, the most that the memory budget allows")]
    #[non_exhaustive]
    TooManyElements {
        /// The largest number of elements allowed.
        limit: usize,
    },
    /// A mesh could not be built or refined.
    #[error(transparent)]
    Mesh(#[from] heatbem_mesh::Error),
    /// The data is not valid, a system does not fit the memory budget, or its solve failed.
    #[error(transparent)]
    Assembly(#[from] heatbem_assembly::Error),
    /// Shifts do not apply, the problem has no steady or periodic state, or a solve by shifts failed.
    #[error(transparent)]
    Shifts(heatbem_shifts::Error),
    /// An estimator failed for a reason of its own.
    #[error(transparent)]
    Estimator(heatbem_estimators::Error),
}

/// A cause has one variant, whichever layer it came through.
impl From<heatbem_estimators::Error> for Error {
    fn from(error: heatbem_estimators::Error) -> Self {
        match error {
            heatbem_estimators::Error::Mesh(error) => Self::Mesh(error),
            heatbem_estimators::Error::Assembly(error) => Self::Assembly(error),
            error => Self::Estimator(error),
        }
    }
}

impl From<heatbem_shifts::Error> for Error {
    fn from(error: heatbem_shifts::Error) -> Self {
        match error {
            heatbem_shifts::Error::Assembly(error) => Self::Assembly(error),
            error => Self::Shifts(error),
        }
    }
}

impl Error {
    /// Whether the cause lies in the problem, the mesh or the options, and not in the computation.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::TooManyElements { .. } => false,
            Self::Assembly(error) => error.is_bad_input(),
            Self::Estimator(error) => error.is_bad_input(),
            Self::Shifts(error) => error.is_bad_input(),
            _ => true,
        }
    }

    /// Whether the run ended because its next step would not have fitted the memory budget.
    pub fn is_out_of_memory(&self) -> bool {
        matches!(
            self,
            Self::TooManyElements { .. } | Self::Assembly(heatbem_assembly::Error::OutOfMemory { .. })
        )
    }
}
