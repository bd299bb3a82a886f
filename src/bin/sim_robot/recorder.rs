//! Records the run: progress in the log as it goes, and a report page and a picture at its end.

use std::path::Path;

use anyhow::{Context, Result};
use brne_navigator::Params;
use brne_report::{Recording, Report, Tick};
use brne_sim::{Scene, Score, World};
use tracing::info;

use crate::markers;
use crate::navigator::Heard;

/// Seconds between lines of progress.
const PROGRESS_PERIOD: f64 = 2.0;

pub struct RunRecorder {
    title: String,
    recording: Option<Recording>,
    next_progress: f64,
}

impl RunRecorder {
    pub fn new(scene: &Scene, params: &Params) -> Self {
        Self {
            title: format!("{}, driven by brne_node over ROS 2", scene.name),
            recording: Some(scene.recording(params)),
            next_progress: PROGRESS_PERIOD,
        }
    }

    pub fn record(&mut self, world: &World, heard: &Heard) {
        let (time, status) = (world.time(), &heard.status);
        if time >= self.next_progress {
            self.next_progress += PROGRESS_PERIOD;
            let (left, speed) = (world.score().distance_left, world.speed());
            let doing = if status.detail.is_empty() { &status.state } else { &status.detail };
            info!("{time:3.0} s: {left:4.1} m to go at {speed:.2} m/s, {doing}");
        }
        let mut tick = Tick::default();
        world.describe(&mut tick);
        (tick.command, tick.side_speed) = (heard.command, heard.side_speed);
        tick.status.clone_from(&status.state);
        tick.reason = Some(status.detail.clone()).filter(|detail| !detail.is_empty());
        markers::describe(&heard.markers.markers, &mut tick);
        self.recording.iter_mut().for_each(|recording| recording.record(&tick));
    }

    pub fn save(&mut self, score: &Score, page: &Path) -> Result<()> {
        let Some(mut recording) = self.recording.take() else { return Ok(()) };
        score.annotate(&mut recording);
        let picture = page.with_extension("png");
        let cannot_write = |path: &Path| format!("cannot write {}", path.display());
        recording.save_picture(&picture).with_context(|| cannot_write(&picture))?;
        Report::new(&self.title).run(recording).save(page).with_context(|| cannot_write(page))?;
        println!("picture: {}\nplayer:  {}", picture.display(), page.display());
        Ok(())
    }
}
