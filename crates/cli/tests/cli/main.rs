//! The `brne` program, run as a process.

mod generated;
mod params;
mod pipe;
mod replay;
mod simulate;
mod solve;
mod stored;

use std::path::{Path, PathBuf};
use std::process::Command;

/// The setting for a Go1's body, which is 0.65 m by 0.30 m.
const GO1_FOOTPRINT: &str =
    "robot.footprint=[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]";

/// The program, started in the repository's root.
fn brne() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_brne"));
    command.current_dir(root());
    command
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Runs a command that must succeed, and returns its standard output.
#[track_caller]
fn stdout_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Runs a command that must refuse its input, with each of `parts` in the message.
#[track_caller]
fn assert_refuses(command: &mut Command, parts: &[&str]) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(matches!(output.status.code(), Some(1 | 2)), "{}: {message}", output.status);
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in {message:?}");
    }
}

/// An empty folder for one test; `name` must be unique among the tests.
fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir_all(&folder).unwrap();
    folder
}
