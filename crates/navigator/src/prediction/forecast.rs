//! What a predictor gives the planner.

use brne::Player;
use rand_pcg::Pcg64Mcg;

use crate::geometry::Point;
use crate::perception::Track;
use crate::snapshot::Snapshot;

/// The prediction for someone whom the robot could meet within the horizon.
pub(crate) struct Forecast {
    pub track: Track,
    /// Their mean position at each step, starting with the present.
    pub means: Vec<Point>,
    /// The standard deviation of each of those positions, m.
    pub sigmas: Vec<f64>,
    /// The standard deviation of their change of velocity, m/s.
    pub spread: f64,
    /// The velocity that they are expected to gain.
    pub speed_up: Point,
    /// Whether they answer the robot in the game. Those who do not are avoided all the same.
    pub plays: bool,
    /// How much room they are expected to make, from 0 to 1.
    pub cooperation: f64,
}

/// A model of how people move when they ignore everyone else.
pub(crate) trait Predictor {
    /// Everyone who could come near the robot, those who come closest to `intended` first. That is
    /// the robot's likely position at each step. The players come before the others.
    fn forecast(
        &mut self,
        snapshot: &Snapshot,
        intended: &[Point],
        rng: &mut Pcg64Mcg,
    ) -> Result<Vec<Forecast>, brne::Error>;

    /// Writes the nominal strategy of one of the last forecast's people: weighted samples, as offsets
    /// from the robot, without the present step.
    fn sample(&self, snapshot: &Snapshot, person: &Forecast, player: &mut Player);
}
