//! Two furnished rooms, of which the map has only the walls.

use brne_navigator::{Point, Pose};
use rand::Rng;

use super::description::Scene;
use crate::base::Base;
use crate::crowd::{Crowd, Finish, Leg, Manner, Walker, Walkers};
use crate::furniture::Furniture;
use crate::random::{Random, Stream, normal, random};
use crate::sensing::{Sensor, Sensors};
use crate::solid::Solid;
use crate::steering::Body;
use crate::walls::Walls;

// All in metres. The rooms lie along x, and y is 0 on their middle line.
const LENGTH: f64 = 12.0;
const WIDTH: f64 = 5.0;
/// The middle of the wall between the rooms, and half the width of the opening in it.
const PARTITION: f64 = 7.0;
const HALF_OPENING: f64 = 1.0;
const START: Point = Point::new(0.9, 0.0);
const GOAL: Point = Point::new(10.6, 0.0);
const ROBOT_RADIUS: f64 = 0.35;
const PERSON_RADIUS: f64 = 0.25;
/// People stop at least this far from the walls and the furniture.
const BORDER: f64 = 0.5;
/// Visits in an itinerary, which then repeats. The number is even, so it ends where it began.
const VISITS: usize = 12;
/// The share of people who notice the robot only when it is very near.
const DISTRACTED: f64 = 0.25;

impl Scene {
    /// The most people that fit in the office.
    pub const OFFICE_CAPACITY: usize = 12;

    /// A Go1 with a ZED, which gives people and depth, crosses two rooms. A crate stands on the
    /// straight line to the goal. People, by default 3 to 6 of them, go from room to room.
    pub fn office(seed: u64, people: Option<usize>) -> Self {
        let rng = &mut random(seed, Stream::Scene);
        let furniture = furnish(rng);
        let count = people.unwrap_or(3 + (seed % 4) as usize).min(Self::OFFICE_CAPACITY);
        let places = starting_places(count, &furniture, rng);
        let walkers = (0..).zip(places).map(|(id, place)| walker(id, place, &furniture, rng));
        let mut walkers = Walkers::new(walkers.collect(), Manner::Lifelike);
        walkers.distract(DISTRACTED, seed);
        let name = format!("office {seed} ({count} people)");
        let is_partition = |at: Point| (at.x - PARTITION).abs() < 0.1 && at.y.abs() > HALF_OPENING;
        Self {
            robot_radius: ROBOT_RADIUS,
            person_radius: PERSON_RADIUS,
            time_limit: 120.0,
            base: Base::GO1,
            sensors: Sensors { depth: true, walls_hide_people: true, ..Sensors::only(Sensor::ZED) },
            walls: Walls::divided_room(LENGTH, WIDTH, is_partition),
            furniture,
            body_hits_walls: true,
            ..Self::open(name, START, GOAL, Crowd::Simulated(walkers))
        }
    }
}

fn furnish(rng: &mut Random) -> Furniture {
    let side = if rng.random() { 1.0 } else { -1.0 };
    let mut near = |x: f64, y: f64, turn: f64| {
        let mut give = |most: f64| rng.random_range(-most..=most);
        Pose::new(x + give(0.4), side * y + give(0.12), give(turn))
    };
    let (table, post) = (near(4.4, 1.95, 0.0), near(9.0, 0.35, 0.0));
    let mut things = vec![
        // A crate on the straight line to the goal, and a post beside it in the second room.
        Solid::block(near(3.6, 0.0, 0.7), [0.7, 0.6], 0.0..0.7),
        Solid::post(post.position(), 0.1, 0.0..2.6),
        // A pallet that a laser passes over, and a cupboard that hides people.
        Solid::block(near(5.3, -1.95, 0.1), [1.0, 0.7], 0.0..0.2),
        Solid::block(near(8.6, -2.1, 0.0), [1.2, 0.5], 0.0..1.9),
        // Neither a mat nor a beam over the opening is in the robot's way.
        Solid::block(near(1.9, 0.0, 0.0), [0.6, 1.0], 0.0..0.03),
        Solid::block(Pose::new(PARTITION, 0.0, 0.0), [0.2, 2.0 * HALF_OPENING], 2.0..2.6),
        // A low table, of which a laser sees only the legs.
        Solid::block(table, [1.3, 0.7], 0.42..0.5),
    ];
    let legs = [[0.55, 0.25], [-0.55, 0.25], [-0.55, -0.25], [0.55, -0.25]];
    things.extend(legs.map(|leg| Solid::post(table.transform(leg.into()), 0.025, 0.0..0.42)));
    Furniture(things)
}

/// A free place in the first room or the second, away from the robot's start and its goal.
fn place(in_first_room: bool, furniture: &Furniture, rng: &mut Random) -> Point {
    let (from, to) = if in_first_room { (0.0, PARTITION - 1.0) } else { (PARTITION + 1.0, LENGTH) };
    let half = WIDTH / 2.0 - BORDER;
    loop {
        let x = rng.random_range(from + BORDER..to - BORDER);
        let place = Point::new(x, rng.random_range(-half..half));
        let is_apart = [START, GOAL].iter().all(|end| (place - end).norm() > 1.3);
        if is_apart && furniture.around_person(place, BORDER).next().is_none() {
            return place;
        }
    }
}

fn starting_places(count: usize, furniture: &Furniture, rng: &mut Random) -> Vec<Point> {
    let mut places: Vec<Point> = Vec::new();
    while places.len() < count {
        let candidate = place(rng.random(), furniture, rng);
        if places.iter().all(|other| (other - candidate).norm() > 2.4 * PERSON_RADIUS) {
            places.push(candidate);
        }
    }
    places
}

fn walker(id: i64, position: Point, furniture: &Furniture, rng: &mut Random) -> Walker {
    let mut itinerary = Vec::new();
    let mut is_in_first_room = position.x < PARTITION;
    for _ in 0..VISITS {
        // They keep to their right through the opening.
        let onward = if is_in_first_room { 1.0 } else { -1.0 };
        let through = [-0.5, 0.9].map(|x| Point::new(PARTITION + onward * x, -0.4 * onward));
        itinerary.extend(through.map(|to| Leg { to, pause: 0.0 }));
        is_in_first_room = !is_in_first_room;
        let to = place(is_in_first_room, furniture, rng);
        itinerary.push(Leg { to, pause: rng.random_range(0.5..5.0) });
    }
    let pace = normal(rng, 1.1, 0.2).clamp(0.6, 1.5);
    let body = Body { position, velocity: Point::zeros(), radius: PERSON_RADIUS };
    let mut walker = Walker::new(id, body, pace, itinerary, Finish::Repeat);
    walker.share = rng.random_range(0.5..1.0);
    walker
}
