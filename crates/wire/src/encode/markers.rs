//! The navigator's plan, goal and surroundings as markers and a path, for RViz and Foxglove.

use std::f64::consts::TAU;
use std::sync::Arc;

use brne_navigator::params::Outline;
use brne_navigator::{
    Input, Navigator, OBSTACLE_CELL, Plan, Point, Pose, SensorView, Strategy, Track,
};

use super::cdr::Writer;

const SAMPLES_PER_PLAYER: usize = 8;
/// Corners of the polygon that shows a round robot.
const DISC_CORNERS: u32 = 32;
/// Seconds for which a viewer shows a marker: longer than the slowest planning period, and finite so
/// that the markers vanish when their sender ends.
const LIFETIME: f64 = 2.5;
/// In metres.
const PERSON_HEIGHT: f64 = 1.7;
const OBSTACLE_HEIGHT: f64 = 0.3;

/// The opacity of someone in view. Once they are out of sight it falls by 1 each second.
pub const IN_VIEW_OPACITY: f64 = 0.8;
/// The opacity of a sample with no weight. The heaviest is as opaque as someone in view.
pub const WEIGHTLESS_OPACITY: f64 = 0.1;

type Colour = [f32; 4];
const ROBOT: Colour = [0.15, 0.45, 0.95, 1.0];
const GOAL: Colour = [0.95, 0.8, 0.1, 0.6];
const TEXT: Colour = [1.0, 1.0, 1.0, 1.0];
const NOT_IN_THE_GAME: Colour = [0.6, 0.6, 0.6, 1.0];
const MAKES_NO_ROOM: Colour = [0.9, 0.35, 0.1, 1.0];
const MAKES_ROOM: Colour = [0.0, 0.7, 0.55, 1.0];
const OBSTACLE: Colour = [0.85, 0.2, 0.55, 1.0];
const DETECTOR_VIEW: Colour = [0.95, 0.95, 0.6, 0.5];
/// The colour of a laser's or a depth camera's view, which tells it from a people detector's.
pub const RANGE_VIEW: Colour = [0.4, 0.85, 0.95, 0.5];

/// The numbers are those of `visualization_msgs/Marker`.
#[derive(Clone, Copy, Default)]
enum Shape {
    #[default]
    Arrow = 0,
    Cylinder = 3,
    LineStrip = 4,
    LineList = 5,
    CubeList = 6,
    Text = 9,
}

#[derive(Default)]
struct Marker {
    namespace: &'static str,
    id: u64,
    shape: Shape,
    /// Removes every marker shown so far, and is not one itself.
    clears: bool,
    position: Point,
    height: f64,
    scale: [f64; 3],
    colour: Colour,
    /// Relative to `position`, because viewers draw them in single precision.
    points: Vec<Point>,
    /// One for each point, or none.
    colours: Vec<Colour>,
    text: String,
}

/// What the markers show. It is quick to take, so that they can be built outside a driver's lock.
#[derive(Debug, Clone)]
pub struct Scene {
    now: f64,
    /// The corners of the robot's outline; none before it has a pose.
    footprint: Vec<Point>,
    plan: Option<Arc<Plan>>,
    tracks: Vec<Track>,
    goal: Option<Point>,
    goal_tolerance: f64,
    obstacles: Vec<Point>,
    views: Vec<SensorView>,
}

impl Scene {
    /// The navigator's plan, goal and surroundings at `now`.
    pub fn of(navigator: &Navigator, now: f64) -> Self {
        let outline = navigator.params().robot().outline();
        Self {
            now,
            footprint: navigator.pose().map(|pose| corners(outline, pose)).unwrap_or_default(),
            plan: navigator.plan().cloned(),
            tracks: navigator.tracks(now),
            goal: navigator.target().map(|target| target.position()),
            goal_tolerance: navigator.params().goal().tolerance,
            obstacles: navigator.obstacles(),
            views: navigator.sensor_views(now),
        }
    }

    /// The plan as a `nav_msgs/Path`, empty if there is none, whose poses are stamped with when they
    /// are to be reached. `frame` is the odometry frame.
    pub fn path(&self, frame: &str) -> Vec<u8> {
        let plan = self.plan.as_deref();
        let mut writer = Writer::new();
        writer.header(self.now, frame);
        writer.length(plan.map_or(0, |plan| plan.poses().len()));
        if let Some(plan) = plan {
            for (index, &pose) in plan.poses().iter().enumerate() {
                writer.header(plan.stamp() + index as f64 * plan.step(), frame);
                writer.pose(pose, 0.0);
            }
        }
        writer.finish()
    }

    /// A `visualization_msgs/MarkerArray`, for Humble and later, that replaces the one before. Its
    /// namespaces are `footprint`, `goal`, `plan`, `samples`, `tracks`, `velocities`,
    /// `cooperation`, `obstacles` and `views`.
    pub fn markers(&self, frame: &str) -> Vec<u8> {
        let mut markers = vec![Marker { clears: true, ..Marker::default() }];
        markers.extend(footprint_line(&self.footprint));
        markers.extend(self.goal.map(|goal| goal_disc(goal, self.goal_tolerance)));
        if let Some(plan) = &self.plan {
            markers.extend(plan_line(plan));
            markers.extend(plan.strategies(SAMPLES_PER_PLAYER).iter().filter_map(sample_lines));
        }
        for track in &self.tracks {
            markers.push(body(track));
            markers.extend(velocity_arrow(track));
            markers.push(label(track));
        }
        markers.extend(obstacle_cells(&self.obstacles));
        markers.extend((0..).zip(&self.views).filter_map(|(id, view)| view_outline(id, view)));
        let mut writer = Writer::new();
        writer.length(markers.len());
        markers.iter().for_each(|marker| marker.write(&mut writer, self.now, frame));
        writer.finish()
    }
}

fn faded([red, green, blue, _]: Colour, opacity: f64) -> Colour {
    [red, green, blue, opacity as f32]
}

fn person_colour(cooperation: Option<f64>) -> Colour {
    cooperation.map_or(NOT_IN_THE_GAME, |share| {
        std::array::from_fn(|i| {
            MAKES_NO_ROOM[i] + (MAKES_ROOM[i] - MAKES_NO_ROOM[i]) * share as f32
        })
    })
}

fn corners(outline: Outline, robot: Pose) -> Vec<Point> {
    let on_disc = |corner| {
        let (sin, cos) = (TAU * f64::from(corner) / f64::from(DISC_CORNERS)).sin_cos();
        robot.transform(Point::new(cos, sin) * outline.reach())
    };
    match outline.corners() {
        [] => (0..DISC_CORNERS).map(on_disc).collect(),
        corners => corners.iter().map(|&corner| robot.transform(corner.into())).collect(),
    }
}

/// A closed line through `corners`, with the rest left to fill in.
fn closed_line(corners: &[Point]) -> Option<Marker> {
    let first = corners.first()?;
    Some(Marker {
        shape: Shape::LineStrip,
        position: *first,
        scale: [0.02, 0.0, 0.0],
        points: corners.iter().chain([first]).map(|corner| corner - first).collect(),
        ..Marker::default()
    })
}

fn footprint_line(corners: &[Point]) -> Option<Marker> {
    Some(Marker { namespace: "footprint", height: 0.03, colour: ROBOT, ..closed_line(corners)? })
}

fn goal_disc(position: Point, radius: f64) -> Marker {
    Marker {
        namespace: "goal",
        shape: Shape::Cylinder,
        position,
        scale: [2.0 * radius, 2.0 * radius, 0.02],
        colour: GOAL,
        ..Marker::default()
    }
}

fn plan_line(plan: &Plan) -> Option<Marker> {
    let [start, _, ..] = plan.poses() else { return None };
    Some(Marker {
        namespace: "plan",
        shape: Shape::LineStrip,
        position: start.position(),
        height: 0.05,
        scale: [0.06, 0.0, 0.0],
        colour: ROBOT,
        points: plan.poses().iter().map(|pose| pose.position() - start.position()).collect(),
        ..Marker::default()
    })
}

/// One player's samples, more opaque the more weight they have.
fn sample_lines(strategy: &Strategy) -> Option<Marker> {
    let heaviest = strategy.samples.first()?;
    let start = *heaviest.points.first()?;
    let colour = strategy.person.map_or(ROBOT, |_| person_colour(Some(strategy.cooperation)));
    let (points, colours) = (strategy.samples.iter())
        .flat_map(|sample| {
            let share = sample.weight / heaviest.weight.max(f64::MIN_POSITIVE);
            let ends = sample.points.windows(2).flatten();
            let opacity = WEIGHTLESS_OPACITY + (IN_VIEW_OPACITY - WEIGHTLESS_OPACITY) * share;
            ends.map(move |end| (end - start, faded(colour, opacity)))
        })
        .unzip();
    Some(Marker {
        namespace: "samples",
        id: strategy.person.map_or(0, |id| id + 1),
        shape: Shape::LineList,
        position: start,
        height: 0.02,
        scale: [0.015, 0.0, 0.0],
        // RViz only blends the points' own opacity in a marker that is itself translucent.
        colour: faded(colour, 0.99),
        points,
        colours,
        ..Marker::default()
    })
}

/// Faint for someone who is only remembered.
fn body(track: &Track) -> Marker {
    Marker {
        namespace: "tracks",
        id: track.id,
        shape: Shape::Cylinder,
        position: track.position,
        height: PERSON_HEIGHT / 2.0,
        scale: [2.0 * track.radius, 2.0 * track.radius, PERSON_HEIGHT],
        colour: faded(
            person_colour(track.cooperation),
            (IN_VIEW_OPACITY - track.unseen_for).max(0.25),
        ),
        ..Marker::default()
    }
}

/// Where the person will be in a second.
fn velocity_arrow(track: &Track) -> Option<Marker> {
    (track.velocity.norm() > 0.1).then(|| Marker {
        namespace: "velocities",
        id: track.id,
        position: track.position,
        height: 0.1,
        scale: [0.04, 0.1, 0.0],
        colour: person_colour(track.cooperation),
        points: vec![Point::zeros(), track.velocity],
        ..Marker::default()
    })
}

/// Without spaces, which RViz draws far too wide.
fn label(track: &Track) -> Marker {
    let cooperation = track.cooperation.map(|share| format!("\n{:.0}%", 100.0 * share));
    Marker {
        namespace: "cooperation",
        id: track.id,
        shape: Shape::Text,
        position: track.position,
        height: PERSON_HEIGHT + 0.3,
        scale: [0.0, 0.0, 0.22],
        colour: TEXT,
        text: format!("#{}{}", track.id, cooperation.unwrap_or_default()),
        ..Marker::default()
    }
}

fn obstacle_cells(centres: &[Point]) -> Option<Marker> {
    let first = *centres.first()?;
    Some(Marker {
        namespace: "obstacles",
        shape: Shape::CubeList,
        position: first,
        height: OBSTACLE_HEIGHT / 2.0,
        scale: [OBSTACLE_CELL, OBSTACLE_CELL, OBSTACLE_HEIGHT],
        colour: OBSTACLE,
        points: centres.iter().map(|centre| centre - first).collect(),
        ..Marker::default()
    })
}

/// A closed line round what one sensor sees. Its text, which is not drawn, is the sensor's name.
fn view_outline(id: u64, view: &SensorView) -> Option<Marker> {
    Some(Marker {
        namespace: "views",
        id,
        height: 0.01,
        colour: if view.input == Input::People { DETECTOR_VIEW } else { RANGE_VIEW },
        text: view.source.clone(),
        ..closed_line(&view.outline)?
    })
}

impl Marker {
    fn write(&self, writer: &mut Writer, now: f64, frame: &str) {
        const ADD: i32 = 0;
        const DELETE_ALL: i32 = 3;
        let paint = |writer: &mut Writer, colour: &Colour| {
            colour.iter().for_each(|channel| writer.number(channel.to_le_bytes()));
        };
        writer.header(now, frame);
        writer.string(self.namespace);
        writer.number((self.id as i32).to_le_bytes());
        writer.number((self.shape as i32).to_le_bytes());
        writer.number(if self.clears { DELETE_ALL } else { ADD }.to_le_bytes());
        writer.pose(Pose::new(self.position.x, self.position.y, 0.0), self.height);
        writer.reals(&self.scale);
        paint(writer, &self.colour);
        writer.time(LIFETIME);
        writer.flag(false); // frame_locked
        writer.length(self.points.len());
        self.points.iter().for_each(|&point| writer.point(point, 0.0));
        writer.length(self.colours.len());
        self.colours.iter().for_each(|colour| paint(writer, colour));
        writer.string(""); // texture_resource
        writer.header(0.0, ""); // texture.header
        writer.string(""); // texture.format
        writer.length(0); // texture.data
        writer.length(0); // uv_coordinates
        writer.string(&self.text);
        writer.string(""); // mesh_resource
        writer.string(""); // mesh_file.filename
        writer.length(0); // mesh_file.data
        writer.flag(false); // mesh_use_embedded_materials
    }
}
