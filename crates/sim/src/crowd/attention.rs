//! When a simulated person notices the robot.

use crate::steering::Body;
use crate::walls::Walls;

/// m, body to body, within which anybody notices it.
const ARMS_LENGTH: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Attention {
    /// They always know where it is.
    Total,
    /// They see it all round, but not through walls.
    Watchful,
    /// They notice it only when it is very near, as someone does who looks at a phone.
    Distracted,
}

impl Attention {
    pub fn notices(self, person: &Body, robot: &Body, walls: &Walls) -> bool {
        let offset = robot.position - person.position;
        let distance = offset.norm();
        let is_near = distance < person.radius + robot.radius + ARMS_LENGTH;
        match self {
            Self::Total => true,
            Self::Watchful => {
                is_near
                    || walls.distance_along(person.position, offset / distance, distance)
                        >= distance
            }
            Self::Distracted => is_near,
        }
    }
}
