//! Obstacles from depth cameras and 3D lasers.

use brne_navigator::{Cloud, Navigator, Params, Point, Pose, Status};
use nalgebra::{Isometry3, UnitQuaternion, Vector3};

use crate::depth::{Block, GROUND, Sensor, wall_at};
use crate::rig::{Rig, TICK, at, params};

const BOX: Block = Block([2.0, 2.3], [-0.15, 0.15], [0.0, 0.15]);
const CHAIR_LEG: Block = Block([2.5, 2.525], [1.0, 1.025], [0.0, 0.45]);
const TABLE_TOP: Block = Block([2.0, 2.6], [-1.5, -0.8], [0.52, 0.55]);

/// A robot that is put where the test wants it.
struct Watcher {
    rig: Rig,
    sensor: Sensor,
    trots: bool,
}

impl Watcher {
    /// On a robot that is tall enough to carry `sensor`.
    fn new(sensor: Sensor) -> Self {
        let params = params(&[("robot.height", sensor.height.max(0.6))]);
        Self::with(params, sensor)
    }

    fn with(params: Params, sensor: Sensor) -> Self {
        Self { rig: Rig::new(params), sensor, trots: true }
    }

    fn navigator(&self) -> &Navigator {
        &self.rig.robot.navigator
    }

    fn give(&mut self, cloud: &Cloud) {
        self.rig.sense();
        self.rig.robot.navigator.observe_cloud(self.rig.time, cloud).unwrap();
    }

    fn cloud(&mut self, world: &[Block]) -> Cloud {
        if self.trots {
            self.sensor.trot(self.rig.time);
        }
        self.sensor.cloud(self.rig.time, self.rig.pose, world)
    }

    fn look(&mut self, clouds: usize, world: &[Block]) {
        for _ in 0..clouds {
            let cloud = self.cloud(world);
            self.give(&cloud);
            self.rig.time += TICK;
        }
    }

    /// Along the x axis, at 1 m/s.
    fn walk_to(&mut self, x: f64, world: &[Block]) {
        while self.rig.pose.x < x - 1e-6 {
            self.rig.pose.x += TICK;
            self.look(1, world);
        }
    }

    /// Lets the navigator drive. Returns whether it arrived.
    fn drive(&mut self, seconds: f64, world: &[Block]) -> bool {
        (0..(seconds / TICK) as usize).any(|_| {
            let cloud = self.cloud(world);
            self.give(&cloud);
            let output = self.rig.robot.tick(self.rig.time);
            self.rig.act(output).status == Status::Arrived
        })
    }

    fn sees(&self, block: Block) -> bool {
        self.navigator().obstacles().iter().any(|&cell| block.distance_to(cell) < 0.1)
    }

    /// There is an obstacle on each of `blocks`, and none anywhere else.
    #[track_caller]
    fn assert_sees_only(&self, blocks: &[Block], case: &str) {
        for (number, block) in blocks.iter().enumerate() {
            assert!(self.sees(*block), "{case}: block {number} is missed");
        }
        let mut false_cells = self.navigator().obstacles();
        false_cells.retain(|&cell| blocks.iter().all(|block| block.distance_to(cell) > 0.2));
        assert!(false_cells.is_empty(), "{case}: nothing is at {false_cells:?}");
    }

    fn outline(&self) -> Vec<Point> {
        let views = self.navigator().sensor_views(self.rig.time);
        views.into_iter().find(|view| view.source == "depth").unwrap().outline
    }

    /// Degrees to the left of the heading, for each corner of the outline that is off the sensor.
    fn bearings(&self) -> Vec<f64> {
        let (origin, heading) = (self.rig.pose.position(), self.rig.pose.heading());
        let offsets = self.outline().into_iter().map(|corner| corner - origin);
        let bearing = |it: Point| heading.perp(&it).atan2(heading.dot(&it)).to_degrees();
        offsets.filter(|offset| offset.norm() > 0.01).map(bearing).collect()
    }
}

fn small_camera(height: f64) -> Sensor {
    Sensor::camera_of(224, 128, height)
}

#[test]
fn a_bare_floor_is_clear_at_any_height_and_tilt() {
    for (height, pitch) in [(0.12, 0.0), (0.35, 0.0), (0.8, 15.0), (1.5, 0.0), (1.5, 35.0)] {
        let mut watcher = Watcher::new(small_camera(height));
        (watcher.sensor.pitch, watcher.sensor.noise) = (pitch, 0.008);
        watcher.look(12, &[GROUND]);
        watcher.assert_sees_only(&[], &format!("{height} m up"));
        assert!(watcher.outline().iter().any(|corner| corner.x > 5.0));
    }
}

#[test]
fn a_pitch_of_15_degrees_that_tf_lacks_is_measured() {
    let mut watcher = Watcher::new(small_camera(0.35));
    (watcher.trots, watcher.sensor.tilt_error) = (false, [0.0, 15.0]);
    watcher.look(3, &[GROUND, BOX, wall_at(4.0)]);
    watcher.assert_sees_only(&[BOX, wall_at(4.0)], "pitched");
}

#[test]
fn small_things_are_found_among_stray_points() {
    for height in [0.2, 0.35, 0.6, 1.0] {
        let mut watcher = Watcher::new(Sensor::camera(height));
        watcher.sensor.strays = 0.01;
        watcher.look(10, &[GROUND, BOX, CHAIR_LEG, TABLE_TOP, wall_at(4.0)]);
        watcher
            .assert_sees_only(&[BOX, CHAIR_LEG, TABLE_TOP, wall_at(4.0)], &format!("{height} m"));
    }
}

#[test]
fn small_things_are_found_in_thin_clouds() {
    let thinned = |side| Sensor { voxel: Some(side), ..Sensor::camera(0.35) };
    let sensors = [thinned(0.05), thinned(0.1), Sensor::camera_of(112, 64, 0.35)];
    for (number, sensor) in sensors.into_iter().chain([Sensor::laser(1800, 0.4)]).enumerate() {
        let mut watcher = Watcher::new(sensor);
        watcher.walk_to(1.0, &[GROUND, BOX, CHAIR_LEG, wall_at(4.0)]);
        watcher.assert_sees_only(&[BOX, CHAIR_LEG, wall_at(4.0)], &format!("sensor {number}"));
    }
}

#[test]
fn beams_do_not_pass_between_the_points_of_a_thinned_cloud() {
    let chest = Block([0.8, 1.2], [-0.4, 0.4], [0.0, 0.25]);
    let mut watcher = Watcher::new(Sensor { voxel: Some(0.05), ..Sensor::camera(0.35) });
    watcher.look(3, &[GROUND, chest, wall_at(4.0)]);
    let is_behind = |corner: &&Point| corner.x > 1.3 && corner.y.abs() < 0.4 * corner.x;
    assert_eq!(watcher.outline().iter().find(is_behind), None);
}

#[test]
fn what_the_robot_can_step_on_or_pass_under_is_no_obstacle() {
    let mat = Block([1.0, 2.0], [-0.5, 0.5], [0.0, 0.05]);
    let shelf = Block([1.5, 2.5], [-1.0, 1.0], [0.7, 0.75]);
    let mut watcher = Watcher::new(small_camera(0.35));
    watcher.look(10, &[GROUND, mat, shelf]);
    watcher.assert_sees_only(&[], "mat and shelf");
}

#[test]
fn a_gentle_rise_far_off_is_no_obstacle() {
    let terrace =
        |k: i32| Block([f64::from(k), 20.0], [-20.0, 20.0], [0.0, 0.03 * f64::from(k - 2)]);
    let world: Vec<Block> = (3..9).map(terrace).chain([GROUND]).collect();
    let mut watcher = Watcher::new(small_camera(0.35));
    watcher.look(10, &world);
    watcher.assert_sees_only(&[], "rise");
}

#[test]
fn a_bed_or_a_table_that_fills_most_of_the_first_view_is_not_the_floor() {
    let bed = Block([0.6, 2.6], [-0.9, 0.9], [0.0, 0.5]);
    let table = Block([0.4, 1.6], [-1.0, 1.0], [0.71, 0.75]);
    for (name, block) in [("bed", bed), ("table", table)] {
        let mut watcher = Watcher::new(Sensor { pitch: 15.0, ..small_camera(1.1) });
        watcher.look(5, &[GROUND, block, wall_at(4.0)]);
        watcher.assert_sees_only(&[block], name);
        assert!(watcher.sees(Block([0.0, 0.8], [-0.1, 0.1], [0.0; 2])), "the {name}'s front");
    }
}

#[test]
fn a_bed_that_hides_the_whole_floor_is_an_obstacle_if_tf_gives_the_height() {
    let bed = Block([0.4, 1.5], [-1.2, 1.2], [0.0, 0.5]);
    let mut watcher = Watcher::new(Sensor { reported_height: 0.9, ..small_camera(0.9) });
    watcher.look(3, &[GROUND, bed, wall_at(1.5)]);
    assert!(watcher.sees(Block([0.4, 0.9], [-0.1, 0.1], [0.0; 2])));
}

#[test]
fn the_floor_is_kept_when_a_platform_hides_it() {
    let stage = Block([3.0, 20.0], [-20.0, 20.0], [0.0, 0.2]);
    let mut watcher = Watcher::new(small_camera(0.5));
    watcher.walk_to(2.6, &[GROUND, stage]);
    watcher.look(10, &[GROUND, stage]);
    watcher.assert_sees_only(&[stage], "stage");
    assert!(watcher.outline().iter().all(|corner| corner.x < 3.6));
}

#[test]
fn a_wall_or_a_corner_that_fills_the_first_view_is_an_obstacle() {
    let side = Block([-5.0, 5.0], [0.45, 0.6], [0.0, 2.5]);
    for height in [0.35, 1.2] {
        for walls in [&[wall_at(0.5)][..], &[wall_at(0.55), side]] {
            let mut watcher = Watcher::new(small_camera(height));
            watcher.look(4, &[walls, &[GROUND]].concat());
            watcher.assert_sees_only(walls, &format!("{} walls from {height} m", walls.len()));
        }
    }
}

#[test]
fn a_robot_that_stands_up_finds_the_floor_again() {
    let mut watcher = Watcher::new(small_camera(0.12));
    watcher.look(3, &[GROUND, BOX]);
    watcher.sensor.height = 0.4;
    watcher.look(3, &[GROUND, BOX]);
    watcher.assert_sees_only(&[BOX], "stood up");
}

#[test]
fn the_robots_own_back_neither_blocks_nor_blinds_it() {
    let back = Block([-0.3, 0.25], [-0.12, 0.12], [0.0, 0.4]);
    let mut watcher = Watcher::new(Sensor { ahead: -0.25, ..small_camera(0.55) });
    watcher.look(5, &[GROUND, back, BOX]);
    watcher.assert_sees_only(&[BOX], "over the back");
}

#[test]
fn a_camera_sees_a_steady_wedge_and_a_laser_all_round() {
    let mut watcher = Watcher::new(small_camera(0.35));
    for _ in 0..20 {
        watcher.rig.pose.yaw += 0.2;
        watcher.look(1, &[GROUND]);
        let bearings = watcher.bearings();
        let edges = [-bearings[0], bearings[bearings.len() - 1]];
        assert!(edges.iter().all(|edge| (43.0..51.0).contains(edge)), "{edges:?}");
    }
    for (columns, height) in [(1800, 0.4), (180, 0.4), (900, 1.5)] {
        let mut watcher = Watcher::new(Sensor::laser(columns, height));
        watcher.look(3, &[GROUND]);
        watcher.assert_sees_only(&[], "laser");
        assert_eq!(watcher.bearings().len(), watcher.outline().len(), "no beam is unknown");
    }
}

#[test]
fn an_optical_frame_gives_the_same_obstacles() {
    let optical =
        UnitQuaternion::from_euler_angles(-90_f64.to_radians(), 0.0, -90_f64.to_radians());
    let mut watcher = Watcher::new(small_camera(0.35));
    let mut cloud = watcher.cloud(&[GROUND, BOX, TABLE_TOP]);
    cloud.pose.rotation *= optical;
    cloud.points.iter_mut().for_each(|point| *point = [-point[1], -point[2], point[0]]);
    watcher.give(&cloud);
    watcher.assert_sees_only(&[BOX, TABLE_TOP], "optical");
}

#[test]
fn a_flat_scan_sent_as_a_cloud_gives_obstacles() {
    let points = (-200..200).map(|k| [2.0, k as f32 * 0.01, 0.0]).collect();
    let mut watcher = Watcher::new(small_camera(0.35));
    watcher.give(&Cloud::new("depth", 0.0, Isometry3::identity(), points));
    watcher.assert_sees_only(&[wall_at(2.0)], "flat");
}

#[test]
fn a_cloud_with_no_valid_point_shows_and_clears_nothing() {
    let mut watcher = Watcher::new(small_camera(0.35));
    watcher.look(2, &[GROUND, BOX]);
    for points in
        [vec![], vec![[f32::NAN; 3]; 99], vec![[0.0; 3]; 99], vec![[f32::INFINITY; 3]; 99]]
    {
        watcher.give(&Cloud::new("depth", watcher.rig.time, Isometry3::identity(), points));
        watcher.rig.time += TICK;
        assert!(watcher.bearings().is_empty());
    }
    assert!(watcher.sees(BOX));
}

#[test]
fn absurd_points_and_heights_cause_no_panic() {
    let values = [0.0, 1e-30, 0.03, -0.4, 1.0, -11.99, 1e6, -1e18, 1e30, f32::MIN, f32::NAN];
    let grid =
        values.iter().flat_map(|&x| values.iter().flat_map(move |&y| values.map(|z| [x, y, z])));
    let points: Vec<[f32; 3]> = grid.flat_map(|point| [point; 3]).collect();
    for (height, step) in [(0.05, 1.0), (3.0, 0.02)] {
        let params = params(&[("robot.height", height), ("obstacles.step_height", step)]);
        let mut watcher = Watcher::with(params, small_camera(0.35));
        for (number, points) in points.chunks(363).chain([&points[..]]).enumerate() {
            let pose =
                Isometry3::rotation(Vector3::y() * number as f64 * std::f64::consts::FRAC_PI_2);
            watcher.give(&Cloud::new("depth", watcher.rig.time, pose, points.to_vec()));
            watcher.rig.time += TICK;
            watcher.look(number / 6, &[GROUND]);
        }
        assert!(watcher.navigator().obstacles().iter().all(|cell| cell.norm() < 20.0));
    }
}

#[test]
fn a_thing_that_leaves_the_view_as_the_robot_nears_it_stays() {
    let beam = Block([2.0, 2.1], [-0.5, 0.5], [0.55, 0.58]);
    let post = Block([2.0, 2.03], [0.1, 0.13], [0.0, 0.3]);
    let cases = [
        ("box", BOX, small_camera(0.5)),
        ("beam", beam, small_camera(0.25)),
        ("post", post, small_camera(0.25)),
        ("box under a laser", BOX, Sensor::laser(900, 0.5)),
    ];
    for (name, block, sensor) in cases {
        let mut watcher = Watcher::new(Sensor { ahead: 0.25, ..sensor });
        let world = [GROUND, block, wall_at(6.0)];
        watcher.walk_to(1.5, &world);
        watcher.look(10, &world);
        assert!(watcher.sees(Block([2.0, 2.0], block.1, block.2)), "{name}");
    }
}

#[test]
fn someone_who_stood_close_and_has_left_is_cleared() {
    let person = Block([2.0, 2.25], [-0.2, 0.2], [0.0, 1.7]);
    for height in [0.35, 1.2] {
        let mut watcher = Watcher::new(Sensor { ahead: 0.25, ..small_camera(height) });
        watcher.walk_to(1.5, &[GROUND, person]);
        watcher.look(5, &[GROUND, person]);
        assert!(watcher.sees(person));
        watcher.look(3, &[GROUND]);
        watcher.assert_sees_only(&[], &format!("{height} m up"));
    }
}

#[test]
fn a_box_that_is_taken_away_in_full_view_is_cleared() {
    let mut watcher = Watcher::new(small_camera(0.35));
    watcher.walk_to(0.8, &[GROUND, BOX]);
    watcher.look(3, &[GROUND]);
    watcher.assert_sees_only(&[], "taken away");
}

/// A floor that ends at x = 2.5, and `steps` steps down from it.
fn stairs(steps: i32) -> Vec<Block> {
    let step = |k: i32| {
        let end = if k == steps { 50.0 } else { 2.5 + 0.28 * f64::from(k) };
        Block([-50.0, end], [-50.0, 50.0], [-5.0, -0.17 * f64::from(k)])
    };
    (0..=steps).map(step).chain([wall_at(8.0)]).collect()
}

#[test]
fn the_robot_does_not_drive_down_stairs() {
    for (steps, height) in [(1, 0.35), (2, 0.35), (3, 0.35), (10, 0.35), (3, 1.0)] {
        let mut watcher = Watcher::new(Sensor { ahead: 0.25, ..small_camera(height) });
        watcher.rig = watcher.rig.to(5.0, 0.0);
        watcher.drive(10.0, &stairs(steps));
        let case = format!("{steps} steps from {height} m");
        assert!(watcher.sees(Block([2.5, 2.6], [-0.5, 0.5], [0.0; 2])), "{case}");
        assert!(watcher.rig.poses().all(|pose| pose.x < 2.4), "{case}");
        assert!(watcher.navigator().obstacles().iter().all(|cell| cell.x > 2.3), "{case}");
    }
}

#[test]
fn a_trotting_robot_goes_round_low_and_overhanging_things() {
    let table = Block([3.8, 4.4], [-0.6, 0.6], [0.5, 0.54]);
    let thinned = Sensor { voxel: Some(0.05), ..small_camera(0.35) };
    for (number, sensor) in
        [small_camera(0.35), thinned, Sensor::laser(900, 0.4)].into_iter().enumerate()
    {
        let mut watcher = Watcher::new(Sensor { ahead: 0.25, ..sensor });
        watcher.rig = watcher.rig.to(6.0, 0.0);
        let has_arrived = watcher.drive(35.0, &[GROUND, BOX, table, wall_at(8.0)]);
        assert!(has_arrived, "sensor {number} is at {:?}", watcher.rig.pose);
        let gap =
            |pose: Pose| BOX.distance_to(pose.position()).min(table.distance_to(pose.position()));
        let least = watcher.rig.poses().map(gap).fold(f64::INFINITY, f64::min);
        assert!(least > Params::default().robot().radius, "sensor {number} came within {least}");
        assert!((watcher.rig.pose.position() - at(6.0, 0.0)).norm() < 0.6);
    }
}
