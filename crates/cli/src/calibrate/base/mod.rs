//! The base's delay, accelerations and least speed, from a model that is fitted to the odometry.

mod axis;
mod filter;
mod habits;
mod least_squares;
mod model;
mod profile;
mod search;
mod simulation;
mod study;

use brne_wire::MessageType;

use super::drive::Drive;
use super::record::Record;
use super::sheet::Sheet;
use super::statistics::{Estimate, round_down};
use super::timing;
use simulation::Ramp;
use study::{Study, Way};

const KEYS: &str =
    "robot.command_delay, robot.max_acceleration, robot.max_turn_acceleration, robot.min_speed";
/// s. The widest interval with which a delay is given.
const MAX_DELAY_WIDTH: f64 = 0.22;
/// s of lateness that are worth a word.
const NOTABLE_LATENESS: f64 = 0.1;
/// s. Odometry that is no later than this is taken to be late, and not to have its clock set back.
const LIKELY_LATENESS: f64 = 0.35;
/// s that odometry is assumed to take at most, where the clocks do not show it.
const ASSUMED_LATENESS: f64 = 0.2;
/// The factors by which an acceleration may be above the low end of its interval, and below the high
/// end. A value that is too low only makes the robot brake early.
const MAX_EXCESS: f64 = 1.45;
const MAX_SHORTFALL: f64 = 2.0;
/// s, and m/s or rad/s. A shorter or lower ramp cannot be told from jitter in the commands' times.
const LEAST_RAMP: Ramp = Ramp { duration: 0.11, height: 0.12 };
/// m/s. The widest interval with which a least speed is given.
const MAX_SPEED_WIDTH: f64 = 0.101;

/// A value with its comment, or the reason that there is none.
type Finding = Result<(Estimate, String), String>;

pub fn measure(record: &Record, drive: &Drive, sheet: &mut Sheet) {
    let Some(commands) = record.command_stream() else {
        let cause = "the bag has no commands. Record cmd_vel, or name them with --cmd-vel-topic";
        return sheet.leave_out(KEYS, cause);
    };
    timing::describe(commands, None, &format!("Commands on {}", commands.source.name), sheet);
    if drive.moves.is_empty() {
        return sheet.leave_out(KEYS, "the bag has no odometry that can be used");
    }
    let forward = Study::of(drive, Way::Forward, None);
    let turning = Study::of(drive, Way::Turning, forward.as_ref().ok());
    let (forward, turning) = (forward.as_ref(), turning.as_ref());
    let of = |study: Result<&Study, &String>, finding: &dyn Fn(&Study) -> Finding| {
        study.map_err(String::clone).and_then(finding)
    };

    let delays = [forward, turning].map(|it| of(it, &|study| delay(study, drive.lateness)));
    sheet.report("robot.command_delay", 3, one_delay(delays, forward.ok(), turning.ok()));
    let along_heading =
        |study: &Study| habits::check_heading(drive, study).and(acceleration(study, "m/s²"));
    sheet.report("robot.max_acceleration", 2, of(forward, &along_heading));
    sheet.report("robot.max_turn_acceleration", 2, of(turning, &|it| acceleration(it, "rad/s²")));
    sheet.report("robot.min_speed", 3, of(forward, &least_speed));
    if commands.source.message_type == MessageType::TwistStamped && forward.or(turning).is_ok() {
        let comment = format!("The base followed TwistStamped on {}.", commands.source.name);
        sheet.set("ros.stamped_cmd_vel", true.into(), comment);
    }
    habits::describe(drive, forward.ok(), turning.ok(), sheet);
}

/// The navigator takes a pose to show the commands up to one delay before its stamp, and it ramps
/// its commands. A lag puts a ramp off by its time constant, so it counts as delay.
fn delay(study: &Study, lateness: Option<f64>) -> Finding {
    let (total, lag) = (study.delay, study.model.lag());
    let late = lateness.filter(|late| total.high - late > -0.02);
    let delay = total.map(|it| (it - late.unwrap_or(0.0)).max(0.0));
    if total.width() > MAX_DELAY_WIDTH {
        return Err(format!(
            "the bag only shows that it is from {} s. It needs more starts and stops, or steadier odometry",
            delay.interval(2)
        ));
    }
    let parts = if lag >= 0.02 {
        let dead_time = (delay.value - lag).max(0.0);
        format!("That is a dead time of about {dead_time:.2} s and then a lag of about {lag:.2} s.")
    } else {
        "It is all dead time, as far as the bag shows.".to_owned()
    };
    match late {
        Some(late) if late > LIKELY_LATENESS => Err(format!(
            "it is {:.2} s if the odometry really comes {late:.2} s late, and up to {:.2} s if its \
             clock is behind. Synchronise the clocks and record again",
            delay.value, total.value
        )),
        Some(late) if late > NOTABLE_LATENESS => Ok((
            delay,
            format!(
                "{parts} The odometry seems to come {late:.2} s late. If its clock is behind instead, add that."
            ),
        )),
        Some(_) => Ok((delay, parts)),
        None => Ok((
            Estimate { low: (delay.low - ASSUMED_LATENESS).max(0.0), ..delay },
            format!(
                "{parts} The odometry is on another clock than the commands, so this includes the \
                 time that it takes to arrive. The interval allows {ASSUMED_LATENESS} s for that."
            ),
        )),
    }
}

/// The navigator has one delay for both axes. That of driving decides where the robot stops.
fn one_delay(
    [driving, turning]: [Finding; 2],
    forward: Option<&Study>,
    turns: Option<&Study>,
) -> Finding {
    let agree = forward
        .zip(turns)
        .is_none_or(|(a, b)| (a.delay.low..=a.delay.high).contains(&b.delay.value));
    match (driving, turning) {
        (Ok((delay, comment)), Ok((other, _)))
            if other.low > delay.high || other.high < delay.low =>
        {
            Ok((delay, format!("{comment} In turning it is {}.", other.text(2, "s"))))
        }
        (Err(_), Ok((delay, comment))) if agree => {
            Ok((delay, format!("{comment} Only the turns show it, so it may differ in driving.")))
        }
        (driving, _) => driving,
    }
}

/// The safety check counts on the base reaching the limit both ways, so it is the lesser of the two.
fn acceleration(study: &Study, unit: &str) -> Finding {
    let [up, down] = study.accelerations;
    let lesser = Estimate {
        value: up.value.min(down.value),
        low: up.low.min(down.low),
        high: up.high.min(down.high),
    };
    let shows = |it: Ramp| it.duration >= LEAST_RAMP.duration && it.height >= LEAST_RAMP.height;
    if !study.axis.has_ramp(&study.model, shows) || lesser.high > 10.0 * lesser.value {
        return Err(format!(
            "no limit shows, as the base kept up with the commands but for its delay. It is at least \
             {:.2} {unit}. To show a limit takes larger and more sudden changes of command",
            round_down(lesser.low, 2)
        ));
    }
    if lesser.value > MAX_EXCESS * lesser.low || lesser.high >= MAX_SHORTFALL * lesser.value {
        return Err(format!(
            "the bag only shows that it is from {} {unit}. It needs more sudden starts and stops, or \
             steadier odometry",
            lesser.interval(2)
        ));
    }
    let comment = if study.model.is_symmetric {
        "Speeding up and braking are alike.".to_owned()
    } else {
        let show = |it: Estimate| {
            if it.high > 3.0 * it.low {
                format!("{:.2} or more", it.low)
            } else {
                format!("{:.2}", it.value)
            }
        };
        format!("It is the lesser of speeding up ({}) and braking ({}).", show(up), show(down))
    };
    Ok((lesser, comment))
}

/// The navigator sends this very speed to set off, so it is one that was seen to start the base.
fn least_speed(study: &Study) -> Finding {
    let least = study.least_speed;
    if least.width() <= MAX_SPEED_WIDTH {
        let ignored = if least.low > 0.0 { "" } else { " No slower one was seen to fail." };
        let comment = format!("It is the slowest command that surely started the base.{ignored}");
        return Ok((Estimate { value: -round_down(-least.value, 3), ..least }, comment));
    }
    let known = if least.high.is_finite() {
        format!("the bag only shows that it is from {} m/s", least.interval(2))
    } else {
        "no slow start is in the bag".to_owned()
    };
    Err(format!("{known}. It needs a command that rises slowly from rest"))
}
