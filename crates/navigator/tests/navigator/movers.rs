//! People in scans, with no detector.

use brne_navigator::Track;

use crate::laser::*;
use crate::rig::*;

fn tracks(scene: &Scanned) -> Vec<Track> {
    scene.rig.robot.navigator.tracks(scene.rig.time)
}

fn room() -> Vec<Disc> {
    let corners = [at(-5.0, -5.0), at(5.0, -5.0), at(5.0, 5.0), at(-5.0, 5.0), at(-5.0, -5.0)];
    corners.windows(2).flat_map(|side| wall(side[0], side[1])).collect()
}

#[test]
fn a_walker_is_tracked_within_a_second_whichever_way_they_go() {
    for velocity in [at(0.0, 1.2), at(-1.2, 0.0), at(1.2, 0.0), at(0.6, -0.6)] {
        for things in [room(), Vec::new()] {
            let mut scene = Scanned::among(things).walker(at(2.5, 0.0), velocity);
            scene.run(1.0);
            let [track] = tracks(&scene)[..] else { panic!("{velocity:?}: {:?}", tracks(&scene)) };
            assert!((track.position - scene.rig.people[0].0).norm() < 0.3, "{track:?}");
            assert!((track.velocity - velocity).norm() < 0.5, "{track:?}");
        }
    }
}

#[test]
fn a_walker_plays_in_the_game_and_is_avoided() {
    let mut scene = Scanned::among(Vec::new()).walker(at(7.0, 0.0), at(-1.0, 0.0)).to(6.0, 0.0);
    scene.run(3.0);
    assert_eq!(scene.rig.robot.navigator.plan().unwrap().strategies(1).len(), 2);
    scene.arrive_within(15.0);
    assert!(scene.rig.closest > 0.65);
}

#[test]
fn a_walker_leaves_no_wall_behind_and_erases_no_post() {
    let post = at(2.35, 0.0);
    let mut scene = Scanned::among(vec![(post, 0.05)]).walker(at(2.0, -3.0), at(0.0, 1.2));
    for _ in 0..50 {
        scene.run(0.1);
        assert!(scene.cells_near(post, 0.1) > 0);
    }
    assert_eq!(scene.rig.robot.navigator.obstacles().len(), scene.cells_near(post, 0.15));
}

#[test]
fn someone_who_stops_stays_a_person() {
    let mut scene = Scanned::among(room()).walker(at(2.0, -2.0), at(0.0, 1.0));
    scene.run(2.0);
    scene.rig.people[0].1 = at(0.0, 0.0);
    scene.run(10.0);
    let [track] = tracks(&scene)[..] else { panic!("{:?}", tracks(&scene)) };
    assert!(track.velocity.norm() < 0.15 && (track.position - at(2.0, 0.0)).norm() < 0.15);
}

#[test]
fn someone_who_stands_is_an_obstacle_until_they_walk() {
    let mut scene = Scanned::among(room()).walker(at(2.0, 0.0), at(0.0, 0.0));
    scene.run(3.0);
    assert!(tracks(&scene).is_empty() && scene.cells_near(at(2.0, 0.0), 0.3) > 0);
    scene.rig.people[0].1 = at(0.0, 1.0);
    scene.run(1.5);
    assert!(tracks(&scene).len() == 1 && scene.cells_near(at(2.0, 0.0), 0.3) == 0);
}

#[test]
fn someone_who_walks_along_a_wall_keeps_one_track() {
    let mut scene =
        Scanned::among(wall(at(-6.0, 1.5), at(6.0, 1.5))).walker(at(-3.0, 1.18), at(1.0, 0.0));
    scene.run(2.0);
    let id = tracks(&scene)[0].id;
    scene.run(4.0);
    assert_eq!(tracks(&scene).iter().map(|track| track.id).collect::<Vec<_>>(), [id]);
}

#[test]
fn the_end_of_a_wall_that_fades_at_a_grazing_angle_is_no_walker() {
    let walls = [-1.0, 1.0].map(|y| wall(at(-6.0, y), at(14.0, y))).concat();
    let mut scene = Scanned::among(walls).to(8.0, 0.0);
    for _ in 0..150 {
        scene.tick_with(|scan| {
            scan.ranges
                .iter_mut()
                .filter(|range| **range > 4.5)
                .for_each(|range| *range = f32::INFINITY);
        });
        assert_eq!(tracks(&scene), []);
    }
    assert!(scene.rig.pose.x > 6.0);
}
