//! A TF tree kept from messages, with the odometry joining the robot to the world.

use std::collections::{BTreeMap, VecDeque};

use nalgebra::Isometry3;

use super::source::{MAX_DEPTH, POSE_SLACK, Transforms, Unplaced};
use crate::message::Transform;

const USUAL_ODOMETRY_FRAME: &str = "odom";
const USUAL_BASE_FRAME: &str = "base_link";
/// Seconds of motion kept for each moving frame, as in tf2.
const HISTORY: f64 = 10.0;
const MAX_SAMPLES: usize = 5000;
/// Trackers that make a frame for each person would otherwise fill the tree for ever.
const MAX_FRAMES: usize = 1000;

/// One frame's recent poses in its parent, oldest first. There is always at least one.
#[derive(Debug)]
struct Link {
    parent: String,
    child: String,
    is_static: bool,
    poses: VecDeque<(f64, Isometry3<f64>)>,
}

impl Link {
    fn new(transform: Transform, time: f64, is_static: bool) -> Self {
        let Transform { parent, child, pose, .. } = transform;
        Self { parent, child, is_static, poses: [(time, pose)].into() }
    }

    /// Adds a pose to a moving link's history, or starts again if it is not the same link.
    fn update(&mut self, transform: Transform, time: f64, is_static: bool) {
        let is_same = (&self.parent, &self.child) == (&transform.parent, &transform.child);
        if is_static || self.is_static || !is_same || time < self.newest() - HISTORY {
            *self = Self::new(transform, time, is_static);
            return;
        }
        let after = self.poses.partition_point(|pose| pose.0 <= time);
        self.poses.insert(after, (time, transform.pose));
        while self.poses.len() > MAX_SAMPLES || self.oldest() < self.newest() - HISTORY {
            self.poses.pop_front();
        }
    }

    fn oldest(&self) -> f64 {
        self.poses[0].0
    }

    fn newest(&self) -> f64 {
        self.poses[self.poses.len() - 1].0
    }

    /// Interpolates within the history, and holds its first and last poses outside it.
    fn at(&self, time: f64) -> Isometry3<f64> {
        let after = self.poses.partition_point(|pose| pose.0 <= time);
        let (start, from) = self.poses[after.saturating_sub(1)];
        match self.poses.get(after) {
            Some((end, to)) if after > 0 => {
                from.try_lerp_slerp(to, (time - start) / (end - start), 1e-9).unwrap_or(*to)
            }
            _ => from,
        }
    }
}

/// The links from one frame up to a common ancestor, and from another frame up to the same.
struct Chain<'a> {
    from: Vec<&'a Link>,
    to: Vec<&'a Link>,
}

impl Chain<'_> {
    fn links(&self) -> impl Iterator<Item = &Link> {
        self.from.iter().chain(&self.to).copied()
    }

    fn visits(&self, frame: &str) -> bool {
        self.links().any(|link| link.parent == frame || link.child == frame)
    }

    fn at(&self, time: f64, timeout: f64) -> Result<Isometry3<f64>, Unplaced> {
        if let Some(link) = self.links().find(|it| !it.is_static && it.newest() < time - timeout) {
            return Err(Unplaced::Stale(link.parent.clone(), link.child.clone()));
        }
        let climb = |links: &[&Link]| {
            links.iter().fold(Isometry3::identity(), |below, link| link.at(time) * below)
        };
        Ok(climb(&self.to).inv_mul(&climb(&self.from)))
    }
}

/// The odometry is kept apart from the tree, because TF may lack that link or give the same child
/// another parent.
#[derive(Debug, Default)]
pub(crate) struct TfTree {
    tree: BTreeMap<String, Link>,
    odometry: Option<Link>,
}

impl TfTree {
    pub fn add_transform(&mut self, transform: Transform, now: f64, is_static: bool) {
        let time = transform.stamp.unwrap_or(now);
        if let Some(link) = self.tree.get_mut(&transform.child) {
            return link.update(transform, time, is_static);
        }
        if self.tree.len() >= MAX_FRAMES {
            let moving = self.tree.values().filter(|link| !link.is_static);
            let stalest = moving.min_by(|a, b| a.newest().total_cmp(&b.newest()));
            let Some(child) = stalest.map(|link| link.child.clone()) else { return };
            self.tree.remove(&child);
        }
        self.tree.insert(transform.child.clone(), Link::new(transform, time, is_static));
    }

    /// Frames that the odometry leaves unnamed get their usual names.
    pub fn add_odometry(&mut self, mut odometry: Transform, time: f64) {
        if odometry.parent.is_empty() {
            odometry.parent = USUAL_ODOMETRY_FRAME.into();
        }
        if odometry.child.is_empty() {
            odometry.child = USUAL_BASE_FRAME.into();
        }
        match &mut self.odometry {
            Some(link) => link.update(odometry, time, false),
            None => self.odometry = Some(Link::new(odometry, time, false)),
        }
    }

    /// Forgets all that moves. Static transforms are sent only once, so they stay.
    pub fn forget_motion(&mut self) {
        self.tree.retain(|_, link| link.is_static);
        self.odometry = None;
    }

    pub fn odometry_frame(&self) -> Option<&str> {
        self.odometry.as_ref().map(|link| link.parent.as_str())
    }

    pub fn newest_odometry(&self) -> Option<f64> {
        self.odometry.as_ref().map(Link::newest)
    }

    /// The pose of the robot's body: the frame `base` if given, else `base_link` if TF has it on the
    /// robot, else the frame that the odometry tracks.
    pub fn place_body(
        &self,
        base: Option<&str>,
        time: f64,
        timeout: f64,
    ) -> Result<Isometry3<f64>, Unplaced> {
        let odometry = self.odometry.as_ref().ok_or(Unplaced::NoOdometry)?;
        let usual = || Some(USUAL_BASE_FRAME).filter(|base| self.is_on_robot(base));
        base.or_else(usual).map_or(Ok(odometry.at(time)), |base| self.place(base, time, timeout))
    }

    /// The way from `frame` to the frame that the odometry tracks, if it stays on the robot.
    fn mounting(&self, frame: &str) -> Option<Chain<'_>> {
        let odometry = self.odometry.as_ref()?;
        self.chain(frame, &odometry.child).filter(|chain| !chain.visits(&odometry.parent))
    }

    fn chain(&self, from: &str, to: &str) -> Option<Chain<'_>> {
        let (mut from_links, from_root) = self.ancestry(from)?;
        let (mut to_links, to_root) = self.ancestry(to)?;
        while from_links.last().zip(to_links.last()).is_some_and(|(a, b)| a.child == b.child) {
            from_links.pop();
            to_links.pop();
        }
        (from_root.unwrap_or(from) == to_root.unwrap_or(to))
            .then_some(Chain { from: from_links, to: to_links })
    }

    /// The links above `frame`, and the root that they end at if there are any.
    fn ancestry(&self, frame: &str) -> Option<(Vec<&Link>, Option<&str>)> {
        let links: Vec<_> =
            std::iter::successors(self.tree.get(frame), |link| self.tree.get(&link.parent))
                .take(MAX_DEPTH)
                .collect();
        let root = links.last().map(|link| link.parent.as_str());
        (links.len() < MAX_DEPTH).then_some((links, root))
    }
}

impl Transforms for TfTree {
    fn pose_is_older_than(&self, time: f64) -> bool {
        self.newest_odometry().is_some_and(|newest| newest < time)
    }

    fn is_on_robot(&self, frame: &str) -> bool {
        self.mounting(frame).is_some()
    }

    fn place(&self, frame: &str, time: f64, timeout: f64) -> Result<Isometry3<f64>, Unplaced> {
        let odometry = self.odometry.as_ref().ok_or(Unplaced::NoOdometry)?;
        if frame.is_empty() || frame == odometry.parent {
            return Ok(Isometry3::identity());
        }
        if let Some(mounting) = self.mounting(frame) {
            let covered = odometry.oldest() - POSE_SLACK..=odometry.newest() + POSE_SLACK;
            if !covered.contains(&time) {
                return Err(Unplaced::NoPose);
            }
            return Ok(odometry.at(time) * mounting.at(time, timeout)?);
        }
        self.chain(frame, &odometry.parent)
            .ok_or_else(|| Unplaced::Disconnected(frame.into(), odometry.parent.clone()))?
            .at(time, timeout)
    }
}
