//! `brne run` and `brne bench`.

use std::path::Path;
use std::process::Command;

use brne_test_data::test_with_data;
use serde_json::Value;

use crate::{assert_refuses, brne, root, scratch, stdout_of};

fn brne_in(folder: &Path, arguments: &str) -> Command {
    let mut command = brne();
    command.current_dir(folder).args(arguments.split(' '));
    command
}

fn json(command: &mut Command) -> Value {
    serde_json::from_str(&stdout_of(command.arg("--json"))).unwrap()
}

/// An episode in which someone stands on the straight line to the goal.
fn write_episode(file: &Path, name: &str) {
    let episode = format!("name: {name}\ntracks: people.csv\nstart: [0, 0, 0]\ngoal: [5, 0]\n");
    std::fs::write(file, episode).unwrap();
    std::fs::write(file.with_file_name("people.csv"), "t,id,x,y\n0,3,2.5,0\n60,3,2.5,0\n").unwrap();
}

#[test]
fn run_needs_no_arguments_and_leaves_a_report() {
    let folder = scratch("run-default");
    let result = stdout_of(&mut brne_in(&folder, "run"));
    assert!(result.starts_with("atrium 0 (4 people): arrived"), "{result}");
    assert!(std::fs::read_to_string(folder.join("brne-run.html")).unwrap().contains("atrium 0"));
}

#[test]
fn run_writes_a_picture_an_animation_and_a_dump() {
    let folder = scratch("run-outputs");
    write_episode(&folder.join("e.yaml"), "<script>alert(1)</script>");
    let arguments = "run e.yaml --picture p.png --animation a.gif --dump d.jsonl --report r.html";
    let result = json(&mut brne_in(&folder, arguments));
    let read = |file| std::fs::read(folder.join(file)).unwrap();
    assert!(read("p.png").starts_with(b"\x89PNG") && read("a.gif").starts_with(b"GIF89a"));
    assert!(!String::from_utf8(read("r.html")).unwrap().contains("<script>alert"));

    let dump = String::from_utf8(read("d.jsonl")).unwrap();
    let ticks: Vec<Value> = dump.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!((ticks.len() as f64 - 10.0 * result["score"]["time"].as_f64().unwrap()).abs() < 1.0);
    let tick = &ticks[10];
    assert_eq!((&tick["t"], &tick["status"]), (&1.0.into(), &"moving".into()));
    assert_eq!((&tick["people"][0]["id"], &tick["tracks"][0]["x"]), (&3.into(), &2.5.into()));
    assert!(tick["command"][0].as_f64() > Some(0.0));
}

#[test]
fn a_files_footprint_is_the_simulated_body_unless_the_episode_gives_a_radius() {
    let folder = scratch("run-footprint");
    // Someone stands 0.5 m ahead, where a Go1's nose touches them and a disc of 0.2 m does not.
    std::fs::write(folder.join("people.csv"), "t,id,x,y\n0,3,0.5,0\n60,3,0.5,0\n").unwrap();
    let sidestep = r#"while read -r _; do echo '{"v": 0, "w": 0, "vy": 1}'; done"#;
    for (radius, collisions) in [("", 1), ("robot_radius: 0.2", 0)] {
        let keys = "tracks: people.csv\nstart: [0, 0, 0]\ngoal: [5, 0]\ntime_limit: 0.9";
        std::fs::write(folder.join("e.yaml"), format!("{keys}\n{radius}")).unwrap();
        let mut command = brne_in(&folder, "run e.yaml --no-report --dump d.jsonl --params");
        command.arg(root().join("config/go1_omni.yaml")).args(["--external", sidestep]);
        let result = json(&mut command);
        assert_eq!(result["score"]["collisions"].as_array().unwrap().len(), collisions);

        let dump = std::fs::read_to_string(folder.join("d.jsonl")).unwrap();
        let last: Value = serde_json::from_str(dump.lines().last().unwrap()).unwrap();
        assert_eq!((&last["command_vy"], &last["vy"]), (&1.0.into(), &0.4.into()));
    }
}

#[test]
fn a_failed_run_comes_with_a_command_that_repeats_it() {
    let folder = scratch("bench-repeat");
    write_episode(&folder.join("a.yaml"), "first");
    write_episode(&folder.join("b's $HOME.yaml"), "second");
    let arguments =
        "bench episodes . --only home --planner blind --camera --seed 2 --set robot.max_speed=0.7";
    let suite = json(&mut brne_in(&folder, arguments));
    let run = &suite["runs"][0];
    assert_eq!((&suite["summary"]["runs"], &run["seed"]), (&1.into(), &2001.into()));
    let command = run["command"].as_str().unwrap();
    assert!(stdout_of(&mut brne_in(&folder, arguments)).contains(command));
    assert!(std::fs::read_to_string(folder.join("brne-bench.html")).unwrap().contains("second"));

    let script = format!("brne() {{ \"$0\" \"$@\" --json; }}; {command}");
    let mut shell = Command::new("sh");
    shell.current_dir(&folder).args(["-c", &script, env!("CARGO_BIN_EXE_brne")]);
    assert_eq!(
        serde_json::from_str::<Value>(&stdout_of(&mut shell)).unwrap()["score"],
        run["score"]
    );
}

#[test]
fn suites_give_the_same_runs_on_any_number_of_threads() {
    let folder = scratch("bench-threads");
    for suite in ["circle", "atrium", "dense --people 20"] {
        let runs = |threads| {
            let arguments = format!("bench {suite} --trials 2 --threads {threads}");
            json(&mut brne_in(&folder, &arguments))["runs"].take()
        };
        let alone = runs(1);
        assert_ne!(alone[0]["score"], alone[1]["score"]);
        assert_eq!(alone, runs(2));
    }
}

#[test]
fn the_suites_of_the_game_put_measured_figures_beside_quoted_ones() {
    let folder = scratch("bench-games");
    for (suite, rows, method) in [
        ("multi-agent --trials 1", 15, "CADRL"),
        ("convergence --trials 1", 5, "BRNE"),
        ("timing --repeats 1", 40, "ALGAMES"),
    ] {
        let results = json(&mut brne_in(&folder, &format!("bench {suite} --report r.html")));
        assert_eq!(results["results"].as_array().unwrap().len(), rows);
        assert!(results["quoted"][method].is_object());
        let page = std::fs::read_to_string(folder.join("r.html")).unwrap();
        assert!(page.contains(&format!("{method} (quoted)")));
    }
}

#[test]
fn another_program_can_drive() {
    let folder = scratch("run-external");
    write_episode(&folder.join("e.yaml"), "hall");
    let run = |planner: &str| {
        let mut command = brne_in(&folder, "run e.yaml --no-report --external");
        command.arg(planner);
        command
    };
    let straight = stdout_of(&mut run(r#"while read -r _; do echo '{"v": 1, "w": 0}'; done"#));
    assert!(straight.contains("arrived") && straight.contains("1 at fault"), "{straight}");
    assert_refuses(&mut run("true"), &["hall", "t = 0", "without an answer"]);
    assert_refuses(&mut run("read -r _; echo hello"), &["did not answer with a command"]);
}

#[test]
fn another_program_is_sent_the_lasers_scans() {
    let folder = scratch("run-external-laser");
    let episode =
        "tracks: t.csv\nstart: [0, 0]\ngoal: [4, 0]\nfurniture: [{at: [2, 0], radius: 0.2}]";
    std::fs::write(folder.join("e.yaml"), episode).unwrap();
    std::fs::write(folder.join("t.csv"), "t,id,x,y\n").unwrap();
    let end = |sensors| {
        let mut command = brne_in(&folder, &format!("run e.yaml --sensors {sensors} --external"));
        command.arg(format!("'{}' pipe", env!("CARGO_BIN_EXE_brne")));
        json(&mut command)["score"]["end"].take()
    };
    assert_eq!([end("exact,laser"), end("exact")], ["arrived", "hit_furniture"]);
}

#[test]
fn the_command_of_an_office_run_keeps_its_sensors_and_its_distracted_people() {
    let arguments = "bench office --trials 1 --planner blind --sensors lidar --distracted 0.5";
    let suite = json(&mut brne_in(&scratch("bench-office"), arguments));
    let (run, command) = (&suite["runs"][0], suite["runs"][0]["command"].as_str().unwrap());
    assert!(command.contains("--scene office") && command.ends_with("laser --distracted 0.5"));
    assert!(run["score"]["end"] == "hit_furniture" && suite["summary"]["frozen"] == 1);
}

#[test]
fn no_output_replaces_an_input() {
    let folder = scratch("run-overwrite");
    write_episode(&folder.join("e.yaml"), "hall");
    let run = |output| brne_in(&folder, &format!("run e.yaml --planner blind {output}"));
    assert_refuses(&mut run("--dump people.csv"), &["people.csv", "not an earlier dump"]);
    assert_refuses(&mut run("--report e.yaml"), &["must end in .html"]);
    assert_refuses(&mut run("--picture e.jpg"), &["must end in .png"]);
    for _ in 0..2 {
        assert!(stdout_of(&mut run("--dump d.txt")).contains("arrived"));
    }
}

#[test]
fn a_map_among_the_episodes_is_not_run() {
    let folder = scratch("bench-map");
    write_episode(&folder.join("e.yaml"), "hall");
    std::fs::write(folder.join("m.yaml"), "image: m.pgm\nresolution: 0.05\n").unwrap();
    let suite = json(&mut brne_in(&folder, "bench episodes . --planner blind"));
    assert_eq!(suite["summary"]["runs"], 1);
}

#[test]
fn a_run_that_times_out_gives_the_planners_last_status() {
    let folder = scratch("run-timeout");
    write_episode(&folder.join("e.yaml"), "hall");
    let result = stdout_of(&mut brne_in(&folder, "run e.yaml --no-report --set goal.tolerance=1"));
    assert!(result.contains("timed out") && result.contains("was \"arrived\""), "{result}");
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let folder = scratch("run-refusals");
    for (arguments, part) in [
        ("run nowhere.yaml", "nowhere.yaml"),
        ("run people.csv", "--tracks"),
        ("run --set robot.max_speed=0.1", "after --set robot.max_speed=0.1:"),
        ("run --people 500", "at most 16"),
        ("run --scene circle --speed 2", "no recording"),
        ("run --sensors sonar", "not camera, exact, depth or laser"),
        ("run --distracted 2", "from 0 to 1"),
        ("run --scene dense --distracted 0.5", "never notice the robot"),
        ("run --scene office --external true", "carries no clouds"),
        ("run --set robot.max_sped=1", "robot.max_speed"),
        ("run --planner blind --report no/r.html", "no/r.html"),
        ("run --dump no/d.jsonl", "no/d.jsonl"),
        ("bench episodes .", "no episode file"),
        ("bench episodes nowhere", "nowhere"),
        ("bench multi-agent --height nan", "height"),
        ("bench circle --trials 0", "--trials"),
    ] {
        assert_refuses(&mut brne_in(&folder, arguments), &[part]);
    }
}

#[test_with_data("socnavbench")]
fn the_blind_planner_does_on_socnavbench_what_the_papers_did(folder: &Path) {
    let arguments = "bench episodes . --planner blind --robot holonomic --set robot.max_speed=1";
    let summary = &json(&mut brne_in(folder, arguments))["summary"];
    assert!((9..=12).contains(&summary["clean"].as_u64().unwrap()), "{summary}");
    assert!((summary["length"]["mean"].as_f64().unwrap() - 15.42).abs() < 0.15, "{summary}");
    assert_eq!(summary["frozen"], 0);
}

#[test_with_data("raw-tracks")]
fn eth_and_ucy_files_can_be_crossed(folder: &Path) {
    for file in ["eth_hotel_obsmat.txt", "crowds_zara01.txt", "biwi_eth.txt"] {
        let arguments = format!("bench tracks {file} --frame-rate 25 --planner blind");
        let summary = &json(&mut brne_in(folder, &arguments))["summary"];
        assert!(
            summary["frozen"] == 0 && summary["collisions"].as_u64() > Some(5),
            "{file}: {summary}"
        );
    }
}
