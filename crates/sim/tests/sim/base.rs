use brne_navigator::{Point, Twist};
use brne_sim::{Base, Command, Scene, World};

use crate::{assert_near, forward, hold, leftward, with_go1_body};

fn world(base: Base) -> World {
    let mut scene = Scene::atrium(0, Some(0));
    scene.base = base;
    World::new(&scene, 0)
}

#[test]
fn commands_are_cut_to_the_limits() {
    let mut world = world(Base::BENCHMARK);
    hold(&mut world, Twist { v: 9.0, w: -9.0 }, 0.2);
    assert_near(world.twist().v, 0.4, 1e-9);
    assert_near(world.twist().w, -0.6, 1e-9);
    hold(&mut world, Twist { v: 9.0, w: -9.0 }, 1.0);
    assert_eq!(world.twist(), Twist { v: 1.2, w: -1.1 });
    hold(&mut world, forward(-1.0), 1.0);
    assert_eq!(world.twist(), Twist::ZERO);
}

#[test]
fn it_reverses_and_sidesteps_only_as_fast_as_its_parameters_allow() {
    let mut plain = world(Base::BENCHMARK);
    hold(&mut plain, Command::Twist(forward(-1.0), 1.0), 1.0);
    assert_eq!(plain.pose(), world(Base::BENCHMARK).pose());

    let mut scene = with_go1_body(Scene::atrium(0, Some(0)));
    scene.base = Base::BENCHMARK;
    let mut omni = World::new(&scene, 0);
    hold(&mut omni, Command::Twist(forward(-1.0), 1.0), 0.1);
    assert_near(omni.side_speed(), 0.16, 1e-9);
    hold(&mut omni, Command::Twist(forward(-1.0), 1.0), 0.9);
    assert_near(omni.twist().v, -0.3, 1e-9);
    assert_near(omni.side_speed(), 0.4, 1e-9);
    assert_near(omni.pose().x - scene.start.x, -0.27, 1e-9);
    assert_near(omni.pose().y, 0.36, 1e-9);
    hold(&mut omni, Command::Twist(forward(9.0), -9.0), 1.0);
    assert_near(omni.twist().v.hypot(omni.side_speed()), 1.2, 1e-9);
}

#[test]
fn a_go1_starts_by_its_speed_over_the_ground() {
    let mut world = World::new(&with_go1_body(Scene::atrium(0, Some(0))), 0);
    hold(&mut world, leftward(0.12), 1.0);
    assert_eq!(world.side_speed(), 0.0);
    hold(&mut world, Command::Twist(forward(-0.12), 0.12), 1.0);
    assert_near(world.side_speed(), 0.12, 1e-9);
}

#[test]
fn a_go1_acts_late() {
    let mut world = world(Base::GO1);
    hold(&mut world, forward(0.5), 0.2);
    assert_eq!(world.twist().v, 0.0);
    hold(&mut world, forward(0.5), 0.05);
    assert!(world.twist().v > 0.0);
}

#[test]
fn a_go1_does_not_start_slowly_but_can_slow_down() {
    let mut world = world(Base::GO1);
    hold(&mut world, forward(0.14), 2.0);
    assert_eq!(world.twist().v, 0.0);
    hold(&mut world, forward(0.15), 1.0);
    hold(&mut world, forward(0.1), 1.0);
    assert_near(world.twist().v, 0.1, 1e-9);
}

#[test]
fn a_go1_stops_when_commands_cease() {
    let mut world = world(Base::GO1);
    hold(&mut world, forward(0.5), 2.0);
    // The last command was sent a step ago, acts after 0.2 s and lasts 0.25 s.
    (0..8).for_each(|_| world.step());
    assert_near(world.twist().v, 0.5, 1e-9);
    world.step();
    assert!(world.twist().v < 0.49);
    (0..10).for_each(|_| world.step());
    assert_eq!(world.twist().v, 0.0);
}

#[test]
fn a_command_that_is_not_finite_stops_the_base() {
    let mut world = world(Base::BENCHMARK);
    hold(&mut world, forward(1.0), 1.0);
    hold(&mut world, Twist { v: f64::INFINITY, w: f64::NAN }, 1.0);
    assert_eq!(world.twist(), Twist::ZERO);
    assert!(world.pose().position().norm().is_finite());
}

#[test]
fn only_a_holonomic_robot_takes_up_a_velocity_without_turning_first() {
    let sideways = |base| {
        let mut world = world(base);
        world.command(Command::Velocity(Point::new(0.0, 5.0)));
        world.step();
        world.pose()
    };
    assert_near(sideways(Base::HOLONOMIC).y, 1.2 * 0.05, 1e-9);
    let turning = sideways(Base::BENCHMARK);
    assert!(turning.y.abs() < 1e-9 && turning.yaw > 0.0);
}
