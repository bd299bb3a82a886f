//! A TF tree kept from messages, with the odometry joining the robot to the world.

use nalgebra::Isometry3;

use super::floor::Floor;
use super::link::Link;
use super::parents::Parents;
use super::source::{MAP_FRAME, MAX_DEPTH, POSE_SLACK, Transforms, Unplaced};
use crate::message::Transform;

const USUAL_ODOMETRY_FRAME: &str = "odom";
const USUAL_BASE_FRAME: &str = "base_link";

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
/// another parent. Poses come out in the odometry frame, turned level if it is not: see [`Floor`].
#[derive(Debug, Default)]
pub(crate) struct TfTree {
    tree: Parents,
    odometry: Option<Link>,
    floor: Floor,
}

impl TfTree {
    pub fn add_transform(&mut self, transform: Transform, now: f64, is_static: bool) {
        self.tree.add(transform, now, is_static);
    }

    /// Brings the frames that have had two parents up to date. `timeout` is how long a moving link
    /// lasts.
    pub fn settle(&mut self, now: f64, timeout: f64) {
        let odometry_frame = self.odometry.as_ref().map(|link| link.parent.as_str());
        self.tree.settle(now, timeout, odometry_frame);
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
        self.tree.forget_motion();
        self.floor = Floor::default();
        self.odometry = None;
    }

    pub fn odometry_frame(&self) -> Option<&str> {
        self.odometry.as_ref().map(|link| link.parent.as_str())
    }

    pub fn newest_odometry(&self) -> Option<f64> {
        self.odometry.as_ref().map(Link::newest)
    }

    /// The robot's body: the frame `base` if given, else `base_link` if TF has it on the robot, else
    /// the frame that the odometry tracks.
    pub fn body_frame<'a>(&'a self, base: Option<&'a str>) -> Option<&'a str> {
        Some(self.named_body(base).unwrap_or(&self.odometry.as_ref()?.child))
    }

    fn named_body<'a>(&self, base: Option<&'a str>) -> Option<&'a str> {
        base.or_else(|| Some(USUAL_BASE_FRAME).filter(|base| self.is_on_robot(base)))
    }

    /// The pose of the [body](Self::body_frame), which also shows where the floor lies.
    pub fn place_body(
        &mut self,
        base: Option<&str>,
        time: f64,
        timeout: f64,
    ) -> Result<Isometry3<f64>, Unplaced> {
        let odometry = self.odometry.as_ref().ok_or(Unplaced::NoOdometry)?;
        self.check_parents(base.unwrap_or(USUAL_BASE_FRAME), odometry)?;
        self.check_parents(&odometry.child, odometry)?;
        let tracked = odometry.at(time);
        let body =
            self.named_body(base).map_or(Ok(tracked), |it| self.locate(it, time, timeout))?;
        self.floor.observe(&tracked.rotation, &body.rotation);
        Ok(self.floor.level(&body))
    }

    /// The frames by which `frame` is placed, such as `odom -> base_link -> laser`.
    pub fn spell_chain(&self, frame: &str) -> String {
        let Some(Link { parent, child, .. }) = &self.odometry else { return String::new() };
        let (mut text, chain) = match self.mounting(frame) {
            Some(mounting) => (format!("{parent} -> {child}"), Some(mounting)),
            None => (parent.clone(), self.chain(frame, parent)),
        };
        if let Some(Chain { from, to }) = chain {
            text.extend(to.iter().map(|link| format!(" <- {}", link.parent)));
            text.extend(from.iter().rev().map(|link| format!(" -> {}", link.child)));
        }
        text
    }

    /// The pose of `frame` in the odometry frame as TF has it, level or not.
    fn locate(&self, frame: &str, time: f64, timeout: f64) -> Result<Isometry3<f64>, Unplaced> {
        let odometry = self.odometry.as_ref().ok_or(Unplaced::NoOdometry)?;
        if frame.is_empty() || frame == odometry.parent {
            return Ok(Isometry3::identity());
        }
        self.check_parents(frame, odometry)?;
        if let Some(mounting) = self.mounting(frame) {
            let covered = odometry.oldest() - POSE_SLACK..=odometry.newest() + POSE_SLACK;
            if !covered.contains(&time) {
                return Err(Unplaced::NoPose);
            }
            return Ok(odometry.at(time) * mounting.at(time, timeout)?);
        }
        self.check_parents(&odometry.parent, odometry)?;
        self.chain(frame, &odometry.parent)
            .ok_or_else(|| Unplaced::Disconnected(frame.into(), odometry.parent.clone()))?
            .at(time, timeout)
    }

    /// Refuses a frame that has two parents, or hangs from one that has, short of the odometry frame.
    fn check_parents(&self, frame: &str, odometry: &Link) -> Result<(), Unplaced> {
        let links = self.tree.above(frame).take(MAX_DEPTH);
        for link in links.take_while(|it| it.child == frame || it.child != odometry.parent) {
            let Some(rival) = self.tree.rival(&link.child) else { continue };
            // A URDF above a camera that gives the odometry: TF's copy of the odometry is not needed.
            let is_copy = (&rival.parent, &rival.child) == (&odometry.parent, &odometry.child);
            if !(is_copy && link.is_static && self.chain(&link.parent, &rival.parent).is_none()) {
                let mut parents = [link.parent.clone(), rival.parent.clone()];
                parents.sort();
                return Err(Unplaced::TwoParents { frame: link.child.clone(), parents });
            }
        }
        Ok(())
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
        let links: Vec<_> = self.tree.above(frame).take(MAX_DEPTH).collect();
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

    fn floats_beside_robot(&self, frame: &str) -> bool {
        let chain = self.odometry_frame().and_then(|odometry| self.chain(frame, odometry));
        !self.is_on_robot(frame)
            && chain.is_some_and(|chain| {
                chain.to.is_empty()
                    && chain.links().all(|link| link.child != MAP_FRAME)
                    && chain.links().any(|link| !link.is_static)
            })
    }

    fn place(&self, frame: &str, time: f64, timeout: f64) -> Result<Isometry3<f64>, Unplaced> {
        Ok(self.floor.level(&self.locate(frame, time, timeout)?))
    }
}
