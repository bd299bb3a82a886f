//! Counts the bag recorders that listen to the node, so that they are not taken for a bridge.
//!
//! r2r cannot name a topic's subscribers. A recorder shows by its name among the publishers of the
//! log, and one that takes the node's status is presumed to take its commands too.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use r2r::{Node, PublisherUntyped};

use super::Shared;

const PERIOD: Duration = Duration::from_millis(250);
/// The node of `ros2 bag record`.
pub(super) const RECORDER: &str = "rosbag2_recorder";

pub(super) struct Recorders {
    status: PublisherUntyped,
    counted: Instant,
}

impl Recorders {
    pub fn new(status: PublisherUntyped) -> Self {
        Self { status, counted: Instant::now() }
    }

    /// Call it often: it does nothing until [`PERIOD`] has passed.
    pub fn watch(&mut self, node: &Node, shared: &Shared) {
        if self.counted.elapsed() < PERIOD {
            return;
        }
        self.counted = Instant::now();
        let nodes = node.get_publishers_info_by_topic("/rosout", false).unwrap_or_default();
        let running = nodes.iter().filter(|it| it.node_name == RECORDER).count();
        let listeners = self.status.get_inter_process_subscription_count().unwrap_or(0);
        shared.recorders.store(running.min(listeners), Ordering::Relaxed);
    }
}
