//! A map as the navigator holds it.

use std::sync::Arc;

use super::clearance::Clearance;
use super::grid::Map;
use super::people_marks::without_people;
use super::walls::Walls;
use crate::geometry::Pose;
use crate::params::Params;
use crate::perception::Track;

#[derive(Debug)]
pub(crate) struct LoadedMap {
    whole: Arc<Clearance>,
    /// The same, unless tracked people are marked in it.
    without_people: Arc<Clearance>,
}

impl LoadedMap {
    /// `before` is the map that this one replaces, and `frame` the pose of their frame.
    pub fn new(
        map: Map,
        before: Option<&Self>,
        frame: Pose,
        tracks: &[Track],
        params: &Params,
    ) -> Self {
        let measure = |map| Arc::new(Clearance::new(map, params.map().unknown_is_free));
        let old_walls = before.map(|before| &before.without_people.map);
        let lifted = without_people(&map, old_walls, frame, tracks, params.people().radius);
        let whole = measure(map);
        Self { without_people: lifted.map_or_else(|| whole.clone(), measure), whole }
    }

    pub fn given(&self) -> &Map {
        &self.whole.map
    }

    pub fn is_sensed(&self) -> bool {
        self.given().sensed
    }

    /// `frame` is the pose of the map's frame in the odometry frame.
    pub fn walls(&self, frame: Pose) -> Walls {
        Walls::new(self.without_people.clone(), frame)
    }

    pub fn walls_and_people(&self, frame: Pose) -> Walls {
        Walls::new(self.whole.clone(), frame)
    }
}
