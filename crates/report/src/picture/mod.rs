//! The still picture and the animation of a run.

mod canvas;
mod palette;
mod scene;
mod view;

use std::io::{self, Write};
use std::path::Path;

use self::palette::Palette;
use self::scene::{Moment, Scene};
use crate::recording::Recording;
use crate::save::save;

const STILL_WIDTH: u32 = 1200;
const ANIMATION_WIDTH: u32 = 800;
/// Hundredths of a second for each frame, and for the last.
const FRAME_DELAY: u16 = 10;
const FINAL_DELAY: u16 = 200;
const MOST_FRAMES: usize = 300;

impl Recording {
    /// Writes a PNG of the whole run, with the game at a closest pass.
    pub fn save_picture(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save(path.as_ref(), |file| write_still(self, file))
    }

    /// Writes a GIF of the run: in real time up to 30 s, and faster if it is longer.
    pub fn save_animation(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save(path.as_ref(), |file| write_animation(self, file))
    }
}

fn write_still(recording: &Recording, out: &mut impl Write) -> io::Result<()> {
    let scene = Scene::new(recording, STILL_WIDTH)?;
    // The distance in millimetres. A standing robot counts as a little further away, because
    // it has no plan to show.
    let closest = |&index: &usize| {
        let frame = scene.frames[index];
        (1000.0 * frame.closest() + if frame.command[0] < 0.1 { 300.0 } else { 0.0 }) as u32
    };
    let index = (0..scene.frames.len()).rev().min_by_key(closest).unwrap_or_default();
    let picture = scene.draw(Moment::WholeRun(index));

    let mut encoder = png::Encoder::new(out, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(picture.data())?;
    Ok(writer.finish()?)
}

fn write_animation(recording: &Recording, out: &mut impl Write) -> io::Result<()> {
    let scene = Scene::new(recording, ANIMATION_WIDTH)?;
    let [width, height] = scene.size().map(|pixels| pixels as u16);
    let mut palette = Palette::new(scene.shows_things);
    let mut encoder =
        gif::Encoder::new(out, width, height, &palette.bytes()).map_err(io::Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;

    let (start, end) = (scene.frames[0].t, scene.frames[scene.frames.len() - 1].t);
    let steps =
        (((end - start) * 100.0 / f64::from(FRAME_DELAY)).round() as usize).min(MOST_FRAMES);
    let mut shown = vec![Palette::CLEAR; usize::from(width) * usize::from(height)];
    for step in 0..=steps {
        let t = start + (end - start) * step as f64 / steps.max(1) as f64;
        let index = scene.frames.partition_point(|frame| frame.t <= t + 0.02).saturating_sub(1);
        let picture = scene.draw(Moment::SoFar(index));
        // Pixels that stay as they were are left clear, which is what keeps the file small.
        let changes = picture.pixels().iter().zip(&mut shown).map(|(pixel, shown)| {
            let colour = palette.nearest([pixel.red(), pixel.green(), pixel.blue()]);
            if std::mem::replace(shown, colour) == colour { Palette::CLEAR } else { colour }
        });
        let frame = gif::Frame {
            delay: if step == steps { FINAL_DELAY } else { FRAME_DELAY },
            dispose: gif::DisposalMethod::Keep,
            transparent: Some(Palette::CLEAR),
            width,
            height,
            buffer: changes.collect(),
            ..gif::Frame::default()
        };
        encoder.write_frame(&frame).map_err(io::Error::other)?;
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}
