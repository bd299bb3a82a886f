//! What each sender says of the world, as the bytes of its messages.

use std::f64::consts::{PI, TAU};

use brne_navigator::{Point, Pose};
use brne_wire::MessageType;
use nalgebra::{Isometry3, Point3, Translation3, Vector3};
use rand::Rng;
use rand_pcg::Pcg64;

use crate::messages::{self, CAMERA, Cdr, Layout, Object};
use crate::world::{STEP, World};

/// m from the centre of the body to the camera, and from that centre down to the floor.
pub const CAMERA_AHEAD: f64 = 0.25;
const BODY_HEIGHT: f64 = 0.35;
/// The numbers in an odometry message's twist and two covariances.
const AFTER_THE_POSE: usize = 78;
/// The step at which the goal is first sent.
pub const FIRST_TARGET: u32 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stream {
    Clock,
    Odometry,
    OdomToBase,
    MapToOdom,
    CameraLink,
    People,
    Scan,
    Cloud,
    Map,
    Target,
}

use Stream::*;

impl Stream {
    pub const ALL: [Self; 10] =
        [Clock, Odometry, OdomToBase, MapToOdom, CameraLink, People, Scan, Cloud, Map, Target];

    pub fn topic(self) -> &'static str {
        match self {
            Clock => "/clock",
            Odometry => "/odom",
            OdomToBase | MapToOdom | CameraLink => "/tf",
            People => "/objects",
            Scan => "/scan",
            Cloud => "/points",
            Map => "/map",
            Target => "/goal",
        }
    }

    /// Steps from one message to the next.
    fn spacing(self) -> u32 {
        match self {
            Clock | Odometry | OdomToBase => 1,
            MapToOdom | CameraLink | People | Scan => 2,
            Cloud => 3,
            Target => FIRST_TARGET,
            Map => 50,
        }
    }
}

#[derive(Clone)]
pub struct Packet {
    pub stream: Stream,
    pub message_type: MessageType,
    pub bytes: Vec<u8>,
    /// The people whom it truly shows.
    pub shows: Vec<usize>,
}

impl Packet {
    pub fn stamped(mut self, stamp: f64) -> Self {
        let start = if self.message_type == MessageType::Tf { 8 } else { 4 };
        self.bytes[start..][..8].copy_from_slice(&Cdr::new().header(stamp, "").done()[4..12]);
        self
    }

    /// Odometry with this added to its x and y.
    pub fn moved(mut self, offset: [f64; 2]) -> Self {
        let start = self.bytes.len() - 8 * (7 + AFTER_THE_POSE);
        for (bytes, offset) in self.bytes[start..].chunks_exact_mut(8).zip(offset) {
            let value = f64::from_le_bytes((&*bytes).try_into().unwrap());
            bytes.copy_from_slice(&(value + offset).to_le_bytes());
        }
        self
    }
}

/// What the robot is fitted with, and how it is given its errand.
#[derive(Clone, Copy, Debug)]
pub struct Kit {
    pub has_scan: bool,
    pub has_cloud: bool,
    pub has_map: bool,
    pub is_target_in_map: bool,
    pub is_path: bool,
    pub is_resent: bool,
    /// Whether the sensors are free of noise, as in some simulators.
    pub is_exact: bool,
}

impl Kit {
    /// A kit that uses each of the `needed` streams, and knows of the walls in some way.
    pub fn new(rng: &mut Pcg64, needed: &[Stream]) -> Self {
        let mut has = |stream| rng.random_bool(0.4) || needed.contains(&stream);
        let (has_scan, has_cloud) = (has(Scan), has(Cloud));
        Self {
            has_scan,
            has_cloud,
            has_map: has(Map) || !(has_scan || has_cloud),
            is_target_in_map: has(MapToOdom),
            is_resent: has(Target),
            is_path: rng.random(),
            is_exact: rng.random_bool(0.2),
        }
    }

    pub fn sends(self, stream: Stream, step: u32) -> bool {
        step.is_multiple_of(stream.spacing())
            && match stream {
                Scan => self.has_scan,
                Cloud => self.has_cloud,
                Map => self.has_map,
                Target => step == FIRST_TARGET || self.is_resent && step > 0,
                _ => true,
            }
    }
}

/// The state of the senders. The map's frame is the world's.
pub struct Senders {
    pub kit: Kit,
    /// The time on their clocks at the start.
    pub epoch: f64,
    /// The world's pose in the odometry frame: truly, as the localiser has it, and as the sender of
    /// the target had it.
    pub frame: Pose,
    localised: Pose,
    pub frame_of_target: Pose,
    /// Until this time the localiser has not noticed that the odometry has started again.
    pub localiser_lags_until: f64,
    pub first_id: i16,
    rng: Pcg64,
}

impl Senders {
    pub fn new(kit: Kit, world: &World, mut rng: Pcg64) -> Self {
        let mut far = || rng.random_range(-3.0..3.0);
        let elsewhere = Pose::new(10.0 * far(), far(), far());
        let frame = if rng.random() { world.pose.inverse() } else { elsewhere };
        Self {
            kit,
            epoch: 1_700_000_000.0,
            frame,
            localised: frame,
            frame_of_target: frame,
            localiser_lags_until: 0.0,
            first_id: 0,
            rng,
        }
    }

    /// The odometry drifts by 1 % of the way, and the localiser follows.
    pub fn step(&mut self, world: &World) {
        self.frame.x += 0.01 * world.velocity.linear.norm() * STEP;
        if world.time >= self.localiser_lags_until {
            self.localised = self.frame;
        }
    }

    pub fn packet(&mut self, stream: Stream, world: &World) -> Packet {
        let body = world.swaying(self.frame.compose(&world.pose));
        let camera = world.swaying(world.pose) * Translation3::new(CAMERA_AHEAD, 0.0, 0.0);
        let mut shows = Vec::new();
        let (message_type, bytes) = match stream {
            Clock => (MessageType::Clock, Cdr::new().count(0).count(0).done()),
            Odometry => {
                let pose = link(Cdr::new(), "odom", "base_link", &body);
                (MessageType::Odometry, pose.doubles(&[0.0; AFTER_THE_POSE]).done())
            }
            OdomToBase => {
                (MessageType::Tf, link(Cdr::new().count(1), "odom", "base_link", &body).done())
            }
            MapToOdom => {
                let Pose { x, y, yaw } = self.localised.inverse();
                let pose = [x + self.noise(0.01), y + self.noise(0.01), yaw];
                (MessageType::Tf, messages::tf(0.0, "map", "odom", pose))
            }
            CameraLink => {
                (MessageType::Tf, messages::tf(0.0, "base_link", CAMERA, [CAMERA_AHEAD, 0.0, 0.0]))
            }
            People => (MessageType::ZedObjects, self.objects(world, &camera, &mut shows)),
            Scan => (MessageType::Scan, self.scan(world)),
            Cloud => (MessageType::Cloud, self.cloud(world, &camera)),
            Map => (MessageType::Map, map(world)),
            Target => self.target(world),
        };
        Packet { stream, message_type, bytes, shows }.stamped(self.epoch + world.time)
    }

    fn noise(&mut self, most: f64) -> f64 {
        if self.kit.is_exact { 0.0 } else { self.rng.random_range(-most..most) }
    }

    fn objects(
        &mut self,
        world: &World,
        camera: &Isometry3<f64>,
        shows: &mut Vec<usize>,
    ) -> Vec<u8> {
        let (eye, mut objects) = (camera.translation.vector.xy(), Vec::new());
        for (index, person) in world.people.iter().enumerate() {
            let seen = camera.inverse() * Point3::new(person.place.x, person.place.y, 0.4);
            let (range, along) = (seen.coords.xy().norm(), (person.place - eye).normalize());
            let is_in_view = seen.y.atan2(seen.x).abs() < 0.81 && (0.3..10.0).contains(&range);
            if is_in_view && world.range_to_blocks(eye, along) > range {
                let [x, y] = [seen.x, seen.y].map(|it| it + self.noise(0.03 + 0.01 * range));
                objects.push(Object::person((self.first_id + index as i16) % 4, x, y));
                shows.push(index);
            }
        }
        messages::objects(0.0, &objects)
    }

    fn scan(&mut self, world: &World) -> Vec<u8> {
        let increment = TAU / 240.0;
        let range = |beam: u32| {
            let yaw = world.pose.yaw - PI + increment * f64::from(beam);
            let along = Pose::new(0.0, 0.0, yaw).heading();
            (world.range(world.pose.position(), along) + self.noise(0.015)) as f32
        };
        let ranges: Vec<f32> = (0..240).map(range).collect();
        messages::scan(0.0, "base_link", [-PI as f32, increment as f32], &ranges)
    }

    fn cloud(&mut self, world: &World, camera: &Isometry3<f64>) -> Vec<u8> {
        let (layout, eye) = (Layout::zed(64, 32), camera.translation.vector);
        let pixel = |index: usize| {
            let across = |at: usize, count: usize| 1.0 - (2 * at + 1) as f64 / count as f64;
            let (left, up) = (across(index % 64, 64), 0.45 * across(index / 64, 32) - 0.15);
            let ray = Vector3::new(1.0, left, up).normalize();
            let along = camera * ray;
            let to_floor = (BODY_HEIGHT + eye.z) / (-along.z).max(0.0);
            let range = world.range(eye.xy(), along.xy().normalize()) / along.xy().norm();
            (ray * (range.min(to_floor) + self.noise(0.01))).cast().into()
        };
        let points: Vec<[f32; 3]> = (0..64 * 32).map(pixel).collect();
        layout.cloud(0.0, CAMERA, &layout.pack(&points))
    }

    fn target(&self, world: &World) -> (MessageType, Vec<u8>) {
        let (name, frame) = match self.kit.is_target_in_map {
            true => ("map", Pose::default()),
            false => ("odom", self.frame_of_target),
        };
        let way: [[f64; 2]; 4] = world.way.map(|point| frame.transform(point).into());
        match self.kit.is_path {
            true => (MessageType::Path, messages::path(name, &way)),
            false => (MessageType::Goal, messages::goal(name, [way[3][0], way[3][1], 0.0])),
        }
    }
}

fn link(start: Cdr, parent: &str, child: &str, pose: &Isometry3<f64>) -> Cdr {
    let position =
        start.header(0.0, parent).text(child).doubles(pose.translation.vector.as_slice());
    position.doubles(pose.rotation.coords.as_slice())
}

/// Cells of 10 cm from (-2, -4) to (7, 4). A cell that a block reaches into is a wall.
fn map(world: &World) -> Vec<u8> {
    let info = Cdr::new().header(0.0, "map").count(0).count(0).floats(&[0.1]).count(90).count(80);
    (0..90 * 80)
        .fold(info.pose([-2.0, -4.0, 0.0]).count(90 * 80), |cdr, index| {
            let centre =
                Point::new(f64::from(index % 90) - 19.5, f64::from(index / 90) - 39.5) * 0.1;
            let is_wall = world.blocks.iter().any(|block| block.distance(centre) < 0.049);
            cdr.put([if is_wall { 100 } else { 0 }])
        })
        .done()
}
