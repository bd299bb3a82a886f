//! The parameters of the navigator itself.

use crate::group::group;
use crate::outline::{Outline, Polygon};
use crate::value::Kind::{Choice, Flag, Integer, Real, Text, TextList};

group! {
    /// The base's size and limits.
    Robot {
        /// Radius of a circle round the robot.
        radius: f64 = 0.35, "m", Real(0.01, 1.2);
        /// The corners of the robot seen from above, in order, as in Nav2:
        /// `"[[0.3, 0.15], [-0.3, 0.15], [-0.3, -0.15], [0.3, -0.15]]"`. If given, it replaces the radius.
        footprint: Polygon = Polygon::default(), "m", Text;
        /// Height of the robot's highest part. In a cloud, what is higher is no obstacle.
        height: f64 = 0.6, "m", Real(0.05, 3.0);
        /// Top speed over the ground, in any direction.
        max_speed: f64 = 0.5, "m/s", Real(0.01, 3.0);
        /// Top speed backwards. Below `robot.min_speed`, as at 0, the robot never reverses.
        max_reverse_speed: f64 = 0.0, "m/s", Real(0.0, 3.0);
        /// Top speed sideways. At 0 the robot moves as a differential drive does.
        max_side_speed: f64 = 0.0, "m/s", Real(0.0, 3.0);
        /// Least speed that starts the base. A command's speed over the ground is zero or at least this.
        min_speed: f64 = 0.2, "m/s", Real(0.0, 1.0);
        /// Top turn rate.
        max_turn_rate: f64 = 1.0, "rad/s", Real(0.05, 6.0);
        /// Limit on speeding up and on braking. The safety check counts on the base reaching it.
        max_acceleration: f64 = 1.0, "m/s²", Real(0.1, 20.0);
        /// Limit on changes of turn rate.
        max_turn_acceleration: f64 = 2.5, "rad/s²", Real(0.1, 50.0);
        /// Time from a command to the base acting on it.
        command_delay: f64 = 0.2, "s", Real(0.0, 1.0);
        /// Commands per second.
        command_rate: f64 = 10.0, "Hz", Real(5.0, 100.0);
    }
}

impl Robot {
    /// The footprint if there is one, and otherwise the disc.
    pub fn outline(&self) -> Outline<'_> {
        Outline::new(&self.footprint, self.radius)
    }
}

group! {
    /// What counts as arriving.
    Goal {
        /// Distance from the goal that counts as there. The robot aims well inside it.
        tolerance: f64 = 0.25, "m", Real(0.02, 5.0);
        /// Error in the final heading that counts as there. The robot aims well inside it.
        yaw_tolerance: f64 = 0.2, "rad", Real(0.02, 3.2);
        /// The robot slows so that the goal is always this far off in time. Raise it if the base
        /// runs past the goal.
        approach_time: f64 = 0.8, "s", Real(0.1, 5.0);
    }
}

group! {
    /// How people are modelled and treated.
    People {
        /// Stand still until a people detector is heard. If false, scans or clouds alone will do.
        required: bool = true, "", Flag;
        /// Radius of a person whose detector gives none.
        radius: f64 = 0.25, "m", Real(0.01, 1.0);
        /// Gap, body to body, that the robot tries to keep from anywhere a person may be. Their
        /// spread comes on top, so it passes more widely than this.
        personal_space: f64 = 0.1, "m", Real(0.0, 2.0);
        /// How far even the steadiest walker may stray from a straight walk: the standard deviation
        /// of their change of velocity. Unsteady walkers and vague tracks get more.
        spread: f64 = 0.12, "m/s", Real(0.0, 2.0);
        /// The odds that a very slow walker is only held up, and will go on at an ordinary pace. They fall
        /// to nothing at that pace. At 0 the robot passes in front of slow people more readily, as it
        /// always does if it does not see all round.
        resuming: f64 = 2.2, "", Real(0.0, 10.0);
        /// The spread is widened while driving until this share of each prediction holds people as often.
        /// 0 keeps it fixed.
        coverage: f64 = 0.9, "", Real(0.0, 0.99);
        /// How much people are expected to make room for the robot: not at all, fully, or as
        /// much as each person has been seen to.
        cooperation: String = "learned".into(), "", Choice(&["none", "full", "learned"]);
        /// How long someone who is hidden or out of view is still reckoned with; three times as
        /// long if they were standing.
        memory: f64 = 6.0, "s", Real(0.0, 30.0);
    }
}

group! {
    /// What a people detector can see.
    Sensor {
        /// Horizontal field of view; 6.3 is all round.
        field_of_view: f64 = 1.62, "rad", Real(0.2, 6.3);
        /// Distance within which people are not detected.
        min_range: f64 = 0.3, "m", Real(0.0, 5.0);
        /// Distance beyond which people are not detected.
        range: f64 = 10.0, "m", Real(1.0, 1000.0);
        /// Standard deviation of a detected position, close up.
        noise: f64 = 0.02, "m", Real(0.0, 1.0);
        /// Growth of that standard deviation with distance.
        noise_per_metre: f64 = 0.01, "m/m", Real(0.0, 0.2);
        /// Whether people and walls hide those behind them.
        occlusion: bool = true, "", Flag;
    }
}

impl Sensor {
    /// The standard deviation of a position that is detected `distance` from the sensor, m.
    pub fn noise_at(&self, distance: f64) -> f64 {
        self.noise + self.noise_per_metre * distance
    }
}

group! {
    /// What a people detector of another kind can see, such as one that works on a laser.
    OtherSensor {
        /// The topics, or sources in the pipe, that this group describes in place of `sensor`.
        sources: Vec<String> = Vec::new(), "", TextList;
        /// Horizontal field of view; 6.3 is all round.
        field_of_view: f64 = 6.3, "rad", Real(0.2, 6.3);
        /// Distance within which people are not detected.
        min_range: f64 = 0.3, "m", Real(0.0, 5.0);
        /// Distance beyond which people are not detected.
        range: f64 = 10.0, "m", Real(1.0, 1000.0);
        /// Standard deviation of a detected position, close up.
        noise: f64 = 0.08, "m", Real(0.0, 1.0);
        /// Growth of that standard deviation with distance.
        noise_per_metre: f64 = 0.0, "m/m", Real(0.0, 0.2);
        /// Whether people and walls hide those behind them.
        occlusion: bool = true, "", Flag;
    }
}

impl OtherSensor {
    /// Its description, if it is for `source`. A relative name matches in any namespace.
    pub(crate) fn describe(&self, source: &str) -> Option<Sensor> {
        let Self { field_of_view, min_range, range, noise, noise_per_metre, occlusion, .. } = *self;
        let is_named = |name: &String| {
            source
                .strip_suffix(name.as_str())
                .is_some_and(|rest| rest.is_empty() || rest.ends_with('/'))
        };
        let sensor = Sensor { field_of_view, min_range, range, noise, noise_per_metre, occlusion };
        self.sources.iter().filter(|name| !name.is_empty()).any(is_named).then_some(sensor)
    }
}

group! {
    /// How scans and clouds are read.
    Obstacles {
        /// Stand still until a scan or a cloud has come.
        required: bool = false, "", Flag;
        /// Distance from the sensor within which obstacles are recorded.
        range: f64 = 8.0, "m", Real(1.0, 10.0);
        /// In a cloud, what is lower than this is walked over.
        step_height: f64 = 0.1, "m", Real(0.02, 1.0);
        /// Take a range of 0 or NaN as open space. Set it for a laser that reports no return that
        /// way, at the cost of taking a blinded laser for a clear view.
        missing_is_clear: bool = false, "", Flag;
        /// The robot slows, or swings wide, so that a blind corner is always this far off in time.
        /// 0 turns that off.
        corner_time: f64 = 0.8, "s", Real(0.0, 5.0);
    }
}

group! {
    /// How maps are read.
    MapRules {
        /// Drive through unknown cells and off the edge of the map.
        unknown_is_free: bool = false, "", Flag;
        /// Gap, body to wall, that the robot keeps where there is room.
        wall_margin: f64 = 0.2, "m", Real(0.01, 1.0);
    }
}

group! {
    /// The size of the game and the style of the plan.
    Planning {
        /// Plans per second.
        rate: f64 = 5.0, "Hz", Real(0.5, 50.0);
        /// How far ahead a plan looks.
        horizon: f64 = 4.4, "s", Real(1.0, 10.0);
        /// Steps in that horizon.
        steps: usize = 20, "", Integer(5, 100);
        /// Trajectories in the robot's strategy.
        robot_samples: usize = 192, "", Integer(32, 4096);
        /// Trajectories in each person's strategy.
        person_samples: usize = 48, "", Integer(8, 512);
        /// Players in the game, counting the robot. People left out are avoided all the same.
        max_players: usize = 16, "", Integer(1, 64);
        /// The side that the robot keeps to when either would do.
        passing_side: String = "right".into(), "", Choice(&["left", "right", "none"]);
    }
}

group! {
    /// What a plan weighs against its delay. A cost of 1 s is worth a detour of one second.
    Costs {
        /// The cost of each second at the edge of someone's personal space. It grows steeply from there
        /// inwards.
        close_call: f64 = 8.0, "s/s", Real(0.01, 100.0);
        /// The look-ahead time over which that cost falls by a factor of e. A robot that takes longer than
        /// this to get out of someone's way uses that time.
        foresight: f64 = 1.25, "s", Real(0.2, 20.0);
        /// The cost of making someone do what is e times less likely than what they would have done. At a
        /// higher value the robot gives way more, and counts less on others.
        courtesy: f64 = 0.07, "s", Real(0.001, 10.0);
        /// The weight of what the start of a plan would cost if nobody made room. 0 plans no fallback.
        fallback: f64 = 0.3, "s/s", Real(0.0, 10.0);
        /// What it costs two people who walk together to part, for each m/s. So each is expected to go
        /// where the other does.
        parting: f64 = 0.1, "s²/m", Real(0.0, 10.0);
        /// The weight of a lane that someone has just walked along. That is where unseen people come
        /// from. A robot that sees all round gives it a sixth of this.
        lane: f64 = 0.9, "s/m", Real(0.0, 10.0);
        /// The cost of dropping the last plan for a quite different one, among people.
        change_of_plan: f64 = 0.3, "s", Real(0.0, 10.0);
        /// The cost of swerving to the other side from `planner.passing_side`, among people.
        wrong_side: f64 = 0.15, "s", Real(0.0, 10.0);
        /// What a robot that has stood for a while among people must gain before it moves. It stops fidgeting.
        setting_off: f64 = 0.7, "s", Real(0.0, 10.0);
        /// The cost of each second at `robot.max_acceleration`.
        acceleration: f64 = 0.05, "s/s", Real(0.0, 10.0);
        /// The cost of each second at `robot.max_turn_rate`.
        turning: f64 = 0.045, "s/s", Real(0.0, 10.0);
        /// The cost of each second at `robot.max_turn_acceleration`.
        turn_acceleration: f64 = 0.06, "s/s", Real(0.0, 10.0);
        /// The cost of each second right beside a wall. It falls to nothing at `map.wall_margin`.
        wall: f64 = 0.5, "s/s", Real(0.0, 10.0);
        /// The cost of each second far from a given path.
        off_path: f64 = 0.35, "s/s", Real(0.0, 10.0);
        /// The cost of each second at top speed towards space that has not been in view.
        unseen_space: f64 = 3.0, "s/s", Real(0.0, 100.0);
    }
}

group! {
    /// How long the robot goes on without something before it stops.
    Timeouts {
        /// Silence, or lateness, of odometry.
        odometry: f64 = 0.5, "s", Real(0.05, 10.0);
        /// Silence, or lateness, of each people detector.
        people: f64 = 0.5, "s", Real(0.05, 10.0);
        /// Silence, or lateness, of each laser and depth camera.
        obstacles: f64 = 0.5, "s", Real(0.05, 10.0);
        /// Age of the newest plan.
        plan: f64 = 0.8, "s", Real(0.1, 5.0);
        /// Time under command with no net progress. 0 turns off this check, and that for frozen odometry.
        progress: f64 = 6.0, "s", Real(0.0, 600.0);
    }
}
