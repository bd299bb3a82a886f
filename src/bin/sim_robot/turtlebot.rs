//! A robot with the topics, frames and limits of a TurtleBot3 Burger, for the tutorial. As a real one
//! does, it only senses and obeys: it sends no goal, and asks nothing of the node.

use std::time::Duration;

use anyhow::{Result, ensure};
use brne_nav::messages::{self, LATCHED, arrived, header, is_built};
use brne_navigator::{Pose, Scan, Twist};
use brne_sim::{Command, Scene, Sensors, World};
use r2r::geometry_msgs::msg::TwistStamped;
use r2r::nav_msgs::msg::Odometry;
use r2r::{Node, QosProfile};
use serde_json::json;
use tracing::info;

use crate::rig::{ODOMETRY_FRAME, TF, transform};
use crate::{now, ranges};

/// Seconds of one simulation step, and so between two poses.
const STEP: f64 = 0.05;
const FRAMES: [&str; 3] = ["base_footprint", "base_link", "base_scan"];
/// Metres up from each of those frames to the next.
const HEIGHTS: [f64; 2] = [0.01, 0.172];
/// Metres.
const LASER_RANGE: f32 = 3.5;

/// The robot in the office, with no goal and no end.
pub fn world(seed: u64) -> World {
    let mut scene = Scene::office(seed, None);
    (scene.robot_radius, scene.step) = (0.13, STEP);
    (scene.time_limit, scene.goal_tolerance) = (f64::INFINITY, 0.0);
    scene.sensors = Sensors::default();
    scene.sensors.laser = true;
    let base = &mut scene.base;
    (base.max_speed, base.max_turn_rate, base.min_start_speed) = (0.22, 2.84, 0.0);
    (base.command_delay, base.command_timeout) = (0.1, f64::INFINITY);
    World::new(&scene, seed)
}

/// Goes on until something cannot be published.
pub async fn run(node: &mut Node, world: &mut World) -> Result<()> {
    ensure!(is_built(TF), "the TurtleBot needs tf2_msgs: install it, and build brne_nav again");
    let qos = QosProfile::default;
    let mut commands = node.subscribe::<TwistStamped>("cmd_vel", qos())?;
    let odometry = node.create_publisher::<Odometry>("odom", qos())?;
    let scans = node.create_publisher("scan", QosProfile::sensor_data())?;
    let tf = node.create_publisher_untyped("/tf", TF, qos())?;
    let mountings = [0, 1].map(|index| {
        let mut link = transform(0.0, FRAMES[index], FRAMES[index + 1], Pose::default());
        link["transform"]["translation"]["z"] = HEIGHTS[index].into();
        link
    });
    let static_tf = node.create_publisher_untyped("/tf_static", TF, LATCHED)?;
    static_tf.publish(json!({"transforms": mountings}))?;
    info!("a TurtleBot stands in the office, and waits for commands");

    let ((start, start_stamp), origin) = (now(), world.pose().inverse());
    let mut scans_taken = 0_u64;
    loop {
        let (stamp, pose) = (start_stamp + world.time(), origin.compose(&world.pose()));
        tf.publish(json!({"transforms": [transform(stamp, ODOMETRY_FRAME, FRAMES[0], pose)]}))?;
        let (header_now, child_frame_id) = (header(stamp, ODOMETRY_FRAME), FRAMES[0].to_owned());
        let mut message = Odometry { header: header_now, child_frame_id, ..Odometry::default() };
        message.pose.pose = messages::pose(pose);
        (message.twist.twist.linear.x, message.twist.twist.angular.z) =
            (world.twist().v, world.twist().w);
        odometry.publish(&message)?;
        for scan in world.readings().scans {
            scans_taken += 1;
            if scans_taken.is_multiple_of(2) {
                let header = header(start_stamp + scan.stamp, FRAMES[2]);
                scans.publish(&ranges::laser_scan(header, &cheapen(scan)))?;
            }
        }

        let due = Duration::from_secs_f64(world.time() + STEP);
        loop {
            node.spin_once(due.saturating_sub(start.elapsed()));
            if let Some(TwistStamped { twist, .. }) = arrived(&mut commands) {
                world.command(Command::Twist(Twist { v: twist.linear.x, w: twist.angular.z }, 0.0));
            }
            tokio::task::yield_now().await;
            if start.elapsed() >= due {
                break;
            }
        }
        world.step();
    }
}

/// The simulator's scan with half of the beams, a short range, and 0 where there is no return.
fn cheapen(mut scan: Scan) -> Scan {
    let measure = |&range: &f32| if range < LASER_RANGE { range } else { 0.0 };
    scan.ranges = scan.ranges.iter().step_by(2).map(measure).collect();
    (scan.angle_increment, scan.range_max) = (2.0 * scan.angle_increment, LASER_RANGE.into());
    scan
}
