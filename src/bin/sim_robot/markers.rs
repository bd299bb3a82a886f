//! Reads the node's RViz markers back, so that the report shows the node's own plan, tracks
//! and obstacles.

use brne_navigator::Point;
use brne_report::{Samples, Tick, Tracked, View};
use brne_wire::encode::{IN_VIEW_OPACITY, RANGE_VIEW, WEIGHTLESS_OPACITY};
use r2r::visualization_msgs::msg::Marker;

/// Fills in the plan, the tracks, the players' samples, the obstacles and the sensors' views.
pub fn describe(markers: &[Marker], tick: &mut Tick) {
    let named = |namespace: &'static str| markers.iter().filter(move |it| it.ns == namespace);
    let track = |body: &Marker| {
        let part = |namespace| named(namespace).find(|marker| marker.id == body.id);
        let percent = part("cooperation").and_then(|it| it.text.lines().nth(1)?.strip_suffix('%'));
        let arrow = part("velocities").and_then(|arrow| arrow.points.last());
        Tracked {
            id: body.id.unsigned_abs().into(),
            position: position(body),
            velocity: arrow.map_or(Point::zeros(), |tip| Point::new(tip.x, tip.y)),
            radius: Some(body.scale.x / 2.0),
            deviation: 0.0,
            unseen_for: (IN_VIEW_OPACITY - f64::from(body.color.a)).max(0.0),
            cooperation: percent.and_then(|it| it.parse().ok()).map(|it: f64| it / 100.0),
        }
    };
    tick.plan = named("plan").flat_map(points).collect();
    tick.tracks = named("tracks").map(track).collect();
    tick.strategies = named("samples").map(samples).collect();
    tick.obstacles = named("obstacles").flat_map(points).collect();
    tick.views = named("views").map(view).collect();
}

fn position(marker: &Marker) -> Point {
    Point::new(marker.pose.position.x, marker.pose.position.y)
}

fn points(marker: &Marker) -> Vec<Point> {
    marker.points.iter().map(|at| position(marker) + Point::new(at.x, at.y)).collect()
}

fn view(marker: &Marker) -> View {
    let colour = &marker.color;
    View {
        source: marker.text.clone(),
        is_ranging: [colour.r, colour.g, colour.b, colour.a] == RANGE_VIEW,
        is_late: false,
        outline: points(marker),
    }
}

/// The marker lists line segments; a new sample starts where one does not join the last.
fn samples(marker: &Marker) -> Samples {
    let mut samples: Vec<(f64, Vec<Point>)> = Vec::new();
    for (ends, colour) in points(marker).chunks_exact(2).zip(marker.colors.iter().step_by(2)) {
        match samples.last_mut().filter(|(_, line)| line.last() == ends.first()) {
            Some((_, line)) => line.push(ends[1]),
            None => {
                samples.push(((f64::from(colour.a) - WEIGHTLESS_OPACITY).max(0.0), ends.to_vec()))
            }
        }
    }
    // The robot's marker is 0, and a person's is one more than their id.
    Samples { person: u64::try_from(i64::from(marker.id) - 1).ok(), samples }
}
