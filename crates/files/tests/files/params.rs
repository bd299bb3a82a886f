use std::path::Path;

use brne_files::{Result, params};
use brne_navigator::Params;
use brne_navigator::params::Value;
use brne_test_data::test_with_data;

use crate::{assert_says, saved};

fn load(name: &str, text: &str) -> Result<(Params, Vec<String>)> {
    let mut loaded = Params::default();
    let result = params::load(&mut loaded, saved(&format!("{name}.yaml"), text));
    assert!(result.is_ok() || loaded == Params::default(), "a refused file changed something");
    result.map(|notes| (loaded, notes))
}

fn for_all_nodes(settings: &str) -> String {
    format!("/**:\n  ros__parameters:\n    {}\n", settings.replace('\n', "\n    "))
}

#[test]
fn every_way_of_addressing_the_node_and_of_writing_a_key_sets_it() {
    for text in [
        "/**: {ros__parameters: {robot: {max_speed: 1.0}}}",
        "brne_nav: {ros__parameters: {robot.max_speed: 1.0, use_sim_time: true}}",
        "/go1/brne_nav: {ros__parameters: {robot.max_speed: 1.0}}",
        "go1: {brne_nav: {ros__parameters: {robot.max_speed: 1.0}}}",
        "/**/brne_nav: {ros__parameters: {robot.max_speed: 1.0}}",
        "/**: {ros__parameters: {robot.max_speed: 2}}\nbrne_nav: {ros__parameters: {robot.max_speed: 1}}",
        "a: {ros__parameters: &a {robot.max_speed: 1}}\nbrne_nav: {ros__parameters: {<<: *a}}",
        "/**: {ros__parameters: {robot.max_speed: 1, general.camera_model: zed2i}}",
    ] {
        assert_eq!(load("addressed", text).expect(text).0.robot().max_speed, 1.0, "{text}");
    }
}

#[test]
fn the_plugins_block_is_found_in_a_nav2_file() {
    let text = "controller_server:
  ros__parameters:
    controller_frequency: 20.0
    Dock: {plugin: \"dwb_core::DWBLocalPlanner\", max_vel_x: 0.1}
    FollowPath:
      plugin: \"brne_nav::BrneController\"
      people_topic: people
      robot: {max_speed: 0.9}
      sensor.occlusion: off
";
    let (loaded, _) = load("nav2", text).unwrap();
    assert_eq!((loaded.robot().max_speed, loaded.sensor().occlusion), (0.9, false));
    let (_, notes) = load("nav2-stale", &format!("{text}      vx_std: 0.2\n")).unwrap();
    assert_says(&notes[0], &["robot.radius", "Nav2's own"]);
    assert_says(&notes[1], &["ignored: vx_std"]);
}

#[test]
fn the_old_controllers_keys_in_the_plugins_block_draw_a_warning_and_a_typo_is_refused() {
    let file = |keys: &str| {
        let block = format!("{{plugin: \"brne_nav::BrneController\", {keys}}}");
        format!("controller_server: {{ros__parameters: {{FollowPath: {block}}}}}")
    };
    // The second is also a key of the BRNE authors', which the plugin does not read.
    let (loaded, notes) = load("old-keys", &file("transform_tolerance: 0.1, dt: 0.05")).unwrap();
    assert_eq!(loaded, Params::default());
    assert_says(&notes[1], &["ignored: transform_tolerance, dt"]);
    let refusal = load("old-typo", &file("robot.max_sped: 0.2")).unwrap_err();
    assert_says(refusal, &["did you mean robot.max_speed"]);
}

#[test_with_data("public/params")]
fn real_nav2_files_load_with_only_the_plugins_name_changed(folder: &Path) {
    let usual = ["nav2_jazzy", "nav2_humble", "nav2_main", "go1_unitree_nav", "go2_sdk"];
    let files = usual.map(|name| format!("{name}/nav2_params.yaml"));
    for name in files.iter().map(String::as_str).chain(["turtlebot4/nav2.yaml"]) {
        let text = std::fs::read_to_string(folder.join(name)).unwrap();
        let text = ["dwb_core::DWBLocalPlanner", "nav2_mppi_controller::MPPIController"]
            .iter()
            .fold(text, |text, old| text.replace(old, "brne_nav::BrneController"));
        let (loaded, notes) = load("real-nav2", &text).expect(name);
        assert_eq!(loaded, Params::default(), "{name}");
        assert_says(notes.last().unwrap(), &["are ignored"]);
    }
}

#[test]
fn a_cameras_keys_under_the_wildcard_are_not_taken_for_typos() {
    let keys = "robot.radius: 0.4\ndepth.depth_confidence: 50\npos_tracking.base_frame: base_link";
    let (loaded, notes) = load("camera-keys", &for_all_nodes(keys)).unwrap();
    assert_eq!(loaded.robot().radius, 0.4);
    assert_says(&notes[0], &["ignored: depth.depth_confidence, pos_tracking.base_frame"]);
}

#[test]
fn integers_do_for_reals_and_other_types_are_refused_by_key_and_value() {
    let (loaded, _) = load("integers", &for_all_nodes("max_lin_vel: 1\nreplan_freq: 10")).unwrap();
    assert_eq!((loaded.robot().max_speed, loaded.planner().rate), (1.0, 10.0));
    for (setting, parts) in [
        ("dt: \"0.1\"", ["line 4: dt is the text \"0.1\"", "without quotes"]),
        ("dt: 0", ["dt is 0", "from 0.01 to 0.2"]),
        ("robot.max_speed: true", ["robot.max_speed is true", "a number from"]),
        ("robot.max_speed: .nan", ["robot.max_speed is NaN", "a number from"]),
        ("robot.max_speed: [1]", ["is a list of 1", "a number from"]),
        ("robot.max_speed:", ["line 4", "is nothing"]),
        ("robot:\nmax_speed: 1", ["line 4", "indented block"]),
    ] {
        let text = for_all_nodes(&format!("robot.radius: 0.5\n{setting}"));
        assert_says(load("types", &text).expect_err(setting), &parts);
    }
}

#[test]
fn misspelt_keys_and_files_that_set_nothing_are_refused() {
    for (text, parts) in [
        (&*for_all_nodes("robot:\n  max_sped: 1"), ["line 4", "did you mean robot.max_speed"]),
        (&for_all_nodes("ROBOT.Radius: 1"), ["ROBOT.Radius", "did you mean robot.radius"]),
        (&for_all_nodes("wheel_colour: 1"), ["sets no parameter", "wheel_colour"]),
        ("brne: {ros__parameters: {robot.radius: 1}}", ["sets nothing", "sections are: brne"]),
        ("brne_nav:\n  ros_parameters:\n    robot.radius: 1", ["line 3", "two underscores"]),
        ("robot:\n  radius: 1", ["line 2", "`/**:`"]),
        ("", ["ignored.yaml", "sets nothing"]),
    ] {
        assert_says(load("ignored", text).expect_err(text), &parts);
    }
}

#[test]
fn a_namespaced_node_reads_only_its_own_sections() {
    let text = "/go1/brne_nav: {ros__parameters: {robot.radius: 0.5}}
/go2/brne_nav: {ros__parameters: {robot.radius: 0.6}}
/lab/**: {ros__parameters: {robot.radius: 0.7}}
/*/nav: {ros__parameters: {robot.radius: 0.8}}";
    let radius = |node| {
        let mut loaded = Params::default();
        params::load_for_node(&mut loaded, saved("fleet.yaml", text), node)?;
        Result::Ok(loaded.robot().radius)
    };
    assert_eq!(radius("/go1/brne_nav"), Ok(0.5));
    assert_eq!(radius("/go2/brne_nav"), Ok(0.6));
    assert_eq!(radius("/lab/b/brne_nav"), Ok(0.7));
    assert_eq!(radius("/go1/nav"), Ok(0.8));
    assert_says(radius("/go3/brne_nav").unwrap_err(), &["sets nothing", "/go3/brne_nav"]);
    assert_says(load("fleet-offline", text).unwrap_err(), &["several robots", "/go1", "/go2"]);
}

#[test]
fn a_launch_files_clock_setting_is_enough_for_a_node() {
    let path = saved("launch.yaml", for_all_nodes("use_sim_time: true"));
    assert_eq!(params::load_for_node(&mut Params::default(), path, "/brne_nav"), Ok(vec![]));
}

#[test]
fn a_repeated_key_gets_a_note() {
    let (loaded, notes) =
        load("twice", &for_all_nodes("robot.radius: 1\nrobot: {radius: 0.5}")).unwrap();
    assert_eq!(loaded.robot().radius, 0.5);
    assert_says(&notes[0], &["robot.radius is set twice"]);
}

#[test]
fn the_authors_keys_are_translated_or_noted_and_notes_name_real_keys() {
    let mut loaded = Params::default();
    let mut note = |key, value: Value| params::apply(&mut loaded, key, value).expect(key).unwrap();
    let mut notes = vec![note("dt", 0.05.into())];
    notes.extend(
        ["replan_freq", "max_lin_vel", "max_ang_vel", "goal_threshold"]
            .map(|key| note(key, 1.into())),
    );
    notes.extend(["maximum_agents", "n_samples", "n_steps"].map(|key| note(key, 32.into())));
    for key in [
        "kernel_a1",
        "cost_a1",
        "nominal_lin_vel",
        "people_timeout",
        "close_stop_threshold",
        "ped_sample_scale",
    ] {
        notes.push(note(key, 0.5.into()));
        assert_says(notes.last().unwrap(), &[key, "no equivalent"]);
    }
    assert_eq!(loaded.robot().command_rate, 20.0);
    let words = notes.iter().flat_map(|note| note.split([' ', ',']));
    for key in words.filter(|word| word.contains('.') && word.starts_with(char::is_alphabetic)) {
        assert!(loaded.get(key).is_some(), "a note names {key}, which does not exist");
    }
}

#[test_with_data("public/params")]
fn files_meant_for_other_software_are_read_and_found_to_set_nothing(folder: &Path) {
    for name in ["nav2_humble", "nav2_jazzy", "nav2_main", "go1_unitree_nav", "go2_sdk"] {
        let path = folder.join(name).join("nav2_params.yaml");
        let error = params::load(&mut Params::default(), path).unwrap_err();
        assert_says(error, &["sets nothing", "brne_nav::BrneController"]);
    }
}
