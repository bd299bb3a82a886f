use brne_sim::{
    Base, BuiltInPolicy, End, GameSettings, JointMethod, MultiAgent, Scene, Score, drive,
};

use crate::{folder, scene};

const AVOIDING: [BuiltInPolicy; 4] =
    [BuiltInPolicy::Ours, BuiltInPolicy::Paper, BuiltInPolicy::Orca, BuiltInPolicy::SocialForce];

fn score(policy: BuiltInPolicy, scene: &Scene) -> Score {
    let mut built = policy.build(scene, &scene.params().unwrap(), 0).unwrap();
    drive(scene, built.as_mut(), 0, None).unwrap().score
}

#[test]
fn all_but_the_blind_policy_pass_an_oncoming_walker() {
    let mut scene = scene("oncoming", "0,1,10,0.1\n12,1,-2,0.1");
    for base in [Base::HOLONOMIC, Base::BENCHMARK] {
        scene.base = base;
        for policy in AVOIDING {
            let score = score(policy, &scene);
            assert!(score.is_clean(), "{policy:?}, {base:?}: {score}");
        }
        assert_eq!(score(BuiltInPolicy::Blind, &scene).at_fault(), 1);
    }
}

/// A room of 8 m by 6 m, with a wall across it that has a gap `gap` cells wide at the far side.
fn divided_room(name: &str, gap: usize) -> Scene {
    let pixels = (0..60)
        .flat_map(|row| (0..80).map(move |x| if x / 4 == 10 && row >= gap { 0 } else { 254 }));
    let image: Vec<u8> = b"P5 80 60 255\n".iter().copied().chain(pixels).collect();
    let map = b"image: m.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196";
    let episode = b"tracks: t.csv\nstart: [1, 1]\ngoal: [7, 1]\nmap: m.yaml";
    let files =
        [("m.pgm", &image[..]), ("m.yaml", map), ("e.yaml", episode), ("t.csv", b"t,id,x,y\n")];
    Scene::episode(folder(name, &files).join("e.yaml")).unwrap()
}

#[test]
fn every_policy_finds_the_gap_in_a_wall() {
    let mut scene = divided_room("gap", 20);
    scene.base = Base::HOLONOMIC;
    for policy in AVOIDING.into_iter().chain([BuiltInPolicy::Blind]) {
        let score = score(policy, &scene);
        assert_eq!(score.end, Some(End::Arrived), "{policy:?}");
        assert!((8.0..11.0).contains(&score.length), "{policy:?}: {score}");
    }
}

#[test]
fn a_baseline_says_when_there_is_no_route() {
    let scene = divided_room("no gap", 0);
    let error = BuiltInPolicy::Blind.build(&scene, &scene.params().unwrap(), 0).err().unwrap();
    assert!(error.to_string().contains("no route"));
}

#[test]
fn every_joint_method_takes_four_agents_across_without_a_collision() {
    let circle = MultiAgent::new(4, GameSettings::default(), 1).unwrap();
    for method in
        [JointMethod::Rejection, JointMethod::Importance, JointMethod::Likeliest, JointMethod::Orca]
    {
        let joint = circle.solve(method).unwrap();
        assert!(!joint.has_collision(), "{method:?}: {}", joint.safety_distance());
        assert!((6.0..11.0).contains(&joint.longest_path()), "{method:?}");
        assert!(joint.all_arrive(), "{method:?}");
    }
    assert!(MultiAgent::new(100, GameSettings::default(), 0).is_err());
}

#[test]
fn the_potential_of_a_circle_never_rises() {
    let potentials =
        MultiAgent::new(4, GameSettings::default(), 0).unwrap().potentials(10).unwrap();
    assert!(potentials.windows(2).all(|pair| pair[1] <= pair[0] + 1e-9));
    assert!(potentials[10] < potentials[0] / 2.0);
}
