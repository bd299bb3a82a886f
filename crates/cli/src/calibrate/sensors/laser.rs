//! A laser's view, blind sectors and noise. The navigator learns these as it drives, so they have
//! no parameters.

use brne_wire::RawScan;

use crate::calibrate::statistics::{mean, median, quantile};

/// m. A beam that hardly ever gets further is taken to end on the robot itself.
const BODY: f64 = 0.5;
/// The share of scans in which a blind beam may yet seem to see.
const STRAYS: f64 = 0.02;
/// rad. A narrower blind sector is not worth naming, and no more than this many are.
const LEAST_SECTOR: f64 = 0.04;
const MAX_SECTORS: usize = 8;
const LEAST_SCANS: usize = 10;
/// Beams that two scans need in common to show the noise.
const LEAST_BEAMS: usize = 20;
/// Beams this far apart are compared, as a laser may blend those that are next to each other.
const APART: usize = 3;

#[derive(Default)]
pub struct Scans {
    /// The newest. Those with another layout than the first are passed over.
    last: Option<RawScan>,
    count: usize,
    /// For each beam, the scans in which it was clear or hit something beyond the body.
    open: Vec<usize>,
    /// Beams that were zero or NaN, and those that were clear to the end of their range.
    missing: usize,
    clear: usize,
    /// From each scan and the one before, m.
    noises: Vec<f64>,
}

impl Scans {
    pub fn observe(&mut self, scan: &RawScan) {
        if let Some(last) = &self.last {
            if last.ranges.len() != scan.ranges.len() {
                return;
            }
            self.noises.extend(noise(last, scan));
        }
        self.open.resize(scan.ranges.len(), 0);
        for (open, &range) in self.open.iter_mut().zip(&scan.ranges) {
            let range = f64::from(range);
            *open += usize::from(range > BODY.max(scan.range_min));
            self.missing += usize::from(range == 0.0 || range.is_nan());
            self.clear += usize::from(range >= scan.range_max);
        }
        self.count += 1;
        self.last = Some(scan.clone());
    }

    pub fn describe(&self) -> Vec<String> {
        let Some(scan) = self.last.as_ref().filter(|it| !it.ranges.is_empty()) else {
            return Vec::new();
        };
        let (beams, step) = (scan.ranges.len(), scan.angle_increment.abs());
        let mut sentences = vec![format!(
            "View, by its messages: {:.2} rad in {beams} beams, from {:.2} to {:.1} m.",
            step * (beams - 1) as f64,
            scan.range_min,
            scan.range_max
        )];
        if self.count < LEAST_SCANS {
            sentences.push("There are too few scans to show noise or blind sectors.".to_owned());
            return sentences;
        }
        // Motion only adds to the estimate, so the quieter pairs are the truer ones.
        let noise = quantile(self.noises.iter().copied(), 0.25);
        sentences.push(if noise.is_nan() {
            "Too few beams hit anything to show the noise.".to_owned()
        } else {
            format!("Noise of a range: about {noise:.3} m.")
        });
        sentences.push(match &self.blind_sectors(scan)[..] {
            [] => "It has no blind sector.".to_owned(),
            sectors => format!(
                "Blind sectors, with no reading or none beyond {BODY} m, in rad in its own frame: {}.",
                sectors.join(", ")
            ),
        });
        let missing = self.missing as f64 / (self.count * beams) as f64;
        if self.clear == 0 && missing > 0.05 {
            sentences.push(format!(
                "{:.0} % of its ranges are 0 or NaN, and none is infinite. If that is how it reports \
                 open space, see obstacles.missing_is_clear.",
                100.0 * missing
            ));
        }
        sentences
    }

    fn blind_sectors(&self, scan: &RawScan) -> Vec<String> {
        let is_blind = |open: &usize| *open as f64 <= STRAYS * self.count as f64;
        let angle = |beam: usize| scan.angle_min + scan.angle_increment * beam as f64;
        let (mut sectors, mut first) = (Vec::new(), 0);
        for run in self.open.chunk_by(|a, b| is_blind(a) == is_blind(b)) {
            if is_blind(&run[0]) && run.len() as f64 * scan.angle_increment.abs() >= LEAST_SECTOR {
                sectors.push(format!("{:.2} to {:.2}", angle(first), angle(first + run.len() - 1)));
            }
            first += run.len();
        }
        if sectors.len() > MAX_SECTORS {
            sectors.splice(MAX_SECTORS.., ["and more".to_owned()]);
        }
        sectors
    }
}

/// From one scan to the next, motion changes the ranges of nearby beams alike, and noise does not.
fn noise(last: &RawScan, scan: &RawScan) -> Option<f64> {
    /// m that are never an outlier, as a laser may count in whole centimetres.
    const COARSEST: f64 = 0.015;
    let hit = |range: &f32| {
        Some(f64::from(*range)).filter(|it| *it > scan.range_min && *it < scan.range_max)
    };
    let changes: Vec<_> =
        last.ranges.iter().zip(&scan.ranges).map(|(a, b)| Some(hit(b)? - hit(a)?)).collect();
    // Each is of four ranges, and so has twice the deviation of one.
    let errors: Vec<f64> = changes
        .windows(APART + 1)
        .filter_map(|it| Some((it[APART]? - it[0]?).abs() / 2.0))
        .collect();
    let limit = (5.0 * median(errors.iter().copied())).max(COARSEST);
    let squares = errors.iter().filter(|it| **it <= limit).map(|it| it * it);
    (errors.len() >= LEAST_BEAMS).then(|| mean(squares).sqrt())
}
