//! Another program as the planner, spoken to as `brne pipe` is.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use brne_navigator::{Point, Pose, Scan, Twist};
use brne_sim::{Decision, Error, Policy, Readings, Scene};
use serde::Deserialize;
use serde_json::json;

use crate::terminal::tell;

const MAX_REPLY_BYTES: u64 = 1 << 20;
/// How long the first answer may take before the user gets a hint.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Deserialize)]
struct Reply {
    v: f64,
    w: f64,
    vy: Option<f64>,
    status: Option<String>,
    reason: Option<String>,
}

pub struct External {
    process: Child,
    replies: BufReader<ChildStdout>,
    /// Sent with the first request only.
    goal: Option<Point>,
}

impl External {
    /// What the protocol does not carry is in the environment, for the command to pass on.
    pub fn start(command: &str, scene: &Scene, seed: u64) -> Result<Self, Error> {
        let failed = |cause: String| Error::Policy(format!("cannot start the planner: {cause}"));
        if scene.sensors.depth {
            let cause = "the line protocol carries no clouds; choose --sensors without depth";
            return Err(failed(cause.to_owned()));
        }
        let mut process = Command::new("sh")
            .args(["-c", command])
            .env("BRNE_SEED", seed.to_string())
            .env("BRNE_MAP", scene.map_file().unwrap_or("".as_ref()))
            .env("BRNE_ROBOT_RADIUS", scene.robot_reach().to_string())
            .env("BRNE_FOOTPRINT", json!(scene.robot_corners()).to_string())
            .env("BRNE_PEOPLE_RADIUS", scene.person_radius.to_string())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| failed(error.to_string()))?;
        let replies = process.stdout.take().ok_or_else(|| failed("it has no output".to_owned()))?;
        Ok(Self { process, replies: BufReader::new(replies), goal: Some(scene.goal) })
    }

    fn ask(&mut self, request: &serde_json::Value) -> std::io::Result<String> {
        if let Some(input) = &mut self.process.stdin {
            input.write_all(format!("{request}\n").as_bytes())?;
        }
        let mut line = String::new();
        self.replies.by_ref().take(MAX_REPLY_BYTES).read_line(&mut line)?;
        Ok(line)
    }
}

impl Policy for External {
    fn decide(&mut self, now: f64, pose: Pose, readings: &Readings) -> Result<Decision, Error> {
        let mut request = json!({"t": now, "pose": [pose.x, pose.y, pose.yaw]});
        if let Some(frame) = readings.frames.last() {
            let people = frame.people.iter();
            request["people"] =
                people.map(|p| json!({"id": p.id, "x": p.position.x, "y": p.position.y})).collect();
            request["people_t"] = frame.stamp.into();
        }
        if !readings.scans.is_empty() {
            request["scans"] = readings.scans.iter().map(scan_line).collect();
        }
        let _hint = self.goal.is_some().then(hint_unless_dropped_soon);
        if let Some(goal) = self.goal.take() {
            request["goal"] = json!([goal.x, goal.y]);
        }
        let failed = |cause: String| Error::Policy(format!("at t = {now} the planner {cause}"));
        let line = self.ask(&request).ok().filter(|line| !line.is_empty());
        let line = line.ok_or_else(|| failed("ended without an answer".to_owned()))?;
        let reply: Reply = serde_json::from_str(&line)
            .map_err(|error| failed(format!("did not answer with a command: {error}")))?;
        let (twist, side_speed) = (Twist { v: reply.v, w: reply.w }, reply.vy.unwrap_or(0.0));
        let mut decision = Decision::moving(brne_sim::Command::Twist(twist, side_speed));
        decision.status = reply.status.unwrap_or(decision.status);
        decision.reason = reply.reason;
        // Its processor time is another process's, and is not measured.
        decision.planned = false;
        Ok(decision)
    }
}

/// JSON has no infinity, so a clear beam gets the greatest range. Other gaps become `null`.
fn scan_line(scan: &Scan) -> serde_json::Value {
    let range = |&range: &f32| {
        if range == f32::INFINITY { scan.range_max } else { (f64::from(range) * 1e3).round() / 1e3 }
    };
    json!({
        "sensor": scan.source,
        "t": scan.stamp,
        "pose": [scan.pose.x, scan.pose.y, scan.pose.yaw],
        "angle_min": scan.angle_min,
        "angle_increment": scan.angle_increment,
        "range_max": scan.range_max,
        "ranges": scan.ranges.iter().map(range).collect::<Vec<_>>(),
    })
}

/// A planner that buffers its output waits for us while we wait for it.
fn hint_unless_dropped_soon() -> Sender<()> {
    let (waiting, answered) = mpsc::channel();
    std::thread::spawn(move || {
        if answered.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            tell("note", ["still waiting for the planner; it must flush each line".to_owned()]);
        }
    });
    waiting
}

impl Drop for External {
    /// Closes its input, and ends it if it has not exited within a second.
    fn drop(&mut self) {
        self.process.stdin = None;
        for _ in 0..200 {
            if !matches!(self.process.try_wait(), Ok(None)) {
                return;
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
