//! `brne params`, and the options that every command shares.

use std::path::Path;

use brne_test_data::test_with_data;

use crate::{GO1_FOOTPRINT, assert_refuses, brne, root, scratch, stdout_of};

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
fn a_later_layer_with_only_a_radius_is_a_disc_and_one_with_both_has_its_footprint() {
    let is_disc = |layers: &[&str]| {
        params(&[&["--params", "config/go1.yaml"], layers].concat()).contains(" footprint: \"\"\n")
    };
    let footprint = "footprint: '[[0.3, 0], [-0.2, 0.2], [-0.2, -0.2]]'";
    let radius = file_with("params-radius", "robot.radius: 0.3");
    assert!(is_disc(&["--params", &radius]) && is_disc(&["--set", "robot.radius=0.3"]));
    assert!(is_disc(&["--params", "crates/cli/tests/cli/stored/0.1/parameters.yaml"]));
    assert!(!is_disc(&["--set", "people.radius=0.3"]));
    assert!(!is_disc(&["--params", &radius, "--params", "config/go1_omni.yaml"]));
    assert!(!is_disc(&["--set", GO1_FOOTPRINT, "--set", "robot.radius=0.3"]));
    assert!(!is_disc(&["--set", "robot.radius=0.3", "--set", GO1_FOOTPRINT]));
    for keys in [format!("radius: 0.3, {footprint}"), format!("{footprint}, radius: 0.3")] {
        assert!(!is_disc(&["--params", &file_with("params-both", &format!("robot: {{{keys}}}"))]));
    }
}

#[test]
fn a_footprint_is_set_with_or_without_quotes_and_a_yaml_list_is_refused_with_the_cure() {
    let corners = "[[0.3, 0], [-0.2, 0.2], [-0.2, -0.2]]";
    for quote in ["", "\"", "'"] {
        let printed = params(&["--set", &format!("robot.footprint={quote}{corners}{quote}")]);
        assert!(printed.contains(&format!(" footprint: \"{corners}\"\n")), "{printed}");
    }
    let list = file_with("params-list", &format!("robot.footprint: {corners}"));
    assert_refuses(brne().args(["params", "--params", &list]), &["line 3", "text in quotes"]);
    let line = file_with("params-line", "robot.footprint: '[[1, 0], [-1, 0]]'");
    assert_refuses(brne().args(["params", "--params", &line]), &["line 3", "from 3 to 64 corners"]);
}

#[test]
fn a_footprint_whose_edges_cross_is_refused() {
    let bow_tie = "robot.footprint=[[0.4, 0.2], [0.4, -0.2], [-0.3, 0.2], [-0.3, -0.2]]";
    assert_refuses(brne().args(["params", "--set", bow_tie]), &["in order round"]);
    let closed = "robot.footprint=[[0.3, 0], [-0.2, 0.2], [-0.2, -0.2], [0.3, 0]]";
    assert!(params(&["--set", closed]).contains("[-0.2, -0.2], [0.3, 0]]"));
}

#[test]
fn the_output_loads_back_unchanged() {
    let changes = [
        GO1_FOOTPRINT,
        "sensor.noise=1e-7",
        "ros.base_frame=a: #b",
        "ros.person_labels=[on, 'x\"y']",
    ];
    let printed = params(&changes.map(|change| ["--set", change]).concat());
    assert_ne!(printed, params(&[]));
    let path = scratch("params-round-trip").join("printed.yaml");
    std::fs::write(&path, &printed).unwrap();
    assert_eq!(params(&["--params", path.to_str().unwrap()]), printed);
}

#[test]
fn the_shipped_files_load_and_the_go1s_add_only_its_body_and_moves() {
    let (go1, omni) = (["--params", "config/go1.yaml"], ["--params", "config/go1_omni.yaml"]);
    assert_eq!(params(&go1), params(&["--set", GO1_FOOTPRINT]));
    let moves = ["--set", "robot.max_reverse_speed=0.3", "--set", "robot.max_side_speed=0.4"];
    assert_eq!(params(&omni), params(&[&go1[..], &moves].concat()));
    assert_eq!(params(&omni), params(&[go1, omni].concat()));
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
