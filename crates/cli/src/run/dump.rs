//! A run as JSON lines, one for each tick.

use brne_navigator::{Point, Twist};
use brne_report::Tick;
use serde_json::{Value, json};

/// A tenth of a millimetre is plenty, and keeps the lines readable.
fn short(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

fn pairs(points: &[Point]) -> Vec<[f64; 2]> {
    points.iter().map(|point| [point.x, point.y].map(short)).collect()
}

pub fn line(tick: &Tick) -> Value {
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
    json!({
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
    })
}
