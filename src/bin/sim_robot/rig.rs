//! What the simulated robot publishes, in the frames and layouts of the ZED wrapper.
//!
//! The ZED's and TF's messages are built as JSON, so that this compiles without their packages.

use anyhow::Result;
use brne_nav::messages::{self, LATCHED, header, is_built};
use brne_navigator::Pose;
use brne_sim::{Frame, Person, Readings, Scene, Sensors};
use brne_wire::MessageType;
use r2r::nav_msgs::msg::{OccupancyGrid, Odometry};
use r2r::sensor_msgs::msg::{LaserScan, PointCloud2};
use r2r::{Node, Publisher, PublisherUntyped, QosProfile};
use serde_json::{Value, json};

use crate::ranges;

pub const ODOMETRY_FRAME: &str = "odom";
const BODY_FRAME: &str = "base_link";
const CAMERA_FRAME: &str = "zed_camera_link";
const LENS_FRAME: &str = "zed_left_camera_frame";
const CAMERA_ON_BODY: Pose = Pose { x: 0.2, y: 0.0, yaw: 0.0 };
/// Metres from the lens up to a person's middle.
const PERSON_HEIGHT: f64 = 0.45;
pub const TF: &str = "tf2_msgs/msg/TFMessage";

pub struct Rig {
    odometry: Publisher<Odometry>,
    people: Option<PublisherUntyped>,
    scans: Option<Publisher<LaserScan>>,
    clouds: Option<Publisher<PointCloud2>>,
    is_zed: bool,
    /// Without TF there is no camera frame, and everything is reported for the body.
    tf: Option<PublisherUntyped>,
    static_tf: Option<PublisherUntyped>,
    map: Option<Publisher<OccupancyGrid>>,
}

impl Rig {
    pub fn new(node: &mut Node, scene: &Scene) -> Result<Self> {
        let zed = MessageType::ZedObjects.type_names().find(|name| is_built(name));
        let (topic, type_name) =
            zed.map_or(("pedestrians", "brne_nav/msg/PedestrianArray"), |name| ("objects", name));
        let mut tf =
            |topic, qos| is_built(TF).then(|| node.create_publisher_untyped(topic, TF, qos));
        let static_tf = tf("/tf_static", LATCHED).transpose()?;
        let tf = tf("/tf", QosProfile::default()).transpose()?;
        if let Some(publisher) = &static_tf {
            publisher.publish(json!({"transforms": [
                transform(0.0, CAMERA_FRAME, BODY_FRAME, CAMERA_ON_BODY.inverse()),
                transform(0.0, CAMERA_FRAME, LENS_FRAME, CAMERA_ON_BODY.inverse().compose(&Sensors::LENS)),
            ]}))?;
        }
        let (sensors, qos) = (scene.sensors, QosProfile::default);
        Ok(Self {
            odometry: node.create_publisher("odom", qos())?,
            people: (sensors
                .detector
                .map(|_| node.create_publisher_untyped(topic, type_name, qos())))
            .transpose()?,
            scans: sensors.laser.then(|| node.create_publisher("scan", qos())).transpose()?,
            clouds: sensors.depth.then(|| node.create_publisher("points", qos())).transpose()?,
            is_zed: zed.is_some(),
            tf,
            static_tf,
            map: scene
                .map()
                .map(|map| messages::serve_map(node, map, ODOMETRY_FRAME))
                .transpose()?,
        })
    }

    /// Whether everything that a navigator needs has a subscriber.
    pub fn is_heard(&self) -> bool {
        let counts = [
            Some(self.odometry.get_inter_process_subscription_count()),
            self.people.as_ref().map(PublisherUntyped::get_inter_process_subscription_count),
            self.scans.as_ref().map(Publisher::get_inter_process_subscription_count),
            self.clouds.as_ref().map(Publisher::get_inter_process_subscription_count),
            self.static_tf.as_ref().map(PublisherUntyped::get_inter_process_subscription_count),
            self.map.as_ref().map(Publisher::get_inter_process_subscription_count),
        ];
        counts.into_iter().flatten().all(|count| count.is_ok_and(|count| count > 0))
    }

    /// As from the ZED wrapper: the camera's pose, and no twist.
    pub fn send_odometry(&self, stamp: f64, body: Pose) -> Result<()> {
        let (mut frame, mut pose) = (BODY_FRAME, body);
        if let Some(tf) = &self.tf {
            (frame, pose) = (CAMERA_FRAME, body.compose(&CAMERA_ON_BODY));
            tf.publish(json!({"transforms": [transform(stamp, ODOMETRY_FRAME, frame, pose)]}))?;
        }
        let mut odometry = Odometry {
            header: header(stamp, ODOMETRY_FRAME),
            child_frame_id: frame.to_owned(),
            ..Odometry::default()
        };
        odometry.pose.pose = messages::pose(pose);
        Ok(self.odometry.publish(&odometry)?)
    }

    /// `start` is the stamp of the world's time 0.
    pub fn send_readings(&self, start: f64, readings: &Readings) -> Result<()> {
        if let Some(publisher) = &self.people {
            for frame in &readings.frames {
                publisher.publish(self.people(start + frame.stamp, frame))?;
            }
        }
        if let Some(publisher) = &self.scans {
            for scan in &readings.scans {
                let header = header(start + scan.stamp, BODY_FRAME);
                publisher.publish(&ranges::laser_scan(header, scan))?;
            }
        }
        if let Some(publisher) = &self.clouds {
            let (frame, on_body) = self.camera_frame();
            let lens = on_body.inverse().compose(&Sensors::LENS);
            for cloud in &readings.clouds {
                let header = header(start + cloud.stamp, frame);
                publisher.publish(&ranges::point_cloud(header, cloud, lens))?;
            }
        }
        Ok(())
    }

    /// The frame in which the camera reports, and its pose on the body.
    fn camera_frame(&self) -> (&'static str, Pose) {
        if self.tf.is_some() { (LENS_FRAME, Sensors::LENS) } else { (BODY_FRAME, Pose::default()) }
    }

    fn people(&self, stamp: f64, seen: &Frame) -> Value {
        let (frame, on_body) = self.camera_frame();
        let lens = seen.pose.compose(&on_body);
        let describe = |person: &Person| {
            let at = lens.inverse().transform(person.position);
            if !self.is_zed {
                return json!({"id": person.id, "position": {"x": at.x, "y": at.y, "z": 0.0}});
            }
            json!({
                "label": "Person",
                // The wrapper's ids wrap in the same way.
                "label_id": person.id as i16,
                "confidence": 90.0,
                "position": [at.x, at.y, PERSON_HEIGHT],
                "tracking_available": true,
                "tracking_state": 1,
            })
        };
        let people: Value = seen.people.iter().map(describe).collect();
        let field = if self.is_zed { "objects" } else { "pedestrians" };
        json!({"header": header(stamp, frame), field: people})
    }
}

pub fn transform(stamp: f64, parent: &str, child: &str, pose: Pose) -> Value {
    let pose = messages::pose(pose);
    json!({
        "header": header(stamp, parent),
        "child_frame_id": child,
        "transform": {"translation": pose.position, "rotation": pose.orientation},
    })
}
