//! The robot's outline, and how near it is to walls and people.

use std::f64::consts::TAU;

use brne_params::Robot;

use super::cover::{Disc, EdgePoint, cover, edge_points};
use super::limits::State;
use super::rounded_box::RoundedBox;
use crate::geometry::{Point, rotate, unrotate};
use crate::perception::{Track, Walls};

/// m that a polygon keeps from walls. Unlike a circle round the robot, it has nothing to spare for
/// the errors of sensors and of the base.
const POLYGON_MARGIN: f64 = 0.02;
/// m on each side that a polygon needs in a gap, since it is never quite in line with it.
const STEERING_ROOM: f64 = 0.055;
/// m between the points of a polygon's edge that are checked for unseen space, and their number on a
/// disc.
const EDGE_SPACING: f64 = 0.17;
const DISC_POINTS: u32 = 12;
/// A part of the edge goes first if it faces the motion by more than this cosine.
const LEADING: f64 = 0.45;

#[derive(Debug)]
pub(crate) struct Footprint {
    robot: Robot,
    discs: Vec<Disc>,
    edge: Vec<EdgePoint>,
    outline: RoundedBox,
    reach: f64,
    radius: f64,
    passing_radius: f64,
}

impl Footprint {
    /// For a polygon this takes about a millisecond.
    pub fn new(robot: &Robot) -> Self {
        let (outline, robot) = (robot.outline(), robot.clone());
        let facing = |k: u32| {
            Point::new(
                (TAU * f64::from(k) / f64::from(DISC_POINTS)).cos(),
                (TAU * f64::from(k) / f64::from(DISC_POINTS)).sin(),
            )
        };
        let ways = (0..DISC_POINTS).map(facing);
        if outline.corners().is_empty() {
            let radius = outline.reach();
            let edge = ways.map(|outwards| EdgePoint { at: outwards * radius, outwards }).collect();
            let discs = vec![Disc { centre: Point::zeros(), radius }];
            let outline = RoundedBox::around(outline);
            return Self {
                robot,
                discs,
                edge,
                outline,
                reach: radius,
                radius,
                passing_radius: radius,
            };
        }
        let extent = |way: Point| {
            outline
                .corners()
                .iter()
                .map(|&corner| way.dot(&Point::from(corner)))
                .fold(0.0, f64::max)
        };
        let mut discs = cover(outline);
        discs.iter_mut().for_each(|disc| disc.radius += POLYGON_MARGIN);
        let reach = discs.iter().map(|disc| disc.centre.norm() + disc.radius).fold(0.0, f64::max);
        let half_width = extent(Point::y()).max(extent(-Point::y()));
        Self {
            robot,
            discs,
            edge: edge_points(outline, EDGE_SPACING),
            outline: RoundedBox::around(outline),
            reach,
            radius: ways.map(extent).sum::<f64>() / f64::from(DISC_POINTS),
            passing_radius: (half_width + POLYGON_MARGIN + STEERING_ROOM).min(reach),
        }
    }

    /// Whether this is the footprint of `robot`.
    pub fn fits(&self, robot: &Robot) -> bool {
        self.robot.outline() == robot.outline()
    }

    /// Whether turning on the spot changes nothing.
    pub fn is_disc(&self) -> bool {
        self.robot.outline().corners().is_empty()
    }

    pub fn outline(&self) -> RoundedBox {
        self.outline
    }

    /// m of clearance that the robot needs to turn on the spot.
    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// m of clearance that it needs to drive straight through a gap.
    pub fn passing_radius(&self) -> f64 {
        self.passing_radius
    }

    /// m from its centre to its edge, averaged over all headings.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// m between centres at which the robot and `person` touch, averaged over all headings.
    pub fn contact_distance(&self, person: &Track) -> f64 {
        self.radius + person.radius
    }

    /// m from the edge of a robot at `position` to `point`; negative inside.
    pub fn distance(&self, position: Point, heading: Point, point: Point) -> f64 {
        self.robot.outline().distance(unrotate(point - position, heading).into())
    }

    /// m from the robot's edge to the nearest wall. Beyond `exact_within` it may be too small.
    pub fn gap(&self, walls: &Walls, position: Point, heading: Point, exact_within: f64) -> f64 {
        let least = walls.clearance(position) - self.reach;
        if least >= exact_within || self.is_disc() {
            return least;
        }
        let gap =
            |disc: &Disc| walls.clearance(position + rotate(disc.centre, heading)) - disc.radius;
        self.discs.iter().map(gap).fold(f64::INFINITY, f64::min)
    }

    /// The most negative gap that is sure to show. Clearance is zero all through a wall.
    pub(super) fn deepest_gap(&self) -> f64 {
        -self.discs.iter().map(|disc| disc.radius).fold(f64::INFINITY, f64::min)
    }

    /// Points along the part of the edge that goes first along the unit vector `way`, which is in
    /// the robot's frame.
    pub fn leading_edge(&self, state: &State, way: Point) -> impl Iterator<Item = Point> {
        let leading = self.edge.iter().filter(move |point| point.outwards.dot(&way) > LEADING);
        leading.map(|point| state.position + rotate(point.at, state.heading))
    }
}
