//! What a scene holds, and the changes that can be made to any scene.

use std::path::{Path, PathBuf};

use brne_navigator::{Map, Params, Point, Pose};
use brne_report::Recording;

use crate::base::Base;
use crate::crowd::{Crowd, CrowdModel, RecordedCrowd, Walkers};
use crate::error::Error;
use crate::furniture::Furniture;
use crate::geometry::angle_of;
use crate::hull::Hull;
use crate::sensing::{Sensor, Sensors};
use crate::walls::Walls;

/// Everything about a run but the policy. The fields may be changed before it starts.
#[derive(Clone, Debug)]
pub struct Scene {
    /// Shown in reports and messages.
    pub name: String,
    /// The robot starts here, at rest.
    pub start: Pose,
    /// Where it is to go.
    pub goal: Point,
    /// The robot has arrived when its centre is nearer to the goal than this.
    pub goal_tolerance: f64,
    /// Seconds after which the run has failed.
    pub time_limit: f64,
    /// The robot is a disc of this radius, unless [`fit_robot`](Self::fit_robot) gives it a footprint.
    pub robot_radius: f64,
    /// Every person is a disc of this radius.
    pub person_radius: f64,
    /// How the robot moves.
    pub base: Base,
    /// What it sees with.
    pub sensors: Sensors,
    /// Seconds that one step of the world takes.
    pub step: f64,
    /// Warnings about files that loaded, but perhaps not as their author meant.
    pub warnings: Vec<String>,
    /// The parameters that give the robot's footprint, and its speeds backwards and sideways.
    pub(crate) fitted: Params,
    /// Whether the scene's file gives the robot's radius, and so says that it is a disc.
    pub(super) states_radius: bool,
    pub(crate) crowd: Crowd,
    pub(crate) walls: Walls,
    pub(crate) furniture: Furniture,
    pub(super) map_file: Option<PathBuf>,
    /// Whether a disc's edge hits a wall, as a footprint's does. In SocNavBench only its centre does.
    pub(super) body_hits_walls: bool,
}

impl Scene {
    /// SocNavBench's settings, in open space, with the robot facing its goal.
    pub(super) fn open(name: String, start: Point, goal: Point, crowd: Crowd) -> Self {
        Self {
            name,
            start: Pose::new(start.x, start.y, angle_of(goal - start)),
            goal,
            goal_tolerance: 0.3,
            time_limit: 60.0,
            robot_radius: 0.2,
            person_radius: 0.2,
            base: Base::BENCHMARK,
            sensors: Sensors::only(Sensor::EXACT),
            step: 0.05,
            warnings: Vec::new(),
            fitted: Params::default(),
            states_radius: false,
            crowd,
            walls: Walls::default(),
            furniture: Furniture::default(),
            map_file: None,
            body_hits_walls: false,
        }
    }

    /// The walls, if there are any.
    pub fn map(&self) -> Option<&Map> {
        self.walls.map.as_ref()
    }

    /// A recording with this scene's name, walls and furniture, ready for the ticks of a run.
    pub fn recording(&self, params: &Params) -> Recording {
        let mut recording = Recording::new(&self.name, params);
        self.map().inspect(|map| recording.set_map(map));
        recording.set_furniture(self.furniture.outlines());
        recording
    }

    /// The file that the walls came from, if they did.
    pub fn map_file(&self) -> Option<&Path> {
        self.map_file.as_deref()
    }

    /// Gives the robot the footprint of `params`, if they have one, and lets its base reverse and
    /// sidestep as fast as they allow.
    pub fn fit_robot(&mut self, params: &Params) {
        self.fitted.clone_from(params);
    }

    /// The radius of the circle that the robot sweeps as it turns on the spot.
    pub fn robot_reach(&self) -> f64 {
        match self.hull(self.start) {
            Hull::Disc { radius, .. } => radius,
            Hull::Polygon { outline, .. } => outline.reach(),
        }
    }

    /// The corners of the robot's footprint; none for a disc.
    pub fn robot_corners(&self) -> &[[f64; 2]] {
        self.fitted.robot().outline().corners()
    }

    pub(crate) fn hull(&self, pose: Pose) -> Hull<'_> {
        Hull::new(&self.fitted, self.robot_radius, pose)
    }

    pub(crate) fn touches_wall(&self, robot: Hull) -> bool {
        let edge_counts = self.body_hits_walls || matches!(robot, Hull::Polygon { .. });
        self.walls.blocks(robot.centre()) || edge_counts && robot.touches_walls(&self.walls)
    }

    /// Plays a recorded crowd from 0.1 to 10 times as fast.
    pub fn set_playback_speed(&mut self, speed: f64) -> Result<(), Error> {
        let Crowd::Recorded(recording) = &mut self.crowd else {
            return Err(Error::Scene(format!(
                "{} has no recording to play at another speed",
                self.name
            )));
        };
        if !(0.1..=10.0).contains(&speed) {
            return Err(Error::Scene(format!(
                "the playback speed is {speed}, but must be from 0.1 to 10"
            )));
        }
        *recording = recording.played_at(speed);
        Ok(())
    }

    /// Makes people avoid each other by `model`. Recorded people then keep only their entrances,
    /// routes and paces, and they see the robot.
    pub fn set_crowd_model(&mut self, model: CrowdModel) {
        if let Crowd::Recorded(recording) = &self.crowd {
            let excerpt: RecordedCrowd = recording.excerpt(0.0, self.time_limit);
            self.crowd = Crowd::Simulated(Walkers::reenacting(&excerpt, self.person_radius));
        }
        if let Crowd::Simulated(walkers) = &mut self.crowd {
            walkers.model = model;
        }
    }

    /// Makes people walk as if the robot were not there, as recorded people always do.
    pub fn hide_robot(&mut self) {
        if let Crowd::Simulated(walkers) = &mut self.crowd {
            walkers.sees_robot = false;
        }
    }

    /// Makes a `share` of the people, whom the seed picks, notice the robot only when it is very
    /// near. The others no longer see it through walls.
    pub fn distract(&mut self, share: f64, seed: u64) -> Result<(), Error> {
        let Crowd::Simulated(walkers) = &mut self.crowd else {
            return Err(Error::Scene(format!(
                "the people of {} never notice the robot; simulate them by a crowd model first",
                self.name
            )));
        };
        if !(0.0..=1.0).contains(&share) {
            return Err(Error::Scene(format!(
                "the share of distracted people is {share}, but must be from 0 to 1"
            )));
        }
        walkers.distract(share, seed);
        Ok(())
    }

    /// Whether the person with this id gives way to the robot before it is very near.
    pub fn makes_room(&self, person: i64) -> bool {
        matches!(&self.crowd, Crowd::Simulated(walkers) if walkers.makes_room(person))
    }

    /// Where a recorded person is at `time`, if they are there.
    pub fn recorded_position(&self, person: i64, time: f64) -> Option<Point> {
        let Crowd::Recorded(recording) = &self.crowd else { return None };
        recording.tracks().iter().find(|track| track.id == person)?.at(time)
    }

    /// The default parameters, changed to describe this scene's sizes, robot and sensors. A Go1
    /// keeps the default limits, which are meant for it.
    pub fn params(&self) -> Result<Params, Error> {
        let base = &self.base;
        let mut values = self.radii().to_vec();
        let mut params = Params::default();
        values.push(("goal.tolerance", params.goal().tolerance.min(self.goal_tolerance)));
        if *base != Base::GO1 {
            values.extend([
                ("robot.max_speed", base.max_speed),
                ("robot.min_speed", base.min_start_speed),
                ("robot.max_turn_rate", base.max_turn_rate),
                ("robot.max_acceleration", base.max_acceleration),
                ("robot.max_turn_acceleration", base.max_turn_acceleration),
                ("robot.command_delay", base.command_delay),
            ]);
        }
        self.sensors.settings().try_for_each(|(key, flag)| params.set(key, flag))?;
        if let Some(sensor) = self.sensors.detector.filter(|sensor| *sensor != Sensor::ZED) {
            params.set("sensor.occlusion", sensor.occlusion)?;
            values.extend([
                // The parameter is rounded up, to 6.3 for all round.
                ("sensor.field_of_view", (sensor.field_of_view * 20.0).ceil() / 20.0),
                ("sensor.min_range", sensor.min_range),
                ("sensor.range", sensor.range.min(1000.0)),
                ("sensor.noise", sensor.noise),
                ("sensor.noise_per_metre", sensor.noise_per_metre),
            ]);
        }
        values.into_iter().try_for_each(|(key, value)| params.set(key, value))?;
        Ok(params)
    }

    /// Whether the scene's file says that the robot is a disc, whatever a parameter file says.
    pub fn states_radius(&self) -> bool {
        self.states_radius
    }

    /// The parameters that give this scene's sizes, with their values.
    pub fn radii(&self) -> [(&'static str, f64); 2] {
        [("robot.radius", self.robot_radius), ("people.radius", self.person_radius)]
    }
}
