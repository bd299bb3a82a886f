//! The simulator, through its public interface.

mod base;
mod crowds;
mod files;
mod footprint;
mod furniture;
mod policies;
mod ranges;
mod scoring;
mod sensor;

use std::path::{Path, PathBuf};

use brne_navigator::Twist;
use brne_sim::{Command, Error, Scene, World};

/// A folder that holds `files`; `name` must be unique among the tests.
fn folder(name: &str, files: &[(&str, &[u8])]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sim").join(name);
    std::fs::create_dir_all(&folder).unwrap();
    for (file, bytes) in files {
        std::fs::write(folder.join(file), bytes).unwrap();
    }
    folder
}

/// An episode from the origin to 10 m along x, with more keys and the whole of its tracks file.
fn load(name: &str, keys: &str, tracks: impl AsRef<[u8]>) -> Result<Scene, Error> {
    let episode = format!("tracks: tracks.csv\nstart: [0, 0, 0]\ngoal: [10, 0]\n{keys}");
    let files = [("episode.yaml", episode.as_bytes()), ("tracks.csv", tracks.as_ref())];
    Scene::episode(folder(name, &files).join("episode.yaml"))
}

/// That episode with `rows` of `t,id,x,y`.
fn scene(name: &str, rows: &str) -> Scene {
    load(name, "", format!("t,id,x,y\n{rows}")).unwrap()
}

/// Makes the robot a Go1 of 0.65 m by 0.30 m that may reverse and sidestep.
fn with_go1_body(mut scene: Scene) -> Scene {
    let mut params = scene.params().unwrap();
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../../config/go1_omni.yaml");
    brne_files::params::load(&mut params, file).unwrap();
    scene.fit_robot(&params);
    scene
}

/// Sends `command` at every step for `seconds`.
fn hold(world: &mut World, command: impl Into<Command>, seconds: f64) {
    let command = command.into();
    let end = world.time() + seconds - 1e-6;
    while world.time() < end {
        world.command(command);
        world.step();
    }
}

fn forward(v: f64) -> Twist {
    Twist { v, w: 0.0 }
}

fn leftward(speed: f64) -> Command {
    Command::Twist(Twist::ZERO, speed)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}
