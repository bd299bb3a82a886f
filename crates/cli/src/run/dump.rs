//! A run as JSON lines, one for each tick.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use brne_navigator::{Point, Twist};
use brne_report::Tick;
use serde_json::{Value, json};

const STDOUT: &str = "-";

pub struct Dump {
    path: PathBuf,
    /// After an error, that error; the run goes on without the dump.
    out: io::Result<BufWriter<Box<dyn Write>>>,
}

impl Dump {
    pub fn create(path: PathBuf) -> Result<Self> {
        let out: Box<dyn Write> = if path.as_os_str() == STDOUT {
            Box::new(io::stdout())
        } else {
            ensure!(
                is_expendable(&path),
                "{}: it exists, and is not an earlier dump",
                cannot_write(&path)
            );
            Box::new(File::create(&path).with_context(|| cannot_write(&path))?)
        };
        Ok(Self { path, out: Ok(BufWriter::new(out)) })
    }

    pub fn is_stdout(&self) -> bool {
        self.path.as_os_str() == STDOUT
    }

    pub fn add(&mut self, tick: &Tick) {
        if let Ok(out) = &mut self.out
            && let Err(error) = writeln!(out, "{}", line(tick))
        {
            self.out = Err(error);
        }
    }

    pub fn finish(self) -> Result<()> {
        self.out.and_then(|mut out| out.flush()).with_context(|| cannot_write(&self.path))
    }
}

/// A dump may have any name, so only its content tells it from an episode or its tracks.
fn is_expendable(path: &Path) -> bool {
    const OPENING: &[u8] = br#"{"command":"#;
    let mut opening = Vec::new();
    if path.is_file()
        && let Ok(file) = File::open(path)
    {
        // What cannot be read is left for the attempt to write to refuse.
        let _ = file.take(OPENING.len() as u64).read_to_end(&mut opening);
    }
    opening.is_empty() || opening == OPENING
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// A tenth of a millimetre is plenty, and keeps the lines readable.
fn short(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

fn pairs(points: &[Point]) -> Vec<[f64; 2]> {
    points.iter().map(|point| [point.x, point.y].map(short)).collect()
}

fn line(tick: &Tick) -> Value {
    let twist = |twist: Twist| [twist.v, twist.w].map(short);
    let people =
        tick.people.iter().map(|(id, at)| json!({"id": id, "x": short(at.x), "y": short(at.y)}));
    let tracks = tick.tracks.iter().map(|track| {
        json!({
            "id": track.id,
            "x": short(track.position.x),
            "y": short(track.position.y),
            "vx": short(track.velocity.x),
            "vy": short(track.velocity.y),
            "sigma": short(track.deviation),
            "unseen_for": short(track.unseen_for),
            "cooperation": track.cooperation.map(short),
        })
    });
    let mut line = json!({
        "t": tick.time,
        "pose": tick.pose.map(|pose| [pose.x, pose.y, pose.yaw].map(short)),
        "velocity": tick.measured.map(twist),
        "command": twist(tick.command),
        "status": tick.status,
        "reason": tick.reason,
        "people": people.collect::<Value>(),
        "detections": pairs(&tick.detections),
        "tracks": tracks.collect::<Value>(),
        "plan": pairs(&tick.plan),
    });
    for (key, speed) in [("command_vy", tick.side_speed), ("vy", tick.measured_side_speed)] {
        if speed != 0.0 {
            line[key] = json!(short(speed));
        }
    }
    if !tick.obstacles.is_empty() {
        line["obstacles"] = json!(pairs(&tick.obstacles));
    }
    line
}
