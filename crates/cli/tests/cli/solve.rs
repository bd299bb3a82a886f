//! `brne solve`.

use std::path::{Path, PathBuf};

use brne_test_data::test_with_data;
use serde_json::{Value, from_value, json};

use crate::{assert_refuses, brne, scratch, stdout_of};

/// One agent stands at `origin`. The other ends 0.1 m or 0.5 m from it.
fn small_game(origin: f64) -> Value {
    let at = |x: f64| [origin + x, -origin];
    json!({
        "samples": [[[at(0.0), at(0.0)]], [[at(2.0), at(0.1)], [at(2.0), at(0.5)]]],
        "sweeps": 3,
        "risk": {"steepness": 4, "exponent": 1, "height": 2},
    })
}

fn saved(name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
    let path = scratch(&format!("solve-{name}")).join("game.json");
    std::fs::write(&path, bytes).unwrap();
    path
}

fn weights_of(game: &Path, flags: &[&str]) -> Vec<Vec<f64>> {
    let mut solution: Value =
        serde_json::from_str(&stdout_of(brne().arg("solve").arg(game).args(flags))).unwrap();
    assert!(solution["milliseconds"].as_f64().unwrap() > 0.0);
    from_value(solution["weights"].take()).unwrap()
}

#[test]
fn a_small_game_gives_the_formulas_weights_at_any_origin_and_in_any_encoding() {
    let risk = |distance: f64| 4.0 / (1.0 + (4.0 * distance * distance).exp());
    let expected = 1.0 / (1.0 + (risk(0.5) - risk(0.1)).exp());
    let windows_text = format!("\u{FEFF}{:#}", small_game(0.0)).replace('\n', "\r\n");
    let files = [
        saved("near", small_game(0.0).to_string()),
        saved("far", small_game(5.4e6).to_string()),
        saved("utf16", windows_text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
    ];
    for file in files {
        let weights = weights_of(&file, &[]);
        assert_eq!(weights[0], [1.0]);
        assert!((weights[1][1] - expected).abs() < 1e-6, "{}: {weights:?}", file.display());
    }
}

#[test_with_data("games")]
fn the_authors_games_match_whatever_the_threads_and_repeats(folder: &Path) {
    for name in ["crossing", "hallway", "robot"] {
        let expected = std::fs::read(folder.join(format!("{name}.expected.json"))).unwrap();
        let expected = serde_json::from_slice::<Value>(&expected).unwrap()["weights"].take();
        let game = folder.join(format!("{name}.json"));
        let weights = weights_of(&game, &[]);
        assert_eq!(weights, weights_of(&game, &["--threads", "3", "--repeat", "2"]), "{name}");
        for (agent, expected) in from_value::<Vec<Vec<f64>>>(expected).unwrap().iter().enumerate() {
            let error: f64 = expected
                .iter()
                .enumerate()
                .map(|(i, weight)| (weights[agent][i] - weight).abs())
                .sum();
            assert!(error < 1e-3, "{name}: agent {agent} is off by {error}");
        }
    }
}

#[test]
fn a_bad_game_is_refused_with_the_file_the_place_and_the_cause() {
    let cases = [
        ("/samples/1/0/1", json!([1, 2, 3]), "samples[1][0][1]: a point is [x, y], not 3 numbers"),
        ("/samples/1/0/1/0", json!(null), "samples[1][0][1][0]: invalid type: null"),
        ("/samples/1/0/0/1", json!(1e300), "player 1: sample 0, step 0 has the coordinate inf"),
        ("/samples/1/1", json!([[0, 0]]), "player 1: sample 1 has 1 steps, but sample 0 has 2"),
        ("/samples/1", json!([[[0, 0]]]), "player 1: has 1 steps, but player 0 has 2"),
        ("/samples/1", json!([]), "player 1: has no samples"),
        ("/samples", json!([]), "no agents"),
        ("/sweeps", json!(-1), "sweeps is -1"),
        ("/sweeps", json!(2.5), "sweeps is 2.5"),
        ("/sweeps", json!(1e12), "from 0 to 10000"),
        ("/risk/height", json!(-2), "height is -2"),
        ("/risk", json!({"steepness": 1, "height": 1}), "risk: missing field `exponent`"),
        ("", json!([]), "not a JSON object"),
    ];
    for (place, value, cause) in cases {
        let mut game = small_game(0.0);
        *game.pointer_mut(place).unwrap() = value;
        assert_refuses(
            brne().arg("solve").arg(saved("bad", game.to_string())),
            &["game.json", cause],
        );
    }
    assert_refuses(
        brne().arg("solve").arg(saved("cut", "{\n\"samples\": [[")),
        &["game.json", "line 2"],
    );
    assert_refuses(brne().args(["solve", "absent.json"]), &["absent.json", "cannot be read"]);
    assert_refuses(brne().args(["solve", "absent.json", "--repeat", "0"]), &["--repeat"]);
}
