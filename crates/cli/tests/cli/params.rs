//! `brne params`, and the options that every command shares.

use std::path::Path;

use brne_test_data::test_with_data;

use crate::{assert_refuses, brne, root, scratch, stdout_of};

fn params(args: &[&str]) -> String {
    stdout_of(brne().arg("params").args(args))
}

fn file_with(name: &str, setting: &str) -> String {
    let path = scratch(name).join("robot.yaml");
    std::fs::write(&path, format!("/**:\n  ros__parameters:\n    {setting}\n")).unwrap();
    path.display().to_string()
}

#[test]
fn later_files_win_and_settings_win_over_files() {
    let slow = file_with("params-slow", "robot: {max_speed: 0.75, radius: 0.41}");
    let fast = file_with("params-fast", "robot.max_speed: 1");
    let layered = params(&["--params", &slow, "--params", &fast]);
    assert!(layered.contains(" max_speed: 1.0\n") && layered.contains(" radius: 0.41\n"));
    let set = params(&["--set", "robot.max_speed=0.9", "--params", &fast]);
    assert!(set.contains(" max_speed: 0.9\n"));
}

#[test]
fn the_output_loads_back_unchanged() {
    let changes = ["sensor.noise=1e-7", "ros.base_frame=a: #b", "ros.person_labels=[on, 'x\"y']"];
    let printed = params(&changes.map(|change| ["--set", change]).concat());
    assert_ne!(printed, params(&[]));
    let path = scratch("params-round-trip").join("printed.yaml");
    std::fs::write(&path, &printed).unwrap();
    assert_eq!(params(&["--params", path.to_str().unwrap()]), printed);
}

#[test]
fn the_shipped_files_load_and_the_default_one_changes_nothing() {
    assert_eq!(params(&["--params", "config/go1.yaml"]), params(&[]));
    for file in std::fs::read_dir(root().join("config")).unwrap() {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "yaml") {
            params(&["--params", path.to_str().unwrap()]);
        }
    }
}

#[test]
fn bad_parameters_name_the_place_and_the_cause() {
    let refuses = |args: &[&str], parts| assert_refuses(brne().arg("params").args(args), parts);
    let misspelt = file_with("params-misspelt", "robot.max_sped: 1");
    refuses(&["--params", &misspelt], &["robot.yaml, line 3", "did you mean robot.max_speed"]);
    refuses(&["--set", "robot.max_speed=fast"], &["--set robot.max_speed=fast", "a number from"]);
    refuses(&["--set", "robot.max_speed=0,8"], &["decimal point"]);
    refuses(&["--set", "robot.max_speed"], &["KEY=VALUE"]);
    refuses(&["--set", "robot.min_speed=0.9"], &["--set robot.min_speed=0.9", "robot.max_speed"]);
}

#[test_with_data("public/params/brne/brne.yaml")]
fn the_authors_file_loads_with_its_notes_on_standard_error(file: &Path) {
    let output = brne().args(["params", "--params"]).arg(file).output().unwrap();
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stdout).contains(" max_speed: 0.6\n"));
    let notes = String::from_utf8_lossy(&output.stderr);
    assert_eq!(notes.lines().count(), 21, "one note a key:\n{notes}");
    assert!(notes.contains("y_min has no equivalent"));
}
