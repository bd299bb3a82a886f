//! The odometry's own faults: jumps, and noise and drift while the robot stands.

use nalgebra::{Vector2, Vector3};

use super::drive::{Drive, Move};
use super::record::{Command, Record};
use super::sheet::Sheet;
use super::statistics::{Estimate, STANDARD_ERRORS, mean, median, regress};
use super::timing;

/// s of odometry that are judged together.
const WINDOW: f64 = 1.0;
const LEAST_WINDOWS: usize = 4;
/// m/s and rad/s. A robot that seems slower than this, beyond the noise, is standing.
const CREEP: f64 = 0.015;
/// m and rad. More scatter than this about a straight line is motion, and not noise.
const MAX_NOISE: f64 = 0.06;
/// s after the last command to move by which a base has come to rest.
const SETTLING: f64 = 1.0;

/// Forwards, to the left and in heading.
struct Stand {
    drift: Vector3<f64>,
    noise: Vector3<f64>,
}

pub fn describe(record: &Record, drive: &Drive, sheet: &mut Sheet) {
    let Some(stream) = record.odometry() else { return };
    let subject = &format!("Odometry on {}", stream.source.name);
    timing::describe(stream, Some("timeouts.odometry"), subject, sheet);
    if let Some(cause) = &record.unplaced_body {
        let sentence = format!("Its own poses were used, as the body's are not known: {cause}.");
        sheet.remark(subject, sentence);
    }
    let jumps = || drive.moves.iter().filter(|it| it.is_jump);
    if jumps().count() > 0 {
        let most = |size: fn(&Move) -> f64| jumps().map(size).fold(0.0, f64::max);
        let (distance, turn) = (most(|it| it.travel.norm()), most(|it| it.turn.abs()));
        let sentence =
            format!("Jumps: {}, of up to {distance:.2} m and {turn:.2} rad.", jumps().count());
        sheet.remark(subject, sentence);
    }

    let windows = drive.moves.chunk_by(|a, b| (a.end / WINDOW).floor() == (b.end / WINDOW).floor());
    let is_driven = |it: &[Move]| {
        drive.was_told(it[0].start - SETTLING, it[it.len() - 1].end, Command::is_to_move)
    };
    let stands: Vec<Stand> = windows.filter(|it| !is_driven(it)).filter_map(stand).collect();
    if stands.len() < LEAST_WINDOWS {
        return sheet
            .remark(subject, "The robot stood too little to show noise and drift at rest.".into());
    }
    let noise = |part: fn(&Vector3<f64>) -> f64| median(stands.iter().map(|it| part(&it.noise)));
    let drift = |axis: usize| {
        let value = mean(stands.iter().map(|it| it.drift[axis]));
        let variance = mean(stands.iter().map(|it| (it.drift[axis] - value).powi(2)));
        Estimate::around(value, STANDARD_ERRORS * (variance / (stands.len() - 1) as f64).sqrt())
    };
    let (position, heading) = (noise(|it| it.xy().norm() / 2_f64.sqrt()), noise(|it| it.z));
    sheet.remark(subject, format!("Noise at rest: about {position:.4} m and {heading:.4} rad."));
    let (ahead, left) = (drift(0).text(3, "m/s"), drift(1).text(3, "m/s"));
    let turn = drift(2).text(4, "rad/s");
    sheet.remark(
        subject,
        format!("Drift at rest: {ahead} forwards, {left} to the left, and {turn}."),
    );
}

fn stand(moves: &[Move]) -> Option<Stand> {
    if moves.len() < 4 || !moves.iter().all(Move::is_sound) {
        return None;
    }
    let mut found = Stand { drift: Vector3::zeros(), noise: Vector3::zeros() };
    for axis in 0..3 {
        let mut place = 0.0;
        let row = |each: &Move| {
            place += each.travel.push(each.turn)[axis];
            (Vector2::new(1.0, each.end - moves[0].end), place)
        };
        let rows: Vec<_> = moves.iter().map(row).collect();
        let [start, drift] = regress(&rows);
        let squares = rows.iter().map(|(x, y)| (y - start.value - drift.value * x.y).powi(2));
        let noise = (squares.sum::<f64>() / (rows.len() - 2) as f64).sqrt();
        if drift.low > CREEP || drift.high < -CREEP || noise > MAX_NOISE {
            return None;
        }
        (found.drift[axis], found.noise[axis]) = (drift.value, noise);
    }
    Some(found)
}
