//! What the tracker says of one person.

use super::filter::Filter;
use crate::geometry::Point;

/// s for which someone may go undetected in plain view before they count as gone.
pub(super) const MISS_TIME: f64 = 0.35;
/// m/s below which a person counts as standing.
pub(crate) const STANDING_SPEED: f64 = 0.25;

/// One person, as estimated for some moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// The navigator's own number for this person; it outlasts changes of the sensor's id.
    pub id: u64,
    /// In the odometry frame.
    pub position: Point,
    /// In the odometry frame.
    pub velocity: Point,
    /// Of a circle round their body, m.
    pub radius: f64,
    /// Standard deviation of the position in each axis, m.
    pub position_sigma: f64,
    /// Standard deviation of the velocity in each axis when the person was last detected, m/s.
    pub velocity_sigma: f64,
    /// s from this person's last detection to the newest frame; 0 if they are in it.
    pub unseen_for: f64,
    /// How much room the planner expects them to make, from 0 to 1; `None` until they have played.
    pub cooperation: Option<f64>,
    /// Their velocity of late.
    pub(crate) trend: Point,
    /// Whether they have kept their place for a while, and not just slowed down.
    pub(crate) lingers: bool,
    /// Whether they were lost where the detector may be too near to see them.
    pub(crate) has_vanished: bool,
}

impl Track {
    /// For something that the tracker does not follow yet.
    pub(crate) fn unnumbered(estimate: &Filter, radius: f64) -> Self {
        Self {
            id: 0,
            position: estimate.position,
            velocity: estimate.velocity,
            radius,
            position_sigma: estimate.position_variance.sqrt(),
            velocity_sigma: estimate.velocity_variance.sqrt(),
            unseen_for: 0.0,
            cooperation: None,
            trend: estimate.velocity,
            lingers: false,
            has_vanished: false,
        }
    }

    pub(crate) fn is_in_sight(&self) -> bool {
        self.unseen_for <= MISS_TIME
    }

    pub(crate) fn is_standing(&self) -> bool {
        self.lingers || self.velocity.norm() < STANDING_SPEED
    }
}
