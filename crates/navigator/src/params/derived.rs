//! Quantities that several parameters make together. Distances are between centres.

use super::Params;

impl Params {
    /// m at which the robot and a person touch.
    pub(crate) fn contact_distance(&self) -> f64 {
        self.robot.radius + self.people.radius
    }

    /// m at which the robot enters a person's personal space.
    pub(crate) fn personal_distance(&self) -> f64 {
        self.contact_distance() + self.people.personal_space
    }

    /// m beyond which a person is no risk to speak of.
    pub(crate) fn risk_range(&self) -> f64 {
        1.4 * self.personal_distance()
    }

    /// The standard deviation of a position that is detected `distance` from the sensor, m.
    pub(crate) fn noise_at(&self, distance: f64) -> f64 {
        self.sensor.noise + self.sensor.noise_per_metre * distance
    }

    /// s between the steps of a plan.
    pub(crate) fn plan_step(&self) -> f64 {
        self.planner.horizon / self.planner.steps as f64
    }
}
