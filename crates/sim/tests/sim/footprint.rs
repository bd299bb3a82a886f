use std::f64::consts::FRAC_PI_2;

use brne_navigator::Twist;
use brne_sim::{Command, CrowdModel, End, Scene, Score, World};

use crate::{assert_near, forward, hold, leftward, load, scene, with_go1_body};

const SPIN: Twist = Twist { v: 0.0, w: 1.0 };

fn score(scene: Scene, command: impl Into<Command>, seconds: f64) -> Score {
    let mut world = World::new(&with_go1_body(scene), 0);
    hold(&mut world, command, seconds);
    world.score().clone()
}

fn standing_at(name: &str, x: f64, y: f64) -> Scene {
    scene(name, &format!("0,1,{x},{y}\n60,1,{x},{y}"))
}

#[test]
fn a_person_is_touched_by_the_footprint_and_not_by_the_circle_round_it() {
    assert!(score(standing_at("beside-flank", 5.0, 0.36), forward(1.0), 12.0).is_clean());
    assert_eq!(score(standing_at("at-flank", 5.0, 0.34), forward(1.0), 12.0).at_fault(), 1);
    assert_eq!(score(standing_at("at-nose", 0.51, 0.0), Twist::ZERO, 0.5).collisions.len(), 1);
}

#[test]
fn turning_backing_or_stepping_into_someone_is_the_robots_fault() {
    let slow_spin = Twist { v: 0.0, w: 0.5 };
    assert_eq!(score(standing_at("spun-into", 0.0, 0.5), slow_spin, 2.0).at_fault(), 1);
    assert_eq!(score(standing_at("backed-into", -1.0, 0.0), forward(-0.3), 2.0).at_fault(), 1);
    assert_eq!(score(standing_at("stepped-into", 0.3, 1.0), leftward(0.4), 2.0).at_fault(), 1);
    // They walk into the front of its flank, which does not move towards them.
    let passed = score(scene("into-flank", "0,1,1.2,2.35\n2,1,1.2,0.34"), forward(0.5), 2.5);
    assert_eq!((passed.foreseeable(), passed.at_fault()), (1, 0));
}

#[test]
fn the_nose_or_the_flank_hits_the_wall() {
    let mut facing = Scene::atrium(0, Some(0));
    facing.start.yaw = FRAC_PI_2;
    let beside = Scene::atrium(0, Some(0));
    for (score, reach) in
        [(score(facing, forward(0.2), 10.0), 0.325), (score(beside, leftward(0.2), 10.0), 0.15)]
    {
        assert_eq!(score.end, Some(End::HitWall));
        assert_near(score.length, 1.5 - reach, 0.015);
    }
}

#[test]
fn it_fits_between_furniture_where_it_cannot_turn() {
    for thing in ["radius: 0.005", "size: [3, 0.01]"] {
        let furniture = format!("furniture: [{{at: [0.1, 0.22], {thing}}}]");
        let scene = || load("aisle", &furniture, "t,id,x,y\n").unwrap();
        assert_eq!(score(scene(), forward(1.0), 12.0).end, Some(End::Arrived));
        assert_eq!(score(scene(), SPIN, 3.0).end, Some(End::HitFurniture));
    }
}

#[test]
fn people_walk_round_the_whole_body() {
    for model in [CrowdModel::Orca, CrowdModel::SocialForce] {
        for x in [0.05, 0.3, -0.45] {
            let mut scene =
                scene("walks-round", &format!("0,1,{x},-4\n3.9,1,{x},-2.1\n12,1,{x},4"));
            scene.set_crowd_model(model);
            let mut world = World::new(&with_go1_body(scene), 0);
            let mut farthest = f64::NEG_INFINITY;
            while world.time() < 30.0 {
                world.step();
                farthest = world.people().iter().map(|it| it.position.y).fold(farthest, f64::max);
            }
            assert!(world.score().collisions.is_empty(), "{model:?} at {x}");
            assert!(farthest > 3.0, "{model:?} at {x}: {farthest}");
        }
    }
}
