//! `brne pipe`, driven as a simulator would drive it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use brne_navigator::{Point, Pose, Twist};
use serde_json::{Value, json};

use crate::{assert_refuses, brne, scratch};

const TICK: f64 = 0.1;

/// A base that does at once what the last reply said.
struct Robot {
    process: Child,
    replies: BufReader<ChildStdout>,
    ticks: u32,
    pose: Pose,
}

impl Robot {
    fn start(args: &[&str]) -> Self {
        let mut command = brne();
        command.args(["pipe", "--set", "robot.command_delay=0"]).args(args);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        Self { process, replies, ticks: 0, pose: Pose::default() }
    }

    fn ask(&mut self, line: &[u8]) -> Value {
        self.process.stdin.as_mut().unwrap().write_all(&[line, b"\n"].concat()).unwrap();
        let mut reply = String::new();
        self.replies.read_line(&mut reply).unwrap();
        serde_json::from_str(&reply).unwrap()
    }

    /// Sends the time and the pose along with `request`, and moves.
    fn tick(&mut self, mut request: Value) -> Value {
        request["t"] = json!(f64::from(self.ticks) * TICK);
        request["pose"] = json!([self.pose.x, self.pose.y, self.pose.yaw]);
        let reply = self.ask(request.to_string().as_bytes());
        let twist = Twist { v: reply["v"].as_f64().unwrap(), w: reply["w"].as_f64().unwrap() };
        self.pose = self.pose.advanced(twist, TICK);
        self.ticks += 1;
        reply
    }

    fn ticks(&mut self, count: usize, request: &Value) -> Vec<Value> {
        (0..count).map(|_| self.tick(request.clone())).collect()
    }
}

impl Drop for Robot {
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let status = self.process.wait().unwrap();
        assert!(status.success() || std::thread::panicking(), "{status}");
    }
}

fn top_speed(replies: &[Value]) -> f64 {
    replies.iter().map(|reply| reply["v"].as_f64().unwrap()).fold(0.0, f64::max)
}

#[test]
fn a_goal_or_a_path_holds_until_the_robot_has_arrived() {
    for target in [json!({"goal": [2, 1]}), json!({"path": [[0, 0], [1, 0], [2, 1]]})] {
        let mut robot = Robot::start(&[]);
        assert_eq!(robot.tick(json!({"people": []}))["status"], "idle");
        assert_eq!(robot.tick(target)["status"], "moving");
        let replies = robot.ticks(150, &json!({"people": []}));
        assert_eq!(replies[149], json!({"v": 0.0, "w": 0.0, "status": "arrived"}));
        assert!((robot.pose.position() - Point::new(2.0, 1.0)).norm() < 0.25);
    }
}

#[test]
fn the_same_input_and_seed_give_the_same_output() {
    let people = json!([{"id": 7, "x": 2.0, "y": 0.1}, {"id": "ann", "x": 3, "y": -1, "z": 1}]);
    let request = json!({"goal": [6, 0], "people": people});
    let replies = || Robot::start(&["--seed", "3"]).ticks(30, &request);
    let first = replies();
    assert!(top_speed(&first) > 0.0);
    assert_eq!(first, replies());
}

#[test]
fn a_speed_limit_holds_until_zero_lifts_it() {
    let mut robot = Robot::start(&[]);
    robot.tick(json!({"goal": [20, 0], "people": [], "speed_limit": 0.3}));
    assert!((0.2..=0.3).contains(&top_speed(&robot.ticks(20, &json!({"people": []})))));
    robot.tick(json!({"people": [], "speed_limit": 0}));
    assert!(top_speed(&robot.ticks(20, &json!({"people": []}))) > 0.4);
}

#[test]
fn no_people_key_is_silence_and_not_an_empty_room() {
    let mut robot = Robot::start(&[]);
    robot.tick(json!({"goal": [20, 0], "people": []}));
    let last = robot.ticks(10, &json!({})).pop().unwrap();
    assert_eq!((&last["status"], &last["v"]), (&json!("stopped"), &json!(0.0)));
    assert!(last["reason"].as_str().unwrap().contains("people"));
}

#[test]
fn a_bad_line_gets_a_stop_with_its_cause_and_the_next_line_is_read() {
    let mut robot = Robot::start(&[]);
    robot.tick(json!({"goal": [20, 0], "people": []}));
    let with = |rest: &str| format!(r#"{{"t": 0.1, "pose": [0, 0, 0], {rest}}}"#).into_bytes();
    for (index, (line, cause)) in [
        (b"".to_vec(), "not a JSON object"),
        (b"\xFF\xFE{\0}\0".to_vec(), "UTF-16"),
        (br#"{"t": 0.1}"#.to_vec(), "missing field `pose`"),
        (br#"{"t": 0.1, "pose": [0, 0]}"#.to_vec(), "[x, y, yaw]"),
        (with(r#""people": [{"x": 1, "y": NaN}]"#), "people[0].y"),
        (with(r#""people": [{"x": 1}]"#), "missing field `y`"),
        (with(r#""people": [{"x": 1, "y": 1e30}]"#), "a person's position"),
        (with(r#""speedlimit": 0.3"#), "unknown field `speedlimit`"),
        (with(r#""goal": [0, 0], "speed_limit": -1"#), "speed limit"),
        (with(r#""goal": [0, 0], "path": [[0, 0]]"#), "not both"),
        (vec![b'{'; (64 << 20) + 9], "longer than 64 MiB"),
    ]
    .into_iter()
    .enumerate()
    {
        let reply = robot.ask(&line);
        let reason = reply["reason"].as_str().unwrap();
        assert!(reason.starts_with(&format!("line {}: ", index + 2)), "{reason}");
        assert!(reason.contains(cause), "{reason}");
        assert_eq!(reply, json!({"v": 0.0, "w": 0.0, "status": "stopped", "reason": reason}));
    }
    assert!(top_speed(&robot.ticks(10, &json!({"people": []}))) > 0.2, "the first goal was lost");
}

#[test]
fn every_reply_has_vy_with_a_side_speed_and_none_without() {
    for (setting, has_vy) in [("robot.max_side_speed=0.4", true), ("robot.max_side_speed=0", false)]
    {
        let mut robot = Robot::start(&["--set", setting]);
        let (idle, refusal) = (robot.tick(json!({"people": []})), robot.ask(b"{}"));
        for reply in [idle, refusal] {
            assert_eq!(reply.get("vy"), has_vy.then_some(&json!(0.0)), "{reply}");
        }
        let moving = robot.tick(json!({"people": [], "goal": [3, 1]}));
        assert_eq!(moving["vy"].is_number(), has_vy, "{moving}");
    }
}

#[test]
fn someone_with_no_position_holds_the_robot_until_they_are_gone() {
    for person in [json!({"id": 7, "x": null, "y": null}), json!({"x": 2, "y": null})] {
        let mut robot = Robot::start(&[]);
        robot.ticks(10, &json!({"goal": [20, 0], "people": []}));
        let last = robot.ticks(15, &json!({"people": [person]})).pop().unwrap();
        assert_eq!(last["v"], 0.0, "{last}");
        assert!(!last["reason"].as_str().unwrap().starts_with("line "), "{last}");
        assert!(top_speed(&robot.ticks(40, &json!({"people": []}))) > 0.2);
    }
}

#[test]
fn the_map_is_obeyed_and_a_bad_one_is_refused() {
    let folder = scratch("pipe-map");
    let map = folder.join("room.yaml");
    let keys = "resolution: 1\norigin: [-1.5, -1.5, 0]\nnegate: 0\noccupied_thresh: 0.65";
    std::fs::write(&map, format!("image: room.pgm\n{keys}\nfree_thresh: 0.196\n")).unwrap();
    assert_refuses(brne().args(["pipe", "--map"]).arg(&map), &["room.yaml, line 1", "room.pgm"]);

    let rows = "255 255 255 0 255 255 255\n".repeat(3);
    std::fs::write(folder.join("room.pgm"), format!("P2 7 3 255\n{rows}")).unwrap();
    let mut robot = Robot::start(&["--map", map.to_str().unwrap()]);
    let last = robot.ticks(80, &json!({"goal": [4, 0], "people": []})).pop().unwrap();
    assert_eq!(last["status"], "stopped");
    assert!(robot.pose.x < 1.5);
}

#[test]
fn an_empty_path_cancels_the_goal() {
    let mut robot = Robot::start(&[]);
    robot.ticks(10, &json!({"goal": [20, 0], "people": []}));
    let reply = robot.tick(json!({"path": []}));
    assert_eq!((&reply["status"], &reply["v"]), (&json!("stopped"), &json!(0.0)));
    assert!(reply["reason"].as_str().unwrap().contains("empty"));
    assert_eq!(robot.tick(json!({"people": []})), json!({"v": 0.0, "w": 0.0, "status": "idle"}));
}

/// A scan of 1.6 rad from where `robot` is, with a range for each of its 80 beams.
fn scan_from(robot: &Robot, range: impl Fn(f64) -> Value) -> Value {
    let Pose { x, y, yaw } = robot.pose;
    let ranges: Vec<Value> =
        (0..80).map(|beam| range(yaw - 0.8 + 0.02 * f64::from(beam))).collect();
    json!({"sensor": "depth", "t": f64::from(robot.ticks) * TICK, "pose": [x, y, yaw],
           "angle_min": -0.8, "angle_increment": 0.02, "range_max": 8, "ranges": ranges})
}

#[test]
fn on_scans_alone_it_drives_where_they_are_clear_and_not_where_they_are_null() {
    let speed = |range: Value| {
        let mut robot = Robot::start(&["--set", "people.required=false"]);
        let mut tick = |_| {
            robot.tick(json!({"goal": [4, 0], "scans": [scan_from(&robot, |_| range.clone())]}))
        };
        top_speed(&(0..10).map(&mut tick).collect::<Vec<_>>())
    };
    assert!(speed(json!(8)) > 0.4);
    assert_eq!(speed(Value::Null), 0.0);
}

#[test]
fn a_malformed_scan_is_refused_with_its_place_and_cause() {
    let mut robot = Robot::start(&[]);
    let good = scan_from(&robot, |_| json!(3.0));
    for (key, value, cause) in [
        ("angle_increment", json!(0), "scan 2: the size of the scan's angle_increment is 0.0"),
        ("ranges", json!(["far"]), "scans[1].ranges[0]"),
        ("rnages", json!([]), "rnages"),
    ] {
        let mut bad = good.clone();
        bad[key] = value;
        let reply = robot.tick(json!({"people": [], "scans": [good, bad]}));
        assert!(reply["reason"].as_str().unwrap().contains(cause), "{reply}");
    }
}
