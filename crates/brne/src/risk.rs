use crate::error::{Error, require_not_negative, require_positive};

/// How much two players dislike choosing the samples `a` and `b` together.
///
/// It must be finite, at least 0, and the same whichever sample comes first. Any closure
/// `Fn(&S, &S) -> f64` is a risk.
pub trait Risk<S> {
    /// The risk that the two samples run.
    fn between(&self, a: &S, b: &S) -> f64;
}

impl<S, F: Fn(&S, &S) -> f64> Risk<S> for F {
    fn between(&self, a: &S, b: &S) -> f64 {
        self(a, b)
    }
}

/// Evaluates a caller's risk, refusing a value that breaks the trait's rule.
pub(crate) fn checked<S>(risk: &impl Risk<S>, a: &S, b: &S) -> Result<f64, Error> {
    let value = risk.between(a, b);
    require_not_negative("the risk between two samples", value).map(|()| value)
}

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

impl<S: AsRef<[[f32; 2]]>> Risk<S> for Logistic {
    fn between(&self, a: &S, b: &S) -> f64 {
        let squared = |(a, b): (&[f32; 2], &[f32; 2])| {
            (f64::from(a[0]) - f64::from(b[0])).powi(2)
                + (f64::from(a[1]) - f64::from(b[1])).powi(2)
        };
        let distances = a.as_ref().iter().zip(b.as_ref()).map(squared);
        self.at_squared(
            distances.fold(f64::INFINITY, |least, next| if next < least { next } else { least }),
        )
    }
}
