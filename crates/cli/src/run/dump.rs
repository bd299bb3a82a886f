//! A run as JSON lines, one for each tick.

use std::io::Write;

use brne_navigator::Point;
use brne_sim::{Person, Tick};
use serde_json::{Value, json};

pub fn write(ticks: &[Tick], mut out: impl Write) -> std::io::Result<()> {
    ticks.iter().try_for_each(|tick| writeln!(out, "{}", line(tick)))?;
    out.flush()
}

/// A tenth of a millimetre is plenty, and keeps the lines readable.
fn short(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

fn people(people: &[Person]) -> Value {
    let person =
        |p: &Person| json!({"id": p.id, "x": short(p.position.x), "y": short(p.position.y)});
    people.iter().map(person).collect()
}

fn line(tick: &Tick) -> Value {
    let command = tick.decision.command.twist(tick.pose);
    let tracks = tick.explanation.tracks.iter().map(|track| {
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
    let plan = tick.explanation.plan.iter().map(|point: &Point| [point.x, point.y].map(short));
    json!({
        "t": tick.time,
        "pose": ([tick.pose.x, tick.pose.y, tick.pose.yaw].map(short)),
        "velocity": ([tick.twist.v, tick.twist.w].map(short)),
        "command": ([command.v, command.w].map(short)),
        "status": tick.decision.status,
        "reason": tick.decision.reason,
        "people": people(&tick.people),
        "detections": tick.frames.last().map(|frame| people(&frame.people)),
        "tracks": tracks.collect::<Value>(),
        "plan": plan.collect::<Vec<_>>(),
    })
}
