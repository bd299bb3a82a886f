//! Tracks from a camera's detections.

use brne_navigator::{Detection, Navigator, PeopleFrame, Point, Pose, Track, Twist};

use crate::rig::*;

/// Shows a still robot `scene(t)` at 10 Hz, and returns the tracks after each frame.
fn watch(seconds: f64, scene: impl Fn(f64) -> Vec<(i64, Point)>) -> Vec<Vec<Track>> {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    let look = |tick: usize| {
        let now = tick as f64 * TICK;
        navigator.observe_pose(now, now, Pose::default()).unwrap();
        navigator.observe_people(now, &frame(now, &scene(now))).unwrap();
        navigator.tracks(now)
    };
    (0..=(seconds / TICK).round() as usize).map(look).collect()
}

#[test]
fn the_robots_own_motion_does_not_move_a_standing_person() {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    let mut pose = Pose::default();
    for tick in 0..20 {
        let now = f64::from(tick) * TICK;
        navigator.observe_pose(now, now, pose).unwrap();
        navigator.observe_people(now, &frame(now, &[(1, at(3.0, 0.0))])).unwrap();
        assert!(navigator.tracks(now)[0].velocity.norm() < 0.01);
        pose = pose.advanced(Twist { v: 0.5, w: 1.0 }, TICK);
    }
}

#[test]
fn late_frames_are_predicted_to_the_present() {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    let walker = |time: f64| at(4.0, 1.2 * time - 1.0);
    for tick in 3..20 {
        let now = f64::from(tick) * TICK;
        let taken = now - 0.2 - 0.03 * f64::from(tick % 3);
        navigator.observe_pose(now, now, Pose::default()).unwrap();
        navigator.observe_people(now, &frame(taken, &[(1, walker(taken))])).unwrap();
    }
    assert!((navigator.tracks(1.9)[0].position - walker(1.9)).norm() < 0.03);
}

#[test]
fn a_changed_id_makes_no_twin_and_no_spike() {
    let history = watch(3.0, |t| vec![(if t < 1.5 { 3 } else { 7 }, at(5.0 - t, 0.5))]);
    for tracks in &history[10..] {
        assert_eq!((tracks.len(), tracks[0].id), (1, 1));
        assert!((tracks[0].velocity - at(-1.0, 0.0)).norm() < 0.05);
    }
}

#[test]
fn swapped_ids_make_no_spike() {
    let history = watch(3.0, |t| {
        let (a, b) = if t < 1.5 { (1, 2) } else { (2, 1) };
        vec![(a, at(6.0 - t, 0.25)), (b, at(3.0 + t, -0.25))]
    });
    for tracks in &history[10..] {
        assert_eq!(tracks.len(), 2);
        assert!((tracks[0].velocity - at(-1.0, 0.0)).norm() < 0.05);
        assert!((tracks[1].velocity - at(1.0, 0.0)).norm() < 0.05);
    }
}

#[test]
fn someone_missing_from_plain_view_outlasts_a_miss_but_not_a_second() {
    let history = watch(3.0, |t| if t < 1.95 { vec![(1, at(4.0, 0.0))] } else { vec![] });
    assert_eq!((history[21].len(), history[30].len()), (1, 0));
}

#[test]
fn someone_seen_but_not_placed_keeps_their_track() {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    for tick in 0..40 {
        let now = f64::from(tick) * TICK;
        let mut seen = frame(now, &[(1, at(1.0, 0.0)), (2, at(4.0, 2.0))]);
        if tick >= 20 {
            (seen.people, seen.unplaced) = (vec![], vec![1]);
        }
        navigator.observe_pose(now, now, Pose::default()).unwrap();
        navigator.observe_people(now, &seen).unwrap();
    }
    let tracks = navigator.tracks(3.9);
    assert_eq!(tracks.len(), 1);
    assert!((tracks[0].position - at(1.0, 0.0)).norm() < 0.01);
}

#[test]
fn someone_who_leaves_the_field_of_view_is_remembered_for_a_while() {
    let history = watch(12.0, |t| if t < 2.0 { vec![(1, at(2.0, t))] } else { vec![] });
    assert!((history[40][0].position - at(2.0, 4.0)).norm() < 0.1);
    assert!(history[40][0].position_sigma > 5.0 * history[19][0].position_sigma);
    assert!(history[120].is_empty());
}

#[test]
fn someone_hidden_behind_another_is_kept() {
    let history = watch(4.0, |t| {
        let hidden = (1.5..3.5).contains(&t);
        [(1, at(2.0, 0.0)), (2, at(7.0 - 0.5 * t, 0.0))]
            .into_iter()
            .take(if hidden { 1 } else { 2 })
            .collect()
    });
    assert!(history.iter().all(|tracks| tracks.iter().map(|track| track.id).eq([1, 2])));
}

#[test]
fn a_velocity_that_is_not_a_number_still_leaves_a_person() {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    let mut person = Detection::new(None, at(2.0, 0.0));
    person.velocity = Some(at(f64::NAN, 0.0));
    navigator.observe_people(0.0, &PeopleFrame::new(0.0, vec![person])).unwrap();
    assert_eq!(navigator.tracks(0.5)[0].position, at(2.0, 0.0));
}

#[test]
fn a_stamp_that_stands_still_cannot_pile_up_tracks_for_ever() {
    let mut navigator = Navigator::new(params(&[])).unwrap();
    for round in 0..4 {
        let people: Vec<_> =
            (0..5000).map(|k| (k, at(k as f64 * 5.0, f64::from(round) * 10.0))).collect();
        navigator.observe_people(0.0, &frame(0.0, &people)).unwrap();
    }
    assert_eq!(navigator.tracks(0.0).len(), 10_000);
}
