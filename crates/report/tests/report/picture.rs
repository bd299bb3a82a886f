use std::fs::File;
use std::path::{Path, PathBuf};

use brne_navigator::{Params, Point, Pose};
use brne_report::Recording;

use crate::{recording, tick, walled};

const ROBOT: [u8; 3] = [0x5A, 0xA9, 0xFF];
const COOPERATIVE: [u8; 3] = [0x3D, 0xDC, 0xA4];
const WALL: [u8; 3] = [0x3D, 0x48, 0x5F];

pub fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// The pixels of a PNG file, and its width.
fn read(name: &str) -> (Vec<u8>, usize) {
    let mut reader = png::Decoder::new(File::open(file(name)).unwrap()).read_info().unwrap();
    let mut rgba = vec![0; reader.output_buffer_size()];
    let width = reader.next_frame(&mut rgba).unwrap().width as usize;
    (rgba, width)
}

/// The column and row of each pixel of one colour, the legend apart.
fn places(rgba: &[u8], width: usize, colour: [u8; 3]) -> Vec<Point> {
    let pixels = rgba[..rgba.len() - 4 * 36 * width].chunks(4).enumerate();
    let places: Vec<Point> = pixels
        .filter(|(_, pixel)| pixel[..3] == colour && pixel[3] == 255)
        .map(|(index, _)| Point::new((index % width) as f64, (index / width) as f64))
        .collect();
    assert!(places.len() > 50, "only {} pixels are {colour:?}", places.len());
    places
}

fn middle(rgba: &[u8], width: usize, colour: [u8; 3]) -> Point {
    let places = places(rgba, width, colour);
    places.iter().sum::<Point>() / places.len() as f64
}

#[test]
fn the_picture_has_the_robots_left_on_its_left() {
    let mut ticks = [0, 1].map(|index| tick(index, Point::zeros(), 1));
    ticks.iter_mut().for_each(|one| one.tracks[0].position.y = 1.0);
    recording(ticks, Some(&walled(200, 0.1, 3))).save_picture(file("run.png")).unwrap();

    let (rgba, width) = read("run.png");
    let [person, robot, wall] = [COOPERATIVE, ROBOT, WALL].map(|ink| middle(&rgba, width, ink));
    assert!((person.x - robot.x).abs() < 10.0);
    // The person is 1 m to the left, and the middle of the wall 1.15 m to the right.
    assert!(person.y < robot.y && ((wall.y - robot.y) / (robot.y - person.y) - 1.15).abs() < 0.05);
}

#[test]
fn the_footprint_is_drawn_the_way_that_the_robot_faces() {
    let mut params = Params::default();
    params.set("robot.footprint", "[[0.6, 0.2], [-0.6, 0.2], [-0.6, -0.2], [0.6, -0.2]]").unwrap();
    let mut recording = Recording::new("run", &params);
    let mut facing_up = tick(0, Point::zeros(), 0);
    facing_up.pose = Some(Pose::new(0.0, 0.0, std::f64::consts::FRAC_PI_2));
    recording.record(&facing_up);
    recording.save_picture(file("footprint.png")).unwrap();

    let (rgba, width) = read("footprint.png");
    let body = places(&rgba, width, ROBOT);
    let size =
        body.iter().fold(body[0], |a, b| a.sup(b)) - body.iter().fold(body[0], |a, b| a.inf(b));
    assert!((size.y / size.x - 3.0).abs() < 0.3, "{size}");
}

#[test]
fn the_animation_has_a_frame_a_tick_and_later_ones_hold_only_changes() {
    let ticks = (0..4).map(|index| tick(index, Point::zeros(), 1));
    recording(ticks, None).save_animation(file("run.gif")).unwrap();

    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let decoder = options.read_info(File::open(file("run.gif")).unwrap()).unwrap();
    let width = usize::from(decoder.width());
    let frames: Vec<_> = decoder.into_iter().map(Result::unwrap).collect();
    assert_eq!(frames.len(), 4);
    assert!(middle(&frames[3].buffer, width, ROBOT).x > middle(&frames[0].buffer, width, ROBOT).x);
    let drawn = |index: usize| frames[index].buffer.chunks(4).filter(|pixel| pixel[3] > 0).count();
    assert!(drawn(3) * 10 < drawn(0));
}

#[test]
fn a_picture_that_cannot_be_made_says_why() {
    let error = recording([], None).save_picture(file("empty.png")).unwrap_err().to_string();
    assert!(error.contains("empty.png") && error.contains("no tick"), "{error}");
}
