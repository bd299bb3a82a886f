//! Transforms from the tf2 buffer of a process that has its own, such as Nav2's controller server.

use brne_navigator::Pose;
use nalgebra::{Isometry3, Quaternion, UnitQuaternion};

use super::source::{MAP_FRAME, MAX_DEPTH, POSE_SLACK, Transforms, Unplaced};
use crate::geometry::planar;

/// Stamps closer than this many seconds are equal: an `f64` of epoch time does not hold nanoseconds.
const SAME_INSTANT: f64 = 1e-6;

/// The two questions that are put to tf2. Neither may wait.
pub trait TfBuffer {
    /// The pose of `child` in `parent` at `time`, or with `None` the newest. As in tf2, a time outside
    /// the history of a moving link has no answer.
    fn lookup(&self, parent: &str, child: &str, time: Option<f64>) -> Option<Lookup>;

    /// The frame directly above `frame`. `None` for a root, and from a host that cannot tell.
    fn parent(&self, frame: &str) -> Option<String>;
}

/// tf2's answer, as it was given.
#[derive(Debug, Clone, Copy)]
pub struct Lookup {
    /// In seconds. `None` if every link on the way is static.
    pub stamp: Option<f64>,
    /// In metres.
    pub translation: [f64; 3],
    /// A quaternion, as x, y, z, w.
    pub rotation: [f64; 4],
}

impl Lookup {
    const IDENTITY: Self =
        Self { stamp: None, translation: [0.0; 3], rotation: [0.0, 0.0, 0.0, 1.0] };

    /// `frame` is only named in the error.
    fn pose(&self, frame: &str) -> Result<Isometry3<f64>, Unplaced> {
        let [x, y, z, w] = self.rotation;
        let is_finite = self.translation.iter().chain(&self.rotation).all(|it| it.is_finite());
        UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 1e-6)
            .filter(|_| is_finite)
            .map(|rotation| Isometry3::from_parts(self.translation.into(), rotation))
            .ok_or_else(|| Unplaced::NotAPose(frame.into()))
    }

    fn is_older_than(&self, time: f64) -> bool {
        self.stamp.is_some_and(|stamp| stamp < time)
    }

    fn is_newer_than(&self, time: f64) -> bool {
        self.stamp.is_some_and(|stamp| stamp > time + SAME_INSTANT)
    }
}

/// A host's buffer, with the two frames whose link is the odometry. Names have no leading slash.
#[derive(Clone, Copy)]
pub struct HostTf<'a> {
    /// The host's tf2.
    pub buffer: &'a dyn TfBuffer,
    /// The frame that the navigator works in.
    pub odometry_frame: &'a str,
    /// The robot's body.
    pub base_frame: &'a str,
}

impl HostTf<'_> {
    /// The robot's newest pose in the odometry frame, with its stamp unless it is static.
    pub fn robot_pose(&self) -> Result<(Option<f64>, Pose), Unplaced> {
        let newest = self.newest(self.odometry_frame, self.base_frame)?;
        Ok((newest.stamp, planar(&newest.pose(self.base_frame)?)))
    }

    /// The newest pose of `frame` in the odometry frame, unless it is from before `oldest`.
    pub fn newest_pose(&self, frame: &str, oldest: f64) -> Result<Pose, Unplaced> {
        Ok(planar(&self.newest_since(self.odometry_frame, frame, oldest)?.pose(frame)?))
    }

    fn newest(&self, parent: &str, child: &str) -> Result<Lookup, Unplaced> {
        if child.is_empty() || child == parent {
            return Ok(Lookup::IDENTITY);
        }
        let found = self.buffer.lookup(parent, child, None);
        found.ok_or_else(|| Unplaced::Disconnected(child.into(), parent.into()))
    }

    fn newest_since(&self, parent: &str, child: &str, oldest: f64) -> Result<Lookup, Unplaced> {
        let newest = self.newest(parent, child)?;
        if newest.is_older_than(oldest) {
            return Err(Unplaced::Stale(child.into(), parent.into()));
        }
        Ok(newest)
    }

    /// The pose of `child` in `parent` at `time`. Outside tf2's history the newest pose is used, for
    /// up to `timeout` seconds after its stamp.
    fn link_at(
        &self,
        parent: &str,
        child: &str,
        time: f64,
        timeout: f64,
    ) -> Result<Isometry3<f64>, Unplaced> {
        let newest = self.newest_since(parent, child, time - timeout)?;
        let then =
            newest.is_newer_than(time).then(|| self.buffer.lookup(parent, child, Some(time)));
        then.flatten().unwrap_or(newest).pose(child)
    }

    /// Unlike other links, the robot's pose is only good for a moment either side of its stamp.
    fn robot_at(&self, time: f64) -> Result<Isometry3<f64>, Unplaced> {
        let (odometry, base) = (self.odometry_frame, self.base_frame);
        let newest = self.newest_since(odometry, base, time - POSE_SLACK)?;
        if !newest.is_newer_than(time) {
            return newest.pose(base);
        }
        let nearby = || Some(newest).filter(|it| !it.is_newer_than(time + POSE_SLACK));
        let then = self.buffer.lookup(odometry, base, Some(time)).or_else(nearby);
        then.ok_or(Unplaced::NoPose)?.pose(base)
    }

    /// `frame`, then each frame above it.
    fn ancestry(&self, frame: &str) -> Vec<String> {
        std::iter::successors(Some(frame.to_owned()), |frame| self.buffer.parent(frame))
            .take(MAX_DEPTH)
            .collect()
    }

    /// The frames on the way from `frame` to the base, with both ends, if the host's parents join them.
    fn frames_to_base(&self, frame: &str) -> Option<Vec<String>> {
        let (mut from_frame, mut from_base) =
            (self.ancestry(frame), self.ancestry(self.base_frame));
        let (up, down) = (from_frame.iter().enumerate())
            .find_map(|(up, name)| Some((up, from_base.iter().position(|it| it == name)?)))?;
        from_frame.truncate(up);
        from_frame.extend(from_base.drain(..=down));
        Some(from_frame)
    }
}

impl Transforms for HostTf<'_> {
    fn pose_is_older_than(&self, time: f64) -> bool {
        let newest = self.newest(self.odometry_frame, self.base_frame);
        newest.is_ok_and(|newest| newest.is_older_than(time - SAME_INSTANT))
    }

    /// Lookups alone cannot tell a moving link on the robot from one in the world, so with a host that
    /// does not name parents, only a static chain to the base counts.
    fn is_on_robot(&self, frame: &str) -> bool {
        if frame.is_empty() {
            return false;
        }
        match self.frames_to_base(frame) {
            Some(frames) => frames.iter().all(|it| it != self.odometry_frame),
            None => self.newest(self.base_frame, frame).is_ok_and(|it| it.stamp.is_none()),
        }
    }

    fn floats_beside_robot(&self, frame: &str) -> bool {
        let ancestry = self.ancestry(frame);
        let end = ancestry.iter().find(|it| *it == self.odometry_frame || *it == MAP_FRAME);
        end.is_some_and(|it| it == self.odometry_frame)
            && !self.is_on_robot(frame)
            && self.newest(self.odometry_frame, frame).is_ok_and(|it| it.stamp.is_some())
    }

    fn place(&self, frame: &str, time: f64, timeout: f64) -> Result<Isometry3<f64>, Unplaced> {
        if frame != self.odometry_frame && self.is_on_robot(frame) {
            // In two lookups, because a mounting that is sent seldom would hold back a single one.
            Ok(self.robot_at(time)? * self.link_at(self.base_frame, frame, time, timeout)?)
        } else {
            self.link_at(self.odometry_frame, frame, time, timeout)
        }
    }
}
