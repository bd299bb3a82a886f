//! A detector's sightings, joined into tracks. The navigator's tracker will not do here: it smooths
//! with the very noise that is to be measured, and carries people on beyond the edge of the view.

use brne_navigator::{Detection, Point, Pose};
use brne_wire::Sight;

/// s for which someone may go unseen and still be the same track.
pub const MAX_GAP: f64 = 0.6;
/// m from where someone was last, and m/s by which that grows, within which they are looked for.
const GATE: f64 = 0.6;
const GATE_GROWTH: f64 = 1.5;
/// m by which a sighting with a track's own id counts as nearer.
const SAME_ID: f64 = 0.6;
/// Sightings that a track needs to be of use.
const LEAST_SIGHTINGS: usize = 6;
/// These bound time and memory.
const MAX_PEOPLE: usize = 100;
const MAX_SIGHTINGS: usize = 500_000;

#[derive(Clone, Copy)]
pub struct Sighting {
    pub stamp: f64,
    /// In the odometry frame.
    pub position: Point,
    /// The sensor's pose.
    pub viewpoint: Pose,
}

impl Sighting {
    pub fn range(&self) -> f64 {
        (self.position - self.viewpoint.position()).norm()
    }

    /// rad to the left of the sensor's heading.
    pub fn bearing(&self) -> f64 {
        let local = self.viewpoint.inverse().transform(self.position);
        local.y.atan2(local.x)
    }
}

/// One person's sightings, in order.
pub struct Track<'a> {
    pub sightings: &'a [Sighting],
    /// Whether the detector was running just before the first sighting, and just after the last.
    pub has_ends: [bool; 2],
}

#[derive(Default)]
pub struct Tracks {
    all: Vec<Vec<Sighting>>,
    /// The places in `all` of those that may go on, each with its last sighting and id.
    open: Vec<(usize, Sighting, Option<i64>)>,
    /// Of every frame.
    stamps: Vec<f64>,
    sightings: usize,
}

impl Tracks {
    pub fn observe(&mut self, stamp: f64, Sight { viewpoint, seen }: Sight) {
        let is_new = self.stamps.last().is_none_or(|last| stamp > *last);
        if !is_new || seen.len() > MAX_PEOPLE || self.sightings > MAX_SIGHTINGS {
            return;
        }
        self.stamps.push(stamp);
        self.sightings += seen.len();
        self.open.retain(|(_, last, _)| stamp - last.stamp <= MAX_GAP);

        let mut pairs = Vec::new();
        for (track, (_, last, id)) in self.open.iter().enumerate() {
            for (person, detection) in seen.iter().enumerate() {
                let favour = if id.is_some() && *id == detection.id { SAME_ID } else { 0.0 };
                let distance = (detection.position - last.position).norm() - favour;
                if distance <= GATE + GATE_GROWTH * (stamp - last.stamp) {
                    pairs.push((distance, track, person));
                }
            }
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut owners = vec![None; seen.len()];
        for (_, track, person) in pairs {
            if owners[person].is_none() && !owners.contains(&Some(track)) {
                owners[person] = Some(track);
            }
        }
        for (Detection { id, position, .. }, owner) in seen.into_iter().zip(owners) {
            let sighting = Sighting { stamp, position, viewpoint };
            if let Some(open) = owner.map(|track| &mut self.open[track]) {
                *open = (open.0, sighting, id);
                self.all[open.0].push(sighting);
            } else {
                self.open.push((self.all.len(), sighting, id));
                self.all.push(vec![sighting]);
            }
        }
    }

    /// Those that are too long to be ghosts.
    pub fn long(&self) -> Vec<Track<'_>> {
        let frames = |from: f64, to: f64| {
            self.stamps.partition_point(|it| *it < to)
                - self.stamps.partition_point(|it| *it <= from)
        };
        let long = self.all.iter().filter(|it| it.len() >= LEAST_SIGHTINGS);
        long.map(|sightings| {
            let (first, last) = (sightings[0].stamp, sightings[sightings.len() - 1].stamp);
            let has_ends = [frames(first - MAX_GAP, first) >= 2, frames(last, last + MAX_GAP) >= 2];
            Track { sightings, has_ends }
        })
        .collect()
    }
}
