//! A panel in one of its directions: its interval and its degree, and how it is refined.

/// The further degrees of the estimate. One alone may vanish by symmetry, or at the very point of a probe: on the random
/// problems it then missed by a factor of up to 50.
pub(crate) const HIGHER: usize = 2;
/// The panel at a corner is this share of the one that it is cut from: about the best for singularities like r^α.
pub(crate) const GRADING: f64 = 0.2;
/// No panel is shorter than this share of its side, which the parameter then still resolves to five digits.
pub(crate) const SHORTEST: f64 = 1e-11;
/// What a further degree gains on a smooth panel, whose nearest corner is at least a quarter of it away; what a halving gains
/// at the least; and what a panel gains by no longer touching the corner. Measured on the reference problems.
const GAIN_OF_DEGREE: f64 = 6.0;
const GAIN_OF_HALVING: f64 = 12.0;
const GAIN_OF_LEAVING: f64 = 6.0;
/// Where the coefficients fall by less than this, the panel is too wide for its degree to pay.
const SLOW_DECAY: f64 = 0.5;
/// Beyond this exponent the logarithms of mixed conditions decide, and the tails do not get smaller.
const MOST_EXPONENT: f64 = 1.5;

/// What is asked of a panel in one direction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    /// The factor by which its part of the errors has to fall; 1 if it may stay.
    pub reduction: f64,
    /// The factor from one of its coefficients to the next, at the shifts that matter.
    pub decay: f64,
    /// Whether it is for the data, which knows nothing of the corners.
    pub is_for_data: bool,
}

/// For each direction. A panel in the plane has only the first.
pub(crate) type Marks = [Mark; 2];

impl Mark {
    /// Where the solution is taken to be smooth.
    pub fn of(reduction: f64) -> Self {
        Self { reduction, decay: 0.0, is_for_data: false }
    }
}

impl Default for Mark {
    fn default() -> Self {
        Self::of(1.0)
    }
}

/// What a dimension makes of the choice between a higher degree and a cut.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Policy {
    /// How far the degree of the solution rises before a piece is cut: anywhere, at a corner, and at a corner for
    /// the sake of the data.
    pub most_degree: usize,
    pub corner_degree: usize,
    pub data_degree: usize,
    /// The highest degree that a piece keeps when it is cut off at a corner.
    pub tip_degree: usize,
    /// The least share that one cut leaves at a corner.
    pub steepest: f64,
    /// Whether a piece between two corners is halved, rather than cut at both.
    pub halves: bool,
}

/// In space, the corners of a piece are edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    /// The curve or the patch that it lies on.
    pub carrier: usize,
    /// The parameters of its ends.
    pub range: [f64; 2],
    /// Of the solution. The estimate has `HIGHER` more.
    pub degree: usize,
    /// At each end that is a corner: α, if the temperature goes like r^α there.
    pub exponents: [Option<f64>; 2],
}

impl Piece {
    pub fn share(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    pub fn parameter(&self, xi: f64) -> f64 {
        if xi == 1.0 { self.range[1] } else { self.range[0] + xi * self.share() }
    }

    /// The two parts on either side of `xi`.
    pub fn cut(&self, xi: f64) -> [Self; 2] {
        let s = self.parameter(xi);
        [
            Self { range: [self.range[0], s], exponents: [self.exponents[0], None], ..*self },
            Self { range: [s, self.range[1]], exponents: [None, self.exponents[1]], ..*self },
        ]
    }

    fn exponent(&self) -> Option<f64> {
        self.exponents.into_iter().flatten().reduce(f64::min).map(|exponent| exponent.min(MOST_EXPONENT))
    }

    /// At a corner, the error falls like h^2α / p^4α. This is what so many `more` degrees leave of it.
    fn left_by(&self, more: usize) -> Option<f64> {
        Some(((self.degree + 1) as f64 / (self.degree + 1 + more) as f64).powf(4.0 * self.exponent()?))
    }

    pub fn singular_tail(&self) -> Option<f64> {
        self.left_by(HIGHER).map(|left| left / (1.0 - left))
    }

    /// Adds the pieces that meet a `mark` to the `refined` ones.
    pub fn refine(
        mut self,
        Mark { mut reduction, decay, is_for_data }: Mark,
        policy: Policy,
        refined: &mut Vec<Self>,
    ) {
        while is_for_data && reduction > 1.0 && self.degree < policy.data_degree {
            reduction /= GAIN_OF_DEGREE;
            self.degree += 1;
        }
        while let Some(left) =
            self.left_by(1).filter(|_| reduction > 1.0 && self.degree < policy.corner_degree)
        {
            reduction *= left;
            self.degree += 1;
        }
        if reduction <= 1.0 || self.share() * GRADING < SHORTEST {
            return refined.push(self);
        }
        let halved = |refined: &mut Vec<Self>, gain: f64| {
            self.cut(0.5)
                .into_iter()
                .for_each(|half| half.refine(Mark::of(reduction / gain), policy, refined));
        };
        match (self.exponents, self.exponent()) {
            ([Some(_), Some(_)], Some(exponent)) if policy.halves || is_for_data => {
                halved(refined, 4f64.powf(exponent))
            }
            (_, Some(exponent)) => self.cut_at_corners(reduction, exponent, policy, refined),
            _ => {
                let degree = self.degree + (reduction.ln() / GAIN_OF_DEGREE.ln()).ceil() as usize;
                if decay > SLOW_DECAY || degree > policy.most_degree {
                    halved(refined, GAIN_OF_HALVING);
                } else {
                    refined.push(Self { degree, ..self });
                }
            }
        }
    }

    /// Cuts a tip off each end that is a corner, and refines the parts for what is left of the `reduction`.
    fn cut_at_corners(self, reduction: f64, exponent: f64, policy: Policy, refined: &mut Vec<Self>) {
        let thin = reduction.powf(-0.5 / exponent).clamp(policy.steepest, GRADING);
        let refine_tip = |tip: Self, refined: &mut Vec<Self>| {
            let tip = Self { degree: tip.degree.min(policy.tip_degree), ..tip };
            tip.refine(Mark::of(reduction * thin.powf(2.0 * exponent)), policy, refined);
        };
        let [at_start, at_end] = self.exponents.map(|exponent| exponent.is_some());
        let mut middle = self;
        if at_start {
            let [tip, rest] = self.cut(thin);
            refine_tip(tip, refined);
            middle = rest;
        }
        let beside = Mark::of(reduction / GAIN_OF_LEAVING);
        if at_end {
            let [rest, tip] = middle.cut(1.0 - thin * self.share() / middle.share());
            rest.refine(beside, policy, refined);
            refine_tip(tip, refined);
        } else {
            middle.refine(beside, policy, refined);
        }
    }
}
