//! Where the robot is beside a goal's path, for feedback. Nothing here steers it.

use brne_navigator::{Point, Pose, wrap_angle};

/// Metres of path ahead in which the robot is looked for, once it has been found.
const STRETCH: f64 = 3.0;
/// What each metre further on adds to a place's distance, so that of a loop's two ends, or of a way
/// out and back, the earlier is taken.
const LATENESS: f64 = 0.01;

/// Lengths are in metres.
#[derive(Debug, Default)]
pub(super) struct Place {
    /// The last point that has been passed.
    pub index: usize,
    /// The way that is left, and the straight line to its end.
    pub left: f64,
    pub to_end: f64,
    /// How far the robot is to the left of the path, and the turn to the left that would face it along.
    pub offset: f64,
    pub heading_error: f64,
}

pub(super) struct Progress {
    points: Vec<Point>,
    /// The length of the path up to each point, and up to the robot.
    lengths: Vec<f64>,
    along: Option<f64>,
}

impl Progress {
    pub fn new(points: Vec<Point>) -> Self {
        let mut lengths = vec![0.0];
        for pair in points.windows(2) {
            lengths.push(lengths[lengths.len() - 1] + (pair[1] - pair[0]).norm());
        }
        Self { points, lengths, along: None }
    }

    /// The robot's place, which never goes back. With no path, the way left is the straight line.
    pub fn locate(&mut self, robot: Pose) -> Place {
        let (at, lengths) = (robot.position(), &self.lengths);
        let to_end = self.points.last().map_or(0.0, |end| (end - at).norm());
        let (from, to) = self.along.map_or((0.0, f64::INFINITY), |it| (it, it + STRETCH));
        let first = lengths.partition_point(|&length| length < from).saturating_sub(1);
        let nearest_on = |index: usize| {
            let (start, length) = (self.points[index], lengths[index + 1] - lengths[index]);
            let way = (self.points[index + 1] - start).try_normalize(1e-9)?;
            let step = (at - start).dot(&way).max(from - lengths[index]).clamp(0.0, length);
            Some((index, lengths[index] + step, at - (start + way * step), way))
        };
        let nearest = (first..lengths.len() - 1)
            .take_while(|&index| lengths[index] <= to)
            .filter_map(nearest_on)
            .min_by(|a, b| (a.2.norm() + LATENESS * a.1).total_cmp(&(b.2.norm() + LATENESS * b.1)));
        let Some((index, along, aside, way)) = nearest else {
            return Place { left: to_end, to_end, ..Place::default() };
        };
        self.along = Some(along);
        Place {
            index,
            left: (lengths[lengths.len() - 1] - along).max(to_end),
            to_end,
            offset: way.perp(&aside),
            heading_error: wrap_angle(way.y.atan2(way.x) - robot.yaw),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(points: &[[f64; 2]]) -> Progress {
        Progress::new(points.iter().map(|&point| point.into()).collect())
    }

    #[test]
    fn a_way_out_and_back_is_counted_down_from_its_whole_length() {
        let mut progress = path(&[[0.0, 0.0], [2.0, 0.0], [2.0, 0.0], [0.0, 0.0]]);
        let left = [0.0, 1.0, 2.0, 1.0, 0.0].map(|x| progress.locate(Pose::new(x, 0.0, 0.0)).left);
        assert_eq!(left, [4.0, 3.0, 2.0, 1.0, 0.0]);
    }

    #[test]
    fn the_errors_have_nav2s_signs() {
        let place = path(&[[0.0, 0.0], [1.0, 0.0], [9.0, 0.0]]).locate(Pose::new(5.0, 0.5, -0.25));
        assert_eq!((place.index, place.offset), (1, 0.5));
        assert!((place.heading_error - 0.25).abs() < 1e-9);
    }

    #[test]
    fn a_lone_goal_is_a_straight_line_away() {
        assert_eq!(path(&[[3.0, 4.0]]).locate(Pose::default()).left, 5.0);
    }
}
