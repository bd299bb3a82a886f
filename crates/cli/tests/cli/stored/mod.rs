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

#[test]
fn a_nav2_file_of_0_1_keeps_the_plugins_values() {
    let file = format!("{RELEASE_0_1}/nav2.yaml");
    let loaded = stdout_of(brne().args(["params", "--params", &file]));
    assert!(loaded.contains(" max_speed: 0.65\n") && loaded.contains(" passing_side: \"left\"\n"));
}

/// The second agent's samples run the whole risk of 2, and none.
#[test]
fn a_game_of_0_1_keeps_its_weights() {
    let solved = stdout_of(brne().args(["solve", &format!("{RELEASE_0_1}/game.json")]));
    let solved: Value = serde_json::from_str(&solved).unwrap();
    let expected = 1.0 / (1.0 + 2.0_f64.exp());
    assert!((solved["weights"][1][0].as_f64().unwrap() - expected).abs() < 1e-6, "{solved}");
    assert!(solved["milliseconds"].is_number(), "{solved}");
}

/// The result of an episode in which the robot drives straight ahead at 1 m/s.
fn driven_straight(episode: &str) -> Value {
    let straight = r#"while read -r _; do echo '{"v": 1.0, "w": 0}'; done"#;
    let episode = format!("{RELEASE_0_1}/{episode}");
    let run =
        stdout_of(brne().args(["run", &episode, "--json", "--no-report", "--external", straight]));
    serde_json::from_str(&run).unwrap()
}

/// The default radii touch at 0.4 m, between the two people's distances from the robot's line. The
/// default tolerance ends the run 0.3 m before the goal.
#[test]
fn an_episode_of_0_1_keeps_the_defaults_of_the_keys_that_it_leaves_out() {
    let score = &driven_straight("minimal.yaml")["score"];
    assert_eq!(score["end"], "arrived");
    assert_eq!(score["collisions"].as_array().unwrap().len(), 1, "{score}");
    assert!((score["length"].as_f64().unwrap() - 5.725).abs() < 0.03, "{score}");
}

/// Driving straight ahead misses person 8, who has left by `start_time`, touches person 7 only at
/// the episode's radii, and ends at the map's wall.
#[test]
fn an_episode_of_0_1_keeps_its_people_radii_and_walls() {
    let run = driven_straight("episode.yaml");
    let score = &run["score"];
    assert_eq!(run["scene"], "hall");
    assert_eq!(score["collisions"].as_array().unwrap().len(), 1);
    assert!((score["closest"].as_f64().unwrap() - 0.5).abs() < 0.01, "{score}");
    assert!((score["length"].as_f64().unwrap() - 7.5).abs() < 0.1, "{score}");
}
