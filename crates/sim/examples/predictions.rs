//! Measures the navigator's predictions against the truth: how well it tells who makes room, and how
//! much of what recorded people then did its predictions cover. `docs/method.md` has the results.

#[allow(dead_code, reason = "shared with the search")]
#[path = "fit/suites.rs"]
mod suites;

use std::collections::BTreeMap;
use std::path::PathBuf;

use brne_navigator::{Detection, Lockstep, Navigator, PeopleFrame, Point, Strategy, Target};
use brne_sim::{Command, Person, RecordedCrowd, Scene, World};
use clap::Parser;
use rayon::prelude::*;

/// s between commands.
const TICK: f64 = 0.1;
/// m between centres at which a belief is taken. The distracted have not noticed the robot by then.
const MEETING: f64 = 1.2;

/// The chance that the navigator gave someone of making room, and whether they do.
type Belief = (f64, bool);

#[derive(Parser)]
struct Args {
    /// A table of tracks, with its frame rate if it needs one
    #[arg(long, value_name = "FILE[:RATE]", value_parser = suites::recording)]
    tracks: Vec<RecordedCrowd>,
    /// Runs of each scene
    #[arg(long, default_value_t = 60)]
    runs: u64,
    /// Where to write a calibration plot of the beliefs
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

/// Drives through `scene`, and shows `watch` each moment at which there is a new plan.
fn drive(
    scene: &Scene,
    coverage: Option<f64>,
    seed: u64,
    mut watch: impl FnMut(&World, &Navigator),
) -> anyhow::Result<()> {
    let mut params = scene.params()?;
    coverage.into_iter().try_for_each(|share| params.set("people.coverage", share))?;
    let (mut world, mut robot) = (World::new(scene, seed), Lockstep::new(params, seed)?);
    robot.navigator.set_map(scene.map().cloned());
    robot.navigator.set_target(Target::goal(scene.goal, None)?);
    while world.end().is_none() {
        let now = world.time();
        robot.navigator.observe_pose(now, now, world.pose())?;
        for frame in world.readings().frames {
            let people = frame.people.iter().map(|it| Detection::new(Some(it.id), it.position));
            robot
                .navigator
                .observe_people(now, &PeopleFrame::new(frame.stamp, people.collect()))?;
        }
        let output = robot.tick(now);
        world.command(Command::Twist(output.command, output.side_speed));
        if robot.navigator.plan().is_some_and(|plan| plan.stamp() == now) {
            watch(&world, &robot.navigator);
        }
        (0..(TICK / scene.step).round() as usize).for_each(|_| world.step());
    }
    Ok(())
}

fn person_at(world: &World, place: Point) -> Option<&Person> {
    world.people().iter().find(|person| (person.position - place).norm() < 0.15)
}

/// The belief about each walker when they first come near, and whether they do make room.
fn beliefs(scene: &Scene, seed: u64) -> anyhow::Result<Vec<Belief>> {
    let mut met = BTreeMap::new();
    drive(scene, None, seed, |world, navigator| {
        for track in navigator.tracks(world.time()) {
            if (track.position - world.pose().position()).norm() < MEETING
                && world.time() > 1.5
                && let Some(belief) = track.cooperation.filter(|&it| it > 0.0)
                && let Some(person) = person_at(world, track.position)
            {
                met.entry(person.id).or_insert((belief, scene.makes_room(person.id)));
            }
        }
    })?;
    Ok(met.into_values().collect())
}

fn print_beliefs(name: &str, beliefs: &[Belief]) {
    let of_kind = |kind| beliefs.iter().filter(move |it| it.1 == kind).map(|it| it.0);
    let mean = |kind| of_kind(kind).sum::<f64>() / of_kind(kind).count() as f64;
    let beats = |one: f64| {
        of_kind(false)
            .map(move |other| 0.5 + 0.5 * (one - other).signum() * f64::from(one != other))
    };
    let pairs = of_kind(true).count() * of_kind(false).count();
    let area = of_kind(true).flat_map(beats).sum::<f64>() / pairs as f64;
    println!("{name}: {} meetings, area under the ROC curve {area:.2}", beliefs.len());
    println!(
        "  mean belief {:.2} for those who make room, {:.2} for the others",
        mean(true),
        mean(false)
    );
    for (belief, share, count) in bins(beliefs) {
        println!("  belief {belief:.2}: {:.0} % of {count} make room", 100.0 * share);
    }
}

/// For each fifth of the range that holds ten beliefs: their mean, the share who make room, and the count.
fn bins(beliefs: &[Belief]) -> impl Iterator<Item = (f64, f64, usize)> {
    (0..5).filter_map(|fifth| {
        let bin = || beliefs.iter().filter(move |it| (5.0 * it.0) as u32 == fifth);
        let count = bin().count();
        let mean = |of: fn(&Belief) -> f64| bin().map(of).sum::<f64>() / count as f64;
        (count >= 10).then(|| (mean(|it| it.0), mean(|it| it.1.into()), count))
    })
}

/// A calibration plot, as SVG. Each series has a name, a colour and its beliefs.
fn plot(series: [(&str, &str, &[Belief]); 2]) -> String {
    let pixel = |x: f64, y: f64| (60.0 + 300.0 * x, 320.0 - 300.0 * y);
    let mut svg = String::from(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="380" height="370" font-family="sans-serif" font-size="13">
<rect width="380" height="370" fill="#fff"/>
<path d="M60 20V320H360M60 320L360 20" fill="none" stroke="#999"/>
<text x="210" y="360" text-anchor="middle">belief that they will make room</text>
<text transform="translate(18 170) rotate(-90)" text-anchor="middle">share who do</text>
"##,
    );
    for tick in [0.0, 0.5, 1.0] {
        let (x, y) = pixel(tick, tick);
        svg += &format!("<text x=\"{x}\" y=\"338\" text-anchor=\"middle\">{tick}</text>\n");
        svg += &format!("<text x=\"52\" y=\"{y}\" dy=\"4\" text-anchor=\"end\">{tick}</text>\n");
    }
    for (row, (name, colour, beliefs)) in [36, 54].into_iter().zip(series) {
        svg += &format!("<g fill=\"{colour}\"><text x=\"72\" y=\"{row}\">{name}</text>\n");
        for (belief, share, count) in bins(beliefs) {
            let ((x, y), radius) = (pixel(belief, share), (count as f64).sqrt() * 0.7);
            svg += &format!("<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"{radius:.1}\"/>\n");
        }
        svg += "</g>\n";
    }
    svg + "</svg>\n"
}

/// The share of a strategy that is nearer to its mean at `step` than `truth` is.
fn rank(strategy: &Strategy, step: usize, truth: Point) -> f64 {
    let places = || strategy.samples.iter().map(|it| (it.weight, it.points[step]));
    let total: f64 = places().map(|it| it.0).sum();
    let mean = places().map(|(weight, place)| place * weight).sum::<Point>() / total;
    let is_nearer = |it: &(f64, Point)| (it.1 - mean).norm() < (truth - mean).norm();
    places().filter(is_nearer).map(|it| it.0).sum()
}

/// After one second and after two, whether each prediction's inner 90 % held the person by then.
fn covered(scene: &Scene, coverage: Option<f64>, seed: u64) -> anyhow::Result<[Vec<bool>; 2]> {
    let (mut waiting, mut outcomes) = (Vec::new(), [Vec::new(), Vec::new()]);
    drive(scene, coverage, seed, |world, navigator| {
        let Some(plan) = navigator.plan() else { return };
        for strategy in plan.strategies(usize::MAX).into_iter().skip(1) {
            if let Some(person) = person_at(world, strategy.samples[0].points[0]) {
                waiting.push((plan.stamp(), plan.step(), person.id, strategy));
            }
        }
    })?;
    for (stamp, interval, id, strategy) in waiting {
        for (outcomes, ahead) in outcomes.iter_mut().zip([1.0, 2.0]) {
            let step = (ahead / interval).round();
            let truth = scene.recorded_position(id, stamp + step * interval);
            outcomes.extend(truth.map(|truth| rank(&strategy, step as usize, truth) <= 0.9));
        }
    }
    Ok(outcomes)
}

fn main() -> anyhow::Result<()> {
    let Args { tracks, runs, plot: plot_file } = Args::parse();
    let circle = |seed| {
        let mut scene = Scene::circle(seed);
        if seed % 2 == 1 {
            scene.hide_robot();
        }
        beliefs(&scene, seed)
    };
    let corridor = |seed| {
        let mut scene = Scene::corridor(seed);
        scene.distract([0.1, 0.5, 0.9][seed as usize % 3], seed)?;
        beliefs(&scene, seed)
    };
    let circles: anyhow::Result<Vec<_>> = (0..2 * runs).into_par_iter().map(circle).collect();
    let circles = circles?.concat();
    print_beliefs("circles in which all or none make room", &circles);
    let corridors: anyhow::Result<Vec<_>> = (0..runs / 2).into_par_iter().map(corridor).collect();
    let corridors = corridors?.concat();
    print_beliefs("corridors with 10, 50 or 90 % distracted", &corridors);
    if let Some(path) = plot_file {
        let series = [("circles", "#b45309", &circles[..]), ("corridors", "#1d4ed8", &corridors)];
        std::fs::write(path, plot(series))?;
    }

    for (number, recording) in (1..).zip(&tracks) {
        for (name, coverage) in [("calibrated", None), ("fixed", Some(0.0))] {
            let run = |seed| covered(&Scene::crossing("tracks", recording, seed)?, coverage, seed);
            let runs: Vec<_> = (0..runs / 2).into_par_iter().map(run).collect::<Result<_, _>>()?;
            let [soon, later] = [0, 1].map(|index| {
                let all = || runs.iter().flat_map(|run| &run[index]);
                100.0 * all().filter(|&&it| it).count() as f64 / all().count() as f64
            });
            println!(
                "tracks {number}, {name}: {soon:.0} % covered after 1 s, {later:.0} % after 2 s"
            );
        }
    }
    Ok(())
}
