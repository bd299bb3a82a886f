//! The few shapes that pictures are made of, in pixels from the top left.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, Transform,
};

use super::palette::Colour;
use crate::frame::Xy;

/// Shapes that reach beyond this many pixels are not drawn.
const FAR: f32 = 1e5;

#[derive(Clone)]
pub(super) struct Canvas(pub Pixmap);

#[derive(Clone, Copy)]
pub(super) enum Font {
    Small,
    Large,
}

impl Font {
    fn height(self) -> RasterHeight {
        match self {
            Self::Small => RasterHeight::Size16,
            Self::Large => RasterHeight::Size20,
        }
    }

    pub fn letter_width(self) -> f32 {
        get_raster_width(FontWeight::Regular, self.height()) as f32
    }

    pub fn width(self, text: &str) -> f32 {
        self.letter_width() * text.chars().count() as f32
    }
}

impl Canvas {
    pub fn rectangle(&mut self, [left, top]: Xy, [width, height]: Xy, colour: Colour) {
        let shape = Rect::from_xywh(left, top, width, height).map(PathBuilder::from_rect);
        self.fill(shape, colour, 1.0);
    }

    pub fn disc(&mut self, [x, y]: Xy, radius: f32, colour: Colour, opacity: f32) {
        self.fill(PathBuilder::from_circle(x, y, radius), colour, opacity);
    }

    pub fn ring(&mut self, [x, y]: Xy, radius: f32, colour: Colour, opacity: f32) {
        self.stroke(PathBuilder::from_circle(x, y, radius), 2.0, colour, opacity);
    }

    pub fn polygon(&mut self, corners: &[Xy], colour: Colour, opacity: f32) {
        self.fill(through(corners), colour, opacity);
    }

    pub fn line(&mut self, points: &[Xy], width: f32, colour: Colour, opacity: f32) {
        self.stroke(through(points), width, colour, opacity);
    }

    /// A smoothed line, since thinning and rounding leave corners in a trajectory.
    pub fn curve(&mut self, points: &[Xy], width: f32, colour: Colour, opacity: f32) {
        let &[[x, y], .., [last_x, last_y]] = points else { return };
        let mut path = PathBuilder::new();
        path.move_to(x, y);
        for (&[x, y], next) in points[1..].iter().zip(&points[2..]) {
            path.quad_to(x, y, x.midpoint(next[0]), y.midpoint(next[1]));
        }
        path.line_to(last_x, last_y);
        self.stroke(path.finish(), width, colour, opacity);
    }

    /// Writes from `left`, centred on `middle`. Letters outside ASCII show as `?`.
    pub fn text(&mut self, text: &str, [left, middle]: Xy, font: Font, colour: Colour) {
        let raster = |letter| get_raster(letter, FontWeight::Regular, font.height());
        let (width, height) = (self.0.width() as usize, self.0.height() as usize);
        let top = (middle as usize).saturating_sub(font.height().val() / 2);
        let pixels = self.0.data_mut();
        let glyphs = text.chars().filter_map(|letter| raster(letter).or_else(|| raster('?')));
        for (place, glyph) in glyphs.enumerate() {
            for (y, row) in (top..height).zip(glyph.rows()) {
                for (x, &cover) in (left as usize + place * glyph.width()..width).zip(row) {
                    for (under, over) in pixels[4 * (y * width + x)..].iter_mut().zip(colour) {
                        let change = (i32::from(over) - i32::from(*under)) * i32::from(cover) / 255;
                        *under = (i32::from(*under) + change) as u8;
                    }
                }
            }
        }
    }

    fn fill(&mut self, shape: Option<Path>, colour: Colour, opacity: f32) {
        if let Some(shape) = shape.filter(is_near) {
            let paint = paint(colour, opacity);
            self.0.fill_path(&shape, &paint, FillRule::Winding, Transform::identity(), None);
        }
    }

    fn stroke(&mut self, shape: Option<Path>, width: f32, colour: Colour, opacity: f32) {
        if let Some(shape) = shape.filter(is_near) {
            let (line_cap, line_join) = (LineCap::Round, LineJoin::Round);
            let stroke = Stroke { width, line_cap, line_join, ..Stroke::default() };
            self.0.stroke_path(
                &shape,
                &paint(colour, opacity),
                &stroke,
                Transform::identity(),
                None,
            );
        }
    }
}

fn is_near(shape: &Path) -> bool {
    let bounds = shape.bounds();
    [bounds.left(), bounds.top(), bounds.right(), bounds.bottom()].iter().all(|at| at.abs() < FAR)
}

fn through(points: &[Xy]) -> Option<Path> {
    let (&[x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    rest.iter().for_each(|&[x, y]| path.line_to(x, y));
    path.finish()
}

fn paint([red, green, blue]: Colour, opacity: f32) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, (opacity * 255.0) as u8);
    paint
}
