//! `brne pipe`: the whole navigator behind JSON lines.

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use brne_navigator::{Detection, Lockstep, PeopleFrame, Point, Pose, Scan, SpeedLimit, Target};
use serde::{Deserialize, Serialize};

use crate::options::{Options, read_map};

/// Room for a path of the most points that the navigator takes.
const MAX_LINE_BYTES: u64 = 64 << 20;
/// Stands in `unplaced` for someone who has no id.
const NAMELESS: i64 = i64::MIN;

#[derive(clap::Args)]
pub struct Args {
    /// A map in Nav2's format, in the pose's frame; without one, space is open
    #[arg(long, value_name = "MAP.yaml")]
    map: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

/// A misspelt key is refused: a `speed_limit` or `people` that went unnoticed would be unsafe.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Request {
    t: f64,
    pose: Vec<f64>,
    people: Option<Vec<Person>>,
    people_t: Option<f64>,
    people_source: Option<String>,
    scans: Option<Vec<ScanLine>>,
    goal: Option<Vec<f64>>,
    path: Option<Vec<[f64; 2]>>,
    speed_limit: Option<f64>,
}

/// Other keys are allowed, since trackers attach much else to a person.
#[derive(Deserialize)]
#[serde(expecting = "a person with `x` and `y`")]
struct Person {
    id: Option<serde_json::Value>,
    /// Both keys are required; `null` in either means someone who is there but has no position.
    #[serde(deserialize_with = "Option::deserialize")]
    x: Option<f64>,
    #[serde(deserialize_with = "Option::deserialize")]
    y: Option<f64>,
    vx: Option<f64>,
    vy: Option<f64>,
    /// Any value is allowed, since this key was once passed over like any other.
    radius: Option<serde_json::Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a scan")]
struct ScanLine {
    sensor: String,
    t: f64,
    pose: [f64; 3],
    angle_min: f64,
    angle_increment: f64,
    #[serde(default)]
    range_min: f64,
    range_max: f64,
    ranges: Vec<Option<f32>>,
}

#[derive(Serialize)]
struct Reply {
    v: f64,
    w: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    vy: Option<f64>,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let params = args.options.params()?;
    let may_sidestep = params.robot().max_side_speed > 0.0;
    let mut robot = Lockstep::new(params, args.options.seed)?;
    robot.navigator.set_map(args.map.as_deref().map(read_map).transpose()?);

    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    let mut line = Vec::new();
    for number in 1_u64.. {
        if !read_line(&mut input, &mut line).context("cannot read standard input")? {
            break;
        }
        let reply = parse(&line).and_then(|request| answer(&mut robot, request));
        let mut reply = reply.unwrap_or_else(|error| {
            robot.navigator.note_stop();
            Reply::refusal(number, &error)
        });
        reply.vy = reply.vy.filter(|_| may_sidestep);
        writeln!(output, "{}", serde_json::to_string(&reply)?)?;
        output.flush()?;
    }
    Ok(())
}

/// False at the end of the input. Of an overlong line, only enough is kept to know that it is.
fn read_line(input: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    input.by_ref().take(MAX_LINE_BYTES + 1).read_until(b'\n', line)?;
    if line.len() as u64 > MAX_LINE_BYTES && !line.ends_with(b"\n") {
        input.skip_until(b'\n')?;
    }
    Ok(!line.is_empty())
}

fn parse(line: &[u8]) -> anyhow::Result<Request> {
    ensure!(line.len() as u64 <= MAX_LINE_BYTES, "longer than {} MiB", MAX_LINE_BYTES >> 20);
    let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line).trim_ascii();
    ensure!(!line.contains(&0), "holds zero bytes; send UTF-8, not UTF-16");
    crate::json::object(line, "`t` and `pose`")
}

fn answer(robot: &mut Lockstep, request: Request) -> anyhow::Result<Reply> {
    if request.path.as_ref().is_some_and(Vec::is_empty) {
        robot.navigator.cancel();
    }
    let &[x, y, yaw] = request.pose.as_slice() else { bail!("pose must be [x, y, yaw]") };
    let (now, target) = (request.t, request.target()?);
    let scans: Vec<Scan> = request.scans.into_iter().flatten().map(ScanLine::into_scan).collect();
    for (number, scan) in (1..).zip(&scans) {
        scan.check().with_context(|| format!("scan {number}"))?;
    }

    let navigator = &mut robot.navigator;
    navigator.observe_pose(now, now, Pose::new(x, y, yaw))?;
    if let Some(people) = &request.people {
        let mut frame = PeopleFrame::new(request.people_t.unwrap_or(now), Vec::new());
        for person in people {
            match person.detection() {
                Some(detection) => frame.people.push(detection),
                None => frame.unplaced.push(person.number().unwrap_or(NAMELESS)),
            }
        }
        frame.source = request.people_source.unwrap_or_default();
        navigator.observe_people(now, &frame)?;
    }
    for (number, scan) in (1..).zip(&scans) {
        navigator.observe_scan(now, scan).with_context(|| format!("scan {number}"))?;
    }
    // These two outlast the line, so they come after everything else that can be refused.
    if let Some(limit) = request.speed_limit {
        navigator.set_speed_limit(SpeedLimit::Absolute(limit))?;
    }
    if let Some(target) = target {
        navigator.set_target(target);
    }

    let output = robot.tick(now);
    let (command, vy, status) = (output.command, Some(output.side_speed), output.status);
    Ok(Reply { v: command.v, w: command.w, vy, status: status.name(), reason: status.reason() })
}

impl Request {
    fn target(&self) -> anyhow::Result<Option<Target>> {
        Ok(Some(match (self.goal.as_deref(), &self.path) {
            (None, None) => return Ok(None),
            (Some(_), Some(_)) => bail!("give a goal or a path, not both"),
            (Some(&[x, y]), None) => Target::goal(Point::new(x, y), None)?,
            (Some(&[x, y, yaw]), None) => Target::goal(Point::new(x, y), Some(yaw))?,
            (Some(_), None) => bail!("goal must be [x, y] or [x, y, yaw]"),
            (None, Some(path)) => {
                Target::path(&path.iter().map(|&point| point.into()).collect::<Vec<_>>(), None)?
            }
        }))
    }
}

impl Person {
    fn detection(&self) -> Option<Detection> {
        let mut detection = Detection::new(self.number(), Point::new(self.x?, self.y?));
        detection.velocity = self.vx.zip(self.vy).map(|(vx, vy)| Point::new(vx, vy));
        detection.radius = self.radius.as_ref().and_then(serde_json::Value::as_f64);
        Some(detection)
    }

    /// An id only has to tell people apart, so names and `7.0` do as well as integers.
    fn number(&self) -> Option<i64> {
        let id = self.id.as_ref().filter(|id| !id.is_null())?;
        let whole = id.as_f64().filter(|id| id.fract() == 0.0 && id.abs() < 2_f64.powi(53));
        let named = || brne_wire::id_of_name(&id.to_string());
        id.as_i64().or(whole.map(|id| id as i64)).or_else(named)
    }
}

impl ScanLine {
    fn into_scan(self) -> Scan {
        let Self { sensor, t, pose: [x, y, yaw], angle_min, angle_increment, .. } = self;
        let ranges = self.ranges.iter().map(|range| range.unwrap_or(f32::NAN)).collect();
        let mut scan = Scan::new(
            sensor,
            t,
            Pose::new(x, y, yaw),
            [angle_min, angle_increment],
            self.range_max,
            ranges,
        );
        scan.range_min = self.range_min;
        scan
    }
}

impl Reply {
    fn refusal(line: u64, error: &anyhow::Error) -> Self {
        // The parser sees one line at a time, and quotes an offending value whole.
        let cause = format!("{error:#}").replace(" at line 1 column ", " at column ");
        let reason = format!("line {line}: {}", cause.chars().take(300).collect::<String>());
        Self { v: 0.0, w: 0.0, vy: Some(0.0), status: "stopped", reason: Some(reason) }
    }
}
