//! The calls that take the sensors' data, and those that show what came of it.

use super::state::Navigator;
use crate::geometry::{Point, Pose};
use crate::input::{Cloud, InputError, PeopleFrame, Scan, check_pose, check_time};
use crate::limits::CLOCK_SLACK;
use crate::perception::{Arrival, PoseHistory, SensorView};
use crate::route::Phase;
use crate::status::Input;

impl Navigator {
    /// Takes the base's pose at `stamp`. Poses older than the newest are ignored.
    pub fn observe_pose(&mut self, now: f64, stamp: f64, pose: Pose) -> Result<(), InputError> {
        check_pose("the robot's pose", &pose)?;
        let now = self.receive("the pose", now, stamp)?;
        let recent = &mut self.recent;
        if recent.odometry.latest().is_some_and(|(newest, _)| stamp < newest) {
            return Ok(());
        }
        Arrival::record(&mut recent.odometry_arrival, now, stamp);
        let has_errand = self.mission.as_ref().is_some_and(|it| it.phase != Phase::Arrived);
        let last = recent.odometry.latest();
        if let Some(jump) =
            recent.odometry_watch.observe(last, (stamp, pose), has_errand, &self.params)
        {
            recent.odometry = PoseHistory::default();
            recent.surroundings.start_afresh();
            recent.surroundings.tracker.bring_back(Some(jump.shift), stamp);
            let shift = Some(jump.shift).filter(|_| !jump.follows_gap && !jump.follows_freeze);
            recent.surroundings.bring_back_obstacles(shift, (stamp, pose), &self.params);
            self.carry_across(jump);
            self.start_afresh();
        } else {
            recent.keep_the_near_across_time(stamp, pose, &self.params);
        }
        self.note_pose_time(stamp);
        self.recent.odometry.push(stamp, pose);
        self.recent.surroundings.observe_pose(pose);
        Ok(())
    }

    /// Takes one frame from a people detector. Each [`PeopleFrame::source`] is a detector of its
    /// own, and someone whom several see gets one track.
    pub fn observe_people(&mut self, now: f64, frame: &PeopleFrame) -> Result<(), InputError> {
        frame.check()?;
        self.recent.surroundings.sources.check(Input::People, &frame.source)?;
        let now = self.receive("the people frame", now, frame.stamp)?;
        let (walls, recent) = (self.walls(), &mut self.recent);
        if !recent.odometry_watch.jumps.predates_jump(frame.stamp) {
            let robot = recent.odometry.at(frame.stamp);
            recent.surroundings.observe_people(now, frame, robot, &walls, &self.params);
        }
        Ok(())
    }

    /// Takes one scan. What stands in it becomes an obstacle, and what moves is tracked as a person.
    /// A scan that is no newer than its source's last is ignored.
    pub fn observe_scan(&mut self, now: f64, scan: &Scan) -> Result<(), InputError> {
        scan.check()?;
        self.recent.surroundings.sources.check(Input::Obstacles, &scan.source)?;
        let now = self.receive("the scan", now, scan.stamp)?;
        let recent = &mut self.recent;
        if !recent.odometry_watch.jumps.predates_jump(scan.stamp) {
            recent.surroundings.observe_scan(
                now,
                scan,
                recent.odometry.at(scan.stamp),
                &self.params,
            );
        }
        Ok(())
    }

    /// Takes one cloud. Its points from `obstacles.step_height` to `robot.height` above the floor
    /// are used as a scan's are.
    pub fn observe_cloud(&mut self, now: f64, cloud: &Cloud) -> Result<(), InputError> {
        cloud.check()?;
        self.recent.surroundings.sources.check(Input::Obstacles, &cloud.source)?;
        let now = self.receive("the cloud", now, cloud.stamp)?;
        let recent = &mut self.recent;
        if !recent.odometry_watch.jumps.predates_jump(cloud.stamp) {
            recent.surroundings.observe_cloud(
                now,
                cloud,
                recent.odometry.at(cloud.stamp),
                &self.params,
            );
        }
        Ok(())
    }

    /// Stops expecting data from the sensor of this name, and forgets what it alone has seen.
    #[doc(hidden)]
    pub fn remove_source(&mut self, name: &str) {
        self.recent.surroundings.remove_source(name);
    }

    /// The centre of each cell that holds a sensed obstacle, in the odometry frame.
    #[doc(hidden)]
    pub fn obstacles(&self) -> Vec<Point> {
        self.recent.surroundings.obstacle_cells()
    }

    /// Those of [`obstacles`](Self::obstacles) that no earlier call has given. A cell of something
    /// that may yet prove to be a walker is held back for up to two seconds of `now`.
    #[doc(hidden)]
    pub fn take_new_obstacles(&mut self, now: f64) -> Vec<Point> {
        self.recent.surroundings.take_new_obstacle_cells(now)
    }

    /// What each sensor that has been heard sees.
    #[doc(hidden)]
    pub fn sensor_views(&self, now: f64) -> Vec<SensorView> {
        self.recent.surroundings.sensor_views(now)
    }

    /// Checks an observation's stamp, then moves the clock.
    fn receive(&mut self, what: &'static str, now: f64, stamp: f64) -> Result<f64, InputError> {
        check_time("a stamp", stamp)?;
        if stamp - now > CLOCK_SLACK {
            return Err(InputError::FromTheFuture { what, ahead: stamp - now });
        }
        self.advance_clock(now)
    }
}
