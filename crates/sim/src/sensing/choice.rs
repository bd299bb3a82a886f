//! Which sensors a robot has, and the words that choose them.

use std::fmt;
use std::str::FromStr;

use brne_navigator::Pose;

use super::depth;
use super::detector::Sensor;

/// A robot's sensors. As text they are a list such as `camera,depth,laser`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sensors {
    /// What reports people, if anything does.
    pub detector: Option<Sensor>,
    /// Whether walls and tall furniture hide people from the detector.
    pub walls_hide_people: bool,
    /// Whether it has a depth camera.
    pub depth: bool,
    /// Whether it has a laser, at its centre.
    pub laser: bool,
}

impl Sensors {
    /// Where the depth camera's lens is on the robot.
    pub const LENS: Pose = depth::LENS;
    /// The columns and rows of its clouds, whose points go row by row from the top left.
    pub const CLOUD_SIZE: [usize; 2] = [depth::COLUMNS, depth::ROWS];

    /// A people detector that sees through walls, and nothing else.
    pub const fn only(detector: Sensor) -> Self {
        Self { detector: Some(detector), walls_hide_people: false, depth: false, laser: false }
    }

    /// The parameters that make the navigator wait for these sensors and no others, where their
    /// defaults do not.
    pub fn settings(&self) -> impl Iterator<Item = (&'static str, bool)> + use<> {
        let people = self.detector.is_none().then_some(("people.required", false));
        people.into_iter().chain(self.measure_ranges().then_some(("obstacles.required", true)))
    }

    pub(super) fn measure_ranges(&self) -> bool {
        self.depth || self.laser
    }
}

impl FromStr for Sensors {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut sensors = Self::default();
        for name in list.split(',').map(str::trim) {
            match name {
                "depth" => sensors.depth = true,
                "laser" | "lidar" => sensors.laser = true,
                "camera" | "exact" => {
                    let detector = if name == "camera" { Sensor::ZED } else { Sensor::EXACT };
                    if sensors.detector.replace(detector).is_some_and(|other| other != detector) {
                        return Err("camera and exact both detect people; choose one".to_owned());
                    }
                    sensors.walls_hide_people = detector.occlusion;
                }
                _ => return Err(format!("{name:?} is not camera, exact, depth or laser")),
            }
        }
        Ok(sensors)
    }
}

impl fmt::Display for Sensors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let detector = self.detector.map(|it| if it.occlusion { "camera" } else { "exact" });
        let names = [detector, self.depth.then_some("depth"), self.laser.then_some("laser")];
        f.write_str(&names.into_iter().flatten().collect::<Vec<_>>().join(","))
    }
}
