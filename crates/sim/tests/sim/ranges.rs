//! The laser and the depth camera, and what hides people from the detector.

use brne_navigator::{Cloud, Scan};
use brne_sim::{Scene, Sensors, Spread, World};
use nalgebra::Vector3;

use crate::{assert_near, forward, hold, load};

/// The lens is this many metres ahead of the robot's centre, and above the floor.
const LENS_AHEAD: f32 = 0.19;
const LENS_HEIGHT: f32 = 0.42;

fn furnished(name: &str, sensors: &str, furniture: &str, rows: &str) -> Scene {
    let keys = format!("furniture: [{furniture}]");
    let mut scene = load(name, &keys, format!("t,id,x,y\n{rows}")).unwrap();
    scene.sensors = sensors.parse().unwrap();
    scene
}

fn scans(scene: &Scene, seconds: f64) -> Vec<Scan> {
    let mut world = World::new(scene, 0);
    hold(&mut world, forward(0.0), seconds);
    world.readings().scans
}

/// Its points as odometry would place them, with z from the floor.
fn points(cloud: &Cloud) -> impl Iterator<Item = Vector3<f32>> {
    let measured = cloud.points.iter().filter(|point| point[0].is_finite());
    measured.map(|&[x, y, z]| Vector3::new(x + LENS_AHEAD, y, z + LENS_HEIGHT))
}

#[test]
fn the_laser_measures_a_block_roughly_and_loses_a_few_beams() {
    let scans = scans(&furnished("laser", "laser", "{at: [3.5, 0], size: [1, 2]}", ""), 20.0);
    // The scan that was taken last is still on its way.
    assert_near(scans[scans.len() - 1].stamp, 19.9, 1e-9);
    let ahead = scans.iter().map(|scan| f64::from(scan.ranges[360]));
    let ahead: Spread = ahead.filter(|range| !range.is_nan()).collect();
    assert_near(ahead.mean(), 3.0, 0.005);
    assert_near(ahead.deviation(), 0.015, 0.003);
    let ranges = || scans.iter().flat_map(|scan| &scan.ranges);
    let lost = ranges().filter(|range| range.is_nan()).count();
    assert_near(lost as f64 / ranges().count() as f64, 0.02, 0.003);
    assert!(scans.iter().all(|scan| !scan.ranges[0].is_finite()));
}

#[test]
fn the_laser_meets_legs_that_swing_only_while_their_owner_walks() {
    // The length that the legs span, across the laser's view, in each scan.
    let spans = |name, rows| -> Spread {
        let span = |scan: &Scan| {
            let hits = || (0..).zip(&scan.ranges).filter(|(_, range)| range.is_finite());
            let y = |(beam, range): (i32, &f32)| {
                f64::from(*range) * (scan.angle_min + scan.angle_increment * f64::from(beam)).sin()
            };
            hits().map(y).fold(f64::MIN, f64::max) - hits().map(y).fold(f64::MAX, f64::min)
        };
        scans(&furnished(name, "laser", "", rows), 2.0)[1..].iter().map(span).collect()
    };
    assert!(spans("walks", "0,1,3,-1\n2,1,3,1").deviation() > 0.06);
    assert!(spans("stands", "0,1,3,0\n2,1,3,0").deviation() < 0.02);
}

#[test]
fn the_depth_camera_sees_what_the_laser_passes_over_and_under() {
    for (name, heights, bottom, top) in
        [("low", "top: 0.2", 0.12, 0.3), ("high", "bottom: 0.5, top: 0.7", 0.45, 0.8)]
    {
        let thing = format!("{{at: [2.2, 0], size: [0.4, 1], {heights}}}");
        let readings = World::new(&furnished(name, "depth,laser", &thing, ""), 0).readings();
        assert!(readings.scans[0].ranges.iter().all(|range| !range.is_finite()));

        let (floor, raised): (Vec<_>, Vec<_>) =
            points(&readings.clouds[0]).filter(|it| it.x < 4.0).partition(|it| it.z < 0.12);
        assert!(floor.len() > 4000 && raised.len() > 100, "{} and {}", floor.len(), raised.len());
        let is_on_it =
            |it: &Vector3<f32>| (1.9..2.5).contains(&it.x) && (bottom..top).contains(&it.z);
        assert!(raised.iter().all(is_on_it), "{name}");
    }
}

#[test]
fn the_floor_tilts_as_the_robot_trots_and_the_clouds_pose_does_not_say_so() {
    let tilts = |speed| {
        let mut world = World::new(&furnished("trot", "depth", "", ""), 0);
        hold(&mut world, forward(speed), 2.0);
        let tilt = |cloud: &Cloud| {
            assert!(cloud.pose.rotation.angle() < 1e-9);
            let floor = points(cloud).filter(|point| (2.0..3.0).contains(&point.x));
            floor.map(|it| f64::from(it.z / it.x).to_degrees()).collect::<Spread>().mean()
        };
        world.readings().clouds.iter().map(tilt).collect::<Spread>()
    };
    assert!(tilts(0.0).deviation() < 0.05);
    assert_near(tilts(0.5).deviation(), 1.9, 0.3);
}

#[test]
fn tall_things_hide_people_from_the_camera_and_low_ones_do_not() {
    let is_seen = |sensors, top| {
        let thing = format!("{{at: [2, 0], size: [0.2, 1], top: {top}}}");
        let mut world = World::new(&furnished("hiding", sensors, &thing, "0,1,3,0\n9,1,3,0"), 0);
        hold(&mut world, forward(0.0), 1.0);
        world.readings().frames.iter().any(|frame| !frame.people.is_empty())
    };
    assert!(!is_seen("camera", 2.0) && is_seen("camera", 0.7) && is_seen("exact", 2.0));
}

#[test]
fn the_offices_partition_hides_people() {
    let seen_behind = |walls_hide_people| {
        let mut scene = Scene::office(0, Some(12));
        (scene.sensors.depth, scene.sensors.walls_hide_people) = (false, walls_hide_people);
        let mut world = World::new(&scene, 0);
        hold(&mut world, forward(0.0), 20.0);
        let people = world.readings().frames.into_iter().flat_map(|frame| frame.people);
        // The robot is 6.1 m from the partition, whose opening reaches 1 m to either side.
        let offsets = people.map(|person| person.position - scene.start.position());
        offsets.filter(|at| at.x > 6.5 && at.y.abs() * 6.1 / at.x > 1.4).count()
    };
    assert!(seen_behind(true) == 0 && seen_behind(false) > 0);
}

#[test]
fn a_list_of_sensors_reads_back_as_it_prints_or_is_refused_with_the_cause() {
    let read = |list: &str| list.parse::<Sensors>().map(|sensors| sensors.to_string());
    assert_eq!(read("lidar, camera,depth").unwrap(), "camera,depth,laser");
    assert!(read("camera,exact").unwrap_err().contains("choose one"));
    assert!(read("sonar").unwrap_err().contains("\"sonar\" is not") && read("").is_err());
}
