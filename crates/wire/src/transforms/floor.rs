//! Which way is up in the odometry frame.
//!
//! Most odometry is level. A camera's own may instead start as the camera is mounted, and then the
//! floor is a slope in it. The mounting says exactly what slope that would be, so the body's attitude
//! has only to choose between the two, and sway, drift and ramps do not move the choice.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};

/// Radians by which a mounting must change for the choice to be made again.
const NEW_MOUNTING: f64 = 0.02;

/// The plane that the base moves in.
#[derive(Debug, Default)]
pub(super) struct Floor {
    /// From the odometry frame to a level one, with the same origin and with x above or below its x.
    levelling: UnitQuaternion<f64>,
    /// The body's z axis in the frame that the odometry tracks, when the choice was made.
    mounting: Option<Vector3<f64>>,
}

impl Floor {
    /// Takes the attitudes, in the odometry frame, of the frame that it tracks and of the body.
    pub fn observe(&mut self, tracked: &UnitQuaternion<f64>, body: &UnitQuaternion<f64>) {
        let up = body * Vector3::z();
        let mounting = tracked.inverse() * up;
        if self.mounting.is_some_and(|before| before.angle(&mounting) < NEW_MOUNTING) {
            return;
        }
        self.mounting = Some(mounting);
        let choices = [Some(self.levelling), Some(UnitQuaternion::identity()), upright(&mounting)];
        let tilt = |levelling: &UnitQuaternion<f64>| -(levelling * up).z;
        let best = choices.into_iter().flatten().min_by(|a, b| tilt(a).total_cmp(&tilt(b)));
        self.levelling = best.unwrap_or_default();
    }

    /// A pose in the odometry frame, in the level one.
    pub fn level(&self, pose: &Isometry3<f64>) -> Isometry3<f64> {
        self.levelling * pose
    }
}

/// The turn that takes `up` to z and keeps the heading of x. `None` if x has no heading.
fn upright(up: &Vector3<f64>) -> Option<UnitQuaternion<f64>> {
    let left = up.cross(&Vector3::x()).try_normalize(1e-3)?;
    Some(UnitQuaternion::from_basis_unchecked(&[left.cross(up), left, *up]).inverse())
}
