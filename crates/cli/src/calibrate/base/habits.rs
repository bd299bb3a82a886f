//! What a fit shows of the base that the navigator has no parameter for.

use nalgebra::Vector2;

use super::axis::Block;
use super::model::Unknown::{Timeout, TopSpeed};
use super::study::Study;
use crate::calibrate::drive::{Drive, Move};
use crate::calibrate::sheet::Sheet;
use crate::calibrate::statistics::{Estimate, regress};

const SUBJECT: &str = "The base";
/// The share by which a base may outrun its commands before that is worth a warning.
const OUTRUN: f64 = 1.05;
/// m by which the odometry's frame may be off the centre of turning before that is worth a warning.
const OFF_CENTRE: f64 = 0.08;
/// m sideways for each m forwards. With more, the odometry's frame faces another way than the base.
const MAX_CRAB: f64 = 0.3;

pub fn describe(
    drive: &Drive,
    forward: Option<&Study>,
    turning: Option<&Study>,
    sheet: &mut Sheet,
) {
    let mut say = |sentence: String| sheet.remark(SUBJECT, sentence);
    if let Some((start, end)) = drive.excerpt {
        say(format!(
            "Only the busiest part was fitted, from {start:.0} to {end:.0} s of the odometry."
        ));
    }
    for (study, verb, unit) in [(forward, "drives", "m/s"), (turning, "turns", "rad/s")] {
        let Some(Study { gain, model, dropped, .. }) = study else { continue };
        say(format!("It {verb} at {} the commanded speed.", gain.text(2, "times")));
        if model.has(TopSpeed) {
            say(format!("It {verb} no faster than about {:.2} {unit}.", model[TopSpeed]));
        }
        if *dropped > 0.0 {
            say(format!(
                "For {dropped:.0} s it {verb} otherwise than it is told. That was left out."
            ));
        }
    }
    if let Some(least) =
        turning.map(|it| it.least_speed).filter(|it| it.low > 0.0 && it.high.is_finite())
    {
        say(format!("The least turn rate that starts it is {} rad/s.", least.interval(2)));
    }
    let Some(study) = forward else { return };
    say(match veer(drive, study) {
        Some(veer) => {
            format!("Drift in driving straight: it veers to the left by {}.", veer.text(3, "rad/m"))
        }
        None => "It was told to drive straight too little to show whether it veers.".to_owned(),
    });
    let [crab, ahead] = sideways(drive, study);
    say(format!("Drift in driving: it slips to the left by {}.", crab.text(3, "m/m")));
    if turning.is_some() && (ahead.low > OFF_CENTRE || ahead.high < -OFF_CENTRE) {
        say(format!(
            "Its poses are of a point {} ahead of the one that it turns about. If that is a camera, \
             put the mounting in TF.",
            ahead.text(2, "m")
        ));
    }
    if study.gain.low > OUTRUN {
        say("It outruns its commands, so it needs more room to stop than the navigator leaves. \
             Correct the scale of the base or of the odometry."
            .to_owned());
    }
    if study.model.has(Timeout) {
        say(format!(
            "It stops by itself about {:.1} s after the last command.",
            study.model[Timeout]
        ));
    }
}

/// Refuses odometry whose forward speed is only a part of the base's.
pub fn check_heading(drive: &Drive, forward: &Study) -> Result<(), String> {
    let [crab, _] = sideways(drive, forward);
    if crab.low > MAX_CRAB || crab.high < -MAX_CRAB {
        let angle = crab.value.atan().abs();
        return Err(format!(
            "the odometry faces {angle:.2} rad off the way that the base drives. Put its mounting in TF"
        ));
    }
    Ok(())
}

/// m to the left for each m forwards, and for each rad of turning.
fn sideways(drive: &Drive, forward: &Study) -> [Estimate; 2] {
    regress(&rows(drive, forward, |it| Some((it.turn, it.travel.y))))
}

/// rad to the left for each m forwards, while no turn is commanded and apart from a gyro's drift.
fn veer(drive: &Drive, forward: &Study) -> Option<Estimate> {
    /// s after a turn by which it has ended, and the m of driving that are needed.
    const SETTLING: f64 = 1.5;
    const LEAST_TRAVEL: f64 = 1.0;
    let is_straight =
        |it: &Move| !drive.was_told(it.start - SETTLING, it.end, |it| it.twist.w != 0.0);
    let mut rows = rows(drive, forward, |it| is_straight(it).then(|| (it.duration(), it.turn)));
    if rows.iter().filter(|(x, _)| x.x.abs() < 0.01).count() < 2 {
        // With no rest to show it, the gyro's drift counts as veering.
        rows.iter_mut().for_each(|(x, _)| x.y = 0.0);
    }
    let travel: f64 = rows.iter().map(|(x, _)| x.x.abs()).sum();
    Some(regress(&rows)[0]).filter(|it| travel >= LEAST_TRAVEL && it.width().is_finite())
}

/// For each block, the distance driven and the sum of a cause, and the sum of their effect. `part`
/// gives a move's cause and effect, or `None` to leave its block out.
fn rows(
    drive: &Drive,
    forward: &Study,
    part: impl Fn(&Move) -> Option<(f64, f64)>,
) -> Vec<(Vector2<f64>, f64)> {
    let row = |block: Block| {
        let mut used = block.steps.filter(|&k| forward.axis.steps[k].is_used);
        used.try_fold((Vector2::new(block.modelled, 0.0), 0.0), |(causes, effects), k| {
            let (cause, effect) = part(&drive.moves[k])?;
            Some((causes + Vector2::new(0.0, cause), effects + effect))
        })
    };
    forward.axis.blocks(&forward.model).into_iter().filter_map(row).collect()
}
