//! What the navigator hands to the planner.

use crate::route::Errand;
use crate::snapshot::Snapshot;

/// A snapshot of everything that one plan needs. It may be sent to another thread.
#[derive(Clone, Debug)]
pub struct PlanRequest {
    pub(crate) snapshot: Snapshot,
    pub(crate) errand: Errand,
}
