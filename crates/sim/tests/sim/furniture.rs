//! Things that are on no map: crashing into them, going round them, and reading them from files.

use brne_sim::{BuiltInPolicy, CrowdModel, End, Scene, Score, World, drive};

use crate::{assert_near, forward, hold, load};

fn furnished(name: &str, furniture: &str) -> Scene {
    load(name, &format!("furniture: [{furniture}]"), "t,id,x,y\n").unwrap()
}

fn driven(mut scene: Scene, sensors: &str) -> Score {
    scene.sensors = sensors.parse().unwrap();
    let mut ours = BuiltInPolicy::Ours.build(&scene, &scene.params().unwrap(), 0).unwrap();
    drive(&scene, ours.as_mut(), 0, None).unwrap().score
}

#[test]
fn the_robot_crashes_into_what_it_can_neither_step_over_nor_pass_under() {
    let run = |thing: &str| {
        let mut scene = furnished("crash", thing);
        scene.sensors = "exact".parse().unwrap();
        let mut world = World::new(&scene, 0);
        hold(&mut world, forward(1.0), 11.0);
        (world.end().unwrap(), world.score().length)
    };
    let (end, length) = run("{at: [3, 0], radius: 0.3}");
    assert_eq!(end, End::HitFurniture);
    assert_near(length, 2.5, 0.06);
    assert_near(run("{at: [3, 1, 1.5708], size: [2, 0.4], top: 0.15}").1, 2.6, 0.06);
    assert_eq!(run("{at: [3, 0], radius: 1, bottom: 0.5}").0, End::HitFurniture);
    assert_eq!(run("{at: [3, 0], radius: 1, bottom: 0.7}").0, End::Arrived);
    assert_eq!(run("{at: [3, 0], radius: 1, top: 0.05}").0, End::Arrived);
    assert_eq!(run("{at: [3, 1], size: [2, 0.4]}").0, End::Arrived);
}

#[test]
fn the_navigator_goes_round_the_offices_crate_only_with_a_range_sensor() {
    let office = || Scene::office(0, Some(0));
    assert_eq!(driven(office(), "camera").end, Some(End::HitFurniture));
    for sensors in ["camera,depth", "laser"] {
        let score = driven(office(), sensors);
        assert!(score.is_clean(), "{sensors}: {score}");
    }
}

#[test]
fn simulated_people_walk_round_furniture() {
    for model in [CrowdModel::Orca, CrowdModel::SocialForce] {
        let keys = "furniture: [{at: [5, 3], radius: 0.4}]";
        let mut scene = load("round", keys, "t,id,x,y\n0,1,2,3.1\n6,1,8,3.1").unwrap();
        scene.sensors = "exact".parse().unwrap();
        scene.set_crowd_model(model);
        let (mut world, mut farthest) = (World::new(&scene, 0), 0.0);
        while let Some(at) =
            world.people().first().map(|it| it.position).filter(|_| world.time() < 20.0)
        {
            assert!((at.x - 5.0).hypot(at.y - 3.0) > 0.5, "{model:?} at {at}");
            farthest = at.x;
            world.step();
        }
        assert!(farthest > 7.0, "{model:?} came to {farthest}");
    }
}

#[test]
fn a_distracted_person_swerves_only_when_very_near() {
    let swerves_at = |share| {
        let mut scene = load("distracted", "", "t,id,x,y\n0,1,6,0.05\n10,1,-4,0.05").unwrap();
        assert!(scene.distract(share, 0).unwrap_err().to_string().contains("never notice"));
        scene.set_crowd_model(CrowdModel::Orca);
        scene.distract(share, 0).unwrap();
        let mut world = World::new(&scene, 0);
        while (world.people()[0].position.y - 0.05).abs() < 0.005 {
            world.step();
        }
        world.people()[0].position.x
    };
    assert!(swerves_at(0.0) > 1.5 && swerves_at(1.0) < 0.95);
}

#[test]
fn bad_furniture_is_refused_with_its_place_and_cause() {
    for (thing, cause) in [
        ("{at: [3, 0]}", "thing 2 of `furniture`: give either"),
        ("{at: [3, 0], size: [1, 1], radius: 1}", "give either"),
        ("{at: [3, 0], size: [1]}", "[length, width]"),
        ("{at: [3], radius: 1}", "`at` must be"),
        ("{at: [.nan, 0], radius: 1}", "`at` must be"),
        ("{at: [3, 0, 90], size: [1, 1]}", "radians"),
        ("{at: [3, 0], radius: -1}", "`radius` has -1"),
        ("{at: [3, 0], radius: 1, bottom: 2}", "above `bottom`"),
        ("{at: [3, 0], radius: 1, height: 2}", "height"),
        ("{at: [0, 0], radius: 1}", "at `start` the robot would touch"),
    ] {
        let keys = format!("furniture: [{{at: [5, 5], radius: 1}}, {thing}]");
        let error = load("bad-furniture", &keys, "t,id,x,y\n").unwrap_err().to_string();
        assert!(error.contains("episode.yaml") && error.contains(cause), "{error}");
    }
}
