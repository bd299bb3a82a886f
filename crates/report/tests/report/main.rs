//! Reports and pictures through their public interface. The player itself is tested in a browser,
//! by `crates/cli/tests/python/test_report_page.py`.

mod page;
mod picture;
mod sensing;

use brne_navigator::{Cell, Map, Params, Point, Pose, Twist};
use brne_report::{Recording, Samples, Tick, Tracked};

/// A robot that drives along x from `origin` at 0.5 m/s, with a row of people 2 m to its left.
fn tick(index: usize, origin: Point, people: u64) -> Tick {
    let time = index as f64 / 10.0;
    let at = origin + Point::new(time / 2.0, 0.0);
    let ahead =
        |from: Point| (0..21).map(|step| from + Point::x() * (f64::from(step) / 10.0)).collect();
    let mut tick = Tick::default();
    tick.time = time;
    tick.pose = Some(Pose::new(at.x, at.y, 0.0));
    tick.command = Twist { v: 0.5, w: 0.0 };
    tick.status = "moving".to_owned();
    tick.plan = ahead(at);
    for id in 0..people {
        let position = at + Point::new(id as f64, 2.0);
        let (velocity, cooperation) = (Point::x(), Some(1.0));
        tick.tracks.push(Tracked {
            id,
            position,
            velocity,
            radius: None,
            deviation: 0.1,
            unseen_for: 0.0,
            cooperation,
        });
        tick.strategies
            .push(Samples { person: Some(id), samples: vec![(0.2, ahead(position)); 3] });
    }
    tick
}

fn recording(ticks: impl IntoIterator<Item = Tick>, map: Option<&Map>) -> Recording {
    let mut recording = Recording::new("run", &Params::default());
    map.into_iter().for_each(|map| recording.set_map(map));
    ticks.into_iter().for_each(|tick| recording.record(&tick));
    recording
}

/// A square of free cells centred on the origin, but for a wall of `rows` from y = -1 down.
fn walled(side: usize, resolution: f64, rows: usize) -> Map {
    let half = side as f64 * resolution / 2.0;
    let mut cells = vec![Cell::Free; side * side];
    let top = ((half - 1.0) / resolution).round() as usize;
    cells[(top - rows) * side..top * side].fill(Cell::Occupied);
    Map::new(side, side, resolution, Pose::new(-half, -half, 0.0), cells).unwrap()
}
