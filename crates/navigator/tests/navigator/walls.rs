//! Maps: routes and narrow places.

use brne_navigator::{Activity, Cell, Map, Pose, Status, StopReason};

use crate::rig::*;

#[test]
fn turns_round_on_the_spot_in_a_corridor() {
    for seed in 0..4 {
        let mut rig =
            Rig::seeded(params(&[]), seed).within(map(|_, y| y.abs() > 0.6)).to(-3.0, 0.0);
        rig.arrive_within(13.0);
        let turn = rig.log.iter().take_while(|step| step.pose.yaw.abs() < 2.5);
        assert_eq!(sign_changes(turn.map(|step| step.output.command.w), 0.02), 0);
        assert!(rig.poses().all(|pose| pose.y.abs() <= 0.6 - 0.35 && pose.x < 0.3));
    }
}

#[test]
fn leaves_a_forbidden_margin_without_getting_nearer() {
    for yaw in [1.57, 0.0, -1.57] {
        let mut rig = Rig::new(params(&[])).within(map(|_, y| y < -0.3)).to(3.0, 1.0);
        rig.pose.yaw = yaw;
        rig.arrive_within(14.0);
        assert!(rig.poses().all(|pose| pose.y > -0.015));
    }
}

#[test]
fn passes_a_door_twenty_centimetres_wider_than_itself() {
    for (params, centre) in
        [(params(&[]), 0.0), (params(&[]), 1.5), (quick(), 0.0), (quick(), -2.0)]
    {
        let radius = params.robot().radius;
        let mut rig =
            Rig::new(params).within(wall_with_door(2.0 * radius + 0.2, centre)).to(4.03, 0.04);
        rig.arrive_within(22.0);
        let in_door = rig.poses().filter(|pose| (2.0..2.2).contains(&pose.x));
        assert!(in_door.map(|pose| (pose.y - centre).abs()).reduce(f64::max).unwrap() <= 0.11);
    }
}

#[test]
fn finds_the_way_out_of_a_dead_end() {
    let cup = map(|x, y| (-2.0..2.0).contains(&x) && y.abs() < 2.0 && (x > 1.8 || y.abs() > 1.8));
    Rig::new(params(&[])).within(cup.clone()).to(4.0, 0.0).arrive_within(36.0);
    Rig::new(quick()).within(cup).to(4.0, 0.0).arrive_within(18.0);
}

#[test]
fn says_why_it_cannot_reach_a_goal_and_goes_when_it_can() {
    let mut rig = Rig::new(params(&[])).within(wall_with_door(0.5, 0.0)).to(4.0, 0.0);
    assert_eq!(reason(&rig.run(1.0)), StopReason::NoRoute);
    rig = rig.to(2.1, 3.0);
    assert_eq!(reason(&rig.run(1.0)), StopReason::NoRoute);
    rig = rig.to(40.0, 0.0);
    assert_eq!(reason(&rig.run(1.0)), StopReason::NoRoute);
    rig.to(4.0, 0.0).within(wall_with_door(1.2, 1.0)).arrive_within(16.0);
}

#[test]
fn says_when_it_is_inside_a_wall() {
    let mut rig = Rig::new(params(&[])).within(map(|x, _| x < 0.5)).to(4.0, 0.0);
    assert_eq!(reason(&rig.tick()), StopReason::InObstacle);
}

#[test]
fn reaches_a_goal_that_is_too_near_a_wall_to_stand_on() {
    let mut rig = Rig::new(params(&[])).within(map(|x, _| x > 3.0)).to(2.75, 0.0);
    rig.arrive_within(10.0);
    rig.run(1.0);
    assert!(rig.pose.x <= 3.0 - 0.34 && rig.distance_to(2.75, 0.0) <= 0.25);
}

#[test]
fn unknown_cells_are_walls_unless_said_otherwise() {
    let cells = (0..400).map(|index| if index % 20 == 10 { Cell::Unknown } else { Cell::Free });
    let band = Map::new(20, 20, 0.4, Pose::new(-2.0, -4.0, 0.0), cells.collect()).unwrap();
    let mut rig = Rig::new(params(&[])).within(band).to(4.0, 0.0);
    assert_eq!(reason(&rig.run(1.0)), StopReason::NoRoute);
    rig.robot.navigator.set_params(with(params(&[]), "map.unknown_is_free", true)).unwrap();
    rig.arrive_within(12.0);
}

#[test]
fn a_map_in_a_turned_frame_is_where_that_frame_puts_it() {
    let mut rig = Rig::new(params(&[])).within(wall_with_door(1.2, 1.5)).to(0.0, 4.0);
    rig.robot.navigator.place_map(Pose::new(0.0, 0.0, std::f64::consts::FRAC_PI_2)).unwrap();
    rig.arrive_within(20.0);
    assert!(
        rig.poses()
            .filter(|pose| (2.0..2.2).contains(&pose.y))
            .all(|pose| (pose.x + 1.5).abs() < 0.26)
    );
}

#[test]
fn a_huge_map_is_searched_over_several_cycles() {
    // 200 m square, with a wall across it that ends 40 m from the robot.
    let wall = |index: usize| index % 4000 / 4 == 510 && index / 4000 < 2800;
    let cells = (0..4000 * 4000).map(|index| if wall(index) { Cell::Occupied } else { Cell::Free });
    let map = Map::new(4000, 4000, 0.05, Pose::new(-100.0, -100.0, 0.0), cells.collect()).unwrap();
    let mut rig = Rig::new(quick()).within(map).to(4.0, 0.0);
    assert_eq!(reason(&rig.tick()), StopReason::Routing);
    rig.run(15.0);
    assert!(rig.pose.y > 3.0, "{:?}", rig.pose);
}

#[test]
fn brakes_for_a_wall_that_the_plan_does_not_know() {
    let mut rig =
        Rig::new(with(with(quick(), "timeouts.plan", 3.0), "planner.rate", 0.5)).to(9.0, 0.0);
    rig.run(2.1);
    let wall = rig.pose.x + 1.0;
    rig = rig.within(map(|x, _| x > wall));
    assert_eq!(rig.run(1.0).status, Status::Moving(Activity::BrakingForWall));
    rig.run(0.8);
    assert!(rig.pose.x < wall - 0.22);
}

#[test]
fn a_corner_of_the_route_on_the_edge_of_the_field_does_not_block_it() {
    let pillars = map(|x, y| {
        [at(4.0, -0.8), at(4.5, 1.2), at(6.2, 0.0)].iter().any(|p| (p - at(x, y)).norm() < 0.25)
    });
    for step in 0..12 {
        let mut rig = Rig::new(params(&[])).within(pillars.clone()).to(8.0, 0.0);
        rig.pose = Pose::new(2.5 + 0.1 * f64::from(step), -0.2, 0.0);
        assert_eq!(rig.tick().status.name(), "moving");
    }
}

#[test]
fn keeps_off_the_corners_of_a_coarse_map() {
    let cells = (0..100).map(|index| if index == 45 { Cell::Occupied } else { Cell::Free });
    // The one wall cell spans x from 3 to 4 and y from -1 to 0.
    let coarse = Map::new(10, 10, 1.0, Pose::new(-2.0, -5.0, 0.0), cells.collect()).unwrap();
    let mut rig = Rig::new(params(&[])).within(coarse).to(5.0, -1.5);
    rig.pose = Pose::new(2.0, 0.8, 0.0);
    rig.arrive_within(20.0);
    let gap =
        |pose: Pose| at(pose.x - pose.x.clamp(3.0, 4.0), pose.y - pose.y.clamp(-1.0, 0.0)).norm();
    assert!(rig.poses().all(|pose| gap(pose) > 0.32));
}

#[test]
fn a_start_on_unknown_cells_names_them_and_the_parameter() {
    let unknown = Map::new(4, 4, 1.0, Pose::new(-2.0, -2.0, 0.0), vec![Cell::Unknown; 16]).unwrap();
    let why = reason(&Rig::new(params(&[])).within(unknown).to(1.0, 0.0).tick()).to_string();
    assert!(why.contains("unknown cells") && why.contains("map.unknown_is_free"), "{why}");
}
