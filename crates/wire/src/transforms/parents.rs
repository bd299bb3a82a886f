//! Each frame's link to its parent, and who else claims to be that parent.
//!
//! TF allows a frame one parent, and the newest message wins. A frame that changes its parent once
//! is no fault. It has two if both go on sending, or if it has a fixed mounting while someone
//! sends odometry for it.

use std::collections::BTreeMap;

use super::link::Link;
use crate::message::Transform;

/// Trackers that make a frame for each person would otherwise fill the tree for ever.
const MAX_FRAMES: usize = 1000;

/// The link that a frame had before its present one.
#[derive(Debug)]
struct Former {
    link: Link,
    /// When it was last in force, by our clock.
    until: f64,
    /// Whether the two links are known to be sent side by side.
    is_rival: bool,
}

/// Both maps are by the child's name.
#[derive(Debug, Default)]
pub(super) struct Parents {
    links: BTreeMap<String, Link>,
    former: BTreeMap<String, Former>,
}

impl Parents {
    pub fn add(&mut self, transform: Transform, now: f64, is_static: bool) {
        let (time, child) = (transform.stamp.unwrap_or(now), transform.child.clone());
        let Some(link) = self.links.get_mut(&child) else {
            if self.make_room() {
                self.links.insert(child, Link::new(transform, time, is_static));
            }
            return;
        };
        if link.parent == transform.parent {
            return link.update(transform, time, is_static);
        }
        let link = std::mem::replace(link, Link::new(transform, time, is_static));
        // A moving link is kept only while it is fresh, so this is the second change in a moment.
        let earlier = self.former.remove(&child);
        let is_rival = !is_static && earlier.is_some_and(|it| !it.link.is_static);
        if !(is_static && link.is_static) {
            self.former.insert(child, Former { link, until: now, is_rival });
        }
    }

    /// Forgets the former links that have ceased. A static link is sent only once, so it is put back
    /// in force against a rival, and is still there when the rival has gone.
    pub fn settle(&mut self, now: f64, timeout: f64, odometry_frame: Option<&str>) {
        self.former.retain(|child, former| {
            let Some(link) = self.links.get_mut(child) else { return false };
            let is_odometry = |link: &Link| Some(link.parent.as_str()) == odometry_frame;
            if former.link.is_static && link.is_static {
                return false;
            }
            if former.link.is_static && (former.is_rival || is_odometry(link)) {
                std::mem::swap(link, &mut former.link);
            }
            former.is_rival |= link.is_static && is_odometry(&former.link);
            former.link.is_static || now - former.until <= timeout
        });
    }

    pub fn forget_motion(&mut self) {
        self.links.retain(|_, link| link.is_static);
        for (child, Former { link, .. }) in std::mem::take(&mut self.former) {
            if link.is_static {
                self.links.entry(child).or_insert(link);
            }
        }
    }

    /// The links from `frame` upward, which go on for ever round a loop.
    pub fn above(&self, frame: &str) -> impl Iterator<Item = &Link> + use<'_> {
        std::iter::successors(self.links.get(frame), |link| self.links.get(&link.parent))
    }

    /// The link to a second parent, if `frame` has one.
    pub fn rival(&self, frame: &str) -> Option<&Link> {
        self.former.get(frame).filter(|former| former.is_rival).map(|former| &former.link)
    }

    /// Whether there is room for a frame, if need be in place of the stalest that moves.
    fn make_room(&mut self) -> bool {
        if self.links.len() < MAX_FRAMES {
            return true;
        }
        let moving = self.links.values().filter(|link| !link.is_static);
        let stalest = moving.min_by(|a, b| a.newest().total_cmp(&b.newest()));
        let Some(child) = stalest.map(|link| link.child.clone()) else { return false };
        self.former.remove(&child);
        self.links.remove(&child).is_some()
    }
}
