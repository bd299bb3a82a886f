use crate::error::{Error, require_not_negative, require_positive};

/// The paper's collision risk. With d the least same-step distance of two trajectories, it is
/// 2·height / (1 + exp(steepness·(d²)^exponent)).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Logistic {
    /// How fast the risk falls with distance; above 0.
    pub steepness: f64,
    /// The power of the squared distance; above 0. The values 1, 2 and 3 are fastest.
    pub exponent: f64,
    /// The risk at distance 0; at least 0.
    pub height: f64,
}

impl Logistic {
    /// The risk at a distance in metres.
    pub fn at(&self, distance: f64) -> f64 {
        self.at_squared(distance * distance)
    }

    pub(crate) fn at_squared(&self, squared_distance: f64) -> f64 {
        self.height * (2.0 / (1.0 + (self.steepness * squared_distance.powf(self.exponent)).exp()))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        require_positive("the risk's steepness", self.steepness)?;
        require_positive("the risk's exponent", self.exponent)?;
        require_not_negative("the risk's height", self.height)
    }
}
