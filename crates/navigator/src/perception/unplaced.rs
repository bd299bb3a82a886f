//! People whom a detector reports with no position and who have no track. A depth camera does that
//! for someone who steps in too close to measure.

/// s for which such reports must go on before they count, so that one bad frame far off does not
/// stop the robot, and for which they must cease before they are over.
const LEAST_TIME: f64 = 0.09;
const LAPSE: f64 = 0.35;

#[derive(Debug, Default)]
pub(crate) struct UnplacedStrangers {
    /// The stamps of the first and the last of the present run of reports.
    run: Option<(f64, f64)>,
}

impl UnplacedStrangers {
    /// Notes a frame, which `has_one` or not.
    pub fn note(&mut self, stamp: f64, has_one: bool) {
        self.run = match self.run {
            run if has_one => Some((run.map_or(stamp, |(first, _)| first), stamp)),
            Some((_, last)) if self.are_there() && stamp - last <= LAPSE => self.run,
            _ => None,
        };
    }

    pub fn are_there(&self) -> bool {
        self.run.is_some_and(|(first, last)| last - first >= LEAST_TIME)
    }
}
