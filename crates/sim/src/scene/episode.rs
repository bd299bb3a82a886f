//! Episode files: a recorded crowd, a start, a goal and perhaps a map and furniture.

use std::path::Path;

use brne_navigator::{Point, Pose};
use serde::Deserialize;

use super::description::Scene;
use super::thing::Thing;
use crate::crowd::{Crowd, MAX_COORDINATE, RecordedCrowd};
use crate::error::Error;

const MAX_TIME_LIMIT: f64 = 3600.0;
const MAX_THINGS: usize = 1000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Episode {
    name: Option<String>,
    tracks: String,
    frame_rate: Option<f64>,
    start_time: Option<f64>,
    start: Vec<f64>,
    goal: Vec<f64>,
    time_limit: Option<f64>,
    robot_radius: Option<f64>,
    pedestrian_radius: Option<f64>,
    goal_tolerance: Option<f64>,
    map: Option<String>,
    furniture: Option<Vec<Thing>>,
}

impl Scene {
    /// Reads an episode file and the tracks and map that it names. The robot is
    /// [`Base::BENCHMARK`](crate::Base::BENCHMARK), with an exact sensor, and with a depth camera
    /// and a laser if there is furniture.
    pub fn episode(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let episode: Episode = brne_files::yaml::read(path)?;
        let fault = |cause: String| Error::from(brne_files::Error::new(path, cause));
        let place = |key: &str, values: &[f64]| match *values {
            [x, y] | [x, y, _] if values.iter().all(|value| value.abs() <= MAX_COORDINATE) => {
                Ok(Point::new(x, y))
            }
            _ => Err(fault(format!(
                "`{key}` must be [x, y] or [x, y, yaw], with decimal points and within ±{MAX_COORDINATE:e}"
            ))),
        };
        let (start, goal) = (place("start", &episode.start)?, place("goal", &episode.goal)?);
        let stem = || path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = episode.name.clone().unwrap_or_else(stem);
        let mut scene = Self::open(name, start, goal, Crowd::Recorded(RecordedCrowd::default()));
        if let Some(&yaw) = episode.start.get(2) {
            // Leaves room for a full turn that was rounded up.
            if yaw.abs() > 6.3 {
                return Err(fault(format!(
                    "the yaw in `start` is {yaw}; give it in radians, within ±2π"
                )));
            }
            scene.start = Pose { yaw, ..scene.start };
        }

        scene.states_radius = episode.robot_radius.is_some();
        let mut start_time = 0.0;
        for (key, given, field, min, max) in [
            ("time_limit", episode.time_limit, &mut scene.time_limit, 0.1, MAX_TIME_LIMIT),
            ("robot_radius", episode.robot_radius, &mut scene.robot_radius, 0.01, 1.2),
            ("pedestrian_radius", episode.pedestrian_radius, &mut scene.person_radius, 0.01, 1.0),
            ("goal_tolerance", episode.goal_tolerance, &mut scene.goal_tolerance, 0.03, 5.0),
            ("start_time", episode.start_time, &mut start_time, -1e10, 1e10),
        ] {
            *field = given.unwrap_or(*field);
            if !(min..=max).contains(field) {
                return Err(fault(format!("`{key}` is {field}, but must be from {min} to {max}")));
            }
        }

        let beside = |file: &str| brne_files::beside(path, file);
        let recording = RecordedCrowd::read(beside(&episode.tracks), episode.frame_rate)?;
        let end_time = start_time + scene.time_limit;
        if let Some((first, last)) = recording.span().filter(|s| s.0 > end_time || s.1 < start_time)
        {
            return Err(fault(format!(
                "the tracks run from {first} to {last} s, so nobody is there from {start_time} to \
                 {end_time} s; set `start_time`"
            )));
        }
        scene.crowd = Crowd::Recorded(recording.excerpt(start_time, f64::INFINITY));
        scene.map_file = episode.map.as_deref().map(beside);
        if let Some(file) = &scene.map_file {
            let (map, warnings) = brne_files::map::read(file)?;
            (scene.walls.map, scene.warnings) = (Some(map), warnings);
        }
        let things = episode.furniture.unwrap_or_default();
        if things.len() > MAX_THINGS {
            let count = things.len();
            return Err(fault(format!(
                "`furniture` has {count} things; the limit is {MAX_THINGS}"
            )));
        }
        for (number, thing) in (1..).zip(&things) {
            let refused = |cause| fault(format!("thing {number} of `furniture`: {cause}"));
            scene.furniture.0.push(thing.solid().map_err(refused)?);
        }
        (scene.sensors.depth, scene.sensors.laser) = (!things.is_empty(), !things.is_empty());
        for (key, at) in [("start", start), ("goal", goal)] {
            if scene.furniture.touches_robot(scene.hull(Pose::new(at.x, at.y, 0.0))) {
                return Err(fault(format!("at `{key}` the robot would touch the furniture")));
            }
            if scene.walls.blocks(at) {
                return Err(fault(format!(
                    "`{key}` is in a wall, in unknown space or off the map"
                )));
            }
        }
        Ok(scene)
    }
}
