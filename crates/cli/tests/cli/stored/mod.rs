//! Files as users stored them with each release. They have to keep opening, with the same meaning.

use serde_json::Value;

use crate::{brne, root, stdout_of};

const RELEASE_0_1: &str = "crates/cli/tests/cli/stored/0.1";

#[test]
fn a_parameter_file_of_0_1_keeps_every_value() {
    let file = format!("{RELEASE_0_1}/parameters.yaml");
    let stored = std::fs::read_to_string(root().join(&file)).unwrap();
    let loaded = stdout_of(brne().args(["params", "--params", &file]));
    for line in stored.lines().filter(|line| !line.starts_with('#')) {
        assert!(loaded.lines().any(|it| it == line), "{line:?} is not in:\n{loaded}");
    }
}

/// Driving straight ahead misses person 8, who has left by `start_time`, touches person 7 only at
/// the episode's radii, and ends at the map's wall.
#[test]
fn an_episode_of_0_1_keeps_its_people_radii_and_walls() {
    let straight = r#"while read -r _; do echo '{"v": 1.0, "w": 0}'; done"#;
    let episode = format!("{RELEASE_0_1}/episode.yaml");
    let run =
        stdout_of(brne().args(["run", &episode, "--json", "--no-report", "--external", straight]));
    let run: Value = serde_json::from_str(&run).unwrap();
    let score = &run["score"];
    assert_eq!(run["scene"], "hall");
    assert_eq!(score["collisions"].as_array().unwrap().len(), 1);
    assert!((score["closest"].as_f64().unwrap() - 0.5).abs() < 0.01, "{score}");
    assert!((score["length"].as_f64().unwrap() - 7.5).abs() < 0.1, "{score}");
}
