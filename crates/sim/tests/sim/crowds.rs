use std::collections::BTreeMap;

use brne_navigator::Point;
use brne_sim::{CrowdModel, Person, Scene, Spread, World};

use crate::scene;

/// Everyone at each step, while the robot stands still.
fn watch(scene: &Scene, seconds: f64) -> Vec<Vec<Person>> {
    let mut world = World::new(scene, 0);
    let step = |_| {
        world.step();
        world.people().to_vec()
    };
    (0..(seconds / scene.step) as usize).map(step).collect()
}

fn paths(steps: &[Vec<Person>]) -> BTreeMap<i64, Vec<Point>> {
    let mut paths = BTreeMap::<_, Vec<_>>::new();
    steps
        .iter()
        .flatten()
        .for_each(|person| paths.entry(person.id).or_default().push(person.position));
    paths
}

fn nearest_to(place: Point, steps: &[Vec<Person>]) -> f64 {
    steps.iter().flatten().map(|person| (person.position - place).norm()).fold(f64::MAX, f64::min)
}

fn nearest_pair(steps: &[Vec<Person>]) -> f64 {
    let of_step = |people: &Vec<Person>| {
        let pairs =
            people.iter().enumerate().flat_map(|(i, a)| people[..i].iter().map(move |b| (a, b)));
        pairs.map(|(a, b)| (a.position - b.position).norm()).fold(f64::MAX, f64::min)
    };
    steps.iter().map(of_step).fold(f64::MAX, f64::min)
}

#[test]
fn a_full_atrium_keeps_walking_past_a_robot_in_the_middle() {
    for (seed, model) in (0..6).zip([CrowdModel::Orca, CrowdModel::SocialForce].into_iter().cycle())
    {
        let mut scene = Scene::atrium(seed, Some(10));
        scene.set_crowd_model(model);
        scene.start.x = 1.3;
        let steps = watch(&scene, 150.0);
        assert!(nearest_pair(&steps) > 0.35, "{seed}: {}", nearest_pair(&steps));
        let to_robot = nearest_to(scene.start.position(), &steps);
        assert!(to_robot > 0.5, "{seed}: {to_robot}");
        for (id, path) in paths(&steps) {
            assert!(
                path.iter().all(|at| (0.1..8.9).contains(&at.x) && at.y.abs() < 1.4),
                "{seed}: {id}"
            );
            for minute in path.chunks_exact(1000) {
                let x: Spread = minute.iter().map(|at| at.x).collect();
                assert!(x.deviation() > 0.8, "seed {seed}: person {id} is stuck");
            }
        }
    }
}

#[test]
fn people_go_round_the_robot_only_if_they_see_it() {
    for model in [CrowdModel::Orca, CrowdModel::SocialForce] {
        let mut scene = scene("reenacted", "0,1,5,0.05\n10,1,-5,0.05");
        scene.set_crowd_model(model);
        let steps = watch(&scene, 20.0);
        assert!(nearest_to(Point::zeros(), &steps) > 0.4, "{model:?}");
        assert!(nearest_to(Point::new(-5.0, 0.05), &steps) < 0.6, "{model:?}");
        assert_eq!(steps.last(), Some(&vec![]));
        scene.hide_robot();
        assert!(nearest_to(Point::zeros(), &watch(&scene, 20.0)) < 0.1, "{model:?}");
    }
}

#[test]
fn dense_crowds_are_dense_and_walk_at_real_speed() {
    for seed in 0..5 {
        let scene = Scene::dense(seed, Some(50));
        let steps = watch(&scene, 30.0);
        let count: Spread = steps.iter().map(|people| people.len() as f64).collect();
        assert!(
            count.mean() > 40.0 && steps.iter().all(|people| people.len() <= 50),
            "{seed}: {count}"
        );
        let paths = paths(&steps);
        let strides = paths.values().flat_map(|path| path.windows(2));
        let speed: Spread = strides.map(|pair| (pair[1] - pair[0]).norm() / scene.step).collect();
        assert!((0.95..1.5).contains(&speed.mean()), "{seed}: {speed}");
        assert!(nearest_to(scene.start.position(), &steps[..40]) > 0.9, "{seed}");
    }
}

#[test]
fn a_seed_gives_one_crowd() {
    for make in
        [Scene::circle, |seed| Scene::atrium(seed, None), |seed| Scene::dense(seed, Some(10))]
    {
        assert_eq!(watch(&make(5), 3.0), watch(&make(5), 3.0));
        assert_ne!(watch(&make(5), 3.0), watch(&make(6), 3.0));
    }
}
